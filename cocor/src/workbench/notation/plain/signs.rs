//! Decides for each sign whether it is a terminal or part of the notation.
//!
//! In a grammar that quotes its terminals, every bracket is EBNF. In one that does not, a bracket is a
//! terminal unless its use shows otherwise, and a warning says how `[ ]` and `{ }` were taken.

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::list;

use super::words::{Kind, Rule, Rules, Word};
use crate::generator::grammar::{Bracket, Notation, Span};
use crate::workbench::notation::frame::Frame;

/// The index of a rule, and those of two brackets in it that match.
type Pair = (usize, usize, usize);

/// Which signs are part of the notation.
pub struct Signs {
    /// Whether terminals are in quotes, so that every bare bracket is EBNF.
    pub is_quoted: bool,
    /// Examples of those that are, as `{ }` or `x*`.
    forms: indexmap::IndexSet<&'static str>,
}

impl Signs {
    /// Gives each sign its kind.
    pub fn settle(rules: &mut Rules, frame: &Frame, is_quoted: bool) -> Signs {
        // In `R → R* | R+R` the signs are terminals, and nothing tells that from EBNF but the short names.
        let allows_postfix = is_quoted || frame.is_bracketed || rules.names.iter().all(|name| name.chars().count() > 2);
        let has_classes = rules.has(Kind::Class);
        for rule in &mut rules.rules {
            join_forms(&mut rule.words, rules.text, &rules.names, is_quoted, has_classes);
        }
        for (rule, from, to) in ebnf_brackets(rules, frame, is_quoted, allows_postfix) {
            rules.rules[rule].words[from].kind = Kind::Open;
            rules.rules[rule].words[to].kind = Kind::Close;
        }
        let is_quoted_too = ["*", "+", "?"].map(|sign| is_quoted && rules.is_quoted_somewhere(sign));
        let joins = is_quoted && joins_with_commas(frame);
        for words in rules.rules.iter_mut().map(|rule| &mut rule.words) {
            for index in 0..words.len() {
                let is_operand = |before: &Word| {
                    before.kind != Kind::Sign
                        && (is_quoted || before.kind != Kind::Word || rules.names.contains(&before.text))
                };
                let is_spaced_postfix = |word: &Word| {
                    let is_last = words.get(index + 1).is_none_or(|next| {
                        next.kind == Kind::Bar
                            || next.text.len() == 1 && ")]}".contains(&next.text) && next.kind != Kind::Quoted
                    });
                    word.is_sign("*+?")
                        && follows_operand(words, index)
                        && (word.is_tight() || is_last || "*+?".find(&word.text).is_some_and(|at| is_quoted_too[at]))
                };
                words[index].kind = match &words[index] {
                    _ if is_postfix(words, index)
                        && (allows_postfix && is_operand(&words[index - 1])
                            || words[index - 1].kind == Kind::Class) =>
                    {
                        Kind::Postfix
                    }
                    word if is_quoted && is_spaced_postfix(word) => Kind::Postfix,
                    _ if is_quoted && is_exception(words, index) => Kind::Except,
                    word if is_quoted && word.is_sign("([{") => Kind::Open,
                    word if is_quoted && word.is_sign(")]}") => Kind::Close,
                    word if word.kind == Kind::Ellipsis && !is_in_range(words, index) => Kind::Sign,
                    word => word.kind,
                };
            }
            words.retain(|word| !(joins && word.is_sign(",")));
        }
        let form = |word: &Word| match (word.kind, &*word.text) {
            (Kind::Open, "{") => Some("{ }"),
            (Kind::Open, "[") => Some("[ ]"),
            (Kind::Open, _) => Some("( )"),
            (Kind::Postfix, "*") => Some("x*"),
            (Kind::Postfix, "+") => Some("x+"),
            (Kind::Postfix, "?") => Some("x?"),
            (Kind::Postfix, _) => Some("x{2,3}"),
            (Kind::Count, _) => Some("3 * x"),
            (Kind::Except, _) => Some("x - y"),
            (Kind::Class, _) => Some("[a-z]"),
            (Kind::Special, text) => Some(if text.starts_with('/') { "/…/" } else { "? … ?" }),
            (Kind::Ellipsis, _) => Some("a … z"),
            _ => None,
        };
        Signs { is_quoted, forms: rules.words().filter_map(form).collect() }
    }

