//! The rows of an `expected.tsv`, and whether a solver's claim agrees with one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

/// Energies are listed with three decimals, and each solver rounds its logarithms in its own way.
const ENERGY_TOLERANCE: f64 = 0.002;
const TOLERANCE: f64 = 1e-7;
/// Logarithms of partition functions and probabilities are listed with six decimals.
const SUM_TOLERANCE: f64 = 1e-4;

/// The known answer to an instance.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Answer {
    Optimum(f64),
    Feasible,
    Infeasible,
    /// The number of solutions, in decimal.
    Count(String),
    /// A solution at least this good.
    Reach(f64),
    /// The logarithm of the partition function, and the probability that a variable takes its first value.
    Sum {
        log_z: f64,
        variable: usize,
        probability: f64,
    },
    /// An error that names this word.
    Refuse(String),
}

/// The odd rows of a suite are for tuning, and the even ones show whether that carries over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Half {
    #[default]
    Tuned,
    HeldOut,
}

#[derive(Debug)]
pub(super) struct Row {
    /// The path as the list spells it.
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) suite: String,
    pub(super) half: Half,
    pub(super) answer: Answer,
    /// The name of the fastest peer, if the list gives one.
    pub(super) peer: Option<String>,
    /// The arguments that arcwise needs for this row.
    pub(super) flags: Vec<String>,
}

/// What a solver says that it established.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Status {
    Optimal,
    Feasible,
    Infeasible,
    #[default]
    Unknown,
    /// It refused the file, or crashed.
    Failed,
}

/// All that a solver printed about its answer.
#[derive(Debug, Default)]
pub(super) struct Claim {
    pub(super) status: Status,
    pub(super) objective: Option<f64>,
    pub(super) bound: Option<f64>,
    /// The number of solutions, if it is complete.
    pub(super) count: Option<String>,
    /// After an exact sum, the probability of each variable's first value. The objective is then its logarithm.
    pub(super) first_marginals: Vec<f64>,
    /// The time that it measured itself, if Python drives it.
    pub(super) time: Option<Duration>,
    pub(super) nodes: Option<u64>,
    /// The message with which it refused the file.
    pub(super) refusal: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Right,
    /// Not finished, and nothing that it says is false.
    Open,
    Wrong,
}

impl Answer {
    fn parse(text: &str) -> Result<Self> {
        Ok(match text.split_once(':') {
            Some(("count", count)) => {
                ensure!(
                    !count.is_empty() && count.bytes().all(|byte| byte.is_ascii_digit()),
                    "a count has only digits"
                );
                Self::Count(count.to_owned())
            }
            Some(("reach", value)) => Self::Reach(value.parse()?),
            Some(("logz", rest)) => {
                let [log_z, variable, probability] = rest.split(':').collect::<Vec<_>>()[..] else {
                    bail!("expected logz:LOGARITHM:VARIABLE:PROBABILITY");
                };
                Self::Sum { log_z: log_z.parse()?, variable: variable.parse()?, probability: probability.parse()? }
            }
            Some(("refuse", word)) => Self::Refuse(word.to_owned()),
            _ if text == "feasible" => Self::Feasible,
            _ if text == "infeasible" => Self::Infeasible,
            _ => Self::Optimum(text.parse()?),
        })
    }
}

impl Row {
    /// The suffix that names the format, in lower case.
    pub(super) fn format(&self) -> String {
        let name = self.name.to_lowercase();
        let mut suffixes = name.rsplit('.').filter(|suffix| !["gz", "xz", "lzma", "bz2"].contains(suffix));
        suffixes.next().unwrap_or_default().to_owned()
    }

    pub(super) fn is_xcsp3(&self) -> bool {
        self.format() == "xml"
    }

