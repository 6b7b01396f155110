//! The text of `.opb` and `.wbo`. It is read whole, since names decide the order of the variables and weights the
//! precision of the costs.

use std::ops::Range;

use csp_core::Comparison;
use rustc_hash::FxHashMap;

use crate::builder::Builder;
use crate::input::{Input, Number, decode, is_space, parse_unsigned};
use crate::{Limit, Position, ReadError, Warning};

/// A product, with the addend that it becomes, takes as much memory as this many costs.
const ENTRIES_PER_PRODUCT: usize = 8;

#[derive(Default)]
pub(super) struct Model {
    /// The variables, in order of first use.
    pub(super) names: Vec<String>,
    /// The count in the first comment.
    pub(super) declared_variables: Option<u64>,
    pub(super) objective: Option<Objective>,
    /// Whether there is a `soft:` line, and the bound on the total cost that it gives.
    pub(super) is_soft: bool,
    pub(super) top: Option<Number>,
    pub(super) constraints: Vec<Constraint>,
    /// The literals of all products: a position in `names`, and whether it is not negated.
    factors: Vec<(u32, bool)>,
}

pub(super) struct Objective {
    pub(super) is_maximising: bool,
    pub(super) products: Vec<Product>,
}

pub(super) struct Constraint {
    /// What a violation costs, unless it is hard.
    pub(super) weight: Option<Number>,
    pub(super) products: Vec<Product>,
    pub(super) comparison: Comparison,
    pub(super) limit: Number,
    pub(super) place: Position,
}

pub(super) struct Product {
    pub(super) coefficient: Number,
    factors: Range<usize>,
}

impl Model {
    pub(super) fn read(input: &mut Input<'_>, builder: &mut Builder) -> Result<Self, ReadError> {
        let (variables, constraints) =
            (declared(input.window()?, b"#variable="), declared(input.window()?, b"#constraint="));
        let model = Self { declared_variables: variables, ..Self::default() };
        let mut parser = Parser { input, builder, model, numbers: FxHashMap::default(), token: Vec::new() };
        parser.advance()?;
        while !parser.token.is_empty() {
            parser.statement()?;
        }
        let found = parser.model.constraints.len() as u64;
        if let Some(count) = constraints.filter(|&count| count > found) {
            let message = format!("the first line declares {count} constraints, but the file ends after {found}");
            parser.builder.warn(Warning::new(message));
        }
        Ok(parser.model)
    }

    pub(super) fn factors(&self, product: &Product) -> &[(u32, bool)] {
        &self.factors[product.factors.clone()]
    }
}

/// The count that follows `label` in the comment on the first line.
fn declared(text: &[u8], label: &[u8]) -> Option<u64> {
    let line = text.trim_ascii_start().strip_prefix(b"*")?.split(|byte| b"\n\r".contains(byte)).next()?;
    let rest = &line[memchr::memmem::find(line, label)? + label.len()..];
    parse_unsigned(rest.trim_ascii_start().split(u8::is_ascii_whitespace).next()?)
}

struct Parser<'r, 'a> {
    input: &'r mut Input<'a>,
    builder: &'r mut Builder,
    model: Model,
    /// The position of each name in the model.
    numbers: FxHashMap<Vec<u8>, u32>,
    /// The current token, which is empty at the end of the text.
    token: Vec<u8>,
}

impl Parser<'_, '_> {
    /// Moves to the next token. Only names and numbers need a space between them.
    fn advance(&mut self) -> Result<(), ReadError> {
        // A star starts a comment, except between a coefficient and its variable, where the oldest files have one.
        let is_in_statement = !matches!(self.token[..], [] | [b';']);
        if is_in_statement && !self.input.is_at_line_end()? && self.input.peek()? == Some(b'*') {
            self.input.pass(1);
        }
        while self.input.peek()? == Some(b'*') {
            self.input.skip_line()?;
        }
        let window = self.input.window()?;
        let is_relation = |byte: &u8| b"<>=!".contains(byte);
        let len = match window {
            [] => 0,
            [b';' | b':' | b'[' | b']', ..] => 1,
            [first, ..] if is_relation(first) => window.iter().take_while(|byte| is_relation(byte)).count(),
            _ => {
                // A name may have indexes in brackets, and a weight stands inside some.
                let ends: &[u8] = if window[0].is_ascii_alphabetic() || window[0] == b'~' { b";:*" } else { b";:*]" };
                let ends = |byte: &u8| is_space(*byte) || is_relation(byte) || ends.contains(byte);
                window.iter().position(ends).unwrap_or(window.len())
            }
        };
        self.token.clear();
        self.token.extend_from_slice(self.input.take_token(len)?);
        Ok(())
    }

