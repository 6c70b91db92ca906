//! Runs a program on the PVM for some steps, and tells its state.
//!
//! A request says after how many steps it starts. The last run goes on if it has not passed that point. Otherwise it
//! returns to a checkpoint, or the program begins again, which is how the page steps back.

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, Read, Write};

use cocor::playground::Offsets;
use cocor_runtime::internal::{Snapshot, fault_diagnostic};
use cocor_runtime::pvm::{Fault, Machine, Program, Registers};
use cocor_runtime::{Diagnostic, Lines, Source};
use serde_json::{Value, json};

use crate::{compilers, stack};

/// The most bytes that a program may print.
const MOST_OUTPUT: usize = 1 << 18;

/// The steps between two checkpoints, and so the most that one step back repeats.
const INTERVAL: u64 = 1 << 19;

struct Job {
    /// The program and its input, as they were asked for.
    key: [Value; 2],
    source: Source,
    program: Program,
    input: String,
    /// How many bytes of that have been read.
    read: Cell<usize>,
    output: RefCell<Vec<u8>>,
}

self_cell::self_cell! {
    struct Loaded {
        owner: Job,
        #[not_covariant]
        dependent: Machine,
    }
}

pub struct Run {
    loaded: Loaded,
    steps: u64,
    /// `None` while it goes on.
    outcome: Option<Result<(), Fault>>,
    /// The last two: a step back from one needs the one before.
    checkpoints: Vec<Checkpoint>,
}

struct Checkpoint {
    steps: u64,
    machine: Snapshot,
    read: usize,
    written: usize,
}

struct Input<'a>(&'a Job);

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&length| self.consume(length))
    }
}

impl BufRead for Input<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(&self.0.input.as_bytes()[self.0.read.get()..])
    }

    fn consume(&mut self, length: usize) {
        self.0.read.set(self.0.read.get() + length);
    }
}

struct Output<'a>(&'a RefCell<Vec<u8>>);

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut output = self.0.borrow_mut();
        if output.len() + bytes.len() > MOST_OUTPUT {
            return Err(io::Error::other(format!("the page shows at most {MOST_OUTPUT} bytes of output")));
        }
        output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Goes to the step `from`, and then on for `steps`; with `byLine`, only until another line of the source begins.
pub fn execute(last: &mut Option<Run>, request: &Value) -> Result<Value, String> {
    let (key, [from, steps]) = (
        [request["program"].clone(), request["input"].clone()],
        ["from", "steps"].map(|field| request[field].as_u64().unwrap_or(0)),
    );
    let kept = last.take().filter(|run| run.loaded.borrow_owner().key == key).and_then(|run| run.back_to(from));
    let run = last.insert(kept.map_or_else(|| Run::new(request, key), Ok)?);
    run.advance(from - run.steps, false);
    run.advance(steps, request["byLine"] == true);
    Ok(run.state())
}

impl Run {
    fn new(request: &Value, key: [Value; 2]) -> Result<Run, String> {
        let source = compilers::source(request);
        let (program, diagnostics) = compilers::program(request, &source);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(source.render(&diagnostics));
        }
        let input = request["input"].as_str().unwrap_or_default().into();
        let job = Job { key, source, program, input, read: Cell::new(0), output: RefCell::default() };
        let loaded = Loaded::new(job, |job| Machine::new(&job.program, Input(job), Output(&job.output)));
        Ok(Run { loaded, steps: 0, outcome: None, checkpoints: Vec::new() })
    }

    /// The run as it was after `steps` or fewer, if it can return there.
    fn back_to(mut self, steps: u64) -> Option<Run> {
        if self.steps > steps {
            self.checkpoints.retain(|checkpoint| checkpoint.steps <= steps);
            let checkpoint = self.checkpoints.last()?;
            self.loaded.with_dependent_mut(|job, machine| {
                checkpoint.machine.restore(machine);
                job.read.set(checkpoint.read);
                job.output.borrow_mut().truncate(checkpoint.written);
            });
            (self.steps, self.outcome) = (checkpoint.steps, None);
        }
        Some(self)
    }

    fn advance(&mut self, most: u64, is_by_line: bool) {
        self.loaded.with_dependent_mut(|Job { program, source, read, output, .. }, machine| {
            let lines = Lines::new(source.text());
            let line =
                |machine: &Machine| program.span(machine.registers().pc).map(|span| lines.position(span.start).line);
            let (first, end) = (line(machine), self.steps.saturating_add(most));
            while self.steps < end && self.outcome.is_none() {
                let last = self.checkpoints.last().map_or(0, |checkpoint| checkpoint.steps);
                if self.steps == last + INTERVAL {
                    let (machine, written) = (Snapshot::of(machine), output.borrow().len());
                    self.checkpoints.drain(..self.checkpoints.len().saturating_sub(1));
                    self.checkpoints.push(Checkpoint { steps: self.steps, machine, read: read.get(), written });
                }
                self.steps += 1;
                match machine.step() {
                    Ok(true) if is_by_line && line(machine).is_some_and(|line| Some(line) != first) => break,
                    Ok(true) => {}
                    last => self.outcome = Some(last.map(drop)),
                }
            }
        });
    }

    fn state(&self) -> Value {
        self.loaded.with_dependent(|Job { program, source, output, .. }, machine| {
            let (Registers { pc, sp, fp, mp, gp, hp, .. }, offsets) =
                (machine.registers(), Offsets::new(source.text()));
            let (status, address, fault) = match &self.outcome {
                None => ("running", Some(pc), None),
                Some(Ok(())) => ("halted", None, None),
                Some(Err(fault)) => ("failed", Some(fault.address), Some(fault_diagnostic(fault, program, source))),
            };
            json!({
                "status": status,
                "steps": self.steps,
                "output": String::from_utf8_lossy(&output.borrow()),
                "fault": fault.map(|fault| source.render(&[fault])),
                "address": address,
                "instruction": address.and_then(|address| program.instruction(address)),
                "function": address.and_then(|address| program.function(address)),
                "place": address.and_then(|address| program.span(address)).map(|span| offsets.range(span)),
                "registers": { "PC": pc, "SP": sp, "FP": fp, "MP": mp, "GP": gp, "HP": hp },
                "stack": stack::frames(machine, program, source),
                "heap": machine.heap_dump(),
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each state is held against that of a run which has never gone back.
    #[test]
    fn a_step_back_returns_to_a_checkpoint() {
        let text = "void main() { char c; int i; int[] all; while (true) { i++; if (i % 9000 == 0) { read(c); write(c); all = new int[2]; all[1] = i; } } }";
        let request = |from: u64| json!({ "program": { "text": text, "language": "parva" }, "input": "a\r\n".repeat(99), "from": from });
        let mut run = None;
        execute(&mut run, &request(2 * INTERVAL + 1)).unwrap();
        for from in [2 * INTERVAL, 2 * INTERVAL - 1, INTERVAL + 5] {
            let returned = run.take().and_then(|run| run.back_to(from)).unwrap();
            assert!(from - returned.steps < INTERVAL);
            run = Some(returned);
            assert_eq!(execute(&mut run, &request(from)), execute(&mut None, &request(from)));
        }
    }
}
