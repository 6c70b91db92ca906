//! Coco/R's habits: options with one dash, option letters, frames and listings.

use std::ffi::OsString;
use std::io;
use std::path::Path;

use clap::Subcommand;
use cocor_runtime::{Source, escape};

use super::arguments::{Coco, Command};
use super::files::File;
use super::{say, shown};
use crate::generator::checked::Checked;
use crate::generator::emit::MARK;
use crate::workbench::report::listing;
use crate::workbench::tasks::generate::Habits;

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

/// Those of the grammar and of the command line. `home` is the grammar's folder.
pub fn habits(arguments: &Coco, checked: &mut Checked, home: &Path) -> io::Result<Habits> {
    let mut habits = Habits { copyright: copyright(arguments.frames.as_deref(), home)?, ..Habits::of(checked) };
    let mut complaints: Vec<String> =
        arguments.options.concat().chars().filter_map(|letter| habits.add_option(letter)).collect();
    complaints.extend(
        arguments.trace.iter().flat_map(|letters| letters.chars()).filter_map(|letter| habits.add_trace(letter)),
    );
    if arguments.lines {
        complaints.push(
            "`-lines` has no effect: Rust has no `#line`, so a comment above each action always gives its line".into(),
        );
    }
    complaints.iter().for_each(|complaint| say(format_args!("warning: {complaint}")));
    habits.namespace = arguments.namespace.clone().or(habits.namespace);
    Ok(habits)
}

/// `listing.txt` and `trace.txt`, as far as they are asked for.
pub fn reports(habits: &Habits, checked: &Checked, home: &Path) -> Vec<File> {
    let file = |name: &str, body: String| File {
        path: home.join(name),
        text: format!("{MARK} from {}\n{body}", escape(checked.source.name())),
    };
    let mut files = Vec::new();
    if "FLMX".chars().any(|letter| habits.options.contains(&letter)) {
        let parts = listing::parts(checked, |letter| habits.options.contains(&letter));
        files.push(file("listing.txt", format!("\n{}{parts}", listing::merged(checked))));
    }
    if !habits.trace.is_empty() {
        // In a pragma that asks for a trace, F and X belong to it too.
        files.push(file(
            "trace.txt",
            listing::parts(checked, |letter| habits.trace.contains(&letter) || habits.options.contains(&letter)),
        ));
    }
    files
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
