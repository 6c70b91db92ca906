//! The ASTs of random grammars against their trees, and those trees against what `cocor test` stores.

use std::fmt::Write;

use fastrand::Rng;

use crate::sandbox::{Sandbox, project_file, seeded};

const SHAPED_GRAMMARS: usize = 20;
const LOOPS: usize = 12;

/// They include the names that the module `ast` would like for itself.
const PRODUCTIONS: [&str; 5] = ["G", "Box", "Vec", "Span", "VisitorMut"];

const DRIVER: &str = r#"
/// Prints the view of the tree of each text, if that is accepted.
macro_rules! hold {
    ($module:ident, $texts:expr) => {
        for text in $texts {
            let is_accepted = ast_agrees!($module::parser, text);
            println!("{}", if is_accepted { format!("{:?}", $module::parser::parse(text).tree) } else { String::new() });
        }
    };
}

/// Of all short texts, no two have the same AST apart from its spans.
macro_rules! keeps_order {
    ($module:ident) => {
        let mut seen = std::collections::HashMap::new();
        for number in 0..4_usize.pow(6) {
            let text = String::from_iter((0..6).map(|place| ["", "a ", "b ", "c "][number >> (2 * place) & 3]));
            let Ok(ast) = $module::parser::ast::parse(&text) else { continue };
            let bare = format!("{ast:?}").replace(|c: char| c.is_ascii_digit(), "");
            assert_eq!(seen.entry(bare).or_insert(text.clone()), &text, "in {}", stringify!($module));
        }
    };
}
"#;

struct Maker<'a> {
    random: &'a mut Rng,
    /// The production in hand, and whether it can have names.
    current: usize,
    has_node: bool,
    names: usize,
}

