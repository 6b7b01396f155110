//! A paper's report: its claims with their verdicts, then tables and plots.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use csp_lab::{Metric, Plot, Results};

/// A paper's figures: for each algorithm, one for each column.
type Published<'a> = &'a [(&'a str, &'a [f64])];

pub(super) struct Claim {
    text: String,
    /// `None` if it cannot be tested.
    held: Option<bool>,
    evidence: String,
    is_ours: bool,
    is_promised: bool,
}

impl Claim {
    /// Counts it apart from the source's claims.
    pub(super) fn ours(&mut self) -> &mut Self {
        self.is_ours = true;
        self
    }

    /// Fails the command if it does not hold, as a miss would be a bug of ours.
    pub(super) fn promised(&mut self) -> &mut Self {
        self.is_promised = true;
        self
    }

    /// Adds a measurement that says why it does not hold, if it does not.
    pub(super) fn or_because(&mut self, reason: impl AsRef<str>) -> &mut Self {
        if self.held == Some(false) {
            self.evidence = format!("{} {}", self.evidence, reason.as_ref());
        }
        self
    }

    fn row(&self) -> String {
        let verdict = self.held.map_or("untestable", |held| if held { "held" } else { "**did not hold**" });
        table_row(&[&self.text, verdict, &self.evidence])
    }
}

enum Block {
    Text(String),
    Plot(Plot),
    /// A link to the file of this experiment.
    Data(String),
}

pub(super) struct Report {
    title: &'static str,
    source: &'static str,
    claims: Vec<Claim>,
    blocks: Vec<Block>,
    data: Vec<Results>,
    skipped: Vec<String>,
}

impl Report {
    pub(super) fn new(title: &'static str, source: &'static str) -> Self {
        Self { title, source, claims: Vec::new(), blocks: Vec::new(), data: Vec::new(), skipped: Vec::new() }
    }

    /// Starts a section on an experiment, whose data goes to a CSV file.
    pub(super) fn section(&mut self, heading: &str, data: &Results, introduction: impl Into<String>) {
        self.text(format!("## {heading}"));
        self.text(introduction);
        self.blocks.push(Block::Data(data.name().to_owned()));
        self.data.push(data.clone());
    }

    pub(super) fn text(&mut self, paragraph: impl Into<String>) {
        self.blocks.push(Block::Text(paragraph.into()));
    }

