//! Line plots as SVG: one panel for each class, and one legend for all.
//!
//! Published algorithms often do exactly the same work, so no curve may hide another. Curves that coincide on a stretch
//! share it in dashes of their colours, and the markers of one point stand side by side.

use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{BoxError, Metric, Point, Results};

const WIDTH: u32 = 900;
const FONT: &str = "sans-serif";
/// These are in pixels.
const LEGEND_ROW: u32 = 22;
const DASH: f64 = 7.0;
const MARKER_PITCH: i32 = 6;
const COINCIDENT: i32 = 2;

const GRID: RGBColor = RGBColor(228, 228, 228);
/// Okabe and Ito's colours, which stay apart for the colour-blind, and then five of Paul Tol's.
const COLOURS: [RGBColor; 12] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(86, 180, 233),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
    RGBColor(51, 34, 136),
    RGBColor(150, 150, 150),
    RGBColor(238, 51, 119),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

/// One metric of some results, with a curve for each contender.
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    file_name: String,
    x_label: String,
    metric: Metric,
    contenders: Vec<String>,
    /// Each panel's caption and curves.
    panels: Vec<(String, Vec<Vec<Mark>>)>,
}

/// One point of a curve.
#[derive(Clone, Copy, Debug)]
struct Mark {
    x: f64,
    y: f64,
    quartiles: [f64; 2],
    is_capped: bool,
}

impl Plot {
    /// The mean at each point, with a bar from the lower quartile to the upper one. A hollow marker is a mean that holds
    /// a capped run. Work has a logarithmic scale, on which a zero is left out.
    pub fn new(title: &str, results: &Results, x_label: &str, metric: Metric) -> Self {
        let mark = |point: &Point, name: &str| Mark {
            x: point.x,
            y: point.mean(name, metric),
            quartiles: [0.25, 0.75].map(|fraction| point.quantile(name, metric, fraction)),
            is_capped: point.mean(name, Metric::Capped) > 0.0,
        };
        let panel = |class: &str| {
            let mut points: Vec<&Point> = results.points().filter(|point| point.class == class).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            let curve = |name| points.iter().map(|point| mark(point, name)).collect();
            (class.to_owned(), results.contenders().into_iter().map(curve).collect())
        };
        Self::from_panels(title, results, x_label, metric, results.classes().into_iter().map(panel).collect())
    }

    /// Each contender's runs in increasing order of the metric, without those that were capped. This suits a set of
    /// files.
    pub fn cactus(title: &str, results: &Results, metric: Metric) -> Self {
        let curve = |name| {
            let finished = results.runs(name).filter(|run| run.get(Metric::Capped) == Some(0.0));
            let mut figures: Vec<f64> = finished.filter_map(|run| run.get(metric)).collect();
            figures.sort_by(f64::total_cmp);
            (1..)
                .zip(figures)
                .map(|(rank, y)| Mark { x: rank.into(), y, quartiles: [y; 2], is_capped: false })
                .collect()
        };
        let panel = (String::new(), results.contenders().into_iter().map(curve).collect());
        Self::from_panels(title, results, "networks finished", metric, vec![panel])
    }

    fn from_panels(
        title: &str,
        results: &Results,
        x_label: &str,
        metric: Metric,
        panels: Vec<(String, Vec<Vec<Mark>>)>,
    ) -> Self {
        let mut plot = Self {
            title: format!("{title}: {}", metric.label()),
            file_name: format!("{}-{}.svg", results.name, metric.name()),
            x_label: x_label.to_owned(),
            metric,
            contenders: results.contenders().into_iter().map(str::to_owned).collect(),
            panels,
        };
        let floor = if plot.is_logarithmic() { 0.0 } else { -1.0 };
        for curve in plot.panels.iter_mut().flat_map(|(_, curves)| curves) {
            curve.retain(|mark| mark.x.is_finite() && mark.y > floor);
        }
        plot
    }

    /// The title that was given, and the metric.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// A name for its file, from those of the experiment and the metric.
    pub fn file_name(&self) -> String {
        self.file_name.clone()
    }

    /// The plot as an SVG document.
    pub fn to_svg(&self) -> String {
        let mut svg = String::new();
        self.draw(&mut svg).expect("drawing into a string cannot fail");
        // XML has no way to write the other control characters, which a file's name may hold.
        svg.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
    }

    fn is_logarithmic(&self) -> bool {
        matches!(self.metric, Metric::Checks | Metric::Nodes | Metric::PeakHeap | Metric::Time)
    }

