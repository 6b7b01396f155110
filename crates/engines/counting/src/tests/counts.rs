//! Counts and projected counts.

use std::collections::BTreeSet;

use csp_core::{
    Automaton, Cardinality, Comparison, Control, Expr, Monitor, Network, Regular, Relation, Target, Term, VarId,
};
use csp_testkit::globals::{Kind, Recipe, for_networks};
use csp_testkit::{brute_force, check};
use num_bigint::BigUint;

use super::{Case, projected};
use crate::config::Tuning;
use crate::{Config, Counter};

/// Gives the counter its turns beside a listing engine that never ends. Gives the count, and the best lower bound.
fn count(network: &Network, projection: Option<&[VarId]>, config: &Config) -> (String, u64) {
    let monitor = Monitor::new(network, &Control::new());
    let mut counter = Counter::new(network, projection, config);
    let count = (0..40).find_map(|doublings| counter.take_turn(&monitor, 1 << doublings)).expect("a count in time");
    (count.to_string(), counter.at_least())
}

#[test]
fn counts_and_projected_counts_are_those_of_brute_force() {
    fn property(Case { network, chosen, config, .. }: Case) {
        let solutions = brute_force::solutions(&network);
        let projections: BTreeSet<_> = solutions.iter().map(|solution| projected(solution, &chosen)).collect();
        for (projection, expected) in [(None, solutions.len()), (Some(&chosen[..]), projections.len())] {
            let (count, at_least) = count(&network, projection, &config);
            assert_eq!(count, expected.to_string());
            assert!(at_least <= expected as u64);
        }
    }
    check(3000, property as fn(Case));
}

#[test]
fn global_constraints_count_as_brute_force_does_with_no_table() {
    let tuning = Tuning { largest_table: 0, largest_structured_table: 0, longest_term_scan: 0, ..Tuning::DEFAULT };
    for recipe in [Recipe::mixed(), Recipe::mixed().only(&[Kind::Regular, Kind::Cardinality])] {
        for_networks(1000, &recipe, |network| {
            let (count, _) = count(network, None, &Config { tuning, ..Config::default() });
            assert_eq!(count, brute_force::solutions(network).len().to_string());
        });
    }
}

#[test]
fn words_and_arrangements_are_counted_without_listing() {
    let hard = |count: usize, values: i64, relation: &dyn Fn(Vec<Expr>) -> Relation| {
        let mut network = Network::new();
        let scope = variables(&mut network, count, values);
        network.add_term(Term::hard(scope, relation((0..count).map(Expr::Argument).collect()))).unwrap();
        network
    };
    // The words with no two ones in a row are counted by the Fibonacci numbers, here the 102nd.
    let sparse = Automaton::new(0, [(0, 0, 0), (0, 1, 1), (1, 0, 0)], [0, 1]);
    let words = hard(100, 2, &|word| Relation::Regular(Regular::new(word, sparse.clone())));
    assert_eq!(count(&words, None, &Config::default()).0, "927372692193078999176");

    // 30! / (10! 10! 10!)
    let tens = || (0..3).map(|value| (Expr::Constant(value), Target::between(10, 10)));
    let arrangements = hard(30, 3, &|places| Relation::Cardinality(Cardinality::new(places, tens())));
    assert_eq!(count(&arrangements, None, &Config::default()).0, "5550996791340");
}

fn variables(network: &mut Network, count: usize, values: i64) -> Vec<VarId> {
    (0..count).map(|at| network.add_variable(format!("x{at}"), 0..values).unwrap()).collect()
}

#[test]
fn a_long_cycle_has_the_colourings_of_its_chromatic_polynomial() {
    let mut network = Network::new();
    let cycle = variables(&mut network, 300, 5);
    for at in 0..cycle.len() {
        network.require_all_different([cycle[at], cycle[(at + 1) % cycle.len()]]).unwrap();
    }
    let expected = (BigUint::from(4u8).pow(300) + 4u8).to_string();
    let searching = Tuning { largest_table: 0, ..Config::default().tuning };
    for config in [Config::default(), Config { tuning: searching, ..Config::default() }] {
        assert_eq!(count(&network, None, &config).0, expected);
    }
}

#[test]
fn a_wide_sum_and_an_all_different_are_counted_without_listing() {
    let mut network = Network::new();
    let items = variables(&mut network, 100, 2);
    network.require_sum(items.iter().map(|&item| (1, item)), Comparison::Eq, 50).unwrap();
    assert_eq!(count(&network, None, &Config::default()).0, "100891344545564193334812497256");

    let mut network = Network::new();
    let places = variables(&mut network, 13, 13);
    network.require_all_different(places).unwrap();
    assert_eq!(count(&network, None, &Config::default()).0, "6227020800");
}

#[test]
fn huge_domains_count_if_they_are_free_or_listed() {
    let mut network = Network::new();
    let huge = variables(&mut network, 4, 1_000_000_000);
    network.require_one_of([huge[0]], [[5], [999_999_999]]).unwrap();
    assert_eq!(count(&network, None, &Config::default()).0, format!("2{}", "0".repeat(27)));
}
