//! The answers that judge a student's own work: sets, a table, or a second grammar.

use cocor_runtime::Diagnostic;
use serde_json::{Value, json};

use super::understanding::{row, rules, working};
use super::{grid, refusal, text};
use crate::generator::grammar::Span;
use crate::workbench::editing::{Answer, Document};
use crate::workbench::report::textbook;
use crate::workbench::tasks::{diff, tables};
use crate::workbench::textbook::answer::{self, Demands, Entry, Key};
use crate::workbench::textbook::{Set, Table};

/// The heads of the rows and the columns that are to be filled in, and no entry.
pub fn exercise(document: &Document, _: &Value) -> Answer {
    let rules = &rules(document)?;
    let productions = |id| Value::from_iter(rules.productions_of(id).map(|own| rules.production(own)));
    Ok(json!({
        "rules": grid(&textbook::numbered(rules)),
        "rows": Value::from_iter(rules.order.iter().map(|&id| json!({ "name": rules.name(id), "productions": productions(id) }))),
        "terminals": Value::from_iter(rules.columns().into_iter().map(|id| rules.terminal(id))),
        "notes": Vec::from_iter(tables::caveat(document.checked())),
    }))
}

/// Each entry has a `row`, a `value`, and a `column`, which is `nullable`, `FIRST`, `FOLLOW` or the index of a terminal.
pub fn mark(document: &Document, request: &Value) -> Answer {
    let rules = &rules(document)?;
    let (working, columns) = (working(rules)?, rules.columns());
    // The place of an entry is its index.
    let entry = |(index, given): (usize, &Value)| {
        let id = row(rules, given)?;
        let key = match &given["column"] {
            column if column == "nullable" => Key::Nullable(id),
            column if column == "FIRST" => Key::Set(Set::First(id)),
            column if column == "FOLLOW" => Key::Set(Set::Follow(id)),
            column => Key::Cell(id, *columns.get(column.as_u64()? as usize)?),
        };
        Some(Entry { key, value: text(given, "value").into(), span: Span { start: index, end: index } })
    };
    let entries = request["entries"].as_array().into_iter().flatten().enumerate().map(entry);
    let entries: Vec<Entry> = entries.collect::<Option<_>>().ok_or("the grammar has no such set or cell")?;
    let demands = Demands { reveals: request["reveal"] == true, is_sheet: true };
    let marked = answer::mark_entries(&working, &Table::new(&working), &entries, Vec::new(), demands);
    let mistake = |Diagnostic { span, message, notes, help, .. }: &Diagnostic| json!({ "entry": span.start, "message": message, "hints": Vec::from_iter(notes.iter().chain(help)) });
    Ok(json!({
        "summary": marked.summary(),
        "isRight": marked.is_right(),
        "mistakes": Value::from_iter(marked.diagnostics.iter().map(mistake)),
    }))
}

/// It takes the goal of the first grammar if it has a rule of that name.
fn second(grammar: &Value) -> Document {
    let mut plain = grammar.clone();
    plain["goal"] = Value::Null;
    let plain = super::document(&plain);
    let rules = plain.checked().analysed.iter().flat_map(|(own, _)| &own.productions);
    let has_goal = rules.map(|rule| &rule.name).any(|name| name == text(grammar, "goal").trim());
    if has_goal { super::document(grammar) } else { plain }
}

pub fn compare(document: &Document, request: &Value) -> Answer {
    let (other, mut words) = (second(&request["other"]), Vec::new());
    let both = [document.checked(), other.checked()];
    let pair = |word: &str| word.split_once('=').map(|(own, partner)| (own.to_owned(), partner.to_owned()));
    let pairs: Option<Vec<_>> = text(request, "pairs").split_whitespace().map(pair).collect();
    let pairs = pairs.ok_or("write each pair of tokens as in `id=ident`")?;
    let outcome =
        diff::compare(both, &pairs, request["grouping"] == true, &mut words).map_err(|error| error.to_string())?;
    let outcome = outcome.ok_or_else(|| String::from_iter(diff::faulty(both).map(refusal)))?;
    Ok(json!({
        "words": String::from_utf8_lossy(&words),
        "differs": outcome.differs(),
        "witness": outcome.in_own_words,
        "unpaired": outcome.unpaired,
        "warnings": String::from_iter(both.map(|checked| checked.source.render(&checked.doubts()))),
    }))
}
