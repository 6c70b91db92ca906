//! `cocor lsp`, over its standard input and output.

use std::io::{BufRead, Read, Write};

use lsp_server::Message;
use serde_json::{Value, json};

use crate::editor::{Editor, URI};

const GRAMMAR: &str = "COMPILER Größe
CHARACTERS letter = 'a'..'z'.
TOKENS letter = letter { letter }.
PRODUCTIONS
  Größe = \"😀\" Teil | \"😀\" \"`\" (. Teil(); .).
  Teil = [ letter ] \"x\" | Teil \"y\".
END Größe.
";

#[test]
fn positions_follow_each_encoding_and_line_end() {
    for (encoding, line_end) in [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-32", "\n")] {
        let mut editor = Editor::open(&GRAMMAR.replace('\n', line_end), encoding);
        let found = editor.diagnostics("");
        assert_eq!(editor.marked(&found), ["4:\"😀\" \"`\"", "5:Teil"]);
        editor.replace("\"`\"", "Tiel");
        let found = editor.diagnostics("did you mean `Teil`");
        assert!(editor.marked(&found).contains(&"4:Tiel".into()), "{found}");

        let edit = editor.ask("rename", "Teil |", json!({ "newName": "Stück" })).unwrap();
        editor.apply(&edit["changes"][URI]);
        let edits = editor.ask("formatting", "", json!({})).unwrap();
        editor.apply(&edits);
        let text = editor.text.replace(line_end, "\n");
        assert!(
            text.contains("  = \"😀\" Stück\n  | \"😀\" Tiel  ")
                && text.contains("(. Teil(); .).\n\n  Stück = [ letter ] \"x\" | Stück \"y\".\n"),
            "{text}"
        );
        assert_eq!(editor.text.matches(line_end).count(), editor.text.matches('\n').count());
        assert_eq!(editor.ask("formatting", "", json!({})), Ok(json!([])));
        editor.quit();
    }
}

