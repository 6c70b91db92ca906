//! Turns the EBNF of tokens into patterns, and resolves `PARTS`.

use cocor_runtime::Diagnostic;

use super::Resolver;
use crate::generator::grammar::{Bracket, CharSet, Pattern, Span};
use crate::generator::limits;
use crate::generator::read::syntax::{Expression, Factor, FactorKind, ProductionDecl, Spelled, Term, TokenDecl};

/// A pair of brackets makes up to so many levels of a pattern.
const LEVELS_OF_A_BRACKET: usize = 3;

/// What a way to match says of the text after the token.
#[derive(Clone)]
pub(super) enum After {
    Context(Pattern),
    Not(CharSet),
}

impl After {
    pub fn word(&self) -> &'static str {
        match self {
            After::Context(_) => "`CONTEXT`",
            After::Not(_) => "`NOT`",
        }
    }
}

/// A token expression, with the ways to match that end in a `CONTEXT` or a `NOT` set apart.
#[derive(Default)]
pub(super) struct Matches {
    pub plain: Option<Pattern>,
    pub in_context: Vec<(Pattern, After)>,
}

impl From<Pattern> for Matches {
    fn from(pattern: Pattern) -> Matches {
        Matches { plain: Some(pattern), in_context: Vec::new() }
    }
}

/// The names that are no character sets, for explaining their use in a token.
#[derive(Default)]
pub(super) struct OtherNames<'a> {
    pub tokens: Vec<Spelled>,
    pub parts: &'a [TokenDecl],
    pub productions: &'a [ProductionDecl],
}

