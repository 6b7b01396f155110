//! `arcwise infer`.

use std::io::{self, Write};
use std::path::PathBuf;

use arcwise::csp_formats;
use arcwise::{Inference, InferenceStatus, Network, Options, Query, Value, VarId};

use crate::failure::Failure;
use crate::input::{Input, Reading, parse_size};
use crate::limits::Limits;
use crate::names::{self, Fixes};
use crate::print::json::{self, ByVariable, Json};
use crate::print::text::{self, Visible};
use crate::print::unread::Unread;
use crate::print::{Out, exponential, message, stop_name};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  arcwise infer model.uai --evidence seen.evid --marginals
  arcwise infer model.uai --query model.uai.query --time-limit 60
  arcwise infer problem.wcsp --temperature 100 --json

A solution of objective c weighs exp(-c / T), or exp(c / T) if the objective is maximised. For a UAI model at
temperature 1, that is the product of its entries. Past the memory budget or a limit, the answer is a pair of bounds.")]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Gives the probability of each value of each variable
    #[arg(long, conflicts_with_all = ["maximise", "query"], help_heading = "Question")]
    marginals: bool,
    /// Marginal MAP: finds the values of these variables under which the others weigh most
    #[arg(long, alias = "maximize", value_name = "NAME,...", help_heading = "Question")]
    maximise: Vec<String>,
    /// The same for the variables of a UAI query file
    #[arg(long, value_name = "FILE", conflicts_with = "maximise", help_heading = "Question")]
    query: Option<PathBuf>,
    /// Divides each objective by this
    #[arg(long, value_name = "T", default_value_t = 1.0, value_parser = parse_temperature)]
    #[arg(allow_hyphen_values = true, help_heading = "Question")]
    temperature: f64,
    #[command(flatten)]
    fixes: Fixes,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    limits: Limits,
    /// The memory that the sums may take, as in 500M or 8GiB [default: 2GiB]
    #[arg(long, value_name = "BYTES", value_parser = parse_size)]
    memory_budget: Option<u64>,
    /// Seeds the search for an elimination order
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Prints one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Logs the size of the elimination, and each round of bounds
    #[arg(long, short, help_heading = "Output")]
    verbose: bool,
}

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> Result<(), Failure> {
    let unread = Unread::new(arguments.json, r#""log_z":null,"lower":null,"upper":null"#);
    let start = arguments.limits.start(&arguments.input, unread)?;
    let network = arguments.reading.apply(start.problem.network());
    let maximised = match &arguments.query {
        Some(path) => Some(csp_formats::read_query_path(network, path, &arguments.input.options())?),
        None if arguments.maximise.is_empty() => None,
        None => Some(names::variables(network, "--maximise", &arguments.maximise)?),
    };
    let maximises = maximised.is_some();
    let query = maximised.into_iter().fold(Query::new().temperature(arguments.temperature), Query::maximise);
    let query = if arguments.marginals { query.marginals() } else { query };

    let mut control = start.control;
    if arguments.verbose {
        control = control.on_progress(|progress| {
            let time = progress.elapsed().as_secs_f64();
            progress.note().into_iter().for_each(|note| message::log(format_args!("{time:8.3} s  {note}")));
        });
    }
    let options = arguments.fixes.apply(network, Options::new().seed(arguments.seed).control(control))?;
    let budget = arguments.memory_budget.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
    let inference = arcwise::infer(network, &query, &budget.into_iter().fold(options, Options::memory_budget))?;

    let answer = Answer { network, inference, wants_marginals: arguments.marginals, maximises };
    Ok(if arguments.json { answer.print_json(out) } else { answer.print_text(out) }?)
}

struct Answer<'a> {
    network: &'a Network,
    inference: Inference,
    wants_marginals: bool,
    maximises: bool,
}

impl Answer<'_> {
    fn maximiser(&self) -> Option<impl Iterator<Item = (&str, Value<'_>)> + Clone> {
        let named = |&(variable, integer): &(VarId, i64)| {
            let domain = self.network.domain(variable);
            (self.network.variable_name(variable), domain.value(domain.index_of(integer).expect("one of its values")))
        };
        Some(self.inference.maximiser()?.iter().map(named))
    }

    fn has_marginals(&self) -> bool {
        self.inference.status() != InferenceStatus::Infeasible
            && self.network.variables().all(|variable| self.inference.marginal(variable).is_some())
    }

    fn print_json(&self, out: &mut Out) -> io::Result<()> {
        let (inference, mut object) = (&self.inference, json::Object::new(out));
        object.field("status", inference.status().to_string())?;
        // Minus infinity is written as null.
        object.field("log_z", inference.log_z())?;
        object.field("lower", inference.lower())?;
        object.field("upper", inference.upper())?;
        if self.wants_marginals {
            let marginals = ByVariable(self.network, |variable| inference.marginal(variable));
            object.field("marginals", self.has_marginals().then_some(marginals))?;
        }
        if self.maximises {
            let values = self.maximiser().map(|values| json::Entries(values.map(|(name, value)| (name, Json(value)))));
            object.field("solution", values)?;
        }
        object.field("stopped", inference.stop().map(stop_name))?;
        object.field("stats", json::statistics(inference.statistics()))?;
        object.end()
    }

    fn print_text(&self, out: &mut Out) -> io::Result<()> {
        let (network, inference) = (self.network, &self.inference);
        let has_marginals = self.wants_marginals && self.has_marginals();
        for variable in network.variables().filter(|_| has_marginals) {
            write!(out, "{}:", Visible(network.variable_name(variable)))?;
            for (index, &probability) in inference.marginal(variable).into_iter().flatten().enumerate() {
                write!(out, "  {}={}", Visible(network.domain(variable).value(index)), short(probability))?;
            }
            writeln!(out)?;
        }
        for (name, value) in self.maximiser().into_iter().flatten() {
            writeln!(out, "{} = {}", Visible(name), Visible(value))?;
        }
        if has_marginals || inference.maximiser().is_some() {
            writeln!(out)?;
        }

        text::row(out, "status", inference.status())?;
        text::row_if(out, "stopped", inference.stop().map(stop_name))?;
        match inference.status() {
            InferenceStatus::Exact => {
                text::row(out, "log Z", format_args!("{:.6}", inference.log_z()))?;
                text::row_if(out, "Z", exponential(inference.log_z()))?;
            }
            InferenceStatus::Bounded => {
                // Rounded outwards, so that they are still bounds.
                let (lower, upper) = ((inference.lower() * 1e6).floor() / 1e6, (inference.upper() * 1e6).ceil() / 1e6);
                text::row(out, "log Z", format_args!("between {lower:.6} and {upper:.6}"))?;
                text::row_if(out, "marginals", has_marginals.then_some("estimates, which the bounds do not cover"))?;
                text::row_if(out, "solution", inference.maximiser().map(|_| "the best so far"))?;
            }
            _ => {}
        }
        text::row(out, "time", text::seconds(inference.statistics().elapsed()))
    }
}

/// Six decimals, unless they would show a possible value as impossible.
fn short(probability: f64) -> String {
    if probability > 0.0 && probability < 1e-4 { format!("{probability:.2e}") } else { format!("{probability:.6}") }
}

fn parse_temperature(text: &str) -> Result<f64, &'static str> {
    let is_positive = |temperature: &f64| temperature.is_finite() && *temperature > 0.0;
    text.parse().ok().filter(is_positive).ok_or("expected a positive number, such as 1, 0.5 or 1e3")
}
