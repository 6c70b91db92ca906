//! The input again, as a text for a search.

use alloc::vec::Vec;

use crate::lex::{Cutting, EOF, Input, Lexemes, Mark, Oracle, RawToken, Row, Text, has_line_end};

pub enum Reread<'a> {
    Cut(&'a mut dyn Cutting),
    Scanned(Rescan<'a>),
    /// Tokens that are a user's own, or have been mended or given other kinds.
    Kept(Row<'a>),
}

impl<'a> Reread<'a> {
    /// The text of `input` from the scanner's mark `from` on, or from its start, with its own mark for that place.
    pub fn of(input: &'a mut dyn Input, from: Option<Mark>) -> (Reread<'a>, Mark) {
        if input.cutter().is_none() {
            let (at, tokens, pragmas) = (from.map_or(0, |mark| mark.at), Vec::new(), Vec::new());
            return (Reread::Scanned(Rescan { input, at, previous_end: at, tokens, pragmas }), Mark::default());
        }
        let Some(cutter) = input.cutter() else { unreachable!("it has just had one") };
        let mark = from.unwrap_or_else(|| cutter.start());
        (Reread::Cut(cutter), mark)
    }

    pub fn text(&mut self) -> &mut dyn Text {
        match self {
            Reread::Cut(cutter) => &mut **cutter,
            Reread::Scanned(rescan) => rescan,
            Reread::Kept(row) => row,
        }
    }

    /// The scanner's own mark for `mark`.
    pub fn scanner_mark(&self, mark: Mark) -> Mark {
        match self {
            Reread::Scanned(rescan) => Mark::before(rescan.tokens[mark.at - 1].end()),
            Reread::Cut(_) | Reread::Kept(_) => mark,
        }
    }

    /// Those that its text has passed without showing them.
    pub fn take_pragmas(&mut self) -> Vec<RawToken> {
        if let Reread::Scanned(rescan) = self { core::mem::take(&mut rescan.pragmas) } else { Vec::new() }
    }
}

/// A row of tokens that are scanned when they are first asked for.
pub struct Rescan<'a> {
    input: &'a mut dyn Input,
    at: usize,
    previous_end: usize,
    tokens: Vec<RawToken>,
    pragmas: Vec<RawToken>,
}

impl Text for Rescan<'_> {
    fn cut(&mut self, mark: &mut Mark, can_come: &mut Oracle) -> RawToken {
        while self.tokens.len() <= mark.at && self.tokens.last().is_none_or(|last| last.kind() != EOF) {
            let token = self.input.scan_from(self.at);
            self.at = token.end();
            if token.is_pragma {
                self.pragmas.push(token);
            } else {
                self.tokens.push(token.in_line(has_line_end(self.input.source(), self.previous_end..token.start)));
                self.previous_end = self.at;
            }
        }
        Row(&self.tokens).cut(mark, can_come)
    }
}

/// What a parser has read that went back to its scanner after a repair. A mark is an index into the row, or else one of the
/// rest with the row's length added.
pub struct Patched<'a> {
    pub row: &'a [RawToken],
    pub rest: &'a mut dyn Text,
    /// Where that begins.
    pub resume: Mark,
}

impl Text for Patched<'_> {
    fn cut(&mut self, mark: &mut Mark, can_come: &mut Oracle) -> RawToken {
        let lexeme = self.lexemes(*mark, can_come, &mut Vec::new())[0];
        *mark = lexeme.after;
        lexeme.token
    }

    fn lexemes(&mut self, mut mark: Mark, can_come: &mut Oracle, pragmas: &mut Vec<RawToken>) -> Lexemes {
        let past_row = self.row.len() + 1;
        match mark.at.checked_sub(past_row) {
            Some(at) => mark.at = at,
            None if mark.at == self.row.len() => mark = self.resume,
            None => return Row(self.row).lexemes(mark, can_come, pragmas),
        }
        let mut lexemes = self.rest.lexemes(mark, can_come, pragmas);
        lexemes.iter_mut().for_each(|lexeme| lexeme.after.at += past_row);
        lexemes
    }
}

/// All of an input that cannot be scanned again.
pub struct KeptInput {
    pub tokens: Vec<RawToken>,
    pub pragmas: Vec<RawToken>,
    /// The tokens up to and with the lookahead.
    pub count: usize,
}

impl KeptInput {
    /// If the parser `is_stuck`, the token with text that comes next is left out. One that `goes_on` by itself has yet to
    /// read the later tokens.
    pub fn of(input: &mut dyn Input, la: RawToken, goes_on: bool, is_stuck: bool) -> Option<KeptInput> {
        let mut tokens = input.read_so_far(la);
        let count = tokens.len();
        let first_number = if input.history().is_some() { input.handed_on() + 1 - count } else { 1 };
        while goes_on && tokens[tokens.len() - 1].kind() != EOF {
            tokens.push(input.coming(tokens.len() - count)?);
        }
        let pragmas = input.drain(&mut tokens);
        input.note_line_ends(first_number, &mut tokens);
        if is_stuck {
            let next = tokens[count - 1..].iter().position(|token| !token.is_empty())?;
            tokens.drain(count..(count + next).min(tokens.len() - 1));
        }
        Some(KeptInput { tokens, pragmas, count })
    }
}
