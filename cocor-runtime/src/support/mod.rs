//! What only generated code calls, and cocor where it stands in for such code.
//!
//! Generated source that users have stored must keep compiling, so items here may be added but not
//! removed, and their signatures and public fields stay.

mod comment;
mod descent;
#[cfg(feature = "std")]
mod driver;
mod engine;
mod keywords;
mod lexicon;
pub(crate) mod lookahead;
mod repair;
mod run;
mod singles;
mod steps;
pub(crate) mod syntax_error;
mod tree_store;

pub use comment::Comment;
pub use descent::Descent;
#[cfg(feature = "pvm")]
pub(crate) use driver::DRIVER_STACK;
#[cfg(feature = "std")]
pub use driver::{LineEnds, drive};
pub use engine::{ANY_KIND, Engine, Scan, TokenKind, Tokens};
pub use keywords::{Keyword, KeywordHash, Keywords};
pub use lexicon::{Accept, Cut, Lexicon, Memo, State, Terminal, utf8_at, utf8_width};
pub use lookahead::{Network, Node};
pub use repair::{Code, Op};
pub use run::Run;
pub use singles::Singles;
pub use steps::is_step;
pub(crate) use tree_store::{TreeEntry, TreeStore};
