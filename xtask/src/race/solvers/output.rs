//! Reading each solver's output.

use std::str::FromStr;
use std::time::Duration;

use serde_json::Value;

use crate::race::expected::{Claim, Status};
use crate::race::process::Finished;

/// toulbar2 scales energies by this to get integer costs.
const COSTS_PER_ENERGY: f64 = 1e7;
const BAD_INPUT: i32 = 2;

pub(super) fn arcwise(process: &Finished) -> Claim {
    let answer = serde_json::from_str::<Value>(&process.stdout).ok().filter(|_| process.exit_code == Some(0));
    let Some(answer) = answer else {
        let refusal = (process.exit_code == Some(BAD_INPUT)).then(|| process.stderr.clone());
        return Claim {
            status: if process.killed { Status::Unknown } else { Status::Failed },
            refusal,
            ..Claim::default()
        };
    };
    from_json(&answer)
}

/// The last line of one of our Python adapters.
pub(super) fn adapter(output: &str) -> Claim {
    from_json(
        &output
            .lines()
            .rev()
            .find_map(|line| serde_json::from_str(line).ok().filter(Value::is_object))
            .unwrap_or_default(),
    )
}

/// The answer of `arcwise solve` or `arcwise infer`, whose keys the adapters use too.
fn from_json(answer: &Value) -> Claim {
    let marginals = answer["marginals"].as_object().into_iter().flat_map(|marginals| marginals.values());
    let is_sum = answer.get("log_z").is_some();
    let exact = answer["log_z"].as_f64().filter(|_| answer["status"] == "exact");
    Claim {
        status: match answer["status"].as_str() {
            Some("optimal" | "exact") => Status::Optimal,
            Some("feasible" | "bounded") => Status::Feasible,
            Some("infeasible") => Status::Infeasible,
            Some("unknown") => Status::Unknown,
            _ => Status::Failed,
        },
        objective: exact.or(answer[if is_sum { "lower" } else { "objective" }].as_f64()),
        bound: answer[if is_sum { "upper" } else { "bound" }].as_f64(),
        count: answer["count"].as_number().filter(|_| answer["stopped"].is_null()).map(ToString::to_string),
        first_marginals: marginals.map(|values| values[0].as_f64().unwrap_or(f64::NAN)).collect(),
        time: answer["seconds"].as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
        nodes: answer["stats"]["nodes"].as_u64().or(answer["nodes"].as_u64()),
        refusal: None,
    }
}

pub(super) fn toulbar2(output: &str) -> Claim {
    let mut claim = Claim::default();
    // A cost and its energy, from which any other cost can be turned into an energy.
    let mut scale: Option<(f64, f64)> = None;
    for line in output.lines() {
        if let Some(cost) = after::<f64>(line, "New solution:").or_else(|| after(line, "Optimum:")) {
            let energy = after(line, "energy:");
            scale = energy.map(|energy| (cost, energy));
            claim.objective = energy.or(Some(cost));
            claim.status = if line.starts_with("Optimum:") { Status::Optimal } else { Status::Feasible };
        } else if line.starts_with("No solution") {
            claim.status = Status::Infeasible;
        }
        claim.bound = after(line, "Optimality gap: [").or_else(|| after(line, "upper bounds: [")).or(claim.bound);
        let nodes = line.split_once(" nodes").and_then(|(before, _)| before.rsplit(' ').next()?.parse().ok());
        claim.nodes = nodes.or(claim.nodes);
    }
    if let Some((cost, energy)) = scale {
        claim.bound = claim.bound.map(|bound| energy + (bound - cost) / COSTS_PER_ENERGY);
    }
    if claim.status == Status::Optimal {
        claim.bound = claim.objective;
    }
    claim
}

/// The lines of the XCSP3 competition, as cosoco and ACE print them.
pub(super) fn competition(output: &str) -> Claim {
    let mut claim = Claim::default();
    for line in output.lines().map(without_colours) {
        match line.trim() {
            "s OPTIMUM FOUND" => claim.status = Status::Optimal,
            "s SATISFIABLE" => claim.status = Status::Feasible,
            "s UNSATISFIABLE" => claim.status = Status::Infeasible,
            line if line.starts_with("o ") => claim.objective = after(line, "o "),
            line if line.starts_with("c decisions") => claim.nodes = after(line, ":"),
            line if line.starts_with("c best bound") => claim.objective = after(line, ":"),
            _ => {}
        }
    }
    claim
}

/// The number that follows `label` in `line`.
fn after<T: FromStr>(line: &str, label: &str) -> Option<T> {
    line.split_once(label)?.1.trim_start().split([' ', ',', '\t']).next()?.parse().ok()
}

fn without_colours(line: &str) -> String {
    let mut parts = line.split('\u{1b}');
    parts.next().into_iter().chain(parts.filter_map(|part| Some(part.split_once('m')?.1))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_toulbar2_gives_its_bound_as_an_energy() {
        let claim = toulbar2(
            "New solution: 90000000 energy: -4.000 prob: 5.460e+01 (2 backtracks, 50 nodes, depth 5)\n\
             Optimality gap: [30000000, 90000000] 66.667 % (7 backtracks, 56 nodes)\n",
        );
        assert_eq!((claim.status, claim.nodes), (Status::Feasible, Some(56)));
        assert_eq!((claim.objective, claim.bound), (Some(-4.0), Some(-10.0)));
    }

    #[test]
    fn competition_lines_may_be_coloured() {
        let claim = competition(
            "\u{1b}[92mo 7\u{1b}[0m  0.1\n\u{1b}[92ms OPTIMUM FOUND\u{1b}[0m\nc decisions  : 12 (4 /sec)\n",
        );
        assert_eq!((claim.status, claim.objective, claim.nodes), (Status::Optimal, Some(7.0), Some(12)));
    }
}
