//! Global constraints. Each is a [`BoolExpr`], so it can be negated, implied, counted or made soft like any other.

use std::collections::BTreeMap;

use csp_core::{
    AllDifferent, Automaton, BinPacking, Bins, Cardinality, Channel, Circuit, DifferentLists, Expr, Lex, Operator,
    Precedence, Regular, Relation, Transition,
};

use super::allowed::targets;
use super::expr::{integer, integers, operand, operands};
use super::node::{Kind, Node};
use super::operators::matching;
use super::{Allowed, BoolExpr, Error, IntExpr, Operand, all, dot, sum};

/// The constraint that `build` makes of these groups of operands.
pub(super) fn global<const N: usize>(
    groups: [Vec<Node>; N],
    build: impl Fn([Vec<Expr>; N]) -> Result<Relation, Error> + Send + Sync + 'static,
) -> BoolExpr {
    let lengths = groups.each_ref().map(Vec::len);
    let regroup = move |flat: Vec<Expr>| {
        let mut flat = flat.into_iter();
        build(lengths.map(|len| flat.by_ref().take(len).collect()))
    };
    BoolExpr(Node::new(Kind::Global(Box::new(regroup)), groups.into_iter().flatten().collect()))
}

/// The constraint that `build` makes, unless `check` failed.
pub(super) fn checked(check: Result<(), Error>, build: impl FnOnce() -> BoolExpr) -> BoolExpr {
    BoolExpr(Node::or_invalid(check.map(|()| build().0)))
}

fn constants(values: &[Expr], what: &str) -> Result<Vec<i64>, Error> {
    let constant = |value: &Expr| match value {
        Expr::Constant(constant) => Ok(*constant),
        _ => Err(Error::invalid(format!("{what} must be constants"))),
    };
    values.iter().map(constant).collect()
}

/// The constraint that `build` makes of `lists`, which must be equally long.
fn on_lists(lists: Vec<Vec<Node>>, build: impl Fn(Vec<Vec<Expr>>) -> Relation + Send + Sync + 'static) -> BoolExpr {
    let (count, len) = (lists.len(), lists.first().map_or(0, Vec::len));
    let fits = |list: &Vec<Node>| Error::expect_pairs((len, "items in one list"), (list.len(), "in another"));
    let check = lists.iter().try_for_each(fits).and_then(|()| Node::expect_one_sort(lists.iter().flatten()));
    checked(check, || {
        global([lists.concat()], move |[flat]| {
            Ok(build((0..count).map(|at| flat[at * len..][..len].to_vec()).collect()))
        })
    })
}

/// No two of `items` are equal.
pub fn all_different<T: Operand>(items: impl IntoIterator<Item = T>) -> BoolExpr {
    all_different_except(items, Vec::<T>::new())
}

/// No two of `items` are equal, unless their value is one of `exceptions`.
pub fn all_different_except<T: Operand>(
    items: impl IntoIterator<Item = T>,
    exceptions: impl IntoIterator<Item: Operand<Sort = T::Sort>>,
) -> BoolExpr {
    let (items, exceptions) = (operands(items), operands(exceptions));
    checked(Node::expect_one_sort(items.iter().chain(&exceptions)), || {
        global([items, exceptions], |[items, exceptions]| {
            Ok(Relation::AllDifferent(AllDifferent::new(items).except(constants(&exceptions, "the exceptions")?)))
        })
    })
}

/// No two of `lists` are equal at every position.
pub fn all_different_lists(lists: impl IntoIterator<Item: IntoIterator<Item: Operand>>) -> BoolExpr {
    on_lists(lists.into_iter().map(operands).collect(), |lists| Relation::DifferentLists(DifferentLists::new(lists)))
}

/// All of `items` are equal.
pub fn all_equal(items: impl IntoIterator<Item: Operand>) -> BoolExpr {
    all(operands(items).windows(2).map(|pair| matching(Operator::Eq, pair.to_vec())))
}

/// Each of `items` is at most the next.
pub fn increasing(items: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    chain(Operator::Le, &integers(items))
}

/// Each of `items` is less than the next.
pub fn strictly_increasing(items: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    chain(Operator::Lt, &integers(items))
}

fn chain(operator: Operator, items: &[Node]) -> BoolExpr {
    all(items.windows(2).map(|pair| BoolExpr(Node::apply(operator, pair))))
}

/// Each of `lists` is at most the next, in lexicographic order. For a matrix, ask it of the rows and of the columns.
pub fn lex_increasing(lists: impl IntoIterator<Item: IntoIterator<Item: Into<IntExpr>>>) -> BoolExpr {
    on_lists(lists.into_iter().map(integers).collect(), |lists| Relation::Lex(Lex::new(lists)))
}

/// Each of `lists` is less than the next, in lexicographic order.
pub fn lex_strictly_increasing(lists: impl IntoIterator<Item: IntoIterator<Item: Into<IntExpr>>>) -> BoolExpr {
    on_lists(lists.into_iter().map(integers).collect(), |lists| Relation::Lex(Lex::new(lists).strict()))
}

