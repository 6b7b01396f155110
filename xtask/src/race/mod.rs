//! `cargo xtask race`: arcwise against its peers on the rows of an `expected.tsv`.

pub(crate) mod cactus;
mod expected;
mod plot;
pub(crate) mod process;
mod record;
mod solvers;
mod table;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use self::expected::{Answer, Half, Row, Verdict};
use self::record::{Heat, Run};
use self::solvers::{Arcwise, Peer, PeerName, PeerPaths};
use crate::workspace::cargo;

/// How the name of a run with a single engine starts.
const ENGINE: &str = "--engine ";
/// The time in which a `reach:` row must have its solution.
const REACH_LIMIT: Duration = Duration::from_secs(10);

/// Runs arcwise and its peers back to back, checks each answer, and prints a Markdown table.
///
/// A row goes to the peer that its `peer` column names. Without one, XCSP3 files go to cosoco and ACE, and weighted
/// files to toulbar2. Of several peers the fastest counts. Times are wall-clock times of whole processes, except that a
/// peer which Python drives is timed without Python's work; its peak memory does include Python's. The task fails if arcwise gives a wrong answer.
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The folder that holds expected.tsv (columns: path, suite or kind, answer, and optionally peer and flags)
    #[arg(long, value_name = "DIR")]
    instances: PathBuf,
    /// The suites to run, such as read, soft, structure, hard or frontier
    #[arg(long, value_name = "NAME", value_delimiter = ',', required = true)]
    suite: Vec<String>,
    /// Runs only the rows whose path contains one of these texts
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    /// Runs only the odd rows of each suite, or only the even ones
    #[arg(long)]
    half: Option<Half>,
    /// The time that each run gets
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u64).range(1..))]
    time_limit: u64,
    /// Runs each solver so many times on each row, and keeps the median
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Runs arcwise alone, and fails unless it finishes every row
    #[arg(long, conflicts_with_all = ["peers", "reuse_peers", "engines", "against"])]
    no_peer: bool,
    /// Races these peers, whatever the list names
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    peers: Vec<PeerName>,
    /// Races arcwise against itself with each `--engine`, of which the fastest counts
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 0..=1, default_missing_value = "hard,weighted,learning")]
    engines: Vec<String>,
    /// Races another arcwise binary, such as the last release
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Takes the peers' figures from the CSV file of an earlier race, and does not run them
    #[arg(long, value_name = "FILE")]
    reuse_peers: Option<PathBuf>,
    /// An arcwise that is already built [default: build it in release mode]
    #[arg(long, value_name = "FILE", env = "ARCWISE")]
    binary: Option<PathBuf>,
    /// Gives arcwise the unpacked copy of an XCSP3 file that the peers get, not the compressed file
    #[arg(long)]
    unpacked: bool,
    /// Writes every run to a CSV file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Plots the ratios in an SVG file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    paths: PeerPaths,
    /// More arguments for arcwise
    #[arg(last = true, value_name = "ARGUMENTS")]
    extra: Vec<String>,
}

/// Everyone who runs.
struct Field {
    ours: Arcwise,
    /// Single engines, and another binary.
    variants: Vec<Arcwise>,
    peers: Vec<Peer>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let rows = expected::read(&arguments.instances, |row| arguments.selects(row))?;
    let earlier = arguments.reuse_peers.as_deref().map(record::read_csv).transpose()?;
    let field = Field::gather(arguments, &rows)?;

    let mut heats = Vec::new();
    table::print_header(!arguments.no_peer);
    for row in &rows {
        let mut heat = field.race(arguments, row)?;
        let reused = earlier.iter().flatten().filter(|run| run.path == row.name && run.solver != solvers::ARCWISE);
        heat.peers.extend(reused.cloned());
        table::print_row(&heat, !arguments.no_peer);
        heats.push(heat);
        // Rewritten after each row, so that an interrupted race keeps what it has measured.
        arguments.csv.as_deref().map(|path| record::write_csv(path, &heats)).transpose()?;
    }
    table::print_summary(&arguments.suite, &heats);
    arguments.svg.as_deref().map(|path| plot::draw(path, &arguments.suite.join(", "), &heats)).transpose()?;

    let fails = |run: &Run| run.verdict == Verdict::Wrong || (arguments.no_peer && run.verdict != Verdict::Right);
    // A single engine may refuse a file, but it must not give a wrong answer.
    let engine_errs = |run: &Run| run.solver.starts_with(ENGINE) && fails(run) && run.answer != "refused";
    let failed = heats.iter().filter(|heat| fails(&heat.ours) || heat.peers.iter().any(engine_errs));
    let failed: Vec<&str> = failed.map(|heat| &*heat.ours.path).collect();
    ensure!(failed.is_empty(), "arcwise does not give the expected answer on {}", failed.join(", "));
    Ok(())
}

