//! The results for many grammars, one row a file: as a table, as CSV, and as further fields of JSON.

use std::io::{self, Write};

use cocor_runtime::internal::{count, list};
use cocor_runtime::{Lines, escape};
use serde_json::{Value, json};

use super::columns;
use super::explanation::Finding;
use super::lookaheads::Cost;
use crate::generator::checked::Checked;
use crate::workbench::explain::{Comparison, Difference, Verdict};

/// The most characters of a free text in the table, and the most names of inputs there.
const WIDEST_CELL: usize = 70;
const MOST_NAMES: usize = 3;

/// All that is known about one file.
pub struct Row {
    pub checked: Checked,
    /// `None` if the searches were skipped.
    pub findings: Option<Vec<Finding>>,
    /// What each `LOOKAHEAD` costs.
    pub costs: Vec<Cost>,
    /// How the model, which has index 0, compares with this grammar. `None` if it was not compared.
    pub comparison: Option<Comparison>,
    /// For the inputs to accept and those to reject: the names of the ones that it does not.
    pub misses: [Option<Vec<String>>; 2],
}

/// What has been asked of every file.
#[derive(Clone, Copy)]
pub struct Sheet {
    pub has_model: bool,
    /// The numbers of inputs to accept and to reject.
    pub inputs: [Option<usize>; 2],
}

const VERBS: [&str; 2] = ["accept", "reject"];

impl Row {
    pub fn fails_the_task(&self) -> bool {
        matches!(self.comparison, Some(Comparison::Different(_)))
            || self.misses.iter().flatten().any(|names| !names.is_empty())
    }

    fn ambiguous(&self) -> Option<usize> {
        Some(self.findings.as_ref()?.iter().filter(|finding| finding.verdict == Verdict::Ambiguous).count())
    }

    /// `LL(1)`, or else what is wrong, in numbers.
    pub fn result(&self) -> String {
        match (self.checked.error_count(), self.checked.conflict_count(), self.ambiguous()) {
            (0, 0, _) if self.checked.goes_beyond_ll1() => "no conflicts".into(),
            (0, 0, _) => "LL(1)".into(),
            (0, conflicts, None | Some(0)) => count(conflicts, "conflict"),
            (0, conflicts, Some(ambiguous)) => format!("{}, {ambiguous} ambiguous", count(conflicts, "conflict")),
            (errors, ..) => count(errors, "error"),
        }
    }

    /// The first error, or else the first conflict, or else the first warning.
    pub fn problem(&self) -> String {
        let diagnostics = self.checked.diagnostics.iter();
        let Some(worst) =
            diagnostics.min_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.code != "ll1-conflict"))
        else {
            return String::new();
        };
        match self.checked.source.text() {
            "" => worst.message.clone(),
            text => format!("line {}: {}", Lines::new(text).position(worst.span.start).line, worst.message),
        }
    }

    /// A word for the outcome of the comparison, and the text or the bound that goes with it.
    fn difference(&self) -> (&'static str, Option<&str>, Option<usize>) {
        match &self.comparison {
            None => ("not compared", None, None),
            Some(Comparison::Same) => ("same", None, None),
            Some(Comparison::SameSoFar { words, .. }) => ("same so far", None, *words),
            Some(Comparison::Different(differences)) => {
                let Difference { text, accepted_by, is_layout, .. } = &differences[differences.len() - 1];
                let word = if *is_layout {
                    "same but for layout"
                } else {
                    ["wrongly rejects", "wrongly accepts"][*accepted_by]
                };
                (word, Some(text), None)
            }
        }
    }
}

fn cut(text: &str) -> String {
    super::cut(&escape(text), WIDEST_CELL)
}

/// A spreadsheet would run a cell that begins with one of these as a formula.
fn as_text(cell: &str) -> String {
    let cell = escape(cell);
    if cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        format!("'{cell}")
    } else {
        cell
    }
}

