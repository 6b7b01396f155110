//! Relations written as expressions, which the engine can then split, tabulate, sum or negate.
//!
//! A formula is a local test that is true exactly where its relation holds. Inside a test an undefined operand makes only
//! that test false, while in a relation it makes the whole false. So a global constraint has a formula only if its
//! operands are defined everywhere.

use csp_core::Operator::{self, Add, And, Eq, Ge, In, Le, Mul, Ne, Or};
use csp_core::{BinPacking, Bins, Condition, Expr, Extreme, HybridTable, Logic, NoOverlap, Relation, Span, Target};

use super::syntax::{is_total, to_global};
use crate::tuning;

/// The formula of `relation`, if it has one of a fair size.
pub(super) fn formula(relation: &Relation) -> Option<Expr> {
    match relation {
        Relation::Expression(expr) if matches!(**expr, Expr::Apply(operator, _) if operator.is_test()) => {
            Some(Expr::clone(expr))
        }
        Relation::Expression(expr) => Some(binary(Eq, expr, &Expr::Constant(1))),
        Relation::Distance(condition) => {
            meets(binary(Operator::Dist, &Expr::Argument(0), &Expr::Argument(1)), condition)
        }
        Relation::Sum(sum) => {
            let products = sum.addends().iter().map(|(factor, operand)| binary(Mul, &Expr::Constant(*factor), operand));
            meets(total(products), sum.condition())
        }
        Relation::AllDifferent(different) if different.exceptions().is_empty() => {
            let operands = defined(different.operands())?;
            Some(all(pairs(operands)?.map(|(first, second)| binary(Ne, first, second))))
        }
        Relation::DifferentLists(different) if different.exceptions().is_empty() => {
            different.lists().iter().try_for_each(|list| defined(list).map(drop))?;
            let differ = |(a, b): (&Vec<Expr>, &Vec<Expr>)| any(a.iter().zip(b).map(|(a, b)| binary(Ne, a, b)));
            Some(all(pairs(different.lists())?.map(differ)))
        }
        Relation::Count(count) => {
            let (operands, values) = (defined(count.operands())?, defined(count.values())?);
            let is_counted = |operand: &Expr| Expr::apply(In, [operand].into_iter().chain(values).cloned());
            let is_small = operands.len().saturating_mul(values.len()) <= tuning::FORMULA_PARTS;
            meets_target(total(is_small.then_some(operands)?.iter().map(is_counted)), count.target())
        }
        Relation::Extremum(extremum) => {
            let operator = if extremum.extreme() == Extreme::Minimum { Operator::Min } else { Operator::Max };
            meets_target(Expr::apply(operator, defined(extremum.operands())?.iter().cloned()), extremum.target())
        }
        Relation::NoOverlap(boxes) => apart(boxes),
        Relation::BinPacking(packing) => packed(packing),
        Relation::Hybrid(table) => in_some_row(table),
        Relation::Logic(logic) => connected(logic),
        _ => None,
    }
}

/// Each pair of boxes is apart in some dimension, or one of them is flat and may be ignored.
fn apart(relation: &NoOverlap) -> Option<Expr> {
    relation.boxes().iter().flatten().all(|side| is_total(side.origin()) && is_total(side.length())).then_some(())?;
    let before = |a: &Span, b: &Span| binary(Le, &binary(Add, a.origin(), a.length()), b.origin());
    let may_be_ignored = |side: &&Span| {
        relation.ignores_zero_lengths() && !matches!(side.length(), Expr::Constant(length) if *length != 0)
    };
    let is_flat = |side: &Span| binary(Eq, side.length(), &Expr::Constant(0));
    Some(all(pairs(relation.boxes())?.map(|(a, b)| {
        let orders = a.iter().zip(b).flat_map(|(a, b)| [before(a, b), before(b, a)]);
        any(orders.chain(a.iter().chain(b).filter(may_be_ignored).map(is_flat)))
    })))
}

