//! What one term becomes. Terms with the same table and domains share a plan, written once as a group.

use csp_core::{
    Body, Comparison, Cost, CostFunction, Domain, Expr, Network, Operator, Relation, SparseTable, TermId, Tuples,
};

use super::formula::{as_comparison, is_portable, matches_row, negation, test_of, text};
use super::native::Native;
use super::portable::is_widely_read;
use super::template::Template;
use crate::WriteError;
use crate::error::quoted;

/// A term that could be written otherwise becomes a table only up to this size.
pub(super) const SMALL_TABLE: usize = 1 << 16;
/// A closure has no other form.
const LARGEST_TABLE: usize = 1 << 24;

/// A term's cost is `constant`, plus each weight times its expression, plus `unit` times a variable of its own.
#[derive(Debug, Default)]
pub(super) struct Plan {
    pub templates: Vec<Template>,
    pub constant: i128,
    pub addends: Vec<(i128, Expr)>,
    /// The unit and the domain of that variable, which comes last in the scope.
    pub cost_variable: Option<(i128, Domain)>,
    /// Whether it has a form of XCSP3 that few solvers read.
    pub is_rare: bool,
    pub is_never_met: bool,
}

/// Makes the plan of one term.
pub(super) struct Planner<'a> {
    network: &'a Network,
    term: TermId,
    domains: Vec<&'a Domain>,
    /// Whether values are written as symbols, which only tables can hold.
    symbols: bool,
    plan: Plan,
}

impl<'a> Planner<'a> {
    pub(super) fn plan(network: &'a Network, term: TermId, symbols: bool) -> Result<Plan, WriteError> {
        let scope = network.term(term).scope();
        let domains = scope.iter().map(|&variable| network.domain(variable)).collect();
        let mut planner = Self { network, term, domains, symbols, plan: Plan::default() };
        let is_small = has_small_table(network, term);
        let is_planned = !scope.is_empty()
            && match network.term(term).body() {
                Body::Relation(_, Cost::ZERO) => true,
                Body::Relation(relation, penalty) => planner.relation(relation, penalty.under(network.top()), is_small),
                Body::Function(CostFunction::Sparse(table)) => planner.sparse(table, is_small)?,
                Body::Function(CostFunction::Expression(function)) if !is_small || is_portable(function.expr()) => {
                    planner.plan.addends.push((1, function.expr().clone()));
                    planner.plan.constant = -i128::from(function.floor());
                    true
                }
                _ => false,
            };
        if !is_planned {
            planner.tabulate()?;
        }
        Ok(planner.plan)
    }

    /// Plans `relation` and returns true, unless a full table is the better form.
    fn relation(&mut self, relation: &Relation, penalty: Cost, is_small: bool) -> bool {
        match relation {
            Relation::Supports(tuples) if penalty.is_forbidden() && !(is_small && tuples.has_wildcards()) => {
                self.supports(tuples.rows().map(|row| (row, None)));
            }
            Relation::Conflicts(tuples) if penalty.is_forbidden() => self.conflicts(tuples.rows()),
            Relation::Supports(tuples) | Relation::Conflicts(tuples) if is_small && tuples.len() != 1 => return false,
            // A closure at the top has its own table, which may be larger than that of a part.
            Relation::Predicate(_) => return false,
            _ if self.symbols || (is_small && self.domains.len() == 1) => return false,
            _ if penalty.is_forbidden() && self.global(relation).is_some() => {}
            _ if penalty.is_forbidden() && is_widely_read(relation) => return self.native(relation, penalty),
            // As expressions these would grow with the square of their size, or lose their structure.
            Relation::AllDifferent(_) | Relation::Element(_) if penalty.is_forbidden() && !is_small => {
                return self.native(relation, penalty);
            }
            _ => match test_of(relation, &self.domains).filter(|test| !is_small || is_portable(test)) {
                Some(Expr::Constant(1)) => {}
                Some(Expr::Constant(_)) => self.charge(penalty),
                Some(test) if penalty.is_forbidden() => self.push("intension", text(&test, &parameter)),
                Some(test) => self.plan.addends.push((penalty.get().into(), negation(test))),
                None if is_small => return false,
                None => {
                    self.plan.is_rare = self.native(relation, penalty);
                    return self.plan.is_rare;
                }
            },
        }
        true
    }

