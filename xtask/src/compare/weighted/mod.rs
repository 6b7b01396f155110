//! Random cost tables, solved by the weighted engine and by toulbar2.

mod draw;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use csp_core::{Control, Cost, Network};
use csp_formats::{Format, ReadOptions};
use wcsp::{Options, Technique};

use super::{Arguments, for_each_seed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    SameOptimum,
    BothInfeasible,
    /// toulbar2 gave no proof, or neither run of arcwise did. What was proved agrees with what was found.
    Unfinished,
    /// arcwise has a solution, costed again from the network, that toulbar2 says cannot exist.
    PeerRefuted,
    Disagreement,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let installed = Command::new(&arguments.toulbar2).arg("-help").output().is_ok();
    ensure!(installed, "toulbar2 is missing: install it with `apt-get install toulbar2`, or name it with --toulbar2");
    let verdicts = for_each_seed(arguments, |seed| compare(arguments, seed))?;

    let count = |wanted: Verdict| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    println!("{:>6} with the same optimum", count(Verdict::SameOptimum));
    println!("{:>6} infeasible for both", count(Verdict::BothInfeasible));
    println!("{:>6} that one of them did not finish", count(Verdict::Unfinished));
    println!("{:>6} with a solution that toulbar2 rules out", count(Verdict::PeerRefuted));
    println!("{:>6} other disagreements", count(Verdict::Disagreement));
    ensure!(count(Verdict::Disagreement) == 0, "the networks are in {}", arguments.out.display());
    ensure!(2 * count(Verdict::Unfinished) <= verdicts.len(), "too few were finished to tell anything");
    Ok(())
}

fn compare(arguments: &Arguments, seed: u64) -> Result<Verdict> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (text, path) = (draw::wcsp_text(&mut random), arguments.out.join(format!("{seed}.wcsp")));
    fs::write(&path, &text)?;
    let network = csp_formats::read(text.as_bytes(), &ReadOptions::new().format(Format::Wcsp))?.into_network();

    let (mut bound, mut best) = (Cost::ZERO, Cost::FORBIDDEN);
    for options in [Options::new(), weakened(&mut random)] {
        let [proved, found] = bounds(&network, options, arguments.time_limit)?;
        (bound, best) = (bound.max(proved), best.min(found));
    }
    let verdict = match peer_optimum(arguments, &path)? {
        _ if bound > best => Verdict::Disagreement,
        Some(optimum) if optimum < bound => Verdict::Disagreement,
        Some(optimum) if optimum > best => Verdict::PeerRefuted,
        Some(Cost::FORBIDDEN) if bound == best => Verdict::BothInfeasible,
        Some(_) if bound == best => Verdict::SameOptimum,
        _ => Verdict::Unfinished,
    };
    match verdict {
        Verdict::Disagreement | Verdict::PeerRefuted => eprintln!("{}: {verdict:?}", path.display()),
        _ => fs::remove_file(&path)?,
    }
    Ok(verdict)
}

fn weakened(random: &mut fastrand::Rng) -> Options {
    let budget = [1 << 12, 1 << 18, 1 << 24][random.usize(..3)];
    let options = Options::new().memory_budget(budget).seed(random.u64(..));
    Technique::ALL.iter().copied().filter(|_| random.u8(..4) == 0).fold(options, Options::without)
}

/// The proved bound, and the cost of the best solution.
fn bounds(network: &Network, options: Options, seconds: u64) -> Result<[Cost; 2]> {
    let outcome = wcsp::solve(network, &options.control(Control::new().time_limit(Duration::from_secs(seconds))))?;
    Ok([outcome.bound(), outcome.cost().unwrap_or(Cost::FORBIDDEN)])
}

/// What toulbar2 proves, which is forbidden if there is no solution.
fn peer_optimum(arguments: &Arguments, path: &Path) -> Result<Option<Cost>> {
    let output =
        Command::new(&arguments.toulbar2).arg(path).arg(format!("-timer={}", arguments.time_limit)).output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    for line in text.lines() {
        if let Some(rest) = line.strip_prefix("Optimum: ") {
            let cost = rest.split(' ').next().and_then(|cost| cost.parse().ok());
            return cost.map(Cost::new).map(Some).with_context(|| format!("toulbar2 printed `{line}`"));
        } else if line.starts_with("No solution") {
            return Ok(Some(Cost::FORBIDDEN));
        } else if line.contains("Time limit expired") {
            return Ok(None);
        }
    }
    eprintln!(
        "toulbar2 gives no answer on network {} ({})",
        path.file_stem().unwrap_or_default().display(),
        output.status
    );
    Ok(None)
}
