//! Takes choices and a grammar, and gives a text that is derived from it, perhaps with mistakes.

use super::rules::{Alternative, Bracket, Factor, Fixity, Rules};
use super::scanner::Scanner;
use crate::Dice;

/// After so many factors, a derivation takes first alternatives and enters no option, which ends it.
const STEPS: usize = 60;

pub struct Input {
    pub text: String,
    pub kinship: Kinship,
}

/// What an input is sure to be in its grammar's language.
#[derive(Clone, Copy, PartialEq)]
pub enum Kinship {
    Sentence,
    /// A sentence begins with it.
    Prefix,
    Unknown,
}

impl Input {
    pub(super) fn new(dice: &mut Dice, scanner: &Scanner, rules: &Rules) -> Input {
        let mistakes = dice.pick(&[0, 0, 0, 1, 1, 2, 5]);
        let mut derivation = Derivation { dice, scanner, rules, terminals: Vec::new(), steps: 0 };
        derivation.choice(&rules.productions[0]);
        let mut terminals = derivation.terminals;

        let forbids_chains = rules.levels.iter().any(|level| level.0 == Fixity::NonAssoc);
        let is_sure = mistakes == 0 && !scanner.is_unruly && !rules.is_restricted && !forbids_chains;
        let mut kinship = if is_sure { Kinship::Sentence } else { Kinship::Unknown };
        for _ in 0..mistakes {
            add_mistake(dice, scanner, &mut terminals);
        }
        if dice.one_in(8) {
            terminals.truncate(dice.roll(0..=terminals.len()));
            kinship = if is_sure { Kinship::Prefix } else { Kinship::Unknown };
        }
        let mut text = spell(dice, scanner, &terminals, is_sure);
        if !is_sure && dice.one_in(8) {
            let mut bytes = text.into_bytes();
            dice.damage(&mut bytes);
            text = String::from_utf8_lossy(&bytes).into_owned();
        }
        Input { text, kinship }
    }
}

struct Derivation<'a, 'bytes> {
    dice: &'a mut Dice<'bytes>,
    scanner: &'a Scanner,
    rules: &'a Rules,
    terminals: Vec<usize>,
    steps: usize,
}

impl Derivation<'_, '_> {
    fn choice(&mut self, alternatives: &[Alternative]) {
        let index = if self.steps < STEPS { self.dice.index(alternatives.len()) } else { 0 };
        for factor in &alternatives[index] {
            self.steps += 1;
            match factor {
                Factor::Terminal(index) => self.terminals.push(*index),
                Factor::Condition(_) => {}
                Factor::Any | Factor::Keyword => self.terminals.push(self.dice.index(self.scanner.terminals.len())),
                Factor::Call(callee) | Factor::Levelled(callee, _) => self.choice(&self.rules.productions[*callee]),
                Factor::Nested(Bracket::Group, inside) => self.choice(inside),
                Factor::Nested(_, _) if self.steps >= STEPS => {}
                Factor::Nested(bracket, inside) => {
                    let rounds = self.dice.roll(0..=if *bracket == Bracket::Option { 1 } else { 3 });
                    (0..rounds).for_each(|_| self.choice(inside));
                }
            }
        }
    }
}

/// Inserts, drops, doubles, swaps or replaces a token.
fn add_mistake(dice: &mut Dice, scanner: &Scanner, terminals: &mut Vec<usize>) {
    let (at, other) = (dice.roll(0..=terminals.len()), dice.index(scanner.terminals.len()));
    match dice.roll(0..=4) {
        0 if at < terminals.len() => drop(terminals.remove(at)),
        1 if at < terminals.len() => terminals.insert(at, terminals[at]),
        2 if at + 1 < terminals.len() => terminals.swap(at, at + 1),
        3 if at < terminals.len() => terminals[at] = other,
        _ => terminals.insert(at, other),
    }
}

/// Unless the tokens must stay apart, they may lack the space between them.
fn spell(dice: &mut Dice, scanner: &Scanner, terminals: &[usize], stay_apart: bool) -> String {
    let (is_tight, has_gaps) = (!stay_apart && dice.one_in(4), !scanner.gaps.is_empty() && dice.one_in(2));
    let (mut text, mut indentation) = (String::new(), 0_usize);
    for &index in terminals {
        let terminal = &scanner.terminals[index];
        let word = &terminal.texts[dice.index(terminal.texts.len())];
        match terminal.name {
            Some("indent") => indentation += 2,
            Some("dedent") => indentation = indentation.saturating_sub(2),
            _ if text.is_empty() || text.ends_with('\n') => text += &" ".repeat(indentation),
            _ if is_tight => {}
            _ if has_gaps && dice.one_in(3) => text += &format!(" {} ", dice.pick(&scanner.gaps)),
            _ => text += " ",
        }
        text += &if scanner.ignores_case && dice.one_in(3) { word.to_uppercase() } else { word.clone() };
    }
    text
}
