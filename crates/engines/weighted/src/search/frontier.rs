//! The open nodes of a best-first search. Their paths share their beginnings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use csp_core::Cost;

use crate::propagation::Decision;

/// A path from the root, by its last step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Path(u32);

impl Path {
    pub(super) const ROOT: Self = Self(u32::MAX);
}

#[derive(Default)]
pub(super) struct Frontier {
    steps: Vec<(Path, Decision)>,
    /// The lowest bound comes out first, and among equals the latest.
    open: BinaryHeap<(Reverse<Cost>, Path)>,
}

impl Frontier {
    /// The memory in use, in steps.
    pub(super) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn extend(&mut self, path: Path, decision: Decision) -> Path {
        self.steps.push((path, decision));
        Path(self.steps.len() as u32 - 1)
    }

    /// The decisions of `path`, from the last to the first.
    pub(super) fn decisions(&self, path: Path) -> impl Iterator<Item = Decision> {
        let step = |path: Path| self.steps.get(path.0 as usize);
        std::iter::successors(step(path), move |last| step(last.0)).map(|step| step.1)
    }

    pub(super) fn push(&mut self, path: Path, bound: Cost) {
        self.open.push((Reverse(bound), path));
    }

    /// The open node with the lowest bound, if that is below `upper`.
    pub(super) fn pop(&mut self, upper: Cost) -> Option<(Path, Cost)> {
        if self.bound() >= upper {
            self.open.clear();
        }
        self.open.pop().map(|(Reverse(bound), path)| (path, bound))
    }

    pub(super) fn bound(&self) -> Cost {
        self.open.peek().map_or(Cost::FORBIDDEN, |(Reverse(bound), _)| *bound)
    }
}
