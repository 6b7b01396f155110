//! A problem on its way to being solved: it is reduced, then split or searched, and reduced again when its root tightens.

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use super::components::{Components, Part};
use super::connected::{Connected, History};
use crate::bounds::{Bounds, Incumbent};
use crate::error::Halt;
use crate::options::{Options, Technique};
use crate::problem::Problem;
use crate::reduce;

pub(super) enum Solver<'a> {
    /// It has changed since it was last reduced.
    Unreduced(Box<Problem<'a>>, History),
    Connected(Box<Connected<'a>>),
    Split(Box<Components<'a, Solver<'a>>>),
    Settled,
}

impl<'a> Solver<'a> {
    pub(super) fn new(problem: Problem<'a>) -> Self {
        Self::Unreduced(Box::new(problem), History::default())
    }

    /// Does a bounded amount of work, more on each call.
    pub(super) fn take_turn(
        &mut self,
        incumbent: &dyn Incumbent,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        meter.spend(0)?;
        match std::mem::replace(self, Self::Settled).next(incumbent, options, meter) {
            Ok(next) => *self = next,
            Err(Halt::Wipeout) => incumbent.raise(Cost::FORBIDDEN),
            Err(Halt::Stopped) => return Err(Stopped),
        }
        Ok(())
    }

    /// What it is after one turn. A wipe-out says that no wanted solution is left.
    fn next(self, incumbent: &dyn Incumbent, options: &Options, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        Ok(match self {
            Self::Unreduced(problem, history) => Self::reduced(*problem, history, incumbent, options, meter)?,
            Self::Connected(mut connected) => match connected.take_turn(incumbent, options, meter)? {
                Some(rewritten) => Self::Unreduced(Box::new(rewritten), connected.history),
                None => Self::Connected(connected),
            },
            Self::Split(mut components) => {
                components.take_turn(incumbent, options, meter)?;
                Self::Split(components)
            }
            Self::Settled => return Err(Halt::Wipeout),
        })
    }

    fn reduced(
        mut problem: Problem<'a>,
        history: History,
        incumbent: &dyn Incumbent,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Halt> {
        problem.top = Bounds::new(&problem, incumbent).upper();
        if incumbent.is_shared() {
            problem.forbid(meter.import_removals());
        }
        reduce::reduce(&mut problem, options, meter)?;
        let (bounds, components) = (Bounds::new(&problem, incumbent), problem.components());
        if components.is_empty() {
            bounds.offer(&[], problem.constant, meter);
            return Err(Halt::Wipeout);
        }
        bounds.raise(problem.constant);
        meter.monitor().note(|| {
            let (variables, values) = (problem.remaining().count(), problem.value_count());
            format!("reduced to {variables} variables with {values} values, in {} component(s)", components.len())
        });
        Ok(if components.len() > 1 && options.uses(Technique::Components) {
            Self::Split(Box::new(Components::new(problem, components, options, meter)?))
        } else {
            Self::Connected(Box::new(Connected::new(problem, history, options)))
        })
    }
}

impl<'a> Part<'a> for Solver<'a> {
    fn start(problem: Problem<'a>, options: &Options) -> Self {
        Self::Connected(Box::new(Connected::new(problem, History::default(), options)))
    }

    fn problem(&self) -> Option<&Problem<'a>> {
        match self {
            Self::Unreduced(problem, _) => Some(problem),
            Self::Connected(connected) => Some(&connected.problem),
            Self::Split(_) | Self::Settled => None,
        }
    }

    fn take_turn(
        &mut self,
        incumbent: &dyn Incumbent,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        Solver::take_turn(self, incumbent, options, meter)
    }
}
