//! Every mixture of strategies against brute force, with turns so short that each is cut off anywhere.

use csp_core::{Comparison, Control, Cost, CostFunction, DenseTable, Domain, Monitor, Network, Term, VarId};
use csp_state::Meter;
use csp_testkit::globals::{Kind, Recipe, for_networks};
use csp_testkit::{Draw, brute_force, check_networks, weighted};
use quickcheck::Gen;

use super::{Optimiser, Strategy};
use crate::Config;
use crate::model::Model;
use crate::relaxation::Relaxation;
use crate::solver::Answer;
use crate::solver::audit::Audit;
use crate::tests::{cases, witnesses};

/// What is done to each dual before it is used.
const DISTORTIONS: [fn(f64) -> f64; 5] = [
    |dual| dual,
    |dual| dual * 1.01,
    |dual| dual + (dual.to_bits() % 7) as f64 / 8.0 - 0.4,
    |dual| if dual.to_bits() % 3 == 0 { -dual } else { dual * 1e30 },
    |dual| if dual > 1.0 { f64::NAN } else { dual.round() },
];

fn table(scope: impl IntoIterator<Item = VarId>, costs: impl IntoIterator<Item = Cost>) -> Term {
    let scope: Vec<VarId> = scope.into_iter().collect();
    Term::function(scope, CostFunction::Dense(DenseTable::new(costs.into_iter().collect())))
}

fn with_variables(count: usize, values: usize) -> (Network, Vec<VarId>) {
    let mut network = Network::new();
    let variables = (0..count).map(|at| network.add_variable(format!("x{at}"), Domain::indexes(values)).unwrap());
    let variables = variables.collect();
    (network, variables)
}

/// Items that are wanted, with conflicts, knapsacks and costs for equal neighbours. Its relaxation is fractional.
fn packing(g: &mut Gen) -> Network {
    let values = g.pick(&[2, 2, 3]);
    let (mut network, items) = with_variables(if values == 2 { g.within(6..=10) } else { g.within(4..=6) }, values);
    let unit: u64 = g.pick(&[1, 1, 1000, 1 << 45, 1 << 56, 1 << 58]);
    let cost = |g: &mut Gen| Cost::new(unit * g.within(1..=12) as u64 + g.below(2) as u64);
    for &item in &items {
        let left_out = cost(g);
        network
            .add_term(table([item], (0..values).map(|value| if value == 0 { left_out } else { Cost::ZERO })))
            .unwrap();
    }
    for _ in 0..g.below(2 * items.len()) {
        let (pair, is_hard, penalty) = (g.distinct(2, items.len()), g.percent(60), cost(g));
        let cost_of = |tuple: usize| match (tuple / values, tuple % values) {
            (1.., 1..) if is_hard => Cost::FORBIDDEN,
            (first, second) if first == second && !is_hard => penalty,
            _ => Cost::ZERO,
        };
        network.add_term(table(pair.into_iter().map(|at| items[at]), (0..values * values).map(cost_of))).unwrap();
    }
    for _ in 0..g.below(3) {
        let terms: Vec<(i64, VarId)> = items.iter().map(|&item| (g.within(1..=9) as i64, item)).collect();
        network.require_sum(terms, Comparison::Le, g.within(5..=25) as i64).unwrap();
    }
    network
}

fn tables(g: &mut Gen) -> Network {
    weighted::network(g, weighted::Shape { variables: 5, values: 4, terms: 12, arity: 3 })
}

/// Solves with some of the strategies, and checks the bound after every turn. Returns the number of turns.
fn assert_solves(network: &Network, g: &mut Gen) -> usize {
    let optimum = brute_force::optimum(network).unwrap_or(network.top());
    let (monitor, config) = (Monitor::new(network, &Control::new()), Config { stress: true, ..Config::default() });
    let mut optimiser = Optimiser::new(Model::new(&Meter::new(&monitor), &config).expect("small values"), &config);
    let prover = g.pick(&[Strategy::Descent, Strategy::Cores, Strategy::Relaxation]);
    optimiser.strategies.retain(|&strategy| strategy == prover || g.percent(30));
    optimiser.least_turn = g.pick(&[1, 1000, 30_000]);
    let (distort, mut turns) = (g.pick(&DISTORTIONS), 0);
    while optimiser.take_turn().expect("no limit") {
        turns += 1;
        assert!(optimiser.work() < 1 << 29, "{:?} do not end", optimiser.strategies);
        assert!(monitor.lower_bound() <= optimum, "{:?}", optimiser.strategies);
        optimiser.relaxation.iter_mut().for_each(|relaxation| relaxation.distort = distort);
    }
    drop(optimiser);
    assert!(monitor.lower_bound() >= monitor.upper_bound(), "no proof");
    brute_force::assert_solved(network, &monitor.finish(true));
    turns
}

#[test]
fn any_strategies_find_the_optimum_and_no_bound_passes_it() {
    let mut turns = 0;
    check_networks(cases(400), packing, |network, g| turns += assert_solves(network, g));
    check_networks(cases(400), tables, |network, g| turns += assert_solves(network, g));
    assert!(turns > 2000, "turns were too long to be cut off");
}

