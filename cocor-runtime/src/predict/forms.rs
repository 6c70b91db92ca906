//! Gives a set of stacks in a form that more of them share, so that the automaton meets the same states again.
//!
//! A frame that only returns is left out, which makes a loop of a production that ends with itself. The links of a state
//! are put in order, since the automaton does not ask which one the parser would prefer.

use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

use crate::interpret::{Link, Op, State, States};

/// By the number of each state that has been met: its form.
#[derive(Default)]
pub struct Forms(Vec<Option<State>>);

impl Forms {
    pub fn of(&mut self, states: &mut States, state: State) -> State {
        let mut pending: SmallVec<[State; 32]> = smallvec![state];
        while let Some(&next) = pending.last() {
            let count = pending.len();
            let belows = states.cache.stacks.links(next).iter().map(|link| link.below);
            pending.extend(belows.filter(|&below| self.known(below).is_none()));
            if pending.len() > count {
                continue;
            }
            pending.pop();
            if self.known(next).is_none() {
                let form = self.above_forms(states, next);
                self.0.resize(self.0.len().max(next.max(form).number() + 1), None);
                (self.0[next.number()], self.0[form.number()]) = (Some(form), Some(form));
            }
        }
        self.known(state).unwrap_or(state)
    }

    fn known(&self, state: State) -> Option<State> {
        if state == State::BOTTOM { Some(state) } else { *self.0.get(state.number())? }
    }

    /// The same for a state whose links all lead to states with a known form.
    fn above_forms(&self, States { program, cache, .. }: &mut States, state: State) -> State {
        let mut links = SmallVec::<[Link; 8]>::new();
        for &Link { place, below } in cache.stacks.links(state) {
            let own = [Link { place: program.past_jumps(place), below: self.known(below).unwrap_or(below) }];
            let [Link { place, below }] = own;
            let only_returns = program.decode(place.address()).0 == Op::Return && place.begun_pairs() == 0;
            for &link in if only_returns && below != State::BOTTOM { cache.stacks.links(below) } else { &own } {
                if let Err(index) = links.binary_search_by_key(&(link.place, link.below), |own| (own.place, own.below))
                {
                    links.insert(index, link);
                }
            }
        }
        let is_in_form = links.len() == 1 && links[..] == *cache.stacks.links(state);
        if is_in_form { state } else { cache.stacks.merged(&links).unwrap_or(state) }
    }
}
