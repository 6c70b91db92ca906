//! Takes a [`Grammar`] and gives it as plain BNF, with the algorithms that hold for any
//! context-free grammar: shortest sentences, Earley's parser, and sets of stacks.
//!
//! Each pair of brackets that chooses, and each `ANY`, becomes a variable of its own. `{ a }` becomes
//! `R → a R | ε`, which keeps the decisions of the recursive descent parser. Resolvers are left out,
//! and levels of precedence become variables.
//! EOF is a terminal that matches any number of times at the end of the input.

mod chart;
mod conditions;
mod continuations;
mod cuts;
mod derivation;
mod descent;
pub mod earley;
mod forest;
mod lattice;
mod levels;
mod lower;
mod names;
mod regroup;
mod shortest;
mod stacks;

use std::ops::Index;

use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{Bracket, NonterminalId, Span, TerminalId};
pub use conditions::{Conditions, Seen};
pub use continuations::Outline;
pub use cuts::Cuts;
pub use derivation::{Derivation, Node};
pub use descent::{Descent, Goals};
pub use lattice::{Edge, Restricted, Row, line_ends};
pub use levels::Form;
pub use names::Names;
pub use shortest::{Cost, Shortest, cheapest};
pub use stacks::{Stacks, State};

pub struct Bnf {
    /// The productions come first, under their own indices.
    pub variables: Vec<Variable>,
    /// The first is `start → goal EOF`. For LR tables, one such for each further goal follows.
    pub rules: Vec<Rule>,
    pub start: VariableId,
    /// For each nonterminal and each of its decisions, the variable, if there is anything to choose.
    pub decisions: Vec<Vec<Option<VariableId>>>,
    pub conditions: Conditions,
    /// The uses with a `LEVEL`.
    pub stated: Vec<StatedLevel>,
    /// The empty set.
    pub none: TerminalSet,
}

/// A variable for the uses of a production that take the operators from one level on.
#[derive(Clone, Copy)]
pub struct StatedLevel {
    pub variable: VariableId,
    /// Its one rule, which derives the production.
    pub rule: RuleId,
    pub of: NonterminalId,
    pub loosest: usize,
    /// Whether those are last operands of the production itself.
    pub is_operand: bool,
}

pub struct Variable {
    /// `Term` for a production, and `Term.2` for a part of it.
    pub name: String,
    pub owner: NonterminalId,
    pub origin: Origin,
    /// Itself, or the variable of which it is a variant for some levels.
    pub model: VariableId,
    /// Those that derive some text, if the start can reach the variable.
    pub rules: Vec<RuleId>,
    /// Where it stands in such rules.
    pub uses: Vec<Place>,
    pub is_nullable: bool,
    pub first: TerminalSet,
    pub follow: TerminalSet,
    /// Greater than that of each variable that it can begin with, and equal within left recursion.
    pub height: usize,
    pub is_left_recursive: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Production,
    Brackets(Bracket),
    /// A part of a production with operators, which has no brackets of its own.
    Part,
    Any,
    /// With its index among the conditions.
    Condition(usize),
    Start,
}

pub struct Rule {
    pub left: VariableId,
    pub right: Vec<Symbol>,
    /// The index of its alternative. Leaving `[ ]` or `{ }` has none.
    pub branch: Option<usize>,
    pub span: Span,
    /// Where its symbols are written, as far as they are.
    places: Vec<Span>,
    /// Only a model has them.
    names: Names,
    /// Itself, or the rule of which it is a variant for some levels. One that only joins such has the start's.
    pub model: RuleId,
    /// Only for LR tables, the level of its operator.
    pub level: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Terminal(TerminalId),
    Variable(VariableId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub usize);

/// A rule with a dot before the symbol at `dot`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub rule: RuleId,
    pub dot: usize,
}

impl RuleId {
    pub const START: RuleId = RuleId(0);

    pub fn at(self, dot: usize) -> Place {
        Place { rule: self, dot }
    }
}

impl Place {
    pub fn next(self) -> Place {
        self.rule.at(self.dot + 1)
    }
}

