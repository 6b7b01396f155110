//! Searches that share one tree, on threads or through any other exchange.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use csp_core::{Control, Cost, Monitor};
use csp_parallel::{Branch, Ending, Exchange, Task};
use csp_state::{Meter, Stopped};

use super::best_first::BestFirst;
use crate::bounds::Bounds;
use crate::propagation::{Decision, Test};
use crate::tuning;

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
    bounds: Bounds<'_>,
    exchange: &mut dyn Exchange,
    make_task: impl Fn(&[Decision], Cost) -> Task,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    search.advance(bounds, || exchange.is_wanted(), meter)?;
    if exchange.is_wanted()
        && let Some((path, bound)) = search.spare(bounds.upper())
    {
        exchange.give(make_task(&path, bound));
    }
    Ok(())
}

/// Lets `searches` work on as many threads until one has done `budget` more work, or all are idle.
///
/// Each keeps its open nodes for the next call, so the exchange only balances the load: a task with no path stands for
/// "go on with a search that has nodes left".
pub(crate) fn advance_together(
    searches: &mut Vec<BestFirst<'_>>,
    bounds: Bounds<'_>,
    budget: u64,
    meter: &Meter<'_>,
) -> Result<(), Stopped> {
    let (threads, busy) = (searches.len(), searches.iter().filter(|search| !search.is_idle()).count());
    let (parked, paused, stopped) = (Mutex::new(searches), AtomicBool::new(false), AtomicBool::new(false));
    let lock = || parked.lock().unwrap_or_else(PoisonError::into_inner);
    // The runner's account of bounds and completeness covers this call alone, so it must not reach the real monitor.
    let round = Monitor::new(bounds.problem.network, &Control::new());
    csp_parallel::run(threads, &round, (0..busy).map(|_| Task::root(Cost::ZERO)), |_, exchange| {
        let meter = &mut meter.fork();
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
                let step =
                    advance_and_share(&mut search, bounds, exchange, |path, bound| to_task(None, path, bound), meter);
                // The round is stopped if another thread has panicked.
                if step.is_err() || meter.work() >= budget || bounds.incumbent.is_settled() || round.should_stop() {
                    stopped.fetch_or(step.is_err(), Relaxed);
                    paused.store(true, Relaxed);
                }
            }
            // A search that was stopped halfway through a node is unfit for more.
            if !meter.is_stopped() {
                lock().push(search);
            }
            exchange.end(if meter.is_stopped() { Ending::Abandoned } else { Ending::Finished });
            if meter.is_stopped() {
                return;
            }
        }
    });
    if stopped.into_inner() { Err(Stopped) } else { Ok(()) }
}

/// Serves the tasks of `exchange`, whose bounds are in the incumbent's units.
///
/// Each path opens with the `fingerprint` of the root that it starts from. A worker with another root gives up, since
/// reading the path in its own numbering could end in a false proof.
pub(crate) fn serve(
    search: &mut BestFirst<'_>,
    bounds: Bounds<'_>,
    fingerprint: u64,
    exchange: &mut dyn Exchange,
    meter: &mut Meter<'_>,
) {
    let seal = csp_parallel::Decision::new((fingerprint >> 32) as usize, Branch::Eq, fingerprint as u32 as usize);
    let make_task = |path: &[Decision], bound| to_task(Some(seal), path, bounds.unscaled(bound));
    while let Some(task) = exchange.take() {
        let path = match task.path() {
            [] => &[],
            [first, path @ ..] if *first == seal => path,
            _ => return exchange.end(Ending::Abandoned),
        };
        search.open(decisions(path), bounds.scaled(task.bound()));
        let (mut proved, mut reported, mut next_report) =
            (task.bound(), task.bound(), meter.work() + tuning::REPORT_EVERY);
        while !search.is_idle() {
            if bounds.incumbent.is_settled() {
                return exchange.end(Ending::Finished);
            }
            if advance_and_share(search, bounds, exchange, make_task, meter).is_err() {
                exchange.report_bound(proved);
                return exchange.end(Ending::Abandoned);
            }
            proved = bounds.unscaled(search.bound());
            if proved > reported && meter.work() > next_report {
                exchange.report_bound(proved);
                (reported, next_report) = (proved, meter.work() + tuning::REPORT_EVERY);
            }
        }
        exchange.end(Ending::Finished);
    }
}
