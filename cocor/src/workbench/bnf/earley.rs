//! Earley's parser: takes tokens, and gives one derivation, two, or the place where none can go on.
//!
//! An item is kept only if the next token suits it, so the time is linear for an LL(1) grammar, right
//! recursion included, and cubic at worst.

use rustc_hash::FxHashMap;

use super::{Bnf, Derivation, Place, RuleId, Symbol, VariableId};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;
use crate::workbench::limits;

pub enum Parse {
    /// With a second derivation if the sentence is ambiguous.
    Accepted(Derivation, Option<Derivation>),
    /// No sentence goes on with the token at this index, which may be one past the last.
    Rejected { at: usize, expected: TerminalSet },
    /// It would take more than [`limits::GENERAL_ITEMS`] or than the fuel.
    TooLarge,
}

/// `contextual` has the keywords that are also names where they cannot come, each with its class.
pub fn parse(bnf: &Bnf, tokens: &[TerminalId], contextual: &[(TerminalId, TerminalId)], fuel: &mut usize) -> Parse {
    let mut chart = Chart::new(bnf, *fuel);
    let parse = fill(&mut chart, tokens, contextual);
    *fuel = chart.fuel;
    parse
}

fn fill(chart: &mut Chart, tokens: &[TerminalId], contextual: &[(TerminalId, TerminalId)]) -> Parse {
    let bnf = chart.bnf;
    let mut seeds = vec![(RuleId::START.at(0), 0, None)];
    for position in 0..=tokens.len() {
        let token = tokens.get(position).copied().unwrap_or(TerminalId::EOF);
        let class = contextual.iter().find(|(keyword, _)| *keyword == token).map(|&(_, class)| class);
        let (first, mut scanned) = (chart.items.len(), Vec::new());
        for kind in std::iter::once(token).chain(class) {
            chart.forget(first, position);
            if chart.close(position, &seeds, Some(kind)).is_none() {
                return Parse::TooLarge;
            }
            scanned = chart.scan(first, kind);
            if !scanned.is_empty() {
                break;
            }
        }
        let whole = chart.current.get(&(RuleId::START.at(2), 0)).filter(|_| position == tokens.len());
        if let Some(&root) = whole {
            let (derivation, fork) = chart.derivation(root, None);
            return Parse::Accepted(derivation, fork.map(|fork| chart.derivation(root, Some(fork)).0));
        }
        if scanned.is_empty() || position == tokens.len() {
            chart.forget(first, position);
            chart.close(position, &seeds, None);
            let mut expected = bnf.none.clone();
            for item in &chart.items[first..] {
                if let Some(Symbol::Terminal(id)) = bnf.at(item.place) {
                    expected.insert(id);
                }
            }
            return Parse::Rejected { at: position, expected };
        }
        seeds = scanned;
    }
    unreachable!("the last position accepts or rejects")
}

type ItemId = u32;

/// The item before the dot moved, and the completed item that it moved over, unless that was a token.
type Link = (ItemId, Option<ItemId>);

/// An item that is still to be added, with its origin.
type Seed = (Place, u32, Option<Link>);

struct Item {
    place: Place,
    origin: u32,
    /// The first two ways in which it came about. The first refers only to older items.
    links: [Option<Link>; 2],
    /// The item before it in its set that waits for the same variable.
    fellow: Option<ItemId>,
}

struct Chart<'a> {
    bnf: &'a Bnf,
    items: Vec<Item>,
    /// By position and variable: the last item that waits for it there.
    waiting: FxHashMap<(u32, VariableId), ItemId>,
    /// The items of the current set.
    current: FxHashMap<(Place, u32), ItemId>,
    /// Those of them that are complete and cover no token.
    empty: FxHashMap<VariableId, Vec<ItemId>>,
    fuel: usize,
}

