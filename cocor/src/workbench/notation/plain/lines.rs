//! Cuts a text into rules, and tells them from comments, headings and prose.

use indexmap::IndexSet;

use super::lexer::Lexer;
use super::words::{Break, Kind, Rule, Rules, Word};
use crate::generator::grammar::Span;
use crate::generator::read::syntax::Spelled;
use crate::workbench::notation::cursor::{Cursor, Reading, error};
use crate::workbench::notation::frame::Frame;
use crate::workbench::notation::heads::{
    BLOCK_COMMENTS, Head, head_at, head_with, is_name_part, is_prime, label_length, sign_at,
};

/// So many places get a warning of the same kind.
const MOST_DOUBTS: usize = 5;

/// A first pass finds the names, since one may have a hyphen or a space in it.
pub fn split<'a>(text: &'a str, frame: &Frame, epsilon: Option<&str>) -> Reading<Rules<'a>> {
    let pass = |names: &IndexSet<String>| {
        let (rules, own, ignored, remarks, comments, label, doubts) = Default::default();
        let rules = Rules { text, rules, names: own, ignored, remarks, comments, label, doubts };
        let (cursor, lexer) = (Cursor::new(text, &BLOCK_COMMENTS), Lexer { frame, names, epsilon });
        Splitter { cursor, lexer, rules, margin: 0, since: Break::None, is_in_prose: false, line_end: 0 }.run()
    };
    pass(&pass(&IndexSet::new())?.names)
}

struct Splitter<'a, 'b> {
    cursor: Cursor<'a>,
    lexer: Lexer<'b>,
    rules: Rules<'a>,
    /// The indentation of the last head.
    margin: usize,
    /// What has come after the last word of a rule.
    since: Break,
    is_in_prose: bool,
    /// The offset at which the current line ends.
    line_end: usize,
}

