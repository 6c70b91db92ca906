//! LR tables, their parser, and Yacc's precedences.

use std::collections::BTreeMap;

use super::plain::Counts;
use super::{check, grammars, random};
use crate::generator::analysis::TerminalSet;
use crate::workbench::bnf::Row;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::bnf::{Derivation, Place};
use crate::workbench::explain::{Language, Sampler, Spelling};
use crate::workbench::lr::{self, Method, State, Tables};

/// The lookaheads of each item, by the kernel of its state.
fn merged(states: &[State]) -> BTreeMap<(&[Place], Place), TerminalSet> {
    let mut merged: BTreeMap<_, TerminalSet> = BTreeMap::new();
    for state in states {
        for (&item, lookahead) in state.items.iter().zip(&state.lookaheads) {
            merged.entry((state.kernel(), item)).or_default().add(lookahead);
        }
    }
    merged
}

/// The derivation of the repaired text, if there is one, and the number of repairs.
fn parse(language: &Language, tables: &Tables, text: &str) -> (Option<Derivation>, usize) {
    let outcome = lr::parse(
        &language.bnf,
        tables,
        Row { kinds: &language.kinds(text), line_ends: &[], contextual: &[] },
        &mut |_| Ok(()),
    )
    .unwrap();
    (outcome.result.ok().map(|(derivation, _)| derivation), outcome.repairs.len())
}

#[test]
fn lalr_lookaheads_are_those_of_merged_lr1_states() {
    for checked in grammars(300) {
        let Language { bnf, grammar, .. } = Language::of(&checked).unwrap();
        let tables = Tables::new(&bnf, &grammar.precedences).unwrap();
        assert_eq!(merged(&tables.states), merged(&lr::item_sets(&bnf, true).unwrap()), "{}", checked.source.text());
        assert!(!checked.is_ll1() || tables.class.is_some(), "{}", checked.source.text());
        assert_eq!(tables.method == Method::Lr1, tables.class == Some(Method::Lr1));
    }
}

#[test]
fn the_parser_accepts_the_language_and_repairs_all_else() {
    for checked in grammars(200) {
        let (language, grammar) = (Language::of(&checked).unwrap(), checked.source.text());
        let tables = Tables::new(&language.bnf, &language.grammar.precedences).unwrap();
        for (text, count) in Counts::of(&checked).texts().filter(|(text, _)| text.len() < 6) {
            let (derivation, repairs) = parse(&language, &tables, &text);
            if tables.class.is_some() {
                assert_eq!((derivation.is_some(), u8::from(repairs == 0)), (true, count), "{text:?} in {grammar}");
            }
            let Some(derivation) = derivation else { continue };
            let sentence = derivation.sentence(&language.bnf).unwrap();
            assert!(repairs > 0 || sentence == language.kinds(&text), "{text:?} in {grammar}");
            let Parse::Accepted(first, second) =
                crate::workbench::bnf::earley::parse(&language.bnf, &sentence, &[], &mut { usize::MAX })
            else {
                panic!("{text:?} in {grammar}")
            };
            assert!(second.is_some() || first == derivation, "{text:?} in {grammar}");
        }
    }
}

#[test]
fn levels_accept_what_precedences_do() {
    let mut random = random();
    for _ in 0..150 {
        let (mut declarations, mut rules, mut is_exact) = (String::new(), String::from("e : 'x' | '(' e ')'"), true);
        for sign in "+*^-!".chars().take(random.usize(2..6)) {
            if declarations.is_empty() || random.u8(..4) > 0 {
                let word = ["left", "left", "right", "right", "nonassoc"][random.usize(..5)];
                is_exact &= word != "nonassoc";
                declarations += &format!("\n%{word}");
            }
            declarations += &format!(" '{sign}'");
            rules +=
                &[" | e @ e", " | e @ e", " | @ e", " | e @"][random.usize(..4)].replace('@', &format!("'{sign}'"));
        }
        let text = format!("{declarations}\n%%\n{rules} ;\n");
        let checked = check(&text);
        let levelled = checked.for_texts(true).unwrap();
        let [written, meant] = [&checked, &levelled].map(|checked| Language::of(checked).unwrap());
        let tables = Tables::new(&written.bnf, &written.grammar.precedences).unwrap();
        for source in [&written, &meant] {
            let spelling = Spelling::new(source);
            let mut sampler = Sampler::new(&spelling, 1);
            for sample in (0..10).filter_map(|_| sampler.random(|text| text.len() < 30)) {
                let by_table = parse(&written, &tables, &sample).1 == 0;
                let by_levels = matches!(meant.parse(&meant.tokens(&sample)), Parse::Accepted(..));
                assert!(
                    by_table == by_levels || !is_exact && by_levels,
                    "{sample:?} in {text}and {}",
                    levelled.source.text()
                );
            }
        }
    }
}
