//! What the targets share. Each looks for panics, hangs and blow-ups, and some for broken promises.

mod archive;
mod case;
mod dice;
mod grammar;

use cocor_runtime::pvm::{FaultKind, Machine, Program};

pub use archive::archive;
pub use case::{Case, Output};
pub use dice::Dice;
pub use grammar::{Grammar, Input, Kinship};

/// The first byte chooses among `choices`, and the rest is the data.
pub fn choose<'a, T: Copy>(data: &'a [u8], choices: &[T]) -> (T, &'a [u8]) {
    let (first, rest) = data.split_first().unwrap_or((&0, data));
    (choices[usize::from(*first) % choices.len()], rest)
}

/// Runs a program on the stepper, and if it ends there, on the fast path too. They must agree.
pub fn run_twice(program: &Program) {
    const INPUT: &[u8] = b"3 -7 true x\n12 0\n";
    let (mut slow_output, mut fast_output) = (Vec::new(), Vec::new());
    let slow = Machine::with_memory(program, INPUT, &mut slow_output, 3000).run_for(2000);
    if slow.as_ref().is_err_and(|fault| fault.kind == FaultKind::StepLimit) {
        return;
    }
    let fast = Machine::with_memory(program, INPUT, &mut fast_output, 3000).run();
    assert_eq!((fast, fast_output), (slow, slow_output), "{program}");
}
