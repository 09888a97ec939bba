//! The `limitset` program.

fn main() -> std::process::ExitCode {
    limitset::run_command_line()
}
