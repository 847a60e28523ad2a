//! The `quadmask` command. It uses the library's public API only.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod error;
mod files;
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

use crate::error::{Result, Usage};

/// Under the system allocator, half the time to load a large tree goes to mapping its arena in
/// 4 KiB pages. This one asks for huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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
    let report = cli.run()?;
    match io::stdout().write_all(report.to_text(cli.global.json).as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}
