//! The depth-first branch and bound of Larrosa and Schiex, with their heuristics.

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use crate::bounds::Bounds;
use crate::consistency::Consistency;
use crate::error::{Halt, survives};
use crate::options::Options;
use crate::propagation::{self, Decision, Propagator, Settings, Width};

/// Maintains `consistency` in lanes of at least `width`, until the bounds meet.
pub(crate) fn branch_and_bound(
    bounds: Bounds<'_>,
    consistency: Consistency,
    width: Width,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    let order: Vec<usize> = bounds.problem.remaining().collect();
    if consistency == Consistency::Virtual {
        let mut propagator = propagation::build_root(bounds.problem, &order, width, options, meter)?;
        explore(&mut *propagator, consistency, bounds, meter, |propagator, meter| {
            propagator.propagate(meter)?;
            propagation::enforce_virtual(propagator, bounds.upper(), u64::MAX, meter)
        })?;
    } else {
        let mut propagator = propagation::build(bounds.problem, &order, width, options, meter)?;
        explore(&mut *propagator, consistency, bounds, meter, |propagator, meter| propagator.propagate(meter))?;
    }
    bounds.raise(Cost::FORBIDDEN);
    Ok(())
}

fn explore<'a, P: Propagator<'a> + ?Sized>(
    propagator: &mut P,
    consistency: Consistency,
    bounds: Bounds<'_>,
    meter: &mut Meter<'_>,
    maintain: impl Fn(&mut P, &mut Meter<'_>) -> Result<(), Halt>,
) -> Result<(), Stopped> {
    propagator.tighten(bounds.upper());
    let root = propagator.propagate_all(Settings::enforcing(consistency), meter);
    if !survives(root.and_then(|()| maintain(propagator, meter)))? {
        return Ok(());
    }
    bounds.raise(propagator.lower());
    // Each level has its variable and the values left to try. The state is saved once for each value under trial.
    let mut stack: Vec<(usize, std::vec::IntoIter<u32>)> = Vec::new();
    loop {
        // The node is consistent: branch, or else it is a solution, which gets a level with no values.
        let (variable, values) = propagator.textbook_branches(meter).unwrap_or_else(|| {
            bounds.offer(&propagator.problem_assignment(&propagator.assignment()), propagator.lower(), meter);
            (0, Vec::new())
        });
        propagator.tighten(bounds.upper());
        stack.push((variable, values.into_iter()));
        // Find the next consistent node.
        while let Some((variable, values)) = stack.last_mut() {
            if let Some(value) = values.next() {
                meter.count_node();
                propagator.save();
                let decided = propagator.decide(Decision::assign(*variable, value)).map_err(Halt::from);
                if survives(decided.and_then(|()| maintain(propagator, meter)))? {
                    break;
                }
            } else {
                stack.pop();
                if stack.is_empty() {
                    return Ok(());
                }
            }
            propagator.restore();
        }
    }
}
