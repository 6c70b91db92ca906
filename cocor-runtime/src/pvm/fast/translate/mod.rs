//! Takes a program and gives register code, if the program is regular.
//!
//! Each instruction is visited once, with the [`Shape`] of the stack before it. Every method that
//! gives an `Option` gives `None` for code that is not regular.

mod instructions;
mod stack;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::vec;
use std::vec::Vec;

use super::flow::Flow;
use super::micro::Micro;
use super::shape::{Shape, Special};
use crate::pvm::{HEADER_SIZE, Op, Program};

pub struct Translation {
    pub micros: Vec<Micro>,
    /// For each micro, where the stepper takes over if it fails.
    pub points: Vec<Point>,
    pub specials: Vec<Special>,
    /// The most words that any frame has on the stack.
    pub deepest: usize,
}

/// The start of an instruction.
#[derive(Clone, Copy, Default)]
pub struct Point {
    pub address: i32,
    /// The address of an instruction that can come just before.
    pub previous: i32,
    pub shape: Shape,
    pub is_in_function: bool,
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
    /// For each label that has been reached, the stack there.
    shapes: Vec<Option<Shape>>,
    /// For each label that has been translated, its first micro.
    starts: Vec<Option<u32>>,
    pending: BinaryHeap<Reverse<usize>>,
    /// Micros before this index must stay as they are, as a label or a call comes after them.
    sealed: usize,
}

pub fn translate(program: &Program) -> Option<Translation> {
    let count = program.instructions.len() + 1;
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
            specials: Vec::new(),
            deepest: HEADER_SIZE as usize,
        },
        globals,
        point: Point::default(),
        shape: Shape::default(),
        shapes: vec![None; count],
        starts: vec![None; count],
        pending: BinaryHeap::new(),
        sealed: 0,
    };
    translator.reach(0, Shape::default())?;
    while let Some(Reverse(label)) = translator.pending.pop() {
        if translator.starts[label].is_none() {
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
        match self.shapes[label] {
            Some(known) => known.fits(&shape).then_some(())?,
            None => {
                self.shapes[label] = Some(shape);
                self.pending.push(Reverse(label));
            }
        }
        Some(label as u32)
    }

    /// Translates from a label on, for as long as control falls through to new code.
    fn trace(&mut self, label: usize) -> Option<()> {
        self.shape = self.shapes[label]?;
        let mut next = Some(label);
        while let Some(index) = next {
            if self.flow.is_label[index] {
                self.settle_all();
                let target = self.reach(index, self.shape)?;
                if self.starts[index].is_some() {
                    self.emit(Micro::Jump { target });
                    break;
                }
                self.sealed = self.code.micros.len();
                self.starts[index] = Some(self.sealed as u32);
            }
            let address =
                self.program.instructions.get(index).map_or(self.program.length, |instruction| instruction.address);
            let previous = self.program.instructions[index.saturating_sub(1)].address;
            self.point =
                Point { address, previous, shape: self.shape, is_in_function: self.flow.function[index]? != 0 };
            next = self.instruction(index)?;
            self.code.deepest = self.code.deepest.max(self.shape.depth);
        }
        Some(())
    }

    fn emit(&mut self, micro: Micro) {
        self.code.micros.push(micro);
        self.code.points.push(self.point);
    }

    /// The last micro, if it may still be changed.
    fn last(&mut self) -> Option<&mut Micro> {
        self.code.micros[self.sealed..].last_mut()
    }

    /// Aims the jumps at micros, and puts the test of each `while` loop at its end too.
    fn link(mut self) -> Option<Translation> {
        let micros = &mut self.code.micros;
        for target in micros.iter_mut().filter_map(Micro::target) {
            *target = self.starts[*target as usize]?;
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
