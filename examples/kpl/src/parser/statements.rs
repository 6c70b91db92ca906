//! The code patterns of assignments, branches and loops.

use std::ops::Range;

use super::*;

impl Parser<'_> {
    /// The address of `variable` is on the stack.
    pub(super) fn assign(&mut self, variable: &Operand, mut value: Operand) {
        self.load_as(variable.ty, &mut value);
        self.emit(Op::St, 0, 0);
    }

    /// Begins an `ELSE`, to which `skip` jumps. Gives the jump around it.
    pub(super) fn otherwise(&mut self, skip: i32) -> i32 {
        let around = self.emit(Op::J, 0, 0);
        self.state.code.land(skip);
        around
    }

    pub(super) fn repeat(&mut self, top: i32, exit: i32) {
        self.emit(Op::J, 0, top);
        self.state.code.land(exit);
    }

    /// Emits again the code at `address`, which finds the counter of a `FOR`.
    fn locate_counter(&mut self, address: &Range<i32>) {
        let (code, range) = (&mut self.state.code, address.start as usize..address.end as usize);
        code.instructions.extend_from_within(range.clone());
        code.spans.extend_from_within(range);
    }

    fn load_counter(&mut self, address: &Range<i32>) {
        self.locate_counter(address);
        match self.state.code.instructions.last_mut() {
            Some(last) if last.op == Op::La => last.op = Op::Lv,
            _ => _ = self.emit(Op::Li, 0, 0),
        }
    }

    /// The last value stays on the stack while the loop runs. Gives the loop's top, and its exit.
    pub(super) fn test_counter(&mut self, counter: &Operand, address: &Range<i32>, mut last: Operand) -> (i32, i32) {
        self.load_as(counter.ty, &mut last);
        let top = self.emit(Op::Cv, 0, 0);
        self.load_counter(address);
        self.emit(Op::Ge, 0, 0);
        (top, self.emit(Op::Fj, 0, 0))
    }

    pub(super) fn step_counter(&mut self, address: &Range<i32>, top: i32, exit: i32) {
        self.locate_counter(address);
        self.load_counter(address);
        for (op, q) in [(Op::Lc, 1), (Op::Ad, 0), (Op::St, 0)] {
            self.emit(op, 0, q);
        }
        self.repeat(top, exit);
        self.emit(Op::Dct, 0, 1);
    }
}
