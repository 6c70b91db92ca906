//! All that newly generated code names: the state of a parser, its steps, and the constructors of its tables. A
//! project's own copy of the PVM takes what it needs from here too.
//!
//! Stored source must keep compiling, so what is exported here stays. The tables are opaque: each is made by a function
//! that takes the [`VERSION`] of its form, so that a later release can store it otherwise.
//!
//! The steps are functions, since as methods they would share their names with a user's helpers. A set of kinds is a
//! slice with a bit for each kind.

mod actions;
pub mod ast;
mod checkpoints;
mod conditions;
#[cfg(feature = "std")]
mod driver;
mod engine;
mod errors;
mod hidden;
mod layered;
mod loops;
mod matching;
mod nodes;
mod parser;
mod prediction;
mod reading;
mod site;
mod stop;
mod tables;
#[cfg(feature = "std")]
pub mod trace;

pub use actions::{Actions, Function, Positions, Returned, Spans, begin_span, resume_span};
pub use conditions::{check_pairs, fits, forbid, require, stay_within, viable_in_line};
#[cfg(feature = "std")]
pub use driver::{DRIVER_STACK, LineEnds, drive};
pub use engine::Engine;
pub use errors::{expect_end, forbid_chain, is_too_deep, refuse_nesting, reject, resolved, restarts};
pub use hidden::choose;
pub use layered::Layered;
pub use loops::{close_round, decline, has_declined, is_stuck, open_round, progress};
pub use matching::{
    at, at_any, expect, expect_any, expect_any_at, expect_at, expect_weak, goes_on, is_in, pass, sync, viable,
    weak_separator,
};
pub use nodes::{
    Late, NodeKind, close_late, close_node, close_or_drop, hide, label_children, label_operand, name_node, next_child,
    open_late, open_node, wrap_late, wrap_node, wrap_unless_single,
};
pub use parser::{Parser, Parts, Strategy};
pub use prediction::{enter, kind_after, leave, neither, predict};
pub(crate) use prediction::{give_up, race, thread_at};
pub use reading::{advance, advance_at, advance_to, advance_to_any, lookahead, start};
pub(crate) use reading::{advance_usually, skip};
pub use site::Site;
pub use stop::{
    Outcome, Stop, conclude, descend, go_on, need, need_any, need_any_at, need_at, refuse, settle, unless_stopped,
};
pub use tables::{Kinds, VERSION, first_error};

pub use crate::interpret::{Level, Place, Pool, Program};
pub use crate::lex::KeywordHash;
pub use crate::lex::{
    ANY_KIND, Accept, Buffered, Closer, Comment, Cut, Cutting, Form, Keyword, Keywords, Layout, Lexicon, Memo, Outlook,
    Placed, Rules, Run, Scan, Scanned, Singles, State, Sweep, Swept, Terminal, Tokens, utf8_at, utf8_width,
};
pub use crate::recover::{Hints, Recovery, completion_text, kinds_at};
pub use crate::text::quote;
pub use crate::token::{NumberedKind, TokenKind};
