//! Takes a state, and gives the kinds that can come there, each with the words that stand for it.

use alloc::vec::Vec;

use super::states::{State, States, Way, Ways};
use crate::support::code::Place;
use crate::support::order::sort_by_key;
use crate::support::syntax_error::Words;

/// For a production: what its start is called, and what can continue it. Either may be empty.
pub type Phrase<'a> = [&'a str; 2];

/// A contextual keyword that could come only as a name is left out.
pub fn expected<'p>(
    states: &mut States,
    state: State,
    count: usize,
    phrases: &[Phrase<'p>],
) -> Vec<(usize, Words<'p>)> {
    let all = (0..count).map(|kind| (kind, states.ways(state, kind, false)));
    let all = Vec::from_iter(all.filter(|(_, ways)| ways.is_accepted || !ways.consumed.is_empty()));
    // The productions that could end here.
    let mut left = Vec::from_iter(all.iter().flat_map(|(_, ways)| &ways.left).copied());
    sort_by_key(&mut left, Clone::clone);
    let phrase = |back: Place, side: usize| {
        let (_, number, _) = states.code.decode(back.address() - 1);
        Some(phrases.get(number.checked_sub(1)?)?[side]).filter(|words| !words.is_empty())
    };
    let begun = |way: &Way| {
        let entered = states.chain(way.link.below).take(way.entered as usize);
        entered.filter_map(|(_, link)| phrase(link.place, 0)).last()
    };
    let continued = |way: &Way| {
        let active = states.chain(way.link.below).skip(way.entered as usize);
        active
            .take_while(|(stack, _)| left.binary_search(stack).is_ok())
            .filter_map(|(_, link)| phrase(link.place, 1))
            .last()
    };
    let words = |Ways { consumed, .. }: &Ways| {
        let mut others = consumed.iter().filter(|way| continued(way).is_none()).peekable();
        match consumed.first().and_then(continued) {
            Some(words) if others.peek().is_none() => Words::More(words),
            _ => others.find_map(begun).map_or(Words::Own, Words::Start),
        }
    };
    let mut expected = Vec::from_iter(all.iter().map(|(kind, ways)| (*kind, words(ways))));
    // One operator is clearer by itself.
    if expected.iter().filter(|(_, words)| matches!(words, Words::More(_))).count() == 1 {
        expected
            .iter_mut()
            .filter(|(_, words)| matches!(words, Words::More(_)))
            .for_each(|(_, words)| *words = Words::Own);
    }
    expected
}

/// The addresses of the productions that are active where `kind` fails, the outermost first.
pub fn active(states: &mut States, state: State, kind: usize) -> Vec<usize> {
    let Some(failed) = states.ways(state, kind, true).failed else { return Vec::new() };
    let called = |(_, link): (State, super::states::Link)| states.code.decode(link.place.address() - 1).2;
    let mut entries = Vec::from_iter(states.chain(failed.below).map(called));
    entries.reverse();
    entries
}
