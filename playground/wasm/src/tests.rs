use std::fs;

use serde_json::{Value, json};

use super::Module;

fn project_file(path: &str) -> String {
    fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The text between two places that count UTF-16 units.
fn slice(text: &str, range: &Value) -> String {
    let [from, to] = [0, 1].map(|end| range[end].as_u64().unwrap() as usize);
    String::from_utf16(&Vec::from_iter(text.encode_utf16().take(to).skip(from))).unwrap()
}

fn all(array: &Value) -> &[Value] {
    array.as_array().unwrap_or_else(|| panic!("{array} is no array"))
}

/// Gives each grammar, with its sentences and with those after the loss of a word, to `check`. That can ask of them.
fn for_each_trial(mut check: impl FnMut(&str, &str, &mut dyn FnMut(&str, &str) -> Value)) {
    let folders = ["grammars/teaching/Sum.atg", "grammars/teaching/Else.atg", "grammars/languages/Lua.atg"];
    let own = ["playground/examples/Operators.atg", "playground/examples/Predictive.txt"].map(project_file);
    let resolved = "COMPILER G /* é😀 */ PRODUCTIONS G = \"😀\" { WEAK \",\" A } SYNC \";\". A = IF (x) \"a\" \"b\" | \"a\" [ A ] \"c\". END G.";
    for text in folders.map(project_file).iter().chain(&own).map(String::as_str).chain([resolved]) {
        let (mut module, grammar) = (Module::default(), json!({ "text": text }));
        for seed in 0..6 {
            let sample = module.reply(&json!({ "ask": "sample", "grammar": grammar, "seed": seed }));
            let mut words = Vec::from_iter(sample["answer"].as_str().unwrap().split(' '));
            (seed % 2 == 1).then(|| words.remove(seed * 7 % words.len()));
            let input = words.join(" ");
            check(text, &input, &mut |ask, engine| {
                module.reply(&json!({ "ask": ask, "grammar": grammar, "input": input, "engine": engine }))["answer"]
                    .take()
            });
        }
    }
}

#[test]
fn the_steps_end_as_the_parse_does_and_match_each_token_at_its_place() {
    let mut endings = [0; 2];
    for_each_trial(|grammar, input, ask| {
        let (parse, steps) = (ask("parse", "ll"), ask("steps", "ll"));
        let actions = Vec::from_iter(all(&steps["trace"]["rows"]).iter().map(|row| row[2][0].as_str().unwrap()));
        let is_accepted = parse["verdict"] == "accepted";
        assert_eq!(actions.last(), Some(&if is_accepted { "accept" } else { "error" }), "{input}");
        endings[usize::from(is_accepted)] += 1;

        let (mut tokens, foci) = (all(&parse["tokens"]).iter(), all(&steps["foci"]));
        for (action, focus) in actions.iter().zip(foci) {
            if let Some(terminal) = action.strip_prefix("match ") {
                assert_eq!(focus["token"], tokens.next().unwrap()["range"], "{input}");
                assert!(slice(grammar, &focus["place"]).contains(terminal), "{action} in {input}");
            } else if let Some([row, column]) =
                focus["cell"].as_array().map(|cell| [0, 1].map(|at| cell[at].as_u64().unwrap()))
            {
                let cell = all(&steps["table"]["rows"][row as usize][column as usize]);
                let is_taken = |entry: &Value| action.contains(entry.as_str().unwrap());
                assert!(cell.iter().any(is_taken) || *action == "error" && cell.is_empty(), "{action} in {input}");
            }
        }
        // An error is at the first token that was not matched.
        assert_eq!(
            tokens.next().map(|next| &next["range"]).filter(|&next| *next != foci[foci.len() - 1]["token"]),
            None
        );
    });
    assert!(endings.iter().all(|&number| number > 5), "{endings:?}");
}

#[test]
fn a_node_covers_its_tokens_and_no_more() {
    for_each_trial(|_, input, ask| {
        for tree in ["ll", "general"].iter().flat_map(|engine| all(&ask("parse", engine)["trees"]).to_vec()) {
            let nodes = all(&tree["nodes"]);
            for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node["isRule"] == true) {
                let below =
                    nodes[index + 1..].iter().take_while(|other| other["depth"].as_u64() > node["depth"].as_u64());
                match &Vec::from_iter(below.filter(|other| other["isRule"] == false))[..] {
                    [] => assert_eq!(slice(input, &node["range"]), ""),
                    [first, ..] if first["range"][0] != node["range"][0] => panic!("{node} in {input}"),
                    [.., last] => assert_eq!(last["range"][1], node["range"][1], "{input}"),
                }
            }
        }
    });
}

#[test]
fn places_are_the_editors_whatever_line_ends_the_grammar_wants() {
    for line_end in ["'\\n'", "'\\r'", "'\\r' '\\n'"] {
        let text = format!("COMPILER G TOKENS eol = {line_end}. PRODUCTIONS G = {{ \"😀\" eol }}. END G.");
        let request = json!({ "ask": "parse", "engine": "ll", "grammar": { "text": text }, "input": "😀\n😀\n" });
        let tokens = &Module::default().reply(&request)["answer"]["tokens"];
        assert_eq!(
            Value::from_iter(all(tokens).iter().map(|token| token["range"].clone())),
            json!([[0, 2], [2, 3], [3, 5], [5, 6]])
        );
    }
}

#[test]
fn a_step_of_the_machine_is_the_same_however_it_is_reached() {
    let program = json!({ "text": project_file("grammars/programs/hanoi.pav") });
    let request =
        |from, steps| json!({ "ask": "execute", "program": program, "input": "2", "from": from, "steps": steps });
    let mut module = Module::default();
    for (from, steps) in [(0, 30), (30, 1), (30, 0), (90, 15), (3, 1), (0, 100_000)] {
        let reply = module.reply(&request(from, steps));
        assert_eq!(reply, Module::default().reply(&request(0, from + steps)));
        assert_eq!(reply["answer"]["status"], if steps < 100 { "running" } else { "halted" });
    }
}

#[test]
fn every_request_is_answered_or_refused_whatever_the_grammar() {
    let asks = "diagnose highlight format fix generate explain sets why ll lr parse steps sample exercise mark compare \
                textDocument/hover textDocument/codeAction compile colour execute decode nothing";
    let cases = ["mistakes", "conventions", "notations"].map(|name| project_file(&format!("tests/cases/{name}.txt")));
    let texts =
        cases.iter().flat_map(|cases| cases.split("\n==== ").step_by(4)).filter_map(|case| case.split_once('\n'));
    let mut module = Module::default();
    for (index, text) in texts.map(|(_, text)| text).chain(["", "S -> S", "S -> ε"]).enumerate() {
        let (given, engine) = (json!({ "text": text }), ["ll", "lr0", "general"][index % 3]);
        let mut request =
            json!({ "grammar": given, "other": given, "program": given, "engine": engine, "input": "a b" });
        request["entries"] = json!([{ "row": index % 2, "column": index % 3, "value": "a" }]);
        (request["row"], request["member"]) = ((index % 3).into(), (index % 9).into());
        for ask in asks.split_whitespace() {
            request["ask"] = ask.into();
            let reply = module.reply(&request);
            assert!(reply.get("answer").is_some() || reply["refusal"] != "", "{ask} of {text}");
        }
    }
}
