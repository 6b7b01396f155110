//! Runs contenders on samples of networks, and holds their answers against each other.

mod check;
mod contender;
mod files;
mod plot;
mod results;
mod run;
mod sample;

use std::path::PathBuf;

use arcwise::{Control, Network};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

pub use check::Definition;
pub use contender::Contender;
pub use plot::Plot;
pub use results::{Point, Results};
pub use run::{Metric, Run, timed};
pub use sample::Sample;

/// Any error of your own code.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// Why an experiment gave no results.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A contender failed its [check](Contender::check).
    #[error("{contender} is wrong: {fault}, on this network:\n{}", check::describe(network))]
    #[non_exhaustive]
    Wrong {
        /// Its name.
        contender: String,
        /// What it did.
        fault: String,
        /// A network on which it does that, and from which no term can be dropped.
        network: Box<Network>,
    },
    /// Two contenders gave answers that cannot both be right.
    #[error("{place}: {first}, but {second}")]
    #[non_exhaustive]
    Disagreement {
        /// The sample and the seed.
        place: String,
        /// One contender and its answer.
        first: String,
        /// The other.
        second: String,
    },
    /// A network could not be made, or a contender could not take it.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Failed {
        /// The sample, the seed and the contender.
        place: String,
        /// What went wrong.
        cause: BoxError,
    },
    /// Results go by the contenders' names, and two have this one.
    #[error("two contenders are named `{0}`")]
    SameName(String),
    /// A file could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file or its folder.
        path: PathBuf,
        /// What went wrong.
        cause: std::io::Error,
    },
}

/// Samples of networks, and the contenders to run on them. The crate's front page has an example.
#[derive(Clone, Debug)]
#[must_use]
pub struct Experiment {
    name: String,
    samples: Vec<Sample>,
    contenders: Vec<Contender>,
    networks: usize,
    control: Control,
    threads: usize,
    shows_progress: bool,
}

impl Experiment {
    /// An empty experiment with 10 networks in each sample, no limit, and a thread for each core. Its files bear `name`.
    pub fn new(name: impl Into<String>) -> Self {
        let (samples, contenders, control) = (Vec::new(), Vec::new(), Control::new());
        Self { name: name.into(), samples, contenders, networks: 10, control, threads: 0, shows_progress: false }
    }

    /// Adds samples. Each is a point of the results.
    pub fn samples(mut self, samples: impl IntoIterator<Item = Sample>) -> Self {
        self.samples.extend(samples);
        self
    }

    /// Adds contenders.
    pub fn contenders(mut self, contenders: impl IntoIterator<Item = Contender>) -> Self {
        self.contenders.extend(contenders);
        self
    }

    /// Draws the networks of the seeds 0 to `networks - 1` from each sample that [has so many](Sample::at_most).
    pub fn networks(self, networks: usize) -> Self {
        Self { networks, ..self }
    }

    /// Sets the limits of each run. A run that meets one is [capped](Metric::Capped).
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Works on this many networks at once. With 0, that is `RAYON_NUM_THREADS` or else the number of cores.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Shows a progress bar, if standard error is a terminal.
    pub fn progress(self, shows_progress: bool) -> Self {
        Self { shows_progress, ..self }
    }

    /// [Checks](Contender::check) each contender, and then runs them all.
    ///
    /// # Errors
    /// If a contender fails its check or refuses a network, or if two disagree or share a name.
    pub fn run(&self) -> Result<Results, Error> {
        for (at, contender) in self.contenders.iter().enumerate() {
            if self.contenders[..at].iter().any(|other| other.name() == contender.name()) {
                return Err(Error::SameName(contender.name().to_owned()));
            }
            contender.check()?;
        }
        let seeds = |sample: &Sample| 0..self.networks.min(sample.most_networks) as u64;
        let jobs: Vec<(&Sample, u64)> =
            self.samples.iter().flat_map(|sample| seeds(sample).map(move |seed| (sample, seed))).collect();
        let bar = self.progress_bar(jobs.len());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool = pool.map_err(|cause| Error::Failed { place: self.name.clone(), cause: cause.into() })?;
        let run = |&(sample, seed): &(&Sample, u64)| self.run_network(sample, seed).inspect(|_| bar.inc(1));
        let runs: Result<Vec<Vec<Run>>, Error> = pool.install(|| jobs.par_iter().with_max_len(1).map(run).collect());
        bar.finish_and_clear();

        let mut runs = runs?.into_iter();
        let point = |sample: &Sample| {
            let networks: Vec<Vec<Run>> = runs.by_ref().take(seeds(sample).count()).collect();
            let of_contender = |(at, contender): (usize, &Contender)| {
                (contender.name().to_owned(), networks.iter().map(|runs| runs[at]).collect())
            };
            let runs = self.entered(sample).enumerate().map(of_contender).collect();
            Point { class: sample.class.clone(), x: sample.x, runs }
        };
        Ok(Results { name: self.name.clone(), points: self.samples.iter().map(point).collect() })
    }

    fn progress_bar(&self, jobs: usize) -> ProgressBar {
        let style = ProgressStyle::with_template("{msg:20} {wide_bar} {pos}/{len} networks, {elapsed}");
        let bar = if self.shows_progress { ProgressBar::new(jobs as u64) } else { ProgressBar::hidden() };
        bar.with_style(style.expect("the template is well formed")).with_message(self.name.clone())
    }

    fn entered(&self, sample: &Sample) -> impl Iterator<Item = &Contender> {
        self.contenders.iter().filter(|contender| !sample.skipped.iter().any(|name| name == contender.name()))
    }

    fn run_network(&self, sample: &Sample, seed: u64) -> Result<Vec<Run>, Error> {
        let place = || format!("{}: {} at {}, seed {seed}", self.name, sample.class, sample.x);
        let network = sample.network(seed).map_err(|cause| Error::Failed { place: place(), cause })?;
        let mut runs: Vec<Run> = Vec::new();
        for contender in self.entered(sample) {
            let run = contender.run(&network, &self.control);
            let run =
                run.map_err(|cause| Error::Failed { place: format!("{}, {}", place(), contender.name()), cause })?;
            if let Some((other, earlier)) = self.entered(sample).zip(&runs).find(|(_, other)| !run.agrees_with(other)) {
                let [first, second] = [(other, earlier), (contender, &run)]
                    .map(|(contender, run)| format!("{} {}", contender.name(), run.answer()));
                return Err(Error::Disagreement { place: place(), first, second });
            }
            runs.push(Run { seed, ..run });
        }
        Ok(runs)
    }
}
