//! What the engine would find out about a network before it searches.

use csp_graph::EliminationOrder;
use csp_state::Meter;

use crate::error::{Halt, TooManyValues};
use crate::options::Options;
use crate::problem::{self, Import, Problem};
use crate::{decomposition, reduce, tuning};

/// The structure of a network once it is reduced.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// The variables that reduction leaves.
    pub variables: usize,
    /// The values that they keep.
    pub values: usize,
    /// The connected components that they form.
    pub components: usize,
    /// The width of the best elimination order found, unless none is narrow enough to be of use.
    pub width: Option<usize>,
    /// The memory that bucket elimination along that order would need.
    pub elimination_bytes: Option<f64>,
}

/// Reduces the network of the meter's monitor, and measures what is left.
///
/// # Errors
/// If the domains are too large.
pub fn analyse(meter: &mut Meter<'_>, options: &Options) -> Result<Analysis, TooManyValues> {
    problem::check_size(meter.monitor().network())?;
    Ok(measure(&options.resolved(), meter).unwrap_or_default())
}

fn measure(options: &Options, meter: &mut Meter<'_>) -> Result<Analysis, Halt> {
    let mut problem = Problem::import(meter.monitor().network(), Import::Simplified, options, meter)?;
    reduce::reduce(&mut problem, options, meter)?;
    let graph = decomposition::graph_of(&problem, meter)?;
    let ordering = EliminationOrder::find(&graph, tuning::HOPELESS_TUPLES, meter)?;
    let mut ordering = ordering.filter(|_| decomposition::is_eliminable(&problem));
    if let Some(ordering) = &mut ordering {
        ordering.improve(&graph, options.seed, tuning::ANALYSIS_WORK, meter)?;
    }
    Ok(Analysis {
        variables: graph.vertices().len(),
        values: problem.value_count(),
        components: problem.components().len(),
        width: ordering.as_ref().map(|ordering| ordering.width),
        elimination_bytes: ordering.map(|ordering| decomposition::elimination_bytes(&graph, &ordering)),
    })
}
