/// What build.rs generates from @GOAL@.atg.
mod parser {
    include!(concat!(env!("OUT_DIR"), "/@STEM@.rs"));
}

fn main() -> std::process::ExitCode {
    parser::main()
}
