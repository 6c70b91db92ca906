//! The steps that decide a `LOOKAHEAD`: by a peek, by a lookahead automaton, or by full prediction.

use alloc::format;

use super::errors::decided;
use super::loops::progress;
use super::parser::{Parser, Parts};
use super::reading::peek;
use crate::interpret::{Place, Program, Status, Thread};
use crate::lex::RawToken;
use crate::predict::{LookaheadAutomaton, MOST_STEPS, Prediction};
use crate::{Diagnostic, Span};

/// Whether the coming tokens fit the branch of the fork at `place` at least as far as they fit the other ways.
/// What `automaton` leaves open goes to full prediction. If that takes too many steps, the parse ends with an error.
#[inline]
pub fn predict<'src>(
    parser: &mut impl Parser<'src>,
    program: &Program,
    place: Place,
    automaton: &LookaheadAutomaton,
) -> bool {
    let (strategy, Parts { la, engine, .. }) = (parser.strategy(), parser.parts_mut());
    // An automaton knows neither the levels nor what has been chosen at this token.
    let is_special = place.is_chained() || engine.is_pinned(la);
    // On a wrong input it may take a branch that fails too soon, and it takes a search to see that.
    let has_searched_once = !strategy.searches() && engine.repairs.searches > 0;
    let outcome = if is_special || has_searched_once {
        None
    } else {
        automaton.run(program.depths, la.kind, engine.buffer.get_mut())
    };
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
        is_pinned: engine.is_pinned(la),
        idle_rounds: if rounds_began_at == progress { idle_rounds } else { 0 },
        barred: if bars_echo { place.address() as u32 } else { 0 },
        forbidden: engine.notes.forbidden,
        ..Status::default()
    };
    let lookahead = RawToken::of(la, false).in_line(program.asks_about_lines() && engine.is_after_line_end(la));
    match engine.predictor.predict(*program, engine.buffer.get_mut(), lookahead, Thread { place, status }) {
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
