//! The readers of every notation, the analysis, the emitter and the formatter.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let lines = [
        "cocor check --brief G.atg",
        "cocor check --brief --sets --xref G.atg",
        "cocor G.atg --tree --force",
        "cocor fmt G.atg",
    ];
    let (line, grammar) = fuzz::choose(data, &lines);
    if fuzz::cocor(&[("G.atg", grammar)], line) == 0 && line.contains("fmt") {
        assert_eq!(fuzz::cocor(&[], "cocor fmt --check G.atg"), 0, "a second layout differs");
    }
});
