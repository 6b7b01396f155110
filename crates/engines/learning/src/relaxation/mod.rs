//! The linear relaxation of the model, and branch and cut on it.
//!
//! At the root, rounds of cuts raise the bound for as long as they pay. In the tree the relaxation advises the ordinary
//! search: at each fixpoint it solves the program, turns its proof into a conflict or into bounds, and branches on a
//! fractional column. So clauses are learnt from it, and serve the other strategies too.
//!
//! Floating point only chooses. Whatever is inferred comes from a [`Proof`](csp_lp::Proof), which is exact.
//!
//! | File | Job |
//! | --- | --- |
//! | `columns`, `linearise` | From the solver's constraints to columns and rows |
//! | `cuts` | Which cuts are sought |
//! | `inference` | From a proof to a conflict or bounds, with their reasons |
//! | `tree`, `pseudocosts`, `rounding` | Advice to the search |

mod columns;
mod cuts;
mod inference;
mod linearise;
mod pseudocosts;
mod rounding;
mod tree;

use csp_lp::{Bounds, Column, Lp, Proof, Status};
use csp_state::Stopped;

use self::columns::Columns;
use self::cuts::Separators;
use self::inference::Ceiling;
use self::linearise::{Linearisation, linearise};
use self::pseudocosts::Pseudocosts;
use crate::encode::CostSum;
use crate::model::Model;
use crate::solver::{Lit, Operand, Propagation, Solver, View, gcd};
use crate::tuning;

pub(crate) struct Relaxation {
    lp: Lp,
    operands: Vec<Operand>,
    separators: Separators,
    pseudocosts: Pseudocosts,
    /// A solution costs `offset + unit ×` the objective of the program.
    offset: i128,
    unit: i128,
    objective: View,
    is_bounded: Lit,
    /// The highest bound that it has proved at the root.
    bound: i128,
    /// The objective of the program after each round of cuts at the root.
    rounds: Vec<f64>,
    /// Tests replace each dual by this function of it.
    #[cfg(test)]
    pub distort: fn(f64) -> f64,
}

impl Relaxation {
    /// Relaxes the model, which is at a fixpoint of the root. It is `None` if a cost does not fit the program.
    pub(crate) fn new(model: &mut Model<'_>, cost: &CostSum) -> Result<Option<Self>, Stopped> {
        let (solver, mut columns) = (&mut model.encoder.solver, Columns::default());
        let form = columns.form(cost.terms.iter().map(|term| (term.0.into(), term.1)), &solver.trail);
        let costly = cost.terms.iter().filter_map(|term| if let Operand::Lit(lit) = term.1 { Some(lit) } else { None });
        let Linearisation { columns, rows, separators } =
            linearise(solver, model.extent, columns, &costly.collect(), &model.encoder.circuits)?;

        let mut costs = vec![0; columns.operands.len()];
        form.terms.iter().for_each(|&(column, coefficient)| costs[column.index()] += coefficient);
        let narrow = |cost: i128| i64::try_from(cost).ok().filter(|&cost| cost != i64::MIN);
        let Some(costs) = costs.into_iter().map(narrow).collect::<Option<Vec<i64>>>() else { return Ok(None) };
        let unit = costs.iter().fold(0, |unit, cost| gcd(unit, cost.abs())).max(1);
        let described = columns.operands.iter().zip(costs).map(|(&operand, cost)| {
            let (lower, upper) = solver.trail.bounds(operand);
            (Bounds { lower, upper }, cost / unit)
        });
        let mut lp = Lp::new(&described.collect::<Vec<_>>());
        solver.account(lp.columns() * tuning::BYTES_PER_LP_COLUMN);
        for row in rows {
            solver.account((row.terms().len() + 4) * tuning::BYTES_PER_LP_ENTRY);
            solver.spend()?;
            lp.add_row(row);
        }
        Ok(Some(Self {
            pseudocosts: Pseudocosts::new(lp.columns()),
            lp,
            operands: columns.operands,
            separators,
            offset: cost.constant + form.constant,
            unit: unit.into(),
            objective: model.objective,
            is_bounded: model.is_bounded,
            bound: 0,
            rounds: Vec::new(),
            #[cfg(test)]
            distort: |dual| dual,
        }))
    }

