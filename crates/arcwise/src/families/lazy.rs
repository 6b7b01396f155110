//! The algorithms of `ac-lazy`.

use ac_lazy::{Criterion, LazySession};
use csp_core::{Monitor, Network};

use super::Observer;
use crate::error::Refusal;
use crate::variant::Settings;
use crate::{Algorithm, Filtered, Options, Setting};

pub(super) fn lazy_options(algorithm: ac_lazy::Algorithm, settings: &Settings) -> ac_lazy::Options {
    let by_degree = settings.get(Setting::Criterion) == Some("size-over-degree");
    let options = ac_lazy::Options::new()
        .algorithm(algorithm)
        .criterion(if by_degree { Criterion::SizeOverDegree } else { Criterion::Size })
        .infer_refusals(settings.get(Setting::InferRefusals) == Some("yes"));
    settings.apply(options, Setting::Epsilon, |text| text.parse().ok(), ac_lazy::Options::epsilon)
}

pub(super) fn filter(
    network: &Network,
    algorithm: Algorithm,
    options: &Options,
    observer: Option<Observer<'_>>,
) -> Result<Filtered, Refusal> {
    let lazy = ac_lazy::Algorithm::from_name(algorithm.name()).expect("both crates use one name");
    let monitor = Monitor::new(network, &options.control);
    let session = LazySession::new(network, &lazy_options(lazy, &options.variant))?.monitored_by(&monitor);
    let result = observer.into_iter().fold(session, LazySession::observe).finish();

    let mut filtered = Filtered::from_counted(monitor, algorithm, result.filtered());
    filtered.active = Some(network.variables().map(|variable| result.active(variable).collect()).collect());
    filtered.minimum = result.minimum();
    Ok(filtered)
}
