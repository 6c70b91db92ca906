//! Takes a grammar in a notation other than Cocol, and gives the same [`Grammar`] as Cocol would, with
//! its places in the original text. It can also give the Cocol text.
//!
//! Each notation's reader fills a [`Draft`]. Host code is no part of that, and is kept as a comment.

mod cocol;
mod cursor;
mod detect;
mod draft;
mod foreign;
mod frame;
mod heads;
mod levels;
mod page;
mod plain;
mod rdp;
mod section;
mod yacc;

use cocor_runtime::internal::is_unicode;
use cocor_runtime::{Diagnostic, Source};

use crate::generator::checked::Overrides;
use crate::generator::grammar::{Grammar, Notation, Span};
use crate::generator::read::Reading;
use crate::generator::read::syntax::Spelled;
use detect::Family;
pub use draft::cocol_name;
use draft::{Draft, Hints};
pub use heads::is_prime;
use page::Page;
pub use page::lines;
pub use plain::is_spelling_of_empty;

/// `None` if the text is in none of these notations.
pub fn read(source: &Source, overrides: Overrides) -> Option<Reading> {
    Some(match draft(source, overrides)? {
        Ok(draft) => draft.resolve(),
        Err(error) => (None, vec![error]),
    })
}

/// `grammar`, which was read from `source`, in Cocol. Yacc's precedences have become levels of nonterminals.
/// `None` if the text is in no other notation.
pub fn as_cocol(source: &Source, grammar: &Grammar) -> Option<String> {
    let mut draft = draft_again(source, grammar)?;
    if draft.notation == Notation::Yacc {
        levels::stratify(&mut draft);
    }
    Some(cocol::print(&draft, source.text(), &[]))
}

/// As `as_cocol`, with a `PRECEDENCE` section instead, and warnings of what that cannot say.
pub fn with_precedence(source: &Source, grammar: &Grammar) -> Option<(String, Vec<Diagnostic>)> {
    let draft = draft_again(source, grammar)?;
    let (levels, warnings) = section::levels(&draft);
    Some((cocol::print(&draft, source.text(), &levels), warnings))
}

/// The lines of its comments, each with the name of the rule that it is in or before. Those at the end have none.
pub fn remarks(source: &Source, grammar: &Grammar) -> Vec<(Option<String>, String)> {
    let Some(mut draft) = draft_again(source, grammar) else { return Vec::new() };
    draft.remarks.sort_by_key(|(offset, _)| *offset);
    let (mut rules, mut lines) = (draft.rules.iter().peekable(), Vec::new());
    for (offset, remark) in &draft.remarks {
        while rules.next_if(|(_, (span, body))| draft::end_of_rule(*span, body) <= *offset).is_some() {}
        let name = rules.peek().map(|(name, _)| (*name).clone());
        lines.extend(remark.trim().lines().map(|line| (name.clone(), line.trim_end().to_owned())));
    }
    lines
}

/// Where the words of its comments are.
pub fn comments(source: &Source, grammar: &Grammar) -> Vec<Span> {
    /// The most bytes of what opens a comment.
    const OPENER: usize = 8;
    let span = |(start, remark): (usize, String)| {
        let (rest, remark) = (source.text().get(start..)?, remark.trim());
        let skipped = (0..=OPENER).find(|&at| rest.get(at..).is_some_and(|rest| rest.starts_with(remark)))?;
        Some(Span { start, end: start + skipped + remark.len() })
    };
    draft_again(source, grammar).into_iter().flat_map(|draft| draft.remarks).filter_map(span).collect()
}

/// Whether it holds a grammar in one of these notations, or in that of a tool that cocor can name.
pub fn is_recognised(source: &Source) -> bool {
    let page = Page::of(source);
    !detect::is_cocol_or_binary(&page.text)
        && (foreign::refusal(source.name(), &page.text).is_some() || detect::family(&page.text, None).is_some())
}

fn draft_again(source: &Source, grammar: &Grammar) -> Option<Draft> {
    let mut draft = draft(source, grammar.overrides())?.ok()?;
    if let Some((text, &(span, _))) = grammar.goal_name().and_then(|name| draft.rules.get_key_value(name)) {
        draft.goal = Some(Spelled { text: text.clone(), span });
    }
    if draft.notation == Notation::Yacc {
        yacc::drop_what_only_yacc_needs(&mut draft, source.text());
    }
    Some(draft)
}

fn draft(source: &Source, Overrides { goal, epsilon, .. }: Overrides) -> Option<Result<Draft, Diagnostic>> {
    let Page { text, facts, doubts, is_whole } = Page::of(source);
    if detect::is_cocol_or_binary(&text) {
        return None;
    } else if let Some(error) = foreign::refusal(source.name(), &text) {
        return Some(Err(error));
    }
    let Some(family) = detect::family(&text, epsilon) else { return detect::stray_arrow(&text).map(Err) };
    let draft = match family {
        Family::Plain(frame) => plain::read(&text, frame, Hints { goal, epsilon, is_unicode: is_unicode(source) }),
        Family::Rdp => rdp::read(&text).map(|draft| draft.without(epsilon)),
        Family::Yacc => yacc::read(&text).map(|draft| draft.without(epsilon)),
    };
    Some(draft.map_err(|error| *error).map(|mut draft| {
        draft.conventions.facts.extend(facts);
        draft.conventions.epsilon = epsilon.map(String::from);
        draft.conventions.is_partial |= !is_whole;
        doubts.into_iter().for_each(|doubt| draft.warn(doubt));
        draft
    }))
}
