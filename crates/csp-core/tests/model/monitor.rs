//! The monitor believes no engine, and tells a proof from a best so far.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use csp_core::{CancelToken, Control, Cost, Gap, Monitor, Network, Solution, SolutionCount, Status, Stop};

/// Index 0 is forbidden, and each other one costs itself.
fn network() -> Network {
    let mut network = Network::new();
    let x = network.add_variable("x", 0..10).unwrap();
    network.require([x], |[x]| x > 0).unwrap();
    network.charge([x], |[x]| x.unsigned_abs()).unwrap();
    network
}

#[test]
#[should_panic(expected = "does not confirm")]
fn a_solution_that_costs_more_than_claimed_is_rejected() {
    Monitor::new(&network(), &Control::new()).offer(vec![5], Cost::new(4));
}

#[test]
#[should_panic(expected = "does not confirm")]
fn a_forbidden_assignment_is_rejected() {
    Monitor::new(&network(), &Control::new()).offer(vec![0], Cost::FORBIDDEN);
}

#[test]
#[should_panic(expected = "assigns every variable")]
fn an_index_out_of_range_is_rejected() {
    Monitor::new(&network(), &Control::new()).offer(vec![10], Cost::FORBIDDEN);
}

#[test]
fn only_better_solutions_are_kept_and_announced_at_their_true_cost() {
    let (network, heard) = (network(), Arc::new(Mutex::new(Vec::new())));
    let log = Arc::clone(&heard);
    let control = Control::new()
        .on_progress(move |at| log.lock().unwrap().extend(at.improvement().map(|best| best.cost().get())));
    let monitor = Monitor::new(&network, &control);
    for index in [7, 8, 3, 3, 5] {
        monitor.offer(vec![index], Cost::new(9));
    }
    assert_eq!(*heard.lock().unwrap(), [7, 3]);
    assert_eq!(monitor.finish(false).solution().unwrap().indexes(), [3]);
}

#[test]
fn the_status_follows_from_the_solution_and_the_proof() {
    let network = network();
    for (offered, raised, complete, expected) in [
        (None, 1, false, (Status::Unknown, 1, Some(Stop::NodeLimit))),
        (None, 1, true, (Status::Infeasible, u64::MAX, None)),
        (Some(3), 1, false, (Status::Feasible, 1, Some(Stop::NodeLimit))),
        (Some(3), 1, true, (Status::Optimal, 3, None)),
        (Some(3), 8, false, (Status::Optimal, 3, None)),
    ] {
        let monitor = Monitor::new(&network, &Control::new());
        if let Some(index) = offered {
            monitor.offer(vec![index], Cost::new(3));
        }
        monitor.raise_lower_bound(Cost::new(raised));
        monitor.stop(Stop::NodeLimit);
        let outcome = monitor.finish(complete);
        assert_eq!((outcome.status(), outcome.bound().get(), outcome.stop()), expected);
    }
}

#[test]
fn each_limit_stops_the_search_and_is_named() {
    let (network, token) = (network(), CancelToken::new());
    token.cancel();
    for (control, stop) in [
        (Control::new().time_limit(Duration::MAX).node_limit(6), None),
        (Control::new().node_limit(5), Some(Stop::NodeLimit)),
        (Control::new().time_limit(Duration::ZERO), Some(Stop::TimeLimit)),
        (Control::new().cancel_token(token), Some(Stop::Cancelled)),
    ] {
        let monitor = Monitor::new(&network, &control);
        monitor.add_nodes(5);
        assert_eq!(monitor.should_stop(), stop.is_some());
        assert_eq!(monitor.finish(stop.is_none()).stop(), stop);
    }
}

#[test]
fn a_gap_stops_the_search_without_a_proof() {
    let network = network();
    for (gap, bound, stops) in [
        (Gap::absolute(2.0), 6, true),
        (Gap::absolute(2.0), 5, false),
        (Gap::percent(50.0), 4, true),
        (Gap::percent(50.0), 3, false),
    ] {
        let monitor = Monitor::new(&network, &Control::new().gap(gap));
        monitor.raise_lower_bound(Cost::new(bound));
        assert!(!monitor.should_stop(), "there is no solution yet");
        monitor.offer(vec![8], Cost::new(8));
        assert_eq!(monitor.should_stop(), stops);
        let outcome = monitor.finish(false);
        assert_eq!((outcome.status(), outcome.stop() == Some(Stop::Gap)), (Status::Feasible, stops));
    }
}

#[test]
fn an_incumbent_counts_only_where_it_is_a_solution() {
    let mut network = network();
    let control = Control::new().incumbent(&Solution::verify(&network, vec![7]).unwrap().unwrap());
    assert_eq!(Monitor::new(&network, &control).upper_bound(), Cost::new(7));
    network.set_top(Cost::new(7));
    assert_eq!(Monitor::new(&network, &control).solution(), None);
    assert_eq!(Monitor::new(&Network::new(), &control).solution(), None);
}

#[test]
fn a_count_is_exact_only_if_it_is_complete() {
    let network = network();
    let counted = |complete| {
        let monitor = Monitor::new(&network, &Control::new());
        monitor.add_solutions(9);
        monitor.finish(complete).exact_count().cloned()
    };
    assert_eq!((counted(true), counted(false)), (Some(SolutionCount::from(9)), None));

    let monitor = Monitor::new(&network, &Control::new());
    monitor.set_exact_count(SolutionCount::from_digits("018446744073709551616").unwrap());
    let outcome = monitor.finish(true);
    assert_eq!(outcome.count(), Some(u64::MAX));
    assert_eq!(outcome.exact_count().unwrap().to_string(), "18446744073709551616");
}
