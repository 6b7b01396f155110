//! The orders of variables and values.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

use csp_core::{Network, VarId};

use crate::Error;
use crate::problem::{Arc, Problem};

/// Which variable to assign next. Remaining ties go to the first in the network.
///
/// The dynamic orders read the pruned domains, which only PFC, PFC-DAC and PFC-RDAC keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VariableOrder {
    /// Static: most constraints with the variables not yet placed, then most with those placed. This is the order of
    /// Larrosa and Meseguer.
    ForwardDegree,
    /// Static: most constraints.
    Degree,
    /// Static: the order of the network.
    Input,
    /// Dynamic: fewest values left.
    Size,
    /// Dynamic: fewest values left per constraint with an unassigned variable.
    SizeOverFutureDegree,
    /// Dynamic: largest mean count of the values left.
    LargestMeanCount,
}

impl VariableOrder {
    /// Every order.
    pub const ALL: &[Self] = &[
        Self::ForwardDegree,
        Self::Degree,
        Self::Input,
        Self::Size,
        Self::SizeOverFutureDegree,
        Self::LargestMeanCount,
    ];

    /// Its name, such as `forward-degree`.
    pub fn name(self) -> &'static str {
        match self {
            Self::ForwardDegree => "forward-degree",
            Self::Degree => "degree",
            Self::Input => "input",
            Self::Size => "size",
            Self::SizeOverFutureDegree => "size-over-future-degree",
            Self::LargestMeanCount => "largest-mean-count",
        }
    }

    /// The order with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|order| order.name() == name)
    }

    /// Whether the choice depends on the node.
    pub fn is_dynamic(self) -> bool {
        matches!(self, Self::Size | Self::SizeOverFutureDegree | Self::LargestMeanCount)
    }
}

impl fmt::Display for VariableOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Which value of the current variable to try next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueOrder {
    /// Fewest violations known so far, directed counts included, and then the order of the domain.
    #[default]
    IncreasingCount,
    /// The order of the domain.
    Input,
}

impl ValueOrder {
    /// Every order.
    pub const ALL: &[Self] = &[Self::IncreasingCount, Self::Input];

    /// Its name, such as `increasing-count`.
    pub fn name(self) -> &'static str {
        match self {
            Self::IncreasingCount => "increasing-count",
            Self::Input => "input",
        }
    }

    /// The order with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|order| order.name() == name)
    }
}

impl fmt::Display for ValueOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A static order, read in both directions.
pub(crate) struct Sequence {
    /// The variable at each depth.
    pub(crate) variables: Vec<usize>,
    /// The depth of each variable.
    pub(crate) depths: Vec<usize>,
}

impl Sequence {
    /// A dynamic order gets the sequence by forward degree, which directs its constraints at the start.
    pub(crate) fn new(problem: &Problem<'_>, order: VariableOrder) -> Self {
        let mut variables: Vec<usize> = problem.variables().collect();
        match order {
            VariableOrder::Input => {}
            VariableOrder::Degree => variables.sort_by_key(|&variable| Reverse(problem.arcs(variable).len())),
            _ => variables = by_forward_degree(problem),
        }
        Self::of(variables)
    }

    /// The user's order, which must list each variable once.
    pub(crate) fn given(network: &Network, order: &[VarId]) -> Result<Self, Error> {
        let mut sorted = order.to_vec();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(network.variables()) {
            return Err(Error::BadOrder);
        }
        Ok(Self::of(order.iter().map(|variable| variable.index()).collect()))
    }

    fn of(variables: Vec<usize>) -> Self {
        let mut depths = vec![0; variables.len()];
        variables.iter().enumerate().for_each(|(depth, &variable)| depths[variable] = depth);
        Self { variables, depths }
    }

    /// For each variable, its arcs to earlier ones, earliest first.
    pub(crate) fn past_arcs(&self, problem: &Problem<'_>) -> Vec<Vec<Arc>> {
        let past = |variable: usize| {
            let mut arcs = problem.arcs(variable).to_vec();
            arcs.retain(|arc| self.depths[arc.to] < self.depths[variable]);
            arcs.sort_by_key(|arc| self.depths[arc.to]);
            arcs
        };
        problem.variables().map(past).collect()
    }
}

fn by_forward_degree(problem: &Problem<'_>) -> Vec<usize> {
    // Of two variables with one forward degree, that with more constraints has the higher backward degree.
    let key = |variable: usize, forward: usize| (forward, problem.arcs(variable).len(), Reverse(variable));
    let mut forward: Vec<usize> = problem.variables().map(|variable| problem.arcs(variable).len()).collect();
    let mut waiting: BTreeSet<_> = problem.variables().map(|variable| key(variable, forward[variable])).collect();
    let mut placed = Vec::with_capacity(forward.len());
    while let Some((_, _, Reverse(variable))) = waiting.pop_last() {
        placed.push(variable);
        for arc in problem.arcs(variable) {
            if waiting.remove(&key(arc.to, forward[arc.to])) {
                forward[arc.to] -= 1;
                waiting.insert(key(arc.to, forward[arc.to]));
            }
        }
    }
    placed
}

#[cfg(test)]
mod tests {
    use csp_core::{Control, Monitor};

    use super::*;

    #[test]
    fn forward_degree_breaks_ties_by_backward_degree() {
        let mut network = Network::new();
        (0..7).for_each(|name| _ = network.add_variable(name.to_string(), 0..=1).unwrap());
        for pair in [[4, 5], [4, 6], [4, 3], [5, 6], [0, 1], [0, 2], [3, 5]] {
            network.prefer(pair.map(VarId::from_index), 1, |[a, b]| a != b).unwrap();
        }
        let monitor = Monitor::new(&network, &Control::new());
        let problem = Problem::new(&monitor).unwrap();
        assert_eq!(Sequence::new(&problem, VariableOrder::ForwardDegree).variables, [4, 5, 0, 3, 6, 1, 2]);
        assert_eq!(Sequence::new(&problem, VariableOrder::Input).variables, [0, 1, 2, 3, 4, 5, 6]);
    }
}
