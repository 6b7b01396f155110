//! What a portfolio relies on: the engine can be stopped anywhere, follows others, and tells them nothing false.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_core::{Control, Cost, Monitor, Network, Status};
use csp_state::{Meter, Removal, RemovalLog, Scheduler};
use csp_testkit::brute_force::{self, assert_solved};
use csp_testkit::globals::{Recipe, for_networks};
use csp_testkit::weighted::{self, Shape};
use csp_testkit::{Draw, check_networks};
use quickcheck::Gen;

use super::{mid_sized, random_options, solved, textbook_optimum};
use crate::{Consistency, Options, Technique};

/// Lets an engine pass so many checkpoints, and notes the longest stretch between two.
#[derive(Default)]
struct Turnstile {
    checkpoints_left: AtomicU64,
    longest_stretch: AtomicU64,
    removals: RemovalLog,
}

impl Turnstile {
    fn new(checkpoints: u64) -> Self {
        Self { checkpoints_left: checkpoints.into(), ..Self::default() }
    }
}

impl Scheduler for Turnstile {
    fn checkpoint(&self, work: u64) -> ControlFlow<()> {
        self.longest_stretch.fetch_max(work, Relaxed);
        match self.checkpoints_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)) {
            Ok(_) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }

    fn removals(&self) -> Option<&RemovalLog> {
        Some(&self.removals)
    }
}

/// A meter that stops at a random point. Its first stretch is partly used up, so that small networks are stopped too.
fn stopping_meter<'a>(monitor: &'a Monitor<'a>, turnstile: &'a Turnstile, g: &mut Gen) -> Meter<'a> {
    let mut meter = Meter::scheduled(monitor, turnstile);
    meter.spend(0).expect("the first checkpoint is free");
    meter.charge(g.below(1 << 17) as u64);
    meter
}

fn small(g: &mut Gen) -> Network {
    let (variables, values, arity) = g.pick(&[(5, 5, 2), (7, 3, 3), (10, 2, 2)]);
    weighted::network(g, Shape { variables, values, terms: 4 * variables, arity })
}

#[test]
fn no_bound_ever_exceeds_the_optimum() {
    let mut interrupted = 0;
    check_networks(1000, mid_sized, |network, g| {
        let optimum = textbook_optimum(network).unwrap_or(Cost::FORBIDDEN);
        let (monitor, turnstile) = (Monitor::new(network, &Control::new()), Turnstile::new(g.pick(&[1, 1, 2, 3, 5])));
        let options = random_options(g).without(Technique::Buckets).threads(g.pick(&[1, 1, 1, 2]));
        crate::solve(&mut stopping_meter(&monitor, &turnstile, g), &options).unwrap();
        // The monitor keeps the highest bound that it was ever given, and a bound above the optimum would show either
        // here or as a proof of a worse solution.
        let outcome = monitor.finish(false);
        assert!(outcome.bound() <= optimum);
        assert!(outcome.status() != Status::Optimal || outcome.cost() == Some(optimum));
        interrupted += usize::from(outcome.stop().is_some());
    });
    assert!(interrupted > 100, "only {interrupted} runs were cut short");
}

#[test]
fn a_filter_that_is_stopped_keeps_every_cost() {
    let mut interrupted = 0;
    check_networks(300, small, |network, g| {
        let (monitor, turnstile) = (Monitor::new(network, &Control::new()), Turnstile::new(1));
        let meter = &mut stopping_meter(&monitor, &turnstile, g);
        let closure = crate::enforce(network, g.pick(Consistency::ALL), &Options::new(), meter).unwrap();
        assert!(brute_force::assignments(network).eq(brute_force::assignments(&closure.to_network())));
        interrupted += usize::from(meter.is_stopped());
    });
    assert!(interrupted > 10, "only {interrupted} filters were cut short");
}

#[test]
fn exported_removals_hold_of_every_better_solution() {
    let mut exported = 0;
    check_networks(2000, small, |network, g| {
        let (monitor, turnstile) = (Monitor::new(network, &Control::new()), Turnstile::new(g.pick(&[1, 2])));
        let options =
            random_options(g).without(Technique::Buckets).without(Technique::LocalSearch).without(Technique::Vac);
        crate::solve(&mut stopping_meter(&monitor, &turnstile, g), &options).unwrap();
        let removals = turnstile.removals.since(0);
        for (values, _) in brute_force::assignments(network).filter(|(_, cost)| *cost < monitor.upper_bound()) {
            assert!(!removals.iter().any(|removal| removal.indexes.contains(&values[removal.variable.index()])));
        }
        exported += removals.len();
    });
    assert!(exported > 100, "only {exported} values were exported");
}

#[test]
fn solutions_and_removals_from_elsewhere_keep_the_optimum() {
    check_networks(600, small, |network, g| {
        let solutions: Vec<_> = brute_force::assignments(network).filter(|(_, cost)| !cost.is_forbidden()).collect();
        let (monitor, turnstile) = (Monitor::new(network, &Control::new()), Turnstile::new(u64::MAX));
        if !solutions.is_empty() {
            let (values, cost) = solutions[g.below(solutions.len())].clone();
            monitor.offer(values, cost);
        }
        let mut meter = Meter::scheduled(&monitor, &turnstile);
        for variable in network.variables() {
            let index = g.below(network.domain(variable).len());
            if !solutions
                .iter()
                .any(|(values, cost)| *cost < monitor.upper_bound() && values[variable.index()] == index)
            {
                meter.export_removals([Removal { variable, indexes: index..index + 1 }]);
            }
        }
        crate::solve(&mut meter, &random_options(g)).unwrap();
        drop(meter);
        assert_solved(network, &monitor.finish(false));
    });
}

#[test]
fn every_kind_of_term_gives_the_brute_force_optimum() {
    let mut seed = 0;
    for_networks(1000, &Recipe::mixed(), |network| {
        seed += 1;
        assert_solved(network, &solved(network, &random_options(&mut Gen::from_size_and_seed(10, seed))));
    });
}

#[test]
fn a_huge_table_is_not_made_before_it_is_paid_for() {
    let mut network = Network::new();
    let [x, y] = network.add_variables(["x", "y"], 0..4000).unwrap();
    let calls = std::sync::Arc::new(AtomicU64::new(0));
    let counted = std::sync::Arc::clone(&calls);
    network.charge([x, y], move |[x, y]| x.abs_diff(y) + counted.fetch_add(1, Relaxed) / u64::MAX).unwrap();
    let (monitor, turnstile) = (Monitor::new(&network, &Control::new()), Turnstile::new(10));
    crate::solve(&mut Meter::scheduled(&monitor, &turnstile), &Options::new()).unwrap();
    assert!(
        crate::tabulates(&network, &Options::new())
            && !crate::tabulates(&network, &Options::new().memory_budget(1 << 20))
    );
    assert!(calls.load(Relaxed) < 100_000 && turnstile.longest_stretch.load(Relaxed) < 1 << 20);
}
