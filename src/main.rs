fn main() -> std::process::ExitCode {
    ontleed::run_command_line()
}
