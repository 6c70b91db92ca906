//! Moves the place of a panic, of a frame in its backtrace, or of a `dbg!` into the grammar.

use std::io;
use std::ops::Range;

use cocor_runtime::escape;
use cocor_runtime::internal::Places;

use super::origin::Origins;
use super::relay::{Filter, Passed, Stream};

/// Where in `line` a place such as `src/parser.rs:12:5` stands, with its three parts.
fn place_in(line: &str) -> Option<(Range<usize>, &str, u64, u64)> {
    let (before, rest) = line.split_once(".rs:")?;
    let indent = line.len() - line.trim_start().len();
    let start = match before.find("panicked at ") {
        Some(at) => at + "panicked at ".len(),
        None if indent > 0 && line[indent..].starts_with("at ") => indent + "at ".len(),
        None => line.starts_with('[').then_some(1)?,
    };
    let (row, rest) = rest.split_once(':')?;
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let (file, column) = (line.get(start..before.len() + ".rs".len())?, &rest[..rest.len() - after.len()]);
    Some((start..line.len() - after.len(), file, row.parse().ok()?, column.parse().ok()?))
}

impl Origins {
    fn in_grammar(&mut self, line: &[u8]) -> Option<String> {
        let line = str::from_utf8(line).ok()?;
        let (range, name, row, column) = place_in(line)?;
        let origin = self.of_any_package(name)?;
        let offset = origin.offset(row, column)?;
        let places = Places::new(&origin.grammar);
        let place = places.of(origin.locate(&(offset..offset))?.start);
        Some(format!("{}{}:{}{}", &line[..range.start], escape(place.name), place.position, &line[range.end..]))
    }
}

impl Filter for Origins {
    fn pass(&mut self, stream: Stream, line: &[u8], passed: &mut Passed) -> io::Result<()> {
        passed.write(stream, self.in_grammar(line).as_ref().map_or(line, String::as_bytes))
    }
}
