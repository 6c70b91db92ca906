//! Takes the tokens before an error, and tells which opener lacks its closer.
//!
//! A closer takes the innermost opener, which after a forgotten one is not the one that was meant. It shows when a
//! closer begins a line and is indented less than its opener's line. Then the blame passes outwards with each such pair.

use alloc::format;
use alloc::vec::Vec;

use crate::Diagnostic;
use crate::lex::RawToken;
use crate::text::quote;

/// The kinds of an opener and of its closer.
pub type Pair = [u16; 2];

#[derive(Clone, Copy)]
struct Open {
    opener: RawToken,
    /// That of its line.
    indentation: usize,
    /// An opener inside it that seems to have taken the closer of another, and that closer.
    blame: Option<[RawToken; 2]>,
}

#[derive(Clone, Default)]
pub struct Openers {
    stack: Vec<Open>,
    last: RawToken,
    indentation: usize,
    /// The latest closer that is indented more than its opener's line, after that opener.
    early: Option<[RawToken; 2]>,
    /// Whether it has not seen the first tokens of the input.
    pub is_partial: bool,
}

fn is_pair(pairs: &[Pair], opener: RawToken, closer: usize) -> bool {
    pairs.contains(&[opener.kind() as u16, closer as u16])
}

pub fn is_closer(pairs: &[Pair], kind: usize) -> bool {
    pairs.iter().any(|pair| usize::from(pair[1]) == kind)
}

impl Openers {
    /// For the tokens after `last`.
    pub fn after(last: RawToken, source: &str) -> Openers {
        let line = source[..last.start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
        Openers { last, indentation: width(&source[line..]), is_partial: true, ..Openers::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn pass(&mut self, token: RawToken, pairs: &[Pair], source: &str) {
        let gap = source.get(self.last.start..token.start).unwrap_or("");
        let line = gap.rfind(['\n', '\r']).map(|at| &gap[at + 1..]).or((self.last.end() == 0).then_some(gap));
        let is_blank = token.text(source).trim_start().is_empty();
        if !is_blank {
            self.indentation = line.map_or(self.indentation, width);
            self.last = token;
        }
        if let Some(open) = self.stack.pop_if(|open| is_pair(pairs, open.opener, token.kind())) {
            let begins_line = !is_blank && line.is_some_and(|line| line.trim_start().is_empty());
            let outer = self.stack.last_mut().filter(|outer| is_pair(pairs, outer.opener, token.kind()));
            match outer {
                Some(outer) if begins_line && self.indentation < open.indentation => {
                    outer.blame = outer.blame.or(open.blame).or(Some([open.opener, token]));
                }
                _ if begins_line && self.indentation > open.indentation => {
                    self.early = self.early.or(Some([open.opener, token]));
                }
                _ if begins_line && self.indentation == open.indentation => {
                    self.early.take_if(|[_, closer]| closer.start > open.opener.start);
                }
                _ => {}
            }
        } else if pairs.iter().any(|pair| usize::from(pair[0]) == token.kind()) {
            self.stack.push(Open { opener: token, indentation: self.indentation, blame: None });
        }
    }

    /// Whether `kind` closes the innermost opener.
    pub fn is_closed_by(&self, pairs: &[Pair], kind: usize) -> bool {
        self.stack.last().is_some_and(|open| is_pair(pairs, open.opener, kind))
    }

    /// Takes the innermost opener as closed, and points `error` to it or to the likelier one.
    pub fn blame(&mut self, error: &mut Diagnostic, source: &str) {
        let Some(open) = self.stack.last_mut().filter(|open| !open.opener.is_empty()) else { return };
        let name = |token: RawToken| quote(token.text(source));
        let labels = match open.blame.take() {
            None => Vec::from([(open.opener, format!("this {} is not closed", name(open.opener)))]),
            Some([opener, closer]) => Vec::from([
                (opener, format!("by the indentation, this {} is not closed", name(opener))),
                (closer, format!("this {} closes it, but lines up with one further out", name(closer))),
            ]),
        };
        let others = core::mem::take(&mut error.related);
        error.related.extend(labels.into_iter().map(|(token, message)| crate::Label { span: token.span(), message }));
        error.related.extend(others);
    }

    /// For a closer of `kind` that has nothing to close, points `error` to an earlier one that seems to be too many.
    pub fn blame_surplus(&mut self, kind: usize, error: &mut Diagnostic, source: &str) {
        if let Some([opener, closer]) = self.early.take_if(|[_, closer]| closer.kind() == kind) {
            let [first, second] = [closer, opener].map(|token| quote(token.text(source)));
            let message = format!("this {first} is indented more than the {second} that it closes");
            error.related.push(crate::Label { span: closer.span(), message });
        }
    }
}

/// That of the white space with which `line` begins.
fn width(line: &str) -> usize {
    let blanks = line.bytes().take_while(|byte| b" \t".contains(byte));
    blanks.fold(0, |width, byte| if byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 })
}
