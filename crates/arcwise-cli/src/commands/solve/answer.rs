//! The answer of `solve`, as text, JSON or competition lines.

use std::io::{self, Write};
use std::ops::ControlFlow;

use arcwise::csp_formats::{self, SolutionFormat};
use arcwise::{Cost, Network, Outcome, Solution, SolutionCount, Status, VarId};
use serde::Serialize;

use crate::print::json::{self, ByVariable, Json};
use crate::print::text::{self, Visible};
use crate::print::{Out, Scale, goals, stop_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Text,
    /// The text without the solution.
    Summary,
    Json,
    /// The lines of the XCSP3 competition.
    Competition,
    /// The lines of the Max-SAT Evaluation.
    MaxSatEvaluation,
}

impl Style {
    pub(super) fn is_for_a_competition(self) -> bool {
        matches!(self, Self::Competition | Self::MaxSatEvaluation)
    }
}

/// An answer that is being printed.
#[derive(Debug)]
pub(super) struct Answer<'a> {
    network: &'a Network,
    scale: Scale,
    style: Style,
    /// Stays unopened in the other styles, which write to its stream.
    object: json::Object<'a, Out>,
    list: Option<List>,
}

/// The state of a list of solutions.
#[derive(Debug)]
struct List {
    shown: Vec<VarId>,
    /// Each cost with the number of solutions in a row that had it. JSON gives them after the last solution.
    costs: Vec<(Cost, usize)>,
    printed: u64,
    limit: Option<u64>,
    failure: Option<io::Error>,
    /// Whether somebody is waiting for each line.
    is_watched: bool,
}

impl<'a> Answer<'a> {
    pub(super) fn new(network: &'a Network, style: Style, out: &'a mut Out) -> Self {
        Self { network, scale: Scale::of(network), style, object: json::Object::new(out), list: None }
    }

    pub(super) fn start_list(&mut self, shown: Vec<VarId>, limit: Option<u64>) {
        let is_watched = self.style == Style::Competition || io::IsTerminal::is_terminal(&io::stdout());
        self.list = Some(List { shown, costs: Vec::new(), printed: 0, limit, failure: None, is_watched });
    }

