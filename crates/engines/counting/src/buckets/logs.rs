//! The forward pass on logarithms of weights.
//!
//! A bucket that is split in k parts is bounded by Hölder's inequality: Σ f₁ ⋯ fₖ ≤ ∏ (Σ fᵢᵏ)^(1/k). Before that, weight
//! is moved between the parts until they agree on the bucket's variable (moment matching), which leaves their product
//! as it is and tightens the bound.

use std::sync::Arc;

use csp_state::{Meter, Stopped};
use fearless_simd::{Level, dispatch};

use super::cluster::{Cluster, Entry, Sources, converted};
use super::kernel::{self, Scratch};
use super::plan::{Bucket, Input, MiniBucket, Plan, TOTAL};
use crate::config::Tuning;
use crate::mass::{Mass, Roles, log_sum};
use crate::model::Model;

/// The work of one entry of a block, and of setting up one input.
pub(super) const ENTRY_WORK: u64 = 2;
const INPUT_WORK: u64 = 200;

impl Entry for f64 {
    fn one() -> Self {
        0.0
    }

    #[inline(always)]
    fn multiply(&mut self, other: &Self) {
        *self += other;
    }
}

/// The tables of a model, as logarithms of weights.
pub(crate) struct LogTables<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) roles: &'a Roles,
    pub(super) tuning: &'a Tuning,
    pub(super) level: Level,
    tables: Vec<Arc<[f64]>>,
}

/// What a forward pass leaves.
pub(super) struct Messages {
    pub(super) entries: Vec<Vec<f64>>,
    /// For each part of each split bucket, what moment matching added for each value.
    pub(super) shifts: Vec<Vec<Vec<f64>>>,
}

impl<'a> LogTables<'a> {
    /// A cost c has the weight e<sup>-scale × c</sup>.
    pub(crate) fn new(model: &'a Model<'a>, roles: &'a Roles, scale: f64, tuning: &'a Tuning) -> Self {
        let tables =
            converted(model, |cost| if cost.is_forbidden() { f64::NEG_INFINITY } else { -scale * cost.get() as f64 });
        Self { model, roles, tuning, level: Level::new(), tables }
    }

    /// The entries that [`mass`](Self::mass) holds at once.
    pub(crate) fn entries_needed(&self, plan: &Plan) -> f64 {
        if self.roles.wants_marginals {
            plan.entries + plan.peak_entries
        } else if self.maximises_in(plan) {
            plan.entries
        } else {
            plan.peak_entries
        }
    }

    /// The logarithm of the sum over the plan's variables while the others have their `values`. It is an upper bound if
    /// the plan is not exact.
    pub(crate) fn total(&self, plan: &Plan, values: &[usize], meter: &mut Meter<'_>) -> Result<f64, Stopped> {
        Ok(self.forward(plan, values, false, meter)?.entries[TOTAL][0])
    }

    /// The same, with the marginals or the maximiser of the plan's variables. They are estimates if it is not exact.
    pub(crate) fn mass(&self, plan: &Plan, values: &[usize], meter: &mut Meter<'_>) -> Result<Mass, Stopped> {
        if self.maximises_in(plan) {
            let (log, best) = self.total_and_likely_values(plan, values, meter)?;
            return Ok(self
                .roles
                .point(log, plan.buckets.iter().map(|bucket| (bucket.variable, best[bucket.variable]))));
        }
        let messages = self.forward(plan, values, self.roles.wants_marginals, meter)?;
        let mut mass = Mass { log: messages.entries[TOTAL][0], shares: Vec::new() };
        if self.roles.wants_marginals && !mass.is_zero() {
            mass.shares = self.marginals(plan, values, messages, meter)?;
        }
        Ok(mass)
    }

    /// The total, and the assignment that takes for each variable, from the last to the first, its heaviest value given
    /// the later ones. Under an exact plan, the maximised variables so get their best values.
    pub(crate) fn total_and_likely_values(
        &self,
        plan: &Plan,
        values: &[usize],
        meter: &mut Meter<'_>,
    ) -> Result<(f64, Vec<usize>), Stopped> {
        let messages = self.forward(plan, values, true, meter)?.entries;
        let mut values = values.to_vec();
        for &Bucket { variable, ref parts } in plan.buckets.iter().rev() {
            let mut best = (f64::NEG_INFINITY, 0);
            for value in 0..self.model.sizes[variable] {
                values[variable] = value;
                let sources = self.sources(plan, &messages, &values);
                let weight: f64 = parts.iter().flat_map(|part| &part.inputs).map(|&input| sources.entry(input)).sum();
                best = if weight > best.0 { (weight, value) } else { best };
            }
            values[variable] = best.1;
        }
        Ok((messages[TOTAL][0], values))
    }

    fn maximises_in(&self, plan: &Plan) -> bool {
        plan.buckets.last().is_some_and(|bucket| self.roles.is_maximised[bucket.variable])
    }

