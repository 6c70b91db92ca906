//! Sets of stacks as a shared graph, as in ANTLR's ALL(*). Each set exists once, so it is a number: cheap to keep, to
//! go back to, and to compare.

use smallvec::SmallVec;

use super::place::Place;
use crate::collections::{Map, Set};

/// A set of stacks. The places on their tops are where the parser can be, and those below are where it returns to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(u32);

impl State {
    /// The empty stack. A thread that returns to it *exits*: only the caller knows what is there.
    pub const BOTTOM: State = State(0);

    pub(crate) fn number(self) -> usize {
        self.0 as usize
    }
}

/// The top of some stacks, and what is below it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Link {
    pub place: Place,
    pub below: State,
}

type Links = SmallVec<[Link; 1]>;

/// The links of a state are in the order in which the parser would prefer them.
#[derive(Clone)]
pub struct Stacks(Set<Links>);

impl Default for Stacks {
    fn default() -> Stacks {
        Stacks(Set::from_iter([Links::new()]))
    }
}

impl Stacks {
    #[inline]
    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn links(&self, state: State) -> &[Link] {
        &self.0[state.0 as usize]
    }

    fn intern(&mut self, links: Links) -> State {
        State(self.0.insert_full(links).0 as u32)
    }

    /// The stacks of `below`, each with `place` on top.
    pub fn push(&mut self, place: Place, below: State) -> State {
        self.intern(Links::from_buf([Link { place, below }]))
    }

    /// The state with just these links, if there is any.
    pub fn of(&mut self, links: &[Link]) -> Option<State> {
        match *links {
            [] => None,
            [Link { place, below }] => Some(self.push(place, below)),
            _ => Some(self.intern(Set::from_iter(links.iter().copied()).into_iter().collect())),
        }
    }

    /// The same stacks, with one link for each place, so that threads which have met go on as one. The empty stack has
    /// no links to merge, so a place may have a second link for that.
    pub fn merged(&mut self, links: &[Link]) -> Option<State> {
        if links.len() < 2 {
            return self.of(links);
        }
        let mut by_place = Map::<(Place, bool), SmallVec<[State; 2]>>::default();
        for &Link { place, below } in links {
            by_place.entry((place, below == State::BOTTOM)).or_default().push(below);
        }
        let mut tops = Links::new();
        for ((place, _), mut belows) in by_place {
            belows.dedup();
            let below = match belows[..] {
                [only] => only,
                _ => self.of(&self.links_of_all(&belows))?,
            };
            tops.push(Link { place, below });
        }
        Some(self.intern(tops))
    }

    fn links_of_all(&self, states: &[State]) -> SmallVec<[Link; 8]> {
        states.iter().flat_map(|&state| self.links(state)).copied().collect()
    }

    /// The stacks of both.
    pub fn union(&mut self, first: State, second: State) -> State {
        if first == second { first } else { self.merged(&self.links_of_all(&[first, second])).unwrap_or(first) }
    }

    /// Whether each link of `part` is one of `whole`. If not, its stacks may still all be there.
    pub fn is_within(&self, part: State, whole: State) -> bool {
        part == whole || self.links(part).iter().all(|link| self.links(whole).contains(link))
    }

    /// `state`, the first of the states below that, and so on, each with its first link.
    pub fn first_stack(&self, state: State) -> impl Iterator<Item = (State, Link)> {
        let top = |state: State| Some((state, *self.links(state).first()?));
        core::iter::successors(top(state), move |(_, link)| top(link.below))
    }
}