/// Each value of `occurrences` is taken by as many `items` as it allows. Other values are free.
///
/// ```
/// use arcwise::model::{Model, cardinality};
///
/// let mut model = Model::new();
/// let shifts = model.symbol_vars("shift", 3, ["day", "night", "off"])?;
/// model.add(cardinality(&shifts, [("day", 1..=2), ("night", 1..=1)]))?;
/// assert_eq!(model.count()?.count(), Some(9));
/// # Ok::<(), arcwise::model::Error>(())
/// ```
pub fn cardinality<T: Operand>(
    items: impl IntoIterator<Item = T>,
    occurrences: impl IntoIterator<Item = (impl Operand<Sort = T::Sort>, impl Into<Allowed>)>,
) -> BoolExpr {
    let (values, times): (Vec<Node>, Vec<Allowed>) =
        occurrences.into_iter().map(|(value, times)| (operand(value), times.into())).unzip();
    let (items, (tests, limits)) = (operands(items), Allowed::split(times));
    checked(Node::expect_one_sort(items.iter().chain(&values)).and(expect_integers(&limits)), || {
        global([items, values, limits], move |[items, values, limits]| {
            Ok(Relation::Cardinality(Cardinality::new(items, values.into_iter().zip(targets(&tests, limits)))))
        })
    })
}

fn expect_integers(nodes: &[Node]) -> Result<(), Error> {
    Node::expect_one_sort(nodes.iter().chain([&Node::Constant(0)]))
}

/// An item takes one of `values` only if an earlier item takes the value before it.
///
/// This breaks the symmetry between values that are interchangeable, such as colours or bins.
pub fn precedence<T: Operand>(
    items: impl IntoIterator<Item = T>,
    values: impl IntoIterator<Item: Operand<Sort = T::Sort>>,
) -> BoolExpr {
    let (items, values) = (operands(items), operands(values));
    checked(Node::expect_one_sort(items.iter().chain(&values)), || {
        global([items, values], |[items, values]| {
            Ok(Relation::Precedence(Precedence::new(items, constants(&values, "the values of a precedence")?)))
        })
    })
}

/// An automaton reads `items` from the state `start`, and ends in one of `finals`.
///
/// A transition is the state that it leaves, the value that it reads and the state that it enters. States are of any
/// ordered type, and the automaton need not be deterministic.
///
/// ```
/// use arcwise::model::{Model, regular};
///
/// let mut model = Model::new();
/// let week = model.symbol_vars("day", 4, ["work", "off"])?;
/// let never_twice = [("rested", "off", "rested"), ("rested", "work", "tired"), ("tired", "off", "rested")];
/// model.add(regular(&week, "rested", never_twice, ["rested", "tired"]))?;
/// assert_eq!(model.count()?.count(), Some(8));
/// # Ok::<(), arcwise::model::Error>(())
/// ```
pub fn regular<T: Operand, S: Ord>(
    items: impl IntoIterator<Item = T>,
    start: S,
    transitions: impl IntoIterator<Item = (S, impl Operand<Sort = T::Sort>, S)>,
    finals: impl IntoIterator<Item = S>,
) -> BoolExpr {
    let mut states = BTreeMap::new();
    let start = number(&mut states, start);
    let finals: Vec<u32> = finals.into_iter().map(|state| number(&mut states, state)).collect();
    accepted(operands(items), states, transitions, move |arcs| Ok(Automaton::new(start, arcs, finals.clone())))
}

/// `items` spell a path of a multi-valued decision diagram, from its one root to its one terminal.
///
/// An arc is the node that it leaves, the value that it reads and the node that it enters.
pub fn mdd<T: Operand, S: Ord>(
    items: impl IntoIterator<Item = T>,
    arcs: impl IntoIterator<Item = (S, impl Operand<Sort = T::Sort>, S)>,
) -> BoolExpr {
    accepted(operands(items), BTreeMap::new(), arcs, |arcs| Ok(Automaton::from_diagram(arcs)?))
}

fn number<S: Ord>(states: &mut BTreeMap<S, u32>, state: S) -> u32 {
    let next = states.len() as u32;
    *states.entry(state).or_insert(next)
}

fn accepted<S: Ord>(
    items: Vec<Node>,
    mut states: BTreeMap<S, u32>,
    transitions: impl IntoIterator<Item = (S, impl Operand, S)>,
    automaton: impl Fn(Vec<Transition>) -> Result<Automaton, Error> + Send + Sync + 'static,
) -> BoolExpr {
    let numbered = |(from, label, to)| ((number(&mut states, from), number(&mut states, to)), operand(label));
    let (ends, labels): (Vec<(u32, u32)>, Vec<Node>) = transitions.into_iter().map(numbered).unzip();
    checked(Node::expect_one_sort(items.iter().chain(&labels)), || {
        global([items, labels], move |[items, labels]| {
            let labelled = ends.iter().zip(constants(&labels, "the values that transitions read")?);
            let arcs = labelled.map(|(&(from, to), label)| (from, label, to)).collect();
            Ok(Relation::Regular(Regular::new(items, automaton(arcs)?)))
        })
    })
}

