//! The counting engine's turns beside a search that lists solutions.
//!
//! The search runs on the caller's thread, and waits in a checkpoint while the counter has its turn on another.
//! Checkpoints come at fixed amounts of work, so a run on one thread repeats.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::thread;

use arcwise_counting::{Config, Counter};
use csp_core::{Control, Monitor, Network, Outcome};

use super::tuning::CHECKPOINT_WORK;
use super::{adopt, finish, search_within};
use crate::families::Goal;
use crate::{Error, Options};

const ENGINE: &str = "counting";

/// The listing search's work so far, and where to say whether it goes on.
type Turn = (u64, Sender<ControlFlow<()>>);

pub(super) fn engine_config(options: &Options) -> Config {
    let mut config = Config::default();
    config.seed = options.seed;
    config.memory_budget = crate::families::auto::config(options).memory_budget;
    config
}

pub(super) fn count(network: &Network, options: &Options) -> Result<Outcome, Error> {
    let monitor = Monitor::new(network, &options.control.limits_only());
    let mut counter = Counter::new(network, None, &engine_config(options));
    let mut count = None;
    let listed = thread::scope(|scope| {
        // The turns end when the search drops its control, and with it the sender.
        let (sender, turns) = mpsc::channel::<Turn>();
        let take_turns = || {
            for (work, reply) in turns {
                count = count.take().or_else(|| counter.take_turn(&monitor, work));
                // The search may have ended meanwhile on another thread.
                let _ = reply.send(if count.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
            }
        };
        // With no thread to spare, the search counts alone.
        drop(thread::Builder::new().spawn_scoped(scope, take_turns));
        let control = options.control.clone().on_checkpoint(offer_turns(sender));
        search_within(&monitor, network, control, options, Goal::Count)
    })?;
    if listed.stop().is_none() {
        return Ok(listed);
    }

    adopt(&monitor, &listed);
    monitor.add_solutions(listed.count().unwrap_or_default().max(counter.at_least()));
    let Some(count) = count else { return Ok(finish(monitor, listed.stop())) };
    // A count comes with a solution, and with the best one, as it does when all have been listed.
    let lacks_best = count.to_u64() != Some(0) && (listed.solution().is_none() || network.has_objective());
    monitor.set_exact_count(count);
    monitor.set_engine(ENGINE);
    if !lacks_best {
        return Ok(finish(monitor, None));
    }
    let control = listed.solution().into_iter().fold(options.control.clone().without_gap(), Control::incumbent);
    let solved = search_within(&monitor, network, control, options, Goal::Best)?;
    adopt(&monitor, &solved);
    monitor.set_engine(ENGINE);
    Ok(finish(monitor, solved.stop()))
}

/// Offers a turn each time that the number of checkpoints has doubled, and waits for its end.
fn offer_turns(turns: Sender<Turn>) -> impl Fn() -> ControlFlow<()> + Send + Sync {
    let checkpoints = AtomicU64::new(0);
    move || {
        let passed = checkpoints.fetch_add(1, Relaxed) + 1;
        if !passed.is_power_of_two() {
            return ControlFlow::Continue(());
        }
        let (reply, verdict) = mpsc::channel();
        let offered = turns.send((passed.saturating_mul(CHECKPOINT_WORK), reply)).ok();
        offered.and_then(|()| verdict.recv().ok()).unwrap_or(ControlFlow::Continue(()))
    }
}

/// Given the work of listing so far, takes a turn at the projected count, and says whether `monitor` now has it.
pub(super) fn projected_turns<'a>(monitor: &'a Monitor<'a>, options: &Options) -> impl FnMut(u64) -> bool + use<'a> {
    let mut counter = Counter::new(monitor.network(), options.settings.projection.as_deref(), &engine_config(options));
    move |work| counter.take_turn(monitor, work).map(|count| monitor.set_exact_count(count)).is_some()
}
