//! The part of cargo's command line that `cocor cargo` must act on itself.

use std::ffi::OsString;

use cocor_runtime::internal::{quote, wants_colour};

#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    Build,
    /// Builds, and runs tests or benchmarks.
    Test,
    Run,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    /// Diagnostics as text, and cargo's other messages as JSON.
    Both,
}

pub struct Options {
    /// The words up to and with the command, and those after it, less `--color` and `--message-format`.
    pub before: Vec<OsString>,
    pub after: Vec<OsString>,
    pub work: Work,
    pub format: Format,
    /// Whether a diagnostic takes one line.
    pub is_short: bool,
    /// Whether the text inside JSON is to have colours.
    has_coloured_json: bool,
    /// What `--color` or `CARGO_TERM_COLOR` asks for.
    pub colour: Option<bool>,
}

impl Options {
    pub fn new(arguments: &[OsString]) -> Result<Options, String> {
        let (mut kept, mut formats, mut colour) = (Vec::new(), Vec::new(), std::env::var("CARGO_TERM_COLOR").ok());
        let mut words = arguments.iter();
        while let Some(word) = words.next() {
            let text = word.to_string_lossy();
            let (flag, attached) = text.split_once('=').map_or((&*text, None), |(flag, value)| (flag, Some(value)));
            let mut value = || {
                let separate = || words.next().map(|value| value.to_string_lossy().into_owned());
                attached.map(str::to_owned).or_else(separate).ok_or(format!("`{flag}` needs a value"))
            };
            match flag {
                "--color" => colour = Some(value()?),
                "--message-format" => formats.extend(value()?.to_lowercase().split(',').map(str::to_owned)),
                "--" => kept.extend([word].into_iter().chain(words.by_ref()).cloned()),
                _ => kept.push(word.clone()),
            }
        }
        let colour = match colour.as_deref() {
            None | Some("auto" | "") => None,
            Some(word @ ("always" | "never")) => Some(word == "always"),
            Some(other) => return Err(format!("the colour is `auto`, `always` or `never`, not {}", quote(other))),
        };
        const FORMATS: [&str; 6] = [
            "human",
            "short",
            "json",
            "json-diagnostic-short",
            "json-diagnostic-rendered-ansi",
            "json-render-diagnostics",
        ];
        if let Some(unknown) = formats.iter().find(|format| !FORMATS.contains(&format.as_str())) {
            return Err(format!("there is no message format {}; cargo has {}", quote(unknown), FORMATS.join(", ")));
        }
        let has = |part: &str| formats.iter().any(|format| format.contains(part));
        let format = match (has("json"), has("render-diagnostics")) {
            (false, _) => Format::Text,
            (true, false) => Format::Json,
            (true, true) => Format::Both,
        };
        let command = kept.iter().enumerate().find_map(|(index, word)| match word.to_str()? {
            "check" | "c" | "build" | "b" | "clippy" | "doc" => Some((index, Work::Build)),
            "test" | "t" | "bench" => Some((index, Work::Test)),
            "run" | "r" => Some((index, Work::Run)),
            _ => None,
        });
        let (index, work) =
            command.ok_or("`cocor cargo` takes one of cargo's commands check, build, test, clippy and run")?;
        let after = kept.split_off(index + 1);
        Ok(Options {
            before: kept,
            after,
            work,
            format,
            is_short: has("short"),
            has_coloured_json: has("ansi"),
            colour,
        })
    }

    /// Whether the text of a diagnostic has colours.
    pub fn is_coloured(&self) -> bool {
        if self.format == Format::Json { self.has_coloured_json } else { wants_colour() }
    }

    /// What to ask cargo for.
    pub fn message_format(&self) -> String {
        let short = if self.is_short { ",json-diagnostic-short" } else { "" };
        let ansi = if self.is_coloured() { ",json-diagnostic-rendered-ansi" } else { "" };
        format!("--message-format=json{short}{ansi}")
    }
}
