//! The modelling layer, held to plain Rust.

mod costs;
mod globals;
mod mistakes;
mod random;

use arcwise::model::{BoolExpr, IntVar, Model};

/// Every tuple of `len` integers from `low` to `high`.
fn tuples(len: usize, low: i64, high: i64) -> Vec<Vec<i64>> {
    let extend = |tuple: Vec<i64>| (low..=high).map(move |last| [&tuple[..], &[last]].concat());
    (0..len).fold(vec![Vec::new()], |tuples, _| tuples.into_iter().flat_map(extend).collect())
}

/// Asserts that `statement` means what `holds` does: required, negated, as a number, as a wish, and evaluated.
#[track_caller]
fn assert_means(
    (len, low, high): (usize, i64, i64),
    statement: impl Fn(&[IntVar]) -> BoolExpr,
    holds: impl Fn(&[i64]) -> bool,
) {
    let mut blank = Model::new();
    let x = blank.int_vars("x", len, low..=high).unwrap();
    let (statement, tuples) = (statement(&x), tuples(len, low, high));
    for (constraint, wanted, is_hard) in [
        (statement.named("it"), true, true),
        ((!&statement).into(), false, true),
        ((2 * &statement).gt(1).into(), true, true),
        (statement.soft(1), true, false),
    ] {
        let mut model = blank.clone();
        model.add(constraint).unwrap();
        for tuple in &tuples {
            let broken = model.check(x.iter().zip(tuple)).unwrap();
            assert_eq!(broken.is_empty(), holds(tuple) == wanted, "{tuple:?}: {broken:?}");
            assert!(broken.iter().all(|violation| violation.weight().is_none() == is_hard), "{tuple:?}: {broken:?}");
        }
        let solutions = tuples.iter().filter(|tuple| !is_hard || holds(tuple) == wanted).count();
        assert_eq!(model.count().unwrap().count(), Some(solutions as u64));
    }
    let evaluate = |solution: arcwise::model::Assignment| {
        let tuple: Vec<i64> = x.iter().map(|&x| solution[x]).collect();
        assert_eq!(solution.value(&statement), Ok(holds(&tuple).into()), "{tuple:?}");
        std::ops::ControlFlow::Continue(())
    };
    blank.for_each_solution(&arcwise::Options::new(), evaluate).unwrap();
}
