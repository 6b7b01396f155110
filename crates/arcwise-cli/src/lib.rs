//! The `arcwise` command: arguments, progress and printing. Everything else is in the `arcwise` library.
//!
//! This is a library only so that the Python package can install the same command. It promises no API.

mod commands;
mod failure;
mod input;
mod limits;
mod names;
mod print;
mod signals;
mod usage;
mod variant;

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  arcwise solve problem.wcsp.xz                  Prove the optimum
  arcwise solve model.uai --time-limit 60 --json
  arcwise solve puzzle.xml --count               Count the solutions
  arcwise explain puzzle.xml                     Say why there is none
  arcwise generate queens 8 | arcwise solve - --algorithm ac3d

Exit status: 0 for any answer, 1 when `check` rejects, 2 for bad input or usage.";

/// Solves and filters constraint networks: hard, weighted and over-constrained.
#[derive(Debug, Parser)]
#[command(name = "arcwise", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Runs the command line `arguments`, which begin with the program's name. It takes over signals, and may end the process.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let command = Cli::try_parse_from(arguments).unwrap_or_else(|error| usage::with_better_tip(error).exit()).command;
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout());
    let result = command.run(&mut out);
    let flushed = out.flush().map_err(Failure::from);
    result.and_then(|status| flushed.map(|()| status)).unwrap_or_else(Failure::report)
}
