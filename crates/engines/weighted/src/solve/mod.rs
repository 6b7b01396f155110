//! The tuned engine's strategy: reduce, split, and give turns of growing length to whatever suits each part.
//!
//! Turns are measured in counted work and never by the clock, so one thread always does the same thing.

mod connected;
mod order;
mod root;
mod split;
mod stake;
mod structured;

use csp_core::Monitor;
use csp_parallel::{Ending, Exchange};
use csp_state::Meter;

use connected::Connected;
use split::Split;
pub(crate) use stake::Stake;
use stake::{Goal, Secluded};

use crate::engine::Width;
use crate::problem::Problem;
use crate::{Consistency, Options, Technique, TooManyValues, reduce, search};

/// Searches the network of the meter's monitor until its bounds meet or the meter stops.
pub fn solve(meter: &mut Meter<'_>, options: &Options) -> Result<(), TooManyValues> {
    let monitor = meter.monitor();
    let context = Context { goal: monitor, monitor, options };
    if let Some(problem) = Problem::import(monitor.network(), options.table_room(), || monitor.should_stop())? {
        let mut solver = Solver::new(problem);
        while !context.is_over() {
            solver.take_turn(context);
        }
    }
    Ok(())
}

/// The same by the depth-first search of Larrosa and Schiex, which maintains `consistency` and reduces nothing.
pub fn maintain(meter: &mut Meter<'_>, consistency: Consistency, options: &Options) -> Result<(), TooManyValues> {
    let monitor = meter.monitor();
    let context = Context { goal: monitor, monitor, options };
    if let Some(problem) = Problem::import(monitor.network(), options.table_room(), || monitor.should_stop())? {
        search::depth_first(context.stake(&problem), consistency, options.level, Width::Bits16);
    }
    Ok(())
}

/// Serves the tasks of `exchange` as one of several workers, each of which has the same network and options.
pub fn work(meter: &mut Meter<'_>, options: &Options, exchange: &mut dyn Exchange) -> Result<(), TooManyValues> {
    let monitor = meter.monitor();
    let options = &options.clone().without(Technique::Components).threads(1);
    let context = Context { goal: &Secluded::new(monitor), monitor, options };
    let Some(problem) = Problem::import(monitor.network(), options.table_room(), || monitor.should_stop())? else {
        return Ok(());
    };
    let mut solver = Solver::new(problem);
    while !context.is_over() {
        match &mut solver {
            Solver::Connected(connected) if connected.is_warm(options) => {
                connected.serve(Context { goal: monitor, ..context }, exchange);
                break;
            }
            _ => solver.take_turn(context),
        }
    }
    while monitor.is_settled() && exchange.take().is_some() {
        exchange.end(Ending::Finished);
    }
    Ok(())
}

/// What every stage of solving needs at hand.
#[derive(Clone, Copy)]
struct Context<'c> {
    goal: &'c dyn Goal,
    monitor: &'c Monitor<'c>,
    options: &'c Options,
}

impl<'c> Context<'c> {
    fn stake(self, problem: &'c Problem<'c>) -> Stake<'c> {
        Stake { problem, goal: self.goal, monitor: self.monitor }
    }

    fn is_over(self) -> bool {
        self.goal.is_settled() || self.monitor.should_stop()
    }
}

/// A problem on its way to being solved.
enum Solver<'a> {
    /// It has changed since it was last reduced.
    Rough(Box<Problem<'a>>, connected::Memory),
    Connected(Box<Connected<'a>>),
    Split(Box<Split<'a>>),
    Done,
}

impl<'a> Solver<'a> {
    fn new(problem: Problem<'a>) -> Self {
        Self::Rough(Box::new(problem), connected::Memory::default())
    }

    /// Does a bounded amount of work, more on each call.
    fn take_turn(&mut self, context: Context<'_>) {
        *self = match std::mem::replace(self, Self::Done) {
            Self::Rough(problem, memory) => Self::smooth(*problem, memory, context),
            Self::Connected(connected) => connected.take_turn(context),
            Self::Split(mut split) => {
                split.take_turn(context);
                Self::Split(split)
            }
            Self::Done => Self::Done,
        };
    }

    fn smooth(mut problem: Problem<'a>, memory: connected::Memory, context: Context<'_>) -> Self {
        problem.top = context.stake(&problem).upper();
        let reduced = reduce::reduce(&mut problem, context.options, || context.monitor.should_stop());
        let stake = context.stake(&problem);
        let components = problem.components();
        if reduced.is_err() || components.is_empty() {
            if reduced.is_ok() {
                stake.offer(&[], problem.constant);
            }
            stake.settle();
            return Self::Done;
        }
        stake.raise(problem.constant);
        stake.note(|| {
            let (variables, values) = (problem.remaining().count(), problem.value_count());
            format!("reduced to {variables} variables with {values} values, in {} component(s)", components.len())
        });
        if components.len() > 1 && context.options.uses(Technique::Components) {
            Self::Split(Box::new(Split::new(problem, components, context.options)))
        } else {
            Self::Connected(Box::new(Connected::new(problem, memory, context.options)))
        }
    }
}
