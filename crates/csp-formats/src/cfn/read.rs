//! Reading `.cfn`: its three sections, and joining functions to the tables they share.

use std::collections::BTreeSet;

use csp_core::{Cost, Term, TermId, Units, VarId};
use rustc_hash::FxHashMap;

use super::body::{Body, Table};
use super::variables::{ValueNames, variable};
use crate::builder::{Builder, check_distinct};
use crate::error::quoted;
use crate::input::{Decimal, Input};
use crate::json::{Fields, Lexer, Token};
use crate::{Limit, Position, ReadError, Warning, keyword};

pub(crate) fn read(input: &mut Input<'_>, builder: &mut Builder) -> Result<(), ReadError> {
    let mut lexer = Lexer::new(input)?;
    lexer.open("all else, with no title above")?;
    let (has_tags, value_names) = (lexer.token == Token::Word, ValueNames::default());
    let mut reader = Reader {
        lexer,
        builder,
        has_tags,
        units: Units::default(),
        has_cut: false,
        value_names,
        may_be_reordered: false,
    };
    let mut sections = Fields::new(has_tags);
    sections.require(&mut reader.lexer, "problem")?;
    let bound = reader.problem()?;
    sections.require(&mut reader.lexer, "variables")?;
    reader.value_names = ValueNames::read(&mut reader.lexer, reader.builder)?;
    sections.require(&mut reader.lexer, "functions")?;
    let network = &reader.builder.network;
    reader.may_be_reordered = sections.has_jumped()
        && network.variable_count() > 1
        && network.variables().map(|variable| network.variable_name(variable)).is_sorted();
    let functions = reader.functions()?;
    sections.finish(&mut reader.lexer)?;
    // Files that toulbar2 wrote lack the last bracket. Nothing can be missing before it.
    reader.lexer.accept(Token::Close)?;
    if reader.lexer.token != Token::End {
        return Err(reader.lexer.unexpected("the end of the file after the functions"));
    }
    add_functions(&functions, reader.units, bound, reader.builder)
}

pub(super) struct Reader<'r, 'a> {
    pub(super) lexer: Lexer<'r, 'a>,
    pub(super) builder: &'r mut Builder,
    pub(super) has_tags: bool,
    pub(super) units: Units,
    /// Whether a cost has lost digits yet.
    pub(super) has_cut: bool,
    pub(super) value_names: ValueNames,
    /// Whether the keys look sorted, and no warning has said yet that this changes what a variable's index means.
    may_be_reordered: bool,
}

/// A function as written. None can be added before all are read, since the top depends on every negative cost.
struct Function {
    name: Option<String>,
    scope: Vec<VarId>,
    body: Body,
    place: Position,
}

impl Reader<'_, '_> {
    /// Reads the name and the bound. Gives the bound scaled, with the sign that is minimised.
    fn problem(&mut self) -> Result<i128, ReadError> {
        self.lexer.open("the problem's name")?;
        let mut fields = Fields::new(self.has_tags);
        if fields.find(&mut self.lexer, "name")? {
            self.builder.network.set_name(self.lexer.word("the problem's name")?);
        }
        fields.require(&mut self.lexer, "mustbe")?;
        let what = "`<` or `>` joined to a number with a decimal point and no exponent, such as <100.00";
        let (is_maximising, decimals, bound) = self.lexer.look(what, |text| {
            let number = text.strip_prefix(['<', '>']).filter(|number| !number.contains(['e', 'E']))?.trim();
            let decimals = number.split_once('.').map_or(0, |(_, fraction)| fraction.len() as u32);
            Some((text.starts_with('>'), decimals, Decimal::parse(number.as_bytes(), decimals)?.scaled))
        })?;
        self.units = if is_maximising { self.units.maximising() } else { self.units }.with_decimals(decimals)?;
        self.lexer.advance()?;
        fields.finish(&mut self.lexer)?;
        let is_fraction = self.lexer.text.starts_with(|first: char| first.is_ascii_digit());
        self.lexer.close(if is_fraction {
            "the bound, whose decimal mark is a point, not a comma"
        } else {
            "the bound"
        })?;
        Ok(if is_maximising { -bound } else { bound })
    }

    fn functions(&mut self) -> Result<Vec<Function>, ReadError> {
        /// A function waiting to be added takes as much memory as this many costs.
        const ENTRIES_PER_FUNCTION: usize = 24;
        self.lexer.open("the functions")?;
        let mut functions = Vec::new();
        while !self.lexer.accept(Token::Close)? {
            self.builder.limits.check(Limit::Terms, functions.len() as u64 + 1)?;
            let place = self.lexer.position();
            let name = (self.lexer.token == Token::Word).then(|| self.lexer.word("a name")).transpose()?;
            let (scope, body) = self.function().map_err(|error| within(error, name.as_deref(), functions.len()))?;
            self.builder.store(ENTRIES_PER_FUNCTION + scope.len() + name.as_ref().map_or(0, String::len) / 4)?;
            functions.push(Function { name, scope, body, place });
        }
        Ok(functions)
    }

