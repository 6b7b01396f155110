//! Runs engines in the turns that the [`Schedule`] gives them.
//!
//! The first engine of the lineup runs on the calling thread. Each other one gets a thread when its first turn comes. An
//! engine calls its meter's checkpoint every tenth of a millisecond or so, and is held there, with all its workers, until
//! the schedule has it running again.
//!
//! # Invariants
//!
//! - With one thread, one engine runs at a time until the run is over, and turns change only at checkpoints. So it repeats.
//! - An engine is evicted at the end of a turn of its own, which then lasts until it has returned.
//! - Neither an engine nor the user's listener runs under the lock.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ThreadId};

use csp_core::Monitor;
use csp_state::{Meter, Random, RemovalLog, Scheduler};

use crate::lineup::Entrant;
use crate::schedule::{Bounds, EngineId, Schedule, State};
use crate::{Config, Engine};

/// What a main thread usually has, so that an engine can recurse as far on any.
pub(crate) const STACK_BYTES: usize = 8 << 20;
/// The work between two checkpoints under stress, so that small networks too see many turns.
const STRESS_INTERVAL: u64 = 64;

/// What the engines take turns at.
pub(crate) trait Job: Sync {
    /// Whether the engines may trade root removals, which hold only of solutions better than the best.
    const SHARES_REMOVALS: bool;

    /// Runs `engine` until it has answered, it gives up, or the meter stops it.
    fn run(&self, engine: Engine, meter: &mut Meter<'_>);

    /// Whether nothing is left for any engine to do.
    fn is_done(&self) -> bool;
}

/// Lets the other engines run while this one waits for something outside the process.
pub(crate) trait Yield {
    fn while_blocked(&self, wait: &mut dyn FnMut());
}

/// Gives `entrants` turns at `job` until it is done, a limit is reached, or all have given up. Returns the work of each.
///
/// # Panics
/// If an engine panics: the others are stopped and awaited, and the panic goes on in the caller.
pub(crate) fn take_turns(monitor: &Monitor<'_>, entrants: &[Entrant], config: &Config, job: &impl Job) -> Vec<u64> {
    take_turns_with(monitor, entrants, config, job, &mut |meter, _| job.run(entrants[0].engine, meter))
}

/// The same, with `run_first` in place of the job for the first engine. It stays on the calling thread.
pub(crate) fn take_turns_with<J: Job>(
    monitor: &Monitor<'_>,
    entrants: &[Entrant],
    config: &Config,
    job: &J,
    run_first: &mut dyn FnMut(&mut Meter<'_>, &dyn Yield),
) -> Vec<u64> {
    let Some(first) = entrants.first() else { return Vec::new() };
    monitor.set_engine(first.engine.name());
    let stress = config.stress.then(|| Random::with_seed(config.seed));
    let schedule = Schedule::new(entrants, csp_parallel::thread_count(config.threads), bounds(monitor), stress);
    let threads = (0..entrants.len()).map(|id| Threads { is_started: id == 0, ..Threads::default() }).collect();
    let run = Run {
        monitor,
        entrants,
        job,
        removals: (J::SHARES_REMOVALS && entrants.len() > 1).then(RemovalLog::default),
        interval: if config.stress { STRESS_INTERVAL } else { csp_state::CHECKPOINT_EVERY },
        shared: Mutex::new(Shared { schedule, threads, leader: 0, is_over: false, panic: None }),
        wakers: entrants.iter().map(|_| Condvar::new()).collect(),
    };
    thread::scope(|scope| Runner { run: &run, scope, id: 0 }.serve(run_first));
    let Shared { schedule, panic, .. } = run.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    if let Some(panic) = panic {
        resume_unwind(panic);
    }
    (0..entrants.len()).map(|id| schedule.work(id)).collect()
}

fn bounds(monitor: &Monitor<'_>) -> Bounds {
    let upper = monitor.upper_bound();
    Bounds { lower: monitor.lower_bound(), upper: (upper < monitor.network().top()).then_some(upper) }
}

/// What all the engines' threads see.
struct Run<'a, J> {
    monitor: &'a Monitor<'a>,
    entrants: &'a [Entrant],
    job: &'a J,
    removals: Option<RemovalLog>,
    interval: u64,
    shared: Mutex<Shared>,
    /// The threads of each engine wait on their own.
    wakers: Vec<Condvar>,
}

struct Shared {
    schedule: Schedule,
    threads: Vec<Threads>,
    /// The engine that the monitor was last told leads.
    leader: EngineId,
    is_over: bool,
    panic: Option<Box<dyn Any + Send>>,
}

/// The threads of one engine.
#[derive(Default)]
struct Threads {
    is_started: bool,
    /// Those that have reached a checkpoint in its last turn.
    busy: Vec<ThreadId>,
    /// Whether the engine is being evicted.
    must_return: bool,
}

/// One engine's link to the run. It is the scheduler of that engine's meters.
struct Runner<'scope, 'env, J> {
    run: &'scope Run<'env, J>,
    scope: &'scope Scope<'scope, 'env>,
    id: EngineId,
}

impl<'scope, J: Job> Runner<'scope, '_, J> {
    fn engine(&self) -> Engine {
        self.run.entrants[self.id].engine
    }

