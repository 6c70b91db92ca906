//! What only generated code calls, and cocor where it stands in for such code.
//!
//! Generated source that users have stored must keep compiling, so items here may be added but not
//! removed, and their signatures and public fields stay.

/// Drops a map in a `ManuallyDrop` by a function of this crate. Otherwise each parser's crate compiles that again.
macro_rules! drop_here {
    ($owner:ident.$field:tt) => {
        impl Drop for $owner {
            #[inline(never)]
            fn drop(&mut self) {
                *self.$field = alloc::collections::BTreeMap::new();
            }
        }
    };
}

mod actions;
mod automaton;
mod closer;
pub(crate) mod code;
mod comment;
pub mod descent;
pub mod driven;
#[cfg(feature = "std")]
mod driver;
mod engine;
mod foreseen;
mod keywords;
mod level;
mod lexicon;
mod lookahead;
mod network;
mod openers;
pub(crate) mod order;
mod parser;
mod piece;
mod repair;
mod reserved;
mod run;
mod scan;
mod shadow;
mod singles;
mod stop;
mod supply;
mod sweep;
pub(crate) mod syntax_error;
mod tree_store;
mod vocabulary;
mod witness;

pub use actions::Actions;
pub use automaton::{Accept, Cut, Memo, State};
pub use closer::Closer;
pub use code::{Code, Op};
pub use comment::Comment;
#[cfg(feature = "pvm")]
pub(crate) use driver::DRIVER_STACK;
#[cfg(feature = "std")]
pub use driver::{LineEnds, drive};
pub use engine::Engine;
pub use keywords::{Keyword, KeywordHash, Keywords};
pub use level::Level;
pub use lexicon::{Lexicon, Terminal, utf8_at, utf8_width};
pub use network::{Network, Node};
pub use parser::{Descent, Hints};
pub use repair::Policy;
pub use reserved::is_step;
pub use run::Run;
pub use scan::{ANY_KIND, NumberedKind, Scan, TokenKind, Waiting};
pub use singles::Singles;
pub use supply::Tokens;
pub use sweep::{Sweep, Swept};
pub(crate) use tree_store::{TreeEntry, TreeStore};
