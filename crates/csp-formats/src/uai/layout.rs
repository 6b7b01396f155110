//! The orders in which programs list the entries of a UAI table.
//!
//! Each is the standard order, in which the last variable changes fastest, on some rearrangement of the scope. So a
//! table is read as it stands, and its scope is rearranged.

use csp_core::VarId;

use crate::input::{Input, parse_unsigned};
use crate::{Format, ReadError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    Standard,
    /// In a `BAYES` table the first variable changes fastest. `MARKOV` tables are standard.
    Pgmpy,
    /// In a `BAYES` table the child changes fastest, then the first parent, the second and so on. A `MARKOV` table has
    /// a comment that lists its variables from the fastest to the slowest.
    Pyagrum,
}

impl Layout {
    /// Rearranges `scope` for the table whose number of entries has just been read.
    pub(super) fn arrange(
        self,
        scope: &mut [VarId],
        is_bayesian: bool,
        input: &mut Input<'_>,
    ) -> Result<(), ReadError> {
        match (self, is_bayesian, scope.len()) {
            (_, _, 0 | 1) | (Self::Standard, ..) | (Self::Pgmpy, false, _) => {}
            (Self::Pgmpy, true, _) => scope.reverse(),
            (Self::Pyagrum, true, len) => scope[..len - 1].reverse(),
            (Self::Pyagrum, false, _) => {
                let listed = listed_in_comment(input)?.filter(|listed| is_permutation(listed, scope));
                let missing = "expected a comment such as `# {2, 0}` that gives the order of the scope's variables";
                scope.copy_from_slice(&listed.ok_or_else(|| ReadError::malformed(missing))?);
                scope.reverse();
            }
        }
        self.skip_comments(input)
    }

    /// Passes comments. Only pyAgrum writes them, and its tables would be misread in any other layout.
    #[inline]
    pub(super) fn skip_comments(self, input: &mut Input<'_>) -> Result<(), ReadError> {
        while input.peek()? == Some(b'#') {
            if self != Self::Pyagrum {
                let format = Format::UaiPyagrum;
                let message = format!(
                    "UAI has no comments; pyAgrum writes them, and orders its tables in its own way, which is the format \
                     `{format}`"
                );
                return Err(ReadError::malformed(message).marked_as(format));
            }
            input.skip_line()?;
        }
        Ok(())
    }
}

fn listed_in_comment(input: &mut Input<'_>) -> Result<Option<Vec<VarId>>, ReadError> {
    input.peek()?;
    let list = input.window()?.strip_prefix(b"#").and_then(|rest| rest.trim_ascii_start().strip_prefix(b"{"));
    let numbers = list.and_then(|list| list.split(|&byte| byte == b'}').next());
    let variable = |number: &[u8]| {
        parse_unsigned(number.trim_ascii())
            .filter(|&index| index < i32::MAX as u64)
            .map(|index| VarId::from_index(index as usize))
    };
    Ok(numbers.and_then(|numbers| numbers.split(|&byte| byte == b',').map(variable).collect()))
}

fn is_permutation(listed: &[VarId], scope: &[VarId]) -> bool {
    listed.len() == scope.len() && scope.iter().all(|variable| listed.contains(variable))
}
