//! `cocor run`.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::support::{LOOKAHEAD_TOKENS, count, escape};
use cocor_runtime::{Diagnostic, Lines, Source};
use serde_json::{Value, json};

use super::arguments::{Format, Run};
use super::{Status, load, reject, say};
use crate::checked::Sound;
use crate::machine::{self, Event, Outcome, Token};
use crate::plan::{Code, Options};
use crate::report::tree::{Tree, indent, token_json, token_label};
use crate::report::{self, json};

pub fn run(arguments: &Run, out: &mut impl Write) -> io::Result<Status> {
    if arguments.grammar == Path::new("-") && arguments.input == Path::new("-") {
        return Err(io::Error::other("the grammar and the input cannot both be standard input"));
    }
    if arguments.format == Format::Dot && (arguments.tokens || arguments.trace) {
        return Err(io::Error::other(
            "`--format dot` draws the tree only; use text or json for `--tokens` and `--trace`",
        ));
    }
    let checked = load(&arguments.grammar)?;
    let Some(sound) = checked.sound(Options::RECOGNISER) else {
        if arguments.format == Format::Json {
            writeln!(out, "{}", json::line(&summary(&checked.source, &checked.diagnostics)))?;
            return Ok(Status::Rejected);
        }
        return Ok(reject(&checked));
    };
    let input = sound.plan.line_ends.adapt(Source::read(&arguments.input)?);
    let session = Session {
        arguments,
        sound: &sound,
        code: Code::new(&sound.plan),
        input: &input,
        lines: Lines::new(input.text()),
    };
    let outcome = if arguments.format == Format::Json { session.json(out)? } else { session.text(out)? };
    out.flush()?;

    if outcome.has_guessed {
        say(format_args!(
            "note: resolvers cannot be evaluated here, so cocor looked up to {LOOKAHEAD_TOKENS} tokens ahead in their place"
        ));
    }
    if arguments.format != Format::Json {
        input.report(&outcome.diagnostics);
        let errors = outcome.diagnostics.len();
        say(format_args!(
            "{}: {}",
            escape(input.name()),
            if errors == 0 { "accepted".into() } else { format!("rejected with {}", count(errors, "error")) }
        ));
        let causes = checked.diagnostics.iter().filter(|warning| errors > 0 && warning.code == "unmatchable-token");
        checked.source.report(&causes.cloned().collect::<Vec<_>>());
        if errors > 0 && !checked.is_ll1() {
            say(
                "note: the grammar is not LL(1), so its parser may reject a text that it describes; `cocor check` shows why",
            );
        }
    }
    Ok(if outcome.diagnostics.is_empty() { Status::Fine } else { Status::Rejected })
}

fn summary(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let accepted = !diagnostics.iter().any(Diagnostic::is_error);
    json!({ "version": json::VERSION, "file": source.name(), "accepted": accepted, "diagnostics": json::diagnostics(source, diagnostics) })
}

struct Session<'a> {
    arguments: &'a Run,
    sound: &'a Sound<'a>,
    code: Code,
    input: &'a Source,
    lines: Lines<'a>,
}

impl Session<'_> {
    fn tokens(&self) -> Vec<Token<'_>> {
        machine::tokens(self.sound.grammar, self.sound.automaton, self.input.text())
    }

    /// Calls `trace` with the address, depth and lookahead of each step, if a trace is asked for.
    fn parse(
        &self,
        mut trace: impl FnMut(usize, usize, Token) -> io::Result<()>,
    ) -> io::Result<(Outcome, Option<Tree>)> {
        let Sound { grammar, automaton, plan, .. } = self.sound;
        let mut tree = (self.arguments.tree || self.arguments.format == Format::Dot).then(Tree::default);
        let outcome = machine::run(grammar, automaton, plan, &self.code, self.input.text(), &mut |event| {
            match (event, &mut tree) {
                (Event::Step { address, depth, lookahead }, _) if self.arguments.trace => {
                    trace(address, depth, lookahead)?
                }
                (event, Some(tree)) => tree.observe(event),
                _ => {}
            }
            Ok(())
        })?;
        Ok((outcome, tree))
    }

    fn instruction(&self, address: usize) -> (&'static str, String) {
        report::machine::instruction(self.sound.grammar, &self.sound.plan, self.code.instructions[address])
    }

    /// Also DOT.
    fn text(&self, out: &mut impl Write) -> io::Result<Outcome> {
        let grammar = self.sound.grammar;
        let placed = |token: Token| {
            format!(
                "{:<8}{}",
                self.lines.position(token.span().start).to_string() + " ",
                token_label(grammar, token.kind, token.text())
            )
        };
        if self.arguments.tokens {
            self.tokens().into_iter().try_for_each(|token| writeln!(out, "{}", placed(token)))?;
        }
        if self.arguments.trace {
            writeln!(out, "{:<30} address  instruction", "lookahead")?;
        }
        let (outcome, tree) = self.parse(|address, depth, lookahead| {
            let (name, operands) = self.instruction(address);
            writeln!(
                out,
                "{}",
                format!("{:<30.30} {address:>7}  {}{name} {operands}", placed(lookahead), indent(depth)).trim_end()
            )
        })?;
        match tree {
            Some(tree) if self.arguments.format == Format::Dot => tree.write_dot(grammar, self.input.text(), out)?,
            Some(tree) => tree.write_text(grammar, self.input.text(), out)?,
            None => {}
        }
        Ok(outcome)
    }

    fn json(&self, out: &mut impl Write) -> io::Result<Outcome> {
        let (grammar, text) = (self.sound.grammar, self.input.text());
        let token = |token: Token| token_json(grammar, token.kind, text, token.span(), &self.lines);
        let mut steps = Vec::new();
        let (outcome, tree) = self.parse(|address, depth, lookahead| {
            let (name, operands) = self.instruction(address);
            steps.push(json!({ "address": address, "depth": depth, "operation": name, "operands": operands, "lookahead": token(lookahead) }));
            Ok(())
        })?;
        let mut report = summary(self.input, &outcome.diagnostics);
        if self.arguments.tokens {
            report["tokens"] = self.tokens().into_iter().map(token).collect();
        }
        if self.arguments.trace {
            report["trace"] = steps.into();
        }
        // The tree may be too deep for a `Value`, so it is written into the open object.
        let line = json::line(&report);
        write!(out, "{}", &line[..line.len() - 1])?;
        if let Some(tree) = tree {
            write!(out, r#","tree":"#)?;
            tree.write_json(grammar, text, &self.lines, out)?;
        }
        writeln!(out, "}}")?;
        Ok(outcome)
    }
}
