//! lelwel's parser, which always builds a tree.

#![allow(unused, clippy::all)]

use super::lexer::{Token, tokenize};

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = String;
    type Context = ();

    fn create_tokens(_: &mut (), source: &'a str, errors: &mut Vec<String>) -> (Vec<Token>, Vec<Span>) {
        tokenize(source, errors)
    }

    fn create_diagnostic(&self, _: Span, message: String) -> String {
        message
    }
}
