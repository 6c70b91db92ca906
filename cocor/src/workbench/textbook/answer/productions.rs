//! Reads what a student gives as the content of a cell.
//!
//! A text may have several readings: `1` is a number and may be a terminal, and a comma may part two productions or stand in one.

use std::collections::BTreeSet;

use super::values::{self, BLANKS, with_plain_primes};
use crate::generator::grammar::{TerminalId, quote_literal};
use crate::workbench::bnf::{Symbol, VariableId};
use crate::workbench::textbook::rules::{Production, Rules};
use crate::workbench::textbook::working::Member;

const SEPARATORS: [char; 5] = [',', ';', '/', '|', '\n'];
const ARROWS: [&str; 10] = ["→", "-->", "->", "⟶", "=>", "⇒", "::=", ":=", "=", ":"];

/// The most readings that are kept of one cell, and of each start of it.
const MOST_READINGS: usize = 64;

pub type Reading = BTreeSet<Production>;

/// Either each production is given by its number, or each is written out: whole or only its right side, as the table shows it
/// or as the grammar has it. There is no reading if the text is none of that.
pub fn readings(rules: &Rules, id: VariableId, text: &str) -> Vec<Reading> {
    let text = with_plain_primes(text.replace("<br>", "\n").trim());
    let written = |needs_spaces| Reader { rules, id, needs_spaces }.all(&text);
    // `a b` is not the terminal `ab`, unless it can be nothing else.
    let mut readings = Some(written(true)).filter(|spaced| !spaced.is_empty()).unwrap_or_else(|| written(false));
    // Written out, two alternatives that are the same cannot be told apart.
    for reading in &mut readings {
        let is_meant = |&own: &Production| reading.iter().any(|&other| rules.right(other) == rules.right(own));
        *reading = rules.productions_of(id).filter(is_meant).collect();
    }
    readings.extend(numbered(rules, id, &text));
    readings.extend(BLANKS.contains(&&*text.to_lowercase()).then(Reading::new));
    readings
}

fn numbered(rules: &Rules, id: VariableId, text: &str) -> Option<Reading> {
    let words = text.split(|c: char| SEPARATORS.contains(&c) || c.is_whitespace()).filter(|word| !word.is_empty());
    let production = |word: &str| {
        let number: usize =
            word.strip_prefix('(').and_then(|word| word.strip_suffix(')')).unwrap_or(word).parse().ok()?;
        rules.productions().nth(number.checked_sub(1)?).filter(|own| own.0 == id && !word.starts_with('+'))
    };
    let is_list = !text.starts_with(SEPARATORS) && !text.ends_with(SEPARATORS);
    words.map(production).collect::<Option<Reading>>().filter(|all| is_list && !all.is_empty())
}

struct Reader<'a> {
    rules: &'a Rules,
    id: VariableId,
    /// Whether white space must stand between two symbols.
    needs_spaces: bool,
}

fn past_spaces(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n')
}

