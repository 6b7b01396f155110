//! Random expressions, against their value in plain Rust.

use arcwise::model::*;
use csp_testkit::{Draw, check};
use quickcheck::{Arbitrary, Gen};

use crate::{assert_means, tuples};

const VARIABLES: (usize, i64, i64) = (3, -1, 2);
const DEPTH: usize = 3;
const OPERATORS: [&str; 25] = [
    "+",
    "-",
    "*",
    "/",
    "%",
    "floor",
    "mod",
    "abs",
    "max",
    "dot",
    "element",
    "values",
    "arg",
    "if",
    "<",
    "=",
    "!=",
    "in",
    "and",
    "or",
    "xor",
    "implies",
    "not",
    "different",
    "table",
];

/// Every operator has three operands, and may ignore some. As a statement, a tree says that it is positive.
#[derive(Clone, Debug)]
enum Tree {
    Constant(i64),
    Variable(usize),
    Apply(&'static str, Box<[Tree; 3]>),
}

impl Tree {
    fn draw(g: &mut Gen, depth: usize) -> Self {
        if depth == DEPTH || (depth > 0 && g.percent(65)) {
            Self::Apply(g.pick(&OPERATORS), Box::new([(); 3].map(|()| Self::draw(g, depth - 1))))
        } else if g.percent(25) {
            Self::Constant(g.below(5) as i64 - 2)
        } else {
            Self::Variable(g.below(VARIABLES.0))
        }
    }

    fn integer(&self, x: &[IntVar]) -> IntExpr {
        let (operator, operands) = match self {
            Self::Constant(constant) => return constant.into(),
            Self::Variable(at) => return x[*at].into(),
            Self::Apply(operator, operands) => (*operator, operands),
        };
        let [a, b, c] = operands.each_ref().map(|operand| operand.integer(x));
        match operator {
            "+" => a + b + c,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "%" => a % b,
            "floor" => a.div_floor(b),
            "mod" => a.mod_floor(b),
            "abs" => (a - b).abs(),
            "max" => max([max([a, b]), c]),
            "dot" => dot([2, 0, -3], [a, b, c]),
            "element" => element([a, b], c),
            "values" => n_values([a, b, c]),
            "arg" => arg_min([a, b, c]),
            "if" => if_then_else(operands[0].statement(x), b, c),
            _ => self.statement(x).into(),
        }
    }

    fn statement(&self, x: &[IntVar]) -> BoolExpr {
        let Self::Apply(operator, operands) = self else { return self.integer(x).gt(0) };
        let (integer, statement) = (|at: usize| operands[at].integer(x), |at: usize| operands[at].statement(x));
        match *operator {
            "<" => integer(0).lt(integer(1)),
            "=" => integer(0).eq(integer(1)),
            "!=" => integer(0).ne(integer(1)),
            "in" => integer(0).is_in([integer(1), integer(2)]),
            "and" => statement(0) & statement(1),
            "or" => statement(0) | statement(1),
            "xor" => statement(0) ^ statement(1),
            "implies" => statement(0).implies(statement(1)),
            "not" => !statement(0),
            "different" => all_different([0, 1, 2].map(integer)),
            "table" => table([0, 1].map(integer), [[0, 1], [1, 1], [2, 7]]),
            _ => self.integer(x).gt(0),
        }
    }

    fn holds(&self, x: &[i64]) -> bool {
        self.value(x) > Some(0)
    }

    fn value(&self, x: &[i64]) -> Option<i64> {
        let (operator, operands) = match self {
            Self::Constant(constant) => return Some(*constant),
            Self::Variable(at) => return Some(x[*at]),
            Self::Apply(operator, operands) => (*operator, operands),
        };
        let [a, b, c] = operands.each_ref().map(|operand| operand.value(x));
        let [p, q] = [a, b].map(|value| value > Some(0));
        let floor = || Some((a? as f64 / b.filter(|&b| b != 0)? as f64).floor() as i64);
        let test = |test: &dyn Fn() -> Option<bool>| Some(test().unwrap_or(false).into());
        match operator {
            "+" => Some(a? + b? + c?),
            "-" => Some(a? - b?),
            "*" => Some(a? * b?),
            "/" => a?.checked_div(b?),
            "%" => a?.checked_rem(b?),
            "floor" => floor(),
            "mod" => Some(a? - floor()? * b?),
            "abs" => Some((a? - b?).abs()),
            "max" => Some(a?.max(b?).max(c?)),
            "dot" => b.and(Some(2 * a? - 3 * c?)),
            "element" => [a?, b?].get(usize::try_from(c?).ok()?).copied(),
            "values" => Some(std::collections::BTreeSet::from([a?, b?, c?]).len() as i64),
            "arg" => [(a?, 0), (b?, 1), (c?, 2)].into_iter().min().map(|(_, position)| position),
            "if" => [c, b][usize::from(p)],
            "<" => test(&|| Some(a? < b?)),
            "=" => test(&|| Some(a? == b?)),
            "!=" => test(&|| Some(a? != b?)),
            "in" => test(&|| Some([b?, c?].contains(&a?))),
            "and" => Some((p && q).into()),
            "or" => Some((p || q).into()),
            "xor" => Some((p != q).into()),
            "implies" => Some((!p || q).into()),
            "not" => Some((!p).into()),
            "different" => test(&|| Some(a? != b? && b? != c? && a? != c?)),
            _ => test(&|| Some([[0, 1], [1, 1], [2, 7]].contains(&[a?, b?]))),
        }
    }
}

impl Arbitrary for Tree {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::draw(g, DEPTH)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let Self::Apply(operator, operands) = self else { return quickcheck::empty_shrinker() };
        let mut smaller = operands.to_vec();
        for at in 0..operands.len() {
            smaller.extend(operands[at].shrink().map(|operand| {
                let mut operands = operands.clone();
                operands[at] = operand;
                Self::Apply(operator, operands)
            }));
        }
        Box::new(smaller.into_iter())
    }
}

#[test]
fn a_statement_means_what_it_says() {
    fn property(tree: Tree) {
        assert_means(VARIABLES, |x| tree.statement(x), |x| tree.holds(x));
    }
    check(250, property as fn(Tree));
}

#[test]
fn the_objective_is_in_the_users_units() {
    fn property(tree: Tree, wish: Tree, is_maximised: bool) {
        let (len, low, high) = VARIABLES;
        let mut model = Model::new();
        let x = model.int_vars("x", len, low..=high).unwrap();
        if is_maximised { model.maximise(tree.integer(&x)) } else { model.minimise(tree.integer(&x)) }.unwrap();
        model.add(wish.statement(&x).soft(1.5)).unwrap();

        let sign = if is_maximised { -1.0 } else { 1.0 };
        let cost = |x: Vec<i64>| Some(sign * tree.value(&x)? as f64 + if wish.holds(&x) { 0.0 } else { 1.5 });
        let best = tuples(len, low, high).into_iter().filter_map(cost).reduce(f64::min);
        assert_eq!(model.solve().unwrap().objective().map(|objective| sign * objective.to_f64()), best);
    }
    check(250, property as fn(Tree, Tree, bool));
}
