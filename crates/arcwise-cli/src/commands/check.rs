//! `arcwise check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use arcwise::csp_formats::SavedSolution;
use arcwise::{Cost, Network, Objective, Solution, TermId};

use crate::failure::Failure;
use crate::input::{Input, Reading, STANDARD_STREAM};
use crate::print::text::{self, Visible};
use crate::print::{Out, Scale, goals, json, message};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  arcwise check problem.wcsp best.sol
  arcwise solve puzzle.xml --json | arcwise check puzzle.xml -

The exit status is 0 for a solution, and 1 for an assignment that the network forbids, or an instantiation whose
stated cost is not its cost.")]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// What `solve` saves or prints, a solution from toulbar2 or a competition solver, or - for standard input
    solution: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

struct Verdict<'a> {
    network: &'a Network,
    cost: Cost,
    goals: Option<Vec<i64>>,
    violations: Vec<(TermId, Cost)>,
    /// The objective that the file states, if it is not the solution's.
    misstated: Option<&'a str>,
}

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> Result<(), Failure> {
    let is_piped = arguments.solution == Path::new(STANDARD_STREAM);
    if is_piped && arguments.input.is_standard_input() {
        return Err(Failure::Usage("standard input can hold the network or the solution, but not both".into()));
    }
    let network = arguments.reading.apply(arguments.input.read()?.network());
    let saved = if is_piped {
        SavedSolution::read(network, io::stdin().lock(), &arguments.input.options())?
    } else {
        SavedSolution::read_path(network, &arguments.solution, &arguments.input.options())?
    };
    let cost = network.cost(saved.indexes())?;
    let actual = Scale::of(network).objective(cost).filter(|&actual| saved.contradicts(actual));
    let difference = saved.stated_objective().zip(actual);
    if let Some((stated, actual)) = difference {
        message::warning(format_args!("the file states the objective {stated}, but the solution's is {actual}"));
    }
    // Our own files are often costed against a changed model. An instantiation's cost is a claim that others check too.
    let is_false_claim =
        saved.is_instantiation() && difference.is_some_and(|(stated, actual)| !is_scaled(stated, actual));
    let violations = network.violations(saved.indexes())?.collect();
    let goals = goals(network, Solution::verify(network, saved.indexes().to_vec())?.as_ref());
    let verdict = Verdict { network, cost, goals, violations, misstated: difference.map(|(stated, _)| stated) };
    let printed = if arguments.json { verdict.print_json(out) } else { verdict.print_text(out) };
    // A rejection must reach a script even if it did not read the output.
    match printed.and_then(|()| out.flush()).map_err(Failure::from) {
        Err(failure) if !failure.is_closed_pipe() => Err(failure),
        _ if cost.is_forbidden() || is_false_claim => Err(Failure::Rejected),
        _ => Ok(()),
    }
}

/// Whether `stated` is `actual` without its decimal point, as in a copy of the network that was converted to XCSP3.
fn is_scaled(stated: &str, actual: Objective) -> bool {
    stated.parse::<i128>().is_ok_and(|stated| actual.to_string().replace('.', "").parse() == Ok(stated))
}

impl Verdict<'_> {
    fn print_json(&self, out: &mut Out) -> io::Result<()> {
        let labels = |keep: fn(Cost) -> bool| -> Vec<String> {
            let kept = self.violations.iter().filter(|&&(_, cost)| keep(cost));
            kept.map(|&(term, _)| self.network.term_label(term)).collect()
        };
        let mut object = json::Object::new(out);
        object.field("valid", !self.cost.is_forbidden())?;
        object.number("objective", Scale::of(self.network).objective(self.cost))?;
        if !self.network.ranked_goals().is_empty() {
            object.field("goals", &self.goals)?;
        }
        object.field("misstated_objective", self.misstated)?;
        object.field("violated", labels(|_| true))?;
        object.field("forbidding", labels(Cost::is_forbidden))?;
        object.end()
    }

    fn print_text(&self, out: &mut Out) -> io::Result<()> {
        let scale = Scale::of(self.network);
        let is_forbidden = self.violations.iter().any(|(_, cost)| cost.is_forbidden());
        // What merely costs would hide what forbids.
        for &(term, cost) in self.violations.iter().filter(|(_, cost)| cost.is_forbidden() == is_forbidden) {
            let label = Visible(self.network.term_label(term));
            match scale.term_cost(cost) {
                Some(cost) => writeln!(out, "{label} costs {cost}")?,
                None => writeln!(out, "{label} forbids it")?,
            }
        }
        if !self.violations.is_empty() {
            writeln!(out)?;
        }
        let valid = match (self.cost.is_forbidden(), is_forbidden) {
            (false, _) => "yes",
            (true, true) => "no",
            (true, false) => "no: the total cost reaches the network's top",
        };
        text::row(out, "valid", valid)?;
        text::row_if(out, "objective", scale.objective(self.cost))?;
        text::row_if(out, "goals", self.goals.as_deref().map(text::integers))?;
        text::row_if(out, "stated", self.misstated.map(|stated| format!("{stated}, which differs")))?;
        text::row_if(out, "probability", scale.probability(self.cost))
    }
}
