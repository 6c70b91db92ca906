//! The one model of a grammar: symbols by index, EBNF expressions, token definitions and host code,
//! all with their places in the grammar's text.

mod condition;
mod editor_roles;
mod expression;
mod instance;
mod levels;
mod lexical;
pub mod notation;
mod pragmas;
mod print;
mod shape;
mod token;

use std::ops::{Index, Range};

pub use condition::{ComingToken, Condition};
pub use editor_roles::EditorRole;
#[allow(unused_imports, reason = "only the workbench asks")]
pub use editor_roles::Named;
pub use expression::{AnyId, Bracket, Choice, Item, ItemKind, Resolver, Sequence};
pub use instance::Instance;
pub use levels::{Fixity, Level, Side};
pub use lexical::{Closer, Layout};
pub use notation::{Notation, Precedences};
pub use pragmas::{Recovery, is_derive};
pub use print::quote_literal;
pub use shape::{AlternativeId, LabelId, Presence, TreeNames};
pub use token::{CharSet, Comment, CommentForm, Definition, Pattern, Role, Terminal, TokenRule};

/// A grammar whose names are resolved. It may still have errors.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub name: String,
    /// `None` if no production has the grammar's name, which is an error.
    pub goal: Option<NonterminalId>,
    /// The goal that the text names, if `--goal` has put another in its place.
    pub replaced_goal: Option<NonterminalId>,
    /// Those of `GOALS`, each with its place there.
    pub further_goals: Vec<(NonterminalId, Span)>,
    pub notation: Notation,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub conventions: notation::Conventions,
    pub language: HostLanguage,
    /// The text before `COMPILER`.
    pub header: Option<Host>,
    /// The text after `COMPILER Name`.
    pub globals: Option<Host>,
    /// The text after `END Name. RUST`.
    pub trailer: Option<Host>,
    /// The `$` pragmas, each without its `$`.
    pub directives: Vec<Host>,
    pub ignore_case: bool,
    /// What is skipped between tokens.
    pub ignored: CharSet,
    pub comments: Vec<Comment>,
    /// EOF comes first. Invalid text and an unclosed comment come last.
    pub terminals: Vec<Terminal>,
    /// The tokens that a `CONTEXT` section lists, each with its place there.
    pub contextual: Vec<(TerminalId, Span)>,
    /// Those of them before which nothing is skipped.
    pub verbatim: Vec<TerminalId>,
    pub layout: Option<Layout>,
    /// The tokens whose definition is only an opener, each with the code after its `SCAN`.
    pub hooks: Vec<(TerminalId, Host)>,
    /// The loosest first.
    pub levels: Vec<Level>,
    pub productions: Vec<Production>,
    pub tree: TreeNames,
    /// How many `ANY`s the productions have.
    pub any_count: usize,
    /// Those of them that are `KEYWORDS name`, each with that class.
    pub keyword_sets: Vec<(AnyId, TerminalId)>,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub precedences: Precedences,
}

/// A nonterminal and its one production.
#[derive(Clone, Debug)]
pub struct Production {
    pub name: String,
    /// The place of the name.
    pub span: Span,
    pub attributes: Option<Host>,
    /// The action before `=`.
    pub locals: Option<Host>,
    pub body: Choice,
    pub presence: Presence,
    /// What messages call its start, and what can continue it.
    pub phrases: [Option<String>; 2],
    /// If it was made from a rule with parameters.
    pub instance: Option<Instance>,
}

/// Code in the host language. `text` has the length of `span`, so offsets carry over.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub text: String,
    pub span: Span,
}

/// The family that a grammar's host code seems to belong to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HostLanguage {
    /// There is no host code, or nothing in it tells.
    #[default]
    Unknown,
    Rust,
    /// C, C++, C# or Java.
    C,
    /// Pascal, Modula-2 or Oberon.
    Pascal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NonterminalId(pub usize);

impl TerminalId {
    pub const EOF: TerminalId = TerminalId(0);
}

impl Grammar {
    pub fn terminals(&self) -> impl Iterator<Item = (TerminalId, &Terminal)> {
        self.terminals.iter().enumerate().map(|(index, terminal)| (TerminalId(index), terminal))
    }

    pub fn productions(&self) -> impl Iterator<Item = (NonterminalId, &Production)> {
        self.productions.iter().enumerate().map(|(index, production)| (NonterminalId(index), production))
    }

    /// The goal, and then the further ones.
    pub fn goals(&self) -> impl Iterator<Item = NonterminalId> {
        self.goal.into_iter().chain(self.further_goals.iter().map(|&(id, _)| id))
    }

    /// Whether the line end of its layout counts only where it can come.
    pub fn has_placed_line_end(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| self.contextual.iter().any(|&(id, _)| id == layout.line_end))
    }

    /// The terminal for text that no token matches.
    pub fn invalid(&self) -> TerminalId {
        TerminalId(self.terminals.len() - 2)
    }

    pub fn unclosed_comment(&self) -> TerminalId {
        TerminalId(self.terminals.len() - 1)
    }
}

impl Index<TerminalId> for Grammar {
    type Output = Terminal;

    fn index(&self, id: TerminalId) -> &Terminal {
        &self.terminals[id.0]
    }
}

impl Index<NonterminalId> for Grammar {
    type Output = Production;

    fn index(&self, id: NonterminalId) -> &Production {
        &self.productions[id.0]
    }
}

/// A range of bytes in the grammar's text. Unlike a `Range`, it is `Copy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span { start: range.start, end: range.end }
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Range<usize> {
        span.range()
    }
}
