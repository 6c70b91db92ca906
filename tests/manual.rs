//! Runs the examples in the README and the docs.
//!
//! A block marked `file=NAME` is saved under that name, or applied to it if it is a diff. In a
//! `console` block, each line after `$ ` is run by `sh`, and must print the lines below it.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;

use crate::sandbox::{Output, Sandbox, project_file, root};
use crate::tools;

fn check_page(page: &str) -> usize {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("bin")).unwrap();
    tools::ALL.iter().for_each(|(name, path)| symlink(path, sandbox.path("bin").join(name)).unwrap());
    ["grammars", "examples"].iter().for_each(|name| symlink(root().join(name), sandbox.path(name)).unwrap());
    sandbox.write("Cargo.lock", project_file("Cargo.lock"));
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());

    let mut commands = 0;
    for block in project_file(page).split("```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        match info.split_once(" file=") {
            Some(("diff", name)) => {
                let side = |other: char| {
                    body.lines()
                        .filter(|line| !line.starts_with(other))
                        .map(|line| line[1..].to_owned() + "\n")
                        .collect::<String>()
                };
                assert_eq!(sandbox.read(name).matches(&side('+')).count(), 1, "{page}: {body}");
                sandbox.write(name, sandbox.read(name).replace(&side('+'), &side('-')));
            }
            Some((_, name)) => _ = sandbox.write(name, body),
            None if info == "console" => {
                // With more spaces after it, a `$` is the bottom of a stack.
                for example in format!("\n{body}").replace("\n$  ", "\0").split("\n$ ").skip(1) {
                    let example = example.replace('\0', "\n$  ");
                    let (line, expected) = example.split_once('\n').unwrap_or((&example, ""));
                    let mut command = sandbox.command("sh -c");
                    command
                        .arg(format!("exec 2>&1; {line}"))
                        .env("PATH", &path)
                        .env("COCOR", root())
                        .env("CARGO_NET_OFFLINE", "true");
                    assert_eq!(Output::of(&mut command).stdout.trim_end(), expected.trim_end(), "{page}: {line}");
                    commands += 1;
                }
            }
            None => {}
        }
    }
    commands
}

#[test]
fn every_example_prints_what_its_page_says() {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()))
        .filter(|page| page.ends_with(".md"));
    let commands: usize = docs.chain(["README.md".into()]).map(|page| check_page(&page)).sum();
    assert!(commands >= 20, "only {commands} commands were found");
}

#[test]
fn every_instruction_is_documented() {
    let page = project_file("docs/pvm.md");
    for mnemonic in cocor_runtime::pvm::Op::ALL.iter().map(|op| op.mnemonic()) {
        assert!(page.contains(&format!("`{mnemonic}`")) || page.contains(&format!("`{mnemonic} ")), "{mnemonic}");
    }
}
