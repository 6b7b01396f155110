//! What an experiment measured.

use std::fmt;

use super::{Metric, Run};

/// The runs on one [`Sample`](crate::Sample).
#[derive(Clone, Debug)]
pub struct Point {
    pub(super) class: String,
    pub(super) x: f64,
    /// Each contender's name, with its runs in the order of their seeds.
    pub(super) runs: Vec<(String, Vec<Run>)>,
}

impl Point {
    /// The class of its sample.
    pub fn class(&self) -> &str {
        &self.class
    }

    /// Its place on the horizontal axis.
    pub fn x(&self) -> f64 {
        self.x
    }

    /// The number of networks.
    pub fn networks(&self) -> usize {
        self.runs.first().map_or(0, |(_, runs)| runs.len())
    }

    /// The runs of the contender with this name, in the order of their seeds.
    pub fn runs(&self, contender: &str) -> impl Iterator<Item = &Run> {
        self.runs.iter().filter(move |(name, _)| name == contender).flat_map(|(_, runs)| runs)
    }

    /// The mean over the networks. It is NaN if nothing was measured, so that no comparison holds for want of data.
    pub fn mean(&self, contender: &str, metric: Metric) -> f64 {
        mean(self.runs(contender), metric)
    }

    /// The mean of `contender` over that of `base`.
    pub fn ratio(&self, contender: &str, base: &str, metric: Metric) -> f64 {
        self.mean(contender, metric) / self.mean(base, metric)
    }

    /// The figure that this `fraction` of the runs do not pass, by interpolation: 0.5 gives the median. NaN as for a mean.
    pub fn quantile(&self, contender: &str, metric: Metric, fraction: f64) -> f64 {
        let mut figures: Vec<f64> = self.runs(contender).filter_map(|run| run.get(metric)).collect();
        figures.sort_by(f64::total_cmp);
        let Some(last) = figures.len().checked_sub(1) else { return f64::NAN };
        let place = fraction.clamp(0.0, 1.0) * last as f64;
        let (below, above) = (figures[place.floor() as usize], figures[place.ceil() as usize]);
        below + (above - below) * place.fract()
    }

    /// The share of the networks on which the first contender [fails](Metric::Failed).
    pub fn failed(&self) -> f64 {
        mean(self.runs.iter().take(1).flat_map(|(_, runs)| runs), Metric::Failed)
    }
}

/// The points of one experiment, or some of them. It prints as a table of means.
#[derive(Clone, Debug)]
pub struct Results {
    pub(super) name: String,
    pub(super) points: Vec<Point>,
}

impl Results {
    /// The name of the experiment.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The points, in the order of their samples.
    pub fn points(&self) -> impl ExactSizeIterator<Item = &Point> + DoubleEndedIterator + Clone {
        self.points.iter()
    }

    /// The classes, in the order in which they first occur.
    pub fn classes(&self) -> Vec<&str> {
        distinct(self.points.iter().map(Point::class))
    }

    /// The names of the contenders, likewise.
    pub fn contenders(&self) -> Vec<&str> {
        distinct(self.points.iter().flat_map(|point| &point.runs).map(|(name, _)| &**name))
    }

    /// Only the points that pass a test.
    #[must_use]
    pub fn only(&self, keep: impl Fn(&Point) -> bool) -> Self {
        Self { name: self.name.clone(), points: self.points.iter().filter(|point| keep(point)).cloned().collect() }
    }

    /// Only the points of one class.
    #[must_use]
    pub fn class(&self, class: &str) -> Self {
        self.only(|point| point.class == class)
    }

    /// Only the runs that [fail](Metric::Failed), or only those that end otherwise.
    #[must_use]
    pub fn failing(&self, fails: bool) -> Self {
        let mut part = self.clone();
        for (_, runs) in part.points.iter_mut().flat_map(|point| &mut point.runs) {
            runs.retain(|run| run.get(Metric::Failed) == Some(fails.into()));
        }
        part.only(|point| point.runs.iter().any(|(_, runs)| !runs.is_empty()))
    }

    /// All networks as one point.
    #[must_use]
    pub fn pooled(&self) -> Self {
        let runs = self.contenders().into_iter().map(|name| (name.to_owned(), self.runs(name).copied().collect()));
        Self { name: self.name.clone(), points: vec![Point { class: String::new(), x: 0.0, runs: runs.collect() }] }
    }

    /// The mean over all networks of all points, or NaN.
    pub fn mean(&self, contender: &str, metric: Metric) -> f64 {
        mean(self.runs(contender), metric)
    }

    /// The mean of `contender` over that of `base`.
    pub fn ratio(&self, contender: &str, base: &str, metric: Metric) -> f64 {
        self.mean(contender, metric) / self.mean(base, metric)
    }

    /// The least and the greatest ratio at a point where both were measured, or NaN twice.
    pub fn ratio_range(&self, contender: &str, base: &str, metric: Metric) -> (f64, f64) {
        let ratios = self.points.iter().map(|point| point.ratio(contender, base, metric));
        ratios.fold((f64::NAN, f64::NAN), |(least, most), ratio| (least.min(ratio), most.max(ratio)))
    }

    pub(super) fn runs(&self, contender: &str) -> impl Iterator<Item = &Run> {
        self.points.iter().flat_map(move |point| point.runs(contender))
    }

    /// The measures of work and strength that are above zero for some contender.
    pub(super) fn metrics(&self) -> impl Iterator<Item = Metric> {
        let all = [Metric::Checks, Metric::Nodes, Metric::Removed, Metric::Bound, Metric::PeakHeap, Metric::Time];
        all.into_iter().filter(|&metric| self.contenders().iter().any(|name| self.mean(name, metric) > 0.0))
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CORNER: &str = "mean of all runs";
        let (contenders, mut metrics) = (self.contenders(), self.metrics().collect::<Vec<_>>());
        metrics
            .extend(Some(Metric::Capped).filter(|&capped| contenders.iter().any(|name| self.mean(name, capped) > 0.0)));
        let width = contenders.iter().map(|name| name.chars().count()).fold(CORNER.len(), usize::max);
        write!(f, "{CORNER:width$}")?;
        metrics.iter().try_for_each(|metric| write!(f, " {:>15}", metric.label()))?;
        for name in contenders {
            write!(f, "\n{name:width$}")?;
            for &metric in &metrics {
                match self.mean(name, metric) {
                    mean if mean.is_nan() => write!(f, " {:>15}", "–"),
                    mean => write!(f, " {mean:>15.*}", if mean < 100.0 { 2 } else { 0 }),
                }?;
            }
        }
        Ok(())
    }
}

fn mean<'a>(runs: impl Iterator<Item = &'a Run>, metric: Metric) -> f64 {
    let figures = runs.filter_map(|run| run.get(metric));
    let (sum, count) = figures.fold((0.0, 0.0), |(sum, count), figure| (sum + figure, count + 1.0));
    sum / count
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}