    pub fn facts(&self, notation: Notation) -> Option<String> {
        let forms = Vec::from_iter(self.forms.iter().map(|form| format!("`{form}`")));
        Some(match (notation, forms.len()) {
            (Notation::Ll1Gen, _) => "`[ ]` repeats and `{ }` is optional".into(),
            (_, 0) if self.is_quoted => return None,
            (_, 0) => "signs are terminals".into(),
            (_, number) => format!("{} {} notation", list(&forms, "and"), if number == 1 { "is" } else { "are" }),
        })
    }
}

fn joins_with_commas(frame: &Frame) -> bool {
    frame.sign == "=" || frame.is_terminated
}

/// Takes off the `.` or `;` that ends each rule, if that is what it does. Tells whether they are LL1GEN's: `;` between the
/// rules and `.` after the last, or `?` after the last.
pub fn strip_terminators(rules: &mut Rules, frame: &Frame) -> bool {
    let ends_with = |rule: &Rule, signs: &str| rule.words.last().is_some_and(|word| word.is_sign(signs));
    let all = |rules: &[Rule], signs: &str| rules.iter().all(|rule| ends_with(rule, signs));
    let Some((last, others)) = rules.rules.split_last() else { return false };
    let is_spaced = last.words.len() > 1 && last.words.last().is_some_and(|end| !end.is_tight());
    let is_ll1gen = frame.sign == "="
        && all(others, ";")
        && (ends_with(last, ".") && !others.is_empty() || ends_with(last, "?") && (is_spaced || !others.is_empty()))
        && !rules.words().any(|word| word.is_sign(",") || matches!(word.kind, Kind::Class | Kind::Special));
    let signs = match () {
        _ if is_ll1gen => ".;?",
        _ if frame.sign == "=" && frame.is_terminated || quotes_its_terminals(rules, frame) => ".;",
        _ if all(&rules.rules, ".") => ".",
        _ if all(&rules.rules, ";") && (rules.rules.len() > 2 || frame.sign == ":") => ";",
        _ if all(others, ",") && others.len() > 1 => ",.",
        _ => "",
    };
    for rule in &mut rules.rules {
        rule.words.pop_if(|word| word.is_sign(signs));
    }
    is_ll1gen
}

/// Whether the bare signs can be part of EBNF, all but a slip or two, and the grammar gives reason to think that they are.
pub fn quotes_its_terminals(rules: &Rules, frame: &Frame) -> bool {
    let has_quotes = rules.has(Kind::Quoted) || rules.has(Kind::Special);
    let quoted_signs =
        rules.words().filter(|word| word.kind == Kind::Quoted && !word.text.contains(char::is_alphanumeric)).count();
    let is_iso = has_quotes && frame.sign == "=" && frame.is_terminated;
    let is_notation = |words: &[Word], index: usize| {
        let word = &words[index];
        word.kind != Kind::Sign
            || word.is_sign("()[]{}")
            || word.is_sign(",") && has_quotes && joins_with_commas(frame)
            || word.is_sign(".;?") && index + 1 == words.len()
            || is_postfix(words, index)
            || is_in_form(words, index)
            || is_iso && (is_exception(words, index) || index > 0 && is_count(&words[index - 1..]))
    };
    let odd: usize = rules
        .rules
        .iter()
        .map(|rule| (0..rule.words.len()).filter(|&index| !is_notation(&rule.words, index)).count())
        .sum();
    // With `=` alone for a reason, `F = ( E ) | id` must not lose its parentheses.
    let needs_quotes = !has_quotes && rules.has(Kind::Empty)
        || !has_quotes && !frame.is_terminated && rules.words().all(|word| !word.is_sign("[{*+?"));
    (has_quotes || frame.sign == "=" && !needs_quotes) && 3 * odd <= quoted_signs
}

/// Whether this is the sign in `#x41`, `"a"-"z"` or `x{2,3}`.
fn is_in_form(words: &[Word], index: usize) -> bool {
    let (Some(before), word, Some(after)) = (words.get(index.saturating_sub(1)), &words[index], words.get(index + 1))
    else {
        return false;
    };
    let is_single = |word: &Word| word.kind == Kind::Quoted && word.text.chars().count() == 1;
    word.is_sign("#") && after.is_tight() && after.text.starts_with('x')
        || word.is_sign("-") && is_single(before) && is_single(after)
        || word.is_sign(",")
            && before.is_number()
            && index > 1
            && words[index - 2].is_sign("{")
            && words[index - 2].is_tight()
}

