//! The `quadmask` command. It uses the library's public API only.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod ground;
mod input;
mod output;
mod parse;
mod progress;
mod queries;
mod reading;
mod report;
mod steps;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Under the system allocator, half the time to load a large tree goes to mapping its arena in
/// 4 KiB pages. This one asks for huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Any error, as the line to print for it.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A fault in the command line that is found after it was parsed.
#[derive(Debug)]
struct Usage(String);

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

fn main() -> ExitCode {
    match run(&args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // If stderr is closed too, only the status is left to tell.
            let _ = writeln!(io::stderr(), "quadmask: {error}");
            if error.is::<Usage>() { ExitCode::from(2) } else { ExitCode::FAILURE }
        }
    }
}

fn run(cli: &args::Cli) -> Result<()> {
    let report = commands::run(cli)?;
    match io::stdout().write_all(report.to_text(cli.json).as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}
