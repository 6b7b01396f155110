//! Results as CSV, and as a folder of files.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::run::Proof;
use super::{Error, Metric, Plot, Point, Results, Run};

/// One contender at one point. An empty cell is something that it does not count.
#[derive(Serialize)]
struct TotalRow<'a> {
    class: &'a str,
    x: String,
    algorithm: &'a str,
    networks: usize,
    failed: usize,
    capped: usize,
    total_checks: Option<u64>,
    total_nodes: Option<u64>,
    total_deleted: Option<u64>,
    total_peak_bytes: Option<u64>,
    total_microseconds: u128,
    first_checks: Option<u64>,
    first_nodes: Option<u64>,
}

#[derive(Serialize)]
struct RunRow<'a> {
    class: &'a str,
    x: String,
    algorithm: &'a str,
    seed: u64,
    failed: bool,
    capped: bool,
    bound: Option<u64>,
    checks: Option<u64>,
    nodes: Option<u64>,
    deleted: Option<u64>,
    peak_bytes: Option<u64>,
    microseconds: Option<u128>,
}

impl Results {
    /// CSV with a row for each contender at each point: sums over the networks, and the counts on the first of them.
    pub fn totals_csv(&self) -> String {
        to_csv(self.groups().map(|(point, algorithm, runs)| {
            let total = |read: fn(&Run) -> Option<u64>| runs.iter().map(read).sum();
            let count = |metric| runs.iter().filter(|run| run.get(metric) == Some(1.0)).count();
            TotalRow {
                class: &point.class,
                x: point.x.to_string(),
                algorithm,
                networks: runs.len(),
                failed: count(Metric::Failed),
                capped: count(Metric::Capped),
                total_checks: total(|run| run.checks),
                total_nodes: total(|run| run.nodes),
                total_deleted: total(|run| run.removed),
                total_peak_bytes: total(|run| run.peak_bytes),
                total_microseconds: runs.iter().filter_map(|run| run.time).sum::<std::time::Duration>().as_micros(),
                first_checks: runs.first().and_then(|run| run.checks),
                first_nodes: runs.first().and_then(|run| run.nodes),
            }
        }))
    }

    /// CSV with a row for each run.
    pub fn runs_csv(&self) -> String {
        to_csv(self.groups().flat_map(|(point, algorithm, runs)| {
            runs.iter().map(move |run| RunRow {
                class: &point.class,
                x: point.x.to_string(),
                algorithm,
                seed: run.seed,
                failed: run.bound.is_forbidden(),
                capped: run.proof == Proof::Capped,
                bound: (!run.bound.is_forbidden()).then(|| run.bound.get()),
                checks: run.checks,
                nodes: run.nodes,
                deleted: run.removed,
                peak_bytes: run.peak_bytes,
                microseconds: run.time.map(|time| time.as_micros()),
            })
        }))
    }

    /// Writes both CSV files and a plot of each metric in `folder`, which is made if need be, and gives their paths.
    ///
    /// The plots are [lines](Plot::new) over `x_label`, or [cactus plots](Plot::cactus) if all points have one x.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn write(&self, folder: impl AsRef<Path>, x_label: &str) -> Result<Vec<PathBuf>, Error> {
        let (folder, name) = (folder.as_ref(), &self.name);
        fs::create_dir_all(folder).map_err(|cause| Error::Write { path: folder.to_owned(), cause })?;
        let has_one_x = self.points.iter().all(|point| point.x == self.points[0].x);
        let plot = |metric| {
            let plot =
                if has_one_x { Plot::cactus(name, self, metric) } else { Plot::new(name, self, x_label, metric) };
            (plot.file_name(), plot.to_svg())
        };
        let tables = [(format!("{name}.csv"), self.totals_csv()), (format!("{name}-runs.csv"), self.runs_csv())];
        let write = |(file, text): (String, String)| {
            let path = folder.join(file);
            fs::write(&path, text).map_err(|cause| Error::Write { path: path.clone(), cause }).map(|()| path)
        };
        tables.into_iter().chain(self.metrics().map(plot)).map(write).collect()
    }

    fn groups(&self) -> impl Iterator<Item = (&Point, &str, &[Run])> {
        self.points.iter().flat_map(|point| point.runs.iter().map(move |(name, runs)| (point, &**name, &runs[..])))
    }
}

fn to_csv(rows: impl Iterator<Item = impl Serialize>) -> String {
    let mut csv = csv::Writer::from_writer(Vec::new());
    rows.for_each(|row| csv.serialize(row).expect("a row is flat"));
    String::from_utf8(csv.into_inner().expect("memory takes any write")).expect("every cell is text")
}
