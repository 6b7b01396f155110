//! `arcwise info`.

use std::collections::BTreeMap;
use std::io;

use arcwise::csp_formats::Format;
use arcwise::wcsp::{self, Analysis};
use arcwise::{Engine, Network};
use indicatif::HumanBytes;
use serde_json::json;

use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::print::{Out, Scale, json, text};

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  arcwise info problem.wcsp.xz --json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    reading: Reading,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

struct Description<'a> {
    network: &'a Network,
    format: Format,
    values: u64,
    smallest_domain: usize,
    largest_domain: usize,
    hard_terms: usize,
    /// The number of terms of each arity.
    arities: BTreeMap<usize, usize>,
    /// The engines that would take turns, the favourite first.
    engines: Vec<Engine>,
    /// What the weighted engine finds before it searches, if the network goes there.
    structure: Option<Analysis>,
}

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> Result<(), Failure> {
    let problem = arguments.input.read()?;
    let description = Description::new(arguments.reading.apply(problem.network()), problem.format());
    Ok(if arguments.json { description.print_json(out) } else { description.print_text(out) }?)
}

impl<'a> Description<'a> {
    fn new(network: &'a Network, format: Format) -> Self {
        let sizes = network.variables().map(|variable| network.domain(variable).len());
        let mut arities = BTreeMap::new();
        network.terms().for_each(|(_, term)| *arities.entry(term.arity()).or_default() += 1);
        let engines = Engine::lineup(network);
        Self {
            network,
            format,
            values: sizes.clone().map(|size| size as u64).sum(),
            smallest_domain: sizes.clone().min().unwrap_or_default(),
            largest_domain: sizes.max().unwrap_or_default(),
            hard_terms: network.terms().filter(|&(term, _)| network.is_hard_term(term)).count(),
            arities,
            structure: (engines[0] == Engine::Weighted)
                .then(|| wcsp::analyse(network, &wcsp::Options::new()).ok())
                .flatten(),
            engines,
        }
    }

    fn engine_names(&self) -> Vec<&'static str> {
        self.engines.iter().map(|engine| engine.name()).collect()
    }

    fn goal(&self) -> &'static str {
        match self.network.has_objective() {
            false => "satisfy",
            true if self.network.units().is_maximising() => "maximise",
            true => "minimise",
        }
    }

    fn print_json(&self, out: &mut Out) -> io::Result<()> {
        let network = self.network;
        let mut object = json::Object::new(out);
        object.field("name", network.name())?;
        object.field("format", self.format.name())?;
        object.field("variables", network.variable_count())?;
        object.field("values", self.values)?;
        object.field("smallest_domain", self.smallest_domain)?;
        object.field("largest_domain", self.largest_domain)?;
        object.field("terms", network.term_count())?;
        object.field("hard_terms", self.hard_terms)?;
        object.field("arities", &self.arities)?;
        object.field("goal", self.goal())?;
        object.number("top", Scale::of(network).objective(network.top()))?;
        object.field("engine", self.engines[0].name())?;
        object.field("engines", self.engine_names())?;
        let structure = |found: &Analysis| {
            json!({
                "variables": found.variable_count(),
                "values": found.value_count(),
                "components": found.component_count(),
                "width": found.width(),
                "elimination_bytes": found.elimination_bytes(),
            })
        };
        object.field("reduced", self.structure.as_ref().map(structure))?;
        object.end()
    }

    fn print_text(&self, out: &mut Out) -> io::Result<()> {
        let Self { network, values, smallest_domain, largest_domain, hard_terms, .. } = self;
        let sizes = match smallest_domain == largest_domain {
            true => largest_domain.to_string(),
            false => format!("{smallest_domain} to {largest_domain}"),
        };
        let arities: Vec<String> =
            self.arities.iter().map(|(arity, terms)| format!("{terms} of arity {arity}")).collect();
        let energy = if network.units().is_energy() { " the energy" } else { "" };

        text::row_if(out, "name", Some(network.name()).filter(|name| !name.is_empty()))?;
        text::row(out, "format", self.format)?;
        text::row(out, "variables", network.variable_count())?;
        text::row(out, "values", format_args!("{values}, {sizes} per variable"))?;
        text::row(out, "terms", format_args!("{}, of which {hard_terms} hard", network.term_count()))?;
        text::row_if(out, "arities", (!arities.is_empty()).then(|| arities.join(", ")))?;
        text::row(out, "goal", format_args!("{}{energy}", self.goal()))?;
        text::row_if(out, "top", Scale::of(network).objective(network.top()))?;
        text::row(out, "engine", self.engines[0])?;
        text::row(out, "in turns", self.engine_names().join(", "))?;
        self.structure.iter().try_for_each(|found| print_structure(found, out))
    }
}

fn print_structure(found: &Analysis, out: &mut Out) -> io::Result<()> {
    if found.variable_count() == 0 {
        return text::row(out, "reduced to", "nothing: no search is needed");
    }
    text::row(
        out,
        "reduced to",
        format_args!("{} variables with {} values", found.variable_count(), found.value_count()),
    )?;
    text::row(out, "components", found.component_count())?;
    text::row(out, "width", found.width().map_or("too large to be of use".to_owned(), |width| width.to_string()))?;
    let memory = |bytes: f64| match bytes < u64::MAX as f64 {
        true => format!("would take {}", HumanBytes(bytes as u64)),
        false => format!("would take {bytes:.1e} bytes"),
    };
    text::row_if(out, "elimination", found.elimination_bytes().map(memory))
}
