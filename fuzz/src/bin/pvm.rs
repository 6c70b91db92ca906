//! The assembler, and the PVM on any code: given as text, or as pairs of an opcode and an operand.

#![no_main]

use cocor_runtime::pvm::{Code, Op};

#[expect(dead_code, reason = "the grammar has a `main`")]
mod assem {
    include!(concat!(env!("OUT_DIR"), "/assem.rs"));
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(program) = assem::parse(&String::from_utf8_lossy(data)).into_result() {
        let listing = program.to_string();
        assert_eq!(assem::parse(&listing).into_result().map(|again| again.to_string()), Ok(listing));
        fuzz::run_twice(&program);
    }
    let mut code = Code::default();
    for pair in data.chunks_exact(2) {
        let operand = match pair[1].cast_signed() {
            i8::MIN => i32::MIN,
            i8::MAX => i32::MAX,
            small => small.into(),
        };
        code.emit_number(Op::ALL[usize::from(pair[0]) % Op::ALL.len()], operand);
    }
    fuzz::run_twice(&code.finish());
});
