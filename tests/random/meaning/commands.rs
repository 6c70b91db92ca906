//! The first three rules: `cocor run` and `cocor check` against the oracle.

use std::collections::BTreeSet;

use serde_json::Value;

use super::findings::{Case, Failure, Findings, cases, piped};
use super::grammar::{Extras, Grammar, Guard, Item, Kind, WRAPPER};
use super::inputs::{Input, inputs};
use super::oracle::leaf;
use crate::sandbox::Sandbox;

const GRAMMARS: usize = 60;

/// Each of these is run in more ways.
const PARSED_GRAMMARS: usize = 40;

/// The search for an ambiguity takes longer than all parses of a grammar.
const SEARCHED_GRAMMARS: usize = 10;

/// What the line of a `LOOKAHEAD` says if the search for an ambiguity has given up.
const UNDECIDED: &str = "could not tell";

#[test]
fn the_general_parser_accepts_the_sentences_with_their_trees() {
    for_each_grammar(GRAMMARS, |trial, inputs| {
        for input in inputs {
            let trees = input.meaning.trees();
            let report = trial.run(input, "--engine general", &trees, true);
            if trees.len() > 1 && report.is_some_and(|report| report["ambiguous"] != true) {
                trial.fail(input, "--engine general", format!("finds only one of\n{}", listed(&trees)));
            }
            trial.count_features(input);
        }
    });
}

#[test]
fn the_parser_loses_a_sentence_only_to_a_conflict_or_a_resolver() {
    for_each_grammar(PARSED_GRAMMARS, |trial, inputs| {
        let Some(has_conflict) = trial.has_conflict() else { return };
        let grammar = trial.grammar;
        for input in inputs {
            let (meaning, chosen) = (&input.meaning, input.meaning.chosen_trees());
            if grammar.looks_ahead || !has_conflict && !meaning.defies_resolver() {
                trial.run(input, "", &chosen, true);
            } else {
                trial.run(input, "", &meaning.trees(), false);
            }
            if !grammar.looks_ahead {
                trial.run(input, "--lookahead", &chosen, true);
            }

            let is_settled = !grammar.looks_ahead && !has_conflict && meaning.is_sentence();
            let sorts = [
                ("sentences of a grammar with conflicts", has_conflict && meaning.is_sentence()),
                ("sentences without a conflict", is_settled),
                ("sentences under a written LOOKAHEAD", is_settled && grammar.has_guard(Guard::Lookahead)),
                ("sentences under a written PREFER", is_settled && grammar.has_guard(Guard::Prefer)),
                ("sentences with a hidden token and no conflict", is_settled && meaning.reads_hidden_token()),
                ("sentences that IF (true) may cost", meaning.defies_resolver()),
                ("sentences with a tree that a guard rules out", chosen != meaning.trees()),
            ];
            sorts.into_iter().for_each(|(sort, occurs)| trial.findings.count(sort, occurs));
        }
    });
}

#[test]
fn check_warns_of_each_ambiguity_that_is_not_meant() {
    for_each_grammar(SEARCHED_GRAMMARS, |trial, inputs| {
        let unmeant = inputs.iter().find_map(|input| Some((input, input.meaning.unmeant_ambiguity()?)));
        trial.findings.count("grammars with an ambiguity that is not meant", unmeant.is_some());
        let Some((input, trees)) = unmeant else { return };
        // A conflict is a warning already, and there is none left when looking ahead.
        if trial.has_conflict() == Some(false) {
            trial.expect_warning("cocor check G.atg", input, trees);
        }
        if !trial.grammar.looks_ahead {
            trial.expect_warning("cocor check G.atg --lookahead", input, trees);
        }
    });
}

fn for_each_grammar(usual: usize, hold: impl Fn(&mut Trial, &[Input])) {
    let (cases, mut findings) = cases(usual);
    for Case { seed, grammar, mut random } in cases {
        let sandbox = Sandbox::new();
        let (text, inputs) = (grammar.save(&sandbox, Extras::default()), inputs(&grammar, 2, &mut random));
        hold(&mut Trial { seed, grammar: &grammar, text, sandbox, findings: &mut findings }, &inputs);
    }
    findings.conclude();
}

struct Trial<'a> {
    seed: u64,
    grammar: &'a Grammar,
    text: String,
    sandbox: Sandbox,
    findings: &'a mut Findings,
}

