//! The fast path: translates stack code to register code once, and runs that.
//!
//! It takes only code that is regular: the stack has one shape at each instruction, and addresses
//! come straight from `LDA`, `LDGA` or `LDXA` and are only used as addresses. Every word on the
//! stack is then a register, and no instruction can see the words that are not kept up to date.
//! Compilers write such code. Any other runs on the stepper.
//!
//! The fast path decides no fault itself. When a check fails, it rebuilds the state that the stepper
//! would have had just before that instruction, and the stepper goes on from there.

mod flow;
mod micro;
mod resume;
mod shape;
mod threaded;
mod translate;

use super::fault::Failure;
use super::machine::WINDOW;
use super::{Machine, Op};
use micro::Micro;
use threaded::Cpu;

/// Runs a fresh machine for as long as the fast path can. Only input and output fail here.
pub(super) fn run(machine: &mut Machine) -> Result<(), Failure> {
    let Some(mut code) = translate::translate(machine.program) else { return Ok(()) };
    let steps = threaded::thread(&std::mem::take(&mut code.micros));
    let (gp, heap_base) = (machine.registers.gp as usize, machine.registers.hp as usize);
    let mut cpu = Cpu { pc: 0, fp: gp, gp, heap_base, hp: heap_base, margin: code.deepest };
    if cpu.fp < cpu.hp + cpu.margin {
        return Ok(());
    }
    loop {
        threaded::run(&steps, &mut machine.memory, &mut cpu);
        let Micro::Operate { op, operand, to, a, b } = steps[cpu.pc].micro else { break };
        // An array must leave room for the deepest frame.
        machine.registers.sp = (cpu.fp - cpu.margin) as i32;
        machine.current = code.point(machine.program, cpu.pc).address;
        let frame = &machine.memory[cpu.fp..];
        match machine.operate(op, operand, frame[usize::from(a)], frame[usize::from(b)]) {
            Ok(result) => to.into_iter().for_each(|to| machine.memory[cpu.fp + usize::from(to)] = result),
            Err(failure) if has_effects(op) => {
                resume::restore(machine, &code, &cpu);
                machine.current = machine.registers.pc;
                return Err(failure);
            }
            Err(_) => break,
        }
        (cpu.pc, cpu.hp) = (cpu.pc + 1, machine.registers.hp as usize);
    }
    resume::restore(machine, &code, &cpu);
    Ok(())
}

/// Whether `op` may have read or written something by the time it fails, so that it cannot be redone.
fn has_effects(op: Op) -> bool {
    op == Op::Heap || ["INP", "PRN"].iter().any(|prefix| op.mnemonic().starts_with(prefix))
}

#[cfg(test)]
mod tests;
