//! `cocor lsp --grammar`.

use lsp_server::Message;
use serde_json::{Value, json};

use crate::editor::{Editor, URI};
use crate::sandbox::{Sandbox, grammar, project_file, seeded};

const LUA: &str = "-- Counts
-- fruit.
local size = '😀' .. [[two
lines]]
function shelf.fill(item)
  local spare = 1
  if item then
    return { item, spare * 2 }
  end
end
";

fn serve(grammar: &str, text: &str, encoding: &'static str) -> Editor {
    let abilities = json!({
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        "codeAction": { "codeActionLiteralSupport": {} },
    });
    Editor::start(Sandbox::with(grammar), "--grammar G.atg", text, encoding, abilities)
}

fn language(name: &str) -> String {
    project_file(&format!("grammars/languages/{name}.atg"))
}

/// Each token that has a colour, as `type:text`.
fn colours(editor: &mut Editor) -> String {
    const TYPES: &str =
        "keyword string number comment operator variable enumMember property function method type class";
    let data = editor.ask("semanticTokens/full", "", json!({})).unwrap()["data"].take();
    let (mut line, mut column) = (0, 0);
    let numbers = Vec::from_iter(data.as_array().unwrap().iter().map(|number| number.as_u64().unwrap()));
    let tokens = numbers.chunks(5).map(|token| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let [start, end] = [column, column + token[2]].map(|character| json!({ "line": line, "character": character }));
        let text = &editor.text[editor.span(&json!({ "start": start, "end": end }))];
        format!("{}:{text}", TYPES.split(' ').nth(token[3] as usize).unwrap_or("other"))
    });
    Vec::from_iter(tokens).join(" ")
}

/// Each entry as `name:kind`, with those in it in braces.
fn outline(editor: &mut Editor) -> String {
    fn written(symbols: &Value) -> String {
        let each = symbols.as_array().unwrap().iter().map(|symbol| {
            let inner = Some(written(&symbol["children"])).filter(|inner| !inner.is_empty());
            format!(
                "{}:{}{}",
                symbol["name"].as_str().unwrap(),
                symbol["kind"],
                inner.map_or(String::new(), |it| format!("{{{it}}}"))
            )
        });
        Vec::from_iter(each).join(" ")
    }
    written(&editor.ask("documentSymbol", "", json!({})).unwrap())
}

fn completions(editor: &mut Editor, place: &str) -> String {
    let items = editor.ask("completion", place, json!({})).unwrap();
    Vec::from_iter(items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap())).join(" ")
}

fn next_message(editor: &mut Editor) -> String {
    editor.wait_for(|message| match message {
        Message::Notification(note) if note.method == "window/showMessage" => Some(note.params["message"].to_string()),
        _ => None,
    })
}

#[test]
fn a_text_has_colours_folds_selections_and_an_outline_in_each_encoding() {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let mut editor = serve(&language("Lua"), LUA, encoding);
        assert_eq!(editor.diagnostics(""), json!([]));
        assert_eq!(
            colours(&mut editor),
            "comment:-- Counts comment:-- fruit. keyword:local variable:size operator:= string:'😀' operator:.. string:[[two \
             string:lines]] keyword:function function:fill keyword:local operator:= number:1 keyword:if keyword:then \
             keyword:return operator:* number:2 keyword:end keyword:end"
        );
        assert_eq!(outline(&mut editor), "size:13 shelf.fill:12");
        let folds = editor.ask("foldingRange", "", json!({})).unwrap();
        let folds = Vec::from_iter(
            folds.as_array().unwrap().iter().map(|fold| format!("{}-{}", fold["startLine"], fold["endLine"])),
        );
        assert_eq!(folds, ["0-1", "2-3", "4-8", "6-7"]);

        let positions = json!({ "positions": [editor.position(editor.text.find("are * 2").unwrap())] });
        let selection = editor.ask("selectionRange", "", positions).unwrap();
        let growing = std::iter::successors(selection.get(0), |selection| selection.get("parent"));
        let texts = Vec::from_iter(growing.map(|selection| &editor.text[editor.span(&selection["range"])]));
        assert_eq!(texts[..4], ["spare", "spare * 2", "{ item, spare * 2 }", "return { item, spare * 2 }"]);
        assert_eq!(texts.last(), Some(&&*editor.text));
        editor.quit();
    }
}

