//! Finds the end of a token or a comment whose closer repeats a part of its opener, by Knuth, Morris and Pratt's search.

use alloc::string::String;
use alloc::vec;

use super::automaton::{Automaton, State};
use super::run::find;
use crate::Span;

/// Up to this length, a closer is simply compared.
const SHORT: usize = 12;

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
    /// The characters that may come before the repeated part.
    indentation: &'a [(char, char)],
}

impl<'a> Closer<'a> {
    pub const fn new(
        opener: [&'a [State<'a, ()>]; 2],
        around: [&'a str; 2],
        next: &'a [(char, char)],
        ignore_case: bool,
    ) -> Self {
        Closer { opener, around, next, ignore_case, escape: None, indentation: &[] }
    }

    #[must_use]
    pub const fn with_escape(self, escape: Option<u8>) -> Self {
        Closer { escape, ..self }
    }

    #[must_use]
    pub const fn with_indentation(self, indentation: &'a [(char, char)]) -> Self {
        Closer { indentation, ..self }
    }

    fn part<'t>(&self, opener: &'t str) -> &'t str {
        let read = |states, start| Automaton(states).walk(opener, start, 0).last().map_or(start, |(end, _)| end);
        let start = read(self.opener[0], 0);
        &opener[start..read(self.opener[1], start)]
    }

    /// The text that closes `opener`.
    pub fn text(&self, opener: &str) -> String {
        [self.around[0], self.part(opener), self.around[1]].concat()
    }

    /// Tries each place that has its `first` byte.
    fn end_of_short(&self, bytes: &[u8], mut at: usize, first: u8, parts: [&str; 3]) -> Option<usize> {
        loop {
            at = find([first, self.escape.unwrap_or(first)], bytes, at)?;
            let is_escape = Some(bytes[at]) == self.escape;
            // So few bytes are quicker to compare here than by a call of `memcmp`.
            let mut closer = parts.iter().flat_map(|part| part.as_bytes());
            match closer.try_fold(at, |at, byte| (bytes.get(at) == Some(byte)).then_some(at + 1)) {
                Some(end) if !is_escape => return Some(end),
                _ => at += 1 + usize::from(is_escape),
            }
        }
    }

    pub(super) fn end(&self, source: &str, opener: Span) -> Option<usize> {
        // The line end with which an opener ends can be that with which its closer begins.
        let body = opener.end - usize::from(source[..opener.end].ends_with('\n') && self.around[0].starts_with('\n'));
        // What comes before an indentation is looked for backwards, once the rest is found.
        let (before, sought) = if self.indentation.is_empty() { ("", self.around[0]) } else { (self.around[0], "") };
        let parts = [sought, self.part(&source[opener]), self.around[1]];
        let is_plain = self.indentation.is_empty() && self.next.is_empty() && !self.ignore_case;
        if let Some(first) = parts.iter().find_map(|part| part.bytes().next())
            && is_plain
            && parts.iter().map(|part| part.len()).sum::<usize>() <= SHORT
        {
            return self.end_of_short(source.as_bytes(), body, first, parts);
        }
        let closer = parts.concat();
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
        let has = |set: &[(char, char)], c: char| set.iter().any(|&(low, high)| (low..=high).contains(&c));
        let closes = |end: usize| {
            let (read, rest) = (source.get(body..end - closer.len())?, source.get(end..)?);
            let can_follow = rest.chars().next().is_none_or(|c| self.next.is_empty() || has(self.next, c));
            Some(can_follow && read.trim_end_matches(|c| has(self.indentation, c)).ends_with(before))
        };
        let (mut at, mut matched) = (body, 0);
        while matched < closer.len() || closes(at) != Some(true) {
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
    use crate::lex::Accept;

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
