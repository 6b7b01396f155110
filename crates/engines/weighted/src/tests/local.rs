//! Local search alone finds good solutions.

use csp_core::{Control, Cost, Monitor, Network};
use csp_state::Random;
use csp_testkit::{Draw, check_networks, for_seeds};

use super::{booleans, mid_sized, solved, with_problem};
use crate::bounds::{Bounds, NetworkIncumbent};
use crate::{Options, local};

/// Customers who each pay to be served by a site that is open, and sites that pay to be open, more so side by side.
fn facility_location(g: &mut quickcheck::Gen) -> Network {
    let (mut network, sites) = booleans(9);
    for (at, &site) in sites.iter().enumerate() {
        network.prefer([site], g.within(50..=150) as u64, |[open]| open == 0).unwrap();
        network.prefer([site, sites[(at + 1) % sites.len()]], g.below(30) as u64, |open| open != [1, 1]).unwrap();
    }
    for at in 0..12 {
        let customer = network.add_variable(format!("c{at}"), 0..9).unwrap();
        let distances: [u64; 9] = std::array::from_fn(|_| g.below(100) as u64);
        network.charge([customer], move |[site]| distances[site as usize]).unwrap();
        for (number, &site) in (0..).zip(&sites) {
            network.require([customer, site], move |[chosen, open]| chosen != number || open == 1).unwrap();
        }
    }
    network
}

#[test]
fn tabu_search_gets_past_hard_ties() {
    let mut optimal = 0;
    for_seeds(40, |g| {
        let network = facility_location(g);
        let monitor = Monitor::new(&network, &Control::new());
        with_problem(&network, |problem, _, meter| {
            let (responds, incumbent) = (local::responders(problem).unwrap(), NetworkIncumbent::new(&monitor));
            let (bounds, random) = (Bounds::new(problem, &incumbent), &mut Random::with_seed(0));
            assert_eq!(local::search_switches(bounds, &responds, 1 << 20, random, meter), Ok(true));
        });
        optimal += usize::from(Some(monitor.upper_bound()) == solved(&network, &Options::new()).cost());
    });
    assert!(optimal >= 34, "only {optimal} of 40 are optimal");
}

#[test]
fn block_descent_never_makes_a_solution_worse() {
    let mut gains = 0;
    check_networks(300, mid_sized, |network, g| {
        with_problem(network, |problem, _, meter| {
            let start = problem.fill_greedily(&vec![None; problem.variables.len()]);
            let options = Options::new();
            let mut descent = local::BlockDescent::new(problem, start, g.pick(&[1, 16, 256]), 0, &options);
            for _ in 0..4 {
                let before = problem.cost(&descent.values);
                let has_gained = descent.step(meter).unwrap();
                let after = problem.cost(&descent.values);
                assert!(before >= problem.top || (after <= before && has_gained == (after < before)));
                gains += usize::from(after < before);
            }
        });
    });
    assert!(gains > 100, "only {gains} steps gained");
}

#[test]
fn block_descent_turns_a_whole_chain_at_once() {
    let (mut network, chain) = booleans(300);
    for pair in chain.windows(2) {
        network.require([pair[0], pair[1]], |[x, y]| x == y).unwrap();
    }
    network.prefer([chain[17]], 1, |[x]| x == 1).unwrap();
    with_problem(&network, |problem, _, meter| {
        let options = Options::new();
        let mut descent = local::BlockDescent::new(problem, vec![0; chain.len()], 4, 0, &options);
        assert_eq!(descent.step(meter), Ok(true));
        assert_eq!(problem.cost(&descent.values), Cost::ZERO);
    });
}
