//! What an answer earns for each criterion, and a sentence that tells its author why.

use cocor_runtime::escape;
use cocor_runtime::internal::Places;
use cocor_runtime::internal::{count, list, quote};

use super::task::{Marks, Task};
use crate::generator::checked::Checked;
use crate::workbench::explain::{Comparison, Grouping};
use crate::workbench::wording::first_names;

/// The most inputs that a remark names.
const MOST_NAMES: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Criterion {
    Valid,
    Ll1,
    Language,
    Grouping,
    Accept,
    Reject,
}

pub struct Score {
    pub criterion: Criterion,
    pub is_met: bool,
    pub earned: f64,
    pub possible: f64,
    pub remark: String,
    /// What that leaves out, since it names the teacher's inputs. It begins with `; `, or is empty.
    pub inputs: String,
}

impl Score {
    pub fn full_remark(&self) -> String {
        [&*self.remark, &self.inputs].concat()
    }
}

impl Criterion {
    pub const ALL: [Criterion; 6] = [
        Criterion::Valid,
        Criterion::Ll1,
        Criterion::Language,
        Criterion::Grouping,
        Criterion::Accept,
        Criterion::Reject,
    ];

    /// As `--points` has it.
    pub fn key(self) -> &'static str {
        ["valid", "ll1", "language", "grouping", "accept", "reject"][self as usize]
    }

    pub fn title(self) -> &'static str {
        [
            "describes a language",
            "is LL(1)",
            "has the model's language",
            "groups as the model does",
            "accepts the good inputs",
            "rejects the bad inputs",
        ][self as usize]
    }

    /// The flag that `task` lacks for it, if any.
    pub fn lacks(self, task: &Task) -> Option<&'static str> {
        match self {
            Criterion::Language | Criterion::Grouping if task.model.is_none() => Some("--against"),
            Criterion::Grouping if !task.compares_grouping => Some("--grouping"),
            Criterion::Accept if task.inputs[0].is_none() => Some("--accept"),
            Criterion::Reject if task.inputs[1].is_none() => Some("--reject"),
            _ => None,
        }
    }

    /// Inputs earn their share each. All else earns all or nothing.
    pub fn score(self, possible: f64, task: &Task, checked: &Checked, marks: &Marks) -> Score {
        let whole = |(is_met, remark): (bool, String)| (f64::from(u8::from(is_met)), remark);
        let outcome = match self {
            Criterion::Valid => checked.describes_a_language().then(|| (1.0, String::new())),
            Criterion::Ll1 => Some(whole(ll1(checked))),
            Criterion::Language => marks.comparison.as_ref().map(language).map(whole),
            Criterion::Grouping => marks.comparison.as_ref().map(|_| grouping(marks)).map(whole),
            Criterion::Accept => inputs(task, marks, 0),
            Criterion::Reject => inputs(task, marks, 1),
        };
        let (share, remark) = outcome.unwrap_or_else(|| match self {
            Criterion::Valid => (0.0, checked.problem()),
            _ if checked.is_missing() => (0.0, "not checked, as there is no answer".into()),
            _ => (0.0, "not checked, as the grammar could not be read".into()),
        });
        Score {
            criterion: self,
            is_met: share == 1.0,
            earned: (100.0 * share * possible).round() / 100.0,
            possible,
            remark,
            inputs: match self {
                Criterion::Accept => missed_inputs(marks, 0),
                Criterion::Reject => missed_inputs(marks, 1),
                _ => String::new(),
            },
        }
    }
}

impl Checked {
    /// The first error, or else the first conflict, or else the first warning.
    pub fn problem(&self) -> String {
        let worst = self.diagnostics.iter().min_by_key(|found| (!found.is_error(), found.code != "ll1-conflict"));
        worst.map(|worst| self.in_a_line(worst)).unwrap_or_default()
    }

    pub fn in_a_line(&self, found: &cocor_runtime::Diagnostic) -> String {
        match self.source.text() {
            "" => found.message.clone(),
            _ => format!("{}: {}", Places::new(&self.source).of(found.span.start).line_in_words(), found.message),
        }
    }
}

impl Marks {
    /// What is said if the grouping has passed without some of the model's tokens being tried.
    pub fn gap_in_grouping(&self) -> Option<String> {
        let names = first_names(self.lacking.iter().map(|literal| quote(literal)), MOST_NAMES);
        (!names.is_empty())
            .then(|| format!("no text with {} was compared, as the grammar has no such token", list(&names, "or")))
    }

    /// What is said if the grammar's parser would reject a good input that is in its language. That costs no points.
    pub fn caveat(&self) -> Option<String> {
        let names = first_names(self.parser_rejects.iter().map(|name| quote(name)), MOST_NAMES);
        let verb = if self.parser_rejects.len() == 1 { "is" } else { "are" };
        (!names.is_empty())
            .then(|| format!("its parser would reject {}, which {verb} in its language", list(&names, "and")))
    }
}

fn ll1(checked: &Checked) -> (bool, String) {
    match () {
        _ if !checked.is_ll1() => (false, checked.problem()),
        _ if checked.goes_beyond_ll1() => {
            (false, "it has no conflicts, but only by `PRECEDENCE` or `LOOKAHEAD`".into())
        }
        _ => (true, String::new()),
    }
}

fn language(comparison: &Comparison) -> (bool, String) {
    let Comparison::Different(differences) = comparison else {
        return (true, if matches!(comparison, Comparison::Same) { "" } else { "no difference was found" }.into());
    };
    let difference = &differences[differences.len() - 1];
    let text =
        if difference.text.is_empty() { "the empty text".into() } else { format!("`{}`", escape(&difference.text)) };
    let [own, other] = if difference.accepted_by == 0 { ["rejects", "accepts"] } else { ["accepts", "rejects"] };
    let kind = if difference.is_layout { "; that is a matter of white space or comments" } else { "" };
    (false, format!("it {own} {text}, which the model {other}{kind}"))
}

fn grouping(marks: &Marks) -> (bool, String) {
    match &marks.grouping {
        Some(Grouping::Different(found)) => {
            let [model, own] = found.marked.each_ref().map(|text| escape(text));
            let verb = if found.is_second_ambiguous { "is ambiguous: it can group" } else { "groups" };
            (false, format!("it {verb} `{own}`, and the model `{model}`"))
        }
        Some(Grouping::SameSoFar { .. }) => match marks.gap_in_grouping() {
            Some(gap) => (true, format!("no difference was found, but {gap}")),
            None => (true, "no difference was found".into()),
        },
        None => (false, "it has no text in common with the model that could be grouped".into()),
    }
}

fn inputs(task: &Task, marks: &Marks, side: usize) -> Option<(f64, String)> {
    let total = task.inputs[side].as_ref()?.len();
    let passed = total - marks.misses[side].as_ref()?.len();
    Some((passed as f64 / total as f64, format!("{passed} of {}", count(total, "input"))))
}

fn missed_inputs(marks: &Marks, side: usize) -> String {
    let names =
        first_names(marks.misses[side].as_deref().unwrap_or_default().iter().map(|name| quote(name)), MOST_NAMES);
    let fault = (!names.is_empty()).then(|| format!("it {} {}", ["rejects", "accepts"][side], list(&names, "and")));
    fault.into_iter().chain(marks.caveat().filter(|_| side == 0)).map(|part| format!("; {part}")).collect()
}
