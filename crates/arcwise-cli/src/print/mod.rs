//! Text for people, JSON for scripts, and messages on standard error.

pub(crate) mod json;
pub(crate) mod live;
pub(crate) mod message;
pub(crate) mod text;
pub(crate) mod unread;

use arcwise::{Cost, Network, Objective, Solution, Stop, Units};

/// Buffered standard output.
pub(crate) type Out = std::io::BufWriter<std::io::Stdout>;

/// Turns costs into the file's units, if the network has anything to optimise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale(Option<Units>);

impl Scale {
    pub(crate) fn of(network: &Network) -> Self {
        Self(network.has_objective().then(|| network.units()))
    }

    pub(crate) fn objective(self, cost: Cost) -> Option<Objective> {
        self.0?.objective(cost)
    }

    /// What one term adds to the objective, or takes from one that is maximised.
    pub(crate) fn term_cost(self, cost: Cost) -> Option<Objective> {
        Units::default().with_decimals(self.0?.decimals()).ok()?.objective(cost)
    }

    /// The probability that an energy stands for, as a decimal number. It may be far outside the range of an `f64`.
    pub(crate) fn probability(self, cost: Cost) -> Option<String> {
        let energy = self.0.filter(Units::is_energy)?.objective(cost)?;
        exponential(-energy.to_f64())
    }
}

/// e to the power `exponent`, as a decimal number that may be far outside the range of an `f64`.
pub(crate) fn exponential(exponent: f64) -> Option<String> {
    let logarithm = exponent / std::f64::consts::LN_10;
    // Rounding may carry the mantissa up to 10, which the formatter moves into its own exponent.
    let mantissa = format!("{:.4e}", 10f64.powf(logarithm - logarithm.floor()));
    let (digits, carry) = mantissa.split_once('e')?;
    Some(format!("{digits}e{}", logarithm.floor() + carry.parse::<f64>().ok()?))
}

/// The value of each goal of a lexicographic objective, the most important first. Any other objective has none.
pub(crate) fn goals(network: &Network, solution: Option<&Solution>) -> Option<Vec<i64>> {
    let solution = solution.filter(|_| !network.ranked_goals().is_empty())?;
    network.ranked_goals().iter().map(|goal| goal.value(solution)).collect()
}

/// Why a search ended early, in the words of both the text and the JSON.
pub(crate) fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::TimeLimit => "time-limit",
        Stop::NodeLimit => "node-limit",
        Stop::Gap => "gap",
        Stop::MemoryBudget => "memory-budget",
        _ => "interrupted",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_are_not_bound_by_the_range_of_a_float() {
        let energies = |offset| Scale(Some(Units::default().with_decimals(7).unwrap().with_offset(offset).as_energy()));
        assert_eq!(energies(0).probability(Cost::new(8_675_006)).unwrap(), "4.2000e-1");
        assert_eq!(energies(0).probability(Cost::new(1)).unwrap(), "1.0000e0");
        assert_eq!(energies(-23_025_850_930).probability(Cost::ZERO).unwrap(), "1.0000e1000");
        assert_eq!(Scale(Some(Units::default())).probability(Cost::ONE), None);
    }
}
