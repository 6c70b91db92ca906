//! The array behind a syntax tree, which a parser appends to.

use alloc::vec::Vec;
use core::ops::Range;

use crate::Span;
use crate::collections::order_by;

const RULE: u32 = 1 << 31;

/// The eight bits below that are the label of a child.
const LABEL_SHIFT: u32 = 23;
const LABEL: u32 = 0xFF << LABEL_SHIFT;

const HIDDEN: u32 = 1 << 15;

/// A token's length fills the bits between those two. This one stands for any that is greater.
const LONG: usize = (1 << 7) - 1;

/// The number of a node that gives way to its only child.
const DROPPED: u32 = (1 << LABEL_SHIFT) - 1;

/// So many entries are quicker to move one by one.
const FEW: usize = 12;

/// So many entries are moved to make room for a node before them.
const MOST_MOVED: usize = 256;

/// For a token: its start, and its label, length and kind. For a rule: how many entries it has with
/// its descendants, and its label and number.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct TreeStore {
    entries: Vec<(u32, u32)>,
    /// The start and the end of each long token.
    long_tokens: Vec<(usize, usize)>,
    /// Each node that `wrap` has yet to put in: the entries that it covers, and its label and number.
    deferred: Vec<(Range<usize>, u32)>,
    has_dropped: bool,
    /// The runs of such nodes, once they are in.
    spines: Vec<Range<usize>>,
}

pub enum TreeEntry {
    Rule { rule: usize },
    Token { kind: usize, span: Span, is_hidden: bool },
}

/// What an entry is, without its place.
#[derive(Clone, Copy)]
pub struct Head(u32);

impl Head {
    #[inline(always)]
    pub(crate) fn is_node(self) -> bool {
        self.0 & RULE != 0
    }

    /// Of a node.
    #[inline(always)]
    pub(crate) fn rule(self) -> usize {
        (self.0 & DROPPED) as usize
    }

    /// Of a token.
    #[inline(always)]
    pub(crate) fn kind(self) -> usize {
        (self.0 & (HIDDEN - 1)) as usize
    }

    /// Of a token.
    #[inline(always)]
    pub(crate) fn is_hidden(self) -> bool {
        self.0 & HIDDEN != 0
    }

    /// 0 is none.
    #[inline(always)]
    pub(crate) fn label(self) -> u8 {
        (self.0 >> LABEL_SHIFT) as u8
    }

    /// Whether both have one label, and are both nodes or both tokens of the view.
    #[inline(always)]
    pub(crate) fn is_like(self, other: Head) -> bool {
        (self.0 ^ other.0) & (RULE | LABEL | if self.is_node() { 0 } else { HIDDEN }) == 0
    }
}

impl TreeStore {
    /// The longest input, in bytes.
    pub const LIMIT: usize = u32::MAX as usize;

    /// Has room for the tree of a usual input of this length. Real files have about one entry for three bytes.
    pub(crate) fn for_input(length: usize) -> Self {
        TreeStore { entries: Vec::with_capacity((length / 8 * 3 + 64).min(1 << 24)), ..TreeStore::default() }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.entries.len() == self.entries.capacity()
    }

    #[inline(always)]
    fn add(&mut self, entry: (u32, u32)) {
        if self.is_full() { self.grow_for(self.entries.len(), entry) } else { self.entries.push(entry) }
    }

    /// Grows by a fifth, since a tree that outgrows its room mostly does so by little.
    #[cold]
    #[inline(never)]
    fn grow_for(&mut self, index: usize, entry: (u32, u32)) {
        self.entries.reserve_exact(self.entries.len() / 5 + 64);
        self.entries.insert(index, entry);
    }

    #[inline(always)]
    pub(crate) fn open(&mut self, rule: usize) -> usize {
        self.add((0, RULE | rule as u32));
        self.entries.len() - 1
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, index: usize) {
        self.entries[index].0 = (self.entries.len() - index) as u32;
    }

    /// Makes all of the open node at `index` its own first child. A long chain of operators would be moved
    /// again and again, so its nodes wait for the end of the parse.
    #[inline]
    pub(crate) fn wrap(&mut self, index: usize) {
        let size = self.entries.len() - index;
        let child = (size as u32, self.entries[index].1);
        if size <= FEW {
            let last =
                self.entries[index + 1..].iter_mut().fold(child, |moved, entry| core::mem::replace(entry, moved));
            self.add(last);
        } else if size <= MOST_MOVED {
            if self.is_full() { self.grow_for(index + 1, child) } else { self.entries.insert(index + 1, child) }
        } else {
            self.deferred.push((index + 1..self.entries.len(), self.entries[index].1));
        }
    }

