//! Cuts a text into rules, and each rule into words and signs.

use indexmap::IndexSet;

use crate::generator::grammar::Span;
use crate::generator::read::strings::{Backslash, FALSE_QUOTES};
use crate::generator::read::syntax::Spelled;
use crate::workbench::notation::cursor::{Cursor, Reading, error};
use crate::workbench::notation::heads::{COMMENTS, Head, bracketed_name, head_at, is_name_part, is_prime, sign_at};

const EMPTY_SIGNS: [char; 6] = ['ε', 'ϵ', 'ɛ', 'λ', 'Λ', '𝜀'];

/// The signs that never join others to make one operator.
const LONERS: &str = "()[]{},;";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// `<name>`
    Bracketed,
    Quoted,
    /// A terminal, unless `signs` makes it one of the kinds after `Ellipsis`.
    Sign,
    Bar,
    Empty,
    Ellipsis,
    Open,
    Close,
    Postfix,
}

#[derive(Clone)]
pub struct Word {
    pub kind: Kind,
    /// Without its quotes or brackets.
    pub text: String,
    pub span: Span,
}

pub struct Rule {
    pub name: Spelled,
    /// The place of the arrow, or of the like.
    pub sign: Span,
    pub words: Vec<Word>,
}

pub struct Rules {
    pub rules: Vec<Rule>,
    pub names: IndexSet<String>,
    /// What comes between a name and its rule.
    pub sign: &'static str,
    /// Whether the nonterminals are in angle brackets.
    pub is_bracketed: bool,
    /// The first line before the rules that is no comment.
    pub title: Option<Span>,
    /// The first line of prose after a rule: it follows an empty line, is not indented, and begins no rule.
    pub prose: Option<Span>,
    /// The first line that goes on with a rule though it is not indented, and the name of that rule.
    pub stray: Option<(Span, String)>,
    pub remarks: Vec<Span>,
}

impl Word {
    pub fn is_sign(&self, signs: &str) -> bool {
        self.kind == Kind::Sign && self.text.len() == 1 && signs.contains(&self.text)
    }
}

/// A first pass finds the names, since one may have a hyphen or a space in it.
pub fn split(text: &str, sign: &'static str, start: usize) -> Reading<Rules> {
    let is_bracketed = head_at(text, start).is_some_and(|head| head.is_bracketed);
    let pass = |names| Splitter { cursor: Cursor::new(text, &COMMENTS), sign, is_bracketed, names }.run(start);
    pass(&pass(&IndexSet::new())?.names)
}

struct Splitter<'a> {
    cursor: Cursor<'a>,
    sign: &'static str,
    is_bracketed: bool,
    names: &'a IndexSet<String>,
}

impl<'a> Splitter<'a> {
    fn run(mut self, start: usize) -> Reading<Rules> {
        let (mut rules, mut title, mut stray, mut margin) = (Vec::<Rule>::new(), None, None, 0);
        let (mut prose, mut is_in_prose) = (None, false);
        loop {
            let before = self.cursor.at;
            let (rest, at) = (self.cursor.skip(), self.cursor.at);
            let starts_line = before == 0 || self.cursor.text[before..at].contains('\n');
            let indent = self.cursor.text[before..at].rsplit('\n').next().map_or(0, str::len);
            let last = rules.last().and_then(|rule| rule.words.last());
            let may_be_head = starts_line
                || at == start
                || last.is_some_and(|last| last.is_sign(if self.sign == "->" { ".;," } else { ".;" }));
            if rest.is_empty() {
                break;
            } else if starts_line && rest.starts_with('#') {
                self.cursor.remark("#", "\n");
            } else if at < start {
                self.cursor.remark("", "\n");
                title.get_or_insert(self.cursor.since(at));
            } else if let Some(head) = self.head().filter(|_| may_be_head) {
                // Between two rules on one line, the sign is no terminal.
                if let Some(rule) = rules.last_mut().filter(|_| !starts_line && self.sign != "=") {
                    rule.words.pop();
                }
                let name = Spelled { text: head.name.into(), span: (head.place.0..head.place.1).into() };
                let sign = head.end - self.cursor.text[head.place.1..head.end].trim_start().len()..head.end;
                rules.push(Rule { name, sign: sign.into(), words: Vec::new() });
                self.cursor.at = head.end;
                (margin, is_in_prose) = (if starts_line { indent } else { margin }, false);
            } else if is_in_prose || indent <= margin && self.begins_prose(before, last) {
                self.cursor.remark("", "\n");
                prose.get_or_insert(self.cursor.since(at));
                is_in_prose = true;
            } else {
                let (kind, text) =
                    match sign_at(rest).filter(|&(sign, _)| starts_line && sign == self.sign && sign != "=") {
                        Some((_, length)) => self.pass(Kind::Bar, length),
                        None => self.word()?,
                    };
                let word = Word { kind, text, span: self.cursor.since(at) };
                let goes_on = last.is_none_or(|last| last.kind == Kind::Bar) || matches!(kind, Kind::Bar | Kind::Sign);
                if starts_line && indent <= margin && !goes_on && self.sign != "=" {
                    stray = stray.or(rules.last().map(|rule| (word.span, rule.name.text.clone())));
                }
                rules.last_mut().into_iter().for_each(|rule| rule.words.push(word.clone()));
            }
        }
        let names = rules.iter().map(|rule| rule.name.text.clone()).collect();
        Ok(Rules {
            rules,
            names,
            sign: self.sign,
            is_bracketed: self.is_bracketed,
            title,
            prose,
            stray,
            remarks: self.cursor.remarks,
        })
    }