impl Trial<'_> {
    /// There is no answer, and a failure, if `check` finds an error.
    fn has_conflict(&mut self) -> Option<bool> {
        let command = "cocor check --brief --format json G.atg";
        let checked = self.sandbox.run(command);
        if checked.status != 0 {
            self.fail_command(command.into(), format!("fails:\n{}", checked.transcript()));
            return None;
        }
        Some(!checked.json()["conflicts"].as_array().unwrap().is_empty())
    }

    /// Gives the report if the input is accepted, which it may be only with some of `trees`.
    fn run(&mut self, input: &Input, options: &str, trees: &BTreeSet<&str>, takes_all: bool) -> Option<Value> {
        let output = self.sandbox.feed(&input.command(&format!("--tree --format json {options}")), &input.text);
        let report: Value = serde_json::from_str(&output.stdout).unwrap_or_default();
        let is_accepted = report["accepted"] == true;
        if report["file"] != "<stdin>" || output.status != i32::from(!is_accepted) {
            self.fail(input, options, format!("fails:\n{}", output.transcript()));
        } else if is_accepted && trees.is_empty() {
            self.fail(input, options, format!("accepts what is no sentence, as\n{}", on_one_line(&report["tree"])));
        } else if is_accepted {
            if let Some(wrong) = trees_in(&report).find(|tree| !trees.contains(&**tree)) {
                self.fail(input, options, format!("gives the tree\n{wrong}\ninstead of one of\n{}", listed(trees)));
            }
        } else if let Some(tree) = trees.first().filter(|_| takes_all) {
            let error = &report["diagnostics"][0];
            let (line, column, message) = (&error["line"], &error["column"], &error["message"]);
            self.fail(input, options, format!("rejects a sentence at {line}:{column}, {message}\n{tree}"));
        }
        is_accepted.then_some(report)
    }

    fn expect_warning(&mut self, command: &str, input: &Input, [first, second]: [&str; 2]) {
        let checked = self.sandbox.run(command);
        let warns = checked.stderr.contains("warning[ambiguous]") || checked.stdout.contains(UNDECIDED);
        if checked.status != 0 || !warns {
            let (text, said) = (&input.text, checked.transcript());
            self.fail_command(command.into(), format!("misses two trees of {text:?}\n{first}\n{second}\n{said}"));
        }
    }

    fn fail(&mut self, input: &Input, options: &str, difference: String) {
        self.fail_command(piped(&input.text, &input.command(&format!("--tree {options}"))), difference);
    }

    fn fail_command(&mut self, command: String, difference: String) {
        self.findings.fail(Failure { seed: self.seed, grammar: self.text.clone(), command, difference });
    }

    fn count_features(&mut self, Input { goal, meaning, .. }: &Input) {
        let (is_sentence, trees) = (meaning.is_sentence(), meaning.trees());
        let reads = |kind: Kind| trees.iter().any(|tree| tree.contains(&format!(" {}", kind.name())));
        let has = |is_one| self.grammar.has_item(is_one);
        let reads_listed = |kind| reads(kind) && self.grammar.listed.contains(&kind);
        let sorts = [
            ("texts that are no sentence", !is_sentence),
            ("sentences with two trees", trees.len() > 1),
            ("sentences of a further goal", is_sentence && *goal > 0),
            ("sentences with a hidden token", meaning.reads_hidden_token()),
            ("sentences with a contextual keyword", reads_listed(Kind::Keyword)),
            ("sentences with a listed `>>`", reads_listed(Kind::Shift)),
            ("sentences with a listed class", reads_listed(Kind::Regex)),
            ("sentences with a VERBATIM token", reads_listed(Kind::Text)),
            ("sentences with a listed line end", reads_listed(Kind::Eol)),
            ("sentences with a block", reads(Kind::Indent)),
            ("sentences with a prefix without a level", reads(Kind::Bang)),
            ("sentences with a middle operand", reads(Kind::Colon)),
            ("sentences with a LEVEL", is_sentence && has(|item| matches!(item, Item::CallAtLevel(..)))),
            (
                "sentences with a pair",
                is_sentence && has(|item| matches!(item, Item::Condition(own) if own.has_pair())),
            ),
            (
                "sentences with a condition on lines",
                is_sentence && has(|item| matches!(item, Item::Condition(own) if own.asks_about_lines())),
            ),
            ("chains that NONASSOC forbids", meaning.has_chain && !is_sentence),
            ("chains that are sentences all the same", meaning.has_chain && is_sentence),
        ];
        sorts.into_iter().for_each(|(sort, occurs)| self.findings.count(sort, occurs));
    }
}

fn listed(trees: &BTreeSet<&str>) -> String {
    Vec::from_iter(trees.iter().copied().take(4)).join("\n")
}

/// Two derivations that differ only within brackets are shown in another form, and are left out.
fn trees_in(report: &Value) -> impl Iterator<Item = String> {
    let is_plain = |tree: &&Value| tree.get("alternative").is_none();
    [&report["tree"]].into_iter().chain(report.get("second_tree")).filter(is_plain).map(on_one_line)
}

/// A tree of `cocor run`, as the oracle writes one.
fn on_one_line(node: &Value) -> String {
    let text = |field: &str| node[field].as_str().unwrap_or_default();
    let Some(children) = node["children"].as_array() else { return leaf(text("terminal"), text("text")) };
    format!("{}({} )", text("name"), in_a_row(children))
}

fn in_a_row(children: &[Value]) -> String {
    let words = |child: &Value| match child["children"].as_array() {
        Some(inner) if child["nonterminal"] == WRAPPER => in_a_row(inner),
        _ => format!(" {}", on_one_line(child)),
    };
    children.iter().map(words).collect()
}
