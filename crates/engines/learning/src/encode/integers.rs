//! Integer variables, and the literals of their values.
//!
//! A variable with two values is a literal. Any other starts as bounds alone, whatever its width. It gets the literal
//! `x = v` when a constraint asks for it, and all of them at once if it has few values or a constraint needs them all.

use rustc_hash::FxHashMap;

use super::{Abort, Encoded, Encoder, LARGEST, Linear};
use crate::solver::{IntVar, Lit, Operand, View};
use crate::tuning;

/// Sorted runs of consecutive values, with gaps between them.
pub(crate) type Runs = Vec<(i64, i64)>;

/// Increasing values, each with the literal that is true exactly when it is taken. One of them always is.
pub(crate) type Values = Vec<(i64, Lit)>;

/// What the encoder knows of the solver's positive variables.
#[derive(Debug, Default)]
pub(super) struct Integers {
    /// The domains that have gaps.
    runs: FxHashMap<IntVar, Runs>,
    /// The variables that have a literal for every value.
    pub values: FxHashMap<IntVar, Values>,
    equalities: FxHashMap<(IntVar, i64), Lit>,
    /// The variable that stands for a sum.
    sums: FxHashMap<Linear, IntVar>,
}

/// The runs of increasing values.
pub(super) fn runs_of(values: impl IntoIterator<Item = i64>) -> Runs {
    let mut runs: Runs = Vec::new();
    for value in values {
        match runs.last_mut() {
            Some(run) if run.1 + 1 >= value => run.1 = value,
            _ => runs.push((value, value)),
        }
    }
    runs
}

