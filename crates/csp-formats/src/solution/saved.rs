//! An assignment as a file gives it, with what the file claims about it.

use std::io::Read;
use std::path::Path;

use csp_core::{Network, Objective};

use super::{json, listed, printed};
use crate::input::Input;
use crate::{ReadError, ReadOptions, xcsp3};

/// An assignment from a file, and the objective that the file states for it.
///
/// ```
/// use csp_formats::csp_core::Network;
/// use csp_formats::{ReadOptions, SavedSolution};
///
/// let mut network = Network::new();
/// let a = network.add_variable("a", 0..3)?;
/// network.charge([a], |[a]| 5 * a as u64)?;
///
/// let text = r#"<instantiation cost="7"> <list> a </list> <values> 2 </values> </instantiation>"#;
/// let saved = SavedSolution::read(&network, text.as_bytes(), &ReadOptions::new())?;
/// let objective = network.units().objective(network.cost(saved.indexes())?).unwrap();
/// assert_eq!(saved.stated_objective(), Some("7"));
/// assert!(saved.contradicts(objective));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SavedSolution {
    indexes: Vec<usize>,
    objective: Option<String>,
    is_instantiation: bool,
}

impl SavedSolution {
    pub(super) fn new(indexes: Vec<usize>, objective: Option<&str>) -> Self {
        Self { indexes, objective: objective.map(|text| text.trim().to_owned()), is_instantiation: false }
    }

    /// Reads what [`read_solution`](crate::read_solution) reads.
    ///
    /// # Errors
    /// As [`read_solution`](crate::read_solution).
    pub fn read(network: &Network, reader: impl Read, options: &ReadOptions) -> Result<Self, ReadError> {
        Input::new(reader, options.limits)?.run(|input| Self::parse(network, input))
    }

    /// Does the same on a file.
    ///
    /// # Errors
    /// As [`read_solution_path`](crate::read_solution_path).
    pub fn read_path(network: &Network, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        Input::with_file(path.as_ref(), options.limits, |input| Self::parse(network, input))
    }

    fn parse(network: &Network, input: &mut Input<'_>) -> Result<Self, ReadError> {
        if input.window()?.trim_ascii_start().starts_with(b"{") {
            return json::read(network, input);
        }
        let text = input.rest_as_text()?;
        if let Some(start) = text.rfind("<instantiation") {
            let saved = Self::new(xcsp3::read_instantiation(&text, network)?, cost_attribute(&text[start..]));
            return Ok(Self { is_instantiation: true, ..saved });
        }
        printed::read(network, &text).unwrap_or_else(|| Ok(Self::new(listed::read(network, &text)?, None)))
    }

    /// The index of each variable's value.
    pub fn indexes(&self) -> &[usize] {
        &self.indexes
    }

    /// Takes the indexes out.
    pub fn into_indexes(self) -> Vec<usize> {
        self.indexes
    }

    /// Whether the file is an XCSP3 instantiation, whose `cost` is part of the solution.
    pub fn is_instantiation(&self) -> bool {
        self.is_instantiation
    }

    /// The objective that the file states, as it is written there.
    pub fn stated_objective(&self) -> Option<&str> {
        self.objective.as_deref()
    }

    /// Whether the file states an objective other than `actual`.
    pub fn contradicts(&self, actual: Objective) -> bool {
        let Some(stated) = self.stated_objective() else { return false };
        let actual = actual.to_string();
        // Integers are compared exactly. Decimals may have been through a JSON library, which keeps only a float.
        match (stated.parse::<i128>(), actual.parse::<i128>()) {
            (Ok(stated), Ok(actual)) => stated != actual,
            _ => stated.parse::<f64>() != actual.parse::<f64>(),
        }
    }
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
