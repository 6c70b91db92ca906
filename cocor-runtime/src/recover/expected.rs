//! Takes a state, and gives the kinds that can come there, each with the words that stand for it.

use alloc::vec::Vec;

use super::mismatch::Words;
use super::scene::Phrase;
use crate::collections::Set;
use crate::interpret::{Below, Place, State, States, Status};
use crate::lex::RawToken;

/// The active productions of a thread that takes a token, from the innermost: where each returns to, and its stacks.
type Stack = Vec<(Place, Below)>;

/// For the kinds up to `count`. A contextual keyword that could come only as a name is left out.
pub fn expected<'p>(
    states: &mut States,
    state: State,
    is_after_line_end: bool,
    count: usize,
    phrases: &[Phrase<'p>],
) -> Vec<(usize, Words<'p>)> {
    let (program, as_it_is) = (states.program, Status { is_pinned: true, ..Status::default() });
    // The productions that could end here.
    let mut left = Set::<State>::default();
    let mut coming = Vec::new();
    for kind in 0..count {
        let (closure, _) = states.closure(state, as_it_is, states.in_line(kind, is_after_line_end));
        if closure.is_accepted || !closure.consumed.is_empty() {
            left.extend(&closure.left);
            coming.push(kind);
        }
    }
    let phrase = |&(back, _): &(Place, Below), side: usize| {
        let (_, number, _) = program.decode(back.address() - 1);
        Some(phrases.get(number.checked_sub(1)?)?[side]).filter(|words| !words.is_empty())
    };
    let is_new = |&(_, below): &(Place, Below)| matches!(below, Below::Call(_));
    let begun = |stack: &Stack| stack.iter().filter(|call| is_new(call)).filter_map(|call| phrase(call, 0)).next_back();
    let continued =
        |stack: &Stack| stack.iter().filter(|call| !is_new(call)).filter_map(|call| phrase(call, 1)).next_back();
    let words = |kind: usize| {
        let (closure, stacks) = states.closure(state, as_it_is, states.in_line(kind, is_after_line_end));
        let matters = |&(_, below): &(Place, Below)| !matches!(below, Below::Earlier(own) if !left.contains(&own));
        let stack = |&(_, below): &(_, Below)| Stack::from_iter(closure.first_stack(stacks, below).take_while(matters));
        let all = Vec::from_iter(closure.consumed.iter().map(stack));
        let mut others = all.iter().filter(|stack| continued(stack).is_none()).peekable();
        match all.first().and_then(continued) {
            Some(words) if others.peek().is_none() => (kind, Words::More(words)),
            _ => (kind, others.find_map(begun).map_or(Words::Own, Words::Start)),
        }
    };
    let mut expected = Vec::from_iter(coming.into_iter().map(words));
    // One operator is clearer by itself.
    let mut continuing = expected.iter_mut().filter(|(_, words)| matches!(words, Words::More(_)));
    if let (Some((_, words)), None) = (continuing.next(), continuing.next()) {
        *words = Words::Own;
    }
    expected
}

/// The addresses of the productions that are active where `token` fails, the outermost first.
pub fn active(states: &mut States, state: State, token: RawToken) -> Vec<usize> {
    let program = states.program;
    let (closure, stacks) = states.closure(state, Status::default(), states.symbol_of(token));
    let Some(failed) = closure.failed else { return Vec::new() };
    let mut entries =
        Vec::from_iter(closure.first_stack(stacks, failed).map(|(back, _)| program.decode(back.address() - 1).2));
    entries.reverse();
    entries
}
