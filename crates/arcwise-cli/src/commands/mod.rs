//! The commands. Each is a module with an `Arguments` struct and a `run` function.

mod algorithms;
mod check;
mod convert;
mod explain;
mod filter;
mod generate;
mod infer;
mod info;
mod manual;
mod solve;
mod trace;

use std::process::ExitCode;

use crate::failure::Failure;
use crate::print::Out;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Finds a solution, proves it optimal, or counts them all
    Solve(Box<solve::Arguments>),
    /// Computes the partition function, marginals or marginal MAP
    Infer(infer::Arguments),
    /// Enforces a local consistency, and shows the values that remain
    Filter(filter::Arguments),
    /// Writes a web page that replays a run of a counted algorithm
    Trace(trace::Arguments),
    /// Costs a solution from the network alone
    Check(check::Arguments),
    /// Finds a minimal set of constraints that cannot all hold
    Explain(explain::Arguments),
    /// Writes a network in another format
    Convert(convert::Arguments),
    /// Writes a random network or a classic puzzle
    Generate(generate::Arguments),
    /// Describes a network, and says which engine would solve it
    Info(info::Arguments),
    /// Lists the names that --algorithm takes
    Algorithms(algorithms::Arguments),
    /// Writes a completion script for a shell
    Completions(manual::Completions),
    /// Writes the manual page
    Man(manual::Man),
}

impl Command {
    pub(crate) fn run(&self, out: &mut Out) -> Result<ExitCode, Failure> {
        let done = match self {
            Self::Solve(arguments) => return solve::run(arguments, out),
            Self::Infer(arguments) => infer::run(arguments, out),
            Self::Filter(arguments) => filter::run(arguments, out),
            Self::Trace(arguments) => trace::run(arguments, out),
            Self::Check(arguments) => check::run(arguments, out),
            Self::Explain(arguments) => explain::run(arguments, out),
            Self::Convert(arguments) => convert::run(arguments, out),
            Self::Generate(arguments) => generate::run(arguments, out),
            Self::Info(arguments) => info::run(arguments, out),
            Self::Algorithms(arguments) => Ok(algorithms::run(arguments, out)?),
            Self::Completions(arguments) => Ok(manual::completions(arguments, out)?),
            Self::Man(arguments) => Ok(manual::man(arguments, out)?),
        };
        done.map(|()| ExitCode::SUCCESS)
    }
}
