//! Check counts that the papers give or that follow from them.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ac_classic::DomainHeuristic::{DoubleSupport, Lexicographic};
use ac_classic::{
    Ac3, Ac5, Algorithm, ArcHeuristic, DomainHeuristic, Session, ac3, ac3_1, ac3d, ac4, ac5, ac7, ac8, ac2001,
};
use csp_core::binary::{ArcView, Event};
use csp_core::{Expr, Network, Operator, Relation, Term, VarId};
use csp_testkit::binary::{self, Binary};
use csp_testkit::{check, check_networks};

/// The checks over all matrices of one size, each of which must get the right supports with no entry read twice.
fn total_checks(heuristic: DomainHeuristic, rows: usize, columns: usize) -> u64 {
    let checks = |matrix: u32| {
        let (entry, mut read) = (|row: usize, column: usize| 1u32 << (row * columns + column), 0);
        let supports = heuristic.supports(rows, columns, |row, column| {
            assert_eq!(read & entry(row, column), 0);
            read |= entry(row, column);
            matrix & entry(row, column) != 0
        });
        assert!(supports.rows().eq((0..rows).filter(|&r| (0..columns).any(|c| matrix & entry(r, c) != 0))));
        assert!(supports.columns().eq((0..columns).filter(|&c| (0..rows).any(|r| matrix & entry(r, c) != 0))));
        supports.checks()
    };
    (0..1 << (rows * columns)).map(checks).sum()
}

#[test]
fn l_and_d_take_exactly_what_the_formulas_say() {
    for heuristic in [Lexicographic, DoubleSupport] {
        for (rows, columns) in (0..=4).flat_map(|rows| (0..=4).map(move |columns| (rows, columns))) {
            let formula = heuristic.average_checks(rows, columns) * f64::from(1 << (rows * columns));
            assert_eq!(total_checks(heuristic, rows, columns) as f64, formula, "{heuristic:?} {rows} x {columns}");
        }
    }
    assert_eq!([total_checks(Lexicographic, 3, 4), total_checks(DoubleSupport, 3, 4)], [35_662, 30_502]);
}

#[test]
fn the_count_is_the_number_of_calls() {
    let (mut network, calls) = (Network::new(), Arc::new(AtomicU64::new(0)));
    let variables = ["A", "B", "C", "D"].map(|name| network.add_variable(name, 0..70).unwrap());
    for pair in variables.windows(2) {
        let calls = Arc::clone(&calls);
        let less = move |[x, y]: [i64; 2]| {
            calls.fetch_add(1, Relaxed);
            x + 9 < y
        };
        network.require([pair[0], pair[1]], less).unwrap();
    }
    let mut counts = BTreeSet::new();
    for algorithm in Algorithm::ALL {
        let checks = algorithm.filter(&network).unwrap().checks();
        assert_eq!(checks, calls.swap(0, Relaxed), "{algorithm}");
        counts.insert(checks);
    }
    assert!(counts.len() > 10, "the algorithms do different work: {counts:?}");
}

#[test]
fn resuming_never_costs_more_than_starting_over() {
    let draw = |g: &mut _| binary::network(g, 8, 8);
    check_networks(300, draw, |network, _| {
        assert!(ac3_1(network).unwrap().checks() <= ac3(network).unwrap().checks());
        assert!(ac2001(network).unwrap().checks() <= ac8(network).unwrap().checks());
    });
}

#[test]
fn declared_constraints_take_linear_checks_and_reach_the_closure() {
    const D: i64 = 300;
    let mut network = Network::new();
    let [w, x, y, z] = ["w", "x", "y", "z"].map(|name| network.add_variable(name, 0..D).unwrap());
    network.require([w, x], |[w, x]| x == 2 * w).unwrap();
    network.require([x, y], |[x, y]| x + 100 < y).unwrap();
    network.require([y, z], |[y, z]| z != y - 5).unwrap();
    let scheme = Ac5::new().functional([w, x], |w| Some(2 * w), |x| Some(x / 2)).monotonic([x, y]);
    let scheme = scheme.anti_functional([y, z], |y| Some(y - 5), |z| Some(z + 5));
    let mut session = Session::new(&network, scheme).unwrap();
    let mut expected = binary::full(&network);
    for (variable, index) in [(z, 294), (w, 90), (y, 290)] {
        session.assign(variable, index).unwrap();
        expected[variable.index()] = vec![index];
        assert_eq!(Some(binary::left(&network, session.domains())), binary::closure(&network, expected.clone()));
    }
    assert!(session.checks() < 4 * 3 * D as u64, "{}", session.checks());
}

