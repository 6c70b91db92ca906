//! The first three rules: `cocor run` and `cocor check` against the oracle.

use serde_json::Value;

use super::findings::Findings;
use super::grammar::{Extras, Grammar, Guard, Kind};
use super::inputs::{Input, inputs};
use super::oracle::leaf;
use super::random_grammar::random_grammar;
use crate::sandbox::{Sandbox, seeded};

const GRAMMARS: usize = 150;

/// What the line of a `LOOKAHEAD` says if the search for an ambiguity has given up.
const UNDECIDED: &str = "could not tell";

#[test]
fn the_commands_keep_to_what_a_grammar_means() {
    let (mut random, mut findings) = (seeded(4), Findings::default());
    for _ in 0..GRAMMARS {
        let grammar = random_grammar(&mut random);
        let (text, inputs) = (grammar.text(Extras::default()), inputs(&grammar, 2, &mut random));
        let mut trial = Trial { grammar: &grammar, sandbox: Sandbox::with(&text), text, findings: &mut findings };
        trial.hold(&inputs);
    }
    findings.conclude(5);
}

struct Trial<'a> {
    grammar: &'a Grammar,
    text: String,
    sandbox: Sandbox,
    findings: &'a mut Findings,
}

impl Trial<'_> {
    fn hold(&mut self, inputs: &[Input]) {
        let checked = self.sandbox.run("cocor check --brief --format json G.atg");
        if checked.status != 0 {
            return self.findings.fail(&self.text, "", format!("`check` fails: {}", checked.json()["diagnostics"]));
        }
        let has_conflict = !checked.json()["conflicts"].as_array().unwrap().is_empty();
        let looks_ahead = self.grammar.looks_ahead;
        let takes_all = looks_ahead || !has_conflict && !self.grammar.has_guard(Guard::IfTrue);
        for input in inputs {
            self.general_parser(input);
            self.parser(input, "", takes_all);
            if !looks_ahead {
                self.parser(input, "--lookahead", true);
            }
            self.count(input, takes_all && !looks_ahead);
        }
        if let Some(input) = inputs.iter().find(|input| input.meaning.trees.len() > 1) {
            // A conflict is a warning already.
            if !has_conflict {
                self.ambiguity(input, "");
            }
            if !looks_ahead {
                self.ambiguity(input, "--lookahead");
            }
        }
    }

    /// Rule 1.
    fn general_parser(&mut self, input: &Input) {
        let Some(report) = self.run(input, "--engine general", true) else { return };
        if input.meaning.trees.len() > 1 && report["ambiguous"] != true {
            self.fail(input, "--engine general", format!("finds one tree of {:#?}", input.meaning.trees));
        }
    }

    /// Rule 2.
    fn parser(&mut self, input: &Input, options: &str, takes_all: bool) {
        let is_rejected = self.run(input, options, takes_all).is_none();
        self.findings.count("sentences that a conflict costs", is_rejected && !input.meaning.trees.is_empty());
    }

    /// Gives the report if the input is accepted, which it may be only with the oracle's trees.
    fn run(&mut self, input: &Input, options: &str, takes_all: bool) -> Option<Value> {
        let line = format!("cocor run G.atg --tree --format json {} {options}", goal_option(input.goal));
        let (output, trees) = (self.sandbox.feed(&line, &input.text), &input.meaning.trees);
        let report: Value = serde_json::from_str(&output.stdout).unwrap_or_default();
        let is_accepted = report["accepted"] == true;
        if report["file"] != "<stdin>" || output.status != i32::from(!is_accepted) {
            self.fail(input, options, format!("fails:\n{}", output.transcript()));
        } else if is_accepted {
            let found = [&report["tree"], &report["second_tree"]].into_iter().filter(|tree| tree.is_object());
            // Two derivations that differ only within brackets are shown in another form.
            let mut found = found.filter(|tree| tree.get("alternative").is_none()).map(on_one_line).peekable();
            if trees.is_empty() {
                self.fail(input, options, format!("accepts what is no sentence, as {:?}", found.peek()));
            } else if let Some(wrong) = found.find(|tree| !trees.contains(tree)) {
                self.fail(input, options, format!("gives the tree\n    {wrong:?}\nwhich is not among {trees:#?}"));
            }
        } else if let Some(tree) = trees.first().filter(|_| takes_all) {
            let error = &report["diagnostics"][0];
            let (line, column, message) = (&error["line"], &error["column"], &error["message"]);
            self.fail(input, options, format!("rejects a sentence at {line}:{column}, {message}\n    {tree}"));
        }
        is_accepted.then_some(report)
    }

    /// Rule 3. `input` has two trees.
    fn ambiguity(&mut self, input: &Input, options: &str) {
        if self.grammar.has_guard(Guard::Prefer) || self.grammar.has_guard(Guard::IfTrue) {
            return;
        }
        self.findings.count("ambiguities that `check` must find", true);
        let checked = self.sandbox.run(&format!("cocor check G.atg {options}"));
        let warns = ["warning[ambiguous]", "warning[ll1-conflict]"].iter().any(|code| checked.stderr.contains(code));
        if checked.status != 0 || !warns && !checked.stdout.contains(UNDECIDED) {
            let (trees, said) = (&input.meaning.trees, &checked.stdout);
            let difference = format!("`check {options}` is silent about the trees {trees:#?}\n{said}");
            self.findings.fail(&self.text, &input.text, difference);
        }
    }

    fn fail(&mut self, input: &Input, options: &str, difference: String) {
        let command = format!("run {} {options}", goal_option(input.goal));
        let command = Vec::from_iter(command.split_whitespace()).join(" ");
        self.findings.fail(&self.text, &input.text, format!("`{command}` {difference}"));
    }

    /// `is_settled` says that the grammar has no conflict as it is written.
    fn count(&mut self, Input { goal, meaning, .. }: &Input, is_settled: bool) {
        let is_sentence = !meaning.trees.is_empty();
        let reads = |kind: Kind| meaning.trees.iter().any(|tree| tree.contains(&format!(" {}", kind.name())));
        let reads_listed = |kind| reads(kind) && self.grammar.listed.contains(&kind);
        let sorts = [
            ("texts that are no sentence", !is_sentence),
            ("sentences with two trees", meaning.trees.len() > 1),
            ("sentences of a further goal", is_sentence && *goal > 0),
            ("sentences without a conflict", is_sentence && is_settled),
            (
                "sentences under a written LOOKAHEAD",
                is_sentence && is_settled && self.grammar.has_guard(Guard::Lookahead),
            ),
            ("sentences under PREFER", is_sentence && self.grammar.has_guard(Guard::Prefer)),
            ("sentences under IF (true)", is_sentence && self.grammar.has_guard(Guard::IfTrue)),
            ("sentences with a hidden token", meaning.reads_hidden_token),
            ("sentences with a contextual keyword", reads_listed(Kind::Keyword)),
            ("sentences with a listed `>>`", reads_listed(Kind::Shift)),
            ("sentences with a listed class", reads_listed(Kind::Regex)),
            ("sentences with a VERBATIM token", reads_listed(Kind::Text)),
            ("sentences with a listed line end", reads_listed(Kind::Eol)),
            ("sentences with a block", reads(Kind::Indent)),
            ("sentences with a prefix without a level", reads(Kind::Bang)),
            ("sentences with a middle operand", reads(Kind::Colon)),
            ("chains that NONASSOC forbids", meaning.has_chain && !is_sentence),
            ("chains that are sentences all the same", meaning.has_chain && is_sentence),
        ];
        sorts.into_iter().for_each(|(sort, occurs)| self.findings.count(sort, occurs));
    }
}

pub fn goal_option(goal: usize) -> String {
    if goal == 0 { String::new() } else { format!("--goal N{goal}") }
}

/// A tree of `cocor run`, as the oracle writes one.
fn on_one_line(node: &Value) -> String {
    let text = |field: &str| node[field].as_str().unwrap_or_default();
    let Some(children) = node["children"].as_array() else { return leaf(text("terminal"), text("text")) };
    let children = String::from_iter(children.iter().map(|child| format!(" {}", on_one_line(child))));
    format!("{}({children} )", text("name"))
}
