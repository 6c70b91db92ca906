//! How long the language server takes from a keystroke to its diagnostics.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::client::Client;
use crate::grammars::large_grammar;
use crate::measure::{race, run, tool};

pub fn editing(grammar: Option<&Path>) {
    let (cocor, text) = (tool("cocor"), large_grammar(grammar));
    let mut file = tempfile::NamedTempFile::new().expect("no temporary file");
    file.write_all(text.as_bytes()).expect("cannot write the grammar");
    let report = run(Command::new(&cocor).args(["check", "--brief", "--format", "json"]).arg(file.path()));
    let report: Value = serde_json::from_str(&report).expect("cocor wrote no JSON");

    let mut client = Client::start(Command::new(&cocor).arg("lsp"));
    client.edit(None, &text);
    let mut edit =
        || assert_eq!(Some(client.edit(Some([[0, 0]; 2]), " ")), report["diagnostics"].as_array().map(Vec::len));
    let times =
        race(4, &mut [&mut || _ = run(Command::new(&cocor).args(["check", "--brief"]).arg(file.path())), &mut edit]);
    println!("| a grammar of {} KB | ms | ratio |\n| --- | --- | --- |", text.len() / 1000);
    println!("| cocor check --brief | {:.1} | |", times[0] * 1e3);
    println!("| from an edit to its diagnostics | {:.1} | {:.2} of that |", times[1] * 1e3, times[1] / times[0]);
}
