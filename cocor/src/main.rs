//! The `cocor` command.

fn main() -> std::process::ExitCode {
    cocor::cli::main()
}
