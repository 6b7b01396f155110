//! Tests on a sum: as a constraint under a condition (`imply_*`), or as a literal.
//!
//! An inequality is a row or an edge of the solver. An equality is two of them, and between two variables that have
//! literals for their values it ties those too, so that a hole in one domain makes a hole in the other.

use csp_core::Condition;

use super::integers::Runs;
use super::{Encoded, Encoder, Linear, Polarity};
use crate::solver::{Lit, Operand, View};
use crate::tuning;

impl Encoder<'_> {
    /// `condition → linear ≤ limit`.
    pub(crate) fn imply_at_most(&mut self, condition: Lit, linear: &Linear, limit: i64) {
        self.solver.add_linear(
            condition,
            linear.terms().iter().copied(),
            i128::from(limit) - i128::from(linear.offset()),
        );
    }

    /// `condition → linear ≥ limit`.
    pub(crate) fn imply_at_least(&mut self, condition: Lit, linear: &Linear, limit: i64) {
        let terms = linear.terms().iter().map(|&(coefficient, operand)| (-coefficient, operand));
        self.solver.add_linear(condition, terms, i128::from(linear.offset()) - i128::from(limit));
    }

    /// `condition → linear = 0`.
    pub(crate) fn imply_zero(&mut self, condition: Lit, linear: &Linear) {
        if linear.terms().len() == 1 && self.has_values(linear) {
            let lit = self.single_equals(linear, 0);
            return self.solver.add_clause([!condition, lit]);
        }
        self.imply_at_most(condition, linear, 0);
        self.imply_at_least(condition, linear, 0);
        if linear.terms().len() == 2 && !self.solver.trail.is_false(condition) {
            self.equalities.push((condition, linear.clone()));
        }
    }

    /// Ties the values of the equalities between two variables, now that it is known which have literals.
    pub(super) fn tie_values(&mut self) -> Encoded<()> {
        let mut budget = tuning::MOST_VALUE_TIES;
        for (condition, difference) in std::mem::take(&mut self.equalities) {
            let sides = sides_of(&difference).expect("it has two terms");
            let sizes = sides.each_ref().map(|side| self.size(side));
            // Between two values there is no hole to pass on.
            if sides.iter().all(|side| self.has_values(side))
                && sizes.iter().any(|&size| size > 2)
                && sizes[0] + sizes[1] <= budget
            {
                budget -= sizes[0] + sizes[1];
                for (from, to) in [(0, 1), (1, 0)] {
                    for (value, lit) in self.values(&sides[from])? {
                        let partner = self.single_equals(&sides[to], value);
                        self.solver.add_clause([!condition, !lit, partner]);
                    }
                }
            }
        }
        Ok(())
    }

    /// `condition → linear ≠ 0`.
    pub(crate) fn imply_nonzero(&mut self, condition: Lit, linear: &Linear) -> Encoded<()> {
        let (lower, upper) = self.bounds(linear);
        let is_small = |side: &Linear| {
            self.size(side) <= if self.has_values(side) { tuning::MOST_VALUES_TO_DIFFER } else { tuning::FEW_VALUES }
        };
        if lower >= 0 {
            self.imply_at_least(condition, linear, 1);
        } else if upper <= 0 {
            self.imply_at_most(condition, linear, -1);
        } else if linear.terms().len() == 1 {
            let lit = self.single_equals(linear, 0);
            self.solver.add_clause([!condition, !lit]);
        } else if let Some(mut sides) = sides_of(linear).filter(|sides| sides.iter().any(is_small)) {
            sides.sort_by_key(|side| self.size(side));
            for (value, lit) in self.values(&sides[0])? {
                let partner = self.single_equals(&sides[1], value);
                self.solver.add_clause([!condition, !lit, !partner]);
            }
        } else if condition == Lit::TRUE {
            let below = self.at_most(linear, -1, Polarity::Positive);
            self.imply_at_least(!below, linear, 1);
        } else {
            let sides = [self.at_most(linear, -1, Polarity::Positive), self.at_least(linear, 1, Polarity::Positive)];
            self.solver.add_clause(sides.into_iter().chain([!condition]));
        }
        Ok(())
    }

    /// The values of `allowed` within the bounds of `linear`.
    fn clip(&self, linear: &Linear, allowed: &Condition) -> Runs {
        let (lower, upper) = self.bounds(linear);
        let runs = allowed.ranges().map(|range| (lower.max(*range.start()), upper.min(*range.end())));
        runs.filter(|run| run.0 <= run.1).collect()
    }

    /// `condition → linear` is among `allowed`.
    pub(crate) fn imply_within(&mut self, condition: Lit, linear: &Linear, allowed: &Condition) -> Encoded<()> {
        let runs = self.clip(linear, allowed);
        let (Some(&(lower, _)), Some(&(_, upper))) = (runs.first(), runs.last()) else {
            self.solver.add_clause([!condition]);
            return Ok(());
        };
        if lower == upper {
            self.imply_zero(condition, &linear.minus(&Linear::constant(lower))?);
            return Ok(());
        }
        self.imply_at_least(condition, linear, lower);
        self.imply_at_most(condition, linear, upper);
        if runs.len() > 1
            && linear.terms().len() == 1
            && (self.has_values(linear) || self.size(linear) <= tuning::FEW_VALUES)
        {
            for (_, lit) in self.values(linear)?.into_iter().filter(|value| !allowed.holds(value.0)) {
                self.solver.add_clause([!condition, !lit]);
            }
            return Ok(());
        }
        for pair in runs.windows(2) {
            let (below, above) = (pair[0].1, pair[1].0);
            if above - below == 2 && (runs.len() == 2 || linear.terms().len() == 1) {
                self.imply_nonzero(condition, &linear.minus(&Linear::constant(below + 1))?)?;
                continue;
            }
            // With many gaps, one variable for the sum is less than two inequalities for each gap.
            let linear = if runs.len() > 2 { &self.view(linear)?.into() } else { linear };
            let sides =
                [self.at_most(linear, below, Polarity::Positive), !self.at_most(linear, above - 1, Polarity::Negative)];
            self.solver.add_clause(sides.into_iter().chain([!condition]));
        }
        Ok(())
    }

    /// A literal for `linear ≤ limit`.
    pub(crate) fn at_most(&mut self, linear: &Linear, limit: i64, polarity: Polarity) -> Lit {
        let limit = i128::from(limit) - i128::from(linear.offset());
        let (terms, limit) = self.solver.normalise(linear.terms().iter().copied(), limit);
        let (least, most) = self.solver.activity(&terms);
        if most <= limit || least > limit {
            return Lit::constant(most <= limit);
        }
        let lits: Option<Vec<Lit>> =
            terms.iter().map(|term| if let Operand::Lit(lit) = term.1 { Some(lit) } else { None }).collect();
        let smallest = i128::from(terms.iter().map(|term| term.0).min().expect("the sum is not constant"));
        match (&terms[..], lits) {
            (&[(_, Operand::Int(var))], _) => self.solver.literal(View::from(var).at_most(limit as i64)),
            (_, Some(lits)) if limit < smallest => !self.or(lits, polarity.flipped()),
            (_, Some(lits)) if most - smallest <= limit => !self.and(lits, polarity.flipped()),
            _ => {
                // An inequality and its negation share a literal.
                let (opposite, beyond) = self.solver.normalise(terms.iter().map(|term| (-term.0, term.1)), -limit - 1);
                let is_kept = terms[0].1 < opposite[0].1;
                let (key, asked) = if is_kept {
                    ((terms.clone(), limit), polarity)
                } else {
                    ((opposite.clone(), beyond), polarity.flipped())
                };
                let (lit, needs_true, needs_false) = self.inequalities.request(key, asked, &mut self.solver);
                let lit = lit.signed(is_kept);
                if if is_kept { needs_true } else { needs_false } {
                    self.solver.add_linear(lit, terms, limit);
                }
                if if is_kept { needs_false } else { needs_true } {
                    self.solver.add_linear(!lit, opposite, beyond);
                }
                lit
            }
        }
    }

    /// A literal for `linear ≥ limit`.
    pub(crate) fn at_least(&mut self, linear: &Linear, limit: i64, polarity: Polarity) -> Lit {
        if limit == i64::MIN { Lit::TRUE } else { !self.at_most(linear, limit - 1, polarity.flipped()) }
    }

    /// A literal for `linear = value`.
    pub(crate) fn equals(&mut self, linear: &Linear, value: i64, polarity: Polarity) -> Encoded<Lit> {
        if linear.terms().len() <= 1 {
            return Ok(self.single_equals(linear, value));
        }
        let (lower, upper) = self.bounds(linear);
        if value <= lower || value >= upper {
            let sides = [self.at_most(linear, value, polarity), self.at_least(linear, value, polarity)];
            return Ok(self.and(sides, polarity));
        }
        let difference = linear.minus(&Linear::constant(value))?;
        if let Some(sides) = sides_of(&difference) {
            for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                if let Some(value) = self.as_constant(side) {
                    return Ok(self.single_equals(other, value));
                }
            }
            if let [(a, Operand::Lit(first)), (b, Operand::Lit(second))] = *difference.terms()
                && a.abs() == b.abs()
                && difference.offset() + a.max(0) + b.max(0) == a.abs()
            {
                return Ok(self.xor(first, second).signed(a == b));
            }
        }
        let key = if difference.terms()[0].0 > 0 { difference.clone() } else { difference.negated() };
        let (lit, needs_true, needs_false) = self.zeros.request(key, polarity, &mut self.solver);
        if needs_true {
            self.imply_zero(lit, &difference);
        }
        if needs_false {
            self.imply_nonzero(!lit, &difference)?;
        }
        Ok(lit)
    }

    /// A literal for `left = right`.
    pub(crate) fn same(&mut self, left: &Linear, right: &Linear, polarity: Polarity) -> Encoded<Lit> {
        match right.terms() {
            [] => self.equals(left, right.offset(), polarity),
            _ => self.equals(&left.minus(right)?, 0, polarity),
        }
    }

    /// A literal for "`linear` is among `allowed`".
    pub(crate) fn within(&mut self, linear: &Linear, allowed: &Condition, polarity: Polarity) -> Encoded<Lit> {
        let (inside, outside) = (self.clip(linear, allowed), self.clip(linear, &allowed.negated()));
        if outside.len() < inside.len() {
            return Ok(!self.within(linear, &allowed.negated(), polarity.flipped())?);
        }
        let is_scattered = inside.len() > 1 && linear.terms().len() == 1;
        if is_scattered && (self.has_values(linear) || self.size(linear) <= tuning::FEW_VALUES) {
            let (inside, outside): (Vec<_>, Vec<_>) =
                self.values(linear)?.into_iter().partition(|value| allowed.holds(value.0));
            let lits = |values: Vec<(i64, Lit)>| values.into_iter().map(|value| value.1).collect();
            return Ok(self.one_of(lits(inside), lits(outside)));
        }
        let mut cases = Vec::new();
        for (lower, upper) in inside {
            cases.push(if lower == upper {
                self.equals(linear, lower, polarity)?
            } else {
                let sides = [self.at_least(linear, lower, polarity), self.at_most(linear, upper, polarity)];
                self.and(sides, polarity)
            });
        }
        Ok(self.or(cases, polarity))
    }
}

/// Two sums of one term each that are equal exactly when `difference` is 0, if it has two terms.
pub(super) fn sides_of(difference: &Linear) -> Option<[Linear; 2]> {
    let [first, _] = *difference.terms() else { return None };
    let left = Linear::term(first);
    let right = left.minus(difference).ok()?;
    Some([left, right])
}
