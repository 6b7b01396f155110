//! The counted searches of `csp-search`, over the propagators of the other crates.

use csp_core::{Network, Outcome};
use csp_search::counted;

use super::Goal;
use crate::error::Refusal;
use crate::variant::Settings;
use crate::{Algorithm, Options, Setting};

/// The counted search of this name, if its crate is built in.
pub(super) fn algorithm(algorithm: Algorithm, settings: &Settings) -> Option<counted::Algorithm> {
    #[cfg(feature = "ac-classic")]
    if let Some(classic) = ac_classic::Algorithm::from_name(algorithm.name()).filter(|_| algorithm != Algorithm::Nc) {
        let settings = settings.clone();
        return Some(counted::Algorithm::mac(move || super::classic::propagator(classic, &settings)));
    }
    #[cfg(feature = "ac-lazy")]
    if let Some(lazy) = ac_lazy::Algorithm::from_name(algorithm.name()) {
        let options = super::lazy::lazy_options(lazy, settings);
        return Some(counted::Algorithm::mac(move || options.propagator()));
    }
    match algorithm {
        // To maintain node consistency is to check each constraint once it has both its values.
        Algorithm::Backtracking | Algorithm::Nc => Some(counted::Algorithm::Backtracking),
        Algorithm::ForwardChecking => Some(counted::Algorithm::ForwardChecking),
        Algorithm::MinimalForwardChecking => Some(counted::Algorithm::MinimalForwardChecking),
        #[cfg(feature = "ac-classic")]
        Algorithm::Tree => self::algorithm(Algorithm::Ac3, settings),
        _ => None,
    }
}

pub(super) fn search(
    network: &Network,
    algorithm: counted::Algorithm,
    options: &Options,
    goal: Goal<'_>,
) -> Result<Outcome, Refusal> {
    // On a tree, a search that maintains arc consistency meets no dead end.
    #[cfg(feature = "ac-classic")]
    if options.algorithm == Algorithm::Tree {
        ac_classic::tree::order(network)?;
    }
    let (settings, by_name) = (&options.variant, counted::VariableOrder::from_name);
    let options = counted::Options::new().algorithm(algorithm).control(options.control.clone());
    let options = settings.apply(options, Setting::VariableOrder, by_name, counted::Options::variable_order);
    Ok(match goal {
        Goal::Best => counted::solve(network, &options),
        Goal::Count => counted::count(network, &options),
        Goal::Each(visit) => counted::for_each_solution(network, &options, visit),
    }?)
}
