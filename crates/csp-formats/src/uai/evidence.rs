//! Evidence files, which fix some variables of a UAI model.

use std::path::{Path, PathBuf};

use csp_core::{Relation, Term, Tuples, VarId};

use crate::builder::Builder;
use crate::format::{ARCHIVE_SUFFIXES, without_archive_suffix};
use crate::input::Input;
use crate::{Position, ReadError, Warning};

/// Applies the evidence in `named`, or else the file beside `model` if there is one.
pub(crate) fn apply(named: Option<&Path>, model: Option<&Path>, builder: &mut Builder) -> Result<(), ReadError> {
    let Some(path) = named.map(Path::to_owned).or_else(|| beside(model?)) else { return Ok(()) };
    let count = Input::with_file(&path, builder.limits, |input| read(input, &path, builder))?;
    builder.companions.push(path.clone());
    if named.is_none() && count > 0 {
        let message = format!("this evidence lies beside the model, and fixes {count} of its variables");
        builder.warn(Warning::new(message).in_file(&path));
    }
    Ok(())
}

fn beside(model: &Path) -> Option<PathBuf> {
    let names = [model.to_owned(), model.with_file_name(without_archive_suffix(model))];
    let candidates =
        names.into_iter().flat_map(|name| ["evid", "EVID"].map(|suffix| name.with_added_extension(suffix)));
    let packed = candidates.clone().flat_map(|name| ARCHIVE_SUFFIXES.map(|suffix| name.with_added_extension(suffix)));
    candidates.chain(packed).find(|candidate| candidate.is_file())
}

/// Gives the number of observations.
fn read(input: &mut Input<'_>, path: &Path, builder: &mut Builder) -> Result<usize, ReadError> {
    let mut numbers = Vec::new();
    while input.peek()?.is_some() {
        numbers.push((input.unsigned("a count, a variable number or a value index")?, input.position()));
        builder.check_room(3 * numbers.len())?;
    }
    let Some((&(first, _), rest)) = numbers.split_first() else {
        builder.warn(Warning::new("the file is empty, so there is no evidence").in_file(path));
        return Ok(0);
    };
    let observations = match sample(&numbers) {
        Some((observations, [])) => observations,
        _ => {
            let observations = first_of_samples(first, rest).ok_or_else(|| {
                let found = rest.len();
                ReadError::malformed(format!(
                    "{found} numbers follow the count {first}, which makes neither so many pairs nor so many samples"
                ))
            })?;
            if first > 1 {
                builder.warn(Warning::new(format!("only the first of {first} samples is used")).in_file(path));
            }
            observations
        }
    };
    for &[(variable, variable_place), (value, value_place)] in observations {
        let variable = below(variable, builder.network.variable_count(), "variable number", variable_place)?;
        let id = VarId::from_index(variable);
        let value = below(value, builder.network.domain(id).len(), "value index", value_place)?;
        let term = Term::hard([id], Relation::Supports(Tuples::new(1, vec![value as u32])?));
        builder.add_term(term.named(format!("evidence x{variable} = {value}")))?;
    }
    Ok(observations.len())
}

type Number = (u64, Position);

/// Splits off a count and that many pairs.
fn sample(numbers: &[Number]) -> Option<(&[[Number; 2]], &[Number])> {
    let (count, rest) = numbers.split_first()?;
    let (pairs, rest) = rest.split_at_checked(usize::try_from(count.0).ok()?.checked_mul(2)?)?;
    Some((pairs.as_chunks().0, rest))
}

/// The first sample, if `numbers` are exactly `count` of them.
fn first_of_samples(count: u64, numbers: &[Number]) -> Option<&[[Number; 2]]> {
    let rest = (0..count).try_fold(numbers, |rest, _| Some(sample(rest)?.1))?;
    sample(numbers).filter(|_| rest.is_empty()).map(|(pairs, _)| pairs)
}

fn below(number: u64, count: usize, what: &str, place: Position) -> Result<usize, ReadError> {
    let index = usize::try_from(number).ok().filter(|&index| index < count);
    index.ok_or_else(|| ReadError::malformed(format!("expected a {what} below {count}, found `{number}`")).at(place))
}
