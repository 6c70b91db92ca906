//! What only generated code and cocor itself call.
//!
//! Generated source that users have stored must keep compiling, so items here may be added but not
//! removed, and their signatures stay.

mod comment;
mod descent;
#[cfg(feature = "std")]
mod driver;
mod engine;
mod keywords;
mod lexicon;
mod lookahead;
mod repair;
mod run;
mod singles;
mod syntax_error;
mod tree_store;

pub use comment::Comment;
pub use descent::Descent;
#[cfg(feature = "std")]
pub use driver::{DRIVER_STACK, LineEnds, drive};
pub use engine::{ANY_KIND, Engine, Scan, TokenKind, Tokens};
pub use keywords::{Keyword, KeywordHash, Keywords};
pub use lexicon::{Accept, Cut, Lexicon, Memo, State, Terminal, utf8_at, utf8_width};
pub use lookahead::{LOOKAHEAD_TOKENS, Network, Node};
pub use repair::{Code, Op};
pub use run::Run;
pub use singles::Singles;
pub use syntax_error::{literal_name, unexpected};
pub(crate) use tree_store::TreeEntry;
pub use tree_store::TreeStore;

#[cfg(feature = "std")]
pub use crate::source::{save_all, wants_colour};
pub use crate::text::{count, escape, is_hidden, list, quote, with_line_feeds};
