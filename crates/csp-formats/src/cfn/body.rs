//! What a `.cfn` function charges: a table, the name of another function, or a keyword.

use csp_core::{Cost, CostFunction, SparseTable, VarId};

use super::parameters::Bracketed;
use super::read::Reader;
use crate::builder::Rows;
use crate::input::Decimal;
use crate::json::{COMMA_HINT, Fields, Token};
use crate::keyword::{Global, INFINITE, Keyword};
use crate::{ReadError, Warning};

pub(super) enum Body {
    Table(Table),
    Shared(String),
    Keyword(Global),
    Unsupported(String),
}

#[derive(Clone)]
pub(super) struct Table {
    pub(super) function: CostFunction,
    pub(super) range: Range,
}

/// The span of a table's finite costs, widened to hold 0.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub(super) least: i128,
    pub(super) most: i128,
}

impl Range {
    /// A constant is not widened, so that all of it goes into the offset.
    fn of(costs: &[i128], scope: &[VarId]) -> Self {
        if let (&[constant], []) = (costs, scope)
            && constant != INFINITE
        {
            return Self { least: constant, most: constant };
        }
        let finite = costs.iter().copied().filter(|&cost| cost != INFINITE);
        Self { least: finite.clone().fold(0, i128::min), most: finite.fold(0, i128::max) }
    }

    /// The cost once the table is raised so that none is negative. One past 64 bits is above any top.
    fn shifted(self, cost: i128) -> Cost {
        u64::try_from(cost.saturating_sub(self.least)).map_or(Cost::FORBIDDEN, Cost::new)
    }
}

impl Reader<'_, '_> {
    /// Reads what follows a scope.
    pub(super) fn body(&mut self, scope: &[VarId], fields: &mut Fields) -> Result<Body, ReadError> {
        if self.has_tags {
            if fields.find(&mut self.lexer, "defaultcost")? {
                return self.sparse(scope, fields);
            }
            if fields.find(&mut self.lexer, "type")? {
                return self.lexer.word("a keyword").and_then(|name| self.typed(name, scope, fields));
            }
            fields.require(&mut self.lexer, "costs")?;
            return match self.lexer.token {
                Token::Open => self.dense(scope),
                _ => self.lexer.word("a list of costs or the name of a function").map(Body::Shared),
            };
        }
        if self.lexer.token == Token::Open {
            return self.dense(scope);
        }
        if self.lexer.text == "inf" || Decimal::parse(self.lexer.text.as_bytes(), 0).is_some() {
            return self.sparse(scope, fields);
        }
        let name = self.lexer.word("costs, a default cost, the name of a function or a keyword")?;
        if self.lexer.token == Token::Open { self.typed(name, scope, fields) } else { Ok(Body::Shared(name)) }
    }

    fn dense(&mut self, scope: &[VarId]) -> Result<Body, ReadError> {
        let len = self.builder.network.tuple_count(scope).unwrap_or(usize::MAX);
        // Each cost takes the room of three for a moment.
        self.builder.check_room(len.saturating_mul(3))?;
        self.lexer.open("the costs")?;
        let mut costs = Vec::new();
        while costs.len() < len {
            if self.lexer.token == Token::Close {
                return Err(ReadError::malformed(format!(
                    "expected {len} costs, one for each tuple, found {}",
                    costs.len()
                )));
            }
            costs.push(self.look_at_cost()?);
            let (decimals, sign) = (self.units.decimals(), if self.units.is_maximising() { -1 } else { 1 });
            self.lexer.advance_over(|word| {
                let exact = Decimal::parse(word, decimals).filter(|cost| !cost.is_cut && costs.len() < len);
                exact.map(|cost| costs.push(sign * cost.scaled)).is_some()
            })?;
        }
        if self.lexer.token == Token::Word {
            return Err(ReadError::malformed(format!(
                "expected {len} costs, one for each tuple, found more; {COMMA_HINT}"
            )));
        }
        self.lexer.close("the costs")?;
        let range = Range::of(&costs, scope);
        let function = self.builder.dense(costs.iter().map(|&cost| range.shifted(cost)).collect())?;
        Ok(Body::Table(Table { function, range }))
    }

    fn sparse(&mut self, scope: &[VarId], fields: &mut Fields) -> Result<Body, ReadError> {
        let (mut cells, mut costs) = (Vec::new(), vec![self.cost()?]);
        fields.require(&mut self.lexer, "costs")?;
        let place = self.lexer.position();
        self.lexer.open("the tuples")?;
        while !self.lexer.accept(Token::Close)? {
            for &variable in scope {
                cells.push(self.value_names.value(&self.lexer, variable, &self.builder.network)? as u32);
                self.lexer.advance()?;
            }
            costs.push(self.cost()?);
            self.builder.check_room(2 * cells.len() + 6 * costs.len())?;
        }
        let range = Range::of(&costs, scope);
        let default = range.shifted(costs[0]);
        let rows = Rows { cells, costs: costs[1..].iter().map(|&cost| range.shifted(cost)).collect() };
        if SparseTable::new(scope.len(), default, rows.cells.clone(), rows.costs.clone())?.rows().len()
            < rows.costs.len()
        {
            return Err(ReadError::malformed("this list gives a tuple twice").at(place));
        }
        let function = self.builder.listed(&self.builder.sizes(scope), default, rows)?;
        Ok(Body::Table(Table { function, range }))
    }

    /// Passes a cost, and gives it scaled, with the sign that is minimised.
    pub(super) fn cost(&mut self) -> Result<i128, ReadError> {
        let cost = self.look_at_cost()?;
        self.lexer.advance().map(|()| cost)
    }

    fn look_at_cost(&mut self) -> Result<i128, ReadError> {
        if self.lexer.text.eq_ignore_ascii_case("inf") || self.lexer.text == "Infinity" {
            return Ok(INFINITE);
        }
        let decimals = self.units.decimals();
        let cost = self
            .lexer
            .look("a decimal cost of at most 28 digits, or `inf`", |text| Decimal::parse(text.as_bytes(), decimals))?;
        if cost.is_cut && !std::mem::replace(&mut self.has_cut, true) {
            let message = format!("`mustbe` has {decimals} decimals, so this cost and any like it are cut to so many");
            self.builder.warn(Warning::new(message).at(self.lexer.position()));
        }
        Ok(if self.units.is_maximising() { -cost.scaled } else { cost.scaled })
    }

    fn typed(&mut self, name: String, scope: &[VarId], fields: &mut Fields) -> Result<Body, ReadError> {
        fields.require(&mut self.lexer, "params")?;
        self.lexer.open("the parameters")?;
        let Some(keyword) = Keyword::from_name(name.as_bytes()) else {
            return self.lexer.words_to_close(|_| Ok(())).map(|()| Body::Unsupported(name));
        };
        if keyword.is_arithmetic() && (self.units.decimals() > 0 || self.units.is_maximising()) {
            return Err(ReadError::unsupported(format!("`{name}` needs a `mustbe` of `<` and an integer")));
        }
        let mut parameters = Bracketed::new(self);
        let global = keyword.read(scope, &mut parameters)?;
        parameters.close().map(|()| Body::Keyword(global))
    }
}
