//! Runs the subset of CIL. It trusts its code, which only the compiler makes.

use std::io::Write;

use cocor_runtime::Source;
use kit::{Console, Fault, Running};

use crate::cil::{Base, Method, Op, Program, Slot, Type};
use crate::heap::Heap;
use crate::il;

/// What a call costs besides its variables, in words.
const FRAME_SIZE: usize = 8;

#[derive(Clone, Copy)]
struct Frame<'a> {
    method: &'a Method,
    /// Where its arguments begin on the stack. Its locals follow them.
    base: usize,
    pc: usize,
}

struct Machine<'a, 'c> {
    program: &'a Program,
    console: &'a mut Console<'c>,
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    stack: Vec<i32>,
    statics: Vec<i32>,
    heap: Heap,
    memory: usize,
    /// A `char` is a unit of UTF-16. These are halves of characters that are being read and written.
    unread: Option<u16>,
    unwritten: Option<u16>,
}

/// `memory` is the most words on the stack, and on the heap.
pub fn run(
    program: &Program,
    source: &Source,
    console: &mut Console,
    memory: usize,
    how: Running,
) -> Result<(), Fault> {
    let main = &program.methods[program.main];
    let mut machine = Machine {
        program,
        console,
        frame: Frame { method: main, base: 0, pc: main.code.start },
        callers: Vec::new(),
        stack: vec![0; main.locals.len()],
        statics: vec![0; program.statics.len()],
        heap: Heap::new(memory),
        memory,
        unread: None,
        unwritten: None,
    };
    let (mut steps, offsets) = (0, if how.trace { il::offsets(program) } else { Vec::new() });
    loop {
        let Frame { method, pc, .. } = machine.frame;
        if program.code[pc] == Op::Return && machine.callers.is_empty() {
            return machine.write("");
        }
        let outcome = how.step(&mut steps).and_then(|()| {
            if how.trace {
                machine.console.flush()?;
                kit::say(&format!("{:<12} {}\n", method.name, il::line(program, &offsets, pc)));
            }
            machine.execute(program.code[pc])
        });
        if let Err(fault) = outcome {
            let calls =
                machine.callers.iter().rev().map(|frame| (&*frame.method.name, program.spans[frame.pc - 1].start));
            return Err(fault.at(program.spans[pc].clone()).with_note(source.call_chain(&method.name, calls)));
        }
    }
}

impl Machine<'_, '_> {
    fn pop(&mut self) -> i32 {
        self.stack.pop().unwrap_or(0)
    }

    /// Takes from the stack what finds it.
    fn slot(&mut self, slot: Slot) -> Result<&mut i32, Fault> {
        Ok(match slot {
            Slot::Argument(index) => &mut self.stack[self.frame.base + index],
            Slot::Local(index) => &mut self.stack[self.frame.base + self.frame.method.arguments.len() + index],
            Slot::Static(index) => &mut self.statics[index],
            Slot::Field { index, .. } => {
                let object = self.pop();
                &mut self.heap.words(object)?[index]
            }
            Slot::Element(_) => {
                let (index, array) = (self.pop(), self.pop());
                let elements = self.heap.words(array)?;
                let length = elements.len();
                let outside =
                    || Fault::new("index out of range", format!("the index is {index}, and the length {length}"));
                elements.get_mut(index.cast_unsigned() as usize).ok_or_else(outside)?
            }
        })
    }

    fn execute(&mut self, op: Op) -> Result<(), Fault> {
        self.frame.pc += 1;
        if let Some(value) = self.result_of(op)? {
            self.stack.push(value);
        }
        Ok(())
    }

