//! `arcwise explain`.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use arcwise::{Explanation, Network, Options, Progress, Status};

use crate::failure::Failure;
use crate::input::{Input, harden_if};
use crate::limits::Limits;
use crate::print::live::{self, LiveLine};
use crate::print::text::{self, Visible};
use crate::print::unread::Unread;
use crate::print::{Out, json, message, stop_name};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  arcwise explain puzzle.xml
  arcwise explain scen08/ --harden --time-limit 60

Under a limit, the answer is the smallest conflict so far, and says so if it may not be minimal.")]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Makes every weighted constraint hard
    #[arg(long)]
    harden: bool,
    #[command(flatten)]
    limits: Limits,
    /// Seeds the search. Another seed may find another conflict
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
    /// Logs each smaller conflict, in place of the live progress
    #[arg(long, short)]
    verbose: bool,
}

const UNREAD_KEYS: &str = r#""conflict":[],"minimal":null"#;

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> Result<(), Failure> {
    let start = arguments.limits.start(&arguments.input, Unread::new(arguments.json, UNREAD_KEYS))?;
    let network = harden_if(arguments.harden, start.problem.network());
    let line = (io::stderr().is_terminal() && !arguments.verbose).then(LiveLine::new);
    let control = match line.clone() {
        Some(line) => start.control.on_progress(show_on(line)),
        None if arguments.verbose => start.control.on_progress(log),
        None => start.control,
    };
    let explanation = arcwise::explain(network, &Options::new().control(control).seed(arguments.seed));
    line.iter().for_each(LiveLine::clear);
    let explanation = explanation?;
    Ok(if arguments.json { print_json(network, &explanation, out) } else { print_text(network, &explanation, out) }?)
}

/// Keeps the engine's last note on the line, since most reports have none.
fn show_on(line: LiveLine) -> impl Fn(&Progress<'_>) + Send + Sync {
    let standing = Mutex::new(String::from("no conflict yet"));
    move |progress| {
        let mut standing = standing.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(note) = progress.note() {
            note.clone_into(&mut standing);
        }
        line.show(progress, || format!("{standing}  {}", live::nodes(progress)));
    }
}

fn log(progress: &Progress<'_>) {
    if let Some(note) = progress.note() {
        message::log(format_args!("{:8.3} s  {note}", progress.elapsed().as_secs_f64()));
    }
}

fn print_json(network: &Network, explanation: &Explanation, out: &mut Out) -> io::Result<()> {
    let is_infeasible = explanation.status() == Status::Infeasible;
    let labels: Vec<String> = explanation.conflict().iter().map(|&term| network.term_label(term)).collect();
    let mut object = json::Object::new(out);
    object.field("status", explanation.status().to_string())?;
    object.field("conflict", labels)?;
    object.field("minimal", is_infeasible.then(|| explanation.is_minimal()))?;
    object.field("stopped", explanation.stop().map(stop_name))?;
    object.field("stats", json::statistics(explanation.statistics()))?;
    object.end()
}

fn print_text(network: &Network, explanation: &Explanation, out: &mut Out) -> io::Result<()> {
    let conflict = explanation.conflict();
    for &term in conflict {
        let scope: Vec<&str> = network.term(term).scope().iter().map(|&v| network.variable_name(v)).collect();
        match network.term(term).name() {
            // A name alone may not say which variables a constraint is on.
            Some(name) if !scope.iter().all(|variable| name.contains(variable)) => {
                writeln!(out, "{} on {}", Visible(name), Visible(scope.join(", ")))?;
            }
            _ => writeln!(out, "{}", Visible(network.term_label(term)))?,
        }
    }
    if !conflict.is_empty() {
        writeln!(out)?;
    }
    text::row(out, "status", explanation.status())?;
    text::row_if(out, "stopped", explanation.stop().map(stop_name))?;
    match explanation.status() {
        Status::Infeasible => {
            text::row(out, "conflict", format_args!("{} of {} constraints", conflict.len(), network.term_count()))?;
            let proof = "yes: without any one of them, the rest can hold";
            text::row(
                out,
                "minimal",
                if explanation.is_minimal() { proof } else { "not proved: it may not be minimal" },
            )
        }
        Status::Unknown => Ok(()),
        _ => text::row(out, "conflict", "none: the network has a solution"),
    }
}
