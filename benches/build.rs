//! Generates every contender's scanner and parser.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    for name in ["Json", "C", "Words"] {
        cocor::build(format!("grammars/{name}.atg"));
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    cocor::Builder::new(keep(&folder, "Json_tree.atg", include_str!("grammars/Json.atg"))).tree(true).build();
    for name in ["Lua", "Toml", "Python", "Java", "JavaScript"] {
        language(&folder, &name.to_lowercase(), &format!("../grammars/languages/{name}.atg"));
    }
    drafts(&folder);
    lalrpop::Configuration::new().set_in_dir("grammars").emit_rerun_directives(true).process().expect("lalrpop fails");
    lelwel::build("src/json/json.llw");
    lua_by_lelwel(&folder.join("lua"));
    query_language(&folder);
    choices(&folder);
}

/// Two parsers with a tree: of the grammar as it is, which for a finished one has an AST, and with one empty action in its first production.
fn language(folder: &Path, name: &str, path: &str) {
    let grammar = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let (head, productions) = grammar.split_once("\nPRODUCTIONS").expect("no line begins with PRODUCTIONS");
    let acting = format!("{head}\nPRODUCTIONS{}", productions.replacen('=', "(. .) =", 1));
    cocor::Builder::new(path).tree(true).ast(path.starts_with("../grammars")).file_name(format!("{name}.rs")).build();
    let path = keep(folder, &format!("{name}_acting.atg"), &acting);
    cocor::Builder::new(path).tree(true).file_name(format!("{name}_acting.rs")).build();
}

/// First drafts, which the environment may name. There are two of JavaScript here, and none of Java.
fn drafts(folder: &Path) {
    println!("cargo::rustc-check-cfg=cfg(java_draft)");
    let [java, javascript] = ["JAVA_DRAFT", "JAVASCRIPT_DRAFT"].map(|variable| {
        println!("cargo::rerun-if-env-changed={variable}");
        env::var(variable).ok()
    });
    language(folder, "javascript_draft", javascript.as_deref().unwrap_or("grammars/JavaScriptDraft.atg"));
    language(folder, "javascript_by_lines", "grammars/JavaScriptByLines.atg");
    if let Some(path) = java {
        println!("cargo::rustc-cfg=java_draft");
        language(folder, "java_draft", &path);
    }
}

/// `lelwel::build` has one place for its output.
fn lua_by_lelwel(folder: &Path) {
    let path = "src/languages/lua/lua.llw";
    fs::create_dir_all(folder).expect("cannot make a folder");
    assert!(
        lelwel::compile(path, &folder.to_string_lossy(), false, false, 0, false, false).is_ok_and(|is_fine| is_fine)
    );
    println!("cargo:rerun-if-changed={path}");
}

/// Writes a grammar only if it has changed, or cargo would run this script every time.
fn keep(folder: &Path, name: &str, grammar: &str) -> PathBuf {
    let path = folder.join(name);
    if !fs::read_to_string(&path).is_ok_and(|old| old == grammar) {
        fs::write(&path, grammar).expect("cannot write the grammar");
    }
    path
}

/// Two pairs of grammars. Each computes a sum that depends on every choice and on how its operators group.
fn choices(folder: &Path) {
    let build = |name: &str, rest: &str| {
        let tokens = r"CHARACTERS letter = 'a'..'z'. digit = '0'..'9'.
                       TOKENS name = letter { letter }. number = digit { digit }. IGNORE '\n'";
        cocor::build(keep(folder, name, &format!("COMPILER G {tokens} {rest} END G.")));
    };
    for (name, resolver) in [("Looking.atg", "LOOKAHEAD"), ("Peeking.atg", "IF (self.peek(1).kind == Kind::Equal)")] {
        let assignment = r#"name "=" number ";" (. sum += 1; .)"#;
        let call = r#"name "(" name { "," number } ")" ";" (. sum += 1000; .)"#;
        build(name, &format!("PRODUCTIONS G<out sum: u64> = {{ {resolver} {assignment} | {call} }}."));
    }

    let (mut levels, mut operators, mut ladder) = (String::new(), String::new(), String::new());
    for (level, sign) in include_str!("grammars/signs.txt").split_whitespace().enumerate() {
        let (action, next) = (format!("(. v = v.rotate_left({}) ^ right; .)", level + 1), level + 1);
        levels += &format!("LEFT {sign:?}.\n");
        operators += &format!("E0<out v> {sign:?} E0<let right> {action} |\n");
        ladder += &format!("E{level}<out v: u64> = E{next}<out v> {{ {sign:?} E{next}<let right> {action} }}.\n");
    }
    let goal = r#"PRODUCTIONS G<out sum: u64> = { E0<let v> ";" (. sum = sum.wrapping_add(v); .) }."#;
    let operand = r#"number (. v = self.token.span().len() as u64; .) | "(" E0<out v> ")""#;
    build("Levels.atg", &format!("PRECEDENCE {levels} {goal} E0<out v: u64> = {operators} {operand}."));
    build("Productions.atg", &format!("{goal} {ladder} E12<out v: u64> = {operand}."));
}

/// The language with 100 keywords in any case, for cocor and for logos, from one list.
fn query_language(folder: &Path) {
    let keywords: Vec<&str> = include_str!("grammars/keywords.txt").split_whitespace().collect();
    assert_eq!(keywords.len(), 100);
    let signs = ["(", ")", ",", ";", ".", "*", "+", "-", "=", "<", ">", "<=", ">=", "<>"];
    let literals: String = keywords.iter().chain(&signs).map(|text| format!("| {text:?} ")).collect();
    let grammar = format!(
        r#"COMPILER Query IGNORECASE
           CHARACTERS letter = 'a'..'z' + '_'. digit = '0'..'9'. inText = ANY - "'".
           TOKENS name = letter {{ letter | digit }}. number = digit {{ digit }}. text = "'" {{ inText }} "'".
           COMMENTS FROM "--" TO '\n'
           IGNORE '\t' + '\r' + '\n'
           PRODUCTIONS Query = {{ name | number | text {literals} }}. END Query."#
    );
    cocor::build(keep(folder, "Query.atg", &grammar));

    let mut tokens = String::from(
        r#"#[derive(Logos, Clone, Copy)] #[logos(skip r"[ \t\r\n]+")] #[logos(skip(r"--[^\r\n]*", allow_greedy = true))]
           pub enum Query { #[regex("[A-Za-z_][A-Za-z_0-9]*")] Name, #[regex("[0-9]+")] Number, #[regex("'[^']*'")] Text,"#,
    );
    for (index, keyword) in keywords.iter().enumerate() {
        // Spelled out, since `ignore(case)` would also take the Kelvin sign and the long s.
        let pattern: String = keyword.chars().map(|c| format!("[{c}{}]", c.to_ascii_uppercase())).collect();
        writeln!(tokens, "#[regex({pattern:?}, priority = 100)] Keyword{index},").expect("a string takes any text");
    }
    for (index, sign) in signs.iter().enumerate() {
        writeln!(tokens, "#[token({sign:?})] Sign{index},").expect("a string takes any text");
    }
    fs::write(folder.join("query_logos.rs"), tokens + "}").expect("cannot write the tokens");
}
