//! `cocor fix`.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::{Source, escape};

use super::arguments::{Fix, Target};
use super::{Status, print_text, say};
use crate::generator::build::Disk;
use crate::generator::checked::Checked;
use crate::generator::grammar::Notation;
use crate::workbench::report::repairs;
use crate::workbench::tasks::fix::{self, Refusal};

pub fn run(arguments: &Fix, out: &mut impl Write) -> io::Result<Status> {
    if arguments.write && arguments.grammar == Path::new("-") {
        return Err(io::Error::other("standard input cannot be written to: leave out `--write`"));
    }
    let is_textbook = arguments.to == Some(Target::Textbook) || arguments.only.is_some();
    if is_textbook && (arguments.precedence || arguments.to == Some(Target::Cocol)) {
        return Err(io::Error::other(
            "`--to textbook` and `--only` give arrows, and `--to cocol` and `--precedence` give Cocol",
        ));
    }
    let is_port = arguments.to == Some(Target::Rust);
    if is_port && (arguments.precedence || arguments.only.is_some()) {
        return Err(io::Error::other(
            "`--to rust` changes no production, so `--only` and `--precedence` need a run of their own",
        ));
    }
    let source = Disk::load(&arguments.grammar)?;
    let (name, given) = (escape(source.name()), Checked::with(source, arguments.goal.overrides()));
    if let Some((reason, example)) = loss(&given, is_textbook).filter(|_| arguments.write) {
        return Err(io::Error::other(format!(
            "{name} is left as it is: {reason}\nhelp: leave out `--write`, and send the result to a new file with `> {example}`"
        )));
    }
    let other_way = if arguments.to.is_none() { "; `--to textbook` keeps the arrows" } else { "" };
    let fixed = match is_textbook {
        _ if is_port => fix::to_rust(&given, &old_parser(&arguments.grammar)),
        true => fix::to_textbook(&given, arguments.only.map(Into::into)),
        false => fix::to_cocol(&given, arguments.precedence, other_way),
    };
    let fixed = match fixed {
        Ok(fixed) => fixed,
        Err(Refusal { reason, errors, is_for_errors }) => {
            errors.iter().for_each(|remarks| remarks.0.report(&remarks.1));
            say(format_args!("error: {}", escape(&reason)));
            return Ok(if is_for_errors { Status::Rejected } else { Status::Failed });
        }
    };
    if !arguments.write {
        print_text(&fixed.text, given.source.line_end(), out)?;
        out.flush()?;
    } else if fixed.is_changed {
        cocor_runtime::save(&arguments.grammar, given.source.encode(&fixed.text)?)?;
    }
    fixed.warnings.iter().for_each(|(source, warnings)| source.report(warnings));
    fixed.news.iter().for_each(|line| say(escape(line)));
    let done = match (fixed.is_changed, arguments.write) {
        (false, _) => "is unchanged",
        (true, true) => "is rewritten",
        (true, false) => "as printed",
    };
    say(format_args!("{name} {done}: {}", fixed.outcome));
    Ok(if fixed.has_failed { Status::Rejected } else { Status::Fine })
}

/// What Coco/R has generated from the grammar, if that is beside it.
fn old_parser(grammar: &Path) -> String {
    let mut files =
        ["Parser.cs", "Parser.java", "Parser.cpp"].into_iter().map(|name| Source::read(grammar.with_file_name(name)));
    files.find_map(Result::ok).map(|file| file.text().to_owned()).unwrap_or_default()
}

/// What would be lost if the result replaced the file, and a name for another file.
fn loss(given: &Checked, is_textbook: bool) -> Option<(String, &'static str)> {
    let (grammar, _) = given.analysed.as_ref()?;
    match grammar.notation {
        _ if grammar.conventions.is_partial => {
            Some(("it holds more than these rules, and the rest would be lost".into(), "F.txt"))
        }
        _ if !repairs::is_rewritable(given) => None,
        own if is_textbook && (own == Notation::Cocol || own.has_code()) => {
            Some(("the result has arrows, and no tokens or actions".into(), "F.txt"))
        }
        own if own.has_code() => Some((format!("the result is Cocol, which {} cannot read", own.name()), "G.atg")),
        _ => None,
    }
}
