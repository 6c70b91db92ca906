//! The Parva compiler, and the PVM on the code that it makes.

#![no_main]

#[expect(dead_code, reason = "the grammar has a `main`")]
mod parva {
    include!(concat!(env!("OUT_DIR"), "/parva.rs"));
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(program) = parva::parse(cocor_runtime::Source::decode("", data.into()).text()).into_result() {
        fuzz::run_twice(&program);
    }
});