impl Bnf {
    fn add_variable(&mut self, name: String, owner: NonterminalId, origin: Origin) -> VariableId {
        self.variables.push(Variable {
            name,
            owner,
            origin,
            model: VariableId(self.variables.len()),
            rules: Vec::new(),
            uses: Vec::new(),
            is_nullable: false,
            first: TerminalSet::default(),
            follow: TerminalSet::default(),
            height: 0,
            is_left_recursive: false,
        });
        VariableId(self.variables.len() - 1)
    }

    fn add_rule(&mut self, left: VariableId, right: Vec<Symbol>, branch: Option<usize>, span: Span) -> RuleId {
        let id = RuleId(self.rules.len());
        self.rules.push(Rule {
            left,
            right,
            branch,
            span,
            places: Vec::new(),
            names: Names::default(),
            model: id,
            level: None,
        });
        id
    }

    /// A rule that stands for no alternative of the grammar.
    fn add_joint(&mut self, left: VariableId, right: &[VariableId], span: Span) {
        let id = self.add_rule(left, right.iter().copied().map(Symbol::Variable).collect(), None, span);
        self.rules[id.0].model = RuleId::START;
    }

    pub fn variables(&self) -> impl Iterator<Item = (VariableId, &Variable)> {
        self.variables.iter().enumerate().map(|(index, variable)| (VariableId(index), variable))
    }

    /// The rules that some sentence uses.
    pub fn useful_rules(&self) -> impl Iterator<Item = RuleId> {
        self.variables.iter().flat_map(|variable| variable.rules.iter().copied())
    }

    pub fn stated_level(&self, variable: VariableId) -> Option<StatedLevel> {
        self.stated.iter().find(|stated| stated.variable == variable).copied()
    }

    pub fn names(&self, id: RuleId) -> &Names {
        &self[self[id].model].names
    }

    /// Where the symbol after the dot is written, or else its rule.
    pub fn span_of_symbol(&self, Place { rule, dot }: Place) -> Span {
        self[self[rule].model].places.get(dot).copied().unwrap_or_else(|| self.span_of_rule(rule))
    }

    /// A rule that leaves a pair of brackets stands for all of them.
    pub fn span_of_rule(&self, id: RuleId) -> Span {
        let (rule, left) = (&self[id], &self[self[id].left]);
        let uses = left.uses.iter().filter(|_| rule.branch.is_none() && matches!(left.origin, Origin::Brackets(_)));
        let mut places = uses.filter_map(|place| self[self[place.rule].model].places.get(place.dot));
        places.next().copied().unwrap_or(rule.span)
    }

    pub fn before(&self, place: Place) -> &[Symbol] {
        &self[place.rule].right[..place.dot]
    }

    pub fn after(&self, place: Place) -> &[Symbol] {
        &self[place.rule].right[place.dot..]
    }

    pub fn at(&self, place: Place) -> Option<Symbol> {
        self[place.rule].right.get(place.dot).copied()
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Variable(id) if self[id].is_nullable)
    }

    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// The symbols up to and with the first that is not nullable.
    pub fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        symbols.iter().position(|&symbol| !self.is_nullable(symbol)).map_or(symbols, |end| &symbols[..=end])
    }

    pub fn add_first(&self, symbol: Symbol, set: &mut TerminalSet) {
        match symbol {
            Symbol::Terminal(id) => set.insert(id),
            Symbol::Variable(id) => set.add(&self[id].first),
        }
    }

    pub fn first_of(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut set = self.none.clone();
        self.leading(symbols).iter().for_each(|&symbol| self.add_first(symbol, &mut set));
        set
    }

    /// Whether `terminal` can be next at `place`, as far as FOLLOW sets tell.
    pub fn admits(&self, place: Place, terminal: TerminalId) -> bool {
        for &symbol in self.after(place) {
            match symbol {
                Symbol::Terminal(id) => return id == terminal,
                Symbol::Variable(id) if self[id].first.contains(terminal) => return true,
                Symbol::Variable(id) if !self[id].is_nullable => return false,
                Symbol::Variable(_) => {}
            }
        }
        self[self[place.rule].left].follow.contains(terminal)
    }
}

impl Index<VariableId> for Bnf {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }
}

impl Index<RuleId> for Bnf {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }
}
