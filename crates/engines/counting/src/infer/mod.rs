//! The partition function, marginals and marginal MAP: the question, and the answer in the network's own terms.
//!
//! A solution of cost c has the weight e<sup>-(c + offset) / T</sup>, with c in the network's units. For a UAI model at
//! temperature 1, that is the product of its entries.

mod bounds;
mod schedule;

use csp_core::{Monitor, Network, Solution, VarId};
use csp_state::Meter;

use self::bounds::Bounds;
use self::schedule::Schedule;
use crate::config::Config;
use crate::mass::{Roles, Wanted};
use crate::model::{DomainTooLarge, Halt, Model, Needs};

/// Bounds are widened by this part of their size, which is far more than rounding can have moved them.
const SAFETY_MARGIN: f64 = 1e-11;

/// What to compute.
#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    /// Positive and finite.
    pub temperature: f64,
    /// What is wanted besides the total.
    pub wanted: Wanted<'a>,
}

/// What inference found. All totals are natural logarithms.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Whether `lower` and `upper` are the total itself. They are -∞ if there is no solution.
    pub is_exact: bool,
    /// The total is at least this.
    pub lower: f64,
    /// The total is at most this.
    pub upper: f64,
    /// For each variable, the probability of each index. They are estimates unless the answer is exact.
    pub marginals: Option<Vec<Vec<f64>>>,
    /// The index of each maximised variable, in the question's order. Under them the total is at least `lower`.
    pub maximiser: Option<Vec<usize>>,
}

/// Answers `question` on the network of `monitor`, exactly if the limits and the budget allow.
///
/// `find_solution` is called at most once, when the answer is not near, for a good solution to build a lower bound on.
///
/// # Errors
/// If a variable that is in a term, or whose marginal is wanted, has too many values.
pub fn infer(
    monitor: &Monitor<'_>,
    question: Question<'_>,
    config: &Config,
    find_solution: &dyn Fn() -> Option<Solution>,
) -> Result<Answer, DomainTooLarge> {
    let (network, limit) = (monitor.network(), config.tuning.most_values);
    let roles = Roles::new(network.variable_count(), question.wanted);
    if let Some(variable) = network.variables().find(|&x| roles.wants_marginals && network.domain(x).len() > limit) {
        return Err(DomainTooLarge { variable, limit });
    }
    let units = network.units();
    let scale = 1.0 / (10u64.pow(units.decimals()) as f64 * question.temperature);
    let nothing_but =
        |is_exact, upper| Ok(Answer { is_exact, lower: f64::NEG_INFINITY, upper, marginals: None, maximiser: None });
    let model = match Model::new(network, Needs::Cost, &config.tuning, &mut Meter::new(monitor)) {
        Ok(model) => model,
        Err(Halt::TooLarge(error)) => return Err(error),
        Err(Halt::Infeasible) => return nothing_but(true, f64::NEG_INFINITY),
        Err(Halt::Stopped) => {
            let summed = network.variables().filter(|variable| !roles.is_maximised[variable.index()]);
            let assignments: f64 = summed.map(|variable| (network.domain(variable).len() as f64).ln()).sum();
            let offset = scale * units.offset() as f64;
            return nothing_but(false, assignments - offset + SAFETY_MARGIN * (assignments + offset.abs()));
        }
    };
    let bounds = Schedule::new(&model, &roles, scale, config, monitor).run(find_solution);

    let offset = -scale * units.offset().saturating_add(model.constant.get().into()) as f64;
    let shift = offset + log_assignments(&model, &roles, &model.free);
    let margin = |log: f64| if bounds.is_exact { 0.0 } else { SAFETY_MARGIN * (1.0 + log.abs() + shift.abs()) };
    Ok(Answer {
        is_exact: bounds.is_exact,
        lower: bounds.lower.log + shift - margin(bounds.lower.log),
        upper: bounds.upper + shift + margin(bounds.upper),
        marginals: roles.wants_marginals.then(|| marginals(network, &model, &bounds)).flatten(),
        maximiser: match question.wanted {
            Wanted::Maximiser(query) if !bounds.lower.is_zero() => Some(maximiser(&model, &bounds, query)),
            _ => None,
        },
    })
}

/// The logarithm of the number of assignments of those of `variables` that are summed.
fn log_assignments(model: &Model<'_>, roles: &Roles, variables: &[usize]) -> f64 {
    let summed = variables.iter().filter(|&&variable| !roles.is_maximised[variable]);
    summed.fold(0.0, |total, &variable| total + (model.sizes[variable] as f64).ln())
}

/// The marginals of the solutions that were summed, and for the weight that may be left, those of the mini-buckets.
fn marginals(network: &Network, model: &Model<'_>, bounds: &Bounds) -> Option<Vec<Vec<f64>>> {
    let summed = match (bounds.lower.is_zero(), bounds.is_exact || bounds.estimate.is_empty()) {
        (true, true) => return None,
        (false, true) => 1.0,
        (_, false) => (bounds.lower.log - bounds.upper).exp().min(1.0),
    };
    let mut marginals: Vec<Vec<f64>> = network.variables().map(|x| vec![0.0; network.domain(x).len()]).collect();
    for (shares, part) in [(&bounds.lower.shares, summed), (&bounds.estimate, 1.0 - summed)] {
        for share in shares {
            let variable = share.variable as usize;
            marginals[variable][model.index(variable, share.value as usize)] += part * share.probability;
        }
    }
    for &variable in &model.free {
        let size = model.sizes[variable];
        (0..size).for_each(|value| marginals[variable][model.index(variable, value)] = 1.0 / size as f64);
    }
    marginals.iter_mut().flatten().for_each(|probability| *probability = probability.min(1.0));
    Some(marginals)
}

fn maximiser(model: &Model<'_>, bounds: &Bounds, query: &[VarId]) -> Vec<usize> {
    // Any value of a free variable is as good as another.
    let mut values = vec![0; model.sizes.len()];
    bounds.lower.shares.iter().for_each(|share| values[share.variable as usize] = share.value as usize);
    query.iter().map(|variable| model.index(variable.index(), values[variable.index()])).collect()
}
