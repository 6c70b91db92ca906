//! The syntax errors that recovery has found ahead of the parser. Each is reported when the parser gets there.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::{Diagnostic, Span};

pub struct Foresight {
    /// `None` for a repair that is part of the one before.
    pub error: Option<Diagnostic>,
    /// From the repair to the second token after it. What actions report there is an echo.
    pub quiet: Span,
}

#[derive(Default)]
pub struct Foreseen {
    pending: VecDeque<Foresight>,
    quiet_until: usize,
}

impl Foreseen {
    /// The first of `more` takes the place of an error that is `revoked`, if that has been reported.
    pub fn add(&mut self, mut more: Vec<Foresight>, revoked: Option<Diagnostic>, diagnostics: &mut [Diagnostic]) {
        if let Some(revoked) = revoked {
            *self = Foreseen::default();
            if let Some(reported) = diagnostics.iter_mut().find(|own| **own == revoked)
                && let Some(error) = more.first_mut().and_then(|first| first.error.take())
            {
                *reported = error;
            }
        }
        for foresight in more {
            let index = self.pending.partition_point(|other| other.quiet.start <= foresight.quiet.start);
            self.pending.insert(index, foresight);
        }
    }

    /// Reports those that a lookahead at this offset has come to.
    pub fn release(&mut self, offset: usize, diagnostics: &mut Vec<Diagnostic>) {
        while self.pending.front().is_some_and(|next| next.quiet.start <= offset)
            && let Some(Foresight { error, quiet }) = self.pending.pop_front()
        {
            diagnostics.extend(error);
            self.quiet_until = self.quiet_until.max(quiet.end);
        }
    }

    /// Whether a report at a last token with this offset is an echo.
    pub fn is_quiet(&self, offset: usize) -> bool {
        offset < self.quiet_until
    }

    pub fn has_errors(&self) -> bool {
        self.pending.iter().any(|foresight| foresight.error.is_some())
    }
}
