//! `cocor cargo` shows rustc's diagnostics in the grammar.

use std::process::Stdio;

use serde_json::Value;

use crate::sandbox::{Output, Sandbox, root};

const FAULTY: &str = "COMPILER G
PRODUCTIONS
  G<out n: u8>
  = \"a\" Sub<1>
   (. n = \"one\"; .).
  Sub<m: u8> = \"b\" (. let _ = m; .).
END G.
";

#[test]
fn with_generated_files() {
    let sandbox = Sandbox::new();
    sandbox.become_crate("in_the_grammar", 2024, "");
    let cargo = |grammar: &str, command: &str| {
        sandbox.write("G.atg", grammar).run("cocor G.atg --driver -o src").fine();
        sandbox.run(&format!("cocor cargo {command}"))
    };
    let failed = cargo(FAULTY, "check --offline");
    failed.fails(101, "--> G.atg:5:11\n");
    failed.fails(101, "5 |    (. n = \"one\"; .).\n  |           ^^^^^ expected `u8`, found `&str`");
    assert!(!failed.stderr.contains("parser.rs"), "{}", failed.stderr);

    sandbox.write("src/parser.rs", sandbox.read("src/parser.rs").replace('\n', "\r\n"));
    let short = "G.atg:5:11: error[E0308]: mismatched types: expected `u8`, found `&str`\n";
    sandbox.run("cocor cargo check --offline --message-format short").fails(101, short);
    let json = sandbox.run("cocor cargo check --offline --message-format=json").stdout;
    let mut spans = serde_json::Deserializer::from_str(&json)
        .into_iter::<Value>()
        .map(|line| line.unwrap()["message"]["spans"][0].clone());
    let span = spans.find(Value::is_object).unwrap();
    assert!(span["file_name"].as_str().unwrap().ends_with("G.atg") && span["line_start"] == 5, "{span}");
    for (option, setting, is_coloured) in
        [("--color always", "never", true), ("", "always", true), ("--color=never", "always", false)]
    {
        let mut command = sandbox.command(&format!("cocor cargo check --offline {option}"));
        let shown = Output::of(command.env("CARGO_TERM_COLOR", setting)).stderr;
        for words in ["mismatched types", "could not compile"] {
            assert_eq!(
                shown.lines().find(|line| line.contains(words)).unwrap().contains('\x1b'),
                is_coloured,
                "{shown}"
            );
        }
    }

    let sound = FAULTY.replace("\"one\"", "1");
    for (old, new, place) in [
        ("Sub<1>", "Sub<true>", "4:13"),
        ("m: u8", "m: Missing", "6:10"),
        ("= \"b\"", "= IF (m) \"b\" | \"b\"", "6:20"),
        ("COMPILER G", "COMPILER G /* é */ fn f() -> u8 { 'é' }", "1:35"),
    ] {
        cargo(&sound.replace(old, new), "build --offline").fails(101, &format!("--> G.atg:{place}\n"));
    }
    cargo(&sound.replace("let _ = m;", "let _ = m + 0;"), "clippy --offline").fails(0, "--> G.atg:6:31\n");

    sandbox.write("input", "a b");
    assert_eq!(cargo(&sound.replace("let _ = m;", "print!(\"{m}\");"), "run --offline -- input").fine(), "1");
    sandbox.write("G.atg", &sound).run("cocor cargo check --offline").fails(0, "G.atg has changed since");
    sandbox.run("cocor G.atg --driver --no-actions -o src").fine();
    assert!(!sandbox.write("G.atg", &sound).run("cocor cargo check --offline").stderr.contains("has changed"));
    let failed = cargo(&sound.replace("out n: u8", "out n: Missing"), "check --offline");
    assert_eq!(failed.stderr.matches("cannot find type").count(), 1, "{}", failed.stderr);
    sandbox
        .write("src/main.rs", "fn main() { missing() }")
        .run("cocor cargo check --offline")
        .fails(101, "src/main.rs:1:13");
    sandbox.write(
        "src/main.rs",
        "fn main() { while std::io::Write::write(&mut std::io::stdout(), b\"y\\n\").is_ok() {} }",
    );
    let mut endless = sandbox.command("cocor cargo run --offline -q").stdout(Stdio::piped()).spawn().unwrap();
    drop(endless.stdout.take());
    assert!(endless.wait().unwrap().success());
    // The program has cocor's own output, and cocor ends as the program does.
    if cfg!(target_os = "linux") {
        let main = r#"fn main() { eprint!("{:?} {:?}", std::fs::read_link("/proc/self/fd/1"), std::env::var("CARGO_PKG_NAME")); std::process::abort() }"#;
        let script = format!("{} cargo run --offline -q -- --color x > printed; exit $?", crate::tools::ALL["cocor"]);
        Output::of(sandbox.write("src/main.rs", main).command("sh -c").arg(&script))
            .fails(134, "/printed\") Ok(\"in_the_grammar\")");
        sandbox.write(".cargo/config.toml", "[target.'cfg(unix)']\nrunner = ['env', 'CARGO_PKG_NAME=own']");
        Output::of(sandbox.command("sh -c").arg(&script)).fails(134, "Ok(\"own\")");
    }
    sandbox.run("cocor cargo publish").fails(2, "check, build, test, clippy and run");
}

#[test]
fn with_a_build_script() {
    let sandbox = Sandbox::with(FAULTY);
    let dependency =
        format!("[build-dependencies]\ncocor = {{ path = {:?}, default-features = false }}", root().join("cocor"));
    sandbox.become_crate("in_the_script", 2024, &dependency);
    sandbox.write("build.rs", r#"fn main() { cocor::Builder::new("G.atg").tree(true).build(); }"#);
    sandbox
        .write("src/main.rs", r#"include!(concat!(env!("OUT_DIR"), "/g.rs")); fn main() { parse("").tree.root(); }"#);
    sandbox.run("cocor cargo build --offline").fails(101, "--> G.atg:5:11\n");
}
