//! The textbook's working against the generator's sets, its rewrites against brute force, and the search for a grouping
//! against the levels that a grammar was built from.

use super::plain::Counts;
use super::{FUEL, check, grammar_text, grammars, productions, random};
use crate::generator::checked::Checked;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Symbol, VariableId};
use crate::workbench::explain::{Grouping, Language, grouping};
use crate::workbench::textbook::{self, Member, Move, Rules, Set, Step, Table, Working};

fn rules(checked: &Checked) -> Rules {
    let (grammar, analysis) = checked.analysed.as_ref().unwrap();
    Rules::of(grammar, &analysis.sets).unwrap()
}

/// Also for grammars with rules that are not used, or never end.
#[test]
fn the_working_gives_the_sets_and_each_step_of_it_holds() {
    let (mut random, mut links) = (random(), 0);
    for _ in 0..500 {
        let checked = check(&grammar_text(&productions(&mut random)));
        let ((grammar, analysis), rules, text) =
            (checked.analysed.as_ref().unwrap(), rules(&checked), checked.source.text());
        let working = Working::new(&rules).unwrap();
        for (id, _) in grammar.productions() {
            let own = VariableId(id.0);
            assert_eq!(working.is_nullable(Symbol::Variable(own)), analysis.sets.is_nullable(id), "{text}");
            assert_eq!(working.terminals(Set::First(own)), analysis.sets.first(id), "{text}");
            assert_eq!(working.terminals(Set::Follow(own)), analysis.sets.follow(id), "{text}");
        }
        let members = Vec::from_iter(rules.columns().into_iter().map(Member::Terminal).chain([Member::Empty]));
        for set in rules.order.iter().flat_map(|&id| [Set::First(id), Set::Follow(id)]) {
            let last = (1..=working.rounds.into_iter().max().unwrap())
                .filter_map(|round| working.shown_after(set, round))
                .next_back();
            assert_eq!(last, Some(working.shown(set)), "{text}");
            for &member in &members {
                let (answer, lines) = textbook::why(&working, set, member);
                let fact = working.fact(set, member);
                assert!(answer.contains("is not in") == fact.is_none() && !lines.is_empty(), "{text}{answer}");
                let Some(cause) = fact.and_then(|fact| fact.cause) else { continue };
                let (right, sources) = (rules.right(cause.production), textbook::sources(&working, member, cause));
                assert!(working.are_nullable(&right[cause.from..cause.to]), "{text}{answer}");
                match set {
                    Set::First(id) => assert_eq!((cause.production.0, cause.from), (id, 0), "{text}"),
                    Set::Follow(id) => assert_eq!(right[cause.from - 1], Symbol::Variable(id), "{text}"),
                }
                assert!(sources.iter().all(|&source| working.fact(source, member).is_some()), "{text}{answer}");
                if let (Member::Terminal(id), []) = (member, &sources[..]) {
                    assert_eq!(right[cause.to], Symbol::Terminal(id), "{text}{answer}");
                }
                // A chain that went round would end in a line about another set.
                assert!(!lines[lines.len() - 1].contains("has all"), "{text}{lines:?}");
                links += sources.len();
            }
        }
    }
    assert!(links > 1000, "{links}");
}

#[test]
fn the_table_has_a_conflict_just_where_check_finds_one_and_its_parser_takes_the_language() {
    let mut parsed = 0;
    for checked in grammars(300) {
        let (rules, text) = (rules(&checked), checked.source.text());
        let working = Working::new(&rules).unwrap();
        let table = Table::new(&working);
        assert_eq!(table.conflicts().next().is_none(), checked.is_ll1(), "{text}");
        let Some(language) = Language::of(&checked).filter(|_| checked.is_ll1()) else { continue };
        for (sentence, count) in Counts::of(&checked).texts() {
            let (tokens, mut is_accepted): (Vec<TerminalId>, _) = (language.kinds(&sentence), false);
            table.parse(&working, &tokens, &[], |_, _, next| {
                is_accepted = matches!(next, Move::Accept);
                true
            });
            assert_eq!(is_accepted, count > 0, "{text}{sentence}");
        }
        parsed += 1;
    }
    assert!(parsed > 20, "{parsed}");
}

#[test]
fn each_rewrite_keeps_the_language_and_does_its_job() {
    let (mut recursive, mut hidden) = (0, 0);
    for checked in grammars(200) {
        let (before, text) = (rules(&checked), checked.source.text());
        for steps in [&[Step::Recursion][..], &[Step::Factoring], &[Step::Recursion, Step::Factoring]] {
            let Some((after, news)) =
                textbook::rewrite(&before, steps).filter(|(after, _)| after.productions().count() < 150)
            else {
                continue;
            };
            let printed = textbook::print(&after, &[]);
            let again = check(&printed);
            assert!(again.doubts().is_empty(), "{text}became\n{printed}{}", again.source.render(&again.doubts()));
            assert_eq!(Counts::of(&checked).difference(&Counts::of(&again)), None, "{text}became\n{printed}");
            assert!(!steps.contains(&Step::Recursion) || !again.has_errors(), "{text}became\n{printed}");
            for id in after.order.iter().filter(|_| steps.contains(&Step::Factoring)) {
                let starts = std::collections::HashSet::<_>::from_iter(
                    after.productions_of(*id).map(|own| after.right(own).first()),
                );
                assert_eq!(starts.len(), after.productions_of(*id).count(), "{text}became\n{printed}");
            }
            recursive += usize::from(checked.has_errors());
            hidden += usize::from(news.iter().any(|line| line.contains("but ε")));
        }
    }
    assert!(recursive > 100 && hidden > 10, "{recursive} {hidden}");
}

/// With three operators on random levels, two grammars group alike just if each pair of operators binds alike in both.
#[test]
fn grouping_differs_just_where_precedence_does() {
    let (mut random, mut different) = (random(), 0);
    for _ in 0..60 {
        let [own, other] = [0; 2].map(|_| [0; 3].map(|_| random.usize(..2)));
        let both = [own, other].map(|levels| {
            let rule = |level: usize| {
                let (name, next) = (["E", "T"][level], ["T", "x"][level]);
                let operators =
                    ["+", "*", "@"].into_iter().zip(levels).filter(|&(_, own)| own == level).map(|(sign, _)| sign);
                match random.bool() {
                    true => format!(
                        "{name} -> {}{next}\n",
                        String::from_iter(operators.map(|sign| format!("{name} {sign} {next} | ")))
                    ),
                    false => format!(
                        "{name} -> {next} {name}'\n{name}' -> {}ε\n",
                        String::from_iter(operators.map(|sign| format!("{sign} {next} {name}' | ")))
                    ),
                }
            };
            check(&[0, 1].map(rule).concat())
        });
        let binds_alike = (0..3).all(|a| (0..3).all(|b| (own[a] >= own[b]) == (other[a] >= other[b])));
        let [first, second] = both.each_ref().map(|checked| Language::of(checked).unwrap());
        match grouping([&first, &second], FUEL) {
            Grouping::Different(found) => {
                assert!(!binds_alike && found.is_shortest && found.text.split(' ').count() == 5, "{own:?} {other:?}")
            }
            Grouping::SameSoFar { tokens, .. } => assert!(binds_alike && tokens >= 5, "{own:?} {other:?}"),
        }
        different += usize::from(!binds_alike);
    }
    assert!((10..55).contains(&different), "{different}");
}
