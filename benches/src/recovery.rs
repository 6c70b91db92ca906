//! How often two mistakes far apart give exactly two errors, beside Coco/R for C++.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use crate::inputs;
use crate::measure::{is_installed, root, run, tool};

const TRIALS: usize = 500;

const PEER_MAIN: &str = r#"#include "Parser.h"
int main(int, char **arguments) {
    Parser parser(new Scanner(coco_string_create(arguments[1])));
    parser.Parse();
    return parser.errors->count > 99 ? 99 : parser.errors->count;
}"#;

pub fn recovering() {
    let read = |path: &Path| fs::read_to_string(root().join(path)).expect("cannot read a file of the project");
    let programs = ["factorials", "hanoi", "queens", "sieve"];
    let programs = programs.map(|name| read(Path::new(&format!("grammars/programs/{name}.pav"))));
    let parva = read(Path::new("grammars/Parva.atg"));
    let [sets, end] = ["\nCHARACTERS", "\nRUST"].map(|word| parva.find(word).expect("Parva lacks a part"));
    let parva = format!("COMPILER Parva {}", &parva[sets..end]);

    println!("| two mistakes, {TRIALS} trials | cocor: two errors | Coco/R: two errors |\n| --- | --- | --- |");
    compare("JSON", &read(Path::new("benches/grammars/Json.atg")), &inputs::json_documents());
    compare("Parva without `SYNC` and `WEAK`", &parva.replace("SYNC", "").replace("WEAK", ""), &programs);
    compare("Parva with them", &parva, &programs);
}

fn compare(title: &str, grammar: &str, samples: &[String]) {
    let (cocor, folder) = (tool("cocor"), tempfile::tempdir().expect("no temporary folder"));
    let (path, input) = (folder.path().join("G.atg"), folder.path().join("input"));
    let grammar = without_host_code(grammar);
    fs::write(&path, &grammar).expect("cannot write the grammar");
    let peer = is_installed("cococpp").then(|| build_peer(&grammar, folder.path()));
    let parse = |text: &str, field: &str| {
        fs::write(&input, text).expect("cannot write the input");
        let output = Command::new(&cocor).args(["run", "--tokens", "--format", "json"]).args([&path, &input]).output();
        let report: Value = serde_json::from_slice(&output.expect("cannot run cocor").stdout).expect("no JSON");
        report[field].as_array().expect("the report lacks a list").clone()
    };
    let errors = |tokens: &[&str]| parse(&tokens.join("\n"), "diagnostics").len();
    let peer_errors = |peer: &PathBuf| Command::new(peer).arg(&input).output().ok()?.status.code();

    let samples: Vec<Vec<Value>> = samples.iter().map(|sample| parse(sample, "tokens")).collect();
    let (mut random, mut ours, mut theirs) = (Rng::with_seed(6), 0, 0);
    for trial in 0..TRIALS {
        let tokens: Vec<&str> =
            samples[trial % samples.len()].iter().filter_map(|token| token["text"].as_str()).collect();
        assert!(
            errors(&tokens) == 0 && peer.iter().all(|peer| peer_errors(peer) == Some(0)),
            "{title}: a sample fails"
        );
        // One in the last third and one in the first, each of which is a mistake by itself.
        let (third, mut faulty) = (tokens.len() / 3, tokens.clone());
        for places in [2 * third..tokens.len(), 0..third] {
            loop {
                let (at, other) = (random.usize(places.clone()), tokens[random.usize(..tokens.len())]);
                let (end, new) = [(at + 1, None), (at, Some(other)), (at + 1, Some(other))][random.usize(..3)];
                if errors(&[&tokens[..at], new.as_slice(), &tokens[end..]].concat()) > 0 {
                    faulty.splice(at..end, new);
                    break;
                }
            }
        }
        ours += usize::from(errors(&faulty) == 2);
        theirs += usize::from(peer.as_ref().and_then(peer_errors) == Some(2));
    }
    let share = |count: usize| format!("{:.1}%", 100.0 * count as f64 / TRIALS as f64);
    println!("| {title} | {} | {} |", share(ours), peer.map_or("not installed".into(), |_| share(theirs)));
}

/// Leaves out actions, attributes and comments.
fn without_host_code(mut rest: &str) -> String {
    let mut plain = String::new();
    while let Some(first) = rest.chars().next() {
        let through = |end: &str| rest[1..].find(end).expect("something is not closed") + 1 + end.len();
        let length = match first {
            '(' if rest.starts_with("(.") => through(" .)"),
            '/' if rest.starts_with("/*") => through("*/"),
            '<' => {
                let closes =
                    |&(at, _): &(usize, &str)| rest[..=at].matches('<').count() == rest[..=at].matches('>').count();
                rest.match_indices('>').find(closes).expect("an attribute is not closed").0 + 1
            }
            _ => {
                let length = if matches!(first, '"' | '\'') { through(&rest[..1]) } else { first.len_utf8() };
                plain += &rest[..length];
                length
            }
        };
        rest = &rest[length..];
    }
    plain
}

/// A command whose exit status is the number of errors in a file.
fn build_peer(grammar: &str, folder: &Path) -> PathBuf {
    // Coco/R has no CHR, and its resolvers must test the lookahead themselves.
    let is_call = "la->kind == _identifier && (scanner->ResetPeek(), scanner->Peek()->val[0] == '(')";
    let phrases =
        grammar.find("PHRASES").zip(grammar.find("PRODUCTIONS")).map_or("", |(start, end)| &grammar[start..end]);
    let grammar = grammar
        .replacen(phrases, "", 1)
        .replace("IF (true)", "")
        .replace("self.peek(1).kind == Kind::LeftParen", is_call);
    let grammar =
        (0..256).fold(grammar, |text, code| text.replace(&format!("CHR({code})"), &format!("'\\u{code:04x}'")));
    fs::write(folder.join("Peer.atg"), grammar)
        .and(fs::write(folder.join("main.cpp"), PEER_MAIN))
        .expect("cannot write");
    run(Command::new("cococpp").args(["Peer.atg", "-frames", "/usr/share/coco-cpp"]).current_dir(folder));
    run(Command::new("c++").args(["-o", "peer", "main.cpp", "Parser.cpp", "Scanner.cpp"]).current_dir(folder));
    folder.join("peer")
}
