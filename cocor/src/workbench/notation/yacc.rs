//! Reads the declarations and rules of Yacc and Bison.
//!
//! The scanner is not in such a file, so a named token matches its alias, or else its own name.

use std::collections::HashMap;

use super::cursor::{C_COMMENTS, Cursor, Reading, error};
use super::draft::{self, Draft, TokenName};
use crate::generator::grammar::notation::{Associativity, Precedence};
use crate::generator::grammar::{Notation, Span};
use crate::generator::read::syntax::{Factor, FactorKind, Spelled, Term};

/// Besides letters, digits and `_`.
const NAME_PARTS: &str = ".-";

/// An action inside a rule is an empty rule to an LR parser. Its name begins with this, as in Bison.
const MID_RULE: &str = "$@";

pub fn read(text: &str) -> Reading<Draft> {
    let has_sections = text.lines().any(|line| line.trim_start().starts_with("%%"));
    let (cursor, draft) = (Cursor::new(text, &C_COMMENTS), Draft::new(Notation::Yacc));
    let mut reader =
        Reader { cursor, draft, declared: HashMap::new(), aliases: HashMap::new(), levels: 0, actions: Vec::new() };
    while !reader.cursor.take("%%") && (has_sections || reader.cursor.rest().starts_with('%')) {
        reader.declaration(has_sections)?;
    }
    while !reader.cursor.take("%%") && !reader.cursor.rest().is_empty() {
        match reader.cursor.rest().starts_with(['%', ';']) {
            true => reader.declaration(false)?,
            false => reader.rule()?,
        }
    }
    reader.cursor.remarks.push((reader.cursor.at..text.len()).into());
    reader.finish(has_sections)
}

/// Takes out the rules for actions, and the alternatives with `error`, which only steer recovery.
pub fn drop_what_only_yacc_needs(draft: &mut Draft, text: &str) {
    let is =
        |factor: &Factor, test: fn(&str) -> bool| matches!(&factor.kind, FactorKind::Name(name, _) if test(&name.text));
    let has_errors = draft.tokens.get("error").is_some_and(|(_, body)| body.is_none());
    let recovers = |term: &Term| has_errors && term.factors.iter().any(|factor| is(factor, |name| name == "error"));
    draft.rules.retain(|name, _| !name.starts_with(MID_RULE));
    for (_, body) in draft.rules.values_mut() {
        body.iter_mut().for_each(|term| term.factors.retain(|factor| !is(factor, |name| name.starts_with(MID_RULE))));
        if !body.iter().all(recovers) {
            let dropped = body.extract_if(.., |term| recovers(term));
            draft.remarks.extend(dropped.map(|term| (term.span.start, format!("| {}", &text[term.span.range()]))));
        }
    }
    if has_errors && !draft.rules.values().flat_map(|(_, body)| body).any(recovers) {
        draft.tokens.shift_remove("error");
    }
}

fn with_braces(code: Span) -> Span {
    (code.start - 1..code.end + 1).into()
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    draft: Draft,
    /// Each declared token with its text. One that is the end of the input has none.
    declared: HashMap<String, Option<String>>,
    /// The name for each string that stands for a token.
    aliases: HashMap<String, String>,
    levels: usize,
    actions: Vec<Spelled>,
}

