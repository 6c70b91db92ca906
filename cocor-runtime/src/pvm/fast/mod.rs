//! The fast path: translates stack code to register code once, and runs that.
//!
//! It takes only code that is regular: the stack has one shape at each instruction, and addresses
//! come straight from `LDA`, `LDGA` or `LDXA` and are only used as addresses. Every word on the
//! stack is then a register, and no instruction can see the words that are not kept up to date.
//! Compilers write such code. Any other runs on the stepper.
//!
//! The fast path decides no fault itself. When a check fails, it rebuilds the state that the stepper
//! would have had just before that instruction, and the stepper goes on from there. It does the same at an
//! opcode that it does not know, so a new opcode needs no change here.

mod flow;
mod micro;
mod operate;
mod resume;
mod shape;
mod threaded;
mod translate;

use super::Machine;
use super::fault::Failure;
use super::machine::WINDOW;
use micro::Micro;
use operate::{SPARE_WORDS, has_effects, operate};
use threaded::Cpu;

/// Runs a fresh machine for as long as the fast path can. Only input and output fail here.
pub(super) fn run(machine: &mut Machine) -> Result<(), Failure> {
    let Some(mut code) = translate::translate(machine.program) else { return Ok(()) };
    let steps = threaded::thread(&std::mem::take(&mut code.micros));
    let (gp, heap_base) = (machine.registers.gp as usize, machine.registers.hp as usize);
    let mut cpu = Cpu { pc: 0, fp: gp, gp, heap_base, hp: heap_base, margin: code.deepest + SPARE_WORDS };
    if cpu.fp < cpu.hp + cpu.margin {
        return Ok(());
    }
    loop {
        threaded::run(&steps, &mut machine.memory, &mut cpu);
        let Micro::Operate { op, operand, to, a, b } = steps[cpu.pc].micro else { break };
        machine.current = code.point(machine.program, cpu.pc).address;
        let frame = &machine.memory[cpu.fp..];
        let inputs = [a, b].map(|register| frame[usize::from(register)]);
        // An array must leave room for the deepest frame.
        match operate(machine, op, operand, inputs, (cpu.fp - cpu.margin) as i32) {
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

#[cfg(test)]
mod tests;
