//! What a `LOOKAHEAD` runs: a peek at a few tokens, a skim over the coming ones, or a scan that goes as far as it must.
//!
//! A parser without Rust does not scan, but guesses the first branch. If it comes to the end of the input, then that
//! branch has fitted best each time. If not, it begins again with the outcome of each scan.

mod memory;
mod scan;
mod skim;

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;

use super::code::{Code, EOF, Place};
use super::piece::Piece;
use super::shadow::{Cursor, Fed, Shadow};
use super::{Descent, Scan, TokenKind};
use crate::{Diagnostic, Span};
use scan::Outcome;
pub(super) use scan::{Ahead, Scanning};
pub use skim::Skim;

/// The steps of one scan. All scans together may take as many, and `STEPS_FOR_A_BYTE` for the input so far.
pub(super) const MOST_STEPS: u64 = 20_000_000;
pub(super) const STEPS_FOR_A_BYTE: u64 = 1_000;

/// How often EOF may be consumed.
pub(super) const MOST_ENDS: usize = 1000;

type Coming<'a> = dyn FnMut(usize) -> (usize, Option<usize>, usize) + 'a;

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
    /// The offset after a token at which no branch fits. Until then, a branch runs only for want of a better one.
    pub doomed_until: usize,
    /// For a parser that has begun again: the outcomes of its coming scans, up to any that takes too long.
    outcomes: Option<VecDeque<bool>>,
}

impl Lookahead {
    /// The coming tokens have changed.
    pub fn forget(&mut self) {
        (self.rivals, self.scanning, self.doomed_until) = (None, None, 0);
    }

    /// Runs the parser as data over `pieces`, from `cursor` on, and scans at each decision.
    pub fn with_outcomes(shadow: Shadow, mut cursor: Cursor, pieces: &[Piece]) -> Lookahead {
        let (mut own, mut outcomes) = (Lookahead::default(), VecDeque::new());
        let piece = |index: usize| pieces[index.min(pieces.len() - 1)];
        let (mut index, mut kind) = (0, piece(0).kind());
        while index < pieces.len() + MOST_ENDS {
            match shadow.feed(&mut cursor, &mut kind, true, &mut { u64::MAX }) {
                Fed::Consumed => (index, kind) = (index + 1, pieces.get(index + 1).map_or(EOF, |next| next.kind())),
                Fed::Accepted | Fed::Failed => break,
                Fed::Undecided => {
                    let kind_at = |distance| if distance == 0 { kind } else { piece(index + distance).kind() };
                    let token =
                        |distance| (kind_at(distance), shadow.class(kind_at(distance)), piece(index + distance).start);
                    let Some(holds) = shadow.code.looks(cursor.place, kind_at).or_else(|| {
                        own.frames = core::mem::take(&mut cursor.own);
                        let outcome =
                            own.scan(&shadow.code, cursor.place, cursor.idle_rounds as u32, index, &mut { token });
                        cursor.own = core::mem::take(&mut own.frames);
                        outcome.holds().inspect(|&holds| outcomes.push_back(holds))
                    }) else {
                        break;
                    };
                    shadow.resolve(&mut cursor, holds);
                }
            }
        }
        Lookahead { outcomes: Some(outcomes), ..Lookahead::default() }
    }

    /// `token` gives the kind, the class and the offset of the token at a distance from the lookahead, which has `number`.
    fn scan(&mut self, code: &Code, place: Place, idle_rounds: u32, number: usize, token: &mut Coming) -> Outcome {
        let (scanning, spent) = (self.scanning.get_or_insert_default(), self.steps);
        let mut token = |distance: usize| {
            let (kind, class, offset) = token(distance);
            Ahead {
                kind,
                class,
                fuel: (MOST_STEPS + STEPS_FOR_A_BYTE * offset as u64).saturating_sub(spent).min(MOST_STEPS),
            }
        };
        scanning.is_lenient = false;
        let mut outcome = scanning.run(code, place, &self.frames, idle_rounds, Some(number), &mut token);
        if matches!(outcome, Outcome::Tie(_)) && scanning.has_met_chain {
            (self.steps, scanning.is_lenient) = (self.steps + scanning.steps, true);
            outcome = scanning.run(code, place, &self.frames, idle_rounds, None, &mut token);
        }
        self.steps += scanning.steps;
        outcome
    }

