//! The arguments of a template, and the other lists whose items need not be operands.

use csp_core::{Comparison, Condition, Expr, Operator};

use super::operands::{Operands, Test};
use crate::xcsp3::cursor::Cursor;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::xml::Node;

/// One item of `<args>`, `<occurs>` or `<values>`.
#[derive(Clone, Debug)]
pub(super) enum Argument<'a> {
    Operand(Expr),
    /// A range or a set, as the test of being in it.
    Set(Test),
    /// `(le,3)`.
    Condition(Test),
    /// `*`, or a name that is not declared, such as that of a state or an operator.
    Word(&'a str),
}

impl Argument<'_> {
    pub(super) fn operand(&self) -> Parsed<&Expr> {
        match self {
            Self::Operand(operand) => Ok(operand),
            Self::Word(word) => Err(Fault::expected("a declared variable or symbol", word)),
            Self::Set(_) => Err(Fault::invalid("expected a variable or a value, found a range or a set")),
            Self::Condition(_) => Err(Fault::invalid("expected a variable or a value, found a condition")),
        }
    }

    /// The test of being this operand, or of being in this set.
    pub(super) fn into_test(self) -> Parsed<Test> {
        match self {
            Self::Set(test) | Self::Condition(test) => Ok(test),
            other => Ok(Test::Compare(Comparison::Eq, other.operand()?.clone())),
        }
    }
}

/// What `%0`, `%1` and `%...` stand for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arguments<'a> {
    pub all: &'a [Argument<'a>],
    /// Where `%...` starts, inside a template.
    pub rest_from: Option<usize>,
}

impl<'a> Arguments<'a> {
    /// Reads `%i` or `%...`.
    pub(super) fn parameter(&self, cursor: &mut Cursor<'_>) -> Parsed<&'a [Argument<'a>]> {
        let start = cursor.rest();
        let outside = || Fault::expected("no parameter outside a group or a slide", start);
        let rest_from = self.rest_from.ok_or_else(outside)?;
        cursor.expect("%")?;
        let range = if cursor.eat_adjacent("...") {
            rest_from..self.all.len()
        } else {
            let position = cursor.count()?;
            position..position.saturating_add(1)
        };
        self.all.get(range).ok_or_else(|| Fault::expected("a parameter that has an argument", start))
    }

    /// Reads a parameter that stands for one argument, if the cursor is at a parameter.
    pub(super) fn single(&self, cursor: &mut Cursor<'_>) -> Parsed<Option<&'a Argument<'a>>> {
        if cursor.peek() != Some(b'%') {
            return Ok(None);
        }
        let start = cursor.rest();
        match self.parameter(cursor)? {
            [argument] => Ok(Some(argument)),
            _ => Err(Fault::expected("a parameter with one argument", start)),
        }
    }
}

impl<'a> Operands<'a> {
    /// The items of `node`, with compact forms and parameters expanded.
    pub(super) fn arguments(&self, node: &'a Node<'_>) -> Parsed<Vec<Argument<'a>>> {
        let (mut cursor, mut arguments, mut operands) = (Cursor::new(&node.text), Vec::new(), Vec::new());
        while !cursor.at_end() {
            self.argument(&mut cursor, &mut arguments, &mut operands).map_err(|fault| fault.within(node))?;
        }
        Ok(arguments)
    }

