//! The steps that take the lookahead for a token that it hides: a contextual keyword for a name, or `>>` for `>`.
//!
//! They go through the candidates in the order of [`Candidate`](crate::interpret::Candidate).

use super::parser::{Parser, Parts};
use super::prediction::predict;
use super::reading::lookahead;
use crate::interpret::{Place, Program};
use crate::lex::{Input, Lexicon, Scan, contains};
use crate::token::TokenKind;

/// The `Choose` at `place`: if the lookahead is one of `hiders`, makes it the candidate with which the coming tokens fit
/// furthest.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn choose<'src, P: Parser<'src>>(parser: &mut P, hiders: &[u64], program: &Program, place: Place) {
    if contains(hiders, lookahead(parser).index()) {
        choose_among_candidates(parser, hiders, program, place);
    }
}

#[inline(never)]
fn choose_among_candidates<'src>(parser: &mut impl Parser<'src>, hiders: &[u64], program: &Program, place: Place) {
    while contains(hiders, lookahead(parser).index()) && find_candidate(parser, &|_| true).is_some() {
        let (_, _, prefers_hidden) = program.decode(place.address());
        if predict(parser, program, place) == (prefers_hidden == 0) {
            let Parts { la, engine, .. } = parser.parts_mut();
            engine.pin(la);
        } else {
            take_next_candidate(parser);
        }
    }
}

/// Makes the lookahead the first of the tokens that it hides which `fits`. Tells whether there is one.
#[cold]
#[inline(never)]
pub(super) fn refit<'src>(parser: &mut impl Parser<'src>, fits: &dyn Fn(usize) -> bool) -> bool {
    let Some(passed_over) = find_candidate(parser, fits) else { return false };
    (0..=passed_over).for_each(|_| take_next_candidate(parser));
    true
}

/// Lets the lookahead stay as it is, unless each token that it hides `fits`.
pub(super) fn keep_fit<'src>(parser: &mut impl Parser<'src>, fits: &dyn Fn(usize) -> bool) {
    if find_candidate(parser, &|kind| !fits(kind)).is_some() {
        let Parts { la, engine, .. } = parser.parts_mut();
        engine.pin(la);
    }
}

fn class_of<K: TokenKind>(lexicon: &Lexicon<K>, kind: K) -> Option<K> {
    lexicon.contextual.iter().find(|(keyword, _)| *keyword == kind).map(|&(_, class)| class)
}

/// How many candidates lie between the current one and the first that `fits`.
#[inline(never)]
fn find_candidate<'src>(parser: &impl Parser<'src>, fits: &dyn Fn(usize) -> bool) -> Option<usize> {
    let Parts { la, engine, .. } = parser.parts();
    if engine.is_pinned(la) {
        return None;
    }
    let buffer = engine.buffer.borrow();
    let lexicon = buffer.scanner.lexicon();
    let shorter = buffer.hidden().iter().map(|lexeme| lexicon.kinds[lexeme.token.kind()]);
    let with_class = |kind| [Some(kind), class_of(lexicon, kind)].into_iter().flatten();
    core::iter::once(la.kind).chain(shorter).flat_map(with_class).skip(1).position(|kind| fits(kind.index()))
}

#[inline(never)]
fn take_next_candidate<'src>(parser: &mut impl Parser<'src>) {
    let Parts { la, engine, .. } = parser.parts_mut();
    let (progress, is_as_scanned) = (engine.progress(la), la.kind == engine.scanned_kind);
    let buffer = engine.buffer.get_mut();
    if let Some(class) = class_of(buffer.scanner.lexicon(), la.kind) {
        engine.notes.demoted = Some((progress, la.kind.index()));
        la.kind = class;
    } else if let Some(token) = buffer.cut_shorter() {
        la.set(buffer.scanner.lexicon().kinds[token.kind()], token.span());
    }
    if is_as_scanned {
        engine.scanned_kind = la.kind;
    }
}
