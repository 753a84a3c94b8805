//! The `carerank` program.

fn main() -> std::process::ExitCode {
    carerank::internal::main()
}
