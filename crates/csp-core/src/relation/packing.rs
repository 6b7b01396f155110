//! Items in bins.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::operands::{Ranges, validate_all, validate_total};
use crate::{Expr, ModelError, Target};

/// The bins of a [`BinPacking`], and what their loads must meet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Bins {
    /// Every integer names a bin. Each bin that holds an item meets the target, and empty bins are not tested.
    Used(Target),
    /// The bins are the positions of this list. Each meets its target, even if it is empty, and every item is in one.
    Listed(Vec<Target>),
}

/// The sizes of the items in each bin add up to a load that meets the bin's target.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BinPacking {
    items: Arc<[(i64, Expr)]>,
    bins: Arc<Bins>,
}

impl BinPacking {
    /// Packs `items`, each a size with the operand that names its bin, into `bins`.
    pub fn new(items: impl IntoIterator<Item = (i64, Expr)>, bins: Bins) -> Self {
        Self { items: items.into_iter().collect(), bins: bins.into() }
    }

    /// Each item's size, and the operand that names its bin.
    pub fn items(&self) -> &[(i64, Expr)] {
        &self.items
    }

    /// The bins.
    pub fn bins(&self) -> &Bins {
        &self.bins
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let mut loads: BTreeMap<i64, i64> = BTreeMap::new();
        for (size, bin) in self.items() {
            let Some(bin) = bin.evaluate(arguments) else { return false };
            let load = loads.entry(bin).or_default();
            *load = load.saturating_add(*size);
        }
        match self.bins() {
            Bins::Used(target) => {
                target.is_defined(arguments) && loads.values().all(|&load| target.is_met(load, arguments))
            }
            Bins::Listed(targets) => {
                let load = |bin: i64| loads.get(&bin).copied().unwrap_or(0);
                loads.keys().all(|bin| (0..targets.len() as i64).contains(bin))
                    && (0..).zip(targets).all(|(bin, target)| target.is_met(load(bin), arguments))
            }
        }
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_total("the load", self.items.iter().map(|(size, _)| (*size, &Expr::Constant(1))), ranges)?;
        let targets = match self.bins() {
            Bins::Used(target) => std::slice::from_ref(target),
            Bins::Listed(targets) => targets,
        };
        validate_all(self.items.iter().map(|(_, bin)| bin).chain(targets.iter().filter_map(Target::operand)), ranges)
    }
}
