//! One worker's share of a search that is spread over machines.
//!
//! Tasks are paths in one engine's tree, so all workers split the same engine: the first of the lineup that can split.
//! On each worker the other engines take turns with it, on the whole network and with seeds of their own. A proof by
//! any of them ends the search, since the monitor's bounds meet.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use csp_core::{Cost, Monitor};
use csp_parallel::{Ending, Exchange, Task};
use csp_state::Meter;

use crate::lineup::{Entrant, entrants};
use crate::setup::Setup;
use crate::solve::{self, Solving};
use crate::turns::{Job, Yield, take_turns_with};
use crate::{Config, Engine, Refusal};

/// Does one worker's share of [`solve`](crate::solve), on one thread, until `exchange` has no more tasks or the monitor's
/// bounds meet. All workers need the same network and configuration.
///
/// # Errors
/// If no engine can take the network.
pub fn work(monitor: &Monitor<'_>, config: &Config, exchange: &mut dyn Exchange) -> Result<(), Refusal> {
    let config = Config { threads: 1, ..config.clone() };
    // Workers do not know their number, and a run on several never repeats anyway.
    let own_config = Config { seed: RandomState::new().hash_one(config.seed), ..config.clone() };
    let mut entrants = entrants(monitor.network(), &config);
    let Some(splitter) = entrants.iter().position(|entrant| entrant.engine != Engine::Learning) else {
        return solve::solve(monitor, &own_config);
    };
    entrants[..=splitter].rotate_right(1);
    entrants[0].may_be_evicted = false;
    let setup = Setup::new(&config, &entrants);
    let job = Working { whole: Solving::new(monitor, &own_config, &entrants), has_returned: AtomicBool::new(false) };
    let mut result = Ok(());
    take_turns_with(monitor, &entrants, &config, &job, &mut |meter, turns| {
        result = split(&entrants, meter, &setup, &mut Yielding { exchange, turns });
        job.has_returned.store(true, Relaxed);
    });
    result
}

/// Serves tasks with the first entrant. The weighted engine declines before it takes one, so all workers then go on to the
/// hard engine together.
fn split(entrants: &[Entrant], meter: &mut Meter<'_>, setup: &Setup, tasks: &mut dyn Exchange) -> Result<(), Refusal> {
    if entrants[0].engine == Engine::Weighted {
        let result = arcwise_weighted::work(meter, &setup.weighted, tasks).map_err(Refusal::Weighted);
        if result.is_ok() || entrants.len() == 1 {
            return result;
        }
    }
    arcwise_hard::accepts(meter.monitor().network()).map_err(Refusal::Hard)?;
    arcwise_hard::work(meter, &setup.hard, tasks);
    Ok(())
}

struct Working<'a> {
    whole: Solving<'a>,
    /// Whether the engine that splits has.
    has_returned: AtomicBool,
}

impl Job for Working<'_> {
    // Workers must prepare the same problem, whatever the others have found.
    const SHARES_REMOVALS: bool = false;

    fn run(&self, engine: Engine, meter: &mut Meter<'_>) {
        self.whole.run(engine, meter);
    }

    fn is_done(&self) -> bool {
        self.whole.is_done() || self.has_returned.load(Relaxed)
    }
}

/// An exchange that lets the other engines run while this one waits for a task.
struct Yielding<'a> {
    exchange: &'a mut dyn Exchange,
    turns: &'a dyn Yield,
}

impl Exchange for Yielding<'_> {
    fn take(&mut self) -> Option<Task> {
        let mut task = None;
        self.turns.while_blocked(&mut || task = self.exchange.take());
        task
    }

    #[inline]
    fn is_wanted(&self) -> bool {
        self.exchange.is_wanted()
    }

    fn give(&mut self, task: Task) {
        self.exchange.give(task);
    }

    fn report_bound(&mut self, bound: Cost) {
        self.exchange.report_bound(bound);
    }

    fn end(&mut self, ending: Ending) {
        self.exchange.end(ending);
    }
}
