//! What the workbench asks of a checked grammar, and the variants of it that some commands work on.

use std::collections::HashSet;

use cocor_runtime::internal::{count, list};
use cocor_runtime::{Diagnostic, Severity, Source};

use crate::generator::analysis::conditions;
use crate::generator::checked::{Checked, Overrides};
use crate::generator::grammar::{HostLanguage, Resolver, Span};
use crate::generator::host;
use crate::workbench::notation;

impl Checked {
    pub fn new(source: Source) -> Checked {
        Checked::with(source, Overrides::default())
    }

    /// Whether every error has one of these codes.
    pub fn has_only_errors(&self, codes: &[&str]) -> bool {
        self.diagnostics.iter().all(|diagnostic| !diagnostic.is_error() || codes.contains(&diagnostic.code))
    }

    /// Whether it stands for a student who has handed in no grammar.
    pub fn is_missing(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.code == "no-grammar")
    }

    /// Whether it is clear which texts are sentences, though there may be no parser for them.
    pub fn describes_a_language(&self) -> bool {
        self.automaton.is_some()
            && self.has_only_errors(&["left-recursion", "circular", "underivable", "attribute-mismatch"])
    }

    /// The grammar as the engines take it that stand for no generated parser. A token without a
    /// definition matches its own name. If `has_levels`, Yacc's precedences become nonterminals.
    pub fn for_texts(&self, has_levels: bool) -> Option<Checked> {
        let (grammar, _) = self.analysed.as_ref().filter(|_| self.describes_a_language())?;
        let (source, overrides) = if has_levels && !grammar.precedences.tokens.is_empty() {
            let text = notation::as_cocol(&self.source, grammar)?;
            (Source::new(format!("{} as Cocol", self.source.name()), text), Overrides::default())
        } else {
            (grammar.undefined_tokens() > 0).then(|| (self.source.clone(), grammar.overrides()))?
        };
        let (mut variant, diagnostics) = overrides.read(&source);
        if let Some(variant) = &mut variant {
            variant.define_tokens_by_name(|_| true);
            // Its tokens are still only stand-ins, though it has been through Cocol.
            variant.notation = grammar.notation;
        }
        Some(Checked::analysed(source, variant, diagnostics))
    }

    /// The grammar in which each token without a definition matches its own name, if that name is `wanted`. There is
    /// none if that changes no token.
    pub fn with_stand_ins(&self, wanted: impl Fn(&str) -> bool) -> Option<Checked> {
        let (own, _) = self.analysed.as_ref().filter(|(own, _)| own.undefined_tokens() > 0)?;
        let mut grammar = own.clone();
        grammar.define_tokens_by_name(wanted);
        (grammar.undefined_tokens() < own.undefined_tokens())
            .then(|| Checked::analysed(self.source.clone(), Some(grammar), self.errors()))
    }

    /// The grammar as it is compared with `other`, if that differs: see `Grammar::adopt_classes` and `Grammar::adopt_layout`.
    pub fn beside(&self, other: &Checked, pairs: &[(String, String)]) -> Option<Checked> {
        let ((own, _), (other, _)) = self.analysed.as_ref().zip(other.analysed.as_ref())?;
        [true, false].into_iter().find_map(|with_layout| {
            let mut grammar = own.clone();
            let has_dropped = (!other.has_dollar() || other.end_marker().is_some()) && grammar.drop_end_marker();
            let has_adopted =
                has_dropped | grammar.adopt_classes(other, pairs) | (with_layout && grammar.adopt_layout(other));
            has_adopted
                .then(|| Checked::analysed(self.source.clone(), Some(grammar), Vec::new()))
                .filter(Checked::describes_a_language)
        })
    }

    /// In a line.
    pub fn verdict(&self) -> String {
        let tally = self.tally();
        let Some((grammar, analysis)) = self.analysed.as_ref().filter(|_| !self.has_errors()) else {
            return tally.unwrap_or_default();
        };
        let resolvers = Vec::from_iter(grammar.productions.iter().flat_map(|production| production.body.resolvers()));
        let number_of = |is_one: fn(&Resolver) -> bool| resolvers.iter().filter(|resolver| is_one(resolver)).count();
        let levels =
            if grammar.productions().any(|(id, _)| analysis.sets.climbs(id)) { grammar.levels.len() } else { 0 };
        let aids = [
            (levels, "level"),
            (HashSet::<Span>::from_iter(conditions::places(grammar)).len(), "condition"),
            (number_of(|resolver| matches!(resolver, Resolver::Lookahead(_))), "LOOKAHEAD"),
            (number_of(|resolver| matches!(resolver, Resolver::Prefer(_))), "PREFER"),
            (number_of(|resolver| resolver.condition().is_some()), "resolver"),
        ];
        let aids = Vec::from_iter(
            aids.into_iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(number, noun)),
        );
        match self.conflict_count() {
            0 => {
                let claim = if self.goes_beyond_ll1() { "has no conflicts" } else { "is LL(1)" };
                let aid = if aids.is_empty() { String::new() } else { format!(", given its {}", list(&aids, "and")) };
                format!("{} {claim}{aid}{}", grammar.name, tally.map(|tally| format!("; {tally}")).unwrap_or_default())
            }
            conflicts => format!("{} is not LL(1): {}", grammar.name, count(conflicts, "conflict")),
        }
    }

    pub fn errors(&self) -> Vec<Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).cloned().collect()
    }

    /// The warnings about how its notation was read.
    pub fn doubts(&self) -> Vec<Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.code == "notation").cloned().collect()
    }

    /// Whether the grammar has no errors, and no conflicts that its resolvers leave open.
    pub fn is_ll1(&self) -> bool {
        !self.has_errors() && self.conflict_count() == 0
    }

    /// Whether it has operators with levels, a condition, or a `LOOKAHEAD`.
    pub fn goes_beyond_ll1(&self) -> bool {
        self.analysed.as_ref().is_some_and(|(grammar, analysis)| {
            grammar.productions().any(|(id, production)| {
                analysis.sets.climbs(id)
                    || analysis.sets.has_conditions()
                    || production.body.resolvers().iter().any(|resolver| resolver.condition().is_none())
            })
        })
    }

    pub fn conflict_count(&self) -> usize {
        self.analysed.as_ref().map_or(0, |(_, analysis)| analysis.conflicts.len())
    }

    /// Checks the host code as Rust, unless it looks like another language. That is a guess, so what does not parse is a
    /// warning. If nothing in the code tells its language, that warning is all that is said.
    pub fn check_what_seems_rust(&mut self) {
        let Some((grammar, _)) = &self.analysed else { return };
        let seems_rust = match grammar.language {
            HostLanguage::Rust => true,
            HostLanguage::Unknown => false,
            HostLanguage::C | HostLanguage::Pascal => return,
        };
        let (_, mut diagnostics) = host::included::read_all(grammar, &self.source);
        diagnostics.retain(|diagnostic| seems_rust || diagnostic.code == "invalid-rust");
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "invalid-rust") {
            diagnostic.severity = Severity::Warning;
        }
        self.add(diagnostics);
    }
}
