//! `cocor test`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cocor_runtime::internal::count;
use cocor_runtime::{Diagnostic, Source, escape, save};
use similar::TextDiff;

use super::arguments::Test;
use super::folder::{self, EXPECTED};
use super::{Status, fail, load_with_doubts, print_text, reject, say, shown, workers};
use crate::generator::checked::Checked;
use crate::workbench::tasks::run::{self, Engine};
use crate::workbench::tasks::test::{Gap, Outcome, Reached, Tester};

/// How an input has fared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Passed,
    Updated,
    Differs,
    /// It had a tree, and has errors now.
    Refused,
    New,
    Unreadable,
}

pub fn run(arguments: &Test, out: &mut impl Write) -> io::Result<Status> {
    let mut checked = load_with_doubts(&arguments.grammar, arguments.reading.overrides())?;
    if let Some(variant) = Engine::Ll.variant(&checked) {
        run::stand_in(&checked, &variant).inspect(|note| say(format_args!("note: {note}")));
        checked = variant;
    }
    let Some(tester) = Tester::new(&checked) else { return Ok(reject(&checked)) };
    let (path, is_folder) = (&arguments.inputs, arguments.inputs.is_dir());
    if path == Path::new("-") || path.extension().is_some_and(|ending| ending == EXPECTED) {
        return Err(io::Error::other(format!("{} is no input; name a folder, or one input in it", shown(path))));
    }
    let inputs = if is_folder { folder::inputs(path, &checked.source)? } else { vec![path.clone()] };
    let (mut reached, mut verdicts, mut has_replaced_resolver) = (Reached::new(), Vec::new(), false);
    let work = |path: &PathBuf| tester.outcome(Source::read(path)?);
    workers::for_each(&inputs, "testing", work, |path, outcome| {
        let verdict = outcome.and_then(|outcome| {
            reached.extend(&outcome.reached);
            has_replaced_resolver |= outcome.has_replaced_resolver;
            compare(path, &outcome, arguments.update, out)
        });
        verdicts.push(verdict.inspect_err(|error| _ = fail(error)).unwrap_or(Verdict::Unreadable));
        out.flush()
    })?;
    is_folder.then(|| note_orphans(path, &inputs));
    let notes = run::hooks(tester.grammar()).chain(has_replaced_resolver.then(|| run::REPLACED.into()));
    notes.for_each(|note| say(format_args!("note: {note}")));

    // Without all inputs, the alternatives that are missed would only bury the cause.
    let has = |verdict| verdicts.contains(&verdict);
    let (mut summary, mut has_gaps) = (format!("{}: {}", count(inputs.len(), "input"), tally(&verdicts)), false);
    if is_folder && !has(Verdict::Refused) && !has(Verdict::Unreadable) {
        let (alternatives, gaps) = tester.gaps(&checked, &reached);
        checked.source.report(&Vec::from_iter(gaps.iter().map(|gap| warning(&checked, gap))));
        has_gaps = !gaps.is_empty();
        let share = if has_gaps { format!("{} of", alternatives - gaps.len()) } else { "all".into() };
        summary += &format!("; they reach {share} {}", count(alternatives, "alternative"));
    }
    say(summary);
    let has_failed = has(Verdict::Differs) || has(Verdict::Refused) || has(Verdict::New);
    has_failed.then(|| say("help: if what they give now is right, store it with `--update`"));
    Ok(match has_failed || arguments.strict && has_gaps {
        _ if has(Verdict::Unreadable) => Status::Failed,
        true => Status::Rejected,
        false => Status::Fine,
    })
}

fn expected_path(input: &Path) -> PathBuf {
    let mut name = input.as_os_str().to_owned();
    name.push(format!(".{EXPECTED}"));
    name.into()
}

/// Holds `outcome` against what is stored for `input`, and shows how they differ.
fn compare(
    input: &Path,
    outcome @ Outcome { text, .. }: &Outcome,
    updates: bool,
    out: &mut impl Write,
) -> io::Result<Verdict> {
    let path = expected_path(input);
    let stored = match Source::read(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        stored => Some(stored?),
    };
    // An editor may have taken the last line end away.
    if stored.as_ref().is_some_and(|stored| stored.text().trim_end() == text.trim_end()) {
        return Ok(Verdict::Passed);
    } else if updates {
        save(&path, text)?;
        say(format_args!("wrote {}", shown(&path)));
        return Ok(Verdict::Updated);
    }
    let Some(stored) = stored else {
        say(format_args!("error: {} is new: there is no {}", shown(input), shown(&path)));
        return Ok(Verdict::New);
    };
    // An error begins with its line, and a tree with a name.
    let is_refused = !outcome.is_accepted && stored.text().starts_with(|c: char| !c.is_ascii_digit());
    let brief = format!("(a tree of {})\n", count(stored.text().lines().count(), "line"));
    let diff = TextDiff::from_lines(if is_refused { &*brief } else { stored.text() }, text);
    print_text(&diff.unified_diff().header(&shown(&path), &shown(input)).to_string(), "\n", out)?;
    Ok(if is_refused { Verdict::Refused } else { Verdict::Differs })
}

/// An input that has been renamed or deleted leaves one behind.
fn note_orphans(folder: &Path, inputs: &[PathBuf]) {
    for path in folder::files(folder).iter().filter(|path| path.extension().is_some_and(|ending| ending == EXPECTED)) {
        if !inputs.contains(&path.with_extension("")) {
            say(format_args!("warning: {} belongs to no input", shown(path)));
        }
    }
}

fn warning(checked: &Checked, Gap { owner, span, sample }: &Gap) -> Diagnostic {
    let name = checked.analysed.as_ref().map_or("", |(grammar, _)| grammar[*owner].node_name());
    let warning =
        Diagnostic::warning(*span, format!("no input reaches this alternative of {name}")).with_code("not-covered");
    match sample.as_deref().map(|sample| sample.trim_end_matches('\n')) {
        None => warning.with_note("no text was found that does; the parser may never take it"),
        Some("") => warning.with_help("an empty input would"),
        Some(sample) if !sample.contains('\n') => warning.with_help(format!("this one would: {}", escape(sample))),
        Some(sample) => warning
            .with_help(sample.lines().fold("this one would:".into(), |all: String, line| all + "\n" + &escape(line))),
    }
}

/// As in `3 passed, 1 failed`.
fn tally(verdicts: &[Verdict]) -> String {
    let word = |verdict: &Verdict| match verdict {
        Verdict::Passed => "passed",
        Verdict::Updated => "updated",
        Verdict::Differs | Verdict::Refused => "failed",
        Verdict::New => "new",
        Verdict::Unreadable => "could not be read or stored",
    };
    let mut sorted = verdicts.to_vec();
    sorted.sort();
    let groups = sorted.chunk_by(|first, second| word(first) == word(second));
    Vec::from_iter(groups.map(|group| format!("{} {}", group.len(), word(&group[0])))).join(", ")
}
