//! The steps that decide a `LOOKAHEAD`: by a peek, by the lookahead automaton, or by a race.

use alloc::format;

use super::errors::decided;
use super::loops::progress;
use super::parser::{Parser, Parts};
use super::reading::peek;
use crate::interpret::{Place, Program, Status, Thread};
use crate::lex::{Input, RawToken, Scan};
use crate::predict::{MOST_STEPS, Prediction};
use crate::{Diagnostic, Span};

/// Whether the coming tokens fit the branch of the fork at `place` at least as far as they fit the other ways.
/// If that takes too many steps, the parse ends with an error.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn predict<'src, P: Parser<'src>>(parser: &mut P, program: &Program, place: Place) -> bool {
    let (thread, is_usual) = (thread_at(parser, place), P::Scanner::IS_BATCHED && may_walk(parser, place));
    let Parts { la, engine, .. } = parser.parts_mut();
    let known =
        if is_usual { engine.predictor.recall(thread, la.kind, engine.buffer.get_mut().waiting()) } else { None };
    let holds = known.unwrap_or_else(|| predict_further(parser, program, place));
    decided(parser, holds)
}

/// On a wrong input the automaton may take a branch that fails too soon, and it takes a search to see that. It also takes
/// a chain that `NONASSOC` forbids for such an input.
#[cfg_attr(not(debug_assertions), inline(always))]
fn may_walk<'src, P: Parser<'src>>(parser: &mut P, place: Place) -> bool {
    let (strategy, Parts { engine, .. }) = (parser.strategy(), parser.parts_mut());
    let will_search = strategy.searches() || !strategy.has_resolvers && engine.repairs.searches == 0;
    will_search && !place.is_chained() && (!P::Scanner::IS_GUIDED || engine.buffer.get_mut().hidden().is_empty())
}

#[inline(never)]
fn predict_further<'src, P: Parser<'src>>(parser: &mut P, program: &Program, place: Place) -> bool {
    let (thread, may_walk) = (thread_at(parser, place), may_walk(parser, place));
    let Parts { la, engine, .. } = parser.parts_mut();
    if P::Scanner::IS_BATCHED
        && may_walk
        && let Some(known) = engine.predictor.recall_further(program, (thread, la.kind), engine.buffer.get_mut())
    {
        return known;
    }
    predict_anew(parser, program, thread)
}

#[inline(never)]
fn predict_anew<'src>(parser: &mut impl Parser<'src>, program: &Program, thread: Thread) -> bool {
    let lookahead = numbered_lookahead(parser, program);
    let (may_walk, Parts { engine, .. }) = (may_walk(parser, thread.place), parser.parts_mut());
    let walked = (may_walk && !engine.is_halted())
        .then(|| engine.predictor.walk(program, engine.buffer.get_mut(), lookahead, thread));
    walked.flatten().unwrap_or_else(|| race(parser, program, thread))
}

/// The parser as a thread of itself as data.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn thread_at<'src>(parser: &impl Parser<'src>, place: Place) -> Thread {
    let Parts { la, engine, .. } = parser.parts();
    let (rounds_began_at, idle_rounds) = engine.notes.idle_rounds;
    let status = Status {
        is_pinned: engine.is_pinned(la),
        idle_rounds: if rounds_began_at == progress(parser) { idle_rounds } else { 0 },
        forbidden: if parser.strategy().has_conditions { engine.notes.forbidden } else { 0 },
        ..Status::default()
    };
    Thread { place, status }
}

#[inline]
fn numbered_lookahead<'src>(parser: &impl Parser<'src>, program: &Program) -> RawToken {
    let Parts { la, engine, .. } = parser.parts();
    RawToken::of(la, false).in_line(program.asks_about_lines() && engine.is_after_line_end(la))
}

#[cold]
#[inline(never)]
pub fn race<'src>(parser: &mut impl Parser<'src>, program: &Program, thread: Thread) -> bool {
    let (lookahead, Parts { engine, .. }) = (numbered_lookahead(parser, program), parser.parts_mut());
    if engine.is_halted() {
        return false;
    }
    match engine.predictor.race(program, engine.buffer.get_mut(), lookahead, thread) {
        Prediction::Decided(holds) => holds,
        Prediction::Tie(token, kinds) => note_doom(parser, token.span(), &kinds),
        Prediction::TooHard => give_up(parser),
    }
}

#[cold]
pub fn give_up<'src>(parser: &mut impl Parser<'src>) -> bool {
    let Parts { la, engine, .. } = parser.parts_mut();
    let message = format!("looking ahead from here takes more than the limit of {MOST_STEPS} steps");
    let error = Diagnostic::error(la.span(), message).with_code("limit").with_label("the parser stops here");
    engine.stop_with(la, error.with_note("the input is very long, or can be read in very many ways"));
    false
}

/// The kind of the token that comes `distance` after the lookahead, which is at least 1.
#[inline(always)]
pub fn kind_after<'src, P: Parser<'src>>(parser: &mut P, distance: usize) -> P::Kind {
    parser.parts_mut().engine.buffer.get_mut().kind_after(distance)
}

/// No branch fits the token at `distance`, so the first is taken. Its error will also list `kinds`.
#[cold]
pub fn neither<'src>(parser: &mut impl Parser<'src>, distance: usize, kinds: &[u64]) -> bool {
    note_doom(parser, peek(parser, distance).span(), kinds)
}

fn note_doom<'src>(parser: &mut impl Parser<'src>, token: Span, kinds: &[u64]) -> bool {
    let notes = &mut parser.parts_mut().engine.notes;
    notes.doomed_until = token.start + 1;
    match &mut notes.rivals {
        Some((known, all)) if *known == token => all.iter_mut().zip(kinds).for_each(|(all, more)| *all |= more),
        rivals => *rivals = Some((token, kinds.into())),
    }
    true
}

/// Notes a call that returns to `back`. The result is for `leave`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn enter<'src>(parser: &mut impl Parser<'src>, back: Place) -> usize {
    parser.parts_mut().engine.predictor.frames.push(back)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn leave<'src>(parser: &mut impl Parser<'src>, frame: usize) {
    parser.parts_mut().engine.predictor.frames.truncate(frame);
}
