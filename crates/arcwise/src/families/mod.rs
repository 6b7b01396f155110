//! From an algorithm's name to the crate that runs it. Each module here talks to one crate.

// A build without some of the crates leaves the parts that only they need unused.
#![cfg_attr(
    not(all(feature = "ac-classic", feature = "ac-lazy", feature = "csp-search", feature = "wcsp")),
    allow(unused)
)]

#[cfg(any(feature = "csp-search", feature = "wcsp"))]
pub(crate) mod auto;
#[cfg(feature = "ac-classic")]
mod classic;
#[cfg(feature = "csp-search")]
mod counted;
#[cfg(feature = "csp-search")]
pub(crate) mod hard;
#[cfg(feature = "ac-lazy")]
mod lazy;
#[cfg(feature = "maxcsp")]
mod max_csp;
#[cfg(feature = "wcsp")]
pub(crate) mod weighted;

use std::ops::ControlFlow;

use csp_core::binary::Event;
use csp_core::{Network, Outcome, Solution};

use crate::error::Refusal;
use crate::filter::general_filter;
use crate::{Algorithm, Error, Family, Filtered, Options};

pub(crate) type Observer<'a> = &'a mut (dyn FnMut(&Event) + Send);

/// What a search is after.
pub(crate) enum Goal<'a> {
    Best,
    Count,
    Each(&'a mut dyn FnMut(&Solution) -> ControlFlow<()>),
}

pub(crate) fn search(network: &Network, options: &Options, goal: Goal<'_>) -> Result<Outcome, Error> {
    let (algorithm, wants_best) = (options.algorithm, matches!(goal, Goal::Best));
    if !wants_best && matches!(algorithm.family(), Family::Soft | Family::MaxCsp) {
        return Err(Error::Unsupported { algorithm, job: "count or list solutions", alternative: Algorithm::Auto });
    }
    let result: Result<Outcome, Refusal> = match (algorithm, algorithm.family()) {
        #[cfg(any(feature = "csp-search", feature = "wcsp"))]
        (Algorithm::Auto, _) if wants_best => auto::solve(network, options),
        #[cfg(feature = "csp-search")]
        (Algorithm::Auto, _) if let Goal::Each(visit) = goal => auto::enumerate(network, options, visit),
        #[cfg(feature = "wcsp")]
        (_, Family::Soft) => weighted::solve(network, options),
        #[cfg(feature = "csp-search")]
        (_, Family::Tuned) => hard::search(network, options, goal),
        #[cfg(feature = "maxcsp")]
        (_, Family::MaxCsp) => max_csp::solve(network, options),
        #[cfg(feature = "ac-classic")]
        (Algorithm::Tree, _) if wants_best => classic::solve_tree(network, options),
        _ => {
            #[cfg(feature = "csp-search")]
            if let Some(search) = counted::algorithm(algorithm, &options.variant) {
                let result = counted::search(network, search, options, goal);
                return result.map_err(|refusal| refusal.by(algorithm, Algorithm::Auto));
            }
            return Err(disabled(algorithm));
        }
    };
    result.map_err(|refusal| refusal.by(algorithm, Algorithm::Auto))
}

pub(crate) fn filter(
    network: &Network,
    algorithm: Algorithm,
    options: &Options,
    observer: Option<Observer<'_>>,
) -> Result<Filtered, Error> {
    let result: Result<Filtered, Refusal> = match algorithm.family() {
        #[cfg(feature = "csp-search")]
        Family::Tuned => hard::gac(network, options),
        #[cfg(feature = "ac-classic")]
        Family::Classic => classic::filter(network, algorithm, options, observer),
        #[cfg(feature = "ac-lazy")]
        Family::Lazy => lazy::filter(network, algorithm, options, observer),
        #[cfg(feature = "wcsp")]
        Family::Soft => weighted::filter(network, algorithm, options),
        _ if algorithm.can_filter() => return Err(disabled(algorithm)),
        _ => return Err(Error::Unsupported { algorithm, job: "filter", alternative: general_filter(network) }),
    };
    result.map_err(|refusal| refusal.by(algorithm, general_filter(network)))
}

fn disabled(algorithm: Algorithm) -> Error {
    let feature = match algorithm.family() {
        Family::Classic if cfg!(not(feature = "ac-classic")) => "ac-classic",
        Family::Search if algorithm == Algorithm::Tree && cfg!(not(feature = "ac-classic")) => "ac-classic",
        Family::Lazy if cfg!(not(feature = "ac-lazy")) => "ac-lazy",
        Family::Soft => "wcsp",
        Family::MaxCsp => "maxcsp",
        _ => "csp-search",
    };
    Error::Disabled { algorithm, feature }
}
