//! Takes a token's definition, and gives what an editor takes it for.

use crate::generator::grammar::{CharSet, Definition, Pattern, Role, Terminal, TokenRule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Name,
    Number,
    String,
    Comment,
    Operator,
    /// A bracket or a separator.
    Punctuation,
    /// A line end, or text that is no token.
    Other,
}

/// A class that can begin with so many letters is one of names, and one that can hold so many is not one of numbers.
const MANY_LETTERS: usize = 20;

pub const QUOTES: [char; 3] = ['"', '\'', '`'];

pub fn of(terminal: &Terminal) -> Class {
    let is_called_comment = terminal.name.as_ref().is_some_and(|name| name.to_lowercase().contains("comment"));
    match (&terminal.role, &terminal.definition) {
        (Role::Builtin, _) | (_, Definition::Layout) => Class::Other,
        (Role::Pragma(_), _) => Class::Comment,
        _ if is_called_comment => Class::Comment,
        (_, Definition::Literal(text)) => of_literal(text),
        (_, Definition::Class(rules)) => of_rules(rules),
        (_, Definition::External) => Class::Name,
    }
}

fn of_literal(text: &str) -> Class {
    let has_only = |signs: &str| text.chars().all(|c| signs.contains(c));
    match text {
        _ if text.trim().is_empty() => Class::Other,
        _ if text.starts_with(|c: char| c.is_ascii_digit()) => Class::Number,
        _ if text.contains(char::is_alphabetic) => Class::Keyword,
        _ if text.chars().all(|c| QUOTES.contains(&c)) => Class::String,
        "," | ";" | "." | ":" | "::" => Class::Punctuation,
        _ if has_only("()[]{}") => Class::Punctuation,
        _ => Class::Operator,
    }
}

fn of_rules(rules: &[TokenRule]) -> Class {
    let whole = Pattern::Choice(rules.iter().map(|rule| rule.pattern.clone()).collect());
    let (first, all, shortest) = (whole.first(), characters(&whole), whole.example());
    let letters = |set: &CharSet| ('A'..='Z').chain('a'..='z').filter(|&c| set.contains(c)).count();
    let has_digit = |set: &CharSet| ('0'..='9').any(|c| set.contains(c));
    let has_letter = all.ranges().any(|(low, high)| (low..=high).take(128).any(char::is_alphabetic));
    if all.ranges().all(|(low, high)| (low..=high).all(char::is_whitespace)) {
        Class::Other
    } else if rules.iter().any(|rule| rule.closer.is_some())
        || shortest.contains(QUOTES) && letters(&first) < MANY_LETTERS
    {
        Class::String
    } else if has_digit(&first) && letters(&first) < MANY_LETTERS
        || has_digit(&all) && letters(&first) == 0 && letters(&all) < MANY_LETTERS
    {
        Class::Number
    } else if all.contains(' ') && letters(&all) >= MANY_LETTERS {
        // Free text. After a sign and without a closer, it runs to the end of its line.
        if letters(&first) == 0 && is_open_ended(&whole) && !shortest.contains(char::is_alphanumeric) {
            Class::Comment
        } else {
            Class::String
        }
    } else if has_letter {
        if repeats(&whole) || letters(&first) >= MANY_LETTERS { Class::Name } else { Class::Keyword }
    } else {
        Class::Operator
    }
}

fn parts(pattern: &Pattern) -> &[Pattern] {
    match pattern {
        Pattern::Set(_) => &[],
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
        Pattern::Repeat(body) => std::slice::from_ref(body),
    }
}

/// All that a match can have.
fn characters(pattern: &Pattern) -> CharSet {
    let own = if let Pattern::Set(set) = pattern { set.clone() } else { CharSet::default() };
    parts(pattern).iter().fold(own, |all, part| all.union(&characters(part)))
}

fn repeats(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Repeat(_)) || parts(pattern).iter().any(repeats)
}

/// Whether it ends in a loop that takes spaces.
fn is_open_ended(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Set(_) => false,
        Pattern::Sequence(parts) => parts.last().is_some_and(is_open_ended),
        Pattern::Choice(parts) => parts.iter().all(is_open_ended),
        Pattern::Repeat(body) => characters(body).contains(' '),
    }
}
