//! Every name leads to an algorithm that gives the answer of brute force.

use std::ops::ControlFlow;

use arcwise::ac_classic::{ArcHeuristic, DomainHeuristic};
use arcwise::{Algorithm, Comparison, Engine, Family, Network, Options};
use csp_testkit::weighted::{self, Shape};
use csp_testkit::{binary, brute_force, for_seeds};

const MIXED: Shape = Shape { variables: 5, values: 3, terms: 7, arity: 3 };

fn of(families: &[Family]) -> impl Iterator<Item = Algorithm> {
    Algorithm::ALL.iter().copied().filter(|algorithm| families.contains(&algorithm.family()))
}

fn using(algorithm: Algorithm) -> Options {
    Options::new().algorithm(algorithm)
}

fn assert_enumerates(network: &Network, algorithm: Algorithm) {
    let mut found = Vec::new();
    let visited = arcwise::for_each_solution(network, &using(algorithm), |solution| {
        found.push(solution.indexes().to_vec());
        ControlFlow::Continue(())
    });
    found.sort();
    assert_eq!(found, brute_force::solutions(network), "{algorithm}");
    let counts = [visited, arcwise::count(network, &using(algorithm))].map(|outcome| outcome.unwrap().count());
    assert_eq!(counts, [Some(found.len() as u64); 2], "{algorithm}");
}

#[test]
fn names_are_distinct_and_read_back() {
    for &algorithm in Algorithm::ALL {
        assert_eq!(Algorithm::from_name(algorithm.name()), Some(algorithm));
        assert_eq!(algorithm.name().to_uppercase().parse(), Ok(algorithm));
    }
    assert!("ac9".parse::<Algorithm>().is_err());
    assert!(ArcHeuristic::ALL.iter().all(|&choice| ArcHeuristic::from_name(&choice.to_string()) == Some(choice)));
    assert!(DomainHeuristic::ALL.iter().all(|&choice| DomainHeuristic::from_name(&choice.to_string()) == Some(choice)));
}

#[test]
fn every_algorithm_solves_and_counts_hard_binary_networks() {
    for_seeds(60, |g| {
        let (graph, forest) = (binary::network(g, 5, 4), binary::forest(g, 5, 4));
        for algorithm in of(&[Family::Tuned, Family::Classic, Family::Lazy, Family::Search, Family::Soft]) {
            let network = if algorithm == Algorithm::Tree { &forest } else { &graph };
            brute_force::assert_solved(network, &arcwise::solve(network, &using(algorithm)).unwrap());
            if algorithm.family() != Family::Soft {
                assert_enumerates(network, algorithm);
            }
        }
    });
}

#[test]
fn max_csp_goes_to_its_own_searches_and_to_the_default() {
    for_seeds(60, |g| {
        let network = binary::network(g, 5, 4).to_max_csp();
        for algorithm in of(&[Family::Tuned, Family::MaxCsp]) {
            brute_force::assert_solved(&network, &arcwise::solve(&network, &using(algorithm)).unwrap());
        }
    });
}

#[test]
fn weighted_networks_are_solved_and_counted() {
    for_seeds(150, |g| {
        let network = weighted::network(g, MIXED);
        for algorithm in of(&[Family::Tuned, Family::Soft]) {
            brute_force::assert_solved(&network, &arcwise::solve(&network, &using(algorithm)).unwrap());
        }
        assert_enumerates(&network, Algorithm::Auto);
    });
}

#[test]
fn filtering_keeps_every_solution_and_bounds_its_cost() {
    for_seeds(100, |g| {
        let (hard, soft) = (binary::network(g, 5, 4), weighted::network(g, MIXED));
        let everyone = of(&[Family::Tuned, Family::Classic, Family::Lazy, Family::Soft]).map(|a| (&hard, a));
        for (network, algorithm) in everyone.chain(of(&[Family::Soft]).chain([Algorithm::Auto]).map(|a| (&soft, a))) {
            let filtered = arcwise::filter(network, &using(algorithm)).unwrap();
            for solution in brute_force::solutions(network) {
                assert!(filtered.is_consistent(), "{algorithm}");
                assert!(network.variables().all(|v| filtered.contains(v, solution[v.index()])), "{algorithm}");
                assert!(filtered.bound() <= network.cost(&solution).ok(), "{algorithm}");
            }
        }
    });
}

#[test]
fn full_filters_reach_the_closure_and_lazy_ones_a_part_of_it() {
    for_seeds(100, |g| {
        let network = binary::network(g, 5, 4);
        let closure = binary::closure(&network, binary::full(&network));
        let partial = [Algorithm::Nc, Algorithm::Dac];
        for algorithm in of(&[Family::Classic, Family::Lazy]).filter(|algorithm| !partial.contains(algorithm)) {
            let filtered = arcwise::filter(&network, &using(algorithm)).unwrap();
            assert_eq!(filtered.is_consistent(), closure.is_some(), "{algorithm}");
            assert_eq!((filtered.is_wipeout(), filtered.stop()), (closure.is_none(), None), "{algorithm}");
            let Some(closure) = &closure else { continue };
            let active = |v| filtered.indexes(v).filter(|&index| filtered.is_active(v, index)).collect();
            let active: Vec<Vec<usize>> = network.variables().map(active).collect();
            assert_eq!(binary::closure(&network, active.clone()).as_ref(), Some(&active), "{algorithm}");
            assert!(algorithm.family() == Family::Lazy || active == *closure, "{algorithm}");
        }
    });
}

#[test]
fn a_wide_sum_sends_a_weighted_network_to_the_learning_engine() {
    let mut network = Network::new();
    let items: Vec<_> = (0..40).map(|at| network.add_variable(format!("x{at}"), 0..=1).unwrap()).collect();
    assert_eq!(Engine::for_network(&network), Engine::Hard);
    for (price, &item) in (1..).zip(&items) {
        network.prefer([item], price, |[taken]| taken == 0).unwrap();
    }
    network.prefer([items[0], items[1]], 1, |[first, second]| first + second > 0).unwrap();
    assert_eq!(Engine::for_network(&network), Engine::Weighted);
    network.require_sum(items.iter().map(|&item| (1, item)), Comparison::Ge, 3).unwrap();
    assert_eq!(Engine::for_network(&network), Engine::Learning);
    assert_eq!(arcwise::solve(&network, &Options::new()).unwrap().cost(), Some((1 + 2 + 3).into()));
}
