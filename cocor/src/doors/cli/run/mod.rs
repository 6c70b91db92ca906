//! `cocor run`: what its three engines share.

mod ll;
mod lr;
mod textbook;

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::abi::LineEnds;
use cocor_runtime::internal::is_incomplete;
use cocor_runtime::{Diagnostic, Lines, Source, escape};
use serde_json::{Value, json};

use super::arguments::{Engine, Run, RunFormat, form};
use super::{Status, load_with_doubts, reject, say};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::explain::Language;
use crate::workbench::machine::Token;
use crate::workbench::report::tree::{Tree, token_json, token_label};
use crate::workbench::report::{json, profile, svg};
use crate::workbench::tasks::run::{self, Parsed};

pub fn run(arguments: &Run, out: &mut impl Write) -> io::Result<Status> {
    check_usage(arguments).map_err(io::Error::other)?;
    let mut checked = load_with_doubts(&arguments.grammar, arguments.reading.overrides())?;
    let engine = run::Engine::from(arguments.engine());
    if let Some(variant) = engine.variant(&checked) {
        (engine == run::Engine::Ll).then(|| say(format_args!("note: {}", run::STAND_IN)));
        checked = variant;
    }
    let Some(language) = engine.language(&checked) else {
        return refuse(arguments, &checked, out);
    };
    let given = Source::read(&arguments.input)?;
    checked.source.report(&engine.ambiguities(&checked));
    let input = language.adapt(given.clone());
    let session = Session { arguments, language: &language, input: &input, lines: Lines::new(input.text()) };
    let (tokens, is_json) = (|| engine.tokens(&checked, &language, input.text()), session.is_json());
    if arguments.tokens && !is_json {
        tokens().into_iter().try_for_each(|token| writeln!(out, "{}", session.placed(token)))?;
    }
    let mut steps = Vec::new();
    let parsed = session.parse(&checked, &mut steps, out)?;
    if is_json {
        let mut report = summary(&input, &parsed.diagnostics);
        add_expected(&mut report["diagnostics"], language.grammar, &parsed.diagnostics);
        // A last line end that the file lacks may be what keeps it from going on.
        let bare = LineEnds::new(language.line_ends.text, false).adapt(given, |_| None);
        let is_changed = bare.text() != input.text() && parsed.diagnostics.iter().any(Diagnostic::is_error);
        let again = is_changed.then(|| {
            Session { input: &bare, lines: Lines::new(bare.text()), ..session }.parse(&checked, &mut Vec::new(), out)
        });
        report["incomplete"] = is_incomplete(&again.transpose()?.as_ref().unwrap_or(&parsed).diagnostics).into();
        if arguments.engine() == Engine::General {
            report["ambiguous"] = parsed.is_ambiguous.into();
        }
        if arguments.tokens {
            report["tokens"] = tokens().into_iter().map(|token| session.token_json(token)).collect();
        }
        if arguments.trace {
            report["trace"] = steps.into();
        }
        if arguments.profile {
            report["profile"] = profile::to_json(&parsed.profile, &checked.source, &input);
        }
        session.write_json(&report, &parsed.trees, out)?;
    } else {
        session.write_trees(&parsed.trees, out)?;
        if arguments.profile {
            write!(out, "{}", profile::text(&parsed.profile, &checked.source, &input))?;
        }
    }
    out.flush()?;

    run::hooks(&language).chain(parsed.notes.iter().cloned()).for_each(|note| say(format_args!("note: {note}")));
    if !is_json {
        input.report(&parsed.diagnostics);
        say(format_args!("{}: {}", escape(input.name()), parsed.verdict()));
        checked.source.report(&parsed.causes(&checked));
        if parsed.may_blame_conflict(&checked, engine) {
            say(
                "note: the grammar is not LL(1), so its parser may reject a text that it describes; `cocor check` shows why, and `--lookahead` takes them all",
            );
        }
    }
    Ok(if parsed.errors() == 0 { Status::Fine } else { Status::Rejected })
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

struct Session<'a> {
    arguments: &'a Run,
    language: &'a Language<'a>,
    input: &'a Source,
    lines: Lines<'a>,
}

impl Session<'_> {
    /// A trace goes to `steps` if it is for JSON, and otherwise to `out`.
    fn parse(&self, checked: &Checked, steps: &mut Vec<Value>, out: &mut impl Write) -> io::Result<Parsed> {
        if let Some(form) = form(self.arguments.format) {
            return textbook::parse(self, checked, form, out);
        }
        match self.arguments.engine() {
            Engine::Ll => ll::parse(self, checked, steps, out),
            Engine::Lr => lr::parse(self, steps, out),
            Engine::General => {
                let mut parsed = run::general(self.language, self.input.text(), self.wants_tree());
                parsed.trees.retain(|_| self.wants_tree() || !self.is_json());
                Ok(parsed)
            }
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
