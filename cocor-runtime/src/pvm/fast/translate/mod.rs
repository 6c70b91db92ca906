//! Takes a program and gives register code, if the program is regular.
//!
//! Each instruction is visited once, with the [`Shape`] of the stack before it. Every method that
//! gives an `Option` gives `None` for code that is not regular.

mod instructions;
mod stack;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};
use std::hash::Hash;
use std::vec::Vec;

use super::flow::Flow;
use super::micro::Micro;
use super::shape::{Shape, Special};
use crate::pvm::{HEADER_SIZE, Op, Program};

pub struct Translation {
    pub micros: Vec<Micro>,
    /// For each micro, the indices of its instruction and of the stack there.
    points: Vec<[u32; 2]>,
    /// Each shape once, with whether it is a function's.
    stacks: Vec<(Shape, bool)>,
    pub specials: Vec<Special>,
    /// The most words that any frame has on the stack.
    pub deepest: usize,
}

/// The start of an instruction.
#[derive(Clone, Copy, Default)]
pub struct Point {
    index: usize,
    pub address: i32,
    /// The address of an instruction that can come just before.
    pub previous: i32,
    pub shape: Shape,
    pub is_in_function: bool,
}

impl Translation {
    /// Where the stepper takes over if the micro at `pc` fails.
    pub fn point(&self, program: &Program, pc: usize) -> Point {
        let [index, stack] = self.points[pc].map(|index| index as usize);
        Point::new(program, index, self.stacks[stack])
    }
}

impl Point {
    fn new(program: &Program, index: usize, (shape, is_in_function): (Shape, bool)) -> Point {
        let address = program.instructions.get(index).map_or(program.length, |instruction| instruction.address);
        Point { index, address, previous: program.instructions[index.saturating_sub(1)].address, shape, is_in_function }
    }
}

/// The index of `item` in `all`, to which it is added if it is new.
fn number<T: Copy + Eq + Hash>(all: &mut Vec<T>, numbers: &mut HashMap<T, u32>, item: T) -> u32 {
    *numbers.entry(item).or_insert_with(|| {
        all.push(item);
        all.len() as u32 - 1
    })
}

struct Translator<'a> {
    program: &'a Program,
    flow: Flow,
    code: Translation,
    /// How many words the program reserves at its start. Only those may be used as globals.
    globals: usize,
    /// The instruction being translated.
    point: Point,
    /// The stack as far as that has got.
    shape: Shape,
    /// For each label that has been reached, the index of the stack there.
    reached: BTreeMap<usize, u32>,
    /// For each label that has been translated, its first micro.
    starts: BTreeMap<usize, u32>,
    stack_numbers: HashMap<(Shape, bool), u32>,
    special_numbers: HashMap<Special, u32>,
    pending: BinaryHeap<Reverse<usize>>,
    /// Micros before this index must stay as they are, as a label or a call comes after them.
    sealed: usize,
}

pub fn translate(program: &Program) -> Option<Translation> {
    let used =
        program.instructions.iter().filter(|instruction| instruction.op == Op::Ldga).map(|global| global.operand).max();
    let first = program.instructions.first()?;
    let globals = usize::try_from(used.map_or(0, |last| last.saturating_add(1))).ok()?;
    (globals == 0 || first.op == Op::Dsp && first.operand >= globals as i32).then_some(())?;
    let mut translator = Translator {
        program,
        flow: Flow::new(program)?,
        code: Translation {
            micros: Vec::new(),
            points: Vec::new(),
            stacks: Vec::new(),
            specials: Vec::new(),
            deepest: HEADER_SIZE as usize,
        },
        globals,
        point: Point::default(),
        shape: Shape::default(),
        reached: BTreeMap::new(),
        starts: BTreeMap::new(),
        stack_numbers: HashMap::new(),
        special_numbers: HashMap::new(),
        pending: BinaryHeap::new(),
        sealed: 0,
    };
    translator.reach(0, Shape::default())?;
    while let Some(Reverse(label)) = translator.pending.pop() {
        if !translator.starts.contains_key(&label) {
            translator.trace(label)?;
        }
    }
    translator.link()
}

impl Translator<'_> {
    /// Notes that control can come to `label` with a stack of `shape`, which has nothing deferred.
    fn reach(&mut self, label: usize, shape: Shape) -> Option<u32> {
        // Which instruction ran off the end of the code must be known, so only the last one may.
        (label < self.program.instructions.len()).then_some(())?;
        match self.shape_at(label) {
            Some(known) => known.fits(&shape).then_some(())?,
            None => {
                let stack = self.stack_number(shape);
                self.reached.insert(label, stack);
                self.pending.push(Reverse(label));
            }
        }
        Some(label as u32)
    }

    fn shape_at(&self, label: usize) -> Option<Shape> {
        self.reached.get(&label).map(|&stack| self.code.stacks[stack as usize].0)
    }

    fn stack_number(&mut self, shape: Shape) -> u32 {
        number(&mut self.code.stacks, &mut self.stack_numbers, (shape, self.point.is_in_function))
    }

    /// Translates from a label on, for as long as control falls through to new code.
    fn trace(&mut self, label: usize) -> Option<()> {
        self.shape = self.shape_at(label)?;
        let mut next = Some(label);
        while let Some(index) = next {
            if self.flow.is_label[index] {
                self.settle_all();
                let target = self.reach(index, self.shape)?;
                if self.starts.contains_key(&index) {
                    self.emit(Micro::Jump { target });
                    break;
                }
                self.sealed = self.code.micros.len();
                self.starts.insert(index, self.sealed as u32);
            }
            self.point = Point::new(self.program, index, (self.shape, self.flow.function[index]? != 0));
            next = self.instruction(index)?;
            self.code.deepest = self.code.deepest.max(self.shape.depth);
        }
        Some(())
    }

    fn emit(&mut self, micro: Micro) {
        self.code.micros.push(micro);
        let stack = self.stack_number(self.point.shape);
        self.code.points.push([self.point.index as u32, stack]);
    }

    /// The last micro, if it may still be changed.
    fn last(&mut self) -> Option<&mut Micro> {
        self.code.micros[self.sealed..].last_mut()
    }

    /// Aims the jumps at micros, and puts the test of each `while` loop at its end too.
    fn link(mut self) -> Option<Translation> {
        let micros = &mut self.code.micros;
        for target in micros.iter_mut().filter_map(Micro::target) {
            *target = *self.starts.get(&(*target as usize))?;
        }
        for index in 0..micros.len() {
            if let Micro::Jump { target } = micros[index]
                && let Some(mut test) = micros.get(target as usize).copied()
                && test.target().is_some_and(|exit| *exit as usize == index + 1)
                && let Some(inverted) = test.inverted(target + 1)
            {
                micros[index] = inverted;
            }
        }
        Some(self.code)
    }
}
