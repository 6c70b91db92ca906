//! The compiler that writes assembler text while it parses.

use cocor_runtime::Diagnostic;

use super::assembly::{self, Assembly};
use super::checks::{self, Checks};

include!(concat!(env!("OUT_DIR"), "/mini.rs"));

pub fn compile(text: &str) -> (String, Vec<Diagnostic>) {
    parse(text).into_parts()
}

impl Parser<'_> {
    fn check(&mut self, rule: impl FnOnce(&mut State) -> Option<Diagnostic>) {
        rule(&mut self.state).into_iter().for_each(|error| self.report(error));
    }

    fn declare(&mut self, name: Token) {
        self.check(|state| state.checks.declaration(name.text(), name.span()));
    }

    fn variable(&mut self) -> String {
        let name = self.token;
        self.check(|state| state.checks.variable(name.text(), name.span()));
        assembly::variable(name.text())
    }

    fn number(&mut self, before: &str) -> String {
        let number = self.token;
        self.check(|_| checks::number(before, number.text(), number.span()));
        assembly::number(number.text())
    }

    fn print_string(&mut self) {
        let string = self.token;
        self.check(|_| checks::string(string.text(), string.span()));
        self.state.code.print_string(string.text());
    }

    fn check_size(&mut self, start: usize) {
        let span = start..self.token.span().end;
        self.check(|state| state.code.check_size(span));
    }
}
