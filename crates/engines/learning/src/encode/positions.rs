//! Element, and the relations on positions: channel, circuit, and the position of an extremum.

use csp_core::{ArgExtremum, Channel, Circuit, Comparison, Condition, Element, Extreme, Rank, VarId};

use super::{Encoded, Encoder, Linear, Polarity, Posting};
use crate::propagators::{Arcs, Connectivity, Subtours};
use crate::solver::Lit;

impl Encoder<'_> {
    /// The positions below `len` that `index` can take, with their literals.
    fn positions(&mut self, index: &Linear, len: usize) -> Encoded<Vec<(usize, Lit)>> {
        self.list_values_for(index, len);
        let (lower, upper) = self.bounds(index);
        let values = match self.values(index) {
            Err(super::Abort::Unsuitable) => {
                let index = self.view(index)?.into();
                (lower.max(0)..=upper.min(len as i64 - 1))
                    .map(|value| (value, self.single_equals(&index, value)))
                    .collect()
            }
            values => values?,
        };
        Ok(values
            .into_iter()
            .filter(|value| (0..len as i64).contains(&value.0))
            .map(|(value, lit)| (value as usize, lit))
            .collect())
    }

    /// The entries, each with the literal that selects it. Exactly one is always true: when an index is out of range,
    /// which `defined` then shows, it is that of a last case that stands in.
    pub(super) fn element_cases(
        &mut self,
        element: &Element,
        scope: &[VarId],
        defined: &mut Vec<Lit>,
    ) -> Encoded<Vec<(Lit, Linear)>> {
        let (mut selectors, mut in_range) = (vec![(0, Lit::TRUE)], Vec::new());
        for (index, len) in element.indexes() {
            let index = self.value(index, scope, defined)?;
            let is_inside = self.within(&index, &Condition::within([0..=*len as i64 - 1]), Polarity::Both)?;
            let positions = self.positions(&index, *len)?;
            selectors = self.pair_up(
                &selectors,
                &positions,
                *len,
                is_inside == Lit::TRUE && in_range.iter().all(|&lit| lit == Lit::TRUE),
            )?;
            in_range.push(is_inside);
        }
        let mut cases = Vec::new();
        for (position, selector) in selectors {
            let mut needs = Vec::new();
            cases.push((selector, self.value(&element.entries()[position], scope, &mut needs)?));
            defined.extend(needs.into_iter().map(|need| self.or([!selector, need], Polarity::Both)));
        }
        let is_inside = self.and(in_range, Polarity::Both);
        if is_inside != Lit::TRUE {
            defined.push(is_inside);
            cases.push((!is_inside, cases.first().map_or_else(Linear::default, |case| case.1.clone())));
        }
        Ok(cases)
    }

    /// A literal for each pair of a row and a column. If one of each is always true, a row needs a column and conversely.
    fn pair_up(
        &mut self,
        rows: &[(usize, Lit)],
        columns: &[(usize, Lit)],
        len: usize,
        is_total: bool,
    ) -> Encoded<Vec<(usize, Lit)>> {
        let mut cells = Vec::new();
        for &(row, in_row) in rows {
            self.solver.spend()?;
            cells.extend(
                columns
                    .iter()
                    .map(|&(column, in_column)| (row * len + column, self.and([in_row, in_column], Polarity::Both))),
            );
        }
        if is_total && rows.len() > 1 && columns.len() > 1 {
            for (row, line) in rows.iter().zip(cells.chunks(columns.len())) {
                self.solver.add_clause(line.iter().map(|cell| cell.1).chain([!row.1]));
            }
            for (at, column) in columns.iter().enumerate() {
                self.solver.add_clause(cells[at..].iter().step_by(columns.len()).map(|cell| cell.1).chain([!column.1]));
            }
        }
        Ok(cells)
    }

    /// The entries that an element which always holds can still select.
    pub(super) fn required_cases(&mut self, posting: Posting<'_>, element: &Element) -> Encoded<Vec<(Lit, Linear)>> {
        for (index, len) in element.indexes() {
            let index = self.operand(posting, index)?;
            self.imply_within(Lit::TRUE, &index, &Condition::within([0..=*len as i64 - 1]))?;
        }
        let mut defined = Vec::new();
        let mut cases = self.element_cases(element, posting.scope, &mut defined)?;
        defined.into_iter().for_each(|lit| self.solver.add_clause([lit]));
        cases.retain(|case| !self.solver.trail.is_false(case.0));
        Ok(cases)
    }

    /// An element that always holds compares each entry with the value itself, and needs no variable for the result.
    pub(super) fn require_element(&mut self, posting: Posting<'_>, element: &Element) -> Encoded<()> {
        let cases = self.required_cases(posting, element)?;
        let (value, comparison) = (self.operand(posting, element.value())?, element.comparison());
        let is_function = cases.iter().all(|case| self.as_constant(&case.1).is_some());
        if is_function && comparison == Comparison::Eq && self.as_constant(&value).is_none() {
            let entry = self.select(cases)?;
            self.imply_zero(Lit::TRUE, &entry.minus(&value)?);
            return Ok(());
        }
        for (selector, entry) in &cases {
            self.imply_within(*selector, &entry.minus(&value)?, &Condition::new(comparison, 0))?;
        }
        if matches!(comparison, Comparison::Eq | Comparison::Le | Comparison::Lt) {
            self.bound_by_cases(&value, &cases, true)?;
        }
        if matches!(comparison, Comparison::Eq | Comparison::Ge | Comparison::Gt) {
            self.bound_by_cases(&value, &cases, false)?;
        }
        Ok(())
    }

    /// `condition →` each of `pointers` is below `len`, and the entry of `targets` that it points at points back.
    fn imply_pointed_back(&mut self, condition: Lit, pointers: &[Linear], targets: &[Linear]) -> Encoded<()> {
        for (from, pointer) in pointers.iter().enumerate() {
            for (to, points) in self.positions(pointer, targets.len())? {
                let points_back = self.equals(&targets[to], from as i64, Polarity::Positive)?;
                self.solver.add_clause([!condition, !points, points_back]);
            }
        }
        Ok(())
    }

    fn imply_positions(&mut self, condition: Lit, pointers: &[Linear], len: usize) -> Encoded<()> {
        pointers
            .iter()
            .try_for_each(|pointer| self.imply_within(condition, pointer, &Condition::within([0..=len as i64 - 1])))
    }

    pub(super) fn imply_channel(&mut self, posting: Posting<'_>, channel: &Channel) -> Encoded<()> {
        let (forward, inverse) =
            (self.operands(posting, channel.forward())?, self.operands(posting, channel.inverse())?);
        self.imply_positions(posting.condition, &forward, inverse.len())?;
        if forward.len() == inverse.len() {
            self.imply_positions(posting.condition, &inverse, forward.len())?;
            self.imply_pointed_back(posting.condition, &inverse, &forward)?;
        }
        self.imply_pointed_back(posting.condition, &forward, &inverse)
    }

    pub(super) fn imply_circuit(&mut self, posting: Posting<'_>, circuit: &Circuit) -> Encoded<()> {
        let (successors, condition) = (self.operands(posting, circuit.successors())?, posting.condition);
        self.imply_positions(condition, &successors, successors.len())?;
        let mut arcs = Arcs { outgoing: Vec::new(), loops: Vec::new() };
        let mut incoming = vec![Vec::new(); successors.len()];
        for (node, successor) in successors.iter().enumerate() {
            let mut outgoing = self.positions(successor, successors.len())?;
            outgoing.iter().for_each(|&(head, lit)| incoming[head].push(lit));
            let own = outgoing.iter().position(|arc| arc.0 == node);
            arcs.loops.push(own.map_or(Lit::FALSE, |at| outgoing.remove(at).1));
            arcs.outgoing.push(outgoing);
        }
        for lits in incoming {
            self.imply_at_most_one(condition, &lits);
            self.solver.add_clause(lits.into_iter().chain([!condition]));
        }
        self.solver.add_clause(arcs.loops.iter().map(|&lit| !lit).chain([!condition]));
        if let Some(size) = circuit.size() {
            self.imply_target(posting, Linear::count(arcs.loops.iter().map(|&lit| !lit)), size)?;
        }
        if condition == Lit::TRUE {
            self.solver.add_propagator(Connectivity::new(arcs.clone()));
            self.circuits.push(arcs.clone());
        }
        let subtours = Subtours::new(condition, arcs, &self.solver.trail);
        self.solver.add_propagator(subtours);
        Ok(())
    }

    pub(super) fn imply_arg_extremum(&mut self, posting: Posting<'_>, relation: &ArgExtremum) -> Encoded<()> {
        let mut operands = self.operands(posting, relation.operands())?;
        if relation.extreme() == Extreme::Minimum {
            operands = operands.iter().map(Linear::negated).collect();
        }
        let best = self.maximum(operands.clone())?;
        let mut order: Vec<usize> = (0..operands.len()).collect();
        if relation.rank() == Rank::Last {
            order.reverse();
        }
        let (mut clause, mut none_before) = (vec![!posting.condition], Lit::TRUE);
        for position in order {
            let is_best = self.at_least(&operands[position].minus(&best)?, 0, Polarity::Both);
            let (linear, allowed) = self.meeting(posting, Linear::constant(position as i64), relation.target())?;
            let meets = self.within(&linear, &allowed, Polarity::Both)?;
            clause.push(self.and([is_best, none_before, meets], Polarity::Both));
            if relation.rank() != Rank::Any {
                none_before = self.and([none_before, !is_best], Polarity::Both);
            }
        }
        self.solver.add_clause(clause);
        Ok(())
    }
}
