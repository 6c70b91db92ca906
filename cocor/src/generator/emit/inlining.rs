//! Chooses what is inlined into a parser, within a budget that keeps rustc quick.
//!
//! After a token, only a few kinds can come. If the scanner's code for just those is inlined where
//! the token is consumed, the parser's next decision needs no second test, and each place has branches
//! of its own to predict.

use super::dfa_tree::Branch;
use crate::generator::grammar::{NonterminalId, TerminalId};
use crate::generator::plan::{LoopHeader, Plan, Step};

/// How much of the scanner's code may be copied in all, by the weights of its branches.
const BUDGET: usize = 8000;

/// The most places that consume a token in a production that is inlined.
const SMALL: usize = 6;

pub struct Inlining {
    /// Terminals, each with the kinds to be inlined after it, as a `LIKELY`.
    pub likely: Vec<(TerminalId, u64)>,
    /// For each production, whether it is inlined into its callers.
    pub is_inlined: Vec<bool>,
    /// How many places then consume a token.
    pub sites: usize,
}

impl Inlining {
    pub fn new(plan: &Plan, branches: &[Branch]) -> Inlining {
        let mut candidates: Vec<_> = (0..)
            .map(TerminalId)
            .zip(&plan.successors)
            .filter(|(_, next)| !next.is_empty())
            .map(|(id, next)| {
                let likely = next.words().into_iter().fold(0, |likely, word| likely | word);
                let inlined = branches.iter().filter(|branch| branch.kinds & likely != 0);
                (4 + inlined.map(|branch| branch.weight).sum::<usize>(), id, likely)
            })
            .collect();
        candidates.sort_unstable();

        // Every place gets a copy of all that is chosen, until the optimizer finds which part it needs.
        let whole: usize = candidates.iter().map(|candidate| candidate.0).sum();
        let mut sites = Sites::count(plan, true);
        if sites.total.saturating_mul(whole) > BUDGET {
            sites = Sites::count(plan, false);
        }
        let mut left = BUDGET / sites.total.max(1);
        let fits = candidates.into_iter().map_while(|(weight, id, likely)| {
            left = left.checked_sub(weight)?;
            Some((id, likely))
        });
        Inlining { likely: fits.collect(), sites: sites.total, is_inlined: sites.is_inlined }
    }
}

/// The places where a token is consumed.
struct Sites {
    total: usize,
    is_inlined: Vec<bool>,
}

impl Sites {
    fn count(plan: &Plan, inlines: bool) -> Sites {
        let (mut own, mut calls) = (vec![0; plan.routines.len()], vec![Vec::new(); plan.routines.len()]);
        for (index, routine) in plan.routines.iter().enumerate() {
            tally(&routine.steps, &mut own[index], &mut calls[index]);
        }
        let (mut sizes, mut is_inlined) = (own, vec![false; calls.len()]);
        for index in plan.callees_first.iter().map(|id| id.0) {
            sizes[index] +=
                calls[index].iter().filter(|&&called| is_inlined[called]).map(|&called| sizes[called]).sum::<usize>();
            is_inlined[index] = inlines
                && !plan.routines[index].is_guarded
                && !plan.is_goal(NonterminalId(index))
                && (1..=SMALL).contains(&sizes[index]);
        }
        Sites {
            total: sizes.iter().zip(&is_inlined).filter(|(_, is_inlined)| !**is_inlined).map(|(size, _)| size).sum(),
            is_inlined,
        }
    }
}

fn tally(steps: &[Step], sites: &mut usize, calls: &mut Vec<usize>) {
    for step in steps {
        match step {
            Step::Advance(_) | Step::Expect(..) | Step::ExpectWeak { .. } => *sites += 1,
            Step::Call { id, .. } => calls.push(id.0),
            Step::Block(steps) => tally(steps, sites, calls),
            Step::Branch(decision)
            | Step::Loop { header: LoopHeader::While(decision) | LoopHeader::Operators { decision, .. }, .. } => {
                let bodies = decision.arms.iter().map(|arm| &arm.steps).chain(&decision.otherwise);
                bodies.for_each(|steps| tally(steps, sites, calls));
            }
            Step::Loop { header: LoopHeader::WeakSeparator { body, .. }, .. } => {
                *sites += 1;
                tally(body, sites, calls);
            }
            Step::ExpectAny(..) | Step::Sync(_) | Step::Anchor | Step::Action(_) | Step::Shape(_) | Step::Arrive(_) => {
            }
            Step::Prefix(_) | Step::Operator(_) | Step::Require { .. } | Step::Forbid(_) => {}
        }
    }
}
