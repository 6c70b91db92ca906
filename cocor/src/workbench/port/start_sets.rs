//! What `StartOf(n)` means. The numbers are not in the grammar: Coco/R chooses them, and writes the sets into its parser.

use crate::generator::grammar::{Grammar, Role, TerminalId};

/// The rows of the table in `parser`, such as `{T,x,x,x, x,x}`, as sets of terminals. There are none if their width shows
/// that the parser is not that of this grammar.
pub fn read(parser: &str, grammar: &Grammar) -> Vec<Vec<TerminalId>> {
    // Coco/R numbers EOF and then the tokens, as it meets them. Two more columns follow.
    let mut tokens = Vec::from_iter(grammar.terminals().filter(|(_, terminal)| matches!(terminal.role, Role::Token)));
    tokens.sort_by_key(|(_, terminal)| terminal.span.start);
    let columns = Vec::from_iter([TerminalId::EOF].into_iter().chain(tokens.into_iter().map(|(id, _)| id)));
    let cell = |text: &str| match text.trim().trim_start_matches('_') {
        "T" => Some(true),
        "x" => Some(false),
        _ => None,
    };
    let rows =
        parser.split('{').filter_map(|rest| rest.split_once('}')?.0.split(',').map(cell).collect::<Option<Vec<_>>>());
    let set = |row: Vec<bool>| {
        let members = columns.iter().zip(&row).filter_map(|(&id, &is_member)| is_member.then_some(id));
        (row.len() == columns.len() + 2).then(|| members.collect())
    };
    rows.map(set).collect::<Option<_>>().unwrap_or_default()
}
