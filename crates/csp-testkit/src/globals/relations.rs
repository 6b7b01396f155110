//! A random relation of each kind. Usual forms are the likeliest, and every form that a network accepts can come.

use std::ops::RangeInclusive;

use csp_core::{
    AllDifferent, ArgExtremum, Automaton, BinPacking, Bins, Cardinality, Channel, Circuit, Comparison, Condition,
    Connective, Count, Cumulative, DifferentLists, Domain, Element, Expr, Extreme, Extremum, HybridTable, Lex, Logic,
    NValues, NoOverlap, Operator, Part, Precedence, Rank, Regular, Relation, Span, Sum, Target, Tuples,
};

use crate::Draw;
use crate::mixed::Writer;

macro_rules! kinds {
    ($($kind:ident)*) => {
        /// A kind of [`Relation`]. `Table` has supports or conflicts, and `Clause` has one conflict.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs)]
        pub enum Kind {
            $($kind,)*
        }

        impl Kind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind,)*];
        }
    };
}

kinds! {
    Table Clause Predicate Distance Expression AllDifferent Sum Element DifferentLists Count NValues Cardinality Lex
    Precedence Regular Extremum ArgExtremum Channel Circuit NoOverlap Cumulative BinPacking Hybrid Logic
}

impl Writer<'_> {
    pub(super) fn global(&mut self, kind: Kind) -> Relation {
        match kind {
            Kind::Table if self.g.percent(50) => Relation::Supports(self.rows()),
            Kind::Table => Relation::Conflicts(self.rows()),
            Kind::Clause => {
                let row = self.domains.iter().map(|domain| self.g.below(domain.len()) as u32).collect();
                Relation::Conflicts(Tuples::new(self.domains.len(), row).expect("one row"))
            }
            Kind::Predicate => self.predicate(),
            Kind::Distance if self.domains.len() == 2 => Relation::Distance(self.condition()),
            Kind::Distance | Kind::Expression => Relation::expression(self.test(3)),
            Kind::AllDifferent => Relation::AllDifferent(AllDifferent::new(self.list(0..=5)).except(self.exceptions())),
            Kind::Sum => {
                let addends: Vec<_> = self.list(0..=6).into_iter().map(|item| (self.small(-3..=3), item)).collect();
                Relation::Sum(Sum::new(addends, self.condition()))
            }
            Kind::Element => {
                let element = Element::new(self.list(1..=4), self.item(), self.item());
                Relation::Element(if self.g.percent(70) { element } else { element.comparing(self.comparison()) })
            }
            Kind::DifferentLists => {
                let (lists, len) = self.lists();
                let exceptions: Vec<_> = (0..self.g.pick(&[0, 0, 1, 2])).map(|_| self.integers(len..=len)).collect();
                Relation::DifferentLists(DifferentLists::new(lists).except(exceptions))
            }
            Kind::Count => {
                let values: Vec<Expr> = (0..self.g.pick(&[0, 1, 1, 1, 2, 3])).map(|_| self.value()).collect();
                Relation::Count(Count::new(self.list(0..=5), values, self.target(0..=3)))
            }
            Kind::NValues => {
                Relation::NValues(NValues::new(self.list(0..=5), self.target(0..=4)).except(self.exceptions()))
            }
            Kind::Cardinality => {
                let counts: Vec<_> = (0..self.g.below(4)).map(|_| (self.value(), self.target(0..=2))).collect();
                let relation = Cardinality::new(self.list(0..=5), counts);
                Relation::Cardinality(if self.g.percent(30) { relation.closed() } else { relation })
            }
            Kind::Lex => {
                let relation = Lex::new(self.lists().0);
                Relation::Lex(if self.g.percent(50) { relation.strict() } else { relation })
            }
            Kind::Precedence => self.precedence(),
            Kind::Regular => self.regular(),
            Kind::Extremum => Relation::Extremum(Extremum::new(self.extreme(), self.list(1..=4), self.target(-1..=3))),
            Kind::ArgExtremum => {
                let relation = ArgExtremum::new(self.extreme(), self.list(1..=4), self.target(0..=3));
                Relation::ArgExtremum(relation.ranked(self.g.pick(&[Rank::Any, Rank::First, Rank::Last])))
            }
            Kind::Channel => self.channel(),
            Kind::Circuit => {
                let circuit = Circuit::new(self.list(0..=5));
                Relation::Circuit(if self.g.percent(40) { circuit.with_size(self.target(2..=4)) } else { circuit })
            }
            Kind::NoOverlap => self.no_overlap(),
            Kind::Cumulative => {
                let tasks: Vec<_> = self.spans(0..=5).into_iter().map(|span| (span, self.amount())).collect();
                Relation::Cumulative(Cumulative::new(tasks, self.capacity()))
            }
            Kind::BinPacking => self.bin_packing(),
            Kind::Hybrid => self.hybrid(),
            Kind::Logic => self.logic(),
        }
    }

    /// A relation of this kind under a control of the form that `Term::reified` gives, or negated.
    pub(super) fn reified(&mut self, kind: Kind) -> Relation {
        let is_set = Relation::expression(Expr::apply(Operator::Eq, [Expr::Argument(0), Expr::Constant(1)]));
        let (control, inner) = (Part::new([self.g.below(self.domains.len())], is_set), self.part(kind));
        Relation::Logic(match self.g.below(6) {
            0 | 1 => Logic::new(Connective::Iff, [control, inner]),
            2 | 3 => Logic::new(Connective::Imp, [control, inner]),
            4 => Logic::new(Connective::Imp, [inner, control]),
            _ => Logic::new(Connective::Not, [inner]),
        })
    }

    /// Distinct variables more often than not, as in real models, and otherwise anything.
    pub(super) fn list(&mut self, count: RangeInclusive<usize>) -> Vec<Expr> {
        let count = self.g.within(count.clone()).max(self.g.within(count));
        match self.g.below(10) {
            0..=5 => {
                let distinct = self.g.distinct(count.min(self.domains.len()), self.domains.len());
                let mut list: Vec<Expr> = distinct.into_iter().map(Expr::Argument).collect();
                list.resize_with(count, || self.item());
                list
            }
            6 | 7 => (0..count).map(|_| self.item()).collect(),
            _ => self.operands(count..=count),
        }
    }

    /// Lists of one length, and that length.
    fn lists(&mut self) -> (Vec<Vec<Expr>>, usize) {
        let (count, len) = (self.g.pick(&[0, 1, 2, 2, 2, 2, 3, 3]), self.g.pick(&[0, 1, 2, 2, 2, 2, 3, 3]));
        let mut cells = self.list(count * len..=count * len).into_iter();
        ((0..count).map(|_| cells.by_ref().take(len).collect()).collect(), len)
    }

    fn item(&mut self) -> Expr {
        if self.g.percent(80) { Expr::Argument(self.g.below(self.domains.len())) } else { self.operand() }
    }

    fn value(&mut self) -> Expr {
        if self.g.percent(80) { Expr::Constant(self.integer()) } else { self.item() }
    }

    fn small(&mut self, range: RangeInclusive<i64>) -> i64 {
        range.start() + self.g.below((range.end() - range.start() + 1) as usize) as i64
    }

    fn integers(&mut self, count: RangeInclusive<usize>) -> Vec<i64> {
        (0..self.g.within(count)).map(|_| self.integer()).collect()
    }

    fn exceptions(&mut self) -> Vec<i64> {
        if self.g.percent(65) { Vec::new() } else { self.integers(1..=2) }
    }

    fn extreme(&mut self) -> Extreme {
        self.g.pick(&[Extreme::Minimum, Extreme::Maximum])
    }

    /// A target whose constants are mostly in `usual`.
    fn target(&mut self, usual: RangeInclusive<i64>) -> Target {
        let (comparison, limit) =
            (if self.g.percent(30) { Comparison::Eq } else { self.comparison() }, self.small(usual));
        match self.g.below(10) {
            0..=3 => Target::Within(Condition::new(comparison, limit)),
            4 => Target::between(limit, limit + self.small(0..=2)),
            5 => Target::Within(self.condition()),
            _ => Target::Compare(comparison, self.item()),
        }
    }

    /// A length or a height: mostly a positive constant.
    fn amount(&mut self) -> Expr {
        match self.g.below(20) {
            0..=12 => Expr::Constant(self.small(1..=3)),
            13 | 14 => Expr::Constant(self.small(-1..=0)),
            _ => self.item(),
        }
    }

    /// A target that is mostly an upper limit.
    fn capacity(&mut self) -> Target {
        match self.g.below(10) {
            0..=5 => Target::compare(Comparison::Le, Expr::Constant(self.small(1..=5))),
            6 | 7 => Target::Compare(Comparison::Le, self.item()),
            _ => self.target(0..=4),
        }
    }

    fn spans(&mut self, count: RangeInclusive<usize>) -> Vec<Span> {
        self.list(count).into_iter().map(|origin| Span::new(origin, self.amount())).collect()
    }

    fn precedence(&mut self) -> Relation {
        let mut values: Vec<i64> = Vec::new();
        for value in self.integers(0..=4) {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        let relation = Precedence::new(self.list(0..=5), values);
        Relation::Precedence(if self.g.percent(25) { relation.covered() } else { relation })
    }

    fn regular(&mut self) -> Relation {
        let (list, states) = (self.list(0..=5), self.g.within(1..=4));
        let mut transitions = Vec::new();
        for _ in 0..self.g.within(states..=6 * states) {
            transitions.push((self.g.below(states) as u32, self.integer(), self.g.below(states) as u32));
        }
        if self.g.percent(50) {
            transitions.sort_unstable();
            transitions.dedup_by_key(|&mut (from, label, _)| (from, label));
        }
        let finals: Vec<u32> = (0..states as u32).filter(|_| self.g.percent(60)).collect();
        Relation::Regular(Regular::new(list, Automaton::new(self.g.below(states) as u32, transitions, finals)))
    }

    fn channel(&mut self) -> Relation {
        if self.g.percent(30) {
            let list = self.list(0..=4);
            return Relation::Channel(Channel::new(list.clone(), list));
        }
        let (len, extra) = (self.g.pick(&[0, 1, 2, 2, 2, 3, 3]), self.g.pick(&[0, 0, 1]));
        let mut forward = self.list(2 * len + extra..=2 * len + extra);
        let inverse = forward.split_off(len);
        Relation::Channel(Channel::new(forward, inverse))
    }

    fn no_overlap(&mut self) -> Relation {
        let dimensions = self.g.pick(&[1, 1, 1, 2, 2, 3]);
        let count = dimensions * self.g.pick(&[0, 1, 2, 2, 3, 3, 3, 4]);
        let relation = NoOverlap::of_boxes(self.spans(count..=count).chunks(dimensions).map(<[Span]>::to_vec));
        Relation::NoOverlap(if self.g.percent(30) { relation.counting_zero_lengths() } else { relation })
    }

    fn bin_packing(&mut self) -> Relation {
        let least = self.g.pick(&[1, 1, 1, 0, -1]);
        let items: Vec<_> = self.list(0..=5).into_iter().map(|bin| (self.small(least..=3), bin)).collect();
        let bins = match self.g.below(3) {
            0 => Bins::Used(self.capacity()),
            1 => Bins::Listed((0..self.g.below(5)).map(|_| self.capacity()).collect()),
            _ => {
                Bins::Listed((0..self.g.within(1..=3)).map(|_| Target::Compare(Comparison::Eq, self.item())).collect())
            }
        };
        Relation::BinPacking(BinPacking::new(items, bins))
    }

    fn hybrid(&mut self) -> Relation {
        let operands = self.list(1..=4);
        let mut rows = Vec::new();
        for _ in 0..self.g.below(5) {
            let columns: Vec<usize> = (0..self.g.below(4)).map(|_| self.g.below(operands.len())).collect();
            rows.push(columns.into_iter().map(|column| (column, self.target(-1..=3))).collect());
        }
        Relation::Hybrid(HybridTable::new(operands, rows))
    }

    fn logic(&mut self) -> Relation {
        use Connective::{And, Iff, Imp, Not, Or, Xor};
        let connective = self.g.pick(&[Not, And, Or, Or, Xor, Iff, Imp]);
        let counts = Operator::from(connective).operand_counts();
        let count = self.g.pick(&[1, 2, 2, 2, 3]).clamp(*counts.start(), *counts.end());
        let kinds: Vec<Kind> = (0..count).map(|_| self.g.pick(Kind::ALL)).collect();
        Relation::Logic(Logic::new(connective, kinds.into_iter().map(|kind| self.part(kind))))
    }

    fn part(&mut self, kind: Kind) -> Part {
        let all = self.domains.len();
        let arity = self.g.within(1..=all).max(self.g.within(1..=all));
        let positions = self.g.distinct(arity, all);
        let domains: Vec<&Domain> = positions.iter().map(|&position| self.domains[position]).collect();
        Part::new(positions, Writer { g: self.g, domains: &domains }.global(kind))
    }
}
