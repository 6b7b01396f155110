//! The tuned engine and the soft consistencies of `wcsp`.

use csp_core::{Network, Outcome};
use wcsp::Consistency;
use wcsp::paper::{DacOrder, ValueOrder, VariableOrder};

use crate::error::Refusal;
use crate::{Algorithm, Filtered, Obstacle, Options, Setting};

pub(super) fn solve(network: &Network, options: &Options) -> Result<Outcome, Refusal> {
    wcsp::solve(network, &engine_options(options)).map_err(refusal)
}

pub(crate) fn engine_options(options: &Options) -> wcsp::Options {
    let engine = options.weighted.clone().control(options.control.clone()).seed(options.seed).threads(options.threads);
    let settings = &options.variant;
    let engine = settings.apply(engine, Setting::DacOrder, DacOrder::from_name, wcsp::Options::dac_order);
    let engine =
        settings.apply(engine, Setting::VariableOrder, VariableOrder::from_name, wcsp::Options::variable_order);
    let engine = settings.apply(engine, Setting::ValueOrder, ValueOrder::from_name, wcsp::Options::value_order);
    consistency(options.algorithm).into_iter().fold(engine, wcsp::Options::maintaining)
}

pub(super) fn filter(network: &Network, algorithm: Algorithm, options: &Options) -> Result<Filtered, Refusal> {
    let consistency = consistency(algorithm).expect("a soft consistency");
    let result = wcsp::enforce(network, consistency, &engine_options(options)).map_err(refusal)?;
    let mut filtered = Filtered::from_indexes(network, algorithm, result.is_wipeout(), |at| result.indexes(at));
    (filtered.bound, filtered.checks, filtered.stop) = (Some(result.bound()), result.checks(), result.stop());
    Ok(filtered)
}

fn consistency(algorithm: Algorithm) -> Option<Consistency> {
    match algorithm {
        Algorithm::NcStar => Some(Consistency::Node),
        Algorithm::AcStar => Some(Consistency::Arc),
        Algorithm::DacStar => Some(Consistency::Directional),
        Algorithm::FdacStar => Some(Consistency::FullDirectional),
        Algorithm::EdacStar => Some(Consistency::ExistentialDirectional),
        Algorithm::Vac => Some(Consistency::Virtual),
        _ => None,
    }
}

fn refusal(error: wcsp::Error) -> Refusal {
    let obstacle = if matches!(error, wcsp::Error::NotBinary { .. }) { Obstacle::Arity } else { Obstacle::Other };
    Refusal::new(obstacle, error)
}
