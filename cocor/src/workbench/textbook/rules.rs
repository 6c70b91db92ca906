//! A grammar without brackets, and how a textbook writes its symbols.

use std::collections::{HashMap, HashSet};

use cocor_runtime::escape;

use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::emit::plain_name;
use crate::generator::grammar::{Grammar, Span, TerminalId, quote_literal};
use crate::workbench::bnf::{Bnf, Origin, RuleId, Symbol, VariableId};

#[derive(Clone)]
pub struct Rules {
    /// By their indices. A literal has its text, and a class its name.
    pub terminals: Vec<String>,
    pub nonterminals: Vec<Nonterminal>,
    /// Those that are shown, each new one after the one that it comes from.
    pub order: Vec<VariableId>,
    pub goals: Vec<VariableId>,
    /// A `$` that is the end of the input, as it only ends rules of the goal.
    pub end_marker: Option<TerminalId>,
    /// Whether brackets or levels have become nonterminals.
    pub is_expanded: bool,
    /// For each instance of a rule with parameters, a name that arrows allow.
    pub plain_names: HashMap<VariableId, String>,
    pub none: TerminalSet,
    /// Where each production is written, and each of its symbols. A rewrite does not keep them up.
    places: HashMap<Production, (Span, Vec<Span>)>,
    /// Each right side in the grammar's own notation, once the rules are [for students](Self::for_students).
    pub written: HashMap<Production, String>,
    /// Those of the nonterminals.
    names: HashSet<String>,
}

#[derive(Clone)]
pub struct Nonterminal {
    pub name: String,
    /// The one of the grammar's own that it comes from.
    pub owner: VariableId,
    pub alternatives: Vec<Vec<Symbol>>,
}

/// A nonterminal and the index of one of its alternatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Production(pub VariableId, pub usize);

impl Rules {
    /// There are none if the grammar lacks its goal, or if an error has left a gap in a production.
    pub fn of(grammar: &Grammar, sets: &Sets) -> Option<Rules> {
        let bnf = Bnf::new(grammar, sets)?;
        let text = |terminal: &crate::generator::grammar::Terminal| {
            terminal.literal().map_or_else(|| terminal.spelling(), String::from)
        };
        let mut terminals = Vec::from_iter(grammar.terminals.iter().map(text));
        let literals: HashSet<&str> = grammar.terminals.iter().filter_map(|terminal| terminal.literal()).collect();
        for (id, _) in grammar.terminals().filter(|(_, terminal)| terminal.literal().is_none()).skip(1) {
            while literals.contains(&*terminals[id.0]) {
                terminals[id.0].push('_');
            }
        }
        let names = grammar.productions.iter().map(|own| own.name.clone()).collect();
        let instances = grammar.productions().filter(|(_, own)| own.instance.is_some());
        let plain_names = instances.map(|(id, own)| (VariableId(id.0), plain_name(own))).collect();
        let goals = grammar.goals().map(|goal| VariableId(goal.0)).collect();
        let (nonterminals, order, places, none) = (Vec::new(), Vec::new(), HashMap::new(), sets.none());
        let mut rules = Rules {
            terminals,
            nonterminals,
            order,
            goals,
            end_marker: None,
            is_expanded: false,
            none,
            places,
            written: HashMap::new(),
            names,
            plain_names,
        };
        // Levels leave rules behind that nothing uses.
        let has_levels = grammar.productions().any(|(id, _)| sets.climbs(id));
        for (id, variable) in bnf.variables() {
            let (is_own, owner) = (id.0 < grammar.productions.len(), VariableId(variable.owner.0));
            let is_shown = variable.origin != Origin::Start && (!has_levels || !variable.rules.is_empty());
            let name = if is_own || !is_shown { variable.name.clone() } else { rules.fresh_name(owner) };
            rules.nonterminals.push(Nonterminal { name, owner, alternatives: Vec::new() });
            rules.order.extend(is_shown.then_some(id));
            rules.is_expanded |= is_shown && !is_own;
        }
        let useful: HashSet<usize> = bnf.useful_rules().map(|rule| rule.0).collect();
        for (index, rule) in bnf.rules.iter().enumerate().filter(|(index, _)| !has_levels || useful.contains(index)) {
            if !rule.right.contains(&Symbol::Terminal(grammar.invalid())) {
                let (id, alternatives) = (RuleId(index), &mut rules.nonterminals[rule.left.0].alternatives);
                let symbols = (0..rule.right.len()).map(|dot| bnf.span_of_symbol(id.at(dot))).collect();
                rules.places.insert(Production(rule.left, alternatives.len()), (bnf.span_of_rule(id), symbols));
                alternatives.push(rule.right.clone());
            }
        }
        rules.sort();
        Some(rules)
    }

