//! Resolves the scanner's sections: character sets, tokens, comments, `IGNORE` and `NAMES`.

use cocor_runtime::Diagnostic;

use super::patterns::{After, Matches, OtherNames};
use super::{Resolver, Symbol};
use crate::generator::grammar::{
    CharSet, Comment, CommentForm, Definition, Pattern, Role, Span, Terminal, TerminalId, TokenRule,
};
use crate::generator::read::mistakes;
use crate::generator::read::syntax::{
    CommentDecl, Expression, Factor, FactorKind, NameDecl, ProductionDecl, SetDecl, SetTerm, Sign, Spelled, Term,
    TokenDecl,
};

impl Resolver<'_> {
    pub(super) fn declare_sets(&mut self, sets: &[SetDecl]) {
        for (index, SetDecl { name, terms, .. }) in sets.iter().enumerate() {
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

    pub(super) fn declare_tokens(
        &mut self,
        tokens: Vec<TokenDecl>,
        parts: &[TokenDecl],
        productions: &[ProductionDecl],
    ) {
        let named = tokens.iter().filter(|token| !token.is_literal);
        let others = OtherNames { tokens: named.map(|token| token.name.clone()).collect(), parts, productions };
        self.declare_parts(&others);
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
                    phrase: None,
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
        if let [term] = &body[..]
            && let [opener @ .., word, Factor { kind: FactorKind::Action(code), .. }] = &term.factors[..]
            && self.is_keyword(word, "SCAN")
        {
            let opener = self.opener(opener, word.span, others)?;
            self.grammar.hooks.push((id, code.clone()));
            return Some(Definition::Class(vec![opener.into()]));
        }
        let is_delimited = |term: &Term| term.factors.first().is_some_and(|first| self.is_keyword(first, "FROM"));
        let (delimited, regular): (Vec<Term>, Vec<Term>) = body.iter().cloned().partition(is_delimited);
        let closers = Vec::from_iter(delimited.iter().map(|term| self.delimited_token(term, others)));
        let Matches { plain, in_context } = self.matches(&regular, others)?;
        let closers = closers.into_iter().collect::<Option<Vec<_>>>()?;
        let closed = closers.into_iter().map(|closer| TokenRule {
            pattern: closer.opener(),
            context: None,
            forbidden: None,
            closer: Some(closer),
        });
        let with_context = in_context.into_iter().map(|(pattern, after)| match after {
            After::Context(context) => TokenRule { context: Some(context), ..pattern.into() },
            After::Not(set) => TokenRule { forbidden: Some(set), ..pattern.into() },
        });
        let rules: Vec<_> = plain.map(TokenRule::from).into_iter().chain(with_context).chain(closed).collect();
        let text = match &rules[..] {
            [TokenRule { pattern, context: None, forbidden: None, closer: None }] => self.fixed_text(body, pattern),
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

    pub(super) fn declare_comments(&mut self, comments: &[CommentDecl]) {
        for comment in comments {
            let span = expression_span(&comment.open);
            if let ([open], [close]) = (&comment.open[..], &comment.close[..])
                && self.repeated(&open.factors, &close.factors).is_some()
            {
                self.matched_comment(open, close, comment.is_nested);
                continue;
            }
            let (open, close) = (self.delimiter(&comment.open), self.delimiter(&comment.close));
            if let Some((open, close)) = open.zip(close).filter(|_| !self.damage.covers(span.start)) {
                let close = Some(close).filter(|close| !matches!(close.as_str(), "\n" | "\r" | "\r\n"));
                self.grammar.comments.push(Comment {
                    open,
                    close,
                    is_nested: comment.is_nested,
                    form: CommentForm::Fixed,
                    span,
                });
            }
        }
    }

    fn delimiter(&mut self, expression: &Expression) -> Option<String> {
        let Matches { plain, in_context } = self.matches(expression, &OtherNames::default())?;
        let pattern = plain.filter(|_| in_context.iter().all(|(_, after)| matches!(after, After::Context(_))));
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