    fn result_of(&mut self, op: Op) -> Result<Option<i32>, Fault> {
        Ok(Some(match op {
            Op::Load(slot) => *self.slot(slot)?,
            Op::Constant(value) => value,
            Op::Null | Op::NewException => 0,
            Op::Add => self.pop().wrapping_add(self.pop()),
            Op::Sub => self.pop().wrapping_neg().wrapping_add(self.pop()),
            Op::Mul => self.pop().wrapping_mul(self.pop()),
            Op::Div => self.divide(i32::checked_div)?,
            Op::Rem => self.divide(i32::checked_rem)?,
            Op::Neg => self.pop().wrapping_neg(),
            Op::ToChar => self.pop() & 0xFFFF,
            Op::Dup => self.stack[self.stack.len() - 1],
            Op::Length => {
                let array = self.pop();
                self.heap.words(array)?.len() as i32
            }
            Op::NewObject(class) => {
                self.heap.allocate(self.program.classes[class].fields.len(), true, [&self.stack, &self.statics])?
            }
            Op::NewArray(element) => {
                let length = self.pop();
                let length =
                    length.try_into().map_err(|_| Fault::new("negative length", format!("the length is {length}")))?;
                self.heap.allocate(length, Type::of(element).is_reference(), [&self.stack, &self.statics])?
            }
            Op::Read(Base::Char) => self.read_unit()?.into(),
            Op::Read(_) => self.console.read_integer()?,
            _ => return self.perform(op).map(|()| None),
        }))
    }

    /// An instruction that leaves no value of its own.
    fn perform(&mut self, op: Op) -> Result<(), Fault> {
        match op {
            Op::Store(slot) => {
                let value = self.pop();
                *self.slot(slot)? = value;
            }
            Op::Pop => _ = self.pop(),
            Op::Branch(None, target) => self.frame.pc = target,
            Op::Branch(Some(relation), target) => {
                let (right, left) = (self.pop(), self.pop());
                self.frame.pc = if relation.holds(left, right) { target } else { self.frame.pc };
            }
            Op::Call(method) => {
                let method = &self.program.methods[method];
                if self.stack.len() + method.locals.len() + FRAME_SIZE * self.callers.len() > self.memory {
                    return Err(Fault::new("stack overflow", format!("`--memory` allows {} words", self.memory)));
                }
                let frame = Frame { method, base: self.stack.len() - method.arguments.len(), pc: method.code.start };
                self.callers.push(std::mem::replace(&mut self.frame, frame));
                self.stack.resize(self.stack.len() + method.locals.len(), 0);
            }
            Op::Return => {
                let result = (self.frame.method.result != Type::VOID).then(|| self.pop());
                self.stack.truncate(self.frame.base);
                self.stack.extend(result);
                self.frame = self.callers.pop().unwrap_or(self.frame);
            }
            Op::Write(base) => {
                let (width, value) = (self.pop() as usize, self.pop());
                match base {
                    Base::Char => self.write_unit(value as u16, width)?,
                    _ => self.write(&format!("{value:>width$}"))?,
                }
            }
            Op::Throw => return Err(Fault::new("no value is returned", "the method has come to its end")),
            _ => {}
        }
        Ok(())
    }

    fn divide(&mut self, operation: fn(i32, i32) -> Option<i32>) -> Result<i32, Fault> {
        let (right, left) = (self.pop(), self.pop());
        operation(left, right).ok_or_else(|| match right {
            0 => Fault::division_by_zero(),
            _ => Fault::new("arithmetic overflow", format!("{left} divided by -1 is too large")),
        })
    }

    fn read_unit(&mut self) -> Result<u16, Fault> {
        if let Some(unit) = self.unread.take() {
            return Ok(unit);
        }
        let mut units = [0; 2];
        self.unread = self.console.read_character()?.encode_utf16(&mut units).get(1).copied();
        Ok(units[0])
    }

    /// Half a character that still waits for its other half will never get it.
    fn write(&mut self, text: &str) -> Result<(), Fault> {
        Ok(write!(self.console, "{}{text}", if self.unwritten.take().is_some() { "\u{fffd}" } else { "" })?)
    }

    fn write_unit(&mut self, unit: u16, width: usize) -> Result<(), Fault> {
        let padding = std::iter::repeat_n(u16::from(b' '), width.saturating_sub(1));
        let mut units = Vec::from_iter(self.unwritten.take().into_iter().chain(padding).chain([unit]));
        let first_half = units.pop_if(|unit| (0xD800..0xDC00).contains(unit));
        self.write(&String::from_utf16_lossy(&units))?;
        self.unwritten = first_half;
        Ok(())
    }
}
