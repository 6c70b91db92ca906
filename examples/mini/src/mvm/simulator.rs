//! Runs a memory image.

use std::io::Write;

use kit::{Console, Fault, Running};

use super::Op;
use super::load::Image;

struct Simulator<'a> {
    memory: &'a mut [u8],
    pc: usize,
}

/// Gives the number of instructions that it has run.
pub fn run(image: &mut Image, console: &mut Console, how: Running) -> Result<u64, Fault> {
    let mut simulator = Simulator { memory: &mut image.memory, pc: image.start.unwrap_or(0) };
    let (mut steps, mut previous) = (0, simulator.pc);
    loop {
        let address = simulator.pc;
        match how.step(&mut steps).and_then(|()| simulator.step(console, how.trace)) {
            Ok(Op::Halt) => {
                if !image.loads.iter().any(|(filled, _)| filled.contains(&address)) {
                    console.flush()?;
                    kit::say(&format!(
                        "warning: nothing was loaded at {address:04X}, and empty memory reads as `HALT`\n"
                    ));
                }
                return Ok(steps);
            }
            Ok(_) => previous = address,
            Err(fault) => {
                let origin = |at: usize| {
                    let (filled, digits) = image.loads.iter().rfind(|(filled, _)| filled.contains(&at))?;
                    let start = digits.start + 2 * (at - filled.start);
                    Some(start..start + 2)
                };
                let span = origin(address).or_else(|| origin(previous)).unwrap_or_default();
                return Err(fault.at(span).with_note(format!("at address {address:04X}")));
            }
        }
    }
}

fn past_the_end() -> Fault {
    Fault::new("bad address", "this reaches past the end of memory, at FFFF")
}

impl Simulator<'_> {
    /// The most significant byte comes first.
    fn word(&self, address: usize) -> Result<u16, Fault> {
        match self.memory.get(address..address + 2) {
            Some(&[high, low]) => Ok(u16::from_be_bytes([high, low])),
            _ => Err(past_the_end()),
        }
    }

    /// The operation, the destination, and the values of the two sources. What it does not have is 0.
    fn fetch(&self) -> Result<(Op, [u16; 3]), Fault> {
        let [code, modes] = self.word(self.pc)?.to_be_bytes();
        let illegal = || Fault::new("illegal opcode", format!("{code:02X} is no operation"));
        let (op, ..) = *Op::ALL.get(usize::from(code)).ok_or_else(illegal)?;
        let mut operands = [0; 3];
        for (index, mode) in [0, modes >> 4, modes & 15].into_iter().enumerate().take(op.operands()) {
            let word = self.word(self.pc + 2 + 2 * index)?;
            operands[index] = match mode {
                0 => word,
                1 => self.word(word.into())?,
                _ => return Err(Fault::new("illegal addressing mode", format!("{mode:X} is neither 0 nor 1"))),
            };
        }
        Ok((op, operands))
    }

    fn step(&mut self, console: &mut Console, is_traced: bool) -> Result<Op, Fault> {
        let (address, (op, [target, first, second])) = (self.pc, self.fetch()?);
        let result =
            op.apply((first as i16).into(), (second as i16).into()).ok_or_else(Fault::division_by_zero)? as u16;
        self.pc += op.size();
        let target = usize::from(target);
        let mut output = Vec::new();
        match op {
            Op::Halt => {}
            Op::Bne | Op::Beq if (first == 0) == (op == Op::Beq) => self.pc = target,
            Op::Bne | Op::Beq => {}
            Op::Prti => write!(output, "{}", first as i16)?,
            Op::Prts => {
                let rest = &self.memory[first.into()..];
                output.extend(&rest[..rest.iter().position(|&byte| byte == 0).ok_or_else(past_the_end)?]);
            }
            _ => {
                self.memory.get_mut(target..target + 2).ok_or_else(past_the_end)?.copy_from_slice(&result.to_be_bytes())
            }
        }
        if is_traced {
            let (name, gap) = (op.mnemonic(), if output.is_empty() && op != Op::Halt { "" } else { " " });
            kit::say(&format!("{address:04X} {name:<4} {target:04X}, {first:04X}, {second:04X} -> {result:04X}{gap}"));
        }
        console.write_all(&output)?;
        if is_traced && op != Op::Halt {
            console.flush()?;
            kit::say(if output.ends_with(b"\n") { "" } else { "\n" });
        }
        Ok(op)
    }
}
