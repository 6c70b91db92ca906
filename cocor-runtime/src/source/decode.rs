//! Takes the bytes of a file and gives its text, with LF line ends.

use std::string::String;
use std::vec::Vec;

/// The characters of Windows-1252 from 0x80 to 0x9F. All its others equal Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub(super) fn decode(bytes: Vec<u8>) -> String {
    let mut text = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => String::from_utf8_lossy(&bytes[3..]).into_owned(),
        [0xFF, 0xFE, ..] => utf16(&bytes[2..], u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(&bytes[2..], u16::from_be_bytes),
        _ if is_unmarked_utf16(&bytes, 1) => utf16(&bytes, u16::from_le_bytes),
        _ if is_unmarked_utf16(&bytes, 0) => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| windows_1252(error.as_bytes())),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(before) = text.trim_end_matches('\n').strip_suffix('\u{1a}') {
        text.truncate(before.trim_end_matches('\u{1a}').len());
    }
    text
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

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|pair| match *pair {
        [first, second] => unit([first, second]),
        [0x1A] => 0x1A,
        _ => 0xFFFD,
    });
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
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
            assert_eq!(decode(bytes), clean);
        }
    }

    #[test]
    fn a_stray_nul_is_not_utf16() {
        for text in ["a\0", "a \0 b ", "a\0bc"] {
            assert_eq!(decode(text.into()), text);
        }
    }
}
