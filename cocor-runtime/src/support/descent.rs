//! The steps of a stored parser as functions, which is how source from release 0.1.1 calls them.

use super::code::Code;
pub use super::guesses::{Skim, begins_again, guess, scan_ahead};
use super::parser::Descent;
use super::scan::Scan;
use crate::Span;
use crate::abi;
pub use crate::abi::{
    Function, Kinds, Level, Outcome, Place, Returned, Stop, advance, advance_to, advance_to_any, at, at_any,
    begin_span, close_node, close_round, completion_text, conclude, descend, enter, expect, expect_any, expect_end,
    expect_weak, forbid_chain, go_on, goes_on, hide, is_in, is_stuck, is_too_deep, kind_after, label_children,
    label_operand, leave, lookahead, need, need_any, neither, next_child, open_round, pass, progress, refuse, reject,
    resolved, resume_span, settle, start, sync, unless_stopped, viable, weak_separator, wrap_node,
};

// With their types fixed, these take a rule's number as a literal.

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn open_node<'src>(parser: &mut impl Descent<'src>, rule: usize) -> usize {
    abi::open_node(parser, rule)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn name_node<'src>(parser: &mut impl Descent<'src>, node: usize, rule: usize) {
    abi::name_node(parser, node, rule);
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn close_or_drop<'src>(parser: &mut impl Descent<'src>, node: usize, rule: usize) {
    abi::close_or_drop(parser, node, rule);
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn wrap_unless_single<'src>(parser: &mut impl Descent<'src>, node: usize, rule: usize) {
    abi::wrap_unless_single(parser, node, rule);
}

pub fn kinds_at<'src, S: Scan<'src>>(scanner: S, text: &'src str, code: Code) -> Kinds<S::Kind> {
    abi::kinds_at(scanner, text, code.program())
}

pub trait Spans<'src>: Descent<'src> {
    /// From the current production's first token to the last token read.
    #[inline]
    fn span(&self) -> Span {
        let (last, _, engine) = self.parts();
        engine.span.start..last.end.max(engine.span.start)
    }
}
