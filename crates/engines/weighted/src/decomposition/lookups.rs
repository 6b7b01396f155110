//! The tables that the search on a tree reads at each variable.

use csp_core::Cost;

use super::mini_buckets::MiniBuckets;
use super::tree::Tree;
use crate::problem::{Function, tables};

/// A table, ready to be read along one variable while the variables above it are assigned.
pub(super) struct Lookup<'t> {
    pub(super) costs: &'t [Cost],
    /// The stride of that variable, which is 0 if the table does not have it.
    pub(super) stride: usize,
    pub(super) above: Vec<(u32, usize)>,
}

impl Lookup<'_> {
    #[inline]
    pub(super) fn start(&self, values: &[u32]) -> usize {
        self.above.iter().map(|&(variable, stride)| values[variable as usize] as usize * stride).sum()
    }
}

#[derive(Default)]
pub(super) struct BucketLookups<'t> {
    /// The problem's functions in the variable's bucket.
    pub(super) costs: Vec<Lookup<'t>>,
    /// The messages in its bucket.
    pub(super) received: Vec<Lookup<'t>>,
    /// The messages that it sent.
    pub(super) sent: Vec<Lookup<'t>>,
    /// Unless it is the last child of its parent, the messages that leave its subtree.
    pub(super) leaving: Vec<Lookup<'t>>,
}

pub(super) fn of<'t>(tree: &Tree<'_>, messages: &'t MiniBuckets) -> Vec<BucketLookups<'t>> {
    let lookup = |function: &'t Function, along: Option<usize>| {
        let strides = tables::strides(&tree.problem.sizes(&function.scope));
        let axes = function.scope.iter().zip(&strides).map(|(&variable, &stride)| (variable as u32, stride));
        let above = axes.skip(usize::from(along.is_some())).collect();
        Lookup { costs: function.table.as_slice(), stride: along.map_or(0, |_| strides[0]), above }
    };
    let mut lookups: Vec<BucketLookups<'t>> = tree.order.iter().map(|_| BucketLookups::default()).collect();
    for (function, sender) in messages.functions.iter().zip(&messages.senders) {
        let receiver = function.scope.first().copied();
        let Some(sender) = *sender else {
            lookups[function.scope[0]].costs.push(lookup(function, receiver));
            continue;
        };
        lookups[sender].sent.push(lookup(function, None));
        if let Some(variable) = receiver {
            lookups[variable].received.push(lookup(function, receiver));
        }
        for passed in std::iter::successors(Some(sender), |&node| tree.shape.parent(node))
            .take_while(|&node| Some(node) != receiver)
        {
            if tree.shape.parent(passed).is_none_or(|parent| tree.shape.children(parent).last() != Some(&passed)) {
                lookups[passed].leaving.push(lookup(function, None));
            }
        }
    }
    lookups
}
