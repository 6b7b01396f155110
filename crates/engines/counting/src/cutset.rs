//! The variables to fix so that eliminating the others takes few enough tuples.
//!
//! Fixing a variable takes it out of every cluster. Greedily, the next one is the variable whose clusters have the
//! most tuples. Maximised variables all come before the summed ones, as a sum and a maximum do not commute.

use csp_state::{Meter, Stopped};

use crate::mass::Roles;
use crate::order::Order;

#[derive(Debug)]
pub(crate) struct Cutset {
    variables: Vec<usize>,
    /// With each number of those variables fixed, at most so many tuples are left.
    tuples_left: Vec<f64>,
}

impl Cutset {
    /// Goes on until at most `tuples` are left.
    pub(crate) fn new(order: &Order, roles: &Roles, tuples: f64, meter: &mut Meter<'_>) -> Result<Self, Stopped> {
        let (graph, mut clusters) = (order.graph(), Vec::new());
        graph.for_each_separator(order.variables(), |variable, separator| {
            clusters.push([&[variable], separator].concat());
            meter.spend(25 * (1 + separator.len() as u64)).is_ok()
        });
        let log_sizes: Vec<f64> = graph.sizes().iter().map(|&size| (size as f64).ln()).collect();
        let mut cutset = Self { variables: Vec::new(), tuples_left: Vec::new() };
        let mut is_fixed = vec![false; log_sizes.len()];
        loop {
            meter.spend(clusters.iter().map(|cluster| 30 + 3 * cluster.len() as u64).sum())?;
            // In logarithms, since a cluster of a thousand variables overflows.
            let logs: Vec<f64> = clusters.iter().map(|cluster| cluster.iter().map(|&x| log_sizes[x]).sum()).collect();
            let left: f64 = logs.iter().map(|log| log.exp()).sum();
            cutset.tuples_left.push(left);
            if left <= tuples {
                return Ok(cutset);
            }
            let (largest, mut loads) = (logs.iter().copied().fold(0.0, f64::max), vec![0.0; log_sizes.len()]);
            for (cluster, log) in clusters.iter().zip(logs) {
                let load = (log - largest).exp();
                cluster.iter().for_each(|&variable| loads[variable] += load);
            }
            let priority = |&variable: &usize| (roles.is_maximised[variable], f64::to_bits(loads[variable]));
            let candidates = order.variables().iter().copied().filter(|&variable| !is_fixed[variable]);
            let fixed = candidates.max_by_key(priority).expect("a cluster has a variable");
            is_fixed[fixed] = true;
            cutset.variables.push(fixed);
            clusters.iter_mut().for_each(|cluster| cluster.retain(|&variable| variable != fixed));
            // A fixed variable's own cluster stays, since it stands for the table that its neighbours still share.
            clusters.retain(|cluster| !cluster.is_empty());
        }
    }

    /// The shortest start of the cutset that leaves at most `tuples`, or else all of it.
    pub(crate) fn leaving(&self, tuples: f64) -> &[usize] {
        &self.variables[..self.tuples_left.partition_point(|&left| left > tuples).min(self.variables.len())]
    }
}

/// `order` without the variables that are `fixed`.
pub(crate) fn without(order: &[usize], fixed: &[usize]) -> Vec<usize> {
    let mut fixed = fixed.to_vec();
    fixed.sort_unstable();
    order.iter().copied().filter(|variable| fixed.binary_search(variable).is_err()).collect()
}
