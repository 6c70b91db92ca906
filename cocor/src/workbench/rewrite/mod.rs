//! Takes a grammar and gives one for the same language with less left recursion and fewer conflicts.
//!
//! Every step keeps the language of every nonterminal, and the order in which actions run. A step
//! is kept only if it is plainly for the better, or if it or one of the next few leaves fewer conflicts.

mod anchors;
mod expose;
mod factor;
mod helpers;
mod loops;
mod print;
mod recursion;
mod safety;
mod shape;
mod steps;
mod work;

use std::rc::Rc;

use crate::generator::analysis::Conflict;
use crate::generator::grammar::{Grammar, NonterminalId};
pub use anchors::Anchors;
pub use print::print;
pub use safety::{Cause, Obstacle};
use work::{Bench, Work};

/// How many steps without gain may come before the one that pays for them.
const PATIENCE: usize = 2;

pub struct Rewritten {
    /// The productions keep their indices, and new ones come after them. The items keep their places.
    pub grammar: Grammar,
    /// For each production, whether it is still needed.
    pub is_kept: Vec<bool>,
    pub changes: Vec<Change>,
    /// The conflicts that remain.
    pub conflicts: Vec<Conflict>,
    pub is_left_recursive: Vec<bool>,
    /// What could have been mended, if it were not for host code or for anchors.
    pub refusals: Vec<(NonterminalId, Obstacle)>,
}

#[derive(Clone)]
pub struct Change {
    /// The nonterminal whose fault it mends.
    pub cause: NonterminalId,
    pub methods: Vec<Method>,
    /// The productions that it changes or adds.
    pub productions: Vec<NonterminalId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Recursion,
    /// An ambiguous `E op E` has become a list of operands.
    Flatten,
    Factor,
    Rotate,
    Inline,
    Simplify,
    Reorder,
}

/// The grammar must have no errors, other than left recursion and circles. `fuel` is how many items may
/// be analysed, over all the grammars that are tried. With `focus`, only the faults of that nonterminal
/// are mended.
pub fn rewrite(grammar: &Grammar, anchors: Anchors, focus: Option<NonterminalId>, fuel: usize) -> Rewritten {
    let mut bench = Bench::new(grammar, Rc::new(anchors), focus, fuel);
    let work = mend(Work::new(grammar, &bench), &mut bench);
    let mut refusals = std::mem::take(&mut bench.obstacles);
    if !refusals.is_empty() {
        let bare = safety::without_host_code(grammar);
        let mut bench = Bench::new(&bare, Rc::default(), focus, fuel);
        let possible = mend(Work::new(&bare, &bench), &mut bench);
        refusals.retain(|&(id, _)| id.0 < grammar.productions.len() && possible.faults(id) < work.faults(id));
    }
    let Work { grammar, is_kept, changes, conflicts, is_left_recursive, .. } = work;
    Rewritten { grammar, is_kept, changes, conflicts, is_left_recursive, refusals }
}

fn mend(work: Work, bench: &mut Bench) -> Work {
    let mut work = recursion::remove(work, bench);
    // A step without gain is tried only when nothing simpler helps, so it is never credited with the
    // gain of a step that has nothing to do with it.
    let mut patience = 0;
    while patience <= PATIENCE {
        let before = work.changes.len();
        let all = (0..work.grammar.productions.len()).map(NonterminalId);
        for id in Vec::from_iter(all.filter(|&id| bench.is_in_focus(id))) {
            while let Some(better) = improve(&work, &work, &[id], patience, bench) {
                work = better.closed(id);
                if patience > 0 {
                    break;
                }
            }
            if patience > 0 && work.changes.len() > before {
                break;
            }
        }
        patience = if work.changes.len() > before { 0 } else { patience + 1 };
    }
    helpers::tidy(work, bench)
}

/// Steps from `work` in the productions `within`, to something better than `start`.
fn improve(start: &Work, work: &Work, within: &[NonterminalId], patience: usize, bench: &mut Bench) -> Option<Work> {
    let is_open = |conflict: &&Conflict| {
        within.contains(&conflict.nonterminal)
            && !work.is_left_recursive[conflict.nonterminal.0]
            && !work.sets.climbs(conflict.nonterminal)
    };
    for conflict in work.conflicts.iter().filter(is_open) {
        for step in steps::ALL {
            let Some(edit) = bench.attempt(work, conflict.nonterminal, || step(work, conflict)) else { continue };
            let (is_plain, touched) = (edit.is_plain && patience == 0, edit.productions(work));
            let Some(mut next) = work.with(edit, bench).filter(|next| next.is_modest_beside(start)) else { continue };
            loop {
                if next.conflicts.len() < start.conflicts.len() + usize::from(is_plain && std::ptr::eq(start, work)) {
                    return Some(next);
                }
                // One step may have made several conflicts, each of which is easily mended.
                let better = (patience > 0).then(|| improve(&next, &next, &touched, 0, bench)).flatten();
                let Some(better) = better.filter(|better| better.is_modest_beside(start)) else { break };
                next = better;
            }
            if let Some(better) = patience
                .checked_sub(1)
                .filter(|&less| less > 0)
                .and_then(|less| improve(start, &next, &touched, less, bench))
            {
                return Some(better);
            }
        }
    }
    None
}
