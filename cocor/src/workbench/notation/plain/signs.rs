//! Decides for each sign whether it is a terminal or part of the notation.

use cocor_runtime::internal::list;

use super::brackets::ebnf_brackets;
use super::empty::is_spelling_of_empty;
use super::forms::{
    follows_operand, is_count, is_exception, is_in_form, is_in_range, is_postfix, is_quoted_range, join_forms,
};
use super::words::{Kind, Rule, Rules, Word};
use crate::generator::grammar::Notation;
use crate::workbench::notation::frame::Frame;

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
                    word if word.kind == Kind::Quoted && is_quoted_range(words, index) => Kind::Ellipsis,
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
    // One more on a line of its own closes the list of rules.
    if let Some(last) = rules.rules.last_mut().filter(|last| matches!(&last.words[..], [.., end, again] if end.is_sign(";") && again.is_sign(";") && again.starts_line)) {
        last.words.pop();
    }
    let Some((last, others)) = rules.rules.split_last() else { return false };
    let is_spaced = last.words.len() > 1 && last.words.last().is_some_and(|end| !end.is_tight());
    let is_ll1gen = frame.sign == "="
        && all(others, ";")
        && (ends_with(last, ".") && !others.is_empty() || ends_with(last, "?") && (is_spaced || !others.is_empty()))
        && !rules.words().any(|word| word.is_sign(",") || matches!(word.kind, Kind::Class | Kind::Special));
    let is_after_empty = |rule: &Rule| matches!(&rule.words[..], [.., before, _] if before.kind == Kind::Empty || is_spelling_of_empty(&before.text));
    let is_evident = |signs: &str| rules.rules.iter().any(|rule| ends_with(rule, signs) && is_after_empty(rule));
    let signs = match () {
        _ if is_ll1gen => ".;?",
        _ if frame.sign == "=" && frame.is_terminated || quotes_its_terminals(rules, frame) => ".;",
        _ if all(&rules.rules, ".") => ".",
        _ if all(&rules.rules, ";") && (rules.rules.len() > 2 || frame.sign == ":")
            || all(others, ";") && is_evident(";") =>
        {
            ";"
        }
        _ if all(others, ",") && (others.len() > 1 || is_evident(",")) => ",.",
        _ => "",
    };
    // Other signs may well be a rule's last terminal.
    let is_doubtful = |rule: &&Rule| {
        let is_habit = ends_with(rule, ",") || ends_with(rule, ";") && all(&rules.rules, ";") && !others.is_empty();
        is_habit && rule.words.len() > 1 && rule.words.last().is_some_and(Word::is_tight)
    };
    if let Some(end) =
        rules.rules.iter().find(is_doubtful).and_then(|rule| rule.words.last()).filter(|_| signs.is_empty())
    {
        let (span, message) =
            (end.span, format!("this `{}` is taken as a terminal, not as the end of its rule", end.text));
        rules.doubt(span, message, "if it is a terminal, put a space before it; if not, remove it");
    }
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