    pub(super) fn judge(&self, claim: &Claim) -> Verdict {
        let right_if = |holds: bool| if holds { Verdict::Right } else { Verdict::Wrong };
        let slack = if matches!(&*self.format(), "uai" | "lg") { ENERGY_TOLERANCE } else { TOLERANCE };
        match (&self.answer, claim.status) {
            (Answer::Refuse(_), Status::Unknown) => Verdict::Open,
            // The word must stand in the message itself, and not only in the file's name.
            (Answer::Refuse(word), _) => {
                right_if(claim.refusal.as_ref().is_some_and(|text| text.replace(&self.name, "").contains(word)))
            }
            (_, Status::Failed) => Verdict::Wrong,
            (Answer::Infeasible, Status::Infeasible) => Verdict::Right,
            (Answer::Count(count), Status::Infeasible) => right_if(count == "0"),
            (_, Status::Infeasible) | (Answer::Infeasible, Status::Optimal | Status::Feasible) => Verdict::Wrong,
            (Answer::Feasible, Status::Optimal | Status::Feasible) => Verdict::Right,
            (Answer::Count(count), _) => claim.count.as_ref().map_or(Verdict::Open, |found| right_if(found == count)),
            (Answer::Reach(value), status) => {
                // Only a bound above the objective shows that the file maximises.
                let maximises = claim.bound.zip(claim.objective).is_some_and(|(bound, objective)| bound > objective);
                let shortfall = claim.objective.map(|found| if maximises { value - found } else { found - value });
                match shortfall {
                    Some(shortfall) if shortfall <= slack => Verdict::Right,
                    _ if status == Status::Optimal => Verdict::Wrong,
                    _ => Verdict::Open,
                }
            }
            (Answer::Sum { log_z, variable, probability }, Status::Optimal) => {
                let close =
                    |found: Option<&f64>, known: &f64| found.is_some_and(|x| (x - known).abs() <= SUM_TOLERANCE);
                right_if(
                    close(claim.objective.as_ref(), log_z) && close(claim.first_marginals.get(*variable), probability),
                )
            }
            (Answer::Optimum(optimum), Status::Optimal) => {
                right_if(claim.objective.is_some_and(|objective| (objective - optimum).abs() <= slack))
            }
            // In either direction of optimisation, the optimum lies between the bound and the best solution.
            (Answer::Optimum(optimum) | Answer::Sum { log_z: optimum, .. }, _) => {
                match claim.objective.zip(claim.bound) {
                    Some((a, b)) if !(a.min(b) - slack..=a.max(b) + slack).contains(optimum) => Verdict::Wrong,
                    _ => Verdict::Open,
                }
            }
            (_, Status::Unknown) => Verdict::Open,
        }
    }
}

/// The rows of the list in `folder` that are `wanted`.
pub(super) fn read(folder: &Path, wanted: impl Fn(&Row) -> bool) -> Result<Vec<Row>> {
    let list = folder.join("expected.tsv");
    let text = std::fs::read_to_string(&list).with_context(|| format!("cannot read {}", list.display()))?;
    let mut rows = parse(&text, &std::path::absolute(folder)?).with_context(|| list.display().to_string())?;
    rows.retain(wanted);
    ensure!(!rows.is_empty(), "no row of {} matches", list.display());
    if let Some(row) = rows.iter().find(|row| !row.path.exists()) {
        bail!("{} lists {}, which does not exist", list.display(), row.path.display());
    }
    Ok(rows)
}