    fn draw(&self, svg: &mut String) -> Result<(), BoxError> {
        let (rows, columns) = (self.panels.len().div_ceil(2).max(1), self.panels.len().clamp(1, 2));
        let panels_height = if rows == 1 { 430 } else { 320 * rows as u32 };
        let longest = self.contenders.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let entry_width = 56 + 7 * longest;
        let per_row = ((WIDTH as usize - 20) / entry_width).clamp(1, 6);
        let top = 48 + LEGEND_ROW * self.contenders.len().div_ceil(per_row) as u32;

        let page = SVGBackend::with_string(svg, (WIDTH, top + panels_height + LEGEND_ROW)).into_drawing_area();
        page.fill(&WHITE)?;
        let text = |size: u32, anchor| TextStyle::from((FONT, size)).pos(Pos::new(anchor, VPos::Center));
        page.draw_text(&self.title, &text(22, HPos::Center), (WIDTH as i32 / 2, 20))?;
        let left = (WIDTH as usize).saturating_sub(entry_width * self.contenders.len().min(per_row)) / 2;
        for (curve, name) in self.contenders.iter().enumerate() {
            let (x, y) = (
                (left + entry_width * (curve % per_row)) as i32,
                52 + (LEGEND_ROW as usize * (curve / per_row)) as i32,
            );
            page.draw(&PathElement::new([(x, y), (x + 32, y)], colour(curve).stroke_width(2)))?;
            draw_marker(&page, curve, (x + 16, y), false)?;
            page.draw_text(name, &text(15, HPos::Left), (x + 38, y))?;
        }
        let areas = page.margin(top, LEGEND_ROW, 0, 0).split_evenly((rows, columns));
        for (area, (caption, curves)) in areas.iter().zip(&self.panels) {
            let heights = curves.iter().flatten().flat_map(|mark| [mark.y, mark.quartiles[0], mark.quartiles[1]]);
            let (low, high) = extent(heights.filter(|&y| y > 0.0));
            if self.is_logarithmic() {
                let (low, high) = (low / 1.3, high * 1.3);
                self.draw_panel(
                    &page,
                    area,
                    caption,
                    curves,
                    (low..high).log_scale().with_key_points(ticks(low, high)),
                )?;
            } else {
                self.draw_panel(&page, area, caption, curves, -0.03 * high..1.05 * high)?;
            }
        }
        page.draw_text(&self.note(), &text(14, HPos::Center), (WIDTH as i32 / 2, (top + panels_height + 8) as i32))?;
        Ok(page.present()?)
    }

    fn note(&self) -> String {
        let any = |test: fn(&Mark) -> bool| self.panels.iter().flat_map(|(_, curves)| curves).flatten().any(test);
        let spread = "Means, with bars between the quartiles. ";
        let spread = if any(|mark| mark.quartiles[0] < mark.quartiles[1]) { spread } else { "" };
        let capped = if any(|mark| mark.is_capped) { " A hollow marker holds a capped run." } else { "" };
        format!("{spread}Curves that coincide share a line in dashes.{capped}")
    }

    fn draw_panel<Y>(
        &self,
        page: &Area<'_>,
        area: &Area<'_>,
        caption: &str,
        curves: &[Vec<Mark>],
        heights: Y,
    ) -> Result<(), BoxError>
    where
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let places = || curves.iter().flatten().map(|mark| mark.x);
        let (left, right) = extent(places());
        let gap = if right > left { (right - left) * (0.02 + 0.008 * curves.len() as f64) } else { 1.0 };
        let are_whole = places().all(|x| x.fract() == 0.0);
        let mut chart = ChartBuilder::on(area)
            .caption(caption, (FONT, 17))
            .margin(8)
            .margin_right(16)
            .x_label_area_size(42)
            .y_label_area_size(88)
            .build_cartesian_2d(left - gap..right + gap, heights)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .max_light_lines(0)
            .x_labels(if are_whole { ((right - left).min(10.0) as usize + 1).max(2) } else { 11 })
            .x_desc(&self.x_label)
            .y_desc(format!("{}{}", self.metric.label(), if self.is_logarithmic() { " (log scale)" } else { "" }))
            .x_label_formatter(&|&x| number(x))
            .y_label_formatter(&|&y| number(y))
            .label_style((FONT, 15))
            .draw()?;
        let floor = chart.y_range().start;
        let pixel = |x: f64, y: f64| chart.backend_coord(&(x, y.max(floor)));
        let line = |curve: &Vec<Mark>| curve.iter().map(|mark| pixel(mark.x, mark.y)).collect();
        draw_lines(page, &curves.iter().map(line).collect::<Vec<_>>())?;

