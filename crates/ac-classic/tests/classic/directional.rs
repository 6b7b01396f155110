//! DAC and trees.

use ac_classic::{Dac, Session, tree};
use csp_core::binary::ArcView;
use csp_core::{Control, Network, Status, Stop, VarId};
use csp_testkit::binary::{self, SubDomain, closure, full, is_supported, left};
use csp_testkit::brute_force::assert_solved;
use csp_testkit::{Draw, check_networks};

/// The largest sub-domain in which each value has a support in each later variable.
fn directional_closure(network: &Network, order: &[VarId], mut domains: SubDomain) -> Option<SubDomain> {
    for (place, &x) in order.iter().enumerate().rev() {
        for &y in &order[place + 1..] {
            let supports = domains[y.index()].clone();
            domains[x.index()].retain(|&a| is_supported(network, x, a, y, &supports));
        }
    }
    domains.iter().all(|values| !values.is_empty()).then_some(domains)
}

#[test]
fn dac_meets_its_definition_before_and_after_a_removal() {
    let draw = |g: &mut _| binary::network(g, 6, 5);
    check_networks(400, draw, |network, g| {
        let unary = network.with_terms(network.terms().filter(|(_, term)| term.arity() < 2).map(|(id, _)| id));
        let count = network.variable_count();
        let order: Vec<VarId> = g.distinct(count, count).into_iter().map(VarId::from_index).collect();
        let mut start = closure(&unary, full(network));
        let mut session = Session::new(network, Dac::new().order(order.clone())).unwrap();
        for &variable in order.iter().rev() {
            let found = session.enforce().ok().map(|()| left(network, session.domains()));
            assert_eq!(found, start.clone().and_then(|start| directional_closure(network, &order, start)));
            start.iter_mut().for_each(|start| start[variable.index()].retain(|&index| index != 1));
            let _ = session.remove(variable, 1);
        }
    });
}

#[test]
fn a_bad_order_is_refused_by_name() {
    let network = binary::queens(3);
    for (order, fault) in [(vec![0, 1], "leaves out `q2`"), (vec![0, 1, 1], "`q1` twice"), (vec![7], "number 7")] {
        let error = Session::new(&network, Dac::new().order(order.into_iter().map(VarId::from_index))).unwrap_err();
        assert!(error.to_string().contains(fault), "{error}");
    }
}

#[test]
fn forests_are_filtered_in_two_passes_and_solved_without_backtracking() {
    let draw = |g: &mut _| binary::forest(g, 6, 4);
    check_networks(400, draw, |network, _| {
        let filtered = tree::filter(network).unwrap();
        let found = filtered.is_consistent().then(|| left(network, filtered.domains()));
        assert_eq!(found, closure(network, full(network)));
        let outcome = tree::solve(network, &tree::Options::new()).unwrap();
        assert_solved(network, &outcome);
        assert!(outcome.statistics().nodes() <= network.variable_count() as u64);
    });
}

#[test]
fn the_tree_solver_stops_at_its_limit() {
    let mut network = Network::new();
    network.add_variable("x", 0..2).unwrap();
    let outcome = tree::solve(&network, &tree::Options::new().control(Control::new().node_limit(0))).unwrap();
    assert_eq!((outcome.status(), outcome.stop()), (Status::Unknown, Some(Stop::NodeLimit)));
}

#[test]
fn the_cycle_named_is_a_cycle() {
    let mut cycles = 0;
    let draw = |g: &mut _| binary::network(g, 9, 2);
    check_networks(300, draw, |network, _| {
        let Err(tree::Error::Cycle { variables, .. }) = tree::order(network) else { return };
        let view = ArcView::new(network).unwrap();
        assert!(variables.len() > 2 && (1..variables.len()).all(|at| !variables[..at].contains(&variables[at])));
        assert!(variables.iter().zip(variables.iter().cycle().skip(1)).all(|(&x, &y)| view.find_arc(x, y).is_some()));
        cycles += 1;
    });
    assert!(cycles > 50);
    let error = tree::filter(&binary::queens(3)).unwrap_err();
    assert_eq!(error.to_string(), "the network is not a tree: it has the cycle q0 - q1 - q2 - q0");
}
