//! The `.qpbo` format: a quadratic function `x' W x` of two-valued variables, given by one triangle of the symmetric
//! matrix `W`.

use csp_core::{Cost, Domain, Term, VarId};

use crate::builder::Builder;
use crate::input::{ExactCosts, Input, Number, parse_unsigned};
use crate::{Limit, ReadError};

const HEADER: &str = "a .qpbo file starts with two integers, with no title or comment above";
/// An entry that waits to be added takes as much memory as this many costs.
const ENTRIES_PER_ENTRY: usize = 6;

pub(crate) fn read(input: &mut Input<'_>, builder: &mut Builder) -> Result<(), ReadError> {
    let mut number = |what| input.signed(what).map_err(|error| error.context(HEADER));
    // The signs of the two counts choose the values and the sense.
    let (variables, count) = (number("the number of variables")?, number("the number of entries")?);
    let (values, is_maximising) = (if variables < 0 { [-1, 1] } else { [0, 1] }, count < 0);
    let variables = builder.limits.check(Limit::Variables, variables.unsigned_abs())?;
    let count = builder.limits.check(Limit::Terms, count.unsigned_abs())?;
    for number in 1..=variables {
        builder.add_variable(format!("x{number}"), Domain::from_integers(values))?;
    }
    let mut entries = Vec::new();
    for at in 0..count {
        builder.store(ENTRIES_PER_ENTRY)?;
        let entry =
            entry(input, variables).map_err(|error| error.context(format_args!("in entry {} of {count}", at + 1)));
        entries.push(entry?);
    }
    input.expect_end(format_args!("the {count} entries that the first line declares"))?;

    // An entry off the diagonal counts twice, and with values of both signs it spans twice its size.
    let costs = ExactCosts::of(entries.iter().flat_map(|entry| [entry.2; 4]), builder)?;
    let (mut offset, mut total) = (0, Cost::ZERO);
    for (row, column, coefficient) in entries {
        let weight = costs.scaled(if is_maximising { coefficient.negated() } else { coefficient });
        let (scope, products): (Vec<VarId>, Vec<i64>) = if row == column {
            (vec![row], values.map(|x| x * x).into())
        } else {
            (vec![row, column], values.iter().flat_map(|x| values.map(|y| 2 * x * y)).collect())
        };
        let amounts = products.iter().map(|&product| weight * i128::from(product));
        let least = amounts.clone().min().unwrap_or(0);
        let table: Vec<Cost> = amounts.map(|amount| Cost::new((amount - least) as u64)).collect();
        offset += least;
        total += table.iter().copied().max().unwrap_or_default();
        let function = builder.dense(table)?;
        builder.add_term(Term::function(scope, function))?;
    }
    let units = costs.units()?.with_offset(offset);
    builder.set_objective(if is_maximising { units.maximising() } else { units }, total)
}

fn entry(input: &mut Input<'_>, variables: usize) -> Result<(VarId, VarId, Number), ReadError> {
    let variable = |token: &[u8]| {
        let number = parse_unsigned(token).filter(|number| (1..=variables as u64).contains(number))?;
        Some(VarId::from_index(number as usize - 1))
    };
    let what = format_args!("a variable number from 1 to {variables}");
    let (row, column) = (input.parsed(what, variable)?, input.parsed(what, variable)?);
    Ok((row, column, input.parsed("a finite coefficient", Number::parse)?))
}
