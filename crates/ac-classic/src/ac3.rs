//! AC-3: one queue of arcs.

use csp_core::Network;
use csp_core::binary::{ArcId, ArcView, Context, FilterError, Filtered, Halt, Propagator, Removal, Session};

use crate::arc_queue::ArcQueue;
use crate::{ArcHeuristic, revise};

/// AC-3: reaches arc consistency with a queue of the arcs that a removal may have disturbed.
///
/// From Mackworth, *Consistency in networks of relations*, 1977, as taught in Barták's lecture on arc consistency. Unlike
/// there, it stops at the first empty domain. The queue is first in first out unless you
/// [choose otherwise](Ac3::arc_heuristic). Time O(ed³), space O(e).
///
#[doc = example!(ac3, 32)]
pub fn ac3(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac3::new())?.finish())
}

/// [`ac3`] as a [`Propagator`].
#[derive(Clone, Debug)]
pub struct Ac3 {
    queue: ArcQueue,
}

impl Ac3 {
    /// AC-3 with a first in first out queue.
    pub fn new() -> Self {
        Self { queue: ArcQueue::new(ArcHeuristic::Fifo) }
    }

    /// Sets the order in which waiting arcs are revised.
    pub fn arc_heuristic(self, heuristic: ArcHeuristic) -> Self {
        Self { queue: ArcQueue::new(heuristic) }
    }

    /// Revises first the waiting arc of least `rank`, and among those the least source and then the least target. An arc
    /// is ranked again whenever one of its two variables loses values.
    ///
    /// ```
    /// use ac_classic::Ac3;
    ///
    /// let smallest_target = Ac3::new().arc_rank(|context, arc| context.domains().size(context.view().target(arc)) as u64);
    /// ```
    pub fn arc_rank(self, rank: fn(&Context<'_>, ArcId) -> u64) -> Self {
        Self { queue: ArcQueue::ranked_by(rank) }
    }
}

impl Default for Ac3 {
    fn default() -> Self {
        Self::new()
    }
}

impl Propagator for Ac3 {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        self.queue.prepare(view);
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        self.queue.run(context, None, revise)
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        self.queue.run(context, Some(removal.variable()), revise)
    }
}
