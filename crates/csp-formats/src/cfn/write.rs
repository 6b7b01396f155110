//! Writing `.cfn` as strict JSON, in the forms that every version of toulbar2 reads rightly.

use std::io::Write;

use csp_core::{Cost, Domain, Network, SparseTable, Units, VarId};
use rustc_hash::FxHashSet;

use crate::error::quoted;
use crate::input::LONGEST_TOKEN;
use crate::json::string;
use crate::write::keywords::Parameter;
use crate::write::listing::{Function, Kind, Listing};
use crate::{Warning, WriteError};

pub(crate) fn write(network: &Network, out: &mut dyn Write) -> Result<Vec<Warning>, WriteError> {
    let (listing, units) = (Listing::new(network)?, network.units());
    if units.offset().unsigned_abs() >= 10u128.pow(27) {
        return Err(WriteError::unsupported("the offset of the costs has more than 27 digits"));
    }
    let (mut top, one) = (i128::from(listing.top.get()), 10i128.pow(units.decimals()));
    // toulbar2 loses the sign of a bound such as -0.5.
    if !listing.is_top_binding && (top + units.offset()).abs() < one {
        top += 2 * one;
    }
    let writer = Writer { network, listing: &listing, units, forbidden: top };
    let (sense, bound) = (if units.is_maximising() { '>' } else { '<' }, writer.number(top + units.offset()));
    let title = name(if network.name().is_empty() { "problem" } else { network.name() })?;
    writeln!(out, "{{\n  \"problem\": {{\"name\": {title}, \"mustbe\": \"{sense}{bound}\"}},")?;
    writer.variables(out)?;
    writer.functions(out)?;
    writeln!(out, "}}")?;
    Ok(listing.warnings())
}

/// A JSON string that toulbar2 takes as one word and not as a number. It knows no quoting, so whatever it would obey is
/// escaped.
fn name(text: &str) -> Result<String, WriteError> {
    let is_special =
        |at: usize, c: char| " \":,{}[]/#".contains(c) || (at == 0 && (c.is_ascii_digit() || "+-.^".contains(c)));
    let written = string(text, is_special);
    if written.len() > LONGEST_TOKEN {
        return Err(WriteError::unsupported(format!("the name {} is too long", quoted(text.as_bytes()))));
    }
    Ok(written)
}

fn is_sized(domain: &Domain) -> bool {
    *domain == Domain::indexes(domain.len())
}

struct Writer<'a> {
    network: &'a Network,
    listing: &'a Listing,
    units: Units,
    /// Stands for `inf`, which older versions of toulbar2 refuse.
    forbidden: i128,
}

