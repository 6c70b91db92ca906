//! The register code, and the loop that runs it.

use std::cell::Cell;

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
    /// Leaves the loop, for `Machine::operate`.
    Operate {
        op: Op,
        operand: i32,
        to: Option<Register>,
        a: Register,
        b: Register,
    },
    /// Leaves the loop for good.
    Exit,
}

/// Addresses are the machine's, not indices into its memory.
pub struct Cpu {
    pub pc: usize,
    pub fp: usize,
    pub gp: usize,
    pub heap_base: usize,
    pub hp: usize,
    /// The most words that any function has on the stack. There is always this much room below
    /// `fp`, so only calls and allocations check for room.
    pub margin: usize,
}

/// Runs until a micro fails its check or needs the machine. `cpu.pc` is then at that micro, which
/// has changed nothing.
pub fn run(micros: &[Micro], memory: &mut [i32], cpu: &mut Cpu) {
    let memory = Cell::from_mut(memory).as_slice_of_cells();
    let window = |fp: usize| memory[fp..].first_chunk::<WINDOW>().expect("memory has a window below every frame");
    let (globals, heap) = (window(cpu.gp), &memory[WINDOW..WINDOW + cpu.hp]);
    let (heap_base, lowest_fp) = (cpu.heap_base, cpu.hp + cpu.margin);
    let (mut pc, mut fp) = (cpu.pc, cpu.fp);
    let mut frame = window(fp);

    // Each of these leaves the loop if there is no result.
    macro_rules! checked {
        ($result:expr) => {
            match $result {
                Some(result) => result,
                None => break,
            }
        };
    }
    macro_rules! get {
        ($register:expr) => {
            frame[usize::from($register)].get()
        };
    }
    macro_rules! set {
        ($register:expr, $value:expr) => {
            frame[usize::from($register)].set($value)
        };
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                pc = $target as usize;
                continue;
            }
        };
    }
    // Negative numbers become addresses and lengths far beyond the heap.
    let element = |array: i32, index: i32| {
        let (array, index) = (array as u32 as usize, index as u32 as usize);
        let length = heap.get(array).filter(|_| array >= heap_base)?.get() as u32 as usize;
        (index < length && length < heap.len() - array).then_some(array + 1 + index)
    };

    loop {
        match micros[pc] {
            Micro::Move { to, a } => set!(to, get!(a)),
            Micro::Constant { to, value } => set!(to, value),
            Micro::Clear { to, count } => {
                frame[usize::from(to)..][..usize::from(count)].iter().for_each(|word| word.set(0))
            }
            Micro::GetGlobal { to, offset } => set!(to, globals[usize::from(!offset)].get()),
            Micro::SetGlobal { offset, a } => globals[usize::from(!offset)].set(get!(a)),
            Micro::Add { to, a, b } => set!(to, checked!(get!(a).checked_add(get!(b)))),
            Micro::AddConstant { to, a, value } => set!(to, checked!(get!(a).checked_add(value))),
            Micro::Sub { to, a, b } => set!(to, checked!(get!(a).checked_sub(get!(b)))),
            Micro::Mul { to, a, b } => set!(to, checked!(get!(a).checked_mul(get!(b)))),
            Micro::Div { to, a, b } => set!(to, checked!(get!(a).checked_div(get!(b)))),
            Micro::Rem { to, a, b } => set!(to, checked!(get!(a).checked_rem(get!(b)))),
            Micro::Compare { to, a, b, outcomes } => {
                set!(to, i32::from(outcomes) >> (get!(a).cmp(&get!(b)) as i32 + 1) & 1)
            }
            Micro::CheckCharacter { a } => _ = checked!(u8::try_from(get!(a)).ok()),
            Micro::Index { to, array, index } => set!(to, checked!(element(get!(array), get!(index))) as i32),
            Micro::GetElement { to, array, index } => set!(to, heap[checked!(element(get!(array), get!(index)))].get()),
            Micro::SetElement { array, index, a } => heap[checked!(element(get!(array), get!(index)))].set(get!(a)),
            Micro::SetElementConstant { array, index, value } => {
                heap[checked!(element(get!(array), get!(index)))].set(value)
            }
            Micro::Load { to, address } => set!(to, heap[get!(address) as usize].get()),
            Micro::Store { address, a } => heap[get!(address) as usize].set(get!(a)),
            Micro::Jump { target } => jump_if!(true, target),
            Micro::JumpIfLess { a, b, target } => jump_if!(get!(a) < get!(b), target),
            Micro::JumpIfAtMost { a, b, target } => jump_if!(get!(a) <= get!(b), target),
            Micro::JumpIfEqual { a, b, target } => jump_if!(get!(a) == get!(b), target),
            Micro::JumpIfUnequal { a, b, target } => jump_if!(get!(a) != get!(b), target),
            Micro::JumpIfWithin { a, low, span, target } => jump_if!(get!(a).wrapping_sub(low) as u32 <= span, target),
            Micro::Count { a, b, step, target } => {
                if get!(a) != get!(b) {
                    set!(a, checked!(get!(a).checked_add(step)));
                    jump_if!(true, target);
                }
            }
            Micro::Call { header, target } => {
                let callee = checked!(Some(fp - usize::from(header)).filter(|&callee| callee >= lowest_fp));
                frame = window(callee);
                // The return address is the index of this micro, and the saved mark is left out.
                set!(register(0), 0);
                set!(register(1), fp as i32);
                set!(register(2), pc as i32);
                fp = callee;
                jump_if!(true, target);
            }
            Micro::Return => {
                (fp, pc) = (get!(register(1)) as usize, get!(register(2)) as usize);
                frame = window(fp);
            }
            Micro::Operate { .. } | Micro::Exit => break,
        }
        pc += 1;
    }
    (cpu.pc, cpu.fp) = (pc, fp);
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
