//! What `solve` is asked besides the best solution: from where, within what, and how many.

use std::io;
use std::path::{Path, PathBuf};

use arcwise::csp_formats;
use arcwise::{Control, Gap, Network, Objective, Options, Outcome, Solution, VarId};

use super::answer::Answer;
use crate::failure::Failure;
use crate::input::{Input, STANDARD_STREAM};
use crate::names::{self, Fixes};
use crate::print::message;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Question")]
#[command(group = clap::ArgGroup::new("counting").multiple(true))]
#[command(group = clap::ArgGroup::new("listing"))]
pub(super) struct Question {
    /// Starts from a solution in any form that `check` reads. A partial or infeasible one is a hint
    #[arg(long, value_name = "SOLUTION", conflicts_with_all = ["count", "all"])]
    start: Option<PathBuf>,
    /// Considers only solutions that are strictly better than this
    #[arg(long, value_name = "OBJECTIVE", allow_hyphen_values = true)]
    bound: Option<Objective>,
    /// Ends once the best solution is this near to the proved bound, as in 10 or 0.5%
    #[arg(long, value_name = "SIZE[%]", value_parser = parse_gap, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["count", "all", "best", "all_optimal"])]
    gap: Option<Gap>,
    #[command(flatten)]
    fixes: Fixes,

    /// Counts the solutions: for a weighted network, the assignments that cost less than its top
    #[arg(long, group = "counting", conflicts_with_all = ["best", "diverse"])]
    pub(super) count: bool,
    /// Prints every solution as it is found, and counts them
    #[arg(long, groups = ["counting", "listing"])]
    pub(super) all: bool,
    /// Prints the K best solutions, best first
    #[arg(long, value_name = "K", groups = ["counting", "listing"], value_parser = clap::value_parser!(u64).range(1..))]
    best: Option<u64>,
    /// Prints every optimal solution, or with --count only counts them
    #[arg(long, groups = ["counting", "listing"])]
    all_optimal: bool,
    /// Prints up to K solutions, each the best that is at --distance from all before it
    #[arg(long, value_name = "K", groups = ["counting", "listing"], value_parser = clap::value_parser!(u64).range(1..))]
    diverse: Option<u64>,
    /// The least number of variables in which two diverse solutions differ [default: 1]
    #[arg(long, value_name = "D", requires = "diverse", conflicts_with_all = ["count", "all", "best", "all_optimal"])]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    distance: Option<u32>,
    /// Lists, counts and compares solutions on these variables alone. An array's name stands for its cells
    #[arg(long, value_name = "NAME,...", requires = "counting")]
    project: Vec<String>,
    /// Lets the variables of an XCSP3 file that no constraint mentions multiply the count, as in other formats
    #[arg(long, requires = "counting")]
    count_unused: bool,
    /// Ends a list after this many solutions
    #[arg(long, value_name = "N", requires = "listing", value_parser = clap::value_parser!(u64).range(1..))]
    solution_limit: Option<u64>,
}

impl Question {
    /// Whether solutions are printed as they come.
    pub(super) fn lists(&self) -> bool {
        self.all || self.best.is_some() || self.diverse.is_some() || (self.all_optimal && !self.count)
    }

    pub(super) fn has_fixes(&self) -> bool {
        !self.fixes.is_empty()
    }

    /// Whether an XCSP3 variable that no constraint mentions should keep one value.
    pub(super) fn skips_unused(&self) -> bool {
        (self.count || self.lists()) && !self.count_unused && self.project.is_empty()
    }

    /// What to tell someone who may not expect to hear that there is no solution.
    pub(super) fn why_infeasible(&self) -> Option<String> {
        let under_fixes = if self.fixes.is_empty() { "" } else { " under --fix" };
        match self.bound {
            Some(bound) => Some(format!("no solution{under_fixes} is strictly better than --bound {bound}")),
            None => (!self.fixes.is_empty()).then(|| "no solution has the values of --fix".to_owned()),
        }
    }

