//! What a grammar's own code can call on `self`.

use core::fmt::Display;

use super::Descent;
use crate::{Diagnostic, Span, Token};

/// The only trait that generated code brings into scope. Each method takes `&self`, also if it reports:
/// Rust would prefer one with `&mut self` to a user's helper of the same name that takes `&self`.
pub trait Actions<'src>: Descent<'src> {
    /// The text of the last token.
    #[inline]
    fn text(&self) -> &'src str {
        Descent::text(self)
    }

    /// The token `n` after the lookahead.
    #[inline]
    fn peek(&self, n: usize) -> Token<'src, Self::Kind> {
        Descent::peek(self, n)
    }

    /// Reports an error at the last token.
    fn error(&self, message: impl Display) {
        Actions::error_at(self, self.parts().0.span(), message);
    }

    /// Reports a warning at the last token.
    fn warning(&self, message: impl Display) {
        Actions::warning_at(self, self.parts().0.span(), message);
    }

    /// Reports an error at `span`.
    fn error_at(&self, span: Span, message: impl Display) {
        Actions::report(self, Diagnostic::error(span, message));
    }

    /// Reports a warning at `span`.
    fn warning_at(&self, span: Span, message: impl Display) {
        Actions::report(self, Diagnostic::warning(span, message));
    }

    /// Reports `diagnostic`, unless it comes so soon after a syntax error as to be its echo.
    fn report(&self, diagnostic: Diagnostic) {
        let (last, la, engine) = self.parts();
        engine.report(last, la, diagnostic);
    }

    /// Whether an error has been reported so far.
    fn has_errors(&self) -> bool {
        Descent::has_errors(self)
    }
}

impl<'src, P: Descent<'src>> Actions<'src> for P {}
