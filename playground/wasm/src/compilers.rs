//! Parva and the assembler, from the same generated source as their commands.

use cocor::playground::Offsets;
use cocor_runtime::pvm::Program;
use cocor_runtime::{Diagnostic, Source, Span};
use serde_json::{Value, json};

#[path = "../../../generated/parva/src"]
#[allow(dead_code, reason = "it has a `main`")]
mod parva {
    pub mod parser;
    pub mod scanner;
}

#[path = "../../../generated/pvmasm/src"]
#[allow(dead_code, reason = "it has a `main`")]
mod pvmasm {
    pub mod parser;
    pub mod scanner;
}

fn is_assembler(request: &Value) -> bool {
    request["program"]["language"] == "pvm"
}

pub fn source(request: &Value) -> Source {
    let [name, text] = ["name", "text"].map(|field| request["program"][field].as_str().unwrap_or_default());
    Source::new(name, text)
}

pub fn program(request: &Value, source: &Source) -> (Program, Vec<Diagnostic>) {
    match is_assembler(request) {
        true => pvmasm::parser::parse(source.text()).into_parts(),
        false => parva::parser::compile(source.text()),
    }
}

pub fn compile(request: &Value) -> Value {
    let source = source(request);
    let (program, diagnostics) = program(request, &source);
    json!({
        "diagnostics": Offsets::new(source.text()).diagnostics(&source, &diagnostics),
        "listing": (!diagnostics.iter().any(Diagnostic::is_error)).then(|| program.to_string()),
    })
}

/// Each token's place and class, with the comments between them.
pub fn colour(request: &Value) -> Value {
    let source = source(request);
    let (text, offsets) = (source.text(), Offsets::new(source.text()));
    let word = |text: &str| text.starts_with(|c: char| c.is_alphabetic() || c == '$').then_some("keyword");
    let tokens: Vec<(Span, Option<&str>)> = if is_assembler(request) {
        use pvmasm::scanner::{Kind, Scanner, Token};
        let class = |token: &Token| match token.kind {
            Kind::Name => Some("nonterminal"),
            Kind::Label => Some("definition"),
            Kind::Number | Kind::String => Some("terminal"),
            Kind::Remark | Kind::UnclosedComment => Some("comment"),
            _ => word(token.text()),
        };
        Scanner::new(text).map(|token| (token.span(), class(&token))).collect()
    } else {
        use parva::scanner::{Kind, Scanner, Token};
        let class = |token: &Token| match token.kind {
            Kind::Identifier => None,
            Kind::Number | Kind::String | Kind::Character => Some("terminal"),
            Kind::UnclosedComment => Some("comment"),
            _ => word(token.text()),
        };
        Scanner::new(text).map(|token| (token.span(), class(&token))).collect()
    };
    let (mut all, mut end) = (Vec::new(), 0);
    for (span, class) in tokens.into_iter().chain([(text.len()..text.len(), None)]) {
        let has_comment = !text[end..span.start].trim().is_empty();
        all.extend(has_comment.then(|| json!([offsets.range(end..span.start), "comment"])));
        end = span.end;
        all.extend(class.map(|class| json!([offsets.range(span), class])));
    }
    all.into()
}
