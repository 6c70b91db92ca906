//! What cocor says of actions before rustc does, and what a compiled parser tells of them.

use crate::sandbox::{Sandbox, grammar};

const STATE: &str = "RUST\n#[derive(Default)] struct State { total: i32, names: Vec<String> }";

/// For each warning with `code`, the text that it marks and its help.
fn warnings(productions: &str, code: &str) -> Vec<(String, String)> {
    let text = grammar(productions) + STATE;
    let report = Sandbox::with(&text).run("cocor check --format json G.atg").json();
    let all = report["diagnostics"].as_array().unwrap();
    assert!(all.iter().all(|found| found["code"] != "invalid-rust" && found["severity"] != "error"), "{report}");
    let marked = |found: &serde_json::Value| {
        let [line, column] = ["line", "column"].map(|name| found[name].as_u64().unwrap() as usize - 1);
        let rest = &text.lines().nth(line).unwrap()[column..];
        (rest.split([' ', '(', ';']).next().unwrap().into(), found["help"].as_str().unwrap().into())
    };
    all.iter().filter(|found| found["code"] == code).map(marked).collect()
}

#[test]
fn an_alternative_that_forgets_its_result_is_named() {
    let forgetful = |body: &str| {
        let productions = format!("G<out v: i32> {body} .\nN<out n: i32> = number.");
        Vec::from_iter(warnings(&productions, "unassigned-attribute").into_iter().map(|(marked, _)| marked)).join(" ")
    };
    for (body, expected) in [
        ("= 'a' (. v = 1; .) | 'b' | N<out v> | ident", "'b' ident"),
        ("= 'x' ( 'a' (. v = 1; .) | 'b' ) 'y' (. println!(\"{}\", v); .)", "'b'"),
        ("= [ 'a' (. v = 1; .) | 'b' ]", "'b'"),
        ("= 'a' (. v = 1; .) | 'b' (. let v = 2; drop(v); .)", "'b'"),
        ("= 'a' (. v = 1; .) | 'b' (. self.state.v = 2; .)", "'b'"),
        ("= 'a' (. v = 1; .) | ( 'b' (. v = 2; .) | 'c' )", "'c'"),
        ("= ( 'a' (. v = 1; .) | 'b' ) [ 'c' (. v = 2; .) ]", "'b'"),
        ("= [ 'a' (. v = 1; .) ] { 'b' (. v = 2; .) | 'c' }", ""),
        ("= { 'b' (. v = 2; .) | 'c' }", ""),
        ("= N<out v> ( 'a' (. v = 1; .) | 'b' )", ""),
        ("(. v = 5; .) = 'a' (. v = 1; .) | 'b'", ""),
        ("= ( 'a' (. v = 1; .) | 'b' ) N<out v>", ""),
        ("= 'a' (. v += 1; .) | 'b'", ""),
        ("= 'a' (. v = 1; .) | 'b' (. self.error(\"no\"); .) | 'c' (. return 3; .) | 'd' (. (v, _) = (1, 2); .)", ""),
    ] {
        assert_eq!(forgetful(body), expected, "{body}");
    }
    assert_eq!(warnings("G<out v: i32 = 0> = 'a' (. v = 1; .) | 'b'.", "unassigned-attribute"), []);
}

