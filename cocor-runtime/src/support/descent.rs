//! The steps of a parser as functions, which is how productions call them. As methods they would share
//! their names with a user's helpers.

use super::Descent;
pub use super::Level;
pub use super::code::Place;
pub use super::lookahead::{close_round, enter, kind_after, leave, neither, open_round, scan_ahead};
use crate::Diagnostic;
use crate::text::quote;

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

/// Reports the operator in the lookahead, if `NONASSOC` forbids it after the one before. Parsing goes on from the left.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn forbid_chain<'src>(parser: &mut impl Descent<'src>, level: Level) {
    #[cold]
    fn report<'src>(parser: &mut impl Descent<'src>) {
        let la = *parser.parts().1;
        let message = alloc::format!("{} cannot be chained to the operator before it", quote(la.text()));
        let error = Diagnostic::error(la.span(), message).with_code("syntax");
        let note = "the two bind equally, and group neither to the left nor to the right";
        parser.report(error.with_note(note).with_help("say with brackets which comes first, or split the expression"));
    }
    if level.is_chained() {
        report(parser);
    }
}

/// `Returned<fn(&'src ()) -> T>` is `T`, with `'src` for any lifetime that its name leaves out.
pub type Returned<F> = <F as Function>::Output;

pub trait Function {
    type Output;
}

impl<A, R> Function for fn(A) -> R {
    type Output = R;
}
