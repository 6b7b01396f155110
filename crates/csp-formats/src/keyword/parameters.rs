//! The parameters of a keyword, apart from how each format spells them.

use csp_core::{Comparison, Cost, Growth, VarId};

use crate::builder::Builder;
use crate::error::quoted;
use crate::input::parse_signed;
use crate::{Position, ReadError, Warning};

/// Stands for `inf` among scaled costs.
pub(crate) const INFINITE: i128 = i128::MAX;

/// `.wcsp` gives bare values and counts its lists. `.cfn` names its fields and brackets its lists.
pub(crate) trait Parameters: Sized {
    fn builder(&mut self) -> &mut Builder;

    fn position(&mut self) -> Position;

    /// Moves to the field `tag`.
    fn field(&mut self, tag: &str) -> Result<&mut Self, ReadError>;

    /// Moves to a field that `.cfn` may leave out, and tells whether it is there.
    fn optional_field(&mut self, tag: &str) -> Result<bool, ReadError>;

    /// Whether the field `tag` is there under just this name, which only `.cfn` can tell. If so, moves to it.
    fn named_field(&mut self, tag: &str) -> Result<bool, ReadError>;

    /// The next word, as `parse` reads it.
    fn word<T>(&mut self, what: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<T, ReadError>;

    /// A cost in the network's units, with the sign that is minimised, or [`INFINITE`].
    fn signed_cost(&mut self) -> Result<i128, ReadError>;

    fn variable(&mut self) -> Result<VarId, ReadError>;

    /// The length of a list that is to come, if the format gives it.
    fn length(&mut self) -> Result<Option<usize>, ReadError>;

    /// A list of `len` items, or of all up to its closing bracket.
    fn items<T>(
        &mut self,
        len: Option<usize>,
        item: impl FnMut(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError>;

    /// A few values that belong together.
    fn row<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError>;

    /// A list of any length.
    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T, ReadError>) -> Result<Vec<T>, ReadError> {
        let len = self.length()?;
        self.items(len, item)
    }

    /// A list of any number of rows.
    fn rows<T>(&mut self, mut row: impl FnMut(&mut Self) -> Result<T, ReadError>) -> Result<Vec<T>, ReadError> {
        self.list(|from| from.row(&mut row))
    }

    fn warn(&mut self, message: String) {
        let place = self.position();
        self.builder().warn(Warning::new(message).at(place));
    }

    fn integer(&mut self, what: &str) -> Result<i64, ReadError> {
        self.word(what, parse_signed)
    }

    /// The position of a value in its domain. One that a domain lacks is never taken.
    fn value(&mut self) -> Result<i64, ReadError> {
        self.word("a value index", |word| parse_signed(word).filter(|&value| i32::try_from(value).is_ok()))
    }

    /// A cost that is not negative.
    fn cost(&mut self) -> Result<Cost, ReadError> {
        let place = self.position();
        match self.signed_cost()? {
            ..0 => Err(ReadError::unsupported("this cost would reward a violation, and must make it worse").at(place)),
            cost => Ok(u64::try_from(cost).map_or(Cost::FORBIDDEN, Cost::new)),
        }
    }

    /// What the word that comes next stands for among `choices`.
    fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T, ReadError> {
        let names: Vec<String> = choices.iter().map(|(name, _)| quoted(name.as_bytes())).collect();
        let find = |word: &[u8]| choices.iter().find(|(name, _)| name.as_bytes() == word).map(|&(_, meaning)| meaning);
        self.word(&names.join(" or "), find)
    }

    /// The two fields with which most soft keywords start: one of `metrics`, and a weight.
    fn measure<T: Copy>(&mut self, metrics: &[(&str, T)]) -> Result<(T, Cost), ReadError> {
        Ok((self.field("metric")?.choice(metrics)?, self.field("cost")?.cost()?))
    }

    fn comparator(&mut self) -> Result<Comparison, ReadError> {
        use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
        self.field("comparator")?.choice(&[("==", Eq), ("!=", Ne), ("<", Lt), ("<=", Le), (">", Gt), (">=", Ge)])
    }
}

/// The metrics of the keywords that start with `w`.
pub(super) const GROWTHS: &[(&str, Growth)] =
    &[("hard", Growth::Constant), ("lin", Growth::Linear), ("var", Growth::Linear), ("quad", Growth::Quadratic)];
