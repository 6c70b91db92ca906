//! Rewrites a grammar so that it has fewer faults, and gives its new text.

mod rust;
mod textbook;

use cocor_runtime::internal::list;
use cocor_runtime::{Diagnostic, Source};

use crate::generator::checked::Checked;
use crate::generator::grammar::Notation;
use crate::workbench::report::repairs;
use crate::workbench::{notation, rewrite};
pub use rust::to_rust;
pub use textbook::{suggest_with_arrows, to_textbook};

/// The most nonterminals that are named as still having a fault.
const MOST_NAMED: usize = 8;

/// Diagnostics, with the text that they are about.
pub type Remarks = (Source, Vec<Diagnostic>);

pub struct Fixed {
    pub text: String,
    pub is_changed: bool,
    /// The guesses that it rests on, and what was in the way of a rewrite.
    pub warnings: Vec<Remarks>,
    /// What has been done, a line for each thing.
    pub news: Vec<String>,
    /// The verdict on the new text.
    pub outcome: String,
    /// Whether left recursion is left that was to be removed.
    pub has_failed: bool,
}

pub struct Refusal {
    pub reason: String,
    pub errors: Option<Box<Remarks>>,
    /// Otherwise it is a limit or a fault of cocor's.
    pub is_for_errors: bool,
}

impl Refusal {
    fn with_errors(checked: &Checked, reason: String, is_for_errors: bool) -> Refusal {
        let errors = [checked.doubts(), checked.errors()].concat();
        Refusal { reason, errors: Some(Box::new((checked.source.clone(), errors))), is_for_errors }
    }

    fn beyond_repair(checked: &Checked, name: &str) -> Refusal {
        Refusal::with_errors(
            checked,
            format!("{name} has errors that rewriting cannot mend, so nothing was changed"),
            true,
        )
    }
}

/// With `keeps_levels`, Yacc's precedences become a `PRECEDENCE` section. `other_way` is added to the news that a
/// textbook's arrows have been converted.
pub fn to_cocol(given: &Checked, keeps_levels: bool, other_way: &str) -> Result<Fixed, Refusal> {
    let (name, mut news, mut doubts) = (given.source.name(), Vec::new(), given.doubts());
    if keeps_levels && given.analysed.as_ref().is_some_and(|(grammar, _)| grammar.precedences.tokens.is_empty()) {
        news.push(
            "note: `--precedence` has no effect, as only a Yacc file with `%left` or the like has levels to convert"
                .into(),
        );
    }
    let converted = match &given.analysed {
        Some((grammar, _)) if grammar.notation != Notation::Cocol && repairs::is_rewritable(given) => {
            let other_way = if grammar.notation == Notation::Arrows { other_way } else { "" };
            news.push(format!("converted from {} notation to Cocol{other_way}", grammar.notation.name()));
            news.extend(grammar.notation.has_code().then(|| "any actions are kept only as comments".into()));
            let text = match keeps_levels {
                true => notation::with_precedence(&given.source, grammar).map(|(text, further)| {
                    doubts.splice(..0, further);
                    text
                }),
                false => notation::as_cocol(&given.source, grammar),
            };
            text.map(|text| Checked::new(Source::new(format!("{name} as Cocol"), text)))
        }
        _ => None,
    };
    let checked = converted.as_ref().unwrap_or(given);
    let Some((grammar, _)) = checked.analysed.as_ref().filter(|_| repairs::is_rewritable(checked)) else {
        return Err(Refusal::beyond_repair(checked, name));
    };

    let (rewritten, result) = repairs::fixed(&checked.source, grammar, None);
    if !repairs::is_rewritable(&result) {
        let reason = "the rewritten grammar has new errors, so nothing was changed";
        return Err(Refusal::with_errors(&result, reason.into(), false));
    }
    let refusals = rewritten.refusals.iter().map(|(id, obstacle)| repairs::refusal(grammar, *id, obstacle));
    news.extend(repairs::summary(grammar, &rewritten));
    Ok(Fixed {
        text: result.source.text().into(),
        is_changed: result.source.text() != given.source.text(),
        warnings: vec![(given.source.clone(), doubts), (checked.source.clone(), refusals.collect())],
        news,
        outcome: outcome(&result, &rewritten),
        has_failed: result.has_errors(),
    })
}

fn outcome(result: &Checked, rewritten: &rewrite::Rewritten) -> String {
    // Only the new text has a scanner, and so only it has the conflicts of hidden tokens.
    let has_conflict = |name: &str| {
        let Some((grammar, analysis)) = &result.analysed else { return false };
        analysis.conflicts.iter().any(|conflict| grammar[conflict.nonterminal].name == name)
    };
    let faulty = rewritten.grammar.productions().filter(|(id, production)| match result.has_errors() {
        true => rewritten.is_left_recursive[id.0],
        false => has_conflict(&production.name),
    });
    let mut names: Vec<&str> = faulty.map(|(_, production)| &*production.name).take(MOST_NAMED + 1).collect();
    names.get_mut(MOST_NAMED).into_iter().for_each(|name| *name = "others");
    match () {
        _ if result.is_ll1() => result.verdict(),
        _ if result.has_errors() => format!("left recursion remains in {}", list(&names, "and")),
        _ => format!("{}, in {}; `cocor check` says why", result.verdict(), list(&names, "and")),
    }
}
