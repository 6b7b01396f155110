//! The total weight of a set of assignments, as a logarithm, with what else is wanted of them.

/// What inference is after, besides the total weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted<'a> {
    /// Nothing.
    Total,
    /// The probability of each value.
    Marginals,
    /// The values of these variables under which the others have the greatest total weight.
    Maximiser(&'a [csp_core::VarId]),
}

/// The part that each variable plays in one inference.
#[derive(Clone, Debug)]
pub(crate) struct Roles {
    pub(crate) is_maximised: Vec<bool>,
    pub(crate) wants_marginals: bool,
}

impl Roles {
    pub(crate) fn new(variables: usize, wanted: Wanted<'_>) -> Self {
        let mut is_maximised = vec![false; variables];
        if let Wanted::Maximiser(query) = wanted {
            query.iter().for_each(|variable| is_maximised[variable.index()] = true);
        }
        Self { is_maximised, wants_marginals: wanted == Wanted::Marginals }
    }

    /// The mass of one assignment of some variables.
    pub(crate) fn point(&self, log: f64, values: impl IntoIterator<Item = (usize, usize)>) -> Mass {
        let told = values.into_iter().filter(|&(variable, _)| self.wants_marginals || self.is_maximised[variable]);
        Mass { log, shares: told.map(|(variable, value)| Share::new(variable, value, 1.0)).collect() }
    }

    /// Joins the masses of two sets of assignments that differ on `variable`.
    pub(crate) fn join(&self, variable: usize, total: &mut Mass, other: Mass) {
        if !self.is_maximised[variable] {
            total.add(other);
        } else if other.log > total.log {
            *total = other;
        }
    }

    /// The same on bare logarithms.
    pub(crate) fn join_logs(&self, variable: usize, a: f64, b: f64) -> f64 {
        if self.is_maximised[variable] { a.max(b) } else { log_sum(a, b) }
    }
}

/// The part of a mass in which a variable takes a value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub(crate) variable: u32,
    pub(crate) value: u32,
    pub(crate) probability: f64,
}

impl Share {
    pub(crate) fn new(variable: usize, value: usize, probability: f64) -> Self {
        Self { variable: variable as u32, value: value as u32, probability }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Mass {
    pub(crate) log: f64,
    /// The marginals, or else the maximiser with all probabilities 1. A value that is left out has none.
    pub(crate) shares: Vec<Share>,
}

impl Mass {
    pub(crate) const ZERO: Self = Self { log: f64::NEG_INFINITY, shares: Vec::new() };

    pub(crate) fn is_zero(&self) -> bool {
        self.log == f64::NEG_INFINITY
    }

    /// Extends each assignment in every way that `other`, which is on other variables, has.
    pub(crate) fn multiply(&mut self, other: &Self) {
        self.log += other.log;
        self.shares.extend_from_slice(&other.shares);
    }

    /// Adds other assignments of the same variables.
    fn add(&mut self, mut other: Self) {
        if other.log > self.log {
            std::mem::swap(self, &mut other);
        }
        if other.is_zero() {
            return;
        }
        // The parts come from the ratio, and so add up to 1 however large the logarithms are.
        let ratio = (other.log - self.log).exp();
        self.log += ratio.ln_1p();
        self.shares.iter_mut().for_each(|share| share.probability /= 1.0 + ratio);
        other.shares.iter_mut().for_each(|share| share.probability *= ratio / (1.0 + ratio));
        self.shares.append(&mut other.shares);
        self.shares.sort_by_key(|share| (share.variable, share.value));
        self.shares.dedup_by(|next, kept| {
            let is_same = (next.variable, next.value) == (kept.variable, kept.value);
            kept.probability += if is_same { next.probability } else { 0.0 };
            is_same
        });
    }
}

/// ln(e<sup>a</sup> + e<sup>b</sup>).
pub(crate) fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

/// A mass whose logarithm is so far below another's is lost in the rounding of their sum.
pub(crate) const NEGLIGIBLE: f64 = -34.0;