impl Reader<'_> {
    fn declaration(&mut self, has_sections: bool) -> Reading<()> {
        let start = self.cursor.at;
        if self.cursor.remark("%{", "%}") || self.cursor.take(";") {
            return Ok(());
        }
        if self.cursor.rest().starts_with("%{") {
            return error(start..start + 2, "this `%{` is never closed");
        }
        let Some(word) = self.cursor.take("%").then(|| self.cursor.name("-")).flatten() else {
            return self.cursor.unexpected("a declaration such as `%token`, or `%%`");
        };
        let associativity = match word.text.as_str() {
            "start" => {
                self.draft.goal = self.cursor.name(NAME_PARTS);
                return Ok(());
            }
            "token" | "term" => None,
            "left" => Some(Associativity::Left),
            "right" => Some(Associativity::Right),
            "nonassoc" | "binary" => Some(Associativity::None),
            "precedence" => Some(Associativity::Unstated),
            _ => return self.pass_over(start, has_sections),
        };
        self.levels += 1;
        loop {
            self.pass_tag()?;
            let Some(token) = self.symbol()? else { return Ok(()) };
            if let FactorKind::Name(name, _) = &token.kind {
                let is_end = self.cursor.number() == Some(0);
                let is_translated = self.cursor.take("_(");
                let is_alias = associativity.is_none() && self.cursor.skip().starts_with('"');
                let alias = if is_alias { self.cursor.string()?.map(|alias| alias.text) } else { None };
                _ = is_translated && self.cursor.take(")");
                self.aliases.extend(alias.clone().map(|alias| (alias, name.text.clone())));
                let text = self.declared.entry(name.text.clone()).or_insert_with(|| Some(name.text.clone()));
                *text = alias.or(text.take()).filter(|_| !is_end);
            }
            let rank = associativity.map(|associativity| Precedence { level: self.levels, associativity });
            self.draft.token_ranks.extend(TokenName::of(&token).zip(rank));
            self.cursor.take(",");
        }
    }

    /// Passes the rest of a declaration that says nothing about the language.
    fn pass_over(&mut self, start: usize, has_sections: bool) -> Reading<()> {
        let (remarks, mut end) = (self.cursor.remarks.len(), self.cursor.at);
        while let Some(c) = self.cursor.skip().chars().next().filter(|&c| c != '%') {
            match c {
                _ if !has_sections && self.is_at_rule() => break,
                '{' => _ = self.cursor.balanced('{', '}')?,
                '<' => self.pass_tag()?,
                '"' | '\'' => _ = self.cursor.string()?,
                _ => self.cursor.at += c.len_utf8(),
            }
            end = self.cursor.at;
        }
        let later: Vec<Span> = self.cursor.remarks.drain(remarks..).filter(|remark| remark.start >= end).collect();
        self.cursor.remarks.extend(later.into_iter().chain([(start..end).into()]));
        Ok(())
    }

    fn pass_tag(&mut self) -> Reading<()> {
        if self.cursor.skip().starts_with('<') {
            self.cursor.balanced('<', '>')?;
        }
        Ok(())
    }

    /// Passes Bison's `[name]` for a symbol.
    fn pass_label(cursor: &mut Cursor) {
        let mut scout = cursor.scout();
        if scout.take("[") && scout.name(NAME_PARTS).is_some() && scout.take("]") {
            cursor.at = scout.at;
        }
    }

    fn is_at_rule(&self) -> bool {
        let mut scout = self.cursor.scout();
        let has_name = scout.name(NAME_PARTS).is_some();
        Self::pass_label(&mut scout);
        has_name && scout.take(":")
    }

    fn symbol(&mut self) -> Reading<Option<Factor>> {
        let is_alias = self.cursor.skip().starts_with('"');
        if let Some(string) = self.cursor.string()? {
            return Ok(Some(match self.aliases.get(&string.text).filter(|_| is_alias) {
                Some(name) => draft::name(name, string.span),
                None => draft::literal(&string.text, string.span),
            }));
        }
        let name = if self.is_at_rule() { None } else { self.cursor.name(NAME_PARTS) };
        Ok(name.map(|name| draft::name(&name.text, name.span)))
    }

    fn rule(&mut self) -> Reading<()> {
        let Some(name) = self.cursor.name(NAME_PARTS) else { return self.cursor.unexpected("a rule, as `name : …`") };
        Self::pass_label(&mut self.cursor);
        if !self.cursor.take(":") {
            return self.cursor.unexpected(&format!("`:` after `{}`", name.text));
        }
        let mut body = vec![self.alternative()?];
        loop {
            if self.cursor.take("|") {
                body.push(self.alternative()?);
            } else if !self.cursor.take(";") {
                break;
            }
        }
        if !self.is_at_rule() && !self.cursor.rest().is_empty() && !self.cursor.rest().starts_with('%') {
            return self.cursor.unexpected("a name, a quoted character, an action, `|` or `;`");
        }
        self.draft.add_rule(name, body);
        Ok(())
    }

    fn alternative(&mut self) -> Reading<Term> {
        let opener = self.cursor.since(self.cursor.at - 1);
        let (mut factors, mut action, mut stated) = (Vec::new(), None, None);
        loop {
            self.pass_tag()?;
            let next = match self.cursor.skip().chars().next() {
                Some('{') => Err(self.cursor.balanced('{', '}')?),
                _ if self.cursor.take("%prec") => {
                    stated = Some(self.symbol()?.map_or_else(|| self.cursor.unexpected("a token after `%prec`"), Ok)?);
                    continue;
                }
                _ if ["%empty", "%dprec", "%merge", "ε"].iter().any(|word| self.cursor.take(word)) => {
                    self.cursor.number();
                    continue;
                }
                _ => match self.symbol()? {
                    Some(symbol) => Ok(symbol),
                    None => break,
                },
            };
            Self::pass_label(&mut self.cursor);
            if let Some(span) = action.take() {
                self.actions.push(Spelled { text: format!("{MID_RULE}{}", self.actions.len() + 1), span });
                factors.push(draft::name(&self.actions[self.actions.len() - 1].text, with_braces(span)));
            }
            match next {
                Ok(symbol) => factors.push(symbol),
                Err(code) => {
                    action = Some(code);
                    self.cursor.remarks.push(with_braces(code));
                }
            }
        }
        let is_token = |name: &TokenName| !matches!(name, TokenName::Name(name) if !self.declared.contains_key(name));
        let last = stated.iter().chain(factors.iter().rev()).filter_map(TokenName::of).find(is_token);
        let term = draft::term(factors, opener);
        let rank = last.and_then(|token| self.draft.token_ranks.get(&token).copied());
        self.draft.alternative_ranks.extend(rank.map(|rank| (term.span.start, rank)));
        Ok(term)
    }

    /// Without a `%%` there is no place for declarations, so there every name without a rule is a token.
    fn finish(mut self, has_sections: bool) -> Reading<Draft> {
        if self.draft.rules.is_empty() {
            return error(self.cursor.since(self.cursor.at), "this Yacc grammar has no rules; they come after `%%`");
        }
        for action in self.actions {
            self.draft.add_rule(action.clone(), vec![draft::term(Vec::new(), action.span)]);
        }
        let mut rules = std::mem::take(&mut self.draft.rules);
        let defined: std::collections::HashSet<String> = rules.keys().cloned().collect();
        for (_, body) in rules.values_mut() {
            draft::for_each_factor(body, &mut |factor| {
                let FactorKind::Name(name, _) = &mut factor.kind else { return };
                match self.declared.get(&name.text) {
                    _ if defined.contains(&name.text) => {}
                    _ if name.text == "error" => {
                        _ = self.draft.tokens.entry("error".into()).or_insert((name.span, None))
                    }
                    _ if matches!(name.text.as_str(), "YYEOF" | "EOF") => name.text = "EOF".into(),
                    Some(None) => name.text = "EOF".into(),
                    Some(Some(text)) => self.draft.add_token(name, text),
                    None if !has_sections || !name.text.contains(char::is_lowercase) => {
                        self.draft.add_token(name, &name.text)
                    }
                    None => {}
                }
            });
        }
        self.draft.rules = rules;
        self.draft.add_remarks(self.cursor.text, &self.cursor.remarks);
        Ok(self.draft)
    }
}
