//! A fixed order on each variable's values: those that leave its neighbours most go first (Geelen, 1992).

use csp_state::Meter;

use super::Outgoing;
use crate::halt::{Filtering, SpendSteps};
use crate::store::{Store, Var};
use crate::tuning;

#[derive(Debug)]
pub(crate) struct Promise {
    /// Where each variable's ranks start, if it has any.
    starts: Vec<usize>,
    ranks: Vec<u8>,
}

impl Promise {
    /// `arcs` has the arcs from each variable.
    pub(crate) fn new(arcs: &[Vec<Outgoing>], store: &Store, meter: &mut Meter<'_>) -> Filtering<Self> {
        let (mut starts, mut ranks) = (vec![0], Vec::new());
        for (var, arcs) in arcs.iter().enumerate() {
            let len = store.values(var).len();
            if !arcs.is_empty() && len <= tuning::RANKED_VALUES {
                meter.spend_steps(len * arcs.len())?;
                // A value's loss is the share of each neighbour's domain that it rules out, summed.
                let mut losses: Vec<(f32, usize)> = (0..len).map(|value| (0.0, value)).collect();
                for arc in arcs {
                    let (live, share) = (store.words(arc.target), 1.0 / store.size(arc.target) as f32);
                    for (loss, value) in &mut losses {
                        let lost = arc.matrix.forward.row(*value).iter().zip(live).map(|(row, live)| live & !row);
                        *loss += share * lost.map(u64::count_ones).sum::<u32>() as f32;
                    }
                }
                losses.sort_by(|a, b| a.0.total_cmp(&b.0));
                ranks.resize(starts[var] + len, 0);
                losses.iter().enumerate().for_each(|(rank, (_, value))| ranks[starts[var] + value] = rank as u8);
            }
            starts.push(ranks.len());
        }
        Ok(Self { starts, ranks })
    }

    /// The rank of each index of `var`, from 0 for the most promising. There is none if it has no binary constraint,
    /// or too many values.
    #[inline]
    pub(crate) fn ranks(&self, var: Var) -> &[u8] {
        &self.ranks[self.starts[var]..self.starts[var + 1]]
    }
}
