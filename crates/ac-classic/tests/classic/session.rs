//! Errors, events and interrupts.

use ac_classic::{Ac3, Ac5, Algorithm, FilterError, Filtered, Session, ac3, ac4};
use csp_core::binary::{Cause, Event, Halt};
use csp_core::{Cost, Network, VarId};
use csp_testkit::binary::{self, full, is_supported, left};
use csp_testkit::check_networks;

fn two_variables(values: i64) -> (Network, [VarId; 2]) {
    let mut network = Network::new();
    let scope = ["x", "y"].map(|name| network.add_variable(name, 0..values).unwrap());
    (network, scope)
}

#[test]
fn a_term_that_does_not_fit_is_named() {
    let (mut network, [x, y]) = two_variables(3);
    let z = network.add_variable("z", 0..3).unwrap();
    let mut weighted = network.clone();
    network.require_all_different([x, y, z]).unwrap();
    assert!(ac3(&network).unwrap_err().to_string().starts_with("constraint #0(x, y, z) has 3 variables"));
    let wish = weighted.prefer([x, y], 4, |[x, y]| x < y).unwrap();
    assert!(matches!(ac3(&weighted), Err(FilterError::NotHard { term, .. }) if term == wish));
    weighted.set_top(Cost::new(4));
    assert_eq!(ac3(&weighted).unwrap().removed(), 2);
}

#[test]
fn a_penalty_of_zero_forbids_nothing_and_a_top_of_zero_everything() {
    let (mut network, scope) = two_variables(3);
    network.prefer(scope, 0, |_| false).unwrap();
    assert_eq!(ac3(&network).unwrap().removed(), 0);
    let mut empty = Network::new();
    empty.set_top(Cost::ZERO);
    assert_eq!(ac3(&empty).unwrap().halt(), Some(Halt::Wipeout));
}

#[test]
fn structures_too_large_for_memory_are_refused() {
    let (mut network, scope) = two_variables(2_000_000_000);
    network.require(scope, |[x, y]| x != y).unwrap();
    assert!(ac4(&network).unwrap_err().to_string().starts_with("AC-4 could need"));
    for algorithm in [Algorithm::Ac3d, Algorithm::Ac3Bit, Algorithm::Ac5, Algorithm::Ac7] {
        assert!(matches!(algorithm.filter(&network), Err(FilterError::Refused { .. })), "{algorithm}");
    }
}

#[test]
fn misuse_is_an_error() {
    let (network, [x, y]) = two_variables(3);
    let error = Session::new(&network, Ac5::new().monotonic([x, y])).unwrap_err();
    assert!(error.to_string().contains("`x` and `y`, which have no constraint"));
    let mut session = Session::new(&network, Ac3::new()).unwrap();
    assert!(!session.restore());
    assert!(matches!(session.require([x, x], |_| true), Err(FilterError::Model(_))));
    session.save();
    assert_eq!(session.require([x, y], |_| true), Err(FilterError::SavedState));
    assert_eq!(session.remove(x, usize::MAX), Ok(()));
    assert_eq!(session.assign(x, usize::MAX), Err(Halt::Wipeout));
    assert_eq!(session.finish().emptied(), Some(x));
}

#[test]
fn the_events_justify_every_removal() {
    let draw = |g: &mut _| binary::network(g, 6, 5);
    check_networks(100, draw, |network, _| {
        for algorithm in Algorithm::ALL {
            let mut domains = full(network);
            let replay = |event: &Event| match *event {
                Event::Removal { variable, index, cause, .. } => {
                    match cause {
                        Cause::Unary(term) => assert!(network.term_cost(term, &[index]).is_forbidden()),
                        Cause::NoSupport(y) => {
                            assert!(!is_supported(network, variable, index, y, &domains[y.index()]))
                        }
                        _ => panic!("{algorithm} gives no reason"),
                    }
                    domains[variable.index()].retain(|&other| other != index);
                }
                Event::Wipeout { variable, .. } => assert!(domains[variable.index()].is_empty()),
                _ => {}
            };
            let filtered = Session::new(network, algorithm.propagator()).unwrap().observe(replay).finish();
            assert_eq!(domains, left(network, filtered.domains()), "{algorithm}");
        }
    });
}

#[test]
fn an_interrupt_ends_a_long_propagation_and_proves_nothing() {
    let (mut network, scope) = two_variables(5000);
    network.require(scope, |[x, y]| x == y).unwrap();
    for algorithm in Algorithm::ALL.iter().filter(|&&algorithm| algorithm != Algorithm::Nc) {
        let filtered = Session::new(&network, algorithm.propagator()).unwrap().interrupt_when(|| true).finish();
        assert_eq!((filtered.halt(), filtered.removed()), (Some(Halt::Interrupted), 0), "{algorithm}");
        assert!(filtered.checks() < 5000);
    }
}

#[test]
fn sessions_and_results_cross_threads() {
    let network = binary::queens(4);
    let session = Session::new(&network, Algorithm::Ac7.propagator()).unwrap();
    let filtered: Filtered = std::thread::scope(|scope| scope.spawn(|| session.finish()).join().unwrap());
    assert!(filtered.is_consistent());
}
