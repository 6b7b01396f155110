//! The arguments that name variables and values. They can only be understood once the network is read.

use arcwise::csp_formats::{ReadError, find_value, find_variable};
use arcwise::{Network, Options, VarId};

use crate::failure::Failure;

#[derive(Debug, clap::Args)]
pub(crate) struct Fixes {
    /// Gives a variable a value. Repeat it, or separate several with commas
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Question")]
    fix: Vec<String>,
}

impl Fixes {
    pub(crate) fn is_empty(&self) -> bool {
        self.fix.is_empty()
    }

    pub(crate) fn apply(&self, network: &Network, mut options: Options) -> Result<Options, Failure> {
        for argument in &self.fix {
            // A name or a symbol may hold a comma.
            let is_one = fixed(network, argument).is_ok() || argument.matches('=').count() < 2;
            for text in argument.split(|mark| mark == ',' && !is_one) {
                let (variable, index) = fixed(network, text)?;
                options = options.fix(variable, network.domain(variable).integer(index));
            }
        }
        Ok(options)
    }
}

fn fixed(network: &Network, text: &str) -> Result<(VarId, usize), Failure> {
    // A name may itself hold `=`, so each one is tried as the separator.
    let mut splits = text.match_indices('=').map(|(at, _)| (text[..at].trim(), text[at + 1..].trim()));
    let known = splits.clone().find(|(name, _)| network.find_variable(name).is_some());
    let malformed = || Failure::Usage(format!("--fix: expected NAME=VALUE, found `{}`", text.escape_debug()));
    let (name, value) = known.or(splits.next()).ok_or_else(malformed)?;
    let variable = find_variable(network, name).map_err(wrong("--fix"))?;
    Ok((variable, find_value(network, variable, value).map_err(wrong("--fix"))?))
}

/// The variables that the arguments of `flag` list, in the network's order. `x`, `x[]` and `x[2][]` stand for the cells
/// of an array.
pub(crate) fn variables(network: &Network, flag: &str, arguments: &[String]) -> Result<Vec<VarId>, Failure> {
    let mut variables = Vec::new();
    for argument in arguments {
        let is_one = network.find_variable(argument).is_some();
        for name in argument.split(|mark| mark == ',' && !is_one) {
            let name = if is_one { name } else { name.trim() };
            let cells = if network.find_variable(name).is_none() { cells(network, name) } else { Vec::new() };
            match cells.is_empty() {
                true => variables.push(find_variable(network, name).map_err(wrong(flag))?),
                false => variables.extend(cells),
            }
        }
    }
    variables.sort_unstable();
    variables.dedup();
    Ok(variables)
}

/// The variables whose names start with the indexes of `pattern`, in which an empty index matches any.
fn cells(network: &Network, pattern: &str) -> Vec<VarId> {
    let matches = |&variable: &VarId| {
        let mut parts = network.variable_name(variable).split('[');
        pattern.split('[').all(|wanted| parts.next().is_some_and(|part| part == wanted || wanted == "]"))
    };
    network.variables().filter(matches).collect()
}

fn wrong(flag: &str) -> impl Fn(ReadError) -> Failure {
    move |error| Failure::Usage(format!("{flag}: {}", error.message()))
}
