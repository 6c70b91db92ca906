//! Points in the forms that autograders read: JUnit's XML, and Gradescope's `results.json`.

use cocor_runtime::escape;
use serde_json::{Value, json};

use super::markup;
use super::sheet::{Row, Sheet, total};
use crate::workbench::marking::Score;

/// A suite for each row, and a case for each criterion.
pub fn junit(sheet: &Sheet, rows: &[Row]) -> String {
    let (mut suites, mut tests, mut failures) = (String::new(), 0, 0);
    for row in rows {
        let (scores, file) = (sheet.scores(row), markup(&escape(row.checked.source.name())));
        let student = row.student.as_ref().map_or(file.clone(), |student| markup(&escape(student)));
        let points = |(earned, possible): (f64, f64)| {
            format!(
                "<properties><property name=\"points\" value=\"{earned}\"/><property name=\"max_points\" value=\"{possible}\"/></properties>"
            )
        };
        let case = |score: &Score| {
            let failure = if score.is_met {
                String::new()
            } else {
                format!("<failure message=\"{}\"/>", markup(&escape(&score.remark)))
            };
            let (name, points) = (score.criterion.key(), points((score.earned, score.possible)));
            format!("    <testcase name=\"{name}\" classname=\"{student}\">{points}{failure}</testcase>\n")
        };
        let failed = scores.iter().filter(|score| !score.is_met).count();
        suites += &format!(
            "  <testsuite name=\"{student}\" file=\"{file}\" tests=\"{}\" failures=\"{failed}\" errors=\"0\">\n    {}\n{}  </testsuite>\n",
            scores.len(),
            points(total(&scores)),
            String::from_iter(scores.iter().map(case))
        );
        (tests, failures) = (tests + scores.len(), failures + failed);
    }
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"cocor\" tests=\"{tests}\" failures=\"{failures}\">\n{suites}</testsuites>\n"
    )
}

/// For one student's answer, with its diagnostics as the output.
pub fn gradescope(sheet: &Sheet, row: &Row) -> Value {
    let (scores, checked) = (sheet.scores(row), &row.checked);
    let test = |score: &Score| {
        json!({
            "name": format!("The grammar {}", score.criterion.title()),
            "score": score.earned,
            "max_score": score.possible,
            "status": if score.is_met { "passed" } else { "failed" },
            "output": score.remark,
        })
    };
    let read_as = checked.analysed.as_ref().and_then(|(grammar, _)| grammar.read_as()).unwrap_or_default();
    json!({
        "score": total(&scores).0,
        "output": checked.source.render(&checked.diagnostics) + &read_as,
        "output_format": "text",
        "test_output_format": "text",
        "tests": Value::from_iter(scores.iter().map(test)),
    })
}
