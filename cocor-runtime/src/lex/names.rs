//! How messages speak of tokens.

use alloc::format;
use alloc::string::String;

use super::comment::Comment;
use super::lexicon::Terminal;
use super::vocabulary::Vocabulary;
use crate::text::quote;
use crate::{Diagnostic, Span};

/// How messages name the token that is spelled `text`.
pub fn literal_name(text: &str) -> String {
    if matches!(text, "\n" | "\r" | "\r\n") { "end of line".into() } else { quote(text) }
}

/// How messages name the kind with this index.
pub fn name(lexicon: &dyn Vocabulary, index: usize) -> String {
    match lexicon.terminals()[index] {
        Terminal::Literal(text) => literal_name(text),
        Terminal::Named(name) => name.into(),
    }
}

/// That name without its article.
pub fn noun(lexicon: &dyn Vocabulary, index: usize) -> String {
    without_article(&name(lexicon, index)).into()
}

pub fn without_article(phrase: &str) -> &str {
    ["a ", "an ", "the "].iter().find_map(|article| phrase.strip_prefix(article)).unwrap_or(phrase)
}

/// The error for a comment or a token with this opener, which is never closed.
pub fn unclosed(what: &str, comment: Comment, source: &str, opener: Span) -> Diagnostic {
    let error = Diagnostic::error(opener.clone(), format!("this {what} is never closed"));
    let label = |close: &str| format!("expected a matching {} before the end of the input", quote(close));
    match comment {
        Comment::Block { close, nested: true, .. } => {
            error.with_label(label(close)).with_note("these comments nest, so each one inside needs its own end")
        }
        Comment::Block { close, .. } => error.with_label(label(close)),
        Comment::Matched(closer) => error.with_label(label(&closer.text(&source[opener]))),
        Comment::Line { .. } | Comment::Whole => error,
    }
}
