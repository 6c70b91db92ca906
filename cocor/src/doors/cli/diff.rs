//! `cocor diff`.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::internal::count;
use cocor_runtime::{Source, escape};

use super::arguments::Diff;
use super::{Status, load_with_doubts, reject, task};
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::{self, Comparison, Difference, Grouping, Language};
use crate::workbench::limits;
use crate::workbench::report::mismatch::mismatch;

pub fn run(arguments: &Diff, out: &mut impl Write) -> io::Result<Status> {
    if arguments.first == Path::new("-") && arguments.second == Path::new("-") {
        return Err(io::Error::other("the two grammars cannot both be standard input"));
    }
    let both = [
        load_with_doubts(&arguments.first, arguments.goal.overrides())?,
        load_with_doubts(&arguments.second, arguments.goal.overrides())?,
    ];
    let faulty = both.iter().filter(|checked| !checked.describes_a_language());
    if let Some(status) = faulty.map(reject).max() {
        return Ok(status);
    }
    let names = both.each_ref().map(|checked| escape(checked.source.name()));
    let both = both.map(|checked| checked.for_texts(true).unwrap_or(checked));
    let pairs = &arguments.comparing.token;
    task::check_pairs(pairs, &both.each_ref())?;
    let adapted = [0, 1].map(|side| both[side].beside(&both[1 - side], pairs));
    let [Some(first), Some(second)] = [0, 1].map(|side| Language::of(adapted[side].as_ref().unwrap_or(&both[side])))
    else {
        return Ok(both.iter().map(reject).fold(Status::Rejected, Status::max));
    };
    let languages = [&first, &second];
    let mut status = Status::Fine;
    match explain::compare(languages, limits::COMPARISON_STEPS) {
        Comparison::Same => writeln!(out, "no difference: searched texts of every length")?,
        Comparison::SameSoFar { words: Some(0), samples } => {
            writeln!(out, "no difference found: tried only {}", count(samples, "sample"))?
        }
        Comparison::SameSoFar { words, samples } => {
            let extent = match words {
                Some(words) => format!("all texts of up to {}", count(words, "token")),
                None => "texts of every length with some spellings of each token".into(),
            };
            writeln!(out, "no difference found: searched {extent}, and {}", count(samples, "sample"))?;
        }
        Comparison::Different(differences) => {
            describe(languages, &names, &differences[0], out)?;
            if let Some(further) = differences.get(1) {
                write!(out, "\napart from white space and comments, ")?;
                describe(languages, &names, further, out)?;
            } else if differences[0].is_layout {
                writeln!(out, "\napart from white space and comments, no difference was found")?;
            }
            out.flush()?;
            task::suggest_pairs(
                first.grammar.unpaired(second.grammar).or(second.grammar.unpaired(first.grammar)).iter(),
            );
            status = Status::Rejected;
        }
    }
    match arguments.comparing.grouping.then(|| explain::grouping(languages, limits::GROUPING_STEPS)) {
        None => {}
        Some(Grouping::SameSoFar { texts: 0, .. }) => {
            writeln!(out, "no text was found that both accept and could group")?
        }
        Some(Grouping::SameSoFar { tokens, .. }) => writeln!(
            out,
            "no difference in grouping found: searched all texts of up to {}, and samples",
            count(tokens, "token")
        )?,
        Some(Grouping::Different(found)) => {
            let which =
                if found.is_shortest { "this shortest text" } else { "this text, though there may be a shorter one" };
            writeln!(out, "they differ in how they group {which}:")?;
            found
                .marked
                .iter()
                .zip(&names)
                .try_for_each(|(text, name)| writeln!(out, "  {}  in {name}", escape(text)))?;
            status = Status::Rejected;
        }
    }
    Ok(status)
}

fn describe(
    languages: [&Language; 2],
    names: &[String; 2],
    difference: &Difference,
    out: &mut impl Write,
) -> io::Result<()> {
    let (text, rejecter) = (&difference.text, 1 - difference.accepted_by);
    let which = match difference.is_shortest {
        _ if text.is_empty() => "the empty text".into(),
        true => format!("this shortest text:\n  {}", escape(text)),
        false => format!("this text, though there may be a shorter one:\n  {}", escape(text)),
    };
    writeln!(out, "{} accepts and {} rejects {which}", names[difference.accepted_by], names[rejecter])?;
    let input = languages[rejecter].line_ends.adapt(Source::new("", text));
    let tokens = languages[rejecter].tokens(input.text());
    let Parse::Rejected { at, expected } = languages[rejecter].parse(&tokens) else { return Ok(()) };
    let error = mismatch(languages[rejecter].grammar, &tokens, at, &expected);
    writeln!(out, "{}: at token {}, {}", names[rejecter], at + 1, escape(&error.message))
}
