//! The counted searches against brute force, and against each other.

use std::ops::ControlFlow;

use csp_core::binary::{Context, Halt, Propagator};
use csp_core::{CancelToken, Control, Network, Outcome, Status, Stop, VarId};
use csp_search::counted::{self, Algorithm, FilterError, Options, VariableOrder};
use csp_testkit::binary::{self, Binary, queens};
use csp_testkit::brute_force::{assert_solved, solutions};
use csp_testkit::{check, check_networks};

fn classic(algorithm: ac_classic::Algorithm) -> Algorithm {
    Algorithm::mac(move || algorithm.propagator())
}

/// All but MAC over NC, which is generate and test.
fn searches() -> Vec<(String, Options)> {
    let plain = [Algorithm::Backtracking, Algorithm::ForwardChecking, Algorithm::MinimalForwardChecking];
    let plain = plain.map(|algorithm| (format!("{algorithm:?}"), algorithm));
    let eager = ac_classic::Algorithm::ALL.iter().filter(|&&algorithm| algorithm != ac_classic::Algorithm::Nc);
    let eager = eager.map(|&algorithm| (algorithm.to_string(), classic(algorithm)));
    let lazy =
        ac_lazy::Algorithm::ALL.iter().map(|&lazy| (lazy.to_string(), Algorithm::mac(move || lazy.propagator())));
    let all = plain.into_iter().chain(eager).chain(lazy);
    all.map(|(name, algorithm)| (name, Options::new().algorithm(algorithm))).collect()
}

fn assert_yields_every_solution(network: &Network, name: &str, options: &Options, expected: &[Vec<usize>]) {
    let mut found = Vec::new();
    let outcome = counted::for_each_solution(network, options, |solution| {
        found.push(solution.indexes().to_vec());
        ControlFlow::Continue(())
    });
    found.sort();
    assert_eq!(found, expected, "{name}");
    assert_eq!(
        outcome.map(|outcome| (outcome.count(), outcome.stop())),
        Ok((Some(found.len() as u64), None)),
        "{name}"
    );
}

#[test]
fn every_search_yields_what_brute_force_does() {
    fn property(Binary(network): Binary) {
        let (expected, order) = (solutions(&network), VariableOrder::ALL[network.term_count() % 3]);
        for (name, options) in searches() {
            assert_yields_every_solution(&network, &name, &options.variable_order(order), &expected);
        }
    }
    check(250, property as fn(Binary));
}

#[test]
fn every_search_solves() {
    check_networks(
        100,
        |g| binary::network(g, 5, 3),
        |network, _| {
            for (name, options) in searches() {
                let outcome = counted::solve(network, &options).unwrap();
                assert_solved(network, &outcome);
                assert_eq!((outcome.count(), outcome.stop()), (None, None), "{name}");
            }
        },
    );
}

#[test]
fn eight_queens_have_92_solutions() {
    for (name, options) in searches() {
        assert_eq!(counted::count(&queens(8), &options).unwrap().count(), Some(92), "{name}");
    }
}

fn work(network: &Network, algorithm: Algorithm, order: VariableOrder) -> (u64, u64) {
    let outcome = counted::count(network, &Options::new().algorithm(algorithm).variable_order(order)).unwrap();
    (outcome.statistics().nodes(), outcome.statistics().checks().unwrap())
}

#[test]
fn minimal_forward_checking_visits_the_same_nodes_with_no_more_checks() {
    let both = |network: &Network| {
        [Algorithm::ForwardChecking, Algorithm::MinimalForwardChecking]
            .map(|each| work(network, each, VariableOrder::Input))
    };
    check_networks(
        300,
        |g| binary::network(g, 7, 5),
        |network, _| {
            let [eager, minimal] = both(network);
            assert!(minimal.0 == eager.0 && minimal.1 <= eager.1, "{minimal:?} {eager:?}");
        },
    );
    let [eager, minimal] = both(&queens(8));
    assert!(minimal.1 < eager.1);
}

