//! Runs register code. Each micro has a function that does its work and that of the next, and then calls the function
//! of the one after. An optimiser makes that call a jump, which the processor predicts for each function apart.
//!
//! One `match` in a loop has one jump for all micros, whose speed depends on where the linker happens to put it.

use std::cell::Cell;
use std::vec::Vec;

use super::WINDOW;
use super::micro::{Micro, Register, register};

/// The most micros in one chain of calls, which bounds the stack where they do not become jumps.
const CHAIN: usize = if cfg!(debug_assertions) { 64 } else { 512 };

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

pub struct Step {
    run: Handler,
    pub micro: Micro,
}

/// Its steps begin with its own, and are as many as the chain may still take. It gives the index of the micro that
/// is next. A result of more than one word would keep the calls from becoming jumps.
type Handler = for<'a> fn(&'a [Step], Frame<'a>, &World<'a>) -> usize;

#[derive(Clone, Copy)]
struct Frame<'a>(&'a [Cell<i32>; WINDOW]);

struct World<'a> {
    steps: &'a [Step],
    memory: &'a [Cell<i32>],
    globals: Frame<'a>,
    heap: &'a [Cell<i32>],
    heap_base: usize,
    lowest_fp: usize,
    fp: Cell<usize>,
    has_stopped: Cell<bool>,
}

/// A whole chain fits after any of the micros.
pub fn thread(micros: &[Micro]) -> Vec<Step> {
    let at = |index: usize| *micros.get(index).unwrap_or(&Micro::Exit);
    (0..micros.len() + CHAIN).map(|index| Step { run: handler(at(index), at(index + 1)), micro: at(index) }).collect()
}

/// Runs until a micro fails its check or needs the machine. `cpu.pc` is then at that micro, which
/// has changed nothing.
pub fn run(steps: &[Step], memory: &mut [i32], cpu: &mut Cpu) {
    let memory = Cell::from_mut(memory).as_slice_of_cells();
    let frame = |fp| Frame::at(memory, fp).expect("memory has a window below every frame");
    let world = World {
        steps,
        memory,
        globals: frame(cpu.gp),
        heap: &memory[WINDOW..WINDOW + cpu.hp],
        heap_base: cpu.heap_base,
        lowest_fp: cpu.hp + cpu.margin,
        fp: Cell::new(cpu.fp),
        has_stopped: Cell::new(false),
    };
    while !world.has_stopped.get() {
        cpu.pc = (steps[cpu.pc].run)(&steps[cpu.pc..][..CHAIN], frame(world.fp.get()), &world);
    }
    cpu.fp = world.fp.get();
}

impl<'a> Frame<'a> {
    #[inline(always)]
    fn at(memory: &'a [Cell<i32>], fp: usize) -> Option<Self> {
        memory.get(fp..)?.first_chunk().map(Frame)
    }

    #[inline(always)]
    fn get(self, register: Register) -> i32 {
        self.0[usize::from(register)].get()
    }

    #[inline(always)]
    fn set(self, register: Register, value: i32) -> Next {
        put(&self.0[usize::from(register)], value)
    }
}

impl World<'_> {
    #[inline(always)]
    fn index(&self, step: *const Step) -> usize {
        (step.addr() - self.steps.as_ptr().addr()) / size_of::<Step>()
    }

    #[cold]
    #[inline(never)]
    fn stop(&self, step: &Step) -> usize {
        self.has_stopped.set(true);
        self.index(step)
    }

    /// The address and the word of an element. Negative numbers become addresses and lengths far beyond the heap.
    #[inline(always)]
    fn element(&self, array: i32, index: i32) -> Option<(usize, &Cell<i32>)> {
        let (array, index) = (array as u32 as usize, index as u32 as usize);
        let length = self.heap.get(array).filter(|_| array >= self.heap_base)?.get() as u32 as usize;
        Some((array + 1 + index, self.heap.get(array + 1..array + 1 + length)?.get(index)?))
    }
}

enum Next {
    On,
    At(u32),
}

#[inline(always)]
fn put(word: &Cell<i32>, value: i32) -> Next {
    word.set(value);
    Next::On
}

#[inline(always)]
fn jump_if(holds: bool, target: u32) -> Next {
    if holds { Next::At(target) } else { Next::On }
}

/// What one kind of micro does. With `None` it has done nothing, and the run stops.
trait Action {
    fn act<'a>(step: &Step, frame: &mut Frame<'a>, world: &World<'a>) -> Option<Next>;
}

/// Does the first `COUNT` of `steps`, which is 1 or 2.
fn chain<'a, First: Action, Second: Action, const COUNT: usize>(
    steps: &'a [Step],
    mut frame: Frame<'a>,
    world: &World<'a>,
) -> usize {
    let [first, second, _, ..] = steps else { return world.index(steps.as_ptr()) };
    let target = match First::act(first, &mut frame, world) {
        None => return world.stop(first),
        Some(Next::At(target)) => target,
        Some(Next::On) => match if COUNT == 1 { Some(Next::On) } else { Second::act(second, &mut frame, world) } {
            None => return world.stop(second),
            Some(Next::At(target)) => target,
            Some(Next::On) => return (steps[COUNT].run)(&steps[COUNT..], frame, world),
        },
    } as usize;
    match world.steps.get(target..target + steps.len() - 1) {
        Some(steps @ [next, ..]) => (next.run)(steps, frame, world),
        _ => target,
    }
}