    /// Exactly `count` items.
    pub(super) fn arguments_of(&self, node: &'a Node<'_>, count: usize) -> Parsed<Vec<Argument<'a>>> {
        let arguments = self.arguments(node)?;
        node.expect_items(count, arguments.len()).map(|()| arguments)
    }

    /// A list of operands in which a range stands for its integers.
    pub(super) fn list_with_ranges(&self, node: &'a Node<'_>) -> Parsed<Vec<Expr>> {
        let mut list = Vec::new();
        for argument in self.arguments(node)? {
            match argument {
                Argument::Set(Test::Within(set)) => self.expand(&set, &mut list)?,
                other => list.push(other.operand().map_err(|fault| fault.within(node))?.clone()),
            }
        }
        Ok(list)
    }

    /// Lists the integers of a finite `set`.
    pub(super) fn expand(&self, set: &Condition, into: &mut Vec<Expr>) -> Parsed<()> {
        set.ranges().try_for_each(|range| {
            let width = usize::try_from(range.end().abs_diff(*range.start())).unwrap_or(usize::MAX);
            self.budget.make_operands(width).map(|()| into.extend(range.map(Expr::Constant)))
        })
    }

    /// The names in `node`, each of which may be a parameter.
    pub(super) fn words(&self, node: &'a Node<'_>) -> Parsed<Vec<&'a str>> {
        let (mut cursor, mut words) = (Cursor::new(&node.text), Vec::new());
        while !cursor.at_end() {
            if cursor.peek() != Some(b'%') {
                words.push(cursor.word().map_err(|fault| fault.within(node))?);
                continue;
            }
            for argument in self.arguments.parameter(&mut cursor).map_err(|fault| fault.within(node))? {
                let Argument::Word(word) = argument else {
                    return Err(node.invalid(format!("expected a name as the argument for <{}>", node.name)));
                };
                words.push(word);
            }
        }
        Ok(words)
    }

    pub(super) fn word(&self, node: &'a Node<'_>) -> Parsed<&'a str> {
        match self.words(node)?.as_slice() {
            [word] => Ok(word),
            [] => Err(node.invalid(format!("expected a name in <{}>", node.name))),
            [_, second, ..] => Err(Fault::expected("the end of the element", second).within(node)),
        }
    }

    /// Reads one token. `operands` is scratch space.
    fn argument(&self, cursor: &mut Cursor<'a>, into: &mut Vec<Argument<'a>>, operands: &mut Vec<Expr>) -> Parsed<()> {
        match cursor.peek() {
            Some(b'%') => {
                for argument in self.arguments.parameter(cursor)? {
                    self.repeat(argument.clone(), 1, into)?;
                }
            }
            // Conditions stand side by side, with no gap.
            Some(b'(') => return self.repeat(Argument::Condition(self.condition_at(cursor)?), 1, into),
            Some(b'*') => {
                let star = &cursor.rest()[..1];
                cursor.expect("*")?;
                self.repeat(Argument::Word(star), cursor.repetition()?, into)?;
            }
            _ if cursor.at_set() => {
                let set = Argument::Set(self.membership(Operator::In, cursor, 0)?);
                self.repeat(set, cursor.repetition()?, into)?;
            }
            _ => match self.undeclared_word(cursor) {
                Some(word) => self.repeat(Argument::Word(word), 1, into)?,
                None => {
                    self.item(cursor, operands, 0)?;
                    into.extend(operands.drain(..).map(Argument::Operand));
                }
            },
        }
        cursor.expect_gap()
    }

    /// Reads a whole token that is a name but no variable or symbol.
    fn undeclared_word(&self, cursor: &mut Cursor<'a>) -> Option<&'a str> {
        let mut ahead = *cursor;
        let word = if ahead.at_integer() { None } else { ahead.word().ok() }?;
        let is_whole = ahead.at_gap() && !{ ahead }.eat("(");
        (is_whole && self.variables.find(word).is_none() && self.variables.symbol(word).is_none()).then(|| {
            *cursor = ahead;
            word
        })
    }

    fn repeat(&self, argument: Argument<'a>, times: usize, into: &mut Vec<Argument<'a>>) -> Parsed<()> {
        let size = match &argument {
            Argument::Operand(operand) => super::operands::size(operand),
            Argument::Set(test) | Argument::Condition(test) => test.size(),
            Argument::Word(_) => 1,
        };
        self.budget.make_operands(size.saturating_mul(times))?;
        into.extend(std::iter::repeat_n(argument, times));
        Ok(())
    }

    /// Reads a range, a set or a parameter that stands for one. `operator` is `in` or `notin`.
    pub(super) fn membership(&self, operator: Operator, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Test> {
        let start = cursor.rest();
        let set = match self.arguments.single(cursor)? {
            Some(Argument::Set(set)) => self.budget.make_operands(set.size()).map(|()| set.clone())?,
            Some(Argument::Operand(Expr::Constant(low))) => {
                let high = if cursor.eat_adjacent("..") { self.range_end(cursor)? } else { *low };
                Test::Within(Condition::within([*low..=high]))
            }
            Some(_) => return Err(Fault::expected("a parameter that stands for a range or a set", start)),
            None if cursor.eat("{") => self.members(cursor, "}", depth)?,
            None if cursor.eat("set(") => self.members(cursor, ")", depth)?,
            None => {
                let low = cursor.integer()?;
                let high = if cursor.eat_adjacent("..") { self.range_end(cursor)? } else { low };
                if low > high {
                    return Err(Fault::expected("a range that does not decrease", start));
                }
                Test::Within(Condition::within([low..=high]))
            }
        };
        Ok(match set {
            Test::Within(set) if operator == Operator::NotIn => Test::Within(set.negated()),
            Test::Among(_, members) => Test::Among(operator, members),
            set => set,
        })
    }

    fn range_end(&self, cursor: &mut Cursor<'_>) -> Parsed<i64> {
        let start = cursor.rest();
        match self.arguments.single(cursor)? {
            None => cursor.integer(),
            Some(Argument::Operand(Expr::Constant(end))) => Ok(*end),
            Some(_) => Err(Fault::expected("a parameter that stands for an integer", start)),
        }
    }

    fn members(&self, cursor: &mut Cursor<'_>, closing: &str, depth: usize) -> Parsed<Test> {
        let mut members = Vec::new();
        self.enclosed(cursor, closing, &mut members, depth)?;
        let integers = self.integers(&members)?;
        if members.iter().any(|member| !matches!(member, Expr::Constant(_))) {
            return Ok(Test::Among(Operator::In, members));
        }
        Ok(Test::Within(Condition::within(integers.into_iter().map(|member| member..=member))))
    }
}
