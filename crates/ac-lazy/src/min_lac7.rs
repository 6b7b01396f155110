//! MinLAC7+: activate values until the smallest variable is known.

use std::fmt;
use std::sync::Arc;

use csp_core::binary::{Context, FilterError, Halt};
use csp_core::{Network, VarId};

use crate::engine::Engine;
use crate::{Algorithm, Options, SubDomain, filter};

/// MinLAC7+: does what [`lac7_plus`](crate::lac7_plus()) does, and names a variable that full arc consistency would leave
/// with the fewest values.
///
/// From Schiex, Régin, Gaspin and Verfaillie, *Lazy arc consistency*, 1996.
/// That size lies between a variable's active values and its active and unchecked ones together. One more value is
/// activated and supported in each variable with the least lower bound, until that meets the least upper bound.
/// [`Options`] has other [criteria](Criterion) and the paper's (1 + ε) stop. It ends at the latest when no value is unchecked, having done
/// the work of AC-7: time O(ed²), space O(ed).
///
/// ```
/// let mut network = ac_lazy::csp_core::Network::new();
/// let a = network.add_variable("A", 0..1_000_000)?;
/// let b = network.add_variable("B", 0..10)?;
/// network.require([a, b], |[a, b]| a != b)?;
///
/// let found = ac_lazy::min_lac7(&network)?;
/// assert_eq!(found.minimum(), Some(b));
/// assert!(found.checks() < 30);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn min_lac7(network: &Network) -> Result<SubDomain, FilterError> {
    filter(network, &Options::new().algorithm(Algorithm::MinLac7))
}

type Score = dyn Fn(VarId, usize) -> f64 + Send + Sync;

/// What MinLAC7+ minimises.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Criterion {
    /// The number of values.
    #[default]
    Size,
    /// The number of values over the number of neighbours. It is infinite for a variable with no neighbour.
    SizeOverDegree,
    /// Your own, made by [`Criterion::custom`].
    #[non_exhaustive]
    Custom(Arc<Score>),
}

impl Criterion {
    /// Minimises the `score` of a variable and its number of values. It must not fall as that number grows.
    pub fn custom(score: impl Fn(VarId, usize) -> f64 + Send + Sync + 'static) -> Self {
        Self::Custom(Arc::new(score))
    }

    fn score(&self, context: &Context<'_>, variable: VarId, size: usize) -> f64 {
        match self {
            Self::Size => size as f64,
            Self::SizeOverDegree => size as f64 / context.view().degree(variable) as f64,
            Self::Custom(score) => score(variable, size),
        }
    }
}

impl fmt::Debug for Criterion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Size => "Size",
            Self::SizeOverDegree => "SizeOverDegree",
            Self::Custom(_) => "Custom",
        })
    }
}

/// The best variable among those that have at least `least_size` values not deleted. A search passes 2, to leave out the
/// variables that are decided.
pub(crate) fn locate(engine: &mut Engine, context: &mut Context<'_>, least_size: usize) -> Result<Option<VarId>, Halt> {
    let (criterion, epsilon) = (engine.options.criterion.clone(), engine.options.epsilon);
    let mut lower_bounds = Vec::new();
    loop {
        let candidates = context.view().network().variables().filter(|&v| context.domains().size(v) >= least_size);
        let upper_bounds = candidates.clone().map(|v| (criterion.score(context, v, context.domains().size(v)), v));
        let Some((gamma, best)) = upper_bounds.min_by(|x, y| x.0.total_cmp(&y.0)) else { return Ok(None) };
        lower_bounds.clear();
        lower_bounds.extend(candidates.map(|v| (criterion.score(context, v, engine.store.active_count(v)), v)));
        let alpha = lower_bounds.iter().map(|bound| bound.0).fold(f64::INFINITY, f64::min);
        if alpha >= gamma || alpha + epsilon * alpha.abs() >= gamma {
            return Ok(Some(best));
        }
        let mut activated = false;
        for &(_, variable) in lower_bounds.iter().filter(|bound| bound.0 == alpha) {
            // What an earlier activation of this round set off may have moved the variable's bound since.
            let is_least = criterion.score(context, variable, engine.store.active_count(variable)) == alpha;
            if is_least && engine.activate_another(context, variable) {
                activated = true;
                engine.serve_demands(context)?;
            }
        }
        // Only a criterion that is not a number, or changes its answers, can leave nothing to activate.
        if !activated {
            return Ok(Some(best));
        }
    }
}
