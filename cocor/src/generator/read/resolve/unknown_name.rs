//! Explains a name that means nothing where it stands. Each such name gets one error.

use cocor_runtime::Diagnostic;

use super::Resolver;
use super::patterns::OtherNames;
use crate::generator::read::syntax::{SetDecl, Spelled, WORDS_WITH_OPERAND};

/// Searching for a similar name takes time, and nobody reads this many errors.
const MOST_SUGGESTIONS: usize = 100;

/// How many further uses of an unknown name its error points at.
const MOST_USES: usize = 3;

const KEYWORDS: [&str; 8] = ["ANY", "LOOKAHEAD", "PREFER", "SYNC", "WEAK", "EOF", "CONTEXT", "NESTED"];

/// Words that mean something in one place of a token's definition.
const USAGES: [(&[&str], &str); 3] = [
    (
        &["FROM", "TO", "ESCAPE"],
        "a whole alternative of a token, but not of a part, can be `FROM opener TO closer ESCAPE character`",
    ),
    (&["SCAN"], "a whole token can be `opener SCAN (. code .)`"),
    (&["NESTED"], "only comments nest; a token can count its brackets with `SCAN`"),
];

/// The candidate that `name` is most likely a slip for.
pub fn most_similar<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let allowed = (name.chars().count() / 3).min(3);
    let near = candidates.filter(|candidate| candidate.len().abs_diff(name.len()) <= 2 * allowed && name.len() <= 100);
    let distances = near.map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    distances.filter(|&(distance, _)| distance <= allowed).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

fn suggestion(name: &str, similar: &str) -> String {
    let reason = if name.eq_ignore_ascii_case(similar) { " Names are case-sensitive." } else { "" };
    format!("did you mean `{similar}`?{reason}")
}

impl Resolver<'_> {
    fn report_once(&mut self, name: &Spelled, explain: impl FnOnce(&Self) -> Diagnostic) {
        if self.damage.covers(name.span.start) {
            return;
        }
        if let Some(&index) = self.unknown.get(&name.text) {
            let Diagnostic { span, related, .. } = &self.diagnostics[index];
            let is_new = related.iter().map(|label| &label.span).chain([span]).all(|known| *known != name.span.range());
            if is_new && related.len() < MOST_USES {
                self.diagnostics[index] = self.diagnostics[index].clone().with_related(name.span, "also used here");
            }
            return;
        }
        self.unknown.insert(name.text.clone(), self.diagnostics.len());
        self.diagnostics.push(explain(self));
    }

    fn similar<'a>(&self, name: &Spelled, names: impl Iterator<Item = &'a String>) -> Option<String> {
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(&name.text));
        let search = || most_similar(&name.text, names.map(String::as_str));
        let similar = keyword.or_else(|| (self.unknown.len() <= MOST_SUGGESTIONS).then(search)?);
        similar.map(|similar| suggestion(&name.text, similar))
    }

    pub(super) fn unknown_in_production(&mut self, name: &Spelled) {
        if let Some(error) = self.rule_out_of_place(name) {
            return self.diagnostics.push(error);
        }
        self.report_once(name, |this| {
            let text = &name.text;
            let error = if let Some(&(_, span)) = this.sets.get(text) {
                Diagnostic::error(name.span, format!("`{text}` is a character set, but a production is made of tokens"))
                    .with_related(span, "declared in CHARACTERS")
                    .with_help(format!("declare a token such as `{text}Token = {text}.` in TOKENS, and use that here"))
            } else if let Some(&(_, span)) = this.parts.get(text) {
                Diagnostic::error(
                    name.span,
                    format!("`{text}` is a part of tokens, but a production is made of whole ones"),
                )
                .with_related(span, "declared in PARTS")
                .with_help(format!("declare a token such as `{text}Token = {text}.` in TOKENS, and use that here"))
            } else {
                let define = || {
                    format!(
                        "write a production or a token for it; to match the word itself, put it in quotes: \"{text}\""
                    )
                };
                let help = match text.to_lowercase().as_str() {
                    "ε" | "eps" | "epsilon" | "empty" => {
                        "for an empty alternative, write nothing at all: `A = \"a\" | .`".into()
                    }
                    _ if text == "NEWLINE" => {
                        "to ask for a line end here, write `NEXT NEWLINE` or `NOT NEWLINE`; to match one, declare a token for it".into()
                    }
                    _ if WORDS_WITH_OPERAND.contains(&&**text) => {
                        let example = match &**text {
                            "LEVEL" => "E LEVEL \"+\"".into(),
                            "KEYWORDS" => "KEYWORDS name".into(),
                            _ => format!("{text} \"else\""),
                        };
                        format!("as a word of Cocol's, it comes straight before tokens: `{example}`; to match the word itself, put it in quotes")
                    }
                    _ => this.similar(name, this.symbols.keys().chain(this.rules.keys())).unwrap_or_else(define),
                };
                Diagnostic::error(name.span, format!("`{text}` is not defined")).with_help(help)
            };
            error.with_code("undefined-nonterminal")
        });
    }

    pub(super) fn unknown_in_set(&mut self, name: &Spelled, later: &[SetDecl]) {
        self.report_once(name, |this| match later.iter().find(|set| set.name.text == name.text) {
            Some(set) => {
                Diagnostic::error(name.span, format!("the character set `{}` is used before it is defined", name.text))
                    .with_code("undefined-set")
                    .with_related(set.name.span, "defined here")
                    .with_help("a set can use only the sets above it")
            }
            None => this.no_such_set(name),
        });
    }

    pub(super) fn unknown_in_token(&mut self, name: &Spelled, others: &OtherNames) {
        self.report_once(name, |this| {
            let is_it = |other: &&Spelled| other.text == name.text;
            if let Some((_, usage)) = USAGES.iter().find(|(words, _)| words.contains(&&*name.text)) {
                return Diagnostic::error(name.span, format!("`{}` cannot come here", name.text))
                    .with_code("undefined-set")
                    .with_help(*usage);
            }
            if let Some(part) = others.parts.iter().map(|part| &part.name).find(is_it) {
                return Diagnostic::error(
                    name.span,
                    format!("the part `{}` is used before its definition is complete", name.text),
                )
                .with_code("undefined-set")
                .with_related(part.span, "defined here")
                .with_help("a part can use only the parts above it");
            }
            let token = others.tokens.iter().find(is_it).map(|token| (token, "token"));
            let production = || others.productions.iter().map(|production| &production.name).find(is_it);
            match token.or_else(|| production().map(|production| (production, "nonterminal"))) {
                Some((other, what)) => {
                    Diagnostic::error(name.span, format!("the {what} `{}` cannot be used inside a token", name.text))
                        .with_code("undefined-set")
                        .with_related(other.span, format!("declared as a {what} here"))
                        .with_note("a token is made of character sets, strings and parts only")
                        .with_help(
                            "define it in a section PARTS, which tokens can use, or describe the whole in PRODUCTIONS",
                        )
                }
                None => this.no_such_set(name),
            }
        });
    }

    fn no_such_set(&self, name: &Spelled) -> Diagnostic {
        let declare =
            || format!("declare it in CHARACTERS; to match the text itself, put it in quotes: \"{}\"", name.text);
        Diagnostic::error(name.span, format!("there is no character set `{}`", name.text))
            .with_code("undefined-set")
            .with_help(self.similar(name, self.sets.keys().chain(self.parts.keys())).unwrap_or_else(declare))
    }
}
