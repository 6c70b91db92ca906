//! `cocor run`: what its three engines share.

mod general;
mod ll;
mod lr;
mod textbook;

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::internal::{count, is_incomplete};
use cocor_runtime::support::LineEnds;
use cocor_runtime::{Diagnostic, Lines, Source, escape};
use serde_json::{Value, json};

use super::arguments::{Engine, Run, RunFormat, form};
use super::{Status, load_with_doubts, reject, say};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::explain::Language;
use crate::workbench::machine::Token;
use crate::workbench::report::tree::{Tree, token_json, token_label};
use crate::workbench::report::{json, svg};

pub fn run(arguments: &Run, out: &mut impl Write) -> io::Result<Status> {
    check_usage(arguments).map_err(io::Error::other)?;
    let mut checked = load_with_doubts(&arguments.grammar, arguments.reading.overrides())?;
    if arguments.engine() != Engine::Ll {
        checked = checked.for_texts(arguments.engine() == Engine::General).unwrap_or(checked);
    } else if let Some(stand_in) = ll::stand_in(&checked) {
        say("note: a token without a definition is taken to match its own name");
        checked = stand_in;
    }
    let is_usable = arguments.engine() != Engine::Ll || !checked.has_errors();
    let Some(language) = Language::with_sentences(&checked).filter(|_| is_usable) else {
        return refuse(arguments, &checked, out);
    };
    let given = Source::read(&arguments.input)?;
    let input = language.line_ends.adapt(given.clone());
    let session = Session { arguments, language: &language, input: &input, lines: Lines::new(input.text()) };
    let (tokens, is_json) = (|| language.scan(input.text()), session.is_json());
    if arguments.tokens && !is_json {
        tokens().into_iter().try_for_each(|token| writeln!(out, "{}", session.placed(token)))?;
    }
    let parsed = session.parse(&checked, out)?;
    if is_json {
        let mut report = summary(&input, &parsed.diagnostics);
        add_expected(&mut report["diagnostics"], language.grammar, &parsed.diagnostics);
        // A last line end that the file lacks may be what keeps it from going on.
        let bare = LineEnds { closes_input: false, ..language.line_ends }.adapt(given);
        let is_changed = bare.text() != input.text() && parsed.diagnostics.iter().any(Diagnostic::is_error);
        let again = is_changed
            .then(|| Session { input: &bare, lines: Lines::new(bare.text()), ..session }.parse(&checked, out));
        report["incomplete"] = is_incomplete(&again.transpose()?.as_ref().unwrap_or(&parsed).diagnostics).into();
        if arguments.engine() == Engine::General {
            report["ambiguous"] = parsed.is_ambiguous.into();
        }
        if arguments.tokens {
            report["tokens"] = tokens().into_iter().map(|token| session.token_json(token)).collect();
        }
        if arguments.trace {
            report["trace"] = parsed.steps.into();
        }
        session.write_json(&report, &parsed.trees, out)?;
    } else {
        session.write_trees(&parsed.trees, out)?;
    }
    out.flush()?;

    for (id, _) in &language.grammar.hooks {
        say(format_args!(
            "note: the Rust that scans {} cannot run here, so that token is an error",
            escape(&language.grammar[*id].spelling())
        ));
    }
    parsed.notes.iter().for_each(|note| say(format_args!("note: {note}")));
    let errors = parsed.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    if !is_json {
        input.report(&parsed.diagnostics);
        let verdict = if errors == 0 { "accepted".into() } else { format!("rejected with {}", count(errors, "error")) };
        say(format_args!(
            "{}: {verdict}{}",
            escape(input.name()),
            if parsed.is_ambiguous { ", in more than one way" } else { "" }
        ));
        let causes = checked.diagnostics.iter().filter(|warning| errors > 0 && warning.code == "unmatchable-token");
        checked.source.report(&causes.cloned().collect::<Vec<_>>());
        if errors > 0 && arguments.engine() == Engine::Ll && !checked.is_ll1() {
            say(
                "note: the grammar is not LL(1), so its parser may reject a text that it describes; `cocor check` shows why, and `--lookahead` takes them all",
            );
        }
    }
    Ok(if errors == 0 { Status::Fine } else { Status::Rejected })
}

