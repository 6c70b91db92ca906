//! The items of Earley's parser, with prediction, completion and scanning.
//!
//! The chart has a column, which is an Earley set, for each edge of the lattice that a derivation reaches. An item is
//! kept only if that edge's token suits it.

use cocor_runtime::internal::Pairs;
use rustc_hash::FxHashMap;

use super::continuations::{Continuations, SetId};
use super::lattice::Edge;
use super::{Bnf, Place, RuleId, Symbol, VariableId};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;
use crate::workbench::limits;

pub type ItemId = u32;

/// Along each path, a later column has a greater number.
pub type ColumnId = u32;

/// The item before the dot moved, and the completed item that it moved over, unless that was a token.
pub type Link = (ItemId, Option<ItemId>);

/// What tells the items of a column apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Core {
    pub place: Place,
    /// The column in which its rule begins.
    pub origin: ColumnId,
    /// What can come after its rule.
    pub follow: SetId,
    /// The pairs of tokens that conditions forbid from its origin on, as far as they come before its rule, and from here on.
    pub forbidden: [Pairs; 2],
}

pub struct Item {
    pub core: Core,
    /// The first two ways in which it came about. The first refers only to older items.
    pub links: [Option<Link>; 2],
    /// The item before it in its column that makes the same call.
    fellow: Option<ItemId>,
}

/// A variable, with what can come after it, and the pairs that are forbidden at its start.
type Call = (VariableId, SetId, Pairs);

/// The chart has passed [`limits::GENERAL_ITEMS`], or its fuel has ended.
pub struct TooLarge;

pub struct Chart<'a> {
    pub bnf: &'a Bnf,
    pub continuations: Continuations<'a>,
    pub fuel: usize,
    items: Vec<Item>,
    /// The first item of each column, and the edge that leaves it.
    columns: Vec<(ItemId, Edge)>,
    /// By column and call: the last item that waits for it there.
    waiting: FxHashMap<(ColumnId, Call), ItemId>,
    /// The items of the last column.
    current: FxHashMap<Core, ItemId>,
    /// Those of them that are complete and cover no token.
    empty: FxHashMap<Call, Vec<ItemId>>,
}

impl Core {
    /// The call that it is for.
    fn call(self, bnf: &Bnf) -> Call {
        (bnf[self.place.rule].left, self.follow, self.forbidden[0])
    }
}

