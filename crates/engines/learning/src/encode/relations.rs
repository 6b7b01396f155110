//! From the kind of a relation to its encoding.
//!
//! Every encoding takes a *condition*, a literal under which the relation must hold. That one form serves hard terms,
//! soft ones, reification and explanations. A relation that has no encoding, or whose numbers are too large for one, is
//! evaluated through its definition, so the engine is exact on every network.

use csp_core::{Comparison, Condition, Connective, Expr, Extreme, Operator, Relation, Target, VarId};

use super::expressions::{Membership, mirrored};
use super::{Abort, Encoded, Encoder, Linear, Polarity};
use crate::propagators::Evaluation;
use crate::solver::{Lit, View};

/// One use of a relation: its variables, and the literal under which it must hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Posting<'s> {
    pub condition: Lit,
    pub scope: &'s [VarId],
}

impl<'a> Encoder<'a> {
    /// `condition →` it is `truth` that `relation` holds on `scope`.
    pub(crate) fn imply_relation(
        &mut self,
        condition: Lit,
        relation: &'a Relation,
        truth: bool,
        scope: &[VarId],
    ) -> Encoded<()> {
        self.solver.spend()?;
        // What a failed attempt has posted follows from the relation, and so does no harm.
        match self.encode_relation(Posting { condition, scope }, relation, truth) {
            Err(Abort::Unsuitable) => self.imply_by_definition(Posting { condition, scope }, relation, truth),
            result => result,
        }
    }

    fn encode_relation(&mut self, posting: Posting<'_>, relation: &'a Relation, truth: bool) -> Encoded<()> {
        let Posting { condition, scope } = posting;
        if self.is_better_as_table(relation, scope) {
            return self.imply_tabulated(posting, relation, truth);
        }
        if truth && self.encode_directly(posting, relation)? {
            return Ok(());
        }
        let mut defined = Vec::new();
        if let Some(membership) = self.as_membership(relation, scope, &mut defined)? {
            return self.imply_membership(condition, membership, defined, truth);
        }
        match relation {
            Relation::Supports(tuples) => self.imply_table(posting, tuples, truth),
            Relation::Conflicts(tuples) => self.imply_table(posting, tuples, !truth),
            Relation::Expression(expr) => self.imply_test(condition, expr, truth, scope),
            Relation::Logic(logic) if truth && logic.connective() == Connective::And => logic
                .parts()
                .iter()
                .try_for_each(|part| self.imply_relation(condition, part.relation(), true, &part.select(scope))),
            Relation::Logic(_) => {
                let lit = self.reify(relation, scope, Polarity::of(truth))?;
                self.solver.add_clause([!condition, lit.signed(truth)]);
                Ok(())
            }
            _ if !truth => Err(Abort::Unsuitable),
            Relation::AllDifferent(relation) => self.imply_all_different(posting, relation),
            Relation::DifferentLists(relation) => self.imply_different_lists(posting, relation),
            Relation::Cardinality(relation) => self.imply_cardinality(posting, relation),
            Relation::BinPacking(relation) => self.imply_bin_packing(posting, relation),
            Relation::Lex(relation) => self.imply_lex(posting, relation),
            Relation::Precedence(relation) => self.imply_precedence(posting, relation),
            Relation::ArgExtremum(relation) => self.imply_arg_extremum(posting, relation),
            Relation::Regular(relation) => self.imply_regular(posting, relation),
            Relation::Hybrid(relation) => self.imply_hybrid(posting, relation),
            Relation::Channel(relation) => self.imply_channel(posting, relation),
            Relation::Circuit(relation) => self.imply_circuit(posting, relation),
            Relation::NoOverlap(relation) => self.imply_no_overlap(posting, relation),
            Relation::Cumulative(relation) => self.imply_cumulative(posting, relation),
            _ => Err(Abort::Unsuitable),
        }
    }