#[test]
fn the_outline_of_a_language_needs_no_annotation() {
    let blocks = grammar(r#"G = { State }. State = "state" ident "{" { State | "on" ident } "}"."#);
    let sections = grammar(
        r#"G = { Section }. Section = "type" Named { Named } | "var" Typed { Typed }.
        Named = ident "=" ( ident | Record ) ";". Record = "record" { Typed } "end". Typed = ident { "," ident } ":" ident ";"."#,
    );
    let examples = [
        (sections, "type s = x; t = record a: x; b: x; end; var u, v: x; w: x;", "s:5 t:5{a:7 b:7} u:13 v:13 w:13"),
        (
            project_file("grammars/Parva.atg"),
            "const a = 1, b = 2; int[] c;\nint f(int p) { int d; return 1; }",
            "a:14 b:14 c:13 f:12",
        ),
        (language("Python"), "class A(B):\n  @c\n  def f(self): x = 1\ndef g(): pass", "A:5{f:12} g:12"),
        (
            language("Java"),
            "class A extends B {\n String[] x = {}, y;\n <T> List<T> f(int p) { int z; }\n}",
            "A:5{x:7 y:7 f:6}",
        ),
        (
            language("JavaScript"),
            "const c = () => { let x };\nfunction* g() {}\nclass A {\n  m() {}\n}",
            "c:14 g:12 A:5{m:6}",
        ),
        (language("Toml"), "a = [1]\n[b.c]\n", "a:7 b.c:7"),
        (blocks, "state a { on go state b { } }", "a:5{b:5}"),
    ];
    for (grammar, text, expected) in examples {
        assert_eq!(outline(&mut serve(&grammar, text, "utf-16")), expected, "{text}");
    }
}

#[test]
fn a_pragma_overrules_each_guess() {
    let productions = r#"G = { Step | Var }.
        Step = ident "(" kind:ident Quoted ")". Var = "var" ident "self". Quoted^ = "<" { ident } ">"."#;
    let (plain, text) = (grammar(productions), "go(fast <a b>) var x self");
    let mut editor = serve(&plain, text, "utf-16");
    assert_eq!(colours(&mut editor), "operator:< operator:> keyword:var variable:x keyword:self");
    assert_eq!(outline(&mut editor), "x:13");

    let pragmas =
        "COMPILER G $editor=Step:function,kind:type $editor=Quoted:string $editor=Var:none $editor=self:variable";
    let mut editor = serve(&plain.replace("COMPILER G", pragmas), text, "utf-16");
    assert_eq!(
        colours(&mut editor),
        "function:go type:fast string:< string:a string:b string:> keyword:var variable:self"
    );
    assert_eq!(outline(&mut editor), "go:12");

    let wrong =
        Sandbox::with(&plain.replace("COMPILER G", "COMPILER G $editor=Stepp:function $editor=Var:green $editor=Var"));
    for says in ["did you mean `Step`?", "there is no role `green`", "`Var` needs a name and a role"] {
        wrong.run("cocor check G.atg").fails(0, says);
    }
}

#[test]
fn completion_offers_what_can_come_also_after_a_mistake() {
    let productions = r#"G = { "let" ident "=" ( ident | number | "none" ) ( ";" | "end" ) }."#;
    let grammar = grammar(productions).replace("IGNORE", "COMMENTS FROM \"#\" TO '\\n' IGNORE");
    let mut editor = serve(&grammar, "let width = = 12; # a note \nlet height = wi§ ", "utf-16");
    assert_eq!(completions(&mut editor, "§"), "width height none");
    assert_eq!(completions(&mut editor, "let height"), "let");
    assert_eq!(completions(&mut editor, "= wi"), "=");
    assert_eq!(
        [completions(&mut editor, "2;"), completions(&mut editor, "note"), completions(&mut editor, "\nlet")],
        [""; 3]
    );
    let items = editor.ask("completion", "§", json!({})).unwrap();
    assert_eq!(editor.marked(&json!([items[0]["textEdit"]])), ["1:wi"]);
}

#[test]
fn a_quick_fix_makes_the_repair() {
    let examples = [
        ("Lua", "if a then\n  f(1, 2\nend\n", "Insert `)`", "if a then\n  f(1, 2)\nend\n"),
        ("Lua", "while a do f()", "Insert `end`", "while a do f() end"),
        ("Lua", "x = '😀' ) + 1", "Remove `)`", "x = '😀' + 1"),
        ("Lua", "if a thn f() end", "Replace `thn` with `then`", "if a then f() end"),
        ("Lua", "goto ; f()", "Insert `name`, for example", "goto name ; f()"),
        ("Lua", "f('one two)\ng()", "Insert `'`", "f('one two')\ng()"),
        ("Java", "class A { /* note\n int b;\n}", "Insert `*/`", "class A { /* note */\n int b;\n}"),
        ("Python", "if a\n  f()\n", "Insert `:`", "if a:\n  f()\n"),
        ("Toml", "a = [1\nb = 2", "Insert `]`, for example", "a = [1]\nb = 2"),
    ];
    for (name, text, title, mended) in examples {
        let mut editor = serve(&language(name), text, "utf-16");
        let error = editor.diagnostics("syntax")[0].take();
        assert!(!error["message"].as_str().unwrap().contains("while parsing"));
        let actions = editor
            .call("textDocument/codeAction", json!({ "textDocument": { "uri": URI }, "range": error["range"] }))
            .unwrap();
        editor.apply(&actions[0]["edit"]["changes"][URI]);
        assert_eq!((actions[0]["title"].as_str(), &*editor.text), (Some(title), mended));
        assert_eq!(editor.diagnostics(""), json!([]));
    }
}

#[test]
fn no_quick_fix_removes_more_than_a_token() {
    for text in ["x = 1 ) ] ) } )\ny = 2\n", "y = [[ open\nz = 3\n"] {
        let mut editor = serve(&language("Lua"), text, "utf-16");
        editor.diagnostics("syntax");
        assert_eq!(editor.ask("codeAction", "", json!({})), Ok(json!([])), "{text}");
    }
}

#[test]
fn the_grammar_is_read_again_when_it_is_saved_and_its_errors_are_said_once() {
    let mut editor = serve(&grammar("G = Missing."), "a 1", "utf-16");
    assert!(next_message(&mut editor).contains("G.atg:6:5: "));
    assert_eq!((editor.diagnostics(""), editor.ask("foldingRange", "", json!({}))), (json!([]), Ok(Value::Null)));

    editor
        .folder
        .write("Base.atg", grammar("G = ident."))
        .write("G.atg", "COMPILER Top INCLUDE \"Base.atg\" PRODUCTIONS Top = G. END Top.");
    assert_eq!(editor.diagnostics("syntax").as_array().unwrap().len(), 1);
    editor.folder.write("Base.atg", grammar("G = ident number."));
    editor.diagnostics(r#""diagnostics":[]"#);

    // The last sound version serves on, and further edits bring no further message.
    editor.folder.write("Base.atg", grammar("G = ident Other."));
    editor.replace("1", "b");
    assert!(next_message(&mut editor).contains("Base.atg:6:11: "));
    editor.replace("b", "c");
    editor.diagnostics("expected number");
    editor.folder.write("Base.atg", grammar("G = ident | ident ident."));
    assert!(next_message(&mut editor).contains("is not LL(1)"));
    editor.quit();
    Sandbox::new().run("cocor lsp --lookahead").fails(2, "--grammar");
}

#[test]
fn no_damage_to_a_text_makes_a_request_fail() {
    let mut random = seeded(5);
    for (name, file) in [("Lua", "lua/statements.lua"), ("Python", "python/compound.py"), ("Toml", "toml/values.toml")]
    {
        let mut editor = serve(&language(name), &project_file(&format!("grammars/languages/tests/{file}")), "utf-16");
        while let Some(word) =
            random.choice(Vec::from_iter(editor.text.split_inclusive([' ', '\n']))).map(str::to_owned)
        {
            editor.replace(&word, random.choice(["", "", "", "", "", "", "(", "\"", "é\n", "]] "]).unwrap());
            let position = editor.position(editor.text.char_indices().nth(random.usize(..99)).map_or(0, |(at, _)| at));
            let range = json!({ "start": position, "end": position });
            let params = json!({ "textDocument": { "uri": URI }, "position": position, "positions": [position], "range": range });
            for method in
                ["semanticTokens/full", "documentSymbol", "foldingRange", "selectionRange", "completion", "codeAction"]
            {
                let answer = editor.call(&format!("textDocument/{method}"), params.clone());
                assert!(answer.is_ok(), "{method} in {:?}", editor.text);
            }
            if editor.version == 12 {
                break;
            }
        }
    }
}