impl<'a> Chart<'a> {
    pub fn new(bnf: &'a Bnf, continuations: Continuations<'a>, fuel: usize) -> Chart<'a> {
        let (items, columns, waiting, current, empty) = Default::default();
        Chart { bnf, continuations, fuel, items, columns, waiting, current, empty }
    }

    pub fn item(&self, id: ItemId) -> &Item {
        &self.items[id as usize]
    }

    pub fn column_of(&self, id: ItemId) -> ColumnId {
        self.columns.partition_point(|&(first, _)| first <= id) as ColumnId - 1
    }

    pub fn edge(&self, column: ColumnId) -> Edge {
        self.columns[column as usize].1
    }

    /// The oldest item that has predicted the rule of `id`. That of the start has none.
    pub fn caller(&self, id: ItemId) -> Option<ItemId> {
        let core = self.item(id).core;
        let latest = self.waiting.get(&(core.origin, core.call(self.bnf))).copied();
        std::iter::successors(latest, |&waiter| self.item(waiter).fellow).last()
    }

    /// Adds the column before `edge`. `scanned` are the items that have taken the token before: none at the start.
    pub fn add_column(&mut self, scanned: &[ItemId], edge: Edge) -> Result<(), TooLarge> {
        self.fill(scanned, edge, Some(edge.kind))
    }

    /// The items of the last column that take its token.
    pub fn takers(&self) -> impl Iterator<Item = ItemId> {
        let (first, edge) = self.columns[self.columns.len() - 1];
        let takes = move |&id: &ItemId| self.bnf.at(self.item(id).core.place) == Some(Symbol::Terminal(edge.kind));
        (first..self.items.len() as ItemId).filter(takes)
    }

    /// The items of the last column that derive the whole text.
    pub fn roots(&self) -> impl Iterator<Item = ItemId> {
        let (first, _) = self.columns[self.columns.len() - 1];
        (first..self.items.len() as ItemId).filter(|&id| self.item(id).core.place == RuleId::START.at(2))
    }

    /// What can come after the token that the item `id` takes.
    pub fn can_come_after(&mut self, id: ItemId) -> SetId {
        let Core { place, follow, .. } = self.item(id).core;
        self.continuations.at(place.next(), follow)
    }

    /// The tokens with which some sentence goes on, where `edge` is the one that was found.
    pub fn expected(&mut self, scanned: &[ItemId], edge: Edge) -> Result<TerminalSet, TooLarge> {
        let (first, mut expected) = (self.items.len(), self.bnf.none.clone());
        if !self.bnf.conditions.is_empty() {
            // A condition must see the token, so each is tried. One that is put in goes on the line before.
            for kind in (0..expected.capacity()).map(TerminalId) {
                self.add_column(scanned, Edge { kind, is_after_line_end: false, ..edge })?;
                if if kind == TerminalId::EOF { self.roots().next() } else { self.takers().next() }.is_some() {
                    expected.insert(kind);
                }
            }
            return Ok(expected);
        }
        self.fill(scanned, edge, None)?;
        for item in &self.items[first..] {
            if let Some(Symbol::Terminal(id)) = self.bnf.at(item.core.place) {
                expected.insert(id);
            }
        }
        Ok(expected)
    }

    /// Builds a column for the token `next`, or for any.
    fn fill(&mut self, scanned: &[ItemId], edge: Edge, next: Option<TerminalId>) -> Result<(), TooLarge> {
        let (here, mut id) = (self.columns.len() as ColumnId, self.items.len() as ItemId);
        self.columns.push((id, edge));
        self.current.clear();
        self.empty.clear();
        if scanned.is_empty() {
            self.add(
                Core { place: RuleId::START.at(0), origin: here, follow: SetId::default(), forbidden: [0; 2] },
                None,
                next,
            );
        }
        for &before in scanned {
            let (forbidden, conditions) = (self.item(before).core.forbidden[1], &self.bnf.conditions);
            if forbidden == 0 || !conditions.forbid(forbidden, [self.edge(self.column_of(before)).seen(), edge.seen()])
            {
                self.advance((before, None), next);
            }
        }
        while let Some(item) = self.items.get(id as usize) {
            match self.bnf.at(item.core.place) {
                Some(Symbol::Terminal(TerminalId::EOF)) if next == Some(TerminalId::EOF) => {
                    self.advance((id, None), next);
                }
                Some(Symbol::Terminal(_)) => {}
                Some(Symbol::Variable(variable)) => self.predict(id, variable, here, next),
                None => self.complete(id, here, next),
            }
            if self.items.len() > limits::GENERAL_ITEMS || self.fuel == 0 {
                return Err(TooLarge);
            }
            id += 1;
        }
        Ok(())
    }

    fn predict(&mut self, id: ItemId, variable: VariableId, here: ColumnId, next: Option<TerminalId>) {
        let (bnf, caller) = (self.bnf, self.item(id).core);
        let follow = self.continuations.after_call(caller.place, variable, caller.follow);
        let (inherited, demand) = (caller.forbidden[1], bnf.demand(variable));
        let fellow = self.waiting.insert((here, (variable, follow, inherited)), id);
        self.items[id as usize].fellow = fellow;
        if fellow.is_none() && demand.is_none_or(|demand| demand.admits(self.edge(here).seen())) {
            let forbidden = [inherited, inherited | demand.map_or(0, |demand| demand.forbidden)];
            for rule in &bnf[variable].rules {
                self.add(Core { place: rule.at(0), origin: here, follow, forbidden }, None, next);
            }
        }
        for child in self.empty.get(&(variable, follow, inherited)).cloned().unwrap_or_default() {
            self.advance((id, Some(child)), next);
        }
    }

    fn complete(&mut self, id: ItemId, here: ColumnId, next: Option<TerminalId>) {
        let (origin, call) = (self.item(id).core.origin, self.item(id).core.call(self.bnf));
        if origin == here {
            self.empty.entry(call).or_default().push(id);
        }
        let mut waiter = self.waiting.get(&(origin, call)).copied();
        while let Some(parent) = waiter {
            self.advance((parent, Some(id)), next);
            waiter = self.item(parent).fellow;
        }
    }

    fn advance(&mut self, link @ (before, child): Link, next: Option<TerminalId>) {
        let core = self.item(before).core;
        let forbidden = [core.forbidden[0], child.map_or(0, |child| self.item(child).core.forbidden[1])];
        self.add(Core { place: core.place.next(), forbidden, ..core }, Some(link), next);
    }

    fn add(&mut self, core: Core, link: Option<Link>, next: Option<TerminalId>) {
        self.fuel = self.fuel.saturating_sub(1);
        if next.is_some_and(|next| !self.bnf.admits(core.place, next)) {
            return;
        }
        let id = *self.current.entry(core).or_insert(self.items.len() as ItemId);
        match self.items.get_mut(id as usize) {
            Some(item) => item.links[1] = item.links[1].or(link),
            None => self.items.push(Item { core, links: [link, None], fellow: None }),
        }
    }
}