impl Resolver<'_> {
    pub(super) fn declare_parts(&mut self, others: &OtherNames) {
        for TokenDecl { name, is_literal, body, .. } in others.parts {
            let is_damaged = self.damage.covers(name.span.start);
            let matches = body.as_ref().filter(|_| !is_damaged).and_then(|body| self.matches(body, others));
            let earlier = self.parts.get(&name.text).map(|part| part.1).or(self.sets.get(&name.text).map(|set| set.1));
            let error = |message: String| Diagnostic::error(name.span, message);
            let fault = match (earlier, &matches) {
                _ if is_damaged => None,
                _ if *is_literal || body.is_none() => {
                    Some(("syntax", error("a part is written `name = expression.`".into())))
                }
                (Some(earlier), _) => {
                    let error =
                        error(format!("`{}` is defined twice", name.text)).with_related(earlier, "first defined here");
                    self.error("duplicate-set", error);
                    continue;
                }
                (_, Some(Matches { in_context, .. })) if !in_context.is_empty() => Some((
                    "bad-context",
                    error(format!("a part cannot have a {}", in_context[0].1.word()))
                        .with_help("put it at the end of the token"),
                )),
                (_, Some(Matches { plain: Some(pattern), .. }))
                    if pattern.extent().1 > LEVELS_OF_A_BRACKET * limits::BRACKET_DEPTH =>
                {
                    Some(("limit", error(limits::too_deep()).with_note("a part counts as a pair of brackets")))
                }
                _ => None,
            };
            let pattern = matches.filter(|_| fault.is_none()).and_then(|matches| matches.plain);
            fault.into_iter().for_each(|(code, error)| self.error(code, error));
            self.parts.insert(name.text.clone(), (pattern, name.span));
        }
    }

    fn part(&mut self, name: &Spelled) -> Option<Pattern> {
        let pattern = self.parts[&name.text].0.as_ref().filter(|_| self.part_nodes <= limits::PART_NODES)?;
        self.add_pieces(pattern.extent().0, name.span)?;
        self.parts[&name.text].0.clone()
    }

    /// Whether `factor` is `word`, and that is no name of the grammar's own.
    pub(super) fn is_keyword(&self, factor: &Factor, word: &str) -> bool {
        let is_free = !self.sets.contains_key(word) && !self.parts.contains_key(word);
        is_free && matches!(&factor.kind, FactorKind::Name(name, None) if name.text == word)
    }

    /// The one text that `pattern` matches, spelled as in `body` if that is a single string.
    pub(super) fn fixed_text(&self, body: &Expression, pattern: &Pattern) -> Option<String> {
        if let [Term { factors, .. }] = &body[..]
            && let [Factor { kind: FactorKind::Literal(text), .. }] = &factors[..]
        {
            return Some(text.clone());
        }
        pattern.fixed_text(self.grammar.ignore_case)
    }

    pub(super) fn matches(&mut self, expression: &[Term], others: &OtherNames) -> Option<Matches> {
        let terms: Vec<_> = expression.iter().map(|term| self.term_matches(term, others)).collect();
        let (mut plain, mut in_context) = (Vec::new(), Vec::new());
        for term in terms {
            let term = term?;
            plain.extend(term.plain);
            in_context.extend(term.in_context);
        }
        Some(Matches { plain: (!plain.is_empty()).then_some(Pattern::Choice(plain)), in_context })
    }

    pub(super) fn term_matches(&mut self, term: &Term, others: &OtherNames) -> Option<Matches> {
        let units = self.units(&term.factors);
        let parts: Vec<_> = units.iter().map(|unit| self.unit_matches(unit, others)).collect();
        let parts: Vec<Matches> = parts.into_iter().collect::<Option<_>>()?;
        let can_vanish = |part: &&Matches| part.plain.as_ref().is_some_and(Pattern::is_nullable);
        let last_needed = parts.len().saturating_sub(1 + parts.iter().rev().take_while(can_vanish).count());
        let (mut prefix, mut in_context) = (Vec::new(), Vec::new());
        for (index, part) in parts.into_iter().enumerate() {
            // What can be empty may still come after a `CONTEXT`, as in Coco/R.
            let is_early = |after: &&After| match after {
                After::Context(_) => index < last_needed,
                After::Not(_) => index + 1 < units.len(),
            };
            if let Some(after) = part.in_context.iter().map(|(_, after)| after).find(is_early) {
                return self.too_early(after, units[index][0].span);
            }
            for (head, context) in part.in_context {
                in_context.push((Pattern::Sequence(prefix.iter().cloned().chain([head]).collect()), context));
            }
            match part.plain {
                Some(pattern) => prefix.push(pattern),
                None => return Some(Matches { plain: None, in_context }),
            }
        }
        Some(Matches { plain: Some(Pattern::Sequence(prefix)), in_context })
    }

    /// Groups a factor with the `NOT` before it, and with the count after it.
    pub(super) fn units<'f>(&self, factors: &'f [Factor]) -> Vec<&'f [Factor]> {
        let is_count = |factor: &Factor| matches!(factor.kind, FactorKind::Count(_));
        factors.chunk_by(|last, next| self.is_keyword(last, "NOT") || is_count(next) && !is_count(last)).collect()
    }

    fn too_early<T>(&mut self, after: &After, span: Span) -> Option<T> {
        let error = Diagnostic::error(span, format!("{} must come at the end of a token", after.word()))
            .with_note("it names what follows the token, so no more of the token can come after it");
        self.error("bad-context", error);
        None
    }

    fn unit_matches(&mut self, unit: &[Factor], others: &OtherNames) -> Option<Matches> {
        match unit {
            [word, operand @ ..] if self.is_keyword(word, "NOT") => self.forbidding(word.span, operand, others),
            [factor, Factor { kind: FactorKind::Count(count), span }] => match self.factor_matches(factor, others)? {
                Matches { in_context, .. } if !in_context.is_empty() => self.too_early(&in_context[0].1, factor.span),
                Matches { plain, .. } => self.counted(plain?, count, *span).map(Matches::from),
            },
            _ => self.factor_matches(&unit[0], others),
        }
    }

    /// The `NOT` at `word`, with its `operand`.
    fn forbidding(&mut self, word: Span, operand: &[Factor], others: &OtherNames) -> Option<Matches> {
        if let [only] = operand
            && let Matches { plain: Some(next), in_context } = self.factor_matches(only, others)?
            && next.fixed_length() == Some(1)
            && in_context.is_empty()
        {
            return Some(Matches { plain: None, in_context: vec![(Pattern::EMPTY, After::Not(next.first()))] });
        }
        let span = operand.last().map_or(word, |last| word.to(last.span));
        let error = Diagnostic::error(span, "in a token, `NOT` takes the characters that must not come next")
            .with_help("write a set, one character, or a choice of those: `NOT letter`, `NOT ( letter | \".\" )`");
        self.error("bad-context", error);
        None
    }

    fn factor_matches(&mut self, factor: &Factor, others: &OtherNames) -> Option<Matches> {
        let help = match &factor.kind {
            FactorKind::Literal(text) | FactorKind::CharCode(text) => {
                return Some(Pattern::text(text, self.grammar.ignore_case).into());
            }
            FactorKind::Name(name, None) if self.parts.contains_key(&name.text) => {
                return self.part(name).map(Matches::from);
            }
            FactorKind::Name(name, None) => {
                let Some((set, _)) = self.sets.get(&name.text) else {
                    self.unknown_in_token(name, others);
                    return None;
                };
                return Some(Pattern::Set(set.clone()?).into());
            }
            FactorKind::Label(_) | FactorKind::Tag(_) => "only the parts of a production have names in the tree",
            FactorKind::Nested(bracket, inner) => {
                let Matches { plain, mut in_context } = self.matches(inner, others)?;
                let plain = match bracket {
                    Bracket::Group => plain,
                    Bracket::Option => Some(Pattern::Choice(plain.into_iter().chain([Pattern::EMPTY]).collect())),
                    Bracket::Repeat => {
                        if let Some((_, after)) = in_context.iter().find(|(_, after)| matches!(after, After::Not(_))) {
                            return self.too_early(after, factor.span);
                        }
                        let repeat = Pattern::Repeat(Box::new(plain.unwrap_or(Pattern::EMPTY)));
                        for (head, _) in &mut in_context {
                            *head = Pattern::Sequence(vec![repeat.clone(), head.clone()]);
                        }
                        Some(repeat)
                    }
                };
                return Some(Matches { plain, in_context });
            }
            FactorKind::Context(inner) => match self.matches(inner, others)? {
                Matches { plain: Some(context), in_context } if in_context.is_empty() => {
                    return Some(Matches { plain: None, in_context: vec![(Pattern::EMPTY, After::Context(context))] });
                }
                _ => "one `CONTEXT` cannot hold another, or a `NOT`",
            },
            FactorKind::Mistake => return None,
            FactorKind::Count(_) => "a count comes straight after a set, a part, a string or a bracket: `digit{4}`",
            FactorKind::Arguments(_) => "only productions have parameters",
            FactorKind::Any => "declare a set such as `other = ANY - '\"'.` in CHARACTERS, and use its name here",
            FactorKind::Action(_) => "put the action in a production; only a pragma has one, after its period",
            FactorKind::Name(..) | FactorKind::Weak | FactorKind::Hide | FactorKind::Sync | FactorKind::Resolver(_) => {
                "attributes, `^`, `WEAK`, `SYNC` and `IF` belong in PRODUCTIONS"
            }
        };
        self.error("syntax", Diagnostic::error(factor.span, "this cannot be part of a token").with_help(help));
        None
    }
}
