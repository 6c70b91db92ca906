//! The error of a parser that has no more to go on than what it expected and what it found.

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::{literal_name, quote, unexpected, without_article};

use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::machine::Token;

pub fn name(grammar: &Grammar, id: TerminalId) -> String {
    match grammar[id].literal() {
        _ if id == TerminalId::EOF => "end of input".into(),
        Some(text) => literal_name(text),
        None => grammar[id].phrase.clone().unwrap_or_else(|| grammar[id].spelling()),
    }
}

/// `at` is the index of the token that was found, or one past the last.
pub fn mismatch(grammar: &Grammar, tokens: &[Token], at: usize, expected: &TerminalSet) -> Diagnostic {
    let end = tokens.last().map_or(0, |last| last.span().end);
    let (span, found) = match tokens.get(at) {
        None => (end..end, name(grammar, TerminalId::EOF)),
        Some(token) if token.kind == grammar.unclosed_comment() => {
            (token.span(), "a comment or a token that is never closed".into())
        }
        Some(token) if token.kind == grammar.invalid() => {
            (token.span(), format!("{}, which is no token", quote(token.text())))
        }
        Some(token) if grammar[token.kind].literal().is_some() => (token.span(), name(grammar, token.kind)),
        Some(token) => {
            (token.span(), format!("{} {}", without_article(&name(grammar, token.kind)), quote(token.text())))
        }
    };
    let mut ids: Vec<TerminalId> = expected.named(grammar).collect();
    ids.sort_by_key(|&id| id == TerminalId::EOF);
    let names: Vec<String> = ids.iter().map(|&id| name(grammar, id)).collect();
    let kind = tokens.get(at).map_or(TerminalId::EOF, |token| token.kind);
    let is_incomplete = kind == TerminalId::EOF || kind == grammar.unclosed_comment();
    let indices = expected.named(grammar).map(|id| id.0).collect();
    let mut error = unexpected(span, &found, &names);
    if expected.contains(kind) {
        error.notes.push("it could come on the line of the token before it".into());
    }
    error.with_code("syntax").with_kinds(indices, kind.0, is_incomplete)
}
