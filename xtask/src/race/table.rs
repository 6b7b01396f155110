//! The race as a Markdown table, printed a row at a time.

use super::expected::{Half, Verdict};
use super::record::{Heat, Run, geometric_mean};

/// A row is lost badly if arcwise takes so many times as long as its rival, and so many seconds more.
const BAD_LOSS: (f64, f64) = (3.0, 0.1);
const RUN_COLUMNS: &str = "Answer | Seconds | Nodes | Nodes/s | MB";
const RUN_ALIGNMENTS: &str = "--- | ---: | ---: | ---: | ---:";

pub(super) fn print_header(with_peer: bool) {
    if with_peer {
        println!("| Instance | {RUN_COLUMNS} | Peer | {RUN_COLUMNS} | Times sooner |");
        println!("| --- | {RUN_ALIGNMENTS} | --- | {RUN_ALIGNMENTS} | ---: |");
    } else {
        println!("| Instance | {RUN_COLUMNS} |\n| --- | {RUN_ALIGNMENTS} |");
    }
}

pub(super) fn print_row(heat: &Heat, with_peer: bool) {
    let peer = match heat.rival() {
        Some(rival) => format!(" {} | {} | {} |", rival.solver, cells(rival), heat.ratio_text().unwrap_or_default()),
        None => " |".repeat(if with_peer { 7 } else { 0 }),
    };
    println!("| {} | {} |{peer}", heat.ours.path.replace('|', "\\|"), cells(&heat.ours));
}

/// Prints a line for each suite, and for each of its halves.
pub(super) fn print_summary(suites: &[String], heats: &[Heat]) {
    println!("\n| Suite | Right | Unfinished | Wrong | Times sooner | Lowest | Most MB | Peer's most MB |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for suite in suites {
        for (half, label) in [(None, ""), (Some(Half::Tuned), ", tuned half"), (Some(Half::HeldOut), ", held-out half")]
        {
            let belongs = |run: &Run| run.suite == *suite && half.is_none_or(|half| run.half == half);
            print_group(
                &format!("{suite}{label}"),
                &heats.iter().filter(|heat| belongs(&heat.ours)).collect::<Vec<_>>(),
            );
        }
    }
    if suites.len() > 1 {
        print_group("all", &heats.iter().collect::<Vec<_>>());
    }
    if heats.iter().any(|heat| heat.ratio().is_some()) {
        println!("\nTimes sooner is the geometric mean of (the peer's seconds + 0.02) / (arcwise's seconds + 0.02).");
        println!("A run that does not give the answer counts as the time limit.");
        let (times, seconds) = BAD_LOSS;
        let is_lost = |heat: &&Heat| {
            heat.rival().is_some_and(|rival| heat.ours.counted_seconds() > times * rival.counted_seconds() + seconds)
        };
        let lost: Vec<&str> = heats.iter().filter(is_lost).map(|heat| &*heat.ours.path).collect();
        let lost = if lost.is_empty() { "none".to_owned() } else { lost.join(", ") };
        println!("Rows that take over {times} times the peer's time plus {seconds} s: {lost}.");
    }
}

fn print_group(name: &str, heats: &[&Heat]) {
    if heats.is_empty() {
        return;
    }
    let count = |verdict| heats.iter().filter(|heat| heat.ours.verdict == verdict).count();
    let [right, open, wrong] = [Verdict::Right, Verdict::Open, Verdict::Wrong].map(count);
    let ratios = [geometric_mean(heats.iter().copied()), heats.iter().filter_map(|heat| heat.ratio()).reduce(f64::min)];
    let [mean, lowest] = ratios.map(|ratio| ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default());
    let peaks = [
        heats.iter().map(|heat| heat.ours.peak_bytes).max(),
        heats.iter().filter_map(|heat| Some(heat.rival()?.peak_bytes)).max(),
    ];
    let [ours, theirs] = peaks.map(|bytes| bytes.map(|bytes| format!("{:.0}", bytes as f64 / 1e6)).unwrap_or_default());
    println!("| {name} | {right} | {open} | {wrong} | {mean} | {lowest} | {ours} | {theirs} |");
}

fn cells(run: &Run) -> String {
    let seconds = run.time.as_secs_f64();
    let nodes = run.nodes.map(|nodes| nodes.to_string()).unwrap_or_default();
    let rate = run.nodes.map(|nodes| format!("{:.0}", nodes as f64 / seconds)).unwrap_or_default();
    format!("{} | {seconds:.3} | {nodes} | {rate} | {:.1}", answer(run), run.peak_bytes as f64 / 1e6)
}

fn answer(run: &Run) -> String {
    let number =
        |number: Option<f64>| number.map_or("none".to_owned(), |number| ((number * 1e6).round() / 1e6).to_string());
    let unproved = || format!("best {}, bound {}", number(run.objective), number(run.bound));
    let text = match (&*run.answer, run.objective.or(run.bound)) {
        ("optimal", Some(_)) => number(run.objective),
        ("feasible" | "unknown", Some(_)) if run.verdict != Verdict::Right || run.objective != run.bound => unproved(),
        (answer, _) => answer.to_owned(),
    };
    if run.verdict == Verdict::Wrong { format!("**wrong**: {text}") } else { text }
}
