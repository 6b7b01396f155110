//! Reading `.wcsp`.

use csp_core::{Cost, CostFunction, Term, Units, VarId};

use super::parameters::Counted;
use super::repeats::{Key, Repeats};
use super::scan;
use crate::builder::{Builder, Rows, dense_len};
use crate::input::{Input, decode, parse_signed, parse_unsigned};
use crate::keyword::{self, Keyword};
use crate::{Limit, ReadError, Warning};

/// The largest table that is made before its rows are seen to exist.
const MOST_ON_TRUST: usize = 1 << 20;
const HEADER: &str = "a .wcsp file starts with a one-word name and four integers, with no title or comment above";

pub(crate) fn read(input: &mut Input<'_>, builder: &mut Builder) -> Result<(), ReadError> {
    let (variables, functions) = header(input, builder)?;
    for at in 0..variables {
        // A negative size asks toulbar2 to keep only the bounds, and means the same values.
        let size = input.signed("a domain size").and_then(|size| builder.add_numbered_variable(size.unsigned_abs()));
        size.map_err(|error| error.context(format_args!("variable {} of {variables}", at + 1)))?;
    }
    let mut reader =
        Functions { top: builder.network.top(), input, builder, shared: Vec::new(), repeats: Repeats::default() };
    for at in 0..functions {
        reader.function().map_err(|error| error.context(format_args!("in cost function {} of {functions}", at + 1)))?;
    }
    input.expect_end(format_args!("the {functions} cost functions that the header declares"))
}

/// Reads the first line, and gives the numbers of variables and of functions.
fn header(input: &mut Input<'_>, builder: &mut Builder) -> Result<(usize, usize), ReadError> {
    builder.network.set_name(decode(input.token()?));
    let number = |input: &mut Input<'_>, what| input.unsigned(what).map_err(|error| error.context(HEADER));
    let variables = builder.limits.check(Limit::Variables, number(input, "the number of variables")?)?;
    number(input, "the largest domain size")?;
    let functions = builder.limits.check(Limit::Terms, number(input, "the number of cost functions")?)?;
    builder.network.set_top(Cost::new(number(input, "the upper bound, below 2^64")?));
    builder.network.set_units(Units::default());
    Ok((variables, functions))
}

/// A table that later functions may use again.
struct Shared {
    sizes: Vec<usize>,
    default: Cost,
    /// Kept from arity 4 on, where each use brings its own default cost.
    rows: Option<Rows>,
    function: CostFunction,
}

struct Functions<'r, 'a> {
    input: &'r mut Input<'a>,
    builder: &'r mut Builder,
    top: Cost,
    shared: Vec<Shared>,
    repeats: Repeats,
}

impl Functions<'_, '_> {
    fn function(&mut self) -> Result<(), ReadError> {
        let variables = self.builder.network.variable_count();
        let fits = |token: &[u8]| parse_signed(token).filter(|arity| arity.unsigned_abs() <= variables as u64);
        let arity = self.input.parsed(format_args!("an arity of at most {variables}"), fits)?;
        let scope = self.input.scope(arity.unsigned_abs() as usize, &self.builder.network)?;
        let default_or_keyword = |token: &[u8]| if token == b"-1" { Some(None) } else { parse_cost(token).map(Some) };
        let Some(default) = self.input.parsed("a default cost of 0 or more", default_or_keyword)? else {
            if arity < 0 {
                return Err(ReadError::unsupported("a function given by a keyword cannot be shared"));
            }
            return self.keyword(&scope);
        };
        let (default, sizes) = (default.under(self.top), self.builder.sizes(&scope));
        let count = self.input.signed("the number of tuples")?;
        let mut kept = None;
        let function = if count < 0 {
            self.reuse(count.unsigned_abs(), &sizes, default)?
        } else if sizes.is_empty() && count > 1 {
            return Err(ReadError::malformed(format!("a function of no variable has at most 1 tuple, not {count}")));
        } else if let Some(len) = dense_len(&sizes, count as usize).filter(|&len| len <= MOST_ON_TRUST && arity > -4) {
            self.dense(count as usize, &sizes, default, len)?
        } else {
            let rows = self.rows(count.unsigned_abs(), &sizes)?;
            if arity <= -4 {
                self.builder.store(rows.cells.len() + rows.costs.len())?;
                kept = Some(rows.clone());
            }
            self.builder.listed(&sizes, default, rows)?
        };
        if arity < 0 {
            self.shared.push(Shared { sizes, default, rows: kept, function: function.clone() });
        }
        self.builder.add_term(Term::function(scope, function)).map(drop)
    }

