//! The tokens for lelwel, which looks for this file and `parser.rs` beside its grammar.

use logos::Logos;

pub use crate::lexers::Json as Token;

pub fn tokenize(source: &str, errors: &mut Vec<String>) -> (Vec<Token>, Vec<std::ops::Range<usize>>) {
    let mut invalid = |()| {
        errors.push("invalid token".into());
        Token::Error
    };
    Token::lexer(source).spanned().map(|(token, span)| (token.unwrap_or_else(&mut invalid), span)).unzip()
}
