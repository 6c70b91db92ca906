//! Takes assembler text and gives a load file and a listing.

mod files;
mod formula;
mod layout;
mod parser;

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use cocor_runtime::{Diagnostic, Lines, Source};
use kit::Stop;

use self::files::Files;
use self::layout::{Item, Layout};
pub use self::parser::is_free;
use super::MEMORY;

#[derive(Default)]
pub struct Object {
    pub load_file: String,
    pub listing: String,
    /// The files that it was made from.
    pub inputs: Vec<PathBuf>,
}

/// Shows the diagnostics.
pub fn assemble(path: &Path) -> Result<Object, Stop> {
    let (mut files, lines) = files::read(path, Source::read(path)?);
    let mut rows = Vec::new();
    if !files.has_errors() {
        let layout = Layout::new(lines, &mut files);
        let values = formula::evaluate(&layout.formulas, |index, error| files.report(layout.homes[index], error));
        let mut encoder = Encoder { layout: &layout, values, files: &mut files, is_filled: vec![false; MEMORY] };
        rows.extend(layout.items.iter().filter_map(|item| Some((item.place, encoder.encode(item)?))));
    }
    files.accept()?;

    let lines = Vec::from_iter(files.0.iter().map(|file| Lines::new(file.source.text())));
    let mut object = Object { inputs: files.0.iter().map(|file| file.path.clone()).collect(), ..Object::default() };
    for (place, (address, digits)) in rows {
        let text = &files.0[place.file].source.text()[lines[place.file].span(place.number).unwrap_or_default()];
        let row = format!("{address:04X} {digits:<16.16} {:>5}: {text}", place.number);
        let _ = writeln!(object.listing, "{}", row.trim_end());
        if !digits.is_empty() {
            let _ = writeln!(object.load_file, "{:04X} {digits}", address % MEMORY);
        }
    }
    Ok(object)
}

struct Encoder<'a> {
    layout: &'a Layout,
    values: Vec<Option<i32>>,
    files: &'a mut Files,
    is_filled: Vec<bool>,
}

impl Encoder<'_> {
    fn value(&mut self, index: usize, what: &str, range: RangeInclusive<i32>) -> Option<i32> {
        let value = self.values[index].take_if(|value| !range.contains(value));
        if let Some(value) = value {
            let message = format!("{what} is from {} to {}, but this gives {value}", range.start(), range.end());
            self.files
                .report(self.layout.homes[index], Diagnostic::error(self.layout.formulas[index].span.clone(), message));
        }
        self.values[index]
    }

    /// The line's address, and its text in the load file. `None` after an error.
    fn encode(&mut self, item: &Item) -> Option<(usize, String)> {
        let Some(address) = self.values[item.address] else {
            // What follows a wrong address has no error of its own.
            if !item.bytes.is_empty() || !item.words.is_empty() || item.reserved.is_some() {
                self.values[item.next] = None;
            }
            return None;
        };
        if item.reserved.is_some_and(|words| self.value(words, "a number of words", 0..=MEMORY as i32 / 2).is_none()) {
            self.values[item.next] = None;
        }
        self.value(item.next, "the next address", 0..=MEMORY as i32)?;
        let mut bytes = item.bytes.clone();
        for &word in &item.words {
            bytes.extend((self.value(word, "a word", -0x8000..=0xFFFF)? as u16).to_be_bytes());
        }
        let filled = self.is_filled.get_mut(address as usize..)?.get_mut(..bytes.len())?;
        if filled.contains(&true) {
            let warning =
                Diagnostic::warning(item.span.clone(), format!("this overwrites what is already at {address:04X}"));
            self.files
                .report(item.place.file, warning.with_help("give `CODE` and `DATA` addresses that are far apart"));
        }
        filled.fill(true);
        let mut digits = String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}")));
        if let Some(start) = item.start {
            digits += &format!("*{:04X}", self.value(start, "an address", 0..=0xFFFF)?);
        }
        Some((address as usize, digits))
    }
}
