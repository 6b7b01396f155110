//! What a file gives, in whichever form. A solution must give every variable a value, and a start need not.

use std::io::Read;
use std::path::Path;

use csp_core::{Network, VarId};

use super::{json, listed, printed};
use crate::input::Input;
use crate::{ReadError, ReadOptions, xcsp3};

/// The index of each variable's value, where there is one.
pub(crate) type Indexes = Vec<Option<usize>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    Whole,
    Partial,
}

pub(super) struct Given {
    pub(super) indexes: Indexes,
    pub(super) objective: Option<String>,
    pub(super) is_instantiation: bool,
}

impl Given {
    pub(super) fn new(indexes: Indexes, objective: Option<&str>) -> Self {
        Self { indexes, objective: objective.map(|text| text.trim().to_owned()), is_instantiation: false }
    }

    pub(super) fn parse(network: &Network, input: &mut Input<'_>, coverage: Coverage) -> Result<Self, ReadError> {
        if input.window()?.trim_ascii_start().starts_with(b"{") {
            return json::read(network, input, coverage);
        }
        let text = input.rest_as_text()?;
        if let Some(start) = text.rfind("<instantiation") {
            let given = Self::new(xcsp3::read_instantiation(&text, network, coverage)?, cost_attribute(&text[start..]));
            return Ok(Self { is_instantiation: true, ..given });
        }
        let listed = || Ok(Self::new(listed::read(network, &text, coverage)?, None));
        printed::read(network, &text, coverage).unwrap_or_else(listed)
    }
}

/// Reads what [`read_solution`](crate::read_solution) reads, and gives each variable that has a value with its integer.
///
/// A form that names its variables may leave some out.
///
/// ```
/// use csp_formats::ReadOptions;
///
/// let mut network = csp_formats::csp_core::Network::new();
/// let [_, talk] = network.add_variables(["lunch", "talk"], 9..=17)?;
/// assert_eq!(csp_formats::read_start(&network, "talk=11".as_bytes(), &ReadOptions::new())?, [(talk, 11)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the text is in none of those forms, or has a variable or a value that `network` lacks.
pub fn read_start(network: &Network, reader: impl Read, options: &ReadOptions) -> Result<Vec<(VarId, i64)>, ReadError> {
    Input::new(reader, options.limits)?.run(|input| start(network, input))
}

/// Does what [`read_start`] does on a file.
///
/// # Errors
/// As [`read_start`], or if the file cannot be read.
pub fn read_start_path(
    network: &Network,
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Vec<(VarId, i64)>, ReadError> {
    Input::with_file(path.as_ref(), options.limits, |input| start(network, input))
}

fn start(network: &Network, input: &mut Input<'_>) -> Result<Vec<(VarId, i64)>, ReadError> {
    let values = network.variables().zip(Given::parse(network, input, Coverage::Partial)?.indexes);
    Ok(values.filter_map(|(variable, index)| Some((variable, network.domain(variable).integer(index?)))).collect())
}

/// The attribute `cost` of the well-formed element that starts `element`.
fn cost_attribute(element: &str) -> Option<&str> {
    let mut rest = element;
    loop {
        let (before, after) = rest.split_at(rest.find(['"', '\'', '>'])?);
        let quote = after.chars().next().filter(|&quote| quote != '>')?;
        let (value, after) = after[1..].split_once(quote)?;
        if before.trim_end().trim_end_matches('=').split_whitespace().next_back() == Some("cost") {
            return Some(value);
        }
        rest = after;
    }
}
