//! A grammar for another Coco/R, as one that cocor can generate from.

use cocor_runtime::Lines;
use cocor_runtime::internal::{count, quote};

use super::{Fixed, Refusal};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, HostLanguage, Notation, Terminal};
use crate::generator::plan::HostCode;
use crate::workbench::port::{self, Port, Replaced, Share};
use crate::workbench::report::ambiguities::{self, Ambiguity};
use crate::workbench::report::repairs;

const AMBIGUOUS: &str = "port these first, since no lookahead can decide what they do:";
const UNDECIDED: &str = "these may decide an ambiguity too; the search could not tell:";
const WITH_ATTRIBUTE: &str = "these test an attribute, so until they are ported the parser may accept more:";

/// `old_parser` is the source that Coco/R generated from the grammar, or empty.
pub fn to_rust(given: &Checked, old_parser: &str) -> Result<Fixed, Refusal> {
    let name = given.source.name();
    let Some((grammar, _)) = given.analysed.as_ref().filter(|_| repairs::is_rewritable(given)) else {
        return Err(Refusal::beyond_repair(given, name));
    };
    if grammar.notation != Notation::Cocol {
        return super::to_cocol(given, false, "");
    }
    let unchanged = |why: &str| Fixed {
        text: given.source.text().into(),
        is_changed: false,
        warnings: Vec::new(),
        news: Vec::new(),
        outcome: why.into(),
        has_failed: false,
    };
    if grammar.language == HostLanguage::Rust {
        return Ok(unchanged("its host code looks like Rust already"));
    }
    let port =
        port::port(given.source.text(), grammar, old_parser).ok_or_else(|| Refusal::beyond_repair(given, name))?;
    let mut result = Checked::new(given.source.with_text(format!("{name} as ported"), &*port.text));
    result.read_rust(HostCode::Kept);
    if !is_faithful(grammar, &result) {
        let reason = match given.source.files().count() {
            1 => "the ported grammar would have new errors or other tokens, so nothing was changed",
            _ => "the ported grammar would have errors, so nothing was changed; port the files that it includes first",
        };
        return Err(Refusal::with_errors(&result, reason.into(), false));
    }
    let outcome = match result.has_errors() {
        true => "it is left-recursive; `cocor fix` can rewrite that".into(),
        false => result.verdict(),
    };
    Ok(Fixed {
        news: news(given, &port),
        text: port.text,
        is_changed: true,
        warnings: Vec::new(),
        outcome,
        has_failed: result.has_errors(),
    })
}

fn is_faithful(grammar: &Grammar, result: &Checked) -> bool {
    let has_same_tokens = |(ported, _): &(Grammar, _)| {
        ported.terminals.iter().map(Terminal::spelling).eq(grammar.terminals.iter().map(Terminal::spelling))
    };
    let is_old = |code| code == "left-recursion";
    result.errors().iter().all(|error| is_old(error.code)) && result.analysed.as_ref().is_some_and(has_same_tokens)
}

fn news(given: &Checked, port: &Port) -> Vec<String> {
    let share = |Share { translated, all }, noun, rest| {
        let rest = if translated < all { rest } else { "" };
        (all > 0).then(|| format!("translated {translated} of {}{rest}", count(all, noun)))
    };
    let mut news =
        Vec::from_iter((port.actions > 0).then(|| format!("kept {} as comments", count(port.actions, "action"))));
    news.extend(share(port.attributes, "attribute", "; the others are comments"));
    if port.placeholders > 0 {
        let arguments = count(port.placeholders, "argument");
        news.push(format!("replaced {arguments} by `Default::default()`, which is 0, false or empty; search for that"));
    }
    news.extend(share(port.resolvers, "resolver", "; in the place of the others stands a `LOOKAHEAD`"));
    if port.replaced.iter().any(|replaced| replaced.condition.text.contains("StartOf")) {
        news.push("note: `StartOf(n)` is translated if the Parser.cs, .java or .cpp that Coco/R made of this grammar is beside it".into());
    }

    let found =
        ambiguities::of_resolvers(given, &Vec::from_iter(port.replaced.iter().map(|replaced| replaced.condition.span)));
    let lines = Lines::new(&port.text);
    let heading_of = |own: &Replaced| match found.get(&own.condition.span) {
        Some(Ambiguity::Found) => Some(AMBIGUOUS),
        Some(Ambiguity::Unknown) => Some(UNDECIDED),
        _ => own.reads_attribute.then_some(WITH_ATTRIBUTE),
    };
    for heading in [AMBIGUOUS, UNDECIDED, WITH_ATTRIBUTE] {
        let line = |Replaced { condition, production, offset, .. }: &Replaced| {
            let shown = quote(&Vec::from_iter(condition.text.split_whitespace()).join(" "));
            format!("  new line {}, in {production}: {shown}", lines.position(*offset).line)
        };
        let listed = Vec::from_iter(port.replaced.iter().filter(|own| heading_of(own) == Some(heading)).map(line));
        news.extend((!listed.is_empty()).then(|| heading.to_owned()).into_iter().chain(listed));
    }
    news
}
