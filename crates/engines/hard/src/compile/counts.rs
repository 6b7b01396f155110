//! Constraints on how often values occur. Each value gets a variable for its count.

use csp_core::{Comparison, Expr, NValues, Operator, Target};

use super::Compiler;
use super::formulas::meets_target;
use super::syntax::to_global;
use crate::halt::{Filtering, SpendSteps};
use crate::propagators::Cardinality;
use crate::store::{Values, Var};
use crate::tuning;

impl Compiler<'_, '_> {
    /// Posts the relation, unless a counted value is a variable or an operand has no bits.
    pub(super) fn post_cardinality(&mut self, relation: &csp_core::Cardinality, scope: &[Var]) -> Filtering<bool> {
        let constant =
            |(value, _): &(Expr, Target)| if let Expr::Constant(value) = *value { Some(value) } else { None };
        let Some(listed) = relation.occurrences().iter().map(constant).collect::<Option<Vec<i64>>>() else {
            return Ok(false);
        };
        let (Some(integers), Some(operands)) =
            (Values::among(listed.clone()), self.with_bits(relation.operands(), scope)?)
        else {
            return Ok(false);
        };
        let targets = relation.occurrences().iter().map(|(_, target)| target);
        if !targets.clone().all(|target| meets_target(Expr::Constant(0), target).is_some()) {
            return Ok(false);
        }
        if relation.is_closed() {
            let is_listed = |integer| Ok(integers.index_of(integer).is_some());
            for &var in &operands {
                self.store.retain(var, |store, index| is_listed(store.values(var).integer(index)))?;
            }
        }

        // A count that must equal a variable is that variable. Any other is new, and meets its target apart.
        let mut counts = vec![None; integers.len()];
        for (integer, target) in listed.into_iter().zip(targets) {
            let count = &mut counts[integers.index_of(integer).expect("a listed integer")];
            if let (None, Target::Compare(Comparison::Eq, Expr::Argument(position))) = (*count, target) {
                *count = Some(scope[*position]);
                continue;
            }
            let count = *count.get_or_insert_with(|| self.add_variable(Values::range(0, operands.len() + 1)));
            self.require_target(Expr::Argument(count), target, scope)?;
        }
        self.count_occurrences(&operands, integers, &counts.into_iter().flatten().collect::<Vec<_>>())?;
        Ok(true)
    }

    /// Posts the relation as the number of counts that are not zero, unless the operands have too many values.
    pub(super) fn post_value_count(&mut self, relation: &NValues, scope: &[Var]) -> Filtering<bool> {
        let Some(operands) = self.with_bits(relation.operands(), scope)? else { return Ok(false) };
        if self.lens(&operands).iter().sum::<usize>() > tuning::COUNTED_VALUES {
            return Ok(false);
        }
        let taken = operands.iter().flat_map(|&var| self.store.values(var).integers());
        let integers = Values::among(taken.filter(|integer| !relation.exceptions().contains(integer)).collect());
        let (Some(integers), Some(_)) = (integers, meets_target(Expr::Constant(0), relation.target())) else {
            return Ok(false);
        };
        let counts: Vec<Var> =
            integers.integers().map(|_| self.add_variable(Values::range(0, operands.len() + 1))).collect();
        let occurs = |&count: &Var| Expr::apply(Operator::Gt, [Expr::Argument(count), Expr::Constant(0)]);
        self.require_target(Expr::apply(Operator::Add, counts.iter().map(occurs)), relation.target(), scope)?;
        self.count_occurrences(&operands, integers, &counts)?;
        Ok(true)
    }

    /// Ties `counts` to `operands`, with the sum that they imply.
    fn count_occurrences(&mut self, operands: &[Var], integers: Values, counts: &[Var]) -> Filtering {
        self.meter.spend_steps(2 * self.lens(operands).iter().sum::<usize>())?;
        let is_counted = |&var: &Var| {
            let left = csp_state::bits::members(self.store.words(var));
            left.map(|index| self.store.values(var).integer(index)).all(|integer| integers.index_of(integer).is_some())
        };
        let comparison = if operands.iter().all(is_counted) { Operator::Eq } else { Operator::Le };
        let propagator = Cardinality::new(operands, integers, counts, &mut self.store);
        self.add_propagator(propagator);
        // A table of the sum would add up first values, which must not overflow.
        let is_small = |&count: &Var| {
            let values = self.store.values(count);
            [0, values.len() - 1].iter().all(|&index| i32::try_from(values.integer(index)).is_ok())
        };
        if counts.len() < 2 || !counts.iter().all(is_small) {
            return Ok(());
        }
        let total = Expr::apply(Operator::Add, counts.iter().map(|&count| Expr::Argument(count)));
        self.require(&Expr::apply(comparison, [total, Expr::Constant(operands.len() as i64)]))
    }

    /// Requires a global expression to meet a target on `scope`, which [`meets_target`] must be able to write.
    pub(super) fn require_target(&mut self, global: Expr, target: &Target, scope: &[Var]) -> Filtering {
        let target = match target {
            Target::Compare(comparison, operand) => &Target::Compare(*comparison, to_global(operand, scope)),
            constant => constant,
        };
        self.require(&meets_target(global, target).expect("a target that can be written"))
    }
}
