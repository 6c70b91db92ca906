//! Generated scanners and parsers give the same tokens and diagnostics as `cocor run`, and pass clippy.
//! The text of a tree is its input, valid or not, and the parts of each node fill it in order.
//! With `--lookahead` they accept what the general parser does, and with levels they group as an LR parser does.

use fastrand::Rng;
use serde_json::{Value, json};

use super::operators::Table;
use super::productions::{Productions, TERMINALS};
use super::scanning::Tokens;
use crate::sandbox::Sandbox;

/// Prints, for each input of each grammar, a line with its tokens and its diagnostics.
const MAIN: &str = r#"
use cocor_runtime::tree::{Element, Step, Tree};

trait Lossless {
    fn check(&self, _input: &str) {}
    fn check_tokens(&self, _tokens: &[(usize, &str)]) {}
}

impl Lossless for () {}

impl<R: Copy, K: cocor_runtime::abi::TokenKind> Lossless for Tree<'_, R, K> {
    fn check(&self, input: &str) {
        let mut text = String::new();
        for step in self.root().walk() {
            match step {
                Step::Leaf(leaf) => text += leaf.text(),
                Step::Enter(node) => {
                    let mut at = node.span().start;
                    for part in node.elements() {
                        let span = match part {
                            Element::Node(child) => child.span(),
                            Element::Token(token) | Element::Hidden(token) | Element::Pragma(token) => token.span(),
                            Element::Skipped(token) => Some(token.span()).filter(|_| token.text() != "$").unwrap(),
                            _ => at..at + part.text().len(),
                        };
                        assert_eq!(span.start, at, "{:?} in {input:?}", part.text());
                        at = span.end;
                    }
                    assert_eq!(at, node.span().end, "{input:?}");
                }
                Step::Leave(_) => {}
            }
        }
        assert_eq!(text, input);
    }

    fn check_tokens(&self, tokens: &[(usize, &str)]) {
        let own = self.root().walk().filter_map(|step| match step {
            Step::Leaf(Element::Token(token) | Element::Pragma(token)) => Some((token.kind.index(), token.text())),
            _ => None,
        });
        assert_eq!(Vec::from_iter(own.filter(|token| token.0 > 0)), tokens);
    }
}

macro_rules! report {
    ($($module:ident)*) => { $(
        for input in std::fs::read_to_string(concat!("src/", stringify!($module), "/inputs")).unwrap().split('\0') {
            let lines = cocor_runtime::Lines::new(input);
            let tokens: Vec<_> = crate::$module::scanner::Scanner::new(input).map(|token| (token.kind as usize, token.text())).collect();
            let parsed = crate::$module::parser::parse(input);
            parsed.tree.check(input);
            if parsed.is_ok() { parsed.tree.check_tokens(&tokens); }
            let errors = parsed.diagnostics.into_iter().map(|error| {
                let position = lines.position(error.span.start);
                serde_json::json!([position.line, position.column, error.message, error.notes, error.help])
            });
            println!("{}", serde_json::json!([tokens, errors.collect::<Vec<_>>(), format!("{:?}", parsed.tree)]));
        }
    )* };
}
"#;

const STRICT: &str = "#![warn(missing_docs, unused_qualifications, clippy::pedantic)]\n";

const COMMENTS: [&str; 4] = [
    "",
    r#"COMMENTS FROM "--" TO "0é""#,
    r#"COMMENTS FROM "-b" TO "b-" NESTED"#,
    r#"COMMENTS FROM "00" TO '\n' IGNORE '語'"#,
];

fn parser_case(random: &mut Rng, has_extras: bool) -> (String, Vec<String>) {
    let productions = Productions::random(random, has_extras);
    let input = |round: usize| {
        let mut words = productions.sentence(random);
        for _ in 0..round % 3 {
            let at = random.usize(..=words.len());
            let noise = random
                .choice(TERMINALS.iter().chain(&["?", "\n", "", "", "/*", "$", "xyz"]).copied().collect::<Vec<_>>());
            words.splice(at..words.len().min(at + random.usize(..2)), noise);
        }
        words.join(" ")
    };
    let sections =
        r#"CHARACTERS l = 'a'..'z'. TOKENS name = l { l }. PRAGMAS mark = "$". COMMENTS FROM "/*" TO "*/" IGNORE '\n'"#;
    (format!("COMPILER N0 {sections} PRODUCTIONS\n{}END N0.", productions.text()), (0..15).map(input).collect())
}

fn scanner_case(random: &mut Rng) -> (String, Vec<String>) {
    let depth = random.usize(2..6);
    let tokens = Tokens::random(random, depth);
    let grammar = tokens.grammar(if random.u8(..3) == 0 { "IGNORECASE" } else { "" }, random.choice(COMMENTS).unwrap());
    (grammar, (0..8).map(|_| tokens.input(random)).collect())
}

