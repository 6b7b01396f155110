//! Each entry point against brute force.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_core::{Control, Cost, Monitor, Network};
use csp_parallel::Task;
use csp_state::{Meter, Removal, RemovalLog, Scheduler, bits};
use csp_testkit::globals::{Model, Recipe};
use csp_testkit::splitting::Finest;
use csp_testkit::{Draw, brute_force, check_networks, mixed, weighted};
use fearless_simd::Level;
use quickcheck::Gen;

use super::networks::{any_kind, crowded, packable, wide_tables};
use super::{config, metered};
use crate::budget::Allowance;
use crate::{Config, Count, Explanation, count, enumerate, explain, gac, solve, work, work_counting};

fn assert_solves(network: &Network, config: &Config) {
    let ((), monitor) = metered(network, |meter| solve(meter, config));
    brute_force::assert_solved(network, &monitor.finish(false));
}

fn assert_counts(network: &Network, config: &Config) {
    let solutions = brute_force::solutions(network).len() as u64;
    let (counted, monitor) = metered(network, |meter| count(meter, config));
    assert_eq!(counted, Count { solutions, is_complete: true });
    assert_eq!(monitor.solution().map(|best| best.cost()), brute_force::optimum(network));
}

fn closure(network: &Network, config: &Config) -> Option<Vec<Vec<usize>>> {
    let closure = metered(network, |meter| gac(meter, config)).0.unwrap();
    (!closure.is_wipeout).then(|| closure.domains.iter().map(|words| bits::members(words).collect()).collect())
}

#[test]
fn solving_counting_and_enumerating_equal_brute_force() {
    check_networks(500, any_kind, |network, g| {
        let config = config(g);
        assert_solves(network, &Config { audits: true, ..config.clone() });
        assert_counts(network, &config);

        let mut met = Vec::new();
        let visit = &mut |solution: &csp_core::Solution| {
            met.push(solution.indexes().to_vec());
            ControlFlow::Continue(())
        };
        let config = Config { audits: network.variables().all(|x| network.domain(x).len() < 10), ..config };
        assert!(metered(network, |meter| enumerate(meter, &config, visit)).0.is_complete);
        met.sort();
        assert!(met == brute_force::solutions(network));
    });
}

#[test]
fn every_global_constraint_is_solved_and_counted_exactly() {
    let draw = |g: &mut Gen| {
        let recipe = g.pick(&[Recipe::hard(), Recipe::hard(), Recipe::mixed()]);
        Model::draw(g, &recipe).network().clone()
    };
    check_networks(3000, draw, |network, g| {
        let mut config = config(g);
        // These networks are small enough for tables, which would hide the other means.
        config.budget.evaluations = g.pick(&[config.budget.evaluations, Allowance(0)]);
        assert_solves(network, &Config { audits: true, ..config.clone() });
        assert_counts(network, &config);
    });
}

#[test]
fn wide_loose_tables_are_counted_exactly() {
    check_networks(6, wide_tables, |network, g| assert_counts(network, &config(g)));
}

#[test]
fn packed_arcs_of_every_width_agree_with_blocked_ones() {
    check_networks(40, packable, |network, g| {
        let packed = Config { simd: g.pick(&[Level::new(), Level::baseline()]), ..Config::new() };
        let mut blocked = Config::new();
        blocked.budget.arc_bytes = Allowance(3000);
        assert_eq!(closure(network, &packed), closure(network, &blocked));

        // Fixing most variables to their values in a solution leaves a tree that both can finish.
        let mut narrowed = network.clone();
        let open = g.distinct(5, network.variable_count());
        for variable in network.variables().filter(|variable| !open.contains(&variable.index())) {
            narrowed.require([variable], |[value]| value == 0).unwrap();
        }
        let [packed, blocked] = [packed, blocked].map(|config| metered(&narrowed, |meter| count(meter, &config)).0);
        assert!(packed == blocked && packed.is_complete && packed.solutions > 0, "{packed:?} {blocked:?}");
    });
}

