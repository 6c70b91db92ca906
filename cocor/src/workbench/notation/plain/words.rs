//! A text that has been cut into rules, and each rule into words and signs.

use std::ops::Range;

use cocor_runtime::Diagnostic;
use indexmap::IndexSet;

use crate::generator::grammar::Span;
use crate::generator::read::syntax::Spelled;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// `<name>`
    Bracketed,
    Quoted,
    /// `[0-9]`
    Class,
    /// `? any letter ?` or `/[a-z]+/`, which is one terminal.
    Special,
    /// A terminal, unless the conventions make it one of the kinds after `Ellipsis`.
    Sign,
    Bar,
    Empty,
    Ellipsis,
    Open,
    Close,
    /// `?`, `*`, `+` or `{2,3}`
    Postfix,
    /// ISO's `3 *`
    Count,
    /// The `-` of an exception.
    Except,
}

#[derive(Clone)]
pub struct Word {
    pub kind: Kind,
    /// Without its quotes or brackets.
    pub text: String,
    pub span: Span,
    /// The white space before it on its line, where a tab counts as 8.
    pub gap: usize,
    pub starts_line: bool,
}

/// What stands between a rule and the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Break {
    None,
    /// An empty line, or a comment.
    Blank,
    /// A ruler, a heading or prose.
    Marked,
}

pub struct Rule {
    pub name: Spelled,
    pub is_bracketed: bool,
    /// The place of the arrow, or of the like.
    pub sign: Span,
    pub words: Vec<Word>,
    pub after: Break,
}

pub struct Rules<'a> {
    pub text: &'a str,
    pub rules: Vec<Rule>,
    pub names: IndexSet<String>,
    /// The lines that are neither rules nor comments.
    pub ignored: Vec<Span>,
    pub remarks: Vec<Span>,
    /// The signs that have begun a comment at the end of a line.
    pub comments: IndexSet<&'static str>,
    /// The first label before a rule.
    pub label: Option<Span>,
    pub doubts: Vec<Diagnostic>,
}

impl Word {
    pub fn is_sign(&self, signs: &str) -> bool {
        self.kind == Kind::Sign && self.text.len() == 1 && signs.contains(&self.text)
    }

    /// Whether nothing is between it and the word before.
    pub fn is_tight(&self) -> bool {
        self.gap == 0 && !self.starts_line
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Bracketed | Kind::Quoted | Kind::Class | Kind::Special)
    }

    pub fn is_number(&self) -> bool {
        self.kind == Kind::Word && self.text.bytes().all(|byte| byte.is_ascii_digit())
    }
}

impl Rule {
    /// The ranges of its words between the bars.
    pub fn alternatives(&self) -> Vec<Range<usize>> {
        let bars = (0..self.words.len()).filter(|&index| self.words[index].kind == Kind::Bar);
        bars.chain([self.words.len()]).scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end)).collect()
    }
}

impl<'a> Rules<'a> {
    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.rules.iter().flat_map(|rule| &rule.words)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.words().any(|word| word.kind == kind)
    }

    pub fn is_quoted_somewhere(&self, text: &str) -> bool {
        self.words().any(|word| word.kind == Kind::Quoted && word.text == text)
    }

    /// The text of these words, as it is written.
    pub fn written(&self, words: &[Word]) -> &'a str {
        words.first().zip(words.last()).map_or("", |(first, last)| &self.text[first.span.to(last.span).range()])
    }

    pub fn doubt(&mut self, span: Span, message: impl std::fmt::Display, help: impl Into<String>) {
        self.doubts.push(Diagnostic::warning(span, message).with_help(help.into()));
    }
}