    /// Plans `relation` as the constraint of the same name, and returns whether it has one. A soft one is reified by a
    /// variable of its own, which takes the penalty off when it is 1.
    fn native(&mut self, relation: &Relation, penalty: Cost) -> bool {
        let native = Native::new(self.network, self.network.term(self.term).scope());
        if penalty.is_forbidden() {
            return native.constraints(relation).map(|templates| self.plan.templates = templates).is_some();
        }
        let Some(template) = native.constraint(relation) else { return false };
        self.plan.templates.push(template.reified("reifiedBy", self.domains.len()));
        self.plan.cost_variable = Some((-i128::from(penalty.get()), Domain::indexes(2)));
        self.charge(penalty);
        true
    }

    /// Writes a relation on plain variables as the constraint of the same name.
    fn global(&mut self, relation: &Relation) -> Option<()> {
        let arity = self.domains.len();
        let is_scope = |operands: &mut dyn Iterator<Item = &Expr>| operands.cloned().eq((0..arity).map(Expr::Argument));
        let list = format!("<list> {} </list>", spaced((0..arity).map(parameter)));
        match relation {
            Relation::AllDifferent(relation) if arity > 1 && is_scope(&mut relation.operands().iter()) => {
                match relation.exceptions() {
                    [] => self.push("allDifferent", list),
                    [value] => self.push("allDifferent", format!("{list} <except> {value} </except>")),
                    _ => return None,
                }
            }
            Relation::Sum(sum) if arity > 1 && is_scope(&mut sum.addends().iter().map(|addend| &addend.1)) => {
                let (comparison, limit) = as_comparison(sum.condition())?;
                let weights = spaced(sum.addends().iter().map(|addend| addend.0));
                let condition = format!("({},{limit})", Operator::from(comparison).name());
                self.push("sum", format!("{list} <coeffs> {weights} </coeffs> <condition> {condition} </condition>"));
            }
            Relation::Element(element) if element.comparison() == Comparison::Eq && element.entries().len() > 1 => {
                let [(index @ Expr::Argument(position), len)] = element.indexes() else { return None };
                let (entries, value, domain) = (element.entries(), element.value(), self.domains[*position]);
                let is_plain = entries.iter().all(|entry| matches!(entry, Expr::Argument(_)))
                    && !matches!(value, Expr::Apply(..))
                    && entries.len() + 1 + usize::from(matches!(value, Expr::Argument(_))) == arity
                    && (domain.integer(0), domain.integer(domain.len() - 1)) == (0, *len as i64 - 1);
                is_plain.then_some(())?;
                let entries = spaced(entries.iter().map(|entry| text(entry, &parameter)));
                let (index, value) = (text(index, &parameter), text(value, &parameter));
                self.push(
                    "element",
                    format!("<list> {entries} </list> <index> {index} </index> <value> {value} </value>"),
                );
            }
            _ => return None,
        }
        Some(())
    }

    /// Plans a table from its listed rows alone and returns true, unless a full table is the better form.
    fn sparse(&mut self, table: &SparseTable, is_small: bool) -> Result<bool, WriteError> {
        let top = self.network.top();
        let (default, rows) = (table.default_cost().under(top), table.rows().map(|(row, cost)| (row, cost.under(top))));
        if default.is_forbidden() {
            self.priced(rows)?;
        } else if is_small {
            return Ok(false);
        } else {
            self.conflicts(rows.clone().filter(|row| row.1.is_forbidden()).map(|row| row.0));
            self.charge(default);
            for (row, cost) in rows.filter(|row| !row.1.is_forbidden() && row.1 != default) {
                let weight = i128::from(cost.get()) - i128::from(default.get());
                self.plan.addends.push((weight, matches_row(row, &self.domains)));
            }
        }
        Ok(true)
    }

    fn tabulate(&mut self) -> Result<(), WriteError> {
        let is_stored = matches!(self.network.term(self.term).body(), Body::Function(CostFunction::Dense(_)));
        let costs = self.network.tabulate(self.term, if is_stored { usize::MAX } else { LARGEST_TABLE });
        let costs = costs.ok_or_else(|| {
            let label = quoted(self.network.term_label(self.term).as_bytes());
            WriteError::unsupported(format!("XCSP3 needs a table for {label}, of more than {LARGEST_TABLE} entries"))
        })?;
        let arity = self.domains.len();
        if arity == 0 {
            self.charge(costs[0]);
            return Ok(());
        }
        let mut cells = vec![0; costs.len() * arity];
        for (mut position, row) in cells.chunks_exact_mut(arity).enumerate() {
            for (cell, domain) in row.iter_mut().zip(&self.domains).rev() {
                *cell = (position % domain.len()) as u32;
                position /= domain.len();
            }
        }
        let rows = cells.chunks_exact(arity).zip(costs.iter().copied());
        let allowed = costs.iter().filter(|cost| !cost.is_forbidden());
        match allowed.clone().min() {
            Some(&only) if allowed.clone().all(|&cost| cost == only) && 2 * allowed.count() > costs.len() => {
                self.charge(only);
                self.conflicts(rows.filter(|row| row.1.is_forbidden()).map(|row| row.0));
                Ok(())
            }
            _ => self.priced(rows),
        }
    }

