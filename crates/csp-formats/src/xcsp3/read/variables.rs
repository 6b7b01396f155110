//! `<variables>`: declarations, and what each name stands for afterwards.

use csp_core::{Domain, Expr, Network, VarId};
use rustc_hash::FxHashMap;

use crate::Limit;
use crate::xcsp3::array::Shape;
use crate::xcsp3::budget::Budget;
use crate::xcsp3::cursor::{Cursor, is_word};
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::xml::Node;

/// What an id stands for in a list.
#[derive(Debug)]
pub(super) enum Declared {
    Variable(VarId),
    /// A cell that no domain covers has no variable.
    Array(Shape, Vec<Option<VarId>>),
}

/// The position of a domain among the distinct domains of the file.
pub(super) type DomainId = u32;

/// The names, symbols and domains of one file.
#[derive(Debug, Default)]
pub(super) struct Variables {
    declared: FxHashMap<Box<str>, Declared>,
    /// A symbol has one integer throughout the file, so that variables with different domains can be compared.
    symbols: FxHashMap<Box<str>, i64>,
    domains: Vec<Domain>,
    stored_lens: Vec<usize>,
    domain_ids: FxHashMap<Domain, DomainId>,
    /// The domains that `as` can borrow.
    lent: FxHashMap<Box<str>, DomainId>,
    domain_of: Vec<DomainId>,
}

impl Variables {
    pub(super) fn read(section: &Node<'_>, network: &mut Network, budget: &Budget) -> Parsed<Self> {
        section.expect_no_text()?;
        let mut variables = Self::default();
        for node in &section.children {
            variables.declare(node, network, budget).map_err(|fault| fault.within(node))?;
        }
        Ok(variables)
    }

    pub(super) fn find(&self, id: &str) -> Option<&Declared> {
        self.declared.get(id)
    }

    pub(super) fn symbol(&self, symbol: &str) -> Option<i64> {
        self.symbols.get(symbol).copied()
    }

    /// A symbol as an operand. It is numbered after the variables, so that it cannot pass for an integer.
    pub(super) fn symbol_operand(&self, symbol: &str) -> Option<Expr> {
        Some(Expr::Argument(self.domain_of.len() + self.symbol(symbol)? as usize))
    }

    /// The integer of an operand that is an integer or a symbol.
    pub(super) fn value(&self, operand: &Expr) -> Option<i64> {
        match operand {
            Expr::Constant(integer) => Some(*integer),
            Expr::Argument(index) => index.checked_sub(self.domain_of.len()).map(|symbol| symbol as i64),
            _ => None,
        }
    }

    pub(super) fn domain_id(&self, variable: VarId) -> DomainId {
        self.domain_of[variable.index()]
    }

    pub(super) fn domain(&self, variable: VarId) -> &Domain {
        &self.domains[self.domain_id(variable) as usize]
    }

    fn declare(&mut self, node: &Node<'_>, network: &mut Network, budget: &Budget) -> Parsed<()> {
        if !matches!(node.name, "var" | "array") {
            return Err(Fault::unsupported(format!("<{}> inside <variables>", node.name)));
        }
        let id = node.attribute("id").ok_or_else(|| Fault::invalid(format!("expected an `id` on <{}>", node.name)))?;
        if !is_word(id) {
            return Err(Fault::invalid(format!("expected an id of letters, digits and `_`, found `{id}`")));
        }
        if self.declared.contains_key(id) {
            return Err(Fault::invalid(format!("`{id}` is declared twice")));
        }
        let symbolic = match node.attribute("type") {
            None | Some("integer") => false,
            Some("symbolic") => true,
            Some(other) => return Err(Fault::unsupported(format!("a variable of type `{other}`"))),
        };
        let declared = if node.name == "var" {
            node.allow_attributes(&["type", "as"])?;
            budget.check(Limit::Variables, network.variable_count() + 1)?;
            let domain = self.read_domain(node, symbolic, budget)?;
            Declared::Variable(self.add(id.to_owned(), domain, network, budget)?)
        } else {
            self.array(node, id, symbolic, network, budget)?
        };
        self.declared.insert(id.into(), declared);
        Ok(())
    }

    fn array(
        &mut self,
        node: &Node<'_>,
        id: &str,
        symbolic: bool,
        network: &mut Network,
        budget: &Budget,
    ) -> Parsed<Declared> {
        node.allow_attributes(&["type", "as", "size", "startIndex"])?;
        if node.number("startIndex", 0i64)? != 0 {
            return Err(Fault::unsupported("an array with a `startIndex` other than 0"));
        }
        let shape =
            Shape::parse(node.attribute("size").ok_or_else(|| Fault::invalid("expected a `size` on <array>"))?)?;
        budget.check(Limit::Variables, network.variable_count().saturating_add(shape.cell_count()))?;
        budget.store(shape.cell_count().saturating_mul(shape.dimensions() + id.len() / 4))?;
        let domains = if node.children.is_empty() {
            vec![Some(self.read_domain(node, symbolic, budget)?); shape.cell_count()]
        } else {
            let mut domains = vec![None; shape.cell_count()];
            for child in &node.children {
                let domain = self.cell_domain(child, symbolic, budget).map_err(|fault| fault.within(child))?;
                budget.work(if child.attribute("for").is_some_and(is_others) { domains.len() } else { 0 })?;
                cover(child, id, &shape, domain, &mut domains).map_err(|fault| fault.within(child))?;
            }
            domains
        };
        let cells = domains.into_iter().enumerate().map(|(cell, domain)| {
            domain.map(|domain| self.add(shape.cell_name(id, cell), domain, network, budget)).transpose()
        });
        let cells = cells.collect::<Parsed<_>>()?;
        Ok(Declared::Array(shape, cells))
    }

