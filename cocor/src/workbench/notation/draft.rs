//! What the reader of a notation has found, and the way from there to a [`Grammar`].

use std::collections::HashSet;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;
use indexmap::IndexMap;

use super::cursor::Reading;
use crate::generator::grammar::notation::{Conventions, Precedence};
use crate::generator::grammar::{Bracket, Grammar, HostLanguage, Notation, Span, quote_literal};
use crate::generator::limits;
use crate::generator::read::damage::Damage;
use crate::generator::read::resolve;
use crate::generator::read::syntax::{Expression, Factor, FactorKind, ProductionDecl, Spelled, Term};

/// How many factors may be copied to spell out repetitions that Cocol has no form for.
const MOST_COPIES: usize = 1_000_000;

/// A token, as a rule names it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TokenName {
    Name(String),
    Literal(String),
}

/// What is known of a text from outside it.
#[derive(Clone, Copy)]
pub struct Hints<'a> {
    pub goal: Option<&'a str>,
    pub epsilon: Option<&'a str>,
    /// Otherwise its encoding is a guess.
    pub is_unicode: bool,
}

pub struct Draft {
    pub notation: Notation,
    pub conventions: Conventions,
    /// Otherwise it is the first rule.
    pub goal: Option<Spelled>,
    pub further_goals: Vec<Spelled>,
    pub rules: IndexMap<String, (Span, Expression)>,
    /// The character sets by name, each as its Cocol.
    pub sets: IndexMap<String, String>,
    /// The named tokens, each with a place and its Cocol. One that cannot be typed has none.
    pub tokens: IndexMap<String, (Span, Option<String>)>,
    /// Each with its place and its Cocol.
    pub comments: Vec<(Span, String)>,
    pub ignore_case: bool,
    /// Whether a line end is part of a named token.
    pub sees_lines: bool,
    /// Comments and host code, each with its offset.
    pub remarks: Vec<(usize, String)>,
    pub token_ranks: IndexMap<TokenName, Precedence>,
    /// By the offset of an alternative.
    pub alternative_ranks: IndexMap<usize, Precedence>,
    pub warnings: Vec<Diagnostic>,
    copies: usize,
}

pub fn name(text: &str, span: Span) -> Factor {
    Factor { kind: FactorKind::Name(Spelled { text: text.into(), span }, None), span }
}

pub fn literal(text: &str, span: Span) -> Factor {
    Factor { kind: FactorKind::Literal(text.into()), span }
}

pub fn nested(bracket: Bracket, body: Expression, span: Span) -> Factor {
    Factor { kind: FactorKind::Nested(bracket, body), span }
}

/// `empty` is its place if it has no factors.
pub fn term(factors: Vec<Factor>, empty: Span) -> Term {
    let span = factors.first().zip(factors.last()).map_or(empty, |(first, last)| first.span.to(last.span));
    Term { factors, span }
}

/// The offset after a rule, given the place of its name.
pub fn end_of_rule(name: Span, body: &[Term]) -> usize {
    body.iter().map(|term| term.span.end).max().unwrap_or(0).max(name.end)
}

/// Visits every factor, however deep.
pub fn for_each_factor(body: &mut [Term], visit: &mut impl FnMut(&mut Factor)) {
    for factor in body.iter_mut().flat_map(|term| &mut term.factors) {
        if let FactorKind::Nested(_, inner) = &mut factor.kind {
            for_each_factor(inner, visit);
        }
        visit(factor);
    }
}

pub fn limit<T>(span: Span, message: String) -> Reading<T> {
    let help = "move the inner part to a rule of its own";
    Err(Diagnostic::error(span, message).with_code("limit").with_help(help).into())
}

pub fn check_depth(depth: usize, span: Span) -> Reading<()> {
    match depth > limits::BRACKET_DEPTH {
        true => limit(span, limits::too_deep()),
        false => Ok(()),
    }
}

impl TokenName {
    pub fn of(factor: &Factor) -> Option<TokenName> {
        match &factor.kind {
            FactorKind::Name(name, _) => Some(TokenName::Name(name.text.clone())),
            FactorKind::Literal(text) => Some(TokenName::Literal(text.clone())),
            _ => None,
        }
    }
}

