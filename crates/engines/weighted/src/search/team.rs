//! Searches that share one tree, on threads or through any other exchange.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use csp_core::{Control, Cost, Monitor};
use csp_parallel::{Branch, Ending, Exchange, Task};

use super::BestFirst;
use crate::engine::{Decision, Test};
use crate::solve::Stake;

/// The work between two reports of a risen bound, each of which is a message.
const REPORT_EVERY: u64 = 20_000_000;

fn to_task(seal: Option<csp_parallel::Decision>, path: &[Decision], bound: Cost) -> Task {
    let convert = |decision: &Decision| {
        let branch = match decision.test {
            Test::Is => Branch::Eq,
            Test::IsNot => Branch::Ne,
            Test::AtMost => Branch::Le,
            Test::Above => Branch::Gt,
        };
        csp_parallel::Decision::new(decision.variable as usize, branch, decision.value as usize)
    };
    Task::new(seal.into_iter().chain(path.iter().map(convert)), bound)
}

fn decisions(path: &[csp_parallel::Decision]) -> impl Iterator<Item = Decision> {
    path.iter().map(|decision| {
        let test = match decision.branch() {
            Branch::Eq => Test::Is,
            Branch::Ne => Test::IsNot,
            Branch::Le => Test::AtMost,
            Branch::Gt => Test::Above,
            other => unreachable!("this engine never branches with {other:?}"),
        };
        Decision { variable: decision.variable() as u32, test, value: decision.value() as u32 }
    })
}

/// Searches for a short while, and gives a node away if another worker is idle.
fn advance_and_share(
    search: &mut BestFirst<'_>,
    stake: Stake<'_>,
    exchange: &mut dyn Exchange,
    make_task: impl Fn(&[Decision], Cost) -> Task,
) {
    search.advance(stake, || exchange.is_wanted());
    if exchange.is_wanted()
        && let Some((path, bound)) = search.spare(stake.upper())
    {
        exchange.give(make_task(&path, bound));
    }
}

/// Lets `searches` work on as many threads until one has done `budget` more work, or all are idle.
///
/// Each keeps its open nodes for the next call, so the exchange only balances the load: a task with no path stands for
/// "go on with a search that has nodes left".
pub(crate) fn advance_together(searches: &mut Vec<BestFirst<'_>>, stake: Stake<'_>, budget: u64) {
    let (threads, busy) = (searches.len(), searches.iter().filter(|search| !search.is_idle()).count());
    let (parked, paused) = (Mutex::new(searches), AtomicBool::new(false));
    let lock = || parked.lock().unwrap_or_else(PoisonError::into_inner);
    // The runner's account of bounds and completeness covers this call alone, so it must not reach the real monitor.
    let round = Monitor::new(stake.problem.network, &Control::new());
    csp_parallel::run(threads, &round, (0..busy).map(|_| Task::root(Cost::ZERO)), |_, exchange| {
        let mut spent = 0;
        while let Some(task) = exchange.take() {
            let resumes = task.path().is_empty();
            let mut search = {
                let mut parked = lock();
                let fitting = parked.iter().position(|search| search.is_idle() != resumes);
                parked.swap_remove(fitting.unwrap_or(0))
            };
            if !resumes {
                search.open(decisions(task.path()), task.bound());
            }
            while !search.is_idle() && !paused.load(Relaxed) {
                let before = search.work();
                advance_and_share(&mut search, stake, exchange, |path, bound| to_task(None, path, bound));
                spent += search.work() - before;
                if spent >= budget || stake.should_stop() || round.should_stop() {
                    paused.store(true, Relaxed);
                }
            }
            lock().push(search);
            exchange.end(Ending::Finished);
        }
    });
}

/// Serves the tasks of `exchange`, whose bounds are in the units of the stake's goal.
///
/// Each path opens with the `fingerprint` of the root that it starts from. A worker with another root gives up, since
/// reading the path in its own numbering could end in a false proof.
pub(crate) fn serve(search: &mut BestFirst<'_>, stake: Stake<'_>, fingerprint: u64, exchange: &mut dyn Exchange) {
    let seal = csp_parallel::Decision::new((fingerprint >> 32) as usize, Branch::Eq, fingerprint as u32 as usize);
    while let Some(task) = exchange.take() {
        let path = match task.path() {
            [] => &[],
            [first, path @ ..] if *first == seal => path,
            _ => return exchange.end(Ending::Abandoned),
        };
        search.open(decisions(path), stake.bound_from_goal(task.bound()));
        let mut reported = (task.bound(), search.work());
        while !search.is_idle() && !stake.should_stop() {
            advance_and_share(search, stake, exchange, |path, bound| {
                to_task(Some(seal), path, stake.bound_for_goal(bound))
            });
            let bound = stake.bound_for_goal(search.bound());
            if bound > reported.0 && search.work() > reported.1 + REPORT_EVERY {
                exchange.report_bound(bound);
                reported = (bound, search.work());
            }
        }
        if !search.is_idle() {
            if stake.goal.is_settled() {
                return exchange.end(Ending::Finished);
            }
            exchange.report_bound(stake.bound_for_goal(search.bound()));
            exchange.end(Ending::Abandoned);
            return;
        }
        exchange.end(Ending::Finished);
    }
}
