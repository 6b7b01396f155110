//! Rounds of cuts. A kind of cut that finds nothing for its work sits out more and more rounds.

use csp_lp::cuts::{self, Circuit, ConflictGraph, ParityGraph};
use csp_lp::{Lp, Row};
use csp_state::{Meter, Stopped};

use crate::tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Subtour,
    Clique,
    Cycle,
    Cover,
    Path,
    Rounding,
    ZeroHalf,
    Gomory,
}

/// The kinds in groups, sparsest first. A group is tried only if those before it have found too few.
const GROUPS: [&[Kind]; 3] = [
    &[Kind::Subtour, Kind::Clique, Kind::Cover, Kind::Cycle, Kind::Path],
    &[Kind::Rounding, Kind::ZeroHalf],
    &[Kind::Gomory],
];

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// The calls in a row that found nothing.
    failures: u32,
    rounds_to_skip: u32,
}

pub(super) struct Separators {
    conflicts: ConflictGraph,
    parities: ParityGraph,
    circuits: Vec<Circuit>,
    records: [Record; 8],
}

impl Separators {
    pub(super) fn new(conflicts: ConflictGraph, parities: ParityGraph, circuits: Vec<Circuit>) -> Self {
        Self { conflicts, parities, circuits, records: Default::default() }
    }

    /// Adds cuts that the solution of `lp` violates, and returns how many. Dense cuts slow every later solve, and are
    /// only sought `at_root`.
    pub(super) fn separate(&mut self, lp: &mut Lp, at_root: bool, meter: &mut Meter<'_>) -> Result<usize, Stopped> {
        let mut found = Vec::new();
        for group in &GROUPS[..if at_root { 3 } else { 2 }] {
            for &kind in *group {
                let record = &mut self.records[kind as usize];
                if record.rounds_to_skip > 0 {
                    record.rounds_to_skip -= 1;
                    continue;
                }
                let (before, mut new) = (found.len(), Vec::new());
                self.run(kind, lp, &mut new, meter)?;
                found.extend(new.into_iter().filter(|cut| lp.is_cut_off_by(cut)));
                let record = &mut self.records[kind as usize];
                record.failures = if found.len() > before { 0 } else { record.failures + 1 };
                record.rounds_to_skip = record.failures.saturating_sub(1);
            }
            if found.len() >= tuning::ENOUGH_CUTS {
                break;
            }
        }
        lp.add_cuts(found, tuning::CUTS_PER_ROUND.max(lp.active_rows() / 4), meter)
    }

    fn run(&mut self, kind: Kind, lp: &mut Lp, found: &mut Vec<Row>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        match kind {
            Kind::Subtour => self.circuits.iter().try_for_each(|circuit| circuit.separate(lp, found, meter)),
            Kind::Clique => self.conflicts.separate(lp, found, meter),
            Kind::Cycle => self.parities.separate(lp, found, meter),
            Kind::Cover => cuts::covers(lp, found, meter),
            Kind::Path => cuts::paths(lp, found, meter),
            Kind::Rounding => cuts::row_roundings(lp, found, meter),
            Kind::ZeroHalf => cuts::zero_half(lp, found, meter),
            Kind::Gomory => cuts::gomory(lp, found, meter),
        }
    }
}
