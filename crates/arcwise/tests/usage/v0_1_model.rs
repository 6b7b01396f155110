//! The model of release 0.1: every kind of term, the engine's side of a search, and the formats.

use std::error::Error;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use arcwise::csp_core::{
    AllDifferent, Body, Condition, CostClosure, CostExpression, CostFunction, DenseTable, Element, Expr, Monitor,
    Operator, Predicate, Relation, ScopeBuilder, SparseTable, Sum, TableKey, Tuples,
};
use arcwise::csp_formats::{
    self, Format, Limit, ParseFormatError, Position, ReadError, ReadErrorKind, ReadOptions, SolutionFormat, Warning,
    WriteError,
};
use arcwise::{
    CancelToken, Comparison, Control, Cost, Domain, ModelError, Network, Objective, Options, Solution, Statistics,
    Status, Stop, Term, TermId, Units, Value, VarId,
};

type Test = Result<(), Box<dyn Error + Send + Sync>>;

#[test]
fn domains_costs_and_units() -> Test {
    let gaps = Domain::from_integers([7i64, -2, 7]);
    assert_eq!((gaps.len(), gaps.is_empty(), gaps.integer(0), gaps.index_of(7)), (2usize, false, -2i64, Some(1usize)));
    assert!(Domain::indexes(3).integers().eq(Domain::from(0i64..3).integers()) && Domain::MAX_LEN >= (1 << 31) - 1);
    let days = Domain::from_labelled([(5i64, "fri"), (1, "mon")])?;
    assert_eq!((days.is_symbolic(), days.value(0), days.index_of_symbol("fri")), (true, Value::Symbol("mon"), Some(1)));
    assert!(matches!(Domain::from_symbols(["a", "a"]), Err(ModelError::DuplicateValue { value, .. }) if value == "a"));

    assert!((Cost::FORBIDDEN + Cost::ONE).is_forbidden() && Cost::from(3u64).under(Cost::new(3)).is_forbidden());
    assert_eq!([Cost::ONE, Cost::ZERO].into_iter().sum::<Cost>().get(), 1u64);

    let units: Units = Units::new().with_decimals(2u32)?.with_offset(-250i128).maximising();
    assert_eq!((units.decimals(), units.offset(), units.is_maximising()), (2u32, -250i128, true));
    let objective: Objective = units.objective(Cost::new(100)).ok_or("forbidden")?;
    assert_eq!((objective.to_f64(), objective.to_string()), (1.5f64, "1.50".to_owned()));
    assert!(Units::new().as_energy().is_energy() && Units::new().with_decimals(Units::MAX_DECIMALS + 1).is_err());
    Ok(())
}

#[test]
fn conditions_and_expressions() -> Test {
    // An exhaustive match: the six comparisons are all there are.
    let flipped = |comparison: Comparison| match comparison {
        Comparison::Lt | Comparison::Le => Comparison::Gt,
        Comparison::Gt | Comparison::Ge => Comparison::Lt,
        Comparison::Eq | Comparison::Ne => comparison,
    };
    assert!(flipped(Comparison::Lt).holds(2i64, 1i64));
    let condition = Condition::within([4i64..=5, 1..=3]);
    assert_eq!(condition.ranges().collect::<Vec<RangeInclusive<i64>>>(), [1..=5]);
    assert!(condition.negated().holds(0) && Condition::new(Comparison::Ne, 1).holds(2));

    let mut scope = ScopeBuilder::new();
    let quotient = Expr::apply(Operator::Div, [Expr::Constant(-7), scope.argument(VarId::from_index(4))]);
    assert_eq!(scope.finish(), vec![VarId::from_index(4)]);
    assert_eq!((quotient.evaluate(&[2i64]), quotient.evaluate(&[0])), (Some(-3i64), None));
    assert!(quotient.bounds(&[1i64..=7])?.contains(&-7) && Expr::MAX_DEPTH >= 256);
    for name in "neg abs sqr add sub mul div mod pow dist min max lt le ge gt eq ne not and or xor iff imp if in notin"
        .split(' ')
    {
        assert_eq!(Operator::from_name(name).map(Operator::name), Some(name));
    }
    assert!(Operator::from(Comparison::Le).is_test() && Operator::Sub.operand_counts().contains(&2usize));
    Ok(())
}

