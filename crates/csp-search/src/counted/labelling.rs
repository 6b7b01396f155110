//! The tree walk that backtracking and both kinds of forward checking share: one variable a level, one value a branch.

use csp_core::VarId;
use csp_core::binary::{ArcId, Context, Halt, Propagator, Step};

use super::{Run, Search};

/// Leaves the domains as the unary terms made them.
pub(super) struct Unary;

impl Propagator for Unary {
    fn enforce(&mut self, _: &mut Context<'_>) -> Result<(), Halt> {
        Ok(())
    }
}

/// What tells the three searches apart.
pub(super) trait LookAhead {
    /// Whether it removes values, so that the variable order can change.
    const PRUNES: bool;

    /// The next value of `variable` that is worth a node, from index `from` up.
    fn next_value(
        &mut self,
        context: &mut Context<'_>,
        _: &Path,
        variable: VarId,
        from: usize,
    ) -> Result<Option<usize>, Halt> {
        Ok(context.domains().next(variable, from))
    }

    /// Gives a wipe-out if the path's newest assignment, of `index` to `variable`, is a dead end.
    fn test(&mut self, context: &mut Context<'_>, path: &Path, variable: VarId, index: usize) -> Result<(), Halt>;
}

/// An assigned neighbour of some variable.
#[derive(Clone, Copy)]
pub(super) struct Past {
    /// From that variable to the neighbour.
    pub(super) arc: ArcId,
    pub(super) index: usize,
    /// The number of the node that assigned it, from 1.
    pub(super) node: u64,
}

/// The assignments from the root to the present node.
pub(super) struct Path {
    indexes: Vec<Option<usize>>,
    pasts: Vec<Vec<Past>>,
    nodes: u64,
}

impl Path {
    /// The neighbours that were assigned before `variable`, oldest first.
    pub(super) fn past(&self, variable: VarId) -> &[Past] {
        &self.pasts[variable.index()]
    }

    pub(super) fn is_open(&self, variable: VarId) -> bool {
        self.indexes[variable.index()].is_none()
    }

    fn assign(&mut self, session: &mut Search<'_>, variable: VarId, index: usize) {
        session.save();
        self.nodes += 1;
        self.indexes[variable.index()] = Some(index);
        for arc in session.view().arcs_to(variable) {
            let neighbour = session.view().source(arc);
            if self.is_open(neighbour) {
                self.pasts[neighbour.index()].push(Past { arc, index, node: self.nodes });
            }
        }
    }

    /// Takes back the value of `variable`, if it has one, and returns it.
    fn retract(&mut self, session: &mut Search<'_>, variable: VarId) -> Option<usize> {
        let index = self.indexes[variable.index()].take()?;
        session.restore();
        for neighbour in session.view().arcs_from(variable).map(|arc| session.view().target(arc)) {
            if self.is_open(neighbour) {
                self.pasts[neighbour.index()].pop();
            }
        }
        Some(index)
    }
}

pub(super) fn search<L: LookAhead>(session: &mut Search<'_>, mut look_ahead: L, run: &mut Run<'_>) -> Result<(), Halt> {
    session.enforce()?;
    // The variables of the levels so far, and after them the others.
    let mut order: Vec<VarId> = session.view().network().variables().collect();
    order.sort_by(|&x, &y| run.order.compare(session.view(), session.domains(), x, y));
    if order.is_empty() {
        return run.report(Vec::new());
    }
    let mut path = Path { indexes: vec![None; order.len()], pasts: vec![Vec::new(); order.len()], nodes: 0 };
    let mut level = 0;
    loop {
        let variable = order[level];
        let from = path.retract(session, variable).map_or(0, |index| index + 1);
        let Some(index) = session.step(|_, context| look_ahead.next_value(context, &path, variable, from))? else {
            let Some(above) = level.checked_sub(1) else { return Ok(()) };
            level = above;
            continue;
        };
        run.enter_node()?;
        path.assign(session, variable, index);
        run.monitor.trace(|| Step::Assignment((variable, index)));
        match session.step(|_, context| look_ahead.test(context, &path, variable, index)) {
            Ok(()) if level + 1 == order.len() => run.report(path.indexes.iter().flatten().copied().collect())?,
            Ok(()) => {
                level += 1;
                if L::PRUNES {
                    let compare = |x: &usize, y: &usize| {
                        run.order.compare(session.view(), session.domains(), order[*x], order[*y])
                    };
                    let best = (level..order.len()).min_by(compare).unwrap_or(level);
                    order.swap(level, best);
                }
            }
            Err(Halt::Wipeout) => {}
            Err(halt) => return Err(halt),
        }
    }
}
