//! All that is said of one grammar, and its verdict in a line.

use cocor_runtime::internal::{count, list};

use crate::generator::checked::Checked;
use crate::workbench::marking::Task;
use crate::workbench::report::sheet::Row;
use crate::workbench::report::{explanation, lookaheads, repairs};

/// How much is found out about each conflict.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Brief,
    Explained,
    /// Also the rewrite that mends it.
    Repaired,
}

pub fn examine(mut checked: Checked, task: &Task, depth: Depth) -> Row {
    let findings = (depth != Depth::Brief).then(|| explanation::explain(&mut checked));
    match depth {
        Depth::Brief => {
            let conflicts = checked.diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "ll1-conflict");
            conflicts.for_each(|conflict| (conflict.notes, conflict.help) = (Vec::new(), None));
        }
        Depth::Explained => {}
        Depth::Repaired => repairs::suggest(&mut checked),
    }
    if depth != Depth::Brief {
        lookaheads::warn_of_ambiguity(&mut checked);
    }
    checked.check_what_seems_rust();
    Row { costs: lookaheads::costs(&checked), marks: task.mark(&checked), checked, findings, student: None }
}

pub fn verdict(checked: &Checked) -> String {
    let tally = checked.tally();
    let Some((grammar, analysis)) = checked.analysed.as_ref().filter(|_| !checked.has_errors()) else {
        return tally.unwrap_or_default();
    };
    let resolvers = grammar.productions.iter().flat_map(|production| production.body.resolvers());
    let (conditions, lookaheads): (Vec<_>, Vec<_>) = resolvers.partition(|resolver| resolver.condition().is_some());
    let levels = if grammar.productions().any(|(id, _)| analysis.sets.climbs(id)) { grammar.levels.len() } else { 0 };
    let aids = [(levels, "level"), (lookaheads.len(), "LOOKAHEAD"), (conditions.len(), "resolver")];
    let aids =
        Vec::from_iter(aids.into_iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(number, noun)));
    match checked.conflict_count() {
        0 => {
            let claim = if checked.goes_beyond_ll1() { "has no conflicts" } else { "is LL(1)" };
            let aid = if aids.is_empty() { String::new() } else { format!(", given its {}", list(&aids, "and")) };
            format!("{} {claim}{aid}{}", grammar.name, tally.map(|tally| format!("; {tally}")).unwrap_or_default())
        }
        conflicts => format!("{} is not LL(1): {}", grammar.name, count(conflicts, "conflict")),
    }
}
