//! Local search: keep the best solution but for a connected set of variables, and solve those again.

use csp_core::Cost;

use super::BestFirst;
use super::dive::Diver;
use crate::engine::Decision;
use crate::solve::Stake;

const SMALLEST: usize = 4;
const BACKTRACKS: u64 = 30;

pub(crate) struct Neighbourhoods<'a> {
    diver: Diver<'a>,
    random: fastrand::Rng,
    /// How many variables are set free.
    size: usize,
}

impl<'a> Neighbourhoods<'a> {
    pub(crate) fn new(search: &BestFirst<'a>, seed: u64) -> Self {
        Self { diver: search.diver.fork(), random: fastrand::Rng::with_seed(seed), size: SMALLEST }
    }

    /// Tries to improve the best solution of `search` until `patience` units of work pass without a better one, and
    /// returns the work done.
    pub(crate) fn improve(&mut self, search: &mut BestFirst<'a>, stake: Stake<'_>, patience: u64) -> u64 {
        let open: Vec<usize> =
            (0..self.diver.guide.len()).filter(|&variable| self.diver.engine.is_open(variable)).collect();
        if open.len() <= SMALLEST || search.diver.guide.iter().all(Option::is_none) {
            return 0;
        }
        self.diver.guide.clone_from(&search.diver.guide);
        let (start, known) = (self.diver.engine.work(), self.diver.solutions);
        let (mut end, mut overhead) = (start + patience, 0);
        while self.diver.engine.work() + overhead < end && !stake.should_stop() {
            let solutions = self.diver.solutions;
            self.diver.sync(stake);
            let exhausted = self.explore(&open, stake);
            overhead += 30 * open.len() as u64;
            let improved = self.diver.solutions > solutions;
            if improved {
                end = self.diver.engine.work() + overhead + patience;
            }
            // Fixing the other variables costs as much whatever the size, so a small part of a large network grows fast.
            if exhausted && 16 * self.size <= open.len() {
                self.size += self.size / 4;
            } else if !improved {
                self.size = if exhausted { self.size + 1 } else { self.size * 7 / 8 }.clamp(SMALLEST, open.len() - 1);
            }
        }
        self.diver.sync(stake);
        search.diver.guide.clone_from(&self.diver.guide);
        search.diver.solutions += self.diver.solutions - known;
        self.diver.engine.work() + overhead - start
    }

    /// Searches one neighbourhood, and says whether it saw all of it.
    fn explore(&mut self, open: &[usize], stake: Stake<'_>) -> bool {
        let free = self.draw(open);
        let kept = |&variable: &usize| {
            let value = self.diver.guide[variable]
                .filter(|&value| !free[variable] && self.diver.engine.is_live(variable, value))?;
            Some(Decision::assign(variable, value))
        };
        let path: Vec<Decision> = open.iter().filter_map(kept).collect();
        self.diver.start(path, Cost::ZERO);
        while self.diver.backtracks < BACKTRACKS && self.diver.step(stake) {}
        self.diver.surface();
        self.diver.backtracks < BACKTRACKS
    }

    /// Grows a set of variables at random from one of them.
    fn draw(&mut self, open: &[usize]) -> Vec<bool> {
        let mut free = vec![false; self.diver.guide.len()];
        let (mut border, mut count) = (Vec::new(), 0);
        while count < self.size {
            let variable = match border.len() {
                0 => open[self.random.usize(..open.len())],
                len => border.swap_remove(self.random.usize(..len)),
            };
            if !std::mem::replace(&mut free[variable], true) {
                count += 1;
                self.diver.engine.neighbours(variable, &mut border);
            }
        }
        free
    }
}
