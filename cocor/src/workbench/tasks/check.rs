//! All that is said of one grammar.

use super::fix;
use crate::generator::checked::Checked;
use crate::workbench::marking::Task;
use crate::workbench::report::ambiguities::{self, Ambiguities};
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
        Depth::Repaired => {
            repairs::suggest(&mut checked);
            fix::suggest_with_arrows(&mut checked);
        }
    }
    let ambiguities =
        if depth == Depth::Brief { Ambiguities::new() } else { ambiguities::warn_of_lookaheads(&mut checked) };
    checked.check_what_seems_rust();
    Row { costs: lookaheads::costs(&checked, &ambiguities), marks: task.mark(&checked), findings, ..Row::new(checked) }
}
