//! Runs engines in the turns that the [`Schedule`] gives them.
//!
//! The favourite runs on the calling thread. Each other engine gets a thread when its first turn comes. An engine calls
//! its meter's checkpoint every tenth of a millisecond or so, and is held there until the schedule has it running again.
//!
//! # Invariants
//!
//! - With one thread, one engine runs at a time until the run is over, and turns change only at checkpoints. So it repeats.
//! - An engine is evicted at the end of a turn of its own, which then lasts until it has returned.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ThreadId};

use csp_core::Monitor;
use csp_state::{Meter, Random, RemovalLog, Scheduler};

use crate::lineup::Entrant;
use crate::schedule::{Bounds, Schedule, Seat, State};
use crate::{Config, Engine};

/// What a main thread usually has, so that an engine can recurse as far on any.
pub(crate) const STACK_BYTES: usize = 8 << 20;
/// The work between two checkpoints under stress, so that small networks too see many turns.
const STRESS_INTERVAL: u64 = 64;

/// What the engines take turns at.
pub(crate) trait Job: Sync {
    /// Whether only solutions better than the monitor's best are wanted, so that root removals can be shared.
    const IS_OPTIMISING: bool;

    /// Runs `engine` until it has answered, it gives up, or the meter stops it.
    fn run(&self, engine: Engine, meter: &mut Meter<'_>);

    /// Whether nothing is left for any engine to do.
    fn is_done(&self) -> bool;
}

/// Gives `entrants` turns at `job` until it is done, a limit is reached, or all have given up.
///
/// # Panics
/// If an engine panics: the others are stopped and awaited, and the panic goes on in the caller.
pub(crate) fn take_turns<J: Job>(monitor: &Monitor<'_>, entrants: &[Entrant], config: &Config, job: &J) {
    let Some(favourite) = entrants.first() else { return };
    monitor.set_engine(favourite.engine.name());
    if entrants.len() == 1 {
        return job.run(favourite.engine, &mut Meter::new(monitor));
    }
    let stress = config.stress.then(|| Random::with_seed(config.seed));
    let schedule = Schedule::new(entrants, csp_parallel::thread_count(config.threads), bounds(monitor), stress);
    let players = entrants.iter().map(|_| Player::default()).collect();
    let table = Table {
        monitor,
        entrants,
        job,
        removals: RemovalLog::default(),
        is_stressed: config.stress,
        shared: Mutex::new(Shared { schedule, players, leader: 0, is_over: false, panic: None }),
        wakers: entrants.iter().map(|_| Condvar::new()).collect(),
    };
    table.lock().players[0].has_thread = true;
    thread::scope(|scope| Handle { table: &table, scope, seat: 0 }.play());
    let shared = table.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    if let Some(panic) = shared.panic {
        resume_unwind(panic);
    }
    monitor.note(|| {
        let part = |(seat, entrant): (Seat, &Entrant)| {
            format!("{} {:.0}M", entrant.engine.name(), shared.schedule.work(seat) as f64 / 1e6)
        };
        format!("units of work: {}", entrants.iter().enumerate().map(part).collect::<Vec<_>>().join(", "))
    });
}

fn bounds(monitor: &Monitor<'_>) -> Bounds {
    let upper = monitor.upper_bound();
    Bounds { lower: monitor.lower_bound(), upper: (upper < monitor.network().top()).then_some(upper) }
}

/// What all the engines' threads see.
struct Table<'a, J> {
    monitor: &'a Monitor<'a>,
    entrants: &'a [Entrant],
    job: &'a J,
    removals: RemovalLog,
    is_stressed: bool,
    shared: Mutex<Shared>,
    /// The threads of each engine wait on their own.
    wakers: Vec<Condvar>,
}

struct Shared {
    schedule: Schedule,
    players: Vec<Player>,
    leader: Seat,
    is_over: bool,
    panic: Option<Box<dyn Any + Send>>,
}

/// The threads of one engine.
#[derive(Default)]
struct Player {
    has_thread: bool,
    /// Those that have reached a checkpoint in this turn.
    busy: Vec<ThreadId>,
    /// Whether the engine has been evicted since it last started.
    must_return: bool,
}

impl<J> Table<'_, J> {
    /// No engine runs under the lock, so poison means nothing.
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One engine's hold on the table.
struct Handle<'scope, 'env, J> {
    table: &'scope Table<'env, J>,
    scope: &'scope Scope<'scope, 'env>,
    seat: Seat,
}

