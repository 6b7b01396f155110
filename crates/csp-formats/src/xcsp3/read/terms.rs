//! Where constraints and objectives put their terms, each under a name that the file's author recognises.

use csp_core::{Body, Cost, Expr, Goal, Network, Operator, Relation, Target, Term, VarId};

use super::kinds::Kinds;
use super::operands::{Test, size};
use super::saturate;
use super::scope::Localiser;
use crate::Limit;
use crate::xcsp3::budget::Budget;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::xml::Node;

/// A constraint inside another, which is not in the network yet.
#[derive(Clone, Debug)]
pub(super) enum Piece {
    /// A test on the network's variables.
    Test(Expr),
    Relation(Vec<VarId>, Relation),
}

impl Piece {
    /// The operands and parts that a walk over it meets.
    pub(super) fn size(&self) -> usize {
        fn parts(relation: &Relation) -> usize {
            let Relation::Logic(logic) = relation else { return 1 };
            logic.parts().iter().map(|part| 1 + part.positions().len() + parts(part.relation())).sum()
        }
        match self {
            Self::Test(test) => size(test),
            Self::Relation(scope, relation) => scope.len() + parts(relation),
        }
    }
}

/// What [`Terms::end_pieces`] puts back.
#[derive(Debug)]
pub(super) struct Outer(Option<Vec<Piece>>, String);

