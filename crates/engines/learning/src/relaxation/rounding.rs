//! A search that follows one solution of the program, and never solves it again.
//!
//! The columns are rounded in turn, starting with those that are nearest to an integer, and propagation and learning mend
//! what does not fit. It costs little, and leaves the basis as it is for the next round of cuts.

use csp_lp::Column;
use csp_state::Stopped;

use super::Relaxation;
use crate::solver::{Advice, Adviser, Answer, Atom, Operand, Solver};
use crate::tuning;

struct Rounding {
    atoms: Vec<Atom>,
    /// How many of them were found true or false, and the solver's count of conflicts then.
    passed: usize,
    conflicts: u64,
}

impl Relaxation {
    /// [Searches](Solver::search) near the last solution of the program.
    pub(crate) fn round(&self, solver: &mut Solver<'_>, work: u64) -> Result<Answer, Stopped> {
        let mut literals: Vec<(f64, f64, Atom)> = Vec::new();
        for (column, &operand) in self.operands.iter().enumerate() {
            if let Operand::Lit(lit) = operand {
                let (value, reduced_cost) =
                    (self.lp.value(Column::new(column)), self.lp.reduced_cost(Column::new(column)));
                literals.push(((value - value.round()).abs(), reduced_cost.abs(), lit.signed(value > 0.5).into()));
            }
        }
        solver.trail.charge(literals.len() * 5 * tuning::WORK_PER_SORTED_ITEM);
        literals.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let atoms = literals.into_iter().map(|literal| literal.2).collect();
        solver.search_with(&[], work, &mut Rounding { atoms, passed: 0, conflicts: solver.conflicts })
    }
}

impl Adviser for Rounding {
    fn advise(&mut self, solver: &mut Solver<'_>) -> Result<Advice, Stopped> {
        if std::mem::replace(&mut self.conflicts, solver.conflicts) != solver.conflicts {
            self.passed = 0;
        }
        let is_set = |&&atom: &&Atom| solver.trail.holds(atom) || solver.trail.holds(!atom);
        let count = self.atoms[self.passed..].iter().take_while(is_set).count();
        solver.trail.charge(count * tuning::WORK_PER_TERM);
        self.passed += count;
        Ok(self.atoms.get(self.passed).map_or(Advice::Nothing, |&atom| Advice::Decide(atom)))
    }
}
