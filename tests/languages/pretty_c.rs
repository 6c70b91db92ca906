//! What `pretty-c` must keep.

use std::fs;

use crate::sandbox::{Sandbox, seeded};

#[test]
fn any_lexemes_stay_as_they_were_and_a_second_pass_changes_nothing() {
    let lexemes = Vec::from_iter(
        r##"a L u8 R int if else do while for return sizeof 1 0xe 1. .5 1'0 "s" 'c' R"x(")x" ( ) [ ] { } , ; : :: ? . ... -> ++ -- + - * / % & && < <= << > = ! /*c*/ //c <: :> <% #if #else #endif"##
            .split(' ')
            .chain(["\n", "\n", "\n", "\\\n", "/*\n c */"]),
    );
    let (sandbox, mut random) = (Sandbox::new(), seeded(4));
    for _ in 0..100 {
        let text = String::from_iter((0..300).flat_map(|_| [lexemes[random.usize(..lexemes.len())], " "]));
        // The command itself refuses a layout whose tokens differ.
        let once = sandbox.feed("pretty-c -", &text).fine();
        assert_eq!(once.replace(' ', ""), text.replace(' ', ""));
        assert_eq!(sandbox.feed("pretty-c -", &once).fine(), once, "{text}");
    }
}

#[test]
fn writing_in_place_keeps_the_encoding_and_every_backup() {
    let (sandbox, untidy) = (Sandbox::new(), b"{\r\nx=1;/* \xe9 */\r\n}\r\n");
    sandbox.write("a.c", untidy).write("a.c.bak", "older");
    sandbox.run("pretty-c --write -c 0 a.c").fails(0, "a.c: lines 3, tokens 6; the old text is in a.c.bak1");
    assert_eq!(fs::read(sandbox.path("a.c")).unwrap(), b"{\r\n  x = 1; /* \xe9 */\r\n}\r\n");
    assert_eq!(fs::read(sandbox.path("a.c.bak1")).unwrap(), untidy);
    sandbox.run("pretty-c --write -c 0 a.c").fails(0, "unchanged");
    sandbox.write("b.c", "x='").run("pretty-c --write b.c").fails(1, "b.c:1:3");
    assert_eq!(
        [sandbox.list(""), sandbox.read("a.c.bak"), sandbox.read("b.c")],
        ["a.c a.c.bak a.c.bak1 b.c", "older", "x='"]
    );
}
