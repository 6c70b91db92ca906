//! Takes a grammar without errors and its sets, and gives a [`Plan`]: for each decision, which token
//! takes which branch, and how to recover from an error.
//!
//! The emitter writes a plan as Rust and the machine runs it, so the two cannot drift apart.

mod build;
pub mod code;
mod guards;
mod hints;
mod line_ends;
mod pairs;
mod peeks;
mod routes;
mod skims;
mod stalls;
mod tables;
mod threads;
mod words;

use cocor_runtime::support::{Level, LineEnds};
use indexmap::IndexSet;

use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{
    AlternativeId, Fixity, Grammar, Host, LabelId, NonterminalId, Recovery, Resolver, Span, TerminalId,
};
#[allow(unused_imports, reason = "only the machine asks")]
pub use build::has_lines;
pub use build::plan;
pub use code::Code;
pub use hints::Hints;
pub use line_ends::of as line_ends;
pub use routes::Route;
pub use words::Words;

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
    /// Whether the plan says where in the grammar each step is, for those who watch a parse up to its first error.
    pub has_places: bool,
}

impl Options {
    pub const fn new(host_code: HostCode, builds_tree: bool) -> Options {
        Options { host_code, builds_tree, has_places: false }
    }
}

pub struct Plan<'g> {
    /// The first is the grammar's own.
    pub goals: Vec<Goal>,
    pub options: Options,
    pub recovery: Recovery,
    /// Whether no host code runs, so that a parser which repairs can begin again with the mended input.
    pub is_pure: bool,
    pub hints: Hints<'g>,
    /// One for each production.
    pub routines: Vec<Routine<'g>>,
    pub sets: IndexSet<TerminalSet>,
    /// The productions, each after those that it calls, apart from guarded ones.
    pub callees_first: Vec<NonterminalId>,
    /// For each terminal, what can come after it.
    pub successors: Vec<TerminalSet>,
    /// What each `Guard::Lookahead` does.
    pub lookaheads: Vec<Lookahead>,
    /// What each kind adds to the depth of brackets, for skims.
    pub depths: Vec<i8>,
    pub route: Route,
    /// The number of calls in all routines.
    pub sites: usize,
    pub line_ends: LineEnds,
}

#[derive(Clone, Copy)]
pub struct Goal {
    pub id: NonterminalId,
    /// Whether a layout counts in it. One that has no line end is read as if it stood in brackets.
    pub has_lines: bool,
}

pub struct Routine<'g> {
    /// Whether it checks the depth of the stack on entry.
    pub is_guarded: bool,
    /// Whether it has operators, and so is told the loosest that it may take.
    pub climbs: bool,
    /// Whether a scan ahead can begin while it is active, so that calls of it must be noted.
    pub is_tracked: bool,
    pub steps: Vec<Step<'g>>,
}

/// A `LOOKAHEAD`, or what stands in for a resolver that is dropped.
pub struct Lookahead {
    pub owner: NonterminalId,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub resolver: Resolver,
    /// Whether it guards an operator, which the loop of a looser level would ask about again.
    pub is_on_operator: bool,
    /// `None` if it scans as far as it must.
    pub peek: Option<Peek>,
    /// The table that it tries before that, which may be empty.
    pub skim: Vec<u8>,
}

/// Decides a `LOOKAHEAD` by a few tokens.
#[derive(Clone, PartialEq, Eq)]
pub enum Peek {
    Take,
    Refuse,
    /// Goes by the token so far after the lookahead. For any other than those of the arms no branch fits, and this
    /// one is taken. Its error then also lists `rivals`.
    Ask {
        distance: usize,
        arms: Vec<(SetId, Peek)>,
        rivals: Option<SetId>,
    },
}

/// The tokens of one level.
#[derive(Clone, Copy)]
pub struct Rank {
    pub tokens: SetId,
    /// From 1, the loosest.
    pub number: u16,
    pub fixity: Fixity,
}

/// An index into [`Plan::sets`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SetId(pub usize);

