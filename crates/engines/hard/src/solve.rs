//! Solving, counting and enumerating, alone or as one of several workers.
//!
//! Every entry point reads its network from the meter's monitor, and sends solutions and bounds there.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_core::{Cost, Solution};
use csp_parallel::{Ending, Exchange, Task};
use csp_state::Meter;

use crate::compile::compile;
use crate::config::Config;
use crate::halt::{Filtering, Halt};
use crate::model::Model;
use crate::search::{Exit, Goal, Search};
use crate::solver::Solver;

/// The solutions that a search met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    /// Their number. It is not added to the monitor, since several engines may be counting the same network.
    pub solutions: u64,
    /// Whether there is no other.
    pub is_complete: bool,
}

/// Looks for ever cheaper solutions. Unless it is stopped, it ends with the monitor's bounds equal.
pub fn solve(meter: &Meter<'_>, config: &Config) {
    if run(meter, config, Goal::Optimise).is_complete {
        meter.monitor().raise_lower_bound(Cost::FORBIDDEN);
    }
}

/// Counts the assignments that cost less than the top, one by one. The monitor gets the cheapest.
pub fn count(meter: &Meter<'_>, config: &Config) -> Count {
    run(meter, config, Goal::Enumerate)
}

/// Shows each solution to `visit` once, until it breaks. This runs on the calling thread only.
pub fn enumerate(meter: &Meter<'_>, config: &Config, visit: &mut dyn FnMut(&Solution) -> ControlFlow<()>) -> Count {
    let (monitor, mut solutions) = (meter.monitor(), 0);
    let searched = compile(monitor.network(), meter, &config.budget).and_then(|model| {
        let mut search = Search::start(&model, monitor.network().top(), Goal::Enumerate, meter, config)?;
        Ok(search.explore(Vec::new(), None, &mut |solver| {
            solutions += 1;
            visit(&monitor.offer(solver.assignment(), solver.lower_bound()))
        }))
    });
    Count { solutions, is_complete: searched.unwrap_or_else(Exit::from) == Exit::Exhausted }
}

/// Does one worker's share of [`solve`], on the tasks that `exchange` hands out, until it has no more.
///
/// All workers must have the same network and memory budget, and the first task is the root.
pub fn work(meter: &Meter<'_>, config: &Config, exchange: &mut dyn Exchange) {
    let model = compile(meter.monitor().network(), meter, &config.budget);
    Worker { meter, config, goal: Goal::Optimise, is_parallel: true }.serve(&model, exchange);
}

/// Does one worker's share of [`count`], as [`work`] does, and gives the number of solutions in its tasks.
pub fn work_counting(meter: &Meter<'_>, config: &Config, exchange: &mut dyn Exchange) -> u64 {
    let model = compile(meter.monitor().network(), meter, &config.budget);
    Worker { meter, config, goal: Goal::Enumerate, is_parallel: true }.serve(&model, exchange)
}

/// Compiles once, and searches on the threads of `config`.
fn run(meter: &Meter<'_>, config: &Config, goal: Goal) -> Count {
    let model = compile(meter.monitor().network(), meter, &config.budget);
    let threads = if model.is_ok() { csp_parallel::thread_count(config.threads) } else { 1 };
    let solutions = AtomicU64::new(0);
    let is_complete = csp_parallel::run(threads, meter.monitor(), [Task::root(Cost::ZERO)], |index, exchange| {
        let config = &config.clone().seed(config.seed.wrapping_add(index as u64));
        solutions.fetch_add(Worker { meter, config, goal, is_parallel: threads > 1 }.serve(&model, exchange), Relaxed);
    });
    Count { solutions: solutions.into_inner(), is_complete }
}

struct Worker<'a> {
    meter: &'a Meter<'a>,
    config: &'a Config,
    goal: Goal,
    is_parallel: bool,
}

impl Worker<'_> {
    /// Explores tasks until there is none, and gives the number of solutions met in them.
    fn serve(&self, model: &Filtering<Model<'_>>, exchange: &mut dyn Exchange) -> u64 {
        let mut search = model.as_ref().map_err(|&halt| halt).and_then(|model| self.prepare(model));
        if search.as_ref().is_err_and(|&halt| halt == Halt::Wipeout) && self.goal == Goal::Optimise {
            // The others need not finish their warm-up.
            self.meter.monitor().raise_lower_bound(Cost::FORBIDDEN);
        }
        let mut solutions = 0;
        while let Some(task) = exchange.take() {
            let exit = match &mut search {
                Err(halt) => Exit::from(*halt),
                Ok(search) => search.explore(task.into_path(), Some(exchange), &mut |solver| {
                    solutions += 1;
                    self.offer_if_better(solver)
                }),
            };
            exchange.end(if exit == Exit::Exhausted { Ending::Finished } else { Ending::Abandoned });
            if exit == Exit::Stopped {
                break;
            }
        }
        solutions
    }

    /// A search that is ready for tasks. It fails with a wipe-out if no solution is left to meet.
    fn prepare<'m>(&'m self, model: &'m Model<'m>) -> Filtering<Search<'m>> {
        let monitor = self.meter.monitor();
        let mut search = Search::start(model, monitor.network().top(), self.goal, self.meter, self.config)?;
        monitor.raise_lower_bound(search.solver.lower_bound());
        if !self.is_parallel {
            return Ok(search);
        }
        // A solution must be counted in a task, so counting ends its warm-up at the first one.
        let exit = search.warm_up(self.config.warm_up_work, &mut |solver| match self.goal {
            Goal::Optimise => self.offer_if_better(solver),
            Goal::Enumerate => ControlFlow::Break(()),
        });
        match exit {
            Exit::Paused => Ok(search),
            Exit::Exhausted => Err(Halt::Wipeout),
            Exit::Stopped => Err(Halt::Stopped),
        }
    }

    fn offer_if_better(&self, solver: &Solver<'_>) -> ControlFlow<()> {
        let monitor = self.meter.monitor();
        if solver.lower_bound() < monitor.upper_bound() {
            monitor.offer(solver.assignment(), solver.lower_bound());
        }
        ControlFlow::Continue(())
    }
}
