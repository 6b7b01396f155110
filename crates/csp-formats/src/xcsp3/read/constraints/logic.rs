//! Constraints on constraints: `and`, `or`, `not` and their like, and reified and soft ones.

use csp_core::{Connective, Cost, Expr, Logic, Operator, Part, Relation};

use super::Constraints;
use crate::xcsp3::cursor::Cursor;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::read::operands::Operands;
use crate::xcsp3::read::structure;
use crate::xcsp3::read::terms::Piece;
use crate::xcsp3::xml::Node;

/// The attributes that make any constraint reified or soft.
pub(in crate::xcsp3::read) const MODIFIERS: [&str; 4] = ["reifiedBy", "hreifiedFrom", "hreifiedTo", "violationCost"];

impl<'a> Constraints<'a> {
    /// Adds what `add` reads from `node`, as its attributes modify it.
    pub(in crate::xcsp3::read) fn modified(
        &mut self,
        node: &Node<'_>,
        operands: Operands<'_>,
        add: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut modifiers = MODIFIERS.into_iter().filter_map(|name| Some((name, node.attribute(name)?)));
        let Some((modifier, text)) = modifiers.next() else {
            return match node.attribute("type") {
                Some("soft") => Err(node.unsupported("a soft constraint without `violationCost`")),
                _ => add(self),
            };
        };
        if let Some((other, _)) = modifiers.next() {
            return Err(node.unsupported(format!("`{other}` beside `{modifier}`")));
        }
        let (mut cursor, mut operand) = (Cursor::new(text), Vec::new());
        operands
            .item(&mut cursor, &mut operand, 0)
            .and_then(|()| cursor.expect_end())
            .map_err(|fault| fault.within(node))?;
        let [operand] = operand.try_into().map_err(|_| node.invalid(format!("expected one item for `{modifier}`")))?;
        let constraint = self.piece(add)?;
        if modifier == "violationCost" {
            let Expr::Constant(cost @ 0..) = operand else {
                return Err(node.invalid("expected an integer from 0 up for `violationCost`"));
            };
            let relation = self.terms.localise_piece(constraint)?;
            return self.terms.add_soft(relation, Cost::new(cost.unsigned_abs()));
        }
        // `and` refuses a control that can be neither 0 nor 1.
        let is_set = Piece::Test(Expr::apply(Operator::And, [operand]));
        let whole = match modifier {
            "reifiedBy" => self.join(Connective::Iff, vec![is_set, constraint]),
            "hreifiedFrom" => self.join(Connective::Imp, vec![is_set, constraint]),
            _ => self.join(Connective::Imp, vec![constraint, is_set]),
        }?;
        self.terms.require_piece(whole)
    }

    pub(super) fn meta(&mut self, node: &'a Node<'a>, operands: Operands<'_>) -> Parsed<()> {
        node.expect_no_text()?;
        let read = |child: &'a Node<'a>| self.piece(|into| structure::read_one(child, operands, into));
        let pieces = node.children.iter().map(read).collect::<Parsed<Vec<Piece>>>()?;
        let whole = match (node.name, pieces.as_slice()) {
            ("not", [_]) => self.join(Connective::Not, pieces),
            ("and", [_, ..]) => self.join(Connective::And, pieces),
            ("or", [_, ..]) => self.join(Connective::Or, pieces),
            ("xor", [_, ..]) => self.join(Connective::Xor, pieces),
            ("iff", [_, _, ..]) => self.join(Connective::Iff, pieces),
            ("ifThen", [_, _]) => self.join(Connective::Imp, pieces),
            ("ifThenElse", [test, then, otherwise]) => {
                // The test stands twice, so nesting doubles the size at each level.
                operands.budget.store_operands(test.size())?;
                let branches = vec![
                    self.join(Connective::Imp, vec![test.clone(), then.clone()])?,
                    self.join(Connective::Or, vec![test.clone(), otherwise.clone()])?,
                ];
                self.join(Connective::And, branches)
            }
            (name, _) => Err(Fault::invalid(format!("<{name}> cannot take {} constraints", pieces.len()))),
        }?;
        self.terms.require_piece(whole)
    }

    /// The conjunction of all that `add` requires, which is kept out of the network.
    fn piece(&mut self, add: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<Piece> {
        let outer = self.terms.begin_pieces();
        add(self)?;
        let mut pieces = self.terms.end_pieces(outer);
        match pieces.len() {
            0 => Ok(Piece::Test(Expr::apply(Operator::And, [Expr::Constant(1)]))),
            1 => Ok(pieces.swap_remove(0)),
            _ => self.join(Connective::And, pieces),
        }
    }

    /// Tests join into one expression, which every engine reasons on.
    fn join(&mut self, connective: Connective, pieces: Vec<Piece>) -> Parsed<Piece> {
        if pieces.iter().all(|piece| matches!(piece, Piece::Test(_))) {
            let tests =
                pieces.into_iter().filter_map(|piece| if let Piece::Test(test) = piece { Some(test) } else { None });
            return Ok(Piece::Test(Expr::apply(connective.into(), tests)));
        }
        let mut relations = Vec::new();
        for piece in pieces {
            let relation = self.terms.localise_piece(piece)?;
            relations.push((self.terms.take_scope()?, relation));
        }
        let part = |(scope, relation): (Vec<_>, _)| {
            Part::new(scope.into_iter().map(|variable| self.terms.scope.position(variable)), relation)
        };
        let logic = Logic::new(connective, relations.into_iter().map(part));
        Ok(Piece::Relation(self.terms.take_scope()?, Relation::Logic(logic)))
    }
}
