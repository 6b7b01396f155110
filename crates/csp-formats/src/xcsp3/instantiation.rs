//! Solutions as `<instantiation>` elements, alone or inside a solver's output.

use std::io::{self, Write};

use csp_core::{Network, Solution, Value, VarId};
use quick_xml::escape::escape;
use rustc_hash::FxHashMap;

use super::array::{Shape, split_cell_name};
use super::budget::Budget;
use super::cursor::{Cursor, is_word};
use super::fault::{Fault, Parsed};
use super::names::{ADDED_PREFIX, Names};
use super::xml::{self, Node};
use crate::ReadError;
use crate::error::quoted;
use crate::limit::Limits;
use crate::names::{nearest_value, nearest_variable};
use crate::solution::{Coverage, Indexes};

/// Writes one line. A name that a list cannot hold is given as the writer of instances gives it.
pub(crate) fn write_instantiation(network: &Network, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let fits = |name: &str| is_word(name) && !name.contains(char::is_control);
    let all_fit = network.variables().all(|variable| fits(split_cell_name(network.variable_name(variable)).0));
    let names = (!all_fit).then(|| Names::new(network));
    write!(out, "<instantiation type=\"solution\"")?;
    if let Some(objective) = network.units().objective(solution.cost()).filter(|_| network.has_objective()) {
        write!(out, " cost=\"{objective}\"")?;
    }
    write!(out, "> <list>")?;
    for variable in network.variables() {
        write!(out, " {}", escape(names.as_ref().map_or(network.variable_name(variable), |names| names.id(variable))))?;
    }
    write!(out, " </list> <values>")?;
    for variable in network.variables() {
        match solution.value(network, variable) {
            Value::Symbol(symbol) if fits(symbol) => write!(out, " {}", escape(symbol))?,
            _ => write!(out, " {}", solution.integer(variable))?,
        }
    }
    writeln!(out, " </values> </instantiation>")
}

/// The value index of each variable in the last instantiation of `text`.
pub(crate) fn read_instantiation(text: &str, network: &Network, coverage: Coverage) -> Result<Indexes, ReadError> {
    let source = isolate(text);
    let budget = Budget::new(Limits::default());
    let read = xml::parse(&source, &budget).and_then(|root| {
        Reader::new(network, &budget).assignment(&root, coverage).map_err(|fault| fault.within(&root))
    });
    read.map_err(|fault| fault.locate(&source))
}

/// `text` with spaces in place of all but its last instantiation, so that lines and columns stay. Within that, colour
/// codes, the `v` that starts a line, and comment lines go too.
fn isolate(text: &str) -> String {
    const CLOSING: &str = "</instantiation>";
    let start = text.rfind("<instantiation").unwrap_or(text.len());
    let end = text[start..].find(CLOSING).map_or(text.len(), |at| start + at + CLOSING.len());
    let is_prefixed = text[..start].rsplit(['\n', '\r']).next().is_some_and(|before| before.contains('v'));
    let (mut in_colour, mut in_comment, mut at_line_start) = (false, false, false);
    let keep = |(offset, character): (usize, char)| {
        if matches!(character, '\n' | '\r') {
            (in_colour, in_comment, at_line_start) = (false, false, true);
            return character;
        }
        if in_colour || character == '\u{1b}' {
            in_colour = character != 'm';
            return ' ';
        }
        let is_prefix = is_prefixed && std::mem::take(&mut at_line_start) && matches!(character, 'v' | 'c' | 'd');
        in_comment |= is_prefix && character != 'v';
        if offset < start || is_prefix || in_comment { ' ' } else { character }
    };
    text[..end].char_indices().map(keep).collect()
}

/// A token of `<values>`, or `None` for `*`.
type Given<'a> = Option<&'a str>;

struct Reader<'a> {
    network: &'a Network,
    budget: &'a Budget,
    /// The variables that the writer of instances renames.
    renamed: FxHashMap<String, VarId>,
    /// The arrays, as far as the names of the variables show them.
    shapes: FxHashMap<&'a str, Shape>,
    is_constrained: Vec<bool>,
}

impl<'a> Reader<'a> {
    fn new(network: &'a Network, budget: &'a Budget) -> Self {
        let names = Names::new(network);
        let is_renamed = |variable: &VarId| names.id(*variable) != network.variable_name(*variable);
        let renamed = network.variables().filter(is_renamed).map(|x| (names.id(x).to_owned(), x)).collect();
        let mut arrays: FxHashMap<&str, Vec<Vec<usize>>> = FxHashMap::default();
        for (array, indexes) in network.variables().map(|x| split_cell_name(network.variable_name(x))) {
            if !indexes.is_empty() {
                arrays.entry(array).or_default().push(indexes);
            }
        }
        let shapes = arrays.into_iter().map(|(id, cells)| (id, Shape::around(cells.iter().map(Vec::as_slice))));
        let mut is_constrained = vec![false; network.variable_count()];
        network.terms().flat_map(|(_, term)| term.scope()).for_each(|variable| is_constrained[variable.index()] = true);
        Self { network, budget, renamed, shapes: shapes.collect(), is_constrained }
    }

