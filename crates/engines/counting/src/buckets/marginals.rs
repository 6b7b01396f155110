//! The backward pass, which gives all marginals for about the price of the forward one.
//!
//! A bucket's inputs, normalised over its variable, are the probability of that variable given the separator. Times
//! the separator's own probability, which a later bucket has worked out, that is the probability of the cluster. Its
//! sums give the variable's marginal, and the probability of each incoming message's scope. Nothing is divided by a
//! message, so zeros need no care, and probabilities need no logarithms.

use csp_state::{Meter, Stopped};
use fearless_simd::dispatch;

use super::cluster::{Cluster, Columns};
use super::kernel::{self, Scratch};
use super::logs::{ENTRY_WORK, LogTables, Messages};
use super::plan::{Input, Plan, TOTAL};
use crate::mass::Share;

impl LogTables<'_> {
    pub(super) fn marginals(
        &self,
        plan: &Plan,
        values: &[usize],
        Messages { mut entries, shifts }: Messages,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Share>, Stopped> {
        // For each message: the probability of each tuple of its scope, and how many parts have yet to read that.
        let mut probabilities: Vec<Vec<f64>> = vec![Vec::new(); plan.scopes.len()];
        probabilities[TOTAL].push(1.0);
        let mut readers = vec![0usize; plan.scopes.len()];
        plan.buckets.iter().flat_map(|bucket| &bucket.parts).for_each(|part| readers[part.output] += 1);

        let mut shares = Vec::new();
        for (bucket, shifts) in plan.buckets.iter().zip(&shifts).rev() {
            let mut marginal = vec![0.0; self.model.sizes[bucket.variable]];
            for (at, part) in bucket.parts.iter().enumerate() {
                let incoming = part.inputs.iter().filter_map(|input| match *input {
                    Input::Message(message) => Some(message),
                    Input::Table(_) => None,
                });
                incoming.clone().for_each(|message| probabilities[message] = vec![0.0; entries[message].len()]);
                let given = std::mem::take(&mut probabilities[part.output]);
                let sources = self.sources(plan, &entries, values);
                let power = bucket.parts.len() as f64;
                dispatch!(self.level, _ => {
                    let cluster = self.cluster(&sources, bucket.variable, part, shifts.get(at), meter);
                    pass_back(cluster, power, &given, &mut marginal, &mut probabilities, meter)
                })?;
                readers[part.output] -= 1;
                if readers[part.output] > 0 {
                    probabilities[part.output] = given;
                }
                incoming.for_each(|message| entries[message] = Vec::new());
            }
            // The parts of a split bucket each have an estimate, and this takes their mean.
            let total: f64 = marginal.iter().sum();
            let share = |(value, weight): (usize, &f64)| Share::new(bucket.variable, value, weight / total);
            shares.extend(marginal.iter().enumerate().map(share));
        }
        Ok(shares)
    }
}

/// Adds the probabilities of one cluster to its variable's `marginal`, and to those of its incoming messages.
#[inline(always)]
fn pass_back(
    mut cluster: Cluster<'_, f64>,
    power: f64,
    separator: &[f64],
    marginal: &mut [f64],
    probabilities: &mut [Vec<f64>],
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    let mut scratch = Scratch::new(cluster.width);
    for given in separator.chunks_exact(cluster.width) {
        meter.spend(ENTRY_WORK * cluster.block.len() as u64)?;
        cluster.fill();
        scratch.share_out(&mut cluster.block, power, given);
        for (value, row) in cluster.block.chunks_exact(cluster.width).enumerate() {
            let sum = kernel::sum(row);
            marginal[value] += sum;
            for walk in &cluster.walks {
                let Input::Message(message) = walk.input else { continue };
                let totals = &mut probabilities[message][walk.offset + value * walk.row_stride..];
                match &walk.columns {
                    Columns::Same => totals[0] += sum,
                    Columns::Consecutive => kernel::add(totals, row),
                    Columns::At(offsets) => {
                        for (&offset, probability) in offsets.iter().zip(row) {
                            totals[offset as usize] += probability;
                        }
                    }
                }
            }
        }
        cluster.advance();
    }
    Ok(())
}
