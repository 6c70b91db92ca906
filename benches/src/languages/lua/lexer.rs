//! The tokens for lelwel, which looks for this file and `parser.rs` beside its grammar.

use logos::{Lexer, Logos};

#[rustfmt::skip]
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::upper_case_acronyms)]
pub enum Token {
    #[token("and")] And,
    #[token("break")] Break,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("elseif")] Elseif,
    #[token("end")] End,
    #[token("false")] False,
    #[token("for")] For,
    #[token("function")] Function,
    #[token("goto")] Goto,
    #[token("if")] If,
    #[token("in")] In,
    #[token("local")] Local,
    #[token("nil")] Nil,
    #[token("not")] Not,
    #[token("or")] Or,
    #[token("repeat")] Repeat,
    #[token("return")] Return,
    #[token("then")] Then,
    #[token("true")] True,
    #[token("until")] Until,
    #[token("while")] While,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("//")] Floor,
    #[token("%")] Percent,
    #[token("^")] Caret,
    #[token("#")] Hash,
    #[token("&")] Ampersand,
    #[token("~")] Tilde,
    #[token("|")] Bar,
    #[token("<<")] Left,
    #[token(">>")] Right,
    #[token("==")] Same,
    #[token("~=")] Other,
    #[token("<=")] AtMost,
    #[token(">=")] AtLeast,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("=")] Equal,
    #[token("(")] LPar,
    #[token(")")] RPar,
    #[token("{")] LBrace,
    #[token("}")] RBrace,
    #[token("[")] LBracket,
    #[token("]")] RBracket,
    #[token("::")] Colons,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("..")] Join,
    #[token("...")] Dots,
    #[regex("[A-Za-z_][A-Za-z_0-9]*")] Name,
    #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9a-fA-F]+(\.[0-9a-fA-F]*)?|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")] Numeral,
    #[regex(r#""([^"\\\n]|\\z[ \t\r\n]*|\\[^z])*""#)]
    #[regex(r"'([^'\\\n]|\\z[ \t\r\n]*|\\[^z])*'")]
    #[regex(r"\[=*\[", long_bracket)] Text,
    #[regex(r"[ \t-\r]+")] Space,
    #[token("--", line)]
    #[token("#!", line)]
    #[regex(r"--\[=*\[", long_bracket)] Comment,
    EOF,
    Error,
}

fn line(lexer: &mut Lexer<Token>) {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
}

fn long_bracket(lexer: &mut Lexer<Token>) -> bool {
    let closer = lexer.slice().trim_start_matches('-').replace('[', "]");
    lexer.remainder().find(&closer).map(|at| lexer.bump(at + closer.len())).is_some()
}
