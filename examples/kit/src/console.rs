//! A running program's input and output.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufWriter, IsTerminal, Write};

use crate::Fault;

/// Reads UTF-8 a line at a time, and writes bytes. Every line that it reads ends in LF.
pub struct Console<'a> {
    input: Box<dyn BufRead + 'a>,
    output: Box<dyn Write + 'a>,
    /// The rest of the current line.
    line: VecDeque<char>,
    has_read: bool,
}

impl<'a> Console<'a> {
    pub fn new(input: impl BufRead + 'a, output: impl Write + 'a) -> Self {
        Console { input: Box::new(input), output: Box::new(output), line: VecDeque::new(), has_read: false }
    }

    pub fn standard() -> Self {
        // Standard output buffers by lines, which only a person at a terminal needs.
        let capacity = if io::stdout().is_terminal() { 0 } else { 1 << 14 };
        Console::new(io::stdin().lock(), BufWriter::with_capacity(capacity, io::stdout().lock()))
    }

    /// A prompt is shown before the console waits.
    fn peek(&mut self) -> io::Result<Option<char>> {
        if self.line.is_empty() {
            self.output.flush()?;
            let mut bytes = Vec::new();
            self.input.read_until(b'\n', &mut bytes)?;
            let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n");
            let text = text.strip_prefix('\u{feff}').filter(|_| !self.has_read).unwrap_or(&text);
            self.line.extend(text.chars().chain((!text.is_empty() && !text.ends_with('\n')).then_some('\n')));
            self.has_read = true;
        }
        Ok(self.line.front().copied())
    }

    fn take_if(&mut self, is_wanted: impl Fn(char) -> bool) -> io::Result<Option<char>> {
        Ok(self.peek()?.filter(|&c| is_wanted(c)).and_then(|_| self.line.pop_front()))
    }

    pub fn read_character(&mut self) -> Result<char, Fault> {
        self.take_if(|_| true)?.ok_or_else(|| exhausted("a character"))
    }

    /// Skips white space, and reads a sign and digits. What follows them stays.
    pub fn read_integer(&mut self) -> Result<i32, Fault> {
        while self.take_if(|c| c <= ' ')?.is_some() {}
        self.peek()?.ok_or_else(|| exhausted("an integer"))?;
        let mut number = String::from_iter(self.take_if(|c| c == '+' || c == '-')?);
        while let Some(digit) = self.take_if(|c| c.is_ascii_digit())? {
            number.push(digit);
        }
        number.parse().map_err(|_| {
            let word = number.chars().chain(self.line.iter().copied().take_while(|&c| c > ' '));
            Fault::new("bad input", format!("`{}` is not a 32-bit integer", String::from_iter(word.take(40))))
        })
    }
}

fn exhausted(wanted: &str) -> Fault {
    Fault::new("the input is exhausted", format!("the program wants {wanted}"))
}

impl Write for Console<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[test]
fn reads_numbers_and_characters_however_the_lines_end() {
    let mut console = Console::new("\u{feff} -12é\r\n+7\r2147483648 x".as_bytes(), io::sink());
    assert_eq!(console.read_integer().ok(), Some(-12));
    assert_eq!([console.read_character().ok(), console.read_character().ok()], [Some('é'), Some('\n')]);
    assert_eq!(console.read_integer().ok(), Some(7));
    assert_eq!([console.read_integer().ok(), console.read_integer().ok()], [None, None]);
    assert_eq!([(); 3].map(|()| console.read_character().ok()), [Some('x'), Some('\n'), None]);
}
