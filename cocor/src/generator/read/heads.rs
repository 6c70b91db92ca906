//! Takes the lexer's tokens and marks each name that is being defined as a `definition`, its head.
//!
//! With heads known, a missing period or bracket cannot run into the next definition. Signs from
//! other notations, such as `::=` and a closing `;`, are reported and replaced here too, and a
//! missing period is supplied.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;

use super::generated::scanner::{Kind, Token};
use super::sections::{is_boundary, is_section, starts_line};
use super::{arguments, mistakes};

pub fn mark_heads(text: &str, tokens: &mut [Token], diagnostics: &mut Vec<Diagnostic>) {
    let mut defined = HashSet::new();
    let mut doubtful = Vec::new();
    let mut section = Kind::Compiler;
    mark_overrides(text, tokens);
    for index in 1..tokens.len() {
        let (before, name) = (tokens[index - 1], tokens[index]);
        section = if is_section(name.kind) || name.kind == Kind::End { name.kind } else { section };
        if name.kind != Kind::Ident
            || matches!(
                section,
                Kind::Compiler | Kind::End | Kind::Precedence | Kind::Layout | Kind::Contextual | Kind::Goals
            )
        {
            continue;
        }
        let sign = end_of_head(tokens, index, section);
        // A pragma's action comes after its period.
        let is_after_action = section == Kind::Pragmas && before.kind == Kind::Action;
        let before = if is_after_action { tokens[index - 2] } else { before };
        let Some(sign) = tokens.get_mut(sign) else { continue };
        let follows_end =
            matches!(before.kind, Kind::Dot | Kind::Override) || is_section(before.kind) || before.text() == ";";
        let is_first_on_line = starts_line(text, name.span().start);
        if follows_end && matches!(sign.text(), "::=" | ":=" | ":" | "->" | "-->" | "=>" | "→") {
            diagnostics.push(mistakes::wrong_sign(sign, "=", "a definition is written with `=`"));
            sign.kind = Kind::Equal;
        }
        if sign.kind == Kind::Adds && (follows_end || is_first_on_line) || sign.kind == Kind::Equal && follows_end {
            defined.insert(name.text());
            tokens[index].kind = Kind::Definition;
        } else if sign.kind == Kind::Equal || follows_end && is_first_on_line && lacks_sign(section) {
            doubtful.push((index, is_first_on_line && sign.kind == Kind::Equal));
        }
    }
    // A name that has a definition elsewhere is being used here, next to a sign without its quotes.
    for (index, looks_right) in doubtful {
        let is_alternative = tokens[index - 1].text() == "|" || tokens[index - 1].kind == Kind::Equal;
        if defined.insert(tokens[index].text()) || looks_right && !is_alternative && section_allows(&tokens[..index]) {
            tokens[index].kind = Kind::Definition;
        }
    }
    arguments::mark_lists(tokens);
}

/// The index at which the `=` would be, if the name at `index` were a head.
fn end_of_head(tokens: &[Token], index: usize, section: Kind) -> usize {
    let mut end = index + 1;
    if section == Kind::Productions {
        end += arguments::parameters_length(&tokens[end..]);
    }
    for optional in [Kind::Attributes, Kind::Caret, Kind::Question, Kind::Action] {
        end += usize::from(tokens.get(end).is_some_and(|token| token.kind == optional));
    }
    end
}

/// `OVERRIDE` is not reserved. Among tokens, where a name alone is a declaration, it is one unless it shares its line
/// with the head and comes nowhere else.
fn mark_overrides(text: &str, tokens: &mut [Token]) {
    let (mut section, mut is_a_name) = (Kind::Compiler, false);
    let mut found = Vec::new();
    for (index, word) in tokens.iter().enumerate().skip(1) {
        section = if is_section(word.kind) { word.kind } else { section };
        if word.kind != Kind::Ident || word.text() != "OVERRIDE" {
            continue;
        }
        let before = tokens[index - 1].kind;
        let is_first = before == Kind::Dot || is_section(before) || starts_line(text, word.span().start);
        let is_sign = |token: &Token| matches!(token.kind, Kind::Equal | Kind::Adds);
        let is_head = |name: &&Token| {
            name.kind == Kind::Ident && tokens.get(end_of_head(tokens, index + 1, section)).is_some_and(is_sign)
        };
        match (tokens.get(index + 1).filter(is_head).filter(|_| is_first), section) {
            (Some(_), Kind::Characters | Kind::Parts | Kind::Phrases | Kind::Productions) => found.push((index, false)),
            (Some(name), Kind::Tokens | Kind::Terminals | Kind::Pragmas) if !starts_line(text, name.span().start) => {
                found.push((index, true))
            }
            _ => is_a_name = true,
        }
    }
    for (index, may_be_token) in found {
        if !(may_be_token && is_a_name) {
            tokens[index].kind = Kind::Override;
        }
    }
}

/// Gives the tokens with a period at the end of every definition.
pub fn close_definitions<'a>(text: &'a str, tokens: &[Token<'a>], diagnostics: &mut Vec<Diagnostic>) -> Vec<Token<'a>> {
    let mut closed: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut section = Kind::Compiler;
    let mut definitions = tokens.chunk_by(|_, next| !is_boundary(next.kind)).peekable();
    while let Some(definition) = definitions.next() {
        closed.extend(definition);
        let head = &definition[0];
        section = if is_section(head.kind) { head.kind } else { section };
        let is_open = head.kind == Kind::Definition && !definition.iter().any(|token| token.kind == Kind::Dot);
        let Some(next) = definitions.peek().filter(|_| is_open) else { continue };
        // A pragma's action comes after its period.
        let has_action = section == Kind::Pragmas && definition[definition.len() - 1].kind == Kind::Action;
        let place = closed.len() - usize::from(has_action);
        let last = &mut closed[place - 1];
        if last.text() == ";" {
            diagnostics.push(mistakes::wrong_sign(last, ".", "a definition ends with a period"));
            last.kind = Kind::Dot;
        } else {
            let end = last.span().end;
            diagnostics.push(mistakes::missing_period(head, end, &next[0]));
            closed.insert(place, Token::new(Kind::Dot, text, end..end));
        }
    }
    closed
}

/// Whether a name without `=` in this section is a mistake. Among tokens it is a declaration.
fn lacks_sign(section: Kind) -> bool {
    matches!(section, Kind::Characters | Kind::Parts | Kind::Phrases | Kind::Productions)
}

/// Whether a definition can begin after these tokens: after a pragma's action, or a bare token.
fn section_allows(before: &[Token]) -> bool {
    before.iter().rfind(|token| is_section(token.kind)).is_some_and(|section| section.kind != Kind::Productions)
}
