//! Relations that count or weigh operands by their values. Each is a sum of the literals `x = v`.

use std::collections::BTreeMap;

use csp_core::{BinPacking, Bins, Cardinality, Comparison, Condition, NValues, Target};

use super::{Encoded, Encoder, Linear, Polarity, Posting};
use crate::solver::Lit;

impl Encoder<'_> {
    /// A literal for "`operand` equals one of `values`".
    fn among(&mut self, operand: &Linear, values: &[Linear], polarity: Polarity) -> Encoded<Lit> {
        if let [only] = values {
            return self.same(operand, only, polarity);
        }
        let constants = values.iter().map(|value| self.as_constant(value).map(|value| value..=value));
        if let Some(set) = constants.collect::<Option<Vec<_>>>() {
            return self.within(operand, &Condition::within(set), polarity);
        }
        let cases = values.iter().map(|value| self.same(operand, value, polarity)).collect::<Encoded<Vec<Lit>>>()?;
        Ok(self.or(cases, polarity))
    }

    /// How many of `operands` equal one of `values`.
    pub(crate) fn occurrences(&mut self, operands: &[Linear], values: &[Linear]) -> Encoded<Linear> {
        self.solver.trail.charge(operands.len() * crate::tuning::WORK_PER_ROW);
        self.solver.spend()?;
        let lits = operands.iter().map(|operand| self.among(operand, values, Polarity::Both));
        Ok(Linear::count(lits.collect::<Encoded<Vec<Lit>>>()?))
    }

    /// How many distinct values `operands` take, `exceptions` aside.
    pub(crate) fn distinct_values(&mut self, operands: &[Linear], exceptions: &[i64]) -> Encoded<Linear> {
        let mut counted = Vec::new();
        if self.can_list_values(operands) {
            for (_, lits) in self.takers(operands)?.into_iter().filter(|(value, _)| !exceptions.contains(value)) {
                counted.push(self.or(lits, Polarity::Both));
            }
        } else {
            // Each value is counted where it first occurs.
            let mut earlier: Vec<Linear> =
                exceptions.iter().map(|&value| self.tame(Linear::constant(value))).collect::<Encoded<_>>()?;
            for operand in operands {
                self.solver.spend()?;
                counted.push(!self.among(operand, &earlier, Polarity::Both)?);
                earlier.push(operand.clone());
            }
        }
        let count = Linear::count(counted);
        self.imply_at_least(Lit::TRUE, &count, i64::from(exceptions.is_empty() && !operands.is_empty()));
        self.imply_at_most(Lit::TRUE, &count, operands.len() as i64);
        Ok(count)
    }

    /// Posts "all equal" and "not all equal", which need no count. Says whether the relation was one of them.
    pub(super) fn imply_one_value_or_more(&mut self, posting: Posting<'_>, relation: &NValues) -> Encoded<bool> {
        let Target::Within(allowed) = relation.target() else { return Ok(false) };
        let counts = 2..=relation.operands().len() as i64;
        if !relation.exceptions().is_empty()
            || counts.is_empty()
            || counts.clone().any(|count| allowed.holds(count) == allowed.holds(1))
        {
            return Ok(false);
        }
        let operands = self.operands(posting, relation.operands())?;
        if allowed.holds(1) {
            for pair in operands.windows(2) {
                self.imply_zero(posting.condition, &pair[0].minus(&pair[1])?);
            }
        } else if self.can_list_values(&operands) {
            for lits in self.takers(&operands)?.into_values().filter(|lits| lits.len() == operands.len()) {
                self.solver.add_clause(lits.into_iter().chain([posting.condition]).map(|lit| !lit));
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    pub(super) fn imply_cardinality(&mut self, posting: Posting<'_>, relation: &Cardinality) -> Encoded<()> {
        let operands = self.operands(posting, relation.operands())?;
        let values = relation
            .occurrences()
            .iter()
            .map(|(value, _)| self.operand(posting, value))
            .collect::<Encoded<Vec<_>>>()?;
        let constants: Option<Vec<i64>> = values.iter().map(|value| self.as_constant(value)).collect();
        let takers =
            if constants.is_some() && self.can_list_values(&operands) { Some(self.takers(&operands)?) } else { None };
        if relation.is_closed() {
            for operand in &operands {
                let is_listed = self.among(operand, &values, Polarity::Positive)?;
                self.solver.add_clause([!posting.condition, is_listed]);
            }
        }
        for (at, (_, target)) in relation.occurrences().iter().enumerate() {
            let count = match (&takers, &constants) {
                (Some(takers), Some(constants)) => {
                    Linear::count(takers.get(&constants[at]).into_iter().flatten().copied())
                }
                _ => self.occurrences(&operands, &values[at..=at])?,
            };
            self.imply_target(posting, count, target)?;
        }

        // Distinct values share the operands between them, which no single count can see.
        let Some(mut constants) = constants else { return Ok(()) };
        constants.sort_unstable();
        if constants.is_sorted_by(|a, b| a < b) {
            let is_listed = |value: &i64| constants.binary_search(value).is_ok();
            let is_closed = relation.is_closed() || takers.is_some_and(|takers| takers.keys().all(is_listed));
            let total = (if is_closed { operands.len() as i64 } else { 0 }, operands.len() as i64);
            self.imply_total(posting, relation.occurrences().iter().map(|occurrence| &occurrence.1), total)?;
        }
        Ok(())
    }

    /// Integers that meet `targets` add up to a total within `least..=most`. Posts what that says of the targets.
    fn imply_total<'t>(
        &mut self,
        posting: Posting<'_>,
        targets: impl Iterator<Item = &'t Target>,
        (least, most): (i64, i64),
    ) -> Encoded<()> {
        let (mut floors, mut ceilings) = (Vec::new(), Vec::new());
        for target in targets {
            let (floor, ceiling) = match target {
                Target::Compare(comparison, other) => {
                    let other = self.operand(posting, other)?;
                    let is_floor = matches!(comparison, Comparison::Eq | Comparison::Ge | Comparison::Gt);
                    let is_ceiling = matches!(comparison, Comparison::Eq | Comparison::Le | Comparison::Lt);
                    (is_floor.then(|| other.clone()), is_ceiling.then_some(other))
                }
                Target::Within(allowed) => {
                    let tame = |end: Option<i64>| self.tame(Linear::constant(end?)).ok();
                    (
                        tame(allowed.ranges().next().map(|range| *range.start())),
                        tame(allowed.ranges().next_back().map(|range| *range.end())),
                    )
                }
            };
            floors.push(floor);
            ceilings.push(ceiling);
        }
        if let Some(floors) = floors.into_iter().collect::<Option<Vec<Linear>>>() {
            self.imply_at_most(posting.condition, &Linear::sum(&floors)?, most);
        }
        if let Some(ceilings) = ceilings.into_iter().collect::<Option<Vec<Linear>>>() {
            self.imply_at_least(posting.condition, &Linear::sum(&ceilings)?, least);
        }
        Ok(())
    }

    pub(super) fn imply_bin_packing(&mut self, posting: Posting<'_>, relation: &BinPacking) -> Encoded<()> {
        let mut contents = BTreeMap::<i64, Vec<(i64, Lit)>>::new();
        for (size, bin) in relation.items() {
            let bin = self.operand(posting, bin)?;
            if let Bins::Listed(targets) = relation.bins() {
                self.imply_within(posting.condition, &bin, &Condition::within([0..=targets.len() as i64 - 1]))?;
            }
            self.values(&bin)?
                .into_iter()
                .for_each(|(value, lit)| contents.entry(value).or_default().push((*size, lit)));
        }
        let total = relation.items().iter().map(|item| item.0).sum();
        // The loads add up to the total (Shaw, 2004), so what one bin cannot take must fit in the others.
        let mut loads = BTreeMap::<i64, Linear>::new();
        for (&bin, items) in &contents {
            let lits: Vec<Linear> = items.iter().map(|item| item.1.into()).collect();
            let load = self.tame(Linear::combine(items.iter().map(|item| item.0).zip(&lits))?)?;
            loads.insert(bin, self.view(&load)?.into());
        }
        self.imply_zero(Lit::TRUE, &Linear::sum(loads.values())?.minus(&Linear::constant(total))?);
        match relation.bins() {
            Bins::Listed(targets) => {
                for (bin, target) in (0..).zip(targets) {
                    self.imply_target(posting, loads.remove(&bin).unwrap_or_default(), target)?;
                }
                self.imply_total(posting, targets.iter(), (total, total))
            }
            Bins::Used(target) => {
                let (if_empty, allowed) = self.meeting(posting, Linear::default(), target)?;
                let empty_is_fine = self.within(&if_empty, &allowed, Polarity::Positive)? == Lit::TRUE;
                for (items, load) in contents.values().zip(loads.into_values()) {
                    let is_tested = if empty_is_fine {
                        Lit::TRUE
                    } else {
                        self.or(items.iter().map(|item| item.1), Polarity::Negative)
                    };
                    let condition = self.and([posting.condition, is_tested], Polarity::Negative);
                    self.imply_target(Posting { condition, ..posting }, load, target)?;
                }
                if empty_is_fine {
                    self.imply_total(posting, std::iter::repeat_n(target, contents.len()), (total, total))?;
                }
                Ok(())
            }
        }
    }
}
