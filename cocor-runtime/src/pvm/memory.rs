//! How an instruction reaches the stack, variables and arrays. Each access is checked.

use std::format;

use super::FaultKind::{HeapAllocation, MemoryViolation, NullReference, SubscriptOutOfRange};
use super::Machine;
use super::fault::Failure;
use super::machine::WINDOW;

impl Machine<'_> {
    /// Gives `address` if it may be written to.
    #[inline]
    pub(super) fn check(&self, address: i32) -> Result<i32, Failure> {
        match (self.program.length..self.registers.gp).contains(&address) {
            true => Ok(address),
            false => MemoryViolation.because(format_args!("address {address} is no place for data")),
        }
    }

    #[inline]
    pub(super) fn load(&self, address: i32) -> Result<i32, Failure> {
        match usize::try_from(address).ok().and_then(|address| self.memory.get(WINDOW + address)) {
            Some(&word) => Ok(word),
            None => MemoryViolation.because(format_args!("address {address} is outside memory")),
        }
    }

    #[inline]
    pub(super) fn store(&mut self, address: i32, value: i32) -> Result<(), Failure> {
        let index = WINDOW + self.check(address)? as usize;
        self.memory[index] = value;
        Ok(())
    }

    /// The word that has `depth` words on top of it.
    #[inline]
    pub(super) fn top(&self, depth: i32) -> Result<i32, Failure> {
        match self.registers.sp + depth {
            address if address < self.registers.gp => Ok(self.memory[WINDOW + address as usize]),
            _ => MemoryViolation.because("the stack has too few words for this instruction"),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Result<i32, Failure> {
        self.top(0).inspect(|_| self.registers.sp += 1)
    }

    /// The second was on top.
    #[inline]
    pub(super) fn pop_two(&mut self) -> Result<(i32, i32), Failure> {
        let b = self.pop()?;
        Ok((self.pop()?, b))
    }

    #[inline]
    pub(super) fn push(&mut self, value: i32) -> Result<(), Failure> {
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
    pub(super) fn reserve(&mut self, count: i32) -> Result<(), Failure> {
        if count < self.registers.sp - self.registers.gp {
            return MemoryViolation.because("the stack has too few words for this instruction");
        }
        self.make_room(count)?;
        let top = WINDOW + self.registers.sp as usize;
        self.memory[top..top + count.max(0) as usize].fill(0);
        Ok(())
    }

    /// An array is its length and then its elements. One word stays free for the reference.
    pub(super) fn allocate(&mut self, length: i32) -> Result<i32, Failure> {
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

    pub(super) fn duplicate(&mut self, array: i32) -> Result<i32, Failure> {
        let length = self.length(array)?;
        let (copy, from) = (self.allocate(length)?, WINDOW + array as usize);
        self.memory.copy_within(from..=from + length as usize, WINDOW + copy as usize);
        Ok(copy)
    }

    /// Whether both are null, or have the same elements.
    pub(super) fn are_equal(&self, a: i32, b: i32) -> Result<bool, Failure> {
        if a == 0 || b == 0 {
            return Ok(a == b);
        }
        Ok(self.words(a, a + self.length(a)? + 1) == self.words(b, b + self.length(b)? + 1))
    }

    /// The length of what `array` refers to, which lies wholly on the heap.
    #[inline]
    pub(super) fn length(&self, array: i32) -> Result<i32, Failure> {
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
