//! What the tuned engine would find out about a network before it searches.

use csp_graph::EliminationOrder;
use csp_state::Meter;

use crate::problem::Problem;
use crate::{Options, TooManyValues, reduce, structure};

/// The work spent on finding a narrow elimination order.
const ORDERING_WORK: u64 = 50_000_000;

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
pub fn analyse(meter: &mut Meter<'_>, options: &Options) -> Result<Analysis, TooManyValues> {
    let Some(mut problem) = Problem::import(meter.monitor().network(), options.table_room(), || false)? else {
        return Ok(Analysis::default());
    };
    if reduce::reduce(&mut problem, options, || false).is_err() {
        return Ok(Analysis::default());
    }
    let Ok(graph) = structure::graph_of(&problem, meter) else { return Ok(Analysis::default()) };
    let ordering = EliminationOrder::find(&graph, structure::HOPELESS, meter).ok().flatten();
    let mut ordering = ordering.filter(|_| structure::is_eliminable(&problem));
    if let Some(ordering) = &mut ordering {
        let _ = ordering.improve(&graph, options.seed, ORDERING_WORK, meter);
    }
    Ok(Analysis {
        variables: graph.vertices().len(),
        values: problem.value_count(),
        components: problem.components().len(),
        width: ordering.as_ref().map(|ordering| ordering.width),
        elimination_bytes: ordering.map(|ordering| structure::elimination_bytes(&graph, &ordering)),
    })
}
