//! The pieces of the output for people.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};
use std::time::Duration;

use arcwise::{Domain, Value};

/// Shorter runs of integers are easier to read in full.
const SHORTEST_RANGE: usize = 4;

/// A line of a summary.
pub(crate) fn row(out: &mut impl Write, label: &str, value: impl Display) -> io::Result<()> {
    writeln!(out, "{label:<12} {}", Visible(value))
}

/// A line of a summary, if there is a value.
pub(crate) fn row_if(out: &mut impl Write, label: &str, value: Option<impl Display>) -> io::Result<()> {
    value.map_or(Ok(()), |value| row(out, label, value))
}

pub(crate) fn integers(integers: &[i64]) -> String {
    integers.iter().map(i64::to_string).collect::<Vec<_>>().join(", ")
}

pub(crate) fn seconds(time: Duration) -> String {
    format!("{:.3} s", time.as_secs_f64())
}

/// The values at these indexes as a set, with runs of integers shortened: `{1, 3..9}`.
pub(crate) fn value_set(domain: &Domain, indexes: impl Iterator<Item = usize>) -> String {
    let values: Vec<Value<'_>> = indexes.map(|index| domain.value(index)).collect();
    let follows =
        |a: &Value<'_>, b: &Value<'_>| matches!((a, b), (Value::Integer(a), Value::Integer(b)) if a.abs_diff(*b) == 1);
    let mut parts = Vec::new();
    for run in values.chunk_by(follows) {
        match run {
            [first, .., last] if run.len() >= SHORTEST_RANGE => parts.push(format!("{first}..{last}")),
            _ => parts.extend(run.iter().map(Value::to_string)),
        }
    }
    format!("{{{}}}", parts.join(", "))
}

/// Text with its control characters escaped, so that a name from a file cannot break a line or steer the terminal.
#[derive(Debug)]
pub(crate) struct Visible<T>(pub(crate) T);

impl<T: Display> Display for Visible<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Escaping(f), "{}", self.0)
    }
}

struct Escaping<'a, 'b>(&'a mut fmt::Formatter<'b>);

impl fmt::Write for Escaping<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if !text.contains(char::is_control) {
            return self.0.write_str(text);
        }
        text.chars().try_for_each(|c| if c.is_control() { c.escape_debug().fmt(self.0) } else { self.0.write_char(c) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_runs_become_ranges() {
        let domain = Domain::from([-2, -1, 0, 1, 5, 6, 7, 9]);
        assert_eq!(value_set(&domain, 0..8), "{-2..1, 5, 6, 7, 9}");
        assert_eq!(value_set(&domain, 0..0), "{}");
    }

    #[test]
    fn control_characters_are_shown() {
        assert_eq!(Visible("é\n\u{1b}[2J").to_string(), "é\\n\\u{1b}[2J");
    }
}
