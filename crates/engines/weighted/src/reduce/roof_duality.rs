//! Roof duality (Hammer, Hansen and Simeone, 1984), found by a maximum flow (Boros, Hammer, Sun and Tavares, 2008).
//!
//! A component of two-valued variables and binary functions is a sum of costs on pairs of literals. A cost on `u ∧ v`
//! becomes the arcs `u → ¬v` and `v → ¬u`, and a cost on `u` alone joins the source to `¬u` and `u` to the sink. What a
//! maximum flow leaves of the arcs is a 2-SAT formula that every assignment pays for breaking. A variable whose literals are
//! in different strong components of it can be fixed, as a 2-SAT solver would, without losing the optimum. Where all costs
//! are submodular, as between neighbours that would rather agree, that fixes every variable.

use csp_graph::{FlowNetwork, strong_components};
use csp_state::{Meter, Stopped};
use smallvec::smallvec;

use crate::problem::{FUNCTION_WORK, Kept, Problem};
use crate::tuning;

/// Leaves one value to each variable that roof duality can fix.
pub(super) fn fix_persistent(problem: &mut Problem<'_>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
    let is_quadratic = |&variable: &usize| {
        let mut functions = problem.functions_on(variable);
        problem.size(variable) == 2
            && !problem.variables[variable].is_pinned()
            && functions.all(|(_, function)| function.scope.len() == 2)
    };
    meter.spend(problem.pass_work() / 2)?;
    let components = problem.components().into_iter().filter(|component| component.iter().all(is_quadratic));
    let variables: Vec<usize> = components.flatten().collect();
    if variables.is_empty() {
        return Ok(());
    }
    let mut flow = implication_network(problem, &variables, meter)?;
    if !flow.maximise(tuning::FLOW_WORK_PER_EDGE * (flow.arc_count() / 2 + 1) as u64, meter)? {
        return Ok(());
    }
    let components = strong_components(&residual_implications(&flow), meter)?;
    let mut kept: Kept = vec![smallvec![]; problem.variables.len()];
    for (&variable, literals) in variables.iter().zip(components.chunks_exact(2)) {
        // Components are numbered from the sinks up, and the true literal is the one that does not imply its negation.
        if literals[0] != literals[1] {
            kept[variable].push(usize::from(literals[1] < literals[0]));
        }
    }
    problem.restrict(&kept, meter)
}

/// Node `2k + a` is the literal "variable `k` has value `a`". Arcs `2j` and `2j + 1` are each other's contrapositives.
fn implication_network(
    problem: &Problem<'_>,
    variables: &[usize],
    meter: &mut Meter<'_>,
) -> Result<FlowNetwork, Stopped> {
    let mut numbers = vec![None; problem.variables.len()];
    variables.iter().enumerate().for_each(|(number, &variable)| numbers[variable] = Some(number));
    // Capping costs at the gap changes no assignment that is wanted.
    let capped = |cost: &csp_core::Cost| i128::from(cost.get().min(problem.gap()));
    let unary = |&variable: &usize| {
        capped(&problem.variables[variable].unary[1]) - capped(&problem.variables[variable].unary[0])
    };
    let mut slopes: Vec<i128> = variables.iter().map(unary).collect();
    let mut flow = FlowNetwork::new(2 * variables.len());
    for (_, function) in problem.functions() {
        let (Some(x), Some(y)) = (numbers[function.scope[0]], numbers[function.scope[1]]) else { continue };
        meter.spend(2 * FUNCTION_WORK)?;
        // The table is a constant, a slope on each variable, and one cost on the pair (x = 0 or 1, y = 1).
        let [c00, c01, c10, c11] = std::array::from_fn(|at| capped(&function.table.as_slice()[at]));
        let attraction = c01 + c10 - c00 - c11;
        slopes[x] += c10 - c00;
        slopes[y] += if attraction >= 0 { c11 - c10 } else { c01 - c00 };
        let (u, v) = (2 * x + usize::from(attraction < 0), 2 * y + 1);
        flow.add_arc(u, v ^ 1, attraction.abs());
        flow.add_arc(v, u ^ 1, attraction.abs());
    }
    for (number, slope) in slopes.into_iter().enumerate() {
        flow.add_supply(2 * number, slope);
        flow.add_supply(2 * number + 1, -slope);
    }
    Ok(flow)
}

/// The residual arcs of the mean of the flow and its mirror image, which is a maximum flow too, and is symmetric.
fn residual_implications(flow: &FlowNetwork) -> Vec<Vec<usize>> {
    let mut implied = vec![Vec::new(); flow.node_count()];
    let mut imply = |from: usize, to: usize| {
        implied[from].push(to);
        implied[to ^ 1].push(from ^ 1);
    };
    flow.residual_arcs().for_each(|(from, to)| imply(from, to));
    for literal in 0..flow.node_count() {
        // What the source still reaches is a unit clause, and so is the negation of what still reaches the sink.
        match flow.supply(literal).signum() {
            1 => imply(literal ^ 1, literal),
            -1 => imply(literal, literal ^ 1),
            _ => {}
        }
    }
    implied
}