impl Sheet {
    fn asked(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).zip(self.inputs).filter_map(|(side, total)| Some((side, total?)))
    }

    pub fn text(&self, rows: &[Row]) -> String {
        let mut heads = vec!["file", "result"];
        heads.extend(self.has_model.then_some("against the model"));
        heads.extend(self.asked().map(|(side, _)| VERBS[side]));
        heads.push("first problem");
        let cells = |row: &Row| {
            let mut cells = vec![escape(row.checked.source.name()), row.result()];
            cells.extend(self.has_model.then(|| match row.difference() {
                (word, Some(""), _) => format!("{word} the empty text"),
                (word, Some(text), _) => format!("{word} `{}`", cut(text)),
                (_, _, Some(words)) => format!("same up to {}", count(words, "token")),
                (word, ..) => word.into(),
            }));
            cells.extend(self.asked().map(|(side, total)| match &row.misses[side] {
                None => "not run".into(),
                Some(names) if (1..=MOST_NAMES).contains(&names.len()) => {
                    format!("{}/{total}, fails on {}", total - names.len(), cut(&list(names, "and")))
                }
                Some(names) => format!("{}/{total}", total - names.len()),
            }));
            cells.push(cut(&row.problem()));
            cells
        };
        let table = columns(&Vec::from_iter(
            [heads.into_iter().map(String::from).collect()].into_iter().chain(rows.iter().map(cells)),
        ));
        format!("{table}\n{}\n", Sheet::totals(rows))
    }

    pub fn totals(rows: &[Row]) -> String {
        let number = |holds: fn(&Row) -> bool| rows.iter().filter(|row| holds(row)).count();
        let (fine, broken) = (number(|row| row.checked.is_ll1()), number(|row| row.checked.has_errors()));
        format!(
            "{}: {fine} LL(1), {} with conflicts, {broken} with errors",
            count(rows.len(), "grammar"),
            rows.len() - fine - broken
        )
    }

    pub fn write_csv(&self, rows: &[Row], out: &mut impl Write) -> io::Result<()> {
        let mut heads =
            vec!["file", "grammar", "notation", "ll1", "errors", "warnings", "conflicts", "ambiguous", "problem"];
        heads.extend(["against", "difference", "same_up_to"].into_iter().filter(|_| self.has_model));
        heads.extend(self.asked().flat_map(|(side, _)| {
            [["accept_passed", "accept_total", "accept_failed"], ["reject_passed", "reject_total", "reject_failed"]]
                [side]
        }));
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(heads)?;
        let number = |number: Option<usize>| number.map(|number| number.to_string()).unwrap_or_default();
        for row @ Row { checked, .. } in rows {
            let grammar = checked.analysed.as_ref().map(|(grammar, _)| grammar);
            let mut cells = vec![
                checked.source.name().into(),
                grammar.map(|grammar| grammar.name.clone()).unwrap_or_default(),
                grammar.map_or("", |grammar| grammar.notation.name()).into(),
                checked.is_ll1().to_string(),
                checked.error_count().to_string(),
                (checked.diagnostics.len() - checked.error_count()).to_string(),
                number(grammar.map(|_| checked.conflict_count())),
                number(grammar.and(row.ambiguous())),
                row.problem(),
            ];
            let (word, text, words) = row.difference();
            cells.extend(
                [word.into(), text.unwrap_or_default().into(), number(words)].into_iter().filter(|_| self.has_model),
            );
            for (side, total) in self.asked() {
                let names = row.misses[side].as_ref();
                cells.extend([
                    number(names.map(|names| total - names.len())),
                    total.to_string(),
                    names.map(|names| names.join("; ")).unwrap_or_default(),
                ]);
            }
            writer.write_record(cells.iter().map(|cell| as_text(cell)))?;
        }
        writer.flush()
    }

    pub fn add_json(&self, row: &Row, report: &mut Value) {
        if self.has_model {
            let (word, text, words) = row.difference();
            report["against"] = json!({ "result": word, "difference": text, "same_up_to": words });
        }
        for (side, total) in self.asked() {
            let names = row.misses[side].as_ref();
            report[VERBS[side]] =
                json!({ "passed": names.map(|names| total - names.len()), "total": total, "failed": names });
        }
    }
}
