//! Networks with fewer solutions than the caller's. Each solution that is left costs what it did.

use std::borrow::Cow;

use csp_core::{Cost, Expr, Network, Operator, Relation, Term, Tuples, VarId};

use super::settings::{check_variable, index_of};
use crate::{Error, Options};

/// The network that is searched under `options`: with a constraint for each [fixed](Options::fix) variable, and with
/// the [bound](Options::bound) as its top. Give it to a filter, to `explain` or to a writer.
///
/// # Errors
/// If the options name a variable or value that the network lacks, or a bound where there is no objective.
pub fn restrict<'a>(network: &'a Network, options: &Options) -> Result<Cow<'a, Network>, Error> {
    let settings = &options.settings;
    settings.projection.iter().flat_map(|shown| shown.iter()).try_for_each(|&x| check_variable(network, x))?;
    let mut restricted = Cow::Borrowed(network);
    for &(variable, integer) in settings.fixed.iter() {
        let index = index_of(network, variable, integer)?;
        let name = format!("fixed {} = {}", network.variable_name(variable), network.domain(variable).value(index));
        add(restricted.to_mut(), Term::hard([variable], takes(network, variable, index)).named(name));
    }
    if let Some(bound) = settings.bound {
        if !network.has_objective() {
            return Err(Error::invalid(format!("the network has no objective to hold to the bound {bound}")));
        }
        let restricted = restricted.to_mut();
        restricted.set_top(network.top().min(network.units().top_for(bound)));
        // Under a low top every term is hard, and the objective must not vanish with that.
        restricted.set_units(network.units());
    }
    Ok(restricted)
}

/// Adds a term on the network's own variables and values.
pub(super) fn add(network: &mut Network, term: Term) {
    network.add_term(term).expect("a term on values of the network");
}

/// Holds when `variable` takes the value at `index`.
pub(super) fn takes(network: &Network, variable: VarId, index: usize) -> Relation {
    match row([index]) {
        Some(row) => Relation::Supports(row),
        None => Relation::expression(compare(Operator::Eq, 0, network.domain(variable).integer(index))),
    }
}

/// Requires some variable of `values` to take another value than the one at its index.
pub(super) fn nogood(network: &Network, values: &[(VarId, usize)]) -> Term {
    let relation = row(values.iter().map(|&(_, index)| index)).map(Relation::Conflicts).unwrap_or_else(|| {
        let tests = differences(network, values).chain([Expr::Constant(0), Expr::Constant(0)]);
        Relation::expression(Expr::apply(Operator::Or, tests))
    });
    Term::soft(values.iter().map(|&(variable, _)| variable), relation, Cost::FORBIDDEN)
}

/// For each of `values`, on a scope of their variables, the test that the variable takes another value.
pub(super) fn differences(network: &Network, values: &[(VarId, usize)]) -> impl Iterator<Item = Expr> {
    let test = |(position, &(x, index)): (usize, &(VarId, usize))| {
        compare(Operator::Ne, position, network.domain(x).integer(index))
    };
    values.iter().enumerate().map(test)
}

fn compare(operator: Operator, position: usize, integer: i64) -> Expr {
    Expr::apply(operator, [Expr::Argument(position), Expr::Constant(integer)])
}

/// A table of one row, unless that is empty or has an index too large for a table.
fn row(indexes: impl IntoIterator<Item = usize>) -> Option<Tuples> {
    let cell = |index: usize| u32::try_from(index).ok().filter(|&cell| cell != Tuples::ANY);
    let cells = indexes.into_iter().map(cell).collect::<Option<Vec<u32>>>().filter(|cells| !cells.is_empty())?;
    Tuples::new(cells.len(), cells).ok()
}
