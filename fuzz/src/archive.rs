//! Takes choices, and gives a sound zip of what a class might hand in.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::{Dice, Grammar};

/// Folders, and what learning platforms put before a name.
const PREFIXES: [&str; 16] = [
    "",
    "ann/",
    "Ann/",
    "bob\\",
    "class/",
    "Zoë 李/",
    "../",
    "/",
    "C:\\",
    "__MACOSX/",
    ".git/",
    "=1+1,\"<a>&\n\u{1b}[0m/",
    "Ann Lee_1234_assignsubmission_file_/",
    "leeann_LATE_123_4567_",
    "Task 1_alee_attempt_2024-03-01-10-00-00_",
    "1234-56 - Ann Lee - Mar 1, 2024 1000 AM - ",
];

const NAMES: [&str; 12] =
    ["G.atg", "g.ATG", "G.txt", "G.y", "read me.md", "scan.pdf", "Main.java", "G.atg~", "._G.atg", "G", "é.bnf", ""];

/// cocor opens a zip in a zip, and none in that.
const DEPTH: usize = 2;

pub fn archive(dice: &mut Dice) -> Vec<u8> {
    nested(dice, DEPTH)
}

fn nested(dice: &mut Dice, depth: usize) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for _ in 0..dice.roll(0..=4) {
        let prefix = dice.several(0..=2, |dice| dice.pick(&PREFIXES)).concat();
        let method = dice.pick(&[CompressionMethod::Stored, CompressionMethod::Deflated]);
        let options = SimpleFileOptions::DEFAULT.compression_method(method).large_file(dice.one_in(8));
        let name = prefix.clone() + dice.pick(&NAMES);
        // The writer refuses a name that it has had, and that entry is left out.
        let _ = match dice.roll(0..=9) {
            9 => writer.add_directory(name, options),
            8 => writer.add_symlink(name, "G.atg", options),
            7 if depth > 0 => writer.start_file(prefix + dice.pick(&["work.zip", "Work.ZIP"]), options).map(|()| {
                let mut inner = nested(dice, depth - 1);
                if dice.one_in(4) {
                    dice.damage(&mut inner);
                }
                writer.write_all(&inner).unwrap();
            }),
            _ => writer.start_file(name, options).map(|()| writer.write_all(&content(dice)).unwrap()),
        };
    }
    writer.finish().unwrap().into_inner()
}

fn content(dice: &mut Dice) -> Vec<u8> {
    match dice.roll(0..=7) {
        0 => Vec::new(),
        1 => b"%PDF-1.4\n\0\xff".into(),
        2 => format!("# Answer\n\n```\n{}```\n", Grammar::new(dice).text).into(),
        3 => format!("\u{feff}{}", Grammar::new(dice).text).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        4 => Grammar::new(dice).text.into(),
        _ => "E -> E + id | id".into(),
    }
}
