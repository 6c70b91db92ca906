//! Reads the declarations and rules of Yacc and Bison.

mod lexical;
mod symbols;

use super::cursor::{Cursor, Reading, error};
use super::draft::Draft;
use crate::generator::grammar::notation::{Associativity, Precedence};
use crate::generator::grammar::{Notation, Span};
use crate::generator::read::syntax::{Factor, FactorKind, Spelled, Term};
use lexical::pass_tag;
use symbols::{Alternative, Rules, Symbol, Symbols};

/// An action inside a rule is an empty rule to an LR parser. Its name begins with this, as in Bison.
const MID_RULE: &str = "$@";

pub fn read(text: &str) -> Reading<Draft> {
    let mut reader = Reader::new(text);
    reader.file()?;
    let Reader { cursor, symbols, mut rules, actions, mut goals, .. } = reader;
    if rules.is_empty() {
        return error(cursor.since(cursor.at), "this Yacc grammar has no rules; they come after `%%`");
    }
    let empty = |opener| vec![Alternative { symbols: Vec::new(), stated: None, opener }];
    rules.extend(actions.into_iter().map(|action| (action.clone(), empty(action.span))));
    let mut draft = Draft::new(Notation::Yacc);
    symbols.fill(rules, &mut draft);
    draft.goal = (!goals.is_empty()).then(|| goals.remove(0));
    draft.further_goals = goals;
    draft.add_remarks(text, &cursor.remarks);
    Ok(draft)
}