    /// The network under `--fix` and `--bound`.
    pub(super) fn restrict(&self, network: &'static Network) -> Result<&'static Network, Failure> {
        let options = self.bound.into_iter().fold(self.fixes.apply(network, Options::new())?, Options::bound);
        Ok(&**Box::leak(Box::new(arcwise::restrict(network, &options)?)))
    }

    /// The solution that `--start` gives or leads to.
    pub(super) fn start(
        &self,
        network: &Network,
        input: &Input,
        options: &Options,
    ) -> Result<Option<Solution>, Failure> {
        let Some(path) = &self.start else { return Ok(None) };
        let values = match path == Path::new(STANDARD_STREAM) {
            true if input.is_standard_input() => {
                return Err(Failure::Usage("standard input can hold the network or the start, but not both".into()));
            }
            true => csp_formats::read_start(network, io::stdin().lock(), &input.options())?,
            false => csp_formats::read_start_path(network, path, &input.options())?,
        };
        let solution = arcwise::repair(network, values.iter().copied(), options)?;
        if let Some(flaw) = flaw(network, &values) {
            let result = match &solution {
                None => "a short search found no solution near it".to_owned(),
                Some(near) => {
                    let kept = values.iter().filter(|&&(variable, integer)| near.integer(variable) == integer).count();
                    format!("the search starts from a solution that keeps {kept} of its {} values", values.len())
                }
            };
            message::warning(format_args!("the start in `{}` is only a hint, as {flaw}; {result}", path.display()));
        }
        Ok(solution)
    }

    pub(super) fn control(&self, control: Control, start: Option<&Solution>) -> Control {
        start.into_iter().fold(self.gap.into_iter().fold(control, Control::gap), Control::incumbent)
    }

    pub(super) fn ask(&self, network: &Network, options: Options, answer: &mut Answer<'_>) -> Result<Outcome, Failure> {
        let projection = names::variables(network, "--project", &self.project)?;
        let (shown, options) = match self.project.is_empty() {
            true => (network.variables().collect(), options),
            false => (projection.clone(), options.project(projection)),
        };
        if self.lists() {
            answer.start_list(shown, self.solution_limit);
        }
        let list = |solution: &Solution| answer.list(solution);
        Ok(match *self {
            Self { all: true, .. } => arcwise::for_each_solution(network, &options, list),
            Self { best: Some(count), .. } => arcwise::for_each_best(network, count, &options, list),
            Self { all_optimal: true, count: true, .. } => arcwise::count_optimal(network, &options),
            Self { all_optimal: true, .. } => arcwise::for_each_optimal(network, &options, list),
            Self { diverse: Some(count), distance, .. } => {
                arcwise::for_each_diverse(network, count, distance.unwrap_or(1) as usize, &options, list)
            }
            Self { count: true, .. } => arcwise::count(network, &options),
            _ => arcwise::solve(network, &options),
        }?)
    }
}

/// Why `values`, which are in the network's order, are no solution.
fn flaw(network: &Network, values: &[(VarId, i64)]) -> Option<String> {
    if values.len() < network.variable_count() {
        return Some(format!("it gives a value to {} of {} variables", values.len(), network.variable_count()));
    }
    let indexes: Vec<usize> = values.iter().filter_map(|&(x, integer)| network.domain(x).index_of(integer)).collect();
    let forbidding = network.violations(&indexes).ok()?.find(|(_, cost)| cost.is_forbidden());
    network.cost(&indexes).ok()?.is_forbidden().then(|| match forbidding {
        Some((term, _)) => format!("`{}` forbids it", network.term_label(term)),
        None => "its cost reaches the top or the bound".to_owned(),
    })
}

fn parse_gap(text: &str) -> Result<Gap, &'static str> {
    let percent = text.strip_suffix('%');
    let size = percent.unwrap_or(text).trim().parse::<f64>().ok().filter(|size| size.is_finite() && *size >= 0.0);
    let size = size.ok_or("expected a size that is not negative, such as 10, 0.25 or 2%")?;
    Ok(if percent.is_some() { Gap::percent(size) } else { Gap::absolute(size) })
}
