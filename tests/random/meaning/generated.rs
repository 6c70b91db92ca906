//! The fourth rule: however a parser is generated, its verdict and its first error are those of `cocor run`.

use serde_json::Value;

use super::findings::{Case, Failure, Findings, cases, piped};
use super::grammar::{Extras, Grammar, Item, Kind};
use super::inputs::{Input, inputs};
use crate::sandbox::Sandbox;

const GRAMMARS: usize = 12;

const ACTION: &str = "(. let _text = self.text(); .)";

/// With `SYNC` a parser expects and words otherwise, so only the place of its first error is compared.
const SYNC: &str = "sync";

/// Each grammar is generated in all these ways.
const VARIANTS: [(&str, Extras); 3] = [
    ("plain", Extras { pragmas: "", marker: "" }),
    ("action", Extras { pragmas: "", marker: ACTION }),
    ("stopping", Extras { pragmas: "$recover=false", marker: "" }),
];

/// Compiling takes most of the time, so each grammar is generated in only one of these.
const FURTHER_VARIANTS: [(&str, Extras); 4] = [
    ("tree", Extras { pragmas: "$tree=true", marker: "" }),
    ("tree_and_action", Extras { pragmas: "$tree=true", marker: ACTION }),
    ("stopping_with_action", Extras { pragmas: "$recover=false", marker: ACTION }),
    (SYNC, Extras { pragmas: "", marker: "SYNC" }),
];

/// Prints a line for each input, in the form that `outcome_of_run` gives.
const DRIVER: &str = r#"
use cocor_runtime::{Diagnostic, Lines, ParseError, Parsed};

trait Diagnosed {
    fn diagnostics(self) -> Vec<Diagnostic>;
}

impl<T, S, Tree> Diagnosed for Parsed<T, S, Tree> {
    fn diagnostics(self) -> Vec<Diagnostic> { self.diagnostics }
}

impl<T> Diagnosed for Result<T, ParseError> {
    fn diagnostics(self) -> Vec<Diagnostic> { self.err().map_or(Vec::new(), |error| error.diagnostics) }
}

fn outcome(input: &str, diagnostics: &[Diagnostic], kinds: fn(&Diagnostic) -> String) -> String {
    let Some(error) = diagnostics.first() else { return "accepted".into() };
    format!("{}, {}, {:?}", Lines::new(input).position(error.span.start), kinds(error).to_lowercase(), error.message)
}

macro_rules! report {
    ($module:ident, $parse:ident, $inputs:expr) => {
        for input in $inputs {
            let kinds = |error: &Diagnostic| {
                let found = Vec::from_iter(error.found::<$module::scanner::Kind>());
                format!("found {found:?} of {:?}", error.expected::<$module::scanner::Kind>())
            };
            let diagnostics = std::panic::catch_unwind(|| $module::parser::$parse(input).diagnostics());
            println!("{}", diagnostics.map_or("a panic".into(), |diagnostics| outcome(input, &diagnostics, kinds)));
        }
    };
}
"#;

/// A line that the crate must print.
struct Expectation {
    variant: &'static str,
    grammar: String,
    seed: u64,
    /// The line for a shell that gives the outcome.
    command: String,
    outcome: String,
}

/// The crate with all parsers, as far as it has been written.
#[derive(Default)]
struct Parsers {
    modules: String,
    calls: String,
    expectations: Vec<Expectation>,
}

#[test]
fn actions_trees_and_recovery_change_neither_the_verdict_nor_the_first_error() {
    let (sandbox, mut parsers) = (Sandbox::new(), Parsers::default());
    let (cases, mut findings) = cases(GRAMMARS);
    for (number, Case { seed, mut grammar, mut random }) in cases.enumerate() {
        grammar.looks_ahead |= random.bool();
        let inputs = inputs(&grammar, 5, &mut random);
        grammar.save(&sandbox, Extras::default());
        let outcomes = Vec::from_iter(inputs.iter().map(|input| outcome_of_run(&sandbox, input)));
        inputs.iter().zip(&outcomes).for_each(|(input, outcome)| count(&mut findings, &grammar, input, outcome));
        for (variant, extras) in VARIANTS.into_iter().chain(random.choice(FURTHER_VARIANTS)) {
            let module = format!("g{number}_{variant}");
            let text = grammar.save(&sandbox, extras);
            let generated = sandbox.run(&format!("cocor G.atg -o src/{module}"));
            if generated.status != 0 {
                let difference = format!("generates no parser:\n{}", generated.transcript());
                findings.fail(Failure { seed, grammar: text, command: "cocor G.atg".into(), difference });
                continue;
            }
            parsers.modules += &format!("mod {module} {{ pub mod parser; pub mod scanner; }}\n");
            for (input, outcome) in inputs.iter().zip(&outcomes) {
                let (command, outcome) = (piped(&input.text, &input.command("")), outcome.clone());
                parsers.expectations.push(Expectation { variant, grammar: text.clone(), seed, command, outcome });
            }
            parsers.add_calls(&module, &inputs);
        }
    }
    let printed = parsers.run(&sandbox);
    assert_eq!(printed.lines().count(), parsers.expectations.len());
    for (line, expectation) in printed.lines().zip(&parsers.expectations) {
        expectation.hold(line, &mut findings);
    }
    findings.conclude();
}

