//! Takes a grammar in a notation other than Cocol, and gives the same [`Grammar`] as Cocol would, with
//! its places in the original text. It can also give the Cocol text.
//!
//! Each notation's reader fills a [`Draft`]. Host code is no part of that, and is kept as a comment.

mod cocol;
mod cursor;
mod detect;
mod draft;
mod heads;
mod levels;
mod plain;
mod rdp;
mod section;
mod yacc;

use cocor_runtime::Diagnostic;

use crate::generator::grammar::Notation;
use crate::generator::read::Reading;
use crate::generator::read::syntax::Spelled;
use detect::Family;
use draft::Draft;
pub use draft::cocol_name;

/// `None` if the text is in none of these notations.
pub fn read(text: &str) -> Option<Reading> {
    Some(match draft(text)? {
        Ok(draft) => draft.resolve(),
        Err(error) => (None, vec![error]),
    })
}

/// The same grammar in Cocol, where Yacc's precedences have become levels of nonterminals. `None` if
/// the text is in no other notation, or has a syntax error.
pub fn as_cocol(text: &str, goal: Option<&str>) -> Option<String> {
    let mut draft = draft_with(text, goal)?;
    if draft.notation == Notation::Yacc {
        yacc::drop_what_only_yacc_needs(&mut draft, text);
        levels::stratify(&mut draft);
    }
    Some(cocol::print(&draft, text, &[]))
}

/// As `as_cocol`, with a `PRECEDENCE` section instead, and warnings of what that cannot say.
pub fn with_precedence(text: &str, goal: Option<&str>) -> Option<(String, Vec<Diagnostic>)> {
    let mut draft = draft_with(text, goal)?;
    if draft.notation == Notation::Yacc {
        yacc::drop_what_only_yacc_needs(&mut draft, text);
    }
    let (levels, warnings) = section::levels(&draft);
    Some((cocol::print(&draft, text, &levels), warnings))
}

pub fn is_recognised(text: &str) -> bool {
    detect::family(text).is_some()
}

fn draft_with(text: &str, goal: Option<&str>) -> Option<Draft> {
    let mut draft = draft(text)?.ok()?;
    if let Some((text, &(span, _))) = goal.and_then(|name| draft.rules.get_key_value(name)) {
        draft.goal = Some(Spelled { text: text.clone(), span });
    }
    Some(draft)
}

fn draft(text: &str) -> Option<Result<Draft, Diagnostic>> {
    let draft = match detect::family(text)? {
        Family::Plain { sign, start } => plain::read(text, sign, start),
        Family::Rdp => rdp::read(text),
        Family::Yacc => yacc::read(text),
    };
    Some(draft.map_err(|error| *error))
}
