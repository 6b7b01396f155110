//! Bad input is an error, and leaves the network as it was.

use csp_core::{
    Comparison, Condition, Cost, CostExpression, CostFunction, DenseTable, Domain, Element, Expr, ModelError, Network,
    Relation, SparseTable, Term, Tuples, Value, VarId,
};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, ModelError>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn bad_variables_are_refused() {
    let mut network = Network::new();
    let a = network.add_variable("A", 0..Domain::MAX_WIDE_LEN as i64).unwrap();
    assert_refused(network.add_variable("A", 0..2), "two variables named `A`");
    assert_refused(network.add_variable("B", 3..3), "`B` has 0 values");
    assert_refused(network.add_variable("B", 0..=Domain::MAX_WIDE_LEN as i64), "has 4294967297 values");
    assert_refused(network.add_variable("B", i64::MIN..=i64::MAX), "needs from 1 to");
    assert_refused(network.add_variables(["B", "C", "B"], 0..2), "two variables named `B`");
    assert!(network.variables().eq([a]) && network.find_variable("B").is_none());
    assert_refused(Domain::from_symbols(["x", "y", "x"]), "lists `x` twice");
    assert_refused(Domain::from_labelled([(4, "x"), (4, "y")]), "lists `4` twice");
}

#[test]
fn bad_terms_are_refused() {
    let mut network = Network::new();
    let [a, b] = network.add_variables(["A", "B"], 1..=3).unwrap();
    let far = network.add_variable("far", [i64::MIN, 0]).unwrap();
    assert_refused(network.require([a, VarId::from_index(3)], |_| true), "no variable number 3");
    assert_refused(network.require([VarId::from_index(usize::MAX)], |_| true), "no variable number");
    assert_refused(network.require([a, b, a], |_| true), "`A` stands twice");
    assert_refused(network.require_one_of([a, b], [[1, 2], [3, 4]]), "`B` has no value 4");
    assert_refused(network.require_sum([(i64::MAX, a)], Comparison::Eq, 0), "can overflow");

    let supports = |arity, cells| Relation::Supports(Tuples::new(arity, cells).unwrap());
    let distance = Relation::Distance(Condition::new(Comparison::Eq, 1));
    let sparse = SparseTable::new(1, Cost::ZERO, vec![7], vec![Cost::ONE]).unwrap();
    let element = Element::with_dimensions(vec![Expr::Constant(0)], vec![(Expr::Argument(0), 2)], Expr::Constant(0));
    for (term, cause) in [
        (Term::hard([a, b], supports(1, vec![0])), "expected 2 columns"),
        (Term::hard([a, b], supports(2, vec![Tuples::ANY, 3])), "`B` has no value at index 3"),
        (Term::hard([a], distance.clone()), "expected 2 variables"),
        (Term::hard([a, far], distance), "can overflow"),
        (Term::hard([a], Relation::Element(element)), "expected 2 entries"),
        (Term::hard([a], Relation::expression(Expr::Argument(1))), "no variable at position 1"),
        (Term::function([a, b], CostFunction::Dense(DenseTable::new(vec![Cost::ONE; 8]))), "expected 9 costs"),
        (Term::function([a], CostFunction::Sparse(sparse)), "`A` has no value at index 7"),
        (Term::function([a], CostFunction::Expression(CostExpression::new(Expr::Argument(0), 2))), "below its floor"),
    ] {
        assert_refused(network.add_term(term), cause);
    }
    assert_eq!(network.term_count(), 0);
}

#[test]
fn bad_tables_and_assignments_are_refused() {
    assert_refused(Tuples::new(2, vec![0, 1, 2]), "table cells");
    assert_refused(SparseTable::new(2, Cost::ZERO, vec![0, 1], vec![]), "table cells");
    assert_refused(SparseTable::new(1, Cost::ZERO, vec![Tuples::ANY], vec![Cost::ONE]), "wildcards");
    let mut network = Network::new();
    network.add_variables(["A", "B"], 1..=3).unwrap();
    assert_refused(network.cost(&[0]), "expected 2 values");
    assert_refused(network.cost(&[0, 3]), "`B` has no value at index 3");
}

#[test]
fn values_and_indexes_lead_to_each_other() {
    let ends = Domain::from([i64::MAX, 5, i64::MIN, 5]);
    assert!(ends.integers().eq([i64::MIN, 5, i64::MAX]));
    for domain in [ends, Domain::from(i64::MAX - 2..=i64::MAX), Domain::from(i64::MIN..i64::MIN + 3)] {
        assert!(domain.integers().map(|integer| domain.index_of(integer)).eq([0, 1, 2].map(Some)));
        assert_eq!(domain.index_of(0), None);
    }
    assert_eq!(Domain::from([3, 1, 2]), Domain::from(1..=3));
    let days = Domain::from_labelled([(5, "fri"), (1, "mon")]).unwrap();
    assert_eq!((days.value(0), days.integer(1), days.index_of_symbol("fri")), (Value::Symbol("mon"), 5, Some(1)));
}

#[test]
fn a_table_on_no_variable_holds_if_it_has_a_row() {
    let mut network = Network::new();
    network.require_one_of([], [[]]).unwrap();
    assert_eq!(network.cost(&[]), Ok(Cost::ZERO));
    network.require_one_of([], []).unwrap();
    assert_eq!(network.cost(&[]), Ok(Cost::FORBIDDEN));
}

#[test]
fn a_variable_of_another_network_is_refused() {
    let (mut network, mut other) = (Network::new(), Network::new());
    let [a, b] = network.add_variables(["A", "B"], 1..=3).unwrap();
    let [p, q] = other.add_variables(["P", "Q"], 1..=3).unwrap();
    assert_refused(network.require([a, q], |_| true), "number 1 comes from another network");
    assert_refused(network.require_all_different([a, p]), "another network");
    assert_refused(network.require_sum([(1, b), (1, q)], Comparison::Eq, 2), "another network");
    assert_refused(network.require_one_of([other.find_variable("P").unwrap()], [[1]]), "another network");
    assert_refused(network.add_goals([csp_core::Goal::minimise([p], Expr::Argument(0))]), "another network");

    // A copy takes the same handles, and a stored term names only positions.
    let id = network.require_all_different([a, b]).unwrap();
    assert!(network.clone().require([b], |_| true).is_ok());
    assert!(other.add_term(network.term(id).clone()).is_ok());
}
