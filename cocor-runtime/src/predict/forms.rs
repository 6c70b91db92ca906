//! Gives a set of stacks in a form that more of them share, so that the automaton meets the same states again.
//!
//! A frame that only returns is left out, which makes a loop of a production that ends with itself. The links of a state
//! are put in order, since the automaton does not ask which one the parser would prefer.

use alloc::vec;
use alloc::vec::Vec;

use crate::collections::Map;
use crate::interpret::{Link, Op, State, States};

/// For each state that has been met, its form.
#[derive(Default)]
pub struct Forms(Map<State, State>);

impl Forms {
    pub fn of(&mut self, states: &mut States, state: State) -> State {
        self.0.insert(State::BOTTOM, State::BOTTOM);
        let mut pending = vec![state];
        while let Some(&next) = pending.last() {
            let count = pending.len();
            let belows = states.cache.stacks.links(next).iter().map(|link| link.below);
            pending.extend(belows.filter(|below| !self.0.contains_key(below)));
            if pending.len() == count {
                pending.pop();
                if !self.0.contains_key(&next) {
                    let form = self.above_forms(states, next);
                    self.0.extend([(next, form), (form, form)]);
                }
            }
        }
        self.0[&state]
    }

    /// The same for a state whose links all lead to states with a known form.
    fn above_forms(&self, States { program, cache, .. }: &mut States, state: State) -> State {
        let mut links = Vec::<Link>::new();
        for &Link { place, below } in cache.stacks.links(state) {
            let own = [Link { place: program.past_jumps(place), below: self.0[&below] }];
            let [Link { place, below }] = own;
            let only_returns = program.decode(place.address()).0 == Op::Return && place.begun_pairs() == 0;
            for &link in if only_returns && below != State::BOTTOM { cache.stacks.links(below) } else { &own } {
                if let Err(index) = links.binary_search_by_key(&(link.place, link.below), |own| (own.place, own.below))
                {
                    links.insert(index, link);
                }
            }
        }
        cache.stacks.merged(&links).unwrap_or(state)
    }
}