/// Whether `c` may be part of a name, as `grammars/Cocol.atg` has it.
fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || matches!(c, '_' | '\u{c0}'..='\u{1fff}' | '\u{3041}'..='\u{d7a3}') && !matches!(c, '×' | '÷' | '\u{61c}')
}

/// A name that Cocol allows, and that is not `is_taken`.
pub fn cocol_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    const RESERVED: &str = "ANY CHARACTERS CHR COMMENTS COMPILER CONTEXT END EOF FROM IF IGNORE IGNORECASE LOOKAHEAD NAMES NESTED \
                            PRAGMAS PRECEDENCE PREFER PRODUCTIONS SYNC TERMINALS TO TOKENS WEAK";
    let stem = name.trim_end_matches(super::heads::is_prime);
    let plain = |c: char| match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        _ if is_name_character(c) => c,
        _ => '_',
    };
    let mut wish: String = stem.chars().map(plain).collect();
    if wish.starts_with(|c: char| c.is_ascii_digit()) {
        wish.insert(0, '_');
    }
    if RESERVED.split(' ').any(|word| word == wish) {
        wish.push('_');
    }
    let primes = name[stem.len()..].chars().count();
    let numbered = (primes..).map(|number| if number == 0 { wish.clone() } else { format!("{wish}{number}") });
    numbered.into_iter().find(|name| !is_taken(name)).unwrap_or_default()
}

impl Draft {
    pub fn new(notation: Notation) -> Draft {
        let (rules, sets, tokens, comments, remarks, token_ranks, alternative_ranks, warnings) = Default::default();
        Draft {
            notation,
            conventions: Conventions::default(),
            goal: None,
            further_goals: Vec::new(),
            rules,
            sets,
            tokens,
            comments,
            ignore_case: false,
            sees_lines: false,
            remarks,
            token_ranks,
            alternative_ranks,
            warnings,
            copies: 0,
        }
    }

    /// A further rule for a name adds alternatives.
    pub fn add_rule(&mut self, name: Spelled, body: Expression) {
        self.rules.entry(name.text).or_insert((name.span, Vec::new())).1.extend(body);
    }

    /// Takes the token `word` for the empty text.
    pub fn without(mut self, word: Option<&str>) -> Draft {
        let Some(word) = word.filter(|word| !self.rules.contains_key(*word)) else { return self };
        let mut is_used = false;
        let mut strip = |body: &mut [Term]| {
            let is_word = |factor: &mut Factor| matches!(TokenName::of(factor), Some(TokenName::Name(text) | TokenName::Literal(text)) if text == word);
            body.iter_mut().for_each(|term| is_used |= term.factors.extract_if(.., is_word).count() > 0);
        };
        for (_, body) in self.rules.values_mut() {
            strip(body);
            for_each_factor(body, &mut |factor| {
                if let FactorKind::Nested(_, inner) = &mut factor.kind {
                    strip(inner);
                }
            });
        }
        self.tokens.shift_remove(word);
        self.conventions.facts.extend(is_used.then(|| format!("ε is {}", quote(word))));
        self
    }

    pub fn add_remarks(&mut self, text: &str, spans: &[Span]) {
        // A remark at the end of a line belongs to the rule on that line, so it counts as at its start.
        for (index, span) in spans.iter().enumerate() {
            let earlier = index.checked_sub(1).map_or(0, |index| spans[index].start.min(span.start));
            let line = text[earlier..span.start].rfind('\n').map(|at| earlier + at + 1);
            let offset = line.or(self.remarks.last().map(|remark| remark.0)).unwrap_or(0);
            self.remarks.push((offset, text[span.range()].into()));
        }
    }

