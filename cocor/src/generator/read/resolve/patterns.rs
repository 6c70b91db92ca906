//! Turns the EBNF of tokens into patterns, and resolves `PARTS`.

use cocor_runtime::Diagnostic;

use super::Resolver;
use crate::generator::grammar::{Bracket, Pattern};
use crate::generator::limits;
use crate::generator::read::syntax::{Expression, Factor, FactorKind, ProductionDecl, Spelled, Term, TokenDecl};

/// A pair of brackets makes up to so many levels of a pattern.
const LEVELS_OF_A_BRACKET: usize = 3;

/// A token expression, with the ways to match that end in a `CONTEXT` set apart.
#[derive(Default)]
pub(super) struct Matches {
    pub plain: Option<Pattern>,
    pub in_context: Vec<(Pattern, Pattern)>,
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
                    error("a part cannot have a `CONTEXT`".into()).with_help("put it at the end of the token"),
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
        self.part_nodes += pattern.extent().0;
        if self.part_nodes > limits::PART_NODES {
            let message =
                format!("written out, the parts would have more than the limit of {} pieces", limits::PART_NODES);
            self.error("limit", Diagnostic::error(name.span, message));
            return None;
        }
        Some(pattern.clone())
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
        let parts: Vec<_> = term.factors.iter().map(|factor| self.factor_matches(factor, others)).collect();
        let parts: Vec<Matches> = parts.into_iter().collect::<Option<_>>()?;
        let can_vanish = |part: &&Matches| part.plain.as_ref().is_some_and(Pattern::is_nullable);
        let last_needed = parts.len().saturating_sub(1 + parts.iter().rev().take_while(can_vanish).count());
        let (mut prefix, mut in_context) = (Vec::new(), Vec::new());
        for (index, part) in parts.into_iter().enumerate() {
            if index < last_needed && !part.in_context.is_empty() {
                let error = Diagnostic::error(term.factors[index].span, "`CONTEXT` must come at the end of a token");
                self.error(
                    "bad-context",
                    error.with_note("it names what follows the token, so no more of the token can come after it"),
                );
                return None;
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
                    return Some(Matches { plain: None, in_context: vec![(Pattern::EMPTY, context)] });
                }
                _ => "one `CONTEXT` cannot hold another",
            },
            FactorKind::Mistake => return None,
            FactorKind::Count(_) | FactorKind::Arguments(_) => "write it out",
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
