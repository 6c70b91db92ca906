//! What a grammar keeps of the notation that it was written in.

use super::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "only the workbench reads the other notations")]
pub enum Notation {
    Cocol,
    /// `E' → + T E' | ε`
    Arrows,
    /// `<a> ::= <b> c`
    Bnf,
    /// `a = b { "," b } .`
    Ebnf,
    /// `a ::= ( b )@',' .`
    Rdp,
    /// `A = B [ "+-" B ] ; B = "01" .`
    Ll1Gen,
    /// `%% a : a '+' b ;`
    Yacc,
}

impl Notation {
    /// `advice`, and then what a resolver could do, if the notation has resolvers.
    pub fn advice(self, advice: &str, with_resolver: &str) -> String {
        [advice, if self == Notation::Cocol { with_resolver } else { "" }].concat()
    }
}

/// How a text in another notation was read.
#[derive(Clone, Debug, Default)]
#[allow(dead_code, reason = "only the workbench reads the other notations")]
pub struct Conventions {
    /// Each in a few words.
    pub facts: Vec<String>,
    /// What `--epsilon` said.
    pub epsilon: Option<String>,
    /// Whether the file holds more than the grammar and its comments.
    pub is_partial: bool,
    /// Whether the goal has lost the `$` at its end.
    pub has_dropped_marker: bool,
}

/// Yacc's `%left`, `%right`, `%nonassoc` and `%precedence`.
#[derive(Clone, Debug, Default)]
#[allow(dead_code, reason = "only the workbench reads Yacc")]
pub struct Precedences {
    pub tokens: Vec<(TerminalId, Precedence)>,
    /// By the offset of an alternative, in ascending order.
    pub alternatives: Vec<(usize, Precedence)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A higher level binds more tightly.
    pub level: usize,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "only the workbench reads Yacc")]
pub enum Associativity {
    Left,
    Right,
    /// Two such operators in a row are an error.
    None,
    /// Two such operators in a row are a conflict.
    Unstated,
}
