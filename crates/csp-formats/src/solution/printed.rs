//! Solutions in what solvers print: the text of `arcwise solve`, and the `v` lines of Max-SAT solvers.

use csp_core::{Network, VarId};

use super::assignment::Assignment;
use super::given::{Coverage, Given, Indexes};
use crate::ReadError;
use crate::input::position_after;

/// Reads `text` if it is in one of these forms.
pub(super) fn read(network: &Network, text: &str, coverage: Coverage) -> Option<Result<Given, ReadError>> {
    let has_summary = ["status", "nodes"].iter().all(|label| row(text, label).is_some());
    let (indexes, objective) = if has_summary || lines(text).next()?.contains(" = ") {
        (answer(network, text, coverage), row(text, "objective").filter(|_| has_summary))
    } else if row(text, "v").is_some() && lines(text).all(is_competition_line) {
        (truth_values(network, text, coverage), row(text, "o"))
    } else {
        return None;
    };
    Some(indexes.map(|indexes| Given::new(indexes, objective)))
}

fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(['\n', '\r']).filter(|line| !line.trim_ascii().is_empty())
}

/// What follows `label` on the last line that starts with it and is no assignment.
fn row<'t>(text: &'t str, label: &str) -> Option<&'t str> {
    let rests = lines(text).filter_map(|line| line.strip_prefix(label)?.strip_prefix(' '));
    rests.map(str::trim_ascii).rfind(|rest| !rest.starts_with("= "))
}

fn is_competition_line(line: &str) -> bool {
    matches!(line.as_bytes(), [b'c', ..] | [b'd' | b'o' | b's' | b'v', b' ', ..] | [b'v'])
}

fn locate(error: ReadError, text: &str, part: &str) -> ReadError {
    error.at(position_after(&text.as_bytes()[..part.as_ptr().addr() - text.as_ptr().addr()]))
}

/// One line `name = value` for each variable, and then perhaps a summary.
fn answer(network: &Network, text: &str, coverage: Coverage) -> Result<Indexes, ReadError> {
    let is_summary = |line: &str| ["status", "violated"].iter().any(|label| row(line, label).is_some());
    let mut assignment = Assignment::new(network, coverage);
    let mut assignments = lines(text).take_while(|line| !is_summary(line)).peekable();
    if network.variable_count() > 0 && assignments.peek().is_none_or(|line| !line.contains(" = ")) {
        let status = row(text, "status").unwrap_or_default();
        return Err(ReadError::malformed(match status {
            "infeasible" | "unknown" => format!("the answer says `{status}`, and holds no solution"),
            _ => "the answer has no lines `name = value`; print one solution, without --quiet".to_owned(),
        }));
    }
    for line in assignments {
        assign(&mut assignment, network, line.trim_ascii()).map_err(|error| locate(error, text, line))?;
    }
    assignment.finish()
}

fn assign(assignment: &mut Assignment<'_>, network: &Network, line: &str) -> Result<(), ReadError> {
    // A name may itself hold ` = `, so each one is tried as the separator.
    let splits = || line.match_indices(" = ").map(|(at, mark)| (&line[..at], &line[at + mark.len()..]));
    let find = |name: &str| network.find_variable(name).or_else(|| network.find_variable(&unescape(name)));
    let (variable, value) = match splits().find_map(|(name, value)| Some((find(name.trim_ascii())?, value))) {
        Some(found) => found,
        None => {
            let (name, value) =
                splits().next().ok_or_else(|| ReadError::expected("`name = value`", line.as_bytes()))?;
            (assignment.variable(name)?, value)
        }
    };
    let value = value.trim_ascii();
    match network.domain(variable).index_of_symbol(value) {
        Some(index) => assignment.set_index(variable, index),
        None => assignment.set(variable, &unescape(value)),
    }
}

/// Undoes the escapes with which control characters are printed: `\n`, `\t`, `\r`, `\0` and `\u{1b}`.
fn unescape(mut rest: &str) -> String {
    let escape = |after: &str| match after.as_bytes().first()? {
        b'n' => Some(('\n', 1)),
        b't' => Some(('\t', 1)),
        b'r' => Some(('\r', 1)),
        b'0' => Some(('\0', 1)),
        _ => {
            let (digits, _) = after.strip_prefix("u{")?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + "u{}".len()))
        }
    };
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, len) = escape(after).unwrap_or(('\\', 0));
        text.push_str(before);
        text.push(character);
        rest = &after[len..];
    }
    text + rest
}

/// `v 0110` with a digit for each variable, or the older `v -1 2 3 -4`, which OPB solvers write as `v -x1 x2`.
fn truth_values(network: &Network, text: &str, coverage: Coverage) -> Result<Indexes, ReadError> {
    let mut assignment = Assignment::new(network, coverage);
    let last = row(text, "v").unwrap_or_default();
    if last.len() == network.variable_count() && last.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
        for (variable, digit) in network.variables().zip(last.bytes()) {
            assignment.set_index(variable, usize::from(digit - b'0'))?;
        }
        return assignment.finish();
    }
    let literals = lines(text).filter_map(|line| line.strip_prefix("v ")).flat_map(str::split_ascii_whitespace);
    for literal in literals.filter(|&literal| literal != "0") {
        let name = literal.strip_prefix('-').unwrap_or(literal);
        let number = name.parse::<usize>().ok().filter(|number| (1..=network.variable_count()).contains(number));
        let variable = number.map(|number| VarId::from_index(number - 1)).or_else(|| network.find_variable(name));
        let expected = || ReadError::expected("a literal, or a 0 or 1 for each variable", literal.as_bytes());
        let set = variable.ok_or_else(expected).and_then(|x| assignment.set_index(x, usize::from(name == literal)));
        set.map_err(|error| locate(error, text, literal))?;
    }
    assignment.finish()
}
