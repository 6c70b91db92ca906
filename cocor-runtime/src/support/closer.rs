//! Finds the end of a token or a comment whose closer repeats a part of its opener, by Knuth, Morris and Pratt's search.

use alloc::string::String;
use alloc::vec;

use super::State;
use super::automaton::Automaton;
use crate::Span;

/// What comes after `TO`.
#[derive(Clone, Copy, Debug)]
pub struct Closer<'a> {
    /// The automata that read the opener up to the repeated part, and that part.
    opener: [&'a [State<'a, ()>]; 2],
    /// The texts before and after the repeated part.
    around: [&'a str; 2],
    /// The characters of which one must follow, unless the input ends. None stands for all.
    next: &'a [(char, char)],
    ignore_case: bool,
    /// The character after this one is no part of a closer.
    escape: Option<u8>,
}

impl<'a> Closer<'a> {
    pub const fn new(
        opener: [&'a [State<'a, ()>]; 2],
        around: [&'a str; 2],
        next: &'a [(char, char)],
        ignore_case: bool,
    ) -> Self {
        Closer { opener, around, next, ignore_case, escape: None }
    }

    #[must_use]
    pub const fn with_escape(self, escape: Option<u8>) -> Self {
        Closer { escape, ..self }
    }

    /// The text that closes `opener`.
    pub fn text(&self, opener: &str) -> String {
        let read = |states, start| Automaton(states).walk(opener, start, 0).last().map_or(start, |(end, _)| end);
        let start = read(self.opener[0], 0);
        [self.around[0], &opener[start..read(self.opener[1], start)], self.around[1]].concat()
    }

    pub(super) fn end(&self, source: &str, opener: Span) -> Option<usize> {
        let (body, closer) = (opener.end, self.text(&source[opener]));
        let (closer, mut borders) = (closer.as_bytes(), vec![0; closer.len() + 1]);
        let step = |borders: &[usize], mut matched: usize, byte: u8| loop {
            match closer.get(matched) {
                Some(own) if *own == byte || self.ignore_case && own.eq_ignore_ascii_case(&byte) => break matched + 1,
                _ if matched == 0 => break 0,
                _ => matched = borders[matched],
            }
        };
        for length in 2..=closer.len() {
            borders[length] = step(&borders, borders[length - 1], closer[length - 1]);
        }
        let can_follow =
            |c: char| self.next.is_empty() || self.next.iter().any(|&(low, high)| (low..=high).contains(&c));
        let (mut at, mut matched) = (body, 0);
        while matched < closer.len() || !source.get(at..).is_some_and(|rest| rest.chars().next().is_none_or(can_follow))
        {
            (at, matched) = match *source.as_bytes().get(at)? {
                byte if Some(byte) == self.escape => (at + 2, 0),
                byte => (at + 1, step(&borders, matched, byte)),
            };
        }
        Some(at)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::support::Accept;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_search_finds_the_first_closer(tag in "[ab]{0,5}", body in "[abé;]{0,60}", needs_next: bool) {
            let (nothing, word) = ([State::new(Accept::Nothing, &[])], [State::new(Accept::Nothing, &[('a', 'b', 0)])]);
            let closer = Closer::new([&nothing, &word], ["a", ""], if needs_next { &[(';', ';')] } else { &[] }, false);
            let (source, text) = (alloc::format!("{tag}<{body}"), alloc::format!("a{tag}"));
            let closes = |&end: &usize| {
                source.get(tag.len() + 1..end).is_some_and(|read| read.ends_with(&text))
                    && (!needs_next || source[end..].chars().next().is_none_or(|c| c == ';'))
            };
            prop_assert_eq!(closer.end(&source, 0..tag.len() + 1), (0..=source.len()).find(closes));
        }
    }
}
