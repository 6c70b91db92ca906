//! Earley's parser: takes a lattice of tokens, and gives one derivation, two, or the place where none can go on.
//!
//! Each derivation has the text cut as it would alone. So after a token, the items are parted by which tokens can come
//! next, and each part goes on with the edges that the lattice has for it.
//!
//! An item is kept only if the next token suits it, so the time is linear for an LL(1) grammar, right
//! recursion included, and cubic at worst.

use super::chart::{Chart, ItemId, TooLarge};
use super::continuations::{Continuations, Outline, SetId};
use super::forest::Forest;
use super::lattice::{Edge, Lattice};
use super::{Bnf, Derivation, RuleId};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;

pub enum Parse {
    /// With a second derivation if the sentence is ambiguous.
    Accepted(Derivation, Option<Derivation>),
    /// No sentence goes on with the token at this index, which may be one past the last.
    Rejected { at: usize, expected: TerminalSet },
    /// It would take more than the limit of items, or than the fuel.
    TooLarge,
}

pub struct Outcome {
    pub parse: Parse,
    /// The tokens of the first derivation. Without one, those that lead furthest, and then the one that does not fit.
    pub path: Vec<Edge>,
    /// The tokens of the second derivation.
    pub second_path: Option<Vec<Edge>>,
}

/// `tokens` are on one line. `contextual` has the keywords that may also be names, each with its class.
#[cfg(test)]
pub fn parse(bnf: &Bnf, tokens: &[TerminalId], contextual: &[(TerminalId, TerminalId)], fuel: &mut usize) -> Parse {
    read(bnf, None, &mut super::Row { kinds: tokens, line_ends: &[], contextual }, fuel).parse
}

/// `outline` is needed if the edges of the lattice depend on what can come.
pub fn read<L: Lattice>(bnf: &Bnf, outline: Option<&Outline>, lattice: &mut L, fuel: &mut usize) -> Outcome {
    let mut chart = Chart::new(bnf, Continuations::new(bnf, outline), *fuel);
    let can_come = chart.continuations.at(RuleId::START.at(0), SetId::default());
    let start = Branch { position: lattice.start(), can_come, scanned: Vec::new() };
    let mut search =
        Search { chart, pending: vec![start], furthest: Vec::new(), roots: Vec::new(), has_several_edges: false };
    let outcome = search.run(lattice).unwrap_or_else(|TooLarge| search.abandon());
    *fuel = search.chart.fuel;
    outcome
}

/// The derivations that have come to one position, and for which the same tokens can come.
struct Branch<Position> {
    position: Position,
    can_come: SetId,
    /// Their items that have taken the token before.
    scanned: Vec<ItemId>,
}

struct Search<'a, L: Lattice> {
    chart: Chart<'a>,
    /// The branches that are still to be followed, the nearest first.
    pending: Vec<Branch<L::Position>>,
    /// Of those that have been, the ones that had read most, each with the token that the scanner prefers there.
    furthest: Vec<(Branch<L::Position>, Edge)>,
    /// The items that derive the whole text.
    roots: Vec<ItemId>,
    has_several_edges: bool,
}

impl<L: Lattice> Search<'_, L> {
    fn run(&mut self, lattice: &mut L) -> Result<Outcome, TooLarge> {
        let (mut edges, mut takers) = (Vec::new(), Vec::new());
        while !self.pending.is_empty() {
            let branch = self.pending.remove(0);
            edges.clear();
            lattice.edges(branch.position, self.chart.continuations.tokens(branch.can_come), &mut edges);
            self.has_several_edges |= edges.len() > 1 || !self.pending.is_empty();
            for &(edge, next) in &edges {
                self.chart.add_column(&branch.scanned, edge)?;
                if edge.kind == TerminalId::EOF {
                    self.roots.extend(self.chart.roots());
                } else {
                    takers.extend(self.chart.takers());
                    takers.drain(..).for_each(|taker| self.go_on(taker, next));
                }
            }
            self.furthest.retain(|(other, _)| L::are_as_far(other.position, branch.position));
            self.furthest.push((branch, edges[0].0));
        }
        if self.roots.is_empty() { self.reject() } else { Ok(self.accept()) }
    }

    /// Puts the item `taker`, whose token leads to `position`, into its branch.
    fn go_on(&mut self, taker: ItemId, position: L::Position) {
        let can_come = self.chart.can_come_after(taker);
        match self.pending.binary_search_by_key(&(position, can_come), |branch| (branch.position, branch.can_come)) {
            Ok(index) => self.pending[index].scanned.push(taker),
            Err(index) => self.pending.insert(index, Branch { position, can_come, scanned: vec![taker] }),
        }
    }

    fn accept(&self) -> Outcome {
        let ((first, path), second) = Forest::new(&self.chart, self.has_several_edges).derivations(self.roots.clone());
        let (second, second_path) = second.unzip();
        Outcome { parse: Parse::Accepted(first, second), path, second_path }
    }

    fn reject(&mut self) -> Result<Outcome, TooLarge> {
        let (mut path, found) = (self.furthest_path(), self.furthest[0].1);
        let mut expected = self.chart.bnf.none.clone();
        for (branch, _) in self.furthest.iter().filter(|(_, own)| own.kind == found.kind) {
            expected.add(&self.chart.expected(&branch.scanned, found)?);
        }
        let parse = Parse::Rejected { at: path.len(), expected };
        path.push(found);
        Ok(Outcome { parse, path, second_path: None })
    }

    fn abandon(&self) -> Outcome {
        Outcome { parse: Parse::TooLarge, path: self.furthest_path(), second_path: None }
    }

    fn furthest_path(&self) -> Vec<Edge> {
        let taker = self.furthest.first().and_then(|(branch, _)| branch.scanned.first());
        taker.map(|&taker| Forest::new(&self.chart, self.has_several_edges).prefix(taker)).unwrap_or_default()
    }
}
