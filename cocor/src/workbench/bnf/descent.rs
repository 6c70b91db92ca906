//! Takes a [`Grammar`] and gives rules whose leftmost derivations make the parser's decisions, in the parser's order.
//!
//! The rules of [`Bnf::new`] do not: being left-recursive, they settle how many operators there are before the first
//! operand. Here a production with operators is one flat chain, and the levels are left out:
//!
//! ```text
//! E = E "+" E | "-" E | "x".     E         → operands operators
//!                                operands  → "-" operands | "x"
//!                                operators → "+" operands operators | ε
//! ```
//!
//! Each tree of the grammar has one derivation here. A derivation that breaks a level has no tree, and
//! `regroup.rs` tells which.

use super::levels::{Climber, Form};
use super::{Bnf, Origin, RuleId, Symbol, VariableId};
use crate::generator::analysis::Sets;
use crate::generator::grammar::{Bracket, Grammar, NonterminalId};

pub struct Descent<'a> {
    pub grammar: &'a Grammar,
    pub bnf: Bnf,
    /// The rules as the grammar writes them, under the same indices. Trees are shown by these.
    pub written: Bnf,
    pub(super) chains: Vec<Chain>,
}

/// With which goals a sentence may begin. The indices of rules and variables do not depend on it.
#[derive(Clone, Copy, PartialEq)]
pub enum Goals {
    First,
    All,
}

/// A production with operators, and the rules that join its parts as it is written.
pub(super) struct Chain {
    pub climber: Climber,
    /// `E → operands`
    pub of_operand: RuleId,
    /// `E → E operators`
    pub of_operator: RuleId,
    /// `last operand → E`
    pub as_last_operand: RuleId,
}

impl<'a> Descent<'a> {
    /// There is none where there is no [`Bnf`].
    pub fn new(grammar: &'a Grammar, sets: &Sets, goals: Goals) -> Option<Descent<'a>> {
        let (written, climbers) = Bnf::as_written(grammar, sets, Form::Flat)?;
        let (mut bnf, _) = Bnf::as_written(grammar, sets, Form::Flat)?;
        let chains = Vec::from_iter(climbers.into_iter().map(|climber| Chain::new(&written, climber)));
        chains.iter().for_each(|chain| chain.flatten(&mut bnf));
        let drops_goals = goals == Goals::First && !grammar.further_goals.is_empty();
        if drops_goals {
            let unused = bnf.add_variable(String::new(), bnf[bnf.start].owner, Origin::Part);
            bnf.rules[1..=grammar.further_goals.len()].iter_mut().for_each(|rule| rule.left = unused);
        }
        if drops_goals || !chains.is_empty() {
            bnf.analyse_again();
        }
        Some(Descent { grammar, bnf, written, chains })
    }

    /// The goal of a derivation that begins with the rule `start`.
    pub fn goal(&self, start: RuleId) -> Option<NonterminalId> {
        self.grammar.goals().nth(start.0)
    }
}

impl Chain {
    fn new(written: &Bnf, climber: Climber) -> Chain {
        let own = VariableId(climber.id.0);
        // Lowering adds the three one after another.
        let first = written.rules.iter().position(|rule| rule.left == own).expect("a production has a rule");
        let [of_operand, of_operator, as_last_operand] = [first, first + 1, first + 2].map(RuleId);
        Chain { climber, of_operand, of_operator, as_last_operand }
    }

    fn flatten(&self, bnf: &mut Bnf) {
        let Climber { operands, operators, .. } = self.climber;
        // An operand at the very end of an alternative leaves its operators to the one loop.
        let mut pending = vec![operands, operators];
        while let Some(variable) = pending.pop() {
            for rule in bnf[variable].rules.clone() {
                let Some(&Symbol::Variable(last)) = bnf[rule].right.last() else { continue };
                if self.climber.is_last_operand(bnf, last) {
                    bnf.rules[rule.0].right.pop();
                    bnf.rules[rule.0].right.push(Symbol::Variable(operands));
                } else if matches!(bnf[last].origin, Origin::Brackets(Bracket::Group | Bracket::Option)) {
                    pending.push(last);
                }
            }
        }
        for rule in bnf[operators].rules.clone() {
            bnf.rules[rule.0].right.push(Symbol::Variable(operators));
        }
        bnf.rules[self.of_operand.0].right.push(Symbol::Variable(operators));
        let exit = &mut bnf.rules[self.of_operator.0];
        (exit.left, exit.right) = (operators, Vec::new());
    }
}
