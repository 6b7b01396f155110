//! The orders of variables and values in search, and the DAC order.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use csp_core::binary::Label;
use csp_core::{Network, VarId};

use super::Problem;
use crate::Error;

/// Defines an order whose first variant is the paper's, with a name for each variant.
macro_rules! order {
    ($(#[$doc:meta])* $order:ident { $($(#[$each:meta])* $variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $order {
            $($(#[$each])* $variant,)*
        }

        impl $order {
            /// Every order.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The order with this [name](Self::name).
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|order| order.name() == name)
            }
        }
    };
}

order! {
    /// The order along which DAC\* and FDAC\* move costs, from later variables to earlier ones. Ties go by the network's
    /// order.
    DacOrder {
        /// The network's order, as in the paper.
        #[default]
        Input "input",
        /// Most neighbours first.
        DecreasingDegree "decreasing-degree",
        /// Fewest neighbours first.
        IncreasingDegree "increasing-degree",
        /// Most neighbours among the variables already placed, and then most neighbours.
        MaxCardinality "max-cardinality",
    }
}

order! {
    /// Which variable to assign next. Ties go by the network's order.
    VariableOrder {
        /// Fewest values left for each future neighbour, as in the paper.
        #[default]
        SizeOverFutureDegree "size-over-future-degree",
        /// Fewest values left.
        Size "size",
        /// The network's order.
        Input "input",
    }
}

order! {
    /// Which value to try next. Ties go by the order of the domain.
    ValueOrder {
        /// Least unary cost, as in the paper.
        #[default]
        IncreasingCost "increasing-cost",
        /// The order of the domain.
        Input "input",
    }
}

/// The orders of one search, whether they are ours or the user's.
#[derive(Clone, Debug)]
pub(crate) struct Orders {
    pub(crate) dac: fn(&Network) -> Vec<VarId>,
    pub(crate) variable_rank: fn(&Problem<'_>, VarId) -> f64,
    pub(crate) value_rank: fn(&Problem<'_>, Label) -> f64,
    /// Whether the user set one of them.
    pub(crate) are_chosen: bool,
}

impl Default for Orders {
    fn default() -> Self {
        let (variable_rank, value_rank) = (VariableOrder::default().rank(), ValueOrder::default().rank());
        Self { dac: DacOrder::default().sequence(), variable_rank, value_rank, are_chosen: false }
    }
}

impl Orders {
    pub(super) fn dac_order(&self, network: &Network) -> Result<Vec<usize>, Error> {
        let order = (self.dac)(network);
        let listed: BTreeSet<VarId> = order.iter().copied().collect();
        if listed.len() < order.len() || !listed.into_iter().eq(network.variables()) {
            return Err(Error::BadOrder);
        }
        Ok(order.into_iter().map(VarId::index).collect())
    }
}

impl DacOrder {
    pub(crate) fn sequence(self) -> fn(&Network) -> Vec<VarId> {
        match self {
            Self::Input => |network| network.variables().collect(),
            Self::DecreasingDegree => |network| by_degree(network, Reverse),
            Self::IncreasingDegree => |network| by_degree(network, std::convert::identity),
            Self::MaxCardinality => by_cardinality,
        }
    }
}

impl VariableOrder {
    pub(crate) fn rank(self) -> fn(&Problem<'_>, VarId) -> f64 {
        match self {
            Self::SizeOverFutureDegree => |problem, x| problem.size(x) as f64 / problem.future_degree(x) as f64,
            Self::Size => |problem, x| problem.size(x) as f64,
            Self::Input => |_, _| 0.0,
        }
    }
}

impl ValueOrder {
    pub(crate) fn rank(self) -> fn(&Problem<'_>, Label) -> f64 {
        match self {
            Self::IncreasingCost => |problem, (x, a)| problem.state.unary(x.index(), a).get() as f64,
            Self::Input => |_, _| 0.0,
        }
    }
}

fn neighbours(network: &Network) -> Vec<BTreeSet<VarId>> {
    let mut neighbours = vec![BTreeSet::new(); network.variable_count()];
    for (_, term) in network.terms() {
        if let [x, y] = *term.scope() {
            neighbours[x.index()].insert(y);
            neighbours[y.index()].insert(x);
        }
    }
    neighbours
}

fn by_degree<K: Ord>(network: &Network, key: fn(usize) -> K) -> Vec<VarId> {
    let (neighbours, mut order) = (neighbours(network), network.variables().collect::<Vec<_>>());
    order.sort_by_key(|x| key(neighbours[x.index()].len()));
    order
}

fn by_cardinality(network: &Network) -> Vec<VarId> {
    let neighbours = neighbours(network);
    let key = |x: VarId, placed: usize| (placed, neighbours[x.index()].len(), Reverse(x));
    let mut placed_around = vec![0; neighbours.len()];
    let mut waiting: BTreeSet<_> = network.variables().map(|x| key(x, 0)).collect();
    let place_next = || {
        let (.., Reverse(x)) = waiting.pop_last()?;
        for &y in &neighbours[x.index()] {
            if waiting.remove(&key(y, placed_around[y.index()])) {
                placed_around[y.index()] += 1;
                waiting.insert(key(y, placed_around[y.index()]));
            }
        }
        Some(x)
    };
    std::iter::from_fn(place_next).collect()
}
