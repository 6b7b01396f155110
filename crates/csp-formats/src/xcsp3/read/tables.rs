//! The tuples of `<extension>`, read straight into value indexes and shared between constraints.

use csp_core::{Connective, Domain, Logic, Part, Relation, Tuples, VarId};
use rustc_hash::FxHashMap;

use super::hybrid::Columns;
use super::variables::{DomainId, Variables};
use crate::xcsp3::budget::Budget;
use crate::xcsp3::cursor::Cursor;
use crate::xcsp3::fault::Parsed;

/// The cell for a value that its variable does not have. A domain that has this index gets a hybrid table.
const OUTSIDE: u32 = Tuples::ANY - 1;

/// A unary table on a domain of more values than this keeps its ranges.
const MOST_LISTED: usize = 1 << 16;

/// How the text of a table is to be read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout<'a> {
    /// Each column's variable, and that variable's position in the scope.
    pub columns: &'a [(VarId, usize)],
    pub is_hybrid: bool,
    pub lists_supports: bool,
}

/// A table's text by number, whether it is hybrid and lists supports, and each column's domain and position.
type Key = (usize, [bool; 2], Vec<(DomainId, usize)>);

/// The tables read so far. Equal texts on equal domains give one table.
#[derive(Debug, Default)]
pub(super) struct Tables<'a> {
    texts: FxHashMap<&'a str, usize>,
    /// The last text and its number, so that a group does not hash its table for each constraint.
    last: Option<(&'a str, usize)>,
    read: FxHashMap<Key, Relation>,
}

impl<'a> Tables<'a> {
    /// The relation that the rows of `text` give on a scope.
    pub(super) fn get(
        &mut self,
        text: &'a str,
        layout: Layout<'_>,
        variables: &Variables,
        budget: &Budget,
    ) -> Parsed<Relation> {
        let columns = layout.columns.iter().map(|&(variable, position)| (variables.domain_id(variable), position));
        let key = (self.number(text), [layout.is_hybrid, layout.lists_supports], columns.collect());
        if let Some(relation) = self.read.get(&key) {
            return Ok(relation.clone());
        }
        let relation = read(text, layout, variables, budget)?;
        self.read.insert(key, relation.clone());
        Ok(relation)
    }

    fn number(&mut self, text: &'a str) -> usize {
        if let Some((last, number)) = self.last
            && std::ptr::eq(last, text)
        {
            return number;
        }
        let fresh = self.texts.len();
        let number = *self.texts.entry(text).or_insert(fresh);
        self.last = Some((text, number));
        number
    }
}

fn read(text: &str, layout: Layout<'_>, variables: &Variables, budget: &Budget) -> Parsed<Relation> {
    let Layout { columns, is_hybrid, lists_supports } = layout;
    let domains: Vec<&Domain> = columns.iter().map(|column| variables.domain(column.0)).collect();
    let arity = columns.iter().map(|column| column.1 + 1).max().unwrap_or(0);
    let is_bare = columns.len() == 1 && !text.trim_ascii_start().starts_with('(');
    let has_wide_ranges = is_bare && domains[0].len() > MOST_LISTED && text.contains("..");
    if is_hybrid
        || has_wide_ranges
        || text.contains('{')
        || domains.iter().any(|domain| domain.len() > OUTSIDE as usize)
    {
        // A test takes two bytes of text at least, and the memory of eight costs.
        budget.store(text.len().saturating_mul(4))?;
        let positions: Vec<usize> = columns.iter().map(|column| column.1).collect();
        let table = Relation::Hybrid(Columns { domains: &domains, positions: &positions, variables }.read(text)?);
        let complement = |table| Relation::Logic(Logic::new(Connective::Not, [Part::new(0..arity, table)]));
        return Ok(if lists_supports { table } else { complement(table) });
    }
    // A cell takes two bytes of text at least, and half the memory of a cost.
    budget.store(text.len() / 4)?;
    let mut cells =
        if is_bare { unary(text, domains[0], variables, budget)? } else { rows(text, &domains, variables)? };
    if arity < columns.len() {
        cells = merge_columns(&cells, columns, arity);
    }
    cells.shrink_to_fit();
    let tuples = Tuples::new(arity, cells)?;
    Ok(if lists_supports { Relation::Supports(tuples) } else { Relation::Conflicts(tuples) })
}