    /// As a student sees them: with the `$` that `grammar` ends in as the end of the input. `text` is the grammar's own.
    pub fn for_students(mut self, grammar: &Grammar, text: &str) -> Rules {
        if let Some(marker) = grammar.end_marker() {
            let ends = self.nonterminals[self.goals[0].0].alternatives.iter_mut().filter_map(|right| right.last_mut());
            ends.for_each(|end| *end = Symbol::Terminal(TerminalId::EOF));
            self.end_marker = Some(marker);
        }
        let written = |production: Production| match self.right(production) {
            [] => grammar.conventions.epsilon.clone(),
            _ => text.get(self.places.get(&production)?.0.range()).map(str::to_owned),
        };
        self.written = self.productions().filter_map(|production| Some((production, written(production)?))).collect();
        self
    }

    pub fn sort(&mut self) {
        self.order.sort_by_key(|id| self.nonterminals[id.0].owner);
    }

    /// `A'`, `A''` and `A'''`, and then `A_4`.
    fn fresh_name(&mut self, owner: VariableId) -> String {
        let base = &self.nonterminals[owner.0].name;
        let primed = (1..4).map(|primes| format!("{base}{}", "'".repeat(primes)));
        let numbered = (4..).map(|number| format!("{}_{number}", base.trim_end_matches('\'')));
        let name = primed
            .chain(numbered)
            .find(|name| !self.names.contains(name) && !self.terminals.contains(name))
            .unwrap_or_default();
        self.names.insert(name.clone());
        name
    }

    /// A nonterminal that is named after `source`.
    pub fn add(&mut self, source: VariableId) -> VariableId {
        let (owner, id) = (self.nonterminals[source.0].owner, VariableId(self.nonterminals.len()));
        let name = self.fresh_name(owner);
        self.nonterminals.push(Nonterminal { name, owner, alternatives: Vec::new() });
        self.order.push(id);
        id
    }

    pub fn productions_of(&self, id: VariableId) -> impl Iterator<Item = Production> + use<> {
        (0..self.nonterminals[id.0].alternatives.len()).map(move |index| Production(id, index))
    }

    pub fn productions(&self) -> impl Iterator<Item = Production> {
        self.order.iter().flat_map(|&id| self.productions_of(id))
    }

    pub fn right(&self, Production(id, index): Production) -> &[Symbol] {
        &self.nonterminals[id.0].alternatives[index]
    }

    /// Where it is written, and each of its symbols.
    pub fn places(&self, production: Production) -> &(Span, Vec<Span>) {
        &self.places[&production]
    }

    /// The terminals that some rule has, in the order of a table's columns: words, signs, and the end.
    pub fn columns(&self) -> Vec<TerminalId> {
        let mut used = self.none.clone();
        used.insert(TerminalId::EOF);
        for symbol in self.productions().flat_map(|production| self.right(production)) {
            if let Symbol::Terminal(id) = symbol {
                used.insert(*id);
            }
        }
        let mut columns = Vec::from_iter(used.iter());
        columns.sort_by_key(|&id| (id == TerminalId::EOF, !self.terminals[id.0].starts_with(char::is_alphanumeric)));
        columns
    }

    pub fn name(&self, id: VariableId) -> String {
        let name = escape(&self.nonterminals[id.0].name);
        if name.contains(' ') { format!("<{name}>") } else { name }
    }

    /// It has quotes only where it could be taken for something else.
    pub fn terminal(&self, id: TerminalId) -> String {
        let text = &self.terminals[id.0];
        let is_name = || self.names.contains(text);
        match () {
            _ if id == TerminalId::EOF || Some(id) == self.end_marker => "$".into(),
            _ if ["$", "ε", "|", "→"].contains(&&**text)
                || text.contains(' ')
                || escape(text) != *text
                || is_name() =>
            {
                quote_literal(text)
            }
            _ => text.clone(),
        }
    }

    pub fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(id) => self.terminal(id),
            Symbol::Variable(id) => self.name(id),
        }
    }

    pub fn symbols(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            "ε".into()
        } else {
            Vec::from_iter(symbols.iter().map(|&symbol| self.symbol(symbol))).join(" ")
        }
    }

    pub fn production(&self, production: Production) -> String {
        format!("{} → {}", self.name(production.0), self.symbols(self.right(production)))
    }

    /// `{ (, id, $, ε }`
    pub fn set(&self, set: &TerminalSet, has_empty: bool) -> String {
        let member = |id: TerminalId| match &*self.terminals[id.0] {
            text @ ("," | "{" | "}") => quote_literal(text),
            _ => self.terminal(id),
        };
        let mut members = Vec::from_iter(set.iter().map(member));
        members.rotate_left(usize::from(set.contains(TerminalId::EOF)));
        members.extend(has_empty.then(|| "ε".into()));
        if members.is_empty() { "{ }".into() } else { format!("{{ {} }}", members.join(", ")) }
    }
}
