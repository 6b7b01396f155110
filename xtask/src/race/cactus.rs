//! `cargo xtask cactus`: how many files each side answers within a given time.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use plotters::prelude::*;

use super::expected::Verdict;
use super::plot::{LATER, SOONER, ticks};
use super::record::{Run, read_csv};
use super::solvers::ARCWISE;

/// Shorter times are drawn as this.
const LEAST_SECONDS: f64 = 0.001;

/// Draws a cactus plot of arcwise and the best peer of each file, from the CSV files of races.
///
/// Only files that both sides ran are counted. If a solver ran a file more than once, the last run counts.
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The files that `cargo xtask race --csv` wrote
    #[arg(value_name = "CSV", required = true)]
    races: Vec<PathBuf>,
    /// The plot to write
    #[arg(long, value_name = "FILE")]
    svg: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let races: Vec<Vec<Run>> = arguments.races.iter().map(|path| read_csv(path)).collect::<Result<_>>()?;
    let runs = races.concat();
    let (files, sides) = sorted_times(&runs);
    ensure!(files > 0, "no file was run by both arcwise and a peer");
    let longest = runs.iter().map(Run::counted_seconds).fold(1.0, f64::max) * 1.1;

    let page = SVGBackend::new(&arguments.svg, (760, 460)).into_drawing_area();
    page.fill(&WHITE)?;
    let times = (LEAST_SECONDS..longest).log_scale().with_key_points(ticks(LEAST_SECONDS, longest));
    let mut chart = ChartBuilder::on(&page)
        .caption(format!("Files answered, of {files}"), ("sans-serif", 20))
        .margin(15)
        .x_label_area_size(45)
        .y_label_area_size(55)
        .build_cartesian_2d(times, 0..files + 1)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .x_desc("seconds for each file (log scale)")
        .y_desc("files")
        .x_label_formatter(&|seconds| seconds.to_string())
        .label_style(("sans-serif", 15))
        .draw()?;
    for (times, (name, colour)) in sides.iter().zip([(ARCWISE, SOONER), ("the best peer of each file", LATER)]) {
        let steps = times.iter().enumerate().flat_map(|(before, &time)| [(time, before), (time, before + 1)]);
        let style = colour.stroke_width(2);
        chart
            .draw_series(LineSeries::new(steps.chain([(longest, times.len())]), style))?
            .label(format!("{name}: {}", times.len()))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperLeft).background_style(WHITE).label_font(("sans-serif", 15)).draw()?;
    page.present().with_context(|| format!("cannot write {}", arguments.svg.display()))
}

/// The number of files that both sides ran, and the seconds of the right answers of arcwise and of the best peers.
fn sorted_times(runs: &[Run]) -> (usize, [Vec<f64>; 2]) {
    let mut files: BTreeMap<&str, BTreeMap<&str, &Run>> = BTreeMap::new();
    for run in runs {
        files.entry(&run.path).or_default().insert(&run.solver, run);
    }
    files.retain(|_, runs| runs.contains_key(ARCWISE) && runs.len() > 1);
    let side = |ours: bool| {
        let counts = |run: &&&Run| (run.solver == ARCWISE) == ours && run.verdict == Verdict::Right;
        let best = files.values().filter_map(|runs| runs.values().filter(counts).map(|run| run.time).min());
        let mut times: Vec<f64> = best.map(|time| time.as_secs_f64().max(LEAST_SECONDS)).collect();
        times.sort_by(f64::total_cmp);
        times
    };
    (files.len(), [side(true), side(false)])
}
