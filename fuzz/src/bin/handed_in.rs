//! What a student hands in: a zip, sets or a table, and rules in any notation.

#![no_main]

const GRAMMAR: &[u8] = "E -> T E'\nE' -> + T E' | , T | ε\nT -> id | ( E )".as_bytes();

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let lines =
        ["cocor check --brief --format junit k.zip", "cocor sets G.txt --answer k.md", "cocor check --brief k.md"];
    let (line, bytes) = fuzz::choose(data, &lines);
    fuzz::cocor(&[("G.txt", GRAMMAR), (if line.ends_with("zip") { "k.zip" } else { "k.md" }, bytes)], line);
});
