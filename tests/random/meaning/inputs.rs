//! Texts for a grammar: derived from it, often without spaces, and often with a mistake.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::derivations::Meaning;
use super::grammar::{Alternative, Grammar, Item, Kind};
use super::oracle::meaning;

/// So many texts are made, and the most telling of them are kept.
const CANDIDATES: usize = 40;
const MOST_TOKENS: usize = 12;

/// After so many steps a derivation is given up.
const MOST_STEPS: usize = 60;

pub struct Input {
    pub goal: usize,
    pub text: String,
    pub meaning: Meaning,
}

impl Input {
    /// The command that parses it, from standard input.
    pub fn command(&self, options: &str) -> String {
        let goal = if self.goal == 0 { String::new() } else { format!(" --goal N{}", self.goal) };
        format!("cocor run G.atg{goal} {options}").trim_end().into()
    }
}

/// Up to `each` texts of each sort that the oracle can tell apart.
pub fn inputs(grammar: &Grammar, each: usize, random: &mut Rng) -> Vec<Input> {
    let mut by_sort: BTreeMap<_, Vec<Input>> = BTreeMap::new();
    for _ in 0..CANDIDATES {
        let goal = random.choice(grammar.goals()).unwrap();
        let Some(mut kinds) = derive(grammar, goal, random) else { continue };
        if random.u8(..3) == 0 {
            add_mistake(grammar, &mut kinds, random);
        }
        let has_lines = grammar.has_item(|item| matches!(item, Item::Condition(own) if own.asks_about_lines()));
        let text = spell(&kinds, has_lines && random.bool(), random);
        let Some(meaning) = meaning(grammar, goal, &text) else { continue };
        let sort = (goal, meaning.trees().len().min(2), meaning.reads_hidden_token(), meaning.has_chain);
        let alike = by_sort.entry(sort).or_default();
        if alike.len() < each && alike.iter().all(|other| other.text != text) {
            alike.push(Input { goal, text, meaning });
        }
    }
    by_sort.into_values().flatten().collect()
}

/// It goes by the productions alone, so neither the levels, the conditions nor the scanner need agree.
fn derive(grammar: &Grammar, goal: usize, random: &mut Rng) -> Option<Vec<Kind>> {
    let start = Item::Call(goal);
    let (mut kinds, mut pending) = (Vec::new(), vec![&start]);
    for _ in 0..MOST_STEPS {
        let Some(item) = pending.pop() else { return Some(kinds).filter(|kinds| kinds.len() <= MOST_TOKENS) };
        let alternatives: &[Alternative] = match item {
            Item::Token(kind) => {
                kinds.push(*kind);
                continue;
            }
            Item::Condition(_) => continue,
            Item::Call(production) | Item::CallAtLevel(production, _) => &grammar.productions[*production],
            Item::Option(_) | Item::Repeat(_) if random.bool() => continue,
            Item::Group(inside) | Item::Option(inside) => inside,
            Item::Repeat(inside) => {
                pending.push(item);
                inside
            }
        };
        let mut chosen = random.choice(alternatives).unwrap();
        if kinds.len() + pending.len() > MOST_TOKENS / 2 {
            chosen = alternatives.iter().min_by_key(|alternative| alternative.items.len()).unwrap();
        }
        pending.extend(chosen.items.iter().rev());
    }
    None
}

/// Inserts, drops or replaces a token.
fn add_mistake(grammar: &Grammar, kinds: &mut Vec<Kind>, random: &mut Rng) {
    let at = random.usize(..=kinds.len());
    let dropped = at..kinds.len().min(at + random.usize(..2));
    let inserted = random.choice(grammar.kinds()).filter(|_| dropped.is_empty() || random.bool());
    kinds.splice(dropped, inserted);
}

fn spell(kinds: &[Kind], breaks_lines: bool, random: &mut Rng) -> String {
    let gaps = random.choice([&[""][..], &[""], &["", " "], &[" "], &["", " ", "\n"]]).unwrap();
    let gaps = if breaks_lines { &["", " ", "\n"] } else { gaps };
    let (mut text, mut depth) = (String::new(), 0_usize);
    for &kind in kinds {
        let word = match kind {
            Kind::Indent | Kind::Dedent => {
                depth = if kind == Kind::Indent { depth + 1 } else { depth.saturating_sub(1) };
                continue;
            }
            Kind::Name => random.choice(["a", "k"]).unwrap(),
            Kind::Regex => "/a/",
            Kind::Text => random.choice(["0", " ", " 0"]).unwrap(),
            Kind::Eol => "\n",
            _ => kind.literal().unwrap(),
        };
        if text.is_empty() || text.ends_with('\n') {
            text += &"  ".repeat(depth);
        } else if text.ends_with(char::is_alphabetic) && word.starts_with(char::is_alphabetic) {
            text += if breaks_lines && random.bool() { "\n" } else { " " };
        } else {
            text += random.choice(gaps).unwrap();
        }
        text += word;
    }
    if text.ends_with('\n') && random.u8(..4) == 0 {
        text.pop();
    }
    text
}
