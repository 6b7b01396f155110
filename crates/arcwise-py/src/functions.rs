//! Functions of lists, and the global constraints.

use arcwise::model::{self, Allowed, AnyExpr};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyTuple};

use crate::arguments::{Flat, Item, One, members};
use crate::decimal::Decimal;
use crate::error::invalid;
use crate::expr::{IntExpr, Statement};

type Integers = Flat<model::IntExpr>;
type Operands = Flat<AnyExpr>;
type Rows<T> = One<Vec<Vec<T>>>;

/// The sum of `items`. A true statement counts as 1.
#[pyfunction]
pub(crate) fn sum(items: Flat<Decimal>) -> IntExpr {
    IntExpr(Decimal::reduce(items.0, model::sum))
}

/// The sum of each of `weights` times the item at its position.
#[pyfunction]
pub(crate) fn dot(weights: Flat<Decimal>, items: Flat<Decimal>) -> PyResult<IntExpr> {
    if weights.0.len() != items.0.len() {
        return Err(invalid(format!("there are {} weights but {} items", weights.0.len(), items.0.len())));
    }
    let products = weights.0.into_iter().zip(items.0).map(|(weight, item)| weight.times(item));
    Ok(sum(Flat(products.collect::<PyResult<_>>()?)))
}

/// The least of `items`, given one by one or as a list.
#[pyfunction]
#[pyo3(signature = (*items))]
pub(crate) fn min(items: &Bound<'_, PyTuple>) -> PyResult<IntExpr> {
    Ok(IntExpr(Decimal::reduce(items.extract::<Flat<_>>()?.0, model::min)))
}

/// The greatest of `items`, given one by one or as a list.
#[pyfunction]
#[pyo3(signature = (*items))]
pub(crate) fn max(items: &Bound<'_, PyTuple>) -> PyResult<IntExpr> {
    Ok(IntExpr(Decimal::reduce(items.extract::<Flat<_>>()?.0, model::max)))
}

/// The first position of the least of `items`.
#[pyfunction]
pub(crate) fn arg_min(items: Integers) -> IntExpr {
    IntExpr::whole(model::arg_min(items.0))
}

/// The first position of the greatest of `items`.
#[pyfunction]
pub(crate) fn arg_max(items: Integers) -> IntExpr {
    IntExpr::whole(model::arg_max(items.0))
}

/// How many of `items` equal `value`.
#[pyfunction]
pub(crate) fn count(items: Operands, value: One<AnyExpr>) -> IntExpr {
    IntExpr::whole(model::count(items.0, value.0))
}

/// How many distinct values `items` take.
#[pyfunction]
pub(crate) fn n_values(items: Operands) -> IntExpr {
    IntExpr::whole(model::n_values(items.0))
}

/// The one of `entries` at position `index`, from 0. `Array(entries)[index]` is the same.
#[pyfunction]
pub(crate) fn element(entries: One<Vec<Decimal>>, index: One<model::IntExpr>) -> IntExpr {
    IntExpr(Decimal::reduce(entries.0, |entries| model::element(entries, index.0)))
}

/// The entry of `rows` at `row` and `column`, from 0. `Array(rows)[row, column]` is the same.
#[pyfunction]
pub(crate) fn element_2d(rows: Rows<Decimal>, row: One<model::IntExpr>, column: One<model::IntExpr>) -> IntExpr {
    let lengths: Vec<usize> = rows.0.iter().map(Vec::len).collect();
    IntExpr(Decimal::reduce(rows.0.concat(), |entries| {
        let mut entries = entries.into_iter();
        let rows = lengths.into_iter().map(|len| entries.by_ref().take(len).collect::<Vec<_>>());
        model::element_2d(rows, row.0, column.0)
    }))
}

/// `then` where `condition` is true, and `otherwise` where it is false.
#[pyfunction]
pub(crate) fn if_then_else(condition: One<model::BoolExpr>, then: One<Decimal>, otherwise: One<Decimal>) -> IntExpr {
    IntExpr(then.0.zip(otherwise.0, |then, otherwise| model::if_then_else(condition.0, then, otherwise)))
}

/// Every one of `statements` is true.
#[pyfunction]
pub(crate) fn all(statements: Flat<model::BoolExpr>) -> Statement {
    Statement(model::all(statements.0))
}

/// At least one of `statements` is true.
#[pyfunction]
pub(crate) fn any(statements: Flat<model::BoolExpr>) -> Statement {
    Statement(model::any(statements.0))
}

/// No two of `items` are equal, unless their value is one of `exceptions`.
#[pyfunction]
#[pyo3(signature = (items, *, exceptions = None))]
pub(crate) fn all_different(items: Operands, exceptions: Option<Operands>) -> Statement {
    Statement(model::all_different_except(items.0, exceptions.map_or_else(Vec::new, |values| values.0)))
}

/// No two of `lists` are equal at every position.
#[pyfunction]
pub(crate) fn all_different_lists(lists: Rows<AnyExpr>) -> Statement {
    Statement(model::all_different_lists(lists.0))
}

/// All of `items` are equal.
#[pyfunction]
pub(crate) fn all_equal(items: Operands) -> Statement {
    Statement(model::all_equal(items.0))
}

/// Each of `items` is at most the next, or less than the next if `strict`.
#[pyfunction]
#[pyo3(signature = (items, *, strict = false))]
pub(crate) fn increasing(items: Integers, strict: bool) -> Statement {
    Statement(if strict { model::strictly_increasing(items.0) } else { model::increasing(items.0) })
}

/// Each of `lists` is at most the next in lexicographic order, or less than the next if `strict`.
#[pyfunction]
#[pyo3(signature = (lists, *, strict = false))]
pub(crate) fn lex_increasing(lists: Rows<model::IntExpr>, strict: bool) -> Statement {
    Statement(if strict { model::lex_strictly_increasing(lists.0) } else { model::lex_increasing(lists.0) })
}

