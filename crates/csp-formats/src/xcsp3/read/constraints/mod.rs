//! Each kind of constraint, as terms of a network.
//!
//! A constraint stays one relation, unless it is exactly a conjunction of simpler ones that lose none of its structure.

mod comparison;
mod connection;
mod counting;
mod language;
mod logic;
mod packing;

use csp_core::Extreme::{Maximum, Minimum};
use csp_core::{Expr, Operator, Relation, Tuples, VarId};

pub(super) use self::logic::MODIFIERS;
use super::arguments::Argument;
use super::formula::any_of;
use super::operands::Operands;
use super::tables::{Layout, Tables};
use super::terms::Terms;
use crate::xcsp3::fault::Parsed;
use crate::xcsp3::xml::Node;

/// Turns constraints into terms.
#[derive(Debug)]
pub(super) struct Constraints<'a> {
    pub terms: Terms<'a>,
    tables: Tables<'a>,
    automata: language::Automata<'a>,
}

impl<'a> Constraints<'a> {
    pub(super) fn new(terms: Terms<'a>) -> Self {
        Self { terms, tables: Tables::default(), automata: language::Automata::default() }
    }

    pub(super) fn add(&mut self, node: &'a Node<'a>, operands: Operands<'_>) -> Parsed<()> {
        self.modified(node, operands, |into| into.add_plain(node, operands))
    }

    fn add_plain(&mut self, node: &'a Node<'a>, operands: Operands<'_>) -> Parsed<()> {
        // The attributes of an unknown constraint are not what its author needs to hear about.
        let checked = || check_attributes(node).map(|()| node);
        match node.name {
            "extension" => self.extension(checked()?, operands),
            "intension" => self.intension(checked()?, operands),
            "instantiation" => self.instantiation(checked()?, operands),
            "clause" => self.clause(checked()?, operands),
            "regular" | "mdd" => self.regular(checked()?, operands),
            "stretch" => self.stretch(checked()?, operands),
            "allDifferent" => self.all_different(checked()?, operands),
            "allEqual" => self.all_equal(checked()?, operands),
            "ordered" => self.ordered(checked()?, operands),
            "lex" => self.lex(checked()?, operands),
            "precedence" => self.precedence(checked()?, operands),
            "sum" => self.sum(checked()?, operands),
            "count" => self.count(checked()?, operands),
            "nValues" => self.n_values(checked()?, operands),
            "cardinality" => self.cardinality(checked()?, operands),
            "knapsack" => self.knapsack(checked()?, operands),
            "flow" => self.flow(checked()?, operands),
            "element" => self.element(checked()?, operands),
            "minimum" => self.extremum(Minimum, checked()?, operands),
            "maximum" => self.extremum(Maximum, checked()?, operands),
            "minimumArg" => self.arg_extremum(Minimum, checked()?, operands),
            "maximumArg" => self.arg_extremum(Maximum, checked()?, operands),
            "channel" => self.channel(checked()?, operands),
            "circuit" => self.circuit(checked()?, operands),
            "noOverlap" => self.no_overlap(checked()?, operands),
            "cumulative" => self.cumulative(checked()?, operands),
            "binPacking" => self.bin_packing(checked()?, operands),
            name if is_meta(name) => self.meta(checked()?, operands),
            other => Err(node.unsupported(format!("the constraint <{other}>"))),
        }
    }

