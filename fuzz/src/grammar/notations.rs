//! Takes literals and productions, and gives them in a notation other than Cocol.

use super::rules::{Alternative, Bracket, Factor, Fixity, Rules};
use super::scanner::Scanner;
use crate::Dice;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Arrows,
    Bnf,
    Wirth,
    Iso,
    /// With `?` and `*` after a bracket.
    Postfix,
    Yacc,
}

impl Notation {
    pub const ALL: [Notation; 6] =
        [Notation::Arrows, Notation::Yacc, Notation::Bnf, Notation::Wirth, Notation::Iso, Notation::Postfix];

    pub fn has_brackets(self) -> bool {
        matches!(self, Notation::Wirth | Notation::Iso | Notation::Postfix)
    }
}

pub fn print(dice: &mut Dice, notation: Notation, scanner: &Scanner, rules: &Rules) -> String {
    let (arrow, end, empty) = match notation {
        Notation::Arrows => (dice.pick(&["->", "→"]), "", dice.pick(&["ε", "eps", "λ"])),
        Notation::Bnf | Notation::Postfix => ("::=", "", dice.pick(&["ε", "\"\""])),
        Notation::Wirth => ("=", " .", ""),
        Notation::Iso => ("=", " ;", ""),
        Notation::Yacc => (":", dice.pick(&[" ;", " { $$ = 0; } ;"]), dice.pick(&["", "%empty"])),
    };
    let is_quoted = |factor: &Factor| matches!(factor, &Factor::Terminal(index) if !can_be_bare(&scanner.terminals[index].texts[0]));
    let has_quotes = rules.productions.iter().flatten().flatten().any(is_quoted);
    let printer = Printer { notation, scanner, empty, has_quotes };
    let mut text = if notation == Notation::Yacc { printer.declarations(rules) } else { String::new() };
    for (index, alternatives) in rules.productions.iter().enumerate() {
        let head = format!("{} {arrow} ", printer.name(index));
        let bar = dice.pick(&[" | ", "\n  | ", &format!("{end}\n{head}")]).to_owned();
        text += &format!("{head}{}{end}\n", printer.choice(alternatives, &bar));
    }
    text
}

/// Whether a grammar with arrows can have this terminal without quotes.
fn can_be_bare(text: &str) -> bool {
    text.chars().all(|c| c.is_alphabetic() || "+,()".contains(c))
}

struct Printer<'a> {
    notation: Notation,
    scanner: &'a Scanner,
    empty: &'a str,
    /// Beside a quoted terminal, bare parentheses would mean a group.
    has_quotes: bool,
}

impl Printer<'_> {
    /// Yacc gives a token one level, so a sign that is also a prefix keeps the first.
    fn declarations(&self, rules: &Rules) -> String {
        let (mut text, mut declared) = (String::new(), Vec::new());
        for (fixity, signs) in &rules.levels {
            let word = match fixity {
                Fixity::Left | Fixity::Postfix => "%left",
                Fixity::Right | Fixity::Prefix => "%right",
                Fixity::NonAssoc => "%nonassoc",
            };
            let new = Vec::from_iter(signs.iter().filter(|sign| !declared.contains(sign)));
            if !new.is_empty() {
                text += &format!("{word} {}\n", Vec::from_iter(new.iter().map(|&&sign| self.terminal(sign))).join(" "));
            }
            declared.extend(new);
        }
        text + "%%\n"
    }

    fn name(&self, index: usize) -> String {
        let word = ["goal", "list", "item", "expr", "term", "rest"][index];
        match self.notation {
            Notation::Arrows => ["S", "A", "A'", "B", "T", "U"][index].into(),
            Notation::Bnf => format!("<{word}>"),
            _ => word.into(),
        }
    }

    fn terminal(&self, index: usize) -> String {
        let text = &self.scanner.terminals[index].texts[0];
        match self.notation {
            Notation::Arrows if can_be_bare(text) && !(self.has_quotes && text.contains(['(', ')'])) => text.clone(),
            Notation::Yacc if text.len() == 1 => format!("'{text}'"),
            _ => format!("\"{text}\""),
        }
    }

    fn choice(&self, alternatives: &[Alternative], bar: &str) -> String {
        let sequence = |factors: &Alternative| {
            let words = Vec::from_iter(factors.iter().map(|factor| self.factor(factor)));
            let gap = if self.notation == Notation::Iso { ", " } else { " " };
            if words.is_empty() { self.empty.into() } else { words.join(gap) }
        };
        Vec::from_iter(alternatives.iter().map(sequence)).join(bar)
    }

    fn factor(&self, factor: &Factor) -> String {
        match factor {
            Factor::Terminal(index) => self.terminal(*index),
            Factor::Call(callee) => self.name(*callee),
            Factor::Nested(bracket, alternatives) => {
                let (open, close) = match (self.notation, bracket) {
                    (Notation::Postfix, Bracket::Option) => ("(", ")?"),
                    (Notation::Postfix, Bracket::Repeat) => ("(", ")*"),
                    _ => bracket.delimiters(),
                };
                format!("{open} {} {close}", self.choice(alternatives, " | "))
            }
            Factor::Any | Factor::Keyword | Factor::Condition(_) | Factor::Levelled(..) => {
                unreachable!("only Cocol has these")
            }
        }
    }
}
