//! The steps of a parser as functions, which is how productions call them. As methods they would share
//! their names with a user's helpers.

pub use super::Level;
pub use super::code::Place;
pub use super::lookahead::{Skim, close_round, enter, guess, kind_after, leave, neither, open_round, scan_ahead};
pub use super::repair::{completion_text, kinds_at};
pub use super::stop::{Outcome, Stop, conclude, descend, go_on, need, need_any, refuse, settle};
use super::{Descent, Policy};
use crate::text::quote;
use crate::{Diagnostic, ParseError, Parsed, Span};

/// Each is the method of [`Descent`] with that name.
macro_rules! steps {
    ($($name:ident($parser:ty $(, $parameter:ident: $ty:ty)*) $(-> $result:ty)?;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'src, P: Descent<'src>>(parser: $parser $(, $parameter: $ty)*) $(-> $result)? {
            parser.$name($($parameter),*)
        }
    )*};
}

steps! {
    start(&mut P);
    goes_on(&mut P, kind: P::Kind, next: &[u64]) -> bool;
    resolved(&mut P, holds: bool) -> bool;
    open_node(&mut P, rule: usize) -> usize;
    close_node(&mut P, node: usize);
    hide(&mut P);
    lookahead(&P) -> P::Kind;
    advance(&mut P);
    advance_to_any(&mut P);
    at(&mut P, kind: P::Kind) -> bool;
    at_any(&mut P, kinds: &[u64]) -> bool;
    is_in(&P, kinds: &[u64]) -> bool;
    pass(&mut P, kinds: &[u64]);
    expect(&mut P, kind: P::Kind);
    expect_any(&mut P, kinds: &[u64]);
    reject(&mut P, kinds: &[u64]);
    sync(&mut P, kinds: &[u64]);
    expect_weak(&mut P, kind: P::Kind, stops: &[u64]);
    weak_separator(&mut P, separator: P::Kind, inside: &[u64], after: &[u64], stops: &[u64]) -> bool;
    progress(&P) -> Option<usize>;
    is_stuck(&P, before: Option<usize>) -> bool;
    is_too_deep(&mut P) -> bool;
    expect_end(&mut P);
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn viable<'src, 'p, P: Descent<'src>>(parser: &'p mut P, kinds: &[u64]) -> &'p mut P {
    parser.viable(kinds)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance_to<'src, const LIKELY: u64>(parser: &mut impl Descent<'src>) {
    parser.advance_to::<LIKELY>();
}

/// Makes all of the open `node` the first child of a new node of its rule, which is then the open one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn wrap_node<'src>(parser: &mut impl Descent<'src>, node: usize) {
    parser.parts_mut().2.tree.wrap(node);
}

/// Makes the open `node` one of another rule.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn name_node<'src>(parser: &mut impl Descent<'src>, node: usize, rule: usize) {
    parser.parts_mut().2.tree.rename(node, rule);
}

/// As `close_node`, but a node of `rule` whose only child is a node gives way to that.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn close_or_drop<'src>(parser: &mut impl Descent<'src>, node: usize, rule: usize) {
    parser.parts_mut().2.tree.close_or_drop(node, rule);
}

/// As `wrap_node`, for a production that `close_or_drop` closes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn wrap_unless_single<'src>(parser: &mut impl Descent<'src>, node: usize, rule: usize) {
    parser.parts_mut().2.tree.wrap_unless_single(node, rule);
}

/// Where the next child will be.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn next_child<'src>(parser: &impl Descent<'src>) -> usize {
    parser.parts().2.tree.len()
}

/// Gives `label` to the children from `first` on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn label_children<'src>(parser: &mut impl Descent<'src>, first: usize, label: u8) {
    parser.parts_mut().2.tree.label_from(first, label);
}

/// Gives `label` to the left operand of the open `node`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn label_operand<'src>(parser: &mut impl Descent<'src>, node: usize, label: u8) {
    parser.parts_mut().2.tree.label_operand(node, label);
}

/// After the goal and the end of the input: whether recovery has mended the input, and the goal is to be parsed again.
#[inline]
pub fn begins_again<'src>(parser: &mut impl Descent<'src>) -> bool {
    parser.parts().2.recovery.again.is_some() && super::repair::begin_again(parser)
}

/// What a parser gives that stops at its first error.
#[inline]
pub fn unless_stopped<T, S, Tree>(parsed: Parsed<Option<T>, S, Tree>) -> Result<Parsed<T, S, Tree>, ParseError> {
    parsed.unless_stopped()
}

/// Notes that a production begins. The result is for `resume_span`.
#[inline]
pub fn begin_span<'src>(parser: &mut impl Descent<'src>) -> usize {
    let (_, la, engine) = parser.parts_mut();
    engine.production_start = la.start;
    la.start
}

/// Notes that a call has returned to that production.
#[inline]
pub fn resume_span<'src>(parser: &mut impl Descent<'src>, start: usize) {
    parser.parts_mut().2.production_start = start;
}

/// What a parser offers its actions if they ask for it, so that no other has to keep track.
pub trait Spans<'src>: Descent<'src> {
    /// From the current production's first token to the last token read.
    #[inline]
    fn span(&self) -> Span {
        let (last, _, engine) = self.parts();
        engine.production_start..last.end.max(engine.production_start)
    }
}

/// Reports the operator in the lookahead, if `NONASSOC` forbids it after the one before. Parsing goes on from the left.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn forbid_chain<'src>(parser: &mut impl Descent<'src>, level: Level) {
    #[cold]
    fn report<'src, P: Descent<'src>>(parser: &mut P) {
        let (policy, (last, &mut la, engine)) = (P::policy(parser), parser.parts_mut());
        if policy == Policy::BeginAgain {
            *last = la;
            // A guess may have led here.
            if engine.recovery.is_first_pass() {
                return super::repair::recover(parser, None);
            }
        }
        let message = alloc::format!("{} cannot be chained to the operator before it", quote(la.text()));
        let error = Diagnostic::error(la.span(), message).with_code("syntax");
        let note = "the two bind equally, and group neither to the left nor to the right";
        parser.report(error.with_note(note).with_help("say with brackets which comes first, or split the expression"));
    }
    if level.is_chained() {
        report(parser);
    }
}

/// Generated code may have neither `std` nor `alloc`.
pub type Kinds<K> = alloc::vec::Vec<K>;

/// `Returned<fn(&'src ()) -> T>` is `T`, with `'src` for any lifetime that its name leaves out.
pub type Returned<F> = <F as Function>::Output;

pub trait Function {
    type Output;
}

impl<A, R> Function for fn(A) -> R {
    type Output = R;
}
