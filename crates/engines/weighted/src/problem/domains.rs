//! The values that a problem starts with.
//!
//! Two kinds are dropped before any table is made, since tables are what import pays for. A variable that a unary term
//! fixes, as evidence does, keeps only that value. And where every term on a variable lists its rows, the values that no
//! row mentions are interchangeable (Freuder, 1991), so one of them stands for all.

use std::sync::Arc;

use csp_core::{Network, TermId};
use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

use super::tabulate::Listed;
use crate::error::TooManyValues;
use crate::options::grantable;
use crate::tuning;

/// Refuses a network whose values are beyond the engine, or would not fit the memory that the system grants.
pub(crate) fn check_size(network: &Network) -> Result<(), TooManyValues> {
    let values = network.variables().fold(0usize, |sum, variable| sum.saturating_add(network.domain(variable).len()));
    let mut limit = tuning::MOST_VALUES;
    if values <= limit {
        limit = grantable(values.saturating_mul(tuning::BYTES_PER_VALUE)) / tuning::BYTES_PER_VALUE;
    }
    if values > limit { Err(TooManyValues { values, limit }) } else { Ok(()) }
}

/// The labels of each variable. Those that `chosen` has none for keep them all.
pub(super) fn labels(
    network: &Network,
    chosen: &FxHashMap<usize, Vec<u32>>,
    meter: &mut Meter<'_>,
) -> Result<Vec<Arc<[u32]>>, Stopped> {
    let mut whole: FxHashMap<usize, Arc<[u32]>> = FxHashMap::default();
    let labels = network.variables().map(|variable| {
        if let Some(labels) = chosen.get(&variable.index()) {
            return Ok(labels[..].into());
        }
        let size = network.domain(variable).len();
        // This covers the unary costs too, so that a scheduler can put off huge domains before they are allocated.
        meter.spend(50 + 10 * size as u64)?;
        Ok(Arc::clone(whole.entry(size).or_insert_with(|| (0..size as u32).collect())))
    });
    labels.collect()
}

/// Chooses the one label of each variable that a unary term fixes.
pub(super) fn choose_fixed(
    network: &Network,
    chosen: &mut FxHashMap<usize, Vec<u32>>,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    for (id, term) in network.terms() {
        if let [variable] = *term.scope()
            && !chosen.contains_key(&variable.index())
            && let Some(label) = only_allowed(network, id, network.domain(variable).len(), meter)?
        {
            chosen.insert(variable.index(), vec![label]);
        }
    }
    Ok(())
}

fn only_allowed(network: &Network, id: TermId, size: usize, meter: &mut Meter<'_>) -> Result<Option<u32>, Stopped> {
    let mut allowed = None;
    for label in 0..size {
        meter.spend(20)?;
        if !network.term_cost(id, &[label]).is_forbidden() && allowed.replace(label as u32).is_some() {
            return Ok(None);
        }
    }
    Ok(allowed)
}

/// Chooses the listed labels and one more, for each variable of which that is at most half.
pub(super) fn choose_listed(
    network: &Network,
    chosen: &mut FxHashMap<usize, Vec<u32>>,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    let mut mentions = vec![0usize; network.variable_count()];
    for (id, term) in network.terms() {
        meter.spend(10 + 2 * term.arity() as u64)?;
        let rows = Listed::of(network, id).map_or(usize::MAX, |listed| listed.len());
        term.scope().iter().for_each(|at| mentions[at.index()] = mentions[at.index()].saturating_add(rows));
    }
    for variable in network.variables().filter(|&at| mentions[at.index()] < network.domain(at).len() / 2) {
        chosen.insert(variable.index(), Vec::new());
    }
    if chosen.is_empty() {
        return Ok(());
    }
    for (id, term) in network.terms() {
        for (position, variable) in term.scope().iter().enumerate() {
            if let (Some(labels), Some(listed)) = (chosen.get_mut(&variable.index()), Listed::of(network, id)) {
                meter.spend(30 * listed.len() as u64)?;
                listed.for_each(|row, _| labels.push(row[position]));
            }
        }
    }
    for labels in chosen.values_mut() {
        labels.sort_unstable();
        labels.dedup();
        let unlisted = (0..).zip(labels.iter()).take_while(|&(at, &label)| at == label).count();
        labels.insert(unlisted, unlisted as u32);
    }
    Ok(())
}
