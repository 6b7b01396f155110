//! Every full algorithm reaches the definition's closure.

use ac_classic::{Ac3, Ac3d, Ac5, Algorithm, ArcHeuristic, DomainHeuristic, Propagator, Session, ac7};
use csp_core::{Network, Relation, Term, VarId};
use csp_testkit::binary::{self, Binary, SubDomain, closure, full, left};
use csp_testkit::{Draw, check, check_networks};

fn propagators() -> Vec<(String, Box<dyn Propagator + Send>)> {
    let full = Algorithm::ALL.iter().filter(|algorithm| algorithm.is_full());
    let mut all: Vec<_> = full.map(|algorithm| (algorithm.to_string(), algorithm.propagator())).collect();
    for &heuristic in ArcHeuristic::ALL {
        all.push((format!("ac3 {heuristic:?}"), Box::new(Ac3::new().arc_heuristic(heuristic))));
        for domain in [DomainHeuristic::Lexicographic, DomainHeuristic::DoubleSupport] {
            let ac3d = Ac3d::new().arc_heuristic(heuristic).domain_heuristic(domain);
            all.push((format!("ac3d {heuristic:?} {domain:?}"), Box::new(ac3d)));
        }
    }
    all.push(("ac5 as ac4".to_owned(), Box::new(Ac5::new().counting_supports())));
    let largest_target =
        Ac3d::new().arc_rank(|context, arc| !context.domains().size(context.view().target(arc)) as u64);
    all.push(("ac3d with its own rank".to_owned(), Box::new(largest_target)));
    all
}

fn sessions(network: &Network) -> Vec<(String, Session<'_>)> {
    propagators().into_iter().map(|(name, propagator)| (name, Session::new(network, propagator).unwrap())).collect()
}

fn assert_all_leave(sessions: &mut [(String, Session<'_>)], expected: &Option<SubDomain>) {
    for (name, session) in sessions {
        let found = session.enforce().ok().map(|()| left(session.view().network(), session.domains()));
        assert_eq!(&found, expected, "{name}");
    }
}

#[test]
fn full_algorithms_reach_the_closure() {
    fn property(Binary(network): Binary) {
        assert_all_leave(&mut sessions(&network), &closure(&network, full(&network)));
    }
    check(600, property as fn(Binary));
}

/// Random decisions, saves and restores, against whole copies of the closure.
fn walk(cases: u64, variables: usize, values: usize) {
    let draw = |g: &mut _| binary::network(g, variables, values);
    check_networks(cases, draw, |network, g| {
        let (mut sessions, mut saved) = (sessions(network), Vec::new());
        let mut expected = closure(network, full(network));
        for _ in 0..30 * network.variable_count().min(1) {
            if !saved.is_empty() && (expected.is_none() || g.percent(20)) {
                expected = saved.pop().unwrap();
                sessions.iter_mut().for_each(|(_, session)| assert!(session.restore()));
            } else {
                if g.percent(if saved.is_empty() { 90 } else { 50 }) {
                    saved.push(expected.clone());
                    sessions.iter_mut().for_each(|(_, session)| session.save());
                }
                let variable = VarId::from_index(g.below(network.variable_count()));
                let (index, assign) = (g.below(network.domain(variable).len()), g.percent(30));
                expected = expected.and_then(|mut domains| {
                    domains[variable.index()].retain(|&other| (other == index) == assign);
                    closure(network, domains)
                });
                for (name, session) in &mut sessions {
                    let result = if assign { session.assign(variable, index) } else { session.remove(variable, index) };
                    assert_eq!(result.is_ok(), expected.is_some(), "{name}");
                }
            }
            assert_all_leave(&mut sessions, &expected);
        }
    });
}

#[test]
fn the_closure_is_kept_through_decisions_saves_and_restores() {
    walk(400, 7, 6);
}

#[test]
fn domains_may_span_several_words() {
    walk(12, 3, 140);
}

#[test]
fn an_added_constraint_gives_the_closure_of_the_larger_network() {
    let draw = |g: &mut _| binary::network(g, 6, 6);
    check_networks(300, draw, |network, g| {
        let (mut sessions, mut larger) = (sessions(network), network.clone());
        for _ in 0..3 * usize::from(network.variable_count() > 1) {
            let scope = g.distinct(2, network.variable_count());
            let (scope, modulus) = ([0, 1].map(|at| VarId::from_index(scope[at])), g.within(2..=4) as i64);
            let test = move |[x, y]: [i64; 2]| (x + 2 * y) % modulus != 0;
            larger.add_term(Term::hard(scope, Relation::predicate(move |x| test([x[0], x[1]])))).unwrap();
            sessions.iter_mut().for_each(|(_, session)| session.require(scope, test).unwrap());
            assert_all_leave(&mut sessions, &closure(&larger, full(&larger)));
        }
    });
}

#[test]
fn ac7_never_tests_a_pair_twice() {
    let draw = |g: &mut _| binary::network(g, 7, 8);
    check_networks(500, draw, |network, _| {
        let filtered = ac7(&binary::testing_once(network)).unwrap();
        assert_eq!(filtered.is_consistent(), closure(network, full(network)).is_some());
    });
}
