//! The verdicts on conflicts.

use std::collections::BTreeSet;

use super::plain::{Counts, LONGEST, fixed_point};
use super::{FUEL, grammars};
use crate::generator::analysis::Conflict;
use crate::generator::grammar::TerminalId;
use crate::generator::plan::{Code, Options};
use crate::workbench::bnf::{Bnf, RuleId, Symbol};
use crate::workbench::explain::{Explainer, Explanation, Language, Rivalry, Spelling, Verdict};
use crate::workbench::machine;

type Prefixes = BTreeSet<Vec<TerminalId>>;

fn explain(spelling: &Spelling, conflicts: &[Conflict], fuel: usize) -> Vec<Explanation> {
    Explainer::new(spelling).explain(&Vec::from_iter(conflicts.iter().map(Rivalry::from)), fuel)
}

/// The director sets for `k` tokens, from the textbook's FIRST_k and FOLLOW_k.
fn directors(bnf: &Bnf, k: usize) -> impl Fn(RuleId) -> Prefixes {
    let then = move |starts: &Prefixes, rests: &Prefixes| -> Prefixes {
        let extended = |start: &Vec<TerminalId>| {
            Vec::from_iter(
                rests
                    .iter()
                    .take(if start.len() == k { 1 } else { usize::MAX })
                    .map(|rest| start.iter().chain(rest).take(k).copied().collect()),
            )
        };
        starts.iter().flat_map(extended).collect()
    };
    let of = move |symbols: &[Symbol], first: &[Prefixes]| {
        symbols.iter().fold(Prefixes::from([Vec::new()]), |before, symbol| match symbol {
            Symbol::Terminal(id) => then(&before, &Prefixes::from([vec![*id]])),
            Symbol::Variable(id) => then(&before, &first[id.0]),
        })
    };
    let none = vec![Prefixes::new(); bnf.variables.len()];
    let first = fixed_point(none.clone(), |first| {
        bnf.variables
            .iter()
            .map(|variable| variable.rules.iter().flat_map(|&rule| of(&bnf[rule].right, first)).collect())
            .collect()
    });
    let follow = fixed_point(none, |follow| {
        let after = |place: &crate::workbench::bnf::Place| {
            then(&of(bnf.after(place.next()), &first), &follow[bnf[place.rule].left.0])
        };
        bnf.variables()
            .map(|(id, variable)| {
                variable.uses.iter().flat_map(after).chain((id == bnf.start).then(Vec::new)).collect()
            })
            .collect()
    });
    move |rule| then(&of(&bnf[rule].right, &first), &follow[bnf[rule].left.0])
}

#[test]
fn verdicts_agree_with_brute_force() {
    let mut seen = [0; 3];
    for checked in grammars(300) {
        let (language, grammar, counts) =
            (Language::of(&checked).unwrap(), checked.source.text(), Counts::of(&checked));
        let (spelling, conflicts) = (Spelling::new(&language), &checked.analysed.as_ref().unwrap().1.conflicts);
        let explanations = explain(&spelling, conflicts, 2 * FUEL);
        let mut lengths = Vec::new();
        for (conflict, explanation) in conflicts.iter().zip(&explanations) {
            let sentence = &explanation.sentence.as_ref().unwrap_or_else(|| panic!("no example in {grammar}")).tokens;
            let count = counts.count(&spelling.text(sentence, &[]).0);
            assert_ne!(count, Some(0), "{grammar}");
            let witnesses = explanation.witnesses.iter().flatten();
            let rules: Vec<RuleId> = witnesses.map(|witness| witness.derivation.0[witness.step]).collect();
            match explanation.verdict {
                Verdict::Ambiguous => {
                    assert_ne!(count, Some(1), "{grammar}");
                    lengths.push(sentence.len());
                    seen[0] += 1;
                }
                Verdict::Lookahead(k @ ..=4) => {
                    let bnf = &language.bnf;
                    let is_rival =
                        |rule: &RuleId| *rule == rules[0] || bnf[rules[1]].branch.is_none() && *rule != rules[1];
                    let decides = |k: usize| {
                        let director = directors(bnf, k);
                        let rivals: Prefixes = bnf[bnf[rules[0]].left]
                            .rules
                            .iter()
                            .copied()
                            .filter(is_rival)
                            .flat_map(&director)
                            .collect();
                        !rivals.intersection(&director(rules[1])).any(|shared| conflict.terminals.contains(shared[0]))
                    };
                    assert!(decides(k) && !decides(k - 1), "{k} in {grammar}");
                    seen[1] += 1;
                }
                _ => {}
            }
        }
        // Two derivations part at some decision, where the first of the alternatives that fit has a conflict.
        let is_settled = |verdict: Verdict| !matches!(verdict, Verdict::Unknown { is_unambiguous: false, .. });
        let is_binary = language.bnf.variables.iter().all(|variable| variable.rules.len() <= 2);
        let has_tokens = conflicts.iter().all(|conflict| !conflict.terminals.is_empty());
        if is_binary && has_tokens && explanations.iter().all(|explanation| is_settled(explanation.verdict)) {
            let shortest =
                counts.texts().find(|(_, count)| *count > 1).map(|(text, _)| text.split_whitespace().count());
            assert_eq!(lengths.into_iter().min().filter(|&length| length <= LONGEST), shortest, "{grammar}");
            seen[2] += usize::from(shortest.is_some());
        }
    }
    assert!(seen.iter().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn harmless_conflicts_lose_no_sentence() {
    let mut seen = 0;
    for checked in grammars(3_000).filter(|checked| !checked.has_errors() && (1..3).contains(&checked.conflict_count()))
    {
        let (language, sound) = (Language::of(&checked).unwrap(), checked.sound(Options::RECOGNISER).unwrap());
        let explanations =
            explain(&Spelling::new(&language), &checked.analysed.as_ref().unwrap().1.conflicts, FUEL / 8);
        if explanations.iter().all(|explanation| explanation.is_harmless) {
            seen += 1;
            for (text, _) in Counts::of(&checked).texts().filter(|(_, count)| *count > 0) {
                let outcome = machine::run(
                    sound.grammar,
                    sound.automaton,
                    &sound.plan,
                    &Code::new(&sound.plan),
                    &text,
                    &mut |_| Ok(()),
                );
                assert_eq!(outcome.unwrap().diagnostics, [], "{text:?} in {}", checked.source.text());
            }
        }
    }
    assert!(seen > 2, "{seen}");
}