/// Makes an [`Action`] of each micro. Two of the common ones in a row share a function.
macro_rules! actions {
    (
        |$step:ident, $frame:ident, $world:ident|
        common { $($common:ident { $($field:tt)* } => $body:expr,)* }
        rare { $($rare:ident { $($rare_field:tt)* } => $rare_body:expr,)* }
    ) => {
        actions!(each $step $frame $world $($common { $($field)* } $body,)* $($rare { $($rare_field)* } $rare_body,)*);

        fn handler(first: Micro, second: Micro) -> Handler {
            fn before<First: Action>(second: Micro) -> Handler {
                match second {
                    $(Micro::$common { .. } => chain::<First, $common, 2>,)*
                    _ => chain::<First, Exit, 1>,
                }
            }
            match first {
                $(Micro::$common { .. } => before::<$common>(second),)*
                $(Micro::$rare { .. } => chain::<$rare, Exit, 1>,)*
            }
        }
    };
    (each $step:ident $frame:ident $world:ident $($name:ident { $($field:tt)* } $body:expr,)*) => {$(
        struct $name;

        impl Action for $name {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(unused_variables, unreachable_code, clippy::diverging_sub_expression)]
            fn act<'a>($step: &Step, $frame: &mut Frame<'a>, $world: &World<'a>) -> Option<Next> {
                let Micro::$name { $($field)* } = $step.micro else { return None };
                Some($body)
            }
        }
    )*};
}

actions! {
    |step, frame, world|
    common {
        Move { to, a } => frame.set(to, frame.get(a)),
        Constant { to, value } => frame.set(to, value),
        GetGlobal { to, offset } => frame.set(to, world.globals.get(!offset)),
        Add { to, a, b } => frame.set(to, frame.get(a).checked_add(frame.get(b))?),
        AddConstant { to, a, value } => frame.set(to, frame.get(a).checked_add(value)?),
        Sub { to, a, b } => frame.set(to, frame.get(a).checked_sub(frame.get(b))?),
        Mul { to, a, b } => frame.set(to, frame.get(a).checked_mul(frame.get(b))?),
        GetElement { to, array, index } => frame.set(to, world.element(frame.get(array), frame.get(index))?.1.get()),
        SetElement { array, index, a } => put(world.element(frame.get(array), frame.get(index))?.1, frame.get(a)),
        SetElementConstant { array, index, value } => put(world.element(frame.get(array), frame.get(index))?.1, value),
        JumpIfLess { a, b, target } => jump_if(frame.get(a) < frame.get(b), target),
        JumpIfAtMost { a, b, target } => jump_if(frame.get(a) <= frame.get(b), target),
        JumpIfEqual { a, b, target } => jump_if(frame.get(a) == frame.get(b), target),
        JumpIfUnequal { a, b, target } => jump_if(frame.get(a) != frame.get(b), target),
        JumpIfWithin { a, low, span, target } => jump_if(frame.get(a).wrapping_sub(low) as u32 <= span, target),
        Count { a, b, step, target } => {
            let goes_on = frame.get(a) != frame.get(b);
            if goes_on {
                frame.set(a, frame.get(a).checked_add(step)?);
            }
            jump_if(goes_on, target)
        },
        Call { header, target } => {
            let callee = Some(world.fp.get() - usize::from(header)).filter(|&callee| callee >= world.lowest_fp)?;
            *frame = Frame::at(world.memory, callee)?;
            // The return address is the index of this micro, and the saved mark is left out.
            frame.set(register(0), 0);
            frame.set(register(1), world.fp.replace(callee) as i32);
            frame.set(register(2), world.index(step) as i32);
            Next::At(target)
        },
        Return {} => {
            let (caller, call) = (frame.get(register(1)) as usize, frame.get(register(2)) as u32);
            *frame = Frame::at(world.memory, caller)?;
            world.fp.set(caller);
            Next::At(call + 1)
        },
    }
    rare {
        Clear { to, count } => {
            frame.0[usize::from(to)..][..usize::from(count)].iter().for_each(|word| word.set(0));
            Next::On
        },
        SetGlobal { offset, a } => world.globals.set(!offset, frame.get(a)),
        Div { to, a, b } => frame.set(to, frame.get(a).checked_div(frame.get(b))?),
        Rem { to, a, b } => frame.set(to, frame.get(a).checked_rem(frame.get(b))?),
        Compare { to, a, b, outcomes } => {
            frame.set(to, i32::from(outcomes) >> (frame.get(a).cmp(&frame.get(b)) as i32 + 1) & 1)
        },
        CheckCharacter { a } => u8::try_from(frame.get(a)).ok().map(|_| Next::On)?,
        Index { to, array, index } => frame.set(to, world.element(frame.get(array), frame.get(index))?.0 as i32),
        Load { to, address } => frame.set(to, world.heap[frame.get(address) as usize].get()),
        Store { address, a } => put(&world.heap[frame.get(address) as usize], frame.get(a)),
        Jump { target } => Next::At(target),
        Operate { .. } => return None,
        Exit {} => return None,
    }
}
