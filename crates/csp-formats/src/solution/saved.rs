//! An assignment as a file gives it, with what the file claims about it.

use std::io::Read;
use std::path::Path;

use csp_core::{Network, Objective};

use super::given::{Coverage, Given};
use crate::input::Input;
use crate::{ReadError, ReadOptions};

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
        let Given { indexes, objective, is_instantiation } = Given::parse(network, input, Coverage::Whole)?;
        // An instantiation may leave out a variable that no constraint mentions.
        Ok(Self { indexes: indexes.into_iter().map(Option::unwrap_or_default).collect(), objective, is_instantiation })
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
