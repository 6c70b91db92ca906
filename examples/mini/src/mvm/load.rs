//! Takes a load file and gives the memory that it describes.

use cocor_runtime::{Diagnostic, Span};

use super::MEMORY;

include!(concat!(env!("OUT_DIR"), "/load.rs"));

pub struct Image {
    pub memory: Vec<u8>,
    pub start: Option<usize>,
    /// Each run of digits: the addresses that it fills, and its place in the file.
    pub loads: Vec<(Span, Span)>,
}

impl Default for Image {
    fn default() -> Image {
        Image { memory: vec![0; MEMORY], start: None, loads: Vec::new() }
    }
}

pub fn load(text: &str) -> (Image, Vec<Diagnostic>) {
    let mut parsed = parse(text);
    if parsed.is_ok() && parsed.state.start.is_none() {
        let end = text.trim_end().len();
        let warning = Diagnostic::warning(end..end, "there is no transfer address, so the program starts at 0000");
        parsed.diagnostics.push(warning.with_help("add a line such as `*1000`"));
    }
    (parsed.state, parsed.diagnostics)
}

impl Parser<'_> {
    fn address(&mut self) -> usize {
        u16::from_str_radix(self.text(), 16).map(usize::from).unwrap_or_else(|_| {
            self.error("an address is at most FFFF");
            0
        })
    }

    fn load(&mut self, address: &mut usize) {
        let (digits, filled) = (self.text(), *address..*address + self.text().len() / 2);
        match self.state.memory.get_mut(filled.clone()) {
            _ if digits.len() % 2 == 1 => self.error("each byte takes two digits"),
            None => self.error("these bytes go past the end of memory, at FFFF"),
            Some(memory) => {
                for (at, byte) in (0..).step_by(2).zip(memory) {
                    *byte = u8::from_str_radix(&digits[at..at + 2], 16).unwrap_or(0);
                }
                *address = filled.end;
                self.state.loads.push((filled, self.token.span()));
            }
        }
    }
}
