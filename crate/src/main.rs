//! The `tickbound` command.

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    tickbound::cli::main()
}

#[cfg(target_arch = "wasm32")]
fn main() {}
