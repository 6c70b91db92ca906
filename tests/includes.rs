//! `INCLUDE`, `|=` and `OVERRIDE`.

use crate::sandbox::{Sandbox, cases, project_file, root};

const BASE: &str = r##"COMPILER Base
CHARACTERS letter = 'a'..'z'. inName = letter + "'". digit = '0'..'9'.
PARTS digits = digit { digit }.
TOKENS name = letter { inName }. number = digits.
COMMENTS FROM "#" TO '\n'
IGNORE '\n'
NAMES otherwise = "else".
PHRASES If = "a condition". Value = "a value".
PRECEDENCE LEFT "+" "-". LEFT "*".
PRODUCTIONS
  Base = { Statement }.
  Statement = "print" Value ";" | If.
  If = "if" Value "then" Base [ "else" Base ] "end".
  Value? = Value ( "+" | "-" | "*" ) Value | name | number.
END Base.
"##;

/// The grammar `name`, which includes `paths`. `rest` is all before its `END`, from its third line on.
fn dialect(name: &str, paths: &str, rest: &str) -> String {
    format!("COMPILER {name}\nINCLUDE {paths}\n{rest}\nEND {name}.\n")
}

/// With `lib/Base.atg`, and `G.atg` as a dialect of it.
fn with_base(rest: &str) -> Sandbox {
    let sandbox = Sandbox::with(&dialect("Base", "'lib/Base.atg'", rest));
    sandbox.write("lib/Base.atg", BASE);
    sandbox
}

#[track_caller]
fn check_language(sandbox: &Sandbox, accepted: &[&str], rejected: &[&str]) {
    let checked = sandbox.run("cocor check --strict G.atg");
    assert_eq!((checked.status, &*checked.stderr), (0, ""), "{}", sandbox.read("G.atg"));
    for (inputs, status) in [(accepted, 0), (rejected, 1)] {
        for (input, engine) in inputs.iter().flat_map(|input| [(input, ""), (input, "--engine general")]) {
            let output = sandbox.feed(&format!("cocor run G.atg {engine}"), input);
            assert_eq!(output.status, status, "{input:?} in {}{output:#?}", sandbox.read("G.atg"));
        }
    }
}

#[test]
fn each_kind_of_definition_can_be_added_to_and_replaced() {
    let cases: [(&str, &[&str], &[&str]); 9] = [
        ("PRODUCTIONS Statement |= 'do' Statement.", &["do print a; # and", "if a then do print 1; end"], &["do"]),
        ("PRODUCTIONS OVERRIDE Value = number | 'nil'.", &["print nil;"], &["print a;", "print 1 + 1;"]),
        ("PRODUCTIONS Statement |= LOOKAHEAD 'print' '!' | 'stop'.", &["print! print a; stop"], &["print"]),
        ("CHARACTERS low = '_'. letter |= low. PRODUCTIONS", &["print _a_';"], &["print A;"]),
        ("CHARACTERS bit = '01'. OVERRIDE digit = bit. PRODUCTIONS", &["print 10;"], &["print 2;"]),
        ("PARTS group = '_' digit. OVERRIDE digits = digit { group }. PRODUCTIONS", &["print 1_0;"], &["print 10;"]),
        ("TOKENS number |= '$' digits. PRODUCTIONS", &["print $1 + 1;"], &["print $;"]),
        ("TOKENS OVERRIDE name = '@' letter. PRODUCTIONS", &["print @a;"], &["print a;"]),
        ("IGNORECASE COMMENTS FROM '#' TO '\\n' PRODUCTIONS", &["PRINT A; # a"], &["a"]),
    ];
    for (rest, accepted, rejected) in cases {
        check_language(&with_base(rest), accepted, rejected);
    }
    let sandbox = with_base("PHRASES OVERRIDE Value = 'a sum'. PRODUCTIONS");
    sandbox.feed("cocor run G.atg", "print ;").fails(1, "expected a sum");
}