impl Arguments {
    fn selects(&self, row: &Row) -> bool {
        self.suite.contains(&row.suite)
            && (self.only.is_empty() || self.only.iter().any(|text| row.name.contains(text)))
            && self.half.is_none_or(|half| half == row.half)
    }

    /// The peers to run on `row`.
    fn peers_of(&self, row: &Row) -> Result<Vec<PeerName>> {
        let replaced = self.no_peer || self.reuse_peers.is_some() || !self.engines.is_empty() || self.against.is_some();
        let names = if replaced || !self.peers.is_empty() { self.peers.clone() } else { PeerName::listed(row)? };
        Ok(names.into_iter().filter(|name| name.takes(row)).collect())
    }
}

impl Field {
    fn gather(arguments: &Arguments, rows: &[Row]) -> Result<Self> {
        let names: Vec<Vec<PeerName>> = rows.iter().map(|row| arguments.peers_of(row)).collect::<Result<_>>()?;
        let mut peers = Vec::new();
        for name in names.into_iter().flatten().collect::<BTreeSet<_>>() {
            match Peer::find(name, &arguments.paths) {
                Some(peer) => peers.push(peer),
                None => eprintln!("{} is missing: {}", name.text(), name.how_to_install()),
            }
        }
        let binary = arguments.binary.clone().map_or_else(build_arcwise, Ok)?;
        let engine = |engine: &String| Arcwise {
            name: format!("{ENGINE}{engine}"),
            binary: binary.clone(),
            arguments: [&arguments.extra[..], &["--engine".to_owned(), engine.clone()]].concat(),
        };
        let other = |binary| Arcwise { name: "other arcwise".to_owned(), binary, arguments: Vec::new() };
        let variants = arguments.engines.iter().map(engine).chain(arguments.against.clone().map(other)).collect();
        let ours = Arcwise { name: solvers::ARCWISE.to_owned(), binary, arguments: arguments.extra.clone() };
        Ok(Self { ours, variants, peers })
    }

    fn race(&self, arguments: &Arguments, row: &Row) -> Result<Heat> {
        let limit = Duration::from_secs(arguments.time_limit);
        let limit = if matches!(row.answer, Answer::Reach(_)) { limit.min(REACH_LIMIT) } else { limit };
        let names = arguments.peers_of(row)?;
        let peers: Vec<&Peer> = self.peers.iter().filter(|peer| names.contains(&peer.name())).collect();
        let folder = tempfile::tempdir()?;
        let we_unpack = arguments.unpacked && row.is_xcsp3();
        let unpack = we_unpack || peers.iter().any(|peer| peer.name().needs_unpacked(row));
        let plain = if unpack { process::unpack(&row.path, folder.path())? } else { row.path.clone() };
        let file = |unpacked: bool| if unpacked { &plain } else { &row.path };

        let ours = median(arguments.repeats, || self.ours.run(row, file(we_unpack), limit, None))?;
        let mut heat = Heat { ours, peers: Vec::new() };
        // Only the fastest rival counts, so the next need not run for longer than the best so far.
        let to_beat = |heat: &Heat| heat.rival().filter(|run| run.verdict == Verdict::Right).map(|run| run.time);
        for variant in &self.variants {
            let run = median(arguments.repeats, || variant.run(row, file(we_unpack), limit, to_beat(&heat)))?;
            heat.peers.push(run);
        }
        for peer in peers {
            let input = file(peer.name().needs_unpacked(row));
            let run = median(arguments.repeats, || peer.run(row, input, folder.path(), limit, to_beat(&heat)))?;
            heat.peers.push(run);
        }
        Ok(heat)
    }
}

/// The run of median time. One that is wrong or unfinished ends the series and stands for it.
fn median(repeats: u32, mut run: impl FnMut() -> Result<Run>) -> Result<Run> {
    let mut runs = Vec::new();
    for _ in 0..repeats {
        let run = run()?;
        if run.verdict != Verdict::Right {
            return Ok(run);
        }
        runs.push(run);
    }
    runs.sort_by_key(|run| run.time);
    Ok(runs.swap_remove(runs.len() / 2))
}

fn build_arcwise() -> Result<PathBuf> {
    let mut build = cargo();
    build.args(["build", "--release", "--package", "arcwise-cli", "--message-format", "json-render-diagnostics"]);
    let output = build.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "arcwise does not build");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let executable = messages.flatten().filter_map(|message| message["executable"].as_str().map(PathBuf::from)).last();
    executable.context("Cargo built no binary")
}