    /// Allows only the rows of finite cost, with that cost in one more column if it varies.
    fn priced<'r>(&mut self, rows: impl Iterator<Item = (&'r [u32], Cost)> + Clone) -> Result<(), WriteError> {
        let rows = rows.filter(|row| !row.1.is_forbidden()).map(|(row, cost)| (row, cost.get()));
        let least = rows.clone().map(|row| row.1).min().unwrap_or(0);
        let unit = rows.clone().fold(0, |unit, row| greatest_common_divisor(row.1 - least, unit));
        self.charge(Cost::new(least));
        if unit == 0 {
            self.supports(rows.map(|row| (row.0, None)));
            return Ok(());
        }
        let steps = |cost: u64| (cost - least) / unit;
        let values = rows.clone().map(|row| i64::try_from(steps(row.1))).collect::<Result<Vec<_>, _>>();
        self.plan.cost_variable = Some((unit.into(), values.map_err(|_| super::too_costly())?.into()));
        self.supports(rows.map(|(row, cost)| (row, Some(steps(cost)))));
        Ok(())
    }

    fn charge(&mut self, cost: Cost) {
        match cost.is_forbidden() {
            true => self.plan.is_never_met = true,
            false => self.plan.constant += i128::from(cost.get()),
        }
    }

    fn supports<'r>(&mut self, rows: impl Iterator<Item = (&'r [u32], Option<u64>)>) {
        let columns: Vec<usize> = (0..self.domains.len()).collect();
        if !self.table("supports", &columns, rows) {
            self.plan.is_never_met = true;
        }
    }

    /// Other solvers refuse `*` among conflicts, so a row with some is a table of its own on the other columns.
    fn conflicts<'r>(&mut self, rows: impl Iterator<Item = &'r [u32]> + Clone) {
        let columns: Vec<usize> = (0..self.domains.len()).collect();
        self.table(
            "conflicts",
            &columns,
            rows.clone().filter(|row| !row.contains(&Tuples::ANY)).map(|row| (row, None)),
        );
        for row in rows.filter(|row| row.contains(&Tuples::ANY)) {
            let columns: Vec<usize> = columns.iter().copied().filter(|&at| row[at] != Tuples::ANY).collect();
            if columns.is_empty() {
                self.plan.is_never_met = true;
            } else {
                self.table("conflicts", &columns, [(row, None)].into_iter());
            }
        }
    }

    /// Plans a table on some columns, and returns whether it has any row.
    fn table<'r>(
        &mut self,
        tag: &str,
        columns: &[usize],
        rows: impl Iterator<Item = (&'r [u32], Option<u64>)>,
    ) -> bool {
        let cost_column = self.plan.cost_variable.is_some().then_some(self.domains.len());
        let (open, close) = if columns.len() == 1 && cost_column.is_none() { ("", ' ') } else { ("(", ')') };
        let (mut tuples, mut digits) = (String::new(), itoa::Buffer::new());
        for (row, cost) in rows {
            tuples.push_str(open);
            for &at in columns {
                match row[at] {
                    Tuples::ANY => tuples.push('*'),
                    cell if self.symbols => tuples.push_str(&self.domains[at].value(cell as usize).to_string()),
                    cell => tuples.push_str(digits.format(self.domains[at].integer(cell as usize))),
                }
                tuples.push(',');
            }
            match cost {
                Some(cost) => tuples.push_str(digits.format(cost)),
                None => drop(tuples.pop()),
            }
            tuples.push(close);
        }
        if !tuples.is_empty() {
            let list = spaced(columns.iter().copied().chain(cost_column).map(parameter));
            self.push("extension", format!("<list> {list} </list> <{tag}> {} </{tag}>", tuples.trim_end()));
        }
        !tuples.is_empty()
    }

    fn push(&mut self, kind: &'static str, content: String) {
        self.plan.templates.push(Template::new(kind, content));
    }
}

fn parameter(position: usize) -> String {
    format!("%{position}")
}

pub(super) fn has_small_table(network: &Network, term: TermId) -> bool {
    network.tuple_count(network.term(term).scope()).is_some_and(|count| count <= SMALL_TABLE)
}

pub(super) fn spaced(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