pub enum Step<'g> {
    /// Consumes a token that the enclosing decision has tested already.
    Advance,
    Shape(Shaping),
    Arrive(Place),
    Expect(TerminalId),
    ExpectAny(SetId),
    ExpectWeak {
        terminal: TerminalId,
        stops: SetId,
    },
    Sync(SetId),
    /// A `SYNC` in a parser that repairs, which prefers to go on here.
    Anchor,
    Call {
        id: NonterminalId,
        attributes: Option<&'g Host>,
        /// Its number among all calls.
        site: usize,
        /// Whether it takes only what binds tighter than the current operator.
        is_operand: bool,
    },
    /// Makes the level of the lookahead, a prefix operator, the current one. The first rank has every token.
    Prefix(Vec<Rank>),
    /// Makes all that the production has parsed its left operand, which these attributes receive.
    Operator(Option<&'g Host>),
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

/// What a parser has come to in the grammar.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "only the workbench reads it")]
pub enum Place {
    Alternative(Span),
    Item(Span),
}

/// What only a tree notices.
#[derive(Clone, Copy)]
pub enum Shaping {
    /// Leaves the last token out of the view.
    Hide,
    /// Makes the node that of a named alternative, or else that of its production.
    Name(Option<AlternativeId>),
    /// Notes where the children begin that the next `Label` is for.
    Mark,
    Label(LabelId),
    LabelOperand(LabelId),
}

pub enum LoopHeader<'g> {
    /// Goes round while an arm is taken.
    While(Decision<'g>),
    /// The same, while the lookahead has a level that this call of the production takes.
    Operators { viable: Option<SetId>, ranks: Vec<Rank>, decision: Decision<'g> },
    /// `{ WEAK separator … }`.
    WeakSeparator { separator: TerminalId, inside: SetId, after: SetId, stops: SetId, body: Vec<Step<'g>> },
}

/// Takes the first arm whose tokens have the lookahead and whose guard holds.
pub struct Decision<'g> {
    /// All that can come here, if a lookahead that is none of it may be changed first: by a repair, or
    /// from a contextual keyword to a name.
    pub viable: Option<SetId>,
    /// Whether it may be changed from a contextual keyword.
    pub may_demote: bool,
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
    /// An index into [`Plan::lookaheads`].
    Lookahead(usize),
}

impl Rank {
    pub fn level(self) -> Level {
        match self.fixity {
            Fixity::Right => Level::right(self.number),
            Fixity::Nonassoc => Level::nonassoc(self.number),
            Fixity::Left | Fixity::Prefix | Fixity::Postfix => Level::left(self.number),
        }
    }
}

impl Plan<'_> {
    /// Each punctuation mark with its successors. They tell when one was left out at a line's end.
    pub fn punctuation(&self, grammar: &Grammar) -> impl Iterator<Item = (TerminalId, &TerminalSet)> {
        let is_mark = |id: TerminalId| grammar[id].literal().is_some_and(cocor_runtime::internal::is_mark);
        (0..).map(TerminalId).zip(&self.successors).filter(move |(id, set)| is_mark(*id) && !set.is_empty())
    }

    pub fn is_goal(&self, id: NonterminalId) -> bool {
        self.goals.iter().any(|goal| goal.id == id)
    }

    /// Whether its errors are found and worded by running the parser as data.
    pub fn searches(&self) -> bool {
        self.recovery != Recovery::Sync
    }

    pub fn stops(&self) -> bool {
        self.recovery == Recovery::Stop
    }

    pub fn begins_again(&self) -> bool {
        self.recovery == Recovery::Repair && self.is_pure
    }

    /// Whether a generated parser must note its calls and rounds for a scan.
    pub fn is_tracked(&self) -> bool {
        self.scans() && !self.begins_again()
    }

    /// Whether some decision scans ahead without a bound.
    pub fn scans(&self) -> bool {
        self.lookaheads.iter().any(|lookahead| lookahead.peek.is_none())
    }

    pub fn set(&self, id: SetId) -> &TerminalSet {
        &self.sets[id.0]
    }
}
