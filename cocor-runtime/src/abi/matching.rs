//! The steps that test the lookahead and match it.
//!
//! A token that does not fit may hide one that does. Otherwise it is an error, which a parser that searches repairs.
//! Any other recovers as Coco/R does: an error consumes nothing, and tokens are skipped only at `SYNC` and `WEAK`.

use super::errors::{recover, reject, syntax_error};
use super::hidden::refit;
use super::parser::{Parser, Parts};
use super::reading::{advance, advance_apart, advance_at, advance_usually_at, is_at_end, lookahead, skip};
use super::site::Site;
use crate::lex::{contains, sole_member};
use crate::recover::Recovery;
use crate::token::TokenKind;

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_in<'src>(parser: &impl Parser<'src>, kinds: &[u64]) -> bool {
    contains(kinds, lookahead(parser).index())
}

/// Whether the lookahead is `kind`. If not, an error here will list `kind` as expected.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn at<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind) -> bool {
    let (strategy, Parts { la, engine, .. }) = (parser.strategy(), parser.parts_mut());
    if la.kind != kind && strategy.keeps_last_token {
        engine.expected.as_mut()[kind.index() / 64] |= 1 << (kind.index() % 64);
    }
    la.kind == kind
}

/// As `at`, for a set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn at_any<'src>(parser: &mut impl Parser<'src>, kinds: &[u64]) -> bool {
    let found = is_in(parser, kinds);
    if !found {
        pass(parser, kinds);
    }
    found
}

/// Notes that `kinds` could have come here, but need not.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn pass<'src>(parser: &mut impl Parser<'src>, kinds: &[u64]) {
    if parser.strategy().keeps_last_token {
        parser.parts_mut().engine.expect_also(kinds);
    }
}

/// Makes sure that the lookahead is one of `kinds`, which are all that can come before a decision.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn viable<'src, 'p, P: Parser<'src>>(parser: &'p mut P, kinds: &[u64]) -> &'p mut P {
    if !is_in(parser, kinds) {
        not_viable(parser, kinds);
    }
    parser
}

/// `at(viable(next), kind)`, in the order that is quickest for valid input.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn goes_on<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind, next: &[u64]) -> bool {
    let index = lookahead(parser).index();
    // Where one other kind can come, this folds to a comparison, which the scanner can jump past.
    let fits = match next {
        [word] if word.count_ones() == 2 => index == (word & !(1 << kind.index())).trailing_zeros() as usize,
        _ => is_in(parser, next),
    };
    if index == kind.index() {
        true
    } else if fits {
        at(parser, kind)
    } else {
        not_viable(parser, next);
        at(parser, kind)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn expect<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind) {
    expect_at(parser, kind, Site::NONE);
}

/// Like all steps that end in `_at`, it is for a parser that must say where it will be after the token.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn expect_at<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind, site: Site) {
    if lookahead(parser) == kind { advance_at(parser, site) } else { _ = missing(parser, kind, site) }
}

/// `ANY`, or a choice of single tokens.
#[inline]
pub fn expect_any<'src>(parser: &mut impl Parser<'src>, kinds: &[u64]) {
    expect_any_at(parser, kinds, Site::NONE);
}

#[inline]
pub fn expect_any_at<'src>(parser: &mut impl Parser<'src>, kinds: &[u64], site: Site) {
    if is_in(parser, kinds) { advance_usually_at(parser, site) } else { none_of(parser, kinds, site) }
}

/// `SYNC`: skips to one of `kinds`.
#[inline]
pub fn sync<'src>(parser: &mut impl Parser<'src>, kinds: &[u64]) {
    while !is_in(parser, kinds) && !is_at_end(parser) && !refit(parser, &|kind| contains(kinds, kind)) {
        reject(parser, kinds);
        skip(parser);
    }
}

/// `WEAK`: if `kind` is missing, skips to one of `stops`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn expect_weak<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind, stops: &[u64]) {
    if lookahead(parser) == kind {
        advance(parser);
    } else if missing(parser, kind, Site::NONE) {
        sync(parser, stops);
    }
}

/// `{ WEAK separator … }`: whether the loop goes round again. `inside` can follow the separator
/// and `after` the loop. `stops` holds both, and what any `SYNC` waits for.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn weak_separator<'src, P: Parser<'src>>(
    parser: &mut P,
    separator: P::Kind,
    inside: &[u64],
    after: &[u64],
    stops: &[u64],
) -> bool {
    if at(parser, separator) {
        advance(parser);
        return true;
    }
    if is_in(parser, after) || refit(parser, &|kind| contains(after, kind)) {
        return false;
    }
    pass(parser, after);
    let closer = sole_member(after).filter(|_| !is_in(parser, inside));
    syntax_error(parser, closer.or(Some(separator.index())));
    sync(parser, stops);
    is_in(parser, inside)
}

/// Makes the lookahead fit, as a token that it hides or by a repair. `wanted` is the kind that is needed most.
fn make_fit<'src>(parser: &mut impl Parser<'src>, wanted: Option<usize>, fits: &dyn Fn(usize) -> bool) -> bool {
    if !refit(parser, fits) && parser.strategy().searches() {
        recover(parser, wanted);
    }
    fits(lookahead(parser).index()) || refit(parser, fits)
}

#[cold]
#[inline(never)]
fn not_viable<'src>(parser: &mut impl Parser<'src>, kinds: &[u64]) {
    let fits = |kind| contains(kinds, kind);
    // A parser that stops must run no more actions, so it leaves the error to a step that can fail.
    _ = if parser.strategy().recovery == Recovery::Stop { refit(parser, &fits) } else { make_fit(parser, None, &fits) };
}

#[cold]
#[inline(never)]
fn none_of<'src>(parser: &mut impl Parser<'src>, kinds: &[u64], site: Site) {
    if make_fit(parser, None, &|kind| contains(kinds, kind)) {
        advance_apart(parser, site)
    } else {
        reject(parser, kinds)
    }
}

/// Tells whether `kind` stays missing. Actions then see an empty token of that kind as the last one.
#[cold]
#[inline(never)]
fn missing<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind, site: Site) -> bool {
    if make_fit(parser, Some(kind.index()), &|found| found == kind.index()) {
        advance_apart(parser, site);
        return false;
    }
    at(parser, kind);
    syntax_error(parser, Some(kind.index()));
    let (strategy, Parts { last, engine, .. }) = (parser.strategy(), parser.parts_mut());
    (last.kind, last.start) = (kind, last.end);
    if strategy.builds_tree {
        engine.tree.add_token(kind.index(), last.span());
    }
    true
}
