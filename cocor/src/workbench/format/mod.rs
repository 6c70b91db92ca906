//! Takes the text of a grammar and lays it out as Terry does: EBNF on the left, actions on the right.
//!
//! Only white space changes. All up to the first section, and all after the end, stays as it is. The
//! layout depends only on the tokens, the comments, and the blank lines between definitions, so a second
//! pass changes nothing.

mod action;
mod page;
mod productions;
mod sections;

use cocor_runtime::{Diagnostic, Source};

use crate::generator::checked::Overrides;
use crate::generator::grammar::Notation;
use crate::workbench::pieces::{Piece, Role, pieces};
use page::Page;

/// Lines are broken before this column, where they can be.
const WIDTH: usize = 100;

/// Where actions begin.
const ACTION_COLUMN: usize = 40;

/// Of each definition.
const INDENT: usize = 2;

/// Why a text is left as it is, and the errors that are in the way.
#[derive(Debug)]
pub struct Refusal(pub &'static str, pub Vec<Diagnostic>);

pub fn format(text: &str) -> Result<String, Refusal> {
    let (grammar, mut errors) = Overrides::default().read(&Source::new("", text));
    errors.retain(|found| found.is_error() && (grammar.is_none() || found.code == "syntax"));
    match grammar.map(|grammar| grammar.notation) {
        Some(Notation::Cocol) if errors.is_empty() => {
            lay_out(text).ok_or(Refusal("in another layout it would be read differently", errors))
        }
        Some(Notation::Cocol) | None => Err(Refusal("it has syntax errors", errors)),
        Some(_) => Err(Refusal("only Cocol is laid out, and `cocor fix` converts to that", errors)),
    }
}

/// `None` if the result would be read differently, as it can where the reader has to go by the layout.
fn lay_out(text: &str) -> Option<String> {
    let pieces = self::pieces(text);
    let first = pieces.iter().position(|piece| piece.role.begins_section())?;
    let mut page = Page::new(text, &pieces, first);
    sections::lay_out(&mut page);
    while page.role()? != Role::End {
        productions::lay_out(&mut page)?;
    }
    page.start_definition(0);
    (0..3).for_each(|_| page.put());
    let formatted = page.finish();
    have_one_meaning((text, &pieces), (&formatted, &self::pieces(&formatted))).then_some(formatted)
}

fn have_one_meaning(old: (&str, &[Piece]), new: (&str, &[Piece])) -> bool {
    let lines = |text: &str, piece: &Piece| {
        Vec::from_iter(text[piece.span.range()].trim().lines().map(|line| line.trim().to_owned()))
    };
    old.1.len() == new.1.len()
        && old.1.iter().zip(new.1).all(|(a, b)| a.role == b.role && lines(old.0, a) == lines(new.0, b))
}