impl<'a> Splitter<'a, '_> {
    fn run(mut self) -> Reading<Rules<'a>> {
        loop {
            let before = self.cursor.at;
            if self.cursor.skip().is_empty() {
                break;
            }
            let (at, passed) = (self.cursor.at, &self.cursor.text[before..self.cursor.at]);
            let starts_line = before == 0 || passed.contains('\n');
            let spaces = passed.rsplit('\n').next().unwrap_or_default();
            let gap = spaces.len() + 7 * spaces.matches('\t').count();
            if starts_line || at > self.line_end {
                self.line_end = at + self.cursor.rest().find('\n').unwrap_or(self.cursor.rest().len());
            }
            if passed.matches('\n').count() > 1 {
                self.since = self.since.max(Break::Blank);
            }
            let is_passed =
                self.comment(starts_line, gap) || self.head(starts_line, gap) || starts_line && self.prose(gap);
            if !is_passed {
                self.word(starts_line, gap)?;
            }
        }
        self.rules.names = self.rules.rules.iter().map(|rule| rule.name.text.clone()).collect();
        self.rules.remarks = self.cursor.remarks;
        Ok(self.rules)
    }

    fn line(&self) -> &'a str {
        self.cursor.text[self.cursor.at..self.line_end].trim_end()
    }

    fn last(&self) -> Option<&Word> {
        self.rules.rules.last().and_then(|rule| rule.words.last())
    }

    fn doubt(&mut self, span: Span, message: String, help: String) {
        if self.rules.doubts.iter().filter(|doubt| doubt.help.as_ref() == Some(&help)).count() < MOST_DOUBTS {
            self.rules.doubt(span, message, help);
        }
    }

    /// Passes a comment that ends with its line.
    fn comment(&mut self, starts_line: bool, gap: usize) -> bool {
        let (frame, line, at) = (self.lexer.frame, self.line(), self.cursor.at);
        let Some(sign) = ["//", "#", "--", "%", ";"].into_iter().find(|sign| line.starts_with(sign)) else {
            return false;
        };
        let remark = &line[sign.len()..];
        let is_usual = sign == "//" || frame.comments.contains(&sign);
        let begins_alternative = self.last().is_none_or(|last| last.kind == Kind::Bar);
        let is_name = |word: &str| self.lexer.names.contains(word);
        let words = || {
            remark
                .split(|c| !is_name_part(c) && !is_prime(c))
                .map(|word| word.trim_start_matches(is_prime))
                .filter(|word| !word.is_empty())
        };
        let prose = words()
            .take(50)
            .filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 2 && !is_name(word))
            .count();
        let (is_comment, is_sure) = match sign {
            "//" | "#" if starts_line => (
                sign == "//" || gap <= self.margin || !begins_alternative || prose > 0 && remark.starts_with(' '),
                true,
            ),
            _ if starts_line => (is_usual && gap <= self.margin && (sign != ";" || !remark.is_empty()), true),
            // The operator of some languages is written so too.
            "//" if begins_alternative => (!remark.is_empty() && !remark.trim_start().starts_with('|'), true),
            "//" => (true, gap > 1 || prose > 0 || !words().next().is_some_and(is_name)),
            _ if gap == 0 || begins_alternative && gap < 2 || !remark.starts_with([' ', '\t']) || prose == 0 => {
                (false, true)
            }
            ";" => (is_usual && gap > 1, true),
            "#" => (true, is_usual || gap > 1),
            _ => (is_usual || gap > 1 || prose > 1 && !remark.contains('|'), is_usual || gap > 1 && prose > 1),
        };
        if is_comment {
            self.cursor.remark(sign, "\n");
            self.rules.comments.insert(sign);
            self.since = self.since.max(if starts_line { Break::Blank } else { Break::None });
            if !is_sure {
                let help = format!("if it is a terminal, write \"{sign}\"; if not, put two spaces before it");
                self.doubt((at..at + line.len()).into(), format!("this `{sign}` is taken to begin a comment"), help);
            }
        }
        is_comment
    }

    /// `->` and `::=` can stand for each other, and at the margin `:=` can. Elsewhere it is a terminal, as `=` is.
    fn fitting_head(&self, is_at_margin: bool) -> Option<Head<'a>> {
        let (frame, text, at) = (self.lexer.frame, self.cursor.text, self.cursor.at);
        let fits = |head: &Head| {
            let is_akin = head.sign == "::=" && head.arrow != "::"
                || head.sign == "->" && frame.sign == "::="
                || head.sign == ":=" && frame.sign == "::=" && is_at_margin;
            (head.sign == frame.sign || is_akin)
                && (head.is_bracketed == frame.is_bracketed || is_at_margin)
                && (head.arrow == frame.arrow || !["<-", "::"].contains(&head.arrow))
        };
        match frame.is_odd() {
            true => head_with(text, at, frame.sign).filter(|_| is_at_margin),
            false => head_at(text, at).filter(fits),
        }
    }

    /// Begins a rule, if one begins here.
    fn head(&mut self, starts_line: bool, gap: usize) -> bool {
        let (frame, at) = (self.lexer.frame, self.cursor.at);
        let follows_end = self.last().is_some_and(|last| last.is_sign(if frame.sign == "->" { ".;," } else { ".;" }));
        let may_begin = at >= frame.start && (starts_line || at == frame.start || follows_end);
        let is_at_margin = at == frame.start || starts_line && gap <= self.margin;
        let Some(head) = may_begin.then(|| self.fitting_head(is_at_margin)).flatten() else { return false };
        // Between two rules on one line, the sign is no terminal.
        if let Some(rule) = self.rules.rules.last_mut().filter(|_| !starts_line && frame.sign != "=") {
            rule.words.pop();
        }
        let label = self.cursor.text[at..head.place.0].trim_end();
        self.rules.label = self.rules.label.or(label.contains(char::is_numeric).then(|| (at..at + label.len()).into()));
        self.rules.rules.push(Rule {
            name: Spelled { text: head.name.into(), span: (head.place.0..head.place.1).into() },
            is_bracketed: head.is_bracketed,
            sign: (head.end - head.arrow.len()..head.end).into(),
            words: Vec::new(),
            after: std::mem::replace(&mut self.since, Break::None),
        });
        (self.cursor.at, self.is_in_prose) = (head.end, false);
        self.margin = if starts_line { gap } else { self.margin };
        true
    }

    /// Passes a line that is no part of any rule.
    fn prose(&mut self, indent: usize) -> bool {
        let (frame, line, at) = (self.lexer.frame, self.line(), self.cursor.at);
        let span = Span::from(at..at + line.len());
        let is_ruler = line.len() > 2 && line.chars().all(|c| line.starts_with(c) && "-=*_~+/`─".contains(c));
        let is_ended = |last: &Word| frame.sign == "=" && frame.is_terminated && last.is_sign(".;");
        let can_end =
            self.last().is_none_or(|last| last.kind != Kind::Bar && (frame.sign != "=" || !frame.is_terminated));
        let is_heading = line.eq_ignore_ascii_case("end") && !frame.is_bracketed
            || line.bytes().all(|byte| byte.is_ascii_digit())
            || self.lexer.names.contains(line) && self.last().is_some()
            || line.ends_with(':') && line.starts_with(char::is_alphabetic)
            || head_at(self.cursor.text, at).is_some_and(|head| head.sign == "=");
        let goes_on = line.starts_with('|')
            || line.len() == 1 && line.starts_with([';', '.'])
            || self.continues_after_label(line).is_some()
            || self.repeated_sign(line).is_some();
        let is_apart = indent < self.margin && !line.starts_with(is_name_part)
            || indent <= self.margin && (self.since > Break::None && self.last().is_some() || is_heading);
        let begins_prose = !goes_on && (can_end && is_apart || self.last().is_some_and(is_ended));
        if !(is_ruler || at < frame.start || self.is_in_prose || begins_prose) {
            return false;
        }
        if !is_ruler && !self.is_in_prose {
            let (message, help) = match at < frame.start {
                true => (
                    "text before the first rule is ignored",
                    "to keep it without this warning, begin the line with `//` or `#`",
                ),
                false => (
                    "this begins no rule, and is ignored up to the next",
                    "if it belongs to the rule before, indent it; to keep it without this warning, begin it with `//`",
                ),
            };
            self.doubt(span, message.into(), help.into());
            self.is_in_prose = true;
        }
        self.rules.ignored.push(span);
        self.cursor.remark("", "\n");
        self.cursor.remarks.pop_if(|_| is_ruler);
        self.since = Break::Marked;
        true
    }

    /// The length of the label in a line such as `2. | b`.
    fn continues_after_label(&self, line: &str) -> Option<usize> {
        label_length(line).filter(|&length| {
            self.rules.label.is_some()
                && (line[length..].starts_with('|') || self.repeated_sign(&line[length..]).is_some())
        })
    }

    /// The length of the arrow, if that begins a line in the place of a bar.
    fn repeated_sign(&self, line: &str) -> Option<usize> {
        sign_at(line).filter(|&(sign, _)| sign == self.lexer.frame.sign && sign != "=").map(|(_, arrow)| arrow.len())
    }

    fn word(&mut self, starts_line: bool, gap: usize) -> Reading<()> {
        self.cursor.at += starts_line.then(|| self.continues_after_label(self.line())).flatten().unwrap_or(0);
        let (frame, at, rest) = (self.lexer.frame, self.cursor.at, self.cursor.rest());
        let (kind, text, length) = match self.repeated_sign(rest).filter(|_| starts_line) {
            Some(length) => (Kind::Bar, rest[..length].into(), length),
            None => self.lexer.word(rest, self.last(), starts_line || gap > 0),
        };
        if kind == Kind::Sign && text.starts_with('"') && frame.sign == "=" {
            return error(at..at + 1, "this string is not closed on its line");
        }
        self.cursor.at += length;
        let word = Word { kind, text, span: self.cursor.since(at), gap, starts_line };
        let goes_on =
            self.last().is_none_or(|last| last.kind == Kind::Bar) || kind == Kind::Bar || word.is_sign(".;)]}");
        if starts_line && gap <= self.margin && !goes_on && (frame.sign != "=" || !frame.is_terminated) {
            let name = self.rules.rules.last().map_or("", |rule| &rule.name.text);
            let help =
                format!("begin a new rule with `Name {}`, and a comment with `//`; or indent the line", frame.arrow);
            self.doubt(word.span, format!("this line is taken as part of the rule for `{name}`"), help);
        }
        self.since = Break::None;
        self.rules.rules.last_mut().into_iter().for_each(|rule| rule.words.push(word.clone()));
        Ok(())
    }
}