/// The network being filled, and the scope of its next term.
#[derive(Debug)]
pub(super) struct Terms<'a> {
    pub scope: Localiser,
    network: &'a mut Network,
    budget: &'a Budget,
    has_symbols: bool,
    /// What the current constraint is called.
    name: String,
    /// Where constraints go in place of the network, while one that holds others is read.
    pieces: Option<Vec<Piece>>,
    /// The most that the soft constraints can cost together, if there are any.
    soft_total: Option<Cost>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(network: &'a mut Network, budget: &'a Budget) -> Self {
        let has_symbols = network.variables().any(|variable| network.domain(variable).is_symbolic());
        Self {
            scope: Localiser::new(network.variable_count()),
            network,
            budget,
            has_symbols,
            name: String::new(),
            pieces: None,
            soft_total: None,
        }
    }

    pub(super) fn network(&self) -> &Network {
        self.network
    }

    pub(super) fn kinds(&self) -> Kinds<'_> {
        Kinds { network: self.network, has_symbols: self.has_symbols }
    }

    /// Calls the next terms by the id of `node`, or else by `kind` and its line.
    pub(super) fn name_after(&mut self, node: &Node<'_>, kind: &str) {
        self.name.clear();
        match node.attribute("id") {
            Some(id) => self.name.push_str(id),
            None => self.name.extend([kind, " at line ", itoa::Buffer::new().format(node.line)]),
        }
    }

    /// Calls the next terms as XCSP3 calls the constraint at `position` in the group `id`.
    pub(super) fn name_member(&mut self, id: &str, position: usize) {
        self.name.clear();
        self.name.extend([id, "[", itoa::Buffer::new().format(position), "]"]);
    }

    /// Adds a part to the name of the next terms.
    pub(super) fn name_part(&mut self, part: &str) {
        self.name.extend([", ", part]);
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// `item`, which must be a number, as an operand of the next term.
    pub(super) fn number(&mut self, item: Expr) -> Parsed<Expr> {
        self.kinds().expect_numbers([&item])?;
        Ok(self.scope.localise(item))
    }

    pub(super) fn numbers(&mut self, list: Vec<Expr>) -> Parsed<Vec<Expr>> {
        self.kinds().expect_numbers(&list)?;
        Ok(self.scope.localise_all(list))
    }

    /// `list` as operands of the next term. With `values`, it must hold only numbers or only symbols.
    pub(super) fn alike(&mut self, list: Vec<Expr>, values: &[Expr]) -> Parsed<Vec<Expr>> {
        self.kinds().expect_alike(list.iter().chain(values))?;
        Ok(self.scope.localise_all(list))
    }

    /// `test`, which must be on a number, as a target of the next term.
    pub(super) fn target(&mut self, test: Test) -> Parsed<Target> {
        self.budget.store_operands(test.size())?;
        match test {
            Test::Within(condition) => Ok(Target::Within(condition)),
            Test::Compare(comparison, limit) => Ok(Target::compare(comparison, self.number(limit)?)),
            Test::Among(..) => Err(Fault::invalid("expected a number, found a symbol in the set of a condition")),
        }
    }

    /// Requires `relation` on the collected scope. `part` tells it from the other terms of one constraint, or is empty.
    pub(super) fn require(&mut self, relation: Relation, part: &str) -> Parsed<()> {
        if self.pieces.is_none() {
            return self.add(Body::Relation(relation, Cost::FORBIDDEN), part);
        }
        let piece = Piece::Relation(self.take_scope()?, relation);
        self.require_piece(piece)
    }

    pub(super) fn require_test(&mut self, test: Expr, part: &str) -> Parsed<()> {
        if self.pieces.is_some() {
            let is_test = matches!(test, Expr::Apply(operator, _) if operator.is_test());
            return self.require_piece(Piece::Test(if is_test {
                test
            } else {
                Expr::apply(Operator::Eq, [test, Expr::Constant(1)])
            }));
        }
        let relation = self.localise_piece(Piece::Test(test))?;
        self.require(relation, part)
    }

    pub(super) fn require_piece(&mut self, piece: Piece) -> Parsed<()> {
        let Some(pieces) = &mut self.pieces else {
            let relation = self.localise_piece(piece)?;
            return self.require(relation, "");
        };
        self.budget.store_operands(piece.size())?;
        pieces.push(piece);
        Ok(())
    }

    /// The relation of `piece`, whose scope becomes that of the next term.
    pub(super) fn localise_piece(&mut self, piece: Piece) -> Parsed<Relation> {
        match piece {
            Piece::Test(test) => self.kinds().expect_numbers([&test]).map(|()| self.scope.relation(test)),
            Piece::Relation(scope, relation) => {
                for variable in scope {
                    self.scope.position(variable);
                }
                Ok(relation)
            }
        }
    }

    /// Collects what is required from now on, and keeps it out of the network.
    pub(super) fn begin_pieces(&mut self) -> Outer {
        Outer(self.pieces.replace(Vec::new()), self.name.clone())
    }

    pub(super) fn end_pieces(&mut self, Outer(pieces, name): Outer) -> Vec<Piece> {
        self.name = name;
        std::mem::replace(&mut self.pieces, pieces).unwrap_or_default()
    }

    /// Ends the collected scope, and pays for it and for its operands.
    pub(super) fn take_scope(&mut self) -> Parsed<Vec<VarId>> {
        self.pay_for_scope()?;
        Ok(self.scope.take_scope().collect())
    }

    /// Adds a relation that may be broken at a price.
    pub(super) fn add_soft(&mut self, relation: Relation, price: Cost) -> Parsed<()> {
        if self.pieces.is_some() {
            return Err(Fault::unsupported("a soft constraint inside another constraint"));
        }
        let total = self.soft_total.insert(self.soft_total.unwrap_or_default() + price);
        if i64::try_from(total.get()).is_err() {
            return Err(Fault::unsupported("a total cost that can overflow 64 bits"));
        }
        self.add(Body::Relation(relation, price), "")
    }

    pub(super) fn has_soft_constraints(&self) -> bool {
        self.soft_total.is_some()
    }

    pub(super) fn add_goals(&mut self, goals: Vec<Goal>) -> Parsed<()> {
        let before = self.network.term_count();
        self.pay_for_scope()?;
        self.network.add_goals(goals)?;
        self.budget.check(Limit::Terms, self.network.term_count())?;
        self.budget.store_elements(self.network.term_count() - before)
    }

    fn pay_for_scope(&mut self) -> Parsed<()> {
        self.budget.store_elements(1)?;
        self.budget.store(self.scope.variables().len())?;
        self.budget.store_operands(self.scope.take_fresh_operands())
    }

    fn add(&mut self, body: Body, part: &str) -> Parsed<()> {
        self.budget.check(Limit::Terms, self.network.term_count() + 1)?;
        self.budget.store((self.name.len() + part.len()) / 8)?;
        self.pay_for_scope()?;
        let scope = self.scope.variables();
        let term = |body: Body| {
            let name = if part.is_empty() { self.name.clone() } else { [&self.name, ", ", part].concat() };
            Term::new(scope.iter().copied(), body).named(name)
        };
        if let Err(error) = self.network.add_term(term(body.clone())) {
            // The values that overflow may be too large to matter.
            let ranges: Vec<_> = scope.iter().map(|&variable| self.network.domain(variable).bounds()).collect();
            let Body::Relation(relation, price) = body else { return Err(error.into()) };
            let Some((relation, operands)) = saturate::relation(&relation, &ranges) else { return Err(error.into()) };
            self.budget.store_operands(operands)?;
            self.network.add_term(term(Body::Relation(relation, price))).map_err(|_| error)?;
        }
        self.scope.take_scope().for_each(drop);
        Ok(())
    }
}
