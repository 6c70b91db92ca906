//! The brackets that are open, which say whether lines count.
//!
//! A stack of them is a number, so that a scanner can go back. Its low bits have the number of each pair, from 1, with the
//! innermost lowest. When those are full, they are put aside, and the high bits say where.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::mem::ManuallyDrop;

use super::layout::Layout;
use crate::collections::Map;

const LOW_BITS: u32 = 36;
const LOW: u64 = (1 << LOW_BITS) - 1;

/// Each stack that has been put aside, once.
#[derive(Clone, Default)]
pub struct Brackets {
    full: Vec<u64>,
    numbers: ManuallyDrop<Map<u64, u64>>,
}

drop_here!(Brackets.numbers);

impl<K: Copy + Eq> Layout<'_, K> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.brackets[0].len() + self.brackets[1].len()
    }

    #[inline(always)]
    fn pair(&self, index: usize) -> [K; 2] {
        let [without, with] = self.brackets;
        if index < without.len() { without[index] } else { with[index - without.len()] }
    }

    /// An opener with several closers has the number of its first pair.
    #[inline(always)]
    fn number(&self, index: usize) -> u64 {
        let mut first = 0;
        while self.pair(first)[0] != self.pair(index)[0] {
            first += 1;
        }
        first as u64 + 1
    }

    /// The bits of one pair's number.
    #[inline(always)]
    fn width(&self) -> u32 {
        self.count().max(1).ilog2() + 1
    }

    #[inline(always)]
    fn innermost(&self, stack: u64) -> u64 {
        stack & ((1 << self.width()) - 1)
    }

    #[inline(always)]
    pub(super) fn has_lines(&self, stack: u64) -> bool {
        stack == 0 || self.innermost(stack) > self.brackets[0].len() as u64
    }
}

impl Brackets {
    /// The stack after a token of `kind`. A closer that is not that of the innermost bracket changes nothing.
    /// For a constant `layout` the loops unroll, and no branch depends on `kind`.
    #[inline(always)]
    pub fn after<K: Copy + Eq>(&mut self, layout: &Layout<K>, stack: u64, kind: K) -> u64 {
        let (mut closes, mut opened, mut index) = (false, 0, layout.count());
        while index > 0 {
            index -= 1;
            let ([opener, closer], number) = (layout.pair(index), layout.number(index));
            closes |= (closer == kind) & (number == layout.innermost(stack));
            opened = select_unpredictable(opener == kind, number, opened);
        }
        if stack > LOW >> layout.width() {
            return self.when_deep(stack, layout.width(), closes, opened);
        }
        let unless_closed = select_unpredictable(opened > 0, stack << layout.width() | opened, stack);
        select_unpredictable(closes, stack >> layout.width(), unless_closed)
    }

    #[cold]
    fn when_deep(&mut self, stack: u64, width: u32, closes: bool, opened: u64) -> u64 {
        match (closes, (stack & LOW) >> width, (stack & LOW) << width) {
            (true, 0, _) => self.full[(stack >> LOW_BITS) as usize - 1],
            (true, outer, _) => stack & !LOW | outer,
            _ if opened == 0 => stack,
            (_, _, outer @ ..=LOW) => stack & !LOW | outer | opened,
            _ => self.put_aside(stack) << LOW_BITS | opened,
        }
    }

    fn put_aside(&mut self, stack: u64) -> u64 {
        *self.numbers.entry(stack).or_insert_with(|| {
            self.full.push(stack);
            self.full.len() as u64
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_number_is_as_a_stack(text in "[(\\[{x)]{0,90}[(\\[{)\\]}]{0,40}[)\\]}]{0,400}") {
            let layout = Layout::new('\n', None, [&[['(', ')'], ['[', ']'], ['[', ')']], &[['{', '}']]], &[], false);
            let (mut brackets, mut stack, mut plain) = (Brackets::default(), 0, Vec::<(char, u64)>::new());
            for c in text.chars() {
                let before = stack;
                stack = brackets.after(&layout, before, c);
                match plain.pop_if(|(opener, _)| layout.brackets.concat().contains(&[*opener, c])) {
                    Some((_, outer)) => prop_assert_eq!(stack, outer),
                    None if "([{".contains(c) => plain.push((c, before)),
                    None => prop_assert_eq!(stack, before),
                }
                prop_assert_eq!(layout.has_lines(stack), plain.last().is_none_or(|last| last.0 == '{'));
            }
        }
    }
}
