//! `arcwise filter`.

use std::io::{self, Write};
use std::time::Duration;

use arcwise::csp_core::binary::Event;
use arcwise::{Error, Family, Filtered, Network, Obstacle, Options, VarId, Variant};
use serde_json::json;

use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::limits::{Limits, parse_time};
use crate::print::json::{self, ByVariable, Json};
use crate::print::text::{self, Visible};
use crate::print::unread::Unread;
use crate::print::{Out, Scale, stop_name};
use crate::variant::VariantParser;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  arcwise filter scen05/ --algorithm ac3d
  arcwise filter puzzle.xml --algorithm ac3 --trace
  arcwise filter problem.wcsp --algorithm vac --json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The consistency to enforce: `arcwise algorithms` lists them and their settings. auto is gac on a hard network, edac-star on a
    /// weighted one, and ac3 with --trace
    #[arg(long, short, value_name = "NAME", default_value = "auto", hide_possible_values = true, ignore_case = true)]
    #[arg(value_parser = VariantParser)]
    algorithm: Variant,
    /// Ends with the values left so far after this much wall-clock time, reading included
    #[arg(long, short, value_name = "TIME", value_parser = parse_time, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    reading: Reading,
    /// Tells each revision, and why each value goes
    #[arg(long)]
    trace: bool,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
    /// Leaves the domains out of the text
    #[arg(long, short)]
    quiet: bool,
}

/// What became of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Active,
    Unchecked,
    Deleted,
}

const FATES: [(Fate, &str); 3] = [(Fate::Active, "active"), (Fate::Unchecked, "unchecked"), (Fate::Deleted, "deleted")];

struct Report<'a> {
    network: &'a Network,
    filtered: Filtered,
}

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> Result<(), Failure> {
    let unread = Unread::new(arguments.json, r#""removed":0,"domains":{},"bound":null"#);
    let start = Limits::of_time(arguments.time_limit).start(&arguments.input, unread)?;
    let network = arguments.reading.apply(start.problem.network());
    let options = Options::new().variant(arguments.algorithm.clone()).control(start.control);
    let mut object = json::Object::new(out);
    let filtered = if arguments.trace {
        trace(network, &options, arguments.json, &mut object)?
    } else {
        arcwise::filter(network, &options)?
    };
    let report = Report { network, filtered };
    Ok(if arguments.json { report.print_json(object) } else { report.print_text(arguments.quiet, object.stream()) }?)
}

fn trace(
    network: &Network,
    options: &Options,
    as_json: bool,
    object: &mut json::Object<'_, Out>,
) -> Result<Filtered, Failure> {
    let mut print = |event: &Event| match event.describe(network) {
        step if as_json => object.item("trace", step.to_string()),
        step if matches!(event, Event::Revision { .. }) => writeln!(object.stream(), "{}", Visible(step)),
        step => writeln!(object.stream(), "  {}", Visible(step)),
    };
    let mut printed = Ok(());
    let filtered = arcwise::filter_traced(network, options, |event| {
        if printed.is_ok() {
            printed = print(event);
        }
    });
    let filtered = filtered.map_err(|error| untraceable(network, error))?;
    printed.and_then(|()| if as_json { object.end_list("trace") } else { writeln!(object.stream()) })?;
    Ok(filtered)
}

/// The library offers an algorithm that takes the network, or one that traces. Here it would have to do both.
fn untraceable(network: &Network, error: Error) -> Failure {
    let is_hard = network.is_hard();
    let reason = match error {
        Error::Unsuitable { obstacle: Obstacle::WeightedTerm | Obstacle::Arity, reason, .. } => reason,
        Error::Unsupported { .. } if !is_hard => "it has weighted terms".to_owned(),
        Error::Unsupported { .. } if network.terms().any(|(_, term)| term.arity() > 2) => {
            "it has a term on more than two variables".to_owned()
        }
        other => return other.into(),
    };
    Failure::Untraceable { reason, is_hard }
}

impl Report<'_> {
    fn status(&self) -> &'static str {
        match &self.filtered {
            filtered if filtered.is_wipeout() => "wipeout",
            filtered if filtered.is_consistent() => "consistent",
            _ => "unknown",
        }
    }

    fn is_lazy(&self) -> bool {
        self.filtered.algorithm().family() == Family::Lazy
    }

    fn with_fate(&self, variable: VarId, wanted: Fate) -> impl Iterator<Item = usize> {
        let fate = move |index| match self.filtered.contains(variable, index) {
            true if self.filtered.is_active(variable, index) => Fate::Active,
            true => Fate::Unchecked,
            false => Fate::Deleted,
        };
        (0..self.network.domain(variable).len()).filter(move |&index| fate(index) == wanted)
    }

    fn print_json(&self, mut object: json::Object<'_, Out>) -> io::Result<()> {
        let Self { network, filtered } = self;
        object.field("status", self.status())?;
        object.field("algorithm", filtered.algorithm().name())?;
        object.field("removed", filtered.removed())?;
        object.field(
            "domains",
            ByVariable(network, |variable| filtered.values(variable).map(Json).collect::<Vec<_>>()),
        )?;
        for (fate, key) in FATES.into_iter().filter(|_| self.is_lazy()) {
            let values =
                |v| self.with_fate(v, fate).map(|index| Json(network.domain(v).value(index))).collect::<Vec<_>>();
            object.field(key, ByVariable(network, values))?;
        }
        filtered.minimum().map(|variable| object.field("minimum", network.variable_name(variable))).transpose()?;
        object.number("bound", filtered.bound().and_then(|bound| Scale::of(network).objective(bound)))?;
        object.field("stopped", filtered.stop().map(stop_name))?;
        object.field("stats", json!({"checks": filtered.checks(), "seconds": json::seconds(filtered.elapsed())}))?;
        object.end()
    }

    fn print_text(&self, quiet: bool, out: &mut Out) -> io::Result<()> {
        let Self { network, filtered } = self;
        if !quiet {
            network.variables().try_for_each(|variable| self.print_domain(variable, out))?;
            writeln!(out)?;
        }
        let values: u64 = network.variables().map(|variable| network.domain(variable).len() as u64).sum();
        text::row(out, "status", self.status())?;
        text::row_if(out, "stopped", filtered.stop().map(stop_name))?;
        text::row(out, "algorithm", filtered.algorithm())?;
        text::row(out, "removed", format_args!("{} of {values} values", filtered.removed()))?;
        for &(fate, label) in FATES[..2].iter().filter(|_| self.is_lazy()) {
            text::row(
                out,
                label,
                network.variables().map(|variable| self.with_fate(variable, fate).count()).sum::<usize>(),
            )?;
        }
        text::row_if(out, "minimum", filtered.minimum().map(|variable| network.variable_name(variable)))?;
        text::row_if(out, "bound", filtered.bound().and_then(|bound| Scale::of(network).objective(bound)))?;
        text::row_if(out, "checks", filtered.checks())?;
        text::row(out, "time", text::seconds(filtered.elapsed()))
    }

    fn print_domain(&self, variable: VarId, out: &mut Out) -> io::Result<()> {
        let (name, domain) = (Visible(self.network.variable_name(variable)), self.network.domain(variable));
        if !self.is_lazy() {
            return writeln!(out, "{name} in {}", Visible(text::value_set(domain, self.filtered.indexes(variable))));
        }
        let sets =
            FATES.map(|(fate, label)| format!("{label} {}", text::value_set(domain, self.with_fate(variable, fate))));
        writeln!(out, "{name}: {}", Visible(sets.join(", ")))
    }
}
