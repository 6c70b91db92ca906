//! A language up to a length, by iterating its productions until nothing changes.

use crate::generator::checked::Checked;
use crate::generator::grammar::{Bracket, Choice, Grammar, ItemKind};

pub const LETTERS: [&str; 3] = ["a", "b", "c"];
pub const LONGEST: usize = 5;

/// By length, and then by a text as a number in base 3: its derivations, counted up to 2.
#[derive(Clone, PartialEq)]
pub struct Counts(Vec<Vec<u8>>);

impl Counts {
    pub fn of(checked: &Checked) -> Counts {
        let grammar = &checked.analysed.as_ref().unwrap().0;
        let round = |known: &Vec<Counts>| {
            Vec::from_iter(grammar.productions.iter().map(|production| choice(grammar, &production.body, known)))
        };
        fixed_point(vec![Counts::none(); grammar.productions.len()], round).swap_remove(grammar.goal.unwrap().0)
    }

    /// Every text, the shortest first, with its count.
    pub fn texts(&self) -> impl Iterator<Item = (String, u8)> {
        let text = |length: usize, code: usize| {
            Vec::from_iter((0..length as u32).rev().map(|place| LETTERS[code / 3_usize.pow(place) % 3])).join(" ")
        };
        let rows = self.0.iter().enumerate();
        rows.flat_map(move |(length, row)| {
            row.iter().enumerate().map(move |(code, &count)| (text(length, code), count))
        })
    }

    /// `None` if the text is too long.
    pub fn count(&self, text: &str) -> Option<u8> {
        let digits = text.split_whitespace().map(|word| LETTERS.iter().position(|letter| *letter == word).unwrap());
        let row = self.0.get(digits.clone().count())?;
        Some(row[digits.fold(0, |code, digit| 3 * code + digit)])
    }

    /// A shortest text that is in only one of the two languages.
    pub fn difference(&self, other: &Counts) -> Option<String> {
        self.texts().zip(other.texts()).find(|(own, other)| (own.1 == 0) != (other.1 == 0)).map(|(own, _)| own.0)
    }

    fn none() -> Counts {
        Counts((0..=LONGEST as u32).map(|length| vec![0; 3_usize.pow(length)]).collect())
    }

    fn only(length: usize, code: usize) -> Counts {
        let mut counts = Counts::none();
        counts.0[length][code] = 1;
        counts
    }

    fn or(mut self, other: Counts) -> Counts {
        self.0.iter_mut().flatten().zip(other.0.iter().flatten()).for_each(|(own, other)| *own = (*own + other).min(2));
        self
    }

    fn then(&self, other: &Counts) -> Counts {
        let mut both = Counts::none();
        for (length, row) in self.0.iter().enumerate() {
            for (code, count) in row.iter().enumerate().filter(|(_, count)| **count > 0) {
                for (more, later) in other.0[..=LONGEST - length].iter().enumerate() {
                    let cells = &mut both.0[length + more][code * later.len()..];
                    cells.iter_mut().zip(later).for_each(|(cell, later)| *cell = (*cell + count * later).min(2));
                }
            }
        }
        both
    }
}

pub fn fixed_point<T: PartialEq>(mut value: T, round: impl Fn(&T) -> T) -> T {
    loop {
        match round(&value) {
            next if next == value => return value,
            next => value = next,
        }
    }
}

fn choice(grammar: &Grammar, body: &Choice, known: &[Counts]) -> Counts {
    let empty = || Counts::only(0, 0);
    let item = |kind: &ItemKind| match kind {
        ItemKind::Terminal { id, .. } => {
            Counts::only(1, LETTERS.iter().position(|&letter| grammar[*id].literal() == Some(letter)).unwrap())
        }
        ItemKind::Call { id, .. } => known[id.0].clone(),
        ItemKind::Nested(bracket, inner) => match (bracket, choice(grammar, inner, known)) {
            (Bracket::Group, once) => once,
            (Bracket::Option, once) => once.or(empty()),
            (Bracket::Repeat, once) => fixed_point(empty(), |rest| once.then(rest).or(empty())),
        },
        _ => empty(),
    };
    let sequences = body
        .alternatives
        .iter()
        .map(|sequence| sequence.items.iter().fold(empty(), |before, next| before.then(&item(&next.kind))));
    sequences.fold(Counts::none(), Counts::or)
}
