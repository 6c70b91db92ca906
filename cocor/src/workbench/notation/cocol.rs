//! Writes a draft as Cocol. Each remark becomes a comment above the rule that it is in or before.

use std::collections::{HashMap, HashSet};

use cocor_runtime::escape;

use super::draft::{Draft, TokenName, cocol_name, end_of_rule};
use crate::generator::grammar::{Fixity, quote_literal};
use crate::generator::read::syntax::{FactorKind, Term};

/// A production that is longer gets a line for each alternative.
const WIDTH: usize = 90;

pub fn print(draft: &Draft, source: &str, levels: &[(Fixity, Vec<TokenName>)]) -> String {
    let originals = || draft.tokens.keys().chain(draft.rules.keys());
    let mut taken: HashSet<String> =
        originals().filter(|name| cocol_name(name, |_| false) == **name).cloned().collect();
    let mut renamed: HashMap<&str, String> = HashMap::new();
    for name in originals() {
        if !taken.contains(name) || renamed.values().any(|new| new == name) {
            let new = cocol_name(name, |new| taken.contains(new));
            taken.insert(new.clone());
            renamed.insert(name, new);
        }
    }
    let rename = |name: &str| renamed.get(name).cloned().unwrap_or_else(|| name.into());

    let mut remarks: Vec<_> = draft.remarks.iter().collect();
    remarks.sort_by_key(|(offset, _)| *offset);
    let mut remarks = remarks.into_iter().peekable();
    let mut comments_before = |offset: usize, indent: &str| -> String {
        let due = std::iter::from_fn(|| remarks.next_if(|(start, _)| *start < offset));
        let lines = due.flat_map(|(_, remark)| remark.trim().lines());
        lines
            .map(|line| format!("{indent}// {}", escape(&line.replace('\t', "    "))).trim_end().to_owned() + "\n")
            .collect()
    };
    let goal = rename(&draft.goal_name().text);
    let first = draft.rules.values().next().map_or(0, |(span, _)| span.start);
    let mut text = comments_before(source[..first].rfind('\n').unwrap_or(0), "");
    text += &format!("COMPILER {goal}\n{}", draft.lexical_sections(|_, name| rename(name)));
    text += if levels.is_empty() { "" } else { "PRECEDENCE\n" };
    for (fixity, tokens) in levels {
        let word = |token: &TokenName| match token {
            TokenName::Name(name) => rename(name),
            TokenName::Literal(text) => quote_literal(text),
        };
        text += &format!("  {} {}.\n", fixity.word(), Vec::from_iter(tokens.iter().map(word)).join(" "));
    }
    let goals = draft.further_goals.iter().map(|further| rename(&further.text)).filter(|further| *further != goal);
    text.extend(goals.reduce(|all, further| format!("{all} {further}")).map(|all| format!("GOALS {all}\n")));
    text += "PRODUCTIONS\n";
    for (name, (span, body)) in &draft.rules {
        text += &comments_before(end_of_rule(*span, body), "  ");
        let (name, alternatives) = (rename(name), alternatives(body, &rename));
        let flat = format!("  {name} = {}.", alternatives.join(" | ")).replace("=  |", "= |");
        let bar = format!("\n  {} | ", " ".repeat(name.chars().count().min(WIDTH)));
        text += &if flat.chars().count() <= WIDTH { flat } else { format!("  {name} = {}.", alternatives.join(&bar)) };
        text.push('\n');
    }
    text + &comments_before(usize::MAX, "  ") + &format!("END {goal}.\n")
}

fn alternatives(body: &[Term], rename: &impl Fn(&str) -> String) -> Vec<String> {
    let word = |kind: &FactorKind| match kind {
        FactorKind::Name(name, _) => rename(&name.text),
        FactorKind::Literal(text) => quote_literal(text),
        FactorKind::Nested(bracket, inner) => {
            let (open, close) = bracket.delimiters();
            format!("{open} {} {close}", alternatives(inner, rename).join(" | ").trim())
        }
        _ => String::new(),
    };
    body.iter().map(|term| Vec::from_iter(term.factors.iter().map(|factor| word(&factor.kind))).join(" ")).collect()
}
