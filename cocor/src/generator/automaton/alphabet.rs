//! Groups the characters that no set tells apart, so that the automaton works on a few letters
//! instead of a million.

use indexmap::IndexSet;

pub struct Alphabet {
    /// Sorted inclusive ranges, each with its letter. Characters that are in no set have none.
    pub ranges: Vec<(char, char, usize)>,
    /// The letters of each set.
    pub letters_of: Vec<Vec<usize>>,
    /// For each letter, the character that best stands for it in an example.
    pub examples: Vec<char>,
}

impl Alphabet {
    pub fn new(sets: &IndexSet<Vec<(char, char)>>) -> Alphabet {
        let mut starts: Vec<char> =
            sets.iter().flatten().flat_map(|&(low, high)| [Some(low), after(high)]).flatten().collect();
        starts.sort_unstable();
        starts.dedup();
        let mut holders = vec![Vec::new(); starts.len()];
        for (set, ranges) in sets.iter().enumerate() {
            for &(low, high) in ranges {
                let pieces =
                    starts.partition_point(|&start| start < low)..starts.partition_point(|&start| start <= high);
                holders[pieces].iter_mut().for_each(|holders| holders.push(set));
            }
        }

        let mut alphabet =
            Alphabet { ranges: Vec::new(), letters_of: vec![Vec::new(); sets.len()], examples: Vec::new() };
        let mut letters = IndexSet::new();
        for (piece, holders) in holders.iter().enumerate().filter(|(_, holders)| !holders.is_empty()) {
            let low = starts[piece];
            let high = starts.get(piece + 1).map_or(char::MAX, |&next| (low..next).next_back().unwrap_or(low));
            let example =
                ['a', 'A', '0', '!'].map(|c| c.clamp(low, high)).into_iter().min_by_key(oddness).unwrap_or(low);
            let (letter, is_new) = letters.insert_full(holders);
            if is_new {
                holders.iter().for_each(|&set| alphabet.letters_of[set].push(letter));
                alphabet.examples.push(example);
            }
            alphabet.examples[letter] = std::cmp::min_by_key(alphabet.examples[letter], example, oddness);
            alphabet.ranges.push((low, high, letter));
        }
        alphabet
    }

    pub fn letter(&self, c: char) -> Option<usize> {
        let &(low, _, letter) = self.ranges.get(self.ranges.partition_point(|range| range.1 < c))?;
        (low <= c).then_some(letter)
    }
}

pub fn after(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}

/// Orders characters from the plainest to the oddest.
pub fn oddness(c: &char) -> (bool, bool, bool, char) {
    (!c.is_ascii_lowercase(), !c.is_ascii_alphanumeric(), !c.is_ascii_graphic(), *c)
}
