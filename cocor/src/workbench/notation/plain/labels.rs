//! What stands among the symbols of a rule and is none: the label after an alternative, as `(3)`, a remark in
//! parentheses, and the symbol of an action, as `#push`.

use std::collections::HashSet;
use std::ops::Range;

use super::empty::is_spelling_of_empty;
use super::words::{Kind, Rules, Word};
use crate::generator::grammar::Span;

/// After `#`, these are tokens of C or Scheme rather than actions.
const DIRECTIVES: [&str; 12] =
    ["include", "define", "undef", "if", "ifdef", "ifndef", "else", "elif", "endif", "pragma", "t", "f"];

/// The index of a rule, and some of its words.
pub type Place = (usize, Range<usize>);

/// How many of the last words make a label: `(3)`, `[R3]`, `{3a}`, `(1, 2)` or `(1-3)`, after white space.
fn label_length(words: &[Word]) -> Option<usize> {
    const MOST_WORDS: usize = 12;
    let close = words.last().filter(|last| last.is_sign(")]}") && last.is_tight())?;
    let length = 1 + words.iter().rev().take(MOST_WORDS).position(|word| word.is_sign("([{"))?;
    let [open, inner @ .., _] = &words[words.len() - length..] else { return None };
    let is_number = |word: &Word| {
        let digits =
            word.text.trim_start_matches(['R', 'r', 'P', 'p']).trim_end_matches(|c: char| c.is_ascii_lowercase());
        word.kind == Kind::Word
            && !digits.is_empty()
            && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
    };
    let is_list = inner.first().is_some_and(|first| first.is_tight() && is_number(first))
        && inner.iter().all(|word| is_number(word) || word.is_sign(",-.") || word.text == "–");
    (is_list && open.gap > 0 && "()[]{}".contains(&format!("{}{}", open.text, close.text))).then_some(length)
}

/// The labels after alternatives, if the file has that habit; and whether that is beyond doubt.
pub fn labels(rules: &Rules) -> (Vec<Place>, bool) {
    let (mut places, mut is_apart, mut follows_symbol) = (Vec::new(), true, false);
    for (number, rule) in rules.rules.iter().enumerate() {
        for range in rule.alternatives() {
            let mut end = range.end;
            while let Some(length) = label_length(&rule.words[range.start..end]) {
                end -= length;
                let has_name = rule.words[end..range.end].iter().any(|word| rules.names.contains(&word.text));
                if has_name {
                    break;
                }
                places.push((number, end..end + length));
                is_apart &= rule.words[end].gap > 1
                    || end > 0 && rule.words[end - 1].kind == Kind::Empty
                    || label_length(&rule.words[range.start..end]).is_some();
                follows_symbol |= end > range.start;
            }
        }
    }
    let texts: HashSet<&str> =
        places.iter().map(|(rule, range)| rules.written(&rules.rules[*rule].words[range.clone()])).collect();
    let labelled: HashSet<usize> = places.iter().map(|&(rule, _)| rule).collect();
    let is_habit = follows_symbol && (is_apart || texts.len() == places.len());
    places.retain(|_| is_habit);
    (places, is_apart || labelled.len() == rules.rules.len() && labelled.len() > 1)
}

/// The remarks in parentheses at the ends of alternatives: those that stand apart or after the empty text, or all if most
/// rules have one.
pub fn remarks(rules: &Rules) -> Vec<Place> {
    let (mut places, mut sure) = (Vec::new(), Vec::new());
    for (number, rule) in rules.rules.iter().enumerate() {
        for range in rule.alternatives() {
            let Some(open) = range.clone().rfind(|&index| rule.words[index].is_sign("(")) else { continue };
            let ([.., before], [opener, inner @ .., close]) =
                (&rule.words[range.start..open], &rule.words[open..range.end])
            else {
                continue;
            };
            let is_prose =
                |word: &Word| word.kind == Kind::Word && !rules.names.contains(&word.text) || word.is_sign("-,.:!");
            let is_remark = opener.gap > 0
                && !opener.starts_line
                && close.is_sign(")")
                && close.is_tight()
                && inner.first().is_some_and(Word::is_tight)
                && inner.iter().all(is_prose)
                && inner.iter().any(|word| word.text.chars().filter(|c| c.is_alphabetic()).count() > 3);
            let is_sure = opener.gap > 1 || before.kind == Kind::Empty || is_spelling_of_empty(&before.text);
            places.extend(is_remark.then_some((number, open..range.end)));
            sure.extend((is_remark && is_sure).then_some((number, open..range.end)));
        }
    }
    if places.len() > 2 && 2 * places.len() > rules.rules.len() { places } else { sure }
}

/// The symbols of actions, if the file has that habit.
pub fn actions(rules: &Rules) -> Vec<Place> {
    let is_action = |words: &[Word], index: usize| {
        let [sign, name] = [&words[index], &words[index + 1]];
        sign.is_sign("#@")
            && (!sign.is_tight() || index == 0 || words[index - 1].kind == Kind::Bar)
            && name.is_tight()
            && name.kind == Kind::Word
            && name.text.starts_with(char::is_alphabetic)
            && name.text.len() > 1
            && !rules.names.contains(&name.text)
            && !(name.text.starts_with('x') && name.text[1..].bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let mut places = Vec::new();
    for (number, rule) in rules.rules.iter().enumerate() {
        let starts = (0..rule.words.len().saturating_sub(1)).filter(|&index| is_action(&rule.words, index));
        places.extend(starts.map(|index| (number, index..index + 2)));
    }
    let is_directive = |(rule, range): &Place| DIRECTIVES.contains(&&*rules.rules[*rule].words[range.end - 1].text);
    if places.iter().all(is_directive) { Vec::new() } else { places }
}

/// Takes these words out, and gives their places in the text.
pub fn remove(rules: &mut Rules, mut places: Vec<Place>) -> Vec<Span> {
    places.sort_by_key(|(rule, range)| std::cmp::Reverse((*rule, range.start)));
    let remove = |(rule, range): Place| {
        let removed = Vec::from_iter(rules.rules[rule].words.drain(range));
        removed[0].span.to(removed[removed.len() - 1].span)
    };
    let mut spans = Vec::from_iter(places.into_iter().map(remove));
    spans.reverse();
    spans
}
