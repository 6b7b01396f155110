//! The line of progress on a terminal.

use std::time::Duration;

use arcwise::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::print::Scale;

/// A search that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(250);

/// It is redrawn by the search's own reports, and has no thread.
#[derive(Clone, Debug)]
pub(crate) struct LiveLine(ProgressBar);

impl LiveLine {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        Self(ProgressBar::new_spinner().with_style(style))
    }

    pub(crate) fn show(&self, progress: &Progress<'_>, standing: impl FnOnce() -> String) {
        if progress.elapsed() >= PATIENCE {
            self.0.set_message(format!("{:8.1} s  {}", progress.elapsed().as_secs_f64(), standing()));
        }
    }

    /// Takes the line away while `print` writes.
    pub(crate) fn above(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }

    pub(crate) fn clear(&self) {
        self.0.finish_and_clear();
    }
}

pub(crate) fn nodes(progress: &Progress<'_>) -> String {
    format!("nodes {}", HumanCount(progress.nodes()))
}

/// Where a search stands: the best objective, the bound, the gap between them and the nodes.
pub(crate) fn standing(scale: Scale, progress: &Progress<'_>) -> String {
    let nodes = nodes(progress) + &progress.engine().map(|engine| format!("  {engine} leads")).unwrap_or_default();
    let best = progress.solution().and_then(|solution| scale.objective(solution.cost()));
    match (best, scale.objective(progress.bound())) {
        (Some(best), Some(bound)) => {
            let (a, b) = (best.to_f64(), bound.to_f64());
            let gap = if best == bound { 0.0 } else { 100.0 * (a - b).abs() / a.abs().max(b.abs()) };
            format!("best {best}  bound {bound}  gap {gap:.2}%  {nodes}")
        }
        (_, Some(bound)) => format!("no solution yet  bound {bound}  {nodes}"),
        _ if progress.solution().is_some() => format!("feasible  {nodes}"),
        _ => format!("no solution yet  {nodes}"),
    }
}
