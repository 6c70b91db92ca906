//! The register code for each instruction.

use super::Translator;
use super::stack::Place;
use crate::pvm::fast::micro::{Micro, Register, register};
use crate::pvm::fast::operate::{is_input, signature};
use crate::pvm::fast::shape::{Role, Shape, Value};
use crate::pvm::program::Instruction;
use crate::pvm::{HEADER_SIZE, Op};

const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
const ALL: u8 = LESS | EQUAL | GREATER;

/// The outcomes of comparing two words for which a comparison or a comparing branch holds.
fn outcomes(op: Op) -> Option<u8> {
    Some(match op {
        Op::Ceq | Op::Beq => EQUAL,
        Op::Cne | Op::Bne => LESS | GREATER,
        Op::Clt | Op::Blt => LESS,
        Op::Cle | Op::Ble => LESS | EQUAL,
        Op::Cgt | Op::Bgt => GREATER,
        Op::Cge | Op::Bge => GREATER | EQUAL,
        _ => return None,
    })
}

impl Translator<'_> {
    /// Gives the next instruction, if control can fall through. Some are translated together.
    pub(super) fn instruction(&mut self, index: usize) -> Option<Option<usize>> {
        let Some(&Instruction { op, operand, .. }) = self.program.instructions.get(index) else {
            self.emit(Micro::Exit);
            return Some(None);
        };
        let next =
            self.program.instructions.get(index + 1).map(|next| next.op).filter(|_| !self.flow.is_label[index + 1]);
        let is_tested = matches!(next, Some(Op::Bze | Op::Bfalse | Op::Btrue))
            && self.flow.edges.get(&(index + 1)).is_some_and(|edge| !edge.keeps_top);
        match op {
            // The trace goes on at the target, which costs no jump if that is new code.
            Op::Brn if self.flow.edges[&index].target < self.program.instructions.len() => {
                return Some(Some(self.flow.edges[&index].target));
            }
            Op::Ret | Op::Retv | Op::Brn => {
                self.leave(op, index)?;
                return Some(None);
            }
            Op::Ceq | Op::Cne | Op::Clt | Op::Cle | Op::Cgt | Op::Cge | Op::Not if is_tested => {
                let (b, holds) = if op == Op::Not { (Value::Constant(0), EQUAL) } else { (self.pop()?, outcomes(op)?) };
                let a = self.pop()?;
                self.jump_if(a, b, if next == Some(Op::Btrue) { holds } else { ALL - holds }, index + 1)?;
                return Some(Some(index + 2));
            }
            Op::Ldxa if next == Some(Op::Ldv) => {
                self.access(Op::Lde, 0)?;
                return Some(Some(index + 2));
            }
            Op::Call => self.call(index)?,
            Op::Bze | Op::Bfalse | Op::Btrue | Op::Sfu | Op::Sfd | Op::Efu | Op::Efd => self.branch(op, index)?,
            Op::Beq | Op::Bne | Op::Blt | Op::Ble | Op::Bgt | Op::Bge => self.branch(op, index)?,
            Op::Dsp | Op::Dup | Op::Pop | Op::Fhdr | Op::Ldxa | Op::Lde | Op::Ste => self.access(op, operand)?,
            Op::Ldc | Op::Lda | Op::Ldga | Op::Ldl | Op::Ldv => self.access(op, operand)?,
            Op::Stl | Op::Stlc | Op::Sto | Op::Stoc => self.access(op, operand)?,
            Op::Inc | Op::Dec | Op::Incc | Op::Decc => self.access(op, operand)?,
            _ if is_input(op) => self.access(op, operand)?,
            _ if signature(op).is_some() => self.compute(op, operand)?,
            // The stepper takes over: to stop, to show the words that are left out, or for an opcode that is new.
            _ => {
                self.emit(Micro::Exit);
                return Some(None);
            }
        }
        Some(Some(index + 1))
    }

    /// `BRN`, or a return.
    fn leave(&mut self, op: Op, index: usize) -> Option<()> {
        let micro = match op {
            Op::Brn => {
                self.settle_all();
                Micro::Jump { target: self.reach(self.flow.edges[&index].target, self.shape)? }
            }
            _ => Micro::Return,
        };
        self.emit(micro);
        Some(())
    }

    fn call(&mut self, index: usize) -> Option<()> {
        let header = *self.shape.specials(&self.code.specials).next().filter(|special| special.role == Role::Header)?;
        let (base, entry) = (header.offset + 1 - HEADER_SIZE as usize, self.flow.edges[&index].target);
        // A callee cannot change its caller's variables, unless they are the globals.
        let is_in_function = self.point.is_in_function;
        self.settle(|offset, value| offset >= base || !is_in_function && matches!(value, Value::In(_)));
        self.point.shape = self.shape;
        let target = self.reach(entry, Shape { depth: self.shape.depth - base, ..Shape::default() })?;
        self.emit(Micro::Call { header: base as u16, target });
        self.sealed = self.code.micros.len();
        (self.shape.depth, self.shape.specials) =
            (base + usize::from(self.flow.has_value[entry] != Some(false)), header.below);
        Some(())
    }

    /// Instructions that move words about.
    fn access(&mut self, op: Op, operand: i32) -> Option<()> {
        let offset = usize::try_from(operand).ok();
        match op {
            Op::Dsp if operand < 0 => (operand..0).try_for_each(|_| self.drop_top())?,
            Op::Dsp => {
                let to = self.shape.grow(offset?)?;
                match operand {
                    0 => {}
                    1 => self.emit(Micro::Constant { to, value: 0 }),
                    _ => self.emit(Micro::Clear { to, count: operand as u16 }),
                }
            }
            Op::Ldc => self.push(Value::Constant(operand))?,
            Op::Lda | Op::Ldga => {
                let offset =
                    offset.filter(|&offset| offset < if op == Op::Lda { self.shape.depth } else { self.globals })?;
                self.shape.grow(1)?;
                self.mark(if op == Op::Ldga && self.point.is_in_function {
                    Role::Global(offset as u16)
                } else {
                    Role::Local(offset)
                });
            }
            Op::Ldl | Op::Ldv => {
                let place = if op == Op::Ldl { Place::Local(offset?) } else { self.pop_place()? };
                let top = register(self.shape.depth);
                match self.load(place, top)? {
                    value if value == Value::In(top) => _ = self.shape.grow(1)?,
                    value => self.push(value)?,
                }
            }
            Op::Stl | Op::Stlc | Op::Sto | Op::Stoc => {
                let value = if matches!(op, Op::Stl | Op::Sto) { self.pop()? } else { Value::In(self.pop_register()?) };
                let place = if matches!(op, Op::Stl | Op::Stlc) { Place::Local(offset?) } else { self.pop_place()? };
                if let (Op::Stlc | Op::Stoc, Value::In(a)) = (op, value) {
                    self.emit(Micro::CheckCharacter { a });
                }
                self.store(place, value)?;
            }
            Op::Inc | Op::Dec | Op::Incc | Op::Decc => {
                let place = self.pop_place()?;
                self.step(
                    place,
                    if matches!(op, Op::Inc | Op::Incc) { 1 } else { -1 },
                    matches!(op, Op::Incc | Op::Decc),
                )?;
            }
            Op::Inpi | Op::Inpb | Op::Inpc => {
                let (place, to) = (self.pop_place()?, self.scratch());
                self.emit(Micro::Operate { op, operand, to: Some(to), a: to, b: to });
                self.store(place, Value::In(to))?;
            }
            Op::Dup => match self.peek_place(0) {
                None => self.push(self.peek(0)?)?,
                Some(place) => {
                    let role = self.shape.specials(&self.code.specials).next()?.role;
                    let to = self.shape.grow(1)?;
                    if let Place::Element(a) = place {
                        self.emit(Micro::Move { to, a });
                    }
                    self.mark(role);
                }
            },
            Op::Pop => self.drop_top()?,
            Op::Ldxa | Op::Lde => {
                let (index, array) = (self.pop_register()?, self.pop_register()?);
                self.push_result(|to| {
                    if op == Op::Lde {
                        Micro::GetElement { to, array, index }
                    } else {
                        Micro::Index { to, array, index }
                    }
                })?;
                if op == Op::Ldxa {
                    self.mark(Role::Element);
                }
            }
            Op::Ste => {
                let (a, index, array) = (self.pop_register()?, self.pop_register()?, self.pop_register()?);
                self.emit(Micro::SetElement { array, index, a });
            }
            Op::Fhdr => {
                self.shape.grow(HEADER_SIZE as usize)?;
                self.mark(Role::Header);
            }
            _ => return None,
        }
        Some(())
    }

    /// Adds `value` to the word at `place`.
    fn step(&mut self, place: Place, value: i32, is_character: bool) -> Option<()> {
        let to = self.scratch();
        let old = self.load(place, to)?;
        let a = self.in_register(old, to);
        self.emit(Micro::AddConstant { to, a, value });
        if is_character {
            self.emit(Micro::CheckCharacter { a: to });
        }
        self.store(place, Value::In(to))
    }

    /// Instructions that have a signature.
    fn compute(&mut self, op: Op, operand: i32) -> Option<()> {
        let (inputs, has_result) = signature(op)?;
        let addend = match (op, self.peek(0)) {
            (Op::Nop, _) => return Some(()),
            (Op::Add, Some(Value::Constant(value))) => Some(value),
            (Op::Sub, Some(Value::Constant(value))) => value.checked_neg(),
            (Op::Neg, Some(Value::Constant(value))) if value != i32::MIN => {
                return self.pop().and_then(|_| self.push(Value::Constant(-value)));
            }
            _ => None,
        };
        if let Some(value) = addend {
            let a = self.pop().and_then(|_| self.pop_register())?;
            return self.push_result(|to| Micro::AddConstant { to, a, value });
        }
        let b = if inputs > 0 { self.pop_register()? } else { 0 };
        let a = if inputs > 1 { self.pop_register()? } else { b };
        if !has_result {
            self.emit(Micro::Operate { op, operand, to: None, a, b });
            return Some(());
        }
        if let Some(outcomes) = outcomes(op) {
            return self.push_result(|to| Micro::Compare { to, a, b, outcomes });
        }
        self.push_result(|to| match op {
            Op::Add => Micro::Add { to, a, b },
            Op::Sub => Micro::Sub { to, a, b },
            Op::Mul => Micro::Mul { to, a, b },
            Op::Div => Micro::Div { to, a, b },
            Op::Rem => Micro::Rem { to, a, b },
            _ => Micro::Operate { op, operand, to: Some(to), a, b },
        })
    }

    /// The conditional branches.
    fn branch(&mut self, op: Op, index: usize) -> Option<()> {
        match op {
            Op::Bze | Op::Bfalse | Op::Btrue => {
                let (keeps_top, jumps) =
                    (self.flow.edges[&index].keeps_top, if op == Op::Btrue { ALL - EQUAL } else { EQUAL });
                if keeps_top {
                    self.settle_all();
                }
                let tested = if keeps_top { self.peek(0)? } else { self.pop()? };
                self.jump_if(tested, Value::Constant(0), jumps, index)?;
                if keeps_top { self.drop_top() } else { Some(()) }
            }
            Op::Sfu | Op::Sfd | Op::Efu | Op::Efd => {
                self.settle_all();
                let (last, first, place) = (self.peek(0)?, self.peek(1)?, self.peek_place(2)?);
                if matches!(op, Op::Sfu | Op::Sfd) {
                    self.jump_if(first, last, if op == Op::Sfu { GREATER } else { LESS }, index)?;
                    return self.store(place, first);
                }
                let scratch = self.scratch();
                let (Value::In(a), Value::In(b)) = (self.load(place, scratch)?, last) else { return None };
                let step = if op == Op::Efu { 1 } else { -1 };
                if matches!(place, Place::Local(_)) {
                    let target = self.reach(self.flow.edges[&index].target, self.shape)?;
                    self.emit(Micro::Count { a, b, step, target });
                    return Some(());
                }
                self.flow.is_label[index + 1] = true;
                let target = self.reach(index + 1, self.shape)?;
                self.emit(Micro::JumpIfEqual { a, b, target });
                self.step(place, step, false)?;
                self.leave(Op::Brn, index)
            }
            _ => {
                let (b, a) = (self.pop()?, self.pop()?);
                self.jump_if(a, b, outcomes(op)?, index)
            }
        }
    }

    /// Takes the edge of the branch at `index` if comparing `a` with `b` has one of the `outcomes`.
    fn jump_if(&mut self, a: Value, b: Value, outcomes: u8, index: usize) -> Option<()> {
        self.settle_all();
        let target = self.reach(self.flow.edges[&index].target, self.shape)?;
        let scratch = self.scratch();
        let a = self.in_register(a, scratch);
        let micro = match b {
            Value::Constant(value) => within(a, value, outcomes, target),
            Value::In(b) => Some(match outcomes {
                LESS => Micro::JumpIfLess { a, b, target },
                GREATER => Micro::JumpIfLess { a: b, b: a, target },
                EQUAL => Micro::JumpIfEqual { a, b, target },
                _ if outcomes == ALL - EQUAL => Micro::JumpIfUnequal { a, b, target },
                _ if outcomes == ALL - GREATER => Micro::JumpIfAtMost { a, b, target },
                _ => Micro::JumpIfAtMost { a: b, b: a, target },
            }),
        };
        micro.into_iter().for_each(|micro| self.emit(micro));
        Some(())
    }
}

/// A jump on comparing `a` with a constant. There is none if it would never be taken.
fn within(a: Register, value: i32, outcomes: u8, target: u32) -> Option<Micro> {
    let (low, high) = match outcomes {
        LESS => (i32::MIN, value.checked_sub(1)?),
        GREATER => (value.checked_add(1)?, i32::MAX),
        EQUAL => (value, value),
        _ if outcomes == ALL - EQUAL => (value.wrapping_add(1), value.wrapping_sub(1)),
        _ if outcomes == ALL - GREATER => (i32::MIN, value),
        _ => (value, i32::MAX),
    };
    Some(Micro::JumpIfWithin { a, low, span: high.wrapping_sub(low) as u32, target })
}
