//! Tells the grammars of a file apart, if it has several, and keeps the rules of one.
//!
//! After a break, rules begin another grammar if the one so far needs none of them, and if they define its names again or
//! have nothing to do with it.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use cocor_runtime::internal::{list, quote};
use indexmap::IndexSet;

use super::compact;
use super::words::{Break, Kind, Rule, Rules};

#[derive(Default)]
struct Names<'a> {
    defined: HashSet<&'a str>,
    used: HashSet<&'a str>,
}

fn names<'a>(rules: &'a [Rule], all: &'a IndexSet<String>, letters: &[&'a str]) -> Names<'a> {
    let words =
        rules.iter().flat_map(|rule| &rule.words).filter(|word| matches!(word.kind, Kind::Word | Kind::Bracketed));
    let mut used = HashSet::new();
    for word in words {
        match all.get(&word.text) {
            Some(name) => _ = used.insert(name.as_str()),
            None => used.extend(letters.iter().filter(|letter| word.text.contains(**letter))),
        }
    }
    Names { defined: rules.iter().map(|rule| &*rule.name.text).collect(), used }
}

fn grammars(rules: &Rules) -> Vec<Range<usize>> {
    const MOST_LETTERS: usize = 100;
    let has_letters = rules.names.len() <= MOST_LETTERS && compact::has_letters(rules);
    let letters = Vec::from_iter(rules.names.iter().map(String::as_str).filter(|_| has_letters));
    let (mut grammars, mut so_far) = (Vec::<Range<usize>>::new(), Names::default());
    let last_rule: HashMap<&str, usize> = rules.rules.iter().map(|rule| &*rule.name.text).zip(0..).collect();
    let mut start = 0;
    for section in rules.rules.chunk_by(|_, next| next.after == Break::None) {
        let own = names(section, &rules.names, &letters);
        let is_another = grammars.last().is_some_and(|last| {
            let (goal, previous, first) =
                (&rules.rules[last.start].name.text, &rules.rules[start - 1].name.text, &section[0]);
            let is_needed = own.defined.iter().any(|name| so_far.used.contains(name) && !so_far.defined.contains(name));
            let is_marked = first.after == Break::Marked;
            let is_echoed = || {
                last_rule.iter().any(|(name, &index)| index >= start && name != goal && so_far.defined.contains(name))
            };
            let begins_again = first.name.text == *goal && (is_marked || previous != goal && is_echoed());
            let redefines = own.defined.iter().any(|name| so_far.defined.contains(name));
            let is_foreign = own.used.iter().all(|name| !so_far.defined.contains(name) || own.defined.contains(name));
            !is_needed && (begins_again || is_marked && (redefines || is_foreign))
        });
        match grammars.last_mut().filter(|_| !is_another) {
            Some(last) => last.end += section.len(),
            None => {
                grammars.push(start..start + section.len());
                so_far = Names::default();
            }
        }
        so_far.defined.extend(own.defined);
        so_far.used.extend(own.used);
        start += section.len();
    }
    // Sections that come later may need those that seemed to stand alone.
    let mut merged: Vec<(Range<usize>, Names)> = Vec::new();
    for mut range in grammars {
        let mut own = names(&rules.rules[range.clone()], &rules.names, &letters);
        let lacks = |user: &Names, other: &Names| {
            user.used.iter().any(|name| !user.defined.contains(name) && other.defined.contains(name))
        };
        let is_part = |other: &Names, own: &Names| {
            other.defined.is_disjoint(&own.defined) && (lacks(own, other) || lacks(other, own))
        };
        while let Some(index) = merged.iter().rev().take(MOST_LETTERS).position(|(_, other)| is_part(other, &own)) {
            for (earlier, other) in merged.drain(merged.len() - 1 - index..) {
                range.start = range.start.min(earlier.start);
                own.defined.extend(other.defined);
                own.used.extend(other.used);
            }
        }
        merged.push((range, own));
    }
    merged.into_iter().map(|(range, _)| range).collect()
}

/// Keeps the first grammar, or the one that has `goal`. Gives how many there were.
pub fn keep_one(rules: &mut Rules, goal: Option<&str>) -> usize {
    let grammars = grammars(rules);
    if grammars.len() < 2 {
        return 1;
    }
    let is_goal = |rule: &Rule| Some(&*rule.name.text) == goal;
    let begins = grammars.iter().position(|range| is_goal(&rules.rules[range.start]));
    let chosen = begins.or_else(|| grammars.iter().position(|range| rules.rules[range.clone()].iter().any(is_goal)));
    let (kept, other) = (grammars[chosen.unwrap_or(0)].clone(), &grammars[usize::from(chosen.unwrap_or(0) == 0)]);
    let offset = |index: usize| rules.rules.get(index).map_or(usize::MAX, |rule| rule.name.span.start);
    let place = if kept.start == 0 { 0 } else { offset(kept.start) }..offset(kept.end);
    rules.doubts.retain(|doubt| place.contains(&doubt.span.start));
    let goals: IndexSet<&str> = grammars.iter().map(|range| &*rules.rules[range.start].name.text).collect();
    if chosen.is_none() || goals.len() < grammars.len() {
        let flags = Vec::from_iter(goals.iter().skip(1).take(5).map(|goal| quote(&format!("--goal {goal}"))));
        let help = match flags.is_empty() {
            true => "give each a file of its own; or, if they are one, put the rules for each name together".into(),
            false => format!("{} takes another; if they are one, remove what stands between them", list(&flags, "or")),
        };
        let message =
            format!("this begins another grammar, and only one of the {} in this file is read", grammars.len());
        rules.doubt(rules.rules[other.start].name.span, message, help);
    }
    rules.rules = rules.rules.drain(kept).collect();
    rules.names = rules.rules.iter().map(|rule| rule.name.text.clone()).collect();
    grammars.len()
}
