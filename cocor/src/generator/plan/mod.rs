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
mod sides;
mod sites;
mod stalls;
mod tables;
mod words;

use cocor_runtime::abi::{Level, LineEnds, Recovery, Strategy};
use indexmap::IndexSet;

use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{
    self, AlternativeId, Fixity, Grammar, Host, LabelId, NonterminalId, Resolver, Span, TerminalId,
};
#[allow(unused_imports, reason = "only the machine asks")]
pub use build::has_lines;
pub use build::plan;
pub use code::Code;
pub use hints::Hints;
pub use line_ends::of as line_ends;
use sites::Placements;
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
    /// Whether an owned AST can be made of that tree.
    pub has_ast: bool,
    /// Whether the plan says where in the grammar each step is, and which tokens are hidden, for those who watch a parse.
    pub has_places: bool,
    /// What it does at an error, whatever the grammar asks for.
    pub recovery: Option<grammar::Recovery>,
    /// The length of its one input, if that is known. It then spends no more on its tables than they can repay.
    pub input_bytes: Option<usize>,
}

impl Options {
    pub const fn new(host_code: HostCode, builds_tree: bool) -> Options {
        Options { host_code, builds_tree, has_ast: false, has_places: false, recovery: None, input_bytes: None }
    }

    pub const fn with_ast(self, has_ast: bool) -> Options {
        Options { builds_tree: self.builds_tree || has_ast, has_ast, ..self }
    }
}

pub struct Plan<'g> {
    /// The first is the grammar's own.
    pub goals: Vec<Goal>,
    pub options: Options,
    /// The emitter adds what only the grammar's Rust tells.
    pub strategy: Strategy,
    pub hints: Hints<'g>,
    /// One for each production.
    pub routines: Vec<Routine<'g>>,
    pub sets: IndexSet<TerminalSet>,
    /// The productions, each after those that it calls, apart from guarded ones.
    pub callees_first: Vec<NonterminalId>,
    /// For each terminal, what can come after it.
    pub successors: Vec<TerminalSet>,
    /// What each `Guard::Lookahead` and each `Choose` does.
    pub lookaheads: Vec<Lookahead>,
    /// What each kind adds to the depth of brackets, if it looks ahead.
    pub depths: Vec<i8>,
    /// If the scanner asks what can come.
    pub placements: Option<Placements>,
    /// The sets of the two tokens of each pair that a condition forbids.
    pub pairs: Vec<[SetId; 2]>,
    /// For each, the kinds that are or hide a first token.
    pub pair_firsts: Vec<SetId>,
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
    pub steps: Vec<Step<'g>>,
}

/// A `LOOKAHEAD`, or what stands in for a resolver that is dropped.
pub struct Lookahead {
    pub owner: NonterminalId,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub resolver: Resolver,
    pub fork: Fork,
    /// `None` if no few tokens decide.
    pub peek: Option<Peek>,
    /// Whether that is not enough.
    pub predicts: bool,
}

/// What a lookahead chooses between.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fork {
    /// A branch, and the ways after it.
    Branch,
    /// The same for an operator. One that `may_chain` is in a production with a `NONASSOC` level.
    Operator { may_chain: bool },
    /// A contextual keyword, and its class.
    Keyword,
    /// A placed token, and those that it hides.
    Cut,
}

/// Comes before a decision: if the lookahead is one of `hiders`, a lookahead says what it is taken for.
#[derive(Clone, Copy)]
pub struct Choose {
    pub hiders: SetId,
    /// Whether a `PREFER` stands on a way that takes only what they hide, so that that wins a tie.
    pub prefers_hidden: bool,
    /// An index into [`Plan::lookaheads`].
    pub lookahead: usize,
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

/// One that consumes a token has the place of its item in the grammar, or of all the alternatives that it stands for.
pub enum Step<'g> {
    /// Consumes a token that the enclosing decision has tested already.
    Advance(Span),
    Shape(Shaping),
    Arrive(Place),
    Expect(TerminalId, Span),
    ExpectAny(SetId, Span),
    ExpectWeak {
        terminal: TerminalId,
        stops: SetId,
        span: Span,
    },
    Sync(SetId),
    /// A condition on the lookahead.
    Require {
        tokens: SetId,
        /// Those of them that can hide a token that is not, if there are any.
        pins: Option<SetId>,
    },
    /// A condition on the lookahead and the token after it, as an index into [`Plan::pairs`].
    Forbid(usize),
    /// A `SYNC` in a parser that repairs, which prefers to go on here.
    Anchor,
    Call {
        id: NonterminalId,
        attributes: Option<&'g Host>,
        takes: Takes,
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

/// Which operators a call takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    All,
    /// Those that bind tighter than the current one.
    Tighter,
    /// By its `LEVEL`, those from the level with this number on.
    From {
        number: u16,
        is_operand: bool,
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
    Operators { choices: Vec<Choose>, viable: Option<SetId>, ranks: Vec<Rank>, decision: Decision<'g> },
    /// `{ WEAK separator … }`.
    WeakSeparator { separator: TerminalId, inside: SetId, after: SetId, stops: SetId, span: Span, body: Vec<Step<'g>> },
}

/// Takes the first arm whose tokens have the lookahead and whose guard holds.
pub struct Decision<'g> {
    /// If the scanner asks what can come: the tokens that an alternative begins with, but loses to an empty one.
    pub lost: Option<SetId>,
    pub choices: Vec<Choose>,
    /// All that can come here, if a lookahead that is none of it may be changed first: by a repair, or
    /// to a token that it hides.
    pub viable: Option<SetId>,
    /// Whether it may be changed to a token that it hides.
    pub may_refit: bool,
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

impl Lookahead {
    /// Its peek, if that alone always decides.
    pub fn sole_peek(&self) -> Option<&Peek> {
        self.peek.as_ref().filter(|_| !self.predicts)
    }
}

impl Peek {
    /// How many tokens after the lookahead it looks at, at most.
    #[allow(dead_code, reason = "only the workbench asks")]
    pub fn reach(&self) -> usize {
        match self {
            Peek::Ask { distance, arms, .. } => arms.iter().map(|(_, next)| next.reach()).fold(*distance, usize::max),
            Peek::Take | Peek::Refuse => 0,
        }
    }
}

impl Decision<'_> {
    /// Whether a `LOOKAHEAD` guards one of its arms.
    pub fn looks_ahead(&self) -> bool {
        self.arms.iter().any(|arm| matches!(arm.guard, Some(Guard::Lookahead(_))))
    }
}

impl Takes {
    /// The loosest level, if the call states it.
    pub fn stated(self) -> Option<Level> {
        let Takes::From { number, is_operand } = self else { return None };
        Some(if is_operand { Level::left(number) } else { Level::at_least(number) })
    }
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

    pub fn stops(&self) -> bool {
        self.strategy.recovery == Recovery::Stop
    }

    pub fn restarts(&self) -> bool {
        self.strategy.recovery == Recovery::Restart
    }

    /// Whether a peek is not enough for some decision, for which calls and rounds must be noted.
    pub fn predicts(&self) -> bool {
        self.lookaheads.iter().any(|lookahead| lookahead.predicts)
    }

    /// Whether the parser needs itself as data: to search for errors, or to look ahead.
    pub fn has_program(&self) -> bool {
        self.strategy.searches() || !self.lookaheads.is_empty()
    }

    pub fn set(&self, id: SetId) -> &TerminalSet {
        &self.sets[id.0]
    }
}
