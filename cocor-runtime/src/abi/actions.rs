//! What a grammar's own code can call on `self`.

use core::fmt::Display;

use super::parser::{Parser, Parts};
use super::reading::peek;
use crate::{Diagnostic, Span, Token};

/// All generated code brings this into scope. Each method takes `&self`, also if it reports:
/// Rust would prefer one with `&mut self` to a user's helper of the same name that takes `&self`.
pub trait Actions<'src>: Parser<'src> {
    /// The text of the last token.
    #[inline]
    fn text(&self) -> &'src str {
        self.parts().last.text()
    }

    /// The token `n` after the lookahead.
    #[inline]
    fn peek(&self, n: usize) -> Token<'src, Self::Kind> {
        peek(self, n)
    }

    /// Reports an error at the last token.
    fn error(&self, message: impl Display) {
        self.error_at(self.parts().last.span(), message);
    }

    /// Reports a warning at the last token.
    fn warning(&self, message: impl Display) {
        self.warning_at(self.parts().last.span(), message);
    }

    /// Reports an error at `span`.
    fn error_at(&self, span: Span, message: impl Display) {
        self.report(Diagnostic::error(span, message));
    }

    /// Reports a warning at `span`.
    fn warning_at(&self, span: Span, message: impl Display) {
        self.report(Diagnostic::warning(span, message));
    }

    /// Reports `diagnostic`, unless it comes so soon after a syntax error as to be its echo.
    fn report(&self, diagnostic: Diagnostic) {
        let Parts { last, la, engine } = self.parts();
        engine.report(last, la, diagnostic);
    }

    /// Whether an error has been reported so far.
    fn has_errors(&self) -> bool {
        self.parts().engine.has_errors()
    }
}

impl<'src, P: Parser<'src>> Actions<'src> for P {}

/// What a parser offers its actions if they ask for it, so that no other has to keep track.
pub trait Spans<'src>: Parser<'src> {
    /// From the current production's first token to the last token read that has a text.
    #[inline]
    fn span(&self) -> Span {
        let Span { start, end } = self.parts().engine.span;
        start..end.max(start)
    }
}

/// Apart from [`Actions`], since a grammar or stored source may have a trait of its own with these names.
pub trait Positions<'src>: Parser<'src> {
    /// The line in which the last token begins, from 1.
    fn line(&self) -> usize {
        self.parts().engine.position(self.parts().last).line
    }

    /// Its column, in characters from 1.
    fn column(&self) -> usize {
        self.parts().engine.position(self.parts().last).column
    }
}

impl<'src, P: Parser<'src>> Positions<'src> for P {}

/// Notes that a production begins. The result is for `resume_span`.
#[inline]
pub fn begin_span<'src>(parser: &mut impl Parser<'src>) -> usize {
    let Parts { la, engine, .. } = parser.parts_mut();
    engine.span.start = la.start;
    la.start
}

/// Notes that a call has returned to that production.
#[inline]
pub fn resume_span<'src>(parser: &mut impl Parser<'src>, start: usize) {
    parser.parts_mut().engine.span.start = start;
}

/// `Returned<fn(&'src ()) -> T>` is `T`, with `'src` for any lifetime that its name leaves out.
pub type Returned<F> = <F as Function>::Output;

pub trait Function {
    type Output;
}

impl<A, R> Function for fn(A) -> R {
    type Output = R;
}
