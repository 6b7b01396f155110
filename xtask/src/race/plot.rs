//! The ratios as a bar chart on a logarithmic scale.

use std::path::Path;

use anyhow::{Context, Result};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::record::{Heat, geometric_mean};

const WIDTH: u32 = 760;
const ROW_HEIGHT: u32 = 20;
const NAMES_WIDTH: u32 = 240;
pub(super) const SOONER: RGBColor = RGBColor(42, 120, 181);
pub(super) const LATER: RGBColor = RGBColor(214, 96, 40);

pub(super) fn draw(path: &Path, suite: &str, heats: &[Heat]) -> Result<()> {
    let mean = geometric_mean(heats).context("there is no ratio to plot")?;
    let mut bars: Vec<(f64, &Heat)> = heats.iter().filter_map(|heat| Some((heat.ratio()?, heat))).collect();
    bars.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (least, most, rows) = (bars[0].0.min(1.0) * 0.8, bars[bars.len() - 1].0.max(1.0) * 2.0, bars.len() as f64);

    let mut rivals: Vec<&str> = bars.iter().filter_map(|bar| bar.1.rival()).map(|run| &*run.solver).collect();
    rivals.sort_unstable();
    rivals.dedup();
    let rival =
        if let [only] = rivals[..] { only.to_owned() } else { format!("the faster peer: {}", rivals.join(" or ")) };

    let page = SVGBackend::new(path, (WIDTH, 100 + ROW_HEIGHT * bars.len() as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption(format!("Suite {suite}: geometric mean {mean:.1}"), ("sans-serif", 20))
        .margin(10)
        .margin_left(NAMES_WIDTH)
        .x_label_area_size(45)
        .build_cartesian_2d((least..most).log_scale().with_key_points(ticks(least, most)), 0.0..rows)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .x_desc(format!("times sooner than {rival} (log scale)"))
        .x_label_formatter(&|ratio| ratio.to_string())
        .label_style(("sans-serif", 15))
        .draw()?;

    let text = |side| TextStyle::from(("sans-serif", 15)).pos(Pos::new(side, VPos::Center));
    for (row, &(ratio, heat)) in (0..).map(f64::from).zip(&bars) {
        let colour = if ratio < 1.0 { LATER } else { SOONER };
        chart.draw_series([Rectangle::new([(1.0, row + 0.15), (ratio, row + 0.85)], colour.filled())])?;
        let (left, y) = chart.backend_coord(&(least, row + 0.5));
        let (end, _) = chart.backend_coord(&(ratio.max(1.0), row + 0.5));
        page.draw_text(short_name(&heat.ours.path), &text(HPos::Right), (left - 8, y))?;
        page.draw_text(&heat.ratio_text().unwrap_or_default(), &text(HPos::Left), (end + 5, y))?;
    }
    chart.draw_series([PathElement::new([(1.0, 0.0), (1.0, rows)], BLACK)])?;
    page.present().with_context(|| format!("cannot write {}", path.display()))
}

/// 1, 2, 5, 10, 20 and so on, and their like below 1.
pub(super) fn ticks(least: f64, most: f64) -> Vec<f64> {
    let all = (0..8).flat_map(|power| [1, 2, 5].map(|digit| f64::from(digit * 10i32.pow(power)) / 1000.0));
    all.filter(|tick| (least..most).contains(tick)).collect()
}

/// A file's name without its folder and suffixes.
fn short_name(path: &str) -> &str {
    path.rsplit('/').next().and_then(|name| name.split('.').next()).unwrap_or(path)
}
