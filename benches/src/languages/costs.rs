//! The size of each generated parser, and the time that rustc takes for it.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{cargo, new_crate, root, run, usage};

const MAIN: &str = r#"fn main() { println!("{}", accepts(&std::io::read_to_string(std::io::stdin()).unwrap())); }"#;

pub fn compiling() {
    println!(
        "| parser with a tree | source, KB | machine code and data, KB | debug, CPU seconds | release, CPU seconds |"
    );
    println!("| --- | --- | --- | --- | --- |");
    let folder =
        new_crate(&format!("logos = \"0.16\"\ncocor-runtime = {{ path = {:?} }}\n", root().join("cocor-runtime")));
    let (out, own) = (Path::new(env!("OUT_DIR")), root().join("benches/src/languages/lua"));
    let build_script =
        format!("fn main() {{ println!({:?}); }}", format!("cargo::rustc-env=OUT_DIR={}", out.display()));
    fs::write(folder.path().join("build.rs"), build_script).expect("cannot write build.rs");
    // The dependencies are built by then, so only this crate counts.
    let measure = |items: &str| {
        let seconds = ["dev", "release"].map(|profile| {
            let build = cargo(
                folder.path(),
                &["build", "--config", "build.incremental=false", "--target-dir", "target", "--profile", profile],
            );
            let once = |_| {
                fs::write(folder.path().join("src/main.rs"), format!("{items} {MAIN}"))
                    .expect("cannot write the crate");
                usage(&build).cpu_seconds
            };
            (0..3).map(once).fold(f64::MAX, f64::min)
        });
        let program = folder.path().join("target/release/probe");
        run(Command::new("strip").arg(&program));
        (seconds, kilobytes(&program))
    };
    let (_, empty) = measure("fn accepts(text: &str) -> bool { text.is_empty() }");
    let row = |name: &str, source: f64, items: &str| {
        let ([debug, release], size) = measure(items);
        println!("| {name} | {source:.0} | {:.0} | {debug:.1} | {release:.1} |", size - empty);
    };
    let source =
        [out.join("lua/generated.rs"), own.join("lexer.rs"), own.join("parser.rs")].map(|path| kilobytes(&path));
    row(
        "Lua, by lelwel and logos",
        source.iter().sum(),
        &format!("#[path = {:?}] mod lua; use lua::accepts;", own.join("mod.rs")),
    );
    for name in ["Lua", "Python", "TOML", "Java", "JavaScript"] {
        let path = out.join(format!("{}.rs", name.to_lowercase()));
        let accepts = "fn accepts(text: &str) -> bool { std::hint::black_box(own::parse(text)).is_ok() }";
        row(name, kilobytes(&path), &format!("mod own {{ include!({path:?}); }} {accepts}"));
    }
}

fn kilobytes(path: &Path) -> f64 {
    fs::metadata(path).expect("a file is missing").len() as f64 / 1e3
}