    /// Opens a node of `rule` around the entries from `index` on, which get the `label`.
    #[inline(always)]
    pub(crate) fn open_around(&mut self, index: usize, rule: usize, label: Option<u8>) {
        if index == self.entries.len() { _ = self.open(rule) } else { self.open_before(index, rule, label) }
    }

    /// Mostly they are one node, whose entry the new one takes.
    #[inline(never)]
    fn open_before(&mut self, index: usize, rule: usize, label: Option<u8>) {
        label.into_iter().for_each(|label| self.label_from(index, label));
        if self.is_one_node(index) {
            self.wrap(index);
        } else {
            self.entries.insert(index, (0, 0));
            for (covered, _) in self.deferred.iter_mut().rev().take_while(|(covered, _)| covered.start > index) {
                *covered = covered.start + 1..covered.end + 1;
            }
        }
        self.rename(index, rule);
    }

    /// Whether the entries from `index` on are those of one closed node.
    #[inline(always)]
    pub(crate) fn is_one_node(&self, index: usize) -> bool {
        self.entries
            .get(index)
            .is_some_and(|&(size, rest)| rest & RULE != 0 && index + size as usize == self.entries.len())
    }

    #[inline(always)]
    pub(crate) fn unlabel(&mut self, index: usize) {
        self.entries[index].1 &= !LABEL;
    }

    /// The label and the number of the only child of the open node at `index`.
    #[inline]
    fn sole_child(&mut self, index: usize) -> &mut u32 {
        let covered = index + 1..self.entries.len();
        match self.deferred.last_mut().filter(|(entries, _)| *entries == covered) {
            Some((_, rest)) => rest,
            None => &mut self.entries[index + 1].1,
        }
    }

    #[inline(always)]
    pub(crate) fn rename(&mut self, index: usize, rule: usize) {
        self.entries[index].1 = RULE | rule as u32;
    }

    /// Whether the open node at `index` is of `rule`, and has one child, which is a node.
    #[inline(always)]
    fn is_single(&self, index: usize, rule: usize) -> bool {
        let is_deferred =
            || self.deferred.last().is_some_and(|(covered, _)| *covered == (index + 1..self.entries.len()));
        self.entries[index].1 == RULE | rule as u32 && (self.is_one_node(index + 1) || is_deferred())
    }

    /// Taking a node out at once would move all below it, so it is only marked.
    #[inline(always)]
    pub(crate) fn close_or_drop(&mut self, index: usize, rule: usize) {
        if index > 0 && self.is_single(index, rule) {
            (self.entries[index].1, self.has_dropped) = (RULE | DROPPED, true);
        }
        self.close(index);
    }

