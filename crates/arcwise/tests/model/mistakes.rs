//! Misuse is an error that leaves the model as it was, and size is no danger.

use arcwise::model::*;
use arcwise::{Options, Status};

#[test]
fn a_refused_constraint_says_why_and_adds_nothing() -> Result<(), Error> {
    let mut model = Model::new();
    let (x, day) = (model.int_vars("x", 2, 0..=2)?, model.symbol_var("day", ["mon", "tue"])?);
    let stranger = Model::new().int_var("x[0]", 0..=2)?;
    let looked_up = element([4, 5, 6], x[0]) + 1;
    let deep = (0..1000).fold(IntExpr::from(x[0]), |expr, _| expr.abs());
    let huge = (0..100).fold(IntExpr::from(x[0]), |expr, _| &expr + &expr);
    for (statement, cause) in [
        (stranger.eq(x[0]), "another model"),
        (day.eq("thu"), "`thu`: the symbols are mon, tue"),
        (AnyExpr::from(day).eq(AnyExpr::from(x[0])), "a symbol cannot be compared"),
        (dot([1, 2, 3], &x).eq(0), "3 weights but 2 items"),
        (max(&x[..0]).eq(0), "empty list"),
        (table(&x, [[1]]), "2 columns but 1 cells"),
        (precedence(&x, &x), "must be constants"),
        (flow(&x, [(0, 1), (1, 2)], [0, 0]), "node 2"),
        ((x[0] * i64::MAX + x[1]).eq(3), "overflow"),
        (deep.eq(0), "too deep"),
        (huge.eq(0), "too large"),
    ] {
        let error = model.add(looked_up.gt(5) & statement).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!((model.network()?.variable_count(), model.network()?.term_count()), (3, 0));
    }
    assert!(model.add_all([x[0].eq(0).soft(0.5), day.eq("thu").into()]).is_err());
    assert!(!model.network()?.has_objective() && model.network()?.term_count() == 0);
    model.add(looked_up.gt(5) & looked_up.lt(7))?;
    assert_eq!((model.network()?.variable_count(), model.variables().count()), (4, 3));
    assert_eq!(model.solve()?.best()?[x[0]], 1);
    Ok(())
}

#[test]
fn a_refused_array_adds_no_variable() -> Result<(), Error> {
    let mut model = Model::new();
    model.bool_var("b[2]")?;
    assert!(model.bool_vars("b", 3).is_err() && model.int_matrix("m", [usize::MAX, 2], 0..=1).is_err());
    assert!(model.intervals("task", 0..=5, [2, 6]).is_err() && model.interval("task", 0..=5, -1).is_err());
    assert!(model.interval_matrix("task", 0..=5, [vec![1, 2], vec![1]]).is_err());
    assert_eq!(model.variables().count(), 1);
    Ok(())
}

#[test]
fn a_clone_shares_only_the_earlier_variables() -> Result<(), Error> {
    let mut model = Model::new();
    let shared = model.bool_var("shared")?;
    let (mut clone, before) = (model.clone(), model.solve()?.best()?);
    let (ours, theirs) = (model.bool_var("next")?, clone.bool_var("next")?);
    clone.add(shared & theirs)?;
    assert_eq!((clone.add(ours), model.add(theirs)), (Err(Error::ForeignVariable), Err(Error::ForeignVariable)));
    assert_eq!(before.get(ours), Err(Error::ForeignVariable));
    assert!(clone.solve()?.best()?[shared]);
    Ok(())
}

#[test]
fn an_infeasible_model_has_a_conflict_and_no_best() -> Result<(), Error> {
    let mut model = Model::new();
    let x = model.int_var("x", 0..=2)?;
    model.add((element([5, 1, 7], x) + x).gt(4).named("worth it"))?;
    model.add(x.between(1, 1).named("one"))?;
    assert!(matches!(model.solve()?.best(), Err(Error::NoSolution { status: Status::Infeasible, .. })));
    let conflict = model.explain(&Options::new())?;
    assert!(conflict.names() == ["worth it", "one, part 0", "one, part 1"] && conflict.is_minimal());
    assert!(model.check([(x, 3)]).is_err() && model.check([(x, 1); 0]).is_err());
    Ok(())
}

#[test]
fn long_chains_of_operators_need_no_deep_stack() -> Result<(), Error> {
    let mut model = Model::new();
    let b = model.bool_vars("b", 100_000)?;
    let (mut total, mut some) = (IntExpr::from(0), BoolExpr::from(false));
    for &b in &b {
        total += b;
        some = some | b;
    }
    model.add(total.le(1) & some)?;
    assert!(model.check(b.iter().enumerate().map(|(at, b)| (b, at == 7)))?.is_empty());
    assert_eq!(model.check(b.iter().map(|b| (b, false)))?.len(), 1);
    Ok(())
}

#[test]
fn models_and_answers_cross_threads() {
    fn assert_send_and_sync<T: Send + Sync>() {}
    assert_send_and_sync::<(Model, Answer, Assignment, Constraint, Interval, Error)>();
}
