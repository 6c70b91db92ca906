//! A program's input and output.

use std::boxed::Box;
use std::fmt::Arguments;
use std::format;
use std::io::{self, BufRead, Write};
use std::string::String;
use std::vec::Vec;

use super::FaultKind::{InvalidData, ValueOutOfRange};
use super::fault::{Failure, io_failure};
use crate::abi::{quote, utf8_width};

/// No longer word is a number or a Boolean, so no more of one is kept.
const LONGEST_WORD: usize = 256;

/// Without a bound, one instruction could print gigabytes.
const WIDEST: u32 = 65_535;

pub(super) struct Console<'a> {
    input: Box<dyn BufRead + 'a>,
    output: Box<dyn Write + 'a>,
    pub reading: Reading,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    has_read: bool,
    /// Whether the last character read was a CR, so that an LF now is the same line end.
    follows_cr: bool,
    /// Whether `read_character` has given its 0 for the end of the input.
    has_met_end: bool,
}

impl<'a> Console<'a> {
    pub fn new(input: impl BufRead + 'a, output: impl Write + 'a) -> Self {
        Console { input: Box::new(input), output: Box::new(output), reading: Reading::default() }
    }

    pub fn print(&mut self, text: Arguments) -> Result<(), Failure> {
        self.output.write_fmt(text).map_err(io_failure)
    }

    /// To the right in a positive `width`, to the left in a negative one, and after one space in 0.
    pub fn print_in(&mut self, width: i32, text: &str) -> Result<(), Failure> {
        if width.unsigned_abs() > WIDEST {
            return ValueOutOfRange.because(format_args!("a width is at most {WIDEST}, not {width}"));
        }
        let spaces = (width.unsigned_abs() as u64).saturating_sub(text.chars().count() as u64) + u64::from(width == 0);
        let (before, after) = if width < 0 { (text, "") } else { ("", text) };
        self.print(format_args!("{before}"))?;
        io::copy(&mut io::Read::take(io::repeat(b' '), spaces), &mut self.output).map_err(io_failure)?;
        self.print(format_args!("{after}"))
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.output.flush().map_err(io_failure)
    }

    fn peek(&mut self) -> Result<Option<u8>, Failure> {
        loop {
            match self.input.fill_buf() {
                Ok([0xEF, 0xBB, 0xBF, ..]) if !self.reading.has_read => self.input.consume(3),
                Ok([b'\n', ..]) if self.reading.follows_cr => self.take(b'\n'),
                Ok(bytes) => return Ok(bytes.first().copied()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(io_failure(error)),
            }
        }
    }

    fn take(&mut self, byte: u8) {
        self.input.consume(1);
        (self.reading.has_read, self.reading.follows_cr) = (true, byte == b'\r');
    }

    fn take_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Failure> {
        Ok(self.peek()?.filter(|&byte| is_wanted(byte)).inspect(|&byte| self.take(byte)))
    }

    /// The next word, whose delimiter stays. A prompt is shown first.
    fn read_word(&mut self, wanted: &str) -> Result<String, Failure> {
        self.flush()?;
        while self.take_if(|byte| byte <= b' ')?.is_some() {}
        let mut word = Vec::new();
        while let Some(byte) = self.take_if(|byte| byte > b' ')? {
            word.extend((word.len() < LONGEST_WORD).then_some(byte));
        }
        if word.is_empty() {
            return InvalidData.because(format_args!("the input is exhausted, but the program wants {wanted}"));
        }
        Ok(String::from_utf8_lossy(&word).into())
    }

    pub fn read_integer(&mut self) -> Result<i32, Failure> {
        let word = self.read_word("an integer")?;
        let number = word.parse().ok().filter(|_| word.len() < LONGEST_WORD);
        number.map_or_else(|| InvalidData.because(format!("bad input: {} is not a 32-bit integer", quote(&word))), Ok)
    }

    pub fn read_boolean(&mut self) -> Result<i32, Failure> {
        let word = self.read_word("a Boolean")?;
        match word.as_bytes()[0].to_ascii_uppercase() {
            b'T' | b'Y' => Ok(1),
            b'F' | b'N' => Ok(0),
            _ => InvalidData
                .because(format!("bad input: {} is not a Boolean, which begins with T, Y, F or N", quote(&word))),
        }
    }

    /// Reads UTF-8, and takes a byte that is not UTF-8 for Latin-1.
    pub fn read_character(&mut self) -> Result<i32, Failure> {
        self.flush()?;
        let Some(lead) = self.take_if(|_| true)? else {
            return match std::mem::replace(&mut self.reading.has_met_end, true) {
                true => InvalidData.because("the input is exhausted, but the program wants a character"),
                false => Ok(0),
            };
        };
        let mut bytes = std::vec![if lead == b'\r' { b'\n' } else { lead }];
        while bytes.len() < utf8_width(lead)
            && let Some(byte) = self.take_if(|byte| byte & 0xC0 == 0x80)?
        {
            bytes.push(byte);
        }
        Ok(str::from_utf8(&bytes).ok().and_then(|text| text.chars().next()).map_or(lead.into(), |c| c as i32))
    }

    pub fn skip_line(&mut self) -> Result<(), Failure> {
        self.flush()?;
        while self.take_if(|_| true)?.is_some_and(|byte| byte != b'\n' && byte != b'\r') {}
        Ok(())
    }
}
