//! Takes rules that leave the levels of precedence out, and gives ones that keep to them.
//!
//! A loose prefix operator may follow a tight infix one, and a tight one a loose postfix one. So one variable for each
//! level is not enough. There is one for each pair: the loosest operator that it takes, and the operator that comes
//! after it, which nothing inside may have been able to take. The grammar then has the parser's trees and no others.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Bnf, Names, Origin, Rule, RuleId, Symbol, VariableId};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::grammar::{Fixity, Grammar, NonterminalId, Side};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Ladder,
    /// As it is written, with a rule for each level of an alternative. That is ambiguous, and for LR tables.
    Flat,
}

/// The variables of a production with operators.
#[derive(Clone, Copy)]
pub struct Climber {
    pub id: NonterminalId,
    pub operands: VariableId,
    /// Each alternative without its left operand.
    pub operators: VariableId,
    /// What stands for a use that takes only what binds tighter.
    pub last_operand: VariableId,
}

impl Climber {
    /// Whether `variable` stands for a last operand, with or without a `LEVEL`.
    pub fn is_last_operand(&self, bnf: &Bnf, variable: VariableId) -> bool {
        let is_stated = || bnf.stated_level(variable).is_some_and(|stated| stated.of == self.id && stated.is_operand);
        variable == self.last_operand || is_stated()
    }
}

/// The loosest level that is taken, and the level of the next operator.
type Rung = (usize, Option<usize>);

/// An alternative, or as much of it as has one level.
struct Piece {
    rule: RuleId,
    right: Vec<Symbol>,
    level: Option<usize>,
}

/// What a part of an alternative is rewritten for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Usage {
    operands: Operands,
    level: Option<usize>,
    length: Length,
}

/// What stands for the last operands of an alternative.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operands {
    /// The production itself.
    Flat,
    /// A rung. `own` is the level of the alternative, and `next` that of the operator after an operand at the very end.
    Ladder { own: Option<usize>, next: Option<usize> },
}

impl Operands {
    /// For an operand that has more of the alternative after it.
    fn inside(self) -> Operands {
        if let Operands::Ladder { own, .. } = self { Operands::Ladder { own, next: None } } else { self }
    }
}

/// Which of its texts are wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Length {
    Any,
    Empty,
    Nonempty,
}

pub fn apply(bnf: &mut Bnf, grammar: &Grammar, sets: &Sets, climbers: &[Climber], form: Form) {
    let (starting, pending, rungs, variants) = Default::default();
    let dead = bnf.add_variable(String::new(), climbers[0].id, Origin::Part);
    let mut builder = Builder { bnf, grammar, sets, dead, starting, pending, rungs, variants };
    let pieces = Vec::from_iter(climbers.iter().map(|climber| {
        [(climber.operands, Side::BeforeOperand), (climber.operators, Side::AfterOperand)]
            .map(|(part, side)| builder.pieces(climber, part, side))
    }));
    for (climber, pieces) in climbers.iter().zip(&pieces) {
        let own = VariableId(climber.id.0);
        // The rules without levels go to a variable that nothing uses.
        let unused = builder.bnf.add_variable(String::new(), climber.id, Origin::Part);
        std::mem::take(&mut builder.bnf.variables[own.0].rules)
            .into_iter()
            .for_each(|rule| builder.bnf.rules[rule.0].left = unused);
        match form {
            Form::Ladder => builder.ladder(climber, pieces),
            Form::Flat => builder.flat(climber, pieces),
        }
    }
}

struct Builder<'a> {
    bnf: &'a mut Bnf,
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// It derives nothing.
    dead: VariableId,
    /// For a variable and a level, the variant that begins with a token of that level.
    starting: FxHashMap<(VariableId, usize), VariableId>,
    /// Those of them that have no rules yet.
    pending: Vec<(VariableId, VariableId)>,
    rungs: indexmap::IndexMap<Rung, VariableId>,
    variants: FxHashMap<(VariableId, Usage), VariableId>,
}

