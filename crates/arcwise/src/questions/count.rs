//! Counts: an engine lists the solutions, and the counting engine takes turns with it. The first to finish answers.

use std::ops::ControlFlow;

use csp_core::{Control, Cost, Monitor, Network, Outcome};

use super::ranking::{Ranking, Wanted};
use super::restrict::restrict;
use super::{Settings, finish, first_search, require_tuned};
use crate::families::{self, Goal};
use crate::{Error, Family, Options};

pub(crate) fn count(network: &Network, options: &Options) -> Result<Outcome, Error> {
    let network = restrict(network, options)?;
    if options.settings.projection.is_some() {
        return count_projected(&network, options);
    }
    match options.algorithm.family() {
        #[cfg(feature = "counting")]
        Family::Tuned => super::turns::count(&network, options),
        _ => families::search(&network, options, Goal::Count),
    }
}

fn count_projected(network: &Network, options: &Options) -> Result<Outcome, Error> {
    require_tuned(options, "project solutions")?;
    let monitor = Monitor::new(network, &options.control.limits_only());
    #[cfg(feature = "counting")]
    let is_counted = super::turns::projected_turns(&monitor, options);
    #[cfg(not(feature = "counting"))]
    let is_counted = |_| false;
    let stop = Ranking::new(&monitor, Wanted::All, options, &mut |_| ControlFlow::Continue(())).run(is_counted)?;
    Ok(finish(monitor, stop))
}

/// Proves the optimum, and then counts the optimal solutions as [`count`](crate::count) does.
///
/// # Errors
/// As [`for_each_best`](crate::for_each_best).
pub fn count_optimal(network: &Network, options: &Options) -> Result<Outcome, Error> {
    require_tuned(options, "count optimal solutions")?;
    let network = restrict(network, options)?;
    let monitor = Monitor::new(&network, &options.control.limits_only());
    monitor.add_solutions(0);
    let first = first_search(&monitor, &options.clone().control(options.control.clone().without_gap()))?;
    let Some(best) = first.solution().filter(|_| first.stop().is_none()) else {
        return Ok(finish(monitor, first.stop()));
    };

    let mut optimal = Network::clone(&network);
    optimal.set_top(best.cost() + Cost::ONE);
    let mut options = options.clone().control(monitor.within_limits(Control::new().incumbent(best)));
    options.settings = Settings { projection: options.settings.projection, ..Settings::default() };
    let counted = count(&optimal, &options)?;
    monitor.add_nodes(counted.statistics().nodes());
    monitor.add_solutions(counted.count().unwrap_or_default().max(1));
    counted.exact_count().into_iter().for_each(|count| monitor.set_exact_count(count.clone()));
    Ok(finish(monitor, counted.stop()))
}
