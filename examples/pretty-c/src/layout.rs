//! Takes lines of lexemes and writes them again. Line ends stay, and so do comments and directives.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;

use crate::nesting::{Frames, Nesting};
use crate::parser::{Class, Kind, Lexeme, Line};
use crate::spacing::Context;

/// Deeper lines are indented no further, so the output stays in proportion to the input.
const DEEPEST: usize = 100;
const TAB_WIDTH: usize = 8;

#[derive(clap::Args)]
pub struct Style {
    /// Spaces for each level, or 0 for a tab
    #[arg(short, long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(..=16))]
    indent: u8,
    /// The column of a comment that follows code
    #[arg(short, long, value_name = "N", default_value_t = 30)]
    comment_column: u8,
}

/// An open `#if`, and how things stood before it. Each of its branches starts from there.
struct Conditional<'src> {
    before: (Nesting, Context<'src>),
    /// Whether this branch is `#if 0`, which counts for nothing after it.
    is_skipped: bool,
}

struct Page<'src> {
    source: &'src str,
    style: &'src Style,
    text: String,
    frames: Frames,
    nesting: Nesting,
    context: Context<'src>,
    conditionals: Vec<Conditional<'src>>,
    /// The macros that make a string of an argument, and how many parentheses are open in a use of one.
    quoters: HashSet<&'src str>,
    quoting: Option<usize>,
    diagnostics: Vec<Diagnostic>,
}

pub fn lay_out(source: &str, lines: &[Line], style: &Style) -> (String, Vec<Diagnostic>) {
    let (text, frames, nesting, context, conditionals, quoters, quoting, diagnostics) = Default::default();
    let mut page = Page { source, style, text, frames, nesting, context, conditionals, quoters, quoting, diagnostics };
    for (index, line) in lines.iter().enumerate() {
        page.text += if index > 0 { "\n" } else { "" };
        let invalid = line.lexemes.iter().find(|lexeme| lexeme.class == Class::Invalid);
        match (invalid, line.directive) {
            (Some(invalid), _) => page.keep_invalid(*invalid, &line.lexemes),
            (None, Some(hash)) => page.keep_directive(&line.lexemes, hash),
            (None, None) => page.write_code(&line.lexemes),
        }
    }
    (page.text, page.diagnostics)
}

impl<'src> Page<'src> {
    /// From `start` to the end of the last lexeme, as it was.
    fn copy(&mut self, start: usize, lexemes: &[Lexeme]) {
        self.text += &self.source[start..lexemes.last().map_or(start, |last| last.token.span().end)];
    }

    fn line_start(&self, first: Lexeme) -> usize {
        self.source[..first.token.span().start].rfind('\n').map_or(0, |end| end + 1)
    }

    fn keep_invalid(&mut self, invalid: Lexeme, lexemes: &[Lexeme]) {
        let message =
            if invalid.token.kind == Kind::OpenQuote { "this quote is never closed" } else { "this is no lexeme of C" };
        self.diagnostics.push(match self.conditionals.is_empty() {
            true => Diagnostic::error(invalid.token.span(), message),
            false => Diagnostic::warning(invalid.token.span(), message)
                .with_note("the preprocessor may skip it, so its line is left as it is"),
        });
        self.copy(self.line_start(lexemes[0]), lexemes);
    }

    fn keep_directive(&mut self, lexemes: &[Lexeme<'src>], hash: usize) {
        let word = |distance: usize| lexemes.get(hash + distance).map_or("", |lexeme| lexeme.token.text());
        match word(1) {
            "if" | "ifdef" | "ifndef" => {
                self.conditionals
                    .push(Conditional { before: (self.nesting, self.context), is_skipped: word(2) == "0" });
            }
            "else" | "elif" | "elifdef" | "elifndef" => {
                if let Some(open) = self.conditionals.last_mut() {
                    ((self.nesting, self.context), open.is_skipped) = (open.before, false);
                }
            }
            "define" => {
                let quotes = |lexeme: &Lexeme| lexeme.token.text() == "#" || self.quoters.contains(lexeme.token.text());
                if lexemes[hash + 1..].iter().any(quotes) {
                    self.quoters.insert(word(2));
                }
            }
            "endif" => {
                if let Some(skipped) = self.conditionals.pop().filter(|closed| closed.is_skipped) {
                    (self.nesting, self.context) = skipped.before;
                }
            }
            _ => {}
        }
        self.copy(lexemes[0].token.span().start, lexemes);
    }

    fn write_code(&mut self, lexemes: &[Lexeme<'src>]) {
        let Some(&first) = lexemes.first() else { return };
        let level = self.level(lexemes);
        if first.class != Class::Comment || self.line_start(first) < first.token.span().start {
            let unit = if self.style.indent == 0 { "\t".into() } else { " ".repeat(self.style.indent.into()) };
            self.text += &unit.repeat(level.min(DEEPEST));
        }
        let is_kept = self.is_quoted(lexemes) || lexemes.iter().any(|lexeme| lexeme.class == Class::Awkward);
        let mut left = None;
        for index in 0..lexemes.len() {
            let opener = self.frames.opener(self.nesting);
            let (lexeme, next) = (self.context.classify(&lexemes[index..], opener), lexemes.get(index + 1));
            let spaces = match left.replace(lexeme) {
                None => 0,
                Some(_) if lexeme.class == Class::Comment && next.is_none() => self.padding(),
                Some(left) => self.context.has_space(left, lexeme, next).into(),
            };
            if !is_kept {
                self.text += &" ".repeat(spaces);
                self.text += lexeme.token.text();
            }
            if !matches!(lexeme.class, Class::Comment | Class::Awkward) {
                let is_outermost = self.frames.is_outermost(self.nesting);
                self.nesting = self.frames.after(self.nesting, self.context.last_class(), lexeme, level);
                self.context.note(lexeme, opener, is_outermost);
            }
        }
        if is_kept {
            self.copy(first.token.span().start, lexemes);
        }
    }

    /// Whether the spaces of this line may end up in a string.
    fn is_quoted(&mut self, lexemes: &[Lexeme]) -> bool {
        let mut is_quoted = false;
        for token in lexemes.iter().filter(|lexeme| lexeme.class != Class::Comment).map(|lexeme| lexeme.token) {
            is_quoted |= self.quoting.is_some();
            self.quoting = match (self.quoting, token.kind) {
                (Some(open), Kind::LeftParen) => Some(open + 1),
                (Some(open @ 2..), Kind::RightParen) => Some(open - 1),
                (Some(open @ 1..), kind) if kind != Kind::RightParen => Some(open),
                _ => self.quoters.contains(token.text()).then_some(0),
            };
        }
        is_quoted
    }

    /// A line that is joined to the last by an operator goes one level deeper.
    fn level(&self, lexemes: &[Lexeme<'src>]) -> usize {
        let start = lexemes.iter().position(|lexeme| lexeme.class != Class::Comment);
        let first = start.map(|start| self.context.classify(&lexemes[start..], self.frames.opener(self.nesting)));
        let is_continuation =
            self.context.last_class() == Class::Diadic || first.is_some_and(|first| first.class == Class::Diadic);
        self.frames.level(self.nesting, first, is_continuation)
    }

    /// The spaces before a comment that ends a line.
    fn padding(&self) -> usize {
        let line = self.text.chars().rev().take_while(|&c| c != '\n');
        let width: usize = line.map(|c| if c == '\t' { TAB_WIDTH } else { 1 }).sum();
        usize::from(self.style.comment_column).saturating_sub(width + 1).max(1)
    }
}
