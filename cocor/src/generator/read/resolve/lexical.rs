//! Resolves the scanner's sections: character sets, tokens, comments, `IGNORE` and `NAMES`.

use cocor_runtime::Diagnostic;

use super::{Resolver, Symbol};
use crate::generator::grammar::{
    Bracket, CharSet, Comment, Definition, Pattern, Role, Span, Terminal, TerminalId, TokenRule,
};
use crate::generator::read::mistakes;
use crate::generator::read::syntax::{
    CommentDecl, Expression, Factor, FactorKind, NameDecl, ProductionDecl, SetDecl, SetTerm, Sign, Spelled, Term,
    TokenDecl,
};

/// A token expression, with the ways to match that end in a `CONTEXT` set apart.
#[derive(Default)]
struct Matches {
    plain: Option<Pattern>,
    in_context: Vec<(Pattern, Pattern)>,
}

impl From<Pattern> for Matches {
    fn from(pattern: Pattern) -> Matches {
        Matches { plain: Some(pattern), in_context: Vec::new() }
    }
}

/// The names that are no character sets, for explaining their use in a token.
pub(super) struct OtherNames<'a> {
    pub tokens: Vec<Spelled>,
    pub productions: &'a [ProductionDecl],
}

impl Resolver<'_> {
    pub(super) fn declare_sets(&mut self, sets: &[SetDecl]) {
        for (index, SetDecl { name, terms }) in sets.iter().enumerate() {
            let set = self.set(terms, &sets[index..]).filter(|_| !self.damage.covers(name.span.start));
            if let Some(&(_, earlier)) = self.sets.get(&name.text) {
                let error = Diagnostic::error(name.span, format!("the character set `{}` is defined twice", name.text));
                self.error("duplicate-set", error.with_related(earlier, "first defined here"));
                continue;
            }
            if set.as_ref().is_some_and(CharSet::is_empty) {
                let warning = Diagnostic::warning(name.span, format!("the character set `{}` is empty", name.text));
                self.diagnostics.push(warning.with_code("empty-set"));
            }
            self.sets.insert(name.text.clone(), (set, name.span));
        }
    }

    /// `later` are the sets that are not declared yet.
    fn set(&mut self, terms: &[(Sign, SetTerm)], later: &[SetDecl]) -> Option<CharSet> {
        let mut result = Some(CharSet::default());
        self.diagnostics.extend(mistakes::false_range(terms));
        for (sign, term) in terms {
            // Each term is folded, so that `ANY - "x"` leaves out both cases.
            let set = self.set_term(term, later).map(|set| set.folded(self.grammar.ignore_case));
            result = result.zip(set).map(|(result, set)| match sign {
                Sign::Plus => result.union(&set),
                Sign::Minus => result.minus(&set),
            });
        }
        result
    }

    fn set_term(&mut self, term: &SetTerm, later: &[SetDecl]) -> Option<CharSet> {
        match term {
            SetTerm::Any => Some(CharSet::range('\0', char::MAX)),
            SetTerm::Members(members) => Some(CharSet::from_ranges(members.text.chars().map(|c| (c, c)))),
            SetTerm::Name(name) => match self.sets.get(&name.text) {
                Some((set, _)) => set.clone(),
                None => {
                    self.unknown_in_set(name, later);
                    None
                }
            },
            SetTerm::Class(function, class) => {
                let set = CharSet::unicode(&class.text).filter(|_| function.text == "UNICODE");
                let help = "write UNICODE(\"…\") with a general category such as Lu or Letter, a script such as Greek, or a property such as XID_Start";
                let error =
                    Diagnostic::error(function.span.to(class.span), "there is no such Unicode class").with_help(help);
                self.diagnostics.extend(set.is_none().then(|| error.with_code("undefined-set")));
                set
            }
            SetTerm::Range(low, high) => {
                let span = low.span.to(high.span);
                let (Ok(first), Ok(last)) = (low.text.parse::<char>(), high.text.parse::<char>()) else {
                    self.error("bad-range", Diagnostic::error(span, "each end of a range must be one character"));
                    return None;
                };
                if first > last {
                    self.error(
                        "bad-range",
                        Diagnostic::error(span, "this range runs backwards").with_help("swap its ends"),
                    );
                    return None;
                }
                self.diagnostics.extend(mistakes::mixed_range(first, last, span.range()));
                Some(CharSet::range(first, last))
            }
        }
    }

    pub(super) fn declare_tokens(&mut self, tokens: Vec<TokenDecl>, productions: &[ProductionDecl]) {
        let named = tokens.iter().filter(|token| !token.is_literal);
        let others = OtherNames { tokens: named.map(|token| token.name.clone()).collect(), productions };
        for token in tokens {
            let is_damaged = self.damage.covers(token.name.span.start);
            let is_debris = || self.symbols.contains_key(&token.name.text) || self.sets.contains_key(&token.name.text);
            if is_damaged && token.body.is_none() && (token.is_literal || is_debris()) {
                continue;
            }
            if token.is_literal {
                self.literal(&token.name.text, token.name.span);
                if token.body.is_some() {
                    let error =
                        Diagnostic::error(token.name.span, "a literal stands for itself, and cannot be defined");
                    self.error("syntax", error.with_help("put a name on the left of `=`"));
                }
                continue;
            }
            let id = TerminalId(self.grammar.terminals.len());
            // Nothing refers to a pragma, so its name need not be unique.
            if token.is_pragma || self.declare(&token.name, Symbol::Terminal(id)) {
                let body = token.body.as_ref().filter(|_| !is_damaged);
                let definition = body.and_then(|body| self.definition(id, &token.name, body, &others));
                self.add_terminal(Terminal {
                    name: Some(token.name.text),
                    alias: None,
                    role: if token.is_pragma { Role::Pragma(token.action) } else { Role::Token },
                    definition: definition.unwrap_or(Definition::External),
                    span: token.name.span,
                });
            }
        }
    }

    fn definition(
        &mut self,
        id: TerminalId,
        name: &Spelled,
        body: &Expression,
        others: &OtherNames,
    ) -> Option<Definition> {
        let Matches { plain, in_context } = self.matches(body, others)?;
        let with_context =
            in_context.into_iter().map(|(pattern, context)| TokenRule { pattern, context: Some(context) });
        let rules: Vec<_> =
            plain.map(|pattern| TokenRule { pattern, context: None }).into_iter().chain(with_context).collect();
        let text = match &rules[..] {
            [TokenRule { pattern, context: None }] => self.fixed_text(body, pattern),
            _ => None,
        };
        let Some(text) = text else {
            if rules.iter().any(|rule| rule.pattern.is_nullable()) {
                let warning = Diagnostic::warning(name.span, format!("the token `{}` might be empty", name.text))
                    .with_note("the scanner gives only tokens of at least one character")
                    .with_help("write `x { x }` for one or more, and make the token optional where it is used");
                self.diagnostics.push(warning.with_code("empty-token"));
            }
            return Some(Definition::Class(rules));
        };
        if text.is_empty() {
            self.error("empty-token", Diagnostic::error(name.span, format!("the token `{}` is empty", name.text)));
            return None;
        }
        let first = *self.literals.entry(self.literal_key(&text)).or_insert(id);
        if first != id {
            let other = &self.grammar[first];
            let message = format!("the tokens {} and {} cannot be told apart", other.spelling(), name.text);
            let error = Diagnostic::error(name.span, message).with_related(other.span, "this has the same text");
            self.error("indistinguishable-tokens", error);
            return None;
        }
        Some(Definition::Literal(text))
    }

    /// The one text that `pattern` matches, spelled as in `body` if that is a single string.
    fn fixed_text(&self, body: &Expression, pattern: &Pattern) -> Option<String> {
        if let [Term { factors, .. }] = &body[..]
            && let [Factor { kind: FactorKind::Literal(text), .. }] = &factors[..]
        {
            return Some(text.clone());
        }
        pattern.fixed_text(self.grammar.ignore_case)
    }

    fn matches(&mut self, expression: &Expression, others: &OtherNames) -> Option<Matches> {
        let terms: Vec<_> = expression.iter().map(|term| self.term_matches(term, others)).collect();
        let (mut plain, mut in_context) = (Vec::new(), Vec::new());
        for term in terms {
            let term = term?;
            plain.extend(term.plain);
            in_context.extend(term.in_context);
        }
        Some(Matches { plain: (!plain.is_empty()).then_some(Pattern::Choice(plain)), in_context })
    }

    fn term_matches(&mut self, term: &Term, others: &OtherNames) -> Option<Matches> {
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
            FactorKind::Name(name, None) => {
                let Some((set, _)) = self.sets.get(&name.text) else {
                    self.unknown_in_token(name, others);
                    return None;
                };
                return Some(Pattern::Set(set.clone()?).into());
            }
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
            FactorKind::Any => "declare a set such as `other = ANY - '\"'.` in CHARACTERS, and use its name here",
            FactorKind::Action(_) => "put the action in a production; only a pragma has one, after its period",
            FactorKind::Name(..) | FactorKind::Weak | FactorKind::Hide | FactorKind::Sync | FactorKind::Resolver(_) => {
                "attributes, `^`, `WEAK`, `SYNC` and `IF` belong in PRODUCTIONS"
            }
        };
        self.error("syntax", Diagnostic::error(factor.span, "this cannot be part of a token").with_help(help));
        None
    }

    pub(super) fn declare_comments(&mut self, comments: &[CommentDecl]) {
        for comment in comments {
            let span = expression_span(&comment.open);
            let (open, close) = (self.delimiter(&comment.open), self.delimiter(&comment.close));
            if let Some((open, close)) = open.zip(close).filter(|_| !self.damage.covers(span.start)) {
                let close = Some(close).filter(|close| !matches!(close.as_str(), "\n" | "\r" | "\r\n"));
                self.grammar.comments.push(Comment { open, close, is_nested: comment.is_nested, span });
            }
        }
    }

    fn delimiter(&mut self, expression: &Expression) -> Option<String> {
        let pattern = self.matches(expression, &OtherNames { tokens: Vec::new(), productions: &[] })?.plain;
        let is_line_end = |pattern: &Pattern| {
            let line_ends = CharSet::from_ranges([('\n', '\n'), ('\r', '\r')]);
            !pattern.is_nullable() && pattern.first().minus(&line_ends).is_empty()
        };
        let text = pattern.and_then(|pattern| {
            self.fixed_text(expression, &pattern).or_else(|| is_line_end(&pattern).then(|| "\n".into()))
        });
        let text = text.filter(|text| !text.is_empty());
        if text.is_none() {
            let error = Diagnostic::error(expression_span(expression), "a comment's delimiter must be one fixed text");
            self.error(
                "bad-comment",
                error.with_help("write one COMMENTS line for each form, or describe the comment as a pragma"),
            );
        }
        text
    }

    pub(super) fn declare_ignored(&mut self, ignored: &[Vec<(Sign, SetTerm)>]) {
        for terms in ignored {
            let set = self.set(terms, &[]).unwrap_or_default();
            self.grammar.ignored = set.union(&self.grammar.ignored);
        }
        // A grammar that provides for one half of CR LF gets the other half skipped.
        let begins_token = |c| self.grammar.terminals.iter().any(|terminal| terminal.can_start_with(c));
        let is_provided_for = |c| self.grammar.ignored.contains(c) || begins_token(c);
        if is_provided_for('\r') != is_provided_for('\n') {
            let other = if is_provided_for('\r') { '\n' } else { '\r' };
            self.grammar.ignored = CharSet::range(other, other).union(&self.grammar.ignored);
        }
    }

    pub(super) fn declare_names(&mut self, names: &[NameDecl]) {
        for NameDecl { alias, token, is_literal } in names {
            let id = match self.symbols.get(&token.text) {
                _ if *is_literal => self.literals.get(&self.literal_key(&token.text)).copied(),
                Some(&(Symbol::Terminal(id), _)) => Some(id),
                _ => None,
            };
            match id {
                Some(id) => self.grammar.terminals[id.0].alias = Some(alias.text.clone()),
                None => {
                    let warning = Diagnostic::warning(token.span, "the grammar has no such token to name");
                    self.diagnostics.push(warning.with_code("unused-name"));
                }
            }
        }
    }
}

fn expression_span(expression: &Expression) -> Span {
    let ends = expression.first().zip(expression.last());
    ends.map_or(Span::default(), |(first, last)| first.span.to(last.span))
}
