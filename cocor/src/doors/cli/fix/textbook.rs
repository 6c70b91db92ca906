//! `cocor fix --to textbook`.

use std::io::{self, Write};

use cocor_runtime::internal::list;
use cocor_runtime::{Source, escape};

use crate::doors::cli::arguments::{Fix, Rewrite};
use crate::doors::cli::{Status, check, say};
use crate::generator::analysis::Sets;
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, Notation};
use crate::workbench::report::repairs;
use crate::workbench::textbook::{self, Rules, Step, Table, Working};
use crate::workbench::{limits, notation, rewrite};

pub fn run(arguments: &Fix, given: &Checked, out: &mut impl Write) -> io::Result<Status> {
    let name = escape(given.source.name());
    let Some((own, _)) = given.analysed.as_ref().filter(|_| repairs::is_rewritable(given)) else {
        return Ok(super::beyond_repair(given, &name));
    };
    if arguments.write && matches!(own.notation, Notation::Cocol | Notation::Yacc | Notation::Rdp) {
        return Err(super::refusal(&name, "the result has arrows, and no tokens or actions", "F.txt"));
    }
    let as_cocol = (own.notation == Notation::Yacc).then(|| notation::as_cocol(&given.source, own)).flatten();
    let converted = as_cocol.map(|text| Checked::new(Source::new("", text)));
    let too_large = || {
        io::Error::other(format!(
            "the rewritten grammar would have more than the limit of {} symbols",
            limits::TEXTBOOK_SYMBOLS
        ))
    };
    let (grammar, analysis) = converted.as_ref().unwrap_or(given).analysed.as_ref().ok_or_else(too_large)?;
    let rules = Rules::of(grammar, &analysis.sets).ok_or_else(too_large)?;
    let steps: &[Step] = match arguments.only {
        Some(Rewrite::Recursion) => &[Step::Recursion],
        Some(Rewrite::Factoring) => &[Step::Factoring],
        None => &[Step::Recursion, Step::Factoring],
    };
    let plain = textbook::rewrite(&rules, steps);
    let is_settled = arguments.only.is_some() || plain.as_ref().is_some_and(|(rules, _)| conflicts(rules) == Some(0));
    let (result, mut news) = (!is_settled).then(|| searched(grammar)).flatten().or(plain).ok_or_else(too_large)?;

    let is_changed = !news.is_empty() || rules.is_expanded || own.notation != Notation::Arrows;
    let text = textbook::print(&result, &notation::remarks(&given.source, own));
    super::deliver(arguments, given, &text, is_changed, out)?;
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
    news.iter().for_each(|line| say(escape(line)));
    let checked = Checked::new(Source::new("", text));
    let is_recursive = textbook::left_recursive(&result).is_some_and(|groups| !groups.is_empty());
    let outcome = if is_recursive { "it is still left-recursive".into() } else { check::verdict(&checked) };
    say(format_args!("{name} {}: {outcome}", super::done(is_changed, arguments.write)));
    Ok(if is_recursive && steps.contains(&Step::Recursion) { Status::Rejected } else { Status::Fine })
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
