//! AC-7: a support works both ways.

use csp_core::binary::{
    ArcId, ArcView, Context, FilterError, Filtered, Halt, Propagator, Removal, Session, Step, Trailed,
};
use csp_core::{Network, VarId};

use crate::slots::{Slots, lost_supports};
use crate::support_lists::SupportLists;

/// AC-7: reaches arc consistency without testing any pair twice, in either direction. A value that supports another is
/// supported by it, and a pair that failed from one side is skipped from the other.
///
/// From Bessière, Freuder and Régin, *Using inference to reduce arc consistency computation*, 1995, with the data
/// structures given by Schiex, Régin, Gaspin and Verfaillie, *Lazy arc consistency*, 1996. Supports are sought constraint by
/// constraint, in the order in which the network lists them, and what follows from a removal goes first. Time O(ed²), space O(ed).
///
#[doc = example!(ac7, 24)]
pub fn ac7(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac7::new())?.finish())
}

/// [`ac7`] as a [`Propagator`].
#[derive(Clone, Debug, Default)]
pub struct Ac7 {
    lists: SupportLists,
    /// No value left below this one supports the value. Trailed, as a restore brings earlier supports back.
    floors: Trailed<u32>,
    /// Values that need a support along an arc.
    demands: Vec<(ArcId, usize)>,
}

impl Ac7 {
    /// A propagator that has seen no network yet.
    pub fn new() -> Self {
        Self::default()
    }

    fn serve_demands(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        while let Some((arc, a)) = self.demands.pop() {
            context.trace_demand(Step::Dequeued, arc, a);
            let source = context.view().source(arc);
            if !context.domains().contains(source, a) {
                continue;
            }
            match self.seek(context, arc, a)? {
                Some(b) => {
                    context.trace_support(arc, a, b);
                    self.lists.attach(arc, a, b);
                }
                None => {
                    context.remove_unsupported(arc, a)?;
                    self.orphan(context, source, a);
                }
            }
        }
        Ok(())
    }

    fn seek(&mut self, context: &mut Context<'_>, arc: ArcId, a: usize) -> Result<Option<usize>, Halt> {
        let target = context.view().target(arc);
        while let Some(b) = self.lists.first(arc.reversed(), a) {
            if context.domains().contains(target, b) {
                return Ok(Some(b));
            }
            self.lists.detach_first(arc.reversed(), a);
        }
        let slots = self.lists.slots();
        let mut from = self.floors.get(slots.at(arc, a)) as usize;
        while let Some(b) = context.domains().next(target, from) {
            if self.floors.get(slots.at(arc.reversed(), b)) as usize <= a && context.check(arc, a, b)? {
                self.floors.set(slots.at(arc, a), b as u32);
                return Ok(Some(b));
            }
            from = b + 1;
        }
        Ok(None)
    }

    /// Makes each value that the removed value `b` supported ask for another support.
    fn orphan(&mut self, context: &Context<'_>, variable: VarId, b: usize) {
        for arc in context.view().listed_arcs_from(variable).map(ArcId::reversed) {
            while let Some(a) = self.lists.detach_first(arc, b) {
                self.demand(context, arc, a);
            }
        }
    }

    fn demand(&mut self, context: &Context<'_>, arc: ArcId, a: usize) {
        context.trace_demand(Step::Queued, arc, a);
        self.demands.push((arc, a));
    }
}

impl Propagator for Ac7 {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        let slots = Slots::new(view, "AC-7", 12)?;
        *self = Self { floors: Trailed::new(slots.len(), 0), lists: SupportLists::new(slots), demands: Vec::new() };
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        for arc in context.view().listed_arcs() {
            context.report_revision(arc);
            let (source, mut from) = (context.view().source(arc), 0);
            while let Some(a) = context.domains().next(source, from) {
                self.demand(context, arc, a);
                self.serve_demands(context)?;
                from = a + 1;
            }
        }
        Ok(())
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        self.demands.clear();
        lost_supports(context.view(), removal).for_each(|index| self.orphan(context, removal.variable(), index));
        self.serve_demands(context)
    }

    fn save(&mut self) {
        self.lists.save();
        self.floors.save();
    }

    fn restore(&mut self) {
        self.lists.restore();
        self.floors.restore();
    }
}