impl Reader<'_> {
    fn all(&self, text: &str) -> Vec<Reading> {
        // For each offset at which a production can begin, the readings of what is before it.
        let mut before = std::collections::BTreeMap::from([(0, BTreeSet::from([Reading::new()]))]);
        let mut whole = BTreeSet::new();
        while let Some((start, earlier)) = before.pop_first() {
            for (production, rest) in self.productions(past_spaces(&text[start..])) {
                let longer =
                    || earlier.iter().map(|reading| reading.iter().copied().chain([production]).collect::<Reading>());
                let rest = past_spaces(rest);
                // A rule may end as it does in the grammar.
                for rest in [rest].into_iter().chain(rest.strip_prefix(['.', ';']).map(past_spaces)) {
                    let next =
                        rest.strip_prefix(SEPARATORS).map(str::trim_start).or(self.bodies(rest).first().map(|_| rest));
                    match next.filter(|next| !next.is_empty() && text.len() - next.len() > start) {
                        Some(next) => {
                            let known = before.entry(text.len() - next.len()).or_default();
                            known.extend(longer().take(MOST_READINGS.saturating_sub(known.len())));
                        }
                        None if rest.is_empty() => whole.extend(longer()),
                        None => {}
                    }
                }
            }
        }
        whole.into_iter().collect()
    }

    /// What follows `A →`, if `text` begins so.
    fn bodies<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let named = self.spellings(Symbol::Variable(self.id)).into_iter().filter_map(|name| text.strip_prefix(&*name));
        named
            .flat_map(|rest| ARROWS.iter().filter_map(move |arrow| past_spaces(rest).strip_prefix(arrow)))
            .map(past_spaces)
            .collect()
    }

    /// Each production that `text` can begin with, and what follows it.
    fn productions<'t>(&self, text: &'t str) -> Vec<(Production, &'t str)> {
        let (bodies, mut found) = (self.bodies(text), Vec::new());
        for production in self.rules.productions_of(self.id) {
            for (body, has_head) in bodies.iter().map(|body| (*body, true)).chain([(text, false)]) {
                let mut rests = match self.rules.right(production) {
                    [] => self.after_empty(body, has_head),
                    right => self.after_symbols(body, right),
                };
                rests.extend(self.rules.written.get(&production).and_then(|written| self.after_text(body, written)));
                found.extend(rests.into_iter().map(|rest| (production, rest)));
            }
        }
        found
    }

    fn after_empty<'t>(&self, text: &'t str, has_head: bool) -> Vec<&'t str> {
        let length =
            text.find(|c: char| c.is_whitespace() || SEPARATORS.contains(&c) || c == '.').unwrap_or(text.len());
        let (word, rest) = text.split_at(length);
        let is_free_sign = word == "#" && !self.rules.terminals.iter().any(|own| own == word);
        let is_empty = values::member(self.rules, word) == Some(Member::Empty) && !word.is_empty() || is_free_sign;
        is_empty.then_some(rest).into_iter().chain((has_head && text.is_empty()).then_some(text)).collect()
    }

    fn after_symbols<'t>(&self, text: &'t str, symbols: &[Symbol]) -> Vec<&'t str> {
        let mut rests = BTreeSet::from([text]);
        for (index, &symbol) in symbols.iter().enumerate() {
            let is_apart = |rest: &&str| index == 0 || !self.needs_spaces || rest.starts_with(char::is_whitespace);
            let spellings = self.spellings(symbol);
            let after = |rest: &'t str| {
                spellings.iter().filter_map(move |spelling| past_spaces(rest).strip_prefix(&**spelling))
            };
            rests = rests.into_iter().filter(is_apart).flat_map(after).collect();
        }
        rests.into_iter().collect()
    }

    fn after_text<'t>(&self, text: &'t str, written: &str) -> Option<&'t str> {
        let written = with_plain_primes(written);
        let mut words = written.split_whitespace();
        let first = text.strip_prefix(words.next()?)?;
        words.try_fold(first, |rest, word| {
            past_spaces(rest).strip_prefix(word).filter(|_| !self.needs_spaces || rest.starts_with(char::is_whitespace))
        })
    }

    fn spellings(&self, symbol: Symbol) -> Vec<String> {
        let mut all = vec![self.rules.symbol(symbol)];
        let name = match symbol {
            Symbol::Variable(id) => &self.rules.nonterminals[id.0].name,
            Symbol::Terminal(TerminalId::EOF) => return ["$", "EOF", "\"$\"", "'$'"].map(String::from).into(),
            Symbol::Terminal(id) => {
                let text = &self.rules.terminals[id.0];
                all.extend([
                    quote_literal(text),
                    format!("\"{text}\""),
                    format!("'{text}'"),
                    format!("“{text}”"),
                    format!("‘{text}'"),
                ]);
                text
            }
        };
        all.extend([name.clone(), format!("<{name}>"), format!("⟨{name}⟩")]);
        all.iter().map(|spelling| with_plain_primes(spelling)).collect()
    }
}
