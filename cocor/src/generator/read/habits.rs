//! Takes the lexer's tokens, and reports and mends what is written as in other languages: a name with
//! hyphens, a type after a production's name, and a last line in small letters. Each would otherwise
//! look like several unrelated mistakes.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;

use super::generated::scanner::{Kind, Token};
use super::mistakes;
use super::sections::starts_line;

/// The most tokens in a type.
const LONGEST_TYPE: usize = 8;

pub fn mend<'a>(text: &'a str, tokens: &mut Vec<Token<'a>>, diagnostics: &mut Vec<Diagnostic>) {
    if let [.., period, end, _, last] = &mut tokens[..]
        && (period.kind, end.kind, last.kind) == (Kind::Dot, Kind::Ident, Kind::Dot)
        && end.text().eq_ignore_ascii_case("end")
    {
        diagnostics.push(mistakes::small_end(end));
        end.kind = Kind::End;
    }
    // Before that, a hyphen may take one character set from another.
    let Some(start) = tokens.iter().position(|token| token.kind == Kind::Productions) else { return };
    let productions = tokens.split_off(start);
    let is_sign = |token: &Token| matches!(token.kind, Kind::Equal | Kind::Attributes);
    let mut hyphenated = HashSet::new();
    for (name, length, rest) in names(text, &productions) {
        if length > 1 && starts_line(text, name.span().start) && rest.first().is_some_and(is_sign) {
            diagnostics.extend(hyphenated.insert(name.text()).then(|| mistakes::hyphenated(&name)));
        }
    }
    let mut skipped = 0;
    for (name, length, rest) in names(text, &productions) {
        let at = productions.len() - rest.len() - length;
        match hyphenated.contains(name.text()) {
            true => tokens.push(name),
            false => tokens.extend(&productions[at..at + length][skipped.min(length)..]),
        }
        skipped = skipped.saturating_sub(length);
        if let Some(count) = type_length(text, &name, rest) {
            diagnostics.push(mistakes::result_type(&name, rest[0].span().start..rest[count - 1].span().end, text));
            skipped = count;
        }
    }
}

/// Each token, or each name with its hyphens, with the number of tokens in it and the tokens after it.
fn names<'a, 't>(text: &'a str, tokens: &'t [Token<'a>]) -> impl Iterator<Item = (Token<'a>, usize, &'t [Token<'a>])> {
    let mut rest = tokens;
    std::iter::from_fn(move || {
        let (mut name, mut length) = (*rest.first()?, 1);
        while let [hyphen, part, ..] = &rest[length..]
            && (name.kind, hyphen.text(), part.kind) == (Kind::Ident, "-", Kind::Ident)
            && name.span().end + 1 == part.span().start
        {
            (name, length) = (Token::new(Kind::Ident, text, name.span().start..part.span().end), length + 2);
        }
        rest = &rest[length..];
        Some((name, length, rest))
    })
}

/// The number of tokens in `: Type`, if that comes between a name and its `=`.
fn type_length(text: &str, name: &Token, rest: &[Token]) -> Option<usize> {
    let is_typed = name.kind == Kind::Ident && rest.first()?.text() == ":" && starts_line(text, name.span().start);
    let ends = |token: &Token| matches!(token.kind, Kind::Equal | Kind::Dot | Kind::String | Kind::Action);
    let count = rest.iter().take(LONGEST_TYPE).position(ends).filter(|&count| is_typed && count > 1)?;
    (rest[count].kind == Kind::Equal && !text[name.span().end..rest[count].span().start].contains('\n'))
        .then_some(count)
}
