//! Query files, which list the variables that marginal MAP maximises over.

use std::path::Path;

use csp_core::{Network, VarId};

use crate::input::Input;
use crate::{ReadError, ReadOptions};

/// Reads a UAI query file: a count, and that many variable numbers from 0. Of `options`, only the limits apply.
///
/// # Errors
/// If the file cannot be read, has more or fewer numbers, or lists a variable twice or one that `network` lacks.
pub fn read_query_path(
    network: &Network,
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Vec<VarId>, ReadError> {
    Input::with_file(path.as_ref(), options.limits, |input| read(network, input))
}

fn read(network: &Network, input: &mut Input<'_>) -> Result<Vec<VarId>, ReadError> {
    let count = input.unsigned("the number of query variables")?;
    let (mut variables, mut is_listed) = (Vec::new(), vec![false; network.variable_count()]);
    while input.peek()?.is_some() {
        let number = input.unsigned("a variable number")?;
        let index = usize::try_from(number).unwrap_or(usize::MAX);
        let message = match is_listed.get_mut(index).map(|is_listed| std::mem::replace(is_listed, true)) {
            Some(false) if (variables.len() as u64) < count => {
                variables.push(VarId::from_index(index));
                continue;
            }
            Some(false) => format!("the count is {count}, and more variable numbers follow"),
            Some(true) => format!("variable number `{number}` is listed twice"),
            None => {
                let nearest = is_listed.len().checked_sub(1).map(|last| format!("; the nearest is `{last}`"));
                format!("the problem has no variable number `{number}`{}", nearest.unwrap_or_default())
            }
        };
        return Err(ReadError::malformed(message).at(input.position()));
    }
    match variables.len() {
        found if found as u64 == count => Ok(variables),
        found => Err(ReadError::malformed(format!("expected {count} variable numbers after the count, found {found}"))),
    }
}
