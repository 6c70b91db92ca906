//! What only generated code calls, and cocor where it stands in for such code.
//!
//! Generated source that users have stored must keep compiling, so items here may be added but not
//! removed, and their signatures and public fields stay.

mod actions;
mod comment;
pub mod descent;
#[cfg(feature = "std")]
mod driver;
mod engine;
mod keywords;
mod lexicon;
pub(crate) mod lookahead;
mod parser;
mod repair;
mod reserved;
mod run;
mod singles;
pub(crate) mod syntax_error;
mod tree_store;

pub use actions::Actions;
pub use comment::Comment;
#[cfg(feature = "pvm")]
pub(crate) use driver::DRIVER_STACK;
#[cfg(feature = "std")]
pub use driver::{LineEnds, drive};
pub use engine::{ANY_KIND, Engine, Scan, TokenKind, Tokens};
pub use keywords::{Keyword, KeywordHash, Keywords};
pub use lexicon::{Accept, Cut, Lexicon, Memo, State, Terminal, utf8_at, utf8_width};
pub use lookahead::{Network, Node};
pub use parser::Descent;
pub use repair::{Code, Op};
pub use reserved::is_step;
pub use run::Run;
pub use singles::Singles;
pub(crate) use tree_store::{TreeEntry, TreeStore};
