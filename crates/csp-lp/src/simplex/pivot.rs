//! The iteration of the dual simplex: steepest-edge pricing, and a ratio test that flips bounds.

use csp_state::{Meter, Stopped};

use super::factor::NOWHERE;
use super::{Simplex, Status};
use crate::tuning::{
    LEAST_PIVOT, LEAST_WEIGHT, MOST_UPDATES, PIVOT_DISAGREEMENT, PIVOTS_PER_VARIABLE, PRIMAL_TOLERANCE,
};

/// The units of the meter that touching one entry takes.
const WORK_PER_ENTRY: u64 = 2;

/// A dual step at which the reduced cost of a nonbasic variable changes its sign.
#[derive(Clone, Copy, Debug)]
pub(super) struct Breakpoint {
    variable: u32,
    /// Its entry in the tableau row.
    entry: f64,
    step: f64,
    /// The step at which the sign is wrong by more than the tolerance.
    tolerated_step: f64,
    /// How much of the leaving variable's excess goes if it moves to its other bound.
    relief: f64,
}

impl Simplex {
    /// Pivots until the values are feasible, the objective passes `cutoff`, or the meter reads `deadline`.
    pub(crate) fn solve(&mut self, cutoff: f64, deadline: u64, meter: &mut Meter) -> Result<Status, Stopped> {
        if self.factorised {
            self.follow_moves();
        }
        // Rounding errors can make the pivots go round in circles.
        let last_iteration = self.iterations + PIVOTS_PER_VARIABLE * self.variables.len() as u64;
        loop {
            if !self.factorised || self.factors.updates() == MOST_UPDATES {
                self.refactorise();
            }
            meter.spend(WORK_PER_ENTRY * (std::mem::take(&mut self.work) + std::mem::take(&mut self.factors.work)))?;
            if !self.objective.is_finite() {
                self.restart();
                return Ok(Status::Unfinished);
            }
            if self.objective > cutoff {
                return Ok(Status::CutOff);
            }
            let Some(leaving) = self.choose_leaving() else { return Ok(Status::Optimal) };
            if meter.work() >= deadline || self.iterations >= last_iteration {
                return Ok(Status::Unfinished);
            }
            self.iterations += 1;
            self.compute_inverse_row(self.variables[leaving].position);
            self.compute_tableau_row();
            let excess = self.variables[leaving].excess();
            let Some(entering) = self.choose_entering(excess) else {
                self.ray_sign = excess.signum();
                return Ok(Status::Infeasible);
            };
            if !self.pivot(leaving, entering) {
                if self.factors.updates() == 0 {
                    self.restart();
                    return Ok(Status::Unfinished);
                }
                self.factorised = false;
            }
        }
    }

    /// The basic variable whose excess is the largest for the length of its edge.
    fn choose_leaving(&mut self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        self.work += 2 * self.suspects.len() as u64 + 50;
        self.suspects.retain(|&index| {
            let variable = &mut self.variables[index as usize];
            let excess = variable.excess();
            variable.suspected = variable.is_basic() && excess.abs() > PRIMAL_TOLERANCE;
            if variable.suspected && excess * excess > best_score * variable.weight {
                (best, best_score) = (Some(index as usize), excess * excess / variable.weight);
            }
            variable.suspected
        });
        best
    }

    fn compute_tableau_row(&mut self) {
        self.tableau_row.clear();
        for &(row, multiplier) in &self.inverse_row {
            let entries = self.rows.line(row as usize);
            self.by_variable.add_multiple(multiplier, entries);
            self.by_variable.add(self.costs.len() + row as usize, -multiplier);
            self.work += 6 + entries.len() as u64;
        }
        self.by_variable.drain(|index, entry| {
            if !self.variables[index].is_basic() {
                self.tableau_row.push((index as u32, entry));
            }
        });
        self.work += (6 * self.tableau_row.len() + self.variables.len() / 64) as u64;
    }

