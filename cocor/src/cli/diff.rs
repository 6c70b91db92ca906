//! `cocor diff`.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::Source;
use cocor_runtime::support::{count, escape};

use super::arguments::Diff;
use super::{Status, load, reject};
use crate::bnf::earley::Parse;
use crate::explain::{self, Comparison, Language};
use crate::limits;
use crate::report::mismatch::mismatch;

pub fn run(arguments: &Diff, out: &mut impl Write) -> io::Result<Status> {
    if arguments.first == Path::new("-") && arguments.second == Path::new("-") {
        return Err(io::Error::other("the two grammars cannot both be standard input"));
    }
    let both = [load(&arguments.first)?, load(&arguments.second)?];
    let faulty = both.iter().filter(|checked| !checked.describes_a_language());
    if let Some(status) = faulty.map(reject).max() {
        return Ok(status);
    }
    let names = both.each_ref().map(|checked| escape(checked.source.name()));
    let both = both.map(|checked| checked.for_texts(true).unwrap_or(checked));
    let [Some(first), Some(second)] = both.each_ref().map(Language::of) else {
        return Ok(both.iter().map(reject).fold(Status::Rejected, Status::max));
    };
    let languages = [&first, &second];
    match explain::compare(languages, limits::COMPARISON_STEPS) {
        Comparison::Same => writeln!(out, "no difference: searched texts of every length")?,
        Comparison::SameUpTo { words, samples } => {
            let (words, samples) = (count(words, "token"), count(samples, "sample"));
            writeln!(out, "no difference found: searched all texts of up to {words}, and {samples} of any length")?;
        }
        Comparison::Different { text, accepted_by, is_shortest } => {
            let which = match () {
                _ if text.is_empty() => "the empty text",
                _ if is_shortest => "this shortest text",
                _ => "this text, though there may be a shorter one",
            };
            let rejecter = 1 - accepted_by;
            writeln!(
                out,
                "{} accepts and {} rejects {which}{}",
                names[accepted_by],
                names[rejecter],
                if text.is_empty() { "" } else { ":" }
            )?;
            if !text.is_empty() {
                writeln!(out, "  {}", escape(&text))?;
            }
            let input = languages[rejecter].line_ends.adapt(Source::new("", text));
            let tokens = languages[rejecter].tokens(input.text());
            if let Parse::Rejected { at, expected } = languages[rejecter].parse(&tokens) {
                let error = mismatch(languages[rejecter].grammar, &tokens, at, &expected);
                writeln!(out, "{}: at token {}, {}", names[rejecter], at + 1, escape(&error.message))?;
            }
            return Ok(Status::Rejected);
        }
    }
    Ok(Status::Fine)
}
