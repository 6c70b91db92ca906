//! Words the errors of a parser that recovers at `SYNC` and `WEAK`, from what that has tried.

use alloc::vec::Vec;

use super::mismatch::{Mismatch, Words};
use super::openers::Openers;
use super::scene::Scene;
use crate::Diagnostic;
use crate::collections::sort_by_number;
use crate::lex::{RawToken, Rereading, members};

/// The openers before the last error, so that the next need not begin at the start.
#[derive(Default)]
pub struct OpenersSoFar(Openers, Rereading);

/// The error of a parser that does not repair. For `follows_wanted`, see [`Mismatch`].
pub fn unrepaired(scene: Scene, follows_wanted: bool, OpenersSoFar(openers, so_far): &mut OpenersSoFar) -> Diagnostic {
    let Scene { input, last, found, wanted, .. } = scene;
    let (token, pairs) = (RawToken::of_numbered(&found), scene.hints.pairs);
    let mut expected = Vec::from_iter(members(scene.expected).chain(wanted).map(|kind| (kind, Words::Own)));
    sort_by_number(&mut expected, |&(kind, _)| kind as u64);
    let is_incomplete = input.could_go_on(token, true, &mut |kind| expected.iter().any(|&(other, _)| other == kind))
        || input.could_go_on(RawToken::of_numbered(&last), false, &mut |kind| kind == last.kind);
    let fault = input.fault(token);
    while let Some(token) = (!pairs.is_empty()).then(|| input.read_again(so_far, found.start)).flatten() {
        openers.pass(token, pairs, found.source);
    }
    let lexicon = input.vocabulary();
    let mismatch = Mismatch {
        lexicon,
        last: &last,
        found: &found,
        expected: &expected,
        wanted,
        is_needed: true,
        could_end: false,
        is_closing: false,
        follows_wanted,
        is_after_line_end: false,
        fault,
        is_incomplete,
    };
    let mut error = mismatch.diagnostic();
    if let Some(closer) = wanted.filter(|&kind| openers.is_closed_by(pairs, kind) && found.kind < lexicon.invalid()) {
        openers.blame(&mut error, found.source);
        openers.pass(RawToken::new(closer, last.end..last.end, false), pairs, found.source);
    }
    error
}