fn check_usage(arguments: &Run) -> Result<(), &'static str> {
    if arguments.grammar == Path::new("-") && arguments.input == Path::new("-") {
        Err("the grammar and the input cannot both be standard input")
    } else if arguments.format.is_picture() && (arguments.tokens || arguments.trace) {
        Err("dot and svg draw the tree only; use text or json for `--tokens` and `--trace`")
    } else if arguments.engine() == Engine::General && (arguments.trace || form(arguments.format).is_some()) {
        Err("the general parser follows all ways at once, and has no trace; use `--engine ll` or `--engine lr`")
    } else if arguments.engine() == Engine::General && arguments.method.is_some() {
        Err("`--method` chooses the table for `--engine lr`")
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

fn summary(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let accepted = !diagnostics.iter().any(Diagnostic::is_error);
    json!({ "version": json::VERSION, "file": source.name(), "accepted": accepted, "incomplete": false, "diagnostics": json::diagnostics(source, diagnostics) })
}

/// `objects` has one for each of `diagnostics`.
fn add_expected(objects: &mut Value, grammar: &Grammar, diagnostics: &[Diagnostic]) {
    for (index, error) in diagnostics.iter().enumerate().filter(|(_, error)| error.code == "syntax") {
        objects[index]["expected"] = error.expected().into_iter().map(|id| json::terminal(grammar, id)).collect();
        objects[index]["found"] = error.found::<TerminalId>().map(|id| json::terminal(grammar, id)).into();
    }
}

/// What an engine gives. A trace in text it writes as it goes.
#[derive(Default)]
struct Parsed {
    diagnostics: Vec<Diagnostic>,
    /// Those that are to be shown.
    trees: Vec<Tree>,
    /// The trace, for JSON.
    steps: Vec<Value>,
    notes: Vec<String>,
    is_ambiguous: bool,
}

struct Session<'a> {
    arguments: &'a Run,
    language: &'a Language<'a>,
    input: &'a Source,
    lines: Lines<'a>,
}

impl Session<'_> {
    fn parse(&self, checked: &Checked, out: &mut impl Write) -> io::Result<Parsed> {
        if let Some(form) = form(self.arguments.format) {
            return textbook::parse(self, checked, form, out);
        }
        match self.arguments.engine() {
            Engine::Ll => ll::parse(self, checked, out),
            Engine::Lr => lr::parse(self, out),
            Engine::General => Ok(general::parse(self)),
        }
    }

    fn is_json(&self) -> bool {
        self.arguments.format == RunFormat::Json
    }

    fn wants_tree(&self) -> bool {
        self.arguments.tree || self.arguments.format.is_picture()
    }

    fn placed(&self, token: Token) -> String {
        let position = self.lines.position(token.span().start).to_string() + " ";
        format!("{position:<8}{}", token_label(self.language.grammar, token.kind, token.text()))
    }

    fn token_json(&self, token: Token) -> Value {
        token_json(self.language.grammar, token.kind, self.input.text(), token.span(), &self.lines)
    }

    fn write_trees(&self, trees: &[Tree], out: &mut impl Write) -> io::Result<()> {
        let (grammar, text) = (self.language.grammar, self.input.text());
        if self.arguments.format == RunFormat::Svg && !trees.is_empty() {
            return write!(
                out,
                "{}",
                svg::tree(&Vec::from_iter(trees.iter().flat_map(|tree| tree.shapes(grammar, text))))
            );
        }
        for (tree, title) in trees.iter().zip(["first tree:\n", "\nsecond tree:\n"]) {
            if self.arguments.format == RunFormat::Dot {
                tree.write_dot(grammar, text, out)?;
            } else {
                write!(out, "{}", if trees.len() > 1 { title } else { "" })?;
                tree.write_text(grammar, text, out)?;
            }
        }
        Ok(())
    }

    /// A tree may be too deep for a `Value`, so it is written into the open object.
    fn write_json(&self, report: &Value, trees: &[Tree], out: &mut impl Write) -> io::Result<()> {
        let line = json::line(report);
        write!(out, "{}", &line[..line.len() - 1])?;
        for (tree, field) in trees.iter().zip(["tree", "second_tree"]) {
            write!(out, r#","{field}":"#)?;
            tree.write_json(self.language.grammar, self.input.text(), &self.lines, out)?;
        }
        writeln!(out, "}}")
    }
}