/// What a grammar is held against, besides `cocor run`.
enum Reference {
    None,
    General,
    /// The LR parser of this text.
    Yacc(String),
}

/// A tree of `cocor run`, as a generated one shows itself.
fn on_one_line(node: &Value) -> String {
    let children = |children: &Vec<Value>| format!("E({})", Vec::from_iter(children.iter().map(on_one_line)).join(" "));
    node["children"].as_array().map_or_else(|| node["text"].to_string(), children)
}

/// The texts of the tokens, with their kinds numbered in the order in which they first come.
fn canonical<'a>(tokens: impl Iterator<Item = (&'a Value, &'a Value)>) -> Vec<(usize, &'a Value)> {
    let (kinds, texts): (Vec<_>, Vec<_>) = tokens.unzip();
    kinds.iter().map(|kind| kinds.iter().position(|earlier| earlier == kind).unwrap()).zip(texts).collect()
}

#[test]
fn generated_code_does_as_the_machine_does() {
    let (sandbox, mut random) = (Sandbox::new(), crate::sandbox::seeded(77));
    let mut cases = Vec::new();
    while cases.len() < 72 {
        let (mut reference, looking_ahead) = (Reference::None, |(grammar, inputs): (String, _)| {
            (grammar.replacen("N0", "N0 $lookahead=true", 1), inputs)
        });
        let (grammar, inputs) = match cases.len() % 24 {
            ..7 => parser_case(&mut random, true),
            7..9 => looking_ahead(parser_case(&mut random, true)),
            9..13 => {
                reference = Reference::General;
                looking_ahead(parser_case(&mut random, false))
            }
            13..15 => {
                let table = Table::random(&mut random);
                reference = Reference::Yacc(table.yacc.clone());
                (table.cocol.clone(), (0..15).map(|_| table.input(&mut random)).collect())
            }
            15..20 => scanner_case(&mut random),
            _ => super::programs::case(&mut random),
        };
        let folder = format!("src/g{}", cases.len());
        let tree = if cases.len() % 5 < 2 && !matches!(reference, Reference::Yacc(_)) { "" } else { "--tree" };
        let generated = sandbox
            .write(&format!("{folder}/G.atg"), &grammar)
            .run(&format!("cocor {folder}/G.atg --no-actions {tree}"));
        assert_eq!(generated.status, i32::from(generated.stderr.contains("error[")), "{grammar}{}", generated.stderr);
        let has = |file: &str, text: &str| sandbox.read(&format!("{folder}/{file}.rs")).contains(text);
        let is_dull = || match cases.len() % 24 {
            7..13 => !has("parser", "_ahead") && !has("parser", "predict"),
            18 | 19 => !has("scanner", "'to_"),
            20.. => !has("scanner", "SWEEP"),
            _ => false,
        };
        if generated.status == 0 && !is_dull() {
            sandbox.write(&format!("{folder}/inputs"), inputs.join("\0"));
            cases.push((grammar, inputs, reference));
        }
    }
    let names: Vec<String> = (0..cases.len()).map(|index| format!("g{index}")).collect();
    let modules: String = names
        .iter()
        .map(|name| format!("/// A case.\npub mod {name} {{ pub mod parser; pub mod scanner; }}\n"))
        .collect();
    // Without debug assertions, generated code takes the paths of a release build.
    sandbox.become_crate(
        "differential",
        2024,
        "[dependencies.serde_json]\nversion = \"1\"\n[profile.dev]\ndebug-assertions = false\ndebug = false",
    );
    sandbox.write("src/main.rs", format!("//! All cases.\n{STRICT}{modules}#[allow(clippy::pedantic)] mod driver {{ {MAIN} pub fn run() {{ report!({}); }} }} fn main() {{ driver::run(); }}", names.join(" ")));
    sandbox.run("cargo clippy -q --offline -- -D warnings").fine();
    let printed = sandbox.run("cargo run -q --offline").fine();

    let (mut lines, mut accepted) = (printed.lines(), 0);
    for (name, (grammar, inputs, reference)) in names.iter().zip(&cases) {
        for input in inputs {
            let generated: Value = serde_json::from_str(lines.next().unwrap()).unwrap();
            let run = sandbox.feed(&format!("cocor run src/{name}/G.atg --tokens --format json"), input).json();
            let ours = canonical(generated[0].as_array().unwrap().iter().map(|token| (&token[0], &token[1])));
            assert_eq!(
                ours,
                canonical(run["tokens"].as_array().unwrap().iter().map(|token| (&token["terminal"], &token["text"]))),
                "{input:?} in\n{grammar}"
            );
            let errors = run["diagnostics"].as_array().unwrap().iter().map(|error| {
                let notes: Vec<_> = error["notes"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .filter(|note| !note.as_str().unwrap().starts_with("while parsing"))
                    .collect();
                json!([error["line"], error["column"], error["message"], notes, error["help"]])
            });
            assert_eq!(generated[1], errors.collect::<Value>(), "{input:?} in\n{grammar}");
            accepted += usize::from(run["accepted"] == true);
            let verdict = match reference {
                Reference::None => continue,
                Reference::General => {
                    sandbox.feed(&format!("cocor run src/{name}/G.atg --engine general --format json"), input).json()
                }
                Reference::Yacc(text) => {
                    sandbox.write("G.y", text).feed("cocor run G.y --engine lr --tree --format json", input).json()
                }
            };
            assert_eq!(verdict["accepted"], run["accepted"], "{input:?} in\n{grammar}");
            if verdict["accepted"] == true && verdict["tree"].is_object() {
                assert_eq!(generated[2], on_one_line(&verdict["tree"]), "{input:?} in\n{grammar}");
            }
        }
    }
    assert!((180..600).contains(&accepted), "{accepted} inputs were accepted");
}

/// Actions leave productions early, and each production notes how many tokens it has seen.
#[test]
fn a_node_has_what_its_production_read_also_after_an_early_return() {
    const CHECK: &str = r#"
        macro_rules! check { ($($module:ident)*) => { $(
            for input in std::fs::read_to_string(concat!("src/", stringify!($module), "/inputs")).unwrap().split('\0') {
                let parsed = $module::parser::parse(input);
                parsed.tree.check(input);
                if parsed.diagnostics.iter().any(|error| error.code == "too-deep") { continue; }
                let left = parsed.tree.root().walk().filter_map(|step| match step {
                    Step::Leave(node) => Some(node),
                    _ => None,
                });
                let left = Vec::from_iter(left);
                assert_eq!(left.len(), parsed.state.len());
                for (node, &(end, is_early)) in left.iter().zip(&parsed.state).rev().skip(1) {
                    assert!(node.span().is_empty() || node.span().end == end || !parsed.is_ok(), "{input:?}");
                    print!("{}", if is_early && !node.span().is_empty() { "r" } else { "" });
                }
            }
        )* } }"#;
    let (sandbox, mut random) = (Sandbox::new(), crate::sandbox::seeded(15));
    let mut names = Vec::new();
    while names.len() < 24 {
        let (grammar, inputs) = parser_case(&mut random, true);
        let (head, productions) = grammar.strip_suffix("END N0.").unwrap().split_once("PRODUCTIONS\n").unwrap();
        let note = |is_early| format!("self.state.push((self.token.span().end, {is_early}));");
        let leave = |ways: &str| format!("\"a\" (. if self.token.span().end % 3 > 0 {{ {} {ways} }} .)", note(true));
        let mut text = head
            .replace("N0", "N0 type State = Vec<(usize, bool)>; macro_rules! leave { () => { return } }")
            + "PRODUCTIONS\n";
        for line in productions.replace("unknown()", "self.la.span().end % 2 == 0").replace("EOF", "\"b\"").lines() {
            let (name, body) = line.strip_suffix('.').unwrap().split_once(" = ").unwrap();
            let body = body.replace("\"a\"", &leave(random.choice(["return;", "leave!();"]).unwrap()));
            text += &format!("{name} = ( {body} ) (. {} .).\n", note(false));
        }
        let name = format!("g{}", names.len());
        let generated = sandbox.write("G.atg", text + "END N0.").run(&format!("cocor G.atg --tree -o src/{name}"));
        assert_eq!(generated.status, i32::from(generated.stderr.contains("error[")), "{grammar}{}", generated.stderr);
        if generated.status == 0 && !generated.stderr.contains("unreachable") && productions.contains("N1") {
            sandbox.write(&format!("src/{name}/inputs"), inputs.join("\0"));
            names.push(name);
        }
    }
    let modules: String =
        names.iter().map(|name| format!("mod {name} {{ pub mod parser; pub mod scanner; }}\n")).collect();
    let main = format!(
        "#![allow(warnings)] {modules}{MAIN}{CHECK} fn main() {{ cocor_runtime::with_stack(1 << 15, || {{ check!({}); }}) }}",
        names.join(" ")
    );
    let early = sandbox.become_crate("early", 2024, "").write("src/main.rs", main).run("cargo run -q --offline").fine();
    assert!(early.len() > 10, "only {} productions were left early", early.len());
}