/// Each item is in a listed bin, and each bin's load meets its target.
fn packed(relation: &BinPacking) -> Option<Expr> {
    let (items, Bins::Listed(targets)) = (relation.items(), relation.bins()) else { return None };
    let is_small = items.len().saturating_mul(targets.len()) <= tuning::FORMULA_PARTS;
    (is_small && items.iter().all(|(_, bin)| is_total(bin))).then_some(())?;
    let listed = Condition::within([0..=targets.len() as i64 - 1]);
    let load = |number: i64| {
        let size =
            |(size, bin): &(i64, Expr)| binary(Mul, &Expr::Constant(*size), &binary(Eq, bin, &Expr::Constant(number)));
        total(items.iter().map(size))
    };
    let loads = (0..).zip(targets).map(|(number, target)| meets_target(load(number), target));
    items.iter().map(|(_, bin)| meets(bin.clone(), &listed)).chain(loads).collect::<Option<Vec<_>>>().map(all)
}

fn in_some_row(table: &HybridTable) -> Option<Expr> {
    let (operands, tests) = (defined(table.operands())?, table.rows().iter().flatten());
    (tests.clone().count() <= tuning::HYBRID_TESTS && tests.filter_map(|(_, target)| target.operand()).all(is_total))
        .then_some(())?;
    let passes = |(column, target): &(usize, Target)| meets_target(operands[*column].clone(), target);
    let fits = |row: &Vec<_>| row.iter().map(passes).collect::<Option<Vec<_>>>().map(all);
    table.rows().iter().map(fits).collect::<Option<Vec<_>>>().map(any)
}

fn connected(logic: &Logic) -> Option<Expr> {
    let parts = logic.parts().iter().map(|part| Some(to_global(&formula(part.relation())?, part.positions())));
    let (operator, parts) = (Operator::from(logic.connective()), parts.collect::<Option<Vec<_>>>()?);
    operator.operand_counts().contains(&parts.len()).then_some(Expr::Apply(operator, parts))
}

/// The test that `expr` meets `target`, unless that has too many ranges.
pub(super) fn meets_target(expr: Expr, target: &Target) -> Option<Expr> {
    match target {
        Target::Within(condition) => meets(expr, condition),
        Target::Compare(comparison, operand) => Some(Expr::apply((*comparison).into(), [expr, operand.clone()])),
    }
}

fn meets(expr: Expr, condition: &Condition) -> Option<Expr> {
    let compare = |operator, limit| binary(operator, &expr, &Expr::Constant(limit));
    let within = |range: std::ops::RangeInclusive<i64>| match range.into_inner() {
        (i64::MIN, high) => compare(Le, high),
        (low, i64::MAX) => compare(Ge, low),
        (low, high) if low == high => compare(Eq, low),
        (low, high) => Expr::apply(And, [compare(Ge, low), compare(Le, high)]),
    };
    match condition.ranges().collect::<Vec<_>>().as_slice() {
        [below, above]
            if below.end().checked_add(2) == Some(*above.start())
                && (*below.start(), *above.end()) == (i64::MIN, i64::MAX) =>
        {
            Some(compare(Ne, below.end() + 1))
        }
        ranges => (ranges.len() <= tuning::CONDITION_RANGES).then(|| any(ranges.iter().cloned().map(within))),
    }
}

fn defined(operands: &[Expr]) -> Option<&[Expr]> {
    operands.iter().all(is_total).then_some(operands)
}

/// Every pair of `items`, unless they are too many.
fn pairs<T>(items: &[T]) -> Option<impl Iterator<Item = (&T, &T)>> {
    let with_earlier = |(at, second)| items[..at].iter().map(move |first| (first, second));
    (items.len().saturating_pow(2) / 2 <= tuning::FORMULA_PAIRS)
        .then(|| items.iter().enumerate().flat_map(with_earlier))
}

fn binary(operator: Operator, left: &Expr, right: &Expr) -> Expr {
    Expr::apply(operator, [left.clone(), right.clone()])
}

fn total(addends: impl Iterator<Item = Expr>) -> Expr {
    Expr::apply(Add, addends.chain([Expr::Constant(0)]))
}

fn all(tests: impl IntoIterator<Item = Expr>) -> Expr {
    joined(And, 1, tests.into_iter().collect())
}

fn any(tests: impl IntoIterator<Item = Expr>) -> Expr {
    joined(Or, 0, tests.into_iter().collect())
}

fn joined(operator: Operator, neutral: i64, mut tests: Vec<Expr>) -> Expr {
    if tests.len() > 1 { Expr::Apply(operator, tests) } else { tests.pop().unwrap_or(Expr::Constant(neutral)) }
}
