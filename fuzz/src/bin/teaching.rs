//! The commands that search: explanations, rewrites, samples, comparisons, LR tables and a textbook's forms.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let lines = [
        "cocor report G.atg --force",
        "cocor check --format json G.atg",
        "cocor sample --cover G.atg",
        "cocor sample G.atg",
        "cocor table --lr G.atg",
        "cocor table --dfa G.atg",
        "cocor fix --write G.atg",
        "cocor fix --to textbook --write G.atg",
        "cocor sets --rounds G.atg",
        "cocor table --format latex G.atg",
        "cocor diff --grouping G.atg Old.atg",
    ];
    let (line, grammar) = fuzz::choose(data, &lines);
    let files = [("G.atg", grammar), ("Old.atg", grammar)];
    if fuzz::cocor(&files, line) == 0 && line.contains("fix") {
        assert_ne!(fuzz::cocor(&[], "cocor diff G.atg Old.atg"), 1, "the language has changed");
    }
});
