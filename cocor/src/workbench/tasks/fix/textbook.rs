//! The rewrite into a textbook's rules.

use cocor_runtime::Source;
use cocor_runtime::internal::list;

use super::{Fixed, Refusal};
use crate::generator::analysis::Sets;
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, Notation};
use crate::workbench::report::repairs;
use crate::workbench::tasks::check;
use crate::workbench::textbook::{self, Rules, Step, Table, Working};
use crate::workbench::{limits, notation, rewrite};

pub fn to_textbook(given: &Checked, only: Option<Step>) -> Result<Fixed, Refusal> {
    let Some((own, _)) = given.analysed.as_ref().filter(|_| repairs::is_rewritable(given)) else {
        return Err(Refusal::beyond_repair(given, given.source.name()));
    };
    let as_cocol = (own.notation == Notation::Yacc).then(|| notation::as_cocol(&given.source, own)).flatten();
    let converted = as_cocol.map(|text| Checked::new(Source::new("", text)));
    let too_large = || {
        let limit = limits::TEXTBOOK_SYMBOLS;
        let reason = format!("the rewritten grammar would have more than the limit of {limit} symbols");
        Refusal { reason, errors: None, is_for_errors: false }
    };
    let (grammar, analysis) = converted.as_ref().unwrap_or(given).analysed.as_ref().ok_or_else(too_large)?;
    let rules = Rules::of(grammar, &analysis.sets).ok_or_else(too_large)?;
    let steps = only.map_or(vec![Step::Recursion, Step::Factoring], |step| vec![step]);
    let plain = textbook::rewrite(&rules, &steps);
    let is_settled = only.is_some() || plain.as_ref().is_some_and(|(rules, _)| conflicts(rules) == Some(0));
    let (result, mut news) = (!is_settled).then(|| searched(grammar)).flatten().or(plain).ok_or_else(too_large)?;

    let is_changed = !news.is_empty() || rules.is_expanded || own.notation != Notation::Arrows;
    let text = textbook::print(&result, &notation::remarks(&given.source, own));
    news.splice(..0, rules.is_expanded.then(|| "brackets became nonterminals".into()));
    let classes = Vec::from_iter(
        grammar
            .terminals
            .iter()
            .filter(|token| token.literal().is_none())
            .filter_map(|token| token.name.clone())
            .filter(|name| text.split_whitespace().any(|word| word == name) && name != "EOF"),
    );
    news.extend((!classes.is_empty()).then(|| {
        format!("note: arrows cannot define a token, so only the names are left of {}", list(&classes, "and"))
    }));
    let checked = Checked::new(Source::new("", &*text));
    let is_recursive = textbook::left_recursive(&result).is_some_and(|groups| !groups.is_empty());
    let outcome = if is_recursive { "it is still left-recursive".into() } else { check::verdict(&checked) };
    let (warnings, has_failed) =
        (vec![(given.source.clone(), given.doubts())], is_recursive && steps.contains(&Step::Recursion));
    Ok(Fixed { text, is_changed, warnings, news, outcome, has_failed })
}

fn conflicts(rules: &Rules) -> Option<usize> {
    Some(Table::new(&Working::new(rules)?).conflicts().count())
}

/// What the search for Cocol gives, if that is LL(1) and keeps all groups apart.
fn searched(grammar: &Grammar) -> Option<(Rules, Vec<String>)> {
    let rewritten = rewrite::rewrite(grammar, None, limits::REWRITING_STEPS);
    let mut rules = Rules::of(&rewritten.grammar, &Sets::new(&rewritten.grammar))?;
    let owners = Vec::from_iter(rules.nonterminals.iter().map(|nonterminal| nonterminal.owner));
    rules.order.retain(|id| rewritten.is_kept[owners[id.0].0]);
    let is_flat = rewritten.changes.iter().any(|change| change.methods.contains(&rewrite::Method::Flatten));
    (!is_flat && conflicts(&rules)? == 0).then(|| (rules, repairs::summary(grammar, &rewritten)))
}