    /// Declares a token that matches just `text`.
    pub fn add_token(&mut self, name: &Spelled, text: &str) {
        self.tokens.entry(name.text.clone()).or_insert_with(|| (name.span, Some(quote_literal(text))));
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning.with_code("notation"));
    }

    pub fn copy(&mut self, factors: &[Factor], span: Span) -> Reading<Vec<Factor>> {
        let mut copy = [term(factors.to_vec(), span)];
        for_each_factor(&mut copy, &mut |_| self.copies += 1);
        if self.copies > MOST_COPIES {
            return limit(
                span,
                format!("spelling out this repetition takes more than the limit of {MOST_COPIES} symbols"),
            );
        }
        let [copy] = copy;
        Ok(copy.factors)
    }

    pub fn goal_name(&self) -> Spelled {
        let first = self.rules.first().map(|(text, (span, _))| Spelled { text: text.clone(), span: *span });
        self.goal.clone().or(first).unwrap_or_default()
    }

    /// The sections of Cocol before `PRODUCTIONS`. `rename` gives the name of each token there.
    pub fn lexical_sections(&self, rename: impl Fn(usize, &str) -> String) -> String {
        let mut text = String::from(if self.ignore_case { "IGNORECASE\n" } else { "" });
        let mut section = |heading: &str, lines: Vec<String>| {
            text.extend((!lines.is_empty()).then(|| format!("{heading}\n  {}\n", lines.join("\n  "))));
        };
        section("CHARACTERS", self.sets.iter().map(|(name, set)| format!("{name} = {set}.")).collect());
        let token = |(index, (name, (_, body))): (usize, (&String, &(Span, Option<String>)))| {
            rename(index, name) + &body.as_ref().map(|body| format!(" = {body}.")).unwrap_or_default()
        };
        section("TOKENS", self.tokens.iter().enumerate().map(token).collect());
        text.extend(self.comments.iter().map(|(_, comment)| format!("COMMENTS {comment}\n")));

        let mut starts = HashSet::new();
        for (_, body) in self.rules.values() {
            for_each_factor(&mut body.clone(), &mut |factor| {
                if let FactorKind::Literal(text) = &factor.kind {
                    starts.extend(text.chars().next());
                }
            });
        }
        let sees_lines = self.sees_lines || starts.contains(&'\n') || starts.contains(&'\r');
        let skipped = [(!starts.contains(&'\t')).then_some(r"'\t'"), (!sees_lines).then_some(r"'\r' + '\n'")];
        let skipped: Vec<&str> = skipped.into_iter().flatten().collect();
        text.extend((!skipped.is_empty()).then(|| format!("IGNORE {}\n", skipped.join(" + "))));
        text
    }

    pub fn resolve(self) -> (Option<Grammar>, Vec<Diagnostic>) {
        let sections = self.lexical_sections(|index, _| format!("t{index}"));
        let mut file = crate::generator::read::parse(&format!("COMPILER G\n{sections}PRODUCTIONS G = . END G."))
            .0
            .map(|parsed| parsed.file)
            .unwrap_or_default();
        for (token, (name, (span, _))) in file.tokens.iter_mut().zip(&self.tokens) {
            token.name = Spelled { text: name.clone(), span: *span };
        }
        for (comment, (span, _)) in file.comments.iter_mut().zip(&self.comments) {
            comment.open.iter_mut().for_each(|term| term.span = *span);
        }
        (file.name, file.end_name) = (self.goal_name(), Spelled::default());
        file.goals = self.further_goals;
        let production =
            |(text, (span, body))| ProductionDecl { name: Spelled { text, span }, body, ..ProductionDecl::default() };
        file.productions = self.rules.into_iter().map(production).collect();

        let (mut grammar, mut diagnostics) =
            resolve::resolve(file, HostLanguage::Unknown, Vec::new(), &Damage::default());
        let rank = |(id, terminal): (_, &crate::generator::grammar::Terminal)| {
            let name = terminal
                .name
                .clone()
                .map(TokenName::Name)
                .or(terminal.literal().map(|text| TokenName::Literal(text.into())));
            Some((id, *self.token_ranks.get(&name?)?))
        };
        grammar.precedences.tokens = grammar.terminals().filter_map(rank).collect();
        grammar.precedences.alternatives = self.alternative_ranks.into_iter().collect();
        (grammar.notation, grammar.conventions) = (self.notation, self.conventions);
        diagnostics.extend(self.warnings);
        (Some(grammar), diagnostics)
    }
}
