//! The `quadmask` command. It uses the library's public API only.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod files;
mod report;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Under the system allocator, half the time to load a large tree goes to mapping its arena in
/// 4 KiB pages. This one asks for huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Any error, as the line to print for it.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match run(&args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // If stderr is closed too, only the status is left to tell.
            let _ = writeln!(io::stderr(), "quadmask: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(cli: &args::Cli) -> Result<()> {
    let report = commands::run(&cli.command, &cli.common.options())?;
    match io::stdout().write_all(report.to_text(cli.common.json).as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}
