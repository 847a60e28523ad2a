//! What each command does, a file for each.

pub mod compare;
pub mod components;
pub mod convert;
pub mod info;
pub mod measure;
pub mod neighbors;
pub mod path;
pub mod render;
pub mod segment;
pub mod values;

use crate::Result;
use crate::args::{Cli, Command};
use crate::report::Report;

pub fn run(cli: &Cli) -> Result<Report> {
    match &cli.command {
        Command::Info(args) => args.run(cli),
        Command::Neighbors(args) => args.run(cli),
        Command::Measure(args) => args.run(cli),
        Command::Components(args) => args.run(cli),
        Command::Compare(args) => args.run(cli),
        Command::Path(args) => args.run(cli),
        Command::Values(args) => args.run(cli),
        Command::Segment(args) => args.run(cli),
        Command::Convert(args) => args.run(cli),
        Command::Render(args) => args.run(cli),
    }
}
