//! Each limit in docs/limits.md holds, and just past it comes an error that names it.

use crate::sandbox::{Sandbox, grammar};

#[test]
fn limits_of_a_grammar() {
    let check = |text: String| Sandbox::with(&text).run("cocor check G.atg");
    let nested = |depth| grammar(&format!("G = {}ident{}.", "( number ".repeat(depth), ")".repeat(depth)));
    check(nested(200)).fine();
    check(nested(201)).fails(1, "deeper than the limit of 200");
    let action = |depth| grammar(&format!("G = ident (. let _ = {}1{}; .).", "[".repeat(depth), "]".repeat(depth)));
    Sandbox::with(&action(200)).run("cocor G.atg").fine();
    Sandbox::with(&action(201)).run("cocor G.atg").fails(1, "deeper than the limit of 200");
    let chain = |code: String| Sandbox::with(&grammar(&format!("G = ident (. let _ {code}; .)."))).run("cocor G.atg");
    chain(format!("= {}true", "!".repeat(1996))).fine();
    chain(format!("= {}true", "!".repeat(1997))).fails(1, "limit of 2000 tokens");
    chain(format!(": {}u8{}", "A<u8, ".repeat(399), ">".repeat(399))).fine();
    chain(format!("= {}1", "|a, b| ".repeat(100_000))).fails(1, "limit of 2000 tokens");
    chain(format!("= [{}]", "-1, ".repeat(5000))).fine();
    check(grammar(&format!("G = {}.", "<".repeat(200_000)))).fails(1, "`<`");
    let remembering = |count| {
        format!(
            r#"COMPILER G CHARACTERS x = "ab". TOKENS t = {{ x }} "a" {}. PRODUCTIONS G = t. END G."#,
            "x ".repeat(count)
        )
    };
    check(remembering(12)).fine();
    check(remembering(14)).fails(1, "limit of 20000 states");
    let sized = |bytes: usize| grammar("G = ident.") + &" ".repeat(bytes - grammar("G = ident.").len());
    check(sized(16 << 20)).fine();
    check(sized((16 << 20) + 1)).fails(1, "limit of 16 MiB");
    let tokens = |count| {
        format!(
            "COMPILER G TOKENS {} PRODUCTIONS G = t0. END G.",
            (0..count).map(|n| format!("t{n} ")).collect::<String>()
        )
    };
    check(tokens(19_999)).fine();
    check(tokens(20_000)).fails(1, "limit of 20000 tokens");
}

#[test]
fn limits_of_other_notations() {
    let check = |text: String| Sandbox::with(&text).run("cocor check --brief G.atg");
    let range = |count: u32| format!("s = \"\u{4e00}\" … \"{}\" .", char::from_u32(0x4e00 + count - 1).unwrap());
    check(range(1000)).fine();
    check(range(1001)).fails(1, "at most 1000");
    let copies = |count: u32| format!("s ::= ( 'a' ){count}@{count} #.");
    check(copies(1_000_000)).fine();
    check(copies(1_000_001)).fails(1, "limit of 1000000 symbols");
}

#[test]
fn limits_of_an_input() {
    let sandbox = Sandbox::with(&grammar(r#"G = "(" G ")" | ident."#));
    let nested = |depth: usize| "(".repeat(depth) + "a" + &")".repeat(depth);
    sandbox.feed("cocor run G.atg", nested(999_999)).fine();
    sandbox.feed("cocor run G.atg", nested(1_000_000)).fails(1, "nested too deeply");

    let doubling: String = (0..40).map(|n| format!("A{n} = A{0} A{0}. ", n + 1)).collect();
    let sandbox = Sandbox::with(&grammar(&format!("G = ident A0. {doubling} A40 = .")));
    sandbox.feed("cocor run G.atg", "a").fails(1, "limit of 10000000 productions");

    let sandbox = Sandbox::with(&grammar(r#"G = { ident "=" number ";" }."#));
    for engine in ["ll", "lr"] {
        let codes = |mistakes: usize| {
            let report = sandbox.feed(
                &format!("cocor run G.atg --format json --engine {engine}"),
                "a = 1; b 2; c = 3;\n".repeat(mistakes),
            );
            Vec::from_iter(
                report.json()["diagnostics"].as_array().unwrap().iter().map(|found| found["code"].to_string()),
            )
        };
        assert_eq!(codes(100), ["\"syntax\""; 100], "{engine}");
        assert_eq!(codes(150).last().unwrap(), "\"too-many-errors\"", "{engine}");
    }
}

#[test]
fn limits_of_the_pvm() {
    let run = |options: &str, width: u32| {
        Sandbox::new().feed(&format!("parva - {options}"), format!("void main() {{ write(7 : {width}); }}"))
    };
    assert_eq!(run("--memory 268435456", 65_535).fine().len(), 65_535);
    run("--memory 268435457", 1).fails(2, "from 1 to 268435456");
    run("", 65_536).fails(3, "at most 65535");
}

#[test]
#[ignore = "slow: run it with --release"]
fn slow_limits_of_the_general_parser_and_of_lr_tables() {
    let general = |productions, tokens| {
        Sandbox::with(&grammar(productions)).feed("cocor run G.atg --engine general", "a ".repeat(tokens))
    };
    general("G = G ident | .", 14_999_000).fine();
    general("G = G ident | .", 15_000_000).fails(1, "30000000 items");
    general("G = G G | ident.", 1750).fine();
    general("G = G G | ident.", 1850).fails(1, "1000000000 steps");

    // Each `A` gives a state with an item for each of its alternatives.
    let bottom_up = |count: usize| {
        let alternative = |n: usize| format!("{n:012b}").replace('0', "ident ").replace('1', "number ");
        let productions = format!(
            "G = {} | \"end\". A = {}.",
            "A ".repeat(count),
            Vec::from_iter((0..count).map(alternative)).join("|")
        );
        Sandbox::with(&grammar(&productions)).feed("cocor run G.atg --engine lr --tokens", "end")
    };
    bottom_up(2200).fine();
    bottom_up(2240).fails(2, "limit of 5000000 items");
}

#[test]
#[ignore = "slow: run it with --release"]
fn slow_limit_of_a_tree() {
    let main = r#"fn main() { for length in [u32::MAX as usize, 1 << 32] {
        let text = " ".repeat(length - 1) + "a";
        print!("{:?} ", parse(&text).into_result().map_err(|error| error.diagnostics[0].code));
    } }"#;
    let sandbox = Sandbox::with(&format!("COMPILER G {main} PRODUCTIONS G = \"a\". END G."));
    sandbox.become_crate("huge", 2024, "").run("cocor G.atg --tree --driver -o src").fine();
    assert_eq!(sandbox.run("cargo run -q --offline --release").fine(), "Ok(()) Err(\"limit\") ");
}
