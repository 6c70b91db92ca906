//! Turns the indentation of lines into tokens, by a stack of widths.

use alloc::vec::Vec;
use core::cmp::Ordering;

use smallvec::SmallVec;

use crate::{Diagnostic, Span};

const TAB: usize = 8;

/// The tokens of a `LAYOUT` section.
#[derive(Clone, Copy)]
pub struct Layout<'a, K> {
    pub(super) line_end: K,
    /// The indent and the dedent.
    pub(super) blocks: Option<[K; 2]>,
    /// Each opening bracket with its closing one: those that suspend lines, and those in which lines count again.
    pub(super) brackets: [&'a [[K; 2]]; 2],
    /// The tokens after which a line end counts. None stands for all.
    pub(super) after: &'a [K],
    /// Whether the line end counts only where it can come.
    pub(super) is_placed: bool,
}

impl<'a, K> Layout<'a, K> {
    pub const fn new(
        line_end: K,
        blocks: Option<[K; 2]>,
        brackets: [&'a [[K; 2]]; 2],
        after: &'a [K],
        is_placed: bool,
    ) -> Self {
        Layout { line_end, blocks, brackets, after, is_placed }
    }
}

/// The white space with which a line begins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Indentation {
    start: usize,
    end: usize,
    /// With the usual tab stops, and with a tab as one column. Where the two disagree, tabs are mixed with spaces.
    wide: usize,
    narrow: usize,
    /// Whether such a mix has been reported.
    pub is_excused: bool,
}

impl Indentation {
    pub fn of_line(source: &str, start: usize) -> Indentation {
        let mut line = Indentation { start, end: start, ..Indentation::default() };
        loop {
            (line.wide, line.narrow) = match source.as_bytes().get(line.end) {
                Some(b' ') => (line.wide + 1, line.narrow + 1),
                Some(b'\t') => (line.wide / TAB * TAB + TAB, line.narrow + 1),
                Some(b'\x0C') => (0, 0),
                _ => return line,
            };
            line.end += 1;
        }
    }

    #[inline]
    pub fn of_spaces(span: Span) -> Indentation {
        Indentation { start: span.start, end: span.end, wide: span.len(), narrow: span.len(), is_excused: false }
    }

    pub fn span(&self) -> Span {
        self.start..self.end
    }
}

/// What a line does to the blocks. After `Closes` and `Mixed` it is asked about again.
pub enum Change {
    Stays,
    Opens,
    Closes,
    Mixed(Diagnostic),
    Unmatched(Diagnostic),
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Shape {
    wide: usize,
    narrow: usize,
    /// After a mistake, the block takes lines up to this width too.
    widest: usize,
    /// Whether the parser has not seen it open, and so must not see it close.
    is_silent: bool,
}

#[derive(Clone, Default)]
struct Block {
    shape: Shape,
    /// The indentation of the line that last opened it.
    first_line: Span,
    /// How many of the stack's blocks are not silent.
    depth: usize,
    outer: usize,
    /// The latest stack that has one more block, and the one before this in such a list. 0 is none.
    inner: usize,
    sibling: usize,
}

/// Each stack of blocks that there has been, once. A stack is an index, so that a scanner can go back.
#[derive(Clone)]
pub struct Blocks(SmallVec<[Block; 16]>);

impl Blocks {
    #[inline(always)]
    pub fn new() -> Blocks {
        Blocks(SmallVec::from_elem(Block::default(), 1))
    }

    /// Whether `line` simply goes on in the innermost block.
    #[inline(always)]
    pub fn is_level(&self, stack: usize, line: &Indentation) -> bool {
        let Shape { wide, narrow, .. } = self.0[stack].shape;
        (wide == line.wide) & (narrow == line.narrow)
    }

    fn push(&mut self, outer: usize, shape: Shape, first_line: Span) -> usize {
        let mut known = core::iter::successors(Some(self.0[outer].inner), |&index| Some(self.0[index].sibling))
            .take_while(|&index| index != 0);
        let index = known.find(|&index| self.0[index].shape == shape).unwrap_or_else(|| {
            let (new, depth) = (self.0.len(), self.0[outer].depth + usize::from(!shape.is_silent));
            let sibling = core::mem::replace(&mut self.0[outer].inner, new);
            self.0.push(Block { shape, depth, outer, sibling, ..Block::default() });
            new
        });
        self.0[index].first_line = first_line;
        index
    }

    pub fn compare(&mut self, stack: &mut usize, line: &mut Indentation) -> Change {
        while self.0[*stack].shape.is_silent && line.wide < self.0[*stack].shape.wide {
            *stack = self.0[*stack].outer;
        }
        let Block { shape, outer, ref first_line, .. } = self.0[*stack];
        let order =
            if line.wide > shape.widest { Ordering::Greater } else { line.wide.cmp(&shape.wide).min(Ordering::Equal) };
        let error = |message: &str| Diagnostic::error(line.span(), message);
        if order.is_ge() && line.narrow.cmp(&shape.narrow) != order && shape.widest == shape.wide && !line.is_excused {
            let error = error("this indentation mixes tabs and spaces, so its meaning depends on the width of a tab")
                .with_related(first_line.clone(), "its block is indented like this")
                .with_help("indent with spaces only, or with tabs only");
            line.is_excused = true;
            return Change::Mixed(error);
        }
        let (around, own) = (self.0[outer].shape, Shape { wide: line.wide, narrow: line.narrow, ..shape });
        match order {
            Ordering::Equal => Change::Stays,
            Ordering::Less if line.wide <= around.widest => {
                *stack = outer;
                Change::Closes
            }
            Ordering::Greater => {
                *stack = self.push(*stack, Shape { widest: line.wide, is_silent: false, ..own }, line.span());
                Change::Opens
            }
            Ordering::Less => {
                let (width, less, more) = (line.wide, around.wide, shape.wide);
                let error = error("this line's indentation matches no block around it").with_label(alloc::format!(
                    "{width} wide, between blocks that are indented by {less} and by {more}"
                ));
                *stack = self.push(outer, own, line.span());
                Change::Unmatched(error)
            }
        }
    }

    /// How many blocks of `stack` a parser knows of.
    pub fn depth(&self, stack: usize) -> usize {
        self.0[stack].depth
    }

    /// `stack` for a parser that is in `depth` blocks: some fall silent, or some are added that the next line closes.
    pub fn with_depth(&mut self, mut stack: usize, depth: usize) -> usize {
        let mut silenced = Vec::new();
        while self.depth(stack) > depth {
            silenced.push(self.0[stack].clone());
            stack = self.0[stack].outer;
        }
        for Block { shape, first_line, .. } in silenced.into_iter().rev() {
            stack = self.push(stack, Shape { widest: shape.wide, is_silent: true, ..shape }, first_line);
        }
        while self.depth(stack) < depth {
            let Block { shape: Shape { widest, narrow, .. }, ref first_line, .. } = self.0[stack];
            let shape = Shape { wide: widest + 1, narrow: narrow + 1, widest: widest + 1, is_silent: false };
            stack = self.push(stack, shape, first_line.clone());
        }
        stack
    }

    /// `stack`, whose innermost block also takes lines that are one less wide. A word that is left out leaves its space.
    pub fn loosened(&mut self, stack: usize) -> usize {
        let Block { shape, outer, ref first_line, .. } = self.0[stack];
        match shape.wide > self.0[outer].shape.widest + 1 {
            true => {
                self.push(outer, Shape { wide: shape.wide - 1, narrow: shape.narrow - 1, ..shape }, first_line.clone())
            }
            false => stack,
        }
    }
}