#[test]
fn names_are_known_also_in_a_half_written_grammar() {
    let mut editor = Editor::open(GRAMMAR, "utf-16");
    let hover = editor.ask("hover", "Größe =", json!({})).unwrap()["contents"]["value"].as_str().unwrap().to_owned();
    assert!(
        hover.starts_with("```cocol\nGröße = \"😀\" Teil | \"😀\" \"`\".\n") && hover.contains("FOLLOW     EOF"),
        "{hover}"
    );
    editor.replace("\"x\" | Teil \"y\".\nEND Größe.", "( Größe ");
    editor.diagnostics("syntax");
    let mut places = |method: &str, place: &str| {
        let found = editor.ask(method, place, json!({ "context": { "includeDeclaration": false } })).unwrap();
        editor.marked(&found)
    };
    assert_eq!(places("definition", "letter ]"), ["2:letter"]);
    assert_eq!(places("definition", "letter }"), ["1:letter"]);
    assert_eq!(places("references", "Größe ="), ["0:Größe", "5:Größe"]);
    assert_eq!(places("documentSymbol", "")[..2], ["1:letter = 'a'..'z'.", "2:letter = letter { letter }."]);
    let mut offers = |place: &str| {
        let items = editor.ask("completion", place, json!({})).unwrap();
        let names = items.as_array().unwrap().iter().filter(|item| item["detail"].is_string());
        names
            .map(|item| format!("{} {}", item["detail"].as_str().unwrap(), item["label"].as_str().unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(offers("Größe \n"), ["token letter", "nonterminal Größe", "nonterminal Teil"]);
    assert_eq!(offers("letter }"), ["character set letter"]);
    assert!(offers("Teil()").is_empty());
    editor.quit();
}

#[test]
fn prefer_is_a_word_unless_the_grammar_defines_it() {
    let mut editor = Editor::open(r#"COMPILER G PRODUCTIONS G = PREFER "a" { "b" } | "a" "b". END G."#, "utf-16");
    let hover = editor.ask("hover", "PREFER", json!({})).unwrap()["contents"]["value"].to_string();
    assert!(hover.contains("this branch is meant"), "{hover}");
    let offers = editor.ask("completion", "PREFER", json!({})).unwrap();
    assert!(offers.as_array().unwrap().iter().any(|offer| offer["label"] == "PREFER"));
    editor.replace("END", r#"PREFER = "p". END"#);
    let definition = editor.ask("definition", "PREFER", json!({})).unwrap();
    assert_eq!(editor.marked(&definition), ["0:PREFER"]);
    editor.quit();
}

#[test]
fn faults_are_explained_and_mended_one_at_a_time() {
    let mut editor = Editor::open(GRAMMAR, "utf-16");
    editor.diagnostics("verdict: 2 tokens decide");
    let actions = editor.ask("codeAction", "Teil \"y\"", json!({})).unwrap();
    assert_eq!(
        (&actions[0]["title"], actions.as_array().unwrap().len()),
        (&json!("Rewrite Teil: left recursion became a loop"), 2)
    );
    editor.apply(&actions[0]["edit"]["changes"][URI]);
    assert_eq!(editor.text, GRAMMAR.replace("| Teil \"y\"", "{ \"y\" }"));
    let actions = editor.ask("codeAction", "\"`\"", json!({})).unwrap();
    editor.apply(&actions[0]["edit"]["changes"][URI]);
    assert_eq!(editor.diagnostics(""), json!([]));
    editor.quit();
}

#[test]
fn a_wrong_request_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::open(GRAMMAR, "utf-16");
    for (name, reason) in [("letter", "defined already"), ("a b", "cannot be a name"), ("END", "cannot be a name")] {
        assert!(editor.ask("rename", "Teil =", json!({ "newName": name })).unwrap_err().contains(reason));
    }
    assert!(
        editor.ask("prepareRename", "'a'", json!({})).is_err() && editor.ask("foldingRange", "", json!({})).is_err()
    );
    assert!(editor.call("textDocument/hover", json!({ "textDocument": { "uri": "file:///other" } })).is_err());
    let far = json!({ "textDocument": { "uri": URI }, "position": { "line": 4, "character": u32::MAX } });
    assert_eq!(editor.call("textDocument/hover", far), Ok(Value::Null));

    editor.replace(GRAMMAR, "S → a T'\nT' → ε");
    let found = editor.ask("definition", "T'", json!({})).unwrap();
    assert_eq!(editor.marked(&found), ["1:T'"]);
    editor.tell("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn malformed_messages_are_answered() {
    let mut editor = Editor::open("", "utf-16");
    editor.diagnostics("");
    let mut exchange = |body: &[u8]| -> Value {
        let input = editor.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n", body.len()).and_then(|()| input.write_all(body)).unwrap();
        let head: Vec<String> = editor.output.by_ref().lines().take(2).map(Result::unwrap).collect();
        serde_json::from_reader(editor.output.by_ref().take(head[0]["Content-Length: ".len()..].parse().unwrap()))
            .unwrap()
    };
    for (body, code) in [(&b"{\"id\": 2,"[..], -32700), (b"\xff", -32700), (b"[]", -32600), (b"{\"id\": 3}", -32600)] {
        assert_eq!(exchange(body)["error"]["code"], code);
    }
    let text = r"COMPILER G PRODUCTIONS G = '\ud83d\\ud83d\ud83d\ude00' X. END G.";
    let open = format!(
        r#"{{"method": "textDocument/didOpen", "params": {{"textDocument": {{"uri": "{URI}", "text": "{text}"}}}}}}"#
    );
    assert_eq!(exchange(open.as_bytes())["params"]["diagnostics"][0]["range"]["start"]["character"], 39);
    editor.quit();
}

#[test]
fn an_editor_gets_only_what_it_understands_and_asks_for() {
    let mut editor = Editor::with(GRAMMAR, "utf-16", json!({}));
    let conflict = editor.diagnostics("")[0].take();
    assert!(
        conflict["relatedInformation"].is_null() && conflict["message"].as_str().unwrap().contains("line 5: can start")
    );
    assert_eq!(editor.ask("hover", "Größe =", json!({})).unwrap()["contents"]["kind"], "plaintext");
    assert_eq!(editor.ask("documentSymbol", "", json!({})).unwrap()[1]["location"]["uri"], URI);
    assert_eq!(editor.ask("codeAction", "Teil \"y\"", json!({})), Ok(json!([])));
    editor.quit();

    let mut editor = Editor::open(GRAMMAR, "utf-16");
    for (kind, count) in [("source.organizeImports", 0), ("quickfix", 2)] {
        let actions = editor.ask("codeAction", "Teil \"y\"", json!({ "context": { "only": [kind] } })).unwrap();
        assert_eq!(actions.as_array().unwrap().len(), count);
    }
    editor.quit();
}

#[test]
fn a_parameter_is_a_name_within_its_rule() {
    let text = "COMPILER G PRODUCTIONS\nG = List(Item, ',') Pair('a').\nList(Item, Sign) = Item { Sign Item } End.\nPair(Item)<out a: Vec<Item>, b: x::Item> = Item Item.\nItem = 'x'. End = '.'.\nEND G.";
    let mut editor = Editor::open(text, "utf-16");
    let mut places = |method: &str, place: &str| {
        let found = editor.ask(method, place, json!({ "context": { "includeDeclaration": true } })).unwrap();
        editor.marked(&found)
    };
    assert_eq!(places("definition", "List(Item, ',')"), ["2:List"]);
    assert_eq!(places("definition", "Item, ','"), ["4:Item"]);
    assert_eq!(places("definition", "Item }"), ["2:Item"]);
    assert_eq!(places("references", "Item Item"), ["3:Item"; 4]);
    for place in ["List(Item, ',')", "Sign Item"] {
        let hover = editor.ask("hover", place, json!({})).unwrap()["contents"]["value"].to_string();
        assert!(hover.contains("List(Item, Sign) = Item { Sign Item } End."), "{hover}");
    }
    let mut is_offered = |place| editor.ask("completion", place, json!({})).unwrap().to_string().contains("\"Sign\"");
    assert!(is_offered("End.") && !is_offered("Item Item"));
    for (place, name) in [("Sign)", "End"), ("End.", "Sign"), ("Sign)", "Item")] {
        assert!(editor.ask("rename", place, json!({ "newName": name })).is_err(), "{place} as {name}");
    }
    let edit = editor.ask("rename", "Item }", json!({ "newName": "X" })).unwrap();
    editor.apply(&edit["changes"][URI]);
    assert_eq!(editor.text, text.replace("(Item, Sign) = Item { Sign Item }", "(X, Sign) = X { Sign X }"));
    editor.quit();
}

#[test]
fn a_word_is_coloured_as_a_keyword_unless_the_grammar_defines_it() {
    let text = "COMPILER G INCLUDE 'B.atg' /* 😀\n*/ TOKENS t = h{4} NOT h. PRODUCTIONS\nG |= NOT NEWLINE NEXT. OVERRIDE L(X) = X. NEXT = t. END G.";
    let mut editor = Editor::with(text, "utf-16", json!({ "semanticTokens": {} }));
    let answer = editor.ask("semanticTokens/full", "", json!({})).unwrap();
    let (mut line, mut column, mut by_type) = (0, 0, <[String; 7]>::default());
    for token in serde_json::from_value::<Vec<usize>>(answer["data"].clone()).unwrap().chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let position = |character| json!({ "line": line, "character": character });
        let span = editor.span(&json!({ "start": position(column), "end": position(column + token[2]) }));
        by_type[token[3]] += &format!("{} ", &text[span]);
    }
    let keywords = "COMPILER INCLUDE TOKENS {4} NOT PRODUCTIONS |= NOT NEWLINE OVERRIDE END ";
    assert_eq!(by_type, [keywords, "G G NEXT L NEXT G ", "t t ", "'B.atg' ", "", "X X ", "/* 😀 */ "]);
    editor.quit();
}

#[cfg(unix)]
impl Editor {
    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display()).replace(' ', "%20")
    }

    fn open_file(&mut self, name: &str, text: &str) {
        self.tell(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": self.uri(name), "version": 0, "text": text } }),
        );
    }

    /// The lines and messages of the next diagnostics for a file.
    fn next_diagnostics(&mut self, name: &str) -> Vec<String> {
        let uri = self.uri(name);
        let shown = |found: &Value| {
            format!(
                "{}: {}",
                found["range"]["start"]["line"],
                found["message"].as_str().unwrap().lines().next().unwrap()
            )
        };
        self.wait_for(|message| match message {
            Message::Notification(note) if note.params["uri"] == uri => {
                Some(note.params["diagnostics"].as_array().unwrap().iter().map(shown).collect())
            }
            _ => None,
        })
    }

    fn ask_in(&mut self, method: &str, name: &str, [line, character]: [usize; 2]) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "newName": "New" });
        self.call(&format!("textDocument/{method}"), params).unwrap()
    }
}

