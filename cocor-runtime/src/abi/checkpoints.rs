//! The step that takes a checkpoint, and that goes over to the mended tokens there once the parser has restarted.

use super::parser::{Parser, Parts};
use super::site::Site;
use crate::interpret::Place;
use crate::lex::{Input, Mark, RawToken};
use crate::recover::Checkpoint;

/// Comes as the lookahead is consumed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn pass_checkpoint<'src>(parser: &mut impl Parser<'src>, site: Site) {
    let (strategy, Parts { la, engine, .. }) = (parser.strategy(), parser.parts());
    if strategy.has_checkpoints
        && !strategy.retags
        && site.place().is_some()
        && la.end >= engine.repairs.checkpoints.due
    {
        take_checkpoint(parser, site);
    }
}

#[cold]
#[inline(never)]
fn take_checkpoint<'src>(parser: &mut impl Parser<'src>, site: Site) {
    let Parts { la, engine, .. } = parser.parts_mut();
    let (progress, buffer, last) = (engine.progress(la), engine.buffer.get_mut(), RawToken::of(la, false));
    let is_settled = buffer.is_drained() && engine.notes.forbidden == 0 && la.end >= engine.predictor.horizon;
    let Some(place) = site.place().filter(|_| is_settled) else { return };
    let (number, repairs) = (buffer.handed_on(), &mut engine.repairs);
    if repairs.searches == 0 && buffer.is_scanned() {
        let mark = buffer.cutter().map_or(Mark::before(la.end), |cutter| *cutter.mark());
        let checkpoint =
            Checkpoint { last, number, mark, outcomes: repairs.replay.outcomes.len(), ..Checkpoint::default() };
        let end = Place::at(repairs.entry() + 1);
        return repairs.checkpoints.add(checkpoint, end, engine.predictor.frames.as_slice(), place);
    }
    // Up to its origin, a parser that has restarted does all as it did before.
    if repairs.origin.as_ref().is_some_and(|origin| number < origin.number) && engine.patch.is_some() {
        return;
    }
    repairs.checkpoints.due = usize::MAX;
    if let Some(tokens) = engine.patch.take() {
        buffer.replace(progress, None, tokens, repairs.resume());
        engine.predictor.forget_tokens();
    }
}
