//! The `quadmask` command. It uses the library's public API only.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod csv;
mod error;
mod files;
mod ground;
mod help;
mod input;
mod measuring;
mod number;
mod output;
mod parse;
mod planning;
mod points;
mod progress;
mod queries;
mod reading;
mod report;
mod steps;
mod tables;
mod writing;

use std::io::{self, Write};
use std::process::ExitCode;

use crate::error::{Result, complain};

fn main() -> ExitCode {
    match run(&args::Cli::from_env()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            complain(&error);
            if error.is_usage { ExitCode::from(2) } else { ExitCode::FAILURE }
        }
    }
}

fn run(cli: &args::Cli) -> Result<()> {
    let report = cli.run()?;
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match report.write(cli.global.json, &mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}
