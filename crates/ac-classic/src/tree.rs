//! Networks whose graph is a tree or a forest, which need no search.
//!
//! [DAC](crate::dac()) along an [`order`] from the roots gives each value of a parent a support in each child. Values can
//! then be assigned from the roots down with no dead end, and one more pass the other way gives full arc consistency.
//! From Dechter and Pearl, *Network-based heuristics for constraint-satisfaction problems*, 1987, as taught in Barták's
//! lecture on arc consistency. Time O(nd²), space O(n).
//!
//! ```
//! use ac_classic::{csp_core::Network, tree};
//!
//! let mut network = Network::new();
//! let [a, b, c] = network.add_variables(["A", "B", "C"], 1..=4)?;
//! network.require([a, b], |[a, b]| a > b)?;
//! network.require([b, c], |[b, c]| b > c)?;
//!
//! let outcome = tree::solve(&network, &tree::Options::new())?;
//! assert_eq!(outcome.solution().unwrap().integer(a), 3);
//! assert!(tree::filter(&network)?.integers(b).eq([2, 3]));
//!
//! network.require([c, a], |[c, a]| c != a)?;
//! assert!(matches!(tree::order(&network), Err(tree::Error::Cycle { .. })));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use csp_core::binary::{ArcId, ArcView, Context, FilterError, Filtered, Halt, Session, Step};
use csp_core::{Control, Cost, Monitor, Network, Outcome, VarId};

use crate::{Nc, revise};

/// The network is not a forest of hard binary constraints.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The graph has a cycle.
    #[error("the network is not a tree: it has the cycle {}", names.iter().chain(names.first()).cloned().collect::<Vec<_>>().join(" - "))]
    #[non_exhaustive]
    Cycle {
        /// The variables of one cycle. Each has a constraint with the next, and the last with the first.
        variables: Vec<VarId>,
        /// Their names.
        names: Vec<String>,
    },
    /// A term is weighted or has more than two variables.
    #[error(transparent)]
    Filter(#[from] FilterError),
}

/// The settings of [`solve`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    control: Control,
}

impl Options {
    /// No limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits and the listener.
    pub fn control(self, control: Control) -> Self {
        Self { control }
    }
}

/// The variables with each parent before its children. The root of a tree is its first variable.
///
/// # Errors
/// If the graph has a cycle, or a term is weighted or has more than two variables.
pub fn order(network: &Network) -> Result<Vec<VarId>, Error> {
    Ok(Forest::new(&ArcView::new(network)?)?.order)
}

/// Full arc consistency by two passes of DAC, which revise each arc once.
///
/// # Errors
/// As for [`order`].
pub fn filter(network: &Network) -> Result<Filtered, Error> {
    let mut session = Session::new(network, Nc::new())?;
    let forest = Forest::new(session.view())?;
    // The result keeps a halt.
    let _ = session.step(|_, context| {
        forest.support_parents(context)?;
        forest.arcs_to_parents().try_for_each(|arc| revise(context, arc).map(drop))
    });
    Ok(session.finish())
}

/// Finds a solution, or proves that there is none, without backtracking: it takes one node for each variable at most.
///
/// # Errors
/// As for [`order`].
pub fn solve(network: &Network, options: &Options) -> Result<Outcome, Error> {
    let monitor = Monitor::new(network, &options.control);
    let mut session = Session::new(network, Nc::new())?.monitored_by(&monitor);
    let forest = Forest::new(session.view())?;
    let labelled = session.step(|_, context| {
        forest.support_parents(context)?;
        forest.label(context, &monitor)
    });
    monitor.add_checks(session.finish().checks());
    let complete = labelled != Err(Halt::Interrupted);
    if let Ok(indexes) = labelled {
        monitor.offer(indexes, Cost::ZERO);
    }
    Ok(monitor.finish(complete))
}

struct Forest {
    order: Vec<VarId>,
    /// For each variable but the roots, its arc to its parent.
    to_parent: Vec<Option<ArcId>>,
}

impl Forest {
    /// A breadth-first search from the first variable of each tree.
    fn new(view: &ArcView<'_>) -> Result<Self, Error> {
        let count = view.network().variable_count();
        let (mut forest, mut seen) = (Self { order: Vec::new(), to_parent: vec![None; count] }, vec![false; count]);
        for root in view.network().variables() {
            let mut next = forest.order.len();
            if !std::mem::replace(&mut seen[root.index()], true) {
                forest.order.push(root);
            }
            while let Some(&parent) = forest.order.get(next) {
                next += 1;
                let upward = forest.to_parent[parent.index()];
                for arc in view.arcs_from(parent).filter(|&arc| Some(arc) != upward) {
                    let child = view.target(arc);
                    if std::mem::replace(&mut seen[child.index()], true) {
                        return Err(forest.cycle(view, parent, child));
                    }
                    forest.to_parent[child.index()] = Some(arc.reversed());
                    forest.order.push(child);
                }
            }
        }
        Ok(forest)
    }

    /// The cycle that a constraint closes between two variables of one tree.
    fn cycle(&self, view: &ArcView<'_>, x: VarId, y: VarId) -> Error {
        let parent = |variable: &VarId| self.to_parent[variable.index()].map(|arc| view.target(arc));
        let [left, right] = [x, y].map(|end| std::iter::successors(Some(end), parent).collect::<Vec<_>>());
        let common = left.iter().rev().zip(right.iter().rev()).take_while(|(left, right)| left == right).count();
        let (down, up) = (&left[..=left.len() - common], &right[..right.len() - common]);
        let variables: Vec<VarId> = down.iter().rev().chain(up).copied().collect();
        let names = variables.iter().map(|&variable| view.network().variable_name(variable).to_owned()).collect();
        Error::Cycle { variables, names }
    }

    /// From the roots down.
    fn arcs_to_parents(&self) -> impl DoubleEndedIterator<Item = ArcId> {
        self.order.iter().filter_map(|variable| self.to_parent[variable.index()])
    }

    /// DAC along the order.
    fn support_parents(&self, context: &mut Context<'_>) -> Result<(), Halt> {
        self.arcs_to_parents().rev().try_for_each(|arc| revise(context, arc.reversed()).map(drop))
    }

    fn label(&self, context: &mut Context<'_>, monitor: &Monitor<'_>) -> Result<Vec<usize>, Halt> {
        let mut indexes = vec![0; self.order.len()];
        for &variable in &self.order {
            if monitor.should_stop() {
                return Err(Halt::Interrupted);
            }
            let index = match self.to_parent[variable.index()] {
                Some(arc) => context.find_support(arc.reversed(), indexes[context.view().target(arc).index()], 0)?,
                None => context.domains().next(variable, 0),
            };
            indexes[variable.index()] = index.expect("DAC left a support: does a closure change its answers?");
            monitor.add_nodes(1);
            monitor.trace(|| Step::Assignment((variable, indexes[variable.index()])));
        }
        Ok(indexes)
    }
}
