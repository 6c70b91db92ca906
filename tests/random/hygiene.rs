//! No name that a user chooses changes what a generated parser does. Every identifier of the generated code and
//! of the runtime's traits is given to a user's variables, helpers, types, constants and nonterminals.

use std::collections::BTreeSet;

use crate::sandbox::{Sandbox, project_file, seeded};

const KEYWORDS: &str = "_ as break const continue crate dyn else enum false fn for if impl in let loop match mod move mut \
                        pub ref return self Self static struct super trait true type use where while";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Variable,
    Helper,
    HelperThatChanges,
    HelperInAnotherFile,
    Type,
    TypeInAction,
    Constant,
    Nonterminal,
}

/// A grammar that uses all that the emitter writes, and the helpers for another file. Each use of a name adds to the value.
fn grammar(role: Role, names: &[String], recovers_by_sync: bool) -> (String, String) {
    let each = |roles: &[Role], pattern: &str| -> String {
        let one = |(index, name): (usize, &String)| pattern.replace('@', name).replace('%', &index.to_string());
        names.iter().enumerate().filter(|_| roles.contains(&role)).map(one).collect()
    };
    use Role::*;
    let method = |receiver: &str| format!("pub fn @({receiver}) -> Own {{ % }}\n");
    let helpers = each(&[Helper], &method("&self")) + &each(&[HelperThatChanges], &method("&mut self"));
    let items = each(&[Type], "#[derive(Default)] struct @;\n") + &each(&[Constant], "const @: Own = %;\n");
    let declare = each(&[Variable], "let @: Own = %; ") + &each(&[TypeInAction], "struct @ {} ");
    let add = each(&[Variable, Constant], "own_sum += @ * %; ")
        + &each(&[Helper, HelperThatChanges, HelperInAnotherFile], "own_sum += self.@() * %; ")
        + &each(&[Type], "let _: @ = @; ")
        + &each(&[TypeInAction], "let _ = @ {}; ");
    let (calls, productions) = (
        each(&[Nonterminal], "@<let own_more> (. own_sum += own_more; .) "),
        each(&[Nonterminal], "@<out own_n: Own> = (. own_n = % .).\n"),
    );
    let (sync, weak) = if recovers_by_sync { ("SYNC", "WEAK") } else { ("", "") };
    let text = format!(
        r#"COMPILER OwnGoal $tree=true
        type Own = ::core::primitive::i64;
        mod own_helpers;
        {items} impl Parser<'_> {{ {helpers} fn own_one(&mut self) -> Own {{ 1 }} }}
        CHARACTERS ownLetter = 'a'..'z'. TOKENS ownWord = ownLetter {{ ownLetter }}. PRAGMAS ownMark = "$". (. self.own_one(); .)
        PRECEDENCE NONASSOC "<". LEFT "*". PREFIX "~". GOALS OwnOther
        PRODUCTIONS
          OwnGoal<out own_sum: Own> (. {declare} .)
          = {{ IF (self.la.span().len() == 1) ownWord (. {add} .)
            | ownWord^ OwnPair<self.own_one(), out own_sum, let own_second> (. own_sum += own_second; {add} .) {sync}
            | "(" OwnGoal<let own_inner> {weak} ")" (. if own_inner < 0 {{ return 0; }} own_sum += own_inner; .)
            | "[" {{ {weak} "," ANY }} "]" {calls}
            | LOOKAHEAD "%" "!" (. {add} .)
            | LOOKAHEAD "%" OwnChain<2, let own_chain> "!" (. own_sum += own_chain; {add} .)
            | "%" OwnChain<3, let own_chain> "?" (. own_sum += own_chain; {add} .)
            }} (. {add} .).
          OwnPair<own_given: Own, out own_a: Own, out own_b: Own> (. {} .)
          = "=" [ "+" | "-" ] (. own_a = own_given; own_b = 7; .).
          OwnChain<own_given: Own, out own_sum: Own>? (. {declare} .)
          = own_left:OwnChain<own_given, let own_a> ( "<" | "*" ) OwnChain<own_given, let own_b> (. own_sum = 2 * own_a + own_b; {add} .)
          | "~" OwnChain<own_given, let own_a> (. own_sum = -own_a; {add} .)
          | LOOKAHEAD "(" OwnGoal<out own_sum> ")" "(" ")" | "(" OwnGoal<out own_sum> ")"
          | ownWord (. own_sum = own_given; let _ = self.span(); {add} .) #OwnLeaf.
          OwnOther^ = "&" own_label:ownWord.
          {productions}
        END OwnGoal."#,
        each(&[Variable], "let @: Own = %; ")
    );
    (text, format!("use super::*; impl Parser<'_> {{ {} }}", each(&[HelperInAnotherFile], &method("&self"))))
}

