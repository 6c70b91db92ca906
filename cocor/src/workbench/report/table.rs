//! The LL(1) table: for each production and each pair of brackets, which token takes which branch.

use serde_json::{Map, Value, json};

use super::{WIDTH, columns, json, spellings, wrapped};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Grammar, NonterminalId, Span, TerminalId};

pub struct Row {
    /// `Term` for a production, and `Term.2` for the second pair of brackets in it that chooses.
    pub name: String,
    pub id: NonterminalId,
    bracket: Option<(Bracket, Span)>,
    /// Each with its words and its director set. Leaving `[ ]` or `{ }` is the last branch.
    pub branches: Vec<(Vec<String>, TerminalSet)>,
    /// Where they are written, apart from that last one.
    pub places: Vec<Span>,
}

impl Row {
    /// The numbers of the branches for `terminal`. More than one is a conflict, or needs a resolver.
    pub fn cell(&self, terminal: TerminalId) -> Vec<usize> {
        (1..)
            .zip(&self.branches)
            .filter(|(_, (_, director))| director.contains(terminal))
            .map(|(number, _)| number)
            .collect()
    }
}

pub fn rows(grammar: &Grammar, sets: &Sets) -> Vec<Row> {
    let mut rows = Vec::new();
    for (id, production) in grammar.productions() {
        let mut own = Vec::new();
        sets.for_each_decision(grammar, id, |decision| {
            let mut branches: Vec<_> = decision
                .branches()
                .map(|branch| (grammar.words(branch.sequence), sets.director(branch.items, decision.inside)))
                .collect();
            branches.extend(decision.is_optional().then(|| (Vec::new(), decision.after.clone())));
            if decision.bracket.is_none() || branches.len() > 1 {
                let places = decision.branches().map(|branch| branch.sequence.span).collect();
                own.push(Row { name: production.name.clone(), id, bracket: decision.bracket, branches, places });
            }
        });
        own.sort_by_key(|row| row.bracket.map(|(_, span)| span));
        own.iter_mut().enumerate().skip(1).for_each(|(number, row)| row.name += &format!(".{number}"));
        rows.extend(own);
    }
    rows
}

/// A grid where that fits on a page, and otherwise each branch with its director set.
pub fn text(grammar: &Grammar, sets: &Sets) -> String {
    let rows = rows(grammar, sets);
    let used = rows.iter().flat_map(|row| &row.branches).fold(sets.none(), |used, (_, director)| used.union(director));
    let heads = spellings(grammar, &used);
    let longest_name = rows.iter().map(|row| row.name.len()).max().unwrap_or(0);
    let fits = longest_name + heads.iter().map(|head| head.chars().count() + 2).sum::<usize>() <= WIDTH + 20;
    let mut text = String::new();
    for row in &rows {
        let brackets =
            row.bracket.map(|(bracket, _)| bracket.delimiters()).map(|(open, close)| format!("  {open} … {close}"));
        text += &format!("{}{}\n", row.name, brackets.unwrap_or_default());
        for (number, (words, director)) in (1..).zip(&row.branches) {
            let nothing = ["(nothing)".to_owned()];
            text += &wrapped(&format!("  {number:>2}:"), if words.is_empty() { &nothing } else { words });
            if !fits {
                text += &wrapped("        on", &spellings(grammar, director));
            }
        }
    }
    if fits {
        let cell = |row: &Row, terminal| match row.cell(terminal) {
            numbers if numbers.is_empty() => "·".into(),
            numbers => numbers.iter().map(usize::to_string).collect::<Vec<_>>().join("/"),
        };
        let mut grid = vec![[vec![String::new()], heads].concat()];
        grid.extend(
            rows.iter().map(|row| {
                std::iter::once(row.name.clone()).chain(used.named(grammar).map(|id| cell(row, id))).collect()
            }),
        );
        text = text + "\n" + &columns(&grid);
    }
    text
}

pub fn json(grammar: &Grammar, sets: &Sets) -> Value {
    let convert = |row: &Row| {
        let used = row.branches.iter().fold(sets.none(), |used, (_, director)| used.union(director));
        let cells: Map<_, _> =
            used.named(grammar).map(|id| (json::terminal(grammar, id), row.cell(id).into())).collect();
        let branches: Value = row.branches.iter().map(|(words, _)| words.join(" ")).collect();
        json!({ "name": row.name, "nonterminal": grammar[row.id].name, "branches": branches, "cells": cells })
    };
    json!({ "rows": rows(grammar, sets).iter().map(convert).collect::<Value>() })
}
