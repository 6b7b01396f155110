//! The runner, driven by a plain branch and bound and held against brute force.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use csp_core::{Control, Cost, Monitor, Network, Status, Stop};
use csp_parallel::{Branch, Decision, Ending, Exchange, Scheduler, Task, run, thread_count};
use csp_testkit::splitting::{Finest, work};
use csp_testkit::weighted::{Shape, network};
use csp_testkit::{Draw, brute_force, check_networks};

const SHAPE: Shape = Shape { variables: 5, values: 4, terms: 10, arity: 3 };

fn search(network: &Network, control: &Control, threads: usize, counting: bool, finest: bool) -> csp_core::Outcome {
    let monitor = Monitor::new(network, control);
    let complete = run(threads, &monitor, [Task::root(Cost::ZERO)], |_, exchange| match finest {
        true => work(&monitor, counting, &mut Finest::new(exchange)),
        false => work(&monitor, counting, exchange),
    });
    monitor.finish(complete)
}

fn one_variable() -> Network {
    let mut network = Network::new();
    network.add_variable("x", 0..=1).unwrap();
    network
}

fn tasks(bounds: &[u64]) -> Vec<Task> {
    bounds.iter().map(|&bound| Task::root(Cost::new(bound))).collect()
}

#[test]
fn optima_and_counts_equal_brute_force() {
    check_networks(
        200,
        |g| network(g, SHAPE),
        |network, g| {
            let (threads, finest) = (g.within(1..=8), g.percent(70));
            brute_force::assert_solved(network, &search(network, &Control::new(), threads, false, finest));
            let counted = search(network, &Control::new(), threads, true, finest);
            assert_eq!(counted.count().unwrap_or(0), brute_force::solutions(network).len() as u64);
            assert_eq!(counted.stop(), None);
        },
    );
}

#[test]
fn the_bound_of_a_stopped_search_covers_all_open_work() {
    let mut raised = 0;
    check_networks(
        300,
        |g| network(g, SHAPE),
        |network, g| {
            let control = Control::new().node_limit(g.within(1..=25) as u64);
            let outcome = search(network, &control, g.within(1..=8), false, g.percent(70));
            assert!(outcome.bound() <= brute_force::optimum(network).unwrap_or(Cost::FORBIDDEN));
            match outcome.stop() {
                None => brute_force::assert_solved(network, &outcome),
                Some(stop) => {
                    assert_eq!(stop, Stop::NodeLimit);
                    raised += usize::from(outcome.bound() > Cost::ZERO);
                }
            }
        },
    );
    assert!(raised > 0);
}

#[test]
fn the_lowest_bound_goes_first() {
    let network = one_variable();
    let (monitor, seen) = (Monitor::new(&network, &Control::new()), Mutex::new(Vec::new()));
    let complete = run(1, &monitor, tasks(&[5, 2, 9]), |_, exchange| {
        while let Some(task) = exchange.take() {
            seen.lock().unwrap().push((task.bound().get(), monitor.lower_bound().get()));
            exchange.end(Ending::Finished);
        }
    });
    assert!(complete);
    assert_eq!(seen.into_inner().unwrap(), [(2, 2), (5, 5), (9, 9)]);
}

#[test]
fn work_that_is_abandoned_forgotten_or_never_taken_is_not_complete() {
    let workers: [fn(&mut dyn Exchange); 4] = [
        |_| {},
        |exchange| drop(exchange.take()),
        |exchange| while exchange.take().is_some() {},
        |exchange| {
            while let Some(task) = exchange.take() {
                exchange.end(if task.bound() == Cost::new(2) { Ending::Abandoned } else { Ending::Finished });
            }
        },
    ];
    let network = one_variable();
    for (worker, threads) in workers.into_iter().flat_map(|worker| [(worker, 1), (worker, 4)]) {
        let monitor = Monitor::new(&network, &Control::new());
        let complete = run(threads, &monitor, tasks(&[2, 7]), |_, exchange| worker(exchange));
        let outcome = monitor.finish(complete);
        assert_eq!((complete, outcome.status(), outcome.bound()), (false, Status::Unknown, Cost::new(2)));
    }
}

#[test]
fn a_panic_reaches_the_caller_while_the_others_wait_or_work() {
    let network = one_variable();
    for (culprit, initial) in [(0, 1), (2, 1), (0, 4), (2, 4)] {
        let monitor = Monitor::new(&network, &Control::new());
        let worker = |index, exchange: &mut dyn Exchange| {
            if index == culprit {
                std::panic::resume_unwind(Box::new("from a closure"));
            }
            while exchange.take().is_some() {
                while !monitor.should_stop() {
                    std::thread::yield_now();
                }
            }
        };
        let panic = catch_unwind(AssertUnwindSafe(|| run(4, &monitor, tasks(&vec![0; initial]), worker)));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"from a closure"));
    }
}

#[test]
fn a_busy_worker_learns_that_another_is_idle() {
    let network = one_variable();
    let (monitor, takers) = (Monitor::new(&network, &Control::new()), Mutex::new(Vec::new()));
    let complete = run(2, &monitor, tasks(&[0]), |index, exchange| {
        while let Some(task) = exchange.take() {
            takers.lock().unwrap().push(index);
            if task.path().is_empty() {
                while !exchange.is_wanted() {
                    std::thread::yield_now();
                }
                exchange.give(Task::new([Decision::new(0, Branch::Ne, 0)], Cost::ZERO));
            }
            exchange.end(Ending::Finished);
        }
    });
    assert!(complete && matches!(takers.into_inner().unwrap()[..], [0, 1] | [1, 0]));
}

#[test]
fn the_scheduler_bounds_queued_held_and_abandoned_work() {
    let mut scheduler = Scheduler::new(3, tasks(&[1, 4]));
    (0..3).for_each(|worker| scheduler.request(worker));
    assert_eq!(scheduler.shortage(), 1);
    assert_eq!(std::iter::from_fn(|| scheduler.assign()).map(|(worker, _)| worker).collect::<Vec<_>>(), [0, 1]);
    scheduler.add(Task::root(Cost::new(3)));
    scheduler.report_bound(0, Cost::new(6));
    assert_eq!(scheduler.lower_bound(), Some(Cost::new(3)));
    scheduler.assign().unwrap();
    for (worker, ending) in [(2, Ending::Finished), (1, Ending::Abandoned), (0, Ending::Finished)] {
        assert!(scheduler.is_busy(worker) && !scheduler.is_drained());
        scheduler.end(worker, ending);
        assert_eq!(scheduler.lower_bound(), Some(Cost::new(4)));
    }
    assert!(scheduler.is_drained() && !scheduler.is_complete());
}

#[test]
fn zero_threads_means_every_core() {
    assert_eq!(thread_count(0), std::thread::available_parallelism().unwrap().get());
    assert_eq!([thread_count(3), thread_count(usize::MAX)], [3, 4096]);
}