#[test]
fn every_kind_of_term_keeps_its_meaning() -> Test {
    let (a, b) = (|| Expr::Argument(0), || Expr::Argument(1));
    let tuples = Tuples::new(2usize, vec![0u32, 1, 2, Tuples::ANY])?;
    assert_eq!((tuples.arity(), tuples.len(), tuples.is_empty(), tuples.has_wildcards()), (2, 2, false, true));
    assert!(tuples.contains(&[2usize, 0]) && tuples.rows().any(|row: &[u32]| row == [0, 1]));
    let different = AllDifferent::new([a(), b()]).except([0i64]);
    assert_eq!((different.operands(), different.exceptions()), (&[a(), b()][..], &[0i64][..]));
    let sum = Sum::new([(2i64, a()), (-1, b())], Condition::new(Comparison::Eq, 0));
    assert!(sum.addends()[0] == (2, a()) && sum.condition().holds(0));
    let element = Element::new(vec![Expr::Constant(2), Expr::Constant(1)], a(), b()).comparing(Comparison::Gt);
    let parts = (element.entries().len(), element.indexes(), element.comparison(), element.value());
    assert_eq!(parts, (2, &[(a(), 2usize)][..], Comparison::Gt, &b()));
    let matrix = Element::with_dimensions(vec![Expr::Constant(1); 4], vec![(a(), 2), (b(), 2)], Expr::Constant(1));
    assert!(Predicate::new(|x: &[i64]| x[0] > 0).holds(&[1]));

    let mut network = Network::new();
    let scope = network.add_variables(["a", "b"], 0..=2)?;
    for (relation, solutions) in [
        (Relation::Supports(tuples.clone()), 4),
        (Relation::Conflicts(tuples), 5),
        (Relation::predicate(|x: &[i64]| x[0] < x[1]), 3),
        (Relation::Distance(Condition::new(Comparison::Ge, 2)), 2),
        (Relation::Expression(Arc::new(Expr::Apply(Operator::Le, vec![a(), b()]))), 6),
        (Relation::AllDifferent(different), 7),
        (Relation::Sum(sum), 2),
        (Relation::Element(element), 3),
        (Relation::Element(matrix), 4),
    ] {
        let mut network = network.clone();
        network.add_term(Term::new(scope, Body::Relation(relation, Cost::FORBIDDEN)))?;
        assert_eq!(arcwise::count(&network, &Options::new())?.count(), Some(solutions));
    }

    let dense = DenseTable::new((0..9).map(Cost::new).collect());
    assert!(dense.costs().eq(dense.as_slice().iter().copied()));
    let sparse = SparseTable::new(2usize, Cost::ONE, vec![1u32, 2], vec![Cost::new(5)])?;
    assert_eq!((sparse.arity(), sparse.default_cost(), sparse.cost(&[1, 2])), (2, Cost::ONE, Cost::new(5)));
    assert!(sparse.rows().eq([(&[1u32, 2][..], Cost::new(5))]));
    let closure = CostClosure::new(|x: &[i64]| Cost::new((x[0] + 2 * x[1]).unsigned_abs()));
    let expression = CostExpression::new(b(), -3i64);
    assert_eq!((closure.cost(&[1, 0]), expression.expr(), expression.floor()), (Cost::ONE, &b(), -3));
    for function in [
        CostFunction::Dense(dense),
        CostFunction::Sparse(sparse),
        CostFunction::Closure(closure),
        CostFunction::Expression(expression),
    ] {
        let term: TermId = network.add_term(Term::function(scope, function))?;
        assert_eq!(network.term_cost(term, &[1usize, 2]), Cost::new(5));
    }
    assert_eq!(network.cost(&[1usize, 2])?, Cost::new(20));
    Ok(())
}

#[test]
fn a_network_is_read_and_derived() -> Test {
    let mut network = Network::default();
    let [a, b] = network.add_variables(["a", "b"], 1..=2)?;
    let hard = network.require([a, b], |[a, b]| a < b)?;
    let soft = network.prefer([a], 3u64, |[a]| a == 2)?;
    network.set_name("pair");
    network.set_top(Cost::new(10));
    network.set_term_name(soft, "wish");

    assert_eq!((network.name(), network.top(), network.variable_count()), ("pair", Cost::new(10), 2usize));
    assert_eq!((network.find_variable("b"), network.variable_name(a), b.index()), (Some(b), "a", 1usize));
    assert!(network.variables().eq([a, b]) && network.terms().map(|(id, _): (TermId, &Term)| id).eq([hard, soft]));
    let term: &Term = network.term(soft);
    assert_eq!((term.name(), term.scope(), term.arity(), network.term_count()), (Some("wish"), &[a][..], 1, 2));
    assert!(matches!(term.body(), Body::Relation(_, penalty) if penalty.get() == 3));
    assert!(network.is_hard_term(hard) && !network.is_hard() && network.has_objective());
    let tabulated: Option<Vec<Cost>> = network.tabulate(soft, 2usize);
    assert_eq!((network.tuple_count(&[a, b]), tabulated), (Some(4usize), Some(vec![Cost::new(3), Cost::ZERO])));
    let key: TableKey<'_> = network.table_key(soft);
    assert!(key != network.table_key(hard) && network.violations(&[0, 1])?.eq([(soft, Cost::new(3))]));

    assert_eq!(network.to_max_csp().cost(&[1, 0])?, Cost::ONE);
    assert_eq!(Solution::verify(&network.to_hard(), vec![0usize, 1])?, None);
    assert_eq!(network.with_terms([soft]).cost(&[1, 0])?, Cost::ZERO);
    assert!(matches!(network.add_variable("a", 0..=1), Err(ModelError::DuplicateVariable { name, .. }) if name == "a"));
    assert!(matches!(network.add_variable("c", Vec::new()), Err(ModelError::DomainSize { len: 0, .. })));
    assert!(matches!(network.require([a, a], |_| true), Err(ModelError::RepeatedVariable { .. })));
    assert!(matches!(network.cost(&[0]), Err(ModelError::WrongCount { expected: 2, found: 1, .. })));
    Ok(())
}

