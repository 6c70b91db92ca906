//! Holds the fast path against the stepper, on random code that is valid, damaged, or plain noise.

use std::vec::Vec;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::translate::translate;
use crate::pvm::{Code, FaultKind, Label, Machine, Op, Operand, Program};

const NUMBERS: [i32; 14] = [0, 0, 1, 1, 2, 2, 3, 5, -1, 97, 255, 70_000, i32::MAX, i32::MIN];
const BINARY: [Op; 15] = [
    Op::Add,
    Op::Sub,
    Op::Mul,
    Op::Div,
    Op::Rem,
    Op::Max,
    Op::Min,
    Op::And,
    Op::Or,
    Op::Ceq,
    Op::Cne,
    Op::Clt,
    Op::Cle,
    Op::Cgt,
    Op::Cge,
];

/// Writes code as a compiler would, but slips now and then. Each frame has three variables and an
/// array, and so have the globals.
struct Writer {
    random: TestRng,
    code: Code,
    /// One instruction in this many is a random one.
    care: usize,
    functions: [Label; 2],
    /// The offset of the first variable.
    base: i32,
}

impl Writer {
    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn emit(&mut self, op: Op, operand: i32) {
        if self.below(self.care) > 0 {
            return self.code.emit_short(op, operand);
        }
        let slip = self.pick(Op::ALL);
        let range = if slip.operand() == Operand::Address { self.code.address() as usize + 20 } else { 12 };
        let operand = self.below(range) as i32 - 2;
        self.code.emit_number(slip, operand);
    }

    fn emit_one_of(&mut self, ops: &[Op]) {
        let op = self.pick(ops);
        self.emit(op, 0);
    }

    fn variable(&mut self) -> i32 {
        self.base + self.below(3) as i32
    }

    fn array_and_index(&mut self, depth: usize) {
        self.emit(Op::Ldl, self.base + 3);
        match self.below(8) {
            0 => self.value(depth),
            index => self.emit(Op::Ldc, index as i32 % 3),
        }
    }

    fn address(&mut self, depth: usize) {
        let (variable, global) = (self.variable(), self.below(3) as i32);
        match self.below(4) {
            0 => self.emit(Op::Ldga, global),
            1 => {
                self.array_and_index(depth);
                self.emit(Op::Ldxa, 0);
            }
            _ => self.emit(Op::Lda, variable),
        }
    }

    fn call(&mut self, function: usize, depth: usize) {
        self.emit(Op::Fhdr, 0);
        self.value(depth);
        self.code.emit_branch(Op::Call, self.functions[function]);
    }

    fn value(&mut self, depth: usize) {
        let (number, variable, inner) = (self.pick(&NUMBERS), self.variable(), depth.saturating_sub(1));
        match self.below(if depth == 0 { 2 } else { 12 }) {
            0 => self.emit(Op::Ldc, number),
            1 | 2 => self.emit(Op::Ldl, variable),
            3 => {
                self.address(inner);
                self.emit(Op::Ldv, 0);
            }
            4 => {
                self.value(inner);
                self.emit_one_of(&[Op::Neg, Op::Not, Op::Not, Op::Abs, Op::Cap, Op::Islet, Op::I2c, Op::Sqrt]);
            }
            5 => {
                let (end, op) = (self.code.label(), self.pick(&[Op::Bfalse, Op::Btrue]));
                self.value(inner);
                self.code.emit_branch(op, end);
                self.value(inner);
                self.code.place(end);
            }
            6 if number % 2 == 0 => self.call(0, inner),
            7 => {
                self.array_and_index(inner);
                self.emit(Op::Lde, 0);
            }
            choice => {
                self.value(inner);
                // A store between the operands must not change one that is already pushed.
                match choice {
                    8 => self.statement(inner),
                    9 => return [self.emit(Op::Dup, 0), self.emit_one_of(&BINARY)][0],
                    _ => {}
                }
                self.value(inner);
                self.emit_one_of(&BINARY);
            }
        }
    }

