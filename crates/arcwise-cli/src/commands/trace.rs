//! `arcwise trace`.

use std::io::Write;
use std::path::{Path, PathBuf};

use arcwise::Variant;
use arcwise::csp_formats::Format;
use csp_lab::trace::{self, Trace};

use crate::failure::Failure;
use crate::input::{Input, Reading, STANDARD_STREAM};
use crate::limits::parse_count;
use crate::print::{Out, message};
use crate::variant::VariantParser;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  arcwise trace puzzle.xml --algorithm ac3 --output ac3.html
  arcwise trace puzzle.xml --algorithm ac7,lac7 --output both.html
  arcwise trace problem.wcsp --algorithm fdac-star --search --output tree.html
  arcwise generate queens 3 | arcwise trace - --max-csp --algorithm plfc-dac --json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The algorithm to replay, or several to show side by side: `arcwise algorithms` lists them and their settings.
    /// auto is ac3 on a hard network and fdac-star on a weighted one
    #[arg(long, short, value_name = "NAME", default_value = "auto", hide_possible_values = true, ignore_case = true)]
    #[arg(value_parser = VariantParser, value_delimiter = ',')]
    algorithm: Vec<Variant>,
    /// Searches while the consistency is maintained, and shows the tree. An algorithm that cannot filter always does
    #[arg(long)]
    search: bool,
    /// Cuts each run after this many steps
    #[arg(long, value_name = "N", default_value = "50k", value_parser = parse_count)]
    steps: u64,
    #[command(flatten)]
    reading: Reading,
    /// Writes the web page here, or to standard output for -
    #[arg(long, short, value_name = "PAGE.html", required_unless_present = "json")]
    output: Option<PathBuf>,
    /// Prints the network and the events as one JSON object
    #[arg(long, conflicts_with = "output")]
    json: bool,
}

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> Result<(), Failure> {
    let problem = arguments.input.read()?;
    let step_limit = usize::try_from(arguments.steps).unwrap_or(usize::MAX);
    let options = trace::Options::new().search(arguments.search).step_limit(step_limit);
    let mut trace = Trace::new(arguments.reading.apply(problem.network()), options).map_err(failure)?;
    for variant in &arguments.algorithm {
        trace.record(variant.clone()).map_err(failure)?;
    }
    for name in trace.cut_runs() {
        message::warning(format_args!("the run of `{name}` is cut after {step_limit} steps; --steps N shows more"));
    }
    match arguments.output.as_deref() {
        None => Ok(writeln!(out, "{}", trace.to_json())?),
        Some(path) if path == Path::new(STANDARD_STREAM) => Ok(out.write_all(trace.to_html().as_bytes())?),
        Some(path) => save(path, &trace.to_html(), problem.companions().chain([arguments.input.path()])),
    }
}

fn save<'a>(path: &Path, page: &str, mut inputs: impl Iterator<Item = &'a Path>) -> Result<(), Failure> {
    let is_input = |path: PathBuf| inputs.any(|input| input.canonicalize().is_ok_and(|input| input == path));
    let saved = if path.canonicalize().is_ok_and(is_input) {
        Err("it is the input".to_owned())
    } else if Format::from_path(path).is_some() || Format::of_network_in(path).is_some() {
        Err("that is the name of a network; end it in .html".to_owned())
    } else {
        std::fs::write(path, page).map_err(|error| error.to_string())
    };
    saved.map_err(|cause| Failure::Usage(format!("cannot save the page as `{}`: {cause}", path.display())))
}

fn failure(error: trace::Error) -> Failure {
    match error {
        trace::Error::Algorithm(mut error) => {
            // The library offers a tuned engine, which cannot be traced.
            if let arcwise::Error::Unsuitable { alternative, .. } = &mut error {
                *alternative = None;
            }
            error.into()
        }
        other => Failure::Usage(other.to_string()),
    }
}
