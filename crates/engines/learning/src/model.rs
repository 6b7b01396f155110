//! A network as the solver holds it: its objective, its solutions, and what it trades with other engines.

use csp_core::{Cost, Monitor, Solution, VarId};
use csp_state::{Meter, Removal, Stopped};

use crate::Config;
use crate::encode::{CostSum, Encoded, Encoder, HIGHEST_COST, Linear, Polarity};
use crate::solver::{Atom, ClausePool, IntVar, Lit, Operand, RowId, Solver, View};

/// How many variables the encoding of the terms made. Later ones belong to the objective or to search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    booleans: usize,
    integers: usize,
}

impl Extent {
    pub(crate) fn booleans(self) -> impl Iterator<Item = Lit> {
        (1..self.booleans).map(Lit::positive)
    }

    pub(crate) fn integers(self) -> impl Iterator<Item = IntVar> {
        (1..self.integers).map(IntVar::positive)
    }

    pub(crate) fn has(self, operand: Operand) -> bool {
        match operand {
            Operand::Lit(lit) => lit.variable() < self.booleans,
            Operand::Int(var) => var.variable() < self.integers,
        }
    }
}

pub(crate) struct Model<'a> {
    pub encoder: Encoder<'a>,
    pub monitor: &'a Monitor<'a>,
    /// At least the [cost](Encoder::cost), once `is_bounded` is true.
    pub objective: View,
    /// Whether the objective holds. It cannot while solutions that cost more than [`HIGHEST_COST`] are wanted.
    pub is_bounded: Lit,
    pub extent: Extent,
    /// The rows that keep the cost below the objective: as it was encoded, and as it was last rewritten.
    cost_rows: [Option<RowId>; 2],
    /// The cost of the solution that search is aimed at.
    aimed_at: Cost,
    /// For each variable, the range of value indexes outside which other engines have been told that nothing is left.
    exported: Vec<(usize, usize)>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(meter: &Meter<'a>, config: &Config) -> Encoded<Self> {
        let (monitor, network) = (meter.monitor(), meter.monitor().network());
        let mut encoder = Encoder::new(Solver::new(meter.fork(), config), network)?;
        encoder.add_all_terms()?;
        let extent =
            Extent { booleans: encoder.solver.trail.boolean_count(), integers: encoder.solver.trail.integer_count() };
        let last_row = encoder.solver.rows.ids().next_back();
        let (objective, is_bounded) = add_objective(&mut encoder);
        monitor.note(|| format!("learning: encoded as {}", encoder.solver.summary()));
        let cost_rows = [encoder.solver.rows.ids().next_back().filter(|&row| Some(row) != last_row), None];
        let exported = network.variables().map(|variable| (0, network.domain(variable).len())).collect();
        Ok(Self { encoder, monitor, objective, is_bounded, extent, cost_rows, aimed_at: Cost::FORBIDDEN, exported })
    }

    /// Shares clauses with the other workers of `pool` from now on.
    pub(crate) fn join(&mut self, pool: &'a ClausePool, worker: usize) {
        self.encoder.solver.join(pool, worker, self.extent.booleans, self.extent.integers);
    }

    /// Leaves only the solutions that cost less than `limit`, as far as the solver's integers reach. Goes to the root.
    pub(crate) fn require_cost_below(&mut self, limit: Cost) {
        let solver = &mut self.encoder.solver;
        solver.backtrack(0);
        if limit.get() <= HIGHEST_COST as u64 {
            solver.require(self.is_bounded.into());
            solver.require(self.objective.at_most(limit.get() as i64 - 1));
        }
    }

    /// The solution on the trail, costed by the network and offered to the monitor. It is `None` if its cost reaches the
    /// top, which takes a cost beyond the solver's integers or cost rows that are not enforced.
    pub(crate) fn offer_solution(&mut self) -> Option<Solution> {
        let (indexes, CostSum { terms, constant }) = (self.encoder.solution(), &self.encoder.cost);
        let claimed = constant + self.encoder.solver.activity(terms).0;
        let network = self.monitor.network();
        self.encoder.solver.trail.charge((network.term_count() + indexes.len()) * crate::tuning::WORK_PER_CALL);
        if claimed < HIGHEST_COST.into() && claimed < network.top().get().into() {
            return Some(self.monitor.offer(indexes, Cost::new(claimed as u64)));
        }
        let cost = network.cost(&indexes).expect("an index for each variable");
        (!cost.is_forbidden()).then(|| self.monitor.offer(indexes, cost))
    }

    /// Offers the solution on the trail, aims at it if it is the best, and leaves only better ones. Goes to the root.
    pub(crate) fn keep_solution(&mut self) -> Result<(), Stopped> {
        let cost = self.offer_solution().map(|solution| solution.cost());
        if let Some(cost) = cost.filter(|&cost| cost <= self.aimed_at) {
            let solver = &mut self.encoder.solver;
            solver.branching.aim_at_assigned(&solver.trail);
            self.aimed_at = cost;
        }
        // Beyond the solver's integers, the objective cannot rule it out.
        if self.monitor.upper_bound().get() > HIGHEST_COST as u64 {
            self.block_solution()?;
        }
        self.require_cost_below(self.monitor.upper_bound());
        Ok(())
    }

    /// At the root, records that no solution that is still wanted costs less than `bound`.
    pub(crate) fn raise_bound(&mut self, bound: i128) {
        self.monitor.raise_lower_bound(Cost::new(bound.clamp(0, self.monitor.upper_bound().get().into()) as u64));
    }

    /// At the root, says whether the cost must stay below the objective. If not, search may find any solution.
    pub(crate) fn enforce_cost_rows(&mut self, is_enforced: bool) {
        let (solver, condition) = (&mut self.encoder.solver, if is_enforced { self.is_bounded } else { Lit::FALSE });
        self.cost_rows.into_iter().flatten().for_each(|row| solver.rows.set_condition(row, condition, &solver.trail));
    }

    /// At the root, keeps `cost` below the objective too, in place of the last one. It is another way to write the cost.
    pub(crate) fn rewrite_cost(&mut self, cost: &CostSum) -> Result<(), Stopped> {
        let solver = &mut self.encoder.solver;
        if !solver.propagate()? {
            return Ok(());
        }
        self.cost_rows[1].into_iter().for_each(|row| solver.rows.set_condition(row, Lit::FALSE, &solver.trail));
        let (last_row, terms) = (solver.rows.ids().next_back(), cost.terms.iter().copied());
        let limit = i128::from(self.objective.offset) - cost.constant;
        solver.add_linear(self.is_bounded, terms.chain([(-1, Operand::Int(self.objective.var))]), limit);
        self.cost_rows[1] = solver.rows.ids().next_back().filter(|&row| Some(row) != last_row);
        Ok(())
    }

    /// The operand behind a variable of the network, unless it is constant, and its value when the variable is `integer`.
    fn operand_of(&mut self, variable: VarId, integer: i64) -> Option<(Operand, i64)> {
        let linear = self.encoder.variable(variable);
        let [(coefficient, operand)] = *linear.terms() else { return None };
        Some((operand, (integer - linear.offset()) / coefficient))
    }

    /// The atoms that together give a variable of the network the value `integer`.
    pub(crate) fn atoms_of(&mut self, variable: VarId, integer: i64) -> Vec<Atom> {
        match self.operand_of(variable, integer) {
            None => Vec::new(),
            Some((Operand::Lit(lit), value)) => vec![lit.signed(value == 1).into()],
            Some((Operand::Int(var), value)) => vec![View::from(var).at_most(value), View::from(var).at_least(value)],
        }
    }

    /// Forbids the values that the network's variables have on the trail, and goes to the root.
    ///
    /// The clause has only the values that do not follow from those before them.
    pub(crate) fn block_solution(&mut self) -> Result<(), Stopped> {
        let mut atoms = Vec::new();
        for variable in self.encoder.network.variables() {
            let linear = self.encoder.variable(variable);
            atoms.extend(self.atoms_of(variable, self.encoder.bounds(&linear).0));
        }
        let (solver, mut clause) = (&mut self.encoder.solver, Vec::new());
        solver.backtrack(0);
        for atom in atoms {
            assert!(solver.propagate()?, "a solution passes propagation");
            if !solver.trail.holds(atom) {
                clause.push(!solver.literal(atom));
                solver.decide(atom);
            }
        }
        solver.backtrack(0);
        solver.add_clause(clause);
        Ok(())
    }

    /// At the root, takes the best solution, the bound and the removals of the other engines, and gives them its own.
    /// Returns whether anything is left to search.
    pub(crate) fn synchronise(&mut self) -> Result<bool, Stopped> {
        let upper = self.monitor.upper_bound();
        self.encoder.solver.backtrack(0);
        if upper < self.aimed_at
            && let Some(solution) = self.monitor.solution()
        {
            self.aim_at(&solution)?;
        }
        self.require_cost_below(upper);
        self.import_removals();
        let lower = self.monitor.lower_bound().get().min(HIGHEST_COST as u64);
        self.encoder.solver.require(self.objective.at_least(lower as i64));
        if !self.encoder.solver.propagate()? {
            self.monitor.raise_lower_bound(upper);
            return Ok(false);
        }
        self.monitor.raise_lower_bound(Cost::new(self.encoder.solver.trail.lower(self.objective) as u64).min(upper));
        self.export_removals();
        Ok(self.monitor.lower_bound() < self.monitor.upper_bound())
    }

    /// Aims at another engine's solution. Deciding its values and propagating gives the encoding's variables theirs.
    fn aim_at(&mut self, solution: &Solution) -> Result<(), Stopped> {
        self.aimed_at = solution.cost();
        let mut atoms = Vec::new();
        for variable in self.encoder.network.variables() {
            if let Some((operand, value)) = self.operand_of(variable, solution.integer(variable)) {
                self.encoder.solver.branching.aim(operand, value);
            }
            atoms.extend(self.atoms_of(variable, solution.integer(variable)));
        }
        let solver = &mut self.encoder.solver;
        for atom in atoms {
            if !solver.propagate()? {
                break;
            } else if !solver.trail.holds(atom) && !solver.trail.holds(!atom) {
                solver.decide(atom);
            }
        }
        solver.branching.aim_at_assigned(&solver.trail);
        solver.backtrack(0);
        Ok(())
    }

    fn import_removals(&mut self) {
        for Removal { variable, indexes } in self.encoder.solver.meter.import_removals() {
            let (domain, linear) = (self.encoder.network.domain(variable), self.encoder.variable(variable));
            let below = self.encoder.at_most(&linear, domain.integer(indexes.start) - 1, Polarity::Both);
            let above = self.encoder.at_least(&linear, domain.integer(indexes.end - 1) + 1, Polarity::Both);
            self.encoder.solver.add_clause([below, above]);
            if indexes.len() == 1 && self.encoder.has_values(&linear) {
                let lit = self.encoder.takes_index(variable, indexes.start);
                self.encoder.solver.add_clause([!lit]);
            }
        }
    }

    fn export_removals(&mut self) {
        if self.encoder.solver.has_broken_symmetry() || !self.encoder.solver.meter.shares_removals() {
            return;
        }
        let mut removals = Vec::new();
        for (variable, exported) in self.encoder.network.variables().zip(&mut self.exported) {
            let linear: Linear = self.encoder.variable(variable);
            let (domain, (lower, upper)) = (self.encoder.network.domain(variable), self.encoder.bounds(&linear));
            let left = (domain.count_below(lower), domain.count_below(upper + 1));
            let gone = [exported.0..left.0, left.1..exported.1].into_iter().filter(|indexes| !indexes.is_empty());
            removals.extend(gone.map(|indexes| Removal { variable, indexes }));
            *exported = left;
        }
        self.encoder.solver.trail.charge(self.exported.len() * crate::tuning::WORK_PER_CALL);
        self.encoder.solver.meter.export_removals(removals);
    }
}

/// A view that is at least the cost, and the literal under which it is.
fn add_objective(encoder: &mut Encoder<'_>) -> (View, Lit) {
    encoder.simplify_cost();
    let (solver, CostSum { terms, constant }) = (&mut encoder.solver, &mut encoder.cost);
    terms.iter().for_each(|term| solver.branching.prefer_low(term.1));
    let (least, most) = solver.activity(terms);
    let clamp = |sum: i128| (sum + *constant).clamp(0, HIGHEST_COST.into()) as i64;
    let fits = most + *constant < HIGHEST_COST.into();
    if let [(1, Operand::Int(var))] = terms[..]
        && fits
    {
        return (View { var, offset: *constant as i64 }, Lit::TRUE);
    }
    let objective = solver.new_integer(clamp(least), clamp(most));
    let is_bounded = if fits { Lit::TRUE } else { solver.new_boolean() };
    solver.add_linear(is_bounded, terms.iter().copied().chain([(-1, Operand::Int(objective))]), -*constant);
    (objective.into(), is_bounded)
}

impl Drop for Model<'_> {
    fn drop(&mut self) {
        self.monitor.note(|| format!("learning: ended with {}", self.encoder.solver.summary()));
    }
}
