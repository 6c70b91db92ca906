//! The grammars of Lua, TOML, Python, Java and JavaScript.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{Output, Sandbox, cases, project_file, root, seeded};

const LANGUAGES: [(&str, &str); 5] =
    [("Lua", "lua"), ("Toml", "toml"), ("Python", "py"), ("Java", "java"), ("JavaScript", "js")];

/// A debug build takes seconds for each command on these.
fn is_large(ending: &str) -> bool {
    matches!(ending, "java" | "js")
}

/// Prints a line for each file that `list` names: its errors, and its tree.
const MAIN: &str = r#"
use cocor_runtime::tree::{Element, Step};

macro_rules! report {
    ($module:ident, $path:expr) => {{
        let source = cocor_runtime::Source::read($path).unwrap();
        let (parsed, mut text, mut shape) = ($module::parser::parse(source.text()), String::new(), Vec::new());
        for step in parsed.tree.root().walk() {
            match step {
                Step::Enter(node) => shape.push(format!("{:?}(", node.rule())),
                Step::Leave(_) => shape.push(")".into()),
                Step::Leaf(leaf) => {
                    text += leaf.text();
                    shape.extend(matches!(leaf, Element::Token(_) | Element::Hidden(_)).then(|| leaf.text().into()));
                }
            }
        }
        assert_eq!(text, source.text());
        assert_eq!(ast_agrees!($module::parser, source.text()), parsed.is_ok());
        println!("{}", serde_json::json!([Vec::from_iter(parsed.diagnostics.iter().map(|error| &error.message)), shape]));
    }};
}

fn main() {
    cocor_runtime::with_stack(64 << 20, || for path in std::fs::read_to_string("list").unwrap().lines() {
        match path.rsplit('.').next() {
            Some("lua") => report!(lua, path),
            Some("toml") => report!(toml, path),
            Some("java") => report!(java, path),
            Some("js") => report!(js, path),
            _ => report!(py, path),
        }
    });
}
"#;

fn with_grammars() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, ending) in LANGUAGES {
        sandbox.write(&format!("{ending}.atg"), project_file(&format!("grammars/languages/{name}.atg")));
    }
    sandbox
}

/// Each with its language's ending, and whether it is valid. A line `--` is between two.
fn programs() -> impl Iterator<Item = (String, bool, String)> {
    cases("languages.txt").into_iter().flat_map(|(title, texts)| {
        let (verdict, ending) = title.split_once(' ').unwrap();
        Vec::from_iter(
            texts.split("\n--\n").map(|text| (ending.into(), verdict == "valid", text.trim_end().to_owned() + "\n")),
        )
    })
}

#[test]
fn they_are_plain_cocol_that_every_command_takes() {
    LANGUAGES.into_iter().filter(|(_, ending)| !is_large(ending)).for_each(|(_, ending)| every_command_takes(ending));
}

#[test]
#[ignore = "slow"]
fn slow_every_command_takes_the_large_ones() {
    LANGUAGES.into_iter().filter(|(_, ending)| is_large(ending)).for_each(|(_, ending)| every_command_takes(ending));
}

fn every_command_takes(ending: &str) {
    let sandbox = with_grammars();
    let checked = sandbox.run(&format!("cocor check --brief --format json {ending}.atg")).json();
    assert_eq!((&checked["conflicts"], &checked["diagnostics"]), (&json!([]), &json!([])));
    assert!(sandbox.run(&format!("cocor report {ending}.atg -o -")).fine().matches("<svg").count() > 15);
    for seed in 0..4 {
        let sample = sandbox.run(&format!("cocor sample -n 1 --seed {seed} {ending}.atg")).fine();
        sandbox.feed(&format!("cocor run {ending}.atg"), sample).fine();
    }
}

fn test_folder(language: &str) -> String {
    format!("grammars/languages/tests/{}", language.to_lowercase())
}

#[test]
fn their_own_tests_pass_and_reach_every_alternative() {
    for (name, _) in LANGUAGES {
        let line = format!("cocor test --strict grammars/languages/{name}.atg {}", test_folder(name));
        Output::of(Sandbox::new().command(&line).current_dir(root())).fine();
    }
}

