fn main() -> std::process::ExitCode {
    kpl::main()
}
