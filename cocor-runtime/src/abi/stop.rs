//! The steps of a parser that stops at its first error.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt::Display;

use super::errors::{expect_end, is_too_deep, recover};
use super::hidden::refit;
use super::matching::{at_any, pass};
use super::parser::{Parser, Parts};
use super::reading::{advance_apart, advance_at, lookahead};
use super::site::Site;
use crate::lex::{contains, sole_member};
use crate::token::TokenKind;
use crate::{Diagnostic, ParseError, Parsed};

/// Why a production gives up: an action's error, or one that has been reported.
#[expect(clippy::box_collection, reason = "a result is then no wider than a pointer")]
pub struct Stop(Option<Box<String>>);

/// What a production gives back.
pub type Outcome<T = ()> = Result<T, Stop>;

impl<E: Display> From<E> for Stop {
    #[cold]
    fn from(error: E) -> Stop {
        Stop(Some(Box::new(error.to_string())))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn need<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind) -> Outcome {
    need_at(parser, kind, Site::NONE)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn need_at<'src, P: Parser<'src>>(parser: &mut P, kind: P::Kind, site: Site) -> Outcome {
    if lookahead(parser) != kind {
        return need_after_all(parser, Some(kind.index()), &|found| found == kind.index(), site);
    }
    advance_at(parser, site);
    Ok(())
}

#[inline]
pub fn need_any<'src>(parser: &mut impl Parser<'src>, kinds: &[u64]) -> Outcome {
    need_any_at(parser, kinds, Site::NONE)
}

#[inline]
pub fn need_any_at<'src>(parser: &mut impl Parser<'src>, kinds: &[u64], site: Site) -> Outcome {
    if !at_any(parser, kinds) {
        return need_after_all(parser, None, &|found| contains(kinds, found), site);
    }
    advance_apart(parser, site);
    Ok(())
}

#[cold]
#[inline(never)]
fn need_after_all<'src>(
    parser: &mut impl Parser<'src>,
    wanted: Option<usize>,
    fits: &dyn Fn(usize) -> bool,
    site: Site,
) -> Outcome {
    if refit(parser, fits) {
        advance_apart(parser, site);
        return Ok(());
    }
    recover(parser, wanted);
    Err(Stop(None))
}

/// Reports that one of `kinds` had to come here.
#[cold]
#[inline(never)]
pub fn refuse<'src, T>(parser: &mut impl Parser<'src>, kinds: &[u64]) -> Outcome<T> {
    pass(parser, kinds);
    recover(parser, sole_member(kinds));
    Err(Stop(None))
}

/// Fails if an error has been reported.
#[inline]
pub fn go_on<'src>(parser: &impl Parser<'src>) -> Outcome {
    if parser.parts().engine.has_failed.get() { Err(Stop(None)) } else { Ok(()) }
}

/// Fails if the stack is used up.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn descend<'src>(parser: &mut impl Parser<'src>) -> Outcome {
    if is_too_deep(parser) { Err(Stop(None)) } else { Ok(()) }
}

/// The value, or else reports an action's error at the last token.
pub fn settle<'src, T>(parser: &impl Parser<'src>, outcome: Outcome<T>) -> Option<T> {
    let Parts { last, la, engine } = parser.parts();
    let report = |message: Box<String>| engine.report(last, la, Diagnostic::error(last.span(), message));
    outcome.map_err(|Stop(message)| message.map(report)).ok()
}

/// As `settle`, for the goal, after which the input must end.
pub fn conclude<'src, T>(parser: &mut impl Parser<'src>, outcome: Outcome<T>) -> Option<T> {
    let value = settle(parser, outcome);
    // An action's error does not count where a syntax error must come.
    if value.is_none() && go_on(parser).is_ok() {
        recover(parser, None);
    }
    let value = value.filter(|_| go_on(parser).is_ok())?;
    expect_end(parser);
    Some(value)
}

/// What a parser gives that stops at its first error.
#[inline]
pub fn unless_stopped<T, S, Tree>(parsed: Parsed<Option<T>, S, Tree>) -> Result<Parsed<T, S, Tree>, ParseError> {
    parsed.unless_stopped()
}