/// What `node` of `cocor run` adds to its parent in a generated tree: for each child, its words.
fn shape(node: &Value, grammar: &str, is_root: bool) -> Vec<Vec<String>> {
    let Some(rule) = node["nonterminal"].as_str() else { return vec![vec![node["text"].as_str().unwrap().into()]] };
    let children = node["children"].as_array().unwrap().iter().flat_map(|child| shape(child, grammar, false));
    let (children, name) = (Vec::from_iter(children), node["name"].as_str());
    let productions = grammar.split_once("PRODUCTIONS").unwrap().1;
    let head = productions
        .split("\n  ")
        .filter_map(|line| line.strip_prefix(rule))
        .find(|rest| rest.is_empty() || rest.starts_with([' ', '\n', '(', '^', '?']));
    let mark = head.unwrap().split([' ', '\n']).next().unwrap().chars().last();
    let gives_way = mark == Some('?') && name.is_none() && matches!(&children[..], [only] if only.len() > 1);
    if !is_root && (mark == Some('^') || gives_way) {
        return children;
    }
    vec![[vec![format!("{}(", name.unwrap_or(rule))], children.concat(), vec![")".into()]].concat()]
}

#[test]
fn generated_parsers_give_the_verdicts_and_trees_of_run() {
    let (sandbox, mut random, mut files, mut verdicts) = (with_grammars(), seeded(17), Vec::new(), Vec::new());
    for (ending, is_valid, text) in programs() {
        let mut words = Vec::from_iter(text.split_inclusive([' ', '\n']));
        let changes = if is_large(&ending) { 1 } else { 4 };
        let changed = (0..if is_valid { changes } else { 0 }).map(|_| {
            let (at, other) = (random.usize(..words.len()), random.usize(..words.len()));
            words[at] = words[other];
            (words.concat(), None)
        });
        let without_line_end = (!is_large(&ending)).then(|| (text.trim_end().into(), None));
        for (text, verdict) in [(text.clone(), Some(is_valid))].into_iter().chain(without_line_end).chain(changed) {
            let name = format!("{}.{ending}", files.len());
            files.push(sandbox.write(&name, text).path(&name));
            verdicts.push(verdict);
        }
    }

    // These reach every alternative, and so every type of the ASTs. What `cocor run` makes of them is stored beside them.
    let stored = LANGUAGES.iter().flat_map(|(name, _)| fs::read_dir(root().join(test_folder(name))).unwrap());
    let stored = stored.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() != "expected");
    let stored = Vec::from_iter(stored);

    // A search for repairs begins at a checkpoint only in a long text, and a generated parser has other ones than `cocor run`.
    for ending in ["lua", "toml", "py"] {
        let valid = programs().filter(|(own, is_valid, text)| own == ending && *is_valid && !text.starts_with('#'));
        let part = valid.map(|(_, _, text)| text).max_by_key(String::len).unwrap();
        let part = if ending == "lua" { format!("do\n{part}end\n") } else { part };
        for mistakes in [1, 1, 1, 2, 3] {
            let whole = part.repeat(1 + 9000 / part.len());
            let mut words = Vec::from_iter(whole.split_inclusive([' ', '\n']));
            (0..mistakes).for_each(|_| _ = words.remove(random.usize(words.len() * 2 / 3..words.len())));
            let name = format!("{}.{ending}", files.len());
            files.push(sandbox.write(&name, words.concat()).path(&name));
            verdicts.push(None);
        }
    }

    let mut modules = String::new();
    for (_, ending) in LANGUAGES {
        assert!(!["(.", "IF"].iter().any(|code| sandbox.read(&format!("{ending}.atg")).contains(code)));
        sandbox.run(&format!("cocor fmt --check {ending}.atg")).fine();
        sandbox.run(&format!("cocor {ending}.atg --ast -o src/{ending}")).fine();
        modules += &format!("pub mod {ending} {{ pub mod parser; pub mod scanner; }}\n");
    }
    sandbox.become_crate(
        "real_languages",
        2024,
        "[dependencies.serde_json]\nversion = \"1\"\n[profile.dev]\ndebug = false",
    );
    sandbox
        .write("src/main.rs", project_file("tests/cases/ast_agrees.rs") + &modules + MAIN)
        .write("list", String::from_iter(files.iter().chain(&stored).map(|path| format!("{}\n", path.display()))));
    sandbox.run("cargo clippy -q --offline -- -D warnings").fine();
    let printed = sandbox.run("cargo run -q --offline").fine();

    assert_eq!(printed.lines().count(), files.len() + stored.len());
    for (path, line) in stored.iter().zip(printed.lines().skip(files.len())) {
        let expected = fs::read_to_string(format!("{}.expected", path.display())).unwrap();
        assert_eq!(line.starts_with("[[],"), !expected.contains(": error: "), "{}", path.display());
    }
    for (index, (path, line)) in files.iter().zip(printed.lines()).enumerate() {
        let (grammar, text) = (format!("{}.atg", path.extension().unwrap().display()), fs::read(path).unwrap());
        let (generated, text_shown): (Value, _) = (serde_json::from_str(line).unwrap(), String::from_utf8_lossy(&text));
        if is_large(grammar.trim_end_matches(".atg")) && verdicts[index] == Some(false) {
            assert_ne!(generated[0], json!([]), "{text_shown}");
            continue;
        }
        let (run, mut tree) =
            (sandbox.feed(&format!("cocor run {grammar} --tree --format json"), &text).json(), Vec::new());
        assert!(verdicts[index].is_none_or(|is_valid| run["accepted"] == is_valid), "{text_shown}{run}");
        assert_eq!(run["accepted"], generated[0] == json!([]), "{}", path.display());
        // `cocor run` supplies a last line end where that is a token of its own, as in TOML.
        if text.ends_with(b"\n") || grammar != "toml.atg" {
            tree.extend(shape(&run["tree"], &sandbox.read(&grammar), true).concat());
            let errors = Vec::from_iter(run["diagnostics"].as_array().unwrap().iter().map(|error| &error["message"]));
            assert_eq!(generated[0], json!(errors), "{}: {text_shown}", path.display());
            let same = generated[1].as_array().unwrap().iter().zip(&tree).take_while(|(a, b)| a == b).count();
            assert!(
                generated[1] == json!(tree),
                "{}: {} after {:?}",
                path.display(),
                generated[1][same],
                &tree[..same]
            );
        }
    }
}