#[test]
fn ac5_recognises_comparisons() {
    for operator in [Operator::Lt, Operator::Ge, Operator::Eq, Operator::Ne] {
        let mut network = Network::new();
        let scope = [network.add_variable("x", 0..1000).unwrap(), network.add_variable("y", -500..500).unwrap()];
        let comparison = Expr::apply(operator, [Expr::Argument(0), Expr::Argument(1)]);
        network.add_term(Term::hard(scope, Relation::expression(comparison))).unwrap();
        assert!(ac5(&network).unwrap().checks() < 2000, "{operator:?}");
    }
}

#[test]
fn with_nothing_to_remove_ac7_is_l_and_ac3d_is_d_on_each_constraint() {
    let network = binary::queens(9);
    let total = |heuristic: DomainHeuristic| -> u64 {
        let checks = |term| heuristic.supports(9, 9, |a, b| !network.term_cost(term, &[a, b]).is_forbidden()).checks();
        network.terms().map(|(term, _)| checks(term)).sum()
    };
    assert_eq!(ac7(&network).unwrap().checks(), total(Lexicographic));
    assert_eq!(ac3d(&network).unwrap().checks(), total(DoubleSupport));
}

#[test]
fn each_arc_heuristic_revises_its_least_waiting_arc() {
    let draw = |g: &mut _| binary::network(g, 10, 6);
    check_networks(300, draw, |network, _| {
        let view = ArcView::new(network).unwrap();
        for &heuristic in ArcHeuristic::ALL {
            let mut sizes: Vec<usize> = network.variables().map(|x| network.domain(x).len()).collect();
            let mut waiting: Vec<(VarId, VarId)> =
                view.arcs().map(|arc| (view.source(arc), view.target(arc))).collect();
            let mut revised = None;
            let replay = |event: &Event| match *event {
                Event::Revision { variable, against, .. } => {
                    let weight = |x: VarId| (sizes[x.index()], view.degree(x));
                    revised = match heuristic {
                        ArcHeuristic::Fifo => waiting.first().copied(),
                        ArcHeuristic::Lexicographic => waiting.iter().copied().min(),
                        _ => waiting.iter().copied().min_by_key(|&(x, y)| (weight(x), weight(y), x, y)),
                    };
                    assert_eq!(revised, Some((variable, against)), "{heuristic:?}");
                    waiting.retain(|&arc| Some(arc) != revised);
                }
                Event::Removal { variable, .. } => {
                    sizes[variable.index()] -= 1;
                    for arc in view.arcs_to(variable).map(|arc| (view.source(arc), variable)) {
                        if revised.is_some_and(|(_, against)| against != arc.0) && !waiting.contains(&arc) {
                            waiting.push(arc);
                        }
                    }
                }
                _ => {}
            };
            let filtered = Session::new(network, Ac3::new().arc_heuristic(heuristic)).unwrap().observe(replay).finish();
            assert!(waiting.is_empty() || !filtered.is_consistent());
        }
    });
}

#[test]
fn ac5_reduced_to_ac4_makes_the_checks_of_ac4() {
    fn property(Binary(network): Binary) {
        let reduced = Session::new(&network, Ac5::new().counting_supports()).unwrap().finish();
        assert_eq!(reduced.checks(), ac4(&network).unwrap().checks());
    }
    check(500, property as fn(Binary));
}

#[test]
fn a_rank_of_ones_own_can_restate_van_dongens_heuristic() {
    fn property(Binary(network): Binary) {
        let own = Ac3::new().arc_rank(|context, arc| {
            let weight = |x: VarId| (context.domains().size(x) << 8 | context.view().degree(x)) as u64;
            weight(context.view().source(arc)) << 16 | weight(context.view().target(arc))
        });
        let [own, his] = [own, Ac3::new().arc_heuristic(ArcHeuristic::SmallestDomains)].map(|ac3| {
            let mut events = Vec::new();
            Session::new(&network, ac3).unwrap().observe(|event| events.push(*event)).finish();
            events
        });
        assert_eq!(own, his);
    }
    check(300, property as fn(Binary));
}
