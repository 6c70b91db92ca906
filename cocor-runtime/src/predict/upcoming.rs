//! A parser's lookahead and the tokens after it, as a text: first those of its buffer, and past a stall the scanner's.

use alloc::vec::Vec;

use smallvec::smallvec;

use crate::lex::{Input, Lexeme, Lexemes, Mark, Oracle, RawToken, Text};

/// A mark in the buffer is the number of its token. One past the stall is the cutter's, with so much added, and so is greater.
const PAST_STALL: usize = 1 << (usize::BITS - 1);

pub struct Upcoming<'a> {
    input: &'a mut dyn Input,
    lookahead: RawToken,
    /// That of the lookahead.
    number: usize,
    /// Whether the tokens must say if a line ends before them.
    notes_lines: bool,
    /// The offset up to which it has cut tokens past the stall.
    pub horizon: usize,
    /// How many tokens after the lookahead it has given, each as often as a strand has asked.
    pub cuts: u64,
}

pub fn is_past_stall(mark: Mark) -> bool {
    mark.at >= PAST_STALL
}

/// For a mark of the cutter.
pub fn past_stall(mark: Mark) -> Mark {
    mark.moved_to(mark.at + PAST_STALL)
}

/// The cutter's mark, for one past the stall.
pub fn in_text(mark: Mark) -> Mark {
    mark.moved_to(mark.at - PAST_STALL)
}

fn ending_past_stall(lexeme: Lexeme) -> Lexeme {
    Lexeme { after: past_stall(lexeme.after), ..lexeme }
}

impl<'a> Upcoming<'a> {
    pub fn new(input: &'a mut dyn Input, lookahead: RawToken, notes_lines: bool) -> Self {
        Upcoming { number: input.handed_on(), input, lookahead, notes_lines, horizon: 0, cuts: 0 }
    }

    /// The mark before the lookahead.
    pub fn start(&self) -> Mark {
        Mark::before(self.number)
    }

    /// The ways in which the lookahead can still be cut.
    pub fn lookahead(&mut self) -> Lexemes {
        let mut lexemes = Lexemes::from_iter(self.input.hidden().iter().copied().map(ending_past_stall));
        let own = match self.input.cutter().filter(|_| !lexemes.is_empty()) {
            Some(cutter) => ending_past_stall(Lexeme { token: self.lookahead, after: *cutter.mark() }),
            None => Lexeme { token: self.lookahead, after: Mark::before(self.number + 1) },
        };
        lexemes.insert(0, own);
        lexemes
    }

    /// The token of the buffer that has this number.
    fn buffered(&mut self, number: usize) -> Option<RawToken> {
        let index = number - self.number - 1;
        let token = self.input.coming(index)?;
        if !self.notes_lines {
            return Some(token);
        }
        let previous = if index == 0 { self.lookahead } else { self.input.coming(index - 1)? };
        Some(token.in_line(self.input.is_after_line_end(number, previous.end()..token.start)))
    }
}

impl Text for Upcoming<'_> {
    fn cut(&mut self, mark: &mut Mark, can_come: &mut Oracle) -> RawToken {
        let Lexeme { token, after } = self.lexemes(*mark, can_come, &mut Vec::new())[0];
        *mark = after;
        token
    }

    fn lexemes(&mut self, mark: Mark, can_come: &mut Oracle, pragmas: &mut Vec<RawToken>) -> Lexemes {
        if mark.at == self.number {
            return self.lookahead();
        }
        self.cuts += 1;
        if mark.at < PAST_STALL
            && let Some(token) = self.buffered(mark.at)
        {
            return smallvec![Lexeme { token, after: Mark::before(mark.at + 1) }];
        }
        let Some(cutter) = self.input.cutter() else { unreachable!("only a cutter stalls") };
        let mark = if is_past_stall(mark) { in_text(mark) } else { *cutter.mark() };
        let lexemes = cutter.lexemes(mark, can_come, pragmas);
        self.horizon = self.horizon.max(lexemes[0].after.at + 1);
        lexemes.into_iter().map(ending_past_stall).collect()
    }
}
