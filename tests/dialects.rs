//! Grammars for other versions of Coco/R, and the limits on any grammar.

use crate::sandbox::{Sandbox, cases, grammar};

/// Each case's title ends with an input that it must accept.
#[test]
fn every_dialect_is_read_and_run() {
    for (title, text) in cases("dialects.txt") {
        let sandbox = Sandbox::with(&text);
        let checked = sandbox.run("cocor check --strict G.atg");
        assert_eq!((checked.status, &*checked.stderr), (0, ""), "{title}");
        let run = sandbox.feed("cocor run G.atg", title.split_once(": ").unwrap().1);
        assert_eq!(run.status, 0, "{title}: {}", run.stderr);
        sandbox.run("cocor G.atg --no-actions -o out").fine();
    }
}

#[test]
fn each_limit_holds_and_is_refused_just_past_it() {
    let check = |text: String| Sandbox::with(&text).run("cocor check G.atg");
    let nested = |depth| grammar(&format!("G = {}ident{}.", "( number ".repeat(depth), ")".repeat(depth)));
    check(nested(200)).fine();
    check(nested(201)).fails(1, "deeper than the limit of 200");
    let action = |depth| grammar(&format!("G = ident (. let _ = {}1{}; .).", "[".repeat(depth), "]".repeat(depth)));
    Sandbox::with(&action(200)).run("cocor G.atg").fine();
    Sandbox::with(&action(201)).run("cocor G.atg").fails(1, "deeper than the limit of 200");
    let remembering = |count| {
        format!(
            r#"COMPILER G CHARACTERS x = "ab". TOKENS t = {{ x }} "a" {}. PRODUCTIONS G = t. END G."#,
            "x ".repeat(count)
        )
    };
    check(remembering(12)).fine();
    check(remembering(14)).fails(1, "limit of 20000 states");
    check(grammar("G = ident.") + &" ".repeat(16 << 20)).fails(1, "limit of 16 MiB");
    let tokens = |count| {
        format!(
            "COMPILER G TOKENS {} PRODUCTIONS G = t0. END G.",
            (0..count).map(|n| format!("t{n} ")).collect::<String>()
        )
    };
    check(tokens(19_999)).fine();
    check(tokens(20_000)).fails(1, "limit of 20000 tokens");
    Sandbox::with(&grammar(r#"G = "(" G ")" | ident."#))
        .feed("cocor run G.atg", "(".repeat(1_000_001))
        .fails(1, "nested too deeply");
}

#[test]
fn a_long_chain_of_productions_needs_no_stack() {
    let chain: String = (0..20_000).map(|n| format!("N{n} = N{} \"x\".\n", n + 1)).collect();
    let sandbox = Sandbox::with(&grammar(&format!("G = N0. {chain} N20000 = \"y\".")));
    sandbox.feed("cocor run G.atg", "y".to_owned() + &" x".repeat(20_000)).fine();
}

/// Whatever is cut from a grammar, or put into it, the answer is a diagnostic and not a crash.
#[test]
fn damaged_grammars_are_answered() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let texts: Vec<String> = ["dialects.txt", "mistakes.txt"]
        .into_iter()
        .flat_map(cases)
        .map(|(_, text)| text)
        .filter(|text| text.contains("END"))
        .collect();
    let pieces = [
        "(.",
        ".)",
        "<",
        ">",
        "<.",
        "\"",
        "'",
        "\\",
        "(*",
        "/*",
        "{",
        ")",
        ".",
        "=",
        "é",
        "“",
        "IF (",
        "END",
        "TOKENS",
        "$",
        "\n",
        "WEAK",
        "CONTEXT (",
    ];
    let names: Vec<String> = (0..1500).map(|number| format!("{number}.atg")).collect();
    for name in &names {
        let mut text: Vec<char> = random.choice(&texts).unwrap().chars().collect();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=text.len());
            text.splice(start..text.len().min(start + random.usize(..8)), random.choice(pieces).unwrap().chars());
        }
        sandbox.write(name, text.into_iter().collect::<String>());
    }
    let output = sandbox.run(&format!("cocor check --sets --xref {}", names.join(" ")));
    assert_eq!(
        (output.status, output.stdout.matches(".atg: ").count()),
        (1, names.len()),
        "{}",
        output.stderr.rsplit("\n\n").next().unwrap()
    );
}
