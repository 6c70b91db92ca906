//! The instructions that only take values from the stack and give at most one back: arithmetic,
//! arrays, input and output. The stepper and the fast path share them.

use std::format;
use std::string::ToString;

use super::FaultKind::{
    DivisionByZero, HeapAllocation, MemoryViolation, NullReference, SubscriptOutOfRange, ValueOutOfRange,
};
use super::fault::Failure;
use super::machine::WINDOW;
use super::{Machine, Op};

/// For such an instruction, how many words it pops and whether it pushes one.
#[inline]
pub(super) fn signature(op: Op) -> Option<(usize, bool)> {
    Some(match op {
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Max | Op::Min | Op::And | Op::Or | Op::Aeq => (2, true),
        Op::Ceq | Op::Cne | Op::Clt | Op::Cle | Op::Cgt | Op::Cge => (2, true),
        Op::Neg | Op::Abs | Op::Sqrt | Op::Not | Op::I2c | Op::Cap | Op::Low | Op::Islet => (1, true),
        Op::Anew | Op::Alen | Op::Acpy => (1, true),
        Op::Prniw | Op::Prnbw | Op::Prncw => (2, false),
        Op::Prni | Op::Prnb | Op::Prnc | Op::Prnsw => (1, false),
        Op::Nop | Op::Prns | Op::Prnl | Op::Inpl | Op::Stack | Op::Heap => (0, false),
        _ => return None,
    })
}

/// `op` is a comparison, or a branch that compares.
#[inline]
pub(super) fn compare(op: Op, a: i32, b: i32) -> bool {
    match op {
        Op::Ceq | Op::Beq => a == b,
        Op::Cne | Op::Bne => a != b,
        Op::Clt | Op::Blt => a < b,
        Op::Cle | Op::Ble => a <= b,
        Op::Cgt | Op::Bgt => a > b,
        _ => a >= b,
    }
}

#[inline]
fn fitting(exact: i64) -> Result<i32, Failure> {
    exact.try_into().or_else(|_| ValueOutOfRange.because(format_args!("the result {exact} does not fit in 32 bits")))
}

#[inline]
pub(super) fn add(a: i32, b: i32) -> Result<i32, Failure> {
    fitting(i64::from(a) + i64::from(b))
}

#[inline]
pub(super) fn character(value: i32) -> Result<i32, Failure> {
    match value {
        0..=255 => Ok(value),
        _ => ValueOutOfRange.because(format_args!("{value} is not a character, which is 0 to 255")),
    }
}

fn as_letter(value: i32) -> Option<char> {
    u8::try_from(value).ok().map(char::from).filter(|c| c.is_alphabetic())
}

/// `value` in its other case, if that is one character too.
fn recased<I: ExactSizeIterator<Item = char>>(value: i32, convert: fn(char) -> I) -> i32 {
    let other = as_letter(value).map(convert).filter(|other| other.len() == 1).and_then(|mut other| other.next());
    other.and_then(|c| u8::try_from(c).ok()).map_or(value, i32::from)
}

fn printable(value: i32) -> char {
    char::from(value.unsigned_abs() as u8)
}

