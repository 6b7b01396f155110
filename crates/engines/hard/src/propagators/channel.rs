//! `forward[i] = j` implies `inverse[j] = i`, and the converse too if the lists are equally long.
//!
//! It gives arc consistency on each of those implications.

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, SpendSteps};
use crate::store::{Store, Var};

pub(crate) struct Channel {
    /// The forward list, then the inverse one. A variable may stand more than once.
    scope: Vec<Var>,
    forward_len: usize,
}

impl Channel {
    pub(crate) fn new(forward: &[Var], inverse: &[Var], store: &mut Store) -> Filtering<Self> {
        let positions = if forward.len() == inverse.len() { inverse } else { &[] };
        forward.iter().chain(positions).try_for_each(|&var| store.keep_integers(var, 0, inverse.len() as i128 - 1))?;
        Ok(Self { scope: [forward, inverse].concat(), forward_len: forward.len() })
    }
}

impl Propagator for Channel {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::OnChangeWithPositions
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let (forward, inverse) = self.scope.split_at(self.forward_len);
        let is_symmetric = forward.len() == inverse.len();
        for position in context.changed.iter().map(|&position| position as usize) {
            context.meter.spend_steps(inverse.len())?;
            let (var, is_forward) = (self.scope[position], position < forward.len());
            let (own, others) = if is_forward { (position, inverse) } else { (position - forward.len(), forward) };
            // The one that it points to must point back.
            if store.is_fixed(var) && (is_forward || is_symmetric) {
                store.keep_integers(others[store.integer_bounds(var).0 as usize], own as i128, own as i128)?;
            }
            // Those that it cannot point to must not point to it.
            if !is_forward || is_symmetric {
                for (at, &other) in others.iter().enumerate() {
                    if !store.contains_integer(var, at as i64) {
                        store.remove_integer(other, own as i64)?;
                    }
                }
            }
        }
        Ok(())
    }
}