    /// Adds a table of figures, whose rows open with their names.
    pub(super) fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let mut lines = vec![table_row(header), format!("| --- |{}", " ---: |".repeat(header.len() - 1))];
        lines.extend(rows.into_iter().map(|row| table_row(&row)));
        self.text(lines.join("\n"));
    }

    /// Adds a table of means with a row for each algorithm and a column for each class. Where `published` has a figure
    /// for an algorithm and a column, it stands in brackets.
    pub(super) fn means(&mut self, data: &Results, metric: Metric, published: Published<'_>) {
        let classes = data.classes();
        let corner =
            if published.is_empty() { metric.label().to_owned() } else { format!("{} (published)", metric.label()) };
        let row = |algorithm: &str| {
            let cells = classes.iter().enumerate().map(|(column, class)| {
                let ours = figure(data.class(class).mean(algorithm, metric));
                cell(published, algorithm, column).map_or(ours.clone(), |theirs| format!("{ours} ({})", figure(theirs)))
            });
            [algorithm.to_owned()].into_iter().chain(cells).collect()
        };
        self.table(&[&[&*corner], &classes[..]].concat(), data.contenders().into_iter().map(row));
    }

    /// Adds a table of means over all points, with a row for each algorithm and a column for each metric.
    pub(super) fn overall(&mut self, data: &Results, metrics: &[Metric]) {
        let header: Vec<&str> =
            ["mean over all points"].into_iter().chain(metrics.iter().map(|metric| metric.label())).collect();
        let row = |algorithm: &str| {
            [algorithm.to_owned()]
                .into_iter()
                .chain(metrics.iter().map(|&metric| figure(data.mean(algorithm, metric))))
                .collect()
        };
        self.table(&header, data.contenders().into_iter().map(row));
    }

    pub(super) fn plot(&mut self, plot: Plot) {
        self.blocks.push(Block::Plot(plot));
    }

    /// Records whether a finding of the paper held here, with our figures.
    pub(super) fn claim(&mut self, text: impl Into<String>, held: bool, evidence: impl Into<String>) -> &mut Claim {
        let (text, evidence) = (text.into(), evidence.into());
        self.claims.push_mut(Claim { text, held: Some(held), evidence, is_ours: false, is_promised: false })
    }

    /// Records a finding that rests on data that is lost.
    pub(super) fn untestable(&mut self, text: &str, reason: impl Into<String>) {
        self.claim(text, false, reason).held = None;
    }

    /// Promises an algorithm's published figures on these classes to the digit. The figures stand in a table below.
    pub(super) fn promise_published(
        &mut self,
        data: &Results,
        classes: &[&str],
        published: (&str, &[f64]),
        metric: Metric,
    ) {
        let (algorithm, theirs) = published;
        let ours = classes.iter().map(|class| (class, data.class(class).mean(algorithm, metric)));
        let miss = |((class, ours), &theirs)| format!("{} on {class}, not {}.", figure(ours), figure(theirs));
        let misses: Vec<String> = ours.zip(theirs).filter(|&((_, ours), &theirs)| ours != theirs).map(miss).collect();
        let text = format!("The published {} of {algorithm} on {}.", metric.label(), classes.join(", "));
        let evidence = if misses.is_empty() { "To the digit.".to_owned() } else { misses.join(" ") };
        self.claim(text, misses.is_empty(), evidence).promised();
    }

    /// Claims that at every point of `data`, `lower` takes less of `metric` than `higher`.
    pub(super) fn claim_less(
        &mut self,
        text: &str,
        data: &Results,
        lower: &str,
        higher: &str,
        metric: Metric,
    ) -> &mut Claim {
        let range = data.ratio_range(lower, higher, metric);
        let noun = metric.label().split(" in ").next().unwrap_or_default();
        self.claim(text, range.1 < 1.0, format!("{lower} takes {} of the {noun} of {higher}.", span(range, percent)))
    }

    pub(super) fn skip_celar(&mut self, scenarios: &[&str]) {
        let notice = format!(
            "The CELAR table ({}) was skipped: give `--celar DIR`, with one folder for each scenario in DIR. The \
             public files are described by Cabon, de Givry, Lobjois, Schiex and Warners, *Radio link frequency \
             assignment*, 1999, and are in the GitHub repository pierre-HUGUES-emse/MAP, among others.",
            scenarios.join(", ")
        );
        self.text(format!("## CELAR\n\n{notice}"));
        self.skipped.push(notice);
    }

    pub(super) fn skipped(&self) -> impl Iterator<Item = &String> {
        self.skipped.iter()
    }

    pub(super) fn data(&self) -> &[Results] {
        &self.data
    }

    pub(super) fn summary(&self) -> String {
        let count =
            |is_ours, held| self.claims.iter().filter(|claim| (claim.is_ours, claim.held) == (is_ours, held)).count();
        let tally = |is_ours| (count(is_ours, Some(true)), count(is_ours, Some(true)) + count(is_ours, Some(false)));
        let ((held, tested), untestable) = (tally(false), count(false, None));
        let mut summary = format!("{held} of the source's {tested} claims held");
        if untestable > 0 {
            summary += &format!(", and {untestable} more cannot be tested");
        }
        if let (held, tested @ 1..) = tally(true) {
            summary += &format!("; {held} of our own {tested} held");
        }
        summary
    }

    pub(super) fn broken_promises(&self) -> impl Iterator<Item = String> {
        let broken = self.claims.iter().filter(|claim| claim.is_promised && claim.held != Some(true));
        broken.map(|claim| format!("{} {}", claim.text, claim.evidence))
    }

    /// Writes `NAME.md` in `out`, and the data and plots in the folder `NAME` beside it. Gives the path of the page.
    pub(super) fn write(&self, out: &Path, name: &str, method: &str) -> Result<PathBuf> {
        let folder = out.join(name);
        create_folder(&folder)?;
        let mut page =
            format!("# {}\n\n{}\n\n{method}\n\n## Findings\n\n{}.\n", self.title, self.source, self.summary());
        for (is_ours, heading) in [(false, "The source's claim"), (true, "Our own claim")] {
            let rows: Vec<String> =
                self.claims.iter().filter(|claim| claim.is_ours == is_ours).map(Claim::row).collect();
            if !rows.is_empty() {
                page += &format!("\n| {heading} | Here | Our figures |\n| --- | --- | --- |\n{}\n", rows.join("\n"));
            }
        }
        for block in &self.blocks {
            page += &match block {
                Block::Text(text) => format!("\n{text}\n"),
                Block::Data(data) => format!("Data: [{data}.csv]({name}/{data}.csv).\n"),
                Block::Plot(plot) => {
                    write_file(&folder.join(plot.file_name()), plot.to_svg())?;
                    format!("\n![{}]({name}/{})\n", plot.title(), plot.file_name())
                }
            };
        }
        for data in &self.data {
            write_file(&folder.join(format!("{}.csv", data.name())), data.totals_csv())?;
        }
        let path = out.join(format!("{name}.md"));
        write_file(&path, page)?;
        Ok(path)
    }
}

