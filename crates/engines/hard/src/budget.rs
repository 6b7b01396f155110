//! What the engine may spend on tables of its own. Past a budget it uses slower means, and stays exact.

use crate::tuning;

/// What is left to spend while one network is compiled. The table of tuning values says what each part is for.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub(crate) domain_bytes: Allowance,
    pub(crate) table_bytes: Allowance,
    pub(crate) mask_bytes: Allowance,
    pub(crate) arc_bytes: Allowance,
    pub(crate) evaluations: Allowance,
}

impl Budget {
    /// The memory that the default budget comes to.
    pub(crate) const BYTES: usize = tuning::DOMAIN_BYTES + tuning::TABLE_BYTES + tuning::MASK_BYTES + tuning::ARC_BYTES;

    /// The default budget, with each part scaled down alike if it would take more than `bytes`.
    pub(crate) fn within(bytes: usize) -> Self {
        let fraction = (bytes as f64 / Self::BYTES as f64).min(1.0);
        let scaled = |part: usize| Allowance((part as f64 * fraction) as usize);
        Self {
            domain_bytes: scaled(tuning::DOMAIN_BYTES),
            table_bytes: scaled(tuning::TABLE_BYTES),
            mask_bytes: scaled(tuning::MASK_BYTES),
            arc_bytes: scaled(tuning::ARC_BYTES),
            evaluations: Allowance(tuning::TOTAL_EVALUATIONS),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance(pub(crate) usize);

impl Allowance {
    /// Spends `amount` if that much is left.
    pub(crate) fn take(&mut self, amount: usize) -> bool {
        self.0.checked_sub(amount).inspect(|&left| self.0 = left).is_some()
    }
}
