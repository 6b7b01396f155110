//! Solving, counting and enumerating with any algorithm.

use std::ops::ControlFlow;

use csp_core::{Network, Outcome, Solution};

use crate::{Error, Options, questions};

/// Finds a solution of a hard network, or the cheapest solution of a weighted one, and proves it.
///
/// A search that meets a limit gives the best solution so far and the bound that it has proved. The
/// [front page](crate) has an example.
///
/// # Errors
/// If the algorithm cannot take the network.
pub fn solve(network: &Network, options: &Options) -> Result<Outcome, Error> {
    questions::solve(network, options)
}

/// Counts the solutions: for a weighted network, the assignments that cost less than its top.
///
/// [`Outcome::exact_count`] has the number, however large, unless the search was [stopped](Outcome::stop) first. With the
/// feature `counting`, solutions are not met one by one where the network's structure allows better.
///
/// ```
/// use arcwise::{Options, csp_generate};
///
/// let outcome = arcwise::count(&csp_generate::queens(8)?, &Options::new())?;
/// assert_eq!(outcome.count(), Some(92));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the algorithm only looks for the best solution, or cannot take the network.
pub fn count(network: &Network, options: &Options) -> Result<Outcome, Error> {
    questions::count(network, options)
}

/// Gives each solution once to `visit`, until that breaks, and counts them as [`count`] does.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use arcwise::{Options, csp_generate};
///
/// let mut boards = Vec::new();
/// arcwise::for_each_solution(&csp_generate::queens(8)?, &Options::new(), |solution| {
///     boards.push(solution.clone());
///     if boards.len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
/// })?;
/// assert_eq!(boards.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`count`].
pub fn for_each_solution(
    network: &Network,
    options: &Options,
    mut visit: impl FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    questions::for_each_solution(network, options, &mut visit)
}
