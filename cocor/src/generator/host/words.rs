//! Host code as a flat list, for the checks that go by how it is written.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::place;
use crate::generator::grammar::{Host, ItemKind, Production, Resolver, Span};

/// A name, a literal, a bracket, or one character of an operator.
pub struct Words {
    texts: Vec<String>,
    pub spans: Vec<Span>,
}

impl Words {
    /// `code` has been read as Rust, so its brackets are not too deep.
    pub fn of(code: &Host) -> Words {
        let mut words = Words { texts: Vec::new(), spans: Vec::new() };
        words.add(code, code.text.parse().unwrap_or_default());
        words
    }

    fn add(&mut self, code: &Host, tokens: TokenStream) {
        for token in tokens {
            let TokenTree::Group(group) = token else {
                self.push(&token.to_string(), place(code, token.span()));
                continue;
            };
            let (open, close) = match group.delimiter() {
                Delimiter::Brace => ("{", "}"),
                Delimiter::Bracket => ("[", "]"),
                Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
            };
            self.push(open, place(code, group.span_open()));
            self.add(code, group.stream());
            self.push(close, place(code, group.span_close()));
        }
    }

    fn push(&mut self, text: &str, span: Span) {
        self.texts.push(text.into());
        self.spans.push(span);
    }

    /// In a form that slice patterns can match.
    pub fn texts(&self) -> Vec<&str> {
        self.texts.iter().map(String::as_str).collect()
    }
}

/// Whether the word at `index` can be a variable: it is no member, part of a path, lifetime, macro or field with its value.
pub fn is_variable(words: &[&str], index: usize) -> bool {
    let is_member = matches!(words[..index], [.., before, "."] if before != ".");
    !is_member
        && !matches!(words[..index], [.., ":", ":"] | [.., "'"])
        && !matches!(words[index + 1..], [":", ..] | ["!", "(" | "[" | "{", ..])
}

/// The host code in the body of `production`, with its action before `=`.
pub fn fragments(production: &Production) -> Vec<&Host> {
    let mut all = Vec::from_iter(&production.locals);
    production.body.for_each_item(&mut |item| {
        if let ItemKind::Action(code) | ItemKind::Call { attributes: Some(code), .. } = &item.kind {
            all.push(code);
        }
    });
    all.extend(production.body.resolvers().into_iter().filter_map(Resolver::condition));
    all
}