impl Encoder<'_> {
    /// A new integer with these values, of which there is at least one.
    pub(crate) fn new_integer(&mut self, runs: Runs) -> Encoded<Linear> {
        let (lower, upper) = (runs[0].0, runs[runs.len() - 1].1);
        if lower < -LARGEST || upper > LARGEST {
            return Err(Abort::Unsuitable);
        }
        Ok(match runs.iter().map(|run| run.1 - run.0 + 1).sum() {
            1 => Linear::constant(lower),
            2 => Linear::choice(self.solver.new_boolean(), upper, lower),
            size if runs.len() > 1 && size as u64 <= tuning::FEW_VALUES.max(2 * runs.len() as u64) => {
                self.new_listed_variable(runs, &[]).into()
            }
            _ => self.new_variable(runs).into(),
        })
    }

    /// A variable with a literal for each value, which makes literals for its gaps needless. `known` has some that exist.
    fn new_listed_variable(&mut self, runs: Runs, known: &[(i64, Lit)]) -> IntVar {
        let var = self.solver.new_integer(runs[0].0, runs[runs.len() - 1].1);
        self.integers.runs.insert(var, runs);
        self.encode_values(var, known);
        var
    }

    pub(super) fn new_variable(&mut self, runs: Runs) -> IntVar {
        let var = self.solver.new_integer_in(&runs);
        if runs.len() > 1 {
            self.integers.runs.insert(var, runs);
        }
        var
    }

    /// The least and the greatest value under the current bounds. A sum that [is tame](Self::tame) is not cut short.
    pub(crate) fn bounds(&self, linear: &Linear) -> (i64, i64) {
        let (least, most) = self.solver.activity(linear.terms());
        let clamp =
            |sum: i128| (sum + i128::from(linear.offset())).clamp((-IntVar::LIMIT).into(), IntVar::LIMIT.into()) as i64;
        (clamp(least), clamp(most))
    }

    pub(crate) fn as_constant(&self, linear: &Linear) -> Option<i64> {
        let (lower, upper) = self.bounds(linear);
        (lower == upper).then_some(lower)
    }

    /// Passes a sum that stays far enough within 64 bits for propagators to add a few such values without care.
    pub(crate) fn tame(&self, linear: Linear) -> Encoded<Linear> {
        let magnitude =
            linear.terms().iter().fold(u128::from(linear.offset().unsigned_abs()), |total, &(coefficient, operand)| {
                let (lower, upper) = self.solver.trail.bounds(operand);
                total.saturating_add(
                    u128::from(coefficient.unsigned_abs())
                        * u128::from(lower.unsigned_abs().max(upper.unsigned_abs()).max(1)),
                )
            });
        if magnitude <= LARGEST as u128 { Ok(linear) } else { Err(Abort::Unsuitable) }
    }

    /// The sum as one variable plus a constant, which is made if need be.
    pub(crate) fn view(&mut self, linear: &Linear) -> Encoded<View> {
        if let Some(view) = linear.as_view().or_else(|| self.as_constant(linear).map(View::constant)) {
            return Ok(view);
        }
        // A sum and its opposite share a variable.
        if linear.terms()[0].0 < 0 {
            return Ok(-self.view(&linear.negated())?);
        }
        let sum = self.tame(linear.without_offset())?;
        let var = match self.integers.sums.get(&sum) {
            Some(&var) => var,
            None => self.name_sum(sum)?,
        };
        Ok(View { var, offset: linear.offset() })
    }

    fn name_sum(&mut self, sum: Linear) -> Encoded<IntVar> {
        let (lower, upper) = self.bounds(&sum);
        let var = if let [(_, Operand::Lit(lit))] = *sum.terms() {
            let var = self.new_variable(runs_of([lower, upper]));
            let is_high = self.solver.literal(View::from(var).at_least(upper));
            self.equate(lit, is_high);
            var
        } else {
            let var = self.new_variable(vec![(lower, upper)]);
            self.imply_zero(Lit::TRUE, &sum.minus(&var.into())?);
            var
        };
        self.integers.sums.insert(sum, var);
        Ok(var)
    }

    /// The runs of a positive variable, within its current bounds.
    fn current_runs(&self, var: IntVar) -> impl Iterator<Item = (i64, i64)> {
        let (lower, upper) = (self.solver.trail.lower(var), self.solver.trail.upper(var));
        let runs = self.integers.runs.get(&var).map_or(&[(i64::MIN, i64::MAX)][..], Vec::as_slice);
        runs.iter().map(move |run| (run.0.max(lower), run.1.min(upper))).filter(|run| run.0 <= run.1)
    }

    /// At most how many values it can take.
    pub(crate) fn size(&self, linear: &Linear) -> u64 {
        let width = |(lower, upper): (i64, i64)| upper.abs_diff(lower) + 1;
        match *linear.terms() {
            [(_, Operand::Int(var))] => self.current_runs(var).map(width).sum::<u64>().max(1),
            [(_, operand)] => width(self.solver.trail.bounds(operand)),
            _ => width(self.bounds(linear)),
        }
    }

    /// Whether it has the literals of all its values already.
    pub(crate) fn has_values(&self, linear: &Linear) -> bool {
        match *linear.terms() {
            [(_, Operand::Int(var))] => self.integers.values.contains_key(&var),
            _ => linear.terms().len() <= 1,
        }
    }

    /// Gives it the literals of all its values, however many, if a constraint with `mentions` of them would need a good part.
    pub(super) fn list_values_for(&mut self, linear: &Linear, mentions: usize) {
        if let [(_, Operand::Int(var))] = *linear.terms()
            && self.size(linear) <= tuning::VALUES_PER_MENTION * mentions as u64
        {
            self.encode_values(var, &[]);
        }
    }

    /// The values that it can take, with their literals. It is unsuitable if there are too many.
    pub(crate) fn values(&mut self, linear: &Linear) -> Encoded<Values> {
        if let Some(value) = self.as_constant(linear) {
            return Ok(vec![(value, Lit::TRUE)]);
        }
        let (coefficient, mut values) = match *linear.terms() {
            [(coefficient, Operand::Lit(lit))] => (coefficient, vec![(0, !lit), (1, lit)]),
            _ if !self.has_values(linear) && self.size(linear) > tuning::MOST_VALUE_LITERALS => {
                return Err(Abort::Unsuitable);
            }
            [(coefficient, Operand::Int(var))] => {
                self.solver.spend()?;
                self.encode_values(var, &[]);
                let trail = &self.solver.trail;
                let is_left = |&(value, lit): &(i64, Lit)| {
                    !trail.is_false(lit) && (trail.lower(var)..=trail.upper(var)).contains(&value)
                };
                (coefficient, self.integers.values[&var].iter().copied().filter(is_left).collect())
            }
            _ => {
                let view = self.view(linear)?;
                return self.values(&view.into());
            }
        };
        self.solver.trail.charge(values.len() * tuning::WORK_PER_TERM);
        values.iter_mut().for_each(|value| value.0 = value.0 * coefficient + linear.offset());
        if coefficient < 0 {
            values.reverse();
        }
        if values.is_empty() {
            // Propagation has yet to find that no value is left.
            self.solver.add_clause([]);
            values.push((self.bounds(linear).0, Lit::TRUE));
        }
        Ok(values)
    }

    /// Gives every value of a positive variable its literal. `known` has some that exist already.
    pub(super) fn encode_values(&mut self, var: IntVar, known: &[(i64, Lit)]) {
        if self.integers.values.contains_key(&var) {
            return;
        }
        let mut known = known.iter().peekable();
        let mut values: Values =
            self.current_runs(var).flat_map(|run| run.0..=run.1).map(|value| (value, Lit::TRUE)).collect();
        for (value, lit) in &mut values {
            let given = known.next_if(|known| known.0 == *value).map(|known| known.1);
            *lit = given
                .or_else(|| self.integers.equalities.remove(&(var, *value)))
                .unwrap_or_else(|| self.solver.new_boolean());
        }
        self.solver.add_values(var, &values);
        self.integers.values.insert(var, values);
    }

    /// A literal for `var = value`, on a variable that does not have them all.
    fn new_equality(&mut self, var: IntVar, value: i64) -> Lit {
        let at_least = self.solver.literal(View::from(var).at_least(value));
        let at_most = self.solver.literal(View::from(var).at_most(value));
        self.and([at_least, at_most], super::Polarity::Both)
    }

    /// The literal that is true exactly when a sum of at most one term equals `value`.
    pub(super) fn single_equals(&mut self, linear: &Linear, value: i64) -> Lit {
        let (lower, upper) = self.bounds(linear);
        if lower == upper || value < lower || value > upper {
            return Lit::constant(value == lower);
        }
        let [(coefficient, operand)] = *linear.terms() else { unreachable!("the sum has one term") };
        if (value - linear.offset()) % coefficient != 0 {
            return Lit::FALSE;
        }
        let value = (value - linear.offset()) / coefficient;
        let var = match operand {
            Operand::Lit(lit) => return lit.signed(value == 1),
            Operand::Int(var) => var,
        };
        // A quantity that is only compared with an end of its range, as a fixed charge does, needs no literal for each value.
        let (least, greatest) = self.solver.trail.bounds(operand);
        let is_threshold = (value == least || value == greatest) && self.size(linear) > tuning::VERY_FEW_VALUES;
        if !self.has_values(linear) && self.size(linear) <= tuning::FEW_VALUES && !is_threshold {
            self.encode_values(var, &[]);
        }
        if let Some(values) = self.integers.values.get(&var) {
            return values.binary_search_by_key(&value, |known| known.0).map_or(Lit::FALSE, |at| values[at].1);
        }
        let is_in_gap = |runs: &Runs| runs[runs.partition_point(|run| run.1 < value)].0 > value;
        if self.integers.runs.get(&var).is_some_and(is_in_gap) {
            return Lit::FALSE;
        }
        if let Some(&lit) = self.integers.equalities.get(&(var, value)) {
            return lit;
        }
        let lit = self.new_equality(var, value);
        self.integers.equalities.insert((var, value), lit);
        lit
    }

    /// The integer that is each value when its literal is true. Exactly one of the literals always is.
    pub(crate) fn integer_of(&mut self, mut cases: Vec<(i64, Lit)>) -> Encoded<Linear> {
        cases.retain(|case| !self.solver.trail.is_false(case.1));
        cases.sort_by_key(|case| case.0);
        let groups: Vec<&[(i64, Lit)]> = cases.chunk_by(|a, b| a.0 == b.0).collect();
        let lits = |group: &[(i64, Lit)]| group.iter().map(|case| case.1).collect::<Vec<Lit>>();
        if groups.iter().any(|group| group[0].0.unsigned_abs() > LARGEST as u64) {
            return Err(Abort::Unsuitable);
        }
        match groups[..] {
            [] | [_] => return Ok(Linear::constant(cases.first().map_or(0, |case| case.0))),
            [low, high] => return Ok(Linear::choice(self.one_of(lits(high), lits(low)), high[0].0, low[0].0)),
            _ => {}
        }

        let mut known = Vec::new();
        for group in groups {
            known.push((group[0].0, self.or(lits(group), super::Polarity::Both)));
        }
        Ok(self.new_listed_variable(runs_of(known.iter().map(|case| case.0)), &known).into())
    }
}
