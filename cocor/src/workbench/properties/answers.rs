//! The right sets and table of a grammar are marked right in each form that the manual has, and any one change is marked wrong.

use cocor_runtime::Source;

use crate::generator::checked::Checked;
use crate::workbench::bnf::Symbol;
use crate::workbench::tasks::tables;
use crate::workbench::textbook::answer::{self, Marked};
use crate::workbench::textbook::{Member, Rules, Set, Table, Working};

/// Each is also part of how an answer is written.
const TERMINALS: [&str; 9] = [",", "{", "}", "1", "2", "(", ")", ";", "a"];

fn random_grammar(random: &mut fastrand::Rng) -> String {
    let symbol = |random: &mut fastrand::Rng| match random.usize(..3) {
        0 => ["A", "B", "C"][random.usize(..3)].to_owned(),
        _ => format!("\"{}\"", TERMINALS[random.usize(..TERMINALS.len())]),
    };
    let mut rule = |name: &str| {
        let mut rights =
            Vec::from_iter((0..2).map(|_| Vec::from_iter((0..=random.usize(..3)).map(|_| symbol(random))).join(" ")));
        rights.extend(random.bool().then(|| "ε".into()));
        format!("{name} -> {}\n", rights.join(" | "))
    };
    "S -> A B C\n".to_owned() + &["A", "B", "C"].map(&mut rule).concat()
}

/// An entry: its name, what it holds, and all that it could hold.
type Entry = (String, Vec<String>, Vec<String>);

fn plain(rules: &Rules, symbol: Symbol, is_quoted: bool) -> String {
    match symbol {
        Symbol::Terminal(id) if id.0 == 0 => "$".into(),
        Symbol::Terminal(id) if is_quoted => format!("\"{}\"", rules.terminals[id.0]),
        Symbol::Terminal(id) => rules.terminals[id.0].clone(),
        Symbol::Variable(id) => rules.name(id),
    }
}

fn sets(working: &Working, is_quoted: bool) -> Vec<Entry> {
    let rules = working.rules;
    let word = |member| match member {
        Member::Terminal(id) => plain(rules, Symbol::Terminal(id), is_quoted),
        Member::Empty => "ε".into(),
    };
    let all = Vec::from_iter(rules.columns().into_iter().map(Member::Terminal).chain([Member::Empty]).map(word));
    let sets = rules.order.iter().flat_map(|&id| [Set::First(id), Set::Follow(id)]);
    sets.map(|set| (set.name(rules), working.members(set).map(word).collect(), all.clone())).collect()
}

/// `form` is 0 for numbers, 1 for right sides, 2 for whole productions, and 3 for right sides with quotes.
fn cells(rules: &Rules, table: &Table, form: usize) -> Vec<Entry> {
    let word = |own| {
        let right = Vec::from_iter(rules.right(own).iter().map(|&symbol| plain(rules, symbol, form == 3))).join(" ");
        let right = if right.is_empty() { "ε".into() } else { right };
        match form {
            0 => (1 + rules.productions().position(|other| other == own).unwrap()).to_string(),
            2 => format!("{} -> {right}", rules.name(own.0)),
            _ => right,
        }
    };
    let places = rules.order.iter().flat_map(|&id| rules.columns().into_iter().map(move |column| (id, column)));
    let cell = |(id, column)| {
        let name = format!("M[{}, {}]", rules.name(id), plain(rules, Symbol::Terminal(column), form == 3));
        (
            name,
            table.cell(id, column).iter().map(|&own| word(own)).collect(),
            rules.productions_of(id).map(word).collect(),
        )
    };
    places.map(cell).collect()
}

/// Whether `text` is just `words` in another form: `{ a }` is a set of one, and without braces a set of three.
fn also_spells(text: &str, words: &[String]) -> bool {
    let is_list = |text: &str, between: &str| {
        let parts = Vec::from_iter(text.split(between).map(str::trim));
        parts.len() == words.len() && words.iter().all(|word| parts.contains(&&**word))
    };
    let inside = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).map(str::trim);
    let texts = [text].into_iter().chain(inside);
    inside == Some("") && words.is_empty()
        || texts.flat_map(|text| [" ", ", ", ","].map(|between| is_list(text, between))).any(|is| is)
}

#[test]
fn right_answers_are_right_and_any_one_change_is_wrong() {
    let (mut random, mut changes) = (fastrand::Rng::with_seed(30), 0);
    for _ in 0..60 {
        let text = random_grammar(&mut random);
        let Some(rules) = tables::rules(&Checked::new(Source::new("G", &*text))) else { continue };
        let working = Working::new(&rules).unwrap();
        let table = Table::new(&working);
        let mark = |answer: &str| -> Marked { answer::mark(&working, &table, answer, false) };
        let mut forms = Vec::from_iter((0..4).map(|form| (cells(&rules, &table, form), ["", ", ", ""])));
        for signs in [["{ ", ", ", " }"], ["{", ",", "}"], ["", " ", ""], ["", ", ", ""], ["{ ", " ", " }"]] {
            forms.extend([true, false].map(|is_quoted| (sets(&working, is_quoted), signs)));
        }
        for (entries, [open, between, close]) in forms {
            let line = |name: &str, words: &[String]| match words {
                [] if open.is_empty() => format!("{name} = ∅\n"),
                _ => format!("{name} = {open}{}{close}\n", words.join(between)),
            };
            let lines = Vec::from_iter(entries.iter().map(|(name, words, _)| line(name, words)));
            let marked = mark(&lines.concat());
            assert!(marked.is_right(), "{text}\n{}\n{:?}", lines.concat(), marked.diagnostics);

            for _ in 0..3 {
                let index = random.usize(..entries.len());
                let (name, words, all) = &entries[index];
                let word = &all[random.usize(..all.len())];
                let mut changed = Vec::from_iter(words.iter().filter(|own| *own != word).cloned());
                changed.extend((changed.len() == words.len()).then(|| word.clone()));
                let mut answer = lines.clone();
                answer[index] = line(name, &changed);
                if also_spells(answer[index][name.len() + " = ".len()..].trim(), words) {
                    continue;
                }
                changes += 1;
                assert_eq!(mark(&answer.concat()).wrong, 1, "{text}\n{}is changed to {}", lines[index], answer[index]);
            }
        }
    }
    assert!(changes > 1000, "{changes}");
}
