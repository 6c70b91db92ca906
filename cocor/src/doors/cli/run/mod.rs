//! `cocor run`, on one input or on many.

mod session;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cocor_runtime::internal::count;
use cocor_runtime::{Diagnostic, Source, escape};
use indexmap::IndexSet;

use super::arguments::{Engine, Run, RunFormat, form};
use super::{Status, fail, folder, load_with_doubts, reject, say, shown, workers};
use crate::generator::checked::Checked;
use crate::workbench::explain::Language;
use crate::workbench::report::json;
use crate::workbench::tasks::run::{self, BLAME, Parsed, Parser, ll};
use session::{Job, summary};

pub fn run(arguments: &Run, out: &mut impl Write) -> io::Result<Status> {
    check_usage(arguments).map_err(io::Error::other)?;
    let mut checked = load_with_doubts(&arguments.grammar, arguments.reading.overrides())?;
    let engine = run::Engine::from(arguments.engine());
    if let Some(variant) = engine.variant(&checked) {
        run::stand_in(&checked, &variant).inspect(|note| say(format_args!("note: {note}")));
        checked = variant;
    }
    let Some(language) = engine.language(&checked) else {
        return refuse(arguments, &checked, out);
    };
    let single = is_single(arguments).then(|| Source::read(&arguments.inputs[0])).transpose()?;
    let paths = paths(arguments, &checked)?;
    warn_briefly(&checked, &engine.ambiguities(&checked));
    let size = |path: &PathBuf| fs::metadata(path).map_or(0, |file| file.len() as usize);
    let bytes = single.as_ref().map_or_else(|| paths.iter().map(size).sum(), |input| input.text().len());
    let job = Job { arguments, checked: &checked, parser: parser(arguments, &checked, &language, bytes)?, language };

    let mut verdicts =
        Verdicts { job: &job, notes: IndexSet::new(), accepted: 0, rejected: None, status: Status::Fine };
    match single {
        Some(given) => {
            let (input, parsed) = job.parse(given, out)?;
            out.flush()?;
            verdicts.add(&input, parsed);
        }
        None => parse_all(&paths, &mut verdicts, out)?,
    }
    verdicts.blame_grammar(engine);
    Ok(verdicts.status)
}

/// Only the first few are shown in full, so that the verdict is not buried.
fn warn_briefly(checked: &Checked, warnings: &[Diagnostic]) {
    const MOST_IN_FULL: usize = 3;
    let (first, others) = warnings.split_at(warnings.len().min(MOST_IN_FULL));
    checked.source.report(first);
    if !others.is_empty() {
        let more = count(others.len(), "more resolver");
        say(format_args!("note: likewise for {more}; generating with `--no-actions` shows them all"));
    }
}

/// `bytes` is the size of all inputs.
fn parser<'a>(arguments: &Run, checked: &'a Checked, language: &Language, bytes: usize) -> io::Result<Parser<'a>> {
    // A trace and a profile are those of a generated parser's first parse, so they have all its peeks and no memory.
    if arguments.engine() == Engine::Ll && (arguments.trace || arguments.profile) {
        return Ok(Parser::Ll(ll::machine(checked, None, arguments.trace)?.into()));
    }
    Ok(match Parser::new(arguments.engine().into(), arguments.method.map(Into::into), checked, language, bytes)? {
        Parser::Ll(machine) => Parser::Ll(machine.remembering().into()),
        other => other,
    })
}

fn is_single(arguments: &Run) -> bool {
    matches!(&arguments.inputs[..], [input] if !input.is_dir())
}

/// With the files of each folder in its place.
fn paths(arguments: &Run, checked: &Checked) -> io::Result<Vec<PathBuf>> {
    let of =
        |path: &PathBuf| if path.is_dir() { folder::inputs(path, &checked.source) } else { Ok(vec![path.clone()]) };
    Ok(arguments.inputs.iter().map(of).collect::<io::Result<Vec<_>>>()?.concat())
}

