//! Writing `.wcsp`.

use std::io::{self, Write};

use csp_core::{Cost, Domain, Network, SparseTable, Units, VarId};

use crate::write::keywords::Parameter;
use crate::write::listing::{Kind, Listing};
use crate::{Format, Warning, WriteError};

pub(crate) fn write(network: &Network, out: &mut dyn Write) -> Result<Vec<Warning>, WriteError> {
    let listing = Listing::new(network)?;
    let constant = constant(network.units(), listing.top);
    let top = listing.top + constant.unwrap_or_default();
    let sizes = network.variables().map(|variable| network.domain(variable).len());
    let constants = constant.filter(|&constant| constant > Cost::ZERO);
    let (largest, count) = (sizes.clone().max().unwrap_or(0), listing.functions.len() + constants.iter().len());
    writeln!(out, "{} {} {largest} {count} {}", one_word(network.name()), sizes.len(), top.get())?;
    writeln!(out, "{}", sizes.map(|size| size.to_string()).collect::<Vec<_>>().join(" "))?;
    constants.iter().try_for_each(|constant| writeln!(out, "0 {} 0", constant.get()))?;
    functions(&listing, top, out)?;

    let mut warnings = listing.warnings();
    let is_plain = |variable: VarId| {
        let domain = network.domain(variable);
        *domain == Domain::indexes(domain.len()) && network.variable_name(variable) == format!("x{}", variable.index())
    };
    if !network.variables().all(is_plain) {
        warnings.push(Warning::new(".wcsp has no names: variables and values are numbered from 0; .cfn keeps them"));
    }
    if constant.is_none() {
        let units = network.units();
        let (sign, offset, decimals) = (if units.is_maximising() { "-" } else { "" }, units.offset(), units.decimals());
        warnings.push(Warning::new(format!(
            ".wcsp has only integer costs from 0: a total of C stands for {sign}(C {offset:+}) / 10^{decimals}; \
             .cfn keeps the units"
        )));
    }
    Ok(warnings)
}

/// The constant function that makes totals equal to objectives, if one can.
fn constant(units: Units, top: Cost) -> Option<Cost> {
    let offset = u64::try_from(units.offset()).ok().filter(|&offset| top.get().checked_add(offset).is_some());
    offset.filter(|_| units.decimals() == 0 && !units.is_maximising()).map(Cost::new)
}

/// The name as a token that no reader takes for the start of another format.
fn one_word(name: &str) -> String {
    let word: String =
        name.chars().take(200).map(|c| if c.is_alphanumeric() || c == '-' || c == '.' { c } else { '_' }).collect();
    let is_clear = Format::from_content(format!("{word} 1 1 1 0").as_bytes()) == Some(Format::Wcsp);
    if is_clear { word } else { format!("problem{word}") }
}

fn functions(listing: &Listing, top: Cost, out: &mut dyn Write) -> io::Result<()> {
    let written = |cost: Cost| if cost < listing.top { cost } else { top }.get();
    let mut numbers: Vec<Option<usize>> = vec![None; listing.tables.len()];
    let mut shared = 0;
    for function in &listing.functions {
        let defines = matches!(function.kind, Kind::Table(at) if listing.tables[at].is_shared && numbers[at].is_none());
        write!(out, "{}{}", if defines { "-" } else { "" }, function.scope.len())?;
        function.scope.iter().try_for_each(|variable| write!(out, " {}", variable.index()))?;
        match &function.kind {
            Kind::AllDifferent => writeln!(out, " -1 salldiff var {}", top.get())?,
            Kind::Knapsack { capacity, weights } => {
                write!(out, " -1 knapsack {capacity}")?;
                weights.iter().try_for_each(|weight| write!(out, " {weight}"))?;
                writeln!(out)?;
            }
            Kind::Keyword(keyword) => {
                write!(out, " -1 {}", keyword.name)?;
                keyword.fields.iter().try_for_each(|(_, value)| parameter(value, &written, out))?;
                writeln!(out)?;
            }
            &Kind::Table(at) => {
                let costs = &listing.tables[at].costs;
                write!(out, " {} ", written(costs.default_cost()))?;
                match numbers[at] {
                    Some(number) => writeln!(out, "-{number}")?,
                    None => rows(costs, written, out)?,
                }
                if defines {
                    shared += 1;
                    numbers[at] = Some(shared);
                }
            }
        }
    }
    Ok(())
}

fn parameter(value: &Parameter, written: &impl Fn(Cost) -> u64, out: &mut dyn Write) -> io::Result<()> {
    match value {
        Parameter::Word(word) => write!(out, " {word}"),
        Parameter::Integer(integer) => write!(out, " {integer}"),
        Parameter::Weight(cost) => write!(out, " {}", written(*cost)),
        Parameter::Variable(variable) => write!(out, " {}", variable.index()),
        Parameter::List(items) => {
            write!(out, " {}", items.len())?;
            items.iter().try_for_each(|item| parameter(item, written, out))
        }
        Parameter::Row(items) => items.iter().try_for_each(|item| parameter(item, written, out)),
    }
}

fn rows(costs: &SparseTable, written: impl Fn(Cost) -> u64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", costs.rows().len())?;
    for (row, cost) in costs.rows() {
        row.iter().try_for_each(|index| write!(out, "{index} "))?;
        writeln!(out, "{}", written(cost))?;
    }
    Ok(())
}
