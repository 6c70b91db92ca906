//! Takes a program and gives its control flow: where branches lead, and what each function returns.

use std::collections::BTreeMap;
use std::vec;
use std::vec::Vec;

use crate::pvm::{Op, Operand, Program};

/// How many short-circuit branches in a row are followed.
const LONGEST_THREAD: usize = 8;

/// Instructions go by their index. One more than the last is the end of the code.
pub struct Flow {
    /// For each instruction with an address operand, where it leads.
    pub edges: BTreeMap<usize, Edge>,
    /// Whether control can come to an instruction other than from the one before it.
    pub is_label: Vec<bool>,
    /// For each instruction that can be reached, the first instruction of its function.
    pub function: Vec<Option<u32>>,
    /// For the first instruction of a function, whether it leaves a value, if it ever returns.
    pub has_value: Vec<Option<bool>>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub target: usize,
    /// Whether the tested word stays on the stack, as after `BFALSE`.
    pub keeps_top: bool,
}

impl Flow {
    /// `None` if a branch leads nowhere, functions share code, or one returns in both ways.
    pub fn new(program: &Program) -> Option<Flow> {
        let count = program.instructions.len() + 1;
        let mut flow = Flow {
            edges: BTreeMap::new(),
            is_label: vec![false; count],
            function: vec![None; count],
            has_value: vec![None; count],
        };
        let mut pending = vec![(0, 0)];
        flow.is_label[0] = true;
        while let Some((index, function)) = pending.pop() {
            if let Some(owner) = flow.function[index].replace(function as u32) {
                (owner == function as u32).then_some(())?;
                continue;
            }
            let Some(op) = program.instructions.get(index).map(|instruction| instruction.op) else { continue };
            if op.operand() == Operand::Address {
                let edge = thread(program, index)?;
                (op != Op::Call || edge.target != 0).then_some(())?;
                pending.push((edge.target, if op == Op::Call { edge.target } else { function }));
                flow.edges.insert(index, edge);
                flow.is_label[edge.target] = true;
            }
            match op {
                Op::Ret | Op::Retv => (function != 0
                    && flow.has_value[function].replace(op == Op::Ret) != Some(op != Op::Ret))
                .then_some(())?,
                Op::Brn | Op::Halt | Op::Trap => {}
                _ => pending.push((index + 1, function)),
            }
        }
        Some(flow)
    }
}

/// Where the branch at `index` leads. A short circuit that lands on a test of the same word goes
/// straight on to the outcome of that test.
fn thread(program: &Program, index: usize) -> Option<Edge> {
    let destination = |index: usize| {
        let address = program.instructions[index].operand;
        if address == program.length { Some(program.instructions.len()) } else { program.index_of(address) }
    };
    let op = program.instructions[index].op;
    let mut edge = Edge { target: destination(index)?, keeps_top: matches!(op, Op::Bfalse | Op::Btrue) };
    for _ in 0..LONGEST_THREAD {
        let next = program.instructions.get(edge.target).map(|next| next.op).filter(|_| edge.keeps_top);
        edge = match (op, next) {
            (_, Some(next)) if next == op => Edge { target: destination(edge.target)?, keeps_top: true },
            (Op::Bfalse, Some(Op::Bze)) => Edge { target: destination(edge.target)?, keeps_top: false },
            (_, Some(Op::Bze | Op::Bfalse | Op::Btrue)) => Edge { target: edge.target + 1, keeps_top: false },
            _ => break,
        };
    }
    Some(edge)
}
