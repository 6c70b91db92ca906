//! Finds the shortest way from a state to the end of the input, by which a repair closes active productions.

use alloc::vec;
use alloc::vec::Vec;

use crate::interpret::{Link, Op, Program, State, States};
use crate::lex::members;

const MOST_SWEEPS: usize = 64;
const MOST_STEPS: usize = 10_000;

/// For each address, about the fewest tokens that lead from it to the end of its production.
pub struct Distances(Vec<u32>);

impl Distances {
    pub fn new(program: &Program) -> Distances {
        let mut distances = vec![u32::MAX; program.words.len() + 1];
        for _ in 0..MOST_SWEEPS {
            let before = distances.clone();
            for at in (0..program.words.len()).rev() {
                let ((op, _, address), next) = (program.decode(at), distances[at + 1]);
                distances[at] = match op {
                    Op::Return | Op::End => 0,
                    Op::Reject => u32::MAX,
                    Op::Match | Op::MatchAny | Op::Take => next.saturating_add(1),
                    Op::Call | Op::CallOperand => next.saturating_add(distances[address]),
                    Op::Jump | Op::Again => distances[address],
                    Op::Test | Op::Resolve | Op::Look | Op::Separate => next.min(distances[address]),
                    _ => next,
                };
            }
            if before == distances {
                break;
            }
        }
        Distances(distances)
    }

    /// The next token on the shortest way from `state`, and whether that way leaves no choice of it.
    pub fn escape(&self, states: &States, state: State) -> Option<(usize, bool)> {
        let (program, distances) = (&states.program, &self.0);
        let nearest =
            |state: State| states.cache.stacks.links(state).iter().min_by_key(|link| distances[link.place.address()]);
        let Link { place, mut below } = *nearest(state)?;
        let (mut at, mut calls) = (place.address(), Vec::new());
        for _ in 0..MOST_STEPS {
            let (op, index, address) = program.decode(at);
            at += 1;
            match op {
                Op::Match => return Some((index, true)),
                Op::MatchAny => return members(program.set(index)).next().map(|kind| (kind, false)),
                Op::Test | Op::Resolve | Op::Look if distances[address] < distances[at] => {
                    if !is_empty_arm(program, address) {
                        return program.first_tested(at - 1).map(|kind| (kind, false));
                    }
                    at = address;
                }
                Op::Call | Op::CallOperand => calls.push(core::mem::replace(&mut at, address)),
                Op::Return => {
                    at = calls.pop().or_else(|| {
                        nearest(below).inspect(|link| below = link.below).map(|link| link.place.address())
                    })?;
                }
                Op::Jump | Op::Separate => at = address,
                Op::Take | Op::Reject | Op::End => return None,
                _ => {}
            }
        }
        None
    }
}

/// Whether the branch at `address` has nothing but conditions. The token that it tests for belongs to what comes after it.
fn is_empty_arm(program: &Program, address: usize) -> bool {
    let mut operations = (address..).map(|at| program.decode(at).0);
    matches!(operations.find(|op| !matches!(op, Op::Require | Op::Forbid | Op::Nothing)), Some(Op::Jump | Op::Return))
}