#[test]
fn rules_with_parameters_are_included_added_to_and_replaced() {
    let lists = "COMPILER Lists PRODUCTIONS
  Lists = Row('a').
  Row(Item) = List(Item, ',').
  List(Item, Sign) = Item { Sign Item }.
  Unused(Item) = Item | Item.
END Lists.";
    let sandbox = Sandbox::new();
    let with = |rest| sandbox.write("Lists.atg", lists).write("G.atg", dialect("G", "'Lists.atg'", rest));
    check_language(with("PRODUCTIONS G = List('x' Lists, ';')."), &["x a; x a, a"], &["x a;"]);
    check_language(with("PRODUCTIONS G = Lists. Row(Item) |= '[' Item ']'."), &["[a]", "a, a"], &["[a, a]"]);
    check_language(with("PRODUCTIONS G = Lists. OVERRIDE List(X, S) = { X S }."), &["a, a,"], &["a"]);
    with("PRODUCTIONS G = Lists. Row(X) |= 'x'.").run("cocor check G.atg").fails(1, "cannot change the parameters");
    let conflict = with("PRODUCTIONS G = List('x', ';') ';'.").run("cocor check --strict G.atg");
    ["G.atg:3:17", "Lists.atg:4:"].iter().for_each(|place| conflict.fails(1, place));
}

#[test]
fn what_is_not_reached_is_left_out() {
    let sandbox = with_base("PRODUCTIONS OVERRIDE Statement = name ';'.");
    check_language(&sandbox, &["if; else;"], &["print a;"]);
    assert_eq!(sandbox.feed("cocor run G.atg --goal Value", "1 + 2").status, 0);
}

#[test]
fn a_dialect_places_its_operators_among_the_included_ones() {
    for (levels, input, from_the_root) in [
        ("LEFT '^'.", "1 * 2 ^ 3", "*^"),
        ("LEFT '*' '^'.", "1 * 2 ^ 3 + 4", "+^*"),
        ("LEFT '+'. RIGHT '^'.", "1 + 2 ^ 3 * 4", "+^*"),
        ("LEFT '^'. LEFT '*'.", "1 + 2 ^ 3 * 4", "+^*"),
        ("LEFT '^'. LEFT '-'.", "1 ^ 2 + 3", "^+"),
        ("LEFT '*'. RIGHT '+' '-' '^'.", "1 * 2 + 3 - 4", "*+-"),
    ] {
        let sandbox = with_base(&format!("PRECEDENCE {levels} PRODUCTIONS Value |= Value '^' Value."));
        let tree = sandbox.feed("cocor run G.atg --goal Value --tree", input).fine();
        let mut operators = Vec::from_iter(tree.lines().filter(|line| line.trim_start().starts_with('"')));
        operators.sort_by_key(|line| line.len());
        assert_eq!(operators.concat().replace([' ', '"'], ""), from_the_root, "{levels}\n{tree}");
    }
}