fn cell(published: Published<'_>, algorithm: &str, column: usize) -> Option<f64> {
    published.iter().find(|row| row.0 == algorithm)?.1.get(column).copied()
}

pub(super) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))
}

fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

fn table_row(cells: &[impl AsRef<str>]) -> String {
    // The stars of NC* and AC* would start emphasis, while a doubled star is meant to.
    let escape = |cell: &str| cell.replace("C*", "C\\*");
    format!("| {} |", cells.iter().map(|cell| escape(cell.as_ref())).collect::<Vec<_>>().join(" | "))
}

/// A figure with its thousands marked, or about three digits of a small one. What was not measured is a dash.
pub(super) fn figure(number: f64) -> String {
    if !number.is_finite() {
        return "–".to_owned();
    }
    if number < 100.0 && number.fract() != 0.0 {
        let decimals = [10.0, 1.0].into_iter().filter(|&step| number < step).count() + 1;
        return format!("{number:.decimals$}");
    }
    let digits = format!("{number:.0}");
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A fraction in percent.
pub(super) fn percent(fraction: f64) -> String {
    match fraction * 100.0 {
        percent if !percent.is_finite() => "–".to_owned(),
        percent if percent != 0.0 && percent.abs() < 9.95 => format!("{percent:.1}%"),
        percent => format!("{percent:.0}%"),
    }
}

/// The two ends of a range, or one if they read the same.
pub(super) fn span((least, most): (f64, f64), show: fn(f64) -> String) -> String {
    let (least, most) = (show(least), show(most));
    if least == most { least } else { format!("{least} to {most}") }
}

#[cfg(test)]
mod tests {
    use csp_lab::Experiment;
    use csp_lab::Metric::Checks;

    use super::*;

    #[test]
    fn figures_are_easy_to_read() {
        let numbers = [0.0, 0.04567, 1.234, 28.64, 41.0, 999.6, 1_234_567.0, f64::NAN];
        assert_eq!(numbers.map(figure), ["0", "0.046", "1.23", "28.6", "41", "1,000", "1,234,567", "–"]);
    }

    #[test]
    fn nothing_holds_for_want_of_data_and_only_promises_fail_the_run() {
        let (mut report, nothing) = (Report::new("", ""), Experiment::new("").run().unwrap());
        report.claim_less("A is cheaper.", &nothing, "A", "B", Checks);
        report.promise_published(&nothing, &["scen03"], ("A", &[1.0]), Checks);
        report.untestable("B is cheaper.", "The data is lost.");
        report.claim("C is cheaper.", true, "").ours();
        assert_eq!(
            report.summary(),
            "0 of the source's 2 claims held, and 1 more cannot be tested; 1 of our own 1 held"
        );
        assert_eq!(report.broken_promises().count(), 1);
    }
}
