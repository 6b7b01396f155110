//! Listing every solution once.
//!
//! The hard engine lists dense solutions far faster, since it records nothing about them. The learning engine can be the
//! only one to find any. So they first list in turns, and a set of the solutions so far drops those that both find. Once
//! that set is full, the better engine starts again alone, and skips what is in it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::thread;

use csp_core::{Monitor, Solution, Stop};
use csp_state::Meter;
use rustc_hash::FxHashSet;

use crate::lineup::{Entrant, searchers};
use crate::setup::Setup;
use crate::turns::{Job, STACK_BYTES, take_turns};
use crate::{Config, Engine, Refusal, tuning};

type Visitor<'v> = dyn FnMut(&Solution) -> ControlFlow<()> + 'v;

/// Shows each solution of the monitor's network to `visit` once, on the calling thread, and counts it on the monitor.
/// Returns whether it has shown them all.
///
/// # Errors
/// If no engine can take the network.
pub fn enumerate(monitor: &Monitor<'_>, config: &Config, visit: &mut Visitor<'_>) -> Result<bool, Refusal> {
    let entrants = searchers(monitor.network(), config);
    let mut visit = |solution: &Solution| {
        monitor.add_solutions(1);
        visit(solution)
    };
    monitor.add_solutions(0);
    let mut shown = FxHashSet::default();
    let engine = match &entrants[..] {
        [only] => only.engine,
        _ => match contest(monitor, &entrants, config, &mut shown, &mut visit) {
            ControlFlow::Continue(engine) => engine,
            ControlFlow::Break(is_complete) => return Ok(is_complete),
        },
    };
    monitor.set_engine(engine.name());
    let setup = Setup::new(config, &[Entrant::new(engine, 1.0)]);
    let mut is_declined = false;
    let is_complete = list(engine, &mut Meter::new(monitor), &setup, &mut |solution| {
        let is_shown = !shown.is_empty() && shown.remove(solution.indexes());
        is_declined = !is_shown && visit(solution).is_break();
        if is_declined { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if is_complete || is_declined || monitor.should_stop() {
        return Ok(is_complete);
    }
    // The engine gave up.
    monitor.stop(Stop::MemoryBudget);
    match engine {
        Engine::Learning if monitor.solution().is_none() => Err(Refusal::Learning),
        Engine::Learning => Ok(false),
        _ => arcwise_hard::accepts(monitor.network()).map(|()| false).map_err(Refusal::Hard),
    }
}

/// Runs one engine, and returns whether it listed every solution.
fn list(engine: Engine, meter: &mut Meter<'_>, setup: &Setup, visit: &mut Visitor<'_>) -> bool {
    match engine {
        Engine::Learning => arcwise_learning::enumerate(meter, &setup.learning, visit),
        _ => arcwise_hard::enumerate(meter, &setup.hard, visit).is_complete,
    }
}

/// Lists in turns. It goes on with the engine to use from here, or breaks with whether the list is complete.
///
/// The engines run on other threads, since `visit` must stay on this one whoever has the turn.
fn contest(
    monitor: &Monitor<'_>,
    entrants: &[Entrant],
    config: &Config,
    shown: &mut FxHashSet<Box<[usize]>>,
    visit: &mut Visitor<'_>,
) -> ControlFlow<bool, Engine> {
    let (finds, inbox) = mpsc::channel();
    let setup = Setup::new(config, entrants);
    let job = Listing { setup, finds, is_called_off: AtomicBool::new(false), is_complete: AtomicBool::new(false) };
    let most = if config.stress { 1 + config.seed as usize % 8 } else { tuning::CONTESTED_SOLUTIONS };
    let (mut by_hard, mut by_learning, mut is_declined) = (0.0, 0.0, false);
    let ended = thread::scope(|scope| {
        let turns = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            take_turns(monitor, entrants, config, &job);
            job.is_complete.into_inner()
        });
        // The loop ends when the job is dropped. If `visit` panics, its engine hears no reply and calls the job off.
        for Find { engine, solution, reply } in inbox {
            *(if engine == Engine::Learning { &mut by_learning } else { &mut by_hard }) += 1.0;
            if !is_declined && shown.insert(solution.indexes().into()) {
                is_declined = visit(&solution).is_break();
            }
            if !is_declined && shown.len() < most {
                let _ = reply.send(());
            }
        }
        turns.ok().map(|turns| turns.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    if is_declined || ended == Some(true) || monitor.should_stop() {
        return ControlFlow::Break(!is_declined && ended == Some(true));
    }
    let share = |engine| entrants.iter().find(|entrant| entrant.engine == engine).map_or(1.0, |entrant| entrant.share);
    let is_learning_better =
        by_learning / share(Engine::Learning) > tuning::ENUMERATION_MARGIN * by_hard / share(Engine::Hard);
    ControlFlow::Continue(if is_learning_better { Engine::Learning } else { Engine::Hard })
}

/// A solution on its way to the calling thread. The engine goes on if it gets a reply.
struct Find {
    engine: Engine,
    solution: Solution,
    reply: Sender<()>,
}

struct Listing {
    setup: Setup,
    finds: Sender<Find>,
    is_called_off: AtomicBool,
    is_complete: AtomicBool,
}

impl Job for Listing {
    const SHARES_REMOVALS: bool = false;

    fn run(&self, engine: Engine, meter: &mut Meter<'_>) {
        let is_complete = list(engine, meter, &self.setup, &mut |solution| {
            let (reply, replied) = mpsc::channel();
            if self.finds.send(Find { engine, solution: solution.clone(), reply }).is_ok() && replied.recv().is_ok() {
                return ControlFlow::Continue(());
            }
            self.is_called_off.store(true, Relaxed);
            ControlFlow::Break(())
        });
        self.is_complete.fetch_or(is_complete, Relaxed);
    }

    fn is_done(&self) -> bool {
        self.is_called_off.load(Relaxed) || self.is_complete.load(Relaxed)
    }
}
