//! The results for many grammars, one row a file: as a table, as CSV, and as further fields of JSON.

use cocor_runtime::escape;
use cocor_runtime::internal::{count, list};
use serde_json::{Map, Value, json};

use super::explanation::Finding;
use super::lookaheads::Cost;
use super::{columns, grid};
use crate::generator::checked::Checked;
use crate::workbench::explain::{Comparison, Difference, Grouping, Verdict};
use crate::workbench::marking::{Criterion, Marks, Score, Task};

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
    pub marks: Marks,
    pub student: Option<String>,
    /// Whether a later attempt of that student replaces it.
    pub is_superseded: bool,
    /// How long it took to examine, if a door has measured that.
    pub seconds: f64,
}

/// What has been asked of every file.
#[derive(Default)]
pub struct Sheet {
    pub task: Task,
    /// What each criterion is worth, if points are given.
    pub points: Vec<(Criterion, f64)>,
    /// Whether CSV has a column for them.
    pub names_students: bool,
}

impl Sheet {
    /// Whether more is asked than a check of each grammar.
    pub fn is_set(&self) -> bool {
        self.task.is_set() || !self.points.is_empty()
    }
}

const VERBS: [&str; 2] = ["accept", "reject"];

/// The points that are earned, and those that could be.
pub fn total(scores: &[Score]) -> (f64, f64) {
    let sum =
        |part: fn(&Score) -> f64| (100.0 * scores.iter().map(part).fold(0.0, |sum, part| sum + part)).round() / 100.0;
    (sum(|score| score.earned), sum(|score| score.possible))
}

impl Row {
    pub fn new(checked: Checked) -> Row {
        let (findings, costs, marks, student) = Default::default();
        Row { checked, findings, costs, marks, student, is_superseded: false, seconds: 0.0 }
    }

    fn ambiguous(&self) -> Option<usize> {
        Some(self.findings.as_ref()?.iter().filter(|finding| finding.verdict == Verdict::Ambiguous).count())
    }

    /// `LL(1)`, or else what is wrong, in numbers.
    pub fn result(&self) -> String {
        match (self.checked.error_count(), self.checked.conflict_count(), self.ambiguous()) {
            _ if self.is_superseded => "superseded".into(),
            _ if self.checked.is_missing() => "no grammar".into(),
            (0, 0, _) if self.checked.goes_beyond_ll1() => "no conflicts".into(),
            (0, 0, _) => "LL(1)".into(),
            (0, conflicts, None | Some(0)) => count(conflicts, "conflict"),
            (0, conflicts, Some(ambiguous)) => format!("{}, {ambiguous} ambiguous", count(conflicts, "conflict")),
            (errors, ..) => count(errors, "error"),
        }
    }

    /// How it does on the `total` inputs to accept, which are side 0, or on those to reject.
    fn inputs(&self, side: usize, total: usize) -> String {
        let Some(misses) = &self.marks.misses[side] else { return "not run".into() };
        let mut cell = format!("{}/{total}", total - misses.len());
        if (1..=MOST_NAMES).contains(&misses.len()) {
            cell += &format!(", fails on {}", cut(&list(misses, "and")));
        }
        let lost = &self.marks.parser_rejects;
        if side == 0 && !lost.is_empty() {
            let which = if lost.len() <= MOST_NAMES { cut(&list(lost, "and")) } else { count(lost.len(), "input") };
            cell += &format!(", but its parser would reject {which}");
        }
        cell
    }

