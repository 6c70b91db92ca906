//! Runs one instruction. This is the definition of the PVM, which the fast path must equal.
//!
//! To add an opcode, give it a row in `op.rs` and an arm in [`Machine::perform`]. That `match` has no arm for "all others",
//! so rustc names an opcode that lacks one.

use std::string::ToString;

use super::FaultKind::{BadAddress, IllegalOpcode, MemoryViolation, NoReturnValue};
use super::code::UNPLACED;
use super::console::Console;
use super::fault::Failure;
use super::program::Instruction;
use super::values::{as_letter, character, divisor, fitting, printable, recased, square_root};
use super::{HEADER_SIZE, Machine, Op};

impl<'a> Machine<'a> {
    /// Tells whether the program goes on.
    #[inline]
    pub(super) fn execute(&mut self) -> Result<bool, Failure> {
        let instruction = self.fetch()?;
        (self.current, self.registers.pc) = (instruction.address, instruction.end());
        self.perform(instruction.op, instruction.operand)?;
        Ok(instruction.op != Op::Halt)
    }

    /// What each opcode does. `n` is its operand, and the program counter is already at the next instruction.
    #[inline]
    pub(super) fn perform(&mut self, op: Op, n: i32) -> Result<(), Failure> {
        let variable = |base: i32| (base - 1).saturating_sub(n);
        let (local, global) = (variable(self.registers.fp), variable(self.registers.gp));
        match op {
            Op::Nop | Op::Halt => Ok(()),
            Op::Trap => NoReturnValue.because("control reached the end of the function"),

            // The stack and variables.
            Op::Dsp => self.reserve(n),
            Op::Dup => self.push(self.top(0)?),
            Op::Pop => self.pop().map(drop),
            Op::Ldc => self.push(n),
            Op::Lda => self.push(self.check(local)?),
            Op::Ldga => self.push(self.check(global)?),
            Op::Ldl => self.push(self.load(local)?),
            Op::Ldv => self.pop().and_then(|address| self.push(self.load(address)?)),
            Op::Stl => self.pop().and_then(|value| self.store(local, value)),
            Op::Stlc => self.pop().and_then(|value| self.store(local, character(value)?)),
            Op::Sto => self.pop_two().and_then(|(address, value)| self.store(address, value)),
            Op::Stoc => self.pop_two().and_then(|(address, value)| self.store(address, character(value)?)),
            Op::Inc => self.update(|old| fitting(i64::from(old) + 1)),
            Op::Dec => self.update(|old| fitting(i64::from(old) - 1)),
            Op::Incc => self.update(|old| character(fitting(i64::from(old) + 1)?)),
            Op::Decc => self.update(|old| character(fitting(i64::from(old) - 1)?)),

            // Arrays.
            Op::Anew => self.pop().and_then(|length| self.allocate(length)).and_then(|array| self.push(array)),
            Op::Acpy => self.pop().and_then(|array| self.duplicate(array)).and_then(|copy| self.push(copy)),
            Op::Alen => self.pop().and_then(|array| self.push(self.length(array)?)),
            Op::Aeq => self.pop_two().and_then(|(a, b)| self.push(self.are_equal(a, b)?.into())),
            Op::Ldxa => self.pop_two().and_then(|(array, index)| self.push(self.element(array, index)?)),
            Op::Lde => self.pop_two().and_then(|(array, index)| self.push(self.load(self.element(array, index)?)?)),
            Op::Ste => {
                let value = self.pop()?;
                let (array, index) = self.pop_two()?;
                self.store(self.element(array, index)?, value)
            }

            // Arithmetic and logic.
            Op::Add => self.binary(|a, b| fitting(i64::from(a) + i64::from(b))),
            Op::Sub => self.binary(|a, b| fitting(i64::from(a) - i64::from(b))),
            Op::Mul => self.binary(|a, b| fitting(i64::from(a) * i64::from(b))),
            Op::Div => self.binary(|a, b| fitting(i64::from(a) / divisor(a, b)?)),
            Op::Rem => self.binary(|a, b| fitting(i64::from(a) % divisor(a, b)?)),
            Op::Max => self.binary(|a, b| Ok(a.max(b))),
            Op::Min => self.binary(|a, b| Ok(a.min(b))),
            Op::And => self.binary(|a, b| Ok(a & b)),
            Op::Or => self.binary(|a, b| Ok(a | b)),
            Op::Neg => self.unary(|b| fitting(-i64::from(b))),
            Op::Abs => self.unary(|b| fitting(i64::from(b).abs())),
            Op::Sqrt => self.unary(square_root),
            Op::Not => self.unary(|b| Ok((b == 0).into())),
            Op::I2c => self.unary(character),
            Op::Cap => self.unary(|b| Ok(recased(b, char::to_uppercase))),
            Op::Low => self.unary(|b| Ok(recased(b, char::to_lowercase))),
            Op::Islet => self.unary(|b| Ok(as_letter(b).is_some().into())),
            Op::Ceq => self.binary(|a, b| Ok((a == b).into())),
            Op::Cne => self.binary(|a, b| Ok((a != b).into())),
            Op::Clt => self.binary(|a, b| Ok((a < b).into())),
            Op::Cle => self.binary(|a, b| Ok((a <= b).into())),
            Op::Cgt => self.binary(|a, b| Ok((a > b).into())),
            Op::Cge => self.binary(|a, b| Ok((a >= b).into())),

            // Branches and calls.
            Op::Brn => self.jump_if(true, n),
            Op::Bze => self.pop().and_then(|b| self.jump_if(b == 0, n)),
            Op::Beq => self.pop_two().and_then(|(a, b)| self.jump_if(a == b, n)),
            Op::Bne => self.pop_two().and_then(|(a, b)| self.jump_if(a != b, n)),
            Op::Blt => self.pop_two().and_then(|(a, b)| self.jump_if(a < b, n)),
            Op::Ble => self.pop_two().and_then(|(a, b)| self.jump_if(a <= b, n)),
            Op::Bgt => self.pop_two().and_then(|(a, b)| self.jump_if(a > b, n)),
            Op::Bge => self.pop_two().and_then(|(a, b)| self.jump_if(a >= b, n)),
            Op::Bfalse => self.jump_or_pop(self.top(0)? == 0, n),
            Op::Btrue => self.jump_or_pop(self.top(0)? != 0, n),
            Op::Sfu => self.start_counting(|first, last| first > last, n),
            Op::Sfd => self.start_counting(|first, last| first < last, n),
            Op::Efu => self.count(1, n),
            Op::Efd => self.count(-1, n),
            Op::Fhdr => self.push_header(),
            Op::Call => self.call(n),
            Op::Ret => self.leave(true),
            Op::Retv => self.leave(false),

            // Input and output.
            Op::Inpi => self.read(Console::read_integer),
            Op::Inpb => self.read(Console::read_boolean),
            Op::Inpc => self.read(|console| character(console.read_character()?)),
            Op::Inpl => self.console.skip_line(),
            Op::Prni => self.pop().and_then(|b| self.console.print(format_args!(" {b}"))),
            Op::Prnb => self.pop().and_then(|b| self.console.print(format_args!(" {:6}", b != 0))),
            Op::Prnc => self.pop().and_then(|b| self.console.print(format_args!("{}", printable(b)))),
            Op::Prns => self.console.print(format_args!("{}", self.string(n))),
            Op::Prnl => self.console.print(format_args!("\n")),
            Op::Prniw => self.pop_two().and_then(|(a, b)| self.console.print_in(b, &a.to_string())),
            Op::Prnbw => self.pop_two().and_then(|(a, b)| self.console.print_in(b, &(a != 0).to_string())),
            Op::Prncw => self.pop_two().and_then(|(a, b)| self.console.print_in(b, &printable(a).to_string())),
            Op::Prnsw => self.pop().and_then(|b| self.console.print_in(b, self.string(n))),
            Op::Stack => self.console.print(format_args!("\n{}", self.stack_dump())),
            Op::Heap => self.console.print(format_args!("\n{}", self.heap_dump())),
        }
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
            None if pc == UNPLACED => {
                BadAddress.because("address -1 is outside the code; has the compiler left a label without `place`?")
            }
            None => BadAddress.because(format_args!("address {pc} is outside the code")),
        }
    }

    /// Replaces the top word by what `operation` makes of it.
    #[inline]
    fn unary(&mut self, operation: impl FnOnce(i32) -> Result<i32, Failure>) -> Result<(), Failure> {
        let b = self.pop()?;
        self.push(operation(b)?)
    }

    /// Likewise the top two words. The second argument was on top.
    #[inline]
    fn binary(&mut self, operation: impl FnOnce(i32, i32) -> Result<i32, Failure>) -> Result<(), Failure> {
        let (a, b) = self.pop_two()?;
        self.push(operation(a, b)?)
    }

    /// Pops an address, and changes the word there.
    #[inline]
    fn update(&mut self, change: impl FnOnce(i32) -> Result<i32, Failure>) -> Result<(), Failure> {
        let address = self.pop()?;
        self.store(address, change(self.load(address)?)?)
    }

    /// Pops an address, and reads a word to there.
    fn read(&mut self, read: impl FnOnce(&mut Console<'a>) -> Result<i32, Failure>) -> Result<(), Failure> {
        let address = self.pop().and_then(|address| self.check(address))?;
        let value = read(&mut self.console)?;
        self.store(address, value)
    }

    /// The string that is the operand `n`.
    fn string(&self, n: i32) -> &'a str {
        &self.program.strings[n as usize]
    }

    #[inline]
    fn jump_if(&mut self, condition: bool, address: i32) -> Result<(), Failure> {
        if condition {
            self.registers.pc = address;
        }
        Ok(())
    }

    #[inline]
    fn jump_or_pop(&mut self, condition: bool, address: i32) -> Result<(), Failure> {
        if condition { self.jump_if(true, address) } else { self.pop().map(drop) }
    }

    /// The stack has the address of a loop's variable, its first value and its last.
    fn start_counting(&mut self, is_empty: fn(i32, i32) -> bool, end: i32) -> Result<(), Failure> {
        let (last, first, address) = (self.top(0)?, self.top(1)?, self.top(2)?);
        if is_empty(first, last) { self.jump_if(true, end) } else { self.store(address, first) }
    }

    #[inline]
    fn count(&mut self, step: i64, body: i32) -> Result<(), Failure> {
        let (last, address) = (self.top(0)?, self.top(2)?);
        let value = self.load(address)?;
        if value != last {
            self.store(address, fitting(i64::from(value) + step)?)?;
        }
        self.jump_if(value != last, body)
    }

    fn push_header(&mut self) -> Result<(), Failure> {
        let mark = self.registers.sp;
        self.reserve(HEADER_SIZE)?;
        self.store(mark - HEADER_SIZE, self.registers.mp)?;
        self.registers.mp = mark;
        Ok(())
    }

    fn call(&mut self, entry: i32) -> Result<(), Failure> {
        let frame = self.registers.mp;
        self.store(frame.saturating_sub(2), self.registers.fp)?;
        self.store(frame.saturating_sub(3), self.registers.pc)?;
        self.check(frame - 1)?;
        (self.registers.fp, self.registers.pc) = (frame, entry);
        Ok(())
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
}
