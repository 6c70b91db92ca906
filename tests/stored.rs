//! What users have stored with a release still works. No file under `stored/` is ever changed.

use std::fs;

use crate::sandbox::{Sandbox, project_file, root};

#[test]
fn the_files_of_version_0_1_still_work() {
    let stored = |name: &str| project_file(&format!("tests/stored/0.1/{name}"));
    let sandbox = Sandbox::new();
    sandbox.become_crate("stored", 2024, "features = [\"pvm\"]").write("src/main.rs", stored("main.rs"));
    for name in ["Notes", "Recogniser"] {
        for file in ["parser.rs", "scanner.rs"].map(|file| format!("{}/{file}", name.to_lowercase())) {
            sandbox.write(&format!("src/{file}"), stored(&file));
        }
        fs::copy(root().join(format!("tests/stored/0.1/{name}.atg")), sandbox.path(&format!("{name}.atg"))).unwrap();
    }
    assert_eq!(sandbox.run("cargo run -q --offline").fine(), stored("output.txt"));

    sandbox.run("cocor Notes.atg -o src/notes").fine();
    sandbox.run("cocor Recogniser.atg --no-actions -o src/recogniser").fine();
    assert_eq!(sandbox.run("cargo run -q --offline").fine(), stored("output.txt"));

    for (tool, name) in [("parva", "squares.pav"), ("pvmasm", "squares.cod")] {
        let output = sandbox.write(name, stored(name)).feed(&format!("{tool} {name}"), "4");
        assert_eq!(output.fine(), "squares:\t 0 1 4 9 true  \n", "{name}");
    }
}
