//! Runs a list of algorithms over ranges of random networks or over files, and writes CSV files and plots.

mod range;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use arcwise::{Control, Variant};
use csp_formats::{Format, ReadOptions};
use csp_generate::Random;
use csp_lab::{Contender, Experiment, Sample};

use self::range::Range;
use crate::workspace;

/// Run algorithms over ranges of random networks or over files, and write CSV files and plots
///
/// A RANGE is a number, a list such as 10,20,40, or FIRST..LAST:STEP. The parameter with the most values goes on the
/// horizontal axis, and each choice of the others gets a panel. The command fails if two algorithms disagree.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  cargo xtask sweep -a ac3,ac3d,ac7,lac7 --variables 40 --values 15 --density 0.3,1 --tightness 0.5..0.9:0.02
  cargo xtask sweep -a dac-star,dac-star:dac-order=max-cardinality --search --max-csp --variables 10..20:2 --tightness 0.8
  cargo xtask sweep -a fc,mfc,ac3 --files instances/ --time-limit 10")]
pub(crate) struct Arguments {
    /// The algorithms, with any settings: `arcwise algorithms` lists them
    #[arg(long, short, value_name = "NAMES", value_delimiter = ',', required = true)]
    algorithms: Vec<Variant>,
    /// Search for a best solution, in place of filtering. That is the default if an algorithm cannot filter
    #[arg(long)]
    search: bool,
    /// Let every hard constraint be broken at cost 1
    #[arg(long)]
    max_csp: bool,
    /// Stop each run after this many seconds of wall-clock time
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// Stop each search after this many nodes
    #[arg(long, value_name = "N")]
    node_limit: Option<u64>,
    /// The number of networks to work on at once [default: one for each core]
    #[arg(long, short = 'j', value_name = "N")]
    threads: Option<usize>,
    /// Where the files go [default: target/sweep]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Networks, or folders of them, in place of random ones
    #[arg(long, value_name = "PATH", num_args = 1.., conflicts_with = "Generator", help_heading = "Files")]
    files: Vec<PathBuf>,
    /// Make every weighted constraint of the files hard
    #[arg(long, requires = "files", help_heading = "Files")]
    harden: bool,
    #[command(flatten)]
    generator: Generator,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Random networks")]
struct Generator {
    /// The number of variables
    #[arg(long, short = 'n', value_name = "RANGE", default_value = "20", value_parser = Range::whole)]
    variables: Range,
    /// The number of values of each
    #[arg(long, short = 'd', value_name = "RANGE", default_value = "10", value_parser = Range::whole)]
    values: Range,
    /// The share of the pairs of variables that have a constraint
    #[arg(long, value_name = "RANGE", default_value = "0.5")]
    density: Range,
    /// The number of constraints, in place of a density
    #[arg(long, value_name = "RANGE", value_parser = Range::whole, conflicts_with = "density")]
    constraints: Option<Range>,
    /// The share of the pairs of values that a constraint forbids
    #[arg(long, value_name = "RANGE", default_value = "0.5")]
    tightness: Range,
    /// The number of pairs that a constraint forbids, in place of a tightness
    #[arg(long, value_name = "RANGE", value_parser = Range::whole, conflicts_with = "tightness")]
    conflicts: Option<Range>,
    /// The number of networks at each point. They have the seeds from 0 up
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    networks: u32,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (x_label, samples) =
        if arguments.files.is_empty() { arguments.generator.samples()? } else { ("", file_samples(arguments)?) };
    let searches = arguments.search || arguments.algorithms.iter().any(|variant| !variant.algorithm().can_filter());
    let control = Control::new().time_limit(arguments.time_limit);
    let results = Experiment::new("sweep")
        .samples(samples.into_iter().map(|sample| if arguments.max_csp { sample.max_csp() } else { sample }))
        .contenders(arguments.algorithms.iter().cloned().map(if searches {
            Contender::search
        } else {
            Contender::filter
        }))
        .networks(arguments.generator.networks as usize)
        .control(arguments.node_limit.into_iter().fold(control, Control::node_limit))
        .threads(arguments.threads.unwrap_or(0))
        .progress(true)
        .run()?;
    println!("{results}\n");
    let out = arguments.out.clone().unwrap_or_else(|| workspace::root().join("target/sweep"));
    results.write(out, x_label)?.iter().for_each(|path| println!("{}", path.display()));
    Ok(())
}

fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

impl Generator {
    /// The name of the horizontal axis, and a sample for each choice of the four parameters.
    fn samples(&self) -> Result<(&'static str, Vec<Sample>)> {
        let parameters = [
            ("variables", &self.variables),
            ("values", &self.values),
            self.constraints.as_ref().map_or(("density", &self.density), |range| ("constraints", range)),
            self.conflicts.as_ref().map_or(("tightness", &self.tightness), |range| ("conflicts", range)),
        ];
        let axis = (0..parameters.len()).max_by_key(|&at| parameters[at].1.0.len()).expect("there are four");
        let choices = parameters.iter().fold(vec![Vec::new()], |choices, (_, range)| {
            choices
                .iter()
                .flat_map(|choice| range.0.iter().map(move |&value| [choice, &[value][..]].concat()))
                .collect()
        });
        let sample = |choice: Vec<f64>| {
            let words = |at: usize| format!("{} {}", parameters[at].0, choice[at]);
            let class = (0..parameters.len()).filter(|&at| at != axis).map(words).collect::<Vec<_>>().join(", ");
            let random = self.random(&choice);
            // A point that cannot be drawn should be refused before the others have taken their time.
            random.generate().with_context(|| format!("{class}, {}", words(axis)))?;
            Ok(Sample::random(class, choice[axis], random))
        };
        Ok((parameters[axis].0, choices.into_iter().map(sample).collect::<Result<_>>()?))
    }

