//! lelwel's parser, which always builds a tree.

#![allow(unused, clippy::all)]

use logos::Logos;

use super::lexer::Token;

include!(concat!(env!("OUT_DIR"), "/lua/generated.rs"));

pub fn accepts(text: &str) -> bool {
    let mut errors = Vec::new();
    std::hint::black_box(Parser::new(text, &mut errors).parse(&mut errors));
    errors.is_empty()
}

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = String;
    type Context = ();

    fn create_tokens(_: &mut (), source: &'a str, errors: &mut Vec<String>) -> (Vec<Token>, Vec<Span>) {
        let mut invalid = |()| {
            errors.push("invalid token".into());
            Token::Error
        };
        Token::lexer(source).spanned().map(|(token, span)| (token.unwrap_or_else(&mut invalid), span)).unzip()
    }

    fn create_diagnostic(&self, _: Span, message: String) -> String {
        message
    }

    fn predicate_table_1(&self) -> bool {
        self.peek(1) != Token::RBrace
    }

    fn predicate_field_1(&self) -> bool {
        self.peek(1) == Token::Equal
    }
}
