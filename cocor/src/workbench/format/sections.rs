//! Lays out the sections before the productions, and the heading `PRODUCTIONS`.

use super::page::Page;
use super::{INDENT, WIDTH};
use crate::workbench::pieces::Role;

/// A longer name does not push the `=` of the others to the right.
const LONGEST_ALIGNED: usize = 16;

pub fn lay_out(page: &mut Page) {
    while let Some(heading) = page.role() {
        page.margin = INDENT;
        page.start_definition(0);
        page.put();
        let is_heading = |index: &usize| page.piece(*index).is_none_or(|piece| piece.role.begins_section());
        let end = (page.next..).find(is_heading).unwrap_or(page.next);
        match heading {
            Role::Productions => return,
            Role::Directive => (page.next..end).for_each(|_| page.put()),
            _ if page.role() == Some(Role::Fixity) => levels(page, end),
            _ => definitions(page, end),
        }
    }
}

/// Each on a line of its own, with their tokens in one column.
fn levels(page: &mut Page, end: usize) {
    let words = (page.next..end).filter(|&index| page.piece(index).is_some_and(|piece| piece.role == Role::Fixity));
    let column = INDENT + words.map(|index| page.spelling(index).len()).max().unwrap_or(0);
    while page.next < end {
        let begins_level = page.role() == Some(Role::Fixity);
        if begins_level {
            page.start_definition(INDENT);
            page.margin = column + 1;
        }
        page.put();
        if begins_level {
            page.pad_to(column);
        }
    }
}

/// Whether brackets begin here that would be broken on this line, and not on the next.
fn is_better_on_next_line(page: &Page) -> bool {
    let mut depth = 0;
    let is_closed = |&index: &usize| {
        let role = page.piece(index).map(|piece| piece.role);
        depth += i32::from(role == Some(Role::Open)) - i32::from(role == Some(Role::Close));
        depth <= 0
    };
    let is_group = page.role() == Some(Role::Open) && !page.clings(page.next);
    let group = (page.next..page.next + WIDTH).find(is_closed).filter(|_| is_group).map(|last| page.next..last + 1);
    group.is_some_and(|group| {
        !page.fits(group.clone()) && page.width(group).is_some_and(|width| page.margin + width <= WIDTH)
    })
}

/// Each on a line of its own, with their `=` in one column.
fn definitions(page: &mut Page, end: usize) {
    let is_equals = |page: &Page, index: usize| page.piece(index).is_some_and(|piece| piece.role == Role::Equals);
    let overrides = |page: &Page, index: usize| {
        page.spelling(index) == "OVERRIDE" && page.piece(index).is_some_and(|piece| piece.role == Role::Word)
    };
    let width = |index: usize| {
        page.spelling(index).chars().count() + if overrides(page, index - 1) { "OVERRIDE ".len() } else { 0 }
    };
    let names = (page.next..end).filter(|&index| is_equals(page, index + 1)).map(width);
    let column = INDENT + names.filter(|&length| length <= LONGEST_ALIGNED).max().unwrap_or(0);
    while page.next < end {
        page.start_definition(INDENT);
        page.margin = column + " = ".len();
        if overrides(page, page.next) {
            page.put();
        }
        page.put();
        if page.role() == Some(Role::Equals) {
            page.pad_to(column);
            while page.next < end && page.role() != Some(Role::Period) {
                if is_better_on_next_line(page) {
                    page.start_line(page.margin);
                }
                page.put();
            }
        }
        for role in [Role::Period, Role::Action] {
            if page.role() == Some(role) {
                page.put();
            }
        }
    }
}