    pub(super) fn sources<'s>(
        &'s self,
        plan: &'s Plan,
        messages: &'s [Vec<f64>],
        values: &'s [usize],
    ) -> Sources<'s, f64> {
        Sources { model: self.model, plan, tables: &self.tables, messages, values }
    }

    fn forward(&self, plan: &Plan, values: &[usize], keeps: bool, meter: &mut Meter<'_>) -> Result<Messages, Stopped> {
        let mut entries: Vec<Vec<f64>> = vec![Vec::new(); plan.scopes.len()];
        let sources = self.sources(plan, &[], values);
        entries[TOTAL].push(plan.constants.iter().map(|&at| sources.entry(Input::Table(at))).sum());
        let mut all_shifts = Vec::with_capacity(plan.buckets.len());
        for bucket in &plan.buckets {
            let shifts = self.matching_shifts(&self.sources(plan, &entries, values), bucket, meter)?;
            for (at, part) in bucket.parts.iter().enumerate() {
                let mut output = std::mem::take(&mut entries[part.output]);
                if output.is_empty() {
                    output = vec![0.0; plan.message_len(self.model, part.output)];
                }
                let sources = self.sources(plan, &entries, values);
                dispatch!(self.level, _ => self.send(&sources, bucket, part, shifts.get(at), &mut output, meter))?;
                entries[part.output] = output;
                for input in part.inputs.iter().filter(|_| !keeps) {
                    if let Input::Message(used) = *input {
                        entries[used] = Vec::new();
                    }
                }
            }
            all_shifts.push(shifts);
        }
        Ok(Messages { entries, shifts: all_shifts })
    }

    #[inline(always)]
    pub(super) fn cluster<'s>(
        &self,
        sources: &Sources<'s, f64>,
        variable: usize,
        part: &MiniBucket,
        shift: Option<&Vec<f64>>,
        meter: &mut Meter<'_>,
    ) -> Cluster<'s, f64> {
        let mut cluster = Cluster::new(sources, variable, part, self.tuning.block_entries);
        meter.charge((INPUT_WORK + cluster.common.len() as u64) * (1 + part.inputs.len() as u64));
        for (row, shift) in cluster.common.chunks_exact_mut(cluster.width).zip(shift.into_iter().flatten()) {
            row.iter_mut().for_each(|entry| *entry += shift);
        }
        cluster
    }

    /// Eliminates the variable from one part, and multiplies the result into `output`.
    #[inline(always)]
    fn send(
        &self,
        sources: &Sources<'_, f64>,
        bucket: &Bucket,
        part: &MiniBucket,
        shift: Option<&Vec<f64>>,
        output: &mut [f64],
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let mut cluster = self.cluster(sources, bucket.variable, part, shift, meter);
        let mut scratch = Scratch::new(cluster.width);
        for run in output.chunks_exact_mut(cluster.width) {
            meter.spend(ENTRY_WORK * cluster.block.len() as u64)?;
            cluster.fill();
            if self.roles.is_maximised[bucket.variable] {
                scratch.add_maxima(&cluster.block, run);
            } else {
                scratch.add_log_sums(&mut cluster.block, bucket.parts.len() as f64, run);
            }
            cluster.advance();
        }
        Ok(())
    }

    /// For each part, what to add for each value so that all parts weigh it alike. The shifts of a value add up to 0.
    fn matching_shifts(
        &self,
        sources: &Sources<'_, f64>,
        bucket: &Bucket,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<f64>>, Stopped> {
        if bucket.parts.len() == 1 {
            return Ok(Vec::new());
        }
        let mut weights: Vec<Vec<f64>> = Vec::new();
        for part in &bucket.parts {
            weights.push(dispatch!(self.level, _ => self.value_weights(sources, bucket, part, meter))?);
        }
        for value in 0..self.model.sizes[bucket.variable] {
            let mean = weights.iter().map(|weights| weights[value]).sum::<f64>() / weights.len() as f64;
            // A value that one part rules out is ruled out of the product, and so of all parts.
            let shift = |weight: f64| if mean == f64::NEG_INFINITY { mean } else { mean - weight };
            weights.iter_mut().for_each(|weights| weights[value] = shift(weights[value]));
        }
        Ok(weights)
    }

    /// For each value of the bucket's variable, the power sum of one part over its other variables.
    #[inline(always)]
    fn value_weights(
        &self,
        sources: &Sources<'_, f64>,
        bucket: &Bucket,
        part: &MiniBucket,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<f64>, Stopped> {
        let mut cluster = self.cluster(sources, bucket.variable, part, None, meter);
        let power = bucket.parts.len() as f64;
        let mut weights = vec![f64::NEG_INFINITY; self.model.sizes[bucket.variable]];
        for _ in 0..cluster.blocks {
            meter.spend(ENTRY_WORK * cluster.block.len() as u64)?;
            cluster.fill();
            for (weight, row) in weights.iter_mut().zip(cluster.block.chunks_exact_mut(cluster.width)) {
                *weight = if self.roles.is_maximised[bucket.variable] {
                    weight.max(kernel::maximum(row))
                } else {
                    log_sum(*weight * power, kernel::log_sum_of_row(row, power)) / power
                };
            }
            cluster.advance();
        }
        Ok(weights)
    }
}
