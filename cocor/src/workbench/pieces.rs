//! The tokens of a grammar in Cocol as they stand in its text, for what rewrites or lays out that text.

use std::collections::HashSet;

use crate::generator::grammar::Span;
use crate::generator::read;
use crate::generator::read::generated::scanner::{Kind, Token};
use crate::generator::read::host_text::nested_comment_length;
use crate::generator::read::sections::is_section;

pub struct Piece {
    pub role: Role,
    pub span: Span,
    /// The comments and `$` pragmas between it and the piece before. Those on one line count as one.
    pub comments: Vec<Span>,
    /// Whether it is a bracket around parameters or arguments.
    pub is_list: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A heading with definitions under it, such as `TOKENS`.
    Heading,
    /// A heading whose line is all of its section, such as `IGNORE`.
    Directive,
    Productions,
    End,
    Equals,
    Bar,
    Open,
    Close,
    Period,
    Action,
    /// What clings to the piece before it: attributes, `^`, `?`, `..`, a comma or a count.
    Suffix,
    /// `name:`, to which the next piece clings.
    Label,
    /// A name before its `=`.
    Definition,
    /// The word with which a line of `PRECEDENCE` or `LAYOUT` begins.
    Fixity,
    Name,
    Word,
}

impl Role {
    pub fn begins_section(self) -> bool {
        matches!(self, Role::Heading | Role::Directive | Role::Productions)
    }
}

/// There are none if the text is not Cocol.
pub fn pieces(text: &str) -> Vec<Piece> {
    let (mut pieces, mut end, mut section, mut begins_level) = (Vec::new(), 0, Kind::Compiler, false);
    let tokens = read::parse(text).0.map(|parsed| parsed.tokens).unwrap_or_default();
    for (token, is_list) in tokens.iter().zip(lists(&tokens)) {
        let role = match token.kind {
            Kind::Productions => Role::Productions,
            Kind::Ignorecase | Kind::Ignore | Kind::Comments | Kind::Contextual | Kind::Goals | Kind::Include => {
                Role::Directive
            }
            kind if is_section(kind) => Role::Heading,
            Kind::End => Role::End,
            Kind::Equal | Kind::Adds => Role::Equals,
            Kind::Bar => Role::Bar,
            Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace | Kind::Parameters | Kind::Arguments => Role::Open,
            Kind::RightParen | Kind::RightBracket | Kind::RightBrace => Role::Close,
            Kind::Dot => Role::Period,
            Kind::Action => Role::Action,
            Kind::Attributes | Kind::Caret | Kind::Question | Kind::Range | Kind::Comma | Kind::Count => Role::Suffix,
            Kind::Label => Role::Label,
            Kind::Definition => Role::Definition,
            Kind::Ident if begins_level => Role::Fixity,
            Kind::Ident => Role::Name,
            _ => Role::Word,
        };
        let span = Span::from(token.span());
        pieces.push(Piece { role, span, comments: comments(text, end.min(span.start), span.start), is_list });
        (end, section) = (span.end, if is_section(token.kind) { token.kind } else { section });
        begins_level =
            matches!(section, Kind::Precedence | Kind::Layout) && (token.kind == section || token.kind == Kind::Dot);
    }
    pieces
}

/// For each token, whether it is a bracket around parameters or arguments. Which included rules have parameters is not
/// known here, so in a grammar with `INCLUDE` any bracket that touches a name counts.
fn lists(tokens: &[Token]) -> Vec<bool> {
    let heads = tokens.windows(2).filter(|pair| pair[1].kind == Kind::Parameters);
    let rules: HashSet<&str> = heads.map(|pair| pair[0].text()).collect();
    let includes = tokens.iter().any(|token| token.kind == Kind::Include);
    let (mut lists, mut open, mut is_in_productions) = (vec![false; tokens.len()], Vec::new(), false);
    for (index, token) in tokens.iter().enumerate() {
        is_in_productions |= token.kind == Kind::Productions;
        let follows_rule = || {
            let name = &tokens[index - 1];
            name.kind == Kind::Ident
                && (rules.contains(name.text()) || includes && name.span().end == token.span().start)
        };
        match token.kind {
            Kind::Parameters | Kind::Arguments | Kind::LeftParen if is_in_productions => {
                lists[index] = token.kind != Kind::LeftParen || follows_rule();
                open.push(lists[index]);
            }
            Kind::RightParen => lists[index] = open.pop() == Some(true),
            _ => {}
        }
    }
    lists
}

/// The index of the bracket that closes the one at `open`.
pub fn closer(pieces: &[Piece], open: usize) -> usize {
    let mut depth = 0;
    let is_closed = |&index: &usize| {
        depth += i32::from(pieces[index].role == Role::Open) - i32::from(pieces[index].role == Role::Close);
        depth <= 0
    };
    (open..pieces.len()).find(is_closed).unwrap_or(open)
}

fn comments(text: &str, mut at: usize, end: usize) -> Vec<Span> {
    let mut found: Vec<Span> = Vec::new();
    loop {
        let rest = text[at..end].trim_start();
        let start = end - rest.len();
        let length = match rest.as_bytes() {
            [] => return found,
            [b'/', b'/', ..] => rest.lines().next().map(|line| line.trim_end().len()),
            [b'/', b'*', ..] => nested_comment_length(rest.as_bytes(), b"/*", b"*/"),
            [b'(', b'*', ..] => nested_comment_length(rest.as_bytes(), b"(*", b"*)"),
            _ => rest.char_indices().skip(1).find(|(_, c)| c.is_whitespace() || "/(".contains(*c)).map(|(at, _)| at),
        };
        let comment = Span { start, end: start + length.unwrap_or(rest.trim_end().len()) };
        match found.last_mut().filter(|_| !text[at..start].contains('\n')) {
            Some(last) => last.end = comment.end,
            None => found.push(comment),
        }
        at = comment.end;
    }
}
