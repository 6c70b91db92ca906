//! Turns the fast path's state into the one that the stepper would have at the same place.

use std::vec::Vec;

use super::WINDOW;
use super::shape::{Role, Value};
use super::threaded::Cpu;
use super::translate::{Point, Translation};
use crate::pvm::{HEADER_SIZE, Machine};

/// Fills in, frame by frame, the words that the fast path left out.
pub fn restore(machine: &mut Machine, code: &Translation, cpu: &Cpu) {
    let point = code.point(machine.program, cpu.pc);
    let registers = &mut machine.registers;
    (registers.pc, registers.fp, registers.sp) = (point.address, cpu.fp as i32, (cpu.fp - point.shape.depth) as i32);
    machine.current = point.previous;

    let (mut point, mut fp, mut is_caller) = (point, cpu.fp, false);
    loop {
        let mark = fill(&mut machine.memory, code, &point, fp, cpu.gp, is_caller);
        if !is_caller {
            machine.registers.mp = mark;
        }
        if !point.is_in_function {
            return;
        }
        let [_, back, caller, _] = &mut machine.memory[WINDOW + fp - HEADER_SIZE as usize..WINDOW + fp] else { return };
        (point, fp, is_caller) = (code.point(machine.program, *back as usize), *caller as usize, true);
        *back = point.address + 2;
    }
}

/// Gives the frame's mark pointer. In a caller, the topmost header and all above it are the callee's.
fn fill(memory: &mut [i32], code: &Translation, point: &Point, fp: usize, gp: usize, is_caller: bool) -> i32 {
    let window = &mut memory[fp..fp + WINDOW];
    let index = |offset: usize| WINDOW - 1 - offset;
    for &(offset, value) in point.shape.deferred.iter().flatten() {
        window[index(offset.into())] = match value {
            Value::Constant(value) => value,
            Value::In(register) => window[usize::from(register)],
        };
    }
    let specials: Vec<_> = point.shape.specials(&code.specials).collect();
    let mut mark = fp as i32;
    for (from_top, special) in specials.iter().enumerate().rev() {
        let at = index(special.offset);
        match special.role {
            Role::Local(offset) => window[at] = (fp - 1 - offset) as i32,
            Role::Global(offset) => window[at] = (gp - 1 - usize::from(offset)) as i32,
            Role::Element => {}
            Role::Header => {
                if !is_caller || from_top > 0 {
                    window[at..at + HEADER_SIZE as usize].fill(0);
                }
                window[at] = mark;
                mark = (fp - 1 - special.offset) as i32 + HEADER_SIZE;
            }
        }
    }
    mark
}