    fn extension(&mut self, node: &'a Node<'a>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "supports", "conflicts"])?;
        let list = operands.variables(node.required("list")?)?;
        let table = match (node.child("supports"), node.child("conflicts")) {
            (Some(table), None) | (None, Some(table)) => table,
            _ => return Err(node.invalid("expected either <supports> or <conflicts> inside <extension>")),
        };
        if list.is_empty() {
            return Err(node.invalid("expected a variable in the <list> of <extension>"));
        }
        let columns: Vec<(VarId, usize)> = list.into_iter().map(|x| (x, self.terms.scope.position(x))).collect();
        let is_hybrid = node.attribute("type").is_some_and(|kind| kind.starts_with("hybrid"));
        let layout = Layout { columns: &columns, is_hybrid, lists_supports: table.name == "supports" };
        let relation = self.tables.get(&table.text, layout, operands.variables, operands.budget);
        self.terms.require(relation.map_err(|fault| fault.within(table))?, "")
    }

    fn intension(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["function"])?;
        self.terms.require_test(operands.single(node.child_or_self("function")?)?, "")
    }

    /// A solution that was pasted in has `*` for a variable that is free, and for a cell that has no domain.
    fn instantiation(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "values"])?;
        let (list, values) = (node.required("list")?, node.required("values")?);
        let items = Operands { keeps_holes: values.text.contains('*'), ..operands }.list(list)?;
        for (item, value) in items.iter().zip(operands.arguments_of(values, items.len())?) {
            if matches!(value, Argument::Word("*")) {
                continue;
            }
            let variable = operands.variable(item).ok_or_else(|| list.invalid("expected only variables in <list>"))?;
            let value = value.operand().map_err(|fault| fault.within(values))?;
            let integer = operands.variables.value(value);
            let integer = integer.ok_or_else(|| values.invalid("expected only values in <values>"))?;
            self.terms.kinds().expect_alike([item, value])?;
            let part = self.terms.network().variable_name(variable).to_owned();
            match operands.variables.domain(variable).index_of(integer).map(|index| index as u32) {
                Some(Tuples::ANY) => self.terms.require_test(operands.binary(Operator::Eq, item, value)?, &part)?,
                index => {
                    self.terms.scope.position(variable);
                    self.terms.require(Relation::Supports(Tuples::new(1, Vec::from_iter(index))?), &part)?;
                }
            }
        }
        Ok(())
    }

    /// A clause on distinct variables of domain `0..1` is the one tuple that it forbids, as in DIMACS files.
    fn clause(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list"])?;
        let literals = operands.list(node.child_or_self("list")?)?;
        let forbidden = |literal: &Expr| {
            let (item, value) = match literal {
                Expr::Apply(Operator::Not, negated) => (&negated[0], 1),
                _ => (literal, 0),
            };
            let variable = operands.variable(item)?;
            let domain = operands.variables.domain(variable);
            (domain.bounds() == (0..=1) && !domain.is_symbolic()).then_some((variable, value))
        };
        let mut tuple: Vec<(VarId, u32)> = literals.iter().map(forbidden).collect::<Option<_>>().unwrap_or_default();
        tuple.sort_unstable();
        tuple.dedup();
        if tuple.is_empty() || tuple.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return self.terms.require_test(any_of(literals), "");
        }
        operands.budget.store(2 * tuple.len())?;
        for &(variable, _) in &tuple {
            self.terms.scope.position(variable);
        }
        let row = Tuples::new(tuple.len(), tuple.iter().map(|&(_, value)| value).collect())?;
        self.terms.require(Relation::Conflicts(row), "")
    }
}

/// Whether an element of this name holds constraints and joins them by logic.
fn is_meta(name: &str) -> bool {
    matches!(name, "and" | "or" | "not" | "xor" | "iff" | "ifThen" | "ifThenElse")
}

/// Refuses the attributes that are not read, since ignoring one could change the problem.
fn check_attributes(node: &Node<'_>) -> Parsed<()> {
    let own: &[&str] = match node.name {
        "ordered" | "lex" => &["case"],
        "minimumArg" | "maximumArg" => &["rank"],
        "noOverlap" => &["zeroIgnored"],
        "circuit" => &["startIndex"],
        "instantiation" => &["cost"],
        _ => &[],
    };
    node.allow_attributes_if(|key| key == "type" || own.contains(&key) || MODIFIERS.contains(&key))?;
    match (node.name, node.attribute("type")) {
        (_, None | Some("soft"))
        | ("extension", Some("hybrid" | "hybrid-1" | "hybrid-2"))
        | ("instantiation", Some("solution" | "optimum")) => {}
        (name, Some(kind)) => return Err(node.unsupported(format!("<{name}> of type `{kind}`"))),
    }
    let parts = if is_meta(node.name) { &[][..] } else { &node.children };
    parts.iter().try_for_each(|part| {
        part.allow_attributes(match (node.name, part.name) {
            ("element" | "minimum" | "maximum" | "minimumArg" | "maximumArg" | "channel" | "circuit", "list")
            | ("binPacking", "conditions") => &["startIndex"],
            ("element", "matrix") => &["startRowIndex", "startColIndex"],
            ("element" | "minimum" | "maximum", "index") => &["rank"],
            ("cardinality", "values") => &["closed"],
            ("precedence", "values") => &["covered"],
            _ => &[],
        })
    })
}
