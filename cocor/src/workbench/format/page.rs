//! Writes the pieces of a grammar in order, each with the comments before it.

use super::{ACTION_COLUMN, WIDTH, action};
use crate::workbench::pieces::{Piece, Role};

pub struct Page<'a> {
    source: &'a str,
    pieces: &'a [Piece],
    /// The first piece that is laid out.
    first: usize,
    /// The piece that is to be written next.
    pub next: usize,
    text: String,
    /// The indentation of a line that is begun because the last one is full, or ends in a comment.
    pub margin: usize,
    /// The indentation of the line that must begin before the next piece.
    pending: Option<usize>,
    /// Whether blank lines before the next piece are kept, and whether it gets one anyway.
    keeps_gaps: bool,
    needs_gap: bool,
}

impl<'a> Page<'a> {
    /// All before the piece at `first` is copied.
    pub fn new(source: &'a str, pieces: &'a [Piece], first: usize) -> Page<'a> {
        let end = first.checked_sub(1).map_or(0, |before| pieces[before].span.end);
        let text = source[..end].trim_end().into();
        Page { source, pieces, first, next: first, text, margin: 0, pending: None, keeps_gaps: false, needs_gap: false }
    }

    pub fn finish(self) -> String {
        let end = self.pieces.last().map_or(0, |last| last.span.end);
        (self.text + &self.source[end..]).trim_end().to_owned() + "\n"
    }

    pub fn piece(&self, index: usize) -> Option<&'a Piece> {
        self.pieces.get(index)
    }

    pub fn role(&self) -> Option<Role> {
        self.piece(self.next).map(|piece| piece.role)
    }

    pub fn spelling(&self, index: usize) -> &'a str {
        &self.source[self.pieces[index].span.range()]
    }

    /// Where the next piece would come if nothing were before it.
    pub fn column(&self) -> usize {
        self.pending.unwrap_or_else(|| column_at(&self.text, self.text.len()))
    }

    pub fn is_at_line_start(&self) -> bool {
        self.pending.is_some()
    }

    pub fn start_line(&mut self, indent: usize) {
        self.pending = Some(indent);
    }

    /// A blank line before a definition is kept.
    pub fn start_definition(&mut self, indent: usize) {
        self.start_line(indent);
        self.keeps_gaps = true;
    }

    pub fn ask_for_gap(&mut self) {
        self.needs_gap = true;
    }

    /// Whether no space comes before this piece: as in `Name<x>`, `'a'..'z'`, `CHR(9)`, `List(a, b)` and `A = b.`
    pub fn clings(&self, index: usize) -> bool {
        let is_call = |open: usize| self.spelling(open) == "(" && ["CHR", "UNICODE"].contains(&self.spelling(open - 1));
        match self.pieces[index].role {
            Role::Period => !matches!(self.pieces[index - 1].role, Role::Bar | Role::Equals),
            Role::Suffix => true,
            _ if self.pieces[index].is_list => true,
            _ if index > 0 && (self.pieces[index - 1].role == Role::Label || self.opens_list(index - 1)) => true,
            Role::Open => is_call(index),
            Role::Close => index > 2 && is_call(index - 2),
            _ => index > 1 && (self.spelling(index - 1) == ".." || is_call(index - 1)),
        }
    }

    /// Whether parameters or arguments begin at this piece.
    pub fn opens_list(&self, index: usize) -> bool {
        self.piece(index).is_some_and(|piece| piece.is_list && piece.role == Role::Open)
    }

    /// The width of these pieces on one line, with a space before them. `None` if they need more lines,
    /// or are wider than the page. Comments before the first do not count.
    pub fn width(&self, range: std::ops::Range<usize>) -> Option<usize> {
        let first = range.start;
        range.into_iter().try_fold(0, |width, index| {
            let piece = self.piece(index)?;
            let is_flat = piece.role != Role::Action && (index == first || piece.comments.is_empty());
            let own = self.spelling(index).chars().count() + usize::from(index == first || !self.clings(index));
            Some(width + own).filter(|&width| is_flat && width <= WIDTH && !self.spelling(index).contains('\n'))
        })
    }

    /// Whether these pieces fit on the line that the first of them will be on.
    pub fn fits(&self, range: std::ops::Range<usize>) -> bool {
        let column = if self.pieces[range.start].comments.is_empty() {
            self.column()
        } else {
            self.pending.unwrap_or(self.margin)
        };
        self.width(range).is_some_and(|width| column + width <= WIDTH)
    }

    /// Writes the next piece, on a new line if it and what clings to it do not fit.
    pub fn put(&mut self) {
        let Some(piece) = self.piece(self.next) else { return };
        self.put_comments(piece);
        let spelling = self.spelling(self.next);
        if piece.role == Role::Action {
            let line = self.pending.is_none().then(|| self.column()).filter(|&column| column < ACTION_COLUMN);
            self.text +=
                &line.map_or_else(|| format!("\n{:ACTION_COLUMN$}", ""), |column| " ".repeat(ACTION_COLUMN - column));
            self.text += &action::moved(spelling, column_at(self.source, piece.span.start), ACTION_COLUMN);
            self.pending = self.piece(self.next + 1).filter(|next| next.role != Role::Period).map(|_| self.margin);
        } else {
            let clings = self.clings(self.next);
            let end =
                (self.next + 1..self.pieces.len()).find(|&index| !self.clings(index)).unwrap_or(self.pieces.len());
            let is_full = !clings
                && self.column() > self.margin + 2
                && self.width(self.next..end).is_some_and(|width| self.column() + width > WIDTH);
            match self.pending.take().or(is_full.then_some(self.margin)) {
                Some(indent) => self.break_line(indent, piece.span.start),
                None => self.text += if clings { "" } else { " " },
            }
            self.text += spelling;
        }
        (self.next, self.keeps_gaps) = (self.next + 1, false);
    }

    /// Pads the line, unless it has ended.
    pub fn pad_to(&mut self, column: usize) {
        let is_open = self.pending.is_none() && self.pieces[self.next].comments.is_empty();
        self.text += &" ".repeat(if is_open { column.saturating_sub(self.column()) } else { 0 });
    }

    /// A comment stays on the line of the piece before it, where it goes to the right, or on a line of its
    /// own. It ends that line.
    fn put_comments(&mut self, piece: &Piece) {
        for comment in &piece.comments {
            let indent = *self.pending.get_or_insert(self.margin);
            match self.space_before(comment.start).contains('\n') {
                true => self.break_line(indent, comment.start),
                false => {
                    let is_pragma = self.source[comment.start..].starts_with('$');
                    let width = ACTION_COLUMN.saturating_sub(column_at(&self.text, self.text.len())).max(1);
                    self.text += &" ".repeat(if is_pragma || self.next == self.first { 1 } else { width });
                }
            }
            self.text += &self.source[comment.range()];
        }
    }

    /// Begins a line for what is at `offset` in the source.
    fn break_line(&mut self, indent: usize, offset: usize) {
        let had_gap = self.keeps_gaps && self.space_before(offset).matches('\n').count() > 1;
        let has_gap = std::mem::take(&mut self.needs_gap) || had_gap;
        self.text += if has_gap { "\n\n" } else { "\n" };
        self.text += &" ".repeat(indent);
    }

    fn space_before(&self, offset: usize) -> &'a str {
        &self.source[self.source[..offset].trim_end().len()..offset]
    }
}

/// Columns past twice the page's width all count alike, so a long line is not read again and again.
fn column_at(text: &str, offset: usize) -> usize {
    text[..offset].chars().rev().take(2 * WIDTH).take_while(|&c| c != '\n').count()
}
