//! Takes a parser, and gives the tables by which its scanner knows which tokens can come.
//!
//! A state is the parser's threads, with their stacks up to the innermost bracket. That is finite if all recursion
//! lies within brackets, as in most languages for data. Otherwise only the start of each goal is worked out.

use cocor_runtime::support::descent::Place;
use cocor_runtime::support::driven;
use indexmap::IndexSet;

use super::threads::{self, Runner, Threads};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{CharSet, Grammar, TerminalId};

const MOST_STATES: usize = 200;

/// In the runtime's form.
#[derive(Default)]
pub struct Route {
    pub steps: Vec<u16>,
    pub placed: Vec<[u8; 2]>,
}

pub fn build(grammar: &Grammar, automaton: &Automaton, runner: &mut Runner, depths: &[i8]) -> Route {
    let (goals, fuel) = (grammar.goals().count(), runner.fuel);
    let attempt = |most| {
        runner.fuel = fuel;
        steps(runner, goals, depths, most)
    };
    let bounds = [MOST_STATES, goals].into_iter().filter(|_| automaton.placed.len() <= 8 && goals < MOST_STATES);
    let steps = bounds.map(attempt).find_map(|steps| steps).unwrap_or_default();
    let first = |id: TerminalId| {
        let rules = grammar[id].rules(grammar.ignore_case);
        rules.iter().fold(CharSet::default(), |first, rule| first.union(&rule.pattern.first()))
    };
    let firsts = Vec::from_iter(grammar.terminals().map(|(id, _)| first(id)));
    // A longer literal wins wherever it matches.
    let can_beat = |other: TerminalId, own: TerminalId| {
        let is_shorter =
            grammar[other].literal().zip(grammar[own].literal()).is_some_and(|(other, own)| other.len() < own.len());
        let is_placed = automaton.placed.iter().any(|placed| placed.kind == other);
        other != own && !firsts[other.0].clone().intersection(&firsts[own.0]).is_empty() && (is_placed || !is_shorter)
    };
    let placed = steps.chunks(depths.len()).map(|row| {
        let coming =
            || (0..).map(TerminalId).zip(row).filter(|(_, step)| **step != driven::Route::REFUSED).map(|(id, _)| id);
        let bits = |has: &dyn Fn(TerminalId) -> bool| {
            (0..).zip(&automaton.placed).map(|(bit, placed)| u8::from(has(placed.kind)) << bit).sum()
        };
        [bits(&|own| coming().any(|id| id == own)), bits(&|own| coming().any(|other| can_beat(other, own)))]
    });
    Route { placed: placed.collect(), steps }
}

/// `None` if there are more than `most` states, unless those are the starts.
fn steps(runner: &mut Runner, goals: usize, depths: &[i8], most: usize) -> Option<Vec<u16>> {
    let mut states = IndexSet::<Threads>::from_iter((0..goals).map(|goal| threads::start(Place::at(2 * goal as u32))));
    let mut steps = Vec::new();
    while let Some(threads) = states.get_index(steps.len() / depths.len()).cloned() {
        for kind in (0..depths.len()).map(TerminalId) {
            runner.has_met_chain = false;
            let next = runner.read(&threads, kind, None)?;
            // Whether a round was empty, and what follows a chain, only the guide knows.
            if runner.has_met_chain || next.iter().any(|thread| !thread.is_sure) {
                return None;
            }
            let Some(place) = next.first().map(|thread| thread.place) else {
                steps.push(driven::Route::REFUSED);
                continue;
            };
            let mut number = |threads| u16::from(driven::Route::START) + states.insert_full(threads).0 as u16;
            steps.push(match depths[kind.0] {
                _ if most == goals || kind == TerminalId::EOF => driven::Route::UNKNOWN.into(),
                0 => number(runner.settled(next)),
                ..0 => driven::Route::CLOSES.into(),
                // What is inside the brackets would decide which of the ways go on after them.
                _ if next.iter().any(|thread| thread.place != place) => driven::Route::UNKNOWN.into(),
                _ => {
                    number(threads::start(place))
                        | number(runner.past_group(&next, depths).map(|later| runner.settled(later))?) << 8
                }
            });
            (states.len() <= most).then_some(())?;
        }
    }
    Some(steps)
}
