//! The `carerank` program.

fn main() -> std::process::ExitCode {
    carerank::internal::main(&Vec::from_iter(std::env::args_os())).into()
}
