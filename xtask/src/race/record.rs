//! The figures of each run, their ratios, and the CSV file that keeps them.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::expected::{Claim, Half, Row, Verdict};
use super::process::Finished;

/// The seconds added to both times of a ratio, so that the noise of starting a process does not decide it.
const ALLOWANCE: f64 = 0.02;

/// One solver on one row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) path: String,
    pub(super) solver: String,
    pub(super) verdict: Verdict,
    pub(super) answer: String,
    pub(super) objective: Option<f64>,
    pub(super) bound: Option<f64>,
    #[serde(rename = "seconds", serialize_with = "to_seconds", deserialize_with = "from_seconds")]
    pub(super) time: Duration,
    pub(super) nodes: Option<u64>,
    pub(super) peak_bytes: u64,
    #[serde(default)]
    pub(super) suite: String,
    #[serde(default)]
    pub(super) half: Half,
    /// The time limit in seconds.
    #[serde(default)]
    pub(super) limit: Option<f64>,
}

/// Every solver on one row.
#[derive(Debug)]
pub(super) struct Heat {
    pub(super) ours: Run,
    pub(super) peers: Vec<Run>,
}

impl Run {
    pub(super) fn new(solver: &str, row: &Row, claim: &Claim, process: &Finished, limit: Duration) -> Self {
        let answer = match (&claim.refusal, &claim.count) {
            (Some(_), _) => "refused".to_owned(),
            (_, Some(count)) => format!("count {count}"),
            _ => format!("{:?}", claim.status).to_lowercase(),
        };
        Self {
            path: row.name.clone(),
            solver: solver.to_owned(),
            verdict: row.judge(claim),
            answer,
            objective: claim.objective,
            bound: claim.bound,
            time: claim.time.unwrap_or(process.time),
            nodes: claim.nodes,
            peak_bytes: process.peak_bytes,
            suite: row.suite.clone(),
            half: row.half,
            limit: Some(limit.as_secs_f64()),
        }
    }

    /// Its seconds, or the time limit if it did not give the answer.
    pub(super) fn counted_seconds(&self) -> f64 {
        self.limit.filter(|_| self.verdict != Verdict::Right).unwrap_or(self.time.as_secs_f64())
    }
}

impl Heat {
    /// The fastest peer that is right, or else one that did not finish, or else one that is wrong.
    pub(super) fn rival(&self) -> Option<&Run> {
        self.peers.iter().min_by_key(|run| (run.verdict == Verdict::Wrong, run.verdict == Verdict::Open, run.time))
    }

    /// How many times sooner arcwise finished than its rival. A rival that is wrong gives no ratio.
    pub(super) fn ratio(&self) -> Option<f64> {
        let rival = self.rival().filter(|rival| rival.verdict != Verdict::Wrong)?;
        Some((rival.counted_seconds() + ALLOWANCE) / (self.ours.counted_seconds() + ALLOWANCE))
    }

    /// The ratio for people, with a sign when it is only a bound.
    pub(super) fn ratio_text(&self) -> Option<String> {
        let sign = match (self.ours.verdict, self.rival()?.verdict) {
            (Verdict::Right, Verdict::Right) | (Verdict::Open | Verdict::Wrong, Verdict::Open) => "",
            (Verdict::Open | Verdict::Wrong, _) => "< ",
            _ => "> ",
        };
        self.ratio().map(|ratio| format!("{sign}{ratio:.0$}", if ratio < 10.0 { 2 } else { 1 }))
    }
}

pub(super) fn geometric_mean<'a>(heats: impl IntoIterator<Item = &'a Heat>) -> Option<f64> {
    let logarithms: Vec<f64> = heats.into_iter().filter_map(Heat::ratio).map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

pub(super) fn write_csv(path: &Path, heats: &[Heat]) -> Result<()> {
    let mut writer = csv::Writer::from_path(path).with_context(|| format!("cannot write {}", path.display()))?;
    for run in heats.iter().flat_map(|heat| std::iter::once(&heat.ours).chain(&heat.peers)) {
        writer.serialize(run)?;
    }
    Ok(writer.flush()?)
}

pub(super) fn read_csv(path: &Path) -> Result<Vec<Run>> {
    let runs = csv::Reader::from_path(path).and_then(|reader| reader.into_deserialize().collect());
    runs.with_context(|| format!("cannot read {}", path.display()))
}

fn to_seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_micros() as f64 / 1e6)
}

fn from_seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    Duration::try_from_secs_f64(f64::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_has_an_allowance_and_counts_an_unproved_row_as_the_limit() {
        let text = "path,solver,verdict,answer,objective,bound,seconds,nodes,peak_bytes,limit\n\
                    a,arcwise,right,optimal,1,1,0.03,,0,9.98\n\
                    a,arcwise,open,unknown,,,0.5,,0,9.98\n\
                    a,peer,right,optimal,1,1,0.98,,0,9.98\n";
        let runs: Vec<Run> = csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect();
        let ratio = |ours: &Run| Heat { ours: ours.clone(), peers: vec![runs[2].clone()] }.ratio_text().unwrap();
        assert_eq!([ratio(&runs[0]), ratio(&runs[1])], ["20.0", "< 0.10"]);
    }
}
