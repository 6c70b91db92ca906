//! Resolves `NEXT` and `NOT`: takes the EBNF after such a word, and gives the tokens that it can be.

use std::collections::HashMap;

use cocor_runtime::Diagnostic;

use super::{Resolver, Symbol};
use crate::generator::grammar::{Bracket, ComingToken, Condition, ItemKind, Span, TerminalId, quote_literal};
use crate::generator::limits;
use crate::generator::read::syntax::{Expression, Factor, FactorKind, LONE_WORDS, Spelled, WORDS_WITH_OPERAND};

/// The right-hand side of each production.
pub(super) type Bodies = HashMap<String, Expression>;

/// The tokens of one way through a condition. A last one without a kind only says something of the line.
type Beginning = Vec<ComingToken>;

/// A condition that is being read.
struct Reading<'b> {
    bodies: &'b Bodies,
    span: Span,
    /// The productions that are being read, and all that have been.
    open: Vec<String>,
    used: Vec<String>,
    steps: usize,
}

const QUOTES: &str = "to match the word itself, put it in quotes";

impl Resolver<'_> {
    /// Whether `factor` is this word of Cocol's, which holds unless the grammar defines it.
    pub(super) fn is_word(&self, factor: &Factor, word: &str) -> bool {
        matches!(&factor.kind, FactorKind::Name(name, None) if name.text == word && !self.symbols.contains_key(word))
    }

    /// The condition that `word`, which is `NEXT` or `NOT`, makes of `operand`.
    pub(super) fn condition(&mut self, word: &Spelled, operand: &Factor, bodies: &Bodies) -> Option<ItemKind> {
        let span = word.span.to(operand.span);
        let mut reading = Reading { bodies, span, open: Vec::new(), used: Vec::new(), steps: 0 };
        let beginnings = self.extended(vec![Beginning::new()], operand, &mut reading)?;
        if beginnings.iter().any(Vec::is_empty) {
            return self.refuse(span, "this condition can be empty, so it asks for nothing", QUOTES);
        }
        let text = format!("{} {}", word.text, spelled(operand));
        let condition = Condition { is_negated: word.text == "NOT", beginnings, text, productions: reading.used };
        Some(ItemKind::Condition(Box::new(condition)))
    }

    fn refuse<T>(&mut self, span: Span, message: &str, help: &str) -> Option<T> {
        self.error("bad-condition", Diagnostic::error(span, message).with_help(help));
        None
    }

    /// Each of `so_far` with each way through `factor` after it.
    fn extended(&mut self, so_far: Vec<Beginning>, factor: &Factor, reading: &mut Reading) -> Option<Vec<Beginning>> {
        reading.steps += so_far.len();
        if reading.steps > limits::CONDITION_BEGINNINGS || reading.open.len() > limits::BRACKET_DEPTH {
            let message = format!("this condition is larger than the limit of {} tokens", limits::CONDITION_BEGINNINGS);
            self.error("limit", Diagnostic::error(reading.span, message));
            return None;
        }
        let is_other_word = WORDS_WITH_OPERAND.iter().chain(&LONE_WORDS).any(|word| self.is_word(factor, word));
        match &factor.kind {
            FactorKind::Literal(text) => {
                let id = self.literal(text, factor.span)?;
                self.with_token(so_far, id, factor.span, reading)
            }
            _ if self.is_word(factor, "NEWLINE") => self.with_line_end(so_far, true, reading),
            FactorKind::Name(name, _) if !is_other_word => match self.symbols.get(&name.text) {
                Some(&(Symbol::Terminal(id), _)) => self.with_token(so_far, id, factor.span, reading),
                Some(_) => self.with_production(so_far, name, reading),
                None => {
                    self.unknown_in_production(name);
                    None
                }
            },
            FactorKind::Nested(Bracket::Group, inner) => self.with_choice(so_far, inner, reading),
            FactorKind::Nested(Bracket::Option, inner) => {
                Some([self.with_choice(so_far.clone(), inner, reading)?, so_far].concat())
            }
            FactorKind::Action(_) | FactorKind::Hide | FactorKind::Label(_) | FactorKind::Tag(_)
                if !reading.open.is_empty() =>
            {
                Some(so_far)
            }
            FactorKind::Mistake => None,
            _ => {
                let error =
                    Diagnostic::error(reading.span, "a condition is made of tokens, `NEWLINE`, `( )` and `[ ]`")
                        .with_related(factor.span, "this cannot be part of one");
                let help = "list the one or two tokens that decide; to look further, begin the branch with `LOOKAHEAD`";
                self.error("bad-condition", error.with_help(help));
                None
            }
        }
    }

    fn with_choice(
        &mut self,
        so_far: Vec<Beginning>,
        choice: &Expression,
        reading: &mut Reading,
    ) -> Option<Vec<Beginning>> {
        let mut all = Vec::new();
        for term in choice {
            let (mut own, mut factors) = (so_far.clone(), term.factors.iter().peekable());
            while let Some(factor) = factors.next() {
                let is_same_line =
                    self.is_word(factor, "NOT") && factors.next_if(|next| self.is_word(next, "NEWLINE")).is_some();
                own = if is_same_line {
                    self.with_line_end(own, false, reading)?
                } else {
                    self.extended(own, factor, reading)?
                };
            }
            all.extend(own);
        }
        Some(all)
    }

    fn with_production(
        &mut self,
        so_far: Vec<Beginning>,
        name: &Spelled,
        reading: &mut Reading,
    ) -> Option<Vec<Beginning>> {
        if reading.open.contains(&name.text) {
            return self.refuse(
                reading.span,
                &format!("a condition cannot use `{}`, which is recursive", name.text),
                QUOTES,
            );
        }
        reading.open.push(name.text.clone());
        reading.used.push(name.text.clone());
        let all = self.with_choice(so_far, reading.bodies.get(&name.text)?, reading);
        reading.open.pop();
        all
    }

    fn with_token(
        &mut self,
        mut so_far: Vec<Beginning>,
        id: TerminalId,
        span: Span,
        reading: &Reading,
    ) -> Option<Vec<Beginning>> {
        self.terminal(id, span)?;
        for beginning in &mut so_far {
            self.open_token(beginning, reading)?.kind = Some(id);
        }
        Some(so_far)
    }

    fn with_line_end(
        &mut self,
        mut so_far: Vec<Beginning>,
        is_there: bool,
        reading: &Reading,
    ) -> Option<Vec<Beginning>> {
        for beginning in &mut so_far {
            if self.open_token(beginning, reading)?.is_after_line_end.replace(is_there).is_some() {
                let help = "several line ends between two tokens count as one";
                return self.refuse(reading.span, "this condition has `NEWLINE` twice before one token", help);
            }
        }
        Some(so_far)
    }

    /// The token of `beginning` that has no kind yet, which is added if need be.
    fn open_token<'t>(&mut self, beginning: &'t mut Beginning, reading: &Reading) -> Option<&'t mut ComingToken> {
        if beginning.last().is_none_or(|last| last.kind.is_some()) {
            beginning.push(ComingToken::default());
        }
        if beginning.len() > 2 {
            let help = "name only its first two, or let a `LOOKAHEAD` choose";
            return self.refuse(reading.span, "a condition looks at two tokens at most, and this can have more", help);
        }
        beginning.last_mut()
    }
}

/// `factor` as Cocol.
fn spelled(factor: &Factor) -> String {
    match &factor.kind {
        FactorKind::Name(name, _) => name.text.clone(),
        FactorKind::Literal(text) => quote_literal(text),
        FactorKind::Nested(bracket, inner) => {
            let terms = inner.iter().map(|term| Vec::from_iter(term.factors.iter().map(spelled)).join(" "));
            let (open, close) = bracket.delimiters();
            format!("{open} {} {close}", Vec::from_iter(terms).join(" | "))
        }
        _ => String::new(),
    }
}
