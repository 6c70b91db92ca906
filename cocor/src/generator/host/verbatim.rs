//! Host code as its author wrote it, comments and all, ready to be indented anew.

use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};

use super::all_tokens;
use crate::generator::grammar::Host;

#[derive(Clone)]
pub struct Verbatim {
    /// Where the code begins in the grammar.
    pub offset: usize,
    #[allow(dead_code, reason = "only `cocor cargo` traces them")]
    pub tokens: TokenStream,
    lines: Vec<Line>,
}

#[derive(Clone)]
struct Line {
    text: String,
    /// Whether the line begins inside a string, whose value indenting would change.
    is_fixed: bool,
}

impl Verbatim {
    /// `tokens` are those of `code`. `insertions` are offsets in it, in order, each with a text.
    pub(super) fn new(grammar: &str, code: &Host, tokens: &TokenStream, insertions: &[(usize, &str)]) -> Verbatim {
        let literals = all_tokens(tokens).filter(|(token, _)| matches!(token, TokenTree::Literal(_)));
        let is_long_string = |range: &Range<usize>| {
            code.text[range.clone()].contains('\n') && !code.text[range.start..].starts_with('/')
        };
        let strings: Vec<_> = literals.map(|(token, _)| token.span().byte_range()).filter(is_long_string).collect();
        let is_in_string = |at: usize| strings.iter().any(|string| string.start < at && at < string.end);

        let start = code.text.len() - code.text.trim_start().len();
        let mut lines = Vec::new();
        let mut at = start;
        for line in code.text.trim().split('\n') {
            let mut text = String::from(if is_in_string(at + line.len()) { line } else { line.trim_end() });
            for (offset, insertion) in
                insertions.iter().rev().filter(|(offset, _)| (at..=at + line.len()).contains(offset))
            {
                text.insert_str(offset - at, insertion);
            }
            lines.push(Line { text, is_fixed: is_in_string(at) });
            at += line.len() + 1;
        }

        let offset = code.span.start + start;
        let is_movable = |line: &&mut Line| !line.is_fixed && !line.text.is_empty();
        let mut movable: Vec<_> = lines.iter_mut().skip(1).filter(is_movable).collect();
        if let Some(least) =
            movable.iter().map(|line| line.text.bytes().take_while(|byte| b" \t".contains(byte)).count()).min()
        {
            let margin = grammar[..offset].chars().rev().take_while(|&c| c != '\n').take(least).count();
            movable.iter_mut().for_each(|line| _ = line.text.drain(..margin));
        }
        Verbatim { offset, tokens: tokens.clone(), lines }
    }

    /// Appends the code to `output`, each line after `indent`.
    pub fn write(&self, indent: &str, output: &mut String) {
        for line in &self.lines {
            if !line.is_fixed && !line.text.is_empty() {
                *output += indent;
            }
            *output += &line.text;
            output.push('\n');
        }
    }
}