    fn lock(&self) -> MutexGuard<'scope, Shared> {
        self.run.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the engine in its turns, afresh after each eviction, until it gives up or the run is over.
    fn serve(&self, engine: &mut dyn FnMut(&mut Meter<'_>, &dyn Yield)) {
        let Run { monitor, job, .. } = *self.run;
        while !self.wait_for_turn(self.lock()).is_over {
            let is_over = catch_unwind(AssertUnwindSafe(|| {
                engine(&mut Meter::scheduled(monitor, self), self);
                job.is_done() || monitor.should_stop()
            }));
            let mut shared = self.lock();
            match is_over {
                Ok(false) if std::mem::take(&mut shared.threads[self.id].must_return) => {
                    shared.schedule.evict(self.id);
                    self.change_turn(&mut shared);
                }
                Ok(false) => {
                    shared.schedule.retire(self.id);
                    return self.change_turn(&mut shared);
                }
                Ok(true) => self.end_run(&mut shared),
                Err(panic) => {
                    shared.panic.get_or_insert(panic);
                    self.end_run(&mut shared);
                }
            }
        }
    }

    fn wait_for_turn<'g>(&self, shared: MutexGuard<'g, Shared>) -> MutexGuard<'g, Shared> {
        let must_wait = |shared: &mut Shared| {
            !shared.is_over && !shared.threads[self.id].must_return && shared.schedule.state(self.id) != State::Running
        };
        self.run.wakers[self.id].wait_while(shared, must_wait).unwrap_or_else(PoisonError::into_inner)
    }

    /// Wakes every engine, to return. If the job is done, the first to say so did it.
    fn end_run(&self, shared: &mut Shared) {
        if !std::mem::replace(&mut shared.is_over, true) && self.run.job.is_done() {
            self.run.monitor.set_engine(self.engine().name());
        }
        self.run.wakers.iter().for_each(Condvar::notify_all);
    }

    /// Opens the next turn, and wakes or starts the engines that have it.
    fn change_turn(&self, shared: &mut Shared) {
        shared.schedule.next_turn(|id| shared.threads[id].busy.len());
        if shared.is_over || shared.schedule.leader().is_none() {
            return self.end_run(shared);
        }
        for id in 0..shared.threads.len() {
            if shared.schedule.state(id) != State::Running {
                continue;
            }
            shared.threads[id].busy.clear();
            self.run.wakers[id].notify_all();
            if !std::mem::replace(&mut shared.threads[id].is_started, true) && !self.start_thread(id) {
                shared.schedule.retire(id);
                return self.change_turn(shared);
            }
        }
    }

    /// Returns whether the system gave a thread.
    fn start_thread(&self, id: EngineId) -> bool {
        let runner = Runner { id, ..*self };
        let serve = move || runner.serve(&mut |meter, _| runner.run.job.run(runner.engine(), meter));
        thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(self.scope, serve).is_ok()
    }

    /// Books `work` of the present thread, and ends the turn or the run if that is due.
    fn account_for(&self, work: u64, shared: &mut Shared) {
        let (busy, thread) = (&mut shared.threads[self.id].busy, thread::current().id());
        if !busy.contains(&thread) {
            busy.push(thread);
        }
        shared.schedule.charge(self.id, work, bounds(self.run.monitor));
        if self.run.job.is_done() {
            self.end_run(shared);
        } else if shared.schedule.is_turn_over() && !shared.threads[self.id].must_return {
            if shared.schedule.should_evict(self.id) {
                shared.threads[self.id].must_return = true;
                self.run.wakers[self.id].notify_all();
            } else {
                self.change_turn(shared);
            }
        }
    }
}

impl<J: Job> Scheduler for Runner<'_, '_, J> {
    fn checkpoint(&self, work: u64) -> ControlFlow<()> {
        let mut shared = self.lock();
        self.account_for(work, &mut shared);
        shared = self.wait_for_turn(shared);
        if shared.is_over || shared.threads[self.id].must_return {
            return ControlFlow::Break(());
        }
        if shared.leader != self.id && shared.schedule.leader() == Some(self.id) {
            shared.leader = self.id;
            self.run.monitor.set_engine(self.engine().name());
            drop(shared);
            self.run.monitor.note(|| format!("the {} engine takes the lead", self.engine().name()));
        }
        ControlFlow::Continue(())
    }

    fn record(&self, work: u64) {
        self.lock().schedule.charge(self.id, work, bounds(self.run.monitor));
    }

    fn interval(&self) -> u64 {
        self.run.interval
    }

    fn removals(&self) -> Option<&RemovalLog> {
        self.run.removals.as_ref()
    }
}

impl<J: Job> Yield for Runner<'_, '_, J> {
    fn while_blocked(&self, wait: &mut dyn FnMut()) {
        let set_blocked = |is_blocked| {
            let mut shared = self.lock();
            shared.schedule.set_blocked(self.id, is_blocked);
            self.change_turn(&mut shared);
            shared
        };
        drop(set_blocked(true));
        wait();
        drop(self.wait_for_turn(set_blocked(false)));
    }
}
