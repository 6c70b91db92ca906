//! Moves the two sides of a `LOOKAHEAD` over kinds of token by the runtime's interpreter, to work out peeks when generating.
//!
//! The active productions are not known then. So a thread that leaves the production in which it began goes on after
//! any call of that, as in strong LL(k).

use cocor_runtime::abi::Place;
use cocor_runtime::internal::{Link, State, States, Status, Symbol, Thread};
use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Instruction};
use crate::generator::grammar::TerminalId;

/// About what it takes to put one link of a state in its place, in operations.
const STEPS_FOR_A_LINK: u64 = 4;

/// Where the parser can be if it takes one side.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Side {
    /// Whatever productions are active.
    pub surely: Option<State>,
    /// With some.
    pub perhaps: Option<State>,
    pub status: Status,
}

impl Side {
    pub fn is_empty(&self) -> bool {
        self.surely.is_none() && self.perhaps.is_none()
    }
}

/// The index of the production that a thread leaves, and the thread's status.
type Exit = (usize, Status);

/// A method that gives an `Option<Side>` gives `None` once the fuel is used up.
pub struct Runner<'a> {
    pub states: States<'a>,
    code: &'a Code,
    /// For each production, where its calls return to.
    returns: Vec<Vec<Link>>,
    after_exits: FxHashMap<(Exit, Symbol), Option<State>>,
}

fn on_bottom(address: usize) -> Link {
    Link { place: Place::at(address as u32), below: State::BOTTOM }
}

impl<'a> Runner<'a> {
    pub fn new(states: States<'a>, code: &'a Code) -> Self {
        let mut returns = vec![Vec::new(); code.entries.len()];
        for (address, instruction) in code.instructions.iter().enumerate() {
            if let Instruction::Call(id) | Instruction::CallOperand(id) = instruction {
                returns[id.0].push(on_bottom(address + 1));
            }
        }
        Runner { states, code, returns, after_exits: FxHashMap::default() }
    }

    pub fn start(&mut self, address: usize, status: Status) -> Side {
        Side { surely: self.states.cache.stacks.of(&[on_bottom(address)]), perhaps: None, status }
    }

    /// `side`, if it is sure even though the rounds of the loops around it may be empty so far, or not.
    pub fn doubting_rounds(&mut self, side: Side, first: &[TerminalId]) -> Side {
        let idle = Status { idle_rounds: u16::MAX, ..side.status };
        let is_alike = |kind: &TerminalId| {
            self.states.in_any_line(kind.0).all(|symbol| {
                let mut after = |status| Some(self.states.transition(side.surely?, status, symbol, 0).to);
                after(side.status) == after(idle)
            })
        };
        if first.iter().all(is_alike) { side } else { Side { surely: None, perhaps: side.surely, ..side } }
    }

    /// Where `side` can be after a token of `kind`. What depends on a line end before that is not sure.
    pub fn read(&mut self, side: Side, kind: TerminalId) -> Option<Side> {
        let mut symbols = self.states.in_any_line(kind.0);
        let on_line = self.read_symbol(side, symbols.next()?)?;
        let Some(symbol) = symbols.next() else { return Some(on_line) };
        let after_line_end = self.read_symbol(side, symbol)?;
        Some(if on_line == after_line_end { on_line } else { self.all_in_doubt(&[on_line, after_line_end]) })
    }

    fn read_symbol(&mut self, side: Side, symbol: Symbol) -> Option<Side> {
        (self.states.fuel > 0).then_some(())?;
        let (mut surely, mut perhaps, mut exits) = (Vec::new(), Vec::new(), Vec::new());
        for (state, links) in [(side.surely, &mut surely), (side.perhaps, &mut perhaps)] {
            state.into_iter().for_each(|state| self.take(state, side.status, symbol, links, &mut exits));
        }
        for exit in exits {
            let after = self.after_exit(exit, symbol);
            perhaps.extend(after.iter().flat_map(|&state| self.states.cache.stacks.links(state)));
        }
        let [surely, perhaps] = [surely, perhaps].map(|links| self.settled(links));
        (self.states.fuel > 0).then_some(Side { surely, perhaps, status: Status::default() })
    }

    /// Adds where the threads of `state` are after a token, and which productions they leave before it.
    fn take(&mut self, state: State, status: Status, symbol: Symbol, links: &mut Vec<Link>, exits: &mut Vec<Exit>) {
        self.states.spend(1);
        let transition = self.states.transition(state, status, symbol, 0);
        links.extend(transition.to.iter().flat_map(|&to| self.states.cache.stacks.links(to)));
        links.extend(transition.is_accepted.then(|| on_bottom(1)));
        let exit =
            |thread: &Thread| (self.code.owner(thread.place.address()), Status { idle_rounds: 0, ..thread.status });
        exits.extend(self.states.exits(transition).iter().map(exit));
    }

    /// Where a thread can be that leaves a production, and then takes a token.
    fn after_exit(&mut self, exit: Exit, symbol: Symbol) -> Option<State> {
        if let Some(&known) = self.after_exits.get(&(exit, symbol)) {
            return known;
        }
        let (mut links, mut pending, mut left) = (Vec::new(), vec![exit], FxHashSet::default());
        while let Some((production, status)) = pending.pop() {
            if left.insert((production, status))
                && let Some(callers) = self.states.cache.stacks.of(&self.returns[production])
            {
                self.take(callers, status, symbol, &mut links, &mut pending);
            }
        }
        let after = self.settled(links);
        if self.states.fuel > 0 {
            self.after_exits.insert((exit, symbol), after);
        }
        after
    }

    /// `sides` have one status.
    fn all_in_doubt(&mut self, sides: &[Side]) -> Side {
        let (stacks, states) = (&self.states.cache.stacks, sides.iter().flat_map(|side| [side.surely, side.perhaps]));
        let links = states.flatten().flat_map(|state| stacks.links(state)).copied().collect();
        Side { surely: None, perhaps: self.settled(links), ..sides[0] }
    }

    /// The state of `links`, in a form that more sets of them share: in order, and past what needs no token.
    fn settled(&mut self, mut pending: Vec<Link>) -> Option<State> {
        let (mut links, stacks) = (Vec::new(), &mut self.states.cache.stacks);
        let mut returned_to = FxHashSet::default();
        while let Some(Link { place, below }) = pending.pop() {
            let place = self.states.program.past_jumps(place);
            self.states.fuel = self.states.fuel.saturating_sub(STEPS_FOR_A_LINK);
            let returns = matches!(self.code.instructions[place.address()], Instruction::Return);
            if !returns || below == State::BOTTOM || place.begun_pairs() != 0 {
                links.push(Link { place, below });
            } else if returned_to.insert(below) {
                pending.extend(stacks.links(below));
            }
        }
        links.sort_unstable_by_key(|link| (link.place, link.below));
        links.dedup();
        stacks.merged(&links)
    }

    /// Whether each stack of `part` is seen to be one of `whole`.
    pub fn includes(&self, whole: State, part: State) -> bool {
        let stacks = &self.states.cache.stacks;
        let mut pending = vec![(whole, part)];
        while let Some((whole, part)) = pending.pop() {
            if whole == part {
                continue;
            } else if part == State::BOTTOM {
                return false;
            }
            for link in stacks.links(part) {
                let beside = || stacks.links(whole).iter().filter(|own| own.place == link.place);
                let Some(own) = beside().find(|own| own.below == link.below).or(beside().next_back()) else {
                    return false;
                };
                pending.push((own.below, link.below));
            }
        }
        true
    }
}
