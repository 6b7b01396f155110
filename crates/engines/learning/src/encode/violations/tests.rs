//! The encodings against brute force, and their bounds at the root.

use csp_core::{
    Comparison, Condition, Control, Cost, CostFunction, Domain, Expr, Growth, Monitor, Network, Operator, Quota,
    SoftCardinality, SoftRegular, SoftSum, Sum, Term, Violation, WeightedAutomaton,
};
use csp_state::Meter;
use csp_testkit::{Draw, check_networks};
use quickcheck::Gen;

use crate::Config;
use crate::model::Model;
use crate::tests::{assert_lists, assert_solves, cases};

const GROWTHS: [Growth; 4] = [Growth::Constant, Growth::Linear, Growth::Quadratic, Growth::Triangular];

fn integer(g: &mut Gen, low: i64, high: i64) -> i64 {
    low + g.below((high - low + 1) as usize) as i64
}

fn weight(g: &mut Gen) -> Cost {
    Cost::new(g.pick(&[0, 1, 1, 2, 3, 3, 7, 30, 1 << 40, 1 << 62, u64::MAX]))
}

/// Mostly variables, which may repeat, and now and then an expression that can be undefined.
fn operands(g: &mut Gen, arity: usize) -> Vec<Expr> {
    let operand = |g: &mut Gen| {
        let pair = [0; 2].map(|_| Expr::Argument(g.below(arity)));
        match g.below(20) {
            0 => Expr::Constant(1),
            1 => Expr::apply(g.pick(&[Operator::Add, Operator::Div, Operator::Lt]), pair),
            _ => pair[0].clone(),
        }
    };
    (0..g.within(0..=5)).map(|_| operand(g)).collect()
}

fn violation(g: &mut Gen, arity: usize) -> Violation {
    let (list, growth) = (operands(g, arity), g.pick(&GROWTHS));
    let range = |g: &mut Gen, low, high| {
        let start = integer(g, low, high);
        start..=start + integer(g, 0, 2)
    };
    let cardinality = match g.below(6) {
        0 | 1 => {
            let condition = match g.below(4) {
                0 => Condition::within((0..g.within(0..=3)).map(|_| range(g, -12, 12))),
                _ => Condition::new(
                    g.pick(&[Comparison::Le, Comparison::Eq, Comparison::Ne, Comparison::Gt]),
                    integer(g, -5, 9),
                ),
            };
            let addends: Vec<_> = list.into_iter().map(|operand| (g.pick(&[1, 1, 2, -1, -3, 400]), operand)).collect();
            return Violation::Sum(SoftSum::new(Sum::new(addends, condition), growth, weight(g)));
        }
        2 => {
            let mut states = || (0..g.within(1..=3)).map(|_| (g.below(3) as u32, weight(g))).collect::<Vec<_>>();
            let (starts, finals) = (states(), states());
            let arc = |g: &mut Gen| {
                (g.below(3) as u32, g.percent(80).then(|| integer(g, -1, 3)), g.below(3) as u32, weight(g))
            };
            let automaton = WeightedAutomaton::new(starts, (0..25).map(|_| arc(g)), finals);
            return Violation::Regular(SoftRegular::new(list, automaton));
        }
        3 => SoftCardinality::all_different(list, growth, weight(g)),
        4 => SoftCardinality::same(list, operands(g, arity), growth, weight(g)),
        _ => {
            let quotas = (0..4).map(|_| (integer(g, -1, 4), Quota::new(range(g, 0, 2), weight(g), weight(g))));
            SoftCardinality::new(list, quotas, growth)
        }
    };
    Violation::Cardinality(if g.percent(30) { cardinality.taking_larger_side() } else { cardinality })
}

fn network(g: &mut Gen) -> Network {
    let mut network = Network::new();
    for at in 0..g.within(1..=4) {
        let domain = Domain::from_integers((0..g.within(1..=5)).map(|_| integer(g, -1, 3)));
        let variable = network.add_variable(format!("x{at}"), domain).unwrap();
        let slope = g.below(4) as u64;
        network.charge([variable], move |[value]| (value + 1) as u64 * slope % 5).unwrap();
    }
    let scope: Vec<_> = network.variables().collect();
    for _ in 0..g.within(1..=2) {
        network.add_term(Term::function(scope.clone(), CostFunction::violation(violation(g, scope.len())))).unwrap();
    }
    network.set_top(Cost::new(g.pick(&[9, 40, u64::MAX, u64::MAX])));
    network
}

#[test]
fn the_optimum_is_that_of_brute_force() {
    check_networks(cases(1500), network, |network, _| assert_solves(network));
}

#[test]
fn the_solutions_are_those_of_the_definition() {
    check_networks(cases(300), network, |network, _| assert_lists(network));
}

/// The bound before any search on 12 variables of 10 values.
fn root_bound(violation: impl FnOnce(Vec<Expr>) -> Violation) -> i64 {
    let mut network = Network::new();
    let scope: Vec<_> = (0..12).map(|at| network.add_variable(format!("x{at}"), 0..10).unwrap()).collect();
    let function = CostFunction::violation(violation((0..12).map(Expr::Argument).collect()));
    network.add_term(Term::function(scope, function)).unwrap();
    let monitor = Monitor::new(&network, &Control::new());
    let model = Model::new(&Meter::new(&monitor), &Config::default()).unwrap();
    model.encoder.solver.trail.lower(model.objective)
}

#[test]
fn the_root_bound_counts_pigeons_and_finds_the_shortest_path() {
    let three = Cost::new(3);
    let differ = |growth| root_bound(|all| Violation::Cardinality(SoftCardinality::all_different(all, growth, three)));
    assert_eq!(GROWTHS.map(differ), [3, 6, 6, 6]);
    let twice = (0..10).map(|value| (value, Quota::new(2..=2, three, three)));
    let quotas = |all| Violation::Cardinality(SoftCardinality::new(all, twice, Growth::Linear).taking_larger_side());
    assert_eq!(root_bound(quotas), 3 * 8);
    let alternate =
        WeightedAutomaton::new([(0, three)], [(0, Some(4), 1, Cost::ONE), (1, None, 0, three)], [(0, three)]);
    assert_eq!(root_bound(|all| Violation::Regular(SoftRegular::new(all, alternate))), 3 + 6 * 4 + 3);
}
