//! The stack machine. It trusts its code, which only the compiler makes.

use std::io::Write;

use cocor_runtime::Source;
use kit::{Console, Fault, Running};

use crate::code::{DYNAMIC_LINK, Instruction, Op, Program, RETURN_ADDRESS, STATIC_LINK};

struct Machine {
    /// Above `height` it holds only what `DCT` has just left: the arguments of a call.
    words: Vec<i32>,
    height: usize,
    /// The start of the current frame.
    base: usize,
    pc: usize,
    memory: usize,
}

/// `memory` is the most words on the stack.
pub fn run(
    program: &Program,
    source: &Source,
    console: &mut Console,
    memory: usize,
    how: Running,
) -> Result<(), Fault> {
    let mut machine = Machine { words: Vec::new(), height: 0, base: 0, pc: program.start(), memory };
    let mut steps = 0;
    if how.trace {
        kit::say("   pc  op    p     q        b       t  top of stack\n");
    }
    loop {
        let (address, instruction) = (machine.pc, program.instructions[machine.pc]);
        let outcome = how.step(&mut steps).and_then(|()| {
            if how.trace {
                console.flush()?;
                machine.trace(instruction);
            }
            machine.execute(instruction, console)
        });
        if let Err(fault) = outcome {
            let calls = machine.calls().map(|call| (program.routine_at(call), program.spans[call].start));
            let chain = source.call_chain(program.routine_at(address), calls);
            return Err(fault.at(program.spans[address].clone()).with_note(chain));
        }
        if instruction.op == Op::Hl {
            return Ok(());
        }
    }
}

impl Machine {
    fn trace(&self, instruction: Instruction) {
        let top = String::from_iter(self.words[..self.height].iter().rev().take(3).map(|word| format!(" {word}")));
        let line = format!("{:>5}  {instruction}  {:>7} {:>7} {top}", self.pc, self.base, self.height as isize - 1);
        kit::say(&format!("{}\n", line.trim_end()));
    }

    /// The addresses of the `CALL`s that led here, the latest first.
    fn calls(&self) -> impl Iterator<Item = usize> {
        let caller = |&base: &usize| (base > 0).then(|| self.words[base + DYNAMIC_LINK] as usize);
        let frames = std::iter::successors(Some(self.base), caller).take_while(|&base| base > 0);
        frames.map(|base| self.words[base + RETURN_ADDRESS] as usize - 1)
    }

    /// The start of the frame that is so many static links away.
    fn frame(&self, links: i32) -> usize {
        (0..links).fold(self.base, |base, _| self.words[base + STATIC_LINK] as usize)
    }

    /// New words are 0.
    fn resize(&mut self, height: usize) -> Result<(), Fault> {
        if height > self.memory {
            return Err(Fault::new("stack overflow", format!("`--memory` allows {} words", self.memory)));
        }
        self.words.resize(height, 0);
        self.height = height;
        Ok(())
    }

    fn push(&mut self, word: i32) -> Result<(), Fault> {
        self.resize(self.height + 1)?;
        self.words[self.height - 1] = word;
        Ok(())
    }

    fn pop(&mut self) -> i32 {
        self.words.truncate(self.height);
        self.height -= 1;
        self.words.pop().unwrap_or(0)
    }

    fn store(&mut self, word: i32) {
        let address = self.pop();
        self.words[address as usize] = word;
    }

    fn execute(&mut self, Instruction { op, p, q }: Instruction, console: &mut Console) -> Result<(), Fault> {
        self.pc += 1;
        match op {
            Op::La => self.push(self.frame(p) as i32 + q)?,
            Op::Lv => self.push(self.words[self.frame(p) + q as usize])?,
            Op::Lc => self.push(q)?,
            Op::Li => self.words[self.height - 1] = self.words[self.words[self.height - 1] as usize],
            Op::Neg => self.words[self.height - 1] = self.words[self.height - 1].wrapping_neg(),
            Op::Cv => self.push(self.words[self.height - 1])?,
            Op::Int => self.resize(self.height + q as usize)?,
            Op::Dct => self.height -= q as usize,
            Op::J => self.pc = q as usize,
            Op::Fj if self.pop() == 0 => self.pc = q as usize,
            Op::Fj | Op::Hl => {}
            Op::St => {
                let word = self.pop();
                self.store(word);
            }
            Op::Call => {
                let header = [0, self.base as i32, self.pc as i32, self.frame(p) as i32];
                self.words[self.height..][..header.len()].copy_from_slice(&header);
                (self.base, self.pc) = (self.height, q as usize);
            }
            Op::Ep | Op::Ef => {
                let frame = self.base;
                (self.base, self.pc) =
                    (self.words[frame + DYNAMIC_LINK] as usize, self.words[frame + RETURN_ADDRESS] as usize);
                self.resize(frame + usize::from(op == Op::Ef))?;
            }
            Op::Rc => self.store(console.read_character()? as i32),
            Op::Ri => self.store(console.read_integer()?),
            Op::Wrc => write!(console, "{}", char::from_u32(self.pop() as u32).unwrap_or(char::REPLACEMENT_CHARACTER))?,
            Op::Wri => write!(console, "{}", self.pop())?,
            Op::Wln => writeln!(console)?,
            Op::Sb if q > 0 => self.combine(|index, first| match (first..=q).contains(&index) {
                true => Ok(index - first),
                false => {
                    Err(Fault::new("index out of range", format!("this is {index}, but the array runs from 1 to {q}")))
                }
            })?,
            Op::Dv => {
                self.combine(|a, b| if b == 0 { Err(Fault::division_by_zero()) } else { Ok(a.wrapping_div(b)) })?
            }
            Op::Ad => self.combine(|a, b| Ok(a.wrapping_add(b)))?,
            Op::Sb => self.combine(|a, b| Ok(a.wrapping_sub(b)))?,
            Op::Ml => self.combine(|a, b| Ok(a.wrapping_mul(b)))?,
            Op::Eq => self.combine(|a, b| Ok((a == b).into()))?,
            Op::Ne => self.combine(|a, b| Ok((a != b).into()))?,
            Op::Gt => self.combine(|a, b| Ok((a > b).into()))?,
            Op::Lt => self.combine(|a, b| Ok((a < b).into()))?,
            Op::Ge => self.combine(|a, b| Ok((a >= b).into()))?,
            Op::Le => self.combine(|a, b| Ok((a <= b).into()))?,
        }
        Ok(())
    }

    fn combine(&mut self, operation: impl FnOnce(i32, i32) -> Result<i32, Fault>) -> Result<(), Fault> {
        let right = self.pop();
        self.words[self.height - 1] = operation(self.words[self.height - 1], right)?;
        Ok(())
    }
}
