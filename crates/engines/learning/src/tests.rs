//! The whole engine against brute force, on networks of every kind.

use std::ops::ControlFlow;

use csp_core::{
    BinPacking, Bins, Comparison, Control, Cost, Domain, Expr, Monitor, Network, Operator, Relation, Status, Target,
    Term,
};
use csp_state::{Meter, Random};
use csp_testkit::globals::{Kind, Recipe, for_networks};
use csp_testkit::{brute_force, check_networks, for_seeds, mixed, weighted};
use quickcheck::Arbitrary;

use crate::model::Model;
use crate::solver::Answer;
use crate::solver::audit::{Audit, Witness};
use crate::{Config, Explanation};

/// Set `ARCWISE_SOAK` to a number to run so many times more cases.
pub(crate) fn cases(usual: u64) -> u64 {
    usual * std::env::var("ARCWISE_SOAK").map_or(1, |factor| factor.parse().expect("a number"))
}

fn configs() -> [Config; 3] {
    let stressed = Config { stress: true, seed: 1, ..Config::default() };
    [Config::default(), Config { threads: 2, ..stressed.clone() }, stressed]
}

pub(crate) fn assert_solves(network: &Network) {
    for config in configs() {
        let monitor = Monitor::new(network, &Control::new());
        crate::solve(&mut Meter::new(&monitor), &config);
        assert!(monitor.lower_bound() >= monitor.upper_bound(), "no proof");
        brute_force::assert_solved(network, &monitor.finish(true));
    }
}

pub(crate) fn assert_lists(network: &Network) {
    let expected = brute_force::solutions(network);
    for config in configs().into_iter().filter(|config| config.threads == 1) {
        let (monitor, mut listed) = (Monitor::new(network, &Control::new()), Vec::new());
        assert!(crate::enumerate(&mut Meter::new(&monitor), &config, &mut |solution| {
            listed.push(solution.indexes().to_vec());
            ControlFlow::Continue(())
        }));
        listed.sort_unstable();
        assert_eq!(listed, expected);
    }
}

/// The values of all the solver's variables in some solutions that cost less than `limit`. Encoding is repeatable, so
/// they hold for any model of the network.
pub(crate) fn witnesses(network: &Network, limit: Cost) -> Vec<Witness> {
    let (monitor, solutions) = (Monitor::new(network, &Control::new()), brute_force::solutions(network));
    let solutions: Vec<_> = solutions.into_iter().filter(|solution| network.cost(solution).unwrap() < limit).collect();
    let mut model = Model::new(&Meter::new(&monitor), &Config::default()).expect("small values");
    model.require_cost_below(limit);
    let extend = |solution: &Vec<usize>| {
        let mut assumptions = Vec::new();
        model.encoder.solver.backtrack(0);
        for (variable, &index) in network.variables().zip(solution) {
            let atoms = model.atoms_of(variable, network.domain(variable).integer(index));
            assumptions.extend(atoms.into_iter().map(|atom| model.encoder.solver.literal(atom)));
        }
        assert_eq!(model.encoder.solver.search(&assumptions, u64::MAX), Ok(Answer::Satisfiable), "{solution:?}");
        Witness::of(&model.encoder.solver.trail)
    };
    solutions.iter().step_by(1 + solutions.len() / 100).map(extend).collect()
}

/// Returns how many reasons it has checked.
fn audit(network: &Network) -> usize {
    let monitor = Monitor::new(network, &Control::new());
    let mut model = Model::new(&Meter::new(&monitor), &Config::default()).expect("small values");
    let solver = &mut model.encoder.solver;
    solver.audit = Some(Audit { witnesses: witnesses(network, network.top()), reasons: 0 });
    solver.wander(60, &mut Random::with_seed(0), |_| ());
    solver.audit.take().map_or(0, |audit| audit.reasons)
}

#[test]
fn each_kind_has_the_solutions_of_its_definition() {
    for &kind in Kind::ALL.iter() {
        for_networks(cases(60), &Recipe { assignments: 400, terms: 2, ..Recipe::hard().only(&[kind]) }, assert_lists);
    }
}

#[test]
fn each_kind_gives_only_reasons_that_follow_from_it() {
    for &kind in Kind::ALL.iter() {
        let mut reasons = 0;
        for_networks(cases(30), &Recipe { terms: 2, ..Recipe::mixed().only(&[kind]) }, |network| {
            reasons += audit(network)
        });
        assert!(reasons > 0, "{kind:?} never inferred anything");
    }
}

#[test]
fn the_optimum_of_mixed_globals_is_that_of_brute_force() {
    for_networks(cases(1000), &Recipe::mixed(), assert_solves);
}

#[test]
fn expressions_and_tables_on_wider_domains_agree_with_brute_force() {
    for (variables, values) in [(4..=7, 2..=4), (2..=3, 5..=14), (1..=2, 60..=300)] {
        let shape = mixed::Shape { variables, values, assignments: 2000, terms: 6, soft_percent: 30 };
        check_networks(cases(150), |g| mixed::network(g, &shape), |network, _| assert_solves(network));
    }
}

#[test]
fn cost_tables_agree_with_brute_force_up_to_the_largest_costs() {
    let shape = weighted::Shape { variables: 5, values: 4, terms: 12, arity: 3 };
    check_networks(cases(400), |g| weighted::network(g, shape), |network, _| assert_solves(network));
    let shape = weighted::Shape { variables: 4, values: 3, ..shape };
    check_networks(cases(200), |g| weighted::network(g, shape), |network, _| assert_lists(network));
}

