mod notes {
    pub mod parser;
    pub mod scanner;
}
mod recogniser {
    pub mod parser;
    pub mod scanner;
}

use cocor_runtime::pvm::{Code, Machine, Op};
use cocor_runtime::{Diagnostic, Lines, Source, with_stack};

/// Only the first, as recovery may get better.
fn first_place(text: &str, diagnostics: &[Diagnostic]) -> Option<String> {
    let lines = Lines::new(text);
    diagnostics.first().map(|found| format!("{} {} {}", lines.position(found.span.start), found.severity, found.code))
}

fn main() {
    for text in ["LET to = 1..4; # let αβ = 2.5 (* (* *) *); let to = 2 to 9;", "let a 1;\nlet b = 2;"] {
        let parsed = with_stack(1 << 22, || notes::parser::parse(text));
        println!("{:?} {} {:?}", parsed.value, parsed.state.marks, first_place(text, &parsed.diagnostics));
        println!("{:?} {}", parsed.tree, notes::parser::tree::root(&parsed.tree).values().count());
    }
    println!("{:?}", Vec::from_iter(notes::scanner::Scanner::new("let 1.").map(|token| (token.kind, token.span()))));
    for text in ["a.b = c; a.b(c, d); < ? = > // e", "f(a b);\nx = = y;"] {
        let source = Source::decode("input", text.into());
        println!("{:?}", first_place(text, &recogniser::parser::parse(source.text()).diagnostics));
    }

    let (mut code, mut output) = (Code::default(), Vec::new());
    code.emit_text(Op::Prns, "done");
    code.emit(Op::Halt);
    Machine::new(&code.finish(), std::io::empty(), &mut output).run().unwrap();
    println!("{}", String::from_utf8_lossy(&output));
}
