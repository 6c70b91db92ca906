//! The brackets that are open, which say whether lines count.

use alloc::vec;
use alloc::vec::Vec;

use super::Layout;

#[derive(Clone, Copy)]
struct Open<K> {
    /// `None` outside all brackets.
    pair: Option<[K; 2]>,
    has_lines: bool,
    outer: usize,
    /// The latest stack that has one more bracket, and the one before this in such a list. 0 is none.
    inner: usize,
    sibling: usize,
}

/// Each stack of brackets that there has been, once. A stack is an index, so that a scanner can go back.
#[derive(Clone)]
pub struct Brackets<K>(Vec<Open<K>>);

impl<K: Copy + Eq> Brackets<K> {
    pub fn new() -> Self {
        Brackets(vec![Open { pair: None, has_lines: true, outer: 0, inner: 0, sibling: 0 }])
    }

    #[inline]
    pub fn has_lines(&self, stack: usize) -> bool {
        self.0[stack].has_lines
    }

    /// The stack after a token of `kind`. A closer that is not that of the innermost bracket changes nothing.
    #[inline]
    pub fn after(&mut self, layout: &Layout<K>, stack: usize, kind: K) -> usize {
        let top = self.0[stack];
        let pairs = || {
            layout
                .brackets
                .iter()
                .zip([false, true])
                .flat_map(|(pairs, has_lines)| pairs.iter().map(move |pair| (*pair, has_lines)))
        };
        if top.pair.is_some_and(|[opener, _]| pairs().any(|(pair, _)| pair == [opener, kind])) {
            return top.outer;
        }
        let Some((pair, has_lines)) = pairs().find(|(pair, _)| pair[0] == kind) else { return stack };
        let mut known = core::iter::successors(Some(top.inner), |&index| Some(self.0[index].sibling))
            .take_while(|&index| index != 0);
        known.find(|&index| self.0[index].pair == Some(pair)).unwrap_or_else(|| {
            self.0[stack].inner = self.0.len();
            self.0.push(Open { pair: Some(pair), has_lines, outer: stack, inner: 0, sibling: top.inner });
            self.0.len() - 1
        })
    }
}
