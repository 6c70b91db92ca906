//! Fits the `PRECEDENCE` of a file into that of the files before it.
//!
//! A line with a token that has a level already is that level, and its other tokens join it. Any other line is a new
//! level, straight after the line above it. New levels that come first go straight before the first known one, and
//! without any known one they are the tightest. A section that ranks all known tokens replaces their levels.

use std::collections::{HashMap, HashSet};

use cocor_runtime::Diagnostic;

use crate::generator::read::syntax::{LevelDecl, Spelled};

/// A token can have one level as a prefix, and one other.
#[derive(PartialEq, Eq, Hash)]
struct Operator {
    text: String,
    is_literal: bool,
    is_prefix: bool,
}

fn operators(level: &LevelDecl) -> impl Iterator<Item = (Operator, &Spelled)> {
    let is_prefix = level.fixity.text == "PREFIX";
    let operator = move |token: &Spelled, is_literal| Operator { text: token.text.clone(), is_literal, is_prefix };
    level.tokens.iter().map(move |(token, is_literal)| (operator(token, *is_literal), token))
}

pub fn fit(mut known: Vec<LevelDecl>, lines: Vec<LevelDecl>, diagnostics: &mut Vec<Diagnostic>) -> Vec<LevelDecl> {
    let mut ranks = HashMap::new();
    for (rank, level) in known.iter().enumerate() {
        ranks.extend(operators(level).map(|(operator, token)| (operator, (rank, token.span))));
    }
    let restated: HashSet<Operator> = lines.iter().flat_map(operators).map(|(operator, _)| operator).collect();
    if ranks.keys().all(|operator| restated.contains(operator)) {
        return lines;
    }
    // The new levels before each known one, and those after all.
    let mut gaps = Vec::from_iter((0..=known.len()).map(|_| Vec::new()));
    let (mut waiting, mut last) = (Vec::new(), None);
    for mut line in lines {
        let found = Vec::from_iter(operators(&line).map(|(operator, _)| ranks.get(&operator).copied()));
        let Some((index, (rank, ranked_at))) =
            found.iter().enumerate().find_map(|(index, rank)| Some((index, (*rank)?)))
        else {
            waiting.push(line);
            continue;
        };
        let fault = if line.fixity.text != known[rank].fixity.text {
            Some(format!("this token is `{}` in an included file", known[rank].fixity.text))
        } else {
            last.is_some_and(|last| rank <= last)
                .then(|| "in an included file, this token binds no more tightly than the lines above".into())
        };
        diagnostics.extend(fault.map(|message| {
            Diagnostic::error(line.tokens[index].0.span, message)
                .with_related(ranked_at, "it has its level here")
                .with_help("to change a level, write a `PRECEDENCE` that has all tokens of the included one")
                .with_code("duplicate-level")
        }));
        gaps[last.map_or(rank, |last| last + 1)].append(&mut waiting);
        last = Some(rank);
        // A token of yet another level stays, and is reported as one with two.
        let joining = line.tokens.drain(..).zip(found).filter(|(_, own)| own.is_none_or(|(own, _)| own != rank));
        known[rank].tokens.extend(joining.map(|(token, _)| token));
    }
    gaps[last.map_or(known.len(), |last| last + 1)].append(&mut waiting);
    let mut known = known.into_iter();
    gaps.into_iter().flat_map(|gap| gap.into_iter().chain(known.next())).collect()
}