        // Markers on every point of a long curve would run into each other.
        let room = MARKER_PITCH * (curves.len() as i32 + 1);
        for (curve, marks) in curves.iter().enumerate() {
            let (shift, mut next) = (MARKER_PITCH * (2 * curve as i32 + 1 - curves.len() as i32) / 2, i32::MIN);
            for mark in marks {
                let (x, y) = pixel(mark.x, mark.y);
                if x >= next || mark.is_capped {
                    let bar = mark.quartiles.map(|quartile| (x + shift, pixel(mark.x, quartile).1));
                    page.draw(&PathElement::new(bar, colour(curve)))?;
                    draw_marker(page, curve, (x + shift, y), mark.is_capped)?;
                    next = x + room;
                }
            }
        }
        Ok(())
    }
}

fn colour(curve: usize) -> RGBColor {
    COLOURS[curve % COLOURS.len()]
}

/// Draws each stretch between two points whole, or one dash in every k where k curves coincide on it.
fn draw_lines(page: &Area<'_>, lines: &[Vec<Pixel>]) -> Result<(), BoxError> {
    let is_near = |a: Pixel, b: Pixel| a.0 == b.0 && (a.1 - b.1).abs() <= COINCIDENT;
    for (curve, line) in lines.iter().enumerate() {
        let style = colour(curve).stroke_width(2);
        let mut solid: Vec<Pixel> = Vec::new();
        for stretch in line.windows(2) {
            let (from, to) = (stretch[0], stretch[1]);
            let coincides =
                |other: &&Vec<Pixel>| other.windows(2).any(|ends| is_near(ends[0], from) && is_near(ends[1], to));
            let (turn, sharing) =
                (lines[..curve].iter().filter(coincides).count(), lines.iter().filter(coincides).count());
            if sharing == 1 {
                solid.extend(&stretch[usize::from(!solid.is_empty())..]);
                continue;
            }
            page.draw(&PathElement::new(std::mem::take(&mut solid), style))?;
            let (width, height) = (f64::from(to.0 - from.0), f64::from(to.1 - from.1));
            let dashes = sharing * (width.hypot(height) / (DASH * sharing as f64)).round().max(1.0) as usize;
            let along = |dash: usize| {
                let share = dash as f64 / dashes as f64;
                (from.0 + (width * share).round() as i32, from.1 + (height * share).round() as i32)
            };
            for dash in (turn..dashes).step_by(sharing) {
                page.draw(&PathElement::new([along(dash), along(dash + 1)], style))?;
            }
        }
        page.draw(&PathElement::new(solid, style))?;
    }
    Ok(())
}

fn draw_marker(page: &Area<'_>, curve: usize, (x, y): Pixel, is_hollow: bool) -> Result<(), BoxError> {
    let corners: &[Pixel] = match (curve + curve / COLOURS.len()) % 4 {
        0 => &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
        1 => &[(0, -4), (4, 0), (0, 4), (-4, 0)],
        2 => &[(0, -4), (4, 3), (-4, 3)],
        _ => &[(0, 4), (4, -3), (-4, -3)],
    };
    let outline: Vec<Pixel> = corners.iter().chain(&corners[..1]).map(|corner| (x + corner.0, y + corner.1)).collect();
    page.draw(&Polygon::new(&outline[..], if is_hollow { WHITE } else { colour(curve) }.filled()))?;
    if is_hollow {
        page.draw(&PathElement::new(outline, colour(curve)))?;
    }
    Ok(())
}

fn extent(numbers: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    (numbers.clone().reduce(f64::min).unwrap_or(1.0), numbers.reduce(f64::max).unwrap_or(1.0))
}

/// Powers of ten, with round numbers between them where the range is short.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let digits: &[f64] = match high / low {
        ..5.0 => &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0],
        ..1000.0 => &[1.0, 2.0, 5.0],
        _ => &[1.0],
    };
    let all = (0..21).flat_map(|power| digits.iter().map(move |digit| digit * 10f64.powi(power) / 1e6));
    all.filter(|tick| (low..high).contains(tick)).collect()
}

/// The label of a tick, without the noise of floating point.
fn number(number: f64) -> String {
    let (scaled, suffix) = match number.abs() {
        1e9.. => (number / 1e9, " G"),
        1e6.. => (number / 1e6, " M"),
        1e4.. => (number / 1e3, " k"),
        _ => (number, ""),
    };
    // Adding zero turns −0 into 0.
    format!("{}{suffix}", (scaled * 1e6).round() / 1e6 + 0.0)
}
