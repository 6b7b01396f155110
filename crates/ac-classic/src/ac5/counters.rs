//! The rule that makes AC-5 into AC-4: count each value's supports once, and from then on only count them down.

use csp_core::binary::{ArcId, Context, Halt, Trailed};

use super::ArcRule;
use crate::slots::source_len;

#[derive(Default)]
pub(super) struct SupportCounters {
    /// How many supports each value of the source has left.
    counters: Trailed<u32>,
    /// The values of the source that each value of the target supports. They never change once built.
    supported: Vec<Vec<u32>>,
}

impl ArcRule for SupportCounters {
    fn find_unsupported(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        self.counters = Trailed::new(source_len(context.view(), arc), 0);
        self.supported = vec![Vec::new(); source_len(context.view(), arc.reversed())];
        super::rules::collect(context, arc, unsupported, |context, a| {
            let mut from = 0;
            while let Some(b) = context.find_support(arc, a, from)? {
                self.supported[b].push(a as u32);
                self.counters.set(a, self.counters.get(a) + 1);
                from = b + 1;
            }
            Ok(self.counters.get(a) == 0)
        })
    }

    fn after_removal(
        &mut self,
        _: &mut Context<'_>,
        _: ArcId,
        lost: usize,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        for a in self.supported[lost].iter().map(|&a| a as usize) {
            self.counters.set(a, self.counters.get(a) - 1);
            if self.counters.get(a) == 0 {
                unsupported.push(a);
            }
        }
        Ok(())
    }

    fn save(&mut self) {
        self.counters.save();
    }

    fn restore(&mut self) {
        self.counters.restore();
    }
}
