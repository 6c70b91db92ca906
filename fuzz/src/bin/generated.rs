//! Generated parsers that repair their input or use `SYNC`. Each tree must hold the whole input.

#![no_main]

use cocor_runtime::Source;
use cocor_runtime::tree::Step;

macro_rules! parser {
    ($name:ident, $file:literal) => {
        mod $name {
            include!(concat!(env!("OUT_DIR"), $file));
        }

        fn $name(source: &Source) {
            let parsed = $name::parse(source.text());
            let leaves = parsed.tree.root().walk().filter_map(|step| match step {
                Step::Leaf(leaf) => Some(leaf.text()),
                _ => None,
            });
            assert_eq!(String::from_iter(leaves), source.text());
            assert_eq!(source.render(&parsed.diagnostics).is_empty(), parsed.is_ok());
        }
    };
}

parser!(kpl, "/kpl.rs");
parser!(mvm, "/mvm.rs");
parser!(zsharp, "/zsharp.rs");
parser!(lua, "/lua.rs");
parser!(python, "/python.rs");
parser!(toml, "/toml.rs");

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (parse, text) = fuzz::choose(data, &[kpl, mvm, zsharp, lua, python, toml]);
    parse(&Source::new("input", String::from_utf8_lossy(text)));
});
