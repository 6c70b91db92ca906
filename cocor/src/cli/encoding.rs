//! Saves a text in the way in which its file was saved before: the same encoding, mark and line ends.

use std::io;
use std::path::Path;

use cocor_runtime::Source;

use super::shown;

pub struct Original {
    /// `None` if the file has bytes that belong to no character.
    encoding: Option<Encoding>,
    mark: &'static str,
    line_end: &'static str,
    name: String,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
    Windows1252,
}

impl Encoding {
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Utf8 => Some(text.into()),
            Encoding::Utf16(bytes) => Some(text.encode_utf16().flat_map(bytes).collect()),
            Encoding::Windows1252 => {
                let upper: Vec<char> = Source::decode("", (0x80..=0xFF).collect()).text().chars().collect();
                let byte = |c: char| {
                    if c.is_ascii() {
                        Some(c as u8)
                    } else {
                        upper.iter().position(|&other| other == c).map(|at| 0x80 + at as u8)
                    }
                };
                text.chars().map(byte).collect()
            }
        }
    }
}

impl Original {
    pub fn read(path: &Path) -> io::Result<(Original, Source)> {
        if path == Path::new("-") {
            let original = Original { encoding: Some(Encoding::Utf8), mark: "", line_end: "\n", name: String::new() };
            return Ok((original, Source::read(path)?));
        }
        let bytes = std::fs::read(path)
            .map_err(|error| io::Error::new(error.kind(), format!("cannot read {}: {error}", shown(path))))?;
        let source = Source::decode(path.to_string_lossy(), bytes.clone());
        // The right encoding is the one that gives the same bytes again, line ends apart.
        let essence = |bytes: &[u8]| Vec::from_iter(bytes.iter().copied().filter(|byte| !b"\r\n\0\x1a".contains(byte)));
        let is_wide = |high: usize| {
            source.text().len() < bytes.len()
                && bytes.iter().skip(high).step_by(2).filter(|&&byte| byte == 0).count() * 8 > bytes.len()
        };
        let encodings = match &bytes[..] {
            _ if bytes.starts_with(&[0xFF, 0xFE]) || is_wide(1) && !is_wide(0) => {
                vec![Encoding::Utf16(u16::to_le_bytes)]
            }
            _ if bytes.starts_with(&[0xFE, 0xFF]) || is_wide(0) && !is_wide(1) => {
                vec![Encoding::Utf16(u16::to_be_bytes)]
            }
            _ => vec![Encoding::Utf8, Encoding::Windows1252],
        };
        let mut ways = encodings.into_iter().flat_map(|encoding| ["", "\u{feff}"].map(|mark| (encoding, mark)));
        let way = ways.find(|(encoding, mark)| {
            encoding.encode(&format!("{mark}{}", source.text())).is_some_and(|again| essence(&again) == essence(&bytes))
        });
        let narrow = Vec::from_iter(bytes.iter().copied().filter(|&byte| byte != 0));
        let count = |end: &str| narrow.windows(end.len()).filter(|window| *window == end.as_bytes()).count();
        let line_end = match (count("\r\n"), count("\n")) {
            (_, 0) if count("\r") > 0 => "\r",
            (pairs, feeds) if 2 * pairs > feeds => "\r\n",
            _ => "\n",
        };
        Ok((
            Original { encoding: way.map(|way| way.0), mark: way.map_or("", |way| way.1), line_end, name: shown(path) },
            source,
        ))
    }

    pub fn with_line_ends(&self, text: &str) -> String {
        text.replace('\n', self.line_end)
    }

    pub fn encode(&self, text: &str) -> io::Result<Vec<u8>> {
        let refusal = || {
            io::Error::other(format!(
                "{} has bytes that are no text and would be lost, so nothing was changed",
                self.name
            ))
        };
        let text = format!("{}{}", self.mark, self.with_line_ends(text));
        // What Windows-1252 lacks is saved as UTF-8, which cocor reads as well.
        Ok(self.encoding.ok_or_else(refusal)?.encode(&text).unwrap_or_else(|| text.into_bytes()))
    }
}