    fn cell_domain(&mut self, node: &Node<'_>, symbolic: bool, budget: &Budget) -> Parsed<DomainId> {
        if node.name != "domain" {
            return Err(Fault::unsupported(format!("<{}> inside <array>", node.name)));
        }
        node.allow_attributes(&["for", "as"])?;
        self.read_domain(node, symbolic, budget)
    }

    fn add(&mut self, name: String, id: DomainId, network: &mut Network, budget: &Budget) -> Parsed<VarId> {
        let domain = &self.domains[id as usize];
        // The network compares what it stores of a domain with those that it has.
        budget.work(self.stored_lens[id as usize] / 16)?;
        self.domain_of.push(id);
        Ok(network.add_variable(name, domain.clone())?)
    }

    fn read_domain(&mut self, node: &Node<'_>, symbolic: bool, budget: &Budget) -> Parsed<DomainId> {
        node.allow_children(&[])?;
        let id = if let Some(lender) = node.attribute("as") {
            Cursor::new(&node.text).expect_end()?;
            let unknown = || Fault::invalid(format!("expected `as` to name one earlier domain, found `{lender}`"));
            *self.lent.get(lender).ok_or_else(unknown)?
        } else {
            let domain = if symbolic { self.symbols_in(&node.text, budget)? } else { integers_in(&node.text, budget)? };
            *self.domain_ids.entry(domain).or_insert_with_key(|domain| {
                self.domains.push(domain.clone());
                self.stored_lens.push(stored_len(domain));
                (self.domains.len() - 1) as DomainId
            })
        };
        if let Some(name) = node.attribute("id") {
            self.lent.insert(name.into(), id);
        }
        Ok(id)
    }

    fn symbols_in(&mut self, text: &str, budget: &Budget) -> Parsed<Domain> {
        let count = text.split_ascii_whitespace().count();
        budget.check(Limit::DomainSize, count)?;
        budget.store_elements(count)?;
        let mut values = Vec::new();
        for symbol in text.split_ascii_whitespace() {
            if !is_word(symbol) {
                return Err(Fault::expected("a symbol that starts with a letter", symbol));
            }
            let fresh = self.symbols.len() as i64;
            values.push((*self.symbols.entry(symbol.into()).or_insert(fresh), symbol));
        }
        Ok(Domain::from_labelled(values)?)
    }
}

/// No less than the number of integers that `domain` keeps in memory. It lists the values of short runs.
fn stored_len(domain: &Domain) -> usize {
    const MOST_PER_RUN: usize = 32;
    match domain.runs().count() {
        _ if domain.is_symbolic() => domain.len(),
        0 | 1 => 0,
        runs => domain.len().min(MOST_PER_RUN * runs),
    }
}

fn is_others(cells: &str) -> bool {
    cells.trim() == "others"
}

/// Gives `domain` to the cells that the `for` of `node` names.
fn cover(node: &Node<'_>, id: &str, shape: &Shape, domain: DomainId, domains: &mut [Option<DomainId>]) -> Parsed<()> {
    let cells = node.attribute("for").ok_or_else(|| Fault::invalid("expected a `for` on <domain>"))?;
    if is_others(cells) {
        domains.iter_mut().for_each(|slot| *slot = slot.or(Some(domain)));
        return Ok(());
    }
    let mut cursor = Cursor::new(cells);
    while !cursor.at_end() {
        let word = cursor.word()?;
        if word != id {
            return Err(Fault::expected(&format!("cells of `{id}`"), word));
        }
        for cell in shape.select(id, &mut cursor)?.cells() {
            if domains[cell].replace(domain).is_some() {
                return Err(Fault::invalid(format!("`{}` is given two domains", shape.cell_name(id, cell))));
            }
        }
    }
    Ok(())
}

fn integers_in(text: &str, budget: &Budget) -> Parsed<Domain> {
    let mut cursor = Cursor::new(text);
    let mut ranges = Vec::new();
    while !cursor.at_end() {
        ranges.push(cursor.range()?);
        cursor.expect_gap()?;
        // A range costs the same whatever its width, so it counts as one value.
        budget.check(Limit::DomainSize, ranges.len())?;
        budget.store(2)?;
    }
    let domain = Domain::from_ranges(ranges);
    if domain.len() as u64 > Domain::MAX_WIDE_LEN {
        return Err(Fault::unsupported("a domain of more than 2^32 values"));
    }
    budget.store(stored_len(&domain))?;
    Ok(domain)
}
