//! What each `LOOKAHEAD` costs, and which of them cannot decide.

use cocor_runtime::{Diagnostic, Lines};

use super::explanation::Writer;
use crate::generator::analysis::decisions::Part;
use crate::generator::analysis::{Conflict, ConflictKind, Sets};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, Resolver, Span};
use crate::generator::plan::{Lookahead, Options};
use crate::workbench::explain::{self, Language, Spelling, Verdict};
use crate::workbench::limits;

pub struct Cost {
    pub nonterminal: String,
    pub span: Span,
    /// How many tokens it looks at, with the lookahead. `None` if it scans without a bound.
    pub tokens: Option<usize>,
}

impl Cost {
    pub fn words(&self) -> String {
        match self.tokens {
            Some(1) => "1 token decides".into(),
            Some(count) => format!("{count} tokens decide"),
            None => "unbounded: it scans ahead as far as it must".into(),
        }
    }
}

/// In the order of the text. There are none if the grammar has errors.
pub fn costs(checked: &Checked) -> Vec<Cost> {
    let Some(sound) = checked.goes_beyond_ll1().then(|| checked.sound(Options::RECOGNISER)).flatten() else {
        return Vec::new();
    };
    let cost = |lookahead: &Lookahead| Cost {
        nonterminal: sound.grammar[lookahead.owner].name.clone(),
        span: lookahead.resolver.span(),
        tokens: lookahead.peek.as_ref().map(|peek| peek.reach() + 1),
    };
    let written = sound.plan.lookaheads.iter().filter(|lookahead| lookahead.resolver.condition().is_none());
    let mut costs = Vec::from_iter(written.map(cost));
    // One that also settles what a token is taken for has two entries, of which the dearer counts.
    costs.sort_by_key(|cost| (cost.span, std::cmp::Reverse(cost.tokens.unwrap_or(usize::MAX))));
    costs.dedup_by_key(|cost| cost.span);
    costs
}

/// Each conflict that a `LOOKAHEAD` settles, with its place.
fn settled(grammar: &Grammar, sets: &Sets) -> (Vec<Conflict>, Vec<Span>) {
    let mut found = (Vec::new(), Vec::new());
    for (nonterminal, _) in grammar.productions() {
        let mut index = 0;
        sets.for_each_decision(grammar, nonterminal, |decision| {
            for own in decision.branches() {
                let Some(Resolver::Lookahead(place)) = own.sequence.resolver else { continue };
                let director = sets.director(own.items, decision.inside);
                let later = decision.branches().filter(|later| later.index > own.index).map(|later| {
                    let shared = director.intersection(&sets.director(later.items, decision.inside));
                    (ConflictKind::between(sets, [own, later], &shared), shared, later.sequence.span)
                });
                let exit = decision.bracket.filter(|_| decision.is_optional() && decision.part == Part::Whole);
                let exit = exit.map(|(bracket, span)| {
                    (ConflictKind::Deletable(bracket), director.intersection(decision.after), span)
                });
                for (kind, terminals, span) in later.chain(exit).filter(|(_, shared, _)| !shared.is_empty()) {
                    found.extend([(
                        Conflict { nonterminal, decision: index, kind, terminals, span, is_reported: false },
                        place,
                    )]);
                }
            }
            index += 1;
        });
    }
    found
}

/// Adds a warning for each `LOOKAHEAD` at which a sentence is found that fits its branch and another way.
pub fn warn_of_ambiguity(checked: &mut Checked) {
    let Some(language) = (checked.goes_beyond_ll1() && !checked.has_errors()).then(|| Language::of(checked)).flatten()
    else {
        return;
    };
    let ((conflicts, places), spelling) = (settled(language.grammar, language.sets), Spelling::new(&language));
    let writer =
        Writer { spelling: &spelling, language: &language, lines: Lines::new(checked.source.text()), parser: None };
    let explanations = explain::explain(&spelling, &conflicts, limits::EXPLANATION_STEPS);
    let mut warnings = indexmap::IndexMap::new();
    for ((conflict, place), explanation) in conflicts.iter().zip(places).zip(explanations) {
        if explanation.verdict != Verdict::Ambiguous || warnings.contains_key(&place) {
            continue;
        }
        let message = format!("no lookahead can decide this choice in {}", language.grammar[conflict.nonterminal].name);
        let mut warning = Diagnostic::warning(place, message)
            .with_code("ambiguous")
            .with_note(writer.verdict(&explanation, writer.example(&explanation).as_ref(), ""))
            .with_note("where both ways fit, the parser takes this branch")
            .with_help(match explanation.is_harmless {
                true => "this is as harmless as the dangling else, and `IF (true)` says so without looking ahead",
                false => "if that is not what you mean, reorder the alternatives, or leave only one derivation",
            });
        if matches!(conflict.kind, ConflictKind::Alternatives { .. }) {
            warning = warning.with_related(conflict.span, "this can fit as well");
        }
        warnings.insert(place, warning);
    }
    checked.add(warnings.into_values());
}