    /// Reads `count` rows into a table of `len` costs.
    fn dense(&mut self, count: usize, sizes: &[usize], default: Cost, len: usize) -> Result<CostFunction, ReadError> {
        let text = self.input.wide_window()?;
        let key = Key::new(sizes, default, count, text);
        if let Some((function, bytes)) = key.as_ref().and_then(|key| self.repeats.find(key, text)) {
            self.input.pass(bytes);
            return Ok(function);
        }
        let mut table = vec![default; len];
        let (mut done, bytes) = scan::rows(text, sizes, count, self.top, &mut table);
        if let Some(key) = key.filter(|_| done == count) {
            let function = self.builder.dense(table)?;
            self.repeats.keep(key, &text[..bytes], &function);
            self.input.pass(bytes);
            return Ok(function);
        }
        self.input.pass(bytes);
        while done < count {
            let index = |cell, &size| Ok::<_, ReadError>(cell * size + self.input.index("a value index", size)?);
            let cell = sizes.iter().try_fold(0, index)?;
            table[cell] = self.cost()?;
            let (rows, bytes) = scan::rows(self.input.window()?, sizes, count - done - 1, self.top, &mut table);
            self.input.pass(bytes);
            done += 1 + rows;
        }
        self.builder.dense(table)
    }

    fn cost(&mut self) -> Result<Cost, ReadError> {
        Ok(self.input.parsed("an integer cost of 0 or more", parse_cost)?.under(self.top))
    }

    fn rows(&mut self, count: u64, sizes: &[usize]) -> Result<Rows, ReadError> {
        let entries = count.saturating_mul(sizes.len() as u64 + 1);
        self.builder.check_room(usize::try_from(entries).unwrap_or(usize::MAX))?;
        let mut rows = Rows::default();
        for _ in 0..count {
            for &size in sizes {
                rows.cells.push(self.input.index("a value index", size)? as u32);
            }
            rows.costs.push(self.cost()?);
        }
        Ok(rows)
    }

    fn reuse(&mut self, number: u64, sizes: &[usize], default: Cost) -> Result<CostFunction, ReadError> {
        let Some(shared) = usize::try_from(number - 1).ok().and_then(|at| self.shared.get(at)) else {
            let defined = self.shared.len();
            return Err(ReadError::malformed(format!("shared table {number} is used, but only {defined} are defined")));
        };
        if shared.sizes != sizes {
            let message = format!("shared table {number} is over domains of sizes {:?}, not {sizes:?}", shared.sizes);
            return Err(ReadError::malformed(message));
        }
        if shared.default == default {
            return Ok(shared.function.clone());
        }
        let used = if shared.rows.is_some() { default } else { shared.default };
        let message = format!(
            "shared table {number} has the default cost {}, and here {default}; as in toulbar2, {used} counts",
            shared.default
        );
        self.builder.warn(Warning::new(message).at(self.input.position()));
        match &shared.rows {
            Some(rows) => {
                // Counted even if an equal table exists, since each copy takes time.
                self.builder.store(rows.costs.len())?;
                self.builder.listed(sizes, default, rows.clone())
            }
            None => Ok(shared.function.clone()),
        }
    }

    fn keyword(&mut self, scope: &[VarId]) -> Result<(), ReadError> {
        let name = self.input.token()?;
        let keyword = Keyword::from_name(name).ok_or_else(|| match name.first() {
            Some(letter) if letter.is_ascii_alphabetic() => keyword::unsupported([name]),
            _ => ReadError::expected("a keyword after the default cost -1, as costs cannot be negative", name),
        })?;
        keyword.read(scope, &mut Counted { input: self.input, builder: self.builder })?.add(self.builder)
    }
}

/// A cost too large for 64 bits is above any top.
#[inline]
pub(super) fn parse_cost(token: &[u8]) -> Option<Cost> {
    let is_huge = || !token.is_empty() && token.iter().all(u8::is_ascii_digit);
    parse_unsigned(token).map(Cost::new).or_else(|| is_huge().then_some(Cost::FORBIDDEN))
}
