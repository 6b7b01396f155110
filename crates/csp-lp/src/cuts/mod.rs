//! Cutting planes: rows that every integer solution satisfies and the last solution of an [`Lp`] does not.
//!
//! Floating point only guides the choice of a cut. Each is then derived in integers from rows and root bounds, so it
//! holds in the whole search. A separator appends what it finds to a list, from which [`Lp::add_cuts`] takes the best.

mod clique;
mod cover;
mod cycle;
mod path;
mod rounding;
mod subtour;
mod zero_half;

use csp_state::{Meter, Stopped};

pub use self::clique::{ConflictGraph, Literal};
pub use self::cover::covers;
pub use self::cycle::ParityGraph;
pub use self::path::paths;
pub use self::rounding::{gomory, row_roundings};
pub use self::subtour::Circuit;
pub use self::zero_half::zero_half;
use crate::tuning::{INTEGRALITY, LEAST_EFFICACY, MOST_PARALLELISM};
use crate::{Lp, Row};

impl Lp {
    /// Whether the last solution violates `cut` by enough for it to be worth adding.
    pub fn is_cut_off_by(&self, cut: &Row) -> bool {
        cut.violation(&self.values) / cut.norm() > LEAST_EFFICACY
    }

    /// Adds up to `most` of the `cuts`: the deepest, but no two that are nearly parallel. Returns how many.
    pub fn add_cuts(&mut self, cuts: Vec<Row>, most: usize, meter: &mut Meter) -> Result<usize, Stopped> {
        let mut ranked: Vec<(f64, Row)> =
            cuts.into_iter().map(|cut| (cut.violation(&self.values) / cut.norm(), cut)).collect();
        ranked.retain(|(efficacy, _)| *efficacy > LEAST_EFFICACY);
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        // For each column, the cuts taken so far that have it, with their normalised coefficients.
        let mut users: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.columns()];
        let mut cosines: Vec<f64> = Vec::new();
        meter.charge(4 * self.columns() as u64);
        for (_, cut) in ranked {
            if cosines.len() == most {
                break;
            }
            let norm = cut.norm();
            cosines.fill(0.0);
            for &(column, coefficient) in cut.terms() {
                for &(other, theirs) in &users[column.index()] {
                    cosines[other] += theirs * coefficient as f64 / norm;
                }
                meter.charge(30 + 2 * users[column.index()].len() as u64);
            }
            meter.spend(200 + cosines.len() as u64)?;
            let is_new = cosines.iter().all(|cosine| cosine.abs() <= MOST_PARALLELISM);
            if is_new && self.pool.add(cut, true, &self.root, &mut self.simplex) {
                for &(column, coefficient) in self.pool.active[self.active_rows() - 1].row.terms() {
                    users[column.index()].push((cosines.len(), coefficient as f64 / norm));
                }
                cosines.push(0.0);
            }
        }
        Ok(cosines.len())
    }
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRALITY
}
