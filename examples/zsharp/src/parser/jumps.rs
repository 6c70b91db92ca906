//! Conditions with short circuits, branches and loops. A forward branch is emitted first, and landed later.

use super::*;

/// A condition whose last two operands are on the stack.
#[derive(Default)]
pub struct Jumps {
    pub relation: Relation,
    /// The branches that have left it already, with each outcome.
    pub if_true: Vec<usize>,
    pub if_false: Vec<usize>,
}

impl Parser<'_> {
    /// Makes these branches lead here.
    pub(super) fn land(&mut self, branches: Vec<usize>) {
        let here = self.state.program.code.len();
        for branch in branches {
            if let Op::Branch(_, target) = &mut self.state.program.code[branch] {
                *target = here;
            }
        }
    }

    /// At `&&`.
    pub(super) fn both(&mut self, condition: &mut Jumps) {
        condition.if_false.push(self.emit(Op::Branch(Some(condition.relation.opposite()), 0)));
    }

    /// At `||`. Gives the branches that are taken if the condition holds.
    pub(super) fn either(&mut self, mut condition: Jumps) -> Vec<usize> {
        condition.if_true.push(self.emit(Op::Branch(Some(condition.relation), 0)));
        self.land(condition.if_false);
        condition.if_true
    }

    /// Goes on here if the condition holds. Gives the branches that are taken if it does not.
    pub(super) fn unless(&mut self, mut condition: Jumps) -> Vec<usize> {
        self.both(&mut condition);
        self.land(condition.if_true);
        condition.if_false
    }

    /// Begins an `else`, to which `skips` lead. Gives the branch around it.
    pub(super) fn otherwise(&mut self, skips: Vec<usize>) -> Vec<usize> {
        let around = self.emit(Op::Branch(None, 0));
        self.land(skips);
        vec![around]
    }

    pub(super) fn begin_loop(&mut self, condition: Jumps) {
        let exits = self.unless(condition);
        self.state.loops.push(exits);
    }

    pub(super) fn leave_loop(&mut self) {
        let branch = self.emit(Op::Branch(None, 0));
        match self.state.loops.last_mut() {
            Some(exits) => exits.push(branch),
            None => self.error("`break` is outside a loop"),
        }
    }

    pub(super) fn end_loop(&mut self, top: usize) {
        self.emit(Op::Branch(None, top));
        let exits = self.state.loops.pop();
        self.land(exits.unwrap_or_default());
    }
}
