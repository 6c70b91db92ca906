//! The conflicts of LALR(1) tables are those that Bison finds.

use fastrand::Rng;

use crate::sandbox::{Sandbox, seeded};

fn yacc_grammar(random: &mut Rng) -> String {
    // `A` and "a" are one token, and 'a' and '\141' another.
    let tokens = ["'a'", "'b'", "A", "'c'", "\"a\"", "'\\141'", "\"b\"", "EOF"];
    let (tokens, names) = (&tokens[..random.usize(4..=tokens.len())], &["s", "t", "u", "v"][..random.usize(1..5)]);
    let mut declarations = vec!["%token EOF A \"a\";\n".to_owned()];
    for token in tokens.iter().take(random.usize(..8).saturating_sub(3)) {
        declarations.push(format!("%{} {token};\n", ["left", "right", "nonassoc", "precedence"][random.usize(..4)]));
    }
    declarations.extend((random.u8(..8) == 0).then(|| "%no-default-prec;\n".into()));
    declarations.extend((random.u8(..4) == 0 && names.len() > 1).then(|| "%start s t;\n".into()));
    let late = declarations.split_off(random.usize(..=declarations.len()));
    let mut text = declarations.concat() + "%%\n";
    for name in names {
        let alternative = |random: &mut Rng| {
            let symbol = |random: &mut Rng| match random.u8(..20) {
                0 => "{ }",
                1..9 => names[random.usize(..names.len())],
                _ => tokens[random.usize(..tokens.len())],
            };
            let symbols: Vec<_> = (0..random.usize(..5)).map(|_| symbol(random)).collect();
            symbols.join(" ") + [" %prec 'a'", " %prec NONE"].get(random.usize(..15)).unwrap_or(&"")
        };
        let alternatives: Vec<_> = (0..random.usize(1..5)).map(|_| alternative(random)).collect();
        text += &format!("{name} : {} ;\n", alternatives.join(" | "));
    }
    text + &late.concat()
}

#[test]
#[ignore = "needs bison; .ci/run runs it"]
fn conflict_counts_equal_those_of_bison() {
    let (sandbox, mut random, mut conflicting) = (Sandbox::new(), seeded(3), 0);
    for _ in 0..300 {
        let text = yacc_grammar(&mut random);
        let ours = sandbox.write("G.y", &text).run("cocor table --lr --format json G.y");
        let theirs = crate::sandbox::Output::of(sandbox.command("bison --feature=syntax-only G.y").env("LC_ALL", "C"));
        // Bison refuses a grammar if any of its start symbols has no sentence, and cocor if the first has none.
        if text.contains("%start") && theirs.stderr.contains("does not derive any sentence") {
            continue;
        }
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
