//! A Max-CSP bound, a soft consistency and a DAC order of your own, beside the published searches.
//!
//! `cargo run --release -p csp-lab --example own_bounds_race`

use csp_lab::arcwise::csp_core::binary::Halt;
use csp_lab::arcwise::csp_generate::Random;
use csp_lab::arcwise::wcsp::paper::Problem;
use csp_lab::arcwise::wcsp::{self, Consistency};
use csp_lab::arcwise::{Cost, maxcsp};
use csp_lab::{BoxError, Contender, Definition, Experiment, Sample};

/// Pairs off the future variables, and takes the best that each pair can do together.
fn matching_bound(node: &mut maxcsp::Node<'_>) -> u32 {
    let (mut bound, mut unmatched) = (node.distance(), node.future().collect::<Vec<_>>());
    while let Some(x) = unmatched.pop() {
        let partner = node.neighbours(x).find_map(|y| unmatched.iter().position(|&other| other == y));
        let partner = partner.map(|at| unmatched.swap_remove(at));
        let least = node.values(x).map(|(a, count)| {
            let with = |y| node.values(y).map(|(b, theirs)| theirs + node.violations((x, a), (y, b))).min();
            count + partner.and_then(with).unwrap_or(0)
        });
        bound += least.min().unwrap_or(0);
    }
    bound
}

/// One pass of projections: weaker than AC*.
fn project_once(problem: &mut Problem<'_>) -> Result<(), Halt> {
    for x in problem.future() {
        for (y, a) in problem.neighbours(x).flat_map(|y| problem.values(x).map(move |a| (y, a))).collect::<Vec<_>>() {
            // A move takes no check, so count those that find its amount.
            let least = problem.values(y).map(|b| problem.binary((x, a), (y, b))).min();
            problem.project((x, a), y, least.unwrap_or(Cost::ZERO));
        }
    }
    Ok(())
}

fn main() -> Result<(), BoxError> {
    let fdac = wcsp::Options::new().maintaining(Consistency::FullDirectional);
    let random = |n: u8| Random::new(n.into(), 5).constraints(2 * usize::from(n)).tightness(0.8);
    let results = Experiment::new("bounds")
        .samples((6..=14).step_by(2).map(|n| Sample::random("5 values", n.into(), random(n)).max_csp()))
        .contenders([
            Contender::max_csp_bound("matching", matching_bound),
            Contender::soft_consistency("project once", Definition::Sound, project_once),
            Contender::weighted(
                "fdac-star, reversed",
                fdac.own_dac_order(|network| network.variables().rev().collect()),
            ),
            Contender::search("pfc".parse()?),
            Contender::search("fdac-star".parse()?),
        ])
        .run()?;
    println!("{results}");
    for path in results.write("target/lab", "variables")? {
        println!("{}", path.display());
    }
    Ok(())
}
