//! A scheduler that stops a method after so much work, so that another can have a turn.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_core::Monitor;
use csp_state::{Meter, Scheduler};

struct Allowance {
    spent: AtomicU64,
    limit: u64,
}

impl Scheduler for Allowance {
    fn checkpoint(&self, work: u64) -> ControlFlow<()> {
        let spent = self.spent.fetch_add(work, Relaxed).saturating_add(work);
        if spent > self.limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Runs `job` on a meter that stops after about `limit` work, or at the limits of `monitor`.
pub(crate) fn with_allowance<R>(monitor: &Monitor<'_>, limit: u64, job: impl FnOnce(&mut Meter<'_>) -> R) -> R {
    let allowance = Allowance { spent: AtomicU64::new(0), limit };
    job(&mut Meter::scheduled(monitor, &allowance))
}
