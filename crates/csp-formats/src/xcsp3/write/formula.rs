//! Relations as expressions, and expressions as text.

use csp_core::Operator::{
    Add, And, Dist, Div, Eq, Ge, If, Iff, In, Le, Mod, Mul, NValues, Ne, Not, NotIn, Or, Pow, Xor,
};
use csp_core::{
    AllDifferent, Comparison, Condition, Domain, Element, Expr, HybridTable, Operator, Relation, Sum, Target, Tuples,
};

/// The test that `relation` makes on variables with these domains, for the kinds that have a short one.
pub(super) fn test_of(relation: &Relation, domains: &[&Domain]) -> Option<Expr> {
    let listed = |tuples: &Tuples| any(tuples.rows().map(|row| matches_row(row, domains)));
    Some(match relation {
        Relation::Supports(tuples) => listed(tuples),
        Relation::Conflicts(tuples) => negation(listed(tuples)),
        Relation::Distance(condition) => meets(&Expr::apply(Dist, [0, 1].map(Expr::Argument)), condition),
        Relation::Expression(expr) if matches!(**expr, Expr::Apply(root, _) if root.is_test()) => (**expr).clone(),
        Relation::Expression(expr) => Expr::apply(Eq, [(**expr).clone(), Expr::Constant(1)]),
        Relation::AllDifferent(relation) => all_differ(relation),
        Relation::Sum(sum) => meets(&total(sum), sum.condition()),
        Relation::Element(element) => chosen_entry_passes(element),
        _ => return None,
    })
}

pub(super) fn matches_row(row: &[u32], domains: &[&Domain]) -> Expr {
    let cells = row.iter().enumerate().filter(|&(_, &cell)| cell != Tuples::ANY);
    all(cells.map(|(at, &cell)| compare(Eq, &Expr::Argument(at), domains[at].integer(cell as usize))))
}

pub(super) fn negation(test: Expr) -> Expr {
    match test {
        Expr::Apply(Not, mut operands) if is_test(&operands[0]) => operands.swap_remove(0),
        Expr::Constant(truth) => Expr::Constant(1 - truth),
        test => Expr::apply(Not, [test]),
    }
}

fn is_test(expr: &Expr) -> bool {
    matches!(expr, Expr::Apply(operator, _) if operator.is_test())
}

/// The one comparison that `condition` makes, if that is all it does.
pub(super) fn as_comparison(condition: &Condition) -> Option<(Comparison, i64)> {
    let ends = |condition: &Condition| condition.ranges().map(|range| range.into_inner()).collect::<Vec<_>>();
    match (&ends(condition)[..], &ends(&condition.negated())[..]) {
        (&[(low, high)], _) if low == high => Some((Comparison::Eq, low)),
        (_, &[(low, high)]) if low == high => Some((Comparison::Ne, low)),
        (&[(i64::MIN, high)], _) => Some((Comparison::Le, high)),
        (&[(low, i64::MAX)], _) => Some((Comparison::Ge, low)),
        _ => None,
    }
}

/// The integers of `set`, if it has few for each of its ranges.
pub(super) fn members(set: &Condition) -> Option<Vec<i64>> {
    const MOST_PER_RANGE: u64 = 64;
    set.ranges()
        .all(|range| range.end().abs_diff(*range.start()) < MOST_PER_RANGE)
        .then(|| set.ranges().flatten().collect())
}

pub(super) fn some_row_passes(table: &HybridTable) -> Expr {
    let passes = |(column, target): &(usize, Target)| match (&table.operands()[*column], target) {
        (operand, Target::Within(condition)) => meets(operand, condition),
        (operand, Target::Compare(comparison, other)) => {
            Expr::apply((*comparison).into(), [operand.clone(), other.clone()])
        }
    };
    let others = table.rows().iter().flatten().filter_map(|(_, target)| target.operand());
    let partial = table.operands().iter().chain(others).filter(|operand| !is_total(operand));
    all(partial.map(is_defined).chain([any(table.rows().iter().map(|row| all(row.iter().map(passes))))]))
}

fn is_defined(operand: &Expr) -> Expr {
    Expr::apply(Eq, [operand.clone(), operand.clone()])
}

/// The number of operands that differ from all before them, which is undefined if one of them is.
fn distinct_count(operands: &[Expr]) -> Expr {
    let is_first = |(position, later): (usize, &Expr)| {
        all(operands[..position].iter().map(|earlier| Expr::apply(Ne, [earlier.clone(), later.clone()])))
    };
    let partial = operands.iter().filter(|operand| !is_total(operand)).map(|operand| compare(Mul, operand, 0));
    fold(Add, 0, operands.iter().enumerate().map(is_first).chain(partial))
}

fn meets(expr: &Expr, condition: &Condition) -> Expr {
    if condition.negated().ranges().len() == 0 && !is_total(expr) {
        return is_defined(expr);
    }
    if let Some((comparison, limit)) = as_comparison(condition) {
        return compare(comparison.into(), expr, limit);
    }
    any(condition.ranges().map(|range| {
        let ends = [(Ge, *range.start(), i64::MIN), (Le, *range.end(), i64::MAX)];
        all(ends.into_iter().filter(|end| end.1 != end.2).map(|(operator, limit, _)| compare(operator, expr, limit)))
    }))
}