#[test]
fn valid_input_without_a_tree_allocates_nothing_once_its_decisions_are_learned() {
    const COUNTING: &str = r#"
        use std::alloc::{GlobalAlloc, Layout, System};
        use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

        struct Counter(AtomicUsize);
        #[global_allocator]
        static COUNTER: Counter = Counter(AtomicUsize::new(0));

        unsafe impl GlobalAlloc for Counter {
            unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
                self.0.fetch_add(1, Relaxed);
                unsafe { System.alloc(layout) }
            }
            unsafe fn dealloc(&self, at: *mut u8, layout: Layout) { unsafe { System.dealloc(at, layout) } }
        }

        fn main() {
            let texts = ["lua", "toml", "py"].map(|ending| std::fs::read_to_string(format!("in.{ending}")).unwrap());
            let parse = || [lua::parser::parse(&texts[0]).is_ok(), toml::parser::parse(&texts[1]).is_ok(), py::parser::parse(&texts[2]).is_ok()];
            // What one thread has learned serves the others.
            std::thread::scope(|scope| scope.spawn(parse).join().unwrap());
            let (before, verdicts) = (COUNTER.0.load(Relaxed), parse());
            print!("{:?}", (COUNTER.0.load(Relaxed) - before, verdicts));
        }"#;
    let texts = [
        "local t = { 1, a = [[x]] } -- c\nfor i = 1, #t do t.a[i], b = f(i):g 'x', -i ^ 2 end\n",
        "[[a.b]] # c\n1.5 = [ 1.5, [[2]], { x = 'y' }, ]\nd = 1979-05-27\n",
        "class A:\n    def f(x, y=1):\n        \"\"\"c\"\"\"\n        match = [x,\n  y]  # c\n        with (a) as b: pass\n",
    ];
    let (sandbox, mut modules) = (with_grammars(), String::new());
    for ((_, ending), text) in LANGUAGES.into_iter().zip(texts) {
        sandbox
            .write(&format!("in.{ending}"), text.repeat(200))
            .run(&format!("cocor {ending}.atg -o src/{ending}"))
            .fine();
        modules += &format!("pub mod {ending} {{ pub mod parser; pub mod scanner; }}\n");
    }
    sandbox.become_crate("allocations", 2024, "[profile.dev]\ndebug = false").write("src/main.rs", modules + COUNTING);
    assert_eq!(sandbox.run("cargo run -q --offline").fine(), "(0, [true, true, true])");
}
