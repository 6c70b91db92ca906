//! All that a file's notation leaves open, settled as one value.
//!
//! Each convention is found on the words that those before it have left, and the words are then marked by it.

use std::collections::HashSet;

use cocor_runtime::internal::{list, quote};
use indexmap::IndexSet;

use super::signs::{self, Signs};
use super::words::{Kind, Rules, Word};
use super::{bars, compact, empty, goal, labels, sections};
use crate::generator::grammar::Notation;
use crate::generator::read::syntax::Spelled;
use crate::workbench::notation::draft::{Hints, cocol_name};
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
    /// What stands between alternatives in the place of one.
    pub bar: Option<&'static str>,
    /// Whether each letter is a symbol.
    pub is_compact: bool,
    /// The words for the empty text.
    pub empty: Vec<String>,
    pub signs: Signs,
    /// The names in angle brackets that are terminals.
    pub tokens: HashSet<String>,
}

impl Conventions {
    pub fn settle(rules: &mut Rules, frame: Frame, hints: Hints) -> Conventions {
        narrow_signs(rules);
        rename_end(rules);
        let grammars = sections::keep_one(rules, hints.goal);
        let goal = goal::declared(rules).filter(|_| grammars == 1);
        // After the rules, a lone name may also be the rest of the last one.
        if let (Some(goal), [line]) = (&goal, &rules.ignored[..])
            && (line.start < frame.start || rules.text[line.range()] != goal.text)
        {
            rules.doubts.retain(|doubt| doubt.span != line.range());
        }
        let (label, action) = (take_labels(rules), take_actions(rules));
        take_remarks(rules);
        let is_ll1gen = signs::strip_terminators(rules, &frame);
        let label = label.or_else(|| take_labels(rules)).or(rules.label.map(|span| rules.text[span.range()].into()));
        let lists_lines = bars::add_bars(rules, &frame);
        let bar = bars::replace_stand_in(rules);
        let is_quoted = signs::quotes_its_terminals(rules, &frame);
        let mut empty = empty::mark(rules, hints.epsilon, false);
        let is_compact = !is_quoted && !frame.is_bracketed && compact::is_compact(rules);
        if is_compact {
            empty.extend(empty::mark(rules, hints.epsilon, true).into_iter().filter(|word| word.starts_with('n')));
            compact::spread(rules);
        }
        bars::drop_leading_bars(rules, !empty.is_empty());
        let notation = match frame.sign {
            "=" if is_quoted && is_ll1gen => Notation::Ll1Gen,
            _ if frame.sign == "->" || frame.is_odd() => Notation::Arrows,
            _ if frame.is_bracketed || frame.sign != "=" && !is_quoted => Notation::Bnf,
            _ => Notation::Ebnf,
        };
        let signs = Signs::settle(rules, &frame, is_quoted);
        let tokens = bracketed_tokens(rules);
        let comments = rules.comments.iter().copied().collect();
        Conventions {
            notation,
            frame,
            grammars,
            goal,
            comments,
            label,
            action,
            lists_lines,
            bar,
            is_compact,
            empty,
            signs,
            tokens,
        }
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
        facts.extend(self.bar.map(|bar| format!("`{bar}` is a bar")));
        facts.push(if empty.is_empty() { "no word is ε".into() } else { format!("ε is {}", quoted(&empty)) });
        facts.extend(self.signs.facts(self.notation));
        facts.extend((!self.comments.is_empty()).then(|| format!("{} begins a comment", quoted(&self.comments))));
        facts.extend(self.label.iter().map(|label| format!("{} is a label", quote(label))));
        facts.extend(self.action.iter().map(|action| format!("{} is an action", quote(action))));
        facts.extend((self.grammars > 1).then(|| format!("it is one of {} grammars", self.grammars)));
        facts
    }
}

/// A keyboard for East Asian scripts gives signs in full width. Among terminals in quotes, they are meant as the notation's.
fn narrow_signs(rules: &mut Rules) {
    const FULL_WIDTH_OFFSET: u32 = '（' as u32 - '(' as u32;
    if !rules.has(Kind::Quoted) {
        return;
    }
    for word in rules.rules.iter_mut().flat_map(|rule| &mut rule.words).filter(|word| word.kind == Kind::Sign) {
        let wide = word.text.parse::<char>().ok().filter(|sign| "（）［］｛｝＊＋？，；．".contains(*sign));
        if let Some(sign) = wide.and_then(|sign| char::from_u32(sign as u32 - FULL_WIDTH_OFFSET)) {
            word.text = sign.into();
        }
    }
}

/// `EOF` is the end of the input, unless it has a rule.
fn rename_end(rules: &mut Rules) {
    let Some(index) = rules.names.get_index_of("EOF") else { return };
    let name = cocol_name("EOF", |name| rules.names.contains(name));
    for rule in &mut rules.rules {
        let uses = rule
            .words
            .iter_mut()
            .filter(|word| word.kind == Kind::Bracketed || word.kind == Kind::Word && !rule.is_bracketed);
        uses.map(|word| &mut word.text)
            .chain([&mut rule.name.text])
            .filter(|text| *text == "EOF")
            .for_each(|text| text.clone_from(&name));
    }
    _ = rules.names.replace_index(index, name);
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

fn take_remarks(rules: &mut Rules) {
    let spans = labels::remove(rules, labels::remarks(rules));
    if let Some(&first) = spans.first() {
        let help = "if these are terminals, put spaces inside the parentheses; if not, put `//` before them";
        rules.doubt(first, format!("{} is taken as a remark", quote(&rules.text[first.range()])), help);
    }
    rules.remarks.extend(spans);
    rules.remarks.sort();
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

/// A name without a rule is a token, unless it is so like the name of a rule that it is more likely a slip.
fn bracketed_tokens(rules: &Rules) -> HashSet<String> {
    const MOST_TOKENS: usize = 200;
    let is_open =
        |word: &&Word| word.kind == Kind::Bracketed && word.text != "EOF" && !rules.names.contains(&word.text);
    let open = IndexSet::<&String>::from_iter(rules.words().filter(is_open).map(|word| &word.text));
    let is_slip = |name: &str| {
        let (name, most) = (name.to_lowercase(), 1 + name.len() / 12);
        let is_near = |other: &String| {
            other.len().abs_diff(name.len()) <= most && strsim::osa_distance(&name, &other.to_lowercase()) <= most
        };
        (3..100).contains(&name.len()) && rules.names.iter().any(is_near)
    };
    open.into_iter().take(MOST_TOKENS).filter(|name| !is_slip(name)).cloned().collect()
}
