//! The PVM's stack as the page shows it: by frames, with the names of the variables.

use cocor_runtime::internal::{self, Frame};
use cocor_runtime::pvm::{Machine, Program};
use cocor_runtime::{Lines, Source};
use serde_json::{Value, json};

/// The most words that are shown.
const MOST_WORDS: usize = 200;

/// From the top of the stack down.
pub fn frames(machine: &Machine, program: &Program, source: &Source) -> Vec<Value> {
    let (lines, mut shown) = (Lines::new(source.text()), Vec::new());
    let mut words = (machine.registers().sp..).zip(machine.stack()).take(MOST_WORDS).peekable();
    for Frame { pointer, call, entry, names } in internal::frames(machine) {
        if words.peek().is_none() {
            break;
        }
        let own = std::iter::from_fn(|| words.next_if(|&(address, _)| address < pointer)).map(|(address, word)| {
            let offset = pointer - 1 - address;
            let name = names.iter().find(|&&(named, _)| named == offset).map(|&(_, name)| name);
            json!({ "address": address, "word": word, "offset": offset, "name": name })
        });
        let function = entry.map(|entry| program.function(entry).map_or(format!("the code at {entry}"), str::to_owned));
        let line = call.and_then(|call| program.span(call)).map(|span| lines.position(span.start).line);
        shown.push(json!({ "function": function, "calledIn": line, "words": Vec::from_iter(own) }));
    }
    shown
}