/// An input that cannot be read does not keep the others from being parsed.
fn parse_all(paths: &[PathBuf], verdicts: &mut Verdicts, out: &mut impl Write) -> io::Result<()> {
    let (job, is_json) = (verdicts.job, verdicts.job.arguments.format == RunFormat::Json);
    let work = |path: &PathBuf| {
        let mut written = Vec::new();
        job.parse(Source::read(path)?, &mut written).map(|(input, parsed)| (input, parsed, written))
    };
    workers::for_each(paths, "parsing", work, |path, outcome| {
        match outcome {
            Ok((input, parsed, written)) => {
                if !is_json && !written.is_empty() {
                    writeln!(out, "==> {} <==", shown(path))?;
                }
                out.write_all(&written).and_then(|()| out.flush())?;
                verdicts.add(&input, parsed);
            }
            Err(error) if is_json => {
                let (source, error) = (Source::new(path.to_string_lossy(), ""), Diagnostic::error(0..0, error));
                writeln!(out, "{}", json::line(&summary(&source, &[error.with_code("io")])))?;
                verdicts.status = Status::Failed;
            }
            Err(error) => verdicts.status = fail(&error),
        }
        Ok(())
    })?;
    (!is_json).then(|| say(format_args!("{} of {} accepted", verdicts.accepted, count(paths.len(), "input"))));
    Ok(())
}

/// Tells how each input has fared, and says once what holds for all.
struct Verdicts<'a> {
    job: &'a Job<'a>,
    /// Those that have been given.
    notes: IndexSet<String>,
    accepted: usize,
    /// The last parse with errors.
    rejected: Option<Parsed>,
    status: Status,
}

impl Verdicts<'_> {
    fn add(&mut self, input: &Source, parsed: Parsed) {
        let notes = run::hooks(self.job.language.grammar).chain(parsed.notes.iter().cloned());
        notes.filter(|note| self.notes.insert(note.clone())).for_each(|note| say(format_args!("note: {note}")));
        if self.job.arguments.format != RunFormat::Json {
            input.report(&parsed.diagnostics);
            say(format_args!("{}: {}", escape(input.name()), parsed.verdict()));
        }
        match parsed.errors() {
            0 => self.accepted += 1,
            _ => (self.rejected, self.status) = (Some(parsed), self.status.max(Status::Rejected)),
        }
    }

    /// Names what in the grammar may be the cause of the errors.
    fn blame_grammar(&self, engine: run::Engine) {
        let Job { arguments, checked, .. } = *self.job;
        let Some(parsed) = self.rejected.as_ref().filter(|_| arguments.format != RunFormat::Json) else { return };
        checked.source.report(&parsed.causes(checked));
        if parsed.may_blame_conflict(checked, engine) {
            say(format_args!("note: {BLAME}; `cocor check` shows why, and `--lookahead` takes them all"));
        }
    }
}

fn check_usage(arguments: &Run) -> Result<(), &'static str> {
    let from_stdin = arguments.inputs.iter().filter(|input| *input == Path::new("-")).count();
    if arguments.grammar == Path::new("-") && from_stdin > 0 {
        Err("the grammar and the input cannot both be standard input")
    } else if from_stdin > 1 {
        Err("standard input can be read only once")
    } else if !is_single(arguments) && ![RunFormat::Text, RunFormat::Json].contains(&arguments.format) {
        Err("this format has room for one input; use text or json for several")
    } else if arguments.format.is_picture() && (arguments.tokens || arguments.trace) {
        Err("dot and svg draw the tree only; use text or json for `--tokens` and `--trace`")
    } else if arguments.engine() == Engine::General && (arguments.trace || form(arguments.format).is_some()) {
        Err("the general parser follows all ways at once, and has no trace; use `--engine ll` or `--engine lr`")
    } else if arguments.engine() == Engine::General && arguments.method.is_some() {
        Err("`--method` chooses the table for `--engine lr`")
    } else if arguments.profile && arguments.engine() != Engine::Ll {
        Err("only the engine `ll` looks ahead, so only that has a profile")
    } else if arguments.profile && (arguments.format.is_picture() || form(arguments.format).is_some()) {
        Err("this format has no room for a profile; use text or json for `--profile`")
    } else if form(arguments.format).is_some() && (arguments.tokens || arguments.tree) {
        Err("this format is for the trace only; use text or json for `--tokens` and `--tree`")
    } else {
        Ok(())
    }
}

fn refuse(arguments: &Run, checked: &Checked, out: &mut impl Write) -> io::Result<Status> {
    if arguments.format == RunFormat::Json {
        writeln!(out, "{}", json::line(&summary(&checked.source, &checked.diagnostics)))?;
        return Ok(Status::Rejected);
    }
    reject(checked);
    if Language::with_sentences(checked).is_some() {
        say("note: `--engine general` parses with this grammar as it is");
    }
    Ok(Status::Rejected)
}