fn all_differ(relation: &AllDifferent) -> Expr {
    let operands = relation.operands();
    let mut tests = Vec::new();
    for (position, later) in operands.iter().enumerate() {
        let differs = all(operands[..position].iter().map(|earlier| Expr::apply(Ne, [earlier.clone(), later.clone()])));
        tests.push(any(relation.exceptions().iter().map(|&value| compare(Eq, later, value)).chain([differs])));
        if !is_total(later) {
            tests.push(is_defined(later));
        }
    }
    all(tests.into_iter())
}

fn total(sum: &Sum) -> Expr {
    let product = |(weight, operand): &(i64, Expr)| compare(Mul, operand, *weight);
    fold(Add, 0, sum.addends().iter().map(product))
}

fn chosen_entry_passes(element: &Element) -> Expr {
    any(element.entries().iter().enumerate().map(|(mut position, entry)| {
        let chosen = element.indexes().iter().rev().map(|(index, len)| {
            let wanted = position % len;
            position /= len;
            compare(Eq, index, wanted as i64)
        });
        all(chosen.chain([Expr::apply(element.comparison().into(), [entry.clone(), element.value().clone()])]))
    }))
}

fn compare(operator: Operator, expr: &Expr, constant: i64) -> Expr {
    Expr::apply(operator, [expr.clone(), Expr::Constant(constant)])
}

fn all(tests: impl Iterator<Item = Expr>) -> Expr {
    fold(And, 1, tests)
}

fn any(tests: impl Iterator<Item = Expr>) -> Expr {
    fold(Or, 0, tests)
}

fn fold(operator: Operator, neutral: i64, operands: impl Iterator<Item = Expr>) -> Expr {
    let mut operands: Vec<Expr> = operands.filter(|operand| *operand != Expr::Constant(neutral)).collect();
    match operands.len() {
        0 => Expr::Constant(neutral),
        1 => operands.swap_remove(0),
        _ => Expr::Apply(operator, operands),
    }
}

fn every_part(expr: &Expr, passes: fn(Operator, &[Expr]) -> bool) -> bool {
    let Expr::Apply(operator, operands) = expr else { return true };
    passes(*operator, operands) && operands.iter().all(|operand| every_part(operand, passes))
}

/// Whether no part of `expr` can be undefined.
fn is_total(expr: &Expr) -> bool {
    every_part(expr, |operator, operands| {
        !matches!(operator, Div | Mod | Pow) || matches!(operands[1], Expr::Constant(1..))
    })
}

/// Whether other solvers are known to read `expr` as we do. They part ways on undefined results, on rare forms of
/// operators, on parts that hold no variable, and on a variable that stands twice.
pub(super) fn is_portable(expr: &Expr) -> bool {
    let mut arguments = Vec::new();
    collect_arguments(expr, &mut arguments);
    arguments.sort_unstable();
    every_part(expr, |operator, operands| {
        let is_constant = |operand: &Expr| matches!(operand, Expr::Constant(_));
        let usual = match operator {
            Div | Mod | Pow | If | NValues => false,
            Eq | Ne | Iff | Xor => operands.len() == 2,
            In | NotIn => matches!(operands, [Expr::Argument(_), _, ..]) && operands[1..].iter().all(is_constant),
            _ => true,
        };
        let takes_tests = matches!(operator, Not | And | Or | Xor | Iff | Operator::Imp);
        usual && !operands.iter().all(is_constant) && (!takes_tests || operands.iter().all(is_test))
    }) && !arguments.is_empty()
        && arguments.is_sorted_by(|a, b| a < b)
}

fn collect_arguments(expr: &Expr, into: &mut Vec<usize>) {
    match expr {
        Expr::Argument(position) => into.push(*position),
        Expr::Apply(_, operands) => operands.iter().for_each(|operand| collect_arguments(operand, into)),
        _ => {}
    }
}

/// `expr` with the `id` of each argument.
pub(super) fn text(expr: &Expr, id: &dyn Fn(usize) -> String) -> String {
    let joined = |operands: &[Expr]| operands.iter().map(|next| text(next, id)).collect::<Vec<_>>().join(",");
    match expr {
        Expr::Constant(constant) => constant.to_string(),
        Expr::Argument(position) => id(*position),
        Expr::Apply(operator @ (In | NotIn), operands) => {
            format!("{}({},set({}))", operator.name(), text(&operands[0], id), joined(&operands[1..]))
        }
        Expr::Apply(NValues, operands) => text(&distinct_count(operands), id),
        // XCSP3 wants two operands here. A logical operator also turns an undefined one into 0.
        Expr::Apply(And | Or | Xor, operands) if operands.len() == 1 => format!("eq({},1)", joined(operands)),
        Expr::Apply(operator, operands) if operands.len() == 1 && operator.operand_counts().contains(&2) => {
            joined(operands)
        }
        Expr::Apply(operator, operands) => format!("{}({})", operator.name(), joined(operands)),
        _ => unreachable!("csp-core has no other kind of expression"),
    }
}
