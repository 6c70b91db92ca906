//! The workbench, Parva and the PVM as one WebAssembly module, which imports nothing.
//!
//! The worker calls [`reserve`], writes a request there as JSON, and calls [`answer`].

mod compilers;
mod running;
mod stack;

use std::cell::RefCell;

use cocor::playground::Playground;
use serde_json::{Value, json};

#[derive(Default)]
struct Module {
    playground: Playground,
    run: Option<running::Run>,
    /// A request, and then its reply.
    buffer: Vec<u8>,
}

thread_local! {
    static MODULE: RefCell<Module> = RefCell::default();
}

impl Module {
    /// An object with either `answer` or `refusal`.
    fn reply(&mut self, request: &Value) -> Value {
        let answer = match request["ask"].as_str() {
            Some("compile") => Ok(compilers::compile(request)),
            Some("colour") => Ok(compilers::colour(request)),
            Some("execute") => running::execute(&mut self.run, request),
            _ => self.playground.answer(request),
        };
        match answer {
            Ok(answer) => Value::from_iter([("answer", answer)]),
            Err(refusal) => json!({ "refusal": refusal }),
        }
    }
}

/// Gives the address for a request of `length` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    MODULE.with_borrow_mut(|module| {
        module.buffer = vec![0; length];
        module.buffer.as_mut_ptr()
    })
}

/// Gives the address of the reply, which ends at a zero byte.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> *const u8 {
    MODULE.with_borrow_mut(|module| {
        let reply = match serde_json::from_slice(&module.buffer) {
            Ok(request) => module.reply(&request),
            Err(error) => json!({ "refusal": format!("the request cannot be read: {error}") }),
        };
        module.buffer = reply.to_string().into_bytes();
        module.buffer.push(0);
        module.buffer.as_ptr()
    })
}

#[cfg(test)]
mod tests;
