//! Writes assembler text for both compilers. An operand is its text: `#3`, `a` or `__temp + 2 * 0`.

use std::fmt::{Display, Write};

use cocor_runtime::{Diagnostic, Span};

use crate::literals;
use crate::mvm::{MEMORY, Op, assembler};

const CODE: usize = 0x1000;
const DATA: usize = 0x8000;

#[derive(Default)]
pub struct Assembly {
    text: String,
    labels: usize,
    temporaries: usize,
    /// In bytes.
    code_size: usize,
    data_size: usize,
    is_too_large: bool,
}

/// The label of a variable, which must be neither a word of the assembler nor one of the compiler's labels.
pub fn variable(name: &str) -> String {
    if name.starts_with("__") || !assembler::is_free(name) { format!("__VAR_{name}") } else { name.into() }
}

pub fn number(text: &str) -> String {
    format!("#{}", literals::number(text).unwrap_or(0))
}

impl Assembly {
    fn line(&mut self, text: impl Display) {
        let _ = writeln!(self.text, "{text}");
    }

    fn instruction(&mut self, op: Op, operands: &[&str], remark: impl Display) {
        self.code_size += op.size();
        self.line(format_args!(" {:<4} {:<48} ;{remark}", op.mnemonic(), operands.join(", ")));
    }

    fn jump(&mut self, label: &str) {
        self.code_size += Op::Beq.size();
        self.line(format_args!(" BRA  {label}"));
    }

    fn jump_unless(&mut self, condition: &str, label: &str) {
        self.instruction(Op::Beq, &[condition, label], format_args!("unless {condition} go to {label}"));
    }

    fn datum(&mut self, label: &str, directive: impl Display, size: usize) {
        self.data_size += size;
        self.line(format_args!("\n DATA\n{label}: {directive}\n\n CODE"));
    }

    fn new_label(&mut self) -> usize {
        self.labels += 1;
        self.labels - 1
    }

    /// Gives the variable's label.
    pub fn declare(&mut self, name: &str) -> String {
        let label = variable(name);
        self.datum(&label, "WORD 0", 2);
        label
    }

    pub fn assign(&mut self, variable: &str, value: &str) {
        self.instruction(Op::Cpy, &[variable, value], format_args!("{variable} := {value}"));
    }

    /// Gives the temporary that holds the result.
    pub fn operate(&mut self, left: &str, sign: &str, right: &str) -> String {
        let result = format!("__temp + 2 * {}", self.temporaries);
        (self.temporaries, self.data_size) = (self.temporaries + 1, self.data_size + 2);
        self.instruction(
            Op::from_sign(sign),
            &[&result, left, right],
            format_args!("{result} := {left} {sign} {right}"),
        );
        result
    }

    pub fn print_integer(&mut self, value: &str) {
        self.instruction(Op::Prti, &[value], "print an integer");
    }

    /// `literal` has its quotes.
    pub fn print_string(&mut self, literal: &str) {
        let (label, bytes) =
            (format!("__STR_{}", self.new_label()), literals::string(literal, 0..literal.len()).unwrap_or_default());
        self.datum(&label, format_args!("STRING {}", literals::quoted(&bytes)), bytes.len() + 1);
        self.instruction(Op::Prts, &[&label], "print a string");
    }

    /// Gives the number of the statement's labels.
    pub fn begin_if(&mut self) -> usize {
        let number = self.new_label();
        self.line(format_args!("__IF_{number}:"));
        number
    }

    pub fn then(&mut self, number: usize, condition: &str) {
        self.jump_unless(condition, &format!("__ELSE_{number}"));
    }

    pub fn otherwise(&mut self, number: usize) {
        self.jump(&format!("__FI_{number}"));
        self.line(format_args!("__ELSE_{number}:"));
    }

    pub fn end_if(&mut self, number: usize) {
        self.line(format_args!("__FI_{number}:"));
    }

    /// Gives the number of the statement's labels.
    pub fn begin_while(&mut self) -> usize {
        let number = self.new_label();
        self.line(format_args!("__DO_{number}:"));
        number
    }

    pub fn body(&mut self, number: usize, condition: &str) {
        self.jump_unless(condition, &format!("__OD_{number}"));
    }

    pub fn end_while(&mut self, number: usize) {
        self.jump(&format!("__DO_{number}"));
        self.line(format_args!("__OD_{number}:"));
    }

    /// The error for the statement at `span`, if it is the first that does not fit in memory.
    pub fn check_size(&mut self, span: Span) -> Option<Diagnostic> {
        let parts = [("code", self.code_size + Op::Halt.size(), DATA - CODE), ("data", self.data_size, MEMORY - DATA)];
        let (part, _, room) = parts.into_iter().find(|(_, size, room)| size > room && !self.is_too_large)?;
        self.is_too_large = true;
        Some(Diagnostic::error(span, format!("here the program's {part} outgrows the {room} bytes that it has")))
    }

    pub fn finish(&self) -> String {
        let Assembly { text, temporaries, .. } = self;
        format!(
            " DATA {DATA:#X}\n__MPP_DATA:\n CODE {CODE:#X}\n__MPP_CODE:\n{text}\n \
             HALT\n\n DATA\n__temp: BLOCKW {temporaries}\n\n END __MPP_CODE\n"
        )
    }
}
