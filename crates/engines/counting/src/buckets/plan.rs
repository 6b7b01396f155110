//! The shape of an elimination, which depends on scopes alone.
//!
//! Messages on the same variables are multiplied into one as they are made. On a layered network that saves most of
//! the memory.

use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

use crate::model::Model;

/// The work of placing one variable of one scope.
const PLACING_WORK: u64 = 30;

/// A table of the model or a message, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Table(usize),
    Message(usize),
}

/// Some inputs whose product is summed over the bucket's variable.
#[derive(Debug)]
pub(super) struct MiniBucket {
    pub(super) inputs: Vec<Input>,
    /// The message that the sum is multiplied into.
    pub(super) output: usize,
}

#[derive(Debug)]
pub(super) struct Bucket {
    pub(super) variable: usize,
    /// One if the bucket is eliminated exactly.
    pub(super) parts: Vec<MiniBucket>,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) buckets: Vec<Bucket>,
    /// The variables of each message, in the order of their elimination. Message [`TOTAL`] has none.
    pub(super) scopes: Vec<Vec<usize>>,
    /// The tables whose variables are all fixed.
    pub(super) constants: Vec<usize>,
    pub(super) is_eliminated: Vec<bool>,
    /// The tuples of all clusters.
    pub(crate) tuples: f64,
    /// The entries of all messages.
    pub(crate) entries: f64,
    /// The most entries that are held at once, if each message is dropped after its use.
    pub(crate) peak_entries: f64,
}

/// The message that ends up as the whole sum.
pub(super) const TOTAL: usize = 0;

impl Plan {
    /// Eliminates the variables of `order`, and takes all others as fixed.
    pub(crate) fn exact(model: &Model<'_>, order: &[usize], meter: &mut Meter<'_>) -> Result<Self, Stopped> {
        Self::new(model, order, f64::INFINITY, meter)
    }

    /// The same with the largest mini-buckets whose clusters have at most `tuples` in all, or else the smallest.
    pub(crate) fn within(
        model: &Model<'_>,
        order: &[usize],
        tuples: f64,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        // Few clusters reach the limit, so start above an even share.
        let mut limit = tuples / (order.len() as f64 / 8.0).max(2.0);
        loop {
            let plan = Self::new(model, order, limit, meter)?;
            if plan.tuples <= tuples || limit < 2.0 {
                return Ok(plan);
            }
            limit /= (plan.tuples / tuples).max(2.0);
        }
    }

    /// Splits each bucket whose cluster has more than `limit` tuples.
    fn new(model: &Model<'_>, order: &[usize], limit: f64, meter: &mut Meter<'_>) -> Result<Self, Stopped> {
        let mut ranks: Vec<Option<usize>> = vec![None; model.sizes.len()];
        order.iter().enumerate().for_each(|(rank, &variable)| ranks[variable] = Some(rank));
        let mut plan = Self {
            buckets: Vec::with_capacity(order.len()),
            scopes: vec![Vec::new()],
            constants: Vec::new(),
            is_eliminated: ranks.iter().map(Option::is_some).collect(),
            tuples: 0.0,
            entries: 0.0,
            peak_entries: 0.0,
        };
        // From here on a scope is an increasing list of ranks, so that its first names its bucket.
        let tuples = |scope: &[usize]| scope.iter().map(|&rank| model.sizes[order[rank]] as f64).product::<f64>();
        let mut waiting: Vec<Vec<(Vec<usize>, Input)>> = vec![Vec::new(); order.len()];
        for (at, table) in model.tables.iter().enumerate() {
            meter.spend(PLACING_WORK * table.scope.len() as u64)?;
            let mut scope: Vec<usize> = table.scope.iter().filter_map(|&variable| ranks[variable]).collect();
            scope.sort_unstable();
            match scope.first() {
                Some(&first) => waiting[first].push((scope, Input::Table(at))),
                None => plan.constants.push(at),
            }
        }

        let mut messages: FxHashMap<Vec<usize>, usize> = FxHashMap::from_iter([(Vec::new(), TOTAL)]);
        let mut held = 0.0;
        for (rank, &variable) in order.iter().enumerate() {
            let inputs = std::mem::take(&mut waiting[rank]);
            let is_message = |input: &&(Vec<usize>, Input)| matches!(input.1, Input::Message(_));
            let used: f64 = inputs.iter().filter(is_message).map(|(scope, _)| tuples(scope)).sum();
            let mut parts = Vec::new();
            for (cluster, inputs) in partition(rank, inputs, limit, tuples, meter)? {
                let separator = &cluster[1..];
                plan.tuples += tuples(&cluster);
                let output = *messages.entry(separator.to_vec()).or_insert_with(|| {
                    waiting[separator[0]].push((separator.to_vec(), Input::Message(plan.scopes.len())));
                    plan.scopes.push(separator.iter().map(|&rank| order[rank]).collect());
                    plan.entries += tuples(separator);
                    held += tuples(separator);
                    plan.scopes.len() - 1
                });
                parts.push(MiniBucket { inputs, output });
            }
            plan.peak_entries = plan.peak_entries.max(held);
            held -= used;
            plan.buckets.push(Bucket { variable, parts });
        }
        Ok(plan)
    }

    /// Whether no bucket is split.
    pub(crate) fn is_exact(&self) -> bool {
        self.buckets.iter().all(|bucket| bucket.parts.len() == 1)
    }

    pub(super) fn message_len(&self, model: &Model<'_>, message: usize) -> usize {
        self.scopes[message].iter().map(|&variable| model.sizes[variable]).product()
    }
}

/// A cluster, and the inputs that it holds.
type Part = (Vec<usize>, Vec<Input>);

/// First fit, widest input first. An input that adds no variable fits even in a cluster that is over the limit.
fn partition(
    rank: usize,
    mut inputs: Vec<(Vec<usize>, Input)>,
    limit: f64,
    tuples: impl Fn(&[usize]) -> f64,
    meter: &mut Meter<'_>,
) -> Result<Vec<Part>, Stopped> {
    inputs.sort_by_key(|(scope, _)| std::cmp::Reverse(scope.len()));
    let mut parts: Vec<Part> = Vec::new();
    'inputs: for (scope, input) in inputs {
        for (cluster, members) in &mut parts {
            meter.spend(PLACING_WORK * scope.len() as u64)?;
            let added: Vec<usize> = scope.iter().copied().filter(|rank| cluster.binary_search(rank).is_err()).collect();
            if added.is_empty() || tuples(cluster) * tuples(&added) <= limit {
                cluster.extend(added);
                cluster.sort_unstable();
                members.push(input);
                continue 'inputs;
            }
        }
        meter.spend(PLACING_WORK * (10 + scope.len() as u64))?;
        parts.push((scope, vec![input]));
    }
    if parts.is_empty() {
        parts.push((vec![rank], Vec::new()));
    }
    Ok(parts)
}