    /// The ratio test. It leaves in `breakpoints` the variables that the step passes, which must flip. `None` if the
    /// excess remains even when they all do.
    fn choose_entering(&mut self, excess: f64) -> Option<Breakpoint> {
        // Gather the variables that can reduce the excess. One that removes it alone cannot be passed.
        let mut remaining = excess.abs() - PRIMAL_TOLERANCE;
        let mut longest = f64::INFINITY;
        self.breakpoints.clear();
        for &(index, entry) in &self.tableau_row {
            let variable = &self.variables[index as usize];
            let direction = if variable.value == variable.lower { 1.0 } else { -1.0 };
            let rate = entry * direction * excess.signum();
            let room = (variable.reduced_cost * direction).max(0.0);
            if rate > LEAST_PIVOT && variable.lower < variable.upper && room <= longest * rate {
                let (step, tolerated_step) = (room / rate, (room + self.dual_tolerance) / rate);
                let relief = rate * (variable.upper - variable.lower);
                if relief >= remaining {
                    longest = longest.min(tolerated_step);
                }
                self.breakpoints.push(Breakpoint { variable: index, entry, step, tolerated_step, relief });
            }
        }
        self.breakpoints.retain(|breakpoint| breakpoint.step <= longest);
        self.breakpoints.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
        self.work += 10 * self.breakpoints.len() as u64;

        // Pass them in groups that the tolerance cannot tell apart, and take the largest pivot of the last group.
        let mut start = 0;
        while start < self.breakpoints.len() {
            let (mut end, mut limit, mut best) = (start, f64::INFINITY, self.breakpoints[start]);
            while let Some(next) = self.breakpoints.get(end).filter(|next| end == start || next.step <= limit) {
                limit = limit.min(next.tolerated_step);
                remaining -= next.relief;
                if next.entry.abs() > best.entry.abs() {
                    best = *next;
                }
                end += 1;
            }
            if remaining <= 0.0 {
                self.breakpoints.truncate(start);
                return Some(best);
            }
            start = end;
        }
        None
    }

    /// Exchanges the two variables. It changes nothing, and returns false, if the factors have lost their precision.
    fn pivot(&mut self, leaving: usize, breakpoint: Breakpoint) -> bool {
        let (entering, position) = (breakpoint.variable as usize, self.variables[leaving].position);
        Self::scatter(&self.columns, &self.factors, entering, 1.0, &mut self.column);
        self.factors.solve(&mut self.column, true);
        let pivot = self.column.get(position as usize);
        let agrees = (pivot - breakpoint.entry).abs() <= PIVOT_DISAGREEMENT * pivot.abs();
        if !agrees {
            return false;
        }
        let variable = &self.variables[leaving];
        let (excess, bound) = (variable.excess(), variable.value.max(variable.lower).min(variable.upper));

        // Flip the variables that the step passes.
        for passed in 0..self.breakpoints.len() {
            let index = self.breakpoints[passed].variable as usize;
            let variable = &self.variables[index];
            self.move_nonbasic(index, if variable.value == variable.lower { variable.upper } else { variable.lower });
        }
        if !self.breakpoints.is_empty() {
            self.follow_moves();
        }

        // Take the primal step, and update the weights by Forrest and Goldfarb's formula.
        let step = (self.variables[leaving].value - bound) / pivot;
        let mut weight = 0.0;
        for &(row, value) in &self.inverse_row {
            weight += value * value;
            self.scratch.add(self.factors.position_of_row[row as usize] as usize, value);
        }
        self.factors.solve(&mut self.scratch, false);
        let mut column = std::mem::take(&mut self.column);
        column.drain(|position, entry| {
            let (index, ratio) = (self.factors.variables[position] as usize, entry / pivot);
            let variable = &mut self.variables[index];
            variable.value -= step * entry;
            variable.weight += ratio * (ratio * weight - 2.0 * self.scratch.get(position));
            variable.weight = variable.weight.max(LEAST_WEIGHT);
            self.suspect(index);
            self.work += 5;
        });
        self.column = column;
        self.scratch.drain(|_, _| self.work += 1);
        self.objective += step * self.variables[entering].reduced_cost;

        // Take the dual step.
        let dual_step = breakpoint.step.copysign(excess);
        for &(index, entry) in &self.tableau_row {
            self.variables[index as usize].reduced_cost -= dual_step * entry;
        }

        let variable = &mut self.variables[leaving];
        (variable.value, variable.reduced_cost, variable.position) = (bound, -dual_step, NOWHERE);
        let variable = &mut self.variables[entering];
        variable.value += step;
        variable.reduced_cost = 0.0;
        variable.weight = (weight / (pivot * pivot)).max(LEAST_WEIGHT);
        variable.position = self.factors.update(position, entering as u32, pivot);
        self.suspect(entering);
        true
    }
}
