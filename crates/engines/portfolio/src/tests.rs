//! With turns of random length, random evictions and random engines left out, every job agrees with brute force.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use csp_core::{Control, Cost, Monitor, Network, Outcome, Stop};
use csp_parallel::Task;
use csp_testkit::{Draw, brute_force, check_networks, mixed, weighted};
use quickcheck::Gen;

use crate::lineup::Entrant;
use crate::schedule::{Bounds, Schedule, State};
use crate::{Config, Engine, Explanation, tuning};

fn draw_network(g: &mut Gen) -> Network {
    if g.percent(30) {
        return weighted::network(g, weighted::Shape { variables: 7, values: 4, terms: 20, arity: 3 });
    }
    let soft_percent = g.pick(&[0, 40]);
    mixed::network(g, &mixed::Shape { variables: 3..=8, values: 2..=6, assignments: 3000, terms: 12, soft_percent })
}

fn draw_config(g: &mut Gen) -> Config {
    let count = g.pick(&[1, 2, 2, 3, 3]);
    let engines = g.distinct(count, Engine::ALL.len()).into_iter().map(|at| Engine::ALL[at]).collect();
    Config { engines, seed: g.below(1000) as u64, threads: g.pick(&[1, 1, 1, 2, 3]), stress: true, ..Config::default() }
}

fn solve(network: &Network, config: &Config, control: &Control) -> Outcome {
    let monitor = Monitor::new(network, control);
    crate::solve(&monitor, config).unwrap();
    monitor.finish(false)
}

#[test]
fn any_turns_find_the_optimum_and_no_bound_passes_it() {
    check_networks(800, draw_network, |network, g| {
        let optimum = brute_force::optimum(network).unwrap_or(Cost::FORBIDDEN);
        let control = Control::new().on_progress(move |progress| assert!(progress.bound() <= optimum));
        let outcome = solve(network, &draw_config(g), &control);
        assert_eq!(outcome.stop(), None);
        brute_force::assert_solved(network, &outcome);
    });
}

#[test]
fn workers_that_share_tasks_find_the_optimum() {
    check_networks(300, draw_network, |network, g| {
        let (monitor, config) = (Monitor::new(network, &Control::new()), draw_config(g));
        let is_complete = csp_parallel::run(g.within(1..=3), &monitor, [Task::root(Cost::ZERO)], |_, exchange| {
            crate::work(&monitor, &config, exchange).unwrap();
        });
        brute_force::assert_solved(network, &monitor.finish(is_complete));
    });
}

#[test]
fn a_node_limit_leaves_a_true_bound() {
    let mut stopped = 0;
    check_networks(500, draw_network, |network, g| {
        let outcome = solve(network, &draw_config(g), &Control::new().node_limit(g.below(4) as u64));
        assert!(outcome.bound() <= brute_force::optimum(network).unwrap_or(Cost::FORBIDDEN));
        stopped += usize::from(outcome.stop() == Some(Stop::NodeLimit));
    });
    assert!(stopped > 100, "only {stopped} runs met their limit");
}

#[test]
fn one_thread_repeats_itself_and_every_engine_finishes_some_proof() {
    let mut finishers = Vec::new();
    check_networks(400, draw_network, |network, g| {
        let config = Config { threads: 1, ..draw_config(g) };
        let run = || {
            let heard = Arc::new(Mutex::new(Vec::new()));
            let log = Arc::clone(&heard);
            let control =
                Control::new().on_progress(move |progress| log.lock().unwrap().extend(progress.improvement().cloned()));
            let outcome = solve(network, &config, &control);
            let solutions = heard.lock().unwrap().clone();
            (solutions, outcome.statistics().nodes(), outcome.statistics().engine())
        };
        let first = run();
        assert_eq!(first, run());
        finishers.extend(first.2.filter(|&name| name != config.engines[0].name()));
    });
    assert!(Engine::ALL.iter().all(|engine| finishers.contains(&engine.name())));
}