#[test]
fn any_strategies_find_the_optimum_of_global_constraints() {
    let (mut g, mut turns) = (Gen::from_size_and_seed(10, 0), 0);
    for_networks(cases(500), &Recipe::mixed(), |network| turns += assert_solves(network, &mut g));
    let routes = Recipe::mixed().only(&[Kind::Circuit, Kind::Element, Kind::Sum]);
    for_networks(cases(300), &routes, |network| turns += assert_solves(network, &mut g));
    assert!(turns > 500, "turns were too long to be cut off");
}

/// Runs branch and cut for solutions below a random limit, with every reason checked against those. Returns the conflicts.
fn audit_relaxation(network: &Network, g: &mut Gen) -> u64 {
    let Some(optimum) = brute_force::optimum(network) else { return 0 };
    let limit =
        Cost::new(optimum.get().saturating_add(1 + optimum.get() / g.pick(&[3, 20, u64::MAX]))).min(network.top());
    let monitor = Monitor::new(network, &Control::new());
    let mut model = Model::new(&Meter::new(&monitor), &Config::default()).expect("small values");
    model.encoder.solver.audit = Some(Audit { witnesses: witnesses(network, limit), reasons: 0 });
    model.require_cost_below(limit);
    assert_eq!(model.encoder.solver.propagate(), Ok(true));
    let cost = super::objective::expand(&model.encoder.cost, &mut model.encoder.solver);
    let Some(mut relaxation) = Relaxation::new(&mut model, &cost).expect("no limit") else { return 0 };
    relaxation.distort = g.pick(&DISTORTIONS[..3]);
    let solver = &mut model.encoder.solver;
    if g.percent(50) {
        relaxation.tighten(solver, u64::MAX).expect("no limit");
        assert!(relaxation.bound() <= optimum.get().into());
    }
    // Assumptions lead it to nodes that it would not choose.
    for _ in 0..8 {
        let (extent, trail) = (model.extent, &solver.trail);
        let lits = extent.booleans().flat_map(|lit| [lit, !lit]).filter(|_| g.percent(8));
        let lits: Vec<_> = lits.filter(|&lit| trail.meaning(lit).is_none()).collect();
        relaxation.search(solver, &lits, u64::MAX).expect("no limit");
    }
    assert_eq!(relaxation.search(solver, &[], u64::MAX), Ok(Answer::Satisfiable));
    solver.conflicts
}

#[test]
fn the_relaxation_gives_only_reasons_that_follow_from_the_model() {
    let (mut conflicts, mut g) = (0, Gen::from_size_and_seed(10, 0));
    check_networks(cases(300), packing, |network, g| conflicts += audit_relaxation(network, g));
    check_networks(cases(200), tables, |network, g| conflicts += audit_relaxation(network, g));
    for_networks(cases(300), &Recipe::mixed(), |network| conflicts += audit_relaxation(network, &mut g));
    assert!(conflicts > 300);
}

/// The bound that the relaxation alone proves at the root.
fn root_bound(network: &Network) -> i128 {
    let monitor = Monitor::new(network, &Control::new());
    let mut optimiser =
        Optimiser::new(Model::new(&Meter::new(&monitor), &Config::default()).unwrap(), &Config::default());
    let mut relaxation = Relaxation::new(&mut optimiser.model, &optimiser.cost).unwrap().unwrap();
    relaxation.tighten(&mut optimiser.model.encoder.solver, u64::MAX).unwrap();
    relaxation.bound()
}

/// Booleans that cost `unary`, with `binary` on each of `edges`.
fn graph(count: usize, unary: [u64; 2], binary: [Cost; 4], edges: impl Iterator<Item = (usize, usize)>) -> Network {
    let (mut network, nodes) = with_variables(count, 2);
    for &node in &nodes {
        network.add_term(table([node], unary.map(Cost::new))).unwrap();
    }
    for (from, to) in edges {
        network.add_term(table([nodes[from], nodes[to]], binary)).unwrap();
    }
    network
}

#[test]
fn cliques_and_cycles_close_the_gap_that_pairs_leave() {
    let (free, one) = (Cost::ZERO, Cost::new(1));
    let conflict = [free, free, free, Cost::FORBIDDEN];
    let pairs = (0..20).flat_map(|from| (0..from).map(move |to| (from, to)));
    assert_eq!(root_bound(&graph(20, [1, 0], conflict, pairs)), 19);
    // Ten rings of seven, in each of which one edge must have equal ends, or four nodes be left out.
    let rings = || (0..70).map(|node| (node, node / 7 * 7 + (node + 1) % 7));
    assert_eq!(root_bound(&graph(70, [0, 0], [one, free, free, one], rings())), 10);
    assert_eq!(root_bound(&graph(70, [1, 0], conflict, rings())), 40);
}

#[test]
fn cores_alone_prove_that_half_of_forty_must_be_paid_for() {
    let (mut network, items) = with_variables(40, 2);
    for &item in &items {
        network.add_term(table([item], [0, 1].map(Cost::new))).unwrap();
    }
    for group in items.chunks(4) {
        network.require_sum(group.iter().map(|&item| (1, item)), Comparison::Ge, 2).unwrap();
    }
    let monitor = Monitor::new(&network, &Control::new());
    let mut optimiser =
        Optimiser::new(Model::new(&Meter::new(&monitor), &Config::default()).unwrap(), &Config::default());
    optimiser.strategies = vec![Strategy::Cores];
    optimiser.run().unwrap();
    assert_eq!((monitor.lower_bound().get(), optimiser.shares.work(Strategy::Descent)), (20, 0));
    assert!(optimiser.model.encoder.solver.conflicts < 500);
}
