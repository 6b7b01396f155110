//! The `.uai` and `.LG` formats. The most probable explanation is the assignment of least energy.

mod entry;
pub(crate) mod evidence;
mod layout;
pub(crate) mod query;
mod scan;

use csp_core::{Cost, Term, Units, VarId};

pub(crate) use entry::Scale;
pub(crate) use layout::Layout;
use scan::Scanner;

use crate::builder::Builder;
use crate::input::{Input, parse_unsigned};
use crate::{Format, Limit, ReadError, Warning};

const DECIMALS: u32 = 7;
const UNITS_PER_NAT: f64 = 10u64.pow(DECIMALS) as f64;
/// Beyond this, an energy has no room in a cost.
const LARGEST_ENERGY: f64 = 1e11;
/// Programs write their lowest number where they mean minus infinity. No real energy comes near this one.
const IMPOSSIBLE_ENERGY: f64 = 1e15;
/// How far from 1 a row of a Bayesian network may sum before it is worth a warning.
const ROW_TOLERANCE: f64 = 0.02;

pub(crate) fn read(
    input: &mut Input<'_>,
    scale: Scale,
    layout: Layout,
    builder: &mut Builder,
) -> Result<(), ReadError> {
    let kind = |token: &[u8]| [&b"MARKOV"[..], b"BAYES"].iter().position(|kind| token.eq_ignore_ascii_case(kind));
    let is_bayesian = input.parsed("`MARKOV` or `BAYES`, with no title or comment above", kind)? == 1;
    let variables = builder.limits.check(Limit::Variables, input.unsigned("the number of variables")?)?;
    layout.skip_comments(input)?;
    for at in 0..variables {
        let variable = input.unsigned("a domain size").and_then(|size| builder.add_numbered_variable(size));
        variable.map_err(|error| error.context(format_args!("variable {} of {variables}", at + 1)))?;
    }
    let scopes = scopes(input, layout, builder)?;
    let count = scopes.len();
    let mut tables = Tables {
        scale,
        layout,
        is_bayesian,
        scanner: Scanner::new(scale),
        checks_rows: is_bayesian,
        energies: Vec::new(),
        offset: 0.0,
        total: Cost::ZERO,
    };
    for (at, scope) in scopes.into_iter().enumerate() {
        let table = tables.read(input, scope, builder);
        table.map_err(|error| error.context(format_args!("in table {} of {count}", at + 1)))?;
    }
    input.expect_end(format_args!("the {count} tables"))?;
    let units = Units::default().with_decimals(DECIMALS)?.as_energy();
    builder.set_objective(units.with_offset((tables.offset * UNITS_PER_NAT).round() as i128), tables.total)
}

fn scopes(input: &mut Input<'_>, layout: Layout, builder: &Builder) -> Result<Vec<Vec<VarId>>, ReadError> {
    let count = builder.limits.check(Limit::Terms, input.unsigned("the number of tables")?)?;
    let (mut scopes, mut places) = (Vec::new(), 0);
    layout.skip_comments(input)?;
    for at in 0..count {
        let arity = input.index("a scope length", builder.network.variable_count() + 1);
        let scope = arity.and_then(|arity| input.scope(arity, &builder.network));
        let scope = scope.map_err(|error| error.context(format_args!("in scope {} of {count}", at + 1)))?;
        places += scope.len();
        builder.check_room(places)?;
        scopes.push(scope);
        layout.skip_comments(input)?;
    }
    Ok(scopes)
}

struct Tables {
    scale: Scale,
    layout: Layout,
    is_bayesian: bool,
    scanner: Scanner,
    /// Whether a row that does not sum to 1 is still to be warned of.
    checks_rows: bool,
    /// The table being read.
    energies: Vec<f64>,
    /// The sum of each table's least energy. It is rounded once, at the end.
    offset: f64,
    /// The sum of each table's largest cost.
    total: Cost,
}

impl Tables {
    fn read(&mut self, input: &mut Input<'_>, mut scope: Vec<VarId>, builder: &mut Builder) -> Result<(), ReadError> {
        let len = builder.network.tuple_count(&scope).unwrap_or(usize::MAX);
        let matches = |token: &[u8]| parse_unsigned(token).filter(|&count| count == len as u64 || len == usize::MAX);
        input.parsed(format_args!("{len}, the number of tuples of the scope"), matches)?;
        // Each entry is held twice for a moment.
        builder.check_room(len.saturating_mul(2))?;
        let place = self.checks_rows.then(|| input.position());
        let child_size = scope.last().map(|&child| builder.network.domain(child).len());
        self.layout.arrange(&mut scope, self.is_bayesian, input)?;
        self.energies.clear();
        while self.energies.len() < len {
            let passed = self.scanner.scan(input.window()?, &mut self.energies, len);
            input.pass(passed);
            if self.energies.len() < len {
                self.energies.push(input.parsed(self.scale.expected(), |token| self.scale.energy(token))?);
            }
        }
        if let Some((place, child_size)) = place.zip(child_size)
            && let Some(warning) = self.odd_rows(child_size)
        {
            builder.warn(warning.at(place));
            self.checks_rows = false;
        }
        let costs = self.costs()?;
        let function = builder.dense(costs)?;
        builder.add_term(Term::function(scope, function)).map(drop)
    }

    /// Says so if some distribution of the child, which has `size` values, does not sum to 1.
    fn odd_rows(&self, size: usize) -> Option<Warning> {
        let is_pgmpy = self.layout == Layout::Pgmpy;
        let sum = self.odd_sum(size, is_pgmpy)?;
        let message = format!("a row of this BAYES table sums to {sum:.3}, not 1; all entries are used as written");
        if self.scale == Scale::Logarithm || self.odd_sum(size, !is_pgmpy).is_some() {
            return Some(Warning::new(message));
        }
        let (format, writer) = if is_pgmpy { (Format::Uai, "the standard") } else { (Format::UaiPgmpy, "pgmpy") };
        let message = format!("{message}, but they fit the order of {writer}, which is the format `{format}`");
        Some(Warning::new(message).marked_as(format))
    }

    /// A sum over the child's values that is not 1, if the child changes slowest or else fastest.
    fn odd_sum(&self, size: usize, is_slowest: bool) -> Option<f64> {
        let rows = self.energies.len() / size;
        let (row_step, value_step) = if is_slowest { (1, rows) } else { (size, 1) };
        let sum = |row: usize| (0..size).map(|value| (-self.energies[row * row_step + value * value_step]).exp()).sum();
        (0..rows).map(sum).find(|sum: &f64| (sum - 1.0).abs() > ROW_TOLERANCE)
    }

    /// The energies less their minimum, as costs.
    fn costs(&mut self) -> Result<Vec<Cost>, ReadError> {
        let finite = self.energies.iter().copied().filter(|&energy| energy < IMPOSSIBLE_ENERGY);
        let (least, most) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), energy| {
            (if energy < least { energy } else { least }, if energy > most { energy } else { most })
        });
        let cost = |energy: f64| match energy {
            IMPOSSIBLE_ENERGY.. => Cost::FORBIDDEN,
            _ => Cost::new(((energy - least) * UNITS_PER_NAT + 0.5) as i64 as u64),
        };
        if least <= most {
            if least < -LARGEST_ENERGY || most > LARGEST_ENERGY {
                let message = "a logarithm is beyond 10^11 in size; write -inf for an impossible tuple";
                return Err(ReadError::unsupported(message));
            }
            self.offset += least;
            self.total += cost(most);
        }
        Ok(self.energies.iter().map(|&energy| cost(energy)).collect())
    }
}
