//! Why a model has no solution.

use csp_core::TermId;

use super::{Error, Model};
use crate::{Explanation, Options};

/// Constraints of a model that cannot all hold. Needs the feature `csp-search`.
#[derive(Clone, Debug)]
pub struct Conflict {
    names: Vec<String>,
    is_minimal: bool,
    explanation: Explanation,
}

impl Conflict {
    /// The name of each constraint, or else its position and scope. There is none unless the model is proved infeasible.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether it is proved that without any one of them, the others can hold.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// The result in the terms of the network, with the status, the statistics and the reason for an early stop.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }
}

impl Model {
    /// Finds a few constraints that cannot all hold. What `options` [fix](Options::fix) counts among them. Needs the
    /// feature `csp-search`.
    ///
    /// ```
    /// use arcwise::{Options, model::Model};
    ///
    /// let mut model = Model::new();
    /// let x = model.int_vars("x", 2, 0..=9)?;
    /// model.add(x[0].lt(x[1]).named("in order"))?;
    /// model.add(x[0].ne(4).named("not four"))?;
    /// model.add(x[1].eq(0).named("from zero"))?;
    /// assert_eq!(model.explain(&Options::new())?.names(), ["in order", "from zero"]);
    /// # Ok::<(), arcwise::model::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn explain(&self, options: &Options) -> Result<Conflict, Error> {
        let network = &*crate::restrict(self.network()?, options)?;
        let explanation = crate::explain(network, options)?;
        let mut terms: Vec<TermId> = explanation.conflict().to_vec();
        terms.sort_unstable();
        let scopes = terms.iter().flat_map(|&term| network.term(term).scope());
        let mut used: Vec<TermId> =
            scopes.filter_map(|&variable| self.definitions.of_variable(variable)).map(|used| used.term).collect();
        used.sort_unstable();
        // A definition always holds, so one that the engine left out might make a constraint of the conflict needless.
        let is_minimal = explanation.is_minimal() && used.iter().all(|term| terms.binary_search(term).is_ok());
        terms.retain(|term| used.binary_search(term).is_err());
        Ok(Conflict {
            names: terms.into_iter().map(|term| network.term_label(term)).collect(),
            is_minimal,
            explanation,
        })
    }
}