    /// A word for the outcome of the comparison, and the text or the bound that goes with it.
    fn difference(&self) -> (&'static str, Option<&str>, Option<usize>) {
        match &self.marks.comparison {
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

impl Sheet {
    fn has_model(&self) -> bool {
        self.task.model.is_some()
    }

    fn asked(&self) -> impl Iterator<Item = (usize, usize)> {
        self.task.inputs.iter().enumerate().filter_map(|(side, inputs)| Some((side, inputs.as_ref()?.len())))
    }

    /// Unless points are given, each criterion that can be checked is worth one.
    pub fn scores(&self, row: &Row) -> Vec<Score> {
        let usual = Criterion::ALL
            .into_iter()
            .filter(|criterion| self.points.is_empty() && criterion.lacks(&self.task).is_none());
        let points = self.points.iter().copied().chain(usual.map(|criterion| (criterion, 1.0)));
        points.map(|(criterion, possible)| criterion.score(possible, &self.task, &row.checked, &row.marks)).collect()
    }

    pub fn heads(&self) -> Vec<&'static str> {
        let mut heads = vec!["file", "result"];
        heads.extend(self.has_model().then_some("against the model"));
        heads.extend(self.task.compares_grouping.then_some("grouping"));
        heads.extend(self.asked().map(|(side, _)| VERBS[side]));
        heads.extend((!self.points.is_empty()).then_some("points"));
        heads.push("first problem");
        heads
    }

    pub fn cells(&self, row: &Row) -> Vec<String> {
        let mut cells = vec![escape(row.checked.source.name()), row.result()];
        cells.extend(self.has_model().then(|| match row.difference() {
            (word, Some(""), _) => format!("{word} the empty text"),
            (word, Some(text), _) => format!("{word} `{}`", cut(text)),
            (_, _, Some(words)) => format!("same up to {}", count(words, "token")),
            (word, ..) => word.into(),
        }));
        cells.extend(self.task.compares_grouping.then(|| match &row.marks.grouping {
            None => "not compared".into(),
            Some(Grouping::Different(found)) => format!("wrongly `{}`", cut(&found.marked[1])),
            Some(Grouping::SameSoFar { tokens, .. }) => format!("same up to {}", count(*tokens, "token")),
        }));
        cells.extend(self.asked().map(|(side, total)| row.inputs(side, total)));
        cells.extend(
            (!self.points.is_empty()).then(|| total(&self.scores(row))).map(|(earned, possible)| {
                if row.is_superseded { String::new() } else { format!("{earned}/{possible}") }
            }),
        );
        cells.push(cut(&row.checked.problem()));
        cells
    }

    pub fn text(&self, rows: &[Row]) -> String {
        let heads = self.heads().into_iter().map(String::from).collect();
        let table = columns(&Vec::from_iter([heads].into_iter().chain(rows.iter().map(|row| self.cells(row)))));
        format!("{table}\n{}\n", Sheet::totals(rows))
    }

    pub fn totals(rows: &[Row]) -> String {
        let (old, rows): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.is_superseded);
        let number = |holds: fn(&Row) -> bool| rows.iter().filter(|row| holds(row)).count();
        let (fine, broken) = (number(|row| row.checked.is_ll1()), number(|row| row.checked.has_errors()));
        let missing = number(|row| row.checked.is_missing());
        format!(
            "{}: {fine} LL(1), {} with conflicts, {} with errors{}{}",
            count(rows.len() - missing, "grammar"),
            rows.len() - fine - broken,
            broken - missing,
            if missing > 0 { format!("; {} without one", count(missing, "student")) } else { String::new() },
            if old.is_empty() { String::new() } else { format!("; {} superseded", old.len()) }
        )
    }

    pub fn csv(&self, rows: &[Row], is_for_excel: bool) -> String {
        let mut heads =
            vec!["file", "grammar", "notation", "ll1", "errors", "warnings", "conflicts", "ambiguous", "problem"];
        heads.extend(["against", "difference", "same_up_to"].into_iter().filter(|_| self.has_model()));
        heads.extend(self.asked().flat_map(|(side, _)| {
            [["accept_passed", "accept_total", "accept_failed"], ["reject_passed", "reject_total", "reject_failed"]]
                [side]
        }));
        let mut heads = Vec::from_iter(heads.into_iter().map(String::from));
        heads.extend(
            ["grouping", "model_grouping"].into_iter().filter(|_| self.task.compares_grouping).map(String::from),
        );
        heads.extend(self.points.iter().map(|(criterion, _)| format!("points_{}", criterion.key())));
        heads.extend((!self.points.is_empty()).then(|| "points".into()));
        heads.extend(self.names_students.then(|| "student".into()));
        let has_attempts = rows.iter().any(|row| row.is_superseded);
        heads.extend(has_attempts.then(|| "superseded".into()));
        let mut records = vec![heads];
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
                checked.problem(),
            ];
            let (word, text, words) = row.difference();
            cells.extend(
                [word.into(), text.unwrap_or_default().into(), number(words)].into_iter().filter(|_| self.has_model()),
            );
            for (side, total) in self.asked() {
                let names = row.marks.misses[side].as_ref();
                cells.extend([
                    number(names.map(|names| total - names.len())),
                    total.to_string(),
                    names.map(|names| names.join("; ")).unwrap_or_default(),
                ]);
            }
            cells.extend(match &row.marks.grouping {
                Some(Grouping::Different(found)) => vec![found.marked[1].clone(), found.marked[0].clone()],
                Some(Grouping::SameSoFar { .. }) => vec!["same so far".into(), String::new()],
                None => vec![String::new(); 2 * usize::from(self.task.compares_grouping)],
            });
            if !self.points.is_empty() {
                let scores = self.scores(row);
                // A spreadsheet's sum or maximum must not take them.
                let cell = |points: f64| if row.is_superseded { String::new() } else { points.to_string() };
                cells.extend(scores.iter().map(|score| score.earned).chain([total(&scores).0]).map(cell));
            }
            cells.extend(self.names_students.then(|| row.student.clone().unwrap_or_default()));
            cells.extend(has_attempts.then(|| row.is_superseded.to_string()));
            records.push(cells);
        }
        grid::csv(records.into_iter().map(|cells| cells.into_iter().map(|cell| vec![cell]).collect()), is_for_excel)
    }

    pub fn add_json(&self, row: &Row, report: &mut Value) {
        if self.has_model() {
            let (word, text, words) = row.difference();
            report["against"] = json!({ "result": word, "difference": text, "same_up_to": words });
        }
        for (side, total) in self.asked() {
            let names = row.marks.misses[side].as_ref();
            report[VERBS[side]] =
                json!({ "passed": names.map(|names| total - names.len()), "total": total, "failed": names });
        }
        if self.task.inputs[0].is_some() {
            report[VERBS[0]]["parser_rejects"] = json!(row.marks.parser_rejects);
        }
        if self.task.compares_grouping {
            report["grouping"] = match &row.marks.grouping {
                None => json!({ "result": "not compared" }),
                Some(Grouping::SameSoFar { tokens, .. }) => json!({ "result": "same so far", "same_up_to": tokens }),
                Some(Grouping::Different(found)) => {
                    json!({ "result": "different", "difference": found.text, "model": found.marked[0], "answer": found.marked[1] })
                }
            };
        }
        if !self.points.is_empty() {
            let scores = self.scores(row);
            let earned =
                scores.iter().map(|score| (score.criterion.key(), score.earned)).chain([("total", total(&scores).0)]);
            report["points"] = Map::from_iter(earned.map(|(key, points)| (key.into(), points.into()))).into();
        }
        if let Some(student) = &row.student {
            report["student"] = student.clone().into();
        }
        if row.is_superseded {
            report["superseded"] = true.into();
        }
    }
}
