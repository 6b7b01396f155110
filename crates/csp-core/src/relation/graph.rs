//! Relations whose operands are positions in a list.

use std::sync::Arc;

use super::operands::{Ranges, evaluate_all, evaluate_positions, validate_all};
use crate::{Expr, ModelError, Target};

/// Each operand of one list points at an operand of another that points back: `inverse[forward[i]] == i`.
///
/// With lists of one length, both are permutations of the positions. If the second is longer, its operands that nothing
/// points at are free.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Channel {
    forward: Arc<[Expr]>,
    inverse: Arc<[Expr]>,
}

impl Channel {
    /// `inverse[forward[i]] == i` for every `i`. The lists may be the same. A network refuses a shorter `inverse`.
    pub fn new(forward: impl IntoIterator<Item = Expr>, inverse: impl IntoIterator<Item = Expr>) -> Self {
        Self { forward: forward.into_iter().collect(), inverse: inverse.into_iter().collect() }
    }

    /// The list whose every operand is a position in the other.
    pub fn forward(&self) -> &[Expr] {
        &self.forward
    }

    /// The list that points back, which is at least as long.
    pub fn inverse(&self) -> &[Expr] {
        &self.inverse
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let forward = evaluate_positions(&self.forward, self.inverse.len(), arguments);
        forward
            .zip(evaluate_all(&self.inverse, arguments))
            .is_some_and(|(forward, inverse)| forward.iter().enumerate().all(|(from, &to)| inverse[to] == from as i64))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        if self.forward.len() > self.inverse.len() {
            return Err(ModelError::relation("the first list of a channel cannot be longer than the second"));
        }
        validate_all(self.forward.iter().chain(self.inverse()), ranges)
    }
}

/// Each operand is the successor of the node at its position, and they form one cycle of two nodes or more.
///
/// A node that is its own successor is left out of the cycle. To visit every node, ask for that [size](Self::with_size).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Circuit {
    successors: Arc<[Expr]>,
    size: Option<Arc<Target>>,
}

impl Circuit {
    /// The `successors` form one cycle, of any size.
    pub fn new(successors: impl IntoIterator<Item = Expr>) -> Self {
        Self { successors: successors.into_iter().collect(), size: None }
    }

    /// Also requires the number of nodes in the cycle to meet `size`.
    #[must_use]
    pub fn with_size(self, size: Target) -> Self {
        Self { size: Some(size.into()), ..self }
    }

    /// The successor of each node.
    pub fn successors(&self) -> &[Expr] {
        &self.successors
    }

    /// What the number of nodes in the cycle must meet.
    pub fn size(&self) -> Option<&Target> {
        self.size.as_deref()
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let Some(next) = evaluate_positions(&self.successors, self.successors.len(), arguments) else { return false };
        let visited: Vec<usize> = (0..next.len()).filter(|&node| next[node] != node).collect();
        let Some(&start) = visited.first() else { return false };
        let mut walk = std::iter::successors(Some(next[start]), |&node| Some(next[node])).take(visited.len());
        // The walk must come back for the first time after it has passed every visited node.
        walk.position(|node| node == start) == Some(visited.len() - 1)
            && self.size().is_none_or(|size| size.is_met(visited.len() as i64, arguments))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_all(self.successors.iter().chain(self.size().and_then(Target::operand)), ranges)
    }
}
