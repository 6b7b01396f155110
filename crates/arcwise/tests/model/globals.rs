//! Each global constraint against its definition, on integers and on symbols.

use arcwise::model::*;
use arcwise::{Comparison, Options};

use crate::assert_means;

const SMALL: (usize, i64, i64) = (4, 0, 2);

fn times(x: &[i64], value: i64) -> i64 {
    x.iter().filter(|&&other| other == value).count() as i64
}

#[test]
fn counting() {
    assert_means(SMALL, |x| count(&x[1..], x[0]).ge(2), |x| times(&x[1..], x[0]) >= 2);
    assert_means(SMALL, |x| all_equal(x), |x| times(x, x[0]) == 4);
    assert_means(SMALL, |x| all_different_except(x, [0]), |x| times(x, 1) < 2 && times(x, 2) < 2);
    assert_means(SMALL, |x| all_different_lists(x.chunks(2)), |x| x[..2] != x[2..]);
    assert_means(
        SMALL,
        |x| cardinality(&x[1..], [(0, Allowed::from(x[0])), (2, Allowed::from(1..3))]),
        |x| times(&x[1..], 0) == x[0] && (1..3).contains(&times(&x[1..], 2)),
    );
}

#[test]
fn orders() {
    assert_means(SMALL, |x| increasing(x), |x| x.is_sorted());
    assert_means(SMALL, |x| strictly_increasing(&x[1..]), |x| x[1..] == [0, 1, 2]);
    assert_means(SMALL, |x| lex_increasing(x.chunks(2)), |x| x[..2] <= x[2..]);
    assert_means(SMALL, |x| lex_strictly_increasing(x.chunks(2)), |x| x[..2] < x[2..]);
    assert_means(SMALL, |x| precedence(x, [2, 1]), |x| x.iter().find(|&&value| value > 0) != Some(&1));
    assert_means(SMALL, |x| arg_max(x).eq(1), |x| x[1] > x[0] && x[1] >= x[2].max(x[3]));
    assert_means(SMALL, |x| min(x).between(1, 1), |x| x.iter().min() == Some(&1));
    assert_means(SMALL, |x| x[0].pow(x[1]).eq(x[2].pow(2)), |x| x[0].pow(x[1] as u32) == x[2] * x[2]);
}

#[test]
fn sequences_and_graphs() {
    let ends_in_one = [('a', 0, 'a'), ('a', 1, 'a'), ('a', 1, 'b')];
    assert_means(SMALL, |x| regular(x, 'a', ends_in_one, ['b']), |x| !x.contains(&2) && x[3] == 1);
    let diagram = [(0, 0, 1), (0, 2, 2), (1, 1, 3), (2, 0, 3)];
    assert_means(SMALL, |x| mdd(&x[2..], diagram), |x| x[2..] == [0, 1] || x[2..] == [2, 0]);
    assert_means(SMALL, |x| channel(&x[..2], &x[2..]), |x| x == [0, 1, 0, 1] || x == [1, 0, 1, 0]);
    assert_means((3, 0, 3), |x| circuit(x), |x| x == [1, 2, 0] || x == [2, 0, 1]);
    assert_means((1, 0, 1), |x| circuit(x), |x| x == [0]);
    assert_means((3, 0, 2), |x| subcircuit(x), |x| x != [0, 1, 2] && (0..3).all(|node| x.contains(&node)));
    assert_means((3, 0, 2), |x| flow(x, [(0, 1), (1, 2), (0, 2)], [2, 0, -2]), |x| x[0] == x[1] && x[0] + x[2] == 2);
}

#[test]
fn packing() {
    let load = |x: &[i64], bin: i64| (0..3).filter(|&item| x[item] == bin).map(|item| [1, 1, 2][item]).sum::<i64>();
    assert_means(
        SMALL,
        |x| bin_packing(&x[..3], [1, 1, 2], [Allowed::from(..=2), Allowed::from(x[3])]),
        |x| !x[..3].contains(&2) && load(x, 0) <= 2 && load(x, 1) == x[3],
    );
    assert_means(
        SMALL,
        |x| knapsack(&x[..2], [2, 3], 6, [1, 2], x[3]),
        |x| 2 * x[0] + 3 * x[1] <= 6 && x[0] + 2 * x[1] >= x[3],
    );
    let square = |corner: &[IntVar]| [Interval::new(corner[0], 2), Interval::new(corner[1], 1)];
    assert_means(SMALL, |x| no_overlap_boxes(x.chunks(2).map(square)), |x| x[0].abs_diff(x[2]) >= 2 || x[1] != x[3]);
}