    /// No solution that is still wanted costs less than this.
    pub(crate) fn bound(&self) -> i128 {
        self.bound
    }

    /// How often the program has been solved at the root.
    pub(crate) fn rounds(&self) -> usize {
        self.rounds.len()
    }

    /// Whether the work at the root has yet to start, or is still raising the bound above `floor`.
    pub(crate) fn is_rising(&self, floor: i128, solver: &Solver<'_>) -> bool {
        self.wants_cuts(solver) && (self.bound > floor || self.lp.iterations() == 0)
    }

    /// Whether the last rounds of cuts have closed enough of the gap for another to be worth its work.
    pub(crate) fn wants_cuts(&self, solver: &Solver<'_>) -> bool {
        let [.., earlier, _, _, latest] = self.rounds[..] else { return true };
        let gained = latest - self.rounds[0];
        let gap = self.ceiling(solver).map_or(f64::INFINITY, |ceiling| ceiling.cost as f64 + 1.0 - latest);
        latest - earlier > tuning::LEAST_GAIN_OF_CUTS * gap.min(gained * tuning::GAP_PER_GAIN_OF_CUTS).max(1.0)
    }

    /// At the root, solves the program and cuts off its solution, for about `work` units or until cuts no longer pay.
    pub(crate) fn tighten(&mut self, solver: &mut Solver<'_>, work: u64) -> Result<(), Stopped> {
        let deadline = solver.work().saturating_add(work);
        while solver.propagate()? && solver.work() < deadline {
            self.load_bounds(solver);
            self.lp.keep_bounds();
            let status = self.lp.solve(f64::INFINITY, deadline.saturating_sub(solver.work()), &mut solver.meter)?;
            let proof = self.prove(solver);
            if proof.scale() > 0 {
                let least = proof.bound(|column| self.lp.bounds(column));
                self.bound = self.bound.max(least.saturating_mul(self.unit).saturating_add(self.offset));
            }
            if self.filter(&proof, solver).is_err() {
                solver.add_clause([]);
            } else if status == Status::Unfinished && solver.work() >= deadline {
                break;
            } else {
                self.rounds.push(self.lp.objective());
                if status != Status::Optimal || !self.wants_cuts(solver) {
                    break;
                }
                self.separators.separate(&mut self.lp, true, &mut solver.meter)?;
            }
        }
        Ok(())
    }

    /// Gives the program the bounds of the trail.
    fn load_bounds(&mut self, solver: &mut Solver<'_>) {
        solver.trail.charge(self.operands.len() * tuning::WORK_PER_TERM);
        for (column, &operand) in self.operands.iter().enumerate() {
            // An objective that is held by its own bounds would leave every reduced cost at 0.
            if !matches!(operand, Operand::Int(var) if var.variable() == self.objective.var.variable()) {
                let (lower, upper) = solver.trail.bounds(operand);
                self.lp.set_bounds(Column::new(column), Bounds { lower, upper });
            }
        }
    }

    fn ceiling(&self, solver: &Solver<'_>) -> Option<Ceiling> {
        let upper = solver.trail.upper(self.objective);
        solver.trail.is_true(self.is_bounded).then(|| Ceiling {
            cost: (i128::from(upper) - self.offset).div_euclid(self.unit),
            reason: [self.is_bounded.into(), self.objective.at_most(upper)],
        })
    }

    fn prove(&self, solver: &mut Solver<'_>) -> Proof {
        #[cfg(test)]
        return self.lp.prove_distorted(self.distort, &mut solver.meter);
        #[cfg(not(test))]
        self.lp.prove(&mut solver.meter)
    }

    fn filter(&self, proof: &Proof, solver: &mut Solver<'_>) -> Propagation {
        let result = inference::filter(proof, &self.lp, &self.operands, self.ceiling(solver), &mut solver.trail);
        #[cfg(test)]
        solver.audit_events(result.is_err());
        result
    }
}