#[test]
fn a_file_that_is_reached_in_two_ways_counts_once() {
    let sandbox = with_base("");
    sandbox.write("a/A.atg", dialect("Base", "'../lib/Base.atg'", "GOALS Value PRODUCTIONS Statement |= 'A'.")).write(
        "B.atg",
        dialect("Base", "'./lib/../lib/Base.atg'", "GOALS Value PRODUCTIONS OVERRIDE Statement = 'B'."),
    );
    for paths in ["'a/A.atg' 'B.atg'", "'B.atg' 'lib/Base.atg' INCLUDE 'a/A.atg' 'B.atg'"] {
        check_language(sandbox.write("G.atg", dialect("Base", paths, "PRODUCTIONS")), &["A B"], &["print a;"]);
    }
    sandbox.write("C.atg", sandbox.read("B.atg").replace("'B'", "'C'"));
    let both = |rest| sandbox.write("G.atg", dialect("Base", "'B.atg' 'C.atg'", rest));
    both("PRODUCTIONS").run("cocor check G.atg").fails(1, "`Statement` is defined twice\n --> C.atg:3:");
    check_language(both("PRODUCTIONS OVERRIDE Statement = 'G'."), &["G"], &["B", "C"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("lib", sandbox.path("link")).unwrap();
        sandbox.write("G.atg", dialect("Base", "'lib/Base.atg' 'link/Base.atg'", "PRODUCTIONS"));
        check_language(&sandbox, &["print a;"], &["A"]);
    }
}

#[test]
fn each_mistake_gets_one_message() {
    let sandbox = with_base("");
    sandbox
        .write("lib/Circle.atg", dialect("Circle", "'../G.atg'", "PRODUCTIONS Circle = ."))
        .write("lib/Rules.txt", "S -> a")
        .write(
            "lib/Broken.atg",
            "COMPILER Broken\r\nPRODUCTIONS\r\n  Broken = ( 'é' Unknown.\r\n  Fine = 'a' Missing.\r\nEND Broken.",
        );
    let base = "'lib/Base.atg'";
    let cases = [
        ("'lib/Bass.atg'", "PRODUCTIONS G = Base. Statement |= 'x'."),
        ("'lib' '\\u001b[2J'", "PRODUCTIONS G = Base."),
        ("'G.atg'", "PRODUCTIONS G = ."),
        ("'lib/Circle.atg'", "PRODUCTIONS G = Circle."),
        ("'lib/Rules.txt'", "PRODUCTIONS G = S."),
        ("'lib/Broken.atg'", "PRODUCTIONS G = Broken Fine."),
        (base, "PRODUCTIONS G = Bse."),
        (base, "PRODUCTIONS G = Base. Statment |= 'x'."),
        (base, "PRODUCTIONS G = New. OVERRIDE New = 'x'."),
        (base, "PRODUCTIONS G = 'a'. OVERRIDE G = 'b'."),
        (base, "PRODUCTIONS G = Base. name |= 'x'."),
        (base, "PRODUCTIONS G = Base. Statement<n: u8> |= 'x'."),
        (base, "PRODUCTIONS G = Base. Statement |= ( 'print'."),
        (base, "PRODUCTIONS G = name. Statement |= 'x'."),
        (base, "PRODUCTIONS G = Base. Statement |= 'print' '!'."),
        (base, "CHARACTERS digit = '01'.\nPRODUCTIONS G = Base."),
        (base, "CHARACTERS letter |= ANY - 'x'.\nPRODUCTIONS G = Base."),
        (base, "PHRASES Value |= 'a sum'.\nPRODUCTIONS G = Base."),
        (base, "PRECEDENCE RIGHT '+'.\nPRODUCTIONS G = Base."),
        (base, "PRECEDENCE LEFT '*'. LEFT '+'.\nPRODUCTIONS G = Base."),
    ];
    let transcripts = cases.map(|(paths, rest)| {
        let output = sandbox.write("G.atg", dialect("G", paths, rest)).run("cocor check G.atg --brief");
        format!("==== {paths} {}\n{}", rest.replace('\n', " "), output.transcript())
    });
    insta::assert_snapshot!(transcripts.concat());
}

#[test]
fn a_mistake_is_the_same_in_an_included_file() {
    let (sandbox, mut count) = (Sandbox::new(), 0);
    let errors = |file: &str| {
        let report = sandbox.run(&format!("cocor check {file} --brief --format json")).json();
        let errors = report["diagnostics"].as_array().unwrap().iter().filter(|found| found["severity"] == "error");
        let file_of = |error: &serde_json::Value| error.get("file").unwrap_or(&report["file"]).clone();
        Vec::from_iter(
            errors
                .map(|error| format!("{}:{}:{} {}", file_of(error), error["line"], error["column"], error["message"])),
        )
    };
    for (title, text) in cases("mistakes.txt").into_iter().filter(|(_, text)| text.starts_with("COMPILER G\n")) {
        sandbox.write("Base.atg", text).write("G.atg", dialect("G", "/* é */ 'Base.atg'", "PRODUCTIONS"));
        assert_eq!(errors("G.atg"), errors("Base.atg"), "{title}");
        count += 1;
    }
    assert!(count >= 10, "only {count} cases were found");
}

#[test]
fn a_grammar_that_only_includes_another_gives_the_same_parser() {
    for name in ["Lua", "Toml"] {
        let sandbox = Sandbox::with(&dialect(name, "'Base.atg'", "PRODUCTIONS"));
        sandbox.write("Base.atg", project_file(&format!("grammars/languages/{name}.atg")));
        let [own, included] = ["Base", "G"].map(|file| {
            sandbox.run(&format!("cocor {file}.atg -o {file}")).fine();
            ["scanner", "parser"].map(|part| sandbox.read(&format!("{file}/{part}.rs")).replace("G.atg", "Base.atg"))
        });
        assert!(own == included, "{name}");
    }
}

#[test]
fn excess_gets_one_error() {
    let sandbox = Sandbox::new();
    let check = |paths: &str, says: &str| {
        let output = sandbox.write("G.atg", dialect("G", paths, "PRODUCTIONS G = 'g'.")).run("cocor check G.atg");
        assert!(output.stderr.contains(says), "{output:#?}");
        assert_eq!(output.stdout, if says.is_empty() { "G.atg: G is LL(1)\n" } else { "G.atg: 1 error\n" });
    };
    sandbox.write("chain/1", "COMPILER A PRODUCTIONS END A.");
    for number in 2..=33 {
        sandbox.write(&format!("chain/{number}"), dialect("A", &format!("'{}'", number - 1), "PRODUCTIONS"));
    }
    check("'chain/32'", "");
    check("'chain/33'", "deeper than the limit of 32");
    (1..=201).for_each(|number| _ = sandbox.write(&format!("flat/{number}"), "COMPILER A PRODUCTIONS END A."));
    let many = |count| String::from_iter((1..=count).map(|number| format!("'flat/{number}'\n")));
    check(&many(200), "");
    check(&many(300), "more than the limit of 200 files");
    sandbox.write("large", " ".repeat(16 << 20));
    check("'large'", "larger than the limit of 16 MiB");
}

#[test]
fn every_report_names_the_file_of_a_place() {
    let sandbox = with_base("PRODUCTIONS\n  Statement |= 'print' '!'.");
    sandbox.write("lib/Base.atg", BASE.replace("| If.", "| LOOKAHEAD If | 'if' '?' ANY."));
    let report = sandbox.run("cocor check G.atg --xref --format json").json();
    let place = |object: &serde_json::Value| format!("{} {}:{}", object["file"], object["line"], object["column"]);
    assert_eq!(place(&report["conflicts"][0]), "null 4:16");
    assert_eq!(place(&report["diagnostics"][0]["related"][0]), "\"lib/Base.atg\" 12:15");
    assert_eq!(place(&report["lookaheads"][0]), "\"lib/Base.atg\" 12:35");
    let in_base = |line| serde_json::json!({ "file": "lib/Base.atg", "line": line });
    assert_eq!(report["xref"]["If"]["file"], "lib/Base.atg");
    assert_eq!(
        report["xref"]["\"print\""],
        serde_json::json!({ "defined": null, "used": [4], "used_in_included": [in_base(12)] })
    );

    let text = sandbox.run("cocor check G.atg --xref").stdout;
    assert!(
        text.contains("lib/Base.atg:12:35: LOOKAHEAD in Statement") && text.contains(" 4 lib/Base.atg:12\n"),
        "{text}"
    );
    let page = sandbox.run("cocor report G.atg -o -").fine();
    assert!(page.contains("f1l13\">line 13 of lib/Base.atg</a>") && page.contains("f1l13\">  If = "), "{page}");

    sandbox.write("lib/Base.atg", BASE.replace("| If.", "| Iff."));
    sandbox.run("cocor G.atg -options L").fails(1, "--> lib/Base.atg:12:35");
    let listing = sandbox.read("listing.txt");
    let (_, included) = listing.split_once("\nlib/Base.atg\n").unwrap();
    assert!(included.contains("| Iff.\n******") && included.contains("^ error: `Iff` is not defined"), "{listing}");
}

#[test]
fn only_some_pragmas_come_with_a_file() {
    let sandbox = Sandbox::new();
    sandbox.write("Base.atg", "$CT $tree=true $namespace=base\nCOMPILER Base PRODUCTIONS Base = 'a'. END Base.");
    for (own, has_tree) in [("", true), ("$tree=false\n", false)] {
        sandbox
            .write("G.atg", own.to_owned() + &dialect("Base", "'Base.atg'", "PRODUCTIONS"))
            .run("cocor G.atg -o src")
            .fine();
        assert_eq!(sandbox.list("src"), "main.rs parser.rs scanner.rs");
        assert_eq!(sandbox.read("src/parser.rs").contains("pub mod tree"), has_tree);
    }
}

const COUNTER: &str = "use std::fmt::Write;
COMPILER Counter
macro_rules! log { ($parser:ident, $text:expr) => { write!($parser.state.log, $text).unwrap() }; }
PRODUCTIONS
  Counter = { Step<1> }.
  Step<size: u8> = 'a' (. log!(self, \"a{size}\"); .).
END Counter.
RUST
#[derive(Default)]
pub struct State { pub log: String }
";

const STEPS: &str = "PRODUCTIONS\n  Step |= 'b' (. log!(self, \"b{size}\"); .).";

#[test]
fn generated_code_cites_each_file_and_goes_stale_with_it() {
    let sandbox = Sandbox::with(&dialect("Counter", "'lib/Counter.atg'", STEPS));
    sandbox.write("lib/Counter.atg", COUNTER).run("cocor G.atg -o src").fine();
    let parser = sandbox.read("src/parser.rs");
    let cited = Vec::from_iter(
        parser.lines().filter_map(|line| line.trim().strip_prefix("// ")).filter(|line| line.contains(".atg:")),
    );
    assert_eq!(cited, ["Counter.atg:1", "Counter.atg:3", "Counter.atg:9", "Counter.atg:6", "G.atg:4"]);
    sandbox.run("cocor G.atg -o src --check").fine();
    sandbox
        .write("lib/Counter.atg", COUNTER.replace("<1>", "<2>"))
        .run("cocor G.atg -o src --check")
        .fails(1, "is stale");
    let invalid = COUNTER.replace("pub log:", "pub log;");
    sandbox.write("lib/Counter.atg", invalid).run("cocor G.atg -o src").fails(1, "--> lib/Counter.atg:10:27");
}

#[test]
fn a_build_script_and_cocor_cargo_follow_an_included_file() {
    let sandbox = Sandbox::with(&dialect("Counter", "'lib/Counter.atg'", STEPS));
    let cocor = format!("[build-dependencies.cocor]\npath = {:?}\ndefault-features = false", root().join("cocor"));
    let main = "mod g { include!(concat!(env!(\"OUT_DIR\"), \"/g.rs\")); }\nfn main() { print!(\"{}\", g::parse(\"a b\").state.log); }";
    sandbox
        .become_crate("with_includes", 2024, &cocor)
        .write("build.rs", "fn main() { cocor::build(\"G.atg\"); }")
        .write("src/main.rs", main);
    let run = |base: &str| sandbox.write("lib/Counter.atg", base).run("cocor cargo run --offline --quiet");
    assert_eq!(run(COUNTER).fine(), "a1b1");
    assert_eq!(run(&COUNTER.replace("<1>", "<2>")).fine(), "a2b2");
    run(&COUNTER.replace("<1>", "<true>")).fails(101, "--> lib/Counter.atg:5:20\n");
    let short = sandbox.run("cocor cargo check --offline --message-format short");
    short.fails(101, "lib/Counter.atg:5:20: error[E0308]");
}