impl Parsers {
    fn add_calls(&mut self, module: &str, inputs: &[Input]) {
        for same_goal in inputs.chunk_by(|one, other| one.goal == other.goal) {
            let parse = if same_goal[0].goal == 0 { "parse".into() } else { format!("parse_n{}", same_goal[0].goal) };
            let texts = Vec::from_iter(same_goal.iter().map(|input| &input.text));
            self.calls += &format!("report!({module}, {parse}, {texts:?});\n");
        }
    }

    fn run(&self, sandbox: &Sandbox) -> String {
        let Parsers { modules, calls, .. } = self;
        sandbox.become_crate("meaning", 2024, "[profile.dev]\ndebug = false");
        sandbox.write("src/main.rs", format!("#![allow(warnings)]\n{modules}{DRIVER}fn main() {{\n{calls}}}\n"));
        sandbox.run("cargo run -q --offline").fine()
    }
}

impl Expectation {
    fn hold(&self, line: &str, findings: &mut Findings) {
        let Expectation { variant, grammar, seed, command, outcome } = self;
        let agrees =
            if *variant == SYNC { line.split(',').next() == outcome.split(',').next() } else { line == outcome };
        if !agrees {
            let difference = format!("`run`, without extras: {outcome}\ngenerated, {variant}: {line}");
            findings.fail(Failure { seed: *seed, grammar: grammar.clone(), command: command.clone(), difference });
        }
    }
}

/// `accepted`, or the first error: its place, the kind that was found, those that were expected, and its message.
fn outcome_of_run(sandbox: &Sandbox, input: &Input) -> String {
    let output = sandbox.feed(&input.command("--format json"), &input.text);
    let report: Value = serde_json::from_str(&output.stdout).unwrap_or_default();
    if report["file"] != "<stdin>" || output.status != i32::from(report["accepted"] != true) {
        return format!("a failure: {}", output.transcript());
    }
    let Some(error) = report["diagnostics"].get(0) else { return "accepted".into() };
    // In generated code, that kind is called `Invalid`.
    let found = error["found"].as_str().unwrap_or_default().replace("invalid text", "invalid");
    let expected = Vec::from_iter(error["expected"].as_array().into_iter().flatten().filter_map(Value::as_str));
    let kinds = format!("found [{found}] of [{}]", expected.join(", ")).to_lowercase();
    format!("{}:{}, {kinds}, {:?}", error["line"], error["column"], error["message"].as_str().unwrap())
}

fn count(findings: &mut Findings, grammar: &Grammar, input: &Input, outcome: &str) {
    let is_error = outcome != "accepted";
    let has_placed_token = grammar.listed.iter().any(|&kind| kind != Kind::Keyword);
    findings.count("accepted texts", !is_error);
    findings.count("accepted texts with a hidden token", !is_error && input.meaning.reads_hidden_token());
    findings.count("errors in a further goal", is_error && input.goal > 0);
    findings.count("errors under looking ahead", is_error && grammar.looks_ahead);
    findings.count("errors beside a contextual keyword", is_error && grammar.listed.contains(&Kind::Keyword));
    findings.count("errors beside a placed token", is_error && has_placed_token);
    findings.count("errors with conditions", is_error && grammar.has_item(|item| matches!(item, Item::Condition(_))));
    findings.count("errors with a layout", is_error && grammar.layout.is_some());
    findings.count("errors with levels", is_error && !grammar.levels.is_empty());
}
