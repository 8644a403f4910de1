//! The `mlca` command.

fn main() -> std::process::ExitCode {
    mlca::run_command_line()
}
