//! The steps that end a loop whose round has consumed nothing, or whose operator has been turned down.

use super::parser::{Parser, Parts};
use super::reading::is_at_end;
use crate::interpret::Level;

/// How far the parse has come, for `is_stuck`.
#[inline]
pub fn progress<'src>(parser: &impl Parser<'src>) -> Option<usize> {
    let Parts { la, engine, .. } = parser.parts();
    (!is_at_end(parser)).then(|| engine.progress(la))
}

/// Whether nothing has been consumed since `progress` gave `before`.
#[inline]
pub fn is_stuck<'src>(parser: &impl Parser<'src>, before: Option<usize>) -> bool {
    before.is_none() || before == progress(parser)
}

/// As `progress`, and notes that a round begins: a prediction must know if it would end its loop by being empty.
#[inline]
pub fn open_round<'src>(parser: &mut impl Parser<'src>) -> Option<usize> {
    let progress = progress(parser);
    let (at, count) = &mut parser.parts_mut().engine.notes.idle_rounds;
    (*at, *count) = (progress, if *at == progress { count.saturating_add(1) } else { 1 });
    progress
}

/// As `is_stuck`, for a round that `open_round` began.
#[inline]
pub fn close_round<'src>(parser: &mut impl Parser<'src>, start: Option<usize>) -> bool {
    let is_stuck = is_stuck(parser, start);
    let (_, count) = &mut parser.parts_mut().engine.notes.idle_rounds;
    *count = count.saturating_sub(is_stuck.into());
    is_stuck
}

/// Notes that a `LOOKAHEAD` has turned an operator down, in a loop that takes the levels from `loosest` on. If that is an
/// operand, the loops around it must leave the operator alone too, or it would bind more loosely than its level says.
#[inline]
pub fn decline<'src>(parser: &mut impl Parser<'src>, loosest: Level) {
    let Parts { la, engine, .. } = parser.parts_mut();
    engine.notes.declined = loosest.is_of_operand().then(|| engine.progress(la));
}

/// Whether such a loop must end for that reason. The outermost one is the last to be told so.
#[inline]
pub fn has_declined<'src>(parser: &mut impl Parser<'src>, loosest: Level) -> bool {
    let Parts { la, engine, .. } = parser.parts_mut();
    let has_declined = engine.notes.declined.is_some_and(|at| at == engine.progress(la));
    if !has_declined || !loosest.is_of_operand() {
        engine.notes.declined = None;
    }
    has_declined
}
