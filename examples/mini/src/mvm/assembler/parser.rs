//! Takes the text of one file and gives its lines.

use cocor_runtime::{Diagnostic, Span};

use super::formula::{Formula, Term};
use crate::literals;
use crate::mvm::Op;

include!(concat!(env!("OUT_DIR"), "/mvm.rs"));

const DIRECTIVES: [&str; 9] = ["BRA", "INCLUDE", "CODE", "DATA", "WORD", "BLOCKW", "STRING", "EQU", "END"];

#[derive(Default)]
pub struct Line {
    pub label: Option<(String, Span)>,
    pub command: Command,
    pub span: Span,
}

#[derive(Default)]
pub enum Command {
    #[default]
    None,
    /// With its destination and its two sources. One that it does not have is an address without a formula.
    Instruction(Op, [Operand; 3]),
    Include(Vec<u8>),
    Switch(Counter, Option<Formula>),
    Word(Formula),
    Block(Formula),
    Text(Vec<u8>),
    Equate(Formula),
    End(Formula),
}

#[derive(Default)]
pub struct Operand {
    pub formula: Formula,
    pub is_literal: bool,
}

#[derive(Clone, Copy)]
pub enum Counter {
    Code,
    Data,
}

/// Whether a label can have this name.
pub fn is_free(name: &str) -> bool {
    Scanner::new(name).all(|token| token.kind == Kind::Name)
}

fn binary(formula: &mut Formula, sign: Token) {
    formula.terms.push(Term::Binary(sign.text().into(), sign.span()));
}

fn unary(formula: &mut Formula, sign: Token) {
    formula.terms.push(Term::Unary(sign.text().into()));
}

impl Parser<'_> {
    fn number(&mut self) -> i32 {
        literals::number(self.text()).map(u32::cast_signed).unwrap_or_else(|| {
            self.error("this number needs more than 32 bits");
            0
        })
    }

    fn bytes(&mut self) -> Vec<u8> {
        literals::string(self.text(), self.token.span()).map_err(|error| self.report(*error)).unwrap_or_default()
    }

    fn unknown_instruction(&mut self) {
        let known = Op::ALL.iter().map(|(_, mnemonic, _)| *mnemonic).chain(DIRECTIVES);
        let help = kit::suggestion(self.text(), known).unwrap_or_else(|| "a label ends with `:`".into());
        let message = format!("`{}` is no instruction or directive", self.text());
        self.report(Diagnostic::error(self.token.span(), message).with_help(help));
    }
}