#[test]
fn an_engine_of_ones_own_reports_to_a_monitor() -> Test {
    let mut network = Network::new();
    let a = network.add_variable("a", 1..=2)?;
    network.charge([a], |[a]| a.unsigned_abs())?;
    let token = CancelToken::from_flag(Arc::new(AtomicBool::new(false)));
    let control = Control::default().cancel_token(token.clone()).on_progress(|progress| {
        let _: (Option<&str>, u64, Duration) = (progress.note(), progress.nodes(), progress.elapsed());
        assert!(progress.improvement().is_none() || progress.improvement() == progress.solution());
    });

    let monitor: Monitor<'_> = Monitor::new(&network, &control);
    monitor.add_nodes(2u64);
    monitor.add_checks(3u64);
    monitor.add_solutions(1u64);
    monitor.note(|| "started".to_owned());
    let offered: Solution = monitor.offer(vec![1usize], Cost::new(2));
    monitor.raise_lower_bound(Cost::ONE);
    assert_eq!((monitor.lower_bound(), monitor.upper_bound(), monitor.nodes()), (Cost::ONE, Cost::new(2), 2));
    assert!(monitor.solution() == Some(offered) && !monitor.should_stop() && !token.is_cancelled());
    monitor.stop(Stop::NodeLimit);
    let (started, _): (Duration, &Network) = (monitor.elapsed(), monitor.network());

    let outcome = monitor.finish(false);
    assert_eq!((outcome.stop(), outcome.bound(), outcome.count()), (Some(Stop::NodeLimit), Cost::ONE, Some(1)));
    let statistics: &Statistics = outcome.statistics();
    assert!((statistics.nodes(), statistics.checks()) == (2, Some(3)) && statistics.elapsed() >= started);
    // An exhaustive match: the four statuses are all there are.
    match outcome.status() {
        Status::Feasible => Ok(()),
        Status::Optimal | Status::Infeasible | Status::Unknown => Err("nothing was proved".into()),
    }
}

#[test]
fn formats_have_names_and_errors_have_places() -> Test {
    let formats = [Format::Wcsp, Format::Cfn, Format::Uai, Format::UaiLog, Format::Wcnf, Format::Celar, Format::Xcsp3];
    for (format, name) in formats.into_iter().zip(["wcsp", "cfn", "uai", "lg", "wcnf", "celar", "xcsp3"]) {
        let parsed: Result<Format, ParseFormatError> = name.parse();
        assert!(parsed? == format && format.name() == name && Format::from_name(name) == Some(format));
        assert!(Format::ALL.contains(&format));
    }
    for name in ["variables", "domain-size", "terms", "table-entries", "bytes"] {
        let limit: Limit = Limit::from_name(name).ok_or(name)?;
        assert!(limit.name() == name && limit.default_value() > 0u64 && Limit::ALL.contains(&limit));
    }
    assert_eq!(Format::from_path("a.wcsp.xz"), Some(Format::Wcsp));
    assert_eq!(SolutionFormat::from_path("a.xml"), SolutionFormat::Xcsp3);

    let options = ReadOptions::new().format(Format::Wcsp);
    let error: ReadError = csp_formats::read_str("name 1 2 0 5\n?\n", &options).err().ok_or("it was read")?;
    let position: Position = error.position().ok_or("no position")?;
    assert_eq!((error.kind(), position.line(), position.column()), (ReadErrorKind::Malformed, 2u64, 1u64));
    assert!(error.path().is_none() && !error.message().is_empty());
    Ok(())
}

#[test]
fn files_are_read_and_written_by_path() -> Test {
    let radio = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/radio");
    let problem = csp_formats::read_path(&radio, &ReadOptions::default())?;
    assert!(problem.format() == Format::Celar && problem.companions().all(Path::exists));
    assert!(problem.warnings().all(|warning: &Warning| !warning.message().is_empty()));

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("usage-{}", std::process::id()));
    std::fs::create_dir_all(&folder)?;
    let written: Result<(), WriteError> = csp_formats::write_file(folder.join("seen"), |out| out.write_all(b"1 0 0"));
    written?;
    let options = ReadOptions::new().evidence(folder.join("seen"));
    std::fs::write(folder.join("coin.uai"), "BAYES 1 2 1 1 0 2 0.25 0.75")?;
    let coin: Network = csp_formats::read_path(folder.join("coin.uai"), &options)?.into_network();
    let _: Vec<Warning> = csp_formats::write_path(&coin, Format::Cfn, folder.join("coin.cfn"))?;
    let coin = csp_formats::read_path(folder.join("coin.cfn"), &ReadOptions::new())?.into_network();
    let best = arcwise::solve(&coin, &Options::new())?.solution().cloned().ok_or("no solution")?;
    csp_formats::write_solution_path(&coin, &best, SolutionFormat::Json, folder.join("best"))?;
    assert_eq!(csp_formats::read_solution_path(&coin, folder.join("best"), &ReadOptions::new())?, vec![0usize]);
    Ok(std::fs::remove_dir_all(folder)?)
}
