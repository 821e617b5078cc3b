//! The `gsp` command.

fn main() -> std::process::ExitCode {
    gsp_cli::main(&gsp_solvers::Registry::standard())
}
