//! Takes a text, and gives tokens: the scanner's tables and fast paths, closers, the layout, and the token buffer.
//!
//! Nothing here knows the parser. Where a token depends on what can come, the caller brings an [`Oracle`].

/// Drops a map in a `ManuallyDrop` by a function of this crate. Otherwise each parser's crate compiles that again.
macro_rules! drop_here {
    ($owner:ident.$field:tt) => {
        impl Drop for $owner {
            #[inline(never)]
            fn drop(&mut self) {
                *self.$field = Default::default();
            }
        }
    };
}

mod ahead;
mod automaton;
mod brackets;
mod buffer;
mod closer;
mod comment;
mod cutter;
mod cutting;
mod input;
mod keywords;
mod kinds;
mod layout;
mod lexicon;
mod names;
mod rules;
mod run;
mod scan;
mod shortcut;
mod singles;
mod sweep;
mod text;
mod vocabulary;

pub use automaton::{Accept, Cut, Memo, State};
pub use buffer::{RARELY, TokenBuffer, Tokens};
pub use closer::Closer;
pub use comment::Comment;
pub use cutter::Cutter;
pub use input::{Input, Rereading};
pub use keywords::{Keyword, KeywordHash, Keywords};
pub use kinds::{EOF, contains, members, sole_member};
pub use layout::Layout;
pub use lexicon::{Lexicon, Stretch, Terminal, stretch, utf8_at, utf8_width};
pub use names::{literal_name, name, noun, unclosed, without_article};
pub use rules::{Form, Hook, LINE_END, Outlook, PLACED, Placed, Rules, SPACE, Scanned, TRIVIA, WHOLE};
pub use run::Run;
pub use scan::{ANY_KIND, Buffered, Cutting, Scan};
pub use singles::Singles;
pub use sweep::{Sweep, Swept};
pub use text::{Lexeme, Lexemes, Mark, Oracle, RawToken, Row, Text, has_line_end};
pub use vocabulary::Vocabulary;