/// `1 4..6`, or symbols.
fn unary(text: &str, domain: &Domain, variables: &Variables, budget: &Budget) -> Parsed<Vec<u32>> {
    let mut cursor = Cursor::new(text);
    let mut cells = Vec::new();
    while !cursor.at_end() {
        if cursor.at_integer() && !domain.is_symbolic() {
            let range = cursor.range()?;
            let indexes = domain.count_below(*range.start())
                ..range.end().checked_add(1).map_or(domain.len(), |end| domain.count_below(end));
            budget.store(indexes.len())?;
            cells.extend(indexes.map(|index| index as u32));
        } else {
            cells.extend(Some(cell(&mut cursor, domain, variables)?).filter(|&cell| cell != OUTSIDE));
        }
        cursor.expect_gap()?;
    }
    Ok(cells)
}

/// `(1,2)(3,*)`, without the rows that have a value outside its domain.
fn rows(text: &str, domains: &[&Domain], variables: &Variables) -> Parsed<Vec<u32>> {
    let mut rest = text.trim_ascii_start();
    let mut cells = Vec::with_capacity(rest.len() / 2);
    let all_integers = !domains.iter().any(|domain| domain.is_symbolic());
    while !rest.is_empty() {
        if all_integers {
            rest = &rest[plain_rows(rest.as_bytes(), domains, &mut cells)..];
        }
        let mut cursor = Cursor::new(rest);
        if !cursor.at_end() {
            any_row(&mut cursor, domains, variables, &mut cells)?;
        }
        rest = cursor.rest();
    }
    Ok(cells)
}

/// Reads rows for as long as they hold only short unsigned integers of the domains and no space, as nearly all do.
/// Returns the number of bytes read. `any_row` has the last word on whatever this leaves.
fn plain_rows(text: &[u8], domains: &[&Domain], cells: &mut Vec<u32>) -> usize {
    const MOST_DIGITS: usize = 18;
    let plain_row = |mut at: usize, cells: &mut Vec<u32>| {
        let mut separator = b'(';
        for domain in domains {
            if *text.get(at)? != separator {
                return None;
            }
            separator = b',';
            at += 1;
            let (first, mut integer) = (at, 0i64);
            while let digit @ 0..=9 = text.get(at)?.wrapping_sub(b'0') {
                integer = integer.wrapping_mul(10).wrapping_add(digit.into());
                at += 1;
            }
            if !(1..=MOST_DIGITS).contains(&(at - first)) {
                return None;
            }
            cells.push(domain.index_of(integer)? as u32);
        }
        (*text.get(at)? == b')').then_some(at + 1)
    };
    let (mut read, mut kept) = (0, cells.len());
    while let Some(end) = plain_row(read, cells) {
        (read, kept) = (end, cells.len());
    }
    cells.truncate(kept);
    read
}

fn any_row(cursor: &mut Cursor<'_>, domains: &[&Domain], variables: &Variables, cells: &mut Vec<u32>) -> Parsed<()> {
    let (start, before) = (cursor.rest(), cells.len());
    cursor.expect("(")?;
    for (column, domain) in domains.iter().enumerate() {
        cells.push(cell(cursor, domain, variables)?);
        cursor.expect_after_cell(column, domains.len(), start)?;
    }
    if cells[before..].contains(&OUTSIDE) {
        cells.truncate(before);
    }
    Ok(())
}

fn cell(cursor: &mut Cursor<'_>, domain: &Domain, variables: &Variables) -> Parsed<u32> {
    if cursor.eat("*") {
        return Ok(Tuples::ANY);
    }
    Ok(value_index(cursor, domain, variables)?.map_or(OUTSIDE, |index| index as u32))
}

/// Reads a value of the kind that `domain` holds, and gives its index if the domain has it.
fn value_index(cursor: &mut Cursor<'_>, domain: &Domain, variables: &Variables) -> Parsed<Option<usize>> {
    let integer = match domain.is_symbolic() {
        false => Some(cursor.integer()?),
        true if cursor.at_integer() => return Err(cursor.expected("a symbol")),
        true => variables.symbol(cursor.word()?),
    };
    Ok(integer.and_then(|integer| domain.index_of(integer)))
}

/// Joins the columns of each repeated variable, and keeps the rows that agree on it.
fn merge_columns(cells: &[u32], columns: &[(VarId, usize)], arity: usize) -> Vec<u32> {
    let mut merged = Vec::new();
    for row in cells.chunks_exact(columns.len()) {
        let start = merged.len();
        merged.resize(start + arity, Tuples::ANY);
        let agrees = row.iter().zip(columns).filter(|&(&cell, _)| cell != Tuples::ANY).all(|(&cell, column)| {
            let earlier = std::mem::replace(&mut merged[start + column.1], cell);
            earlier == Tuples::ANY || earlier == cell
        });
        if !agrees {
            merged.truncate(start);
        }
    }
    merged
}
