//! The short help. `-h` only names the options that are hidden from it, and `--help` explains them all.

use clap::{Arg, Command};

use crate::steps::OPERATIONS;

pub fn example(line: &str) -> String {
    format!("Example:\n  quadmask {line}")
}

/// Lists the options hidden from `-h` by name, before the example of the program and of each subcommand.
pub fn with_names(program: Command) -> Command {
    // The program's own options are global, but clap hands them down only when it parses.
    let global = Vec::from_iter(program.get_arguments().cloned());
    named(program, &[]).mut_subcommands(|command| named(command, &global))
}

fn named(command: Command, global: &[Arg]) -> Command {
    let hidden = command.get_arguments().chain(global).filter(|arg| arg.is_hide_short_help_set());
    let (operations, others): (Vec<_>, Vec<_>) =
        hidden.partition(|arg| arg.get_help_heading() == Some(OPERATIONS));
    let mut names = String::new();
    for (heading, args) in [(OPERATIONS, operations), ("More options", others)] {
        let flags = Vec::from_iter(args.into_iter().filter_map(Arg::get_long));
        if !flags.is_empty() {
            names += &format!("{heading}: --{}\n", flags.join(" --"));
        }
    }
    let example = command.get_after_help().cloned().unwrap_or_default();
    let short = format!("{names}--help explains each of these.\n\n{example}");
    command.after_help(short).after_long_help(example)
}
