//! What a proof of the linear program implies on the trail.
//!
//! The proof is one inequality in integers, `scale × cost ≥ constant + Σ reduced cost × column`, and it is filtered like
//! any other row. If the bounds leave it no slack there is a conflict. Otherwise a column cannot move further from its
//! bound than the slack pays for, which is reduced-cost fixing.

use csp_lp::{Lp, Proof};

use crate::solver::{Atom, Operand, Propagation, Trail, View};
use crate::tuning;

/// The greatest cost that is still wanted, in the units of the program, and the true atoms that say so.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ceiling {
    pub cost: i128,
    pub reason: [Atom; 2],
}

/// A term of the proof, turned so that its coefficient is positive.
fn oriented(operand: Operand, coefficient: i128) -> (i128, Operand) {
    match operand {
        _ if coefficient > 0 => (coefficient, operand),
        Operand::Lit(lit) => (-coefficient, Operand::Lit(!lit)),
        Operand::Int(var) => (-coefficient, Operand::Int(-var)),
    }
}

/// Filters `proof`. The bounds of `lp`, whose columns are `operands`, are those of the trail or looser.
pub(super) fn filter(
    proof: &Proof,
    lp: &Lp,
    operands: &[Operand],
    ceiling: Option<Ceiling>,
    trail: &mut Trail,
) -> Propagation {
    let (allowed, premises) = match ceiling {
        _ if proof.scale() == 0 => (Some(0), None),
        Some(Ceiling { cost, reason }) => (cost.checked_mul(proof.scale()), Some(reason)),
        None => return Ok(()),
    };
    let Some(allowed) = allowed else { return Ok(()) };
    let terms = || proof.terms().iter().map(|&(column, coefficient)| oriented(operands[column.index()], coefficient));
    let least = proof.least(|column| {
        let (lower, upper) = trail.bounds(operands[column.index()]);
        debug_assert!(lp.bounds(column).lower <= lower && upper <= lp.bounds(column).upper);
        csp_lp::Bounds { lower, upper }
    });
    let Some(slack) = allowed.checked_sub(least) else { return Ok(()) };
    trail.charge(proof.terms().len() * tuning::WORK_PER_REASON_ATOM);
    let premises = premises.into_iter().flatten();
    if slack < 0 {
        let reason = bounds_needed(terms(), -(slack + 1), trail);
        return trail.fail(reason.into_iter().chain(premises));
    }

    // All inferences share one reason, which may be weakened by the least that any of them has to spare.
    let (mut inferred, mut excess) = (Vec::new(), i128::MAX);
    for (coefficient, operand) in terms() {
        let (lower, upper) = trail.bounds(operand);
        if coefficient * i128::from(upper.abs_diff(lower)) > slack {
            let room = slack / coefficient;
            excess = excess.min((room + 1) * coefficient - slack - 1);
            inferred.push(match operand {
                Operand::Lit(lit) => Atom::Lit(!lit),
                Operand::Int(var) => View::from(var).at_most((i128::from(lower) + room) as i64),
            });
        }
    }
    if inferred.is_empty() {
        return Ok(());
    }
    let reason = bounds_needed(terms(), excess, trail);
    let reason = trail.store(reason.into_iter().chain(premises));
    inferred.into_iter().try_for_each(|atom| trail.set(atom, reason))
}

/// The lower bounds of `terms` that search has raised, without the lightest ones that `excess` can pay for.
fn bounds_needed(terms: impl Iterator<Item = (i128, Operand)>, mut excess: i128, trail: &mut Trail) -> Vec<Atom> {
    let mut bounds: Vec<(i128, Atom)> = Vec::new();
    for (coefficient, operand) in terms {
        match operand {
            Operand::Lit(lit) if trail.is_true(lit) && trail.level_of(lit.into()) > 0 => {
                bounds.push((coefficient, lit.into()));
            }
            Operand::Int(var) if trail.lower(var) > trail.root_lower(var) => {
                let rise = i128::from(trail.lower(var).abs_diff(trail.root_lower(var)));
                bounds.push((coefficient * rise, Atom::AtLeast(var, trail.lower(var))));
            }
            _ => {}
        }
    }
    trail.charge(bounds.len() * 2 * tuning::WORK_PER_SORTED_ITEM);
    bounds.sort_unstable_by_key(|bound| bound.0);
    let is_spare = |bound: &(i128, Atom)| {
        excess -= bound.0;
        excess >= 0
    };
    bounds.into_iter().skip_while(is_spare).map(|bound| bound.1).collect()
}
