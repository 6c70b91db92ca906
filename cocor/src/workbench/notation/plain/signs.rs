//! Decides for each sign whether it is a terminal or part of the notation.
//!
//! In a grammar that quotes its terminals, every bracket is EBNF. In one that does not, a bracket is a
//! terminal unless its use shows otherwise, and a warning says how `[ ]` and `{ }` were taken.

use cocor_runtime::Diagnostic;

use super::words::{Kind, Rule, Rules, Word};
use crate::generator::grammar::{Bracket, Span};
use crate::workbench::notation::draft::Draft;

/// The index of a rule, and those of two brackets in it that match.
type Pair = (usize, usize, usize);

#[derive(PartialEq, Eq)]
pub enum Ending {
    /// `;` between the rules and `.` after the last, or `?` after the last.
    Ll1Gen,
    Other,
}

/// Takes off the `.` or `;` that ends each rule, if that is what it does.
pub fn strip_terminators(rules: &mut Rules) -> Ending {
    let ends_with = |rule: &Rule, signs: &str| rule.words.last().is_some_and(|word| word.is_sign(signs));
    let all = |rules: &[Rule], signs: &str| rules.iter().all(|rule| ends_with(rule, signs));
    let Some((last, others)) = rules.rules.split_last() else { return Ending::Other };
    let is_spaced = matches!(&last.words[..], [.., before, end] if before.span.end < end.span.start);
    let is_ll1gen = rules.sign == "="
        && all(others, ";")
        && (ends_with(last, ".") && !others.is_empty() || ends_with(last, "?") && (is_spaced || !others.is_empty()))
        && !rules.rules.iter().flat_map(|rule| &rule.words).any(|word| word.is_sign(","));
    let signs = match () {
        _ if is_ll1gen => ".;?",
        _ if rules.sign == "=" || quotes_its_terminals(rules) => ".;",
        _ if all(&rules.rules, ".") => ".",
        _ if all(&rules.rules, ";") && rules.rules.len() > 2 => ";",
        _ => "",
    };
    for rule in &mut rules.rules {
        rule.words.pop_if(|word| word.is_sign(signs));
    }
    if is_ll1gen { Ending::Ll1Gen } else { Ending::Other }
}

/// Whether every bare sign can be part of EBNF, and the grammar gives reason to think that it is.
pub fn quotes_its_terminals(rules: &Rules) -> bool {
    let has_quotes = rules.rules.iter().flat_map(|rule| &rule.words).any(|word| word.kind == Kind::Quoted);
    let is_notation = |words: &[Word], index: usize| {
        let word = &words[index];
        word.kind != Kind::Sign
            || word.is_sign("()[]{}")
            || word.is_sign(",") && has_quotes && rules.sign == "="
            || word.is_sign(".;?") && index + 1 == words.len()
            || is_postfix(words, index)
    };
    (has_quotes || rules.sign == "=")
        && rules.rules.iter().all(|rule| (0..rule.words.len()).all(|index| is_notation(&rule.words, index)))
}

/// Whether this is a `*`, `+` or `?` that clings to what is before it, and not to what is after.
fn is_postfix(words: &[Word], index: usize) -> bool {
    let word = &words[index];
    let is_end = |next: &Word| {
        next.span.start > word.span.end
            || next.kind == Kind::Bar
            || matches!(&*next.text, ")" | "]" | "}" | "." | ";" | ",")
    };
    let is_operand = |before: &Word| {
        matches!(before.kind, Kind::Word | Kind::Bracketed | Kind::Quoted) || matches!(&*before.text, ")" | "]" | "}")
    };
    word.is_sign("*+?")
        && words[..index].last().is_some_and(|before| before.span.end == word.span.start && is_operand(before))
        && words.get(index + 1).is_none_or(is_end)
}

pub fn assign(rules: &mut Rules, is_quoted: bool, draft: &mut Draft) {
    let words = || rules.rules.iter().flat_map(|rule| &rule.words);
    // In `R → R* | R+R` the signs are terminals, and nothing tells that from EBNF but the short names.
    let allows_postfix = is_quoted || rules.is_bracketed || rules.names.iter().all(|name| name.chars().count() > 2);
    let is_operator = |word: &&Word| word.is_sign("*-") && rules.sign == "=" && !is_quoted;
    if let Some(word) = words().find(is_operator).filter(|_| words().any(|word| word.kind == Kind::Quoted)) {
        let warning = Diagnostic::warning(word.span, format!("this `{}` is taken as a terminal", word.text));
        draft.warn(warning.with_help(
            "if it is one, put it in quotes; counts such as `3 * a` and exceptions such as `a - b` must be spelled out",
        ));
    }
    let marks = ebnf_brackets(rules, is_quoted, allows_postfix, draft);
    for (rule, from, to) in marks {
        rules.rules[rule].words[from].kind = Kind::Open;
        rules.rules[rule].words[to].kind = Kind::Close;
    }
    for words in rules.rules.iter_mut().map(|rule| &mut rule.words) {
        for index in 0..words.len() {
            let is_operand = |before: &Word| {
                before.kind != Kind::Sign
                    && (is_quoted || before.kind != Kind::Word || rules.names.contains(&before.text))
            };
            words[index].kind = match &words[index] {
                _ if allows_postfix && is_postfix(words, index) && is_operand(&words[index - 1]) => Kind::Postfix,
                word if is_quoted && word.is_sign("([{") => Kind::Open,
                word if is_quoted && word.is_sign(")]}") => Kind::Close,
                word if word.kind == Kind::Ellipsis && !is_quoted && !is_in_range(words, index) => Kind::Sign,
                word => word.kind,
            };
        }
        words.retain(|word| !(is_quoted && word.is_sign(",")));
    }
}

/// The pairs of brackets that are part of the notation.
fn ebnf_brackets(rules: &Rules, is_quoted: bool, allows_postfix: bool, draft: &mut Draft) -> Vec<Pair> {
    let words = || rules.rules.iter().flat_map(|rule| &rule.words);
    let has_empty = words().any(|word| word.kind == Kind::Empty);
    let name = if rules.is_bracketed { Kind::Bracketed } else { Kind::Word };
    // Plain BNF needs recursion for each list, and ε for most options.
    let is_recursive = |rule: &Rule| rule.words.iter().any(|word| word.kind == name && word.text == rule.name.text);
    let has_operators = words().any(|word| word.kind == Kind::Sign && !word.is_sign("()[]{}"));
    let mut needs_ebnf = !has_empty && !rules.rules.iter().any(is_recursive) && (rules.is_bracketed || !has_operators);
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
            draft.warn(guess(words[from].span.to(words[to].span), bracket, is_ebnf));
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

/// Whether the dots have a single character on each side, as in `0 | … | 9`.
fn is_in_range(words: &[Word], index: usize) -> bool {
    let is_single = |word: Option<&Word>| {
        word.is_some_and(|word| word.text.chars().count() == 1 && !word.text.starts_with(char::is_whitespace))
    };
    let is_symbol = |word: &&Word| word.kind != Kind::Bar;
    let is_listed = index > 0 && words[index - 1].kind == Kind::Bar;
    let (before, after) = (words[..index].iter().rfind(is_symbol), words[index + 1..].iter().find(is_symbol));
    is_single(before) && is_single(after) && (is_listed || before.map(|word| &word.text) < after.map(|word| &word.text))
}
