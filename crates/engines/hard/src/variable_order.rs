//! The variable to branch on: the one with the most conflict weight for each value left.
//!
//! A conflict weighs on the variables of the constraint that failed, the more so the fewer values and open variables it
//! had (Wattez, Lecoutre, Paparrizou and Tabary, 2019), and on those whose changes removed values on the way (Audemard,
//! Lecoutre and Prud'homme, 2023).
//!
//! The best variable is kept in a tournament tree, so a node looks only at the groups in which something changed.

use csp_state::Random;
use fearless_simd::{Level, dispatch};

use crate::model::Model;
use crate::store::{Store, Var};
use crate::tuning;

/// The number of children of a node of the tree.
const GROUP: usize = 64;

/// Weights are scaled down when a conflict is worth this much.
const RESCALE_AT: f32 = 1e18;

/// The least weight. It stays a normal number when divided by any domain size.
const LEAST_WEIGHT: f32 = 1e-18;

#[derive(Debug)]
pub(crate) struct VariableOrder {
    /// Minus infinity for the variables never to branch on.
    weights: Vec<f32>,
    /// What the next conflict is worth. It grows, so old conflicts fade.
    increment: f32,
    /// The variables whose changes removed values in this propagation, with the number of domains that they narrowed.
    prunings: Vec<(u32, u32)>,
    /// From the leaves up: for each group, the best score above the complement of its variable.
    winners: Vec<Vec<u64>>,
    is_stale: Vec<bool>,
    stale: Vec<usize>,
}

impl VariableOrder {
    /// Starts from the degrees. A seed other than 0 shakes them.
    pub(crate) fn new(model: &Model<'_>, seed: u64) -> Self {
        let mut random = Random::with_seed(seed);
        let weight = |&degree: &u32| {
            let noise = if seed == 0 { 0.0 } else { random.f32() * tuning::SEED_NOISE };
            (degree as f32 + tuning::LEAST_FIRST_WEIGHT) * (1.0 + noise)
        };
        let mut weights: Vec<f32> = model.degrees.iter().map(weight).collect();
        model.never_branched.iter().for_each(|&var| weights[var] = f32::NEG_INFINITY);
        let groups = weights.len().div_ceil(GROUP).max(1);
        let widths = std::iter::successors(Some(groups), |&width| (width > 1).then(|| width.div_ceil(GROUP)));
        Self {
            weights,
            increment: 1.0,
            prunings: Vec::new(),
            winners: widths.map(|width| vec![0; width]).collect(),
            is_stale: vec![true; groups],
            stale: (0..groups).collect(),
        }
    }

    /// The weights, in units of the next conflict.
    pub(crate) fn relative_weights(&self) -> impl Iterator<Item = f32> {
        self.weights.iter().map(|weight| weight / self.increment)
    }

    /// Adds a share of the weights that an earlier search gave to the first variables.
    pub(crate) fn inherit(&mut self, earlier: &[f32]) {
        for (var, earlier) in earlier.iter().enumerate() {
            self.weights[var] += earlier * tuning::INHERITED_WEIGHT;
            self.touch(var);
        }
    }

    /// Notes that the size or the weight of `var` changed.
    #[inline(always)]
    pub(crate) fn touch(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_stale[var / GROUP], true) {
            self.stale.push(var / GROUP);
        }
    }

    #[inline]
    pub(crate) fn begin_propagation(&mut self) {
        self.prunings.clear();
    }

    /// Notes that a change to `var` narrowed so many domains.
    #[inline(always)]
    pub(crate) fn note_prunings(&mut self, var: Var, count: usize) {
        if count > 0 {
            self.prunings.push((var as u32, count as u32));
        }
    }

    /// Adds the weight of a conflict in a constraint on `scope`.
    pub(crate) fn bump(&mut self, scope: &[Var], store: &Store) {
        let scope = &scope[..scope.len().min(tuning::BUMPED_VARIABLES)];
        let open = scope.iter().filter(|&&var| !store.is_fixed(var)).count();
        for &var in scope {
            self.weights[var] += self.increment / (open.max(1) * store.size(var)) as f32;
            self.touch(var);
        }
        let count: u32 = self.prunings.iter().map(|pruning| pruning.1).sum();
        let unit = tuning::PRUNING_WEIGHT * self.increment / count as f32;
        while let Some((var, count)) = self.prunings.pop() {
            self.weights[var as usize] += unit * count as f32;
            self.touch(var as usize);
        }
        // Older conflicts fade because newer ones weigh more, as with VSIDS.
        self.increment *= tuning::WEIGHT_GROWTH;
        if self.increment > RESCALE_AT {
            self.increment /= RESCALE_AT;
            for var in 0..self.weights.len() {
                if self.weights[var] > 0.0 {
                    self.weights[var] = (self.weights[var] / RESCALE_AT).max(LEAST_WEIGHT);
                }
                self.touch(var);
            }
        }
    }

    /// The best variable that is not fixed, if there is one.
    pub(crate) fn select(&mut self, store: &Store, simd: Level) -> Option<Var> {
        dispatch!(simd, _ => self.update_winners(store.sizes()));
        let winner = self.winners.last()?[0];
        (winner >> 32 != 0).then_some(!(winner as u32) as usize)
    }

    /// Plays again the groups in which something changed, from the leaves up.
    #[inline(always)]
    fn update_winners(&mut self, sizes: &[u32]) {
        for &group in &self.stale {
            self.is_stale[group] = false;
            let first = group * GROUP;
            let members = sizes[first..].iter().zip(&self.weights[first..]).take(GROUP);
            // Positive floats order as their bits do. The lowest bits give way to the member's place.
            let key = |(place, (&size, &weight)): (usize, (&u32, &f32))| {
                let score = (weight / size.min(i32::MAX as u32) as i32 as f32).to_bits() | (GROUP - 1) as u32;
                if size > 1 && weight > 0.0 { score - place as u32 } else { 0 }
            };
            let best = members.enumerate().map(key).fold(0, u32::max) as usize;
            let var = first + GROUP - 1 - best % GROUP;
            self.winners[0][group] = ((best / GROUP) as u64) << 32 | u64::from(!(var as u32));
        }
        for height in 1..self.winners.len() {
            self.stale.iter_mut().for_each(|group| *group /= GROUP);
            if self.winners[height].len() > 1 {
                self.stale.sort_unstable();
            }
            self.stale.dedup();
            for &group in &self.stale {
                let children = self.winners[height - 1][group * GROUP..].iter().take(GROUP);
                self.winners[height][group] = children.copied().fold(0, u64::max);
            }
        }
        self.stale.clear();
    }
}
