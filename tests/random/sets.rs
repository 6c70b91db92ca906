//! The sets and the LL(1) verdict equal those of the textbook's fixed point on plain BNF, and an
//! LL(1) grammar's parser accepts just its language.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use super::productions::{Choice, Item, Productions, TERMINALS};
use crate::sandbox::Sandbox;

type Set = BTreeSet<String>;

#[derive(Clone, Copy)]
enum Symbol {
    Terminal(usize),
    Nonterminal(usize),
}

/// Each pair of brackets is a nonterminal of its own, after the named ones.
#[derive(Default)]
struct Bnf {
    rules: Vec<(usize, Vec<Symbol>)>,
    nullable: Vec<bool>,
    first: Vec<Set>,
    follow: Vec<Set>,
}

impl Bnf {
    fn new(productions: &Productions) -> Bnf {
        let mut bnf = Bnf { nullable: vec![false; productions.0.len()], ..Bnf::default() };
        productions.0.iter().enumerate().for_each(|(index, body)| bnf.add(index, '(', body));
        (bnf.first, bnf.follow) = (vec![Set::new(); bnf.nullable.len()], vec![Set::new(); bnf.nullable.len()]);
        bnf.follow[0].insert("EOF".into());
        loop {
            let before = (bnf.nullable.clone(), bnf.first.clone(), bnf.follow.clone());
            for (left, right) in bnf.rules.clone() {
                bnf.nullable[left] |=
                    right.iter().all(|&symbol| matches!(symbol, Symbol::Nonterminal(index) if bnf.nullable[index]));
                let first = bnf.director(&right, &Set::new());
                bnf.first[left].extend(first);
                for (at, symbol) in right.iter().enumerate() {
                    if let Symbol::Nonterminal(index) = *symbol {
                        let follow = bnf.director(&right[at + 1..], &bnf.follow[left]);
                        bnf.follow[index].extend(follow);
                    }
                }
            }
            if before == (bnf.nullable.clone(), bnf.first.clone(), bnf.follow.clone()) {
                return bnf;
            }
        }
    }

    fn add(&mut self, left: usize, bracket: char, choice: &Choice) {
        for items in choice {
            let symbol = |item: &Item| match item {
                Item::Terminal(index) => Symbol::Terminal(*index),
                Item::Call(index) => Symbol::Nonterminal(*index),
                Item::Nested(bracket, inner) => {
                    let new = self.nullable.len();
                    self.nullable.push(false);
                    self.add(new, *bracket, inner);
                    Symbol::Nonterminal(new)
                }
                Item::Marker(_) | Item::Any => unreachable!("these grammars have no extras"),
            };
            let right = items.iter().map(symbol).chain((bracket == '{').then_some(Symbol::Nonterminal(left))).collect();
            self.rules.push((left, right));
        }
        self.rules.extend((bracket != '(').then_some((left, Vec::new())));
    }

    fn director(&self, symbols: &[Symbol], after: &Set) -> Set {
        match symbols.split_first() {
            None => after.clone(),
            Some((&Symbol::Terminal(index), _)) => Set::from([format!("{:?}", TERMINALS[index])]),
            Some((&Symbol::Nonterminal(index), rest)) if self.nullable[index] => {
                &self.first[index] | &self.director(rest, after)
            }
            Some((&Symbol::Nonterminal(index), _)) => self.first[index].clone(),
        }
    }

    fn directors(&self, nonterminal: usize) -> Vec<Set> {
        self.rules
            .iter()
            .filter(|rule| rule.0 == nonterminal)
            .map(|(_, right)| self.director(right, &self.follow[nonterminal]))
            .collect()
    }

    fn is_ll1(&self) -> bool {
        let is_disjoint =
            |sets: Vec<Set>| sets.iter().flatten().count() == sets.iter().flatten().collect::<BTreeSet<_>>().len();
        (0..self.first.len()).all(|nonterminal| is_disjoint(self.directors(nonterminal)))
    }

    /// Where `symbols` can end if they start at `at`. The grammar must not be left-recursive.
    fn ends(&self, symbols: &[Symbol], words: &[&str], at: usize) -> BTreeSet<usize> {
        let Some((&first, rest)) = symbols.split_first() else { return BTreeSet::from([at]) };
        let middles: BTreeSet<usize> = match first {
            Symbol::Terminal(index) => {
                (words.get(at) == Some(&TERMINALS[index])).then_some(at + 1).into_iter().collect()
            }
            Symbol::Nonterminal(index) => self
                .rules
                .iter()
                .filter(|rule| rule.0 == index)
                .flat_map(|rule| self.ends(&rule.1, words, at))
                .collect(),
        };
        middles.into_iter().flat_map(|middle| self.ends(rest, words, middle)).collect()
    }
}

fn set(names: &Value) -> Set {
    names.as_array().unwrap().iter().map(|name| name.as_str().unwrap().into()).collect()
}

#[test]
fn sets_equal_a_naive_fixed_point() {
    let (sandbox, mut random) = (Sandbox::new(), Rng::with_seed(2));
    let grammars: Vec<_> =
        (0..1500).map(|number| (format!("{number}.atg"), Productions::random(&mut random, false))).collect();
    for (name, productions) in &grammars {
        sandbox.write(name, format!("COMPILER N0 PRODUCTIONS\n{}END N0.", productions.text()));
    }
    let reports = sandbox
        .run(&grammars.iter().fold("cocor check --brief --format json".to_owned(), |line, (name, _)| line + " " + name))
        .stdout;
    assert_eq!(reports.lines().count(), grammars.len());
    let mut parsers = 0;
    for ((name, productions), report) in grammars.iter().zip(reports.lines()) {
        let (bnf, report, text) =
            (Bnf::new(productions), serde_json::from_str::<Value>(report).unwrap(), productions.text());
        for index in 0..productions.0.len() {
            let facts = &report["nonterminals"][format!("N{index}")];
            assert_eq!(facts["nullable"], bnf.nullable[index], "N{index} in\n{text}");
            assert_eq!(
                (set(&facts["first"]), set(&facts["follow"])),
                (bnf.first[index].clone(), bnf.follow[index].clone()),
                "N{index} in\n{text}"
            );
            assert_eq!(
                facts["directors"].as_array().unwrap().iter().map(set).collect::<Vec<_>>(),
                bnf.directors(index),
                "N{index} in\n{text}"
            );
        }
        // In a part that is never reached or never ends, a conflict may have no token to show for it.
        let is_reduced =
            report["diagnostics"].as_array().unwrap().iter().all(|diagnostic| diagnostic["code"] == "ll1-conflict");
        assert!(!is_reduced || report["ll1"] == bnf.is_ll1(), "{text}");
        if report["ll1"] == true && text.len() > 40 && parsers < 30 {
            parsers += 1;
            for round in 0..10 {
                let mut words = productions.sentence(&mut random);
                words.extend(random.choice(TERMINALS).filter(|_| round % 2 == 1));
                let is_sentence = bnf.ends(&[Symbol::Nonterminal(0)], &words, 0).contains(&words.len());
                assert_eq!(
                    sandbox.feed(&format!("cocor run {name}"), words.join(" ")).status,
                    i32::from(!is_sentence),
                    "{words:?} in\n{text}"
                );
            }
        }
    }
    assert_eq!(parsers, 30);
}
