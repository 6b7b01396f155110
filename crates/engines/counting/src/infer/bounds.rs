//! What is known of the sum so far.
//!
//! Elimination sees the tables only. Wide terms and the top can only take weight away, so its upper bounds always hold.
//! Its masses are lower bounds once the *excess* is taken off: the most weight that the tables give to assignments
//! which are no solutions.

use crate::mass::{Mass, NEGLIGIBLE, Share};

#[derive(Debug)]
pub(super) struct Bounds {
    /// The heaviest set of solutions that has been summed.
    pub(super) lower: Mass,
    pub(super) upper: f64,
    /// The marginals as the tightest mini-buckets have them.
    pub(super) estimate: Vec<Share>,
    /// A logarithm. It is infinite if nothing is known of it.
    pub(super) excess: f64,
    pub(super) is_exact: bool,
}

impl Bounds {
    pub(super) fn new(upper: f64, excess: f64) -> Self {
        Self { lower: Mass::ZERO, upper, estimate: Vec::new(), excess, is_exact: false }
    }

    pub(super) fn lower_ceiling(&mut self, upper: f64) {
        self.upper = self.upper.min(upper);
        self.is_exact |= self.upper == f64::NEG_INFINITY;
    }

    /// Takes the mass of some solutions, or of all of them.
    pub(super) fn offer_solutions(&mut self, mass: Mass, is_complete: bool) {
        if is_complete {
            (self.upper, self.is_exact) = (mass.log, true);
            self.lower = mass;
        } else if mass.log > self.lower.log && !self.is_exact {
            self.lower = mass;
        }
    }

    /// Takes the mass that the tables give to some assignments, or to all of them.
    pub(super) fn offer_tabled(&mut self, mut mass: Mass, is_complete: bool) {
        if is_complete {
            self.lower_ceiling(mass.log);
        }
        if self.is_excess_negligible(mass.log) {
            self.offer_solutions(mass, is_complete);
        } else if self.excess < mass.log {
            mass.log += (-(self.excess - mass.log).exp_m1()).ln();
            self.offer_solutions(mass, false);
        }
    }

    pub(super) fn is_excess_negligible(&self, log: f64) -> bool {
        self.excess <= log + NEGLIGIBLE
    }
}
