//! The lazy algorithms against the definition of arc consistency.

use ac_lazy::{Algorithm, Criterion, LazySession, Options, ValueStatus, filter, lac7_plus};
use csp_core::binary::ArcView;
use csp_core::{Network, VarId};
use csp_testkit::binary::{self, Binary, SubDomain, closure, full};
use csp_testkit::{Draw, check, check_networks};

type Score<'a> = &'a dyn Fn(VarId, usize) -> f64;

fn every_algorithm() -> impl Iterator<Item = Options> {
    Algorithm::ALL.iter().map(|&algorithm| Options::new().algorithm(algorithm))
}

/// The active values are arc consistent exactly when the closure exists, and no value of the closure is deleted.
fn assert_sound(network: &Network, expected: &Option<SubDomain>, status: impl Fn(VarId, usize) -> ValueStatus) {
    let with = |wanted: ValueStatus| -> SubDomain {
        let values = |x: VarId| (0..network.domain(x).len()).filter(|&a| status(x, a) == wanted).collect();
        network.variables().map(values).collect()
    };
    let active = with(ValueStatus::Active);
    let Some(expected) = expected else { return assert!(active.iter().all(Vec::is_empty)) };
    assert_eq!(closure(network, active.clone()), Some(active.clone()));
    for ((kept, active), deleted) in expected.iter().zip(active).zip(with(ValueStatus::Deleted)) {
        assert!(active.iter().all(|a| kept.contains(a)) && deleted.iter().all(|a| !kept.contains(a)));
    }
}

#[test]
fn a_sub_domain_is_found_exactly_when_the_closure_exists() {
    fn property(Binary(network): Binary) {
        let expected = closure(&network, full(&network));
        for options in every_algorithm() {
            let found = filter(&network, &options).unwrap();
            assert_eq!(found.is_consistent(), expected.is_some());
            assert_sound(&network, &expected, |x, a| found.status(x, a));
            for x in network.variables() {
                assert_eq!(found.active(x).len() + found.unchecked(x).count(), found.filtered().domains().size(x));
            }
        }
    }
    check(1000, property as fn(Binary));
}

#[test]
fn no_pair_is_tested_twice_while_every_value_is_asked_about() {
    let draw = |g: &mut _| binary::network(g, 7, 8);
    check_networks(500, draw, |network, g| {
        let expected = closure(network, full(network));
        for options in every_algorithm().map(|options| options.infer_refusals(true)) {
            let strict = binary::testing_once(network);
            let mut session = LazySession::new(&strict, &options).unwrap();
            for x in network.variables() {
                for a in g.distinct(network.domain(x).len(), network.domain(x).len()) {
                    assert_eq!(
                        session.is_viable(x, a).ok(),
                        expected.as_ref().map(|kept| kept[x.index()].contains(&a))
                    );
                }
            }
            filter(&binary::testing_once(network), &options).unwrap();
        }
    });
}

#[test]
fn the_services_keep_a_sub_domain_through_saves_and_restores() {
    let draw = |g: &mut _| binary::network(g, 7, 7);
    check_networks(400, draw, |network, g| {
        for options in every_algorithm().filter(|_| network.variable_count() > 1) {
            let (mut session, mut larger) = (LazySession::new(network, &options).unwrap(), network.clone());
            let (mut start, mut saved) = (full(network), Vec::new());
            for _ in 0..25 {
                let scope = g.distinct(2, network.variable_count());
                let [x, y] = [0, 1].map(|at| VarId::from_index(scope[at]));
                let a = g.below(network.domain(x).len());
                match if session.halt().is_some() { 0 } else { g.below(8) } {
                    0 => {
                        assert_eq!(session.restore(), !saved.is_empty());
                        start = saved.pop().unwrap_or(start);
                    }
                    1 | 2 if saved.is_empty() => {
                        let test = move |[x, y]: [i64; 2]| (x + 2 * y + a as i64) % 3 != 0;
                        larger.require([x, y], test).unwrap();
                        session.require([x, y], test).unwrap();
                    }
                    3 => drop(session.is_viable(x, a)),
                    4 => drop(session.minimum()),
                    step => {
                        if g.percent(70) {
                            saved.push(start.clone());
                            session.save();
                        }
                        start[x.index()].retain(|&other| (other == a) == (step == 5));
                        let _ = if step == 5 { session.assign(x, a) } else { session.remove(x, a) };
                    }
                }
                let expected = closure(&larger, start.clone());
                assert_eq!(session.enforce().is_ok(), expected.is_some());
                assert_sound(&larger, &expected, |x, a| session.status(x, a));
            }
        }
    });
}

#[test]
fn the_variable_named_is_a_true_minimum() {
    let draw = |g: &mut _| binary::network(g, 7, 9);
    check_networks(600, draw, |network, g| {
        let (view, expected) = (ArcView::new(network).unwrap(), closure(network, full(network)));
        let own = |x: VarId, size: usize| (size * size + x.index()) as f64;
        let criteria: [(Criterion, Score); 3] = [
            (Criterion::Size, &|_, size| size as f64),
            (Criterion::SizeOverDegree, &|x, size| size as f64 / view.degree(x) as f64),
            (Criterion::custom(own), &own),
        ];
        for (criterion, score) in criteria {
            let epsilon = g.pick(&[0.0, 0.0, 0.5]);
            let options = Options::new().algorithm(Algorithm::MinLac7).criterion(criterion).epsilon(epsilon);
            let named = filter(network, &options).unwrap().minimum();
            assert_eq!(named.is_some(), expected.is_some() && network.variable_count() > 0);
            if let Some((named, kept)) = named.zip(expected.as_ref()) {
                let score = |x: VarId| score(x, kept[x.index()].len());
                assert!(network.variables().all(|x| score(named) <= (1.0 + epsilon) * score(x) * (1.0 + 1e-12)));
            }
        }
    });
}

#[test]
fn epsilon_stops_sooner_and_a_criterion_that_is_no_number_still_stops() {
    let (network, exact) = (binary::queens(30), Options::new().algorithm(Algorithm::MinLac7));
    let checks = |options: Options| filter(&network, &options).unwrap().checks();
    assert!(checks(exact.clone().epsilon(2.0)) < checks(exact.clone()) / 2);
    assert_eq!(checks(exact.criterion(Criterion::custom(|_, _| f64::NAN))), checks(Options::new()));
}

#[test]
fn work_follows_the_values_touched() {
    let mut network = Network::new();
    let variables: Vec<VarId> =
        (0..30).map(|at| network.add_variable(format!("x{at}"), 0..2_000_000_000).unwrap()).collect();
    for (at, &x) in variables.iter().enumerate() {
        for &y in &variables[at + 1..] {
            network.require([x, y], |[x, y]| (x - y).abs() > 2).unwrap();
        }
    }
    let found = lac7_plus(&network).unwrap();
    assert!(found.is_consistent() && found.checks() < 10_000, "{}", found.checks());
}