    fn note(&mut self, span: Span, kinds: &[u64]) {
        match &mut self.rivals {
            Some((known, all)) if *known == span => all.iter_mut().zip(kinds).for_each(|(all, more)| *all |= more),
            rivals => *rivals = Some((span, kinds.into())),
        }
    }
}

/// The kind of the token that comes `distance` after the lookahead, which is at least 1.
#[inline(always)]
pub fn kind_after<'src, P: Descent<'src>>(parser: &mut P, distance: usize) -> P::Kind {
    parser.parts_mut().2.supply.get_mut().kind_after(distance)
}

/// No branch fits the token at `distance`, so the first is taken. Its error will also list `kinds`.
#[cold]
pub fn neither<'src>(parser: &mut impl Descent<'src>, distance: usize, kinds: &[u64]) -> bool {
    let span = parser.peek(distance).span();
    let lookahead = &mut parser.parts_mut().2.lookahead;
    lookahead.doomed_until = span.start + 1;
    lookahead.note(span, kinds);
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

/// In the place of `scan_ahead`, for a parser that can begin again.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn guess<'src>(parser: &mut impl Descent<'src>, skim: &Skim) -> bool {
    let (_, la, engine) = parser.parts_mut();
    match engine.lookahead.outcomes {
        None => skim.run(la.kind, engine.supply.get_mut()).unwrap_or(true),
        Some(_) => known_outcome(parser),
    }
}

#[cold]
#[inline(never)]
fn known_outcome<'src>(parser: &mut impl Descent<'src>) -> bool {
    let outcome = parser.parts_mut().2.lookahead.outcomes.as_mut().and_then(VecDeque::pop_front);
    outcome.unwrap_or_else(|| give_up(parser))
}

/// Whether the coming tokens fit the branch of the `Resolve` at `place` at least as far as they fit the other ways.
/// If that takes too many steps, the parse ends with an error.
#[inline(never)]
pub fn scan_ahead<'src>(parser: &mut impl Descent<'src>, skim: &Skim, code: &Code, place: Place) -> bool {
    let (_, la, engine) = parser.parts_mut();
    if engine.is_halted() {
        return false;
    }
    let holds = skim.run(la.kind, engine.supply.get_mut()).unwrap_or_else(|| scan_in_full(parser, code, place));
    if parser.code().is_some() {
        parser.parts_mut().2.recovery.replay.outcomes.push_back(holds);
    }
    holds
}

fn scan_in_full<'src>(parser: &mut impl Descent<'src>, code: &Code, place: Place) -> bool {
    let progress = parser.progress();
    let (_, &mut first, engine) = parser.parts_mut();
    let (supply, lookahead) = (engine.supply.get_mut(), &mut engine.lookahead);
    let (number, count) = (supply.handed_on(), supply.scanner.lexicon().invalid.index());
    let mut token = |distance: usize| {
        let token = distance.checked_sub(1).map_or(first, |index| supply.peek(index));
        let class = supply.scanner.lexicon().contextual.iter().find(|(keyword, _)| *keyword == token.kind);
        (token.kind.index(), class.map(|(_, class)| class.index()), token.start)
    };
    let idle_rounds = if lookahead.idle_rounds.0 == progress { lookahead.idle_rounds.1 } else { 0 };
    match lookahead.scan(code, place, idle_rounds, number, &mut token) {
        Outcome::Decided(holds) => holds,
        Outcome::Tie(distance) => {
            let kinds = lookahead.scanning.get_or_insert_default().expected(code, &lookahead.frames, count);
            neither(parser, distance, &kinds)
        }
        Outcome::TooHard => give_up(parser),
    }
}

fn give_up<'src>(parser: &mut impl Descent<'src>) -> bool {
    let (_, la, engine) = parser.parts_mut();
    if !engine.is_halted() {
        let message = format!("looking ahead from here takes more than the limit of {MOST_STEPS} steps");
        let error = Diagnostic::error(la.span(), message).with_code("limit").with_label("the parser stops here");
        *la = engine.stop_with(la, error.with_note("the input is very long, or can be read in very many ways"));
    }
    false
}
