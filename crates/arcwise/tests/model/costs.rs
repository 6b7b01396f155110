//! Costs and objectives read in the user's units.

use arcwise::Status;
use arcwise::csp_formats::{ReadOptions, read_str};
use arcwise::model::*;

#[test]
fn a_closure_may_give_a_negative_cost() -> Result<(), Error> {
    let mut model = Model::new();
    let x = model.int_vars("x", 2, -3..=3)?;
    model.add_cost_fn(&x, |x| 10 * x[0] - x[1])?;
    let answer = model.solve()?;
    assert_eq!((answer.status(), answer.bound()), (Status::Optimal, answer.objective()));
    assert_eq!((answer.best()?.values(&x), answer.best()?.objective().to_string()), (vec![&-3, &3], "-33".into()));
    Ok(())
}

#[test]
fn earlier_costs_keep_their_worth_when_decimals_come() -> Result<(), Error> {
    let mut model = Model::new();
    let x = model.int_var("x", 0..=2)?;
    model.maximise(3 * x)?;
    model.add_costs([x], [-1, 0, 1])?;
    model.add(x.lt(2).soft(1).named("small"))?;
    model.add(x.ne(1).soft(0.125))?;
    let best = model.solve()?.best()?;
    assert_eq!((best[x], best.objective().to_string()), (2, "4.000".into()));
    let [broken] = &best.violations()[..] else { panic!("{:?}", best.violations()) };
    assert_eq!((broken.name(), broken.weight().map(|weight| weight.to_f64())), ("small", Some(1.0)));
    Ok(())
}

#[test]
fn an_objective_may_have_more_or_fewer_decimals_than_the_costs() -> Result<(), Error> {
    let mut model = Model::new();
    let x = model.int_var("x", 0..=2)?;
    model.add_costs([x], [-1, 0, 2])?;
    model.maximise_decimal(125 * x, 2)?;
    assert_eq!(model.solve()?.best()?.objective().to_string(), "1.25");
    model.add(x.ne(1).soft(0.375))?;
    assert_eq!(model.solve()?.best()?.objective().to_string(), "1.000");
    assert!(model.minimise_decimal(x, 19).is_err());
    Ok(())
}

#[test]
fn probabilities_give_the_most_probable_explanation() -> Result<(), Error> {
    let mut model = Model::new();
    let (rain, wet) = (model.symbol_var("rain", ["yes", "no"])?, model.symbol_var("wet", ["no", "yes"])?);
    model.add_probabilities([rain], [0.2, 0.8])?;
    model.add_probabilities([rain, wet], [0.0, 1.0, 0.9, 0.1])?;
    model.add(wet.eq("yes"))?;
    let best = model.solve()?.best()?;
    assert!(&best[rain] == "yes" && ((-best.objective().to_f64()).exp() - 0.2).abs() < 1e-6);
    assert!(model.add_probabilities([rain], [-0.1, 1.1]).is_err());
    Ok(())
}

#[test]
fn only_the_users_variables_make_solutions_diverse() -> Result<(), Error> {
    let mut model = Model::new();
    let (x, y) = (model.bool_var("x")?, model.bool_var("y")?);
    model.minimise(max([element([0, 1], x), 5 * y]))?;
    let mut found = Vec::new();
    model.for_each_diverse(2, 2, &arcwise::Options::new(), |solution| {
        found.push((solution[x], solution[y]));
        std::ops::ControlFlow::Continue(())
    })?;
    assert_eq!(found, [(false, false), (true, true)]);
    Ok(())
}

#[test]
fn objectives_are_ranked_or_replaced() -> Result<(), Error> {
    let mut model = Model::new();
    let (a, b) = (model.int_var("a", -5..=5)?, model.int_var("b", -5..=5)?);
    model.add((a + b).abs().le(1))?;
    model.minimise(a)?;
    model.maximise(a)?;
    model.then_minimise(100 * b)?;
    assert_eq!(model.solve()?.best()?.values(&[a, b]), [&5, &-5]);
    assert!(model.add(a.eq(0).soft(1)).is_err());
    Ok(())
}

#[test]
fn a_network_from_a_file_takes_more_constraints() -> Result<(), Box<dyn std::error::Error>> {
    let file = r#"{"problem": {"name": "p", "mustbe": "<5.0"}, "variables": {"day": ["mon", "tue", "wed"]},
        "functions": {"f": {"scope": ["day"], "costs": [1.5, 2.5, 9]}}}"#;
    let mut model = Model::from(read_str(file, &ReadOptions::new())?.into_network());
    let day = model.variable("day").and_then(AnyVar::as_symbol).ok_or("no day")?;
    model.add(day.ne("mon").soft(1.25))?;
    assert_eq!(model.solve()?.best()?.objective().to_string(), "2.50");
    assert_eq!(model.count()?.count(), Some(2));
    assert!(model.minimise(day.position()).is_err() && model.add_costs([day], [-1, 0, 0]).is_err());
    Ok(())
}

#[test]
fn costs_that_could_overflow_are_refused() -> Result<(), Error> {
    let mut model = Model::new();
    let x = model.bool_var("x")?;
    model.add(x.soft(i64::MAX))?;
    assert!(model.add(x.soft(0.5)).is_err() && model.add(x.soft(f64::NAN)).is_err() && model.add(x.soft(-1)).is_err());
    assert_eq!(model.solve()?.best()?.objective().to_string(), "0");
    model.add(x.soft(i64::MAX))?;
    model.add(x.soft(i64::MAX))?;
    assert!(model.solve().is_err());
    Ok(())
}