#[test]
fn scheduling() {
    // The task in the middle is present if the last variable is positive.
    let tasks =
        |x: &[IntVar]| [Interval::new(x[0], 1), Interval::new(x[1], 2).only_if(x[3].gt(0)), Interval::new(x[2], 1)];
    let running = |x: &[i64], time: i64| [x[0] == time, x[3] > 0 && (x[1]..x[1] + 2).contains(&time), x[2] == time];
    let peak = |x: &[i64], demands: [i64; 3]| {
        (0..5)
            .map(|time| running(x, time).iter().zip(demands).map(|(&runs, demand)| i64::from(runs) * demand).sum())
            .max()
    };
    assert_means((4, 0, 3), |x| no_overlap(tasks(x)), |x| peak(x, [1, 1, 1]) <= Some(1));
    assert_means((4, 0, 3), |x| cumulative(tasks(x), [1, 2, 2], 3), |x| peak(x, [1, 2, 2]) <= Some(3));
    assert_means(
        (4, 0, 3),
        |x| in_sequence(tasks(x)),
        |x| x[0] < x[2] && (x[3] == 0 || (x[0] < x[1] && x[1] + 2 <= x[2])),
    );
}

#[test]
fn tables_and_closures() {
    let rows = |x: &[IntVar]| {
        [[Allowed::from(0), Allowed::from(..)], [Allowed::comparing(Comparison::Gt, x[1]), (1..).into()]]
    };
    assert_means((2, 0, 3), |x| table(x, rows(x)), |x| x[0] == 0 || (x[0] > x[1] && x[1] >= 1));
    assert_means((2, 0, 3), |x| table(x, [[Allowed::from(..), 2.into()], [9.into(), 1.into()]]), |x| x[1] == 2);
    assert_means((2, 0, 3), |x| table([x[0], x[0]], [[1, 1], [2, 3]]), |x| x[0] == 1);
    assert_means((2, 0, 3), |x| predicate([x[1], x[0], x[1]], |y| y[0] + y[2] == y[1]), |x| 2 * x[1] == x[0]);
    assert_means(
        (3, 0, 3),
        |x| element_2d([[1, 2, 0], [3, 0, 1]], x[0], x[1]).le(x[2]),
        |x| x[0] < 2 && x[1] < 3 && [[1, 2, 0], [3, 0, 1]][x[0] as usize][x[1] as usize] <= x[2],
    );
}

#[test]
fn clauses() -> Result<(), Error> {
    let mut blank = Model::new();
    let b = blank.bool_vars("b", 3)?;
    for (statement, solutions, is_clause) in [
        (b[0] | !b[1] | b[2], 7, true),
        ((!b[0]).implies(b[1]), 6, true),
        (!b[0], 4, true),
        (b[0] | !b[0], 8, false),
        (b[0].iff(b[1] ^ b[2]), 4, false),
        (any([false; 0]), 0, false),
    ] {
        let mut model = blank.clone();
        model.add(&statement)?;
        let body = model.network()?.terms().next().unwrap().1.body();
        let clause = matches!(body, arcwise::csp_core::Body::Relation(relation, _) if relation.as_clause().is_some());
        let check = |solution: Assignment| {
            assert_eq!(solution.value(&statement), Ok(1));
            std::ops::ControlFlow::Continue(())
        };
        assert_eq!((model.for_each_solution(&Options::new(), check)?.count(), clause), (Some(solutions), is_clause));
    }
    Ok(())
}

#[test]
fn symbols_are_compared_by_name() -> Result<(), Error> {
    let mut blank = Model::new();
    let (early, late) = (["mon", "tue", "wed"], ["thu", "wed", "tue"]);
    let (a, b) = (blank.symbol_var("a", early)?, blank.symbol_var("b", late)?);
    type Definition = fn(&str, &str) -> bool;
    let cases: [(BoolExpr, Definition); 10] = [
        (a.eq(b), |a, b| a == b),
        (a.position().eq(b.position()), |a, b| [("mon", "thu"), ("tue", "wed"), ("wed", "tue")].contains(&(a, b))),
        (all_different([a.position(), b.position(), 0.into()]), |a, b| a == b),
        (a.ne("thu") & b.is_in(["mon", "tue"]), |_, b| b == "tue"),
        (all_different([a, b]), |a, b| a != b),
        (count([a, b], "wed").eq(1), |a, b| (a == "wed") != (b == "wed")),
        ((n_values([a, b]) + 1).eq(2), |a, b| a == b),
        (table([a, b], [["tue", "tue"], ["thu", "wed"]]), |a, b| a == "tue" && b == "tue"),
        (regular([a, b], 0, [(0, "wed", 1), (1, "thu", 2)], [2]), |a, b| a == "wed" && b == "thu"),
        (element([5, 6, 7], b.position()).eq(7), |_, b| b == "tue"),
    ];
    for (statement, holds) in cases {
        let mut model = blank.clone();
        model.add(&statement)?;
        for (first, second) in early.into_iter().flat_map(|first| late.map(|second| (first, second))) {
            assert_eq!(model.check([(a, first), (b, second)])?.is_empty(), holds(first, second), "{first} {second}");
        }
        let best = model.solve()?.best()?;
        assert!(holds(&best[a], &best[b]) && best.value(statement)? == 1);
    }
    Ok(())
}
