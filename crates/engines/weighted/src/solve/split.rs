//! A problem that has fallen into independent parts. They are solved in turns, and their bounds add up.

use std::sync::{Mutex, MutexGuard, PoisonError};

use csp_core::Cost;

use super::connected::{Connected, Memory};
use super::{Context, Goal, Solver, Stake};
use crate::Options;
use crate::problem::Problem;

/// Putting a solution together costs as much as the whole problem, so it waits until one in so many variables has news.
const NEWS_PARTS: usize = 16;

pub(super) struct Split<'a> {
    problem: Problem<'a>,
    groups: Vec<Vec<usize>>,
    solvers: Vec<Solver<'a>>,
    books: Mutex<Books>,
}

struct Books {
    /// The best labels of each part, by the variables of the whole.
    labels: Vec<u32>,
    best: Vec<Option<Cost>>,
    lower: Vec<Cost>,
    /// The constant and all of `lower`, which cannot saturate in this width.
    total_lower: u128,
    unsolved: usize,
    /// The variables in the solutions of parts that have come since the last report.
    news: usize,
}

/// The goal of one part.
struct Share<'s> {
    whole: Stake<'s>,
    groups: &'s [Vec<usize>],
    books: &'s Mutex<Books>,
    part: usize,
}

impl<'a> Split<'a> {
    pub(super) fn new(mut problem: Problem<'a>, mut groups: Vec<Vec<usize>>, options: &Options) -> Self {
        groups.sort_by_key(Vec::len);
        let solver = |part| Solver::Connected(Box::new(Connected::new(part, Memory::default(), options)));
        let solvers = problem.parts(&groups).into_iter().map(solver).collect();
        problem.drop_tables();
        let books = Books {
            labels: vec![0; problem.variables.len()],
            best: vec![None; groups.len()],
            lower: vec![Cost::ZERO; groups.len()],
            total_lower: problem.constant.get().into(),
            unsolved: groups.len(),
            news: 0,
        };
        Self { problem, groups, solvers, books: Mutex::new(books) }
    }

    /// Gives each part that is not settled one turn.
    pub(super) fn take_turn(&mut self, context: Context<'_>) {
        let whole = context.stake(&self.problem);
        let share = |part| Share { whole, groups: &self.groups, books: &self.books, part };
        let mut options = context.options.clone();
        options.sharers *= self.solvers.iter().filter(|solver| !matches!(solver, Solver::Done)).count().max(1);
        for (part, solver) in self.solvers.iter_mut().enumerate() {
            let goal = share(part);
            if whole.should_stop() {
                break;
            }
            if goal.is_settled() {
                *solver = Solver::Done;
                // A part that has no room left under the others' bounds settles the whole.
                goal.raise(Cost::FORBIDDEN);
            } else {
                solver.take_turn(Context { goal: &goal, options: &options, ..context });
            }
        }
        let goal = share(0);
        goal.report(&mut goal.lock());
    }
}

impl Share<'_> {
    fn lock(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The costs of two assignments of a part differ by a multiple of the scale, so a better one is below this.
    fn to_beat(&self, best: Cost) -> Cost {
        Cost::new((best + Cost::ONE).get().saturating_sub(self.whole.problem.scale))
    }

    fn upper_in(&self, books: &Books) -> Cost {
        let others = books.total_lower - u128::from(books.lower[self.part].get());
        let room = Cost::new(u128::from(self.whole.upper().get()).saturating_sub(others) as u64);
        books.best[self.part].map_or(room, |best| room.min(self.to_beat(best)))
    }

    fn report(&self, books: &mut Books) {
        books.news = 0;
        let Some(total) = books.best.iter().copied().sum::<Option<Cost>>() else { return };
        let mut labels = books.labels.clone();
        self.whole.problem.complete_labels(&mut labels);
        self.whole.offer_labels(labels, self.whole.problem.constant + total);
    }
}

impl Goal for Share<'_> {
    fn upper(&self) -> Cost {
        self.upper_in(&self.lock())
    }

    fn offer(&self, labels: Vec<u32>, cost: Cost) {
        let mut books = self.lock();
        if books.best[self.part].is_some_and(|best| best <= cost) {
            return;
        }
        books.unsolved -= usize::from(books.best[self.part].replace(cost).is_none());
        self.groups[self.part].iter().zip(labels).for_each(|(&variable, label)| books.labels[variable] = label);
        books.news += self.groups[self.part].len();
        if books.unsolved == 0 && books.news * NEWS_PARTS >= books.labels.len() {
            self.report(&mut books);
        }
    }

    fn raise(&self, bound: Cost) {
        let mut books = self.lock();
        let mut bound = bound.min(self.upper_in(&books));
        if let Some(best) = books.best[self.part].filter(|&best| bound >= self.to_beat(best)) {
            bound = best;
        }
        let known = books.lower[self.part];
        books.lower[self.part] = known.max(bound);
        books.total_lower += u128::from(known.max(bound).get() - known.get());
        self.whole.raise(Cost::new(u64::try_from(books.total_lower).unwrap_or(u64::MAX)));
    }

    fn is_settled(&self) -> bool {
        let books = self.lock();
        books.lower[self.part] >= self.upper_in(&books)
    }
}
