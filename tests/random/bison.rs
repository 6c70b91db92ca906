//! The conflicts of LALR(1) tables are those that Bison finds.

use fastrand::Rng;

use crate::sandbox::{Sandbox, seeded};

fn yacc_grammar(random: &mut Rng) -> String {
    let mut text = String::new();
    let (tokens, names) = (["'a'", "'b'", "'c'", "'d'"], &["s", "t", "u", "v"][..random.usize(1..5)]);
    for token in tokens.iter().take(random.usize(..8).saturating_sub(3)) {
        text += &format!("%{} {token}\n", ["left", "right", "nonassoc", "precedence"][random.usize(..4)]);
    }
    text += "%%\n";
    for name in names {
        let alternative = |random: &mut Rng| {
            let symbol = |random: &mut Rng| match random.u8(..20) {
                0 => "{ }",
                1..9 => names[random.usize(..names.len())],
                _ => tokens[random.usize(..tokens.len())],
            };
            let symbols: Vec<_> = (0..random.usize(..5)).map(|_| symbol(random)).collect();
            symbols.join(" ") + if random.u8(..10) == 0 { " %prec 'a'" } else { "" }
        };
        let alternatives: Vec<_> = (0..random.usize(1..5)).map(|_| alternative(random)).collect();
        text += &format!("{name} : {} ;\n", alternatives.join(" | "));
    }
    text
}

#[test]
#[ignore = "needs bison; .ci/run runs it"]
fn conflict_counts_equal_those_of_bison() {
    let (sandbox, mut random, mut conflicting) = (Sandbox::new(), seeded(3), 0);
    for _ in 0..300 {
        let text = yacc_grammar(&mut random);
        let ours = sandbox.write("G.y", &text).run("cocor table --lr --format json G.y");
        let theirs = crate::sandbox::Output::of(sandbox.command("bison --feature=syntax-only G.y").env("LC_ALL", "C"));
        assert_eq!(ours.status, theirs.status, "{text}{}{}", ours.stderr, theirs.stderr);
        if ours.status != 0 || ours.json()["method"] != "LALR(1)" {
            continue;
        }
        for (field, words) in [("shift_reduce", " shift/reduce conflict"), ("reduce_reduce", " reduce/reduce conflict")]
        {
            let count = theirs
                .stderr
                .split_once(words)
                .map_or(0, |(before, _)| before.rsplit(' ').next().unwrap().parse().unwrap());
            assert_eq!(ours.json()["conflicts"][field], count, "{field} in\n{text}{}", theirs.stderr);
            conflicting += usize::from(count > 0);
        }
    }
    assert!(conflicting > 100, "{conflicting}");
}
