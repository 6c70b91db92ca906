//! Finds a heading that has been left out, which would otherwise show only as errors in all that follows.

use cocor_runtime::Diagnostic;

use super::generated::scanner::{Kind, Token};
use super::{mistakes, sections};

/// Without the keyword, every production would be misread as a token.
pub fn lacks_productions(tokens: &[Token], diagnostics: &[Diagnostic]) -> Option<Diagnostic> {
    if tokens.iter().any(|token| token.kind == Kind::Productions) {
        return None;
    }
    let name = tokens.iter().find(|token| token.kind == Kind::Ident)?;
    let goal = tokens.iter().find(|token| token.kind == Kind::Definition && token.text() == name.text());
    let cause = diagnostics.iter().find(|diagnostic| diagnostic.code == "syntax").cloned();
    Some(cause.unwrap_or_else(|| mistakes::no_productions(goal.unwrap_or(name).span())))
}

/// Without the keyword, every token would be a faulty character set.
pub fn lacks_tokens(tokens: &[Token]) -> Option<Diagnostic> {
    if tokens.iter().any(|token| matches!(token.kind, Kind::Tokens | Kind::Terminals)) {
        return None;
    }
    let sets = &tokens[tokens.iter().position(|token| token.kind == Kind::Characters)? + 1..];
    let sets = sets.split(|token| sections::is_section(token.kind)).next()?;
    let brace = sets.windows(2).position(|pair| pair[0].kind == Kind::Ident && pair[1].kind == Kind::LeftBrace)?;
    let head = sets[..brace].iter().rfind(|token| token.kind == Kind::Definition)?;
    Some(mistakes::no_heading("TOKENS", head.span(), "it has a repetition, which a character set cannot have"))
}

/// Without the keyword, the sets are taken for host code, and are then undefined.
pub fn lacks_characters(tokens: &[Token], diagnostics: &[Diagnostic]) -> Option<Diagnostic> {
    let code = tokens.iter().skip_while(|token| token.kind != Kind::Compiler).find(|token| token.kind == Kind::Code)?;
    let at = code.text().len() - code.text().trim_start().len();
    let (start, name) = (code.span().start + at, sections::word_at(code.text(), at));
    (sections::looks_like_definition(code.text(), at) && diagnostics.iter().any(|error| error.code == "undefined-set"))
        .then(|| {
            mistakes::no_heading("CHARACTERS", start..start + name.len(), "all before the first heading is host code")
        })
}
