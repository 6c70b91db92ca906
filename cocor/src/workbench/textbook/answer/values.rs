//! Reads what a student gives as a symbol or a set.

use indexmap::IndexSet;

use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::VariableId;
use crate::workbench::notation::{is_prime, is_spelling_of_empty};
use crate::workbench::textbook::rules::Rules;
use crate::workbench::textbook::working::Member;

const ENDS: [&str; 6] = ["$", "EOF", "eof", "#", "⊣", "-|"];
pub const BLANKS: [&str; 10] = ["", "-", "–", "—", "·", "∅", "error", "err", "synch", "sync"];
pub const QUOTES: [char; 7] = ['"', '\'', '“', '”', '‘', '’', '`'];

pub fn with_plain_primes(text: &str) -> String {
    text.replace('″', "''").replace(is_prime, "'")
}

pub fn nonterminal(rules: &Rules, text: &str) -> Option<VariableId> {
    let name = with_plain_primes(text.trim().trim_matches(['<', '>', '*']));
    rules.order.iter().copied().find(|id| with_plain_primes(&rules.nonterminals[id.0].name) == name)
}

/// A terminal of the grammar wins over a word for the end or for ε.
pub fn member(rules: &Rules, text: &str) -> Option<Member> {
    let text = text.trim();
    let own = |text: &str| {
        let id = rules.terminals.iter().skip(1).position(|own| own == text).map(|index| TerminalId(index + 1))?;
        Some(if Some(id) == rules.end_marker { TerminalId::EOF } else { id })
    };
    let unquoted = || own(text.strip_prefix(QUOTES)?.strip_suffix(QUOTES)?);
    let shown = || text.starts_with('"').then(|| rules.columns().into_iter().find(|&id| rules.terminal(id) == text))?;
    let bracketed = || own(text.strip_prefix('<')?.strip_suffix('>')?);
    let terminal = (text == "$")
        .then_some(TerminalId::EOF)
        .or_else(|| own(text))
        .or_else(unquoted)
        .or_else(shown)
        .or_else(bracketed);
    let is_empty = is_spelling_of_empty(text) || ["e", "''", "\"\"", "null"].contains(&text);
    terminal
        .or(ENDS.contains(&text).then_some(TerminalId::EOF))
        .map(Member::Terminal)
        .or(is_empty.then_some(Member::Empty))
}

pub fn truth(text: &str) -> Option<bool> {
    match &*text.trim().trim_end_matches('.').to_lowercase() {
        "yes" | "y" | "true" | "t" | "1" | "x" | "✓" | "✔" => Some(true),
        "no" | "n" | "false" | "f" | "0" | "-" | "✗" | "" => Some(false),
        _ => None,
    }
}

/// Without the braces around it.
pub fn inside(text: &str) -> &str {
    let text = text.trim();
    let closed = text.trim_end_matches([',', ';', '.']);
    closed.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(text)
}

/// The ways to read a set: its braces may be members, and so may a comma with spaces around it. Otherwise the first word that
/// is no member.
pub fn members(rules: &Rules, text: &str) -> Result<Vec<IndexSet<Member>>, String> {
    let (mut readings, mut fault) = (Vec::new(), None);
    for text in [inside(text).trim(), text.trim()] {
        readings.extend(BLANKS.contains(&text).then(IndexSet::new));
        // A text that has a reading as a set in braces gets another only if that is regular.
        let must_be_regular = !readings.is_empty();
        let by_spaces: Option<IndexSet<Member>> = text.split_whitespace().map(|word| member(rules, word)).collect();
        let by_spaces = by_spaces.filter(|set| !must_be_regular || set.len() == text.split_whitespace().count());
        match listed(rules, text) {
            // Where spaces alone part some members, a comma between spaces is one too.
            Ok((set, has_only_commas)) => {
                readings.extend((has_only_commas || by_spaces.is_none() && !must_be_regular).then_some(set))
            }
            Err(word) => _ = fault.get_or_insert(word),
        }
        readings.extend(by_spaces);
    }
    fault.filter(|_| readings.is_empty()).map_or(Ok(readings), Err)
}

/// The members of a list in which a comma after a member parts it from the next. Also tells whether a comma parts each two,
/// and none is there twice.
fn listed(rules: &Rules, text: &str) -> Result<(IndexSet<Member>, bool), String> {
    const LONGEST: usize = 60;
    let has_comma = member(rules, ",").is_some();
    let (mut set, mut rest, mut is_due, mut has_only_commas) = (IndexSet::new(), text, true, true);
    while !rest.is_empty() {
        let is_apart = |&end: &usize| {
            !(rest[..end].ends_with(char::is_alphanumeric) && rest[end..].starts_with(char::is_alphanumeric))
        };
        let ends = Vec::from_iter(rest.char_indices().take(LONGEST).map(|(at, c)| at + c.len_utf8()).filter(is_apart));
        // What dresses `eps` up may be a member itself.
        let is_whole = |end: usize, found: Member| {
            found != Member::Empty || !rest[..end].contains([' ', ',', ')', '$', '(', '{', '}'])
        };
        let longest = ends.into_iter().rev().find_map(|end| {
            member(rules, &rest[..end]).filter(|&found| is_whole(end, found)).map(|found| (found, end))
        });
        let length = match longest {
            _ if rest.starts_with(',') && (!is_due || !has_comma) => {
                is_due = true;
                1
            }
            None if !is_due && (rest.starts_with([';', '|']) || rest == ".") => {
                is_due = rest != ".";
                1
            }
            Some((found, length)) => {
                (has_only_commas, is_due) = (set.insert(found) && has_only_commas && is_due, false);
                length
            }
            None => return Err(rest.split([' ', ',']).next().unwrap_or(rest).into()),
        };
        rest = rest[length..].trim_start();
    }
    Ok((set, has_only_commas && !is_due))
}
