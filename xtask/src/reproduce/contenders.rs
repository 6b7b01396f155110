//! Filters as contenders that also measure their heap, which a library cannot: that takes the global allocator.

use ac_lazy::LazySession;
use allocation_counter::AllocationInfo;
use csp_core::Network;
use csp_core::binary::{ArcView, FilterError, Filtered, Propagator, Session};
use csp_lab::{BoxError, Contender, Run, timed};

/// How [`filter`] and [`lazy`] measure, for the reports.
pub(super) const FILTER_METHOD: &str = "Time is that of filtering alone, once the tables are unpacked and the arrays \
    allocated. Peak heap counts those arrays and the domains, but not the network and its arcs, which all share.";

pub(super) fn filter<P: Propagator>(name: &str, propagator: impl Fn() -> P + Send + Sync + 'static) -> Contender {
    Contender::new(name, move |network, _| measure(network, || Session::new(network, propagator()), Session::finish))
}

pub(super) fn lazy(name: &str, options: ac_lazy::Options) -> Contender {
    Contender::new(name, move |network, _| {
        measure(network, || LazySession::new(network, &options), |session| session.finish().filtered().clone())
    })
}

/// Times `finish`, and finds the heap that the session needs beyond the arc view, which is the same for all algorithms.
/// The values that unary terms forbid do not count as removed.
fn measure<S>(
    network: &Network,
    start: impl FnOnce() -> Result<S, FilterError>,
    finish: impl FnOnce(S) -> Filtered,
) -> Result<Run, BoxError> {
    let has_unary = network.terms().any(|(_, term)| term.arity() == 1);
    let by_unary = if has_unary { ac_classic::nc(network)?.removed() } else { 0 };
    let view_bytes = with_heap(|| ArcView::new(network)).1.bytes_current;
    let (session, set_up) = with_heap(start);
    let session = session?;
    let ((filtered, work), time) = timed(|| with_heap(|| finish(session)));
    let peak_bytes = work.bytes_max.saturating_add_signed(set_up.bytes_current - view_bytes);
    let run = Run::of_arc_consistency(&filtered).with_removed(filtered.removed() - by_unary);
    Ok(run.with_time(time).with_peak_bytes(peak_bytes))
}

fn with_heap<T>(work: impl FnOnce() -> T) -> (T, AllocationInfo) {
    let mut result = None;
    let heap = allocation_counter::measure(|| result = Some(work()));
    (result.expect("`measure` runs its closure"), heap)
}
