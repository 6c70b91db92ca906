//! The register code.

use super::WINDOW;
use crate::pvm::Op;

/// A word of the current frame, as an index into the window that ends at the frame pointer.
pub type Register = u16;

/// The register for the word at `offset` in the frame.
pub fn register(offset: usize) -> Register {
    (WINDOW - 1 - offset) as Register
}

/// `target`s are indices of instructions during translation, and of micros after it.
#[derive(Clone, Copy, Debug)]
pub enum Micro {
    Move {
        to: Register,
        a: Register,
    },
    Constant {
        to: Register,
        value: i32,
    },
    /// Clears the registers from `to` upwards.
    Clear {
        to: Register,
        count: u16,
    },
    GetGlobal {
        to: Register,
        offset: u16,
    },
    SetGlobal {
        offset: u16,
        a: Register,
    },
    Add {
        to: Register,
        a: Register,
        b: Register,
    },
    AddConstant {
        to: Register,
        a: Register,
        value: i32,
    },
    Sub {
        to: Register,
        a: Register,
        b: Register,
    },
    Mul {
        to: Register,
        a: Register,
        b: Register,
    },
    Div {
        to: Register,
        a: Register,
        b: Register,
    },
    Rem {
        to: Register,
        a: Register,
        b: Register,
    },
    /// Gives bit 0, 1 or 2 of `outcomes`, as `a` is less than, equal to or greater than `b`.
    Compare {
        to: Register,
        a: Register,
        b: Register,
        outcomes: u8,
    },
    CheckCharacter {
        a: Register,
    },
    /// Gives the address of an element.
    Index {
        to: Register,
        array: Register,
        index: Register,
    },
    GetElement {
        to: Register,
        array: Register,
        index: Register,
    },
    SetElement {
        array: Register,
        index: Register,
        a: Register,
    },
    SetElementConstant {
        array: Register,
        index: Register,
        value: i32,
    },
    Load {
        to: Register,
        address: Register,
    },
    Store {
        address: Register,
        a: Register,
    },
    Jump {
        target: u32,
    },
    JumpIfLess {
        a: Register,
        b: Register,
        target: u32,
    },
    JumpIfAtMost {
        a: Register,
        b: Register,
        target: u32,
    },
    JumpIfEqual {
        a: Register,
        b: Register,
        target: u32,
    },
    JumpIfUnequal {
        a: Register,
        b: Register,
        target: u32,
    },
    /// Jumps if `a` is one of `low` and the `span` values after it, which may wrap around.
    JumpIfWithin {
        a: Register,
        low: i32,
        span: u32,
        target: u32,
    },
    /// Unless `a` equals `b`, adds `step` to `a` and jumps.
    Count {
        a: Register,
        b: Register,
        step: i32,
        target: u32,
    },
    /// `header` is the offset of the callee's frame in this one.
    Call {
        header: u16,
        target: u32,
    },
    Return,
    /// Stops the run, so that the stepper performs one instruction.
    Operate {
        op: Op,
        operand: i32,
        to: Option<Register>,
        a: Register,
        b: Register,
    },
    /// Stops the run for good.
    Exit,
}

impl Micro {
    /// The register that this micro writes last, after all its checks.
    pub fn destination(&mut self) -> Option<&mut Register> {
        match self {
            Micro::Move { to, .. }
            | Micro::GetGlobal { to, .. }
            | Micro::Add { to, .. }
            | Micro::AddConstant { to, .. }
            | Micro::Sub { to, .. }
            | Micro::Mul { to, .. }
            | Micro::Div { to, .. }
            | Micro::Rem { to, .. }
            | Micro::Compare { to, .. }
            | Micro::GetElement { to, .. }
            | Micro::Load { to, .. } => Some(to),
            Micro::Operate { to, .. } => to.as_mut(),
            _ => None,
        }
    }

    pub fn target(&mut self) -> Option<&mut u32> {
        match self {
            Micro::Jump { target }
            | Micro::JumpIfLess { target, .. }
            | Micro::JumpIfAtMost { target, .. }
            | Micro::JumpIfEqual { target, .. }
            | Micro::JumpIfUnequal { target, .. }
            | Micro::JumpIfWithin { target, .. }
            | Micro::Count { target, .. }
            | Micro::Call { target, .. } => Some(target),
            _ => None,
        }
    }

    /// For a conditional jump: the one that jumps to `target` just when this one does not jump.
    pub fn inverted(self, target: u32) -> Option<Micro> {
        Some(match self {
            Micro::JumpIfLess { a, b, .. } => Micro::JumpIfAtMost { a: b, b: a, target },
            Micro::JumpIfAtMost { a, b, .. } => Micro::JumpIfLess { a: b, b: a, target },
            Micro::JumpIfEqual { a, b, .. } => Micro::JumpIfUnequal { a, b, target },
            Micro::JumpIfUnequal { a, b, .. } => Micro::JumpIfEqual { a, b, target },
            Micro::JumpIfWithin { a, low, span, .. } => Micro::JumpIfWithin {
                a,
                low: low.wrapping_add_unsigned(span).wrapping_add(1),
                span: (!span).checked_sub(1)?,
                target,
            },
            _ => return None,
        })
    }
}
