//! How much of each experiment is run, and on which files.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use csp_lab::{Contender, Experiment, Results, Sample};

const CELAR_SCENARIOS: [&str; 5] = ["scen03", "scen05", "scen08", "scen09", "scen11"];

/// How much of each experiment is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    /// The papers' samples.
    Full,
    /// Fewer points and smaller samples.
    Quick,
    /// Every point, with one network each.
    Check,
}

pub(super) struct Lab {
    scale: Scale,
    celar: Option<PathBuf>,
}

impl Lab {
    pub(super) fn new(scale: Scale, celar: Option<PathBuf>) -> Result<Self> {
        for path in celar.iter().flat_map(|folder| CELAR_SCENARIOS.map(|scenario| folder.join(scenario))) {
            ensure!(path.is_dir(), "--celar: there is no folder {}", path.display());
        }
        Ok(Self { scale, celar })
    }

    pub(super) fn is_full(&self) -> bool {
        self.scale == Scale::Full
    }

    /// The points of an experiment. The quick ones must be among the full ones, so that either report can be checked.
    pub(super) fn pick<T>(&self, full: T, quick: T) -> T {
        if self.scale == Scale::Quick { quick } else { full }
    }

    /// The number of networks at each point.
    pub(super) fn sample_size(&self, full: usize, quick: usize) -> usize {
        if self.scale == Scale::Check { 1 } else { self.pick(full, quick) }
    }

    /// One sample for each of these CELAR scenarios, if the files are at hand. Every binary constraint is made hard,
    /// and the preset frequencies that may move are left out.
    pub(super) fn celar(&self, scenarios: &[&'static str]) -> Option<Vec<Sample>> {
        let folder = self.celar.as_ref()?;
        let sample = |&scenario: &&str| {
            let path = folder.join(scenario);
            Sample::new(scenario, 0.0, move |_| {
                let network = csp_formats::read_path(&path, &Default::default())?.into_network();
                let kept = network.terms().filter(|&(id, term)| term.arity() == 2 || network.is_hard_term(id));
                Ok(network.with_terms(kept.map(|(id, _)| id)).to_hard())
            })
        };
        Some(scenarios.iter().map(sample).collect())
    }

    /// Runs `contenders` on the networks of seeds 0 to `sample_size - 1` of each sample.
    pub(super) fn measure(
        &self,
        name: &str,
        samples: impl IntoIterator<Item = Sample>,
        sample_size: usize,
        contenders: &[Contender],
    ) -> Result<Results> {
        let experiment = Experiment::new(name).samples(samples).contenders(contenders.iter().cloned());
        Ok(experiment.networks(sample_size).progress(true).run()?)
    }

    /// The paragraph that says how a report was made.
    pub(super) fn method(&self, paper: &str, took: Duration) -> String {
        let (flag, samples) =
            self.pick(("", ""), (" --quick", " **This is a quick run, on smaller samples than the paper's.**"));
        let celar = if self.celar.is_some() { " --celar DIR" } else { "" };
        let cpuinfo = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
        format!(
            "Written by `cargo xtask reproduce {paper}{flag}{celar}` in {:.0} s of processor time ({}, {}).{samples} \
             A sample of k networks has the seeds 0 to k − 1, and figures are means over it. Each run is on one \
             thread, and its time is that thread's processor time.",
            took.as_secs_f64().ceil(),
            model.map_or(std::env::consts::ARCH, |model| model.1.trim()),
            std::env::consts::OS,
        )
    }
}
