//! `cocor run` with each engine, on a grammar, a byte 0, and an input.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let options =
        ["--tree", "--tokens --trace --format json", "--format svg", "--engine lr --tree", "--engine general --tree"];
    let (options, data) = fuzz::choose(data, &options);
    let (grammar, input) = data.split_at(data.iter().position(|&byte| byte == 0).unwrap_or(data.len()));
    let files = [("G.atg", grammar), ("input.txt", input.get(1..).unwrap_or_default())];
    fuzz::cocor(&files, &format!("cocor run G.atg input.txt {options}"));
});
