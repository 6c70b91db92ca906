//! The general parser, samples and comparisons.

use super::plain::{Counts, LONGEST};
use super::{FUEL, check, grammar_text, grammars, productions, random};
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::{Comparison, Difference, Language, Sampler, Spelling, compare};

#[test]
fn the_general_parser_finds_as_many_derivations_as_there_are() {
    for checked in grammars(150) {
        let (language, grammar) = (Language::of(&checked).unwrap(), checked.source.text());
        for (text, count) in Counts::of(&checked).texts().filter(|(text, count)| *count > 0 || text.len() < 6) {
            let found = match language.parse(&language.tokens(&text)) {
                Parse::Accepted(first, second) => [first].into_iter().chain(second).collect(),
                _ => Vec::new(),
            };
            assert_eq!(found.len(), usize::from(count), "{text:?} in {grammar}");
            assert!(found.len() < 2 || found[0] != found[1], "{text:?} in {grammar}");
            for derivation in found {
                let nodes = derivation.nodes(&language.bnf);
                assert!(nodes.iter().all(|node| {
                    node.rule.is_none_or(|rule| {
                        node.symbol == crate::workbench::bnf::Symbol::Variable(language.bnf[rule].left)
                    })
                }));
                assert_eq!(derivation.sentence(&language.bnf), Some(language.kinds(&text)), "{text:?} in {grammar}");
            }
        }
    }
}

#[test]
fn samples_are_sentences_and_cover_every_rule() {
    for checked in grammars(150) {
        let (language, grammar) = (Language::of(&checked).unwrap(), checked.source.text());
        let spelling = Spelling::new(&language);
        let mut sampler = Sampler::new(&spelling, 1);
        let (covering, missed) = sampler.cover(usize::MAX);
        assert_eq!(missed, [], "{grammar}");
        let mut unused = std::collections::BTreeSet::from_iter(language.bnf.useful_rules());
        for text in covering.iter().chain(&sampler.random(|_| true)) {
            let Parse::Accepted(first, second) = language.parse(&language.tokens(text)) else {
                panic!("{text:?} in {grammar}")
            };
            unused.retain(|rule| second.is_none() && !(covering.contains(text) && first.0.contains(rule)));
        }
        assert!(unused.is_empty(), "{unused:?} in {grammar}");
    }
}

#[test]
fn a_comparison_agrees_with_brute_force() {
    let (mut random, mut outcomes) = (random(), [0; 3]);
    for _ in 0..400 {
        let mut words = productions(&mut random);
        let first = check(&grammar_text(&words));
        let at = random.usize(1..words.len());
        words.insert(at, ["'a'", "[ 'b' ]", "|", "A", "| A A |", "{ 'c' }"][random.usize(..6)].into());
        let second = check(&grammar_text(&words));
        if !first.describes_a_language() || !second.describes_a_language() {
            continue;
        }
        let both = [&first, &second];
        let (counts, languages) = (both.map(Counts::of), both.map(|checked| Language::of(checked).unwrap()));
        let context = format!("{}{}", first.source.text(), second.source.text());
        let expected = counts[0].difference(&counts[1]).map(|text| text.split_whitespace().count());
        match compare([&languages[0], &languages[1]], FUEL) {
            Comparison::Different(mut differences) => {
                let Difference { text, accepted_by, is_shortest, .. } = differences.remove(0);
                let length = text.split_whitespace().count();
                assert!(
                    !is_shortest || expected == Some(length).filter(|&length| length <= LONGEST),
                    "{text:?} for {context}"
                );
                assert!(
                    counts[accepted_by].count(&text) != Some(0)
                        && counts[1 - accepted_by].count(&text).unwrap_or(0) == 0
                );
                outcomes[0] += usize::from(is_shortest);
            }
            Comparison::Same => {
                assert_eq!(expected, None, "{context}");
                outcomes[1] += 1;
            }
            Comparison::SameSoFar { words, .. } => {
                assert!(expected.is_none_or(|length| words.is_some_and(|words| length > words)), "{context}");
                outcomes[2] += 1;
            }
        }
    }
    assert!(outcomes[0] > 150 && outcomes[1] > 10 && outcomes[2] > 10, "{outcomes:?}");
}
