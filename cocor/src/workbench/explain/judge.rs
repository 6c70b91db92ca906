//! Confirms a difference between two grammars on a text, with the general parser.

use std::cell::Cell;

use cocor_runtime::Source;

use super::Language;
use crate::workbench::bnf::earley::Parse;

pub struct Difference {
    pub text: String,
    /// The index of the grammar that accepts it.
    pub accepted_by: usize,
    pub is_shortest: bool,
    /// Whether it has white space or a comment that only one of the two skips.
    pub is_layout: bool,
}

/// Parses texts with both grammars, for as long as its fuel lasts.
pub struct Judge<'a> {
    pub languages: [&'a Language<'a>; 2],
    pub fuel: Cell<usize>,
}

impl Judge<'_> {
    /// The index of the only grammar that accepts `text`, if only one does. `None` if the fuel has ended.
    pub fn sole_taker(&self, text: &str) -> Option<Option<usize>> {
        let scanning = self.languages.iter().map(|language| language.grammar.terminals.len() + text.len());
        let mut fuel = self.fuel.get().checked_sub(scanning.sum())?;
        let meters = self.languages.map(Language::meter);
        let parses = self.languages.map(|language| language.parse_file(Source::new("", text), &mut fuel));
        self.fuel.set(meters.iter().fold(fuel, |fuel, steps| fuel.saturating_sub(steps())));
        match parses {
            [Parse::TooLarge, _] | [_, Parse::TooLarge] => None,
            [Parse::Accepted(..), Parse::Rejected { .. }] => Some(Some(0)),
            [Parse::Rejected { .. }, Parse::Accepted(..)] => Some(Some(1)),
            _ => Some(None),
        }
    }
}
