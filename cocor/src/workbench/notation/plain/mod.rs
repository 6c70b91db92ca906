//! Reads the notations that have no tool of their own to define them: arrows, BNF and EBNF. LL1GEN's
//! is a variant of EBNF.
//!
//! The text is cut into rules and words, `signs` decides which signs are terminals, and what is left
//! is parsed as EBNF. A word without a rule is a terminal, and matches its own spelling.

mod compact;
mod empty;
mod signs;
mod words;

use std::collections::HashSet;
use std::iter::Peekable;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;

use super::cursor::{Reading, error};
use super::draft::{self, Draft};
use crate::generator::grammar::{Bracket, Notation, Span};
use crate::generator::read::resolve::unknown_name::most_similar;
use crate::generator::read::syntax::{Expression, Factor, FactorKind, Spelled};
use words::{Kind, Rules, Word};

/// The most characters that `…` may stand for.
const LONGEST_RANGE: usize = 1_000;

/// `sign` is what comes between a name and its rule, and `start` is where the first rule begins.
pub fn read(text: &str, sign: &'static str, start: usize) -> Reading<Draft> {
    let mut rules = words::split(text, sign, start)?;
    let ending = signs::strip_terminators(&mut rules);
    let is_quoted = signs::quotes_its_terminals(&rules);
    let notation = match sign {
        "=" if is_quoted && ending == signs::Ending::Ll1Gen => Notation::Ll1Gen,
        "->" => Notation::Arrows,
        _ if rules.is_bracketed || sign != "=" && !is_quoted => Notation::Bnf,
        _ => Notation::Ebnf,
    };
    let mut draft = Draft::new(notation);
    draft.add_remarks(text, &rules.remarks);
    if let Some(title) = rules.title {
        let help = "to keep it without this warning, begin the line with `//` or `#`";
        draft.warn(Diagnostic::warning(title, "text before the first rule is ignored").with_help(help));
    }
    if let Some(prose) = rules.prose {
        let help = "if it belongs to the rule before, indent it; to keep it without this warning, begin it with `//`";
        draft.warn(Diagnostic::warning(prose, "this begins no rule, and is ignored up to the next").with_help(help));
    }
    if let Some((line, name)) = &rules.stray {
        let warning = Diagnostic::warning(*line, format!("this line is taken as part of the rule for `{name}`"));
        draft
            .warn(warning.with_help(format!(
                "begin a new rule with `Name {sign}`, and a comment with `//`; or indent the line"
            )));
    }
    empty::mark(&mut rules, &mut draft);
    if !is_quoted {
        compact::spread(&mut rules);
    }
    signs::assign(&mut rules, is_quoted, &mut draft);

    let Rules { rules, names, is_bracketed, .. } = rules;
    let mut parser = Parser { draft, names, is_bracketed, is_quoted, doubts: HashSet::new() };
    for rule in rules {
        let mut words = rule.words.into_iter().peekable();
        let body = parser.expression(&mut words, rule.sign, 0)?;
        if let Some(stray) = words.next() {
            return error(stray.span, format!("this {} closes nothing", quote(&stray.text)));
        }
        parser.draft.add_rule(rule.name, body);
    }
    Ok(parser.draft)
}

type Words = Peekable<std::vec::IntoIter<Word>>;

struct Parser {
    draft: Draft,
    names: indexmap::IndexSet<String>,
    is_bracketed: bool,
    is_quoted: bool,
    /// The words that have been looked at as possible slips.
    doubts: HashSet<String>,
}

impl Parser {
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
                Kind::Open => factors.push(self.brackets(words, &word, depth + 1)?),
                Kind::Postfix => self.postfix(&mut factors, &word, depth)?,
                Kind::Ellipsis => range = Some(word.span),
                _ => match range.take() {
                    Some(span) => self.range(&mut terms, &mut factors, span, &word)?,
                    None => factors.push(self.symbol(&word)),
                },
            }
        }
        if let Some(span) = range {
            return error(span, "this range has no end");
        }
        terms.push(draft::term(factors, opener));
        Ok(terms)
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
        let bracket = match (self.draft.notation, bracket) {
            (Notation::Ll1Gen, Bracket::Option) => Bracket::Repeat,
            (Notation::Ll1Gen, Bracket::Repeat) => Bracket::Option,
            _ => bracket,
        };
        Ok(draft::nested(bracket, body, open.span.to(close.span)))
    }

    /// `x?`, `x*` or `x+`.
    fn postfix(&mut self, factors: &mut Vec<Factor>, sign: &Word, depth: usize) -> Reading<()> {
        let Some(operand) = factors.pop() else {
            return error(sign.span, format!("there is nothing before this `{}`", sign.text));
        };
        draft::check_depth(depth + 1, sign.span)?;
        let span = operand.span.to(sign.span);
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
        let (text, span) = (word.text.as_str(), word.span);
        match word.kind {
            Kind::Quoted if self.draft.notation == Notation::Ll1Gen && text.chars().nth(1).is_some() => {
                let members: indexmap::IndexSet<char> = text.chars().collect();
                let one = |c: char| draft::term(vec![draft::literal(c.encode_utf8(&mut [0; 4]), span)], span);
                draft::nested(Bracket::Group, members.into_iter().map(one).collect(), span)
            }
            Kind::Bracketed => draft::name(text, span),
            Kind::Word if text == "EOF" || self.draft.notation == Notation::Ll1Gen => draft::name(text, span),
            Kind::Word if self.names.contains(text) && !self.is_bracketed => draft::name(text, span),
            Kind::Word if text.starts_with(char::is_alphabetic) && !self.is_bracketed => {
                self.doubt(word);
                if !self.is_quoted || text.chars().count() == 1 {
                    return draft::literal(text, span);
                }
                self.draft.add_token(&Spelled { text: text.into(), span }, text);
                draft::name(text, span)
            }
            _ => draft::literal(text, span),
        }
    }

    /// Warns of a terminal that looks more like a nonterminal whose rule is missing.
    fn doubt(&mut self, word: &Word) {
        const MOST_DOUBTS: usize = 500;
        if self.doubts.len() >= MOST_DOUBTS || !self.doubts.insert(word.text.clone()) {
            return;
        }
        let is_capitalised = |name: &str| {
            let letters = || name.chars().filter(|c| c.is_alphabetic());
            name.starts_with(char::is_uppercase) && (letters().count() == 1 || letters().any(char::is_lowercase))
        };
        let is_alike = |name: &&str| is_capitalised(name) == is_capitalised(&word.text) && name.chars().count() > 3;
        let similar = most_similar(&word.text, self.names.iter().map(String::as_str).filter(is_alike));
        if similar.is_some() || is_capitalised(&word.text) && self.names.iter().all(|name| is_capitalised(name)) {
            let help = similar.map(|name| format!("did you mean `{name}`?"));
            let help = help.unwrap_or_else(|| "give it a rule; or, if it is a terminal, put it in quotes".into());
            let message = format!("`{}` has no rule, so it is taken as a terminal", word.text);
            self.draft.warn(Diagnostic::warning(word.span, message).with_help(help));
        }
    }
}