    #[inline(always)]
    pub(crate) fn wrap_unless_single(&mut self, index: usize, rule: usize) {
        match self.is_single(index, rule) {
            true => *self.sole_child(index) &= !LABEL,
            false => self.wrap(index),
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Mostly there is one child.
    #[inline(always)]
    pub(crate) fn label_from(&mut self, index: usize, label: u8) {
        if let Some(next) = self.label_one(index, label).filter(|&next| next < self.entries.len()) {
            self.label_more(next, label);
        }
    }

    #[inline(never)]
    fn label_more(&mut self, mut index: usize, label: u8) {
        while let Some(next) = self.label_one(index, label) {
            index = next;
        }
    }

    /// Gives the index of the next child.
    #[inline(always)]
    fn label_one(&mut self, index: usize, label: u8) -> Option<usize> {
        let (size, rest) = self.entries.get_mut(index)?;
        *rest = *rest & !LABEL | u32::from(label) << LABEL_SHIFT;
        Some(index + if *rest & RULE == 0 { 1 } else { (*size as usize).max(1) })
    }

    /// Just after the node at `index` has been wrapped.
    #[inline]
    pub(crate) fn label_operand(&mut self, index: usize, label: u8) {
        *self.sole_child(index) |= u32::from(label) << LABEL_SHIFT;
    }

    pub(crate) fn finished(mut self) -> TreeStore {
        if !self.deferred.is_empty() {
            self.put_in_deferred();
        }
        if core::mem::take(&mut self.has_dropped) {
            self.take_out_dropped();
        }
        self
    }

    /// A child takes the label of the node that gives way to it.
    #[inline(never)]
    fn take_out_dropped(&mut self) {
        // Each open node that stays: its old end, and its new index.
        let (mut open, mut kept, mut label) = (Vec::<(usize, usize)>::new(), 0, None);
        let mut bounds = self.spines.iter_mut().flat_map(|spine| [&mut spine.start, &mut spine.end]).peekable();
        for index in 0..=self.entries.len() {
            while let Some((_, node)) = open.pop_if(|&mut (end, _)| end <= index) {
                self.entries[node].0 = (kept - node) as u32;
            }
            while let Some(bound) = bounds.next_if(|bound| **bound <= index) {
                *bound = kept;
            }
            let Some(&(first, rest)) = self.entries.get(index) else { break };
            if rest & !LABEL == RULE | DROPPED {
                label = label.or(Some(rest & LABEL));
                continue;
            }
            open.extend((rest & RULE != 0).then_some((index + (first as usize).max(1), kept)));
            self.entries[kept] = (first, label.take().map_or(rest, |label| rest & !LABEL | label));
            kept += 1;
        }
        self.entries.truncate(kept);
    }

    /// Puts in the nodes that have waited. Only the nodes around them are visited, and the rest is moved in blocks.
    #[inline(never)]
    fn put_in_deferred(&mut self) {
        let all = core::mem::take(&mut self.deferred);
        // Of two that begin alike, the later one is around the earlier.
        let order = order_by((0..all.len()).rev().map(|index| all[index].0.start as u64));
        let deferred = Vec::from_iter(order.into_iter().map(|index| all[all.len() - 1 - index].clone()));
        let before = |end: usize| deferred.partition_point(|(node, _)| node.start < end);
        let (mut index, mut passed) = (0, 0);
        while let Some((next, _)) = deferred.get(passed) {
            let (size, rest) = self.entries[index];
            let end = if rest & RULE == 0 { index + 1 } else { index + (size as usize).max(1) };
            if next.start < end {
                self.entries[index].0 += (before(end) - passed) as u32;
            }
            index = if next.start < end { index + 1 } else { end };
            passed += deferred[passed..].iter().take_while(|(node, _)| node.start <= index).count();
        }
        let mut old = self.entries.len();
        self.entries.reserve_exact(deferred.len());
        self.entries.resize(old + deferred.len(), (0, 0));
        for (waiting, (node, rest)) in deferred.iter().enumerate().rev() {
            self.entries.copy_within(node.start..old, node.start + waiting + 1);
            self.entries[node.start + waiting] = ((node.len() + before(node.end) - waiting) as u32, *rest);
            match self.spines.last_mut().filter(|_| old == node.start) {
                Some(spine) => spine.start -= 1,
                None => self.spines.push(node.start + waiting..node.start + waiting + 1),
            }
            old = node.start;
        }
        self.spines.reverse();
    }

    #[inline(always)]
    pub(crate) fn add_token(&mut self, kind: usize, span: Span) {
        let start = span.start as u32;
        let length = match span.end.wrapping_sub(span.start) {
            short @ ..LONG => short,
            _ => self.note_long_token(span),
        };
        self.add((start, (length << 16 | kind) as u32));
    }

    /// Gives the length to store. A user's own token may end before it starts.
    #[cold]
    fn note_long_token(&mut self, span: Span) -> usize {
        if span.is_empty() {
            return 0;
        }
        let is_last = self.long_tokens.last().is_none_or(|long| long.0 < span.start);
        let index =
            if is_last { self.long_tokens.len() } else { self.long_tokens.partition_point(|long| long.0 < span.start) };
        self.long_tokens.insert(index, (span.start, span.end));
        LONG
    }

    pub(crate) fn hide_last_token(&mut self) {
        self.entries.last_mut().filter(|entry| entry.1 & RULE == 0).into_iter().for_each(|entry| entry.1 |= HIDDEN);
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> TreeEntry {
        let (start, rest) = self.entries[index];
        let head = Head(rest);
        if head.is_node() {
            return TreeEntry::Rule { rule: head.rule() };
        }
        let end = match (rest >> 16) as usize & LONG {
            LONG => self.long_end(start as usize),
            length => start as usize + length,
        };
        TreeEntry::Token { kind: head.kind(), span: start as usize..end, is_hidden: head.is_hidden() }
    }

    #[inline(never)]
    fn long_end(&self, start: usize) -> usize {
        self.long_tokens[self.long_tokens.partition_point(|long| long.0 < start)].1
    }

    pub(crate) fn is_node(&self, index: usize) -> bool {
        self.entries[index].1 & RULE != 0
    }

    /// 0 is none.
    #[inline]
    pub(crate) fn label(&self, index: usize) -> u8 {
        Head(self.entries[index].1).label()
    }

    /// With the number of entries that it takes. Those of a rule that was never closed count as its siblings.
    #[inline(always)]
    pub(crate) fn head(&self, index: usize) -> (Head, usize) {
        let (size, rest) = self.entries[index];
        (Head(rest), if rest & RULE == 0 { 1 } else { (size as usize).max(1) })
    }

    /// Whether the entry at `index` or any below it is a token with text.
    pub(crate) fn has_text(&self, index: usize) -> bool {
        (index..self.end(index)).rev().any(|inner| self.text(inner).is_some())
    }

    /// The span of the entry at `index`, if it is a token with text.
    #[inline]
    pub(crate) fn text(&self, index: usize) -> Option<Span> {
        match self.get(index) {
            TreeEntry::Token { span, .. } if !span.is_empty() => Some(span),
            _ => None,
        }
    }

    /// That of a node up to the index `end`, if it is not the root and has a token with text close to each end.
    #[inline(always)]
    pub(crate) fn usual_span(&self, index: usize, end: usize) -> Option<Span> {
        let first = self.entries[index..end].iter().take(FEW).find(|entry| entry.1 & RULE == 0)?;
        let has_text = (first.1 >> 16) as usize & LONG != 0;
        Some(first.0 as usize..self.text(end - 1)?.end).filter(|_| has_text && index > 0)
    }

    /// The span of any entry but the root. It lies within its parent's, also if it is empty.
    pub(crate) fn span(&self, index: usize) -> Span {
        let first_text = |index: usize| {
            let spine = self.spines.get(self.spines.partition_point(|spine| spine.end <= index));
            let start = spine.filter(|spine| spine.start <= index + 1).map_or(index, |spine| spine.end);
            (start..self.end(index)).find_map(|inner| self.text(inner))
        };
        if let Some(last) = (index..self.end(index)).rev().find_map(|inner| self.text(inner)) {
            return first_text(index).map_or(last.start, |first| first.start)..last.end;
        }
        let next = (index..self.entries.len()).find_map(|later| Some((later, self.text(later)?.start)));
        let anchor = |earlier: usize| match next {
            Some((later, start)) if self.end(earlier) > later => Some(start),
            _ => self.text(earlier).map(|token| token.end),
        };
        let offset = (1..index).rev().find_map(anchor).unwrap_or(0);
        offset..offset
    }

    /// The index after the entry at `index` and all below it. Source from release 0.1 does not close a rule
    /// that an action leaves early, and that counts as empty.
    #[inline]
    pub(crate) fn end(&self, index: usize) -> usize {
        match self.entries[index] {
            _ if index == 0 => self.entries.len(),
            (size, rest) if rest & RULE != 0 => index + (size as usize).max(1),
            _ => index + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 40, failure_persistence: None, ..Default::default() })]

        #[test]
        fn wrapping_late_is_as_wrapping_at_once(steps in prop::collection::vec(0..9_u8, 1500)) {
            let (mut store, mut plain) = (TreeStore::default(), Vec::from([(0, RULE)]));
            let mut open = Vec::from([(store.open(0), 0)]);
            for (at, step) in steps.into_iter().enumerate().chain([(0, 1), (0, 2)].repeat(300)).chain([(0, 1)]) {
                let &(index, twin) = open.last().unwrap();
                let size = (plain.len() - twin) as u32;
                match step {
                    0 => {
                        open.push((store.open(at), plain.len()));
                        plain.push((0, RULE | at as u32));
                    }
                    1 => {
                        store.close(index);
                        plain[twin].0 = size;
                        open.truncate(open.len().max(2) - 1);
                    }
                    2..4 if size > 1 => {
                        store.wrap(index);
                        plain.insert(twin + 1, (size, plain[twin].1));
                    }
                    _ => {
                        store.add_token(1, at..at + 1);
                        plain.push((at as u32, 1 << 16 | 1));
                    }
                }
            }
            let (store, plain) = (store.finished(), TreeStore { entries: plain, ..TreeStore::default() });
            prop_assert!(store.entries == plain.entries);
            prop_assert!(!store.spines.is_empty());
            prop_assert!((1..store.entries.len()).all(|index| store.span(index) == plain.span(index)));
        }
    }
}
