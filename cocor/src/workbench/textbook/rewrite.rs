//! The two rewrites of every textbook: removing left recursion, by substitution in the order of the rules, and left factoring.
//!
//! That substitution can fail where ε hides the recursion. Then each nullable nonterminal in the way gets a twin that is
//! never empty, and the twins are rewritten instead.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::rules::Rules;
use super::working::Working;
use crate::generator::analysis::Graph;
use crate::workbench::bnf::{Symbol, VariableId};
use crate::workbench::limits;

type Alternatives = Vec<Vec<Symbol>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Recursion,
    Factoring,
}

/// The rules after these steps, and a line for each change. There are none past the limits.
pub fn rewrite(rules: &Rules, steps: &[Step]) -> Option<(Rules, Vec<String>)> {
    let fresh = || Rewriter { rules: rules.clone(), news: Vec::new(), twins: None, fuel: limits::TEXTBOOK_SYMBOLS };
    let mut rewriter = fresh();
    if steps.contains(&Step::Recursion) {
        rewriter.remove_recursion()?;
        if !left_recursive(&rewriter.rules)?.is_empty() {
            rewriter = fresh();
            rewriter.expose_recursion()?;
            rewriter.remove_recursion()?;
        }
    }
    if steps.contains(&Step::Factoring) {
        rewriter.factor();
    }
    rewriter.drop_unused(rules);
    rewriter.rules.sort();
    Some((rewriter.rules, rewriter.news))
}

fn graph(rules: &Rules, part: impl Fn(&[Symbol]) -> &[Symbol]) -> Graph {
    let mut graph = Graph::new(rules.nonterminals.len());
    for production in rules.productions() {
        for symbol in part(rules.right(production)) {
            if let Symbol::Variable(id) = symbol {
                graph.add_edge(production.0.0, id.0, ());
            }
        }
    }
    graph
}

/// The groups of nonterminals that can begin with each other.
pub fn left_recursive(rules: &Rules) -> Option<Vec<Vec<VariableId>>> {
    let working = Working::new(rules)?;
    let mut cycles = graph(rules, |right| working.leading(right)).cycles();
    cycles.sort();
    Some(cycles.into_iter().map(|cycle| cycle.into_iter().map(VariableId).collect()).collect())
}

struct Rewriter {
    rules: Rules,
    news: Vec<String>,
    twins: Option<Twins>,
    fuel: usize,
}

#[derive(Default)]
struct Twins {
    nullable: HashSet<VariableId>,
    /// The nonterminals that derive only ε.
    void: HashSet<VariableId>,
    of: HashMap<VariableId, VariableId>,
    /// Those that have a twin without rules so far.
    pending: Vec<VariableId>,
}

impl Rewriter {
    fn alternatives(&self, id: VariableId) -> &Alternatives {
        &self.rules.nonterminals[id.0].alternatives
    }

    fn set(&mut self, id: VariableId, alternatives: impl IntoIterator<Item = Vec<Symbol>>) -> Option<()> {
        let alternatives = Vec::from_iter(IndexSet::<_>::from_iter(alternatives.into_iter().take(self.fuel)));
        self.fuel = self.fuel.checked_sub(alternatives.iter().map(|right| 1 + right.len()).sum())?;
        self.rules.nonterminals[id.0].alternatives = alternatives;
        Some(())
    }

    fn remove_recursion(&mut self) -> Option<()> {
        for group in left_recursive(&self.rules)? {
            for (index, &id) in group.iter().enumerate() {
                for &earlier in &group[..index] {
                    self.substitute(id, earlier)?;
                }
                self.remove_direct(id)?;
            }
        }
        Some(())
    }

    /// Puts the alternatives of `inner` in its place where it begins one of `id`.
    fn substitute(&mut self, id: VariableId, inner: VariableId) -> Option<()> {
        let begins = |right: &&Vec<Symbol>| right.first() == Some(&Symbol::Variable(inner));
        let uses = self.alternatives(id).iter().filter(begins);
        let size = uses
            .map(|right| self.alternatives(inner).iter().map(|start| start.len() + right.len()).sum::<usize>())
            .sum::<usize>();
        self.fuel.checked_sub(size)?;
        if size == 0 {
            return Some(());
        }
        let expanded = |right: &Vec<Symbol>| match begins(&right) {
            true => self.alternatives(inner).iter().map(|start| [start, &right[1..]].concat()).collect(),
            false => vec![right.clone()],
        };
        let alternatives = Vec::from_iter(self.alternatives(id).iter().flat_map(expanded));
        self.news.push(format!(
            "{}: {} was put in its place at the start",
            self.rules.name(id),
            self.rules.name(inner)
        ));
        self.set(id, alternatives)
    }

    /// `A → A α | β` becomes `A → β A'` and `A' → α A' | ε`.
    fn remove_direct(&mut self, id: VariableId) -> Option<()> {
        let (recursive, others): (Alternatives, Alternatives) =
            self.alternatives(id).iter().cloned().partition(|right| right.first() == Some(&Symbol::Variable(id)));
        if recursive.is_empty() {
            return Some(());
        }
        let rests = Vec::from_iter(recursive.iter().flat_map(|right| self.never_empty(&right[1..])));
        self.define_twins()?;
        if rests.is_empty() {
            self.news.push(format!("{0}: {0} → {0} was dropped, as it adds nothing", self.rules.name(id)));
            return self.set(id, others);
        }
        let tail = self.rules.add(id);
        self.twins.iter_mut().for_each(|twins| _ = twins.nullable.insert(tail));
        self.news.push(format!("{}: left recursion was removed, with {}", self.rules.name(id), self.rules.name(tail)));
        let with_tail = |right: Vec<Symbol>| [right, vec![Symbol::Variable(tail)]].concat();
        self.set(id, others.into_iter().map(with_tail))?;
        self.set(tail, rests.into_iter().map(with_tail).chain([Vec::new()]))
    }