fn identifiers(text: &str) -> impl Iterator<Item = String> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let is_free = |word: &&str| {
        word.starts_with(|c: char| !c.is_numeric())
            && !word.to_lowercase().starts_with("own")
            && KEYWORDS.split(' ').all(|keyword| keyword != *word)
    };
    words.filter(is_free).map(str::to_owned)
}

/// Generates the module `name`. A name that is refused must be named in the error, and is taken out.
fn generate(sandbox: &Sandbox, name: &str, role: Role, names: &mut Vec<String>, has_sync: bool) -> Vec<String> {
    let mut refused = Vec::new();
    loop {
        let (text, helpers) = grammar(role, names, has_sync);
        sandbox.write(&format!("src/{name}/parser/own_helpers.rs"), helpers).write("G.atg", &text);
        let output = sandbox.run(&format!("cocor G.atg -o src/{name}"));
        let Some(error) = output.stderr.lines().find(|line| line.starts_with("error")) else { return refused };
        let culprit = names.iter().position(|name| error.contains(&format!("`{name}`")));
        refused.push(names.remove(culprit.unwrap_or_else(|| panic!("{role:?}: {}", output.stderr))));
    }
}

#[test]
fn any_name_gives_the_same_result_or_an_error_that_names_it() {
    let (sandbox, mut random) = (Sandbox::new(), seeded(15));
    let mut all = BTreeSet::new();
    for file in ["parser", "actions", "reading", "matching", "errors", "loops", "prediction", "hidden", "nodes", "stop"]
    {
        let text = project_file(&format!("cocor-runtime/src/abi/{file}.rs"));
        all.extend(text.split("fn ").skip(1).filter_map(|rest| identifiers(rest).next()));
    }
    // The second round finds the names that the emitter falls back on.
    for (role, has_sync) in [(Role::Variable, true), (Role::Type, false), (Role::Variable, false)] {
        generate(&sandbox, "probe", role, &mut Vec::from_iter(all.clone()), has_sync);
        all.extend(identifiers(&sandbox.read("src/probe/parser.rs")));
    }
    assert!(["tree_node_2", "advance", "Option", "holds", "set_of"].iter().all(|name| all.contains(*name)), "{all:?}");

    use Role::*;
    let (mut modules, mut refused) = (Vec::new(), BTreeSet::new());
    for role in [Variable, Helper, HelperThatChanges, HelperInAnotherFile, Type, TypeInAction, Constant, Nonterminal] {
        let is_allowed = |&name: &&String| match role {
            // Rust itself takes these for patterns.
            Variable => !["Some", "None", "Ok", "Err"].contains(&&**name),
            // Cocol reserves this.
            Nonterminal => name != "ANY",
            // This is a compile error, as another test shows.
            HelperInAnotherFile => !name.starts_with("parse_own") && name != "run_pragma_action",
            _ => true,
        };
        let (mut names, has_sync) = (Vec::from_iter(all.iter().filter(is_allowed).cloned()), random.bool());
        random.shuffle(&mut names);
        let name = format!("{role:?}").to_lowercase() + "_named";
        refused.extend(generate(&sandbox, &name, role, &mut names, has_sync));
        let mut neutral = Vec::from_iter((0..names.len()).map(|index| format!("neutral{index}")));
        generate(&sandbox, &format!("{name}_not"), role, &mut neutral, has_sync);
        modules.extend([format!("{name}_not"), name]);
    }
    refused.retain(|name| !name.starts_with("parse_own_other"));
    assert_eq!(Vec::from_iter(refused), ["Parser", "cocor_runtime", "parse", "parse_tokens", "parse_with"]);

    let declarations: String =
        modules.iter().map(|name| format!("mod {name} {{ pub mod parser; pub mod scanner; }}\n")).collect();
    let report = r#"for input in ["a bb = + $ (c (dd =)) [, x] e %! % a * ~b < (c) ?", "bb (a ] [ , ,"] {
        let parsed = @::parser::parse(input);
        let spans = Vec::from_iter(parsed.tree.root().walk().map(|step| match step {
            cocor_runtime::tree::Step::Enter(node) => Some(node.span()),
            _ => None,
        }));
        print!("{} {spans:?} {:?}", parsed.value, Vec::from_iter(parsed.diagnostics.iter().map(|error| &error.message)));
    } println!();"#;
    let reports: String = modules.iter().map(|name| report.replace('@', name)).collect();
    sandbox
        .become_crate("hygiene", 2024, "")
        .write("src/main.rs", format!("#![allow(warnings)] {declarations} fn main() {{ {reports} }}"));
    let printed = sandbox.run("cargo run -q --offline").fine();
    let lines = Vec::from_iter(printed.lines());
    assert_eq!(lines.len(), modules.len());
    for (pair, names) in lines.chunks(2).zip(modules.chunks(2)) {
        assert!(pair[0] == pair[1] && pair[0].contains("] []") && pair[0].contains("found"), "{names:?}: {pair:#?}");
    }
}
