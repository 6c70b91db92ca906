//! All that a file's notation leaves open, settled as one value.
//!
//! Each convention is found on the words that those before it have left, and the words are then marked by it.

use cocor_runtime::internal::{list, quote};

use super::signs::{self, Signs};
use super::words::{Kind, Rules, Word};
use super::{compact, empty, goal, labels, sections};
use crate::generator::grammar::Notation;
use crate::generator::read::syntax::Spelled;
use crate::workbench::notation::draft::Hints;
use crate::workbench::notation::frame::Frame;

pub struct Conventions {
    pub notation: Notation,
    pub frame: Frame,
    /// How many the file has.
    pub grammars: usize,
    /// The one that the file names.
    pub goal: Option<Spelled>,
    pub comments: Vec<&'static str>,
    /// The first of each, if the file has that habit.
    pub label: Option<String>,
    pub action: Option<String>,
    /// Whether each line is an alternative, without a bar.
    pub lists_lines: bool,
    /// Whether each letter is a symbol.
    pub is_compact: bool,
    /// The words for the empty text.
    pub empty: Vec<String>,
    pub signs: Signs,
}

impl Conventions {
    pub fn settle(rules: &mut Rules, frame: Frame, hints: Hints) -> Conventions {
        let grammars = sections::keep_one(rules, hints.goal);
        let goal = goal::declared(rules).filter(|_| grammars == 1);
        let (label, action) = (take_labels(rules), take_actions(rules));
        let is_ll1gen = signs::strip_terminators(rules, &frame);
        let label = label.or_else(|| take_labels(rules)).or(rules.label.map(|span| rules.text[span.range()].into()));
        let lists_lines = add_bars(rules, &frame);
        let is_quoted = signs::quotes_its_terminals(rules, &frame);
        let has_letters = !is_quoted && !frame.is_bracketed && rules.names.iter().all(|name| compact::is_letter(name));
        let mut empty = empty::mark(rules, hints.epsilon, false);
        let is_compact = has_letters && compact::is_compact(rules);
        if is_compact {
            empty.extend(empty::mark(rules, hints.epsilon, true).into_iter().filter(|word| word.starts_with('n')));
            compact::spread(rules);
        }
        drop_leading_bars(rules, !empty.is_empty());
        let notation = match frame.sign {
            "=" if is_quoted && is_ll1gen => Notation::Ll1Gen,
            _ if frame.sign == "->" || frame.is_odd() => Notation::Arrows,
            _ if frame.is_bracketed || frame.sign != "=" && !is_quoted => Notation::Bnf,
            _ => Notation::Ebnf,
        };
        let signs = Signs::settle(rules, &frame, is_quoted);
        let comments = rules.comments.iter().copied().collect();
        Conventions { notation, frame, grammars, goal, comments, label, action, lists_lines, is_compact, empty, signs }
    }

    /// Each in a few words.
    pub fn facts(&self) -> Vec<String> {
        let quoted = |words: &[&str]| list(&Vec::from_iter(words.iter().take(4).map(|word| quote(word))), "or");
        let empty = Vec::from_iter(self.empty.iter().map(String::as_str));
        let mut facts = vec![match self.frame.arrow.trim() {
            "" => "a line's first word is its nonterminal".into(),
            arrow => format!("rules have {}", quote(arrow)),
        }];
        facts.extend(self.is_compact.then(|| "each letter is a symbol".into()));
        facts.extend(self.lists_lines.then(|| "each line is an alternative".into()));
        facts.push(if empty.is_empty() { "no word is ε".into() } else { format!("ε is {}", quoted(&empty)) });
        facts.extend(self.signs.facts(self.notation));
        facts.extend((!self.comments.is_empty()).then(|| format!("{} begins a comment", quoted(&self.comments))));
        facts.extend(self.label.iter().map(|label| format!("{} is a label", quote(label))));
        facts.extend(self.action.iter().map(|action| format!("{} is an action", quote(action))));
        facts.extend((self.grammars > 1).then(|| format!("it is one of {} grammars", self.grammars)));
        facts
    }
}

fn take_labels(rules: &mut Rules) -> Option<String> {
    let (places, is_sure) = labels::labels(rules);
    let first = *labels::remove(rules, places).first()?;
    let text = &rules.text[first.range()];
    if !is_sure {
        let help = "if these are terminals, put spaces inside the brackets; if not, put two spaces before them";
        rules.doubt(first, format!("{} is taken as a label, not as terminals", quote(text)), help);
    }
    Some(text.into())
}

fn take_actions(rules: &mut Rules) -> Option<String> {
    let spans = labels::remove(rules, labels::actions(rules));
    let (first, text) = spans.first().map(|first| (*first, &rules.text[first.range()]))?;
    let message = format!("{} and its like are taken as actions, which match no text", quote(text));
    rules.doubt(first, message, format!("if it is a terminal, write \"{text}\""));
    rules.remarks.extend(spans);
    rules.remarks.sort();
    Some(text.into())
}

/// Reference manuals put the name on a line of its own, and each alternative on one below it, without bars.
fn add_bars(rules: &mut Rules, frame: &Frame) -> bool {
    let starts = |words: &[Word]| words.iter().filter(|word| word.starts_line).count();
    let is_habit = !frame.is_terminated
        && rules.rules.iter().all(|rule| rule.words.first().is_some_and(|first| first.starts_line))
        && rules.rules.iter().all(|rule| rule.words.iter().all(|word| word.kind != Kind::Bar || !word.starts_line))
        && rules
            .rules
            .iter()
            .all(|rule| rule.words.windows(2).all(|pair| pair[0].kind != Kind::Bar || !pair[1].starts_line));
    let Some(span) = rules.rules.iter().find(|rule| is_habit && starts(&rule.words) > 1).map(|rule| rule.name.span)
    else {
        return false;
    };
    for rule in &mut rules.rules {
        let bar = |(index, word): (usize, &Word)| {
            (index > 0 && word.starts_line).then(|| Word { kind: Kind::Bar, ..word.clone() })
        };
        rule.words =
            rule.words.iter().enumerate().flat_map(|word| bar(word).into_iter().chain([word.1.clone()])).collect();
    }
    rules.doubt(
        span,
        "each line below a name is taken as an alternative",
        "to say it without this warning, put `|` between them",
    );
    true
}

/// A bar may stand before the first alternative only to line it up with the others.
fn drop_leading_bars(rules: &mut Rules, spells_empty: bool) {
    let leads = |words: &[Word]| words.first().is_some_and(|first| first.kind == Kind::Bar && first.starts_line);
    let leading = Vec::from_iter((0..rules.rules.len()).filter(|&index| leads(&rules.rules[index].words)));
    let Some(&first) = leading.first() else { return };
    let with_bars = rules.rules.iter().filter(|rule| rule.words.iter().any(|word| word.kind == Kind::Bar)).count();
    let is_layout = spells_empty || leading.len() == with_bars && with_bars > 1;
    let span = rules.rules[first].words[0].span;
    match is_layout {
        true => rules.doubt(
            span,
            "this `|` is taken as layout, with no empty alternative before it",
            "for an empty one, write `ε`; otherwise remove the bar",
        ),
        false => rules.doubt(
            span,
            "an empty alternative is taken to stand before this `|`",
            "if it does, write `ε`; if not, remove the bar",
        ),
    }
    leading.into_iter().filter(|_| is_layout).for_each(|index| _ = rules.rules[index].words.remove(0));
}