    fn statement(&mut self, depth: usize) {
        let (variable, inner) = (self.variable(), depth.saturating_sub(1));
        match self.below(if depth == 0 { 6 } else { 12 }) {
            0 | 1 => {
                self.address(inner);
                if self.below(3) == 0 {
                    [Op::Dup, Op::Ldv].into_iter().for_each(|op| self.emit(op, 0));
                } else {
                    self.value(depth);
                }
                self.emit_one_of(&[Op::Sto, Op::Sto, Op::Sto, Op::Sto, Op::Stoc]);
            }
            2 => {
                self.value(depth);
                self.emit(Op::Stl, variable);
            }
            3 => {
                self.address(inner);
                self.emit_one_of(&[Op::Inc, Op::Inc, Op::Dec, Op::Incc, Op::Decc, Op::Inpi, Op::Inpc, Op::Pop]);
            }
            4 | 5 => {
                self.value(depth);
                // The fast path does not know this opcode.
                if self.below(20) == 0 {
                    self.emit(Op::Stack, 0);
                }
                self.emit(Op::Prni, 0);
            }
            6 => {
                self.array_and_index(inner);
                self.value(inner);
                self.emit(Op::Ste, 0);
            }
            7 => self.call(1, inner),
            8 => {
                let (body, end) = (self.code.label(), self.code.label());
                let (start, again, first, last) =
                    self.pick(&[(Op::Sfu, Op::Efu, 0, 2), (Op::Sfd, Op::Efd, 1, -1), (Op::Sfu, Op::Efu, 1, 0)]);
                self.address(inner);
                [first, last].into_iter().for_each(|bound| self.emit(Op::Ldc, bound));
                self.code.emit_branch(start, end);
                self.code.place(body);
                self.statement(inner);
                self.code.emit_branch(again, body);
                self.code.place(end);
                self.emit(Op::Dsp, -3);
            }
            choice => {
                let (start, end) = (self.code.here(), self.code.label());
                let op = self.pick(&[
                    Op::Bze,
                    Op::Bze,
                    Op::Bze,
                    Op::Bze,
                    Op::Beq,
                    Op::Bne,
                    Op::Blt,
                    Op::Ble,
                    Op::Bgt,
                    Op::Bge,
                ]);
                (0..1 + usize::from(op != Op::Bze)).for_each(|_| self.value(depth));
                self.code.emit_branch(op, end);
                self.statement(inner);
                if choice == 9 {
                    self.code.emit_branch(Op::Brn, start);
                }
                self.code.place(end);
            }
        }
    }

    fn body(&mut self, base: i32, reserved: i32, last: Op) {
        self.base = base;
        for (op, operand) in [(Op::Dsp, reserved), (Op::Ldc, 3), (Op::Anew, 0), (Op::Stl, base + 3)] {
            self.emit(op, operand);
        }
        (0..self.below(if base == 0 { 8 } else { 3 })).for_each(|_| self.statement(3));
        if last == Op::Ret && self.below(4) > 0 {
            self.value(1);
            self.emit(Op::Stl, 0);
        }
        self.emit(last, 0);
    }
}

fn random_program(seed: u32) -> Program {
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(8));
    let mut code = Code::default();
    let functions = [code.label(), code.label()];
    let mut writer = Writer { random, code, care: [usize::MAX, 200, 60, 2][seed as usize % 4], functions, base: 0 };
    writer.body(0, 4, Op::Halt);
    for (function, last) in functions.into_iter().zip([Op::Ret, Op::Retv]) {
        writer.code.place(function);
        writer.body(4, 3, last);
    }
    writer.code.finish()
}

#[test]
fn the_fast_path_agrees_with_the_stepper() {
    let (mut translated, mut kinds) = (0, Vec::new());
    let seeds = if cfg!(debug_assertions) { 20_000 } else { 1_000_000 };
    for seed in 0..seeds {
        let program = random_program(seed);
        let words = program.length as usize + [12, 30, 100, 400, 400][seed as usize % 5];
        let run = |is_fast: bool| {
            let mut output = Vec::new();
            let mut machine = Machine::with_memory(&program, &b"7 -3 x 12"[..], &mut output, words);
            let outcome = if is_fast { machine.run() } else { machine.run_for(5_000) };
            // When input or output fails, the fast path leaves the operands on the stack.
            let failed = outcome.as_ref().err().and_then(|fault| program.index_of(fault.address));
            let is_exact = !failed.is_some_and(|index| super::has_effects(program.instructions[index].op));
            let state = is_exact.then(|| (machine.registers(), machine.stack().to_vec(), machine.heap_dump()));
            drop(machine);
            (outcome, state, output)
        };
        let expected = run(false);
        let kind = expected.0.as_ref().err().map(|fault| fault.kind);
        if kind != Some(FaultKind::StepLimit) {
            assert_eq!(run(true), expected, "seed {seed}:\n{program}");
            if translate(&program).is_some() {
                translated += 1;
                kinds.extend((!kinds.contains(&kind)).then_some(kind));
            }
        }
    }
    assert!(translated > seeds / 4, "only {translated} programs took the fast path");
    assert!(kinds.len() >= 8, "the fast path met only {kinds:?}");
}

#[test]
fn a_call_that_has_returned_is_no_part_of_a_fault() {
    let mut code = Code::default();
    for (op, operand) in [(Op::Fhdr, 0), (Op::Call, 4), (Op::Trap, 0), (Op::Retv, 0)] {
        code.emit_number(op, operand);
    }
    let program = code.finish();
    let machine = || Machine::new(&program, &b""[..], std::io::sink());
    assert_eq!(machine().run_for(100).unwrap_err().calls, []);
    assert_eq!(machine().run().unwrap_err().calls, []);
}
