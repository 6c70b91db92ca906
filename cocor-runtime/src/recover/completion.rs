//! Which kinds of token can come at a place in a text, whatever is wrong before it.

use alloc::string::String;
use alloc::vec::Vec;

use super::reader::{self, Reader, Terms};
use super::search::Pause;
use super::{expected, search};
use crate::interpret::{Cache, Place, Program};
use crate::lex::{Input, Scan, TokenBuffer};
use crate::predict::Point;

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
pub fn kinds_at<'src, S: Scan<'src>>(scanner: S, text: &'src str, program: Program) -> Vec<S::Kind> {
    let mut buffer = TokenBuffer::new(text, scanner, None);
    Vec::from_iter(indices_at(&mut buffer, text, program).iter().map(|&kind| buffer.scanner.lexicon().kinds[kind]))
}

fn indices_at(input: &mut dyn Input, source: &str, program: Program) -> Vec<usize> {
    let (terms, mut cache) =
        (Terms::new(&program, input.vocabulary(), &[]), Cache::new(input.vocabulary().contextual_indices()));
    let mut states = reader::states(program, &mut cache, source.len());
    let mended = input.with_text(|text, mark| {
        let start = Point { mark, state: states.of([Place::at(0)]) };
        let mut reader = Reader::new(&mut states, text, &terms, source);
        reader.horizon = source.len() - STAND_IN.len_utf8();
        search::mend(&mut reader, start, Pause::ToTry)
    });
    let is_after_line_end = mended.tokens.last().is_some_and(|last| last.is_after_line_end);
    let expected = expected::expected(&mut states, mended.end.state, is_after_line_end, terms.literals.len(), &[]);
    expected.into_iter().filter(|_| mended.is_whole).map(|(kind, _)| kind).collect()
}
