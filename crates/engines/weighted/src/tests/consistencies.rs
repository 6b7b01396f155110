//! Enforcing keeps every cost and meets the definition.

use csp_core::Network;
use csp_testkit::soft::Costs;
use csp_testkit::weighted::{self, Shape, Weighted};
use csp_testkit::{Draw, brute_force, check, check_networks, for_seeds};

use super::{enforced, with_problem};
use crate::propagation::{self, Settings, VirtualStep, Width};
use crate::{Consistency, Options};

fn equivalent(network: &Network, consistency: Consistency) -> Network {
    enforced(network, consistency).to_network()
}

fn keeps_every_cost(network: &Network) -> bool {
    let same = |&consistency| {
        brute_force::assignments(network).eq(brute_force::assignments(&equivalent(network, consistency)))
    };
    Consistency::ALL.iter().all(same)
}

#[test]
fn enforcing_keeps_the_cost_of_every_assignment() {
    check(1500, (|Weighted(network)| keeps_every_cost(&network)) as fn(Weighted<2>) -> bool);
    check(700, (|Weighted(network)| keeps_every_cost(&network)) as fn(Weighted<4>) -> bool);
}

#[test]
fn enforcing_keeps_the_costs_of_long_clauses() {
    let draw = |g: &mut _| weighted::network(g, Shape { variables: 9, values: 2, terms: 8, arity: 9 });
    check_networks(60, draw, |network, _| assert!(keeps_every_cost(network)));
}

fn binary(g: &mut quickcheck::Gen) -> Network {
    let values = g.pick(&[2, 3, 5, 18]);
    weighted::network(g, Shape { variables: 7, values, terms: 24, arity: 2 })
}

#[test]
fn the_result_meets_the_definition() {
    check_networks(1500, binary, |network, _| {
        for &consistency in Consistency::ALL {
            let enforced = enforced(network, consistency);
            if enforced.is_wipeout() {
                continue;
            }
            let costs = Costs::of(&enforced.to_network());
            let full = || costs.is_arc_consistent() && costs.is_directional_arc_consistent();
            let holds = match consistency {
                Consistency::Node => costs.is_node_consistent(),
                Consistency::Arc => costs.is_arc_consistent(),
                Consistency::Directional => costs.is_directional_arc_consistent(),
                Consistency::FullDirectional => full(),
                Consistency::ExistentialDirectional | Consistency::Virtual => {
                    full() && costs.is_existential_arc_consistent()
                }
            };
            assert!(holds, "{consistency:?}");
        }
    });
}

/// Costs are integers, so VAC has to stop where its next step would move less than one unit.
#[test]
fn vac_meets_its_definition_unless_less_than_a_unit_can_move() {
    let next_step = |network: &Network| {
        with_problem(network, |problem, order, meter| {
            let mut root =
                propagation::build_root(problem, order, Width::roomy(problem.gap()), &Options::new(), meter).unwrap();
            root.propagate_all(Settings::enforcing(Consistency::Node), meter).unwrap();
            root.step_virtually(1, meter)
        })
    };
    let mut beyond_edac = 0;
    check_networks(2500, binary, |network, _| {
        let [edac, vac] = [Consistency::ExistentialDirectional, Consistency::Virtual].map(|it| enforced(network, it));
        if vac.is_wipeout() {
            return;
        }
        let is_vac = Costs::of(&vac.to_network()).is_virtual_arc_consistent();
        assert_eq!(
            next_step(&vac.to_network()),
            Ok(if is_vac { VirtualStep::Consistent } else { VirtualStep::Stalled })
        );
        beyond_edac += usize::from(is_vac && !Costs::of(&edac.to_network()).is_virtual_arc_consistent());
    });
    assert!(beyond_edac >= 20, "only {beyond_edac} networks tell VAC from EDAC*");
}

/// On submodular costs VAC reaches the optimum, which EDAC* often misses.
#[test]
fn vac_closes_the_gap_of_submodular_networks() {
    let mut beyond_edac = 0;
    for_seeds(150, |g| {
        let mut network = Network::new();
        let variables: Vec<_> = (0..11).map(|at| network.add_variable(format!("x{at}"), 0..=1).unwrap()).collect();
        for &variable in &variables {
            let (value, cost) = (g.below(2) as i64, g.below(6) as u64 * 720);
            network.prefer([variable], cost, move |[x]| x == value).unwrap();
        }
        for _ in 0..16 {
            let pair = g.distinct(2, variables.len());
            network
                .prefer([variables[pair[0]], variables[pair[1]]], g.within(1..=4) as u64 * 720, |[x, y]| x <= y)
                .unwrap();
        }
        let [edac, vac] = [Consistency::ExistentialDirectional, Consistency::Virtual].map(|c| enforced(&network, c));
        assert!(Costs::of(&vac.to_network()).is_virtual_arc_consistent());
        assert_eq!(Some(vac.bound()), brute_force::optimum(&network));
        beyond_edac += usize::from(edac.bound() < vac.bound());
    });
    assert!(beyond_edac >= 5, "only {beyond_edac} networks tell VAC from EDAC*");
}