    fn random(&self, choice: &[f64]) -> Random {
        let &[variables, values, graph, table] = choice else { unreachable!("there are four parameters") };
        let random = Random::new(variables as usize, values as usize);
        let random =
            if self.constraints.is_some() { random.constraints(graph as usize) } else { random.density(graph) };
        if self.conflicts.is_some() { random.conflicts(table as usize) } else { random.tightness(table) }
    }
}

fn file_samples(arguments: &Arguments) -> Result<Vec<Sample>> {
    let mut paths = Vec::new();
    for path in &arguments.files {
        let found = networks_in(path).with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(!found.is_empty(), "no file in {} has the suffix of a network", path.display());
        paths.extend(found);
    }
    let harden = arguments.harden;
    let sample = |path: PathBuf| {
        let sample = Sample::new(path.display().to_string(), 0.0, move |_| {
            let network = csp_formats::read_path(&path, &ReadOptions::new())?.into_network();
            Ok(if harden { network.to_hard() } else { network })
        });
        sample.at_most(1)
    };
    Ok(paths.into_iter().map(sample).collect())
}

/// `path` if it is a file or a CELAR folder, and else the networks at any depth below it, sorted.
fn networks_in(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !path.metadata()?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    if entries.iter().any(|entry| entry.file_name().is_some_and(|name| name.eq_ignore_ascii_case("var.txt"))) {
        return Ok(vec![path.to_owned()]);
    }
    entries.retain(|entry| entry.is_dir() || Format::from_path(entry).is_some());
    entries.sort();
    Ok(entries.iter().map(|entry| networks_in(entry)).collect::<std::io::Result<Vec<_>>>()?.concat())
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    /// The first four cells of each row of totals, and the plot of checks.
    fn sweep(arguments: &str) -> Result<(Vec<String>, String)> {
        let out = tempfile::tempdir()?;
        let words = ["xtask", "sweep", "--out", out.path().to_str().unwrap()].into_iter().chain(arguments.split(' '));
        let crate::Command::Sweep(arguments) = crate::Command::try_parse_from(words)? else { unreachable!() };
        run(&arguments)?;
        let rows = csv::Reader::from_path(out.path().join("sweep.csv"))?.into_records();
        let rows = rows.map(|row| row.unwrap().iter().take(4).collect::<Vec<_>>().join("|")).collect();
        Ok((rows, std::fs::read_to_string(out.path().join("sweep-checks.svg"))?))
    }

    #[test]
    fn the_longest_range_is_the_axis_and_the_others_are_panels() {
        let (rows, plot) = sweep("-a ac3,lac7 -n 4..6 -d 3 --conflicts 2,4 --networks 2").unwrap();
        assert_eq!((rows.len(), &*rows[11]), (12, "values 3, density 0.5, conflicts 4|6|lac7|2"));
        assert!(plot.contains("conflicts 2") && plot.contains("\nvariables\n"));
        assert!(sweep("-a ac3 --tightness 0.5,1.5").unwrap_err().to_string().ends_with("tightness 1.5"));
    }

    #[test]
    fn a_folder_gives_each_of_its_networks_once() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let arguments = format!("-a fc,ac3 --files {}", folder.path().display());
        std::fs::write(path("notes.md"), "No network.").unwrap();
        assert!(sweep(&arguments).unwrap_err().to_string().starts_with("no file in"));

        csp_formats::write_path(&csp_generate::zebra(), Format::Xcsp3, path("zebra.xml")).unwrap();
        std::fs::create_dir(path("radio")).unwrap();
        for (name, text) in
            [("radio/var.txt", "1 0\n2 0\n"), ("radio/dom.txt", "0 2 1 5\n"), ("radio/ctr.txt", "1 2 C > 2\n")]
        {
            std::fs::write(path(name), text).unwrap();
        }
        let (rows, plot) = sweep(&arguments).unwrap();
        assert!(rows.len() == 4 && rows[0].ends_with("radio|0|fc|1") && plot.contains("networks finished"), "{rows:?}");
        assert!(sweep(&format!("{arguments} -n 5")).is_err());
    }
}
