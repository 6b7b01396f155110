//! Solutions as toulbar2 writes them: indexes, value names or `name=value`, in the order of the variables.

use csp_core::{Network, VarId};

use super::assignment::Assignment;
use super::given::{Coverage, Indexes};
use crate::ReadError;
use crate::input::position_after;
use crate::json::unescape;

pub(super) fn read(network: &Network, text: &str, coverage: Coverage) -> Result<Indexes, ReadError> {
    let count = network.variable_count();
    // Pairs that name their variables need not give them all.
    let is_named =
        |text: &&str| !text.trim_ascii().is_empty() && text.split_ascii_whitespace().all(|word| word.contains('='));
    let words = last_solution(text, count).or(Some(text).filter(|_| coverage == Coverage::Partial).filter(is_named));
    let words = words.ok_or_else(|| ReadError::malformed(why_no_solution(text, count)))?;
    let mut assignment = Assignment::new(network, coverage);
    for (position, word) in words.split_ascii_whitespace().enumerate() {
        let place = || position_after(&text.as_bytes()[..word.as_ptr().addr() - text.as_ptr().addr()]);
        let variable = (position < count).then(|| VarId::from_index(position));
        assign(&mut assignment, network, variable, word).map_err(|error| error.at(place()))?;
    }
    assignment.finish()
}

/// The part of `text` that has one word for each variable.
fn last_solution(text: &str, count: usize) -> Option<&str> {
    let is_whole = |part: &&str| part.split_ascii_whitespace().count() == count;
    if let Some(indexes) = last_uai_result(text, count) {
        return Some(indexes);
    }
    // When it enumerates, toulbar2 writes a line for each solution.
    let mut lines = text.split(['\n', '\r']).filter(|line| !line.trim_ascii().is_empty());
    Some(text).filter(is_whole).or_else(|| lines.clone().all(|line| is_whole(&line)).then(|| lines.next_back())?)
}

/// A UAI result names its task, and may go on with better answers after each `-BEGIN-`. An answer is the number of
/// variables and their indexes, or else a number of samples and that many such answers.
fn last_uai_result(text: &str, count: usize) -> Option<&str> {
    let (task, answers) = text.trim_start().split_once(char::is_whitespace)?;
    let answers = ["MPE", "MAP"].contains(&task).then_some(answers)?;
    // A solver that was killed may have left its last answer unfinished.
    answers.rsplit("-BEGIN-").find_map(|answer| {
        let words: Vec<&str> = answer.split_ascii_whitespace().filter(|&word| word != task).collect();
        let is_counted = |samples: &&[&str]| {
            samples.len().is_multiple_of(count + 1) && samples.chunks(count + 1).all(|one| one[0].parse() == Ok(count))
        };
        let (first, rest) = words.split_first()?;
        let after_sample_count = Some(rest).filter(|rest| first.parse() == Ok(rest.len() / (count + 1)));
        let samples = after_sample_count.filter(is_counted).or(Some(&words[..]).filter(is_counted))?;
        let (size, last) = (samples.rchunks(count + 1).next()?[0], samples.last()?);
        let end_of = |word: &str| word.as_ptr().addr() + word.len() - text.as_ptr().addr();
        Some(&text[end_of(size)..end_of(last)])
    })
}

fn why_no_solution(text: &str, count: usize) -> String {
    let answer = ["s UNSATISFIABLE", "s UNKNOWN", "s UNSUPPORTED", "s SATISFIABLE", "s OPTIMUM FOUND"];
    if let Some(answer) = answer.into_iter().find(|answer| text.contains(answer)) {
        return format!("the solver's output says `{answer}`, and holds no solution");
    }
    match text.split_ascii_whitespace().count() {
        0 => "the file is empty, as a solver leaves it when it finds no solution".to_owned(),
        found => format!("expected {count} values separated by spaces, one for each variable, found {found}"),
    }
}

fn assign(
    assignment: &mut Assignment<'_>,
    network: &Network,
    variable: Option<VarId>,
    word: &str,
) -> Result<(), ReadError> {
    let variable = variable.ok_or_else(|| ReadError::malformed("there are more values than variables"))?;
    if let Ok(index) = word.parse() {
        return assignment.set_index(variable, index);
    }
    // toulbar2 repeats the escapes of a `.cfn` file as they stand.
    let mut plain = String::new();
    unescape(word, &mut plain);
    match plain.rsplit_once('=').filter(|_| network.domain(variable).index_of_symbol(&plain).is_none()) {
        Some((name, value)) => assignment.set(assignment.variable(name)?, value),
        None => assignment.set(variable, &plain),
    }
}
