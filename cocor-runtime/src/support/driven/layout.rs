//! Turns the indentation of lines into tokens, by a stack of widths.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;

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
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Indentation {
    start: usize,
    end: usize,
    /// With the usual tab stops, and with a tab as one column. Where the two disagree, tabs are mixed with spaces.
    wide: usize,
    narrow: usize,
    /// Whether such a mix has been reported.
    is_excused: bool,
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

#[derive(Clone, Copy)]
struct Block {
    first_line: Indentation,
    /// After an unmatched dedent, the block takes lines up to its former width too.
    widest: usize,
    outer: usize,
}

/// Every block that has been opened. A stack is the index of its innermost one, so that a scanner can go back.
#[derive(Clone)]
pub struct Blocks(Vec<Block>);

impl Blocks {
    pub fn new() -> Blocks {
        Blocks(vec![Block { first_line: Indentation::default(), widest: 0, outer: 0 }])
    }

    pub fn compare(&mut self, stack: &mut usize, line: &mut Indentation) -> Change {
        let Block { first_line, widest, outer } = self.0[*stack];
        let order =
            if line.wide > widest { Ordering::Greater } else { line.wide.cmp(&first_line.wide).min(Ordering::Equal) };
        let error = |message: &str| Diagnostic::error(line.span(), message);
        if order.is_ge()
            && line.narrow.cmp(&first_line.narrow) != order
            && widest == first_line.wide
            && !line.is_excused
        {
            let error = error("this indentation mixes tabs and spaces, so its meaning depends on the width of a tab")
                .with_related(first_line.span(), "its block is indented like this")
                .with_help("indent with spaces only, or with tabs only");
            line.is_excused = true;
            return Change::Mixed(error);
        }
        let around = self.0[outer];
        let (block, change) = match order {
            Ordering::Equal => return Change::Stays,
            Ordering::Less if line.wide <= around.widest => {
                *stack = outer;
                return Change::Closes;
            }
            Ordering::Greater => (Block { first_line: *line, widest: line.wide, outer: *stack }, Change::Opens),
            Ordering::Less => {
                let (own, less, more) = (line.wide, around.first_line.wide, first_line.wide);
                let error = error("this line's indentation matches no block around it")
                    .with_label(alloc::format!("{own} wide, between blocks that are indented by {less} and by {more}"));
                (Block { first_line: *line, widest, outer }, Change::Unmatched(error))
            }
        };
        *stack = self.0.len();
        self.0.push(block);
        change
    }
}
