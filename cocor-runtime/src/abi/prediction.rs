//! The steps that decide a `LOOKAHEAD`: by a peek, by a lookahead automaton, or by full prediction.

use alloc::format;

use super::errors::decided;
use super::loops::progress;
use super::parser::{Parser, Parts};
use super::reading::peek;
use crate::interpret::{Place, Program, Status, Thread};
use crate::lex::{Input, RawToken};
use crate::predict::{LookaheadAutomaton, MOST_STEPS, Prediction};
use crate::{Diagnostic, Span};

/// Whether the coming tokens fit the branch of the fork at `place` at least as far as they fit the other ways.
/// `quickly` is a peek or an automaton, and may leave that open. If it takes too many steps, the parse ends with an error.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn predict<'src, P: Parser<'src>>(
    parser: &mut P,
    program: &Program,
    place: Place,
    quickly: impl FnOnce(&mut P) -> Option<bool>,
) -> bool {
    // The tables know no levels. And on a wrong input they may take a branch that fails too soon, which takes a search to see.
    let has_searched_once = !parser.strategy().searches() && parser.parts().engine.repairs.searches > 0;
    let outcome = if place.is_chained() || has_searched_once { None } else { quickly(parser) };
    let holds = outcome.unwrap_or_else(|| predict_in_full(parser, program, place, false));
    decided(parser, holds)
}

/// With `bars_echo`, the rival does not come to the same fork again at the same token.
#[inline(never)]
pub fn predict_in_full<'src>(parser: &mut impl Parser<'src>, program: &Program, place: Place, bars_echo: bool) -> bool {
    let (progress, Parts { la, engine, .. }) = (progress(parser), parser.parts_mut());
    if engine.is_halted() {
        return false;
    }
    let (rounds_began_at, idle_rounds) = engine.notes.idle_rounds;
    let status = Status {
        is_pinned: engine.notes.pinned == Some(engine.progress(la)),
        idle_rounds: if rounds_began_at == progress { idle_rounds } else { 0 },
        barred: if bars_echo { place.address() as u32 } else { 0 },
        ..Status::default()
    };
    match engine.predictor.predict(*program, engine.buffer.get_mut(), RawToken::of(la, false), Thread { place, status })
    {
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

#[inline]
pub fn by_automaton<'src>(
    parser: &mut impl Parser<'src>,
    automaton: &LookaheadAutomaton,
    program: &Program,
) -> Option<bool> {
    can_peek(parser, 0).then_some(())?;
    let Parts { la, engine, .. } = parser.parts_mut();
    automaton.run(program.depths, la.kind, engine.buffer.get_mut())
}

/// Whether the lookahead and the `count` tokens after it are the same however the parser goes on.
#[inline]
pub fn can_peek<'src, P: Parser<'src>>(parser: &mut P, count: usize) -> bool {
    let buffer = parser.parts_mut().engine.buffer.get_mut();
    !<P::Scanner as crate::lex::Scan>::IS_GUIDED
        || buffer.hidden().is_empty() && count.checked_sub(1).is_none_or(|last| buffer.buffered(last).is_some())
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
