//! The algorithms of `ac-classic`.

use ac_classic::{Ac3, Ac3d, Ac5, ArcHeuristic, DomainHeuristic, tree};
use csp_core::binary::{Propagator, Session};
use csp_core::{Monitor, Network, Outcome};

use super::Observer;
use crate::error::Refusal;
use crate::variant::Settings;
use crate::{Algorithm, Filtered, Obstacle, Options, Setting};

pub(super) fn propagator(algorithm: ac_classic::Algorithm, settings: &Settings) -> Box<dyn Propagator + Send> {
    match algorithm {
        ac_classic::Algorithm::Ac3 => {
            Box::new(settings.apply(Ac3::new(), Setting::ArcOrder, ArcHeuristic::from_name, Ac3::arc_heuristic))
        }
        ac_classic::Algorithm::Ac3d => {
            let ac3d = settings.apply(Ac3d::new(), Setting::ArcOrder, ArcHeuristic::from_name, Ac3d::arc_heuristic);
            Box::new(settings.apply(ac3d, Setting::DomainHeuristic, DomainHeuristic::from_name, Ac3d::domain_heuristic))
        }
        ac_classic::Algorithm::Ac5 if settings.get(Setting::Reduction) == Some("ac4") => {
            Box::new(Ac5::new().counting_supports())
        }
        _ => algorithm.propagator(),
    }
}

pub(super) fn filter(
    network: &Network,
    algorithm: Algorithm,
    options: &Options,
    observer: Option<Observer<'_>>,
) -> Result<Filtered, Refusal> {
    let classic = ac_classic::Algorithm::from_name(algorithm.name()).expect("both crates use one name");
    let monitor = Monitor::new(network, &options.control);
    let session = Session::new(network, propagator(classic, &options.variant))?.monitored_by(&monitor);
    let result = observer.into_iter().fold(session, Session::observe).finish();
    Ok(Filtered::from_counted(monitor, algorithm, &result))
}

pub(super) fn solve_tree(network: &Network, options: &Options) -> Result<Outcome, Refusal> {
    Ok(tree::solve(network, &tree::Options::new().control(options.control.clone()))?)
}

impl From<tree::Error> for Refusal {
    fn from(error: tree::Error) -> Self {
        match error {
            tree::Error::Filter(error) => error.into(),
            tree::Error::Cycle { .. } => Self::new(Obstacle::Cycle, error),
            _ => Self::new(Obstacle::Other, error),
        }
    }
}
