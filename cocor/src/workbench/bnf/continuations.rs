//! Which tokens can come at a place in one derivation: FIRST of the rest of its rule, and of the rules around that.
//!
//! This is the set that a recursive descent parser has. It goes by the productions as they are written, so the levels of
//! precedence take no token out of it, and left recursion counts as a loop: after an operand, every operator can come.
//! The sets hold only the tokens that the scanner can ask about, so there are few of them, and each has a number.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Bnf, Place, Symbol, VariableId};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{CharSet, Grammar};

/// What holds for all texts of a grammar.
pub struct Outline {
    /// The rules without their levels. Its variables are the models of those that are parsed with.
    written: Bnf,
    /// The tokens that the scanner can ask about.
    asked: TerminalSet,
    /// For each variable of `written`, what can come after it by left recursion.
    tails: Vec<TerminalSet>,
    /// For each, what it can begin with, and before what it can be empty. Conditions take tokens out of both.
    first: Vec<TerminalSet>,
    empty_before: Vec<TerminalSet>,
}

/// The number of a set of tokens.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetId(u32);

/// The sets that one parse has met.
pub struct Continuations<'a> {
    bnf: &'a Bnf,
    /// There is none if the scanner never asks. All sets are then empty.
    outline: Option<&'a Outline>,
    sets: IndexSet<TerminalSet, FxBuildHasher>,
    known_at: FxHashMap<(Place, SetId), SetId>,
    known_after_call: FxHashMap<(Place, SetId), SetId>,
}

impl Outline {
    pub fn new(grammar: &Grammar, sets: &Sets, automaton: &Automaton) -> Option<Outline> {
        let written = Bnf::without_levels(grammar, sets)?;
        let empty = vec![sets.none(); written.variables.len()];
        let (tails, first, empty_before) = (empty.clone(), empty.clone(), empty);
        let mut outline = Outline { asked: asked_about(grammar, automaton), written, tails, first, empty_before };
        outline.find_sets();
        for (id, variable) in outline.written.variables() {
            for &place in variable.uses.iter().filter(|&&place| is_left_recursive_call(&outline.written, place)) {
                let rest = outline.written.after(place.next()).iter().copied();
                outline.tails[id.0] = outline.director(rest, &sets.none()).union(&outline.tails[id.0]);
            }
        }
        Some(outline)
    }

    /// By rounds, which begin with the variables that others begin with.
    fn find_sets(&mut self) {
        let (mut rules, all) = (Vec::from_iter(self.written.useful_rules()), self.written.none.complement());
        rules.sort_by_key(|&rule| self.written[self.written[rule].left].height);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in rules.iter().map(|&rule| &self.written[rule]) {
                let first = self.director(rule.right.iter().copied(), &self.written.none);
                let mut empty_before = self.written.demand(rule.left).map_or(&all, |demand| &demand.admitted).clone();
                rule.right.iter().for_each(|&symbol| empty_before.retain(self.passing(symbol)));
                for (known, more) in
                    [(&mut self.first[rule.left.0], first), (&mut self.empty_before[rule.left.0], empty_before)]
                {
                    has_grown |= !more.is_within(known);
                    known.add(&more);
                }
            }
        }
    }

    fn passing(&self, symbol: Symbol) -> &TerminalSet {
        if let Symbol::Variable(id) = symbol { &self.empty_before[id.0] } else { &self.written.none }
    }

    /// What can come at the start of `symbols`, if `after` can come after them.
    fn director(&self, symbols: impl DoubleEndedIterator<Item = Symbol>, after: &TerminalSet) -> TerminalSet {
        symbols.rfold(after.clone(), |mut ahead, symbol| {
            ahead.retain(self.passing(symbol));
            match symbol {
                Symbol::Terminal(id) => ahead.insert(id),
                Symbol::Variable(id) => ahead.add(&self.first[id.0]),
            }
            ahead
        })
    }
}

/// Whether the variable after the dot can begin its rule, and can begin with that rule's variable in turn.
fn is_left_recursive_call(bnf: &Bnf, place: Place) -> bool {
    let Some(Symbol::Variable(called)) = bnf.at(place) else { return false };
    bnf.are_nullable(bnf.before(place)) && bnf[called].height == bnf[bnf[place.rule].left].height
}

/// A listed line end, the tokens that count only where they can come, and all that can begin as one of those does.
fn asked_about(grammar: &Grammar, automaton: &Automaton) -> TerminalSet {
    let first_edges = automaton.placed.iter().flat_map(|placed| &placed.states[0].edges);
    let contested = CharSet::from_ranges(first_edges.map(|&(low, high, _)| (low, high)));
    let mut asked = TerminalSet::new(grammar);
    for (id, terminal) in grammar.terminals() {
        let rules = terminal.rules(grammar.ignore_case);
        if rules.iter().any(|rule| !rule.pattern.first().intersection(&contested).is_empty()) {
            asked.insert(id);
        }
    }
    grammar.contextual.iter().for_each(|&(id, _)| asked.insert(id));
    asked
}

impl<'a> Continuations<'a> {
    pub fn new(bnf: &'a Bnf, outline: Option<&'a Outline>) -> Continuations<'a> {
        let sets = IndexSet::from_iter([bnf.none.clone()]);
        Continuations { bnf, outline, sets, known_at: FxHashMap::default(), known_after_call: FxHashMap::default() }
    }

    pub fn tokens(&self, id: SetId) -> &TerminalSet {
        &self.sets[id.0 as usize]
    }

    /// What can come at `place`, if `follow` can come after its rule.
    pub fn at(&mut self, place: Place, follow: SetId) -> SetId {
        let Some(outline) = self.outline else { return SetId::default() };
        if let Some(&known) = self.known_at.get(&(place, follow)) {
            return known;
        }
        let tokens = self.first_of_rest(outline, place, follow);
        let id = self.number(outline, &tokens);
        self.known_at.insert((place, follow), id);
        id
    }

    /// What can come after `called`, which is the variable at `place`, if `follow` can come after that rule.
    pub fn after_call(&mut self, place: Place, called: VariableId, follow: SetId) -> SetId {
        let Some(outline) = self.outline else { return SetId::default() };
        if let Some(&known) = self.known_after_call.get(&(place, follow)) {
            return known;
        }
        let (bnf, written) = (self.bnf, &outline.written);
        let (callee, caller) = (bnf[called].model, bnf[bnf[place.rule].left].model);
        let mut tokens = self.first_of_rest(outline, place.next(), follow).union(&outline.tails[callee.0]);
        // A loop can end after any round, so what follows it also follows a left operand.
        let is_left_operand = bnf.are_nullable(bnf.before(place)) && written[callee].height == written[caller].height;
        if is_left_operand {
            tokens.add(self.tokens(follow));
        }
        let id = self.number(outline, &tokens);
        self.known_after_call.insert((place, follow), id);
        id
    }

    fn first_of_rest(&self, outline: &Outline, place: Place, follow: SetId) -> TerminalSet {
        let as_written = |&symbol: &Symbol| match symbol {
            Symbol::Variable(id) => Symbol::Variable(self.bnf[id].model),
            Symbol::Terminal(_) => symbol,
        };
        outline.director(self.bnf.after(place).iter().map(as_written), self.tokens(follow))
    }

    fn number(&mut self, outline: &Outline, tokens: &TerminalSet) -> SetId {
        SetId(self.sets.insert_full(tokens.intersection(&outline.asked)).0 as u32)
    }
}
