//! The options that change the question, and not how it is answered.

use std::sync::Arc;

use csp_core::{Network, Objective, VarId};

use crate::{Error, Options};

/// The lists are shared, since every search within a job clones the options.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(super) fixed: Arc<Vec<(VarId, i64)>>,
    pub(super) start: Arc<Vec<(VarId, i64)>>,
    pub(super) bound: Option<Objective>,
    pub(crate) projection: Option<Arc<[VarId]>>,
}

/// These apply to solving, listing, counting and inference. Filters and explanations take the network as it is.
impl Options {
    /// Considers only the solutions in which `variable` takes `integer`. In inference, this is evidence.
    pub fn fix(mut self, variable: VarId, integer: i64) -> Self {
        Arc::make_mut(&mut self.settings.fixed).push((variable, integer));
        self
    }

    /// Considers only the solutions whose objective is strictly better than this. With none, the status is infeasible.
    ///
    /// ```
    /// use arcwise::{Network, Objective, Options};
    ///
    /// let mut network = Network::new();
    /// let x = network.add_variable("x", 0..10)?;
    /// network.charge([x], |[x]| x as u64)?;
    /// assert_eq!(arcwise::count(&network, &Options::new().bound(3))?.count(), Some(3));
    /// assert_eq!(arcwise::count(&network, &Options::new().bound("3.5".parse::<Objective>()?))?.count(), Some(4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bound(mut self, objective: impl Into<Objective>) -> Self {
        self.settings.bound = Some(objective.into());
        self
    }

    /// Starts the search for the best solution from these integers.
    ///
    /// If they are a solution, it is the first incumbent. If some are missing, or they break a constraint, they are a
    /// hint: the search starts from what [`repair`](crate::repair) makes of them.
    pub fn start(mut self, values: impl IntoIterator<Item = (VarId, i64)>) -> Self {
        self.settings.start = Arc::new(values.into_iter().collect());
        self
    }

    /// Takes solutions that agree on `variables` as one, in counts, lists and distances. The one that is listed is the
    /// best of them.
    pub fn project(mut self, variables: impl IntoIterator<Item = VarId>) -> Self {
        let mut variables: Vec<VarId> = variables.into_iter().collect();
        variables.sort_unstable();
        variables.dedup();
        self.settings.projection = Some(variables.into());
        self
    }
}

impl Settings {
    /// The variables by which solutions are told apart.
    pub(super) fn shown(&self, network: &Network) -> Vec<VarId> {
        self.projection.as_deref().map_or_else(|| network.variables().collect(), <[VarId]>::to_vec)
    }
}

pub(super) fn check_variable(network: &Network, variable: VarId) -> Result<(), Error> {
    network.check_variable(variable).map_err(|error| Error::invalid(error.to_string()))
}

/// The position of `integer` in the domain of `variable`.
pub(super) fn index_of(network: &Network, variable: VarId, integer: i64) -> Result<usize, Error> {
    check_variable(network, variable)?;
    let unknown = || Error::invalid(format!("variable `{}` has no value {integer}", network.variable_name(variable)));
    network.domain(variable).index_of(integer).ok_or_else(unknown)
}