impl<'scope, J: Job> Handle<'scope, '_, J> {
    /// Runs the engine in its turns, afresh after each eviction, until it or the run ends.
    fn play(&self) {
        let table = self.table;
        let mut shared = self.wait_for_turn(table.lock());
        while !shared.is_over {
            drop(shared);
            let run = || table.job.run(table.entrants[self.seat].engine, &mut Meter::scheduled(table.monitor, self));
            let result = catch_unwind(AssertUnwindSafe(run)).and_then(|()| {
                // This may call the user's listener, which must not run under the lock.
                catch_unwind(AssertUnwindSafe(|| table.job.is_done() || table.monitor.should_stop()))
            });
            shared = table.lock();
            match result {
                Ok(false) if std::mem::take(&mut shared.players[self.seat].must_return) => {
                    shared.schedule.evict(self.seat);
                    self.change_turn(&mut shared);
                    shared = self.wait_for_turn(shared);
                }
                Ok(false) => {
                    shared.schedule.retire(self.seat);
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
            let has_turn = shared.schedule.state(self.seat) == State::Running;
            !shared.is_over && !has_turn && !shared.players[self.seat].must_return
        };
        self.table.wakers[self.seat].wait_while(shared, must_wait).unwrap_or_else(PoisonError::into_inner)
    }

    /// Wakes every engine, to return. If the job is done, the first to say so did it.
    fn end_run(&self, shared: &mut Shared) {
        if !std::mem::replace(&mut shared.is_over, true) && self.table.job.is_done() {
            self.table.monitor.set_engine(self.table.entrants[self.seat].engine.name());
        }
        self.table.wakers.iter().for_each(Condvar::notify_all);
    }

    /// Opens the next turn, and wakes or starts the engines that have it.
    fn change_turn(&self, shared: &mut Shared) {
        shared.schedule.next_turn();
        if shared.is_over || shared.schedule.leader().is_none() {
            return self.end_run(shared);
        }
        for seat in 0..shared.players.len() {
            shared.players[seat].busy.clear();
            match shared.schedule.state(seat) {
                State::Running if !shared.players[seat].has_thread => {
                    shared.players[seat].has_thread = true;
                    let handle = Handle { seat, ..*self };
                    let thread = thread::Builder::new().stack_size(STACK_BYTES);
                    if thread.spawn_scoped(self.scope, move || handle.play()).is_err() {
                        shared.schedule.retire(seat);
                        return self.change_turn(shared);
                    }
                }
                State::Running => self.table.wakers[seat].notify_all(),
                State::Waiting | State::Evicted { .. } | State::Left => {}
            }
        }
    }
}

impl<J: Job> Scheduler for Handle<'_, '_, J> {
    fn checkpoint(&self, work: u64) -> ControlFlow<()> {
        let (table, mut shared) = (self.table, self.table.lock());
        let (busy, thread) = (&mut shared.players[self.seat].busy, thread::current().id());
        if !busy.contains(&thread) {
            busy.push(thread);
        }
        let width = busy.len();
        shared.schedule.charge(self.seat, work, width, bounds(table.monitor));
        if table.job.is_done() {
            self.end_run(&mut shared);
        } else if shared.schedule.is_turn_over() && !shared.players[self.seat].must_return {
            if shared.schedule.should_evict(self.seat) {
                shared.players[self.seat].must_return = true;
                table.wakers[self.seat].notify_all();
            } else {
                self.change_turn(&mut shared);
            }
        }
        shared = self.wait_for_turn(shared);
        if shared.is_over || shared.players[self.seat].must_return {
            return ControlFlow::Break(());
        }
        if shared.schedule.leader() == Some(self.seat) && std::mem::replace(&mut shared.leader, self.seat) != self.seat
        {
            let name = table.entrants[self.seat].engine.name();
            table.monitor.set_engine(name);
            drop(shared);
            table.monitor.note(|| format!("the {name} engine takes the lead"));
        }
        ControlFlow::Continue(())
    }

    fn record(&self, work: u64) {
        let mut shared = self.table.lock();
        let width = shared.players[self.seat].busy.len().max(1);
        shared.schedule.charge(self.seat, work, width, bounds(self.table.monitor));
    }

    fn interval(&self) -> u64 {
        if self.table.is_stressed { STRESS_INTERVAL } else { csp_state::CHECKPOINT_EVERY }
    }

    fn removals(&self) -> Option<&RemovalLog> {
        J::IS_OPTIMISING.then_some(&self.table.removals)
    }
}
