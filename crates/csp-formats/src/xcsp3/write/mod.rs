//! Writing an instance, in the forms that other solvers read as we do.

mod formula;
mod native;
mod objective;
mod plan;
mod portable;
mod template;
mod variables;

use std::io::Write;

use csp_core::{Body, Cost, CostFunction, Domain, Network, Relation, TermId, Value};
use rustc_hash::FxHashMap;

use super::names::{ADDED_PREFIX, Names, is_identifier};
use crate::error::quoted;
use crate::{Warning, WriteError};
use objective::Total;
use plan::{Plan, Planner, has_small_table};
use template::Template;

pub(crate) fn write(network: &Network, out: &mut dyn Write) -> Result<Vec<Warning>, WriteError> {
    let mut instance = Instance::new(network);
    for terms in terms_by_table(network) {
        if !instance.is_ranked || network.is_hard_term(terms[0]) {
            instance.add(&Planner::plan(network, terms[0], instance.symbols)?, &terms);
        }
    }
    let objective = instance.close()?;
    writeln!(out, "<instance format=\"XCSP3\" type=\"{}\">", if objective.is_some() { "COP" } else { "CSP" })?;
    writeln!(out, "  <variables>")?;
    variables::declare(network, &instance.names, instance.symbols, out)?;
    for (id, values) in &instance.added {
        writeln!(out, "    <var id=\"{id}\"> {values} </var>")?;
    }
    writeln!(out, "  </variables>\n  <constraints>\n{}  </constraints>", instance.constraints)?;
    if let Some(objective) = objective {
        let combination = if instance.is_ranked { " combination=\"lexico\"" } else { "" };
        writeln!(out, "  <objectives{combination}>\n    {objective}\n  </objectives>")?;
    }
    writeln!(out, "</instance>")?;
    Ok(instance.warnings())
}

fn too_costly() -> WriteError {
    WriteError::unsupported("the costs can add up to more than the 64-bit integers of an XCSP3 objective")
}

/// The terms that have one table on the same domains, in order of first use.
fn terms_by_table(network: &Network) -> Vec<Vec<TermId>> {
    let mut groups: Vec<Vec<TermId>> = Vec::new();
    let mut positions = FxHashMap::default();
    for (term, _) in network.terms() {
        let position = *positions.entry(network.table_key(term)).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(term);
    }
    groups
}

/// Whether values can be written as symbols. XCSP3 has no table that mixes them with integers such as costs.
fn keeps_symbols(network: &Network) -> bool {
    let is_plain = |domain: &Domain| {
        (0..domain.len()).all(|index| matches!(domain.value(index), Value::Symbol(symbol) if is_identifier(symbol)))
    };
    let is_table = |term: TermId| match network.term(term).body() {
        Body::Relation(Relation::Supports(_) | Relation::Conflicts(_), _) => true,
        Body::Function(CostFunction::Expression(_)) => false,
        Body::Function(CostFunction::Dense(_)) => true,
        _ => has_small_table(network, term),
    };
    !network.has_objective()
        && network.variables().all(|variable| is_plain(network.domain(variable)))
        && network.terms().all(|(term, _)| is_table(term))
}

/// The parts of the file, gathered first because the constraints decide which variables are added.
struct Instance<'a> {
    network: &'a Network,
    names: Names,
    symbols: bool,
    /// The id and the values of each variable that the network does not have.
    added: Vec<(String, String)>,
    constraints: String,
    total: Total,
    is_infeasible: bool,
    /// Whether the goals are written in place of the terms that cost something.
    is_ranked: bool,
    /// The first term that has a form that few solvers read.
    rare: Option<TermId>,
}

impl<'a> Instance<'a> {
    fn new(network: &'a Network) -> Self {
        let (names, symbols) = (Names::new(network), keeps_symbols(network));
        let (added, constraints, total) = Default::default();
        let is_ranked = objective::is_only_ranked(network);
        Self { network, names, symbols, added, constraints, total, is_infeasible: false, is_ranked, rare: None }
    }

    fn add(&mut self, plan: &Plan, terms: &[TermId]) {
        self.is_infeasible |= plan.is_never_met;
        self.rare = self.rare.or(plan.is_rare.then_some(terms[0]));
        let mut scopes = Vec::new();
        for &term in terms {
            let scope = self.network.term(term).scope();
            let mut ids: Vec<String> = scope.iter().map(|&variable| self.names.id(variable).to_owned()).collect();
            let ranges: Vec<_> = scope.iter().map(|&variable| self.network.domain(variable).bounds()).collect();
            self.total.constant += plan.constant;
            for (weight, expr) in &plan.addends {
                self.total.add_expression(*weight, expr, &ids, &ranges);
            }
            if let Some((unit, domain)) = &plan.cost_variable {
                let id = self.add_variable(domain);
                self.total.add_variable(*unit, id.clone(), domain.bounds());
                ids.push(id);
            }
            scopes.push((term, ids));
        }
        plan.templates.iter().for_each(|template| self.add_constraints(template, &scopes));
    }

