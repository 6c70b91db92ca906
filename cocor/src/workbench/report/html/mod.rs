//! Takes checked grammars and gives one HTML page that needs no other file.
//!
//! Anchors are made of indices, so no name from a grammar is ever part of an attribute.

mod article;
mod diagram;
mod tables;

use super::markup;
use super::sheet::{Row, Sheet};
use crate::generator::emit::MARK;
use crate::generator::grammar::{NonterminalId, TerminalId};

/// Makes the anchors of the grammar with this index.
#[derive(Clone, Copy)]
struct Anchors(usize);

impl Anchors {
    fn of(self, part: &str) -> String {
        format!("g{}-{part}", self.0)
    }

    fn production(self, id: NonterminalId) -> String {
        self.of(&format!("p{}", id.0))
    }

    fn token(self, id: TerminalId) -> String {
        self.of(&format!("t{}", id.0))
    }

    fn conflict(self, index: usize) -> String {
        self.of(&format!("c{}", index + 1))
    }

    /// `file` is 0 for the grammar's own.
    fn line(self, file: usize, number: usize) -> String {
        self.of(&if file == 0 { format!("l{number}") } else { format!("f{file}l{number}") })
    }
}

fn link(anchor: &str, text: &str) -> String {
    format!(r##"<a href="#{anchor}">{}</a>"##, markup(text))
}

/// The verdict on one grammar, its faults and its diagrams, for another page to hold. That needs `parts.css`, and must
/// follow the links to lines itself.
pub fn excerpt(row: &Row) -> String {
    let is_wanted = |part: &str| !matches!(part, "table" | "references" | "source");
    article::write(&Sheet::default(), row, Anchors(0), is_wanted).body
}

/// With `is_class`, an overview comes first, and each grammar is folded away under it.
pub fn page(title: &str, sheet: &Sheet, rows: &[Row], is_class: bool) -> String {
    let articles: Vec<_> =
        rows.iter().enumerate().map(|(index, row)| article::write(sheet, row, Anchors(index), |_| true)).collect();
    let name = |index: usize| label(&rows[index]);
    let (navigation, body): (String, String) = if is_class {
        let entries = (0..rows.len())
            .map(|index| format!("<li class=\"entry\">{}</li>", link(&Anchors(index).of("top"), &name(index))));
        let folded = articles.iter().enumerate().map(|(index, article)| {
            let (anchor, name) = (Anchors(index).of("top"), markup(&name(index)));
            format!(
                "<details id=\"{anchor}\"><summary>{name}</summary><ul class=\"parts\">{}</ul>{}</details>\n",
                article.parts, article.body
            )
        });
        (
            format!("<li>{}</li>{}", link("overview", "Overview"), String::from_iter(entries)),
            overview(sheet, rows) + &String::from_iter(folded),
        )
    } else {
        articles.into_iter().map(|article| (article.parts + &article.index, article.body)).unzip()
    };
    let title = markup(title);
    format!(
        r#"<!DOCTYPE html><!-- {MARK} -->
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>{title}</title>
<style>{}{}</style></head><body>
<header><h1>{title}</h1><output id="found"></output><input id="search" type="search" placeholder="Search ( / )" aria-label="Search"><button id="theme" type="button">Light / dark</button></header>
<nav><ul>{navigation}</ul></nav>
<main>
{body}</main>
<script>{}</script></body></html>
"#,
        include_str!("parts.css"),
        include_str!("page.css"),
        include_str!("page.js")
    )
}

/// A platform's path is long, and its student is what a teacher looks for.
fn label(row: &Row) -> String {
    let path = row.checked.source.name();
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
    match &row.student {
        Some(student) if row.checked.is_missing() => student.clone(),
        Some(student) if !file.starts_with(student) => format!("{student}: {file}"),
        Some(_) => file.into(),
        None => path.into(),
    }
}

fn overview(sheet: &Sheet, rows: &[Row]) -> String {
    let row = |(index, row): (usize, &Row)| {
        let name = link(&Anchors(index).of("top"), &label(row));
        let cells = sheet.cells(row);
        let marks = cells[2..cells.len() - 1]
            .iter()
            .map(|cell| format!("<td class=\"mark\">{}</td>", article::with_code(cell)));
        format!(
            "<tr class=\"entry\"><td>{name}</td><td>{}</td>{}<td>{}</td></tr>\n",
            article::badge(row),
            String::from_iter(marks),
            article::with_code(&row.checked.problem())
        )
    };
    format!(
        "<section id=\"overview\"><h2>Overview</h2><p>{}</p><div class=\"wide\"><table><thead><tr>{}</tr></thead>\n{}</table></div></section>\n",
        Sheet::totals(rows),
        String::from_iter(sheet.heads().iter().map(|head| format!("<th>{head}</th>"))),
        String::from_iter(rows.iter().enumerate().map(row))
    )
}