/// Each key of `occurrences` is taken by so many `items`: a number, an expression or a `range`. Other values are free.
#[pyfunction]
pub(crate) fn cardinality(items: Operands, occurrences: &Bound<'_, PyMapping>) -> PyResult<Statement> {
    let pairs: Vec<(One<AnyExpr>, One<Allowed>)> = occurrences.items()?.extract()?;
    Ok(Statement(model::cardinality(items.0, pairs.into_iter().map(|(value, times)| (value.0, times.0)))))
}

/// An item takes one of `values` only if an earlier item takes the value before it.
///
/// This breaks the symmetry between values that are interchangeable, such as colours or bins.
#[pyfunction]
pub(crate) fn precedence(items: Operands, values: Operands) -> Statement {
    Statement(model::precedence(items.0, values.0))
}

/// Numbers for the states of an automaton, which may be any hashable objects.
struct States<'py>(Bound<'py, PyDict>);

impl<'py> States<'py> {
    fn number(&self, state: &Bound<'py, PyAny>) -> PyResult<usize> {
        self.0.call_method1("setdefault", (state, self.0.len()))?.extract()
    }

    fn transitions(&self, triples: &Bound<'py, PyAny>) -> PyResult<Vec<(usize, AnyExpr, usize)>> {
        let transition = |triple: PyResult<Bound<'py, PyAny>>| {
            let [from, value, to]: [Bound<'py, PyAny>; 3] = triple?.extract()?;
            Ok((self.number(&from)?, AnyExpr::read(&value)?, self.number(&to)?))
        };
        members(triples)?.map(transition).collect()
    }
}

/// An automaton reads `items` from the state `start`, and ends in one of `finals`.
///
/// A transition is the state that it leaves, the value that it reads and the state that it enters. States are any
/// hashable objects, and the automaton need not be deterministic.
#[pyfunction]
pub(crate) fn regular<'py>(
    items: Operands,
    start: &Bound<'py, PyAny>,
    transitions: &Bound<'py, PyAny>,
    finals: &Bound<'py, PyAny>,
) -> PyResult<Statement> {
    let states = States(PyDict::new(start.py()));
    let finals = members(finals)?.map(|state| states.number(&state?)).collect::<PyResult<Vec<_>>>()?;
    Ok(Statement(model::regular(items.0, states.number(start)?, states.transitions(transitions)?, finals)))
}

/// `items` spell a path of a decision diagram, from its one root to its one terminal.
///
/// An arc is the node that it leaves, the value that it reads and the node that it enters.
#[pyfunction]
pub(crate) fn mdd(items: Operands, arcs: &Bound<'_, PyAny>) -> PyResult<Statement> {
    Ok(Statement(model::mdd(items.0, States(PyDict::new(arcs.py())).transitions(arcs)?)))
}

/// Each list is the inverse of the other: `inverse[forward[i]] == i`.
#[pyfunction]
pub(crate) fn channel(forward: Integers, inverse: Integers) -> Statement {
    Statement(model::channel(forward.0, inverse.0))
}

/// Going from each node to the one that `successors` names at its position makes one tour of all the nodes.
#[pyfunction]
pub(crate) fn circuit(successors: Integers) -> Statement {
    Statement(model::circuit(successors.0))
}

/// As `circuit`, but a node that is its own successor is left out. The tour has at least two nodes.
#[pyfunction]
pub(crate) fn subcircuit(successors: Integers) -> Statement {
    Statement(model::subcircuit(successors.0))
}

/// Each item goes to the bin that `bins` names at its position, and the `sizes` in each bin add up to its load.
///
/// There is one bin for each of `loads`, from 0. A load is an expression or a `range`: `range(11)` holds up to 10.
#[pyfunction]
pub(crate) fn bin_packing(bins: Integers, sizes: Integers, loads: One<Vec<Allowed>>) -> Statement {
    Statement(model::bin_packing(bins.0, sizes.0, loads.0))
}

/// So many of each item weigh at most `capacity`, and are worth at least `profit`.
#[pyfunction]
pub(crate) fn knapsack(
    amounts: Integers,
    weights: Integers,
    capacity: One<model::IntExpr>,
    profits: Integers,
    profit: One<model::IntExpr>,
) -> Statement {
    Statement(model::knapsack(amounts.0, weights.0, capacity.0, profits.0, profit.0))
}

/// What leaves each node, less what enters it, is the node's balance.
///
/// Each of `arcs` is a pair of positions in `balances`, and carries the amount at its own position in `amounts`.
#[pyfunction]
pub(crate) fn flow(amounts: Integers, arcs: &Bound<'_, PyAny>, balances: Integers) -> PyResult<Statement> {
    let arcs = members(arcs)?.map(|arc| Ok(arc?.extract::<[usize; 2]>()?.into())).collect::<PyResult<Vec<_>>>()?;
    Ok(Statement(model::flow(amounts.0, arcs, balances.0)))
}

/// `columns` match one of `rows`. For a table of conflicts, negate it with `~`.
///
/// A cell is a value, an expression, a `range`, or `...` for anything.
#[pyfunction]
pub(crate) fn table(columns: Operands, rows: &Bound<'_, PyAny>) -> PyResult<Statement> {
    // NumPy makes Python's integers much sooner than its own scalars.
    let listed = rows.getattr_opt("tolist")?.map(|to_list| to_list.call0()).transpose()?;
    Ok(Statement(model::table(columns.0, Vec::<Vec<Allowed>>::read(listed.as_ref().unwrap_or(rows))?)))
}
