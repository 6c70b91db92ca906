//! Follows brackets and statements, for the indentation of each line.
//!
//! Frames are never removed, only left. So a `Nesting` is two indices, and the preprocessor's `#else`
//! can go back to an earlier one.

use crate::parser::{Class, Kind, Lexeme};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opener {
    File,
    Block,
    /// `(` or `[`, after a token of this class.
    Bracket(Kind, Class),
    /// The keyword that the coming statement depends on.
    Control(Kind),
}

#[derive(Clone, Copy)]
struct Frame {
    opener: Opener,
    parent: usize,
    /// The levels of the lines that begin and end it, and of those inside.
    outer: usize,
    inner: usize,
}

pub struct Frames(Vec<Frame>);

#[derive(Clone, Copy, Default)]
pub struct Nesting {
    top: usize,
    /// The `if` or `do` whose statement has just ended, which an `else` or a `while` would continue.
    ended: Option<usize>,
}

impl Default for Frames {
    fn default() -> Frames {
        Frames(vec![Frame { opener: Opener::File, parent: 0, outer: 0, inner: 0 }])
    }
}

impl Frames {
    pub fn opener(&self, nesting: Nesting) -> Opener {
        self.0[nesting.top].opener
    }

    /// Whether this is outside every function and structure.
    pub fn is_outermost(&self, nesting: Nesting) -> bool {
        self.0[nesting.top].inner == 0
    }

    /// The frame that `first` continues, if it is such an `else` or `while`.
    fn continued(&self, nesting: Nesting, first: Lexeme) -> Option<Frame> {
        let pair = |frame: &Frame| (frame.opener, first.token.kind);
        let pairs = [(Opener::Control(Kind::If), Kind::Else), (Opener::Control(Kind::Do), Kind::While)];
        nesting.ended.map(|index| self.0[index]).filter(|frame| pairs.contains(&pair(frame)))
    }

    /// The level of a line that begins with `first`, or has only comments.
    pub fn level(&self, nesting: Nesting, first: Option<Lexeme>, is_continuation: bool) -> usize {
        let top = self.0[nesting.top];
        if let Some(frame) = first.and_then(|first| self.continued(nesting, first)) {
            return frame.outer;
        }
        match (top.opener, first.map(|first| first.class)) {
            (Opener::Control(_), Some(Class::BlockOpen)) | (Opener::Bracket(..), Some(Class::Close)) => top.outer,
            (_, Some(Class::BlockClose)) => self.block_around(nesting).outer,
            (Opener::Bracket(..), _) | (_, Some(Class::BlockOpen)) => top.inner,
            _ => top.inner + usize::from(is_continuation),
        }
    }

    fn upwards(&self, nesting: Nesting) -> impl Iterator<Item = (usize, Frame)> {
        let indices = std::iter::successors(Some(nesting.top), |&index| (index > 0).then(|| self.0[index].parent));
        indices.map(|index| (index, self.0[index]))
    }

    fn block_around(&self, nesting: Nesting) -> Frame {
        self.upwards(nesting).map(|(_, frame)| frame).find(|frame| frame.opener == Opener::Block).unwrap_or(self.0[0])
    }

    fn enter(&mut self, parent: usize, opener: Opener, outer: usize, step: usize) -> Nesting {
        self.0.push(Frame { opener, parent, outer, inner: outer + step });
        Nesting { top: self.0.len() - 1, ended: None }
    }

    /// Leaves every keyword that waited for this statement.
    fn end_statement(&self, top: usize) -> Nesting {
        let mut nesting = Nesting { top, ended: None };
        while let Opener::Control(keyword) = self.opener(nesting) {
            nesting.ended = nesting.ended.or(matches!(keyword, Kind::If | Kind::Do).then_some(nesting.top));
            nesting.top = self.0[nesting.top].parent;
        }
        nesting
    }

    /// The nesting after `lexeme`, which follows one of the class `before`, on a line at `level`.
    pub fn after(&mut self, nesting: Nesting, before: Class, lexeme: Lexeme, level: usize) -> Nesting {
        let (top, kind) = (self.0[nesting.top], lexeme.token.kind);
        match (lexeme.class, top.opener) {
            (Class::Control, _) => {
                let parent = self.continued(nesting, lexeme).map_or(nesting.top, |frame| frame.parent);
                self.enter(parent, Opener::Control(kind), level, 1)
            }
            (Class::Open, _) => self.enter(nesting.top, Opener::Bracket(kind, before), level, 1),
            (Class::Close, Opener::Bracket(..)) => Nesting { top: top.parent, ended: None },
            (Class::BlockOpen, opener) => {
                let outer = match opener {
                    Opener::Control(_) => top.outer,
                    Opener::Bracket(..) => level,
                    Opener::File | Opener::Block => top.inner,
                };
                // `extern "C" {` holds a whole file, which is not indented for it.
                self.enter(nesting.top, Opener::Block, outer, usize::from(before != Class::Quoted))
            }
            (Class::BlockClose, _) => self.end_statement(self.block_around(nesting).parent),
            _ if kind == Kind::Semicolon => self.end_statement(nesting.top),
            _ => Nesting { ended: None, ..nesting },
        }
    }
}
