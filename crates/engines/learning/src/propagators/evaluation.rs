//! A function that can only be called, such as a closure.
//!
//! Once all variables are fixed, its value bounds the cost. Once one is left, the ends of that one's domain are tried
//! and cut while they fail. A reason holds the values of all the others, so little is learnt from it.

use super::{both_bounds, current_bounds, lower_bound};
use crate::solver::{
    Atom, Lit, Operand, Priority, Propagation, Propagator, PropagatorId, Shape, Trail, View, role_of_lit, role_of_view,
};
use crate::tuning;

/// Gives the cost of the values of a scope, or `None` if they are forbidden.
type Function<'a> = Box<dyn Fn(&[i64]) -> Option<i64> + 'a>;

/// `condition → function(scope) ≤ cost`.
pub(crate) struct Evaluation<'a> {
    condition: Lit,
    scope: Vec<View>,
    cost: View,
    function: Function<'a>,
    arguments: Vec<i64>,
    /// Two places that were last seen open. While they are, there is nothing to do.
    open: [usize; 2],
}

impl<'a> Evaluation<'a> {
    pub(crate) fn new(condition: Lit, scope: Vec<View>, cost: View, function: Function<'a>) -> Self {
        Self { condition, scope, cost, function, arguments: Vec::new(), open: [0, 0] }
    }

    /// The values of all variables but the one at `spared`.
    fn fixed_values(&self, spared: Option<usize>, trail: &Trail) -> Vec<Atom> {
        let others = self.scope.iter().enumerate().filter(|(at, _)| Some(*at) != spared);
        others.flat_map(|(_, &view)| current_bounds(view, trail)).collect()
    }

    fn call(&self, trail: &mut Trail) -> Option<i64> {
        trail.charge(tuning::WORK_PER_CALL + self.scope.len() * tuning::WORK_PER_TERM);
        (self.function)(&self.arguments)
    }

    /// Cuts the first value of `end`, which is the variable at `place` or its opposite, if it fails.
    fn cut(&mut self, place: usize, end: View, trail: &mut Trail) -> Propagation {
        let value = trail.lower(end);
        self.arguments[place] = if end == self.scope[place] { value } else { -value };
        let too_costly = match self.call(trail) {
            Some(cost) if cost <= trail.upper(self.cost) => return Ok(()),
            cost => cost.map(|cost| self.cost.at_most(cost - 1)),
        };
        let mut reason = self.fixed_values(Some(place), trail);
        reason.extend([self.condition.into(), lower_bound(end, trail)].into_iter().chain(too_costly));
        trail.infer(end.at_least(value + 1), reason)
    }
}

impl Propagator for Evaluation<'_> {
    fn triggers(&self) -> Vec<Operand> {
        let bounds = self.scope.iter().copied().flat_map(both_bounds);
        bounds.chain([Operand::Lit(self.condition), Operand::Int(-self.cost.var)]).collect()
    }

    fn shape(&self) -> Option<Shape> {
        let views = self.scope.iter().chain([&self.cost]).map(|&view| role_of_view(view));
        Some(Shape { kind: None, head: views.chain([role_of_lit(self.condition)]).collect(), parts: Vec::new() })
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn notify(&mut self, _: usize, trail: &Trail) -> bool {
        self.open[0] == self.open[1] || self.open.iter().any(|&at| trail.is_fixed(self.scope[at]))
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        trail.charge(self.scope.len());
        let mut open = (0..self.scope.len()).filter(|&at| !trail.is_fixed(self.scope[at]));
        let last = match (open.next(), open.next_back()) {
            (Some(first), Some(second)) => {
                self.open = [first, second];
                return Ok(());
            }
            _ if trail.is_false(self.condition) => return Ok(()),
            (last, _) => last,
        };
        self.arguments.clear();
        self.arguments.extend(self.scope.iter().map(|&view| trail.lower(view)));
        if let Some(place) = last {
            let view = self.scope[place];
            if trail.is_true(self.condition) && trail.upper(view) - trail.lower(view) <= tuning::MOST_VALUES_TO_TRY {
                self.cut(place, view, trail)?;
                self.cut(place, -view, trail)?;
            }
            return Ok(());
        }
        let (cost, mut reason) = (self.call(trail), self.fixed_values(None, trail));
        match cost {
            None => trail.infer((!self.condition).into(), reason),
            Some(cost) if trail.is_true(self.condition) => {
                reason.push(self.condition.into());
                trail.infer(self.cost.at_least(cost), reason)
            }
            Some(_) => Ok(()),
        }
    }
}