fn follows_operand(words: &[Word], index: usize) -> bool {
    words[..index].last().is_some_and(|before| before.is_symbol() || matches!(&*before.text, ")" | "]" | "}"))
}

fn begins_operand(word: Option<&Word>) -> bool {
    word.is_some_and(|word| word.is_symbol() || matches!(&*word.text, "(" | "[" | "{"))
}

/// Whether this is a `*`, `+` or `?` that clings to what is before it, and not to what is after.
fn is_postfix(words: &[Word], index: usize) -> bool {
    let is_end = |next: &Word| {
        !next.is_tight() || next.kind == Kind::Bar || matches!(&*next.text, ")" | "]" | "}" | "." | ";" | ",")
    };
    words[index].is_sign("*+?")
        && words[index].is_tight()
        && follows_operand(words, index)
        && words.get(index + 1).is_none_or(is_end)
}

fn is_exception(words: &[Word], index: usize) -> bool {
    let follows = follows_operand(words, index) || index > 0 && words[index - 1].kind == Kind::Postfix;
    words[index].is_sign("-") && follows && begins_operand(words.get(index + 1))
}

fn is_count(words: &[Word]) -> bool {
    matches!(words, [number, times, rest @ ..] if number.is_number() && times.is_sign("*") && begins_operand(rest.first()))
}

/// Makes one word of each `3 *`, `{2,3}`, `#x41` and `"a"-"z"`, and of `[+-]` where there are other classes.
fn join_forms(
    words: &mut Vec<Word>,
    text: &str,
    names: &indexmap::IndexSet<String>,
    is_quoted: bool,
    has_classes: bool,
) {
    const MOST_WORDS: usize = 12;
    let (old, mut index) = (std::mem::take(words), 0);
    while let Some(word) = old.get(index) {
        let rest = &old[index..];
        let tight = 1 + rest.iter().skip(1).take(MOST_WORDS).take_while(|word| word.is_tight()).count();
        let enclosed = |close| {
            rest[..tight].iter().position(|word| word.is_sign(close)).map(|end| (&rest[1..end.max(1)], end + 1))
        };
        let written = |length: usize| text[word.span.to(rest[length - 1].span).range()].to_owned();
        let code = rest[..tight]
            .get(1)
            .and_then(|code| char::from_u32(u32::from_str_radix(code.text.strip_prefix('x')?, 16).ok()?));
        let single =
            |word: &Word| word.text.parse::<char>().ok().filter(|c| word.kind == Kind::Quoted && c.is_alphanumeric());
        let form = match (&*word.text, word.kind) {
            _ if is_quoted && is_count(rest) => Some((Kind::Count, word.text.clone(), 2)),
            ("#", Kind::Sign) => code.map(|c| (Kind::Quoted, c.into(), 2)),
            ("-", Kind::Sign) => words
                .last()
                .and_then(single)
                .zip(rest.get(1).and_then(single))
                .filter(|(low, high)| low < high)
                .map(|_| (Kind::Ellipsis, "-".into(), 1)),
            ("{", Kind::Sign) if is_quoted && word.is_tight() && follows_operand(&old, index) => match enclosed("}") {
                Some(([only], length)) if only.is_number() => {
                    Some((Kind::Postfix, format!("{0},{0}", only.text), length))
                }
                Some(([least, comma, most @ ..], length))
                    if least.is_number()
                        && comma.is_sign(",")
                        && most.len() < 2
                        && most.iter().all(Word::is_number) =>
                {
                    Some((Kind::Postfix, written(length).trim_matches(['{', '}']).into(), length))
                }
                _ => None,
            },
            ("[", Kind::Sign) if has_classes => enclosed("]")
                .filter(|(inner, _)| {
                    !inner.is_empty()
                        && inner.iter().all(|word| {
                            word.kind == Kind::Sign
                                || word.kind == Kind::Word && !names.contains(&word.text) && word.text.len() < 3
                                || word.is_number()
                        })
                })
                .map(|(_, length)| (Kind::Class, written(length), length)),
            _ => None,
        };
        let (kind, text, length) = form.unwrap_or_else(|| (word.kind, word.text.clone(), 1));
        words.push(Word { kind, text, span: word.span.to(rest[length - 1].span), ..*word });
        index += length;
    }
}

/// The pairs of brackets that are part of the notation.
fn ebnf_brackets(rules: &mut Rules, frame: &Frame, is_quoted: bool, allows_postfix: bool) -> Vec<Pair> {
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
