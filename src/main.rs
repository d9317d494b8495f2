//! The `wptsmith` binary.

/// Rendering makes many small, short-lived strings on every thread.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    wptsmith::cli::main()
}
