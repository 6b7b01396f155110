//! A worker's share of a search takes the networks that `solve` takes.

use std::sync::OnceLock;

use arcwise::csp_core::Monitor;
use arcwise::csp_parallel::{Task, run};
use arcwise::{Algorithm, Comparison, Control, Cost, Engine, Error, Network, Options, Outcome, Status};

fn work_alone(network: &Network, algorithm: Algorithm) -> Result<Outcome, Error> {
    let (monitor, result) = (Monitor::new(network, &Control::new()), OnceLock::new());
    let complete = run(1, &monitor, [Task::root(Cost::ZERO)], |_, exchange| {
        result.set(arcwise::work(&monitor, &Options::new().algorithm(algorithm), exchange)).unwrap();
    });
    result.into_inner().unwrap().map(|()| monitor.finish(complete))
}

#[test]
fn huge_weighted_domains_go_to_an_engine_that_takes_them() {
    let mut network = Network::new();
    let x = network.add_variable("x", 0..1_000_000_000).unwrap();
    network.require_sum([(1, x)], Comparison::Le, 9).unwrap();
    network.prefer([x], 3, |[x]| x > 9).unwrap();
    assert_eq!(Engine::for_network(&network), Engine::Learning);
    assert!(arcwise::wcsp::solve(&network, &arcwise::wcsp::Options::new()).is_err());
    for outcome in [arcwise::solve(&network, &Options::new()).unwrap(), work_alone(&network, Algorithm::Auto).unwrap()]
    {
        assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(Cost::new(3))));
    }
}

#[test]
fn a_published_search_is_not_swapped_for_a_tuned_one() {
    let network = arcwise::csp_generate::queens(3).unwrap().to_max_csp();
    for algorithm in [Algorithm::FdacStar, Algorithm::Pfc] {
        let refusal = work_alone(&network, algorithm).unwrap_err();
        assert!(matches!(refusal, Error::Unsupported { alternative: Algorithm::Auto, .. }), "{refusal}");
    }
    assert_eq!(work_alone(&network, Algorithm::Auto).unwrap().cost(), Some(Cost::ONE));
}
