//! Decides which brackets are part of the notation.
//!
//! In a grammar that quotes its terminals, every bracket is EBNF. In one that does not, a bracket is a
//! terminal unless its use shows otherwise, and a warning says how `[ ]` and `{ }` were taken.

use cocor_runtime::Diagnostic;

use super::forms::is_postfix;
use super::words::{Kind, Rule, Rules, Word};
use crate::generator::grammar::{Bracket, Span};
use crate::workbench::notation::frame::Frame;

/// The index of a rule, and those of two brackets in it that match.
type Pair = (usize, usize, usize);

/// The pairs of brackets that are part of the notation.
pub fn ebnf_brackets(rules: &mut Rules, frame: &Frame, is_quoted: bool, allows_postfix: bool) -> Vec<Pair> {
    let words = || rules.rules.iter().flat_map(|rule| &rule.words);
    let has_empty = words().any(|word| word.kind == Kind::Empty);
    let name = if frame.is_bracketed { Kind::Bracketed } else { Kind::Word };
    // Plain BNF needs recursion for each list, and ε for most options.
    let is_recursive = |rule: &Rule| rule.words.iter().any(|word| word.kind == name && word.text == rule.name.text);
    let has_operators = words().any(|word| word.kind == Kind::Sign && !word.is_sign("()[]{}"));
    let mut needs_ebnf = !has_empty && !rules.rules.iter().any(is_recursive) && (frame.is_bracketed || !has_operators);
    let mut marks = Vec::new();
    for bracket in [Bracket::Repeat, Bracket::Option, Bracket::Group] {
        let (open, close) = bracket.delimiters();
        let pairs = pairs(rules, open, close);
        let is_certain = is_quoted || words().any(|word| word.kind == Kind::Quoted && word.text == open);
        let shows_ebnf = |&(rule, from, to): &Pair| {
            let words = &rules.rules[rule].words;
            let is_repeated = allows_postfix && to + 1 < words.len() && is_postfix(words, to + 1);
            is_repeated
                || has_choice(&words[from + 1..to])
                || bracket != Bracket::Group && (needs_ebnf || !has_empty && looks_optional(words, from, to))
        };
        // Parentheses are often used both ways, but the other brackets in one way throughout.
        let is_ebnf = bracket != Bracket::Group && pairs.iter().any(shows_ebnf);
        marks.extend(pairs.iter().copied().filter(|pair| is_certain || is_ebnf || shows_ebnf(pair)));
        needs_ebnf |= is_ebnf;
        if let Some(&(rule, from, to)) = pairs.first().filter(|_| !is_certain && bracket != Bracket::Group) {
            let words = &rules.rules[rule].words;
            rules.doubts.push(guess(words[from].span.to(words[to].span), bracket, is_ebnf));
        }
    }
    marks
}

fn guess(span: Span, bracket: Bracket, is_ebnf: bool) -> Diagnostic {
    let (open, close) = bracket.delimiters();
    let reading = match (is_ebnf, bracket) {
        (false, _) => "terminals",
        (true, Bracket::Option) => "an option",
        (true, _) => "a repetition",
    };
    let help = format!("for the terminal, write \"{open}\"; for EBNF, put all terminals in quotes");
    Diagnostic::warning(span, format!("`{open} {close}` is taken as {reading} in this grammar")).with_help(help)
}

fn pairs(rules: &Rules, open: &str, close: &str) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (number, rule) in rules.rules.iter().enumerate() {
        let mut opened = Vec::new();
        for (index, word) in rule.words.iter().enumerate() {
            if word.is_sign(open) {
                opened.push(index);
            } else if word.is_sign(close) {
                pairs.extend(opened.pop().map(|from| (number, from, index)));
            }
        }
    }
    pairs
}

/// Whether there is a `|` between two things, outside all further brackets. `( | )` is two terminals.
fn has_choice(inside: &[Word]) -> bool {
    let mut depth = 0_isize;
    let is_bar = |word: &Word| {
        depth += isize::from(word.is_sign("([{")) - isize::from(word.is_sign(")]}"));
        depth == 0 && word.kind == Kind::Bar
    };
    inside.len() > 2 && inside[1..inside.len() - 1].iter().any(is_bar) && inside[0].kind != Kind::Bar
}

/// Whether the inside begins as only a further or optional part would: with an operator, with `else`,
/// or with what is just before it.
fn looks_optional(words: &[Word], from: usize, to: usize) -> bool {
    let first = &words[from + 1];
    let is_repeat = from > 0 && words[from - 1].text == words[to - 1].text && words[from - 1].kind != Kind::Sign;
    from + 1 < to
        && (first.kind == Kind::Sign && !first.is_sign("([{") || first.text.eq_ignore_ascii_case("else") || is_repeat)
}
