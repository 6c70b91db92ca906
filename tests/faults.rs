//! When the system fails or a file is not what it should be: a clear error, and no file lost or half written.

#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use crate::sandbox::{Output, Sandbox, grammar};
use crate::tools;

/// Each replaces a file with more than a block of text.
const WRITERS: [(&str, &str); 4] = [
    ("Fine.atg", "parser.rs"),
    ("fix --write G.atg", "G.atg"),
    ("fmt G.atg", "G.atg"),
    ("report Fine.atg", "Fine.html"),
];

const READERS: [&str; 10] = [
    "X",
    "check X",
    "run X Fine.atg",
    "table X",
    "table --lr X",
    "fix X",
    "fix --write X",
    "fmt X",
    "sample X",
    "diff X Fine.atg",
];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(&grammar(&format!("G=G ident|number./*{}*/", "-".repeat(5000))));
    sandbox.write("Fine.atg", grammar("G = ident."));
    sandbox.run("cocor Fine.atg").fine();
    sandbox.run("cocor report Fine.atg").fine();
    sandbox.write("Fine.atg", grammar("G = { ident }."));
    sandbox
}

/// A limit on the size of files stands for a full disk, and its signal for a kill in the middle of a write.
#[test]
fn a_full_disk_or_a_kill_leaves_the_old_file() {
    for (line, file) in WRITERS {
        let sandbox = sandbox();
        let (old, names) = (sandbox.read(file), sandbox.list(""));
        let limited = |trap: &str| {
            let script = format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" {line}");
            Output::of(sandbox.command("sh -c").args([&script, &tools::ALL["cocor"]]))
        };
        limited("trap '' XFSZ;").fails(2, "cannot write");
        assert_eq!((sandbox.read(file), sandbox.list("")), (old.clone(), names), "{line}");
        assert_eq!((limited("").status, sandbox.read(file)), (-1, old.clone()), "{line}");
        sandbox.run(&format!("cocor {line}")).fine();
        assert_ne!(sandbox.read(file), old, "{line}");
    }
}

#[test]
fn a_read_only_folder_or_file_is_named_and_kept() {
    let sandbox = sandbox();
    // Root may write anywhere, so then another user runs a copy that it can reach.
    let is_root = fs::metadata(sandbox.path("")).unwrap().uid() == 0;
    Output::of(sandbox.command("cp").args([&tools::ALL["cocor"], "tool"])).fine();
    sandbox.run("chmod 555 . tool").fine();
    for (line, file) in WRITERS {
        let (old, mut command) = (sandbox.read(file), sandbox.command(&format!("./tool {line}")));
        Output::of(if is_root { command.uid(65534) } else { &mut command }).fails(2, "Permission denied");
        assert_eq!(sandbox.read(file), old, "{line}");
    }
    sandbox.run("chmod 755 .").fine();
    for (line, file) in WRITERS {
        let old = sandbox.read(file);
        sandbox.run(&format!("chmod 444 {file}")).fine();
        sandbox.run(&format!("cocor {line}")).fails(2, &format!("{file}: it is read-only"));
        assert_eq!(sandbox.read(file), old, "{line}");
    }
}

#[test]
fn a_rewritten_file_keeps_its_link_and_permissions() {
    let sandbox = sandbox();
    sandbox.run("ln -s G.atg Link.atg").fine();
    sandbox.run("chmod 640 G.atg").fine();
    sandbox.run("cocor fmt Link.atg").fine();
    assert!(sandbox.path("Link.atg").is_symlink() && sandbox.read("G.atg").contains("G = G ident"));
    assert_eq!(fs::metadata(sandbox.path("G.atg")).unwrap().mode() & 0o777, 0o640);
    sandbox.run("ln -s new.html link.html").fine();
    sandbox.run("cocor report Fine.atg -o link.html").fine();
    assert!(sandbox.path("link.html").is_symlink() && sandbox.read("new.html").contains("<html"));
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_one_is_an_error() {
    let sandbox = sandbox();
    sandbox.write("in", "a ".repeat(100_000)).write("p.pav", "void main() { while (true) write(1); }");
    sandbox.write("p.m", "while 1 do print(1);").write("p.c", "x;\n".repeat(100_000));
    for line in [
        "cocor run Fine.atg in --tree",
        "cocor check --sets Fine.atg",
        "cocor table --lr Fine.atg",
        "cocor fix Fine.atg",
        "cocor sample Fine.atg -n 100000000",
        "cocor report Fine.atg -o -",
        "cocor completions zsh",
        "parva p.pav",
        "mini run p.m",
        "pretty-c p.c",
    ] {
        let mut child = sandbox.command(line).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        drop(child.stdout.take());
        assert_eq!(child.wait().unwrap().code(), Some(0), "{line}");
        Output::of(sandbox.command(line).stdout(File::create("/dev/full").unwrap())).fails(2, "No space left");
    }
}

#[test]
fn what_is_no_grammar_gets_one_error() {
    let sandbox = sandbox();
    let binary =
        Vec::from_iter(b"\x7fELF\x02\x01\x01\0\0\0".iter().copied().chain((0..5000_u32).map(|n| (n * n / 7) as u8)));
    sandbox.write("Empty.atg", "").write("Binary.atg", &binary).write("Folder.atg/inner", "");
    for (name, status, says) in [
        ("Empty.atg", 1, "empty"),
        ("Binary.atg", 1, "binary"),
        ("Folder.atg", 2, "Folder.atg"),
        ("None.atg", 2, "cannot read None.atg"),
    ] {
        for line in READERS {
            let output = sandbox.run(&format!("cocor {}", line.replace('X', name)));
            output.fails(status, says);
            assert!(output.stderr.matches("error[").count() <= 1 && output.stderr.len() < 1000, "{line}: {output:#?}");
        }
    }
    assert_eq!((sandbox.read("Empty.atg"), fs::read(sandbox.path("Binary.atg")).unwrap()), (String::new(), binary));
    sandbox.run("cocor Fine.atg -o G.atg").fails(2, "cannot write G.atg");
    sandbox.run("cocor report Fine.atg -o Folder.atg").fails(2, "cannot write Folder.atg");
    assert!(sandbox.run("cocor report Fine.atg -o /dev/stdout").fine().starts_with("<!DOCTYPE html>"));
    sandbox.run("cocor report Fine.atg -o Fine.atg --force").fails(2, "is a grammar");
}
