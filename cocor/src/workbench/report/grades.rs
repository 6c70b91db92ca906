//! Points in the forms that autograders read: JUnit's XML, and Gradescope's `results.json`.

use cocor_runtime::escape;
use cocor_runtime::internal::quote;
use serde_json::{Value, json};

use super::markup;
use super::sheet::{Row, Sheet, total};
use crate::workbench::marking::Score;

/// A suite for each row, and a case for each criterion. It follows the schema of Jenkins's xUnit plugin, in which only a suite
/// has properties.
pub fn junit(sheet: &Sheet, rows: &[Row]) -> String {
    let (mut suites, mut tests, mut failures) = (String::new(), 0, 0);
    for row in rows {
        let (scores, file) = (sheet.scores(row), markup(&escape(row.checked.source.name())));
        let student = row.student.as_ref().map_or(file.clone(), |student| markup(&escape(student)));
        let case = |(index, score): (usize, &Score)| {
            let reason = markup(&escape(&score.full_remark()));
            let outcome = match (row.is_superseded, score.is_met) {
                (true, _) => "<skipped message=\"superseded\"/>".into(),
                (false, false) => format!("<failure message=\"{reason}\">{reason}</failure>"),
                (false, true) => String::new(),
            };
            // All criteria are checked in one go.
            let (name, seconds) = (score.criterion.key(), if index == 0 { row.seconds } else { 0.0 });
            format!(
                "    <testcase name=\"{name} ({file})\" classname=\"{student}\" time=\"{seconds:.3}\">{outcome}</testcase>\n"
            )
        };
        let (failed, skipped) = match row.is_superseded {
            true => (0, scores.len()),
            false => (scores.iter().filter(|score| !score.is_met).count(), 0),
        };
        let counts = format!("tests=\"{}\" failures=\"{failed}\" errors=\"0\" skipped=\"{skipped}\"", scores.len());
        let properties = if row.is_superseded { property("superseded", true) } else { points(&scores) };
        suites += &format!("  <testsuite name=\"{student}\" file=\"{file}\" {counts} time=\"{:.3}\">\n", row.seconds);
        suites += &format!("    <properties>{properties}</properties>\n");
        suites.extend(scores.iter().enumerate().map(case).chain(["  </testsuite>\n".into()]));
        (tests, failures) = (tests + scores.len(), failures + failed);
    }
    let seconds = rows.iter().fold(0.0, |sum, row| sum + row.seconds);
    let counts = format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" time=\"{seconds:.3}\"");
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"cocor\" {counts}>\n{suites}</testsuites>\n")
}

fn property(name: &str, value: impl std::fmt::Display) -> String {
    format!("<property name=\"{name}\" value=\"{value}\"/>")
}

fn points(scores: &[Score]) -> String {
    let pair = |ending: &str, (earned, possible)| {
        property(&format!("points{ending}"), earned) + &property(&format!("max_points{ending}"), possible)
    };
    let own = scores.iter().map(|score| pair(&format!("_{}", score.criterion.key()), (score.earned, score.possible)));
    [pair("", total(scores))].into_iter().chain(own).collect()
}

/// For one student's answer, with its diagnostics as the output. The student reads all of it.
pub fn gradescope(sheet: &Sheet, row: &Row, shows_inputs: bool) -> Value {
    let (scores, checked) = (sheet.scores(row), &row.checked);
    let test = |score: &Score| {
        json!({
            "name": format!("The grammar {}", score.criterion.title()),
            "score": score.earned,
            "max_score": score.possible,
            "status": if score.is_met { "passed" } else { "failed" },
            "output": if shows_inputs { score.full_remark() } else { score.remark.clone() },
        })
    };
    let read_as = checked.analysed.as_ref().and_then(|(grammar, _)| grammar.read_as()).unwrap_or_default();
    let pair = |(own, partner): &(String, String)| {
        format!("\nthe model has no {}; if that is meant as its token {}, call it so", quote(own), quote(partner))
    };
    json!({
        "score": total(&scores).0,
        "output": checked.source.render(&checked.diagnostics) + &read_as + &String::from_iter(row.marks.unpaired.as_ref().map(pair)),
        "output_format": "text",
        "test_output_format": "text",
        "tests": Value::from_iter(scores.iter().map(test)),
    })
}