impl Machine<'_> {
    /// `b` was on top of `a`. Also reads for `INPI`, `INPB` and `INPC`.
    #[inline]
    pub(super) fn operate(&mut self, op: Op, operand: i32, a: i32, b: i32) -> Result<i32, Failure> {
        let (wide_a, wide_b) = (i64::from(a), i64::from(b));
        match op {
            Op::Add => add(a, b),
            Op::Sub => fitting(wide_a - wide_b),
            Op::Mul => fitting(wide_a * wide_b),
            Op::Div | Op::Rem if b == 0 => DivisionByZero.because(format_args!("{a} is divided by 0")),
            Op::Div => fitting(wide_a / wide_b),
            Op::Rem => fitting(wide_a % wide_b),
            Op::Max => Ok(a.max(b)),
            Op::Min => Ok(a.min(b)),
            Op::And => Ok(a & b),
            Op::Or => Ok(a | b),
            Op::Ceq | Op::Cne | Op::Clt | Op::Cle | Op::Cgt | Op::Cge => Ok(compare(op, a, b).into()),
            Op::Neg => fitting(-wide_b),
            Op::Abs => fitting(wide_b.abs()),
            Op::Sqrt => {
                b.checked_isqrt().map_or_else(|| ValueOutOfRange.because(format_args!("{b} has no square root")), Ok)
            }
            Op::Not => Ok((b == 0).into()),
            Op::I2c => character(b),
            Op::Cap => Ok(recased(b, char::to_uppercase)),
            Op::Low => Ok(recased(b, char::to_lowercase)),
            Op::Islet => Ok(as_letter(b).is_some().into()),
            Op::Anew => self.allocate(b),
            Op::Alen => self.length(b),
            Op::Acpy => self.duplicate(b),
            Op::Aeq if a == 0 || b == 0 => Ok((a == b).into()),
            Op::Aeq => Ok((self.words(a, a + self.length(a)? + 1) == self.words(b, b + self.length(b)? + 1)).into()),
            Op::Inpi => self.console.read_integer(),
            Op::Inpb => self.console.read_boolean(),
            Op::Inpc => character(self.console.read_character()?),
            _ => self.communicate(op, operand, a, b).map(|()| 0),
        }
    }

    fn communicate(&mut self, op: Op, operand: i32, a: i32, b: i32) -> Result<(), Failure> {
        let text = || &self.program.strings[operand as usize];
        match op {
            Op::Inpl => self.console.skip_line(),
            Op::Prni => self.console.print(format_args!(" {b}")),
            Op::Prnb => self.console.print(format_args!(" {:6}", b != 0)),
            Op::Prnc => self.console.print(format_args!("{}", printable(b))),
            Op::Prns => self.console.print(format_args!("{}", text())),
            Op::Prnl => self.console.print(format_args!("\n")),
            Op::Prniw => self.console.print_in(b, &a.to_string()),
            Op::Prnbw => self.console.print_in(b, &(a != 0).to_string()),
            Op::Prncw => self.console.print_in(b, &printable(a).to_string()),
            Op::Prnsw => self.console.print_in(b, text()),
            Op::Stack | Op::Heap => {
                let dump = if op == Op::Stack { self.stack_dump() } else { self.heap_dump() };
                self.console.print(format_args!("\n{dump}"))
            }
            _ => Ok(()),
        }
    }

    /// An array is its length and then its elements. One word stays free for the reference.
    fn allocate(&mut self, length: i32) -> Result<i32, Failure> {
        let (array, room) = (self.registers.hp, self.registers.sp - self.registers.hp - 2);
        if length <= 0 {
            return HeapAllocation.because(format!("an array cannot have {length} elements"));
        }
        if length > room {
            return HeapAllocation.because(format!(
                "an array of {length} elements does not fit in the {} words that are free",
                room.max(0)
            ));
        }
        self.registers.hp += length + 1;
        let words = &mut self.memory[WINDOW + array as usize..WINDOW + self.registers.hp as usize];
        words.fill(0);
        words[0] = length;
        Ok(array)
    }

    fn duplicate(&mut self, array: i32) -> Result<i32, Failure> {
        let length = self.length(array)?;
        let (copy, from) = (self.allocate(length)?, WINDOW + array as usize);
        self.memory.copy_within(from..=from + length as usize, WINDOW + copy as usize);
        Ok(copy)
    }

    /// The length of what `array` refers to, which lies wholly on the heap.
    #[inline]
    fn length(&self, array: i32) -> Result<i32, Failure> {
        if array == 0 {
            return NullReference.because("the array has not been created with `new`");
        }
        let length =
            (self.program.length..self.registers.hp).contains(&array).then(|| self.memory[WINDOW + array as usize]);
        match length {
            Some(length) if (0..self.registers.hp - array).contains(&length) => Ok(length),
            _ => MemoryViolation.because(format_args!("address {array} is not an array")),
        }
    }

    #[inline]
    pub(super) fn element(&self, array: i32, index: i32) -> Result<i32, Failure> {
        match self.length(array)? {
            length if (0..length).contains(&index) => Ok(array + 1 + index),
            length => {
                SubscriptOutOfRange.because(format_args!("the subscript is {index}, but must be 0 to {}", length - 1))
            }
        }
    }
}
