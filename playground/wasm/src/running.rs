//! Runs a program on the PVM for some steps, and tells its state.
//!
//! A request says after how many steps it starts. The last run goes on if it has not passed that point, and otherwise
//! the program begins again, which is how the page steps back.

use std::cell::RefCell;
use std::io::{self, Write};

use cocor::playground::Offsets;
use cocor_runtime::internal::fault_diagnostic;
use cocor_runtime::pvm::{Fault, Machine, Program, Registers};
use cocor_runtime::{Diagnostic, Lines, Source};
use serde_json::{Value, json};

use crate::compilers;

/// The most bytes that a program may print.
const MOST_OUTPUT: usize = 1 << 18;

/// The most words that are shown of the stack.
const MOST_WORDS: usize = 200;

struct Job {
    /// The program and its input, as they were asked for.
    key: [Value; 2],
    source: Source,
    program: Program,
    input: String,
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
    let kept = last.take().filter(|run| run.steps <= from && run.loaded.borrow_owner().key == key);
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
        let job = Job { key, source, program, input, output: RefCell::default() };
        let loaded = Loaded::new(job, |job| Machine::new(&job.program, job.input.as_bytes(), Output(&job.output)));
        Ok(Run { loaded, steps: 0, outcome: None })
    }

    fn advance(&mut self, most: u64, is_by_line: bool) {
        self.loaded.with_dependent_mut(|Job { program, source, .. }, machine| {
            let lines = Lines::new(source.text());
            let line =
                |machine: &Machine| program.span(machine.registers().pc).map(|span| lines.position(span.start).line);
            let (first, end) = (line(machine), self.steps.saturating_add(most));
            while self.steps < end && self.outcome.is_none() {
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
                "stack": &machine.stack()[..machine.stack().len().min(MOST_WORDS)],
                "heap": machine.heap_dump(),
            })
        })
    }
}
