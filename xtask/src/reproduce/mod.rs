//! Redoes each paper's experiments, and writes a report with its data and plots.

mod contenders;
mod lab;
mod papers;
mod report;
mod stale;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use cpu_time::ProcessTime;

use self::lab::{Lab, Scale};
use self::papers::Paper;
use crate::workspace;

/// Redo the papers' experiments with fixed seeds, and write reports, data and plots
///
/// A finding that does not hold is reported as such. The command fails only if algorithms disagree on an answer, or a
/// result that the project promises is missed, such as a published count that we match to the digit.
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The one paper to redo [default: all]
    paper: Option<Paper>,
    /// Run every experiment on smaller samples
    #[arg(long)]
    quick: bool,
    /// The folder that holds CELAR's scen03, scen05, scen08, scen09 and scen11
    #[arg(long, value_name = "DIR")]
    celar: Option<PathBuf>,
    /// Where the reports go [default: target/reproduce, or docs/experiments with --check]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write nothing: redo the first network of each point, and fail if the counts in the reports' data are stale
    #[arg(long, conflicts_with = "quick")]
    check: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (scale, default_out) = match arguments {
        Arguments { check: true, .. } => (Scale::Check, "docs/experiments"),
        Arguments { quick: true, .. } => (Scale::Quick, "target/reproduce"),
        _ => (Scale::Full, "target/reproduce"),
    };
    let out = arguments.out.clone().unwrap_or_else(|| workspace::root().join(default_out));
    let lab = Lab::new(scale, arguments.celar.clone())?;
    if arguments.check {
        ensure!(out.is_dir(), "there are no reports in {}", out.display());
    } else {
        report::create_folder(&out)?;
    }
    let mut failures = Vec::new();
    for &paper in Paper::value_variants().iter().filter(|&&paper| arguments.paper.is_none_or(|only| only == paper)) {
        let (name, started) = (paper.name(), ProcessTime::now());
        let report = paper.redo(&lab)?;
        report.skipped().for_each(|notice| eprintln!("{name}: {notice}"));
        if arguments.check {
            let comparison = stale::compare(report.data(), &out.join(&name))?;
            println!("{name}: {} rows are current and {} stale", comparison.current, comparison.stale.len());
            failures.extend(comparison.stale);
        } else {
            let path = report.write(&out, &name, &lab.method(&name, started.elapsed()))?;
            println!("{}: {}", path.display(), report.summary());
            failures.extend(report.broken_promises().map(|promise| format!("{name}: {promise}")));
        }
    }
    let heading = match scale {
        Scale::Check => "stale counts; `cargo xtask reproduce PAPER --celar DIR --out docs/experiments` renews them",
        _ => "promised results were missed",
    };
    ensure!(failures.is_empty(), "{heading}:\n  {}", failures.join("\n  "));
    Ok(())
}
