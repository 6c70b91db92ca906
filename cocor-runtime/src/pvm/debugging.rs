//! What a debugger needs of a machine: its frames with their names, and a way back to an earlier state.

use std::vec::Vec;

use super::console::Reading;
use super::{HEADER_SIZE, Machine, Registers};

/// A snapshot leaves out each run of so many words that are all 0.
const PAGE: usize = 1024;

const HEADER: [&str; HEADER_SIZE as usize] = ["return value", "dynamic link", "return address", "saved mark"];

/// The part of the stack that belongs to a call, or to the global variables.
pub struct Frame<'p> {
    /// Its word `n` is at `pointer - 1 - n`.
    pub pointer: i32,
    /// That of the `CALL` which made it.
    pub call: Option<i32>,
    /// Where that led.
    pub entry: Option<i32>,
    /// Offsets, and what is there.
    pub names: Vec<(i32, &'p str)>,
}

/// Those of the calls from the innermost, and last that of the globals.
pub fn frames<'p>(machine: &Machine<'p>) -> impl Iterator<Item = Frame<'p>> {
    let program = machine.program;
    let named = move |function: Option<i32>| {
        let own = program.variables.iter().filter(move |variable| variable.function == function);
        own.map(|variable| (variable.offset, &*variable.name))
    };
    let of_call = move |(pointer, call): (i32, i32)| {
        let entry = program.index_of(call).map(|index| program.instructions[index].operand);
        let function = entry.and_then(|entry| program.function_at(entry)).map(|&(start, _)| start);
        let names = (0..).zip(HEADER).chain(named(function).filter(|_| function.is_some())).collect();
        Frame { pointer, call: Some(call), entry, names }
    };
    let globals = Frame { pointer: machine.registers.gp, call: None, entry: None, names: named(None).collect() };
    machine.calls().into_iter().map(of_call).chain([globals])
}

/// A running machine's state, but for how far it has read and written.
pub struct Snapshot {
    pages: Vec<(usize, Vec<i32>)>,
    registers: Registers,
    current: i32,
    reading: Reading,
}

impl Snapshot {
    /// Of `machine` as it is now.
    pub fn of(machine: &Machine) -> Snapshot {
        let is_used = |(_, page): &(usize, &[i32])| page.iter().fold(0, |bits, word| bits | word) != 0;
        let pages = machine.memory.chunks(PAGE).enumerate().filter(is_used);
        Snapshot {
            pages: pages.map(|(index, page)| (index * PAGE, page.into())).collect(),
            registers: machine.registers,
            current: machine.current,
            reading: machine.console.reading,
        }
    }

    /// `machine` is the one that it was taken of.
    pub fn restore(&self, machine: &mut Machine) {
        machine.memory.fill(0);
        for (start, page) in &self.pages {
            machine.memory[*start..][..page.len()].copy_from_slice(page);
        }
        (machine.registers, machine.current) = (self.registers, self.current);
        (machine.console.reading, machine.outcome) = (self.reading, None);
    }
}
