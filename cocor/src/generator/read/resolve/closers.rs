//! Resolves `FROM opener TO closer`, in a token or in a comment whose closer repeats a part of its opener.

use cocor_runtime::Diagnostic;

use super::Resolver;
use super::patterns::{After, Matches, OtherNames};
use crate::generator::grammar::{Bracket, CharSet, Closer, Comment, CommentForm, Pattern, Span};
use crate::generator::read::syntax::{Factor, FactorKind, Term};

impl Resolver<'_> {
    /// The indices of the first name that the closer shares with the opener, of those with more than one text.
    pub(super) fn repeated(&self, opener: &[Factor], closer: &[Factor]) -> Option<[usize; 2]> {
        let name = |factors: &[Factor], index: usize| match (&factors[index].kind, factors.get(index + 1)) {
            (_, Some(Factor { kind: FactorKind::Count(_), .. })) => None,
            (FactorKind::Name(name, None), _) => Some(name.text.clone()),
            _ => None,
        };
        let varies = |name: &String| {
            let set = self.sets.get(name).and_then(|(set, _)| set.clone().map(Pattern::Set));
            let pattern = self.parts.get(name).and_then(|(part, _)| part.clone()).or(set);
            pattern.is_some_and(|pattern| pattern.fixed_text(self.grammar.ignore_case).is_none())
        };
        (0..closer.len()).find_map(|index| {
            let wanted = name(closer, index).filter(varies)?;
            Some([(0..opener.len()).find(|&own| name(opener, own).as_ref() == Some(&wanted))?, index])
        })
    }

    /// `term` begins with `FROM`.
    pub(super) fn delimited_token(&mut self, term: &Term, others: &OtherNames) -> Option<Closer> {
        let Some(to) = term.factors.iter().position(|factor| self.is_keyword(factor, "TO")) else {
            let error = Diagnostic::error(term.factors[0].span, "this `FROM` has no `TO`");
            self.error(
                "syntax",
                error.with_help("write `FROM opener TO closer`, with any alternatives of the opener in brackets"),
            );
            return None;
        };
        let (opener, closer) = (&term.factors[1..to], &term.factors[to + 1..]);
        let Some(word) = closer.iter().position(|factor| self.is_keyword(factor, "ESCAPE")) else {
            return self.closer(opener, closer, term.span, others);
        };
        let (escape, plain) =
            (self.fixed(&closer[word + 1..], others)?, self.closer(opener, &closer[..word], term.span, others)?);
        if escape.len() != 1 || plain.around.concat().contains(&escape) {
            let error =
                Diagnostic::error(closer[word].span, "`ESCAPE` takes one ASCII character that is not in the closer");
            self.error(
                "bad-closer",
                error
                    .with_help("write a quote that is doubled as a plain token: `quote { other | quote quote } quote`"),
            );
        }
        Some(Closer { escape: escape.bytes().next(), ..plain })
    }

    pub(super) fn matched_comment(&mut self, open: &Term, close: &Term, is_nested: bool) {
        if is_nested {
            let error = Diagnostic::error(
                open.span.to(close.span),
                "a comment whose closer repeats its opener cannot be `NESTED`",
            );
            return self
                .error("bad-comment", error.with_note("such comments hold one another by having different closers"));
        }
        if let Some(closer) = self.closer(&open.factors, &close.factors, open.span, &OtherNames::default()) {
            let close = Some(closer.around.join(&closer.opener[1].example()));
            let (span, open) = (open.span, closer.opener().example());
            self.grammar.comments.push(Comment {
                open,
                close,
                is_nested,
                form: CommentForm::Matched(closer.into()),
                span,
            });
        }
    }

    /// The pattern with which a token begins. `place` is where to say that it may be empty.
    pub(super) fn opener(&mut self, factors: &[Factor], place: Span, others: &OtherNames) -> Option<Pattern> {
        let pattern = self.plain(factors, others)?;
        if pattern.is_nullable() {
            let error = Diagnostic::error(place, "the opener might be empty");
            self.error("empty-token", error.with_help("say with which characters this begins"));
            return None;
        }
        Some(pattern)
    }

    fn plain(&mut self, factors: &[Factor], others: &OtherNames) -> Option<Pattern> {
        let matches = self.term_matches(&Term { factors: factors.into(), span: Span::default() }, others)?;
        if let Some((_, after)) = matches.in_context.first() {
            let error = Diagnostic::error(factors.last()?.span, format!("{} cannot come here", after.word()));
            let note = match after {
                After::Context(_) => "an opener has none, and a closer only at its end",
                After::Not(_) => "after a closer, say what may follow instead: `CONTEXT (set)`",
            };
            self.error("bad-context", error.with_note(note));
            return None;
        }
        matches.plain
    }

    fn fixed(&mut self, factors: &[Factor], others: &OtherNames) -> Option<String> {
        let texts = self.units(factors).into_iter().map(|unit| {
            let text = match unit {
                [Factor { kind: FactorKind::Literal(text), .. }] => Some(text.clone()),
                _ => self.plain(unit, others)?.fixed_text(self.grammar.ignore_case),
            };
            if text.is_none() {
                let help = "give a part of the opener a name in PARTS, and use that name on both sides of `TO`\nonly `{ set }` may come just before that name; for any other closer there is `SCAN`";
                let error =
                    Diagnostic::error(unit[0].span, "a closer is a fixed text, apart from one name that it repeats");
                self.error("bad-closer", error.with_help(help));
            }
            text
        });
        texts.collect()
    }

    fn closer(&mut self, opener: &[Factor], closer: &[Factor], place: Span, others: &OtherNames) -> Option<Closer> {
        let whole = self.opener(opener, place, others)?;
        let (closer, next) = match closer {
            [closer @ .., Factor { kind: FactorKind::Context(next), span }] => {
                let Matches { plain, in_context } = self.matches(next, others)?;
                let has_not = in_context.iter().any(|(_, after)| matches!(after, After::Not(_)));
                let next = plain.filter(|next| next.fixed_length() == Some(1) && !has_not);
                if next.is_none() {
                    self.error("bad-context", Diagnostic::error(*span, "the `CONTEXT` of a closer is one character"));
                }
                (closer, Some(next?.first()))
            }
            _ => (closer, None),
        };
        let Some([first, again]) = self.repeated(opener, closer) else {
            let around = [self.fixed(closer, others)?, String::new()];
            if around[0].is_empty() && next.is_none() {
                self.error("bad-closer", Diagnostic::error(place, "the closer is empty"));
            }
            return Some(Closer {
                opener: [whole, Pattern::EMPTY, Pattern::EMPTY],
                around,
                indentation: CharSet::default(),
                next,
                escape: None,
                part: None,
            });
        };
        let (before, blanks) = match &closer[..again] {
            [before @ .., Factor { kind: FactorKind::Nested(Bracket::Repeat, blank), span }] => {
                (before, Some((self.matches(blank, others)?.plain?, *span)))
            }
            before => (before, None),
        };
        let around = [self.fixed(before, others)?, self.fixed(&closer[again + 1..], others)?];
        let [head, part, tail] =
            [0..first, first..first + 1, first + 1..opener.len()].map(|range| self.plain(&opener[range], others));
        let (opener_parts, indentation) =
            ([head?, part?, tail?], blanks.as_ref().map(|(blank, _)| blank.first()).unwrap_or_default());
        let rest = Pattern::Sequence(vec![opener_parts[1].clone(), Pattern::text(&around[1], false)]);
        let is_apart = !rest.is_nullable()
            && rest.first().intersection(&indentation).is_empty()
            && !around[0].ends_with(|c| indentation.contains(c));
        if let Some((_, span)) = blanks.filter(|(blank, _)| !is_apart || blank.fixed_length() != Some(1)) {
            let note =
                "it is one set, of characters that neither end what comes before it nor begin what must come after it";
            self.error(
                "bad-closer",
                Diagnostic::error(span, "this cannot be the indentation of a closer").with_note(note),
            );
        }
        Some(Closer { opener: opener_parts, around, indentation, next, escape: None, part: Some(opener[first].span) })
    }
}