    fn function(&mut self) -> Result<(Vec<VarId>, Body), ReadError> {
        self.lexer.open("the function")?;
        let mut fields = Fields::new(self.has_tags);
        fields.require(&mut self.lexer, "scope")?;
        self.lexer.open("the scope")?;
        let mut scope = Vec::new();
        while self.lexer.token != Token::Close && scope.len() <= self.builder.network.variable_count() {
            let variable = variable(&self.lexer, &self.builder.network)?;
            if self.may_be_reordered && self.builder.network.variable_name(variable) != self.lexer.text {
                self.may_be_reordered = false;
                let message =
                    "this scope counts variables in the file's order, which sorting the keys may have changed";
                self.builder.warn(Warning::new(message).at(self.lexer.position()));
            }
            scope.push(variable);
            self.lexer.advance()?;
        }
        check_distinct(&scope, &self.builder.network)?;
        self.lexer.close("the scope")?;
        let body = self.body(&scope, &mut fields)?;
        fields.finish(&mut self.lexer)?;
        self.lexer.close("the function")?;
        Ok((scope, body))
    }
}

fn within(error: ReadError, name: Option<&str>, index: usize) -> ReadError {
    match name {
        Some(name) => error.context(format_args!("in function {}", quoted(name.as_bytes()))),
        None => error.context(format_args!("in function {}", index + 1)),
    }
}

fn add_functions(functions: &[Function], units: Units, bound: i128, builder: &mut Builder) -> Result<(), ReadError> {
    refuse_unsupported(functions)?;
    let tables = tables(functions, builder)?;
    let offsets = functions.iter().zip(&tables).map(|(function, table)| match &function.body {
        Body::Keyword(global) => global.offset,
        _ => table.map_or(0, |table| table.range.least),
    });
    let offset: i128 = offsets.sum();
    let span: i128 = tables.iter().flatten().map(|table| table.range.most - table.range.least).sum();
    let top = match u64::try_from((bound - offset).max(0)) {
        Ok(top) => Cost::new(top),
        Err(_) if span < u64::MAX.into() && tables.iter().all(Option::is_some) => Cost::FORBIDDEN,
        Err(_) => return Err(ReadError::unsupported("totals need more than 64 bits; give `mustbe` fewer digits")),
    };
    builder.network.set_top(top);
    builder.network.set_units(units.with_offset(offset));
    for (index, (Function { name, scope, body, place }, table)) in functions.iter().zip(tables).enumerate() {
        let first = builder.network.term_count();
        let added = match (body, table) {
            (Body::Keyword(global), _) => global.add(builder),
            (_, Some(table)) => {
                builder.add_term(Term::function(scope.iter().copied(), table.function.clone())).map(drop)
            }
            (_, None) => Ok(()),
        };
        added.map_err(|error| within(error, name.as_deref(), index).at(*place))?;
        // A function that became several terms leaves them their own labels, which tell them apart.
        if let Some(name) = name.as_ref().filter(|_| builder.network.term_count() == first + 1) {
            builder.network.set_term_name(TermId::from_index(first), name);
        }
    }
    Ok(())
}

fn refuse_unsupported(functions: &[Function]) -> Result<(), ReadError> {
    let unsupported = functions.iter().filter_map(|function| match &function.body {
        Body::Unsupported(name) => Some((name.as_bytes(), function.place)),
        _ => None,
    });
    let names: BTreeSet<&[u8]> = unsupported.clone().map(|(name, _)| name).collect();
    unsupported.take(1).try_for_each(|(_, place)| Err(keyword::unsupported(names.iter().copied()).at(place)))
}

/// The table of each function, its own or a shared one, or `None` for a keyword.
fn tables<'f>(functions: &'f [Function], builder: &mut Builder) -> Result<Vec<Option<&'f Table>>, ReadError> {
    let mut owners: FxHashMap<&str, Vec<(usize, &Table)>> = FxHashMap::default();
    for (index, function) in functions.iter().enumerate() {
        if let (Some(name), Body::Table(table)) = (&function.name, &function.body) {
            owners.entry(name).or_default().push((index, table));
        }
    }
    let mut table = |(index, function): (usize, &'f Function)| {
        let name = match &function.body {
            Body::Table(table) => return Ok(Some(table)),
            Body::Shared(name) => name,
            _ => return Ok(None),
        };
        let shown = quoted(name.as_bytes());
        let refuse =
            |message| Err(within(ReadError::malformed(message), function.name.as_deref(), index).at(function.place));
        let (owner, table) = match owners.get(name.as_str()).map(Vec::as_slice) {
            Some(&[only]) => only,
            Some(_) => return refuse(format!("several functions are named {shown}")),
            None => return refuse(format!("no function named {shown} lists its costs")),
        };
        let (expected, found) = (builder.sizes(&functions[owner].scope), builder.sizes(&function.scope));
        if expected != found {
            return refuse(format!("the table {shown} is over domains of sizes {expected:?}, not {found:?}"));
        }
        if owner < index {
            let message = format!("this function counts, though toulbar2 drops it because {shown} stands before it");
            builder.warn(Warning::new(message).at(function.place));
        }
        Ok(Some(table))
    };
    functions.iter().enumerate().map(&mut table).collect()
}
