//! The generated code that the project keeps, and generating in a new crate.

use crate::sandbox::{Output, Sandbox, project_file, root};

#[test]
fn kept_code_is_what_cocor_writes() {
    for (grammar, folder) in [
        ("Cocol", "cocor/src/generator/read/generated"),
        ("Parva", "generated/parva/src"),
        ("Assem", "generated/pvmasm/src"),
    ] {
        let line = format!("cocor grammars/{grammar}.atg -o {folder} --check");
        let output = Output::of(Sandbox::new().command(&line).current_dir(root()));
        assert_eq!(output.transcript(), "[exit 0]\n", "{line}");
        let files = std::fs::read_dir(root().join(folder)).unwrap().count();
        assert_eq!(files, if grammar == "Cocol" { 2 } else { 3 }, "{folder} has a file that cocor did not write");
    }
}

#[test]
fn parva_alone_makes_a_compiler_in_a_new_crate() {
    let sandbox = Sandbox::new();
    sandbox
        .become_crate("new_parva", 2021, "features = [\"pvm\"]")
        .write("Parva.atg", project_file("grammars/Parva.atg"));
    sandbox.write("src/main.rs", "fn main() {\n    println!(\"Hello, world!\");\n}\n");
    sandbox.run("cocor Parva.atg -o src/").fine();
    sandbox.run("cargo fmt --check").fine();
    sandbox.write("deep.pav", format!("void main() {{ write({}7{}); }}", "(".repeat(1000), ")".repeat(1000)));
    assert_eq!(sandbox.run("cargo run -q --offline -- deep.pav").fine(), " 7");
    sandbox.write("deep.pav", format!("void main() {{ write({}", "(".repeat(1_000_000)));
    sandbox.run("cargo run -q --offline -- deep.pav").fails(1, "nested too deeply");
}

#[test]
fn a_build_script_reruns_warns_and_fails() {
    let sandbox = Sandbox::new();
    let dependency =
        format!("[build-dependencies]\ncocor = {{ path = {:?}, default-features = false }}", root().join("cocor"));
    sandbox.become_crate("scripted", 2024, &dependency).write("build.rs", r#"fn main() { cocor::build("My.atg"); }"#);
    sandbox.write(
        "src/main.rs",
        r#"include!(concat!(env!("OUT_DIR"), "/my.rs")); fn main() { print!("{}", parse("a").value); }"#,
    );
    let run = |body: &str| {
        sandbox
            .write("My.atg", format!("COMPILER G PRODUCTIONS\nG<out n: u8> = {body}. END G."))
            .run("cargo run --offline")
    };

    assert_eq!(run(r#""a" (. n = 1 .)"#).fine(), "1");
    let warned = run(r#""a" (. n = 2 .) | "a""#);
    assert!(
        warned.stderr.contains("LL(1) conflict in G") && warned.stderr.contains("My.atg:2:34"),
        "{}",
        warned.stderr
    );
    assert_eq!(warned.fine(), "2");
    run(r#""a" (. n = = 3 .)"#).fails(101, "My.atg:2:27");
}

#[test]
fn a_parser_builds_without_std() {
    let sandbox = Sandbox::new();
    sandbox
        .become_crate("bare", 2024, "default-features = false")
        .write("src/lib.rs", "#![no_std]\npub mod parser;\npub mod scanner;\n");
    sandbox.write("G.atg", project_file("grammars/teaching/Sum.atg")).run("cocor G.atg -o src").fine();
    assert_eq!(sandbox.run("cargo check -q --offline").transcript(), "[exit 0]\n");
}

#[test]
fn the_stock_driver_reads_reports_and_exits() {
    let sandbox = Sandbox::with(&crate::sandbox::grammar(r#"G = { number (. println!("{}", self.text()); .) }."#));
    sandbox.become_crate("driven", 2024, "").run("cocor G.atg --driver -namespace my.language -o src").fine();
    assert_eq!(sandbox.list("src"), "main.rs my_language.rs parser.rs scanner.rs");
    assert_eq!(sandbox.feed("cargo run -q --offline", "1 2").transcript(), "1\n2\n[exit 0]\n");
    sandbox.write("in.txt", b"\xff\xfe1\0\r\0\n\0?\0").run("cargo run -q --offline -- in.txt").fails(1, "in.txt:2:1");
    sandbox.run("cargo run -q --offline -- none.txt").fails(2, "cannot read none.txt");
    sandbox.run("cargo run -q --offline -- --what").fails(2, "Usage");
}

#[test]
fn a_helper_in_another_file_cannot_replace_a_production() {
    let sandbox = Sandbox::with("COMPILER G mod more; PRODUCTIONS G = { 'x' } 'y'. END G.");
    sandbox.become_crate("hidden_step", 2024, "").run("cocor G.atg --driver -o src").fine();
    sandbox.write("src/parser/more.rs", "impl super::Parser<'_> { pub fn parse_g(&self) {} }");
    sandbox.run("cargo check -q --offline").fails(101, "duplicate definitions with name `parse_g`");
}

#[test]
fn two_grammars_do_not_share_a_file() {
    let sandbox = Sandbox::new();
    let dependency =
        format!("[build-dependencies]\ncocor = {{ path = {:?}, default-features = false }}", root().join("cocor"));
    sandbox.become_crate("twins", 2024, &dependency);
    sandbox
        .write("a/G.atg", "COMPILER A PRODUCTIONS A = 'a'. END A.")
        .write("b/g.atg", "COMPILER B PRODUCTIONS B = 'b'. END B.");
    sandbox.write(
        "src/main.rs",
        r#"mod a { include!(concat!(env!("OUT_DIR"), "/g.rs")); } mod b { include!(concat!(env!("OUT_DIR"), "/b/g.rs")); }
           fn main() { print!("{}", a::parse("a").is_ok() && b::parse("b").is_ok()); }"#,
    );
    let run = |option: &str| {
        let script = format!(
            r#"fn main() {{ cocor::build("a/G.atg"); cocor::build("a/G.atg"); cocor::Builder::new("b/g.atg"){option}.build(); }}"#
        );
        sandbox.write("build.rs", script).run("cargo run -q --offline")
    };
    run("").fails(101, "the parsers from a/G.atg and from b/g.atg would both be $OUT_DIR/g.rs");
    run(r#".file_name("./g.rs")"#).fails(101, "file_name");
    assert_eq!(run(r#".file_name("b/g.rs")"#).fine(), "true");
}

#[test]
fn the_stock_driver_supplies_a_last_line_end_only_where_it_helps() {
    let sandbox = Sandbox::with(r#"COMPILER G TOKENS eol = '\n'. PRODUCTIONS G = "a" | "b" eol | "c" "d". END G."#);
    sandbox.become_crate("last_line", 2024, "").run("cocor G.atg --driver -o src").fine();
    for input in ["a", "b", "b\n"] {
        sandbox.feed("cargo run -q --offline", input).fine();
    }
    sandbox.feed("cargo run -q --offline", "c").fails(1, "found end of input");
}
