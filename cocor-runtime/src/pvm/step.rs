//! Runs one instruction. This is the definition of the PVM, which the fast path must equal.

use super::FaultKind::{BadAddress, IllegalOpcode, MemoryViolation, NoReturnValue};
use super::fault::Failure;
use super::machine::WINDOW;
use super::operations::{add, character, compare, signature};
use super::program::Instruction;
use super::{HEADER_SIZE, Machine, Op};

impl Machine<'_> {
    /// Tells whether the program goes on.
    #[inline]
    pub(super) fn execute(&mut self) -> Result<bool, Failure> {
        let instruction = self.fetch()?;
        let Instruction { op, operand, .. } = instruction;
        (self.current, self.registers.pc) = (instruction.address, instruction.end());
        let variable = |base: i32| (base - 1).saturating_sub(operand);
        match op {
            Op::Halt => return Ok(false),
            Op::Trap => return NoReturnValue.because("control reached the end of the function"),
            Op::Dsp => self.reserve(operand)?,
            Op::Ldc => self.push(operand)?,
            Op::Lda => self.push(self.check(variable(self.registers.fp))?)?,
            Op::Ldga => self.push(self.check(variable(self.registers.gp))?)?,
            Op::Ldl => self.push(self.load(variable(self.registers.fp))?)?,
            Op::Stl | Op::Stlc | Op::Sto | Op::Stoc => {
                let value = self.pop()?;
                let address = if matches!(op, Op::Stl | Op::Stlc) { variable(self.registers.fp) } else { self.pop()? };
                self.store(address, if matches!(op, Op::Stlc | Op::Stoc) { character(value)? } else { value })?;
            }
            Op::Ldv => {
                let address = self.pop()?;
                self.push(self.load(address)?)?;
            }
            Op::Inc | Op::Dec | Op::Incc | Op::Decc => {
                let address = self.pop()?;
                let value = add(self.load(address)?, if matches!(op, Op::Inc | Op::Incc) { 1 } else { -1 })?;
                self.store(address, if matches!(op, Op::Incc | Op::Decc) { character(value)? } else { value })?;
            }
            Op::Dup => self.push(self.top(0)?)?,
            Op::Pop => _ = self.pop()?,
            Op::Ldxa | Op::Lde => {
                let (index, array) = (self.pop()?, self.pop()?);
                let address = self.element(array, index)?;
                self.push(if op == Op::Lde { self.load(address)? } else { address })?;
            }
            Op::Ste => {
                let (value, index, array) = (self.pop()?, self.pop()?, self.pop()?);
                self.store(self.element(array, index)?, value)?;
            }
            Op::Inpi | Op::Inpb | Op::Inpc => {
                let address = self.pop().and_then(|address| self.check(address))?;
                let value = self.operate(op, operand, 0, 0)?;
                self.store(address, value)?;
            }
            Op::Fhdr => {
                let mark = self.registers.sp;
                self.reserve(HEADER_SIZE)?;
                self.store(mark - HEADER_SIZE, self.registers.mp)?;
                self.registers.mp = mark;
            }
            Op::Call => {
                let frame = self.registers.mp;
                self.store(frame.saturating_sub(2), self.registers.fp)?;
                self.store(frame.saturating_sub(3), self.registers.pc)?;
                self.check(frame - 1)?;
                (self.registers.fp, self.registers.pc) = (frame, operand);
            }
            Op::Ret | Op::Retv => self.leave(op == Op::Ret)?,
            _ => match signature(op) {
                Some((inputs, has_result)) => {
                    let b = if inputs > 0 { self.pop()? } else { 0 };
                    let a = if inputs > 1 { self.pop()? } else { 0 };
                    let result = self.operate(op, operand, a, b)?;
                    if has_result {
                        self.push(result)?;
                    }
                }
                None if self.branches(op)? => self.registers.pc = operand,
                None => {}
            },
        }
        Ok(true)
    }

    #[inline]
    fn fetch(&self) -> Result<Instruction, Failure> {
        let pc = self.registers.pc;
        match self.number_at.get(pc as usize) {
            Some(Some(number)) => Ok(self.program.instructions[number.get() as usize - 1]),
            Some(None) => IllegalOpcode.because(format_args!("address {pc} is in the middle of an instruction")),
            None if pc == self.program.length => {
                BadAddress.because("control ran past the end of the code; is a HALT missing?")
            }
            None => BadAddress.because(format_args!("address {pc} is outside the code")),
        }
    }

    /// Does all of a branch but the jump, and tells whether to jump.
    #[inline]
    fn branches(&mut self, op: Op) -> Result<bool, Failure> {
        Ok(match op {
            Op::Brn => true,
            Op::Bze => self.pop()? == 0,
            Op::Bfalse | Op::Btrue => {
                let jumps = (self.top(0)? != 0) == (op == Op::Btrue);
                self.registers.sp += i32::from(!jumps);
                jumps
            }
            Op::Sfu | Op::Sfd => {
                let (last, first, address) = (self.top(0)?, self.top(1)?, self.top(2)?);
                let is_empty = if op == Op::Sfu { first > last } else { first < last };
                if !is_empty {
                    self.store(address, first)?;
                }
                is_empty
            }
            Op::Efu | Op::Efd => {
                let (last, address) = (self.top(0)?, self.top(2)?);
                let value = self.load(address)?;
                if value != last {
                    self.store(address, add(value, if op == Op::Efu { 1 } else { -1 })?)?;
                }
                value != last
            }
            _ => {
                let (b, a) = (self.pop()?, self.pop()?);
                compare(op, a, b)
            }
        })
    }

    fn leave(&mut self, has_value: bool) -> Result<(), Failure> {
        let frame = self.registers.fp;
        self.check(frame - HEADER_SIZE)?;
        let [caller, back, mark] = [self.load(frame - 2)?, self.load(frame - 3)?, self.load(frame - 4)?];
        if !(frame..=self.registers.gp).contains(&caller) {
            return BadAddress.because("there is no caller to return to, or its frame has been overwritten");
        }
        let registers = &mut self.registers;
        let sp = frame - i32::from(has_value);
        if sp < registers.hp {
            return MemoryViolation.because("the heap has grown over this frame");
        }
        (registers.sp, registers.fp, registers.pc, registers.mp) = (sp, caller, back, mark);
        Ok(())
    }

    /// Gives `address` if it may be written to.
    #[inline]
    fn check(&self, address: i32) -> Result<i32, Failure> {
        match (self.program.length..self.registers.gp).contains(&address) {
            true => Ok(address),
            false => MemoryViolation.because(format_args!("address {address} is no place for data")),
        }
    }

    #[inline]
    fn load(&self, address: i32) -> Result<i32, Failure> {
        match usize::try_from(address).ok().and_then(|address| self.memory.get(WINDOW + address)) {
            Some(&word) => Ok(word),
            None => MemoryViolation.because(format_args!("address {address} is outside memory")),
        }
    }

    #[inline]
    fn store(&mut self, address: i32, value: i32) -> Result<(), Failure> {
        let index = WINDOW + self.check(address)? as usize;
        self.memory[index] = value;
        Ok(())
    }

    /// The word that has `depth` words on top of it.
    #[inline]
    fn top(&self, depth: i32) -> Result<i32, Failure> {
        match self.registers.sp + depth {
            address if address < self.registers.gp => Ok(self.memory[WINDOW + address as usize]),
            _ => MemoryViolation.because("the stack has too few words for this instruction"),
        }
    }

    #[inline]
    fn pop(&mut self) -> Result<i32, Failure> {
        self.top(0).inspect(|_| self.registers.sp += 1)
    }

    #[inline]
    fn push(&mut self, value: i32) -> Result<(), Failure> {
        self.make_room(1)?;
        self.memory[WINDOW + self.registers.sp as usize] = value;
        Ok(())
    }

    #[inline]
    fn make_room(&mut self, words: i32) -> Result<(), Failure> {
        if words > self.registers.sp - self.registers.hp {
            return MemoryViolation
                .because("the stack has run into the heap: memory is too small, or a recursion never ends");
        }
        self.registers.sp -= words;
        Ok(())
    }

    /// Pushes zeros, or pops words if `count` is negative.
    fn reserve(&mut self, count: i32) -> Result<(), Failure> {
        if count < self.registers.sp - self.registers.gp {
            return MemoryViolation.because("the stack has too few words for this instruction");
        }
        self.make_room(count)?;
        let top = WINDOW + self.registers.sp as usize;
        self.memory[top..top + count.max(0) as usize].fill(0);
        Ok(())
    }
}
