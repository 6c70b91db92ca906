fn main() -> std::process::ExitCode {
    zsharp::main()
}
