//! The cost of cocor itself: checking a large grammar, and being built.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{cargo, is_installed, new_crate, race, root, run, tool, usage};

/// The productions of a language with `size` kinds of statement, each with its own keyword.
fn synthetic(size: usize) -> String {
    let statements: Vec<String> = (0..size).map(|n| format!("S{n}")).collect();
    let rule = |n| {
        format!(
            "S{n} = \"k{n}\" Sum [ \"of\" S{} ] {{ \",\" name [ \"=\" Sum ] }} ( \"do\" {{ Statement }} \"end\" | \";\" ).\n",
            (n * 7 + 1) % size
        )
    };
    format!(
        "COMPILER G CHARACTERS letter = 'a'..'z'. digit = '0'..'9'.\n\
         TOKENS name = letter {{ letter | digit }}. number = digit {{ digit }}.\n\
         PRODUCTIONS G = {{ Statement }}. Statement = {}.\n\
         Sum = Term {{ ( \"+\" | \"-\" ) Term }}. Term = name | number | \"(\" Sum \")\".\n{}END G.\n",
        statements.join(" | "),
        (0..size).map(rule).collect::<String>()
    )
}

/// `text` with its productions ten times over, under new names and with new keywords.
fn tenfold(text: &str, report: &serde_json::Value) -> String {
    let goal = report["grammar"].as_str().expect("the grammar has a name");
    let start = text.find("PRODUCTIONS").expect("the grammar has productions") + "PRODUCTIONS".len();
    let body = &text[start..text.rfind("END").expect("the grammar has an end")];
    let mut result = text[..start].replacen(goal, "Tenfold", 1);
    result += &format!(
        "\nTenfold = {}.\n",
        (0..10).map(|copy| format!("\"part{copy}\" {goal}_{copy}")).collect::<Vec<_>>().join(" | ")
    );
    for copy in 0..10 {
        let mut quote = None;
        for piece in body.as_bytes().chunk_by(|a, b| {
            [a, b].iter().all(|byte| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii())
        }) {
            let piece = str::from_utf8(piece).expect("pieces end at ASCII");
            let is_keyword = quote.is_some() && piece.len() > 1 && piece.starts_with(char::is_alphabetic);
            result += piece;
            match piece {
                "\"" | "'" if quote.is_none_or(|open| open == piece) => quote = quote.xor(Some(piece)),
                _ if is_keyword => result += &copy.to_string(),
                _ if quote.is_none() && report["nonterminals"].get(piece).is_some() => result += &format!("_{copy}"),
                _ => {}
            }
        }
    }
    result + "END Tenfold.\n"
}

pub fn large_grammar(path: Option<&Path>) -> String {
    path.map_or_else(|| synthetic(340), |path| fs::read_to_string(path).expect("cannot read the grammar"))
}

pub fn checking(grammar: Option<&Path>) {
    let (cocor, folder) = (tool("cocor"), tempfile::tempdir().expect("no temporary folder"));
    let (small, large) = (folder.path().join("Small.atg"), folder.path().join("Large.atg"));
    let text = large_grammar(grammar);
    fs::write(&small, &text).expect("cannot write the grammar");
    let report = run(Command::new(&cocor).args(["check", "--format", "json"]).arg(&small));
    fs::write(&large, tenfold(&text, &serde_json::from_str(&report).expect("cocor wrote no JSON")))
        .expect("cannot write the grammar");

    let check = |path: &Path| _ = run(Command::new(&cocor).args(["check", "--brief"]).arg(path));
    let has_peer = is_installed("cococpp");
    let mut peer =
        || _ = has_peer.then(|| run(Command::new("cococpp").arg(&small).args(["-frames", "/usr/share/coco-cpp"])));
    let times = race(4, &mut [&mut || check(&small), &mut || check(&large), &mut peer]);
    println!("| checking a grammar of {} KB | ms | ratio |\n| --- | --- | --- |", text.len() / 1000);
    match has_peer {
        true => println!(
            "| cococpp, which also generates | {:.1} | |\n| cocor check --brief | {:.1} | {:.2} of cococpp |",
            times[2] * 1e3,
            times[0] * 1e3,
            times[0] / times[2]
        ),
        false => println!("| cocor check --brief (cococpp is not installed) | {:.1} | |", times[0] * 1e3),
    }
    println!(
        "| the same on ten times the grammar | {:.1} | {:.1} times as long |",
        times[1] * 1e3,
        times[1] / times[0]
    );
}

pub fn building(grammar: Option<&Path>) {
    println!("| clean build of a build dependency | crates | CPU seconds | times lalrpop |\n| --- | --- | --- | --- |");
    let ours = format!("cocor = {{ path = {:?}, default-features = false }}", root().join("cocor"));
    let peers = [
        ("lalrpop", "lalrpop = \"0.23\""),
        ("lalrpop without default features", "lalrpop = { version = \"0.23\", default-features = false }"),
    ];
    let contenders = peers.into_iter().chain([("cocor without default features", ours.as_str())]);
    let mut contenders: Vec<_> = contenders
        .map(|(name, dependency)| (name, new_crate(&format!("[build-dependencies]\n{dependency}\n")), f64::MAX))
        .collect();
    for target in ["first", "second", "third"] {
        for (_, folder, best) in &mut contenders {
            // Cargo builds a path dependency incrementally, but none from a registry or from git.
            let build = cargo(folder.path(), &["build", "--config", "build.incremental=false", "--target-dir", target]);
            *best = best.min(usage(&build).cpu_seconds);
        }
    }
    for (name, folder, seconds) in &contenders {
        let tree =
            run(&mut cargo(folder.path(), &["tree", "--edges", "normal,build", "--prefix", "none", "--no-dedupe"]));
        let crates = tree.lines().collect::<BTreeSet<_>>().len() - 1;
        println!("| {name} | {crates} | {seconds:.1} | {:.2} |", seconds / contenders[0].2);
    }

    let folder = new_crate(&format!("cocor-runtime = {{ path = {:?} }}\n", root().join("cocor-runtime")));
    fs::write(folder.path().join("G.atg"), large_grammar(grammar)).expect("cannot write the grammar");
    run(Command::new(tool("cocor"))
        .args(["G.atg", "--no-actions", "--driver", "-o", "src"])
        .current_dir(folder.path()));
    let seconds = usage(&cargo(folder.path(), &["build", "--release", "--target-dir", "target"])).seconds;
    println!("\nThe large grammar's recogniser builds in release, with its dependencies, in {seconds:.1} seconds.");
}
