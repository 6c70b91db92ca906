//! Decides a `LOOKAHEAD` as the code does that the emitter writes for it, and counts what that takes.

use cocor_runtime::abi::{self, Actions, Place};
use cocor_runtime::internal::Effort;

use super::parser::Parser;
use crate::generator::plan::{Lookahead, Peek};

/// What one lookahead of a plan has taken during a parse.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub runs: u64,
    /// The tokens after the lookahead that it has read or stepped over: in all, and at most in one run.
    pub tokens: u64,
    pub furthest: u64,
    /// The offset in the input at which that run began.
    pub furthest_from: usize,
    /// The runs that the lookahead automaton has left to a race.
    pub races: u64,
    /// Look-ups in a table, and operations of the interpreter.
    pub steps: u64,
}

impl Usage {
    pub fn add(&mut self, other: Usage) {
        if self.runs == 0 || other.furthest > self.furthest {
            (self.furthest, self.furthest_from) = (other.furthest, other.furthest_from);
        }
        self.runs += other.runs;
        self.tokens += other.tokens;
        self.races += other.races;
        self.steps += other.steps;
    }

    fn of_run(parser: &Parser, tokens: u64, races: u64, steps: u64) -> Usage {
        Usage { runs: 1, tokens, furthest: tokens, furthest_from: parser.la.span().start, races, steps }
    }

    /// Adds a run, if the parser has predicted since its effort was `before`.
    pub(super) fn add_since(&mut self, before: Effort, parser: &Parser) {
        let now = parser.engine.effort();
        let (races, steps) = (now.races - before.races, now.look_ups + now.steps - before.look_ups - before.steps);
        if races + steps > 0 {
            self.add(Usage::of_run(parser, now.tokens - before.tokens, races, steps));
        }
    }
}

/// Whether the branch of `lookahead`, which is at `place`, is taken. `sets` are those of the plan.
pub fn holds(parser: &mut Parser, lookahead: &Lookahead, place: Place, sets: &[Vec<u64>], usage: &mut Usage) -> bool {
    if let Some(peek) = lookahead.sole_peek() {
        let (holds, distance) = by_peek(parser, peek, sets);
        usage.add(Usage::of_run(parser, distance as u64, 0, distance as u64 + 1));
        return holds;
    }
    let (program, before) = (parser.program, parser.engine.effort());
    let holds = abi::predict(parser, &program, place);
    usage.add_since(before, parser);
    holds
}

/// With the distance of the last token that it has looked at.
fn by_peek(parser: &mut Parser, mut peek: &Peek, sets: &[Vec<u64>]) -> (bool, usize) {
    let mut reached = 0;
    while let Peek::Ask { distance, arms, rivals } = peek {
        let kind = parser.peek(*distance).kind;
        reached = *distance;
        match arms.iter().find(|(tokens, _)| parser.plan.set(*tokens).contains(kind)) {
            Some((_, next)) => peek = next,
            None => return (rivals.is_none_or(|rivals| abi::neither(parser, reached, &sets[rivals.0])), reached),
        }
    }
    (*peek == Peek::Take, reached)
}