/// Each list is the inverse of the other: `inverse[forward[i]] == i`. If `inverse` is longer, its other items are free.
pub fn channel(
    forward: impl IntoIterator<Item: Into<IntExpr>>,
    inverse: impl IntoIterator<Item: Into<IntExpr>>,
) -> BoolExpr {
    global([integers(forward), integers(inverse)], |[forward, inverse]| {
        Ok(Relation::Channel(Channel::new(forward, inverse)))
    })
}

/// Going from each node to the one that `successors` names at its position makes one tour of all the nodes.
pub fn circuit(successors: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    let successors: Vec<IntExpr> = successors.into_iter().map(Into::into).collect();
    match successors.as_slice() {
        [] => true.into(),
        [only] => only.eq(0),
        _ => all(successors.iter().enumerate().map(|(node, next)| next.ne(node))) & subcircuit(&successors),
    }
}

/// As [`circuit`], but a node that is its own successor is left out. The tour has at least two nodes.
pub fn subcircuit(successors: impl IntoIterator<Item: Into<IntExpr>>) -> BoolExpr {
    global([integers(successors)], |[successors]| Ok(Relation::Circuit(Circuit::new(successors))))
}

/// Each item goes to the bin that `bins` names at its position, and the `sizes` in each bin add up to an allowed load.
///
/// There is one bin for each of `loads`, from 0. A capacity is a range such as `..=10`, and a variable equals the load.
///
/// ```
/// use arcwise::model::{Model, bin_packing};
///
/// let mut model = Model::new();
/// let bins = model.int_vars("bin", 3, 0..2)?;
/// model.add(bin_packing(&bins, [4, 3, 2], [..=5, ..=4]))?;
/// assert_eq!(model.solve()?.best()?[bins[0]], 1);
/// # Ok::<(), arcwise::model::Error>(())
/// ```
pub fn bin_packing(
    bins: impl IntoIterator<Item: Into<IntExpr>>,
    sizes: impl IntoIterator<Item: Into<IntExpr>>,
    loads: impl IntoIterator<Item: Into<Allowed>>,
) -> BoolExpr {
    let (bins, sizes) = (integers(bins), integers(sizes));
    let (tests, limits) = Allowed::split(loads.into_iter().map(Into::into));
    checked(Error::expect_pairs((bins.len(), "items"), (sizes.len(), "sizes")).and(expect_integers(&limits)), || {
        global([bins, sizes, limits], move |[bins, sizes, limits]| {
            let items = constants(&sizes, "the sizes of items")?.into_iter().zip(bins);
            Ok(Relation::BinPacking(BinPacking::new(items, Bins::Listed(targets(&tests, limits)))))
        })
    })
}

/// So many of each item weigh at most `capacity`, and are worth at least `profit`.
pub fn knapsack(
    amounts: impl IntoIterator<Item: Into<IntExpr>>,
    weights: impl IntoIterator<Item: Into<IntExpr>>,
    capacity: impl Into<IntExpr>,
    profits: impl IntoIterator<Item: Into<IntExpr>>,
    profit: impl Into<IntExpr>,
) -> BoolExpr {
    let amounts: Vec<IntExpr> = amounts.into_iter().map(Into::into).collect();
    dot(weights, &amounts).le(capacity) & dot(profits, &amounts).ge(profit)
}

/// What leaves each node, less what enters it, is the node's balance.
///
/// Each of `arcs` goes from one position of `balances` to another, and carries the amount at its position in `amounts`.
pub fn flow(
    amounts: impl IntoIterator<Item: Into<IntExpr>>,
    arcs: impl IntoIterator<Item = (usize, usize)>,
    balances: impl IntoIterator<Item: Into<IntExpr>>,
) -> BoolExpr {
    let (amounts, arcs, balances) = (integers(amounts), Vec::from_iter(arcs), integers(balances));
    if let Some(node) = arcs.iter().map(|&(from, to)| from.max(to)).find(|&node| node >= balances.len()) {
        return BoolExpr(Node::invalid(format!("an arc meets node {node}, which has no balance")));
    }
    checked(Error::expect_pairs((amounts.len(), "amounts"), (arcs.len(), "arcs")), || {
        let mut outflows = vec![Vec::new(); balances.len()];
        for (amount, (from, to)) in amounts.into_iter().map(IntExpr).zip(arcs) {
            outflows[to].push(-&amount);
            outflows[from].push(amount);
        }
        all(outflows
            .into_iter()
            .zip(balances)
            .map(|(outflow, balance)| BoolExpr(Node::apply(Operator::Eq, [integer(sum(outflow)), balance]))))
    })
}
