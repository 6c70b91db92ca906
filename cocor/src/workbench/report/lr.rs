//! LR item sets and tables as text, JSON and DOT.

use cocor_runtime::internal::count;
use serde_json::{Map, Value, json};

use super::{WIDTH, columns, dot_string, json, spellings, wrapped};
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::bnf::{Bnf, Place, RuleId, Symbol};
use crate::workbench::lr::{Action, Conflicts, Method, Tables};

pub struct Report<'a> {
    pub grammar: &'a Grammar,
    pub bnf: &'a Bnf,
    pub tables: &'a Tables,
}

pub fn describe(conflicts: Conflicts) -> String {
    let parts =
        [(conflicts.shift_reduce, "shift/reduce conflict"), (conflicts.reduce_reduce, "reduce/reduce conflict")];
    let parts: Vec<String> =
        parts.into_iter().filter(|part| part.0 > 0).map(|(number, noun)| count(number, noun)).collect();
    if parts.is_empty() { "no conflict".into() } else { parts.join(" and ") }
}

impl Report<'_> {
    fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(id) => self.grammar[id].spelling(),
            Symbol::Variable(id) => self.bnf[id].name.clone(),
        }
    }

    /// Of a long rule, only the part around the dot, or its start.
    fn rule_with(&self, rule: RuleId, dot: Option<usize>) -> String {
        const MOST_SYMBOLS: usize = 60;
        let right = &self.bnf[rule].right;
        let start = dot.filter(|_| right.len() > MOST_SYMBOLS).map_or(0, |dot| dot.saturating_sub(MOST_SYMBOLS / 2));
        let end = right.len().min(start + MOST_SYMBOLS);
        let mut words: Vec<String> = right[start..end].iter().map(|&symbol| self.symbol(symbol)).collect();
        match dot {
            Some(dot) => words.insert(dot - start, "•".into()),
            None => words.extend(words.is_empty().then(|| "ε".into())),
        }
        let [before, after] =
            [(start > 0, "… "), (end < right.len(), " …")].map(|(is_cut, dots)| if is_cut { dots } else { "" });
        format!("{} → {before}{}{after}", self.bnf[self.bnf[rule].left].name, words.join(" "))
    }

    fn item(&self, item: Place) -> String {
        self.rule_with(item.rule, Some(item.dot))
    }

    pub fn action(&self, action: Action) -> String {
        match action {
            Action::Error => "error".into(),
            Action::Accept => "accept".into(),
            Action::Shift(state) => format!("shift {state}"),
            Action::Reduce(rule) => format!("reduce {}: {}", rule.0, self.rule_with(rule, None)),
        }
    }

    fn class(&self) -> &'static str {
        self.tables.class.map_or("none", Method::name)
    }

    pub fn rules(&self) -> Vec<RuleId> {
        let mut rules: Vec<RuleId> = self.bnf.useful_rules().collect();
        rules.sort_unstable();
        rules
    }

    pub fn text(&self) -> String {
        let Tables { attempts, method, states, table, .. } = self.tables;
        let rules = self.rules().into_iter().map(|rule| format!("{:>4}  {}\n", rule.0, self.rule_with(rule, None)));
        let with = if method.has_lookaheads() { format!(", with {} lookaheads", method.name()) } else { String::new() };
        let mut text = format!("Rules\n{}\nItem sets{with}\n", String::from_iter(rules));
        for (number, state) in states.iter().enumerate() {
            text += &format!("state {number}\n");
            let items: Vec<String> = state.items.iter().map(|&item| self.item(item)).collect();
            let width = items.iter().map(|item| item.chars().count()).max().unwrap_or(0).min(WIDTH / 2);
            for (item, lookahead) in items.iter().zip(&state.lookaheads) {
                let slash = if lookahead.is_empty() { "" } else { "/" };
                text += &wrapped(&format!("  {item:width$}  {slash}"), &spellings(self.grammar, lookahead));
            }
            for (terminal, actions) in table.conflicts_in(number) {
                let actions: Vec<String> = actions.iter().map(|&action| self.action(action)).collect();
                text += &format!("  conflict on {}: {}\n", self.grammar[terminal].spelling(), actions.join(", or "));
            }
        }
        text += &format!("\n{} table: s shifts to a state, r reduces by a rule\n{}\n", method.name(), self.grid());
        let attempt = |&(method, conflicts): &(Method, Conflicts)| {
            let first =
                conflicts.first_state.filter(|_| (method == Method::Lr1) == (self.tables.method == Method::Lr1));
            vec![
                method.name().into(),
                describe(conflicts) + &first.map(|state| format!(", from state {state} on")).unwrap_or_default(),
            ]
        };
        text += &columns(&attempts.iter().map(attempt).collect::<Vec<_>>());
        if table.settled > 0 {
            text += &format!(
                "precedences settle {}, and leave {}\n",
                count(table.settled, "conflict"),
                describe(table.conflicts)
            );
        }
        text + &format!("class: {}\n", self.class())
    }

    pub fn cell(&self, state: usize, symbol: Symbol) -> Option<String> {
        let Symbol::Terminal(terminal) = symbol else {
            return self.tables.states[state].target(symbol).map(|target| target.to_string());
        };
        let short = |action: &Action| match action {
            Action::Error => "err".into(),
            Action::Accept => "acc".into(),
            Action::Shift(state) => format!("s{state}"),
            Action::Reduce(rule) => format!("r{}", rule.0),
        };
        Some(self.tables.table.rows[state].get(&terminal)?.iter().map(short).collect::<Vec<_>>().join("/"))
    }

    /// The symbols that have an entry in a state's row.
    fn entries(&self, state: usize) -> impl Iterator<Item = Symbol> {
        let gotos = self.tables.states[state]
            .edges
            .iter()
            .map(|edge| edge.0)
            .filter(|symbol| matches!(symbol, Symbol::Variable(_)));
        self.tables.table.rows[state].keys().map(|&id| Symbol::Terminal(id)).chain(gotos)
    }

    /// The symbols that have an entry in some row: terminals, EOF, and nonterminals.
    pub fn columns(&self) -> Vec<Symbol> {
        let used: std::collections::BTreeSet<Symbol> =
            (0..self.tables.states.len()).flat_map(|state| self.entries(state)).collect();
        let mut heads = Vec::from_iter(used);
        heads.sort_by_key(|&symbol| {
            (matches!(symbol, Symbol::Variable(_)), symbol == Symbol::Terminal(TerminalId::EOF))
        });
        heads
    }

    /// A grid where that fits on a page, and otherwise a list for each state.
    fn grid(&self) -> String {
        let states = 0..self.tables.states.len();
        let heads = self.columns();
        if heads.iter().map(|&head| self.symbol(head).chars().count().max(3) + 2).sum::<usize>() > WIDTH + 20 {
            let entry =
                |state, symbol| format!("{}:{}", self.symbol(symbol), self.cell(state, symbol).unwrap_or_default());
            let line = |state| {
                wrapped(
                    &format!("{state:>4} "),
                    &Vec::from_iter(self.entries(state).map(|symbol| entry(state, symbol))),
                )
            };
            return states.map(line).collect();
        }
        let row = |first: String, cell: &dyn Fn(Symbol) -> String| {
            [first].into_iter().chain(heads.iter().map(|&head| cell(head))).collect()
        };
        let body =
            states.map(|state| row(state.to_string(), &|head| self.cell(state, head).unwrap_or_else(|| "·".into())));
        columns(&Vec::from_iter([row(String::new(), &|head| self.symbol(head))].into_iter().chain(body)))
    }

    pub fn json(&self) -> Value {
        let Tables { attempts, method, states, table, .. } = self.tables;
        let name = |symbol: Symbol| match symbol {
            Symbol::Terminal(id) => json::terminal(self.grammar, id),
            Symbol::Variable(_) => self.symbol(symbol),
        };
        let counts = |conflicts: Conflicts| json!({ "shift_reduce": conflicts.shift_reduce, "reduce_reduce": conflicts.reduce_reduce });
        let rule = |id: RuleId| {
            let rule = &self.bnf[id];
            json!({ "number": id.0, "left": self.bnf[rule.left].name, "right": Value::from_iter(rule.right.iter().map(|&symbol| name(symbol))) })
        };
        let state = |(number, state): (usize, &crate::workbench::lr::State)| {
            let item = |(item, lookahead): (&Place, _)| json!({ "rule": item.rule.0, "dot": item.dot, "lookahead": json::terminals(self.grammar, lookahead) });
            let (mut actions, mut gotos) = (Map::new(), Map::new());
            for symbol in self.entries(number) {
                match symbol {
                    Symbol::Terminal(_) => {
                        actions.insert(name(symbol), self.cell(number, symbol).unwrap_or_default().split('/').collect())
                    }
                    Symbol::Variable(_) => gotos.insert(name(symbol), state.target(symbol).into()),
                };
            }
            json!({ "items": Value::from_iter(state.items.iter().zip(&state.lookaheads).map(item)), "actions": actions, "gotos": gotos })
        };
        json!({
            "class": self.class(),
            "method": method.name(),
            "conflicts": counts(table.conflicts),
            "settled": table.settled,
            "attempts": Map::from_iter(attempts.iter().map(|&(method, conflicts)| (method.name().into(), counts(conflicts)))),
            "rules": Value::from_iter(self.rules().into_iter().map(rule)),
            "states": Value::from_iter(states.iter().enumerate().map(state)),
        })
    }

    /// Each state with its kernel. Those with a conflict are red.
    pub fn dot(&self) -> String {
        let mut text = format!("digraph {} {{\n  rankdir=LR;\n  node [shape=box];\n", dot_string(&self.grammar.name));
        for (number, state) in self.tables.states.iter().enumerate() {
            let lines = [number.to_string()].into_iter().chain(state.kernel().iter().map(|&item| self.item(item)));
            let label: Vec<String> = lines.map(|line| dot_string(&line) + r#" + "\l""#).collect();
            let colour = if self.tables.table.conflicts_in(number).next().is_some() { ", color=red" } else { "" };
            text += &format!("  {number} [label={}{colour}];\n", label.join(" + "));
            for &(symbol, target) in &state.edges {
                text += &format!("  {number} -> {target} [label={}];\n", dot_string(&self.symbol(symbol)));
            }
        }
        text + "}\n"
    }
}
