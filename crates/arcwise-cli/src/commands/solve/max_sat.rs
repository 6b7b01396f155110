//! `--maxsat-evaluation`: the output and the exit statuses of the Max-SAT Evaluation.

use std::io::{self, Write};

use arcwise::{Network, Outcome, Status};

use crate::failure::Failure;

/// How the Evaluation wants to hear of a status.
pub(super) struct Verdict {
    line: &'static str,
    pub(super) exit_status: u8,
}

pub(super) fn verdict(status: Status) -> Verdict {
    let (line, exit_status) = match status {
        Status::Optimal => ("s OPTIMUM FOUND", 30),
        Status::Infeasible => ("s UNSATISFIABLE", 20),
        Status::Feasible => ("s SATISFIABLE", 10),
        Status::Unknown => ("s UNKNOWN", 0),
    };
    Verdict { line, exit_status }
}

/// Refuses a network whose solutions are no strings of bits.
pub(super) fn check(network: &Network) -> Result<(), Failure> {
    let Some(wide) = network.variables().find(|&variable| network.domain(variable).len() > 2) else { return Ok(()) };
    let name = network.variable_name(wide);
    Err(Failure::Usage(format!("--maxsat-evaluation needs variables of two values, and `{name}` has more")))
}

/// Prints the `s` line and the `v` line. The `o` lines were printed as the solutions came.
pub(super) fn print(outcome: &Outcome, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", verdict(outcome.status()).line)?;
    let Some(solution) = outcome.solution() else { return Ok(()) };
    let bits: String = solution.indexes().iter().map(|&index| if index == 0 { '0' } else { '1' }).collect();
    writeln!(out, "v {bits}")
}
