//! XCSP3, read and written.

mod drawn;
mod globals;
mod instantiations;
mod reading;
mod refusals;
mod writing;

use csp_core::Network;
use csp_formats::{Format, ReadError, ReadOptions, read_str};

const KINDS: &str = include_str!("samples/kinds.xml");
const SYMBOLS: &str = include_str!("samples/symbols.xml");
const OBJECTIVE: &str = include_str!("samples/objective.xml");

fn try_read(text: &str) -> Result<Network, ReadError> {
    Ok(read_str(text, &ReadOptions::new().format(Format::Xcsp3))?.into_network())
}

#[track_caller]
fn read(text: &str) -> Network {
    try_read(text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

/// An instance with its variables on line 2, its constraints from line 3, and an objective unless that is empty.
fn instance(variables: &str, constraints: &str, objective: &str) -> String {
    let (kind, objectives) = match objective {
        "" => ("CSP", String::new()),
        _ => ("COP", format!("<objectives>{objective}</objectives>")),
    };
    format!(
        "<instance format=\"XCSP3\" type=\"{kind}\">\n<variables>{variables}</variables>\n\
         <constraints>{constraints}</constraints>\n{objectives}</instance>"
    )
}

fn names(network: &Network) -> Vec<&str> {
    network.variables().map(|variable| network.variable_name(variable)).collect()
}

/// The objective of an assignment in the file's units, without its decimal point, or `None` if it is no solution.
fn objective(network: &Network, assignment: &[usize]) -> Option<i128> {
    let objective = network.units().objective(network.cost(assignment).unwrap())?;
    Some(objective.to_string().replace('.', "").parse().unwrap())
}
