//! Coco/R's habits: options with one dash, option letters and `$` pragmas, frames and namespaces.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io;
use std::path::Path;

use clap::Subcommand;
use cocor_runtime::internal::quote;
use cocor_runtime::{Diagnostic, Source, escape};

use super::arguments::{Coco, Command};
use super::files::File;
use super::{say, shown};
use crate::generator::checked::Checked;
use crate::generator::emit::MARK;
use crate::workbench::report::listing::{self, PARTS};

/// The letters of `-options` and `$` that are no part of a trace, or not only that.
const OPTIONS: &str = "CFLMNTX";

/// Gives Coco/R's options a second dash, and turns the classic `-CF` into `--options CF`.
pub fn translate(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut translated: Vec<OsString> = Vec::new();
    for argument in arguments {
        let is_generating = translated.get(1).is_none_or(|first| !first.to_str().is_some_and(Command::has_subcommand));
        let is_option = is_generating && !translated.iter().any(|earlier| earlier == "--");
        let word =
            argument.to_str().and_then(|text| text.strip_prefix('-')).filter(|_| is_option).map(str::to_lowercase);
        translated.push(match word.as_deref() {
            Some(word @ ("options" | "trace" | "frames" | "namespace" | "package" | "lines" | "help" | "version")) => {
                format!("--{word}").into()
            }
            Some(word) if !word.is_empty() && word.chars().all(|c| "acdfgijlmnpstx".contains(c)) => {
                format!("--options={word}").into()
            }
            _ => argument,
        });
    }
    translated
}

#[derive(Default)]
pub struct Habits {
    /// Capital letters.
    options: BTreeSet<char>,
    trace: BTreeSet<char>,
    pub namespace: Option<String>,
    /// `Copyright.frame` as Rust comments.
    pub copyright: String,
}

impl Habits {
    /// `home` is the grammar's folder. What a pragma cannot do becomes a warning in `checked`.
    pub fn new(arguments: &Coco, checked: &mut Checked, home: &Path) -> io::Result<Habits> {
        let mut habits = Habits { copyright: copyright(arguments.frames.as_deref(), home)?, ..Habits::default() };
        let mut warnings = Vec::new();
        for directive in checked.analysed.iter().flat_map(|(grammar, _)| &grammar.directives) {
            let complaints = match directive.text.split_once('=') {
                Some((name, value)) => habits.set(name, value).into_iter().collect(),
                None => directive.text.chars().filter_map(|letter| habits.add_option(letter)).collect::<Vec<_>>(),
            };
            warnings.extend(
                complaints.iter().map(|complaint| Diagnostic::warning(directive.span, complaint).with_code("option")),
            );
        }
        checked.add(warnings);

        let mut complaints: Vec<String> =
            arguments.options.concat().chars().filter_map(|letter| habits.add_option(letter)).collect();
        complaints.extend(
            arguments.trace.iter().flat_map(|letters| letters.chars()).filter_map(|letter| habits.add_trace(letter)),
        );
        if arguments.lines {
            complaints.push(
                "`-lines` has no effect: Rust has no `#line`, so a comment above each action always gives its line"
                    .into(),
            );
        }
        complaints.iter().for_each(|complaint| say(format_args!("warning: {complaint}")));
        habits.namespace = arguments.namespace.clone().or(habits.namespace);
        Ok(habits)
    }

    /// Each of these three gives a complaint if it cannot do what is asked.
    fn set(&mut self, name: &str, value: &str) -> Option<String> {
        match name {
            "namespace" | "package" => self.namespace = Some(value.into()),
            "tree" | "lookahead" if value == "true" || value == "false" => {}
            "tree" | "lookahead" => return Some(format!("`${name}` is `true` or `false`")),
            "recover" if ["true", "false", "repair"].contains(&value) => {}
            "recover" => return Some("`$recover` is `true`, `false` or `repair`".into()),
            "checkEOF" if value == "true" => {}
            "checkEOF" => {
                return Some(
                    "`$checkEOF` has no effect: to allow text after the goal, end its production with `{ ANY }`".into(),
                );
            }
            _ => {
                return Some(format!(
                    "there is no pragma {}; those with a value are `$tree`, `$lookahead`, `$recover`, `$namespace` and `$package`",
                    quote(name)
                ));
            }
        }
        None
    }

    fn add_option(&mut self, letter: char) -> Option<String> {
        match letter.to_ascii_uppercase() {
            letter if OPTIONS.contains(letter) => _ = self.options.insert(letter),
            'D' => return Some("the option D has no effect: `cocor run --trace` shows a parser at work".into()),
            _ => {
                return self.add_trace(letter).map(|_| {
                    format!(
                        "there is no option {}; the letters are C, F, M, N, T and X, and those of `-trace`",
                        quote(&letter.to_string())
                    )
                });
            }
        }
        None
    }

    fn add_trace(&mut self, letter: char) -> Option<String> {
        // Linz's I traces the computation of the sets, of which cocor shows the result.
        let wanted = if "Ii3".contains(letter) { 'F' } else { letter.to_ascii_uppercase() };
        match PARTS.iter().find(|(letter, digit, _)| [*letter, *digit].contains(&wanted)) {
            Some(&(letter, ..)) => _ = self.trace.insert(letter),
            None => {
                return Some(format!(
                    "`-trace` has no letter {}; the letters are A, F, G, I, J, P, S and X",
                    quote(&letter.to_string())
                ));
            }
        }
        None
    }

    pub fn wants_driver(&self) -> bool {
        self.options.contains(&'C')
    }

    pub fn is_test_only(&self) -> bool {
        self.options.contains(&'T')
    }

    /// `listing.txt` and `trace.txt`, as far as they are asked for.
    pub fn reports(&self, checked: &Checked, home: &Path) -> Vec<File> {
        let file = |name: &str, body: String| File {
            path: home.join(name),
            text: format!("{MARK} from {}\n{body}", escape(checked.source.name())),
        };
        let mut files = Vec::new();
        if "FLMX".chars().any(|letter| self.options.contains(&letter)) {
            let parts = listing::parts(checked, |letter| self.options.contains(&letter));
            files.push(file("listing.txt", format!("\n{}{parts}", listing::merged(checked))));
        }
        if !self.trace.is_empty() {
            // In a pragma that asks for a trace, F and X belong to it too.
            files.push(file(
                "trace.txt",
                listing::parts(checked, |letter| self.trace.contains(&letter) || self.options.contains(&letter)),
            ));
        }
        files
    }
}

fn copyright(frames: Option<&Path>, home: &Path) -> io::Result<String> {
    if let Some(frames) = frames {
        if !frames.is_dir() {
            return Err(io::Error::other(format!("`-frames` names {}, which is not a folder", shown(frames))));
        }
        if ["Parser.frame", "Scanner.frame", "Driver.frame"].iter().any(|name| frames.join(name).exists()) {
            say(
                "note: of the frames, only Copyright.frame is used; put helpers, and a `fn main` of your own, after `COMPILER Name`",
            );
        }
    }
    let Some(path) =
        frames.into_iter().chain([home]).map(|folder| folder.join("Copyright.frame")).find(|path| path.is_file())
    else {
        return Ok(String::new());
    };
    let comment = |line: &str| {
        let line = line.replace('\t', "    ");
        let text = line.strip_prefix("// ").unwrap_or(&line);
        format!("// {}", escape(text)).trim_end().to_owned() + "\n"
    };
    Ok(Source::read(path)?.text().trim_end().lines().map(comment).collect())
}