    /// Makes each left-recursive nonterminal, or else its twin, begin with a symbol that is never empty.
    fn expose_recursion(&mut self) -> Option<()> {
        let (working, mut twins) = (Working::new(&self.rules)?, Twins::default());
        twins.nullable.extend(self.rules.order.iter().filter(|&&id| working.is_nullable(Symbol::Variable(id))));
        twins.void.extend(twins.nullable.iter().filter(|&&id| working.first_of(&[Symbol::Variable(id)]).is_empty()));
        let recursive = left_recursive(&self.rules)?.concat();
        let (nullable, solid): (Vec<_>, Vec<_>) = recursive.into_iter().partition(|id| twins.nullable.contains(id));
        self.twins = Some(twins);
        let replacements = Vec::from_iter(nullable.iter().map(|&id| self.never_empty(&[Symbol::Variable(id)])));
        for id in solid {
            let alternatives = self.solid_alternatives(id);
            self.set(id, alternatives)?;
        }
        self.define_twins()?;
        nullable
            .into_iter()
            .zip(replacements)
            .try_for_each(|(id, twin)| self.set(id, twin.into_iter().chain([Vec::new()])))
    }

    fn solid_alternatives(&mut self, id: VariableId) -> Alternatives {
        self.alternatives(id).clone().iter().flat_map(|right| self.never_empty(right)).collect()
    }

    /// Alternatives for all that `symbols` derive but ε. Without twins, that holds only if nothing in them is nullable.
    fn never_empty(&mut self, symbols: &[Symbol]) -> Alternatives {
        let mut alternatives = Vec::new();
        for (index, &symbol) in symbols.iter().enumerate() {
            let (Symbol::Variable(id), Some(twins)) = (symbol, &mut self.twins) else {
                return [alternatives, vec![symbols[index..].to_vec()]].concat();
            };
            if !twins.nullable.contains(&id) {
                return [alternatives, vec![symbols[index..].to_vec()]].concat();
            } else if !twins.void.contains(&id) {
                let twin = *twins.of.entry(id).or_insert_with(|| {
                    twins.pending.push(id);
                    self.rules.add(id)
                });
                alternatives.push([&[Symbol::Variable(twin)], &symbols[index + 1..]].concat());
            }
        }
        alternatives
    }

    fn define_twins(&mut self) -> Option<()> {
        while let Some((id, twin)) =
            self.twins.as_mut().and_then(|twins| twins.pending.pop().map(|id| (id, twins.of[&id])))
        {
            let alternatives = self.solid_alternatives(id);
            self.news.push(format!("{}: {} is all of it but ε", self.rules.name(id), self.rules.name(twin)));
            self.set(twin, alternatives)?;
        }
        Some(())
    }

    /// `A → α β | α γ` becomes `A → α A'` and `A' → β | γ`.
    fn factor(&mut self) {
        let mut index = 0;
        while let Some(&id) = self.rules.order.get(index) {
            let mut groups: IndexMap<Option<Symbol>, IndexSet<Vec<Symbol>>> = IndexMap::new();
            for right in std::mem::take(&mut self.rules.nonterminals[id.0].alternatives) {
                groups.entry(right.first().copied()).or_default().insert(right);
            }
            for group in groups.into_values() {
                let shares = |length: &usize| group.iter().all(|right| right.get(*length) == group[0].get(*length));
                let mut right = group[0].clone();
                right.truncate((0..right.len()).take_while(shares).count());
                if group.len() > 1 {
                    let rest = self.rules.add(id);
                    let (name, prefix) = (self.rules.name(id), self.rules.symbols(&right));
                    self.news.push(format!("{name}: {prefix} was factored out, with {}", self.rules.name(rest)));
                    let mut rests = Vec::from_iter(group.iter().map(|own| own[right.len()..].to_vec()));
                    rests.sort_by_key(Vec::is_empty);
                    self.rules.nonterminals[rest.0].alternatives = rests;
                    right.push(Symbol::Variable(rest));
                }
                self.rules.nonterminals[id.0].alternatives.push(right);
            }
            index += 1;
        }
    }

    /// What the goals did not reach in `before` stays, with all that it needs.
    fn drop_unused(&mut self, before: &Rules) {
        let reached = |rules: &Rules, roots: &[VariableId]| {
            let mut graph = graph(rules, |right| right);
            roots[1..].iter().for_each(|root| graph.add_edge(roots[0].0, root.0, ()));
            graph.reachable(roots[0].0)
        };
        let was_used = reached(before, &before.goals);
        let roots =
            Vec::from_iter(before.goals.iter().chain(before.order.iter().filter(|id| !was_used[id.0])).copied());
        let is_used = reached(&self.rules, &roots);
        let gone = before.order.iter().filter(|id| !is_used[id.0]);
        self.news.extend(gone.map(|&id| format!("{}: no longer used, and removed", before.name(id))));
        self.rules.order.retain(|id| is_used[id.0]);
    }
}
