//! AC-4: all supports, counted once.

use csp_core::Network;
use csp_core::binary::{ArcView, Context, FilterError, Filtered, Halt, Propagator, Removal, Session, Trailed};

use crate::removed_stack::RemovedStack;
use crate::revise::revise_with;
use crate::slots::{Slots, expect_room, support_list_bytes};

/// AC-4: reaches arc consistency by testing every pair along every arc once, and from then on only counting supports
/// down.
///
/// From Mohr and Henderson, *Arc and path consistency revisited*, 1986, as taught in Barták's lecture on arc consistency.
/// Unlike there, it stops at the first empty domain. Time O(ed²), which it also takes at best, and space O(ed²).
///
#[doc = example!(ac4, 35)]
pub fn ac4(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac4::new())?.finish())
}

/// [`ac4`] as a [`Propagator`].
#[derive(Clone, Debug, Default)]
pub struct Ac4 {
    slots: Slots,
    /// How many supports each value has along each arc.
    counters: Trailed<u32>,
    /// The values of an arc's target that each value of its source supports. They never change once built.
    supported: Vec<Vec<u32>>,
    /// Removed values whose supported values have yet to be counted down.
    removed: RemovedStack,
}

impl Ac4 {
    /// A propagator that has seen no network yet.
    pub fn new() -> Self {
        Self::default()
    }

    fn count_down(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        while let Some((variable, b)) = self.removed.pop(context) {
            for arc in context.view().arcs_to(variable) {
                let source = context.view().source(arc);
                for a in self.supported[self.slots.at(arc.reversed(), b)].iter().map(|&a| a as usize) {
                    if !context.domains().contains(source, a) {
                        continue;
                    }
                    let slot = self.slots.at(arc, a);
                    self.counters.set(slot, self.counters.get(slot) - 1);
                    if self.counters.get(slot) == 0 {
                        context.remove_unsupported(arc, a)?;
                        self.removed.push(context, (source, a));
                    }
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Ac4 {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        expect_room("AC-4", support_list_bytes(view))?;
        let slots = Slots::new(view, "AC-4", 4 + size_of::<Vec<u32>>())?;
        let (counters, supported) = (Trailed::new(slots.len(), 0), vec![Vec::new(); slots.len()]);
        *self = Self { slots, counters, supported, removed: RemovedStack::default() };
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        for arc in context.view().arcs() {
            revise_with(context, arc, |context, a| {
                let (mut total, mut from) = (0, 0);
                while let Some(b) = context.find_support(arc, a, from)? {
                    self.supported[self.slots.at(arc.reversed(), b)].push(a as u32);
                    (total, from) = (total + 1, b + 1);
                }
                self.counters.set(self.slots.at(arc, a), total);
                if total == 0 {
                    self.removed.push(context, (context.view().source(arc), a));
                }
                Ok(total > 0)
            })?;
        }
        self.count_down(context)
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        self.removed.start(context, removal);
        self.count_down(context)
    }

    fn save(&mut self) {
        self.counters.save();
    }

    fn restore(&mut self) {
        self.counters.restore();
    }
}
