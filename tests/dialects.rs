//! Grammars for other versions of Coco/R, and unusual ones.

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
        (output.status, output.stdout.matches(".atg: ").count() - output.stdout.matches(".atg: read as ").count()),
        (1, names.len()),
        "{}",
        output.stderr.rsplit("\n\n").next().unwrap()
    );
}