    /// Prints one solution of the list, and says whether more are wanted.
    pub(super) fn list(&mut self, solution: &Solution) -> ControlFlow<()> {
        let Some(mut list) = self.list.take() else { return ControlFlow::Break(()) };
        let printed = self.print_listed(solution, &mut list);
        list.failure = printed.and_then(|()| if list.is_watched { self.object.stream().flush() } else { Ok(()) }).err();
        list.printed += 1;
        let is_done = list.failure.is_some() || list.is_full();
        self.list = Some(list);
        if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn print_listed(&mut self, solution: &Solution, list: &mut List) -> io::Result<()> {
        let network = self.network;
        match self.style {
            Style::Summary | Style::MaxSatEvaluation => Ok(()),
            Style::Competition => instantiation(network, solution, self.object.stream()),
            Style::Json => {
                match list.costs.last_mut() {
                    Some((cost, run)) if *cost == solution.cost() => *run += 1,
                    _ => list.costs.push((solution.cost(), 1)),
                }
                let entry =
                    |&variable: &VarId| (network.variable_name(variable), Json(solution.value(network, variable)));
                self.object.item("solutions", json::Entries(list.shown.iter().map(entry)))
            }
            Style::Text => {
                let out = self.object.stream();
                if let Some(objective) = self.scale.objective(solution.cost()) {
                    write!(out, "{objective}: ")?;
                }
                for (position, &variable) in list.shown.iter().enumerate() {
                    let (name, value) = (network.variable_name(variable), solution.value(network, variable));
                    write!(out, "{}{}={}", if position == 0 { "" } else { " " }, Visible(name), Visible(value))?;
                }
                writeln!(out)
            }
        }
    }

    pub(super) fn finish(mut self, outcome: &Outcome, names_violations: bool) -> io::Result<()> {
        if let Some(failure) = self.list.as_mut().and_then(|list| list.failure.take()) {
            return Err(failure);
        }
        let is_full = self.list.as_ref().is_some_and(List::is_full);
        let stopped = outcome.stop().map(|stop| if is_full { "solution-limit" } else { stop_name(stop) });
        let violated = outcome.solution().filter(|_| names_violations).map(|solution| self.violated(solution));
        match self.style {
            Style::Text | Style::Summary => self.print_text(outcome, stopped, violated),
            Style::Json => self.print_json(outcome, stopped, names_violations.then_some(violated)),
            Style::Competition => self.print_competition(outcome),
            Style::MaxSatEvaluation => super::max_sat::print(outcome, self.object.stream()),
        }
    }

    fn violated(&self, solution: &Solution) -> Vec<String> {
        solution.violations(self.network).map(|(term, _)| self.network.term_label(term)).collect()
    }

    fn probability(&self, cost: Option<Cost>) -> Option<String> {
        self.scale.probability(cost?)
    }

    fn print_text(mut self, outcome: &Outcome, stopped: Option<&str>, violated: Option<Vec<String>>) -> io::Result<()> {
        let probability = self.probability(outcome.cost());
        let (network, out) = (self.network, self.object.stream());
        if let Some(solution) = outcome.solution().filter(|_| self.style == Style::Text) {
            for variable in network.variables().filter(|_| self.list.is_none()) {
                let (name, value) = (network.variable_name(variable), solution.value(network, variable));
                writeln!(out, "{} = {}", Visible(name), Visible(value))?;
            }
            writeln!(out)?;
            violated.iter().flatten().try_for_each(|label| text::row(out, "violated", label))?;
        }
        text::row(out, "status", outcome.status())?;
        text::row_if(out, "stopped", stopped)?;
        text::row_if(out, "objective", outcome.cost().and_then(|cost| self.scale.objective(cost)))?;
        text::row_if(out, "goals", goals(network, outcome.solution()).as_deref().map(text::integers))?;
        text::row_if(out, "probability", probability)?;
        text::row_if(out, "bound", self.scale.objective(outcome.bound()))?;
        let at_least = if outcome.exact_count().is_none() { "at least " } else { "" };
        text::row_if(out, "count", count(outcome).map(|count| format!("{at_least}{count}")))?;
        text::row(out, "nodes", outcome.statistics().nodes())?;
        text::row_if(out, "checks", outcome.statistics().checks())?;
        text::row(out, "time", text::seconds(outcome.statistics().elapsed()))
    }

    fn print_json(self, outcome: &Outcome, stopped: Option<&str>, violated: Option<impl Serialize>) -> io::Result<()> {
        let probability = self.probability(outcome.cost());
        let Self { network, scale, mut object, list, .. } = self;
        if let Some(list) = list {
            object.end_list("solutions")?;
            let costs = list.costs.into_iter().flat_map(|(cost, run)| std::iter::repeat_n(cost, run));
            object.numbers("objectives", costs.map(|cost| scale.objective(cost)))?;
        }
        object.field("status", outcome.status().to_string())?;
        object.number("objective", outcome.cost().and_then(|cost| scale.objective(cost)))?;
        if !network.ranked_goals().is_empty() {
            object.field("goals", goals(network, outcome.solution()))?;
        }
        object.number("bound", scale.objective(outcome.bound()))?;
        if network.units().is_energy() {
            // As text: most JSON readers would refuse 1e1900, or turn 1e-400 into 0.
            object.field("probability", probability)?;
        }
        object.field("solution", outcome.solution().map(|solution| values(network, solution)))?;
        violated.map(|labels| object.field("violated", labels)).transpose()?;
        count(outcome).map(|count| object.number("count", Some(count))).transpose()?;
        object.field("stopped", stopped)?;
        object.field("engine", outcome.statistics().engine())?;
        object.field("stats", json::statistics(outcome.statistics()))?;
        object.end()
    }

    fn print_competition(mut self, outcome: &Outcome) -> io::Result<()> {
        let out = self.object.stream();
        let status = match outcome.status() {
            Status::Optimal => "OPTIMUM FOUND",
            Status::Feasible => "SATISFIABLE",
            Status::Infeasible => "UNSATISFIABLE",
            Status::Unknown => "UNKNOWN",
        };
        writeln!(out, "s {status}")?;
        // The checker keeps the last instantiation, which in a weighted list need not be the best.
        if let Some(solution) = outcome.solution().filter(|_| self.list.is_none() || self.network.has_objective()) {
            instantiation(self.network, solution, out)?;
        }
        if let Some(bound) = self.scale.objective(outcome.bound()) {
            writeln!(out, "d BOUND {bound}")?;
        }
        if let Some(count) = count(outcome) {
            writeln!(out, "d FOUND SOLUTIONS {count}")?;
        }
        writeln!(out, "d NODES {}", outcome.statistics().nodes())?;
        // A search that ends at its first solution has not seen the others.
        let is_complete =
            outcome.stop().is_none() && (outcome.status() != Status::Feasible || outcome.count().is_some());
        writeln!(out, "d {} EXPLORATION", if is_complete { "COMPLETE" } else { "INCOMPLETE" })
    }
}

impl List {
    fn is_full(&self) -> bool {
        self.limit == Some(self.printed)
    }
}

/// The number of solutions in full, or else of those that were met.
fn count(outcome: &Outcome) -> Option<SolutionCount> {
    outcome.exact_count().cloned().or(outcome.count().map(SolutionCount::from))
}

fn values<'a>(network: &'a Network, solution: &'a Solution) -> impl Serialize + 'a {
    ByVariable(network, move |variable| Json(solution.value(network, variable)))
}

fn instantiation(network: &Network, solution: &Solution, out: &mut Out) -> io::Result<()> {
    let mut xml = Vec::new();
    csp_formats::write_solution(network, solution, SolutionFormat::Xcsp3, &mut xml).map_err(io::Error::other)?;
    String::from_utf8_lossy(&xml).lines().try_for_each(|line| writeln!(out, "v {line}"))
}
