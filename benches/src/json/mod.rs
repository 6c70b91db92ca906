//! JSON validators. Each tells whether a text is JSON.

mod lexer;
mod parser;

use logos::Logos;
use pest::Parser as _;

use crate::{generated, lexers};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    json_lalrpop
);

#[derive(pest_derive::Parser)]
#[grammar = "grammars/json.pest"]
struct Pest;

pub type Validator = (&'static str, fn(&str) -> bool);

/// The first is the yardstick.
pub const VALIDATORS: [Validator; 6] = [
    ("serde_json", |text| serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()),
    ("cocor", |text| generated::json::parse(text).is_ok()),
    ("lalrpop with logos", |text| {
        let tokens = lexers::Json::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
        json_lalrpop::ValueParser::new().parse(tokens).is_ok()
    }),
    ("cocor (builds a tree)", |text| std::hint::black_box(generated::json_tree::parse(text)).is_ok()),
    ("lelwel (builds a tree)", |text| {
        let mut errors = Vec::new();
        std::hint::black_box(parser::Parser::new(text, &mut errors).parse(&mut errors));
        errors.is_empty()
    }),
    ("pest", |text| Pest::parse(Rule::json, text).is_ok()),
];
