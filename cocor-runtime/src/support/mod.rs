//! Adapters for source that releases 0.1 and 0.1.1 have generated, which names this path.
//!
//! That source must keep compiling, so the items here stay, with their signatures and public fields. Each hands on to
//! [`abi`](crate::abi). Nothing else in the runtime, and no newly generated code, names them.

mod code;
pub mod descent;
pub mod driven;
#[cfg(feature = "std")]
mod driver;
mod guesses;
mod network;
mod parser;
mod reserved;
mod scan;

pub use code::Code;
#[cfg(feature = "std")]
pub use driver::{LineEnds, drive};
pub use network::{Network, Node};
pub use parser::{Descent, Policy};
pub use reserved::is_step;
pub use scan::Scan;

pub use crate::abi::{
    ANY_KIND, Accept, Actions, Buffered as Waiting, Closer, Comment, Cut, Engine, Hints, Keyword, KeywordHash,
    Keywords, Level, Lexicon, Memo, NumberedKind, Run, Singles, State, Sweep, Swept, Terminal, TokenKind, Tokens,
    utf8_at, utf8_width,
};
pub use crate::interpret::Op;
