//! Takes the bytes of a file and gives its text, with LF line ends; and the way back.

use std::string::String;
use std::vec::Vec;

/// The characters of Windows-1252 from 0x80 to 0x9F. All its others equal Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// How a file was saved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Habit {
    /// `None` if the file has bytes that belong to no character.
    encoding: Option<Encoding>,
    mark: &'static str,
    /// The most common one.
    pub line_end: &'static str,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
    Windows1252,
}

impl Habit {
    pub const USUAL: Habit = Habit { encoding: Some(Encoding::Utf8), mark: "", line_end: "\n" };

    pub fn is_unicode(self) -> bool {
        !matches!(self.encoding, Some(Encoding::Windows1252))
    }

    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let text = String::from(self.mark) + &text.replace('\n', self.line_end);
        let special = |c: char| WINDOWS_1252.chars().position(|other| other == c).map(|at| 0x80 + at as u8);
        let byte = |c: char| u8::try_from(c).ok().filter(|byte| !(0x80..0xA0).contains(byte)).or_else(|| special(c));
        Some(match self.encoding? {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16(bytes) => text.encode_utf16().flat_map(bytes).collect(),
            // What it lacks is saved as UTF-8, which is read as well.
            Encoding::Windows1252 => text.chars().map(byte).collect::<Option<_>>().unwrap_or_else(|| text.into()),
        })
    }
}

pub(super) fn decode(bytes: Vec<u8>) -> (String, Habit) {
    let (little, big) = (Encoding::Utf16(u16::to_le_bytes), Encoding::Utf16(u16::to_be_bytes));
    let lossy =
        |bytes: &[u8]| str::from_utf8(bytes).map(String::from).map_err(|_| String::from_utf8_lossy(bytes).into());
    let (encoding, mark, text) = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, "\u{feff}", lossy(&bytes[3..])),
        [0xFF, 0xFE, ..] => (little, "\u{feff}", utf16(&bytes[2..], u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => (big, "\u{feff}", utf16(&bytes[2..], u16::from_be_bytes)),
        _ if is_unmarked_utf16(&bytes, 1) => (little, "", utf16(&bytes, u16::from_le_bytes)),
        _ if is_unmarked_utf16(&bytes, 0) => (big, "", utf16(&bytes, u16::from_be_bytes)),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (Encoding::Utf8, "", Ok(text)),
            Err(error) => (Encoding::Windows1252, "", Ok(windows_1252(error.as_bytes()))),
        },
    };
    let mut habit = Habit { encoding: text.is_ok().then_some(encoding), mark, line_end: "\n" };
    let (Ok(mut text) | Err(mut text)) = text;
    if text.contains('\r') {
        habit.line_end = match (text.matches("\r\n").count(), text.matches('\n').count()) {
            (_, 0) => "\r",
            (pairs, feeds) if 2 * pairs > feeds => "\r\n",
            _ => "\n",
        };
        text = crate::text::with_line_feeds(&text);
    }
    if let Some(before) = text.trim_end_matches('\n').strip_suffix('\u{1a}') {
        text.truncate(before.trim_end_matches('\u{1a}').len());
    }
    (text, habit)
}

/// Whether the file begins with pairs of bytes of which most have a zero at index `high`, and none
/// is NUL. A lone pair is more likely a character and a NUL.
fn is_unmarked_utf16(bytes: &[u8], high: usize) -> bool {
    let pairs = bytes.chunks_exact(2).take(256);
    let latin = pairs.clone().filter(|pair| pair[high] == 0).count();
    bytes.len().is_multiple_of(2)
        && latin >= 2
        && 3 * latin > 2 * pairs.len()
        && pairs.clone().all(|pair| pair != [0, 0])
}

/// Where bytes belong to no character, the text has U+FFFD, and is the error.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let units = bytes.chunks(2).map(|pair| match *pair {
        [first, second] => unit([first, second]),
        [0x1A] => 0x1A,
        _ => 0xDC00,
    });
    let units = Vec::from_iter(units);
    String::from_utf16(&units).map_err(|_| String::from_utf16_lossy(&units))
}

fn windows_1252(bytes: &[u8]) -> String {
    let special = |byte: u8| WINDOWS_1252.chars().nth(usize::from(byte - 0x80));
    let decode = |&byte: &u8| match byte {
        0x80..=0x9F => special(byte).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ => char::from(byte),
    };
    bytes.iter().map(decode).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_1252_agrees_with_encoding_rs() {
        let all: Vec<u8> = (0..=255).collect();
        assert_eq!(windows_1252(&all), encoding_rs::WINDOWS_1252.decode(&all).0);
    }

    #[test]
    fn every_way_to_save_a_text_gives_that_text() {
        let clean = "a é\nb €\n";
        let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let saved: [Vec<u8>; 9] = [
            "\u{feff}a é\nb €\n".into(),
            "a é\r\nb €\r\n".into(),
            "a é\rb €\r".into(),
            "a é\r\nb €\r\n\u{1a}".into(),
            b"a \xe9\nb \x80\n".into(),
            wide("\u{feff}a é\r\nb €\r\n", u16::to_le_bytes),
            wide("\u{feff}a é\nb €\n", u16::to_be_bytes),
            wide(clean, u16::to_le_bytes),
            wide(clean, u16::to_be_bytes),
        ];
        for bytes in saved {
            let (text, habit) = decode(bytes.clone());
            assert_eq!(text, clean);
            assert_eq!(habit.encode(clean).as_deref(), Some(bytes.strip_suffix(b"\x1a").unwrap_or(&bytes)));
        }
    }

    #[test]
    fn bytes_that_are_no_text_cannot_be_saved_again() {
        for bytes in [&b"\xef\xbb\xbfa\xff"[..], b"\xff\xfea\0\0\xd8", b"\xff\xfea\0b"] {
            assert_eq!(decode(bytes.into()).1.encode("a"), None);
        }
    }

    #[test]
    fn a_stray_nul_is_not_utf16() {
        for text in ["a\0", "a \0 b ", "a\0bc"] {
            assert_eq!(decode(text.into()).0, text);
        }
    }
}