#[test]
fn full_propagators_give_the_same_tree() {
    let (network, order) = (queens(7), VariableOrder::SizeOverDegree);
    let nodes = work(&network, classic(ac_classic::Algorithm::Ac3), order).0;
    for &algorithm in ac_classic::Algorithm::ALL.iter().filter(|algorithm| algorithm.is_full()) {
        assert_eq!(work(&network, classic(algorithm), order).0, nodes, "{algorithm}");
    }
}

/// Filters nothing, and suggests what cannot be chosen.
struct Unhelpful;

impl Propagator for Unhelpful {
    fn enforce(&mut self, _: &mut Context<'_>) -> Result<(), Halt> {
        Ok(())
    }

    fn suggest_variable(&mut self, context: &mut Context<'_>) -> Result<Option<VarId>, Halt> {
        Ok(context.view().network().variables().next())
    }

    fn suggest_value(&self, _: &Context<'_>, _: VarId) -> Option<usize> {
        Some(1)
    }
}

#[test]
fn a_weak_propagator_still_gives_the_right_answer() {
    let options = Options::new().algorithm(Algorithm::mac(|| Unhelpful));
    check_networks(
        100,
        |g| binary::network(g, 4, 4),
        |network, _| {
            assert_yields_every_solution(network, "unhelpful", &options, &solutions(network));
        },
    );
}

#[test]
fn a_search_that_is_cut_short_claims_nothing() {
    let summary = |outcome: Outcome| (outcome.status(), outcome.stop(), outcome.count());
    for (name, options) in searches() {
        let limited = counted::count(&queens(8), &options.clone().control(Control::new().node_limit(2))).unwrap();
        assert_eq!(limited.statistics().nodes(), 2, "{name}");
        assert_eq!(summary(limited), (Status::Unknown, Some(Stop::NodeLimit), Some(0)), "{name}");
        let first = counted::for_each_solution(&queens(6), &options, |_| ControlFlow::Break(())).unwrap();
        assert_eq!(summary(first), (Status::Feasible, Some(Stop::Cancelled), Some(1)), "{name}");
    }
}

#[test]
fn cancelling_ends_a_long_propagation() {
    for (name, options) in searches() {
        let (mut network, token) = (Network::new(), CancelToken::new());
        let scope = ["x", "y"].map(|name| network.add_variable(name, 0..10_000).unwrap());
        let control = Control::new().cancel_token(token.clone());
        let never = move |_| {
            token.cancel();
            false
        };
        network.require(scope, never).unwrap();
        let outcome = counted::solve(&network, &options.control(control)).unwrap();
        assert_eq!((outcome.status(), outcome.stop()), (Status::Unknown, Some(Stop::Cancelled)), "{name}");
        assert!(outcome.statistics().checks() < Some(5000), "{name}");
    }
}

#[test]
fn a_weighted_network_is_refused() {
    let mut network = queens(4);
    network.prefer([VarId::from_index(0)], 1, |[row]| row == 0).unwrap();
    assert!(matches!(counted::solve(&network, &Options::new()), Err(FilterError::NotHard { .. })));
}

#[test]
fn lazy_searches_do_not_pay_for_the_size_of_domains() {
    let mut network = Network::new();
    let chain: Vec<VarId> =
        (0..40).map(|at| network.add_variable(format!("x{at}"), 0..2_000_000_000).unwrap()).collect();
    for pair in chain.windows(2) {
        network.require([pair[0], pair[1]], |[x, y]| x + 2 < y).unwrap();
    }
    let lazy = Algorithm::mac(|| ac_lazy::Algorithm::Lac7Plus.propagator());
    for algorithm in [lazy, Algorithm::MinimalForwardChecking] {
        let options = Options::new().algorithm(algorithm).variable_order(VariableOrder::Input);
        let outcome = counted::solve(&network, &options).unwrap();
        assert_eq!(outcome.solution().map(|solution| solution.integer(chain[39])), Some(117));
        assert!(outcome.statistics().checks() < Some(5000));
    }
}