#[cfg(unix)]
#[test]
fn included_files_are_followed_saved_or_not() {
    let (base, dialect) =
        ("a lib/Base.atg", "COMPILER G\nINCLUDE 'a lib/Base.atg'\nPRODUCTIONS\nG = Base Item.\nEND G.");
    let sound = "COMPILER Base\nPRODUCTIONS\nBase = Item.\nItem = 'x'.\nEND Base.";
    let mut editor = Editor::open("", "utf-16");
    editor.folder.write(base, sound.replace("'x'", "Oops"));
    editor.open_file("G.atg", dialect);
    assert_eq!(editor.next_diagnostics("G.atg"), ["1: what this grammar includes has 1 error"]);
    assert_eq!(editor.next_diagnostics(base), ["3: `Oops` is not defined"]);

    editor.open_file(base, &format!("\n{}", sound.replace("'x'", "Other")));
    assert_eq!(editor.next_diagnostics(base), ["4: `Other` is not defined"]);
    let change =
        json!({ "textDocument": { "uri": editor.uri(base), "version": 1 }, "contentChanges": [{ "text": sound }] });
    editor.tell("textDocument/didChange", change);
    assert!(editor.next_diagnostics("G.atg").is_empty() && editor.next_diagnostics(base).is_empty());

    for (place, line) in [([3, 10], 3), ([1, 12], 0)] {
        let found = editor.ask_in("definition", "G.atg", place);
        assert_eq!((&found[0]["uri"], &found[0]["range"]["start"]["line"]), (&json!(editor.uri(base)), &json!(line)));
    }
    assert_eq!(editor.ask_in("documentSymbol", "G.atg", [0, 0]).as_array().unwrap().len(), 1);
    editor.open_file("H.atg", dialect);
    for (name, place) in [("G.atg", [3, 10]), (base, [3, 0])] {
        assert_eq!(editor.ask_in("references", name, place).as_array().unwrap().len(), 3);
        let changes = editor.ask_in("rename", name, place)["changes"].take();
        let counts = [base, "G.atg", "H.atg"].map(|name| changes[editor.uri(name)].as_array().map(Vec::len));
        assert_eq!(counts, [2, 1, 1].map(Some));
    }

    editor.open_file("K.atg", &dialect.replace("Base Item", "Base 'a' | Base 'b'"));
    let range = json!({ "start": { "line": 3, "character": 0 }, "end": { "line": 4, "character": 0 } });
    let params = json!({ "textDocument": { "uri": editor.uri("K.atg") }, "range": range });
    let fixes = editor.call("textDocument/codeAction", params).unwrap();
    assert_eq!(fixes[0]["edit"]["changes"][editor.uri("K.atg")][0]["newText"], "( 'a' | 'b' )", "{fixes}");

    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri(base) } }));
    assert_eq!(editor.next_diagnostics(base), ["3: `Oops` is not defined"]);
    editor.quit();
}
