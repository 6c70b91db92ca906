//! A Cocol file as it is written, before any name is resolved. `grammars/Cocol.atg` builds it.

use crate::generator::grammar::{Bracket, Host, Instance, Presence, Span};

/// Cocol's words in a production that are not reserved: those that apply to the next factor, and the others.
pub const WORDS_WITH_OPERAND: [&str; 4] = ["NEXT", "NOT", "LEVEL", "KEYWORDS"];
pub const LONE_WORDS: [&str; 3] = ["LOOKAHEAD", "PREFER", "NEWLINE"];

#[derive(Default)]
pub struct File {
    pub header: Option<Host>,
    pub name: Spelled,
    pub globals: Option<Host>,
    pub trailer: Option<Host>,
    /// The paths after `INCLUDE`.
    pub includes: Vec<Spelled>,
    pub ignore_case: bool,
    pub sets: Vec<SetDecl>,
    /// Tokens and pragmas.
    pub tokens: Vec<TokenDecl>,
    pub names: Vec<NameDecl>,
    pub parts: Vec<TokenDecl>,
    /// Each with whether it is a string.
    pub contextual: Vec<(Spelled, bool)>,
    pub layout: Vec<LevelDecl>,
    pub comments: Vec<CommentDecl>,
    pub ignored: Vec<Vec<(Sign, SetTerm)>>,
    pub levels: Vec<LevelDecl>,
    pub phrases: Vec<TokenDecl>,
    pub goals: Vec<Spelled>,
    pub productions: Vec<ProductionDecl>,
    pub end_name: Spelled,
}

/// A name, or the value of a string.
#[derive(Clone, Default)]
pub struct Spelled {
    pub text: String,
    pub span: Span,
}

/// What a definition does with an earlier one of its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// `Name = …`: there must be none.
    #[default]
    Define,
    /// `Name |= …`
    Add,
    /// `OVERRIDE Name = …`
    Override,
}

pub struct SetDecl {
    pub name: Spelled,
    pub mode: Mode,
    pub terms: Vec<(Sign, SetTerm)>,
}

pub enum Sign {
    Plus,
    Minus,
}

pub enum SetTerm {
    Name(Spelled),
    /// `UNICODE("Greek")`.
    Class(Spelled, Spelled),
    Members(Spelled),
    Range(Spelled, Spelled),
    Any,
}

#[derive(Default)]
pub struct TokenDecl {
    pub name: Spelled,
    pub mode: Mode,
    /// Whether `name` is a string.
    pub is_literal: bool,
    pub body: Option<Expression>,
    pub is_pragma: bool,
    pub action: Option<Host>,
}

#[derive(Default)]
pub struct NameDecl {
    pub alias: Spelled,
    pub token: Spelled,
    /// Whether `token` is a string.
    pub is_literal: bool,
}

#[derive(Default)]
pub struct LevelDecl {
    pub fixity: Spelled,
    /// Each with whether it is a string.
    pub tokens: Vec<(Spelled, bool)>,
}

#[derive(Default)]
pub struct CommentDecl {
    pub open: Expression,
    pub close: Expression,
    pub is_nested: bool,
}

#[derive(Default)]
pub struct ProductionDecl {
    pub name: Spelled,
    pub mode: Mode,
    pub parameters: Vec<Spelled>,
    pub attributes: Option<Host>,
    pub presence: Presence,
    pub locals: Option<Host>,
    pub body: Expression,
    /// Only the expansion of rules with parameters sets it.
    pub instance: Option<Instance>,
}

/// Alternatives.
pub type Expression = Vec<Term>;

#[derive(Clone, Default)]
pub struct Term {
    pub factors: Vec<Factor>,
    /// For an empty term, the token before it.
    pub span: Span,
}

#[derive(Clone)]
pub struct Factor {
    pub kind: FactorKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum FactorKind {
    /// With its attributes.
    Name(Spelled, Option<Host>),
    Literal(String),
    /// `CHR(n)`, as that character.
    CharCode(String),
    /// Applies to the next factor.
    Weak,
    /// `^`, which applies to the factor before it.
    Hide,
    /// `name:`, which applies to the next factor.
    Label(String),
    /// `#Name`, which applies to its alternative.
    Tag(String),
    Any,
    Sync,
    Action(Host),
    Resolver(Host),
    Nested(Bracket, Expression),
    /// Applies to the name before it. A single argument without attributes is read as a group instead.
    Arguments(Arguments),
    /// What is inside `{4}` or `{1,6}`, which applies to the factor before it.
    Count(String),
    Context(Expression),
    /// Something that has been reported already.
    Mistake,
}

/// `(Expression, ",")<attributes>`
#[derive(Clone, Default)]
pub struct Arguments {
    pub values: Vec<Expression>,
    pub commas: Vec<Span>,
    pub attributes: Option<Host>,
}

impl Term {
    /// Adds a factor. The term's span leaves out its name and actions at its ends, as they only distract.
    pub fn push(&mut self, factor: Factor) {
        let is_action = |factor: &Factor| matches!(factor.kind, FactorKind::Action(_) | FactorKind::Tag(_));
        if !is_action(&factor) {
            let is_first = self.factors.iter().rev().all(is_action);
            self.span = if is_first { factor.span } else { self.span.to(factor.span) };
        }
        self.factors.push(factor);
    }
}
