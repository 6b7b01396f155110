//! Counting by elimination. A first pass in 64 bits is enough for most networks, and tells when it is not.

use csp_state::{Meter, Stopped};
use num_bigint::BigUint;

use super::cluster::{Cluster, Entry, Sources, converted};
use super::plan::{Input, Plan, TOTAL};
use crate::config::Tuning;
use crate::model::Model;

trait Natural: Entry + From<u64> + Ord {
    fn add(&mut self, other: &Self);
    /// The work for each entry of a block whose sum has come to this.
    fn work(&self) -> u64;
}

/// Saturating arithmetic gives the least of the true number and `u64::MAX`, even where that is later multiplied by 0.
impl Entry for u64 {
    fn one() -> Self {
        1
    }

    #[inline(always)]
    fn multiply(&mut self, other: &Self) {
        *self = self.saturating_mul(*other);
    }
}

impl Natural for u64 {
    #[inline(always)]
    fn add(&mut self, other: &Self) {
        *self = self.saturating_add(*other);
    }

    fn work(&self) -> u64 {
        3
    }
}

impl Entry for BigUint {
    fn one() -> Self {
        Self::from(1u8)
    }

    fn multiply(&mut self, other: &Self) {
        if other.bits() != 1 {
            *self *= other;
        }
    }
}

impl Natural for BigUint {
    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn work(&self) -> u64 {
        40 + self.bits() / 32
    }
}

/// The number of assignments of the linked variables that are `shown` which extend to a solution, if that is below
/// `u64::MAX`. The plan must be exact, and eliminate the other variables first.
pub(crate) fn count_in_64_bits(
    model: &Model<'_>,
    plan: &Plan,
    shown: &[bool],
    tuning: &Tuning,
    meter: &mut Meter<'_>,
) -> Result<Option<u64>, Stopped> {
    Ok(Some(count(model, plan, shown, tuning, meter)?).filter(|&count| count < u64::MAX))
}

/// The same number, however large.
pub(crate) fn count_in_full(
    model: &Model<'_>,
    plan: &Plan,
    shown: &[bool],
    tuning: &Tuning,
    meter: &mut Meter<'_>,
) -> Result<BigUint, Stopped> {
    count(model, plan, shown, tuning, meter)
}

fn count<T: Natural>(
    model: &Model<'_>,
    plan: &Plan,
    shown: &[bool],
    tuning: &Tuning,
    meter: &mut Meter<'_>,
) -> Result<T, Stopped> {
    assert!(model.is_tables_only() && plan.is_exact() && plan.constants.is_empty());
    let tables = converted(model, |cost| T::from(u64::from(!cost.is_forbidden())));
    let mut messages: Vec<Vec<T>> = vec![Vec::new(); plan.scopes.len()];
    messages[TOTAL].push(T::one());
    for bucket in &plan.buckets {
        let part = &bucket.parts[0];
        let mut output = std::mem::take(&mut messages[part.output]);
        output.resize(plan.message_len(model, part.output), T::one());
        let sources = Sources { model, plan, tables: &tables, messages: &messages, values: &[] };
        let mut cluster = Cluster::new(&sources, bucket.variable, part, tuning.block_entries);
        for run in output.chunks_exact_mut(cluster.width) {
            cluster.fill();
            let (sums, rest) = cluster.block.split_at_mut(cluster.width);
            for row in rest.chunks_exact(cluster.width) {
                sums.iter_mut().zip(row).for_each(|(sum, entry)| sum.add(entry));
            }
            if !shown[bucket.variable] {
                // One way to extend a tuple counts as much as many.
                sums.iter_mut().filter(|sum| **sum > T::one()).for_each(|sum| *sum = T::one());
            }
            run.iter_mut().zip(&*sums).for_each(|(entry, sum)| entry.multiply(sum));
            meter.spend(run[0].work() * cluster.block.len() as u64)?;
            cluster.advance();
        }
        messages[part.output] = output;
        for input in &part.inputs {
            if let Input::Message(used) = *input {
                messages[used] = Vec::new();
            }
        }
    }
    Ok(messages[TOTAL].swap_remove(0))
}