    fn assignment(&self, root: &Node<'_>, coverage: Coverage) -> Parsed<Indexes> {
        root.allow_children(&["list", "values"])?;
        let (list, values) = (root.required("list")?, root.required("values")?);
        let given = self.values(&values.text).map_err(|fault| fault.within(values))?;
        let places = self.places(&list.text, &given).map_err(|fault| fault.within(list))?;
        if places.len() != given.len() {
            return Err(values.invalid(format!("expected {} values, found {}", places.len(), given.len())));
        }
        let mut indexes = vec![None; self.network.variable_count()];
        for (variable, token) in places.into_iter().zip(given).filter_map(|(place, token)| place.zip(token)) {
            let index = self.index(variable, token).map_err(|fault| fault.within(values))?;
            if indexes[variable.index()].replace(index).is_some_and(|earlier| earlier != index) {
                return Err(list.invalid(format!("`{}` is given two values", self.network.variable_name(variable))));
            }
        }
        let complete = |(variable, index): (VarId, Option<usize>)| match index {
            None if coverage == Coverage::Whole && self.is_constrained[variable.index()] => {
                Err(list.invalid(format!("expected a value for `{}`", self.network.variable_name(variable))))
            }
            None if !self.is_constrained[variable.index()] => Ok(Some(0)),
            index => Ok(index),
        };
        self.network.variables().zip(indexes).map(complete).collect()
    }

    /// The tokens, with `7x3` and `*x3` expanded.
    fn values<'t>(&self, text: &'t str) -> Parsed<Vec<Given<'t>>> {
        let mut given = Vec::new();
        for token in text.split_ascii_whitespace() {
            let (value, times) = match token.split_once('x').filter(|_| !is_word(token)) {
                Some((value, times)) => (value, times.parse().map_err(|_| Fault::expected("a value", token))?),
                None => (token, 1),
            };
            self.budget.make_operands(times)?;
            given.extend(std::iter::repeat_n((value != "*").then_some(value), times));
        }
        Ok(given)
    }

    /// The variable at each place of the list. A hole in an array has none, nor has a variable that the writer added.
    fn places(&self, text: &str, given: &[Given<'_>]) -> Parsed<Vec<Option<VarId>>> {
        let mut places = Vec::new();
        for token in text.split_ascii_whitespace() {
            let variable = self.network.find_variable(token).or_else(|| self.renamed.get(token).copied());
            if variable.is_some() || (token.starts_with(ADDED_PREFIX) && is_word(token)) {
                places.push(variable);
            } else {
                places.extend(self.cells(token, given.get(places.len()..).unwrap_or_default())?);
            }
        }
        Ok(places)
    }

    /// The cells of a compact form whose values start `given`.
    ///
    /// The network does not know of holes past an array's last variable, such as the last row of a triangle. The stars
    /// show them: this takes the largest shape under which each hole has a star and each constrained variable has none.
    fn cells(&self, token: &str, given: &[Given<'_>]) -> Parsed<Vec<Option<VarId>>> {
        const MOST_EMPTY_ROWS: usize = 2;
        let mut brackets = Cursor::new(token);
        let array = brackets.word()?;
        let known = self
            .shapes
            .get(array)
            .ok_or_else(|| unknown("a variable of the problem", token, &nearest_variable(self.network, token)))?;
        let expand = |shape: &Shape| -> Parsed<Vec<Option<VarId>>> {
            let mut cursor = brackets;
            if shape.cell_count() == usize::MAX {
                return Err(Fault::expected("a variable of the problem", token));
            }
            let selection = shape.select(array, &mut cursor)?;
            cursor.expect_end()?;
            self.budget.work(selection.len().saturating_mul(8))?;
            Ok(selection.cells().map(|cell| self.network.find_variable(&shape.cell_name(array, cell))).collect())
        };
        let agrees = |(cell, value): (&Option<VarId>, &Given<'_>)| match cell {
            Some(variable) => value.is_some() || !self.is_constrained[variable.index()],
            None => value.is_none(),
        };
        let fits = |cells: &Vec<Option<VarId>>| cells.len() <= given.len() && cells.iter().zip(given).all(agrees);
        let smallest = expand(known);
        let reach = smallest.as_ref().map_or(0, Vec::len) + 1;
        if !given.iter().take(reach).any(Option::is_none) {
            return smallest;
        }
        let shapes = known.extensions(MOST_EMPTY_ROWS);
        shapes.iter().rev().find_map(|shape| expand(shape).ok().filter(fits)).map_or(smallest, Ok)
    }

    /// A symbolic variable may be given its integer, as in a converted file.
    fn index(&self, variable: VarId, token: &str) -> Parsed<usize> {
        let domain = self.network.domain(variable);
        let index = match token.parse() {
            Ok(integer) => domain.index_of(integer),
            Err(_) => domain.index_of_symbol(token),
        };
        index.ok_or_else(|| {
            unknown(
                &format!("a value of `{}`", self.network.variable_name(variable)),
                token,
                &nearest_value(domain, token),
            )
        })
    }
}

fn unknown(what: &str, token: &str, advice: &str) -> Fault {
    Fault::invalid(format!("expected {what}, found {}{advice}", quoted(token.as_bytes()))).at(token)
}
