//! Takes tokens whose heads are marked, and marks the brackets and commas of parameters and arguments.
//!
//! Elsewhere a comma lacks its quotes, and attributes that follow no name are out of place. Both stay or become strays.

use super::generated::scanner::{Kind, Token};
use super::sections::is_boundary;

/// The number of tokens in the `(A, B)` that `tokens` begin with, or else 0.
pub fn parameters_length(tokens: &[Token]) -> usize {
    let Some(([open], rest)) = tokens.split_first_chunk() else { return 0 };
    let is_followed_by =
        |pair: &[Token], sign: &str| matches!(pair, [name, next] if name.kind == Kind::Ident && next.text() == sign);
    let leading = rest.chunks(2).take_while(|pair| is_followed_by(pair, ",")).count();
    let is_closed = rest.chunks(2).nth(leading).is_some_and(|pair| is_followed_by(pair, ")"));
    if open.kind == Kind::LeftParen && is_closed { 1 + 2 * (leading + 1) } else { 0 }
}

pub fn mark_lists(tokens: &mut [Token]) {
    let start = tokens.iter().position(|token| token.kind == Kind::Productions).unwrap_or(tokens.len());
    // The closing brackets that attributes may follow.
    let mut closers = mark_parameters(tokens, start);
    if !closers.is_empty() || tokens.iter().any(|token| token.kind == Kind::Include) {
        closers.extend(mark_arguments(tokens, start));
        closers.sort_unstable();
    }
    for index in 1..tokens.len() {
        let has_owner = matches!(tokens[index - 1].kind, Kind::Ident | Kind::Definition)
            || closers.binary_search(&(index - 1)).is_ok();
        if tokens[index].kind == Kind::Attributes && !has_owner {
            tokens[index].kind = Kind::Stray;
        }
    }
}

/// Gives the index of each list's closing bracket.
fn mark_parameters(tokens: &mut [Token], start: usize) -> Vec<usize> {
    let mut closers = Vec::new();
    for head in start..tokens.len() {
        let length = if tokens[head].kind == Kind::Definition { parameters_length(&tokens[head + 1..]) } else { 0 };
        if let [open, inside @ .., _] = &mut tokens[head + 1..][..length] {
            open.kind = Kind::Parameters;
            inside.iter_mut().filter(|token| token.text() == ",").for_each(|comma| comma.kind = Kind::Comma);
            closers.push(head + length);
        }
    }
    closers
}

/// Gives the index of each list's closing bracket. Whether the name before a list has parameters is not known
/// here, since its rule may be in another file.
fn mark_arguments(tokens: &mut [Token], start: usize) -> Vec<usize> {
    let mut closers = Vec::new();
    // Each open bracket, with the commas directly in it.
    let mut open: Vec<(usize, Vec<usize>)> = Vec::new();
    for index in start..tokens.len() {
        match tokens[index].kind {
            Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace => open.push((index, Vec::new())),
            Kind::Stray if tokens[index].text() == "," => open.last_mut().into_iter().for_each(|top| top.1.push(index)),
            Kind::RightParen | Kind::RightBracket | Kind::RightBrace => {
                let Some((opener, commas)) = open.pop() else { continue };
                let kinds = [opener - 1, opener, index].map(|at| tokens[at].kind);
                let has_attributes = tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Attributes);
                if kinds == [Kind::Ident, Kind::LeftParen, Kind::RightParen] && (has_attributes || !commas.is_empty()) {
                    tokens[opener].kind = Kind::Arguments;
                    commas.into_iter().for_each(|comma| tokens[comma].kind = Kind::Comma);
                    closers.push(index);
                }
            }
            kind if is_boundary(kind) || kind == Kind::Dot => open.clear(),
            _ => {}
        }
    }
    closers
}