    /// Writes a table once for all its scopes, and any other constraint in full for each.
    fn add_constraints(&mut self, template: &Template, scopes: &[(TermId, Vec<String>)]) {
        let (kind, rest) = (template.kind, format!("{}> {}", template.attributes, template.content));
        let mut pieces = rest.split('%');
        let start = pieces.next().unwrap_or_default();
        let pieces: Vec<(usize, &str)> = pieces.map(split_parameter).collect();
        if kind == "extension" && !template.attributes.contains('%') && scopes.len() > 1 {
            let list = pieces.iter().enumerate().map(|(column, piece)| format!("%{column}{}", piece.1));
            self.constraints += &format!("    <group>\n      <{kind}{start}{} </{kind}>\n", list.collect::<String>());
            for (term, ids) in scopes {
                let (id, arguments) =
                    (self.id_attribute(*term), plan::spaced(pieces.iter().map(|piece| &ids[piece.0])));
                self.constraints += &format!("      <args{id}> {arguments} </args>\n");
            }
            self.constraints += "    </group>\n";
            return;
        }
        for (term, ids) in scopes {
            let id = self.id_attribute(*term);
            self.constraints.extend(["    <", kind, &id, start]);
            self.constraints.extend(pieces.iter().flat_map(|&(position, after)| [&ids[position], after]));
            self.constraints.extend([" </", kind, ">\n"]);
        }
    }

    fn id_attribute(&mut self, term: TermId) -> String {
        let name = self.network.term(term).name().filter(|name| self.names.claim(name));
        name.map(|name| format!(" id=\"{name}\"")).unwrap_or_default()
    }

    fn add_variable(&mut self, domain: &Domain) -> String {
        let id = self.names.fresh(ADDED_PREFIX, self.added.len());
        self.added.push((id.clone(), variables::values(domain, false)));
        id
    }

    /// A variable that must take each of `values`. Other solvers stumble on a domain of one value or an empty table.
    fn add_fixed_variable(&mut self, values: &[i64]) -> String {
        let id = self.add_variable(&Domain::indexes(2));
        for value in values {
            self.constraints += &format!("    <intension> eq({id},{value}) </intension>\n");
        }
        id
    }

    /// Adds what the top and the constant costs call for, and gives the objective if there is one.
    fn close(&mut self) -> Result<Option<String>, WriteError> {
        let top = i128::from(self.network.top().get());
        if self.network.top() < Cost::FORBIDDEN && self.total.highest() >= top {
            if self.total.is_constant() || top - 1 - self.total.constant < -self.total.reach() {
                self.is_infeasible = true;
            } else {
                self.constraints += &format!("    <sum> {} </sum>\n", self.total.below(top));
            }
        }
        if self.is_infeasible {
            self.add_fixed_variable(&[0, 1]);
        }
        if self.is_ranked {
            let goals: Vec<String> =
                self.network.ranked_goals().iter().map(|goal| objective::of_goal(goal, &self.names)).collect();
            return Ok(Some(goals.join("\n    ")));
        }
        let units = self.network.units();
        let constant = self.total.constant.saturating_add(units.offset());
        if self.network.has_objective() && (constant != 0 || self.total.is_constant()) {
            let id = self.add_fixed_variable(&[i64::from(constant != 0)]);
            self.total.add_variable(if constant == 0 { 1 } else { constant }, id, 1..=1);
        }
        if self.constraints.is_empty() && self.total.is_constant() {
            self.add_fixed_variable(&[0]);
        }
        if self.total.reach() > i64::MAX.into() {
            return Err(too_costly());
        }
        Ok(self.network.has_objective().then(|| self.total.objective(units.is_maximising())))
    }

    fn warnings(&self) -> Vec<Warning> {
        let network = self.network;
        let mut warnings = Vec::new();
        let mut renamed = network.variables().filter(|&x| self.names.id(x) != network.variable_name(x));
        if let Some(first) = renamed.next() {
            let (count, name) = (1 + renamed.count(), quoted(network.variable_name(first).as_bytes()));
            let id = quoted(self.names.id(first).as_bytes());
            warnings.push(format!("{count} of the names are not XCSP3 ids and were changed, such as {name} to {id}"));
        }
        if !self.symbols && network.variables().any(|variable| network.domain(variable).is_symbolic()) {
            warnings.push("symbolic values are written as integers; each variable's `note` lists them".to_owned());
        }
        if let Some(term) = self.rare {
            let label = quoted(network.term_label(term).as_bytes());
            warnings.push(format!("some constraints, such as {label}, have forms that other XCSP3 solvers may refuse"));
        }
        if self.is_ranked {
            warnings.push("few other XCSP3 solvers read lexicographic objectives".to_owned());
        } else if !network.ranked_goals().is_empty() {
            warnings
                .push("the lexicographic objectives and the other costs are written as one weighted sum".to_owned());
        }
        if let decimals @ 1.. = network.units().decimals() {
            warnings.push(format!("XCSP3 has only integers, so the objective is multiplied by 10^{decimals}"));
        }
        let ends = network.variables().map(|variable| network.domain(variable).bounds().into_inner());
        let mut largest = ends.flat_map(|(low, high)| [low.into(), high.into()]).chain([self.total.reach()]);
        if largest.any(|integer: i128| i32::try_from(integer).is_err()) {
            warnings.push("values or costs go beyond 32 bits, which other XCSP3 solvers may refuse or wrap".to_owned());
        }
        warnings.into_iter().map(Warning::new).collect()
    }
}

/// The number at the start of what follows a `%`, and the rest.
fn split_parameter(piece: &str) -> (usize, &str) {
    let (number, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
    (number.parse().expect("a template's parameters are numbered"), rest)
}
