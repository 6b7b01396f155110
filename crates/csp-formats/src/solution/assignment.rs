//! An assignment that a file gives name by name.

use csp_core::{Network, VarId};

use super::given::{Coverage, Indexes};
use crate::error::quoted;
use crate::{ReadError, names};

pub(super) struct Assignment<'a> {
    network: &'a Network,
    indexes: Indexes,
    coverage: Coverage,
}

impl<'a> Assignment<'a> {
    pub(super) fn new(network: &'a Network, coverage: Coverage) -> Self {
        Self { network, indexes: vec![None; network.variable_count()], coverage }
    }

    pub(super) fn variable(&self, name: &str) -> Result<VarId, ReadError> {
        names::find_variable(self.network, name)
    }

    /// Gives `variable` the value that is written so.
    pub(super) fn set(&mut self, variable: VarId, value: &str) -> Result<(), ReadError> {
        self.set_index(variable, names::find_value(self.network, variable, value)?)
    }

    pub(super) fn set_index(&mut self, variable: VarId, index: usize) -> Result<(), ReadError> {
        let len = self.network.domain(variable).len();
        if index >= len {
            let name = self.name(variable);
            let message = format!("expected the index of a value of {name}, from 0 to {}, found {index}", len - 1);
            return Err(ReadError::malformed(message));
        }
        match self.indexes[variable.index()].replace(index) {
            Some(_) => Err(ReadError::malformed(format!("variable {} is given twice", self.name(variable)))),
            None => Ok(()),
        }
    }

    pub(super) fn finish(self) -> Result<Indexes, ReadError> {
        match self.indexes.iter().position(Option::is_none).map(VarId::from_index) {
            Some(missing) if self.coverage == Coverage::Whole => {
                Err(ReadError::malformed(format!("variable {} is given no value", self.name(missing))))
            }
            _ => Ok(self.indexes),
        }
    }

    fn name(&self, variable: VarId) -> String {
        quoted(self.network.variable_name(variable).as_bytes())
    }
}
