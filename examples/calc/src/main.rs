//! Evaluates its arguments, or else each line of standard input.

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

use std::io::{self, Write};
use std::process::ExitCode;

use cocor_runtime::Source;

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let lines: Box<dyn Iterator<Item = io::Result<String>>> = if arguments.is_empty() {
        Box::new(io::stdin().lines())
    } else {
        Box::new([Ok(arguments.join(" "))].into_iter())
    };
    let (mut state, mut status) = (calc::State::default(), ExitCode::SUCCESS);
    for line in lines {
        let source = Source::new("input", line?);
        let parsed = calc::parse_with(source.text(), state);
        source.report(&parsed.diagnostics);
        match parsed.is_ok() {
            true => parsed.value.iter().try_for_each(|result| writeln!(io::stdout(), "{result}"))?,
            false => status = ExitCode::FAILURE,
        }
        state = parsed.state;
    }
    Ok(status)
}

#[test]
fn evaluates() {
    let results = calc::parse("r = 3; -r ^ 2; 2 ^ 3 ^ 2; sqrt(r * r + 16) / 2 # a remark").into_result();
    assert_eq!(results, Ok(vec![-9.0, 512.0, 2.5]));
}

#[test]
fn finds_an_error_in_each_statement() {
    let error = calc::parse("1 + * 2;\nx + 1;\n1 / 0").into_result().unwrap_err();
    assert_eq!(error.to_string(), "1:5: expected name, number, `-`, `sqrt` or `(`, found `*` (and 2 more)");
}
