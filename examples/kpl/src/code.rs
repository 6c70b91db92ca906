//! The instructions of the stack machine, and their listing.

use std::fmt::{self, Display};

use cocor_runtime::Span;

/// A frame begins with a function's result and these three words.
pub const DYNAMIC_LINK: usize = 1;
pub const RETURN_ADDRESS: usize = 2;
pub const STATIC_LINK: usize = 3;
pub const FRAME_HEADER: i32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Load the address, or the value, of word `q` in the frame that is `p` static links away.
    La,
    Lv,
    /// Load the constant `q`.
    Lc,
    /// Load indirectly.
    Li,
    /// Increment, or decrement, the top of the stack by `q`.
    Int,
    Dct,
    /// Jump to `q`: always, or on false.
    J,
    Fj,
    /// Halt.
    Hl,
    /// Store.
    St,
    /// Call the routine at `q`, whose declaration is `p` static links away.
    Call,
    /// Exit a procedure, or a function.
    Ep,
    Ef,
    /// Read a character, or an integer, to an address.
    Rc,
    Ri,
    /// Write a character, an integer, or a line end.
    Wrc,
    Wri,
    Wln,
    Ad,
    /// Subtract. In an index, `q` is the array's length, and the difference must be below it.
    Sb,
    Ml,
    Dv,
    Neg,
    /// Copy the top of the stack.
    Cv,
    Eq,
    Ne,
    Gt,
    Lt,
    Ge,
    Le,
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub op: Op,
    pub p: i32,
    pub q: i32,
}

#[derive(Default)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    /// Where each instruction comes from.
    pub spans: Vec<Span>,
    /// The address and the name of each routine, in order. The last is the main program.
    pub entries: Vec<(i32, String)>,
}

impl Program {
    pub fn here(&self) -> i32 {
        self.instructions.len() as i32
    }

    /// Gives the instruction's address.
    pub fn emit(&mut self, instruction: Instruction, span: Span) -> i32 {
        self.instructions.push(instruction);
        self.spans.push(span);
        self.here() - 1
    }

    /// Makes the jump at `address` lead here.
    pub fn land(&mut self, address: i32) {
        self.instructions[address as usize].q = self.here();
    }

    pub fn start(&self) -> usize {
        self.entries.last().map_or(0, |(address, _)| *address as usize)
    }

    pub fn routine_at(&self, address: usize) -> &str {
        &self.entries[self.entries.partition_point(|(entry, _)| *entry as usize <= address) - 1].1
    }
}

impl Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<4} {:>2} {:>5}", format!("{:?}", self.op).to_uppercase(), self.p, self.q)
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut entries = self.entries.iter().peekable();
        for (address, instruction) in (0..).zip(&self.instructions) {
            let name = entries.next_if(|(entry, _)| *entry == address).map(|(_, name)| format!("  ; {name}"));
            writeln!(f, "{address:>5}  {instruction}{}", name.unwrap_or_default())?;
        }
        Ok(())
    }
}
