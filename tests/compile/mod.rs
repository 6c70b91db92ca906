//! What must and must not compile. Each grammar here has a `main` of its own.

use std::fs;
use std::path::Path;

use crate::sandbox::{Output, Sandbox, root};

/// trybuild shows paths relative to this package, so the generated code goes to an ignored folder in it.
#[test]
fn grammars_compile_or_fail_to() {
    let builds = trybuild::TestCases::new();
    for must_pass in [true, false] {
        let folder = root().join("tests/compile").join(if must_pass { "pass" } else { "fail" });
        for grammar in fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension().unwrap() == "atg")
        {
            let output = Path::new("compile/generated").join(grammar.file_stem().unwrap());
            let mut command = Sandbox::new().command("cocor --driver -o");
            Output::of(command.arg(&output).arg(&grammar).current_dir(root().join("tests"))).fine();
            let main = output.join("main.rs");
            if must_pass {
                fs::write(
                    &main,
                    fs::read_to_string(&main).unwrap().replacen("\nmod ", "\n#![deny(warnings)]\nmod ", 1),
                )
                .unwrap();
                builds.pass(main);
            } else {
                fs::copy(grammar.with_extension("stderr"), main.with_extension("stderr")).unwrap();
                builds.compile_fail(main);
            }
        }
    }
}
