//! Takes choices, and gives a small grammar that mostly has no errors, with inputs for it.

mod cocol;
mod input;
mod notations;
mod patterns;
mod rules;
mod scanner;

use crate::Dice;
pub use input::{Input, Kinship};
use notations::Notation;
use rules::Rules;
use scanner::Scanner;

pub struct Grammar {
    pub text: String,
    /// `None` is Cocol.
    notation: Option<Notation>,
    scanner: Scanner,
    rules: Rules,
}

impl Grammar {
    pub fn new(dice: &mut Dice) -> Grammar {
        let notation = dice.one_in(4).then(|| dice.pick(&Notation::ALL));
        let mut scanner = if notation.is_some() { Scanner::of_literals(dice) } else { Scanner::new(dice) };
        let rules = Rules::new(dice, &mut scanner, notation);
        let mut grammar = Grammar { text: String::new(), notation, scanner, rules };
        grammar.text = grammar.print(dice, &grammar.rules);
        grammar
    }

    /// The text of a grammar that differs from this one in one alternative.
    pub fn variant(&self, dice: &mut Dice) -> String {
        let rules = self.rules.changed(dice);
        self.print(dice, &rules)
    }

    /// The production that `GOALS` names.
    pub fn further_goal(&self) -> Option<&str> {
        self.text.lines().find_map(|line| line.strip_prefix("GOALS "))
    }

    pub fn input(&self, dice: &mut Dice) -> Input {
        Input::new(dice, &self.scanner, &self.rules)
    }

    /// Whether all commands see one language in it. They differ on Yacc's precedences, and on a token without a
    /// definition whose name another token matches.
    pub fn is_read_alike(&self) -> bool {
        let has_yacc_levels = self.notation == Some(Notation::Yacc) && !self.rules.levels.is_empty();
        !has_yacc_levels && !self.scanner.has_class("foreign")
    }

    fn print(&self, dice: &mut Dice, rules: &Rules) -> String {
        match self.notation {
            Some(notation) => notations::print(dice, notation, &self.scanner, rules),
            None => cocol::print(dice, &self.scanner, rules),
        }
    }
}
