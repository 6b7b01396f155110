//! Partition functions, marginals and marginal MAP.

use std::fmt;

use arcwise_counting::{Answer, DomainTooLarge, Question, Wanted};
use csp_core::{Control, Monitor, Network, Statistics, Stop, VarId};

use super::restrict::restrict;
use super::search_within;
use super::settings::check_variable;
use super::tuning::INFERENCE_NODES;
use super::turns::engine_config;
use crate::families::Goal;
use crate::{Algorithm, Error, Options};

/// What [`infer`] is asked. By default it is the partition function alone, at temperature 1.
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    temperature: f64,
    wants_marginals: bool,
    maximised: Option<Vec<VarId>>,
}

impl Default for Query {
    fn default() -> Self {
        Self::new()
    }
}

impl Query {
    /// Asks for the partition function.
    pub fn new() -> Self {
        Self { temperature: 1.0, wants_marginals: false, maximised: None }
    }

    /// Divides each objective by `temperature`, which must be positive and finite.
    pub fn temperature(self, temperature: f64) -> Self {
        Self { temperature, ..self }
    }

    /// Asks also for the probability of each value of each variable.
    pub fn marginals(self) -> Self {
        Self { wants_marginals: true, ..self }
    }

    /// Asks for marginal MAP: the values of `variables` under which the others have the greatest total weight.
    pub fn maximise(self, variables: impl IntoIterator<Item = VarId>) -> Self {
        Self { maximised: Some(variables.into_iter().collect()), ..self }
    }

    fn question(&self, network: &Network) -> Result<Question<'_>, Error> {
        let temperature = self.temperature;
        // Outside this range, a cost over the temperature can leave the range of a float.
        if !(1e-200..=1e200).contains(&temperature) {
            return Err(Error::invalid(format!("the temperature must be from 1e-200 to 1e200, not {temperature:?}")));
        }
        self.maximised.iter().flatten().try_for_each(|&variable| check_variable(network, variable))?;
        let wanted = match (&self.maximised, self.wants_marginals) {
            (Some(_), true) => return Err(Error::invalid("a query asks for marginals or for a maximiser, not both")),
            (Some(variables), false) => Wanted::Maximiser(variables),
            (None, true) => Wanted::Marginals,
            (None, false) => Wanted::Total,
        };
        Ok(Question { temperature, wanted })
    }
}

/// What inference established.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InferenceStatus {
    /// The answer is exact, but for rounding.
    Exact,
    /// The total lies between proved bounds. Marginals are estimates, and the maximiser is the best that was found.
    Bounded,
    /// There is no solution: the evidence is impossible.
    Infeasible,
}

impl fmt::Display for InferenceStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Bounded => "bounded",
            Self::Infeasible => "infeasible",
        })
    }
}

/// The answer of [`infer`]. Totals are natural logarithms, and that of no weight is minus infinity.
#[derive(Clone, Debug)]
pub struct Inference {
    status: InferenceStatus,
    lower: f64,
    upper: f64,
    marginals: Option<Vec<Vec<f64>>>,
    maximiser: Option<Vec<(VarId, i64)>>,
    stop: Option<Stop>,
    statistics: Statistics,
}

impl Inference {
    /// What was established.
    pub fn status(&self) -> InferenceStatus {
        self.status
    }

    /// The total weight of the solutions, or for marginal MAP of those that agree with the best values.
    ///
    /// If the answer is only bounded, this is the middle of the bounds, or the upper one if no solution is known.
    pub fn log_z(&self) -> f64 {
        if self.lower.is_finite() { self.lower.midpoint(self.upper) } else { self.upper }
    }

    /// The total is at least this.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The total is at most this.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The probability of each value of `variable`, in the order of its domain, if marginals were asked for and found.
    pub fn marginal(&self, variable: VarId) -> Option<&[f64]> {
        self.marginals.as_ref()?.get(variable.index()).map(Vec::as_slice)
    }

    /// The integer of each [maximised](Query::maximise) variable, if one was found. Under these values the total is at
    /// least [`lower`](Self::lower).
    pub fn maximiser(&self) -> Option<&[(VarId, i64)]> {
        self.maximiser.as_deref()
    }

    /// Why the answer is only bounded, if it is.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The work done.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

/// Sums the weights of the solutions. Needs the feature `counting`.
///
/// A solution whose objective is c weighs e<sup>-c/T</sup> at temperature T, or e<sup>c/T</sup> if the objective is
/// maximised. For a UAI model at temperature 1 that is the product of its entries, so the total is the partition
/// function, or the probability of the evidence. [`Options::fix`] adds evidence.
///
/// Past the memory budget or a limit, the answer is a pair of bounds. With a time limit they tighten until it ends.
///
/// ```
/// use arcwise::{InferenceStatus, Network, Options, Query};
///
/// let mut network = Network::new();
/// let [a, b] = network.add_variables(["A", "B"], 1..=3)?;
/// network.require([a, b], |[a, b]| a < b)?;
///
/// let inference = arcwise::infer(&network, &Query::new().marginals(), &Options::new())?;
/// assert_eq!(inference.status(), InferenceStatus::Exact);
/// assert!((inference.log_z() - 3f64.ln()).abs() < 1e-12);
/// assert!((inference.marginal(a).unwrap()[0] - 2.0 / 3.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the query or the options do not fit the network, or a variable has too many values to sum over.
pub fn infer(network: &Network, query: &Query, options: &Options) -> Result<Inference, Error> {
    let (question, network) = (query.question(network)?, restrict(network, options)?);
    let monitor = Monitor::new(&network, &options.control.clone().without_gap());
    let find_solution = || {
        // The sums need most of the time, and a search that ends by its nodes is repeatable.
        let short = Control::new().node_limit(INFERENCE_NODES);
        let short = monitor.time_limit().into_iter().fold(short, |short, limit| short.time_limit(limit / 4));
        let outcome = search_within(&monitor, &network, short, &options.clone().algorithm(Algorithm::Auto), Goal::Best);
        outcome.ok()?.solution().cloned()
    };
    let too_large = |DomainTooLarge { variable, limit }| {
        let (name, len) = (network.variable_name(variable), network.domain(variable).len());
        Error::invalid(format!("variable `{name}` has {len} values, and inference sums over at most {limit}"))
    };
    let Answer { is_exact, lower, upper, marginals, maximiser } =
        arcwise_counting::infer(&monitor, question, &engine_config(options), &find_solution).map_err(too_large)?;

    let status = match is_exact {
        true if upper == f64::NEG_INFINITY => InferenceStatus::Infeasible,
        true => InferenceStatus::Exact,
        false => InferenceStatus::Bounded,
    };
    let integer = |(&variable, index): (&VarId, usize)| (variable, network.domain(variable).integer(index));
    let maximiser = maximiser.map(|indexes| query.maximised.iter().flatten().zip(indexes).map(integer).collect());
    // With a count, an outcome keeps its reason to stop even if an incumbent happens to be optimal.
    monitor.add_solutions(0);
    let outcome = monitor.finish(is_exact);
    let (stop, statistics) = (outcome.stop(), outcome.statistics().clone());
    Ok(Inference { status, lower, upper, marginals, maximiser, stop, statistics })
}
