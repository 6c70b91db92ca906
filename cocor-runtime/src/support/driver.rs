//! The stock driver of a stored parser, which always supplies a last line end.

use std::process::ExitCode;
use std::vec::Vec;

use crate::{Diagnostic, Source, abi};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineEnds {
    pub text: &'static str,
    pub closes_input: bool,
}

/// As if each text were wrong from its start.
fn at_start(_: &str) -> Option<usize> {
    Some(0)
}

impl LineEnds {
    pub fn adapt(self, source: Source) -> Source {
        abi::LineEnds::new(self.text, self.closes_input).adapt(source, at_start)
    }
}

pub fn drive(grammar: &str, line_ends: LineEnds, parse: fn(&str) -> Vec<Diagnostic>) -> ExitCode {
    abi::drive(grammar, abi::LineEnds::new(line_ends.text, line_ends.closes_input), at_start, parse)
}
