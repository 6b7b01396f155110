//! A sum or a count, seen as one contribution for each value of each variable.
//!
//! All that the open variables need to know of the assigned ones is their subtotal. With that as its state, search
//! with a cache becomes the dynamic programme that counts the solutions of a knapsack.

use csp_core::{Body, Condition, Expr, Relation, Target, Term, VarId};

use super::domains::Domains;
use crate::model::Model;

pub(super) struct Linear {
    /// By position in the scope, then by value.
    contributions: Vec<Vec<i128>>,
    constant: i128,
    condition: Condition,
}

/// Which arguments an expression reads.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reads {
    Nothing,
    One(usize),
    Several,
}

fn reads(expr: &Expr) -> Reads {
    match expr {
        Expr::Constant(_) => Reads::Nothing,
        Expr::Argument(position) => Reads::One(*position),
        Expr::Apply(_, operands) => operands.iter().map(reads).fold(Reads::Nothing, |all, next| match (all, next) {
            (Reads::Nothing, only) | (only, Reads::Nothing) => only,
            _ if all == next => all,
            _ => Reads::Several,
        }),
        _ => Reads::Several,
    }
}

impl Linear {
    /// `None` unless the term is a sum or a count whose every operand reads one variable and is always defined.
    pub(super) fn new(model: &Model<'_>, term: &Term) -> Option<Self> {
        let mut builder = Builder::new(model, term.scope());
        let condition = match term.body() {
            Body::Relation(Relation::Sum(sum), _) => {
                for (coefficient, operand) in sum.addends() {
                    builder.add(operand, |integer| i128::from(*coefficient) * i128::from(integer))?;
                }
                sum.condition().clone()
            }
            Body::Relation(Relation::Count(count), _) => {
                let constant = |value: &Expr| value.evaluate(&[]).filter(|_| reads(value) == Reads::Nothing);
                let counted: Vec<i64> = count.values().iter().map(constant).collect::<Option<_>>()?;
                for operand in count.operands() {
                    builder.add(operand, |integer| counted.contains(&integer).into())?;
                }
                match count.target() {
                    Target::Within(condition) => condition.clone(),
                    Target::Compare(comparison, operand) => {
                        builder.add(operand, |integer| -i128::from(integer))?;
                        Condition::new(*comparison, 0)
                    }
                }
            }
            _ => return None,
        };
        Some(Self { contributions: builder.contributions, constant: builder.constant, condition })
    }

    /// Whether it holds, if that is the same for all totals from the least to the greatest that are still possible.
    pub(super) fn decided(&self, scope: &[usize], domains: &Domains) -> Option<bool> {
        let (mut low, mut high) = (self.constant, self.constant);
        for (&variable, contributions) in scope.iter().zip(&self.contributions) {
            let possible = domains.values(variable).map(|value| contributions[value]);
            let (least, most) =
                possible.fold((i128::MAX, i128::MIN), |ends, next| (ends.0.min(next), ends.1.max(next)));
            (low, high) = (low + least, high + most);
        }
        // A condition is open at the ends of 64 bits, which the difference of a count and its target may pass.
        let [low, high] = [low, high].map(|end| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        match self.condition.ranges().find(|range| *range.end() >= low).filter(|range| *range.start() <= high) {
            None => Some(false),
            Some(range) => (range.contains(&low) && range.contains(&high)).then_some(true),
        }
    }

    /// What the assigned variables contribute.
    pub(super) fn subtotal(&self, scope: &[usize], domains: &Domains) -> i128 {
        let assigned = scope.iter().zip(&self.contributions).filter(|&(&variable, _)| !domains.is_open(variable));
        assigned.map(|(&variable, contributions)| contributions[domains.first(variable)]).sum()
    }
}

struct Builder<'a> {
    model: &'a Model<'a>,
    scope: &'a [VarId],
    arguments: Vec<i64>,
    contributions: Vec<Vec<i128>>,
    constant: i128,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model<'a>, scope: &'a [VarId]) -> Self {
        let contributions = scope.iter().map(|variable| vec![0; model.sizes[variable.index()]]).collect();
        Self { model, scope, arguments: vec![0; scope.len()], contributions, constant: 0 }
    }

    fn add(&mut self, operand: &Expr, contribution: impl Fn(i64) -> i128) -> Option<()> {
        match reads(operand) {
            Reads::Several => return None,
            Reads::Nothing => self.constant += contribution(operand.evaluate(&[])?),
            Reads::One(position) => {
                let (variable, model) = (self.scope[position], self.model);
                for (value, total) in self.contributions[position].iter_mut().enumerate() {
                    let index = model.index(variable.index(), value);
                    self.arguments[position] = model.network.domain(variable).integer(index);
                    *total += contribution(operand.evaluate(&self.arguments)?);
                }
            }
        }
        Some(())
    }
}