impl Builder<'_> {
    fn variant_of(&mut self, model: VariableId) -> VariableId {
        let (name, owner, origin) = (self.bnf[model].name.clone(), self.bnf[model].owner, self.bnf[model].origin);
        let variant = self.bnf.add_variable(name, owner, origin);
        self.bnf.variables[variant.0].model = self.bnf[model].model;
        variant
    }

    fn copy(&mut self, rule: RuleId, left: VariableId, right: Vec<Symbol>, level: Option<usize>) {
        let Rule { branch, span, model, .. } = self.bnf[rule];
        self.bnf.variables[left.0].rules.push(RuleId(self.bnf.rules.len()));
        self.bnf.rules.push(Rule {
            left,
            right,
            branch,
            span,
            places: Vec::new(),
            names: Names::default(),
            model,
            level,
        });
    }

    fn pieces(&mut self, climber: &Climber, part: VariableId, side: Side) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for rule in self.bnf[part].rules.clone() {
            let right = self.bnf[rule].right.clone();
            let is_implied = |id: VariableId| id == climber.last_operand;
            if side == Side::BeforeOperand && !right.iter().any(|&symbol| self.holds(symbol, &is_implied)) {
                pieces.push(Piece { rule, right, level: None });
                continue;
            }
            for (level, _) in self.sets.by_level(self.grammar, &self.bnf.first_of(&right), side) {
                let mut tokens = self.sets.none();
                self.grammar.levels[level].tokens.iter().for_each(|&(id, _)| tokens.insert(id));
                pieces.extend(self.beginning(climber, &right, level, &tokens).into_iter().map(|right| Piece {
                    rule,
                    right,
                    level: Some(level),
                }));
                while let Some((model, variant)) = self.pending.pop() {
                    for rule in self.bnf[model].rules.clone() {
                        let rights = self.beginning(climber, &self.bnf[rule].right.clone(), level, &tokens);
                        rights.into_iter().for_each(|right| self.copy(rule, variant, right, None));
                    }
                }
            }
        }
        pieces
    }

    /// The ways in which `symbols` begin with one of `tokens`, which are those of `level`.
    fn beginning(
        &mut self,
        climber: &Climber,
        symbols: &[Symbol],
        level: usize,
        tokens: &TerminalSet,
    ) -> Vec<Vec<Symbol>> {
        let is_within = |first: &TerminalSet| first.iter().all(|id| tokens.contains(id));
        if is_within(&self.bnf.first_of(symbols)) && !self.bnf.are_nullable(symbols) {
            return vec![symbols.into()];
        }
        let mut ways = Vec::new();
        for (index, &symbol) in self.bnf.leading(symbols).iter().enumerate() {
            let first = self.bnf.first_of(&[symbol]);
            let head = match symbol {
                _ if !first.meets(tokens) => continue,
                Symbol::Variable(model) if self.bnf[model].is_nullable || !is_within(&first) => {
                    let known = self.starting.get(&(model, level)).copied();
                    Symbol::Variable(known.unwrap_or_else(|| {
                        let variant = self.variant_of(model);
                        self.starting.insert((model, level), variant);
                        self.pending.push((model, variant));
                        variant
                    }))
                }
                _ => symbol,
            };
            // What comes before it is empty, but may have conditions.
            let usage = Usage { operands: Operands::Flat, level: None, length: Length::Empty };
            let before = if self.bnf.conditions.is_empty() { &[] } else { &symbols[..index] };
            let before = Vec::from_iter(before.iter().map(|&empty| self.variant_for(climber, empty, usage)));
            ways.push([&before[..], &[head], &symbols[index + 1..]].concat());
        }
        ways
    }

    fn holds_operand(&self, climber: &Climber, symbol: Symbol) -> bool {
        self.holds(symbol, &|id| climber.is_last_operand(self.bnf, id))
    }

    /// Whether `symbol` is a variable that `is_wanted`, or is brackets with one in them.
    fn holds(&self, symbol: Symbol, is_wanted: &dyn Fn(VariableId) -> bool) -> bool {
        let Symbol::Variable(id) = symbol else { return false };
        let mut inner =
            self.bnf[id].rules.iter().flat_map(|&rule| &self.bnf[rule].right).filter(|&&inner| inner != symbol);
        is_wanted(id)
            || matches!(self.bnf[id].origin, Origin::Brackets(_)) && inner.any(|&inner| self.holds(inner, is_wanted))
    }

    /// Whether `symbol` can be empty, and has the rules that it was written with.
    fn may_be_empty(&self, symbol: Symbol) -> bool {
        let Symbol::Variable(id) = symbol else { return false };
        let is_climber = self.bnf[id].origin == Origin::Production && self.sets.climbs(self.bnf[id].owner);
        self.bnf[id].is_nullable && !is_climber && self.bnf[id].origin != Origin::Part
    }

    /// The ways to write `symbols` for `usage`. An operand is at the end also if all after it is empty, so there is a
    /// way for each symbol that can be the last with a text.
    fn with_operands(&mut self, climber: &Climber, symbols: &[Symbol], usage: Usage) -> Vec<Vec<Symbol>> {
        let solid = symbols.iter().rposition(|&symbol| !self.may_be_empty(symbol));
        let (at_end, inside) = (usage.operands, usage.operands.inside());
        let ending = (solid.unwrap_or(0)..symbols.len()).find(|&index| self.holds_operand(climber, symbols[index]));
        // The index of the last symbol that may have a text, and what that must be.
        let lasts = match (usage.length, solid, ending.filter(|_| at_end != inside)) {
            (Length::Empty, Some(_), _) => Vec::new(),
            (Length::Empty, None, _) => vec![(0, Length::Empty)],
            (Length::Nonempty, None, _) => Vec::from_iter((0..symbols.len()).map(|index| (index, Length::Nonempty))),
            (_, _, None) => vec![(symbols.len(), Length::Any)],
            (_, _, Some(first)) => {
                let later = (first + 1..symbols.len()).map(|index| (index, Length::Nonempty));
                [(first, Length::Any)].into_iter().chain(later).collect()
            }
        };
        let way = |(last, length): (usize, Length)| {
            let replaced = |(index, &symbol): (usize, &Symbol)| {
                let usage = match index.cmp(&last) {
                    Ordering::Less => Usage { operands: inside, length: Length::Any, ..usage },
                    Ordering::Equal => Usage { length, ..usage },
                    Ordering::Greater => Usage { length: Length::Empty, ..usage },
                };
                self.variant_for(climber, symbol, usage)
            };
            symbols.iter().enumerate().map(replaced).collect()
        };
        lasts.into_iter().map(way).collect()
    }

    fn variant_for(&mut self, climber: &Climber, symbol: Symbol, usage: Usage) -> Symbol {
        let model = match symbol {
            Symbol::Variable(id) if climber.is_last_operand(self.bnf, id) => {
                return Symbol::Variable(self.operand(climber, id, usage.operands));
            }
            Symbol::Variable(id) if self.holds_operand(climber, symbol) => id,
            Symbol::Variable(id) if usage.length != Length::Any && self.may_be_empty(symbol) => id,
            _ => return symbol,
        };
        let known = self.variants.get(&(model, usage)).copied();
        Symbol::Variable(known.unwrap_or_else(|| {
            let variant = self.variant_of(model);
            self.variants.insert((model, usage), variant);
            for rule in self.bnf[model].rules.clone() {
                let rights = self.with_operands(climber, &self.bnf[rule].right.clone(), usage);
                rights.into_iter().for_each(|right| self.copy(rule, variant, right, usage.level));
            }
            variant
        }))
    }

    /// What stands for the last operand `written`.
    fn operand(&mut self, climber: &Climber, written: VariableId, operands: Operands) -> VariableId {
        let stated = self.bnf.stated_level(written);
        let Operands::Ladder { own, next } = operands else {
            return stated.map_or(VariableId(climber.id.0), |stated| stated.variable);
        };
        match stated.map(|stated| stated.loosest).or(own.map(|own| self.grammar.operand_level(own))) {
            Some(loosest) if next < Some(loosest) => self.rung(climber, (loosest, next)),
            _ => self.dead,
        }
    }

    fn flat(&mut self, climber: &Climber, [operands, operators]: &[Vec<Piece>; 2]) {
        // A table shows its variables, so variants need names of their own.
        for (&(model, level), variant) in &self.starting {
            self.bnf.variables[variant.0].name = format!("{}@{}", self.bnf[model].name, level + 1);
        }
        let own = VariableId(climber.id.0);
        let mut pieces = Vec::from_iter(operands.iter().map(|piece| (piece, None)));
        pieces.extend(operators.iter().map(|piece| (piece, Some(Symbol::Variable(own)))));
        pieces.sort_by_key(|(piece, _)| self.bnf[piece.rule].branch);
        for (piece, left) in pieces {
            let usage = Usage { operands: Operands::Flat, level: piece.level, length: Length::Any };
            for right in self.with_operands(climber, &piece.right, usage) {
                self.copy(piece.rule, own, left.into_iter().chain(right).collect(), piece.level);
            }
        }
    }

    fn rung(&mut self, climber: &Climber, rung: Rung) -> VariableId {
        let known = self.rungs.get(&rung).copied();
        let variable = known.unwrap_or_else(|| self.variant_of(VariableId(climber.id.0)));
        *self.rungs.entry(rung).or_insert(variable)
    }

    /// A variable for `pieces`, where an operator of level `next` comes after them.
    fn part<'p>(
        &mut self,
        climber: &Climber,
        model: VariableId,
        pieces: impl Iterator<Item = &'p Piece>,
        next: Option<usize>,
    ) -> VariableId {
        let part = self.variant_of(model);
        for piece in pieces {
            let operands = Operands::Ladder { own: piece.level, next };
            let rights =
                self.with_operands(climber, &piece.right, Usage { operands, level: None, length: Length::Any });
            rights.into_iter().for_each(|right| self.copy(piece.rule, part, right, None));
        }
        part
    }

    fn ladder(&mut self, climber: &Climber, [operands, operators]: &[Vec<Piece>; 2]) {
        self.rungs = [((0, None), VariableId(climber.id.0))].into();
        for stated in self.bnf.stated.clone().into_iter().filter(|stated| stated.of == climber.id && !stated.is_operand)
        {
            self.bnf.rules[stated.rule.0].right = vec![Symbol::Variable(self.rung(climber, (stated.loosest, None)))];
        }
        let levels = std::collections::BTreeSet::from_iter(operators.iter().filter_map(|piece| piece.level));
        let (span, mut parts, mut done) = (self.grammar[climber.id].span, FxHashMap::default(), 0);
        while let Some((&(loosest, next), &left)) = self.rungs.get_index(done) {
            done += 1;
            let first = *parts
                .entry((None, next))
                .or_insert_with(|| self.part(climber, climber.operands, operands.iter(), next));
            self.bnf.add_joint(left, &[first], span);
            for &level in levels.range(loosest..) {
                if next != Some(level) || self.grammar.levels[level].fixity != Fixity::Nonassoc {
                    let own = operators.iter().filter(|piece| piece.level == Some(level));
                    let rest = *parts
                        .entry((Some(level), next))
                        .or_insert_with(|| self.part(climber, climber.operators, own, next));
                    let before = self.rung(climber, (loosest, Some(level)));
                    self.bnf.add_joint(left, &[before, rest], span);
                }
            }
        }
    }
}