fn parse(text: &str, folder: &Path) -> Result<Vec<Row>> {
    let header: Vec<&str> = text.lines().next().unwrap_or_default().split('\t').collect();
    let mut rows = Vec::new();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for (number, line) in (1..).zip(text.lines()).skip(1).filter(|(_, line)| !line.trim().is_empty()) {
        let cell = |column: &str| {
            let cell = line.split('\t').nth(header.iter().position(|name| *name == column)?);
            cell.filter(|cell| !["", "-"].contains(cell))
        };
        let (Some(name), Some(suite), Some(answer)) = (cell("path"), cell("suite").or(cell("kind")), cell("answer"))
        else {
            bail!("line {number}: expected the columns path, suite (or kind) and answer, with tabs between them");
        };
        let count = counts.entry(suite).or_default();
        *count += 1;
        rows.push(Row {
            name: name.to_owned(),
            path: folder.join(name),
            suite: suite.to_owned(),
            half: if *count % 2 == 1 { Half::Tuned } else { Half::HeldOut },
            answer: Answer::parse(answer).with_context(|| format!("line {number}: `{answer}` is no answer"))?,
            peer: cell("peer").map(str::to_owned),
            flags: cell("flags").unwrap_or_default().split_whitespace().map(str::to_owned).collect(),
        });
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(name: &str, answer: &str, claim: Claim) -> Verdict {
        parse(&format!("path\tsuite\tanswer\n{name}\ts\t{answer}"), Path::new("")).unwrap()[0].judge(&claim)
    }

    #[test]
    fn columns_are_found_by_name_and_halves_alternate_within_a_suite() {
        let text = "path\tkind\tflags\tanswer\na\tx\t-\t1\nb\ty\t--format uai\t2\nc\tx\t-\t3\n";
        let rows = parse(text, Path::new("")).unwrap();
        assert_eq!(rows.iter().map(|row| row.half).collect::<Vec<_>>(), [Half::Tuned, Half::Tuned, Half::HeldOut]);
        assert!(rows[0].flags.is_empty() && rows[1].flags == ["--format", "uai"]);
        let error = parse("path\tsuite\tanswer\na\tx\tcount:many", Path::new("")).unwrap_err();
        assert_eq!(error.to_string(), "line 2: `count:many` is no answer");
    }

    #[test]
    fn a_value_to_reach_and_a_sum_can_be_met_and_missed() {
        assert_eq!(judge("a.wcsp", "reach:10", claim(Status::Feasible, 9.0, 3.0)), Verdict::Right);
        assert_eq!(judge("a.wcsp", "reach:10", claim(Status::Feasible, 11.0, 3.0)), Verdict::Open);
        assert_eq!(judge("a.xml", "reach:10", claim(Status::Feasible, 11.0, 30.0)), Verdict::Right);
        assert_eq!(judge("a.wcsp", "reach:10", claim(Status::Optimal, 11.0, 11.0)), Verdict::Wrong);
        let sum = || Claim { first_marginals: vec![0.5, 0.25], ..claim(Status::Optimal, -3.0, -3.0) };
        assert_eq!(judge("a.uai", "logz:-3:1:0.25", sum()), Verdict::Right);
        assert_eq!(judge("a.uai", "logz:-3:0:0.25", sum()), Verdict::Wrong);
    }

    fn claim(status: Status, objective: f64, bound: f64) -> Claim {
        Claim { status, objective: Some(objective), bound: Some(bound), ..Claim::default() }
    }

    #[test]
    fn only_energies_may_differ_in_the_third_decimal() {
        assert_eq!(judge("a.LG.xz", "7.959", claim(Status::Optimal, 7.9581, 7.9581)), Verdict::Right);
        assert_eq!(judge("a.cfn.gz", "7.959", claim(Status::Optimal, 7.9581, 7.9581)), Verdict::Wrong);
    }

    #[test]
    fn an_unfinished_run_must_enclose_the_optimum() {
        assert_eq!(judge("a.wcsp", "10", claim(Status::Feasible, 12.0, 3.0)), Verdict::Open);
        assert_eq!(judge("a.wcsp", "10", claim(Status::Feasible, 12.0, 11.0)), Verdict::Wrong);
        assert_eq!(judge("a.wcsp", "10", claim(Status::Feasible, 9.0, 3.0)), Verdict::Wrong);
    }

    #[test]
    fn each_other_kind_of_answer_can_be_met_and_missed() {
        let with = |status, count: Option<u64>, refusal: Option<&str>| Claim {
            status,
            count: count.map(|count| count.to_string()),
            refusal: refusal.map(str::to_owned),
            ..Claim::default()
        };
        for (answer, right, wrong) in [
            ("feasible", with(Status::Feasible, None, None), with(Status::Infeasible, None, None)),
            ("infeasible", with(Status::Infeasible, None, None), with(Status::Feasible, None, None)),
            ("count:8", with(Status::Feasible, Some(8), None), with(Status::Feasible, Some(7), None)),
            ("refuse:mdd", with(Status::Failed, None, Some("no mdd")), with(Status::Failed, None, Some("no file"))),
        ] {
            assert_eq!(
                (judge("a.xml", answer, right), judge("a.xml", answer, wrong)),
                (Verdict::Right, Verdict::Wrong)
            );
        }
    }
}
