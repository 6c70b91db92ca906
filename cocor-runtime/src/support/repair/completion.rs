//! Which kinds of token can come at a place in a text, whatever is wrong before it.

use alloc::string::String;
use alloc::vec::Vec;

use super::reader::{Point, Reader, Terms};
use super::states::States;
use super::{MOST_REPAIRS, expected, search};
use crate::support::Scan;
use crate::support::code::Code;
use crate::support::driven::Mark;
use crate::support::piece::{Row, Text};
use crate::support::shadow::Cursor;
use crate::support::supply::Supply;
use crate::support::witness::Witness;

/// Stands for the token to come, so that the scanner does not take its line for a blank one.
const STAND_IN: char = '\u{1}';

/// `source` up to `offset`, less a word that is being typed there.
pub fn completion_text(source: &str, offset: usize) -> String {
    let end = (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0);
    let mut text = String::from(source[..end].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_'));
    text.push(STAND_IN);
    text
}

/// `scanner` is one for `text`, which `completion_text` has given.
pub fn kinds_at<'src, S: Scan<'src>>(scanner: S, text: &'src str, code: Code) -> Vec<S::Kind> {
    let mut supply = Supply::new(text, scanner, None);
    Vec::from_iter(indices_at(&mut supply, text, code).iter().map(|&kind| supply.scanner.lexicon().kinds[kind]))
}

fn indices_at(supply: &mut dyn Witness, text: &str, code: Code) -> Vec<usize> {
    let (terms, mut pieces) = (Terms::new(supply.vocabulary(), &[]), Vec::new());
    let mut states = States::new(code, &terms.contextual, text.len());
    let mut row;
    let (cut, mark): (&mut dyn Text, _) = match supply.driver() {
        Some(driver) => {
            let start = driver.start();
            (driver, start)
        }
        None => {
            supply.drain(&mut pieces);
            row = Row(&pieces);
            (&mut row, Mark::default())
        }
    };
    let start = Point { mark, state: states.of(&Cursor::at(0)) };
    let mut reader =
        Reader { horizon: text.len() - STAND_IN.len_utf8(), ..Reader::new(&mut states, cut, &terms, text) };
    let mended = search::mend(&mut reader, start, MOST_REPAIRS);
    let expected = expected::expected(&mut states, mended.end.state, terms.literals.len(), &[]);
    expected.into_iter().filter(|_| mended.is_whole).map(|(kind, _)| kind).collect()
}
