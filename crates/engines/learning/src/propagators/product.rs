//! `left × right = product` on integers that are not negative, filtered on bounds. The encoder takes the signs out.

use super::{both_bounds, lower_bound};
use crate::solver::{Operand, Priority, Propagation, Propagator, PropagatorId, Shape, Trail, View, role_of_view};

/// The product of the upper bounds of the factors must fit 64 bits.
pub(crate) struct Product {
    pub left: View,
    pub right: View,
    pub product: View,
}

impl Propagator for Product {
    fn triggers(&self) -> Vec<Operand> {
        [self.left, self.right, self.product].into_iter().flat_map(both_bounds).collect()
    }

    fn shape(&self) -> Option<Shape> {
        let parts = [self.left, self.right].map(|factor| vec![role_of_view(factor)]).into();
        Some(Shape { kind: Some("product"), head: vec![role_of_view(self.product)], parts })
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        let Self { left, right, product } = *self;
        let least = product.at_least(trail.lower(left) * trail.lower(right));
        trail.infer(least, [lower_bound(left, trail), lower_bound(right, trail)])?;
        let most = product.at_most(trail.upper(left) * trail.upper(right));
        trail.infer(most, [lower_bound(-left, trail), lower_bound(-right, trail)])?;

        if left == right {
            let root = trail.upper(product).isqrt();
            trail.infer(left.at_most(root), [product.at_most((root + 1) * (root + 1) - 1)])?;
            if trail.lower(product) > 0 {
                let below = (trail.lower(product) - 1).isqrt();
                trail.infer(left.at_least(below + 1), [product.at_least(below * below + 1)])?;
            }
            return Ok(());
        }
        // Each reason has the weakest bound on the product that gives the same quotient.
        for (factor, other) in [(left, right), (right, left)] {
            let (low, high) = (trail.lower(other), trail.upper(other));
            if low > 0 {
                let most = trail.upper(product) / low;
                trail.infer(factor.at_most(most), [other.at_least(low), product.at_most((most + 1) * low - 1)])?;
            }
            if high > 0 && trail.lower(product) > 0 {
                let below = (trail.lower(product) - 1) / high;
                trail.infer(factor.at_least(below + 1), [other.at_most(high), product.at_least(below * high + 1)])?;
            }
        }
        Ok(())
    }
}
