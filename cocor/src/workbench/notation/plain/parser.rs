//! Parses words whose parts are settled, as EBNF.

use std::iter::Peekable;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;

use super::classes;
use super::conventions::Conventions;
use super::exceptions::{self, Bodies};
use super::words::{Kind, Rule, Rules, Word};
use crate::generator::grammar::{Bracket, Notation, Span};
use crate::generator::read::syntax::{Expression, Factor, FactorKind, Spelled};
use crate::workbench::notation::cursor::{Reading, error};
use crate::workbench::notation::draft::{self, Draft};

/// The most characters that `…` may stand for.
const LONGEST_RANGE: usize = 1_000;

/// How often the rules are parsed again, as one exception may rest on another.
const MOST_PASSES: usize = 4;

pub fn parse(rules: &Rules, conventions: &Conventions) -> Reading<Draft> {
    let pass = |earlier: &Bodies| {
        let bare = rules.rules.iter().filter(|rule| !rule.is_bracketed).map(|rule| &*rule.name.text).collect();
        let mut parser =
            Parser { draft: Draft::new(conventions.notation), rules, conventions, earlier, bare, open: Vec::new() };
        rules.rules.iter().try_for_each(|rule| parser.rule(rule)).map(|()| (parser.draft, parser.open))
    };
    let (mut draft, mut open) = pass(&Bodies::new())?;
    for _ in 0..MOST_PASSES {
        if open.is_empty() {
            break;
        }
        let is_exact = |(_, (name, body)): &(String, (Span, Expression))| {
            open.iter().all(|span| !(name.start..draft::end_of_rule(*name, body) + 1).contains(&span.start))
        };
        let exact = draft.rules.into_iter().filter(is_exact).collect();
        (draft, open) = pass(&exact)?;
    }
    for span in open {
        let warning = Diagnostic::warning(span, "this exception is ignored, so more is accepted than is meant");
        draft.warn(
            warning.with_help(
                "one is spelled out only between choices of single terminals; for the terminal, write \"-\"",
            ),
        );
    }
    Ok(draft)
}

type Words<'a> = Peekable<std::slice::Iter<'a, Word>>;

struct Parser<'a> {
    draft: Draft,
    rules: &'a Rules<'a>,
    conventions: &'a Conventions,
    /// The rules that an earlier pass has read exactly.
    earlier: &'a Bodies,
    /// The names whose rules have them without angle brackets.
    bare: std::collections::HashSet<&'a str>,
    /// The exceptions that could not be spelled out, each from its left side on.
    open: Vec<Span>,
}

