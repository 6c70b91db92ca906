use std::process::ExitCode;

use cocor_runtime::Source;

/// What build.rs generates from @GOAL@.atg.
mod parser {
    include!(concat!(env!("OUT_DIR"), "/@STEM@.rs"));
}

/// Parses the file that the command line names, or standard input.
fn main() -> ExitCode {
    let source = match Source::read(std::env::args_os().nth(1).unwrap_or("-".into())) {
        Ok(source) => source,
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::from(2);
        }
    };
    let parsed = parser::parse(source.text());
    source.report(&parsed.diagnostics);
    match parsed.into_result() {
        Ok(value) => {
            println!("{value:?}");
            ExitCode::SUCCESS
        }
        Err(_) => ExitCode::FAILURE,
    }
}

#[cfg(test)]
mod tests {
    use super::parser::parse;

    #[test]
    fn brackets_come_first() {
        assert_eq!(parse("1 + 2 - (3 + 4)").into_result().unwrap(), -4.0);
    }

    #[test]
    fn an_error_has_its_place() {
        let error = parse("1 + + 2").into_result().unwrap_err().to_string();
        assert!(error.starts_with("1:5: expected"), "{error}");
    }
}
