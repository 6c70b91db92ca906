//! The scanner's rules, written plainly from the manual: which tokens a derivation may read next.

use std::collections::BTreeSet;

use super::grammar::{Grammar, Item, Kind, items};

pub type Kinds = BTreeSet<Kind>;

pub struct Scanner<'a> {
    grammar: &'a Grammar,
    declared: Kinds,
    text: &'a str,
}

/// A place between two tokens.
#[derive(Clone)]
pub struct Place {
    at: usize,
    /// Where the token before ends.
    previous_end: usize,
    open_brackets: usize,
    /// The indentation of each open block.
    blocks: Vec<usize>,
    line: Line,
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// The next token is the first of its line.
    Fresh,
    /// The same, and its indentation has been read.
    Indented(usize),
    Begun,
    /// There is no layout, or the last line has ended.
    DoesNotCount,
}

#[derive(Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    start: usize,
    pub next: Place,
    /// Whether the scanner prefers another token here.
    pub is_hidden: bool,
    pub is_after_line_end: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(grammar: &'a Grammar, text: &'a str) -> Scanner<'a> {
        Scanner { grammar, declared: grammar.kinds(), text }
    }

    /// A further goal without a line end is read as if it stood in brackets.
    pub fn start(&self, goal: usize) -> Place {
        let reached = self.grammar.reached_from(goal);
        let mut used = reached.iter().flat_map(|&production| items(&self.grammar.productions[production]));
        let has_lines = used.any(|item| matches!(item, Item::Token(Kind::Eol)));
        let line = if has_lines { Line::Fresh } else { Line::DoesNotCount };
        Place { at: 0, previous_end: 0, open_brackets: 0, blocks: Vec::new(), line }
    }

    /// The preferred token, and all that it hides.
    pub fn tokens(&self, place: &Place, can_come: &Kinds) -> Vec<Token<'a>> {
        let mut tokens = Vec::from_iter(self.preferred(place.clone(), can_come));
        let mut can_come = can_come.clone();
        while let Some(last) = tokens.last().filter(|last| self.is_listed(last.kind) && last.kind != Kind::Eol) {
            let could_come = can_come.remove(&last.kind);
            let hidden = match last.kind {
                Kind::Keyword => Some(Token { kind: Kind::Name, ..last.clone() }),
                _ => self.preferred(place.clone(), &can_come).filter(|hidden| hidden.start == last.start),
            };
            let Some(hidden) = hidden else { break };
            tokens.push(Token { is_hidden: could_come, ..hidden });
        }
        tokens
    }

    fn is_listed(&self, kind: Kind) -> bool {
        self.grammar.listed.contains(&kind)
    }

    /// There is none if the text has an error here.
    fn preferred(&self, mut place: Place, can_come: &Kinds) -> Option<Token<'a>> {
        loop {
            let (rest, at) = (&self.text[place.at..], place.at);
            match place.line {
                Line::Fresh => {
                    let blank = &rest[..rest.len() - rest.trim_start().len()];
                    let width = if blank == rest { 0 } else { blank.len() - blank.trim_end_matches(' ').len() };
                    (place.at, place.line) = (at + blank.len(), Line::Indented(width));
                    continue;
                }
                Line::Indented(width) => {
                    let innermost = place.blocks.last().copied().unwrap_or(0);
                    let has_blocks = self.grammar.layout.is_some_and(|layout| layout.has_blocks);
                    if has_blocks && width < innermost {
                        place.blocks.pop();
                        let meets_a_block = width <= place.blocks.last().copied().unwrap_or(0);
                        return meets_a_block.then(|| self.token(Kind::Dedent, 0, place));
                    }
                    place.line = if rest.is_empty() { Line::DoesNotCount } else { Line::Begun };
                    if has_blocks && width > innermost {
                        place.blocks.push(width);
                        return Some(self.token(Kind::Indent, 0, place));
                    }
                }
                Line::Begun | Line::DoesNotCount => {}
            }
            if let Some((kind, length)) = self.placed(rest, can_come) {
                return Some(self.token(kind, length, place));
            }
            if place.line == Line::Begun && place.open_brackets == 0 && (rest.is_empty() || rest.starts_with('\n')) {
                let is_skipped = self.is_listed(Kind::Eol) && !can_come.contains(&Kind::Eol);
                if !is_skipped {
                    return Some(self.token(Kind::Eol, rest.len().min(1), Place { line: Line::Fresh, ..place }));
                }
                if rest.is_empty() {
                    place.line = Line::Fresh;
                    continue;
                }
            }
            if !rest.starts_with([' ', '\n']) {
                return self.plain(rest).map(|(kind, length)| self.token(kind, length, place));
            }
            if can_come.contains(&Kind::Text) {
                return None;
            }
            place.at += 1;
        }
    }

    fn token(&self, kind: Kind, length: usize, mut place: Place) -> Token<'a> {
        let start = place.at;
        let is_after_line_end = self.text[place.previous_end..start].contains('\n');
        place.at += length;
        place.previous_end = place.at;
        if self.grammar.layout.is_some_and(|layout| layout.has_brackets) {
            match kind {
                Kind::Open => place.open_brackets += 1,
                Kind::Close => place.open_brackets = place.open_brackets.saturating_sub(1),
                _ => {}
            }
        }
        Token { kind, text: &self.text[start..place.at], start, next: place, is_hidden: false, is_after_line_end }
    }

    /// The longest listed token that can come and matches, unless another that can come is longer.
    fn placed(&self, rest: &str, can_come: &Kinds) -> Option<(Kind, usize)> {
        let is_placed = |&kind: &Kind| self.is_listed(kind) && kind != Kind::Keyword;
        let (kind, length) = longest(can_come.iter().copied().filter(is_placed), rest)?;
        let is_beaten = self.plain(rest).is_some_and(|(rival, other)| other > length && can_come.contains(&rival));
        (!is_beaten).then_some((kind, length))
    }

    /// The token that the scanner gives if no listed one exists.
    fn plain(&self, rest: &str) -> Option<(Kind, usize)> {
        if rest.is_empty() {
            return Some((Kind::Eof, 0));
        }
        let counts_everywhere = |&kind: &Kind| !self.is_listed(kind) || kind == Kind::Keyword;
        longest(self.declared.iter().copied().filter(counts_everywhere), rest)
    }
}

/// Of two that are as long, a literal wins.
fn longest(kinds: impl Iterator<Item = Kind>, rest: &str) -> Option<(Kind, usize)> {
    let matches = kinds.filter_map(|kind| Some((kind, match_length(kind, rest)?)));
    matches.max_by_key(|&(kind, length)| (length, kind.literal().is_some()))
}

fn match_length(kind: Kind, rest: &str) -> Option<usize> {
    let run = |bytes: &[u8], is_member: fn(&u8) -> bool| bytes.iter().take_while(|byte| is_member(byte)).count();
    match (kind, rest.as_bytes()) {
        (Kind::Name, all @ [b'a'..=b'z', ..]) => Some(run(all, u8::is_ascii_lowercase)),
        (Kind::Regex, [b'/', b'a'..=b'z', b'/', ..]) => Some(3),
        (Kind::Text, [b'0' | b' ', more @ ..]) => Some(1 + run(more, |&byte| byte == b'0')),
        _ => kind.literal().filter(|literal| rest.starts_with(literal)).map(str::len),
    }
}
