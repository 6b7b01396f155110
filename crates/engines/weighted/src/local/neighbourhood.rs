//! Large neighbourhood search: keep the best solution but for a connected set of variables, and solve those again.
//!
//! The set grows while its search ends within the backtrack limit, and shrinks when it does not.

use csp_core::Cost;
use csp_state::{Meter, Random, Stopped};

use crate::bounds::Bounds;
use crate::propagation::Decision;
use crate::search::DepthFirst;
use crate::tuning;

pub(crate) struct Neighbourhoods<'a> {
    search: DepthFirst<'a>,
    random: Random,
    /// The variables that are open at the root.
    open: Vec<usize>,
    /// How many of them are set free.
    size: usize,
}

impl<'a> Neighbourhoods<'a> {
    pub(crate) fn new(leader: &DepthFirst<'a>, seed: u64, meter: &mut Meter<'_>) -> Self {
        let search = leader.fork(meter);
        let open = (0..search.guide.len()).filter(|&variable| search.propagator.is_open(variable)).collect();
        Self { search, random: Random::with_seed(seed), open, size: tuning::SMALLEST_NEIGHBOURHOOD }
    }

    /// Tries to improve the guide of `leader`, until `patience` units of work pass without a better solution.
    pub(crate) fn improve(
        &mut self,
        leader: &mut DepthFirst<'a>,
        bounds: Bounds<'_>,
        patience: u64,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        if self.open.len() <= tuning::SMALLEST_NEIGHBOURHOOD || leader.guide.iter().all(Option::is_none) {
            return Ok(());
        }
        self.search.guide.clone_from(&leader.guide);
        let mut end = meter.work() + patience;
        while meter.work() < end && !bounds.incumbent.is_settled() {
            let solutions = self.search.solutions;
            let is_exhausted = self.explore(bounds, meter)?;
            let has_improved = self.search.solutions > solutions;
            if has_improved {
                end = meter.work() + patience;
            } else {
                self.resize(is_exhausted);
            }
        }
        leader.guide.clone_from(&self.search.guide);
        Ok(())
    }

    fn resize(&mut self, is_exhausted: bool) {
        let size =
            if is_exhausted { self.size + 1 } else { self.size - self.size.div_ceil(tuning::NEIGHBOURHOOD_SHRINKING) };
        self.size = size.clamp(tuning::SMALLEST_NEIGHBOURHOOD, self.open.len() - 1);
    }

    /// Searches one neighbourhood, and says whether it saw all of it.
    fn explore(&mut self, bounds: Bounds<'_>, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        meter.spend(30 * self.open.len() as u64)?;
        let free = self.draw();
        let kept = |&variable: &usize| {
            let value = self.search.guide[variable].filter(|_| !free[variable])?;
            self.search.propagator.is_live(variable, value).then(|| Decision::assign(variable, value))
        };
        let path: Vec<Decision> = self.open.iter().filter_map(kept).collect();
        self.search.propagator.tighten(bounds.upper());
        self.search.start(path, Cost::ZERO, meter)?;
        while self.search.backtracks < tuning::NEIGHBOURHOOD_BACKTRACKS && self.search.step(bounds, meter)? {}
        self.search.return_to_root();
        Ok(self.search.backtracks < tuning::NEIGHBOURHOOD_BACKTRACKS)
    }

    /// Grows a set of variables at random from one of them.
    fn draw(&mut self) -> Vec<bool> {
        let mut free = vec![false; self.search.guide.len()];
        let (mut border, mut count) = (Vec::new(), 0);
        while count < self.size {
            let variable = match border.len() {
                0 => self.open[self.random.usize(..self.open.len())],
                len => border.swap_remove(self.random.usize(..len)),
            };
            if !std::mem::replace(&mut free[variable], true) {
                count += 1;
                self.search.propagator.neighbours(variable, &mut border);
            }
        }
        free
    }
}
