//! The parts of the page that are lists and tables.

use cocor_runtime::Source;
use cocor_runtime::internal::Places;

use super::{Anchors, link};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::grammar::{Grammar, Level, TerminalId};
use crate::workbench::report::markup;
use crate::workbench::report::svg::shortened;
use crate::workbench::report::{symbols, table};

/// A grid with more columns is mostly empty, so each branch gets its director set instead.
const MOST_COLUMNS: usize = 24;

/// The most members that are listed of a set.
const MOST_MEMBERS: usize = 500;

pub fn set(grammar: &Grammar, set: &TerminalSet, anchors: Anchors) -> String {
    let members = set.named(grammar).take(MOST_MEMBERS).map(|id| link(&anchors.token(id), &grammar[id].spelling()));
    Vec::from_iter(members.chain((set.len() > MOST_MEMBERS).then(|| "…".into()))).join(" ")
}

pub fn ll1(grammar: &Grammar, sets: &Sets, anchors: Anchors) -> String {
    let rows = table::rows(grammar, sets);
    let used = rows.iter().flat_map(|row| &row.branches).fold(sets.none(), |used, (_, director)| used.union(director));
    let columns: Vec<TerminalId> = used.named(grammar).collect();
    let is_grid = columns.len() <= MOST_COLUMNS;
    let mut html = String::from("<div class=\"wide\"><table class=\"ll1\"><thead><tr><th>decision</th><th>branch</th>");
    match is_grid {
        true => html.extend(
            columns.iter().map(|&id| format!("<th>{}</th>", link(&anchors.token(id), &grammar[id].spelling()))),
        ),
        false => html += "<th>taken on</th>",
    }
    html += "</tr></thead>\n";
    for row in &rows {
        let (mut seen, mut shared) = (sets.none(), sets.none());
        for (_, director) in &row.branches {
            shared.add(&director.intersection(&seen));
            seen.add(director);
        }
        html += "<tbody class=\"entry\">";
        for (index, (words, director)) in row.branches.iter().enumerate() {
            let head =
                format!("<th rowspan=\"{}\">{}</th>", row.branches.len(), link(&anchors.production(row.id), &row.name));
            let branch = if words.is_empty() { "ε".into() } else { markup(&shortened(&words.join(" "))) };
            html += &format!("<tr>{}<td class=\"branch\">{branch}</td>", if index == 0 { &head } else { "" });
            if is_grid {
                html.extend(columns.iter().map(|&id| match (director.contains(id), shared.contains(id)) {
                    (false, _) => "<td></td>",
                    (true, false) => "<td class=\"cell\">●</td>",
                    (true, true) => "<td class=\"cell contested\">◆</td>",
                }));
            } else {
                let (contested, mut own) = (set(grammar, &director.intersection(&shared), anchors), director.clone());
                own.remove(&shared);
                let contested = if contested.is_empty() { contested } else { format!("<mark>{contested}</mark> ") };
                html += &format!("<td>{contested}{}</td>", set(grammar, &own, anchors));
            }
            html += "</tr>";
        }
        html += "</tbody>\n";
    }
    format!(
        "<p>A <mark>marked</mark> token leads to more than one branch: a conflict, unless a resolver decides.</p>{html}</table></div>"
    )
}

/// Nothing if the grammar has no levels.
pub fn levels(grammar: &Grammar, anchors: Anchors) -> String {
    let row = |(number, level): (usize, &Level)| {
        let tokens = level.tokens.iter().map(|&(id, _)| link(&anchors.token(id), &grammar[id].spelling()));
        format!(
            "<tr class=\"entry\"><th>{number}</th><td>{}</td><td>{}</td></tr>\n",
            level.fixity.word(),
            Vec::from_iter(tokens).join(" ")
        )
    };
    let head = "<thead><tr><th>level</th><th>kind</th><th>tokens</th></tr></thead>";
    match String::from_iter((1..).zip(&grammar.levels).map(row)) {
        rows if rows.is_empty() => rows,
        rows => format!(
            "<p>A higher level binds more tightly.</p><div class=\"wide\"><table class=\"references\">{head}\n{rows}</table></div>"
        ),
    }
}

pub fn cross_reference(grammar: &Grammar, places: &Places, anchors: Anchors) -> String {
    let line = |line: &symbols::Line| link(&anchors.line(line.file, line.number), &line.to_string());
    let row = |symbols::Reference { name, defined, used }: &symbols::Reference| {
        let (defined, used) =
            (defined.as_ref().map(line).unwrap_or_default(), Vec::from_iter(used.iter().map(line)).join(" "));
        format!("<tr class=\"entry\"><th>{}</th><td>{defined}</td><td>{used}</td></tr>\n", markup(name))
    };
    let groups = symbols::references(grammar, places, |id| grammar[id].spelling());
    let head = "<thead><tr><th>symbol</th><th>defined</th><th>used on lines</th></tr></thead>";
    format!(
        "<div class=\"wide\"><table class=\"references\">{head}\n{}</table></div>",
        String::from_iter(groups.iter().rev().flatten().map(row))
    )
}

/// The grammar's own text, and then each included one under its name.
pub fn source(source: &Source, anchors: Anchors) -> String {
    let mut html = String::new();
    for (file, (_, source)) in source.files().enumerate() {
        if file > 0 {
            html += &format!("<h3>{}</h3>", markup(source.name()));
        }
        let line = |(number, line)| format!("<li id=\"{}\">{}</li>", anchors.line(file, number), markup(line));
        let lines = String::from_iter((1..).zip(source.text().split('\n')).map(line));
        html += &format!("<ol class=\"source entry\">{lines}</ol>");
    }
    html
}
