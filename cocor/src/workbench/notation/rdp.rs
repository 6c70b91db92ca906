//! Reads the iterator BNF of Johnstone and Scott's rdp, with its directives and built-in tokens.

use std::collections::HashSet;

use super::cursor::{Cursor, Delimiters, Reading, error};
use super::draft::{self, Draft};
use crate::generator::grammar::{Bracket, Notation, Span, quote_literal};
use crate::generator::read::syntax::{Expression, Factor, FactorKind, Spelled};

const COMMENTS: [Delimiters; 1] = [("(*", "*)")];

const SETS: [(&str, &str); 3] =
    [("letter", "'A'..'Z' + 'a'..'z' + '_'"), ("digit", "'0'..'9'"), ("hex", "'0'..'9' + 'A'..'F' + 'a'..'f'")];

/// Each with the name of its token, and its Cocol.
const TOKENS: [(&str, &str, &str); 6] = [
    ("ID", "ID", "letter { letter | digit }"),
    ("NEW_ID", "ID", "letter { letter | digit }"),
    ("INTEGER", "INTEGER", r#"digit { digit | "_" } | "0" ( "x" | "X" ) hex { hex | "_" }"#),
    ("NUMBER", "INTEGER", r#"digit { digit | "_" } | "0" ( "x" | "X" ) hex { hex | "_" }"#),
    ("REAL", "REAL", r#"digit { digit } "." digit { digit } [ ( "e" | "E" ) [ "+" | "-" ] digit { digit } ]"#),
    ("EOLN", "EOLN", r#""\n""#),
];

/// Whether the rules have `::=` after a bare name, end with a period, and read as IBNF, or whether
/// the text has something that only rdp has.
pub fn is_rdp(text: &str) -> bool {
    let start = Cursor::new(text, &COMMENTS).skip();
    let is_marked = || ["[*", ")@", "TITLE(", "STRING_ESC", "COMMENT_"].iter().any(|mark| text.contains(mark));
    let is_plausible = |draft: Draft| !draft.tokens.is_empty() || text.contains('\'') && !text.contains('"');
    text.contains("::=")
        && start.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && (is_marked() || read(text).map_or_else(|error| error.code == "limit", is_plausible))
}

pub fn read(text: &str) -> Reading<Draft> {
    let mut reader = Reader { cursor: Cursor::new(text, &COMMENTS), draft: Draft::new(Notation::Rdp), depth: 0 };
    let mut declares_comments = Vec::new();
    while !reader.cursor.skip().is_empty() {
        let Some(name) = reader.cursor.name("") else { return reader.cursor.unexpected("a rule or a directive") };
        let has_arguments = reader.cursor.skip().starts_with('(');
        let arguments = if has_arguments { Some(reader.cursor.balanced('(', ')')?) } else { None };
        if !reader.cursor.skip().starts_with(':') && !name.text.contains(char::is_lowercase) {
            reader.directive(&name, arguments);
            continue;
        }
        if !reader.cursor.rest().starts_with("::=") && reader.cursor.take(":") {
            reader.cursor.take_while(|c| c.is_alphanumeric() || c.is_whitespace() || "_*".contains(c));
        }
        if !reader.cursor.take("::=") {
            return reader.cursor.unexpected(&format!("`::=` after `{}`", name.text));
        }
        let comments = reader.draft.comments.len();
        let body = reader.expression()?;
        if !reader.cursor.take(".") {
            return reader.cursor.unexpected(&format!("`.` to end the rule for `{}`", name.text));
        }
        declares_comments.extend((reader.draft.comments.len() > comments).then(|| name.text.clone()));
        reader.draft.add_rule(name, body);
    }
    reader.finish(&declares_comments)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    draft: Draft,
    depth: usize,
}

impl Reader<'_> {
    fn directive(&mut self, name: &Spelled, arguments: Option<Span>) {
        match (name.text.as_str(), arguments) {
            ("CASE_INSENSITIVE", _) => self.draft.ignore_case = true,
            ("PARSER", Some(span)) => {
                self.draft.goal = Some(Spelled { text: self.cursor.text[span.range()].trim().into(), span })
            }
            _ => {
                self.cursor.remarks.push((name.span.start..arguments.map_or(name.span.end, |span| span.end + 1)).into())
            }
        }
    }

    fn expression(&mut self) -> Reading<Expression> {
        let mut terms = Vec::new();
        while terms.is_empty() || self.cursor.take("|") {
            let (opener, mut factors) = (self.cursor.since(self.cursor.at - 1), Vec::new());
            while self.item(&mut factors)? {}
            terms.push(draft::term(factors, opener));
        }
        Ok(terms)
    }

    /// Gives whether there was one.
    fn item(&mut self, factors: &mut Vec<Factor>) -> Reading<bool> {
        let (rest, start) = (self.cursor.skip(), self.cursor.at);
        if rest.starts_with("[*") {
            if !self.cursor.remark("[*", "*]") {
                return error(start..start + 2, "this action is never closed");
            }
            _ = self.cursor.take("@") && self.cursor.number().is_some();
        } else if let Some(string) = self.cursor.string()? {
            factors.push(draft::literal(&string.text, string.span));
        } else if rest.starts_with(['(', '[', '{', '<']) && !rest.starts_with("(*") {
            factors.extend(self.brackets()?);
        } else if let Some(name) = self.name_in_rule() {
            factors.extend(self.call(name)?);
        } else {
            return Ok(false);
        }
        self.pass_annotations();
        Ok(true)
    }

    /// A name, unless the next rule begins with it.
    fn name_in_rule(&mut self) -> Option<Spelled> {
        let mut scout = self.cursor.scout();
        scout.name("").filter(|_| !scout.take("::=")).and_then(|_| self.cursor.name(""))
    }

    /// Passes `:attribute`, and the marks `^` for the tree.
    fn pass_annotations(&mut self) {
        loop {
            if !self.cursor.skip().starts_with("::=") && self.cursor.take(":") {
                self.cursor.name("");
            } else if !self.cursor.take("^_") && !self.cursor.take("^") {
                return;
            }
        }
    }

    fn brackets(&mut self) -> Reading<Vec<Factor>> {
        let (start, open) = (self.cursor.at, self.cursor.rest().as_bytes()[0]);
        self.cursor.at += 1;
        self.depth += 1;
        draft::check_depth(self.depth, self.cursor.since(start))?;
        let body = self.expression()?;
        self.depth -= 1;
        let (close, mut least, mut most) = match open {
            b'(' => (")", 1, 1),
            b'[' => ("]", 0, 1),
            b'{' => ("}", 0, 0),
            _ => (">", 1, 0),
        };
        if !self.cursor.take(close) {
            return self.cursor.unexpected(&format!("`{close}` to close the `{}`", char::from(open)));
        }
        let (mut span, mut separator) = (self.cursor.since(start), Vec::new());
        let mut scout = self.cursor.scout();
        let low = scout.number();
        if scout.take("@") {
            self.cursor.at = scout.at;
            (least, most) = (low.unwrap_or(least), self.cursor.number().unwrap_or(0));
            match self.cursor.string()? {
                Some(string) => separator.push(draft::literal(&string.text, string.span)),
                None if self.cursor.take("#") => {}
                None => return self.cursor.unexpected("a separator in quotes, or `#`, after `@`"),
            }
            span = self.cursor.since(start);
        }
        if most != 0 && most < least {
            return error(span, "this iterator's upper limit is below its lower one");
        }
        self.iterate(body, least, most, &separator, span)
    }

    /// Spells out `body` from `least` to `most` times, where 0 is no upper limit.
    fn iterate(
        &mut self,
        body: Expression,
        least: usize,
        most: usize,
        separator: &[Factor],
        span: Span,
    ) -> Reading<Vec<Factor>> {
        match (least, most) {
            (1, 1) => return Ok(vec![draft::nested(Bracket::Group, body, span)]),
            (0, 1) => return Ok(vec![draft::nested(Bracket::Option, body, span)]),
            (0, 0) if separator.is_empty() => return Ok(vec![draft::nested(Bracket::Repeat, body, span)]),
            _ => draft::check_depth(self.depth + most.saturating_sub(least), span)?,
        }
        let once =
            if body.len() == 1 { body[0].factors.clone() } else { vec![draft::nested(Bracket::Group, body, span)] };
        let again = [separator, &once].concat();
        let part = |bracket, factors| draft::nested(bracket, vec![draft::term(factors, span)], span);
        let mut tail = Vec::from_iter((most == 0).then(|| part(Bracket::Repeat, again.clone())));
        for _ in least.max(1)..most {
            tail = vec![part(Bracket::Option, [self.draft.copy(&again, span)?, tail].concat())];
        }
        let mut factors = self.draft.copy(&once, span)?;
        for _ in 1..if again.is_empty() { 0 } else { least } {
            factors.extend(self.draft.copy(&again, span)?);
        }
        factors.extend(tail);
        Ok(if least == 0 { vec![part(Bracket::Option, factors)] } else { factors })
    }

    /// A use of a rule, or of one of the scanner's primitives.
    fn call(&mut self, name: Spelled) -> Reading<Option<Factor>> {
        let (primitive, span) = (name.text.trim_end_matches("_VISIBLE"), name.span);
        if let Some(&(_, token, body)) = TOKENS.iter().find(|token| token.0 == name.text) {
            self.draft.sets.extend(
                SETS.iter().filter(|(set, _)| body.contains(set)).map(|&(set, body)| (set.into(), body.into())),
            );
            self.draft.tokens.entry(token.into()).or_insert((span, Some(body.into())));
            self.draft.sees_lines |= token == "EOLN";
            return Ok(Some(draft::name(token, span)));
        }
        let count = match primitive {
            "STRING" | "CHAR" | "COMMENT_LINE" => 1,
            "STRING_ESC" | "CHAR_ESC" | "COMMENT" | "COMMENT_NEST" => 2,
            _ => {
                // Brackets straight after a name hold its arguments, unless they can only be a group.
                let mut scout = self.cursor.scout();
                let is_attached = scout.rest().starts_with('(') && !scout.rest().starts_with("(*");
                if is_attached && !self.cursor.text[scout.balanced('(', ')')?.range()].contains(['|', '\'', '[', '{']) {
                    self.cursor.at = scout.at;
                }
                return Ok(Some(draft::name(&name.text, span)));
            }
        };
        let signs = self.arguments(&name.text, count)?;
        let (first, last) = (quote_literal(&signs[0]), quote_literal(&signs[count - 1]));
        if primitive.starts_with("COMMENT") {
            let close = if count == 1 { r#""\n""# } else { &last };
            let nested = if primitive == "COMMENT_NEST" { " NESTED" } else { "" };
            self.draft.comments.push((span, format!("FROM {first} TO {close}{nested}")));
            return Ok(None);
        }
        let inside = format!("inside{}", self.draft.tokens.len());
        let escaped = if count == 2 { format!(" | {last} any") } else { String::new() };
        let (open, close) = if primitive.starts_with("CHAR") { ("(", ")") } else { ("{", "}") };
        let body = Some(format!("{first} {open} {inside}{escaped} {close} {first}"));
        let known = self
            .draft
            .tokens
            .iter()
            .find(|(_, (_, body))| body.as_ref().is_some_and(|body| body.starts_with(&format!("{first} "))));
        if let Some((token, _)) = known {
            return Ok(Some(draft::name(token, span)));
        }
        let token = draft::cocol_name(primitive, |name| self.draft.tokens.contains_key(name));
        let escape = if count == 2 { format!(" - {last}") } else { String::new() };
        self.draft.sets.insert(inside, format!(r"ANY - {first}{escape} - '\r' - '\n'"));
        self.draft.sets.extend((count == 2).then(|| ("any".into(), "ANY".into())));
        self.draft.tokens.insert(token.clone(), (span, body));
        Ok(Some(draft::name(&token, span)))
    }

    /// So many strings in parentheses.
    fn arguments(&mut self, primitive: &str, count: usize) -> Reading<Vec<String>> {
        let (is_open, mut signs) = (self.cursor.take("("), Vec::new());
        while let Some(sign) = self.cursor.string()?.filter(|sign| !sign.text.is_empty()) {
            signs.push(sign.text);
            self.cursor.take(",");
        }
        match is_open && signs.len() == count && self.cursor.take(")") {
            true => Ok(signs),
            false => self.cursor.unexpected(&format!(
                "{} in parentheses after `{primitive}`",
                cocor_runtime::internal::count(count, "quoted sign")
            )),
        }
    }

    /// A rule that only declares a comment is never called, and goes. So does its claim to be the goal.
    fn finish(mut self, declares_comments: &[String]) -> Reading<Draft> {
        let mut used = HashSet::new();
        for (_, body) in self.draft.rules.values_mut() {
            draft::for_each_factor(body, &mut |factor| {
                if let FactorKind::Name(name, _) = &factor.kind {
                    used.insert(name.text.clone());
                }
            });
        }
        self.draft.rules.retain(|name, _| used.contains(name) || !declares_comments.contains(name));
        if self.draft.rules.is_empty() {
            return error(self.cursor.since(self.cursor.at), "this rdp grammar has no rules");
        }
        self.draft.add_remarks(self.cursor.text, &self.cursor.remarks);
        Ok(self.draft)
    }
}
