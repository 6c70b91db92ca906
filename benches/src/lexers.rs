//! The same tokens as in `grammars/`, for logos.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[allow(clippy::upper_case_acronyms)]
#[rustfmt::skip]
pub enum Json {
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#)] Text,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")] Number,
    #[token("true")] True,
    #[token("false")] False,
    #[token("null")] Null,
    #[token("{")] LBrace,
    #[token("}")] RBrace,
    #[token("[")] LBracket,
    #[token("]")] RBracket,
    #[token(",")] Comma,
    #[token(":")] Colon,
    // lelwel needs these two.
    EOF,
    Error,
}

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
#[rustfmt::skip]
pub enum C {
    #[regex("[A-Za-z_][A-Za-z_0-9]*")] Name,
    #[regex(r"[0-9]+(\.[0-9]+)?|0x[0-9A-Fa-f]+")] Number,
    #[regex(r#""([^"\\\n]|\\[ -~])*""#)] Text,
    #[regex(r"'([^'\\\n]|\\[ -~])*'")] Character,
    #[token("char")] Char,
    #[token("const")] Const,
    #[token("double")] Double,
    #[token("enum")] Enum,
    #[token("float")] Float,
    #[token("int")] Int,
    #[token("long")] Long,
    #[token("static")] Static,
    #[token("struct")] Struct,
    #[token("typedef")] Typedef,
    #[token("unsigned")] Unsigned,
    #[token("void")] Void,
    #[token("break")] Break,
    #[token("case")] Case,
    #[token("continue")] Continue,
    #[token("default")] Default,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("for")] For,
    #[token("if")] If,
    #[token("return")] Return,
    #[token("sizeof")] Sizeof,
    #[token("switch")] Switch,
    #[token("while")] While,
    #[token("+")] Plus,
    #[token("++")] PlusPlus,
    #[token("+=")] PlusEqual,
    #[token("-")] Minus,
    #[token("--")] MinusMinus,
    #[token("-=")] MinusEqual,
    #[token("->")] MinusGreater,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("=")] Equal,
    #[token("==")] EqualEqual,
    #[token("!")] Bang,
    #[token("!=")] BangEqual,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token("<<")] LessLess,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token(">>")] GreaterGreater,
    #[token("&")] And,
    #[token("&&")] AndAnd,
    #[token("|")] Or,
    #[token("||")] OrOr,
    #[token("?")] Question,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("(")] LParen,
    #[token(")")] RParen,
    #[token("[")] LBracket,
    #[token("]")] RBracket,
    #[token("{")] LBrace,
    #[token("}")] RBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
}

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Words {
    #[regex(r"[a-zA-Z\u00c0-\u00ff\u0391-\u03c9\u0410-\u044f\u3041-\u30ff\u4e00-\u9fff]+")] Word,
    #[regex("[0-9]+")] Number,
    #[regex("«[^»]*»")] Quotation,
    #[token(".")] Dot,
    #[token(",")] Comma,
    #[token("—")] Dash,
    #[token("。")] FullStop,
    #[token("、")] Pause,
}

include!(concat!(env!("OUT_DIR"), "/query_logos.rs"));
