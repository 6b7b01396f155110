//! `cargo xtask compare`: holds the engines against another solver on networks too large for brute force.

mod weighted;
mod xcsp3;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use indicatif::ProgressBar;
use rayon::prelude::*;

/// Solves random networks with arcwise and with another solver, and fails if arcwise is shown to be wrong.
///
/// By default the networks are cost tables of mixed arity, shape and range, and the other solver is toulbar2. arcwise
/// solves each twice: with its defaults, and with some techniques off and a small memory budget.
///
/// With --xcsp3 they mix the constraints and objectives of XCSP3-core, and each engine solves each one.
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// How many networks to draw
    #[arg(long, value_name = "N", default_value_t = 3000)]
    networks: u64,
    /// The seed of the first network
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The time that each run gets
    #[arg(long, value_name = "SECONDS", default_value_t = 2)]
    time_limit: u64,
    /// Where to keep the networks on which the solvers disagree
    #[arg(long, value_name = "DIR", default_value = "target/compare")]
    out: PathBuf,
    /// toulbar2's binary
    #[arg(long, value_name = "FILE", env = "TOULBAR2", default_value = "toulbar2")]
    toulbar2: PathBuf,
    /// Draws XCSP3 models
    #[arg(long)]
    xcsp3: bool,
    /// The other XCSP3 solver, which must print the competition's lines. {} stands for the file
    #[arg(long, value_name = "COMMAND", requires = "xcsp3", default_value = "cosoco {} -model=2")]
    peer: String,
    /// The arcwise that solves the XCSP3 models
    #[arg(long, value_name = "FILE", requires = "xcsp3", default_value = "target/release/arcwise")]
    binary: PathBuf,
    /// The engines that solve the XCSP3 models; auto lets them take turns
    #[arg(long, value_name = "NAMES", requires = "xcsp3", value_delimiter = ',', default_value = "auto,learning,hard")]
    engines: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    fs::create_dir_all(&arguments.out)?;
    if arguments.xcsp3 { xcsp3::run(arguments) } else { weighted::run(arguments) }
}

/// The verdict on the network of each seed.
fn for_each_seed<V: Send>(arguments: &Arguments, judge: impl Fn(u64) -> Result<V> + Send + Sync) -> Result<Vec<V>> {
    let bar = ProgressBar::new(arguments.networks);
    let seeds = (0..arguments.networks).into_par_iter().map(|at| arguments.seed.wrapping_add(at));
    let verdicts = seeds.map(judge).inspect(|_| bar.inc(1)).collect();
    bar.finish_and_clear();
    verdicts
}

fn pick<T: Copy>(random: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}
