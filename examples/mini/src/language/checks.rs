//! The rules of mini that its grammar does not hold. Each method gives the error, if there is one.

use cocor_runtime::{Diagnostic, Span};
use kit::Scopes;

use crate::literals;

pub struct Checks {
    variables: Scopes<()>,
}

impl Default for Checks {
    fn default() -> Checks {
        Checks { variables: Scopes::new(false, []) }
    }
}

impl Checks {
    pub fn declaration(&mut self, name: &str, span: Span) -> Option<Diagnostic> {
        self.variables.declare(name, span, ())
    }

    pub fn variable(&mut self, name: &str, span: Span) -> Option<Diagnostic> {
        if self.variables.find(name).is_some() { None } else { self.variables.undeclared(name, span) }
    }
}

/// `before` is the token before the number.
pub fn number(before: &str, text: &str, span: Span) -> Option<Diagnostic> {
    let largest = if literals::is_hexadecimal(text) { 0xFFFF } else { 0x7FFF + u32::from(before == "-") };
    let error = Diagnostic::error(span, "this number does not fit in 16 bits");
    literals::number(text)
        .is_none_or(|number| number > largest)
        .then(|| error.with_note("values run from -32768 to 32767"))
}

pub fn last_semicolon(span: Span) -> Diagnostic {
    Diagnostic::error(span, "no `;` comes before `end`")
        .with_help("remove it: in a block, `;` only separates statements")
}

pub fn string(text: &str, span: Span) -> Option<Diagnostic> {
    match literals::string(text, span.clone()) {
        Ok(bytes) => {
            bytes.contains(&0).then(|| Diagnostic::error(span, "a string cannot hold the byte 0, which ends it"))
        }
        Err(error) => Some(*error),
    }
}