#[test]
fn a_habit_of_another_host_gets_its_form_in_rust() {
    let helps = |action: &str| {
        let found = warnings(&format!("G = ident (. {action} .)."), "habit");
        Vec::from_iter(found.into_iter().map(|(_, help)| help.replace("write ", ""))).join(" ")
    };
    for (action, expected) in [
        (
            "SemError(\"no\"); self.SemErr(\"no\"); Warning(\"hm\");",
            "`self.error(…)` `self.error(…)` `self.warning(…)`",
        ),
        ("f(t.val, token.val, self.token.val, la.val);", "`self.text()` `self.text()` `self.text()` `self.la.text()`"),
        ("f(t.line, t.col, la.kind, scanner.Peek());", "`self.line()` `self.column()` `self.la.kind` `self.peek(1)`"),
        ("total += 1; names.clear(); self.total = 2;", "`self.state.total` `self.state.names` `self.state.total`"),
        ("let t = f(); let total = t.val; f(total);", ""),
        ("for (t, total) in f() { f(t.val + total); }", ""),
        ("match f() { Some(total) if total == 1 => { f(total); } _ => {} }", ""),
        ("f(|t, names| t.val + names); f(matches!(f(), [total] if total > 1));", ""),
        ("self.state.total = total(State { total: 1, ..f() }); println!(\"{total}\", total = 1);", ""),
    ] {
        assert_eq!(helps(action), expected, "{action}");
    }
    let passed =
        warnings("G = A<&mut self.state.total> A<&mut self.state.total.clone()>. A<n: &mut i32> = ident.", "habit");
    assert!(
        matches!(&passed[..], [(_, help)] if help.contains("write `self.state.total` in `A` itself")),
        "{passed:?}"
    );

    for (productions, help) in [
        ("G = A<let a, 1>. A<out bool t, n: u8> = ident.", "in Rust, write `<out t: bool, n: u8>`"),
        ("G = A<1, a>. A<int n, ref Table t> = ident.", "in Rust, write `<n: i32, t: &mut Table>`"),
        ("G = ident (. let a = 1; double sum = 0.0; .).", "in Rust, write `let mut sum: f64 = 0.0;`"),
        ("G = ident (. let mut n = 0; n++; .).", "in Rust, write `n += 1;`"),
        ("G = ident (. if (true) self.error(\"no\"); .).", "the braces are needed"),
    ] {
        Sandbox::with(&grammar(productions)).run("cocor G.atg").fails(1, help);
    }
}

const TRACED: &str = r#"COMPILER G $C $trace=true
CHARACTERS letter = 'a'..'z' + 'é'.
TOKENS name = letter { letter }.
PRAGMAS loud = "!". (. print!("!"); .)
IGNORE '\r' + '\n'
PRODUCTIONS
  G = Item { WEAK "," Item } ".".
  Item = IF (self.peek(1).kind == Kind::Plus || self.peek(1).kind == Kind::Minus) name Sign
       | name (. print!("{}:{} ", self.line(), self.column()); .).
  Sign = "+"
       | "-".
END G."#;

#[test]
fn a_debug_build_traces_its_steps_and_another_does_not() {
    let sandbox = Sandbox::with(TRACED);
    sandbox.become_crate("traced", 2024, "").write("input", "é -,\r\n!é, a b").run("cocor G.atg -o src").fine();
    let traced = sandbox.run("cargo run --offline --quiet -- input");
    assert_eq!(traced.stdout, "!2:2 2:5 2:7 ");
    insta::assert_snapshot!("trace", traced.stderr.split("error").next().unwrap());
    let plain =
        sandbox.run("cargo run --offline --quiet --config profile.dev.package.traced.debug-assertions=false -- input");
    assert!(plain.stdout == traced.stdout && plain.stderr.starts_with("error[syntax]"), "{plain:?}");
}

#[test]
fn check_warns_of_host_code_that_is_in_no_known_language() {
    let check = |header: &str, action: &str| {
        let text = format!(r#"{header} COMPILER G PRODUCTIONS G = "a" (. {action} .). END G."#);
        Sandbox::with(&text).run("cocor check G.atg")
    };
    check("10", "").fails(0, "warning[invalid-rust]: invalid Rust in the text before `COMPILER`");
    check("", "count = ;").fails(0, "if the actions are in another language");
    for (header, action) in [("", "count += 1;"), ("using System;", "count++;")] {
        let output = check(header, action);
        assert!(output.status == 0 && !output.stderr.contains("warning"), "{}", output.stderr);
    }
}
