//! AC-3d: both arcs of a constraint at once.

use csp_core::binary::{ArcId, ArcView, Context, FilterError, Filtered, Halt, Propagator, Removal, Session};
use csp_core::{Network, VarId};

use crate::arc_queue::ArcQueue;
use crate::domain_heuristic::Marks;
use crate::slots::{expect_room, source_len};
use crate::{ArcHeuristic, DomainHeuristic, revise};

/// An index and a mark for a row and for a column, and where the row stopped.
const BYTES_PER_VALUE: u128 = 26;

/// AC-3d: reaches arc consistency as AC-3 does, but when both arcs of a constraint are waiting it revises them together,
/// and prefers checks that can support two values at once.
///
/// From van Dongen, *AC-3d an efficient arc-consistency algorithm with a low space-complexity*, 2002. After a single
/// revision we queue the arcs into the variable that changed, as his text says and his figure does not. The defaults are
/// his: [`ArcHeuristic::SmallestDomains`] and [`DomainHeuristic::DoubleSupport`]. Time O(ed³), space O(e + d).
///
#[doc = example!(ac3d, 23)]
pub fn ac3d(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac3d::new())?.finish())
}

/// [`ac3d`] as a [`Propagator`].
#[derive(Clone, Debug)]
pub struct Ac3d {
    queue: ArcQueue,
    heuristic: DomainHeuristic,
    /// The indexes left to the two variables being revised, which are the matrix's rows and columns.
    rows: Vec<u32>,
    columns: Vec<u32>,
    marks: Marks,
}

impl Ac3d {
    /// AC-3d with the paper's heuristics.
    pub fn new() -> Self {
        let (queue, heuristic) = (ArcQueue::new(ArcHeuristic::SmallestDomains), DomainHeuristic::DoubleSupport);
        Self { queue, heuristic, rows: Vec::new(), columns: Vec::new(), marks: Marks::default() }
    }

    /// Sets the order in which waiting arcs are revised.
    pub fn arc_heuristic(self, heuristic: ArcHeuristic) -> Self {
        Self { queue: ArcQueue::new(heuristic), ..self }
    }

    /// Sets an order of your own, as [`Ac3::arc_rank`](crate::Ac3::arc_rank) does.
    pub fn arc_rank(self, rank: fn(&Context<'_>, ArcId) -> u64) -> Self {
        Self { queue: ArcQueue::ranked_by(rank), ..self }
    }

    /// Sets the order of the checks when two arcs are revised together.
    pub fn domain_heuristic(self, heuristic: DomainHeuristic) -> Self {
        Self { heuristic, ..self }
    }

    fn run(&mut self, context: &mut Context<'_>, changed: Option<VarId>) -> Result<(), Halt> {
        self.queue.start(context, changed);
        while let Some(arc) = self.queue.pop(context) {
            if self.queue.take(context, arc.reversed()) {
                self.revise_both(context, arc)?;
            } else if revise(context, arc)? {
                self.queue.wake(context, arc);
            }
        }
        Ok(())
    }

    fn revise_both(&mut self, context: &mut Context<'_>, arc: ArcId) -> Result<(), Halt> {
        let Self { queue, heuristic, rows, columns, marks } = self;
        for (side, indexes) in [(arc, &mut *rows), (arc.reversed(), &mut *columns)] {
            indexes.clear();
            indexes.extend(context.domains().indexes(context.view().source(side)).map(|index| index as u32));
        }
        let check = |row: usize, column: usize| {
            let (a, b) = (rows[row] as usize, columns[column] as usize);
            let allowed = context.check(arc, a, b)?;
            if allowed {
                context.trace_support(arc, a, b);
                context.trace_support(arc.reversed(), b, a);
            }
            Ok(allowed)
        };
        marks.find(*heuristic, rows.len(), columns.len(), check)?;
        for (side, indexes, supported) in [(arc, &*rows, &marks.rows), (arc.reversed(), &*columns, &marks.columns)] {
            context.report_revision(side);
            let mut changed = false;
            for (&index, _) in indexes.iter().zip(supported).filter(|(_, supported)| !**supported) {
                context.remove_unsupported(side, index as usize)?;
                changed = true;
            }
            if changed {
                queue.wake(context, side);
            }
        }
        Ok(())
    }
}

impl Default for Ac3d {
    fn default() -> Self {
        Self::new()
    }
}

impl Propagator for Ac3d {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        let largest = view.arcs().map(|arc| source_len(view, arc)).max().unwrap_or(0);
        expect_room("AC-3d", largest as u128 * BYTES_PER_VALUE)?;
        self.queue.prepare(view);
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        self.run(context, None)
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        self.run(context, Some(removal.variable()))
    }
}
