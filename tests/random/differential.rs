//! Generated scanners and parsers give the same tokens and diagnostics as `cocor run`, and pass clippy.
//! The text of a tree is its input, valid or not.

use fastrand::Rng;
use serde_json::{Value, json};

use super::productions::{Productions, TERMINALS};
use super::scanning::Tokens;
use crate::sandbox::Sandbox;

/// Prints, for each input of each grammar, a line with its tokens and its diagnostics.
const MAIN: &str = r#"
use cocor_runtime::tree::{Step, Tree};

trait Lossless {
    fn check(&self, _input: &str) {}
}

impl Lossless for () {}

impl<R: Copy, K: cocor_runtime::support::TokenKind> Lossless for Tree<'_, R, K> {
    fn check(&self, input: &str) {
        let mut text = String::new();
        for step in self.root().walk() {
            match step {
                Step::Leaf(leaf) => text += leaf.text(),
                Step::Enter(node) => assert_eq!(node.elements().map(|part| part.text()).collect::<String>(), node.text()),
                Step::Leave(_) => {}
            }
        }
        assert_eq!(text, input);
    }
}

macro_rules! report {
    ($($module:ident)*) => { $(
        for input in std::fs::read_to_string(concat!("src/", stringify!($module), "/inputs")).unwrap().split('\0') {
            let lines = cocor_runtime::Lines::new(input);
            let tokens: Vec<_> = $module::scanner::Scanner::new(input).map(|token| (token.kind as usize, token.text())).collect();
            let parsed = $module::parser::parse(input);
            parsed.tree.check(input);
            let errors = parsed.diagnostics.into_iter().map(|error| {
                let position = lines.position(error.span.start);
                serde_json::json!([position.line, position.column, error.message, error.notes, error.help])
            });
            println!("{}", serde_json::json!([tokens, errors.collect::<Vec<_>>()]));
        }
    )* };
}
"#;

const COMMENTS: [&str; 4] = [
    "",
    r#"COMMENTS FROM "--" TO "0é""#,
    r#"COMMENTS FROM "-b" TO "b-" NESTED"#,
    r#"COMMENTS FROM "00" TO '\n' IGNORE '語'"#,
];

fn parser_case(random: &mut Rng) -> (String, Vec<String>) {
    let productions = Productions::random(random, true);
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
    let tokens = Tokens::random(random);
    let grammar = tokens.grammar(if random.u8(..3) == 0 { "IGNORECASE" } else { "" }, random.choice(COMMENTS).unwrap());
    (grammar, (0..8).map(|_| tokens.input(random)).collect())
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
    while cases.len() < 80 {
        let (grammar, inputs) = if cases.len() % 8 < 5 { parser_case(&mut random) } else { scanner_case(&mut random) };
        let folder = format!("src/g{}", cases.len());
        let tree = if cases.len() % 3 == 0 { "" } else { "--tree" };
        let generated = sandbox
            .write(&format!("{folder}/G.atg"), &grammar)
            .run(&format!("cocor {folder}/G.atg --no-actions {tree}"));
        assert!(generated.status < 2, "{grammar}{}", generated.stderr);
        if generated.status == 0 {
            sandbox.write(&format!("{folder}/inputs"), inputs.join("\0"));
            cases.push((grammar, inputs));
        }
    }
    let names: Vec<String> = (0..cases.len()).map(|index| format!("g{index}")).collect();
    let modules: String =
        names.iter().map(|name| format!("mod {name} {{ pub mod parser; pub mod scanner; }}\n")).collect();
    // Without debug assertions, generated code takes the paths of a release build.
    sandbox.become_crate(
        "differential",
        2024,
        "[dependencies.serde_json]\nversion = \"1\"\n[profile.dev]\ndebug-assertions = false\ndebug = false",
    );
    sandbox.write("src/main.rs", format!("{modules}{MAIN}fn main() {{ report!({}); }}", names.join(" ")));
    sandbox.run("cargo clippy -q --offline -- -D warnings").fine();
    let printed = sandbox.run("cargo run -q --offline").fine();

    let (mut lines, mut accepted) = (printed.lines(), 0);
    for (name, (grammar, inputs)) in names.iter().zip(&cases) {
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
        }
    }
    assert!((200..800).contains(&accepted), "{accepted} inputs were accepted");
}
