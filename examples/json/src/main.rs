//! Reads a JSON file, or standard input, and prints it without white space.

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}
mod value;

use std::io::{self, Write};
use std::process::ExitCode;

use cocor_runtime::Source;

fn main() -> ExitCode {
    minify().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn minify() -> io::Result<ExitCode> {
    let source = Source::read(std::env::args_os().nth(1).unwrap_or("-".into()))?;
    match json::parse(source.text()).into_result() {
        Ok(value) => writeln!(io::stdout(), "{value}").map(|()| ExitCode::SUCCESS),
        Err(error) => {
            source.report(&error.diagnostics);
            Ok(ExitCode::FAILURE)
        }
    }
}

#[test]
fn agrees_with_serde_json_on_a_text_and_on_every_piece_of_it() {
    let text = r#"{"a\n": [-0.5e+3, 10, true, null, [], {}], "\ud83d\ude00é\\": "\u00e9\/\b"}"#;
    let boundaries = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
    let read = |text: &str| serde_json::from_str::<serde_json::Value>(text).ok();
    for piece in boundaries().flat_map(|start| boundaries().filter_map(move |end| text.get(start..end))) {
        let ours = json::parse(piece).into_result().ok().map(|value| read(&value.to_string()));
        assert_eq!(ours, read(piece).map(Some), "{piece}");
    }
}
