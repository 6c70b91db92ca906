//! Takes a grammar without errors and its sets, and gives a [`Plan`]: for each decision, which token
//! takes which branch, and how to recover from an error.
//!
//! The emitter writes a plan as Rust and the machine runs it, so the two cannot drift apart.

mod build;
pub mod code;
mod guards;
mod line_ends;
mod network;
mod stalls;

use cocor_runtime::support::LineEnds;
use indexmap::IndexSet;

use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{Grammar, Host, NonterminalId, TerminalId};
pub use build::plan;
pub use code::Code;
pub use line_ends::of as line_ends;
pub use network::Network;

/// What becomes of host code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HostCode {
    Kept,
    /// Actions and attributes go, and a resolver is replaced by looking ahead.
    Dropped,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub host_code: HostCode,
    pub builds_tree: bool,
}

pub struct Plan<'g> {
    pub goal: NonterminalId,
    pub options: Options,
    /// Whether it recovers by repairing its input, as it does if the grammar has no `SYNC` or `WEAK`.
    pub repairs: bool,
    /// One for each production.
    pub routines: Vec<Routine<'g>>,
    pub sets: IndexSet<TerminalSet>,
    /// The productions, each after those that it calls, apart from guarded ones.
    pub callees_first: Vec<NonterminalId>,
    /// For each terminal, what can come after it.
    pub successors: Vec<TerminalSet>,
    /// What `Guard::Lookahead` searches. It is empty if there is no such guard.
    pub network: Network,
    pub line_ends: LineEnds,
}

pub struct Routine<'g> {
    /// Whether it checks the depth of the stack on entry.
    pub is_guarded: bool,
    pub steps: Vec<Step<'g>>,
}

/// An index into [`Plan::sets`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SetId(pub usize);

pub enum Step<'g> {
    /// Consumes a token that the enclosing decision has tested already.
    Advance,
    /// Leaves the last token out of the tree's view.
    Hide,
    Expect(TerminalId),
    ExpectAny(SetId),
    ExpectWeak {
        terminal: TerminalId,
        stops: SetId,
    },
    Sync(SetId),
    Call {
        id: NonterminalId,
        attributes: Option<&'g Host>,
    },
    Action(&'g Host),
    /// Steps with a scope of their own.
    Block(Vec<Step<'g>>),
    Branch(Decision<'g>),
    Loop {
        header: LoopHeader<'g>,
        /// Whether a round may consume nothing, and must then be the last.
        may_stall: bool,
    },
}

pub enum LoopHeader<'g> {
    /// Goes round while an arm is taken.
    While(Decision<'g>),
    /// `{ WEAK separator … }`.
    WeakSeparator { separator: TerminalId, inside: SetId, after: SetId, stops: SetId, body: Vec<Step<'g>> },
}

/// Takes the first arm whose tokens have the lookahead and whose guard holds.
pub struct Decision<'g> {
    /// All that can come here, if a lookahead that is none of it may be changed first: by a repair, or
    /// from a contextual keyword to a name.
    pub viable: Option<SetId>,
    pub arms: Vec<Arm<'g>>,
    /// The tokens that an error is to list as expected if no arm is taken.
    pub expected: SetId,
    /// What to do if no arm is taken. `None` is to report an error.
    pub otherwise: Option<Vec<Step<'g>>>,
}

pub struct Arm<'g> {
    pub tokens: SetId,
    pub guard: Option<Guard<'g>>,
    pub steps: Vec<Step<'g>>,
}

#[derive(Clone, Copy)]
pub enum Guard<'g> {
    Resolver(&'g Host),
    /// Holds unless the coming tokens fit the node `rival` of the network better than `branch`.
    Lookahead {
        branch: u32,
        rival: u32,
    },
}

impl Plan<'_> {
    /// Each punctuation mark with its successors. They tell when one was left out at a line's end.
    pub fn punctuation(&self, grammar: &Grammar) -> impl Iterator<Item = (TerminalId, &TerminalSet)> {
        let is_mark = |id: TerminalId| grammar[id].literal().is_some_and(cocor_runtime::internal::is_mark);
        (0..).map(TerminalId).zip(&self.successors).filter(move |(id, set)| is_mark(*id) && !set.is_empty())
    }

    pub fn set(&self, id: SetId) -> &TerminalSet {
        &self.sets[id.0]
    }
}
