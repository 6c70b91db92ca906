//! The stack and the heap as text.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::{Machine, Registers};

/// How many words of a frame or an array, and how many arrays, a dump shows.
const MOST_SHOWN: usize = 200;

impl Machine<'_> {
    /// The registers, and each word of the current frame with its address and offset.
    pub fn stack_dump(&self) -> String {
        let Registers { sp, fp, mp, gp, hp, .. } = self.registers;
        let mut text = format!("Stack at {}: SP {sp}, FP {fp}, MP {mp}, GP {gp}, HP {hp}\n", self.current);
        let frame = self.words(sp, fp);
        for (offset, (word, address)) in frame.iter().rev().zip((0..fp).rev()).enumerate().take(MOST_SHOWN) {
            text += &format!("  {address:>9}  offset {offset:<4} {word:>11}\n");
        }
        text + &remainder(frame.len(), "  ", "words\n")
    }

    /// Each array on the heap, with its address.
    pub fn heap_dump(&self) -> String {
        let (mut address, end) = (self.program.length.min(self.registers.hp), self.registers.hp);
        let mut text = format!("Heap at {}: {} words in use\n", self.current, end - address);
        let mut arrays = 0;
        while let [length, rest @ ..] = self.words(address, end) {
            // A program can overwrite a length.
            let elements = rest.get(..*length as usize).unwrap_or(rest);
            arrays += 1;
            if arrays <= MOST_SHOWN {
                let shown: Vec<String> = elements.iter().take(MOST_SHOWN).map(i32::to_string).collect();
                text += &format!(
                    "  {address:>9}  length {length}: {}{}\n",
                    shown.join(" "),
                    remainder(elements.len(), " ", "elements")
                );
            }
            address += elements.len() as i32 + 1;
        }
        text + &remainder(arrays, "  ", "arrays\n")
    }
}

fn remainder(total: usize, before: &str, what: &str) -> String {
    if total > MOST_SHOWN { format!("{before}and {} more {what}", total - MOST_SHOWN) } else { String::new() }
}