    /// Posts the common forms of relations that compute an integer without a variable for it. Says whether it did.
    fn encode_directly(&mut self, posting: Posting<'_>, relation: &Relation) -> Encoded<bool> {
        match relation {
            Relation::Element(element) if posting.condition == Lit::TRUE => self.require_element(posting, element)?,
            Relation::NValues(relation) => return self.imply_one_value_or_more(posting, relation),
            Relation::Extremum(relation) if posting.condition == Lit::TRUE => {
                let Target::Compare(Comparison::Eq, result) = relation.target() else { return Ok(false) };
                let sign = if relation.extreme() == Extreme::Maximum { 1 } else { -1 };
                let operands = self.operands(posting, relation.operands())?;
                let result = self.operand(posting, result)?.times(sign)?;
                self.require_maximum(
                    operands.iter().map(|operand| operand.times(sign)).collect::<Encoded<_>>()?,
                    &result,
                )?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The relation as a test on one integer, if it is of a kind that computes one.
    fn as_membership(
        &mut self,
        relation: &Relation,
        scope: &[VarId],
        defined: &mut Vec<Lit>,
    ) -> Encoded<Option<Membership>> {
        let (linear, target) = match relation {
            Relation::Distance(allowed) => {
                return Ok(Some((self.variable(scope[0]).minus(&self.variable(scope[1]))?, mirrored(allowed))));
            }
            Relation::Sum(sum) => {
                let addends = sum.addends().iter().map(|(_, addend)| self.value(addend, scope, defined));
                let addends = addends.collect::<Encoded<Vec<Linear>>>()?;
                let total = Linear::combine(sum.addends().iter().map(|addend| addend.0).zip(&addends))?;
                return Ok(Some((self.tame(total)?, sum.condition().clone())));
            }
            Relation::Element(element) => {
                let cases = self.element_cases(element, scope, defined)?;
                let difference = self.select(cases)?.minus(&self.value(element.value(), scope, defined)?)?;
                return Ok(Some((difference, Condition::new(element.comparison(), 0))));
            }
            Relation::Count(count) => {
                let (operands, values) =
                    (self.list(count.operands(), scope, defined)?, self.list(count.values(), scope, defined)?);
                (self.occurrences(&operands, &values)?, count.target())
            }
            Relation::NValues(relation) => {
                let operands = self.list(relation.operands(), scope, defined)?;
                (self.distinct_values(&operands, relation.exceptions())?, relation.target())
            }
            Relation::Extremum(relation) => {
                let operator = if relation.extreme() == Extreme::Maximum { Operator::Max } else { Operator::Min };
                let operands = self.list(relation.operands(), scope, defined)?;
                (self.apply(operator, operands, defined)?, relation.target())
            }
            _ => return Ok(None),
        };
        Ok(Some(match target {
            Target::Within(allowed) => (linear, allowed.clone()),
            Target::Compare(comparison, other) => {
                (linear.minus(&self.value(other, scope, defined)?)?, Condition::new(*comparison, 0))
            }
        }))
    }

    /// A literal for "`relation` holds on `scope`".
    pub(crate) fn reify(&mut self, relation: &'a Relation, scope: &[VarId], polarity: Polarity) -> Encoded<Lit> {
        let lit = match relation {
            Relation::Expression(expr) if !self.is_better_as_table(relation, scope) => self.test(expr, scope, polarity),
            Relation::Logic(logic) => {
                self.connect(logic.connective().into(), logic.parts().len(), polarity, |encoder, at, polarity| {
                    let part = &logic.parts()[at];
                    encoder.reify(part.relation(), &part.select(scope), polarity)
                })
            }
            _ => match relation.as_clause() {
                Some(&[index]) => Ok(!self.takes_index(scope[0], index as usize)),
                _ => Err(Abort::Unsuitable),
            },
        };
        if lit != Err(Abort::Unsuitable) {
            return lit;
        }
        let lit = self.solver.new_boolean();
        for truth in [true, false].into_iter().filter(|&truth| polarity.includes(truth)) {
            self.imply_relation(lit.signed(truth), relation, truth, scope)?;
        }
        Ok(lit)
    }

    fn imply_by_definition(&mut self, posting: Posting<'_>, relation: &'a Relation, truth: bool) -> Encoded<()> {
        if self.tuple_count(posting.scope) <= crate::tuning::MOST_TUPLES_TO_TABULATE {
            match self.imply_tabulated(posting, relation, truth) {
                Err(Abort::Unsuitable) => {}
                result => return result,
            }
        }
        let (network, scope) = (self.network, posting.scope.to_vec());
        let function = move |integers: &[i64]| (network.holds(relation, &scope, integers) == truth).then_some(0);
        self.evaluate(posting, View::constant(0), function)
    }

    /// `condition → function(scope) ≤ cost`. The function is called only on values of the network's domains.
    pub(crate) fn evaluate(
        &mut self,
        posting: Posting<'_>,
        cost: View,
        function: impl Fn(&[i64]) -> Option<i64> + 'a,
    ) -> Encoded<()> {
        let mut views = Vec::new();
        for &variable in posting.scope {
            let linear = self.variable(variable);
            views.push(self.view(&linear)?);
        }
        let domains: Vec<_> = posting.scope.iter().map(|&variable| self.network.domain(variable)).collect();
        let guarded = move |integers: &[i64]| {
            domains
                .iter()
                .zip(integers)
                .all(|(domain, &integer)| domain.index_of(integer).is_some())
                .then(|| function(integers))?
        };
        self.solver.add_propagator(Evaluation::new(posting.condition, views, cost, Box::new(guarded)));
        Ok(())
    }

    /// The value of an operand, which the condition requires to be defined.
    pub(crate) fn operand(&mut self, posting: Posting<'_>, expr: &Expr) -> Encoded<Linear> {
        let mut defined = Vec::new();
        let value = self.value(expr, posting.scope, &mut defined)?;
        defined.into_iter().for_each(|lit| self.solver.add_clause([!posting.condition, lit]));
        Ok(value)
    }

    pub(crate) fn operands(&mut self, posting: Posting<'_>, exprs: &[Expr]) -> Encoded<Vec<Linear>> {
        self.solver.spend()?;
        exprs.iter().map(|expr| self.operand(posting, expr)).collect()
    }

    /// That `linear` meets `target`, whose operand the condition requires to be defined.
    pub(crate) fn meeting(&mut self, posting: Posting<'_>, linear: Linear, target: &Target) -> Encoded<Membership> {
        Ok(match target {
            Target::Within(allowed) => (linear, allowed.clone()),
            Target::Compare(comparison, other) => {
                (linear.minus(&self.operand(posting, other)?)?, Condition::new(*comparison, 0))
            }
        })
    }

    /// `condition → linear` meets `target`.
    pub(crate) fn imply_target(&mut self, posting: Posting<'_>, linear: Linear, target: &Target) -> Encoded<()> {
        let (linear, allowed) = self.meeting(posting, linear, target)?;
        self.imply_within(posting.condition, &linear, &allowed)
    }
}
