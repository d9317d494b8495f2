//! The `wptsmith` binary.

fn main() -> std::process::ExitCode {
    wptsmith::cli::main()
}
