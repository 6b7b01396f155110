//! Partition functions, marginals, marginal MAP, and the bounds on them.

use std::collections::BTreeMap;

use csp_core::{Control, Cost, CostFunction, DenseTable, Monitor, Network, Solution, Term, Units, VarId};
use csp_testkit::{Draw, brute_force, check, for_seeds};
use quickcheck::Gen;

use super::{Case, projected};
use crate::config::Tuning;
use crate::{Answer, Config, Question, Wanted, infer};

/// The definitions, on every solution.
struct Truth {
    /// Each solution with the logarithm of its weight.
    solutions: Vec<(Vec<usize>, f64)>,
    temperature: f64,
    tolerance: f64,
}

fn log_total(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    largest + logs.map(|log| (log - largest).exp()).sum::<f64>().ln()
}

impl Truth {
    fn new(network: &Network, temperature: impl FnOnce(f64) -> f64) -> Self {
        let energy = |(assignment, cost)| Some((assignment, network.units().objective(cost)?.to_f64()));
        let mut solutions: Vec<(Vec<usize>, f64)> = brute_force::assignments(network).filter_map(energy).collect();
        let temperature = temperature(solutions.iter().map(|solution| solution.1.abs()).fold(1.0, f64::max));
        solutions.iter_mut().for_each(|solution| solution.1 /= -temperature);
        Self { solutions, temperature, tolerance: 1e-9 }
    }

    fn total(&self, keeps: impl Fn(&[usize]) -> bool + Clone) -> f64 {
        log_total(self.solutions.iter().filter(move |solution| keeps(&solution.0)).map(|solution| solution.1))
    }

    fn best_total(&self, query: &[VarId]) -> f64 {
        let mut groups: BTreeMap<Vec<usize>, Vec<f64>> = BTreeMap::new();
        self.solutions.iter().for_each(|(values, log)| groups.entry(projected(values, query)).or_default().push(*log));
        groups.values().map(|logs| log_total(logs.iter().copied())).fold(f64::NEG_INFINITY, f64::max)
    }

    fn assert_answers(&self, wanted: Wanted<'_>, answer: &Answer) {
        let query = if let Wanted::Maximiser(query) = wanted { query } else { &[] };
        let (total, slack) = (self.best_total(query), if answer.is_exact { self.tolerance } else { 0.0 });
        assert!(answer.lower <= total + slack && total <= answer.upper + slack, "{total} is outside {answer:?}");
        assert!(!answer.is_exact || answer.lower == answer.upper);
        assert_eq!(answer.maximiser.is_some(), matches!(wanted, Wanted::Maximiser(_)) && answer.lower.is_finite());
        if let Some(maximiser) = &answer.maximiser {
            assert!(self.total(|values| projected(values, query) == *maximiser) + self.tolerance >= answer.lower);
        }
        if answer.is_exact {
            assert_eq!(answer.marginals.is_some(), wanted == Wanted::Marginals && total.is_finite());
        }
        for (variable, marginal) in answer.marginals.iter().flatten().enumerate() {
            assert!((marginal.iter().sum::<f64>() - 1.0).abs() < self.tolerance, "{marginal:?}");
            for (index, probability) in marginal.iter().enumerate().filter(|_| answer.is_exact) {
                let expected = (self.total(|values| values[variable] == index) - total).exp();
                assert!((probability - expected).abs() < self.tolerance, "{probability} is not {expected}");
            }
        }
    }
}

/// Asks all three questions, and gives the number of exact answers.
fn ask(case: &Case, truth: &Truth, config: &Config, control: &Control) -> usize {
    let some_solution = || {
        let chosen = truth.solutions.get(case.seed as usize % (2 * truth.solutions.len() + 1))?;
        Solution::verify(&case.network, chosen.0.clone()).unwrap()
    };
    let is_exact = |&wanted: &Wanted<'_>| {
        let question = Question { temperature: truth.temperature, wanted };
        let answer = infer(&Monitor::new(&case.network, control), question, config, &some_solution).unwrap();
        truth.assert_answers(wanted, &answer);
        answer.is_exact
    };
    [Wanted::Total, Wanted::Marginals, Wanted::Maximiser(&case.chosen)].into_iter().filter(is_exact).count()
}

/// Gives the number of answers that were only bounds when the engine had little patience.
fn assert_exact_and_bounded(case: &Case, truth: &Truth) -> usize {
    assert_eq!(ask(case, truth, &case.config, &Control::new()), 3);
    ask(case, truth, &case.config, &Control::new().node_limit(case.seed % 3));
    let tuning =
        Tuning { patience: (case.seed % 4) * (case.seed % 30_000), reachable_tuples: 0.0, ..case.config.tuning };
    3 - ask(case, truth, &Config { tuning, ..case.config.clone() }, &Control::new())
}

#[test]
fn answers_on_any_network_are_those_of_brute_force_and_bounds_enclose_them() {
    fn property(case: Case) {
        let coldness = [0.5, 5.0, 60.0, 2000.0][case.seed as usize % 4];
        assert_exact_and_bounded(&case, &Truth::new(&case.network, |highest| highest / coldness));
    }
    check(1500, property as fn(Case));
}

/// A dense graphical model in the units of the UAI reader, with zeros, evidence, and entries from 10^-300 to 10^300.
fn graphical_model(g: &mut Gen) -> Network {
    const UNITS_PER_DECADE: u64 = 23_025_851;
    let mut network = Network::new();
    let count = g.within(4..=8);
    let variables: Vec<VarId> =
        (0..count).map(|at| network.add_variable(format!("x{at}"), 0..g.pick(&[2, 2, 2, 3])).unwrap()).collect();
    let (decades, zero_percent, tables) = (g.pick(&[1, 3, 600]), g.pick(&[0, 0, 5, 20]), g.within(count..=3 * count));
    for _ in 0..tables {
        let arity = g.within(1..=3);
        let scope: Vec<VarId> = g.distinct(arity, count).into_iter().map(VarId::from_index).collect();
        let mut cost = |_| match g.percent(zero_percent) {
            true => Cost::FORBIDDEN,
            false => Cost::new(g.pick(&[0, decades]) * UNITS_PER_DECADE + g.below(UNITS_PER_DECADE as usize) as u64),
        };
        let costs = (0..network.tuple_count(&scope).unwrap()).map(&mut cost).collect();
        network.add_term(Term::function(scope, CostFunction::Dense(DenseTable::new(costs)))).unwrap();
    }
    for _ in 0..g.below(3) {
        network.require_one_of([g.pick(&variables)], [[g.pick(&[0, 1])]]).unwrap();
    }
    let offset = -i128::from(tables as u64 * decades * UNITS_PER_DECADE / 2);
    network.set_units(Units::new().with_decimals(7).unwrap().as_energy().with_offset(offset));
    network
}

#[test]
fn answers_on_graphical_models_survive_zeros_impossible_evidence_and_extreme_entries() {
    let (mut bounded, mut infeasible) = (0, 0);
    for_seeds(800, |g| {
        let case = Case::around(graphical_model(g), g);
        let truth = Truth::new(&case.network, |_| 1.0);
        bounded += assert_exact_and_bounded(&case, &truth);
        infeasible += usize::from(truth.solutions.is_empty());
    });
    assert!(bounded > 200 && infeasible > 20, "{bounded} bounded and {infeasible} infeasible");
}
