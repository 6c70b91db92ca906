//! Decides a `LOOKAHEAD` as the code does that the emitter writes for it.

use cocor_runtime::abi::{self, Actions, LookaheadAutomaton, Place};

use super::parser::Parser;
use crate::generator::plan::{Lookahead, Peek};

/// Whether the branch of `lookahead`, which is at `place`, is taken. `sets` are those of the plan.
pub fn holds(parser: &mut Parser, lookahead: &Lookahead, place: Place, sets: &[Vec<u64>]) -> bool {
    let program = parser.program;
    match lookahead.sole_peek() {
        Some(peek) => by_peek(parser, peek, sets),
        None => abi::predict(parser, &program, place, &automaton(lookahead)),
    }
}

pub fn automaton(lookahead: &Lookahead) -> LookaheadAutomaton<'_> {
    LookaheadAutomaton::new(&lookahead.automaton.table).with_plain_rows(lookahead.automaton.plain_rows)
}

fn by_peek(parser: &mut Parser, mut peek: &Peek, sets: &[Vec<u64>]) -> bool {
    while let Peek::Ask { distance, arms, rivals } = peek {
        let kind = parser.peek(*distance).kind;
        match arms.iter().find(|(tokens, _)| parser.plan.set(*tokens).contains(kind)) {
            Some((_, next)) => peek = next,
            None => return rivals.is_none_or(|rivals| abi::neither(parser, *distance, &sets[rivals.0])),
        }
    }
    *peek == Peek::Take
}
