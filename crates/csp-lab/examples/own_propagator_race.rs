//! A propagator of your own, checked against the definition, counted, and plotted beside ours.
//!
//! `cargo run --release -p csp-lab --example own_propagator_race`

use csp_lab::arcwise::ac_classic::revise;
use csp_lab::arcwise::csp_core::binary::{Context, Halt, Propagator};
use csp_lab::arcwise::csp_generate::Random;
use csp_lab::{BoxError, Contender, Definition, Experiment, Sample};

/// Revises all arcs forwards and then backwards, until a pass removes nothing.
struct Shuttle;

impl Propagator for Shuttle {
    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        let mut arcs: Vec<_> = context.view().arcs().collect();
        while arcs.iter().try_fold(false, |removed, &arc| Ok(revise(context, arc)? || removed))? {
            arcs.reverse();
        }
        Ok(())
    }
}

fn main() -> Result<(), BoxError> {
    let random = Random::new(30, 15).density(0.3);
    let sample = |percent: u8| {
        Sample::random("30 variables", percent.into(), random.clone().tightness(f64::from(percent) / 100.0))
    };
    let results = Experiment::new("shuttle")
        .samples((50..=90).step_by(4).map(sample))
        .contenders([Contender::propagator("shuttle", Definition::Arc, || Shuttle)])
        .contenders([
            Contender::filter("ac1".parse()?),
            Contender::filter("ac3".parse()?),
            Contender::filter("ac7".parse()?),
        ])
        .run()?;
    println!("{results}");
    for path in results.write("target/lab", "tightness in %")? {
        println!("{}", path.display());
    }
    Ok(())
}
