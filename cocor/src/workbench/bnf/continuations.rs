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
        let mut tails = vec![sets.none(); written.variables.len()];
        for (id, variable) in written.variables() {
            for &place in variable.uses.iter().filter(|&&place| is_left_recursive_call(&written, place)) {
                tails[id.0].add(&written.first_of(written.after(place.next())));
            }
        }
        Some(Outline { asked: asked_about(grammar, automaton), written, tails })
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
        let mut tokens = self.bnf.none.clone();
        for &symbol in self.bnf.after(place) {
            let symbol = match symbol {
                Symbol::Variable(id) => Symbol::Variable(self.bnf[id].model),
                Symbol::Terminal(_) => symbol,
            };
            outline.written.add_first(symbol, &mut tokens);
            if !outline.written.is_nullable(symbol) {
                return tokens;
            }
        }
        tokens.union(self.tokens(follow))
    }

    fn number(&mut self, outline: &Outline, tokens: &TerminalSet) -> SetId {
        SetId(self.sets.insert_full(tokens.intersection(&outline.asked)).0 as u32)
    }
}