    /// Whether a word comes here, after an empty line and a rule that can end with `last`. Where rules
    /// have `=`, they also have a sign that ends them.
    fn begins_prose(&self, before: usize, last: Option<&Word>) -> bool {
        let gap = &self.cursor.text[before..self.cursor.at];
        let can_end = |last: &Word| if self.sign == "=" { last.is_sign(".;") } else { last.kind != Kind::Bar };
        gap.split_inclusive('\n').skip(1).any(|line| line.ends_with('\n') && line.trim().is_empty())
            && self.cursor.rest().starts_with(char::is_alphabetic)
            && last.is_some_and(can_end)
    }

    /// `->` and `::=` can stand for each other, but `=` and `:=` are terminals among them.
    fn head(&self) -> Option<Head<'a>> {
        let fits =
            |head: &Head| head.sign == self.sign || head.sign == "::=" || head.sign == "->" && self.sign == "::=";
        head_at(self.cursor.text, self.cursor.at).filter(fits).filter(|head| head.is_bracketed == self.is_bracketed)
    }

    fn pass(&mut self, kind: Kind, length: usize) -> (Kind, String) {
        let text = self.cursor.rest()[..length].into();
        self.cursor.at += length;
        (kind, text)
    }

    fn word(&mut self) -> Reading<(Kind, String)> {
        let rest = self.cursor.rest();
        let first = rest.chars().next().unwrap_or_default();
        if let Some((name, length)) = self.bracketed(rest) {
            self.cursor.at += length;
            return Ok((Kind::Bracketed, name.into()));
        }
        if let Some((value, length)) = string(rest) {
            self.cursor.at += length;
            return Ok((if value.is_empty() { Kind::Empty } else { Kind::Quoted }, value));
        }
        if first == '"' && self.sign == "=" {
            return error(self.cursor.at..self.cursor.at + 1, "this string is not closed on its line");
        }
        let dots = rest.len() - rest.trim_start_matches(['.', '…']).len();
        Ok(match first {
            _ if EMPTY_SIGNS.contains(&first) && !rest[first.len_utf8()..].starts_with(is_name_part) => {
                self.pass(Kind::Empty, first.len_utf8())
            }
            _ if is_name_part(first) => self.pass(Kind::Word, self.name_length(rest)),
            _ if dots > 1 => self.pass(Kind::Ellipsis, dots),
            '|' if rest.starts_with("|| ") && self.cursor.text[..self.cursor.at].ends_with(' ') => {
                self.pass(Kind::Sign, 2)
            }
            '|' | '∣' | '¦' | '│' => self.pass(Kind::Bar, first.len_utf8()),
            _ if LONERS.contains(first) => self.pass(Kind::Sign, 1),
            _ => {
                let joins = |&(at, c): &(usize, char)| {
                    c.is_ascii_punctuation()
                        && !LONERS.contains(c)
                        && !"|_\"'.".contains(c)
                        && self.bracketed(&rest[at..]).is_none()
                };
                let end = rest.char_indices().skip(1).find(|next| !joins(next)).map_or(rest.len(), |(at, _)| at);
                self.pass(Kind::Sign, end)
            }
        })
    }

    /// With spaces just inside, the brackets are operators, unless the name has a rule.
    fn bracketed(&self, text: &'a str) -> Option<(&'a str, usize)> {
        let is_meant = |&(name, length): &(&str, usize)| length == name.len() + 2 || self.names.contains(name);
        bracketed_name(text).filter(|_| self.is_bracketed).filter(is_meant)
    }

    /// A name goes on past a hyphen or a space if the whole has a rule, and past a hyphen between two
    /// words that have none.
    fn name_length(&self, text: &str) -> usize {
        const MOST_PARTS: usize = 8;
        let part = |from: usize| text.len() - text[from..].trim_start_matches(|c| is_name_part(c) || is_prime(c)).len();
        let further = |&end: &usize| {
            (text[end..].starts_with([' ', '-']) && text[end + 1..].starts_with(is_name_part)).then(|| part(end + 1))
        };
        let ends: Vec<usize> = std::iter::successors(Some(part(0)), further).take(MOST_PARTS).collect();
        let is_compound = |end: usize| {
            !text[..end].contains(' ')
                && text[..end].split('-').all(|part| part.len() > 1 && !self.names.contains(part))
        };
        let is_name = |&end: &usize| !self.is_bracketed && self.names.contains(&text[..end]) || is_compound(end);
        ends.iter().copied().rfind(is_name).unwrap_or(ends[0])
    }
}

/// The value and length of a string. A backslash escapes only where that makes sense of it.
fn string(text: &str) -> Option<(String, usize)> {
    if !text.starts_with(['"', '\'']) && !text.starts_with(FALSE_QUOTES) {
        return None;
    }
    let is_thrice = text.starts_with("\"\"\"") || text.starts_with("'''");
    if is_thrice {
        let length = if text.starts_with("\"\"\"\"") { 4 } else { 3 };
        return Some((text[..1].into(), length));
    }
    let plain = Backslash::Plain.string_length(text)?;
    let is_lone_backslash =
        plain == 3 && text.as_bytes()[1] == b'\\' && text.as_bytes().get(3) != text.as_bytes().first();
    let escaped = Backslash::Escapes.string_length(text).filter(|_| !is_lone_backslash);
    match escaped.map(|length| (Backslash::Escapes.value(&text[..length]), length)) {
        Some(((value, None), length)) => Some((value, length)),
        _ => Some((Backslash::Plain.value(&text[..plain]).0, plain)),
    }
}