#[test]
fn workers_that_split_at_every_chance_equal_brute_force() {
    check_networks(300, any_kind, |network, g| {
        let (config, workers) = (config(g), g.within(1..=8));
        for is_counting in [false, true] {
            let (monitor, solutions) = (Monitor::new(network, &Control::new()), AtomicU64::new(0));
            let complete = csp_parallel::run(workers, &monitor, [Task::root(Cost::ZERO)], |index, exchange| {
                let (meter, config) = (Meter::new(&monitor), config.clone().seed(index as u64));
                if is_counting {
                    solutions.fetch_add(work_counting(&meter, &config, &mut Finest::new(exchange)), Relaxed);
                } else {
                    work(&meter, &config, &mut Finest::new(exchange));
                }
            });
            assert!(complete);
            brute_force::assert_solved(network, &monitor.finish(complete));
            assert!(!is_counting || solutions.into_inner() == brute_force::solutions(network).len() as u64);
        }
        let config = config.threads(workers);
        assert_solves(network, &config);
        assert_counts(network, &config);
    });
}

/// Shares removals, and never stops an engine.
struct SharedLog(RemovalLog);

impl Scheduler for SharedLog {
    fn checkpoint(&self, _: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn removals(&self) -> Option<&RemovalLog> {
        Some(&self.0)
    }
}

#[test]
fn root_removals_in_either_direction_lose_no_better_solution() {
    let mut exported = 0;
    check_networks(500, any_kind, |network, g| {
        let (log, solutions) = (Arc::new(SharedLog(RemovalLog::default())), brute_force::solutions(network));
        let is_removed =
            |removal: &Removal, solution: &[usize]| removal.indexes.contains(&solution[removal.variable.index()]);
        // Each better solution must have survived all that was exported before it was found.
        let listener = Arc::clone(&log);
        let control = Control::new().on_progress(move |progress| {
            let Some(better) = progress.improvement() else { return };
            assert!(!listener.0.since(0).iter().any(|removal| is_removed(removal, better.indexes())));
        });
        let monitor = Monitor::new(network, &control);
        let meter = Meter::scheduled(&monitor, &*log);
        for variable in network.variables() {
            let (len, start) = (network.domain(variable).len(), g.below(network.domain(variable).len()));
            let is_unused = |index: &usize| solutions.iter().all(|solution| solution[variable.index()] != *index);
            meter.export_removals([Removal {
                variable,
                indexes: start..start + (start..len).take_while(is_unused).count(),
            }]);
        }
        let given = log.0.since(0).len();
        solve(&meter, &config(g));
        drop(meter);
        brute_force::assert_solved(network, &monitor.finish(false));
        exported += log.0.since(given).len();
    });
    assert!(exported > 20, "only {exported} removals went out");
}

#[test]
fn gac_reaches_the_closure() {
    check_networks(1500, any_kind, |network, g| assert_eq!(closure(network, &config(g)), mixed::gac_closure(network)));
}

#[test]
fn an_explanation_is_infeasible_and_needs_each_term() {
    let mut conflicts = 0;
    let draw = |g: &mut quickcheck::Gen| if g.percent(50) { any_kind(g) } else { crowded(g) };
    check_networks(1500, draw, |network, g| match metered(network, |meter| explain(meter, &config(g))).0 {
        Explanation::Feasible(solution) => assert!(!network.cost(solution.indexes()).unwrap().is_forbidden()),
        Explanation::Conflict { terms, is_minimal: true } => {
            conflicts += usize::from(terms.len() > 1);
            let conflict = network.with_terms(terms);
            assert_eq!(brute_force::optimum(&conflict), None);
            assert!(weighted::without_one_term(conflict).all(|smaller| brute_force::optimum(&smaller).is_some()));
        }
        other => panic!("no limit was set, yet the answer is {other:?}"),
    });
    assert!(conflicts > 100, "only {conflicts} conflicts of several terms");
}