impl Writer<'_> {
    fn variables(&self, out: &mut dyn Write) -> Result<(), WriteError> {
        write!(out, "  \"variables\": {{")?;
        for variable in self.network.variables() {
            let domain = self.network.domain(variable);
            write!(out, "{}\n    {}: ", comma(variable.index()), name(self.network.variable_name(variable))?)?;
            if is_sized(domain) {
                write!(out, "{}", domain.len())?;
            } else {
                list(out, (0..domain.len()).map(|index| self.value(variable, index)))?;
            }
        }
        Ok(writeln!(out, "\n  }},")?)
    }

    fn functions(&self, out: &mut dyn Write) -> Result<(), WriteError> {
        let names = self.function_names()?;
        write!(out, "  \"functions\": {{")?;
        for (at, function) in self.listing.functions.iter().enumerate() {
            write!(out, "{}\n    {}: {{\"scope\": ", comma(at), names[at])?;
            list(out, function.scope.iter().map(|&variable| name(self.network.variable_name(variable))))?;
            self.body(at, function, &names, out)?;
            write!(out, "}}")?;
        }
        if self.units.offset() != 0 {
            let (at, constant) = (self.listing.functions.len(), self.number(self.units.offset()));
            write!(out, "{}\n    {}: {{\"scope\": [], \"costs\": [{constant}]}}", comma(at), names[at])?;
        }
        Ok(writeln!(out, "\n  }}")?)
    }

    /// A distinct name for each function, and one more for the constant.
    fn function_names(&self) -> Result<Vec<String>, WriteError> {
        let given = self.listing.functions.iter().map(|function| self.network.term(function.term).name());
        let mut taken = FxHashSet::default();
        let distinct = |(at, given): (usize, Option<&str>)| {
            let mut text = given.filter(|given| !given.is_empty()).map_or_else(|| format!("f{at}"), str::to_owned);
            while !taken.insert(text.clone()) {
                text = format!("{text}_{at}");
            }
            name(&text)
        };
        given.chain([Some("offset")]).enumerate().map(distinct).collect()
    }

    fn body(&self, at: usize, function: &Function, names: &[String], out: &mut dyn Write) -> Result<(), WriteError> {
        match &function.kind {
            Kind::AllDifferent => {
                let cost = self.cost(Cost::FORBIDDEN);
                write!(out, ", \"type\": \"salldiff\", \"params\": {{\"metric\": \"var\", \"cost\": {cost}}}")?;
            }
            Kind::Knapsack { capacity, weights } => {
                write!(out, ", \"type\": \"knapsack\", \"params\": {{\"capacity\": {capacity}, \"weights\": ")?;
                list(out, weights.iter().map(|weight| Ok(weight.to_string())))?;
                write!(out, "}}")?;
            }
            Kind::Keyword(keyword) => {
                write!(out, ", \"type\": \"{}\", \"params\": {{", keyword.name)?;
                for (at, (tag, value)) in keyword.fields.iter().enumerate() {
                    write!(out, "{}\"{tag}\": {}", if at == 0 { "" } else { ", " }, self.parameter(value)?)?;
                }
                write!(out, "}}")?;
            }
            &Kind::Table(table) => match &self.listing.tables[table] {
                // toulbar2 finds a shared table only after its uses.
                table if table.is_shared && at < table.last_use => {
                    write!(out, ", \"costs\": {}", names[table.last_use])?
                }
                table => self.table(&table.costs, &function.scope, out)?,
            },
        }
        Ok(())
    }

    fn parameter(&self, value: &Parameter) -> Result<String, WriteError> {
        Ok(match value {
            Parameter::Word(word) => format!("\"{word}\""),
            Parameter::Integer(integer) => integer.to_string(),
            Parameter::Weight(cost) => self.cost(*cost),
            // toulbar2's own files have an index here. One that is also a name would be ambiguous.
            Parameter::Variable(variable) => match self.network.find_variable(&variable.index().to_string()) {
                Some(_) => name(self.network.variable_name(*variable))?,
                None => variable.index().to_string(),
            },
            Parameter::List(items) | Parameter::Row(items) => {
                let items = items.iter().map(|item| self.parameter(item)).collect::<Result<Vec<String>, _>>()?;
                format!("[{}]", items.join(", "))
            }
        })
    }

    fn table(&self, table: &SparseTable, scope: &[VarId], out: &mut dyn Write) -> Result<(), WriteError> {
        let sparse_len = (table.rows().len() + 1) * (scope.len() + 1) + 1;
        // toulbar2 misreads dense tables from arity 4 on.
        if let Some(len) = self.network.tuple_count(scope).filter(|&len| len <= sparse_len && scope.len() < 4) {
            let mut costs = vec![table.default_cost(); len];
            for (row, cost) in table.rows() {
                let cells = scope.iter().zip(row);
                costs[cells.fold(0, |at, (&x, &index)| at * self.network.domain(x).len() + index as usize)] = cost;
            }
            write!(out, ", \"costs\": ")?;
            return list(out, costs.into_iter().map(|cost| Ok(self.cost(cost))));
        }
        write!(out, ", \"defaultcost\": {}, \"costs\": ", self.cost(table.default_cost()))?;
        let row = |(row, cost)| {
            let values =
                std::iter::zip(scope, row).map(|(&variable, &index): (_, &u32)| self.value(variable, index as usize));
            values.chain([Ok(self.cost(cost))])
        };
        list(out, table.rows().flat_map(row))
    }

    fn value(&self, variable: VarId, index: usize) -> Result<String, WriteError> {
        let domain = self.network.domain(variable);
        if is_sized(domain) { Ok(index.to_string()) } else { name(&domain.value(index).to_string()) }
    }

    fn cost(&self, cost: Cost) -> String {
        self.number(if cost < self.listing.top { cost.get().into() } else { self.forbidden })
    }

    /// So many units of cost, in the file's sign and decimals.
    fn number(&self, scaled: i128) -> String {
        self.units.with_offset(scaled).objective(Cost::ZERO).map(|number| number.to_string()).unwrap_or_default()
    }
}

fn comma(position: usize) -> &'static str {
    if position == 0 { "" } else { "," }
}

fn list(out: &mut dyn Write, items: impl Iterator<Item = Result<String, WriteError>>) -> Result<(), WriteError> {
    out.write_all(b"[")?;
    for (at, item) in items.enumerate() {
        out.write_all(if at == 0 { b"" } else { b", " })?;
        out.write_all(item?.as_bytes())?;
    }
    Ok(out.write_all(b"]")?)
}
