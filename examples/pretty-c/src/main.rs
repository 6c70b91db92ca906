fn main() -> std::process::ExitCode {
    pretty_c::main()
}
