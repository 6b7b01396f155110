//! Model rotation (Marques-Silva and Lynce, 2011): finding the terms that a conflict needs without searching.
//!
//! An assignment that violates just one term of an infeasible set shows that term to be needed. Changing one of its
//! variables often gives an assignment that violates just one other.

use csp_core::{Cost, Network, TermId};
use csp_state::Meter;

use crate::halt::{Filtering, SpendSteps};
use crate::tuning;

pub(super) fn is_violated(network: &Network, term: TermId, assignment: &[usize], tuple: &mut Vec<usize>) -> bool {
    tuple.clear();
    tuple.extend(network.term(term).scope().iter().map(|variable| assignment[variable.index()]));
    network.term_cost(term, tuple) > Cost::ZERO
}

/// Marks in `is_needed` what follows from an `assignment` that violates only `violated` among `terms`.
pub(super) fn rotate(
    network: &Network,
    terms: &[TermId],
    violated: TermId,
    mut assignment: Vec<usize>,
    is_needed: &mut [bool],
    meter: &mut Meter<'_>,
) -> Filtering {
    let mut terms_on = vec![Vec::new(); assignment.len()];
    for &term in terms {
        network.term(term).scope().iter().for_each(|variable| terms_on[variable.index()].push(term));
    }

    // Each entry is a change to make, and the term that is then violated. An entry without a term undoes a change.
    let (mut stack, mut tuple) = (vec![(None, Some(violated))], Vec::new());
    while let Some((change, violated)) = stack.pop() {
        if let Some((var, index)) = change {
            let before = std::mem::replace(&mut assignment[var], index);
            stack.extend(violated.map(|_| (Some((var, before)), None)));
        }
        for variable in violated.iter().flat_map(|&term| network.term(term).scope()) {
            let (var, before) = (variable.index(), assignment[variable.index()]);
            for index in 0..network.domain(*variable).len().min(tuning::ROTATED_VALUES) {
                meter.spend_steps(tuning::EVALUATION_STEPS * terms_on[var].len())?;
                assignment[var] = index;
                let mut broken =
                    terms_on[var].iter().filter(|&&term| is_violated(network, term, &assignment, &mut tuple));
                if let (Some(&only), None) = (broken.next(), broken.next())
                    && !std::mem::replace(&mut is_needed[only.index()], true)
                {
                    stack.push((Some((var, index)), Some(only)));
                }
            }
            assignment[var] = before;
        }
    }
    Ok(())
}
