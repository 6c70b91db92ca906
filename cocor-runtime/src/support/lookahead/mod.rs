//! What a `LOOKAHEAD` runs: a peek at a few tokens, or a scan that goes as far as it must.

mod memory;
mod scan;

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;

use super::code::{Code, Place};
use super::{Descent, Policy, Scan, TokenKind};
use crate::{Diagnostic, Span};
use scan::Outcome;
pub(super) use scan::{Ahead, Scanning};

/// The steps of one scan. All scans together may take as many, and `STEPS_FOR_A_BYTE` for the input so far.
pub(super) const MOST_STEPS: u64 = 20_000_000;
pub(super) const STEPS_FOR_A_BYTE: u64 = 1_000;

#[derive(Default)]
pub(super) struct Lookahead {
    /// Where each active production returns to, if a scan can begin in it.
    frames: Vec<Place>,
    /// The progress of the parse, and how many open rounds of loops began there.
    idle_rounds: (Option<usize>, u32),
    /// A token at which all branches fail, and the kinds that some could have taken.
    pub rivals: Option<(Span, Vec<u64>)>,
    scanning: Option<Box<Scanning>>,
    steps: u64,
}

impl Lookahead {
    /// The coming tokens have changed.
    pub fn forget(&mut self) {
        (self.rivals, self.scanning) = (None, None);
    }

    fn note(&mut self, span: Span, kinds: &[u64]) {
        match &mut self.rivals {
            Some((known, all)) if *known == span => all.iter_mut().zip(kinds).for_each(|(all, more)| *all |= more),
            rivals => *rivals = Some((span, kinds.into())),
        }
    }
}

/// The kind of the token that comes `distance` after the lookahead, which is at least 1.
#[inline]
pub fn kind_after<'src, P: Descent<'src>>(parser: &mut P, distance: usize) -> P::Kind {
    parser.parts_mut().2.supply.get_mut().kind_after(distance)
}

/// No branch fits the token at `distance`, so the first is taken. Its error will also list `kinds`.
#[cold]
pub fn neither<'src>(parser: &mut impl Descent<'src>, distance: usize, kinds: &[u64]) -> bool {
    let span = parser.peek(distance).span();
    parser.parts_mut().2.lookahead.note(span, kinds);
    true
}

/// Notes a call that returns to `back`. The result is for `leave`.
#[inline]
pub fn enter<'src>(parser: &mut impl Descent<'src>, back: Place) -> usize {
    let frames = &mut parser.parts_mut().2.lookahead.frames;
    frames.push(back);
    frames.len() - 1
}

#[inline]
pub fn leave<'src>(parser: &mut impl Descent<'src>, frame: usize) {
    parser.parts_mut().2.lookahead.frames.truncate(frame);
}

/// As `progress`, and notes that a round begins: a scan must know if it would end its loop by being empty.
#[inline]
pub fn open_round<'src>(parser: &mut impl Descent<'src>) -> Option<usize> {
    let progress = parser.progress();
    let idle = &mut parser.parts_mut().2.lookahead.idle_rounds;
    *idle = (progress, if idle.0 == progress { idle.1 + 1 } else { 1 });
    progress
}

/// As `is_stuck`, for a round that `open_round` began.
#[inline]
pub fn close_round<'src>(parser: &mut impl Descent<'src>, start: Option<usize>) -> bool {
    let is_stuck = parser.is_stuck(start);
    let idle = &mut parser.parts_mut().2.lookahead.idle_rounds;
    idle.1 = idle.1.saturating_sub(is_stuck.into());
    is_stuck
}

/// Whether the coming tokens fit the branch of the `Resolve` at `place` at least as far as they fit the other ways.
/// If that takes too many steps, the parse ends with an error.
#[inline(never)]
pub fn scan_ahead<'src, P: Descent<'src>>(parser: &mut P, code: &Code, place: Place) -> bool {
    let progress = parser.progress();
    let (_, la, engine) = parser.parts_mut();
    if engine.is_halted() {
        return false;
    }
    let (supply, lookahead) = (engine.supply.get_mut(), &mut engine.lookahead);
    let (number, spent, first) = (Some(supply.number()), lookahead.steps, *la);
    let mut token = |distance: usize| {
        let token = distance.checked_sub(1).map_or(first, |index| supply.peek(index));
        let class = supply.scanner.lexicon().contextual.iter().find(|(keyword, _)| *keyword == token.kind);
        let fuel = (MOST_STEPS + STEPS_FOR_A_BYTE * token.start as u64).saturating_sub(spent).min(MOST_STEPS);
        Ahead { kind: token.kind.index(), class: class.map(|(_, class)| class.index()), fuel }
    };
    let idle_rounds = if lookahead.idle_rounds.0 == progress { lookahead.idle_rounds.1 } else { 0 };
    let scanning = lookahead.scanning.get_or_insert_default();
    scanning.is_lenient = false;
    let mut outcome = scanning.run(code, place, &lookahead.frames, idle_rounds, number, &mut token);
    if matches!(outcome, Outcome::Tie(_)) && scanning.has_met_chain {
        (lookahead.steps, scanning.is_lenient) = (lookahead.steps + scanning.steps, true);
        outcome = scanning.run(code, place, &lookahead.frames, idle_rounds, None, &mut token);
    }
    lookahead.steps += scanning.steps;
    let holds = match outcome {
        Outcome::Decided(holds) => holds,
        Outcome::Tie(distance) => {
            let kinds = scanning.expected(code, &lookahead.frames, supply.scanner.lexicon().invalid.index());
            neither(parser, distance, &kinds)
        }
        Outcome::TooHard => {
            let message = format!("looking ahead from here takes more than the limit of {MOST_STEPS} steps");
            let error = Diagnostic::error(la.span(), message).with_code("limit").with_label("the parser stops here");
            *la = engine.stop_with(la, error.with_note("the input is very long, or can be read in very many ways"));
            false
        }
    };
    if parser.code().is_some() && P::policy(parser) != Policy::BeginAgain {
        parser.parts_mut().2.recovery.replay.outcomes.push_back(holds);
    }
    holds
}