/// Whether rules with a colon and without `%%` are Yacc's. In EBNF, braces hold symbols rather than code, and in BNF a name
/// may have a prime, or stand for the empty text.
pub fn are_bare_rules(text: &str, may_be_empty: impl Fn(&str) -> bool) -> bool {
    let mut reader = Reader::new(text);
    let outcome = reader.file();
    let is_code = |code: &Span| {
        let code = &text[code.range()];
        let bare: String = code.split(['"', '\'']).step_by(2).collect();
        bare.contains(['$', ';', '=']) || code.trim().is_empty() || bare.trim_end().ends_with("()")
    };
    if reader.code.iter().any(is_code) || ["%prec ", "%left", "%right", "%start"].iter().any(|word| text.contains(word))
    {
        return true;
    }
    let is_plain = |(symbol, span): &(Symbol, Span)| match symbol {
        Symbol::Name(name) => {
            text[span.end..].starts_with('\'')
                || name.starts_with('.')
                || name.ends_with('.')
                || may_be_empty(name) && reader.rules.iter().all(|(own, _)| own.text != *name)
        }
        Symbol::Character(text) | Symbol::String(text) => text.is_empty() || may_be_empty(text) && text.len() > 1,
    };
    let mut symbols = reader.rules.iter().flat_map(|(_, body)| body).flat_map(|alternative| &alternative.symbols);
    outcome.is_ok() && text.contains(';') && reader.code.is_empty() && !reader.has_labels && !symbols.any(is_plain)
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
    symbols: Symbols,
    rules: Rules,
    goals: Vec<Spelled>,
    levels: usize,
    /// The inside of each action, and the rules for those that do not end an alternative.
    code: Vec<Span>,
    actions: Vec<Spelled>,
    has_labels: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Reader<'a> {
        let has_sections = text.lines().any(|line| line.trim_start().starts_with("%%"));
        let (rules, goals, levels, code, actions, has_labels) = Default::default();
        let (cursor, symbols) = (Cursor::new(text, &lexical::COMMENTS), Symbols { has_sections, ..Symbols::default() });
        Reader { cursor, symbols, rules, goals, levels, code, actions, has_labels }
    }

    fn file(&mut self) -> Reading<()> {
        while !self.cursor.take("%%") && (self.symbols.has_sections || self.cursor.rest().starts_with('%')) {
            self.declaration(!self.symbols.has_sections)?;
        }
        while !self.cursor.take("%%") && !self.cursor.rest().is_empty() {
            match self.cursor.rest().starts_with(['%', ';']) {
                true => self.declaration(true)?,
                false => self.rule()?,
            }
        }
        self.cursor.remarks.push((self.cursor.at..self.cursor.text.len()).into());
        Ok(())
    }

    fn declaration(&mut self, is_among_rules: bool) -> Reading<()> {
        let start = self.cursor.at;
        if self.cursor.rest().starts_with("%{") {
            return lexical::pass_prologue(&mut self.cursor);
        } else if self.cursor.take(";") {
            return Ok(());
        }
        let Some(word) = self.cursor.take("%").then(|| self.cursor.name("-")).flatten() else {
            return self.cursor.unexpected("a declaration such as `%token`, or `%%`");
        };
        match &*word.text.replace('_', "-") {
            "start" => {
                while let Some(goal) = (!self.is_at_rule()).then(|| lexical::name(&mut self.cursor)).flatten() {
                    self.goals.extend(self.goals.iter().all(|known| known.text != goal.text).then_some(goal));
                }
            }
            "default-prec" => self.symbols.lacks_default = false,
            "no-default-prec" => self.symbols.lacks_default = true,
            "token" | "term" => self.tokens(None)?,
            "left" => self.tokens(Some(Associativity::Left))?,
            "right" => self.tokens(Some(Associativity::Right))?,
            "nonassoc" | "binary" => self.tokens(Some(Associativity::None))?,
            "precedence" => self.tokens(Some(Associativity::Unstated))?,
            _ => self.pass_over(start, is_among_rules)?,
        }
        Ok(())
    }

    fn tokens(&mut self, associativity: Option<Associativity>) -> Reading<()> {
        self.levels += 1;
        loop {
            pass_tag(&mut self.cursor)?;
            let Some((token, _)) = self.symbol()? else { return Ok(()) };
            let is_end = lexical::number(&mut self.cursor) == Some(0);
            let is_translated = self.cursor.take("_(");
            let is_alias =
                associativity.is_none() && !matches!(token, Symbol::String(_)) && self.cursor.skip().starts_with('"');
            let alias = if is_alias { lexical::string(&mut self.cursor)?.map(|alias| alias.text) } else { None };
            _ = is_translated && self.cursor.take(")");
            // A string stays the alias of the first token that has it.
            let alias =
                alias.filter(|alias| *self.symbols.aliases.entry(alias.clone()).or_insert(token.clone()) == token);
            if let Symbol::Name(name) = &token {
                let known = self.symbols.tokens.entry(name.clone()).or_default();
                *known = known.take().or(alias);
                self.symbols.ends.extend(is_end.then(|| name.clone()));
            }
            self.symbols
                .ranks
                .extend(associativity.map(|associativity| (token, Precedence { level: self.levels, associativity })));
            self.cursor.take(",");
        }
    }

    /// Passes the rest of a declaration that says nothing about the language. Among the rules, it cannot pass an alternative.
    fn pass_over(&mut self, start: usize, is_among_rules: bool) -> Reading<()> {
        let (remarks, mut end) = (self.cursor.remarks.len(), self.cursor.at);
        while let Some(c) = self.cursor.skip().chars().next().filter(|&c| c != '%') {
            match c {
                '|' if is_among_rules => return error(start..end, "this cannot stand inside a rule"),
                _ if is_among_rules && (c == ';' || self.is_at_rule()) => break,
                '{' => _ = self.cursor.balanced('{', '}')?,
                '<' => pass_tag(&mut self.cursor)?,
                '"' | '\'' => _ = self.cursor.string()?,
                _ if lexical::name(&mut self.cursor).is_some() => {}
                _ => self.cursor.at += c.len_utf8(),
            }
            end = self.cursor.at;
        }
        let later: Vec<Span> = self.cursor.remarks.drain(remarks..).filter(|remark| remark.start >= end).collect();
        self.cursor.remarks.extend(later.into_iter().chain([(start..end).into()]));
        Ok(())
    }

    /// Passes Bison's `[name]` for a symbol, and tells whether there was one.
    fn pass_label(cursor: &mut Cursor) -> bool {
        let mut scout = cursor.scout();
        let is_there = scout.take("[") && lexical::name(&mut scout).is_some() && scout.take("]");
        cursor.at = if is_there { scout.at } else { cursor.at };
        is_there
    }

    fn is_at_rule(&self) -> bool {
        let mut scout = self.cursor.scout();
        let has_name = lexical::name(&mut scout).is_some();
        Self::pass_label(&mut scout);
        has_name && scout.take(":")
    }

    fn symbol(&mut self) -> Reading<Option<(Symbol, Span)>> {
        let kind = if self.cursor.skip().starts_with('"') { Symbol::String } else { Symbol::Character };
        if let Some(string) = lexical::string(&mut self.cursor)? {
            return Ok(Some((kind(string.text), string.span)));
        }
        let name = if self.is_at_rule() { None } else { lexical::name(&mut self.cursor) };
        Ok(name.map(|name| (Symbol::Name(name.text), name.span)))
    }

    fn rule(&mut self) -> Reading<()> {
        let Some(name) = lexical::name(&mut self.cursor) else {
            return self.cursor.unexpected("a rule, as `name : …`");
        };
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
        self.rules.push((name, body));
        Ok(())
    }

    fn alternative(&mut self) -> Reading<Alternative> {
        const ASIDES: [&str; 7] = ["%empty", "%dprec", "%merge", "%expect-rr", "%expect_rr", "%expect", "ε"];
        let opener = self.cursor.since(self.cursor.at - 1);
        let (mut symbols, mut action, mut stated) = (Vec::new(), None, None);
        loop {
            pass_tag(&mut self.cursor)?;
            // A predicate is an action to the tables, and old Yacc has `=` before one.
            _ = self.cursor.take("%?") || self.cursor.take("=");
            let next = match self.cursor.skip().chars().next() {
                Some('{') => Err(self.cursor.balanced('{', '}')?),
                _ if !self.cursor.rest().starts_with("%precedence") && self.cursor.take("%prec") => {
                    let (token, _) =
                        self.symbol()?.map_or_else(|| self.cursor.unexpected("a token after `%prec`"), Ok)?;
                    if let Symbol::Name(name) = &token {
                        self.symbols.tokens.entry(name.clone()).or_default();
                    }
                    stated = Some(token);
                    continue;
                }
                _ if ASIDES.iter().any(|word| self.cursor.take(word)) => {
                    self.cursor.number();
                    continue;
                }
                _ => match self.symbol()? {
                    Some(symbol) => Ok(symbol),
                    None => return Ok(Alternative { symbols, stated, opener }),
                },
            };
            self.has_labels |= Self::pass_label(&mut self.cursor);
            if let Some(span) = action.take() {
                let text = format!("{MID_RULE}{}", self.actions.len() + 1);
                symbols.push((Symbol::Name(text.clone()), with_braces(span)));
                self.actions.push(Spelled { text, span });
            }
            match next {
                Ok(symbol) => symbols.push(symbol),
                Err(code) => {
                    action = Some(code);
                    self.code.push(code);
                    self.cursor.remarks.push(with_braces(code));
                }
            }
        }
    }
}
