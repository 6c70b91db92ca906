//! Looking ahead against the general parser, and levels of precedence against Yacc's.

use fastrand::Rng;

use super::plain::{Counts, LETTERS};
use super::{bracketed_grammars, check, grammars, random};
use crate::generator::checked::Overrides;
use crate::generator::checked::{Checked, Sound};
use crate::generator::plan::{Code, Options};
use crate::workbench::bnf::Row;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::bnf::{Bnf, Derivation};
use crate::workbench::explain::{Language, Sampler, Spelling};
use crate::workbench::lr::{self, Tables};
use crate::workbench::report::tree::{Detail, Leaf, Tree};
use crate::workbench::{machine, notation};

fn shown(tree: &Tree, language: &Language, text: &str) -> String {
    let mut bytes = Vec::new();
    tree.write_text(language.grammar, text, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The tree, or the offset of the first error.
fn descend(sound: &Sound, language: &Language, text: &str) -> Result<String, usize> {
    let (mut tree, code) = (Tree::default(), Code::new(&sound.plan));
    let mut observe = |event: machine::Event| {
        tree.observe(event);
        Ok(())
    };
    let outcome = machine::run(sound.grammar, sound.automaton, &sound.plan, &code, text, &mut observe).unwrap();
    outcome
        .diagnostics
        .first()
        .map_or_else(|| Ok(shown(&tree.finished(), language, text)), |error| Err(error.span.start))
}

fn derived(language: &Language, bnf: &Bnf, derivation: &Derivation, text: &str) -> String {
    let tokens = language.tokens(text);
    let tree = Tree::of(bnf, &derivation.nodes(bnf), 1, Detail::Productions, |_, at| Leaf::Token(tokens[at].span()));
    shown(&tree, language, text)
}

/// Sentences, and each with one token changed.
pub fn samples(language: &Language, words: &[&str], random: &mut Rng) -> Vec<String> {
    let spelling = Spelling::new(language);
    let mut sampler = Sampler::new(&spelling, random.u64(..));
    let mut texts = Vec::from_iter((0..8).filter_map(|_| sampler.random(|_| true)));
    for text in texts.clone() {
        let mut tokens = Vec::from_iter(text.split_whitespace());
        let at = random.usize(..=tokens.len());
        tokens.splice(at..tokens.len().min(at + random.usize(..2)), random.choice(words).copied());
        texts.push(tokens.join(" "));
    }
    texts
}

#[test]
fn looking_ahead_everywhere_loses_no_sentence() {
    let (mut random, mut methods) = (random(), [0; 3]);
    for plain in
        grammars(300).chain(bracketed_grammars(200)).filter(|checked| !checked.has_errors() && !checked.is_ll1())
    {
        let checked = Checked::with(plain.source.clone(), Overrides { looks_ahead: true, ..Overrides::default() });
        let (sound, language) = (checked.sound(Options::RECOGNISER).unwrap(), Language::of(&checked).unwrap());
        let grammar = checked.source.text();
        assert!(checked.diagnostics.is_empty(), "{grammar}");
        sound.plan.lookaheads.iter().for_each(|lookahead| methods[usize::from(lookahead.peek.is_some())] += 1);
        let has_brackets = grammar.contains("'('") || grammar.contains("'['");
        if sound.plan.depths.contains(&1) {
            methods[2] += sound.plan.lookaheads.iter().filter(|lookahead| lookahead.predicts).count();
        }
        let mut texts = samples(&language, &LETTERS, &mut random);
        if has_brackets {
            texts.extend((0..3).flat_map(|_| samples(&language, &["(", ")", "[", "]"], &mut random)));
        } else {
            let counts = Counts::of(&checked);
            texts.extend(counts.texts().filter(|(text, count)| *count > 0 || text.len() < 6).map(|(text, _)| text));
        }
        for text in texts {
            let tokens = language.tokens(&text);
            match (descend(&sound, &language, &text), language.parse(&tokens)) {
                (Ok(_), Parse::Accepted(..)) => {}
                (Err(offset), Parse::Rejected { at, .. }) => {
                    let place = tokens.get(at).map_or(text.len(), |token| token.span().start);
                    assert_eq!(offset, place, "{text:?} in {grammar}");
                }
                _ => panic!("{text:?} in {grammar}"),
            }
        }
    }
    assert!(methods.iter().all(|&count| count > 40), "{methods:?}");
}

/// One table of operators, in Cocol and in Yacc.
fn table(random: &mut Rng) -> [String; 2] {
    let (mut levels, mut declarations) = (String::new(), String::new());
    let (mut alternatives, mut rules) = (String::from("'x' | '(' e ')'"), String::from("'x' | '(' e ')'"));
    let mut signs = "+*^-!?<".chars().map(|sign| format!("'{sign}'"));
    for level in 0..random.usize(1..6) {
        let tokens = Vec::from_iter(signs.by_ref().take(random.usize(1..3)));
        let (word, forms): (_, &[&str]) = match random.u8(..7) {
            _ if tokens.is_empty() => break,
            0 if level > 0 => ("PREFIX", &["@ e", "@ '[' e ']' e"]),
            1 => ("POSTFIX", &["e @", "e @ e ']'"]),
            2 => ("NONASSOC", &["e @ e"]),
            3 | 4 => ("RIGHT", &["e @ e", "e @ e ':' e", "e @"]),
            _ => ("LEFT", &["e @ e", "e @ e", "e @ e ':' e"]),
        };
        levels += &format!("{word} {}.\n", tokens.join(" "));
        declarations += &format!(
            "%{} {}\n",
            if word.ends_with("FIX") { "left".into() } else { word.to_lowercase() },
            tokens.join(" ")
        );
        for token in &tokens {
            let form = random.choice(forms).unwrap().replace('@', token);
            alternatives += &format!(" | {form}");
            rules += &format!(" | {form} %prec {token}");
        }
    }
    [
        format!("COMPILER e PRECEDENCE\n{levels}PRODUCTIONS e = {alternatives}. END e."),
        format!("{declarations}%%\ne : {rules} ;\n"),
    ]
}

fn by_table(language: &Language, bnf: &Bnf, tables: &Tables, text: &str) -> Option<String> {
    let outcome =
        lr::parse(bnf, tables, Row { kinds: &language.kinds(text), line_ends: &[], contextual: &[] }, &mut |_| Ok(()))
            .unwrap();
    let (derivation, _) = outcome.result.ok().filter(|_| outcome.repairs.is_empty())?;
    Some(derived(language, bnf, &derivation, text))
}

#[test]
fn every_engine_groups_operators_as_yacc_does() {
    let (mut random, mut rejected) = (random(), 0);
    for _ in 0..50 {
        let [cocol, yacc] = table(&mut random);
        let read = check(&yacc);
        let (converted, doubts) = notation::with_precedence(&read.source, &read.analysed.as_ref().unwrap().0).unwrap();
        let all = [&cocol, &yacc, &converted].map(|text| check(text));
        assert!(
            all[0].diagnostics.is_empty() && all[2].diagnostics.is_empty() && doubts.is_empty(),
            "{cocol}{converted}"
        );
        let [own, model, other] = all.each_ref().map(|checked| Language::of(checked).unwrap());
        let [own_tables, model_tables] = [&own, &model].map(|language| {
            let (bnf, precedences) = language.for_tables();
            (Tables::new(&bnf, &precedences).unwrap(), bnf)
        });
        assert!(own_tables.0.table.conflicts.is_none() && model_tables.0.table.conflicts.is_none(), "{cocol}");
        let sounds = [&all[0], &all[2]].map(|checked| checked.sound(Options::RECOGNISER).unwrap());
        for text in [&model, &own].map(|language| samples(language, &["x", "+", "*"], &mut random)).concat() {
            let expected = by_table(&model, &model_tables.1, &model_tables.0, &text);
            let general = match own.parse(&own.tokens(&text)) {
                Parse::Accepted(only, None) => Some(derived(&own, &own.bnf, &only, &text)),
                Parse::Rejected { .. } => None,
                _ => panic!("{text:?} in {cocol}"),
            };
            let bottom_up = by_table(&own, &own_tables.1, &own_tables.0, &text);
            for found in
                [descend(&sounds[0], &own, &text).ok(), descend(&sounds[1], &other, &text).ok(), general, bottom_up]
            {
                assert_eq!(found, expected, "{text:?} in {cocol}");
            }
            rejected += usize::from(expected.is_none());
        }
    }
    assert!((250..1000).contains(&rejected), "{rejected}");
}
