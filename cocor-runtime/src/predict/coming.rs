//! Which tokens can come: for the one stack of a parser, and for a set of stacks, which may then cut the text in several ways.

use alloc::vec;
use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

use crate::collections::Map;
use crate::interpret::{Answers, Coming, ENDS_FOR_SOME, Link, Place, Program, State, States};
use crate::lex::{Lexemes, Mark, RawToken, Text, contains};

/// Whether `kind` can come to a parser that is at the last of `places`, and returns to those before.
pub fn can_come(states: &mut States, places: impl DoubleEndedIterator<Item = Place>, kind: usize) -> bool {
    is_coming(places, |place| {
        states.spend(1);
        states.coming(place, kind)
    })
}

/// The same by the program's table, which has what [`States::coming`] has told the generator. It does not allocate.
pub fn can_come_by_table(program: &Program, places: impl DoubleEndedIterator<Item = Place>, kind: usize) -> bool {
    is_coming(places, |place| {
        let entry = program.coming[place.address()];
        let (set, can_end) = ((entry & !ENDS_FOR_SOME) as usize / 2, entry % 2 == 1);
        if contains(program.set(set), kind) {
            Coming::Yes
        } else if !can_end || entry & ENDS_FOR_SOME != 0 && contains(program.set(set + 1), kind) {
            Coming::No
        } else {
            Coming::IfAfterwards
        }
    })
}

fn is_coming(places: impl DoubleEndedIterator<Item = Place>, at: impl FnMut(Place) -> Coming) -> bool {
    places.rev().map(at).find(|&coming| coming != Coming::IfAfterwards) == Some(Coming::Yes)
}

/// Stacks that cut the next token alike.
pub struct Party {
    pub state: State,
    pub lexemes: Lexemes,
}

/// Cuts the token after `mark` for each stack of `state` as that alone would. Below their bottom are `frames`. The party
/// with the first stack comes first.
pub fn parties(
    states: &mut States,
    text: &mut dyn Text,
    (mark, state): (Mark, State),
    frames: &[Place],
    pragmas: &mut Vec<RawToken>,
) -> SmallVec<[Party; 1]> {
    let (mut parties, mut pending) = (SmallVec::new(), SmallVec::<[State; 2]>::from_slice(&[state]));
    while let Some(state) = pending.pop() {
        let mut disagreement = None;
        let mut oracle = |kind| match answers(states, state, frames, kind)[..] {
            [(_, can_come)] => Some(can_come),
            [(first, can_come), (second, _)] => {
                disagreement.get_or_insert([second, first]);
                Some(can_come)
            }
            _ => Some(false),
        };
        let lexemes = text.lexemes(mark, &mut oracle, pragmas);
        match disagreement {
            Some(halves) => pending.extend(halves),
            None => parties.push(Party { state, lexemes }),
        }
    }
    parties
}

pub(super) fn answers(states: &mut States, state: State, frames: &[Place], kind: usize) -> Answers {
    // Mostly there is one stack, as far down as it matters.
    let mut below = state;
    while let [only] = *states.cache.stacks.links(below) {
        states.spend(1);
        match states.coming(only.place, kind) {
            Coming::IfAfterwards => below = only.below,
            coming => return smallvec![(state, coming == Coming::Yes)],
        }
    }
    let at_bottom = can_come(states, frames.iter().copied(), kind);
    let question = (kind, at_bottom);
    states.cache.answers.insert((State::BOTTOM, question), smallvec![(State::BOTTOM, at_bottom)]);
    let mut pending = vec![state];
    while let Some(&part) = pending.last() {
        if states.cache.answers.contains_key(&(part, question)) {
            pending.pop();
            continue;
        }
        match split(states, part, question) {
            // What was found without enough fuel is not kept.
            _ if states.fuel == 0 => return Answers::new(),
            Ok(answers) => _ = states.cache.answers.insert((part, question), answers),
            Err(below) => pending.extend(below),
        }
    }
    states.cache.answers[&(state, question)].clone()
}

/// The answers for `state`, or else the states below it whose answers must be known first.
fn split(states: &mut States, state: State, question @ (kind, _): (usize, bool)) -> Result<Answers, Vec<State>> {
    let (mut parts, mut unknown) = (Map::<bool, Vec<Link>>::default(), Vec::new());
    for link in states.cache.stacks.links(state).to_vec() {
        states.spend(1);
        match (states.coming(link.place, kind), states.cache.answers.get(&(link.below, question))) {
            (Coming::IfAfterwards, None) => unknown.push(link.below),
            (Coming::IfAfterwards, Some(answers)) => {
                for &(below, can_come) in answers {
                    parts.entry(can_come).or_default().push(Link { below, ..link });
                }
            }
            (coming, _) => parts.entry(coming == Coming::Yes).or_default().push(link),
        }
    }
    if !unknown.is_empty() {
        return Err(unknown);
    }
    Ok(parts.iter().filter_map(|(&can_come, links)| Some((states.cache.stacks.of(links)?, can_come))).collect())
}
