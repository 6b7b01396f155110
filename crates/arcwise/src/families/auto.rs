//! The portfolio, in which the tuned engines take turns.

use std::ops::ControlFlow;

use arcwise_portfolio::Config;
use csp_core::{Monitor, Network, Outcome, Solution};

use crate::error::Refusal;
use crate::{Engine, Obstacle, Options};

pub(crate) fn lineup(network: &Network) -> Vec<Engine> {
    let lineup = arcwise_portfolio::lineup(network, &Config::default());
    lineup.into_iter().filter_map(|engine| Engine::from_name(engine.name())).collect()
}

pub(super) fn solve(network: &Network, options: &Options) -> Result<Outcome, Refusal> {
    let monitor = Monitor::new(network, &options.control);
    arcwise_portfolio::solve(&monitor, &config(options)).map_err(|reason| refusal(network, reason))?;
    let complete = monitor.lower_bound() >= monitor.upper_bound();
    Ok(monitor.finish(complete))
}

pub(super) fn enumerate(
    network: &Network,
    options: &Options,
    visit: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, Refusal> {
    let monitor = Monitor::new(network, &options.control);
    let complete = arcwise_portfolio::enumerate(&monitor, &config(options), visit);
    let complete = complete.map_err(|reason| refusal(network, reason))?;
    Ok(monitor.finish(complete))
}

pub(crate) fn config(options: &Options) -> Config {
    let mut config = Config { seed: options.seed, threads: options.threads, ..Config::default() };
    config.engines.retain(|engine| options.engine.is_none_or(|chosen| chosen.name() == engine.name()));
    config.memory_budget = options.memory_budget.unwrap_or(config.memory_budget);
    #[cfg(feature = "wcsp")]
    config.weighted.clone_from(options.weighted.for_engine());
    config
}

pub(crate) fn refusal(network: &Network, reason: arcwise_portfolio::Refusal) -> Refusal {
    Refusal::new(Obstacle::Other, reason.describe(network))
}
