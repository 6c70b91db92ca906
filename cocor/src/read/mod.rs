//! Takes text in any dialect of Cocol and gives a [`Grammar`] and diagnostics.
//!
//! The lexer finds the dialect and the tokens, the parser generated from `grammars/Cocol.atg` builds
//! a syntax tree, and `resolve` turns its names into indices.

mod damage;
mod generated {
    pub mod parser;
    pub mod scanner;
}
mod heads;
mod host_text;
mod lexer;
mod mistakes;
mod resolve;
mod sections;
mod strings;
mod syntax;

use cocor_runtime::Diagnostic;

use crate::grammar::{Grammar, Host, HostLanguage, Span};
use crate::limits;
use damage::Damage;
use generated::parser::{self, State};
use generated::scanner::{Kind, Token};
use lexer::{Dialect, Lexed, lex};
use strings::Backslash;

/// There is a grammar unless the text is beyond repair. It may come with errors.
pub fn read(text: &str) -> (Option<Grammar>, Vec<Diagnostic>) {
    if text.len() > limits::FILE_BYTES {
        let message = format!("this grammar is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
        return (None, vec![Diagnostic::error(0..0, message).with_code("limit")]);
    }
    let Lexed { dialect, mut tokens, directives, blanks, mut diagnostics, is_abandoned, .. } = lex_any_dialect(text);
    if is_abandoned {
        Damage::assess(&tokens, &mut diagnostics);
        return (None, diagnostics);
    }
    heads::mark_heads(text, &mut tokens, &mut diagnostics);
    if let Some(fatal) =
        too_deep(&tokens).or_else(|| lacks_productions(&tokens, &diagnostics)).or_else(|| lacks_tokens(&tokens))
    {
        return (None, vec![fatal]);
    }
    let tokens = heads::close_definitions(text, &tokens, &mut diagnostics);
    let state = State { backslash: dialect.backslash, ..State::default() };
    let parsed = parser::parse_tokens(text, tokens.iter().copied(), state);
    diagnostics.extend(parsed.diagnostics);
    let damage = Damage::assess(&tokens, &mut diagnostics);

    let mut file = parsed.state.file;
    for host in [&mut file.header, &mut file.globals].into_iter().flatten() {
        blank_out(host, &blanks);
    }
    let (grammar, more) = resolve::resolve(file, dialect.language, directives, &damage);
    diagnostics.extend(more.into_iter().filter(|diagnostic| !damage.covers(diagnostic.span.start)));
    if let Some(cause) = lacks_characters(&tokens, &diagnostics) {
        return (None, vec![cause]);
    }
    (Some(grammar), diagnostics)
}

/// A first pass shows enough of the host code to tell its language. A backslash is plain where
/// escapes would be errors, or where a classic grammar has no use for them.
fn lex_any_dialect(text: &str) -> Lexed<'_> {
    let mut lexed = lex(text, Dialect::default());
    let is_host = |token: &&Token| matches!(token.kind, Kind::Code | Kind::Action | Kind::Attributes | Kind::Resolver);
    let language = host_text::guess_language(lexed.tokens.iter().filter(is_host).map(Token::text));
    if language != HostLanguage::Unknown {
        lexed = lex(text, Dialect { language, ..lexed.dialect });
    }
    let is_classic = lexed.is_classic || language == HostLanguage::Pascal;
    if language == HostLanguage::Rust || !text.contains('\\') || lexed.diagnostics.is_empty() && !is_classic {
        return lexed;
    }
    let plain = lex(text, Dialect { language, backslash: Backslash::Plain });
    let is_escape = |token: &Token| {
        let inner = token.text().trim_matches(['"', '\'']);
        token.kind == Kind::String && (matches!(inner, r"\t" | r"\n" | r"\r" | r"\r\n") || inner.starts_with(r"\u0"))
    };
    let errors = (plain.diagnostics.len(), lexed.diagnostics.len());
    let fits = errors.0 < errors.1 || errors.0 == errors.1 && is_classic;
    if fits && !plain.tokens.iter().any(is_escape) { plain } else { lexed }
}

fn too_deep(tokens: &[Token]) -> Option<Diagnostic> {
    let mut depth = 0_usize;
    let bracket = tokens.iter().find(|token| {
        match token.kind {
            Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace => depth += 1,
            Kind::RightParen | Kind::RightBracket | Kind::RightBrace => depth = depth.saturating_sub(1),
            Kind::Definition => depth = 0,
            _ => {}
        }
        depth > limits::BRACKET_DEPTH
    })?;
    let message = format!("brackets are nested deeper than the limit of {}", limits::BRACKET_DEPTH);
    Some(
        Diagnostic::error(bracket.span(), message)
            .with_code("limit")
            .with_help("move the inner part to a production of its own"),
    )
}

/// Without the keyword, every production would be misread as a token.
fn lacks_productions(tokens: &[Token], diagnostics: &[Diagnostic]) -> Option<Diagnostic> {
    if tokens.iter().any(|token| token.kind == Kind::Productions) {
        return None;
    }
    let name = tokens.iter().find(|token| token.kind == Kind::Ident)?;
    let goal = tokens.iter().find(|token| token.kind == Kind::Definition && token.text() == name.text());
    let cause = diagnostics.iter().find(|diagnostic| diagnostic.code == "syntax").cloned();
    Some(cause.unwrap_or_else(|| mistakes::no_productions(goal.unwrap_or(name).span())))
}

/// Without the keyword, every token would be a faulty character set.
fn lacks_tokens(tokens: &[Token]) -> Option<Diagnostic> {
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
fn lacks_characters(tokens: &[Token], diagnostics: &[Diagnostic]) -> Option<Diagnostic> {
    let code = tokens.iter().skip_while(|token| token.kind != Kind::Compiler).find(|token| token.kind == Kind::Code)?;
    let at = code.text().len() - code.text().trim_start().len();
    let (start, name) = (code.span().start + at, sections::word_at(code.text(), at));
    (sections::looks_like_definition(code.text(), at) && diagnostics.iter().any(|error| error.code == "undefined-set"))
        .then(|| {
            mistakes::no_heading("CHARACTERS", start..start + name.len(), "all before the first heading is host code")
        })
}

/// Replaces each of `blanks` by as many spaces, keeping its line ends.
fn blank_out(host: &mut Host, blanks: &[Span]) {
    for blank in blanks.iter().filter(|blank| host.span.range().contains(&blank.start)) {
        let range = blank.start - host.span.start..blank.end - host.span.start;
        let spaces: String =
            host.text[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        host.text.replace_range(range, &spaces);
    }
}
