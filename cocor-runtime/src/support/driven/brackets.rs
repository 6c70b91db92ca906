//! The brackets that are open, which say whether lines count.
//!
//! A stack of them is a number, so that a scanner can go back. Its low bits have the number of each pair, from 1, with the
//! innermost lowest. When those are full, they are put aside, and the high bits say where.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::Layout;

const LOW_BITS: u32 = 36;
const LOW: u64 = (1 << LOW_BITS) - 1;

/// Each stack that has been put aside, once.
#[derive(Clone, Default)]
pub struct Brackets {
    full: Vec<u64>,
    numbers: BTreeMap<u64, u64>,
}

impl<K: Copy + Eq> Layout<'_, K> {
    #[inline(always)]
    fn pairs(&self) -> impl Iterator<Item = (u64, [K; 2])> {
        (1..).zip(self.brackets[0].iter().chain(self.brackets[1]).copied())
    }

    /// The bits of one pair's number.
    #[inline(always)]
    fn width(&self) -> u32 {
        (self.brackets[0].len() + self.brackets[1].len()).max(1).ilog2() + 1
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
    #[inline(always)]
    pub fn after<K: Copy + Eq>(&mut self, layout: &Layout<K>, stack: u64, kind: K) -> u64 {
        // An opener with several closers has the number of its first pair.
        let number = |opener: K| layout.pairs().find(|(_, pair)| pair[0] == opener).map(|(number, _)| number);
        if layout.pairs().any(|(_, pair)| pair[1] == kind && number(pair[0]) == Some(layout.innermost(stack))) {
            return match (stack & LOW) >> layout.width() {
                0 if stack > LOW => self.full[(stack >> LOW_BITS) as usize - 1],
                outer => stack & !LOW | outer,
            };
        }
        match (number(kind), (stack & LOW) << layout.width()) {
            (None, _) => stack,
            (Some(number), outer @ ..=LOW) => stack & !LOW | outer | number,
            (Some(number), _) => self.put_aside(stack) << LOW_BITS | number,
        }
    }

    #[cold]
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
                match plain.pop_if(|(opener, _)| layout.pairs().any(|(_, pair)| pair == [*opener, c])) {
                    Some((_, outer)) => prop_assert_eq!(stack, outer),
                    None if "([{".contains(c) => plain.push((c, before)),
                    None => prop_assert_eq!(stack, before),
                }
                prop_assert_eq!(layout.has_lines(stack), plain.last().is_none_or(|last| last.0 == '{'));
            }
        }
    }
}
