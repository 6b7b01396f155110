//! Finding the best solution and proving it.

use std::sync::{Mutex, PoisonError};

use csp_core::{Monitor, Stop};
use csp_state::Meter;

use crate::lineup::{Entrant, entrants};
use crate::setup::Setup;
use crate::turns::{Job, take_turns};
use crate::{Config, Engine, Refusal};

/// Solves the monitor's network. Unless a limit is reached first, it ends with the monitor's bounds equal.
///
/// # Errors
/// If every engine gave up before any had a solution. With a solution, the monitor is stopped for want of memory.
pub fn solve(monitor: &Monitor<'_>, config: &Config) -> Result<(), Refusal> {
    let entrants = entrants(monitor.network(), config);
    if entrants.len() > 1 {
        monitor.note(|| describe(&entrants));
    }
    let job = Solving::new(monitor, config, &entrants);
    let work = take_turns(monitor, &entrants, config, &job);
    monitor.note(|| {
        let part = |(entrant, work): (&Entrant, u64)| format!("{} {}M", entrant.engine.name(), work / 1_000_000);
        format!("units of work: {}", entrants.iter().zip(work).map(part).collect::<Vec<_>>().join(", "))
    });
    if job.is_done() || monitor.should_stop() {
        return Ok(());
    }
    monitor.stop(Stop::MemoryBudget);
    let refusal = job.refusal.into_inner().unwrap_or_else(PoisonError::into_inner);
    refusal.filter(|_| monitor.solution().is_none()).map_or(Ok(()), Err)
}

fn describe(entrants: &[Entrant]) -> String {
    let shares: f64 = entrants.iter().map(|entrant| entrant.share).sum();
    let part = |entrant: &Entrant| format!("{} {:.0}%", entrant.engine.name(), 100.0 * entrant.share / shares);
    format!("the engines take turns: {}", entrants.iter().map(part).collect::<Vec<_>>().join(", "))
}

pub(crate) struct Solving<'a> {
    monitor: &'a Monitor<'a>,
    setup: Setup,
    /// Why the last engine to give up did so.
    refusal: Mutex<Option<Refusal>>,
}

impl<'a> Solving<'a> {
    pub(crate) fn new(monitor: &'a Monitor<'a>, config: &Config, entrants: &[Entrant]) -> Self {
        Self { monitor, setup: Setup::new(config, entrants), refusal: Mutex::new(None) }
    }
}

impl Job for Solving<'_> {
    const SHARES_REMOVALS: bool = true;

    fn run(&self, engine: Engine, meter: &mut Meter<'_>) {
        let result = match engine {
            Engine::Hard => arcwise_hard::accepts(self.monitor.network())
                .map(|()| arcwise_hard::solve(meter, &self.setup.hard))
                .map_err(Refusal::Hard),
            Engine::Weighted => arcwise_weighted::solve(meter, &self.setup.weighted).map_err(Refusal::Weighted),
            Engine::Learning => {
                arcwise_learning::solve(meter, &self.setup.learning);
                // This is read only if the engine came back with neither a proof nor a limit.
                Err(Refusal::Learning)
            }
        };
        if let Err(refusal) = result {
            *self.refusal.lock().unwrap_or_else(PoisonError::into_inner) = Some(refusal);
        }
    }

    fn is_done(&self) -> bool {
        self.monitor.lower_bound() >= self.monitor.upper_bound()
    }
}