#[test]
fn any_turns_list_each_solution_once() {
    check_networks(500, draw_network, |network, g| {
        let (mut expected, mut listed) = (brute_force::solutions(network), Vec::new());
        let limit = if g.percent(30) || expected.len() > 300 { g.within(1..=12) } else { usize::MAX };
        let monitor = Monitor::new(network, &Control::new());
        let is_complete = crate::enumerate(&monitor, &draw_config(g), &mut |solution| {
            listed.push(solution.indexes().to_vec());
            if listed.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        assert_eq!((is_complete, listed.len()), (Ok(expected.len() < limit), expected.len().min(limit)));
        assert_eq!(monitor.finish(false).count(), Some(listed.len() as u64));
        listed.sort();
        expected.retain(|solution| listed.contains(solution));
        assert_eq!(listed, expected);
    });
}

#[test]
fn any_turns_explain_by_a_minimal_conflict() {
    let mut conflicts = 0;
    check_networks(600, draw_network, |network, g| {
        let mut config = draw_config(g);
        config.engines.push(Engine::Hard);
        let is_feasible = |terms: Vec<_>| brute_force::optimum(&network.with_terms(terms)).is_some();
        match crate::explain(&Monitor::new(network, &Control::new()), &config).unwrap() {
            Explanation::Conflict { terms, is_minimal } => {
                conflicts += 1;
                assert!(is_minimal && !is_feasible(terms.clone()));
                let without = |spared| terms.iter().copied().filter(|&term| term != spared).collect();
                assert!(terms.iter().all(|&spared| is_feasible(without(spared))));
            }
            found => assert!(found == Explanation::Feasible && brute_force::optimum(network).is_some()),
        }
    });
    assert!(conflicts > 50, "only {conflicts} conflicts");
}

#[test]
#[should_panic(expected = "the closure gives up")]
fn a_panic_in_any_engine_reaches_the_caller() {
    let mut network = Network::new();
    let [a, b] = ["a", "b"].map(|name| network.add_variable(name, 0..=9).unwrap());
    network.require([a, b], |[a, _]| if a < 0 { true } else { panic!("the closure gives up") }).unwrap();
    solve(&network, &Config { stress: true, ..Config::default() }, &Control::new());
}

/// Plays `turns` turns on one thread, in which engine `closer` alone raises the bound. Gives each engine's part of the work.
fn play(closer: Option<usize>, turns: usize) -> Vec<f64> {
    let entrants: Vec<_> =
        Engine::ALL.into_iter().zip([0.8, 0.15, 0.05]).map(|(engine, share)| Entrant::new(engine, share)).collect();
    let mut gap = 1e15;
    let bounds = |gap: f64| Bounds { lower: Cost::new((1e15 - gap) as u64), upper: Some(Cost::new(1e15 as u64)) };
    let mut schedule = Schedule::new(&entrants, 1, bounds(gap), None);
    for _ in 0..turns {
        let running: Vec<_> = (0..3).filter(|&id| schedule.state(id) == State::Running).collect();
        let [id] = running[..] else { panic!("{running:?} run at once") };
        while !schedule.is_turn_over() {
            gap *= if closer == Some(id) { 0.999 } else { 1.0 };
            schedule.charge(id, tuning::SHORTEST_TURN / 4, bounds(gap));
        }
        schedule.next_turn(|_| 1);
    }
    let total: u64 = (0..3).map(|id| schedule.work(id)).sum();
    (0..3).map(|id| schedule.work(id) as f64 / total as f64).collect()
}

#[test]
fn without_progress_the_work_follows_the_first_guess() {
    let parts = play(None, 300);
    assert!(parts.iter().zip([0.8, 0.15, 0.05]).all(|(part, share)| (part - share).abs() < 0.02), "{parts:?}");
}

#[test]
fn the_engine_that_closes_the_gap_takes_over_and_none_starves() {
    let parts = play(Some(2), 200);
    assert!(parts[2] > 0.8 && parts.iter().all(|&part| part > 0.02), "{parts:?}");
}
