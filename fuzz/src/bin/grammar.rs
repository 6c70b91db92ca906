//! The readers of every notation, the analysis, the emitter and the formatter.
//!
//! If the first byte is `0`, or one in eight others, the rest is the grammar. Otherwise it is the choices that make one.

#![no_main]

use cocor_runtime::Source;
use fuzz::{Case, Dice, Grammar};

const CHECK: &str = "cocor check --brief --format json G.atg";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice::new(data);
    let is_raw = dice.roll(0..=7) == 0;
    let trial = dice.pick(&[generate, lay_out, generate, list]);
    let options = dice.pick(&["", "--tree", "--no-actions", "--no-actions --ast", "--ast --lookahead", "--driver"]);
    let case = if is_raw {
        Case::with("G.atg", dice.rest())
    } else if dice.one_in(16) {
        let mut text = Grammar::new(&mut dice).text.into_bytes();
        dice.damage(&mut text);
        Case::with("G.atg", text)
    } else {
        Grammar::new(&mut dice).case()
    };
    trial(&case, options);
});

fn generate(case: &Case, options: &str) {
    let (checked, mut line) = (case.run(CHECK), format!("cocor G.atg {options}"));
    let mut generated = case.run(&line);
    // `check` takes host code in any language. Code that is not Rust is named as such, and a parser is made without it.
    let is_warned = checked.codes().iter().any(|code| code == "invalid-rust");
    if is_warned || generated.stderr.contains("host code is not Rust: it looks like") {
        line = "cocor G.atg --no-actions".into();
        generated = case.run(&line);
    }
    if checked.status == 0 {
        assert_eq!(generated.status, 0, "a grammar without errors is not generated");
        assert_eq!(case.run(&format!("{line} --check")).status, 0, "a second parser differs");
    }
}

fn lay_out(case: &Case, _: &str) {
    let print = || Source::decode("", case.read("G.atg")).text().replace(char::is_whitespace, "");
    let verdict = || {
        let checked = case.run(CHECK);
        let mut codes = checked.codes();
        codes.sort();
        (checked.status, codes)
    };
    let (old_bytes, old_print, old_verdict) = (case.read("G.atg"), print(), verdict());
    let status = case.run_or_refuse("cocor fmt G.atg").status;
    if status == 2 {
        assert!(old_print.contains(char::REPLACEMENT_CHARACTER), "a file that can be written back is refused");
    }
    if status != 0 {
        assert_eq!(case.read("G.atg"), old_bytes, "a file that is not laid out has changed");
    } else {
        assert_eq!(case.run("cocor fmt --check G.atg").status, 0, "a second layout differs");
        assert_eq!(print(), old_print, "more than white space has changed");
        assert_eq!(verdict(), old_verdict, "the layout has changed the verdict");
    }
}

fn list(case: &Case, _: &str) {
    case.run("cocor check --brief --sets --xref G.atg");
}
