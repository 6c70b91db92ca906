//! The steps for `NEXT` and `NOT`. A grammar that has them never recovers at `SYNC`.
//!
//! They take a set twice: as it is for a token on the line of the one before, and for one after a line end.

use super::errors::recover;
use super::hidden::{keep_fit, refit};
use super::parser::{Parser, Parts};
use super::reading::lookahead;
use crate::interpret::{Candidate, Program};
use crate::lex::contains;
use crate::recover::Recovery;
use crate::token::TokenKind;

/// Whether the lookahead is in the set. It looks for a line end only if that matters.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn fits<'src>(parser: &impl Parser<'src>, sets: [&[u64]; 2]) -> bool {
    let Parts { la, engine, .. } = parser.parts();
    let (on_line, after_line_end) = (contains(sets[0], la.kind.index()), contains(sets[1], la.kind.index()));
    if on_line != after_line_end && engine.is_after_line_end(la) { after_line_end } else { on_line }
}

/// Makes sure that the lookahead is in the set, or else reports it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn require<'src>(parser: &mut impl Parser<'src>, sets: [&[u64]; 2]) {
    if !fits(parser, sets) {
        make_fit(parser, &|token| has(sets, token), true);
    }
}

/// After `require`, where one of `hiders` may hide a token that is not in the set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn stay_within<'src>(parser: &mut impl Parser<'src>, sets: [&[u64]; 2], hiders: &[u64]) {
    if contains(hiders, lookahead(parser).index()) {
        pin_unless_within(parser, sets);
    }
}

#[inline(never)]
fn pin_unless_within<'src>(parser: &mut impl Parser<'src>, sets: [&[u64]; 2]) {
    let Parts { la, engine, .. } = parser.parts();
    let set = sets[usize::from(engine.is_after_line_end(la))];
    keep_fit(parser, &|kind| contains(set, kind));
}

/// As `viable`, for a set that depends on the line.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn viable_in_line<'src, 'p, P: Parser<'src>>(parser: &'p mut P, sets: [&[u64]; 2]) -> &'p mut P {
    if !fits(parser, sets) {
        let repairs = parser.strategy().recovery != Recovery::Stop;
        make_fit(parser, &|token| has(sets, token), repairs);
    }
    parser
}

/// Notes that the lookahead and the token after it must not be the pair with this index. That can matter only if the
/// lookahead is one of `firsts`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn forbid<'src>(parser: &mut impl Parser<'src>, pair: u8, firsts: &[u64]) {
    if contains(firsts, lookahead(parser).index()) {
        parser.parts_mut().engine.notes.forbidden |= 1 << pair;
    }
}

/// Makes sure that the lookahead ends none of the pairs that the last token has `begun`.
#[inline(never)]
pub fn check_pairs<'src>(parser: &mut impl Parser<'src>, program: &Program, begun: u16) {
    let (Parts { la, engine, .. }, is_allowed) = (parser.parts(), |token| program.pairs_with(begun, 1, token) == 0);
    if !is_allowed(engine.candidate(la)) {
        make_fit(parser, &is_allowed, true);
    }
    let Parts { la, engine, .. } = parser.parts();
    let is_after_line_end = engine.is_after_line_end(la);
    keep_fit(parser, &|kind| is_allowed(Candidate::new(kind, is_after_line_end)));
}

fn has(sets: [&[u64]; 2], token: Candidate) -> bool {
    contains(sets[usize::from(token.is_after_line_end)], token.kind.into())
}

/// Takes the lookahead for a token that it hides, or else, if it `reports`, hands over to recovery.
#[cold]
#[inline(never)]
fn make_fit<'src>(parser: &mut impl Parser<'src>, fits: &dyn Fn(Candidate) -> bool, reports: bool) {
    if !fits_somehow(parser, fits) && reports {
        recover(parser, None);
        fits_somehow(parser, fits);
    }
}

fn fits_somehow<'src>(parser: &mut impl Parser<'src>, fits: &dyn Fn(Candidate) -> bool) -> bool {
    let Parts { la, engine, .. } = parser.parts();
    let is_after_line_end = engine.is_after_line_end(la);
    let fits = |kind| fits(Candidate::new(kind, is_after_line_end));
    fits(lookahead(parser).index()) || refit(parser, &fits)
}
