//! What the caller chooses.

use csp_core::binary::Label;
use csp_core::{Control, Network, VarId};

use crate::{Algorithm, ValueOrder, VariableOrder};

/// How to [`solve`](crate::solve). The default is PFC-RDAC with no limit.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) variable_order: Option<VariableOrder>,
    pub(crate) value_order: ValueOrder,
    pub(crate) own_order: Option<fn(&Network) -> Vec<VarId>>,
    pub(crate) value_rank: Option<fn(Label, u32) -> u64>,
    pub(crate) control: Control,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Picks the search.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Picks the order of the variables. The default is [`VariableOrder::SizeOverFutureDegree`] for PFC-RDAC,
    /// and [`VariableOrder::ForwardDegree`] for the others.
    pub fn variable_order(self, order: VariableOrder) -> Self {
        Self { variable_order: Some(order), own_order: None, ..self }
    }

    /// Assigns the variables in an order of your own, which also directs the directed counts.
    pub fn static_order(self, order: fn(&Network) -> Vec<VarId>) -> Self {
        Self { variable_order: Some(VariableOrder::Input), own_order: Some(order), ..self }
    }

    /// Picks the order of the values. The default is [`ValueOrder::IncreasingCount`].
    pub fn value_order(self, value_order: ValueOrder) -> Self {
        Self { value_order, value_rank: None, ..self }
    }

    /// Tries first the value of least `rank`, which is given the value and its count. Ties go by the domain's order.
    pub fn value_rank(self, rank: fn(Label, u32) -> u64) -> Self {
        Self { value_rank: Some(rank), ..self }
    }

    /// Sets the limits and the listener.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }
}
