//! What a parser with `$trace=true` calls in a debug build. Each step is a line on standard error.
//!
//! `place` is the file and the line in the grammar.

use core::cell::Cell;
use core::fmt::{Arguments, Debug};
use std::{eprintln, thread_local};

use super::parser::{Parser, Parts};
use crate::Position;
use crate::text::quote;

/// Deeper steps are indented no further, so that a trace stays linear in its input.
const DEEPEST_INDENT: usize = 40;

thread_local! {
    /// How many productions are active.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// An active production. It ends when this is dropped, so also by a `return` or a panic.
pub struct Active(());

impl Drop for Active {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}

pub fn production<'src>(parser: &impl Parser<'src>, place: &str, name: &str) -> Active {
    show(parser, place, format_args!("{name}"));
    DEPTH.set(DEPTH.get() + 1);
    Active(())
}

/// The lookahead is about to be consumed, if it is the kind that is `wanted`.
pub fn token<'src, P: Parser<'src, Kind: Debug>>(parser: &P, place: &str, wanted: Option<P::Kind>) {
    let la = parser.parts().la;
    let (kind, text) = (la.kind, quote(la.text()));
    match wanted.filter(|&wanted| wanted != kind) {
        Some(wanted) => show(parser, place, format_args!("{kind:?} {text}, where {wanted:?} is wanted")),
        None => show(parser, place, format_args!("{kind:?} {text}")),
    }
}

pub fn resolver<'src>(parser: &impl Parser<'src>, place: &str, outcome: &str) {
    show(parser, place, format_args!("{outcome}"));
}

/// It is about to run, and has the position of the last token.
pub fn action<'src>(parser: &impl Parser<'src>, place: &str, text: &str) {
    let Parts { last, engine, .. } = parser.parts();
    show_at(engine.position(last), place, format_args!("{text}"));
}

fn show<'src>(parser: &impl Parser<'src>, place: &str, step: Arguments) {
    let Parts { la, engine, .. } = parser.parts();
    show_at(engine.position(la), place, step);
}

/// `eprintln` lets a test capture the line.
fn show_at(position: Position, place: &str, step: Arguments) {
    let indent = 2 * DEPTH.get().min(DEEPEST_INDENT);
    eprintln!("{place} {:>4}:{:<3} {:indent$}{step}", position.line, position.column, "");
}