impl<'a> Chart<'a> {
    fn new(bnf: &'a Bnf, fuel: usize) -> Chart<'a> {
        let (items, waiting, current, empty) = Default::default();
        Chart { bnf, items, waiting, current, empty, fuel }
    }

    /// Drops the set at `position`, whose items begin at `first`.
    fn forget(&mut self, first: usize, position: usize) {
        for item in self.items.drain(first..) {
            if let Some(Symbol::Variable(variable)) = self.bnf.at(item.place) {
                self.waiting.remove(&(position as u32, variable));
            }
        }
        self.current.clear();
        self.empty.clear();
    }

    fn add(&mut self, (place, origin, link): Seed, next: Option<TerminalId>) {
        self.fuel = self.fuel.saturating_sub(1);
        if next.is_some_and(|next| !self.bnf.admits(place, next)) {
            return;
        }
        let id = *self.current.entry((place, origin)).or_insert(self.items.len() as ItemId);
        match self.items.get_mut(id as usize) {
            Some(item) => item.links[1] = item.links[1].or(link),
            None => self.items.push(Item { place, origin, links: [link, None], fellow: None }),
        }
    }

    /// Builds the set at `position`, for the token `next` or for any.
    fn close(&mut self, position: usize, seeds: &[Seed], next: Option<TerminalId>) -> Option<()> {
        let (bnf, here, mut index) = (self.bnf, position as u32, self.items.len());
        seeds.iter().for_each(|&seed| self.add(seed, next));
        while let Some(&Item { place, origin, .. }) = self.items.get(index) {
            let id = index as ItemId;
            match bnf.at(place) {
                Some(Symbol::Terminal(TerminalId::EOF)) if next == Some(TerminalId::EOF) => {
                    self.add((place.next(), origin, Some((id, None))), next);
                }
                Some(Symbol::Terminal(_)) => {}
                Some(Symbol::Variable(variable)) => {
                    self.items[index].fellow = self.waiting.insert((here, variable), id);
                    if self.items[index].fellow.is_none() {
                        bnf[variable].rules.iter().for_each(|rule| self.add((rule.at(0), here, None), next));
                    }
                    for child in self.empty.get(&variable).cloned().unwrap_or_default() {
                        self.add((place.next(), origin, Some((id, Some(child)))), next);
                    }
                }
                None => {
                    let variable = bnf[place.rule].left;
                    if origin == here {
                        self.empty.entry(variable).or_default().push(id);
                    }
                    let mut waiter = self.waiting.get(&(origin, variable)).copied();
                    while let Some(parent) = waiter {
                        let Item { place, origin, fellow, .. } = self.items[parent as usize];
                        self.add((place.next(), origin, Some((parent, Some(id)))), next);
                        waiter = fellow;
                    }
                }
            }
            if self.items.len() > limits::GENERAL_ITEMS || self.fuel == 0 {
                return None;
            }
            index += 1;
        }
        Some(())
    }

    fn scan(&self, first: usize, token: TerminalId) -> Vec<Seed> {
        let items = (first as ItemId..).zip(&self.items[first..]);
        let matching = items.filter(|(_, item)| self.bnf.at(item.place) == Some(Symbol::Terminal(token)));
        matching.map(|(id, item)| (item.place.next(), item.origin, Some((id, None)))).collect()
    }

    /// Follows first links, except once at `fork`. Also gives the first item met that has a second link.
    fn derivation(&self, root: ItemId, mut fork: Option<ItemId>) -> (Derivation, Option<ItemId>) {
        let (mut derivation, mut first_fork, mut pending) = (Derivation::default(), None, vec![root]);
        while let Some(mut id) = pending.pop() {
            derivation.0.push(self.items[id as usize].place.rule);
            loop {
                let links = self.items[id as usize].links;
                first_fork = first_fork.or(links[1].map(|_| id));
                let Some((previous, child)) = links[usize::from(fork.take_if(|fork| *fork == id).is_some())] else {
                    break;
                };
                pending.extend(child);
                id = previous;
            }
        }
        (derivation, first_fork)
    }
}
