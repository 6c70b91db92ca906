//! Takes text in any dialect of Cocol and gives a [`Grammar`] and diagnostics.
//!
//! The lexer finds the dialect and the tokens, the parser generated from `grammars/Cocol.atg` builds
//! a syntax tree, `include` joins the trees of several files, and `resolve` turns the names into indices.

mod arguments;
pub mod damage;
pub mod generated {
    pub mod parser;
    pub mod scanner;
}
mod habits;
mod headings;
mod heads;
mod host_language;
pub mod host_text;
pub mod include;
mod lexer;
mod mistakes;
pub mod resolve;
pub mod sections;
pub mod strings;
pub mod syntax;

use cocor_runtime::{Diagnostic, Source};

use crate::generator::grammar::{Grammar, Host, HostLanguage, Span};
use crate::generator::limits;
use damage::Damage;
use generated::parser::{self, State};
use generated::scanner::{Kind, Token};
use lexer::{Dialect, Lexed, lex};
use strings::Backslash;

/// There is a grammar unless the text is beyond repair. It may come with errors.
pub type Reading = (Option<Grammar>, Vec<Diagnostic>);

/// `goal` is one that is asked for from outside. `other` is asked if the text is not Cocol.
pub fn read(source: &Source, goal: Option<&str>, other: impl FnOnce() -> Option<Reading>) -> Reading {
    let text = source.text();
    if text.len() > limits::FILE_BYTES {
        let message = format!("this grammar is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
        return (None, vec![Diagnostic::error(0..0, message).with_code("limit")]);
    }
    if let Some(error) = mistakes::document(text) {
        return (None, vec![error]);
    }
    let joined = source.joined_text();
    match parse(&joined[..text.len()]) {
        (Some(own), diagnostics) => include::resolve_all(source, &joined, own, goal, diagnostics),
        (None, diagnostics) => other().unwrap_or((None, diagnostics)),
    }
}

/// A text in Cocol before its names are resolved.
pub struct Parsed<'a> {
    pub file: syntax::File,
    language: HostLanguage,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub backslash: Backslash,
    directives: Vec<Host>,
    pub tokens: Vec<Token<'a>>,
    damage: Damage,
}

pub fn parse(text: &str) -> (Option<Parsed<'_>>, Vec<Diagnostic>) {
    parse_from(text, 0)
}

/// Parses the file that lies in `joined` from `start` on. All places are offsets in `joined`.
fn parse_from(joined: &str, start: usize) -> (Option<Parsed<'_>>, Vec<Diagnostic>) {
    let (lexed, mut diagnostics) = tokenize(&joined[start..]);
    diagnostics.iter_mut().for_each(|diagnostic| shift_diagnostic(diagnostic, start));
    let Some(Lexed { dialect, mut tokens, mut directives, mut trailer, mut blanks, mut warnings, .. }) = lexed else {
        return (None, diagnostics);
    };
    for token in &mut tokens {
        *token = Token::new(token.kind, joined, shifted(token.span(), start).range());
    }
    warnings.iter_mut().for_each(|warning| shift_diagnostic(warning, start));
    let hosts = directives.iter_mut().chain(&mut trailer).map(|host| &mut host.span);
    hosts.chain(&mut blanks).for_each(|span| *span = shifted(*span, start));

    let state = State { backslash: dialect.backslash, ..State::default() };
    let parsed = parser::parse_tokens(joined, tokens.iter().copied(), state);
    diagnostics.extend(parsed.diagnostics.into_iter().map(|error| mistakes::reworded(joined, error)));
    let damage = Damage::assess(start, &tokens, &mut diagnostics);

    diagnostics.extend(warnings);

    let mut file = syntax::File { trailer, ..parsed.state.file };
    for host in [&mut file.header, &mut file.globals].into_iter().flatten() {
        blank_out(host, &blanks);
    }
    (
        Some(Parsed { file, language: dialect.language, backslash: dialect.backslash, directives, tokens, damage }),
        diagnostics,
    )
}

/// Gives the tokens as the parser takes them, unless they are not worth parsing, and the errors so far.
fn tokenize(text: &str) -> (Option<Lexed<'_>>, Vec<Diagnostic>) {
    let mut lexed = lex_any_dialect(text);
    let (tokens, mut diagnostics) = (&mut lexed.tokens, std::mem::take(&mut lexed.diagnostics));
    if lexed.is_abandoned {
        Damage::assess(0, tokens, &mut diagnostics);
        return (None, diagnostics);
    }
    habits::mend(text, tokens, &mut diagnostics);
    heads::mark_heads(text, tokens, &mut diagnostics);
    let lacks_heading = || headings::lacks_productions(tokens, &diagnostics).or_else(|| headings::lacks_tokens(tokens));
    if let Some(fatal) = too_deep(tokens).or_else(lacks_heading) {
        return (None, vec![fatal]);
    }
    *tokens = heads::close_definitions(text, tokens, &mut diagnostics);
    (Some(lexed), diagnostics)
}

fn shifted(span: impl Into<Span>, by: usize) -> Span {
    let Span { start, end } = span.into();
    Span { start: start + by, end: end + by }
}

fn shift_diagnostic(diagnostic: &mut Diagnostic, by: usize) {
    let related = diagnostic.related.iter_mut().map(|label| &mut label.span);
    related.chain([&mut diagnostic.span]).for_each(|span| *span = shifted(span.clone(), by).range());
}

/// A first pass shows enough of the host code to tell its language. A backslash is plain where
/// escapes would be errors, or where a classic grammar has no use for them.
fn lex_any_dialect(text: &str) -> Lexed<'_> {
    let mut lexed = lex(text, Dialect::default());
    let is_host = |token: &&Token| matches!(token.kind, Kind::Code | Kind::Action | Kind::Attributes | Kind::Resolver);
    let language = match lexed.trailer {
        Some(_) => HostLanguage::Rust,
        None => host_language::guess(lexed.tokens.iter().filter(is_host).map(Token::text)),
    };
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
            Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace | Kind::Arguments => depth += 1,
            Kind::RightParen | Kind::RightBracket | Kind::RightBrace => depth = depth.saturating_sub(1),
            Kind::Definition => depth = 0,
            _ => {}
        }
        depth > limits::BRACKET_DEPTH
    })?;
    Some(
        Diagnostic::error(bracket.span(), limits::too_deep())
            .with_code("limit")
            .with_help("move the inner part to a production of its own"),
    )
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