impl Maker<'_> {
    fn one_in(&mut self, number: u8) -> bool {
        self.random.u8(..number) == 0
    }

    /// `""` mostly, and else one of `marks`.
    fn mark(&mut self, odds: u8, marks: &[&'static str]) -> &'static str {
        if self.one_in(odds) { self.random.choice(marks).unwrap() } else { "" }
    }

    fn choice(&mut self, depth: usize, is_labelled: bool, in_loop: bool) -> String {
        Vec::from_iter((0..self.random.usize(1..=2)).map(|_| self.sequence(depth, is_labelled, in_loop))).join(" | ")
    }

    /// A round of a loop has a token, and so does what comes before a use of an earlier production.
    fn sequence(&mut self, depth: usize, is_labelled: bool, in_loop: bool) -> String {
        let (mut text, mut has_token) = (String::new(), false);
        for _ in 0..self.random.usize(1..=3) {
            let label = if is_labelled { "" } else { self.mark(5, &["x:", "span:", "type:"]) };
            let callees = if has_token && depth < 2 { 0 } else { self.current + 1 }..PRODUCTIONS.len();
            let item = match self.random.u8(..12) {
                ..4 if !callees.is_empty() => {
                    let callee = PRODUCTIONS[self.random.usize(callees)];
                    [callee, &format!("List({callee})"), "Expr", &format!("Maybe({callee})")]
                        [self.random.usize(..9).saturating_sub(5)]
                    .into()
                }
                4..7 if depth > 0 => {
                    let (open, close) = self.random.choice([("(", ")"), ("[", "]"), ("{", "}")]).unwrap();
                    format!("{open} {} {close}", self.choice(depth - 1, is_labelled || !label.is_empty(), open == "{"))
                }
                7 if self.one_in(4) => "KEYWORDS name".into(),
                _ => {
                    has_token = true;
                    self.token()
                }
            };
            _ = write!(text, "{label}{item} ");
        }
        if in_loop && !has_token {
            text += &self.token();
        }
        if self.has_node && self.one_in(3) {
            self.names += self.random.usize(..2);
            _ = write!(text, " #N{}x{}", self.current, self.names);
        }
        text
    }

    fn token(&mut self) -> String {
        format!(
            "{}{}",
            self.random.choice(["name", "number", "\"a\"", "\"b\"", "\";\""]).unwrap(),
            self.mark(4, &["^"])
        )
    }

    fn grammar(&mut self) -> String {
        let mut text = String::from(
            "COMPILER G $ast=true $lookahead=true\nCHARACTERS letter = 'a'..'z'. digit = '0'..'9'.\n\
             TOKENS name = letter { letter }. number = digit.\nIGNORE '\\n'\nPRECEDENCE LEFT \"+\". RIGHT \"*\". POSTFIX \"!\".\nPRODUCTIONS\n",
        );
        for (index, name) in PRODUCTIONS.into_iter().enumerate() {
            let mark = self.mark(2, &["?", "?", "^"]);
            (self.current, self.has_node) = (index, mark != "^" && self.random.bool());
            _ = writeln!(text, "{name}{mark} = {}.", self.choice(2, false, false));
        }
        let [list, maybe, expr] = [(); 3].map(|()| self.mark(1, &["", "?", "^"]));
        let [left, binary] = ["left:", " #Binary"].map(|it| if expr != "^" && self.random.bool() { it } else { "" });
        let [comma, sign] = [(); 2].map(|()| self.mark(2, &["^"]));
        _ = writeln!(
            text,
            "List(Item){list} = Item {{ \",\"{comma} Item }}.\nMaybe(Item){maybe} = Item | \"?\" number."
        );
        _ = writeln!(
            text,
            "Expr{expr} = {left}Expr ( \"+\" | \"*\" ) Expr{binary} | Expr \"!\"{sign} | \"(\"^ Expr \")\"^ | Atom."
        );
        text + "Atom = \"@\" name.\nEND G.\n"
    }

    /// Made of `"a"`, `"b"` and `C`, so that a list can be one of tokens or have an enum.
    fn plain_sequence(&mut self, depth: usize) -> String {
        let item = |maker: &mut Self| match maker.random.u8(..9) {
            0 if depth > 0 => format!("[ {} ]", maker.plain_sequence(depth - 1)),
            1 if depth > 0 => format!("{{ {} \"b\" }}", maker.plain_sequence(depth - 1)),
            2 | 3 if depth > 0 => format!("( {} | {} )", maker.plain_sequence(0), maker.plain_sequence(depth - 1)),
            _ => maker.random.choice(["\"a\"", "\"b\"", "C"]).unwrap().into(),
        };
        Vec::from_iter((0..self.random.usize(1..=2)).map(|_| item(self))).join(" ")
    }
}

/// What `cocor test` has stored, as a generated tree shows itself. For errors, nothing.
fn on_one_line(stored: &str) -> String {
    let (mut line, mut open) = (String::new(), 0);
    for entry in stored.lines().filter(|_| !stored.contains(": error: ")) {
        let (depth, last) = ((entry.len() - entry.trim_start().len()) / 2, entry.rsplit([' ', '#']).next().unwrap());
        line += &")".repeat(open - depth);
        line += if line.is_empty() || line.ends_with('(') { "" } else { " " };
        line += last;
        open = depth + usize::from(!last.ends_with('"'));
        line += &"(".repeat(open - depth);
    }
    line + &")".repeat(open)
}

#[test]
fn an_ast_has_the_tokens_the_nodes_and_the_order_of_its_tree() {
    let (sandbox, random) = (Sandbox::new(), &mut seeded(28));
    let mut maker = Maker { random, current: 0, has_node: false, names: 0 };
    let (mut modules, mut calls, mut expected) = (String::new(), String::new(), Vec::new());
    for module in (0..SHAPED_GRAMMARS).map(|number| format!("shaped_{number}")) {
        let generates =
            |grammar: &String| sandbox.write("G.atg", grammar).run(&format!("cocor G.atg -o src/{module}")).status == 0;
        let grammar = std::iter::repeat_with(|| maker.grammar()).take(50).find(generates).unwrap();
        let samples =
            sandbox.run("cocor sample G.atg -n 25").fine() + &sandbox.run("cocor sample G.atg --cover").stdout;
        let texts = Vec::from_iter(samples.lines());
        texts.iter().enumerate().for_each(|(index, text)| _ = sandbox.write(&format!("{module}/{index}"), text));
        sandbox.run(&format!("cocor test G.atg {module} --update")).fine();
        let stored = |index| on_one_line(&sandbox.read(&format!("{module}/{index}.expected")));
        expected
            .extend(texts.iter().enumerate().map(|(index, text)| (stored(index), format!("{text:?} in\n{grammar}"))));
        _ = writeln!(calls, "hold!({module}, {texts:?});");
        _ = writeln!(modules, "pub mod {module} {{ pub mod parser; pub mod scanner; }}");
    }
    for module in (0..LOOPS).map(|number| format!("loop_{number}")) {
        let [before, round, after] = [1, 2, 1].map(|depth| maker.plain_sequence(depth));
        let body = format!("{before} {{ {round} }} {after} {{ \";\" \"a\" \"b\" C }}");
        sandbox.write("G.atg", format!("COMPILER G PRODUCTIONS G = {body}. C = \"c\". END G."));
        sandbox.run(&format!("cocor G.atg --ast --lookahead -o src/{module}")).fine();
        _ = writeln!(calls, "keeps_order!({module});");
        _ = writeln!(modules, "pub mod {module} {{ pub mod parser; pub mod scanner; }}");
    }

    let agrees = project_file("tests/cases/ast_agrees.rs");
    sandbox.become_crate("asts", 2024, "[profile.dev]\ndebug = false");
    sandbox.write("src/main.rs", format!("#![deny(warnings)]\n{agrees}{modules}{DRIVER}fn main() {{\n{calls}}}\n"));
    let printed = sandbox.run("cargo run -q --offline").fine();
    assert_eq!(printed.lines().count(), expected.len());
    printed.lines().zip(&expected).for_each(|(line, (stored, case))| assert_eq!(line, stored, "{case}"));
    assert!(printed.lines().filter(|line| !line.is_empty()).count() > 15 * SHAPED_GRAMMARS);
}