    fn accept(&mut self, token: &[u8]) -> Result<bool, ReadError> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: &[u8], what: &str) -> Result<(), ReadError> {
        if self.accept(token)? { Ok(()) } else { Err(ReadError::expected(what, &self.token)) }
    }

    fn number(&mut self, what: &str) -> Result<Number, ReadError> {
        let number = Number::parse(&self.token).ok_or_else(|| ReadError::expected(what, &self.token))?;
        self.advance().map(|()| number)
    }

    fn statement(&mut self) -> Result<(), ReadError> {
        match &self.token[..] {
            b"min" | b"max" | b"soft" if self.model.objective.is_some() || self.model.is_soft => {
                return Err(ReadError::unsupported("the file has more than one objective"));
            }
            b"min" | b"max" => {
                let is_maximising = self.token == b"max";
                self.label()?;
                self.model.objective = Some(Objective { is_maximising, products: self.products()? });
            }
            b"soft" => {
                self.label()?;
                self.model.is_soft = true;
                self.model.top = (self.token != b";").then(|| self.number("the top cost or `;`")).transpose()?;
            }
            _ => self.constraint()?,
        }
        self.expect(b";", "`;` at the end of the statement")
    }

    fn label(&mut self) -> Result<(), ReadError> {
        self.advance()?;
        self.expect(b":", "`:`")
    }

    fn constraint(&mut self) -> Result<(), ReadError> {
        self.builder.limits.check(Limit::Terms, self.model.constraints.len() as u64 + 1)?;
        let (place, mut weight) = (self.input.position(), None);
        if self.accept(b"[")? {
            if self.token.starts_with(b"-") || self.model.objective.as_ref().is_some_and(|goal| goal.is_maximising) {
                return Err(ReadError::unsupported(
                    "a soft constraint needs a weight of 0 or more, which is minimised",
                ));
            }
            weight = Some(self.number("the weight of the constraint")?);
            self.expect(b"]", "`]` after the weight")?;
        }
        let products = self.products()?;
        let comparison = match &self.token[..] {
            b">=" => Comparison::Ge,
            b"<=" => Comparison::Le,
            b"=" | b"==" => Comparison::Eq,
            b">" => Comparison::Gt,
            b"<" => Comparison::Lt,
            b"!=" => Comparison::Ne,
            other => {
                return Err(ReadError::expected("a coefficient, `>=`, `=` or `<=` (a comment starts with `*`)", other));
            }
        };
        self.advance()?;
        let limit = self.number("a number to compare with")?;
        self.model.constraints.push(Constraint { weight, products, comparison, limit, place });
        Ok(())
    }

    /// Coefficients, each with the literals that it multiplies.
    fn products(&mut self) -> Result<Vec<Product>, ReadError> {
        let mut products = Vec::new();
        while matches!(self.token[..], [b'0'..=b'9' | b'+' | b'-' | b'.', ..]) {
            // A sign may stand apart from its number.
            let is_negated = !self.accept(b"+")? && self.accept(b"-")?;
            let coefficient = self.number("a coefficient, then a space")?;
            let start = self.model.factors.len();
            while let Some(factor) = self.literal()? {
                self.builder.store(1)?;
                self.model.factors.push(factor);
                self.advance()?;
            }
            self.builder.store(ENTRIES_PER_PRODUCT)?;
            let coefficient = if is_negated { coefficient.negated() } else { coefficient };
            products.push(Product { coefficient, factors: start..self.model.factors.len() });
        }
        Ok(products)
    }

    /// The current token as a literal, if it is one.
    fn literal(&mut self) -> Result<Option<(u32, bool)>, ReadError> {
        let name = self.token.strip_prefix(b"~").unwrap_or(&self.token);
        let is_true = name.len() == self.token.len();
        if let Some(&number) = self.numbers.get(name) {
            return Ok(Some((number, is_true)));
        }
        if !name.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_') {
            return Ok(None);
        }
        // `x1+2` would otherwise pass for a name, and swallow the next coefficient.
        if decode(name).contains(|c: char| "+~".contains(c) || c.is_whitespace() || c.is_control())
            || name
                .rsplit(|&byte| byte == b'-')
                .next()
                .is_some_and(|end| end.len() < name.len() && Number::parse(end).is_some())
        {
            return Err(ReadError::expected("a variable, then a space", &self.token));
        }
        let number = self.builder.limits.check(Limit::Variables, self.model.names.len() as u64 + 1)? - 1;
        let number = u32::try_from(number).map_err(|_| csp_core::ModelError::TooLarge)?;
        self.builder.store(name.len() / 4)?;
        self.model.names.push(decode(name).into_owned());
        self.numbers.insert(name.to_vec(), number);
        Ok(Some((number, is_true)))
    }
}
