//! Lays out a production: on one line if that is enough, and otherwise with a line for each alternative,
//! and each bracket that does not fit on a line broken in the same way.

use std::ops::Range;

use super::page::Page;
use super::{INDENT, WIDTH};
use crate::workbench::pieces::Role;

/// Alternatives that are all this narrow share their lines.
const NARROW: usize = 16;

/// Brackets are not indented further than this.
const DEEPEST_COLUMN: usize = WIDTH / 2;

pub fn lay_out(page: &mut Page) -> Option<()> {
    let find = |role: Role| (page.next..).map_while(|index| page.piece(index)).position(|piece| piece.role == role);
    let (equals, period) = (page.next + find(Role::Equals)?, page.next + find(Role::Period)?);
    let follows_another = page.piece(page.next - 1)?.role == Role::Period;
    page.start_definition(INDENT);
    page.margin = INDENT + 2;
    if page.fits(page.next..period + 1) {
        (page.next..=period).for_each(|_| page.put());
        return Some(());
    }
    // One of several lines stands apart.
    if follows_another {
        page.ask_for_gap();
    }
    (page.next..equals).for_each(|_| page.put());
    page.start_line(INDENT);
    page.put();
    choice(page, INDENT, period);
    page.margin = INDENT;
    page.put();
    if page.role()? != Role::End {
        page.ask_for_gap();
    }
    Some(())
}

/// The pieces from `start` on that are not inside further brackets. A bracket gives all that it spans, and
/// so does a name with its arguments.
fn parts(page: &Page, range: Range<usize>) -> Vec<Range<usize>> {
    let (mut parts, mut depth, mut start) = (Vec::new(), 0_usize, range.start);
    for index in range {
        match page.piece(index).map(|piece| piece.role) {
            Some(Role::Label) => continue,
            Some(Role::Name) if page.opens_list(index + 1) => continue,
            Some(Role::Open) => depth += 1,
            Some(Role::Close) => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            parts.push(start..index + 1);
            start = index + 1;
        }
    }
    parts
}

/// The alternatives up to the piece at `end`. What opens them has been written in `column`.
fn choice(page: &mut Page, column: usize, end: usize) {
    let parts = parts(page, page.next..end);
    let bars = parts
        .iter()
        .map(|part| part.start)
        .filter(|&index| page.piece(index).is_some_and(|piece| piece.role == Role::Bar));
    let bounds: Vec<usize> = [page.next].into_iter().chain(bars).chain([end]).collect();
    let shares_lines = bounds.windows(2).all(|pair| page.width(pair[0]..pair[1]).is_some_and(|width| width <= NARROW));
    for part in parts {
        page.margin = column + 2;
        match page.role() {
            Some(Role::Bar) => {
                let next = bounds[bounds.partition_point(|&bound| bound <= part.start)];
                let has_comment = page.piece(part.start).is_some_and(|bar| !bar.comments.is_empty());
                if !shares_lines || has_comment || !page.fits(part.start..next) {
                    page.start_line(column);
                }
                page.put();
            }
            _ if page.piece(part.end - 1).is_some_and(|last| last.is_list) => {
                if !page.fits(part.clone()) && page.column() > page.margin {
                    page.start_line(page.margin);
                }
                part.for_each(|_| page.put())
            }
            Some(Role::Open | Role::Label) if part.len() > 2 || page.role() == Some(Role::Open) => {
                brackets(page, column + 2, part)
            }
            _ => part.for_each(|_| page.put()),
        }
    }
}

/// `column` is where they begin if they begin a line, or come straight after a `|` or a bracket.
fn brackets(page: &mut Page, column: usize, range: Range<usize>) {
    let column = column.min(DEEPEST_COLUMN);
    if !page.fits(range.clone()) && (page.is_at_line_start() || page.column() + 1 > column) {
        page.start_line(column);
    }
    if page.fits(range.clone()) {
        return range.for_each(|_| page.put());
    }
    while page.role() == Some(Role::Label) {
        page.put();
    }
    page.put();
    choice(page, column, range.end - 1);
    page.margin = column;
    page.start_line(column);
    page.put();
    if matches!(page.role(), Some(Role::Name | Role::Word | Role::Open | Role::Label)) {
        page.start_line(column);
    }
}
