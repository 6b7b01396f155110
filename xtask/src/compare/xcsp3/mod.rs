//! Random XCSP3 models, solved by each engine and by a peer.
//!
//! No solver is trusted. Every solution is costed from the network, and a proof is wrong if any solver has a better
//! solution. A solution of the peer that the network forbids cannot be settled so: the model is kept, to be read beside
//! the specification.

mod constraints;
mod draw;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use csp_core::{Cost, Network};
use csp_formats::{ReadOptions, read_solution};

use super::{Arguments, for_each_seed};
use crate::race::process::measure;

/// How long after its limit a run of arcwise is taken to hang.
const GRACE: Duration = Duration::from_secs(30);

/// From the best news to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    SameOptimum,
    BothInfeasible,
    /// The peer proved nothing, or was not asked. The engines agree.
    OnlyEnginesAgree,
    Unfinished,
    PeerRefuted,
    PeerSolutionForbidden,
    Wrong,
}

/// What one solver printed.
#[derive(Debug, Default)]
struct Answer {
    /// The cost of its solution in the network, if it gave one.
    cost: Option<Cost>,
    is_proved: bool,
    has_failed: bool,
}

impl Answer {
    fn of(command: &mut Command, deadline: Duration, network: &Network) -> Result<Self> {
        let run = measure(command, deadline)?;
        let says = |status: &str| run.stdout.contains(&format!("s {status}"));
        let indexes = read_solution(network, run.stdout.as_bytes(), &ReadOptions::new()).ok();
        let cost = indexes.map(|indexes| network.cost(&indexes)).transpose()?;
        let is_proved = says("UNSATISFIABLE") || (says("OPTIMUM FOUND") && cost.is_some());
        Ok(Self { cost, is_proved, has_failed: !(is_proved || says("SATISFIABLE") || says("UNKNOWN")) })
    }

    fn is_refuted_by(&self, best: Cost) -> bool {
        self.is_proved && best < self.cost.unwrap_or(Cost::FORBIDDEN)
    }

    fn is_forbidden(&self) -> bool {
        self.cost.is_some_and(Cost::is_forbidden)
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    ensure!(arguments.binary.exists(), "build arcwise with `cargo build --release`, or name it with --binary");
    let verdicts = for_each_seed(arguments, |seed| compare(arguments, seed))?;
    let count = |wanted: Verdict| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    println!("{:>6} with the same optimum", count(Verdict::SameOptimum));
    println!("{:>6} infeasible for all", count(Verdict::BothInfeasible));
    println!("{:>6} on which the engines agree, and the peer proves nothing", count(Verdict::OnlyEnginesAgree));
    println!("{:>6} that no engine finished", count(Verdict::Unfinished));
    println!("{:>6} with a solution that the peer rules out", count(Verdict::PeerRefuted));
    println!("{:>6} where the peer's solution breaks a constraint", count(Verdict::PeerSolutionForbidden));
    println!("{:>6} where an engine is wrong or fails", count(Verdict::Wrong));
    ensure!(count(Verdict::Wrong) == 0, "the models are in {}", arguments.out.display());
    let agreed = count(Verdict::SameOptimum) + count(Verdict::BothInfeasible);
    ensure!(4 * agreed >= verdicts.len(), "the peer agrees on too few to tell anything");
    Ok(())
}

fn compare(arguments: &Arguments, seed: u64) -> Result<Verdict> {
    // cosoco drops `reifiedBy` without a word, so on a quarter of the models the engines have only each other.
    let is_portable = !seed.is_multiple_of(4);
    let text = draw::model(&mut fastrand::Rng::with_seed(seed), is_portable)?;
    let path = arguments.out.join(format!("{seed}.xml"));
    fs::write(&path, &text)?;
    let (network, limit) = (draw::read(&text)?, Duration::from_secs(arguments.time_limit));
    let run_engine = |engine: &String| Answer::of(&mut ours(arguments, engine, &path), limit + GRACE, &network);
    let engines = arguments.engines.iter().map(run_engine).collect::<Result<Vec<Answer>>>()?;
    let peer = if is_portable { Answer::of(&mut peer(arguments, &path)?, limit, &network)? } else { Answer::default() };
    let verdict = judge(&engines, &peer);
    if verdict >= Verdict::Unfinished {
        eprintln!("{}: {verdict:?}", path.display());
    } else {
        fs::remove_file(&path)?;
    }
    Ok(verdict)
}

fn judge(engines: &[Answer], peer: &Answer) -> Verdict {
    let best = engines.iter().chain([peer]).filter_map(|answer| answer.cost).min().unwrap_or(Cost::FORBIDDEN);
    if engines.iter().any(|engine| engine.has_failed || engine.is_forbidden() || engine.is_refuted_by(best)) {
        Verdict::Wrong
    } else if peer.is_forbidden() {
        Verdict::PeerSolutionForbidden
    } else if peer.is_refuted_by(best) {
        Verdict::PeerRefuted
    } else if !engines.iter().any(|engine| engine.is_proved) {
        Verdict::Unfinished
    } else if !peer.is_proved {
        Verdict::OnlyEnginesAgree
    } else if best.is_forbidden() {
        Verdict::BothInfeasible
    } else {
        Verdict::SameOptimum
    }
}

fn ours(arguments: &Arguments, engine: &str, path: &Path) -> Command {
    let mut command = Command::new(&arguments.binary);
    command.arg("solve").arg(path).args(["--competition", "--time-limit", &arguments.time_limit.to_string()]);
    if engine != "auto" {
        command.args(["--engine", engine]);
    }
    command
}

fn peer(arguments: &Arguments, path: &Path) -> Result<Command> {
    let mut words = arguments.peer.split_whitespace();
    let mut command = Command::new(words.next().context("--peer names no command")?);
    command.args(words.map(|word| if word == "{}" { path.as_os_str() } else { word.as_ref() }));
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_better_solution_refutes_a_proof_whoever_gave_it() {
        let proof = |cost: Option<u64>| Answer { cost: cost.map(Cost::new), is_proved: true, has_failed: false };
        assert_eq!(judge(&[proof(Some(3))], &proof(Some(3))), Verdict::SameOptimum);
        assert_eq!(judge(&[proof(Some(4))], &proof(Some(3))), Verdict::Wrong);
        assert_eq!(judge(&[proof(Some(3)), proof(None)], &proof(Some(3))), Verdict::Wrong);
        assert_eq!(judge(&[proof(Some(3))], &proof(None)), Verdict::PeerRefuted);
        assert_eq!(judge(&[proof(None)], &proof(Some(u64::MAX))), Verdict::PeerSolutionForbidden);
    }

    #[test]
    fn every_drawn_model_is_read() {
        for seed in 0..100 {
            let text = draw::model(&mut fastrand::Rng::with_seed(seed), seed % 2 == 0).unwrap();
            assert!(draw::read(&text).unwrap().has_objective());
        }
    }
}
