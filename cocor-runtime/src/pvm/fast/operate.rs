//! The instructions that only take values from the stack, and give at most one back. The fast path has the stepper
//! perform those that it has no micro for, and then goes on.

use crate::pvm::fault::Failure;
use crate::pvm::{Machine, Op};

/// The words below the deepest frame, in which the stepper finds its inputs.
pub const SPARE_WORDS: usize = 2;

/// For such an instruction, how many words it pops and whether it pushes one.
pub fn signature(op: Op) -> Option<(usize, bool)> {
    Some(match op {
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Max | Op::Min | Op::And | Op::Or | Op::Aeq => (2, true),
        Op::Ceq | Op::Cne | Op::Clt | Op::Cle | Op::Cgt | Op::Cge => (2, true),
        Op::Neg | Op::Abs | Op::Sqrt | Op::Not | Op::I2c | Op::Cap | Op::Low | Op::Islet => (1, true),
        Op::Anew | Op::Alen | Op::Acpy => (1, true),
        Op::Prniw | Op::Prnbw | Op::Prncw => (2, false),
        Op::Prni | Op::Prnb | Op::Prnc | Op::Prnsw => (1, false),
        Op::Nop | Op::Prns | Op::Prnl | Op::Inpl | Op::Heap => (0, false),
        _ => return None,
    })
}

pub fn is_input(op: Op) -> bool {
    matches!(op, Op::Inpi | Op::Inpb | Op::Inpc)
}

/// Whether `op` may have read or written something by the time it fails, so that it cannot be redone.
pub fn has_effects(op: Op) -> bool {
    is_input(op) || signature(op).is_some_and(|(_, has_result)| !has_result)
}

/// Gives the result, if there is one, or the word that was read. The spare words begin at the address `floor`.
pub fn operate(machine: &mut Machine, op: Op, operand: i32, [a, b]: [i32; 2], floor: i32) -> Result<i32, Failure> {
    let inputs: &[i32] = match signature(op) {
        Some((count, _)) => &[a, b][2 - count..],
        // A word to read to, and its address.
        None => &[0, floor + 1],
    };
    machine.registers.sp = floor + inputs.len() as i32;
    inputs.iter().try_for_each(|&word| machine.push(word))?;
    machine.perform(op, operand)?;
    machine.top(0)
}