#[test]
fn a_conflict_is_infeasible_and_needs_each_of_its_terms() {
    let mut conflicts = 0;
    for_networks(cases(600), &Recipe { assignments: 300, terms: 6, ..Recipe::hard() }, |network| {
        let monitor = Monitor::new(network, &Control::new());
        match crate::explain(&mut Meter::new(&monitor), &Config::default()) {
            Explanation::Feasible => assert!(monitor.solution().is_some()),
            Explanation::Conflict { terms, is_minimal } => {
                conflicts += 1;
                assert!(is_minimal);
                assert_eq!(brute_force::optimum(&network.with_terms(terms.iter().copied())), None);
                for spared in &terms {
                    let rest = network.with_terms(terms.iter().copied().filter(|term| term != spared));
                    assert_eq!(brute_force::optimum(&rest), Some(Cost::ZERO));
                }
            }
            Explanation::Unknown => panic!("nothing stopped it"),
        }
    });
    assert!(conflicts > 20);
}

#[test]
fn a_cycle_of_inequalities_on_billions_of_values_takes_little_work() {
    for factor in [1, 3] {
        let mut network = Network::new();
        let [x, y, z] = ["x", "y", "z"].map(|name| network.add_variable(name, Domain::from(0..4_000_000_000)).unwrap());
        let scaled = |at| Expr::apply(Operator::Mul, [Expr::Constant(factor), Expr::Argument(at)]);
        let less = |left, right| Relation::expression(Expr::apply(Operator::Lt, [left, right]));
        network.add_term(Term::hard([x, y], less(scaled(0), Expr::Argument(1)))).unwrap();
        network.add_term(Term::hard([y, z], less(Expr::Argument(0), Expr::Argument(1)))).unwrap();
        network.add_term(Term::hard([z, x], less(Expr::Argument(0), scaled(1)))).unwrap();
        let monitor = Monitor::new(&network, &Control::new());
        let model = Model::new(&Meter::new(&monitor), &Config::default()).unwrap();
        assert!(model.encoder.solver.is_refuted() && model.encoder.solver.work() < 100_000);
    }
}

#[test]
fn more_variables_than_wide_values_fail_with_no_search() {
    let mut network = Network::new();
    let variables: Vec<_> =
        (0..2000).map(|x| network.add_variable(format!("x{x}"), Domain::from(1..2000)).unwrap()).collect();
    let all_different = csp_core::AllDifferent::new((0..variables.len()).map(Expr::Argument).collect::<Vec<_>>());
    network.add_term(Term::hard(variables, Relation::AllDifferent(all_different))).unwrap();
    let monitor = Monitor::new(&network, &Control::new());
    assert!(Model::new(&Meter::new(&monitor), &Config::default()).unwrap().encoder.solver.is_refuted());
}

#[test]
fn items_that_overfill_the_bins_they_can_reach_fail_with_no_search() {
    let mut network = Network::new();
    let places: Vec<_> = (0..30).map(|x| network.add_variable(format!("x{x}"), 0..10).unwrap()).collect();
    let bins = Bins::Listed(vec![Target::compare(Comparison::Le, Expr::Constant(100)); 16]);
    let packing = BinPacking::new((0..30).map(|item| (20 + item as i64, Expr::Argument(item))), bins);
    network.add_term(Term::hard(places, Relation::BinPacking(packing))).unwrap();
    let monitor = Monitor::new(&network, &Control::new());
    assert!(Model::new(&Meter::new(&monitor), &Config::default()).unwrap().encoder.solver.is_refuted());
}

#[test]
fn an_assignment_in_booleans_is_bounded_by_its_cheapest_cells_with_no_search() {
    for_seeds(cases(30), |g| {
        let mut network = Network::new();
        let cells: Vec<_> = (0..9).map(|x| network.add_variable(format!("x{x}"), 0..2).unwrap()).collect();
        let sum = Expr::apply(Operator::Add, (0..3).map(Expr::Argument));
        let is_one = Relation::expression(Expr::apply(Operator::Eq, [sum, Expr::Constant(1)]));
        for line in [[0, 1, 2], [3, 4, 5], [6, 7, 8], [0, 3, 6], [1, 4, 7], [2, 5, 8]] {
            network.add_term(Term::hard(line.map(|at| cells[at]), is_one.clone())).unwrap();
        }
        for cell in cells {
            let price = 10 + u64::from(u8::arbitrary(g) % 10);
            network.charge([cell], move |[taken]| price * taken.unsigned_abs()).unwrap();
        }
        let monitor = Monitor::new(&network, &Control::new());
        assert!(Model::new(&Meter::new(&monitor), &Config::default()).unwrap().encoder.cost.constant >= 30);
        assert_solves(&network);
    });
}

#[test]
fn a_tiny_memory_budget_ends_with_no_answer() {
    let mut network = Network::new();
    for variable in 0..1000 {
        network.add_variable(format!("x{variable}"), Domain::from(0..10)).unwrap();
    }
    let monitor = Monitor::new(&network, &Control::new());
    crate::solve(&mut Meter::new(&monitor), &Config { memory_budget: 1000, ..Config::default() });
    assert_eq!(monitor.finish(false).status(), Status::Unknown);
}
