//! Finds a shortest text that one grammar accepts and another rejects.
//!
//! No method can always tell whether two grammars are equivalent. This one searches all texts by length
//! until its fuel ends, and samples of both grammars then probe the longer ones. The general parser
//! confirms each difference on the text itself.

use std::cell::Cell;

use super::judge::{Difference, Judge};
use super::prefixes::{self, Outcome};
use super::vocabulary::{self, Word};
use super::{Language, Sampler, Spelling, likeness};

/// For each so much fuel, one random sentence of each grammar is tried on the other.
const FUEL_FOR_A_SAMPLE: usize = 12_000;

/// The general parser gets this many times the fuel, as its steps are quicker.
const PARSING_SHARE: usize = 8;

/// How many bytes of samples are made of each grammar.
const MOST_SAMPLE_BYTES: usize = 200_000;

/// No more of them are drawn once scanning them has taken so many steps.
const MOST_SCANNING: usize = 4_000_000;

pub enum Comparison {
    /// A shortest one. If that is a matter of layout, then also one that is not, if there is one.
    Different(Vec<Difference>),
    /// They accept the same texts.
    Same,
    /// No text of up to so many words tells them apart, and none of so many samples. Without a number,
    /// no text does that is made of the vocabulary; but the scanners differ too much for that to be all.
    SameSoFar { words: Option<usize>, samples: usize },
}

pub fn compare(languages: [&Language; 2], fuel: usize) -> Comparison {
    let judge = Judge { languages, fuel: Cell::new(PARSING_SHARE * fuel) };
    if !languages.iter().all(|language| language.is_regular()) {
        return probe(&judge, Some(0), fuel / FUEL_FOR_A_SAMPLE);
    }
    let words = vocabulary::vocabulary(languages);
    let is_complete = vocabulary::is_complete(languages, &words);
    if is_complete && likeness::differ_only_in_names(languages, &words) {
        return Comparison::Same;
    }
    let with = |words: Vec<&Word>| match prefixes::search(&judge, &words, fuel) {
        Outcome::Found(difference) => Comparison::Different(vec![difference]),
        Outcome::Exhausted if is_complete => Comparison::Same,
        Outcome::Exhausted => probe(&judge, None, fuel / FUEL_FOR_A_SAMPLE),
        Outcome::Reached(words) => probe(&judge, Some(words), fuel / FUEL_FOR_A_SAMPLE),
    };
    let mut comparison = with(words.iter().collect());
    if let Comparison::Different(differences) = &mut comparison
        && differences[0].is_layout
        && let Comparison::Different(further) = with(words.iter().filter(|word| !word.is_layout()).collect())
    {
        differences.extend(further);
    }
    comparison
}

/// A covering set and so many random sentences of each grammar, the shortest first.
pub fn sample_texts(languages: [&Language; 2], samples: usize) -> indexmap::IndexSet<String> {
    let mut texts = indexmap::IndexSet::new();
    for language in languages {
        let (spelling, mut bytes) = (Spelling::new(language), 0);
        let mut sampler = Sampler::new(&spelling, 0);
        texts.extend(sampler.cover(MOST_SAMPLE_BYTES).0);
        let steps = language.meter();
        texts.extend((0..samples).map_while(|_| sampler.random(|_| true)).take_while(|text| {
            bytes += text.len();
            bytes <= MOST_SAMPLE_BYTES && steps() <= MOST_SCANNING
        }));
    }
    texts.sort_by_cached_key(|text| (text.split_whitespace().count(), text.len()));
    texts
}

/// Tries samples, given that no text of up to `words` words differs.
fn probe(judge: &Judge, words: Option<usize>, samples: usize) -> Comparison {
    let texts = sample_texts(judge.languages, samples);
    let mut samples = 0;
    for (text, taker) in texts.iter().map_while(|text| Some((text, judge.sole_taker(text)?))) {
        samples += 1;
        if let Some(accepted_by) = taker {
            let text = shrink(text, |shorter| judge.sole_taker(shorter) == Some(taker));
            let is_shortest = words.is_some_and(|words| text.split(' ').count() == words + 1);
            return Comparison::Different(vec![Difference { text, accepted_by, is_shortest, is_layout: false }]);
        }
    }
    Comparison::SameSoFar { words, samples }
}

/// Cuts runs of words out of `text` for as long as `still_differs`.
pub fn shrink(text: &str, still_differs: impl Fn(&str) -> bool) -> String {
    const LONGEST_CUT: usize = 12;
    const MOST_TRIES: usize = 3_000;
    let (mut words, mut tries): (Vec<&str>, usize) = (text.split(' ').collect(), 0);
    loop {
        let cuts = (1..=LONGEST_CUT.min(words.len()))
            .rev()
            .flat_map(|length| (0..=words.len() - length).map(move |at| at..at + length));
        let mut shorter = cuts.map(|cut| [&words[..cut.start], &words[cut.end..]].concat()).take(MOST_TRIES - tries);
        match shorter.find(|shorter| {
            tries += 1;
            still_differs(&shorter.join(" "))
        }) {
            Some(shorter) => words = shorter,
            None => return words.join(" "),
        }
    }
}
