//! Functions that are not linear. Each gives an integer that constraints tie to its operands, whatever values those take.
//!
//! The same function of the same operands is encoded once. One of a single operand with few values is a table.

use csp_core::{Expr, Interval, Operator};

use super::{Abort, Encoded, Encoder, LARGEST, Linear, Polarity};
use crate::propagators::{Hull, Product};
use crate::solver::{Lit, Operand, View};
use crate::tuning;

impl Encoder<'_> {
    /// An arithmetic `operator` on `operands`. Adds to `defined` the literals that are all true exactly when it is.
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        operands: Vec<Linear>,
        defined: &mut Vec<Lit>,
    ) -> Encoded<Linear> {
        let result = match (operator, &operands[..]) {
            (Operator::Neg, [only]) => only.negated(),
            (Operator::Add, _) => Linear::sum(&operands)?,
            (Operator::Sub, [left, right]) => left.minus(right)?,
            (Operator::Mul, [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |product, next| self.product(&product, next))?
            }
            (Operator::Sqr, [only]) => self.product(only, only)?,
            (Operator::Abs, [only]) => self.absolute(only)?,
            (Operator::Dist, [left, right]) => self.absolute(&left.minus(right)?)?,
            (Operator::Max, _) => self.maximum(operands)?,
            (Operator::Min, _) => self.maximum(operands.iter().map(Linear::negated).collect())?.negated(),
            (Operator::NValues, _) => self.distinct_values(&operands, &[])?,
            (Operator::Div | Operator::Mod | Operator::Pow, _) => {
                let (result, is_defined) =
                    self.memoised(operator, operands, |encoder, operands| encoder.partial(operator, operands))?;
                defined.extend((is_defined != Lit::TRUE).then_some(is_defined));
                result
            }
            _ => return Err(Abort::Unsuitable),
        };
        self.tame(result)
    }

    fn memoised(
        &mut self,
        operator: Operator,
        operands: Vec<Linear>,
        encode: impl FnOnce(&mut Self, &[Linear]) -> Encoded<(Linear, Lit)>,
    ) -> Encoded<(Linear, Lit)> {
        let key = (operator, operands);
        if let Some(known) = self.functions.get(&key) {
            return Ok(known.clone());
        }
        let result = encode(self, &key.1)?;
        self.functions.insert(key, result.clone());
        Ok(result)
    }

    /// `operator` as a table, with the literal for being defined, if just one operand varies and has few values.
    fn tabulated(
        &mut self,
        operator: Operator,
        operands: &[Linear],
        most_values: u64,
    ) -> Encoded<Option<(Linear, Lit)>> {
        let mut varying = operands.iter().filter(|operand| self.as_constant(operand).is_none());
        let argument = varying.next().unwrap_or(&operands[0]);
        if varying.any(|other| other != argument) || self.size(argument) > most_values {
            return Ok(None);
        }
        let leaf = |operand: &Linear| self.as_constant(operand).map_or(Expr::Argument(0), Expr::Constant);
        let function = Expr::apply(operator, operands.iter().map(leaf));
        let results: Vec<_> =
            self.values(argument)?.into_iter().map(|(value, lit)| (function.evaluate(&[value]), lit)).collect();
        let is_defined =
            !self.or(results.iter().filter(|result| result.0.is_none()).map(|result| result.1), Polarity::Both);
        let filler = results.iter().find_map(|result| result.0).unwrap_or(0);
        let cases = results.into_iter().map(|(result, lit)| (result.unwrap_or(filler), lit)).collect();
        Ok(Some((self.integer_of(cases)?, is_defined)))
    }

    /// A quotient, a remainder or a power, with the literal for being defined.
    fn partial(&mut self, operator: Operator, operands: &[Linear]) -> Encoded<(Linear, Lit)> {
        let most_values =
            if operator == Operator::Pow { tuning::MOST_VALUE_LITERALS } else { tuning::MOST_VALUES_TO_TABULATE };
        if let Some(result) = self.tabulated(operator, operands, most_values)? {
            return Ok(result);
        }
        let [left, right] = operands else { unreachable!("it has two operands") };
        if operator == Operator::Pow {
            let exponent =
                self.as_constant(right).filter(|exponent| (0..64).contains(exponent)).ok_or(Abort::Unsuitable)?;
            let power = (0..exponent).try_fold(Linear::constant(1), |power, _| self.product(&power, left))?;
            return Ok((power, Lit::TRUE));
        }

        // On absolute values, dividend = quotient × divisor + remainder. A divisor of 0 is replaced by 1.
        let is_defined = !self.equals(right, 0, Polarity::Both)?;
        let (dividend, divisor) = (self.absolute(left)?, self.absolute(right)?);
        let divisor = self.maximum(vec![divisor, Linear::constant(1)])?;
        let (quotient, _) =
            self.memoised(Operator::Div, vec![dividend.clone(), divisor.clone(), Linear::default()], |encoder, _| {
                let ((least, most), (low, high)) = (encoder.bounds(&dividend), encoder.bounds(&divisor));
                Ok((encoder.new_integer(vec![(least.max(0) / high, most / low)])?, Lit::TRUE))
            })?;
        let remainder = dividend.minus(&self.product(&quotient, &divisor)?)?;
        let result = if operator == Operator::Div { quotient } else { self.view(&remainder)?.into() };
        let remainder = if operator == Operator::Div { &remainder } else { &result };
        self.imply_at_least(Lit::TRUE, remainder, 0);
        self.imply_at_most(Lit::TRUE, &remainder.minus(&divisor)?, -1);
        let signs = if operator == Operator::Div { operands } else { &operands[..1] };
        Ok((self.with_sign_of(signs, result)?, is_defined))
    }

    /// `magnitude`, negated if an odd number of `factors` are negative.
    fn with_sign_of(&mut self, factors: &[Linear], magnitude: Linear) -> Encoded<Linear> {
        let mut is_negative = Lit::FALSE;
        for factor in factors {
            let sign = self.at_most(factor, -1, Polarity::Both);
            is_negative = self.xor(is_negative, sign);
        }
        self.select(vec![(is_negative, magnitude.negated()), (!is_negative, magnitude)])
    }

    pub(super) fn absolute(&mut self, operand: &Linear) -> Encoded<Linear> {
        match self.bounds(operand) {
            (0.., _) => return Ok(operand.clone()),
            (_, ..=0) => return Ok(operand.negated()),
            _ => {}
        }
        let key = if operand.terms()[0].0 > 0 { operand.clone() } else { operand.negated() };
        let encode = |encoder: &mut Self, operands: &[Linear]| {
            let most_values = if operand.terms().len() == 1 { tuning::FEW_VALUES } else { 0 };
            if let Some(result) = encoder.tabulated(Operator::Abs, operands, most_values)? {
                return Ok(result);
            }
            let (lower, upper) = encoder.bounds(operand);
            let result = encoder.new_integer(vec![(0, upper.max(-lower))])?;
            let is_negative = encoder.at_most(operand, -1, Polarity::Both);
            for (side, case) in [(operand.negated(), is_negative), (operand.clone(), !is_negative)] {
                encoder.imply_at_most(Lit::TRUE, &side.minus(&result)?, 0);
                encoder.imply_at_least(case, &side.minus(&result)?, 0);
            }
            Ok((result, Lit::TRUE))
        };
        Ok(self.memoised(Operator::Abs, vec![key], encode)?.0)
    }

    pub(crate) fn product(&mut self, left: &Linear, right: &Linear) -> Encoded<Linear> {
        for (factor, other) in [(left, right), (right, left)] {
            if let Some(factor) = self.as_constant(factor) {
                return self.tame(other.times(factor)?);
            }
        }
        let interval = |(lower, upper): (i64, i64)| Interval::new(lower.into(), upper.into());
        if (interval(self.bounds(left)) * interval(self.bounds(right))).abs().high() > (LARGEST / 4).into() {
            return Err(Abort::Unsuitable);
        }
        let mut factors = vec![left.clone(), right.clone()];
        factors.sort_by_key(|factor| (self.size(factor), factor.terms()[0].1));
        Ok(self.memoised(Operator::Mul, factors, |encoder, factors| Ok((encoder.new_product(factors)?, Lit::TRUE)))?.0)
    }

    /// The product of two factors that vary, the one with fewer values first.
    fn new_product(&mut self, factors: &[Linear]) -> Encoded<Linear> {
        let [small, large] = factors else { unreachable!("it has two factors") };
        if let Some((square, _)) = self.tabulated(Operator::Mul, factors, tuning::MOST_VALUES_TO_TABULATE)? {
            return Ok(square);
        }
        if let (&[(a, Operand::Lit(first))], &[(b, Operand::Lit(second))]) = (small.terms(), large.terms()) {
            if a == -2 * small.offset() && b == -2 * large.offset() {
                let same_signs = small.offset() * large.offset();
                return Ok(Linear::choice(self.xor(first, second), -same_signs, same_signs));
            }
            // Each factor is written from the end that is nearer to 0, so that most often only the conjunction is left.
            let from_zero =
                |factor: &Linear, step: i64, lit: Lit| match factor.offset().abs() <= (factor.offset() + step).abs() {
                    true => (factor.offset(), step, lit),
                    false => (factor.offset() + step, -step, !lit),
                };
            let ((p, a, first), (q, b, second)) = (from_zero(small, a, first), from_zero(large, b, second));
            let both = self.and([first, second], Polarity::Both);
            let parts = [Linear::constant(1), first.into(), second.into(), both.into()];
            return Linear::combine([p * q, a * q, p * b, a * b].into_iter().zip(&parts));
        }
        if self.size(small) <= tuning::MOST_CASES_OF_PRODUCT {
            let cases = self.values(small)?.into_iter().map(|(value, lit)| Ok((lit, large.times(value)?)));
            return self.select(cases.collect::<Encoded<_>>()?);
        }
        let (left, right) = (self.absolute(small)?, self.absolute(large)?);
        let (left, right) = (self.view(&left)?, self.view(&right)?);
        for factor in [left, right] {
            self.solver.require(factor.at_least(0));
        }
        let trail = &self.solver.trail;
        let range = (trail.lower(left) * trail.lower(right), trail.upper(left) * trail.upper(right));
        let product = self.new_variable(vec![range]).into();
        self.solver.add_propagator(Product { left, right, product });
        self.with_sign_of(factors, product.into())
    }

    pub(crate) fn maximum(&mut self, mut operands: Vec<Linear>) -> Encoded<Linear> {
        let (lower, upper) = self.keep_candidates(&mut operands);
        if operands.len() == 1 {
            return Ok(operands.remove(0));
        } else if upper - lower == 1 {
            let highs: Vec<Lit> =
                operands.iter().map(|operand| self.at_least(operand, upper, Polarity::Both)).collect();
            return Ok(Linear::choice(self.or(highs, Polarity::Both), upper, lower));
        }
        let encode = |encoder: &mut Self, operands: &[Linear]| {
            let result = encoder.new_integer(vec![(lower, upper)])?;
            encoder.require_maximum(operands.to_vec(), &result)?;
            Ok((result, Lit::TRUE))
        };
        Ok(self.memoised(Operator::Max, operands, encode)?.0)
    }

    /// Drops the operands that a maximum does not need, and returns its bounds.
    fn keep_candidates(&self, operands: &mut Vec<Linear>) -> (i64, i64) {
        let floor = (0..operands.len()).max_by_key(|&at| self.bounds(&operands[at])).expect("it has an operand");
        let floor = operands.swap_remove(floor);
        let lower = self.bounds(&floor).0;
        operands.retain(|operand| self.bounds(operand).1 > lower);
        operands.push(floor);
        (lower, operands.iter().map(|operand| self.bounds(operand).1).fold(lower, i64::max))
    }

    /// `result` is the greatest of `operands`.
    pub(super) fn require_maximum(&mut self, mut operands: Vec<Linear>, result: &Linear) -> Encoded<()> {
        self.keep_candidates(&mut operands);
        let result = self.view(result)?;
        let views = operands.iter().map(|operand| self.view(operand)).collect::<Encoded<Vec<View>>>()?;
        views.iter().for_each(|&view| self.solver.add_precedence(Lit::TRUE, view, result));
        self.solver.add_propagator(Hull::new(-result, views.into_iter().map(|view| (Lit::TRUE, -view)).collect()));
        Ok(())
    }

    /// The integer that equals the case whose literal is true. Exactly one of the literals always is.
    pub(crate) fn select(&mut self, mut cases: Vec<(Lit, Linear)>) -> Encoded<Linear> {
        cases.retain(|case| !self.solver.trail.is_false(case.0));
        if cases.iter().all(|case| case.1 == cases[0].1) {
            return Ok(cases.pop().map_or_else(Linear::default, |case| case.1));
        }
        if let Some(constants) = cases.iter().map(|(lit, case)| Some((self.as_constant(case)?, *lit))).collect() {
            return self.integer_of(constants);
        }
        let hull = cases.iter().map(|case| self.bounds(&case.1)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let result = self.new_integer(vec![hull.expect("there are two cases at least")])?;
        for (lit, case) in &cases {
            self.imply_zero(*lit, &case.minus(&result)?);
        }
        self.bound_by_cases(&result, &cases, true)?;
        self.bound_by_cases(&result, &cases, false)?;
        Ok(result)
    }

    /// Given that `result` is at least, or at most, the case that is selected, bounds it by those that still can be.
    pub(super) fn bound_by_cases(
        &mut self,
        result: &Linear,
        cases: &[(Lit, Linear)],
        is_at_least: bool,
    ) -> Encoded<()> {
        if self.as_constant(result).is_some() || cases.is_empty() {
            return Ok(());
        }
        let mut view = |linear: &Linear| self.view(linear).map(|view| if is_at_least { view } else { -view });
        let candidates = cases.iter().map(|(lit, case)| Ok((*lit, view(case)?))).collect::<Encoded<_>>()?;
        let hull = Hull::new(view(result)?, candidates);
        self.solver.add_propagator(hull);
        Ok(())
    }
}
