//! Numbers for the pairs of an arc and a value of its source, by which O(ed) structures are indexed.

use csp_core::binary::{ArcId, ArcView, FilterError, Removal};

const MOST_BYTES: u128 = 8 << 30;

/// Stands for no value in an array of indexes.
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Slots {
    starts: Vec<usize>,
    len: usize,
}

impl Slots {
    /// Refuses the network if `algorithm`, at `bytes` for each slot, would need too much memory.
    pub(crate) fn new(view: &ArcView<'_>, algorithm: &str, bytes: usize) -> Result<Self, FilterError> {
        expect_room(algorithm, view.arcs().map(|arc| source_len(view, arc) as u128 * bytes as u128).sum())?;
        let mut slots = Self { starts: vec![0; view.arc_count()], len: 0 };
        for arc in view.arcs() {
            slots.starts[arc.index()] = slots.len;
            slots.len += source_len(view, arc);
        }
        Ok(slots)
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn at(&self, arc: ArcId, value: usize) -> usize {
        self.starts[arc.index()] + value
    }
}

/// The number of values that the arc's source has in the network.
pub(crate) fn source_len(view: &ArcView<'_>, arc: ArcId) -> usize {
    view.network().domain(view.source(arc)).len()
}

/// The removed values, if they can have supported any. A variable with no neighbour has no slots, and may be huge.
pub(crate) fn lost_supports<'a>(view: &ArcView<'_>, removal: &'a Removal) -> impl Iterator<Item = usize> + use<'a> {
    removal.indexes().take(if view.degree(removal.variable()) > 0 { usize::MAX } else { 0 })
}

/// The bytes that AC-4's lists of supported values take if every pair is allowed.
pub(crate) fn support_list_bytes(view: &ArcView<'_>) -> u128 {
    view.arcs().map(|arc| 4 * source_len(view, arc) as u128 * source_len(view, arc.reversed()) as u128).sum()
}

/// An error is kinder than the abort that follows a failed allocation.
pub(crate) fn expect_room(algorithm: &str, bytes: u128) -> Result<(), FilterError> {
    if bytes <= MOST_BYTES.min(isize::MAX as u128) {
        return Ok(());
    }
    let gib = bytes.div_ceil(1 << 30);
    Err(FilterError::refused(format!(
        "{algorithm} could need {gib} GiB on this network; ac3 and the lazy algorithms need far less"
    )))
}
