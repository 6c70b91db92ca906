//! What a grammar keeps of the notation that it was written in.

use super::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    pub fn name(self) -> &'static str {
        match self {
            Notation::Cocol => "Cocol",
            Notation::Arrows => "textbook",
            Notation::Bnf => "BNF",
            Notation::Ebnf => "EBNF",
            Notation::Rdp => "rdp",
            Notation::Ll1Gen => "LL1GEN",
            Notation::Yacc => "Yacc",
        }
    }
}

/// Yacc's `%left`, `%right`, `%nonassoc` and `%precedence`.
#[derive(Clone, Debug, Default)]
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
pub enum Associativity {
    Left,
    Right,
    /// Two such operators in a row are an error.
    None,
    /// Two such operators in a row are a conflict.
    Unstated,
}

impl Precedences {
    pub fn of_token(&self, terminal: TerminalId) -> Option<Precedence> {
        self.tokens.iter().find(|(id, _)| *id == terminal).map(|&(_, precedence)| precedence)
    }

    pub fn of_alternative(&self, offset: usize) -> Option<Precedence> {
        let index = self.alternatives.binary_search_by_key(&offset, |&(start, _)| start).ok()?;
        Some(self.alternatives[index].1)
    }
}
