//! Listing solutions. Each one is forbidden by a clause, so this suits networks whose solutions are few and hard to find.

use std::ops::ControlFlow;

use csp_core::Solution;
use csp_state::{Meter, Stopped};

use crate::Config;
use crate::model::Model;
use crate::solver::Answer;

/// Gives `visit` each solution of the monitor's network once. Returns whether it has listed them all.
pub fn enumerate(meter: &mut Meter<'_>, config: &Config, visit: &mut dyn FnMut(&Solution) -> ControlFlow<()>) -> bool {
    Model::new(meter, config).is_ok_and(|mut model| list(&mut model, visit) == Ok(true))
}

fn list(model: &mut Model<'_>, visit: &mut dyn FnMut(&Solution) -> ControlFlow<()>) -> Result<bool, Stopped> {
    model.require_cost_below(model.monitor.network().top());
    while model.encoder.solver.search(&[], u64::MAX)? == Answer::Satisfiable {
        if model.offer_solution().is_some_and(|solution| visit(&solution).is_break()) {
            return Ok(false);
        }
        model.block_solution()?;
    }
    Ok(true)
}