impl Parser<'_> {
    fn rule(&mut self, rule: &Rule) -> Reading<()> {
        // Such a terminal is best typed as the name that stands for it.
        if let [word @ Word { kind: Kind::Special, .. }] = &rule.words[..]
            && !self.rules.is_quoted_somewhere(&rule.name.text)
        {
            let only = draft::term(vec![draft::literal(&rule.name.text, word.span)], word.span);
            self.draft.add_rule(rule.name.clone(), vec![only]);
            return Ok(());
        }
        let mut words = rule.words.iter().peekable();
        let body = self.expression(&mut words, rule.sign, 0)?;
        if let Some(stray) = words.next() {
            return error(stray.span, format!("this {} closes nothing", quote(&stray.text)));
        }
        self.draft.add_rule(rule.name.clone(), body);
        Ok(())
    }

    fn expression(&mut self, words: &mut Words, mut opener: Span, depth: usize) -> Reading<Expression> {
        let (mut terms, mut factors, mut range) = (Expression::new(), Vec::new(), None);
        while let Some(word) = words.next_if(|word| word.kind != Kind::Close) {
            match word.kind {
                Kind::Bar if range.is_some() && factors.is_empty() => {}
                Kind::Bar => {
                    terms.push(draft::term(std::mem::take(&mut factors), opener));
                    opener = word.span;
                }
                Kind::Empty => opener = word.span,
                Kind::Open => factors.push(self.brackets(words, word, depth + 1)?),
                Kind::Postfix => self.postfix(&mut factors, word, depth)?,
                Kind::Count => {
                    let operand = self.operand(words, word, depth)?;
                    let span = word.span.to(operand.span);
                    self.repeat(&mut factors, operand, &word.text, &word.text, span)?;
                }
                Kind::Except => {
                    let part = self.operand(words, word, depth)?;
                    let Some(whole) = factors.pop() else {
                        return error(word.span, "there is nothing before this `-`");
                    };
                    let difference = exceptions::difference(&whole, &part, self.earlier);
                    self.open.extend(difference.is_none().then(|| whole.span.to(part.span)));
                    factors.push(difference.unwrap_or(whole));
                }
                Kind::Ellipsis => range = Some(word.span),
                _ => match range.take() {
                    Some(span) => self.range(&mut terms, &mut factors, span, word)?,
                    None => factors.push(self.symbol(word)),
                },
            }
        }
        if let Some(span) = range {
            return error(span, "this range has no end");
        }
        terms.push(draft::term(factors, opener));
        Ok(terms)
    }

    fn operand(&mut self, words: &mut Words, sign: &Word, depth: usize) -> Reading<Factor> {
        match words.next() {
            Some(word) if word.kind == Kind::Open => self.brackets(words, word, depth + 1),
            Some(word) if word.is_symbol() => Ok(self.symbol(word)),
            _ => error(sign.span, "a symbol or a bracket must follow this"),
        }
    }

    fn brackets(&mut self, words: &mut Words, open: &Word, depth: usize) -> Reading<Factor> {
        draft::check_depth(depth, open.span)?;
        let body = self.expression(words, open.span, depth)?;
        let bracket = [Bracket::Group, Bracket::Option, Bracket::Repeat]
            .into_iter()
            .find(|kind| kind.delimiters().0 == open.text);
        let bracket = bracket.unwrap_or_default();
        let Some(close) = words.next().filter(|close| close.text == bracket.delimiters().1) else {
            let error =
                Diagnostic::error(open.span, format!("this `{}` is never closed", open.text)).with_code("syntax");
            return Err(error.with_help(format!("to match the sign itself, write \"{}\"", open.text)).into());
        };
        let bracket = match (self.conventions.notation, bracket) {
            (Notation::Ll1Gen, Bracket::Option) => Bracket::Repeat,
            (Notation::Ll1Gen, Bracket::Repeat) => Bracket::Option,
            _ => bracket,
        };
        Ok(draft::nested(bracket, body, open.span.to(close.span)))
    }

    /// `x?`, `x*`, `x+` or `x{2,3}`.
    fn postfix(&mut self, factors: &mut Vec<Factor>, sign: &Word, depth: usize) -> Reading<()> {
        let Some(operand) = factors.pop() else {
            return error(sign.span, format!("there is nothing before this `{}`", sign.text));
        };
        draft::check_depth(depth + 1, sign.span)?;
        let span = operand.span.to(sign.span);
        if let Some((least, most)) = sign.text.split_once(',') {
            return self.repeat(factors, operand, least, most, span);
        }
        let is_loop = matches!(operand.kind, FactorKind::Nested(Bracket::Repeat, _));
        let body = match operand.kind {
            FactorKind::Nested(Bracket::Group | Bracket::Repeat, ref inner) if !is_loop || sign.text != "?" => {
                inner.clone()
            }
            _ => vec![draft::term(vec![operand], span)],
        };
        if sign.text == "+" {
            let once = if body.len() == 1 {
                body[0].factors.clone()
            } else {
                vec![draft::nested(Bracket::Group, body.clone(), span)]
            };
            factors.extend(self.draft.copy(&once, span)?);
        }
        factors.push(draft::nested(if sign.text == "?" { Bracket::Option } else { Bracket::Repeat }, body, span));
        Ok(())
    }

    /// Without a number for `most`, there is no bound.
    fn repeat(
        &mut self,
        factors: &mut Vec<Factor>,
        operand: Factor,
        least: &str,
        most: &str,
        span: Span,
    ) -> Reading<()> {
        let number = |digits: &str| digits.parse().unwrap_or(usize::MAX);
        let (operand, optional) =
            ([operand], if most.is_empty() { 0 } else { number(most).saturating_sub(number(least)) });
        draft::check_depth(optional, span)?;
        for _ in 0..number(least) {
            factors.extend(self.draft.copy(&operand, span)?);
        }
        let mut rest =
            most.is_empty().then(|| draft::nested(Bracket::Repeat, vec![draft::term(operand.to_vec(), span)], span));
        for _ in 0..optional {
            let inner = self.draft.copy(&operand, span)?.into_iter().chain(rest).collect();
            rest = Some(draft::nested(Bracket::Option, vec![draft::term(inner, span)], span));
        }
        factors.extend(rest);
        Ok(())
    }

    /// `"a" | … | "z"` adds alternatives, and `"a" … "z"` is one factor.
    fn range(&mut self, terms: &mut Expression, factors: &mut Vec<Factor>, span: Span, last: &Word) -> Reading<()> {
        let first = factors.last().or(terms.last().and_then(|term| term.factors.last()));
        let low =
            first.and_then(
                |first| if let FactorKind::Literal(text) = &first.kind { text.parse::<char>().ok() } else { None },
            );
        let between =
            low.zip(last.text.parse::<char>().ok()).filter(|(low, high)| low < high).map(|(low, high)| low..high);
        let Some(between) = between.filter(|between| between.clone().nth(LONGEST_RANGE - 1).is_none()) else {
            return error(
                span,
                format!("a range must lead from one character to a later one, and hold at most {LONGEST_RANGE}"),
            );
        };
        let one = |c: char| draft::term(vec![draft::literal(c.encode_utf8(&mut [0; 4]), span)], span);
        match factors.pop() {
            Some(first) => {
                let all = between.chain(last.text.chars()).map(one).collect();
                factors.push(draft::nested(Bracket::Group, all, first.span.to(last.span)));
            }
            None => {
                terms.extend(between.skip(1).map(one));
                factors.push(draft::literal(&last.text, last.span));
            }
        }
        Ok(())
    }

    fn symbol(&mut self, word: &Word) -> Factor {
        let (text, span, Conventions { notation, frame, signs, .. }) =
            (word.text.as_str(), word.span, self.conventions);
        let any_of = |members: Vec<char>| {
            let one = |c: char| draft::term(vec![draft::literal(c.encode_utf8(&mut [0; 4]), span)], span);
            match members.is_empty() {
                true => draft::literal(text, span),
                false => draft::nested(Bracket::Group, members.into_iter().map(one).collect(), span),
            }
        };
        let is_token = match word.kind {
            Kind::Quoted if *notation == Notation::Ll1Gen && text.chars().nth(1).is_some() => {
                return any_of(text.chars().collect::<indexmap::IndexSet<char>>().into_iter().collect());
            }
            Kind::Class => return any_of(classes::members(text)),
            Kind::Bracketed if !self.conventions.tokens.contains(text) => return draft::name(text, span),
            Kind::Word if text == "EOF" || *notation == Notation::Ll1Gen => return draft::name(text, span),
            Kind::Word if self.rules.names.contains(text) && (!frame.is_bracketed || self.bare.contains(text)) => {
                return draft::name(text, span);
            }
            Kind::Word => {
                signs.is_quoted
                    && !frame.is_bracketed
                    && text.starts_with(char::is_alphabetic)
                    && text.chars().count() > 1
            }
            _ => false,
        };
        if !is_token {
            return draft::literal(text, span);
        }
        self.draft.add_token(&Spelled { text: text.into(), span }, text);
        draft::name(text, span)
    }
}
