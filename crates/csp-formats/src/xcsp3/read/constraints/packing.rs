//! Constraints on time and space: `noOverlap`, `cumulative` and `binPacking`.

use csp_core::Operator::{Add, Eq};
use csp_core::{BinPacking, Bins, Comparison, Cumulative, Expr, NoOverlap, Relation, Span};

use super::Constraints;
use crate::xcsp3::fault::Parsed;
use crate::xcsp3::read::arguments::Argument;
use crate::xcsp3::read::operands::{Operands, Test};
use crate::xcsp3::xml::Node;

impl Constraints<'_> {
    pub(super) fn no_overlap(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["origins", "lengths"])?;
        let (origins, lengths) = (node.required("origins")?, node.required("lengths")?);
        let relation = if [origins, lengths].iter().any(|part| part.text.trim_ascii_start().starts_with('(')) {
            let corners = operands.matrix(origins)?;
            let sizes = operands.tuples(lengths, corners.row_length)?;
            lengths.expect_items(corners.cells.len() / corners.row_length, sizes.len())?;
            let boxes = corners.rows().zip(sizes).map(|(corner, size)| self.spans(corner, size));
            NoOverlap::of_boxes(boxes.collect::<Parsed<Vec<_>>>()?)
        } else {
            let origins = operands.list(origins)?;
            let lengths = operands.list_of(lengths, origins.len())?;
            NoOverlap::new(self.spans(origins, lengths)?)
        };
        let relation = if node.flag("zeroIgnored", true)? { relation } else { relation.counting_zero_lengths() };
        self.terms.require(Relation::NoOverlap(relation), "")
    }

    pub(super) fn cumulative(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["origins", "lengths", "ends", "heights", "condition"])?;
        let origins = operands.list(node.required("origins")?)?;
        let lengths = operands.list_of(node.required("lengths")?, origins.len())?;
        let heights = operands.list_of(node.required("heights")?, origins.len())?;
        if let Some(ends) = node.child("ends") {
            for (task, end) in operands.list_of(ends, origins.len())?.into_iter().enumerate() {
                let test = Expr::apply(Eq, [operands.binary(Add, &origins[task], &lengths[task])?, end]);
                self.terms.require_test(test, &format!("end {task}"))?;
            }
        }
        let tasks = self.spans(origins, lengths)?.into_iter().zip(self.terms.numbers(heights)?);
        let target = self.terms.target(operands.condition(node.required("condition")?)?)?;
        self.terms.require(Relation::Cumulative(Cumulative::new(tasks, target)), "")
    }

    fn spans(&mut self, origins: Vec<Expr>, lengths: Vec<Expr>) -> Parsed<Vec<Span>> {
        let pairs = self.terms.numbers(origins)?.into_iter().zip(self.terms.numbers(lengths)?);
        Ok(pairs.map(|(origin, length)| Span::new(origin, length)).collect())
    }

    pub(super) fn bin_packing(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        let loads = ["limits", "loads", "conditions"].into_iter().find_map(|name| node.child(name));
        let loads = loads.map_or_else(|| node.required("condition"), Ok)?;
        node.allow_children(&["list", "sizes", loads.name])?;
        let items = self.positions(node.required("list")?, loads.number("startIndex", 0)?, operands)?;
        let sizes = node.required("sizes")?;
        let sizes = operands.constants(operands.list_of(sizes, items.len())?).map_err(|fault| fault.within(sizes))?;
        let bins = if loads.name == "condition" {
            Bins::Used(self.terms.target(operands.condition(loads)?)?)
        } else {
            let target = |argument: Argument<'_>| match argument {
                Argument::Operand(most) if loads.name == "limits" => {
                    self.terms.target(Test::Compare(Comparison::Le, most))
                }
                other => self.terms.target(other.into_test()?),
            };
            let targets = operands.arguments(loads)?.into_iter().map(target).collect::<Parsed<_>>();
            Bins::Listed(targets.map_err(|fault| fault.within(loads))?)
        };
        self.terms.require(Relation::BinPacking(BinPacking::new(sizes.into_iter().zip(items), bins)), "")
    }
}
