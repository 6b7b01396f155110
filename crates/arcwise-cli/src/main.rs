//! The `arcwise` command.

fn main() -> std::process::ExitCode {
    arcwise_cli::run(std::env::args_os())
}
