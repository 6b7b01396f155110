//! Adding variables and terms.

use indexmap::map::Entry;

use super::Network;
use super::symbols::Equality;
use crate::{
    AllDifferent, Comparison, Condition, Cost, CostFunction, Domain, Expr, HybridTable, ModelError, Relation,
    ScopeBuilder, Sum, Target, Term, TermId, Tuples, Units, VarId,
};

const MOST_ITEMS: usize = u32::MAX as usize - 1;

/// Building. A call that fails leaves the network as it was.
impl Network {
    /// Names the problem.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = name.into();
    }

    /// Admits as solutions only the assignments that cost less than `top`.
    pub fn set_top(&mut self, top: Cost) {
        self.top = top;
    }

    /// Says how costs read in the user's terms, and that the problem is one of optimisation.
    pub fn set_units(&mut self, units: Units) {
        self.units = Some(units);
    }

    /// Names a term, for answers and explanations.
    ///
    /// # Panics
    /// If `term` is out of range.
    pub fn set_term_name(&mut self, term: TermId, name: impl Into<String>) {
        self.terms[term.index()].set_name(name.into());
    }

    /// Adds a variable.
    ///
    /// # Errors
    /// If the name is taken, or the domain is empty or too large.
    pub fn add_variable(&mut self, name: impl Into<String>, domain: impl Into<Domain>) -> Result<VarId, ModelError> {
        let (name, domain) = (name.into(), domain.into());
        if domain.is_empty() || domain.len() as u64 > Domain::MAX_WIDE_LEN || domain.len() == usize::MAX {
            return Err(ModelError::DomainSize { name, len: domain.len() });
        }
        let index = self.variables.len();
        if index >= MOST_ITEMS {
            return Err(ModelError::TooLarge);
        }
        let variable = VarId::named(index, &name);
        match self.variables.entry(name.into()) {
            Entry::Occupied(taken) => return Err(ModelError::DuplicateVariable { name: taken.key().to_string() }),
            Entry::Vacant(free) => free.insert(self.domains.insert_full(domain).0),
        };
        Ok(variable)
    }

    /// Adds several variables with one domain.
    ///
    /// ```
    /// let mut network = csp_core::Network::new();
    /// let [a, b] = network.add_variables(["A", "B"], 1..=9)?;
    /// assert!(network.add_variables(["C", "A"], 1..=9).is_err());
    /// assert!(network.variables().eq([a, b]));
    /// # Ok::<(), csp_core::ModelError>(())
    /// ```
    ///
    /// # Errors
    /// As [`add_variable`](Self::add_variable).
    pub fn add_variables<const N: usize>(
        &mut self,
        names: [impl Into<String>; N],
        domain: impl Into<Domain>,
    ) -> Result<[VarId; N], ModelError> {
        let (first, domains, domain) = (self.variables.len(), self.domains.len(), domain.into());
        for name in names {
            self.add_variable(name, domain.clone()).inspect_err(|_| {
                self.variables.truncate(first);
                self.domains.truncate(domains);
            })?;
        }
        Ok(std::array::from_fn(|at| VarId::named(first + at, self.variable_name(VarId::from_index(first + at)))))
    }

    /// Runs `build`, and takes back the variables and terms that it added if it fails.
    ///
    /// # Errors
    /// As `build`.
    pub fn all_or_nothing<T, E>(&mut self, build: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let (variables, domains, terms) = (self.variables.len(), self.domains.len(), self.terms.len());
        build(self).inspect_err(|_| {
            self.variables.truncate(variables);
            self.domains.truncate(domains);
            self.terms.truncate(terms);
        })
    }

    /// Adds a term of any kind. The other methods that add terms are shorthands for this one, and fail as it does.
    ///
    /// Symbolic variables that a relation or an expression tests for equality with each other are compared by name,
    /// however their domains number the symbols. A constant among them counts as the first variable's integer.
    ///
    /// # Errors
    /// If the scope has an unknown or repeated variable, a table does not fit the scope, or an expression is malformed
    /// or could overflow.
    pub fn add_term(&mut self, term: Term) -> Result<TermId, ModelError> {
        self.add_with_equality(term, Equality::SameSymbol)
    }

    /// Adds a term in which symbolic variables are equal when their integers are, whatever their symbols. This is what
    /// toulbar2's global cost functions mean.
    ///
    /// # Errors
    /// As [`add_term`](Self::add_term).
    pub fn add_term_on_integers(&mut self, term: Term) -> Result<TermId, ModelError> {
        self.add_with_equality(term, Equality::SameInteger)
    }

    fn add_with_equality(&mut self, mut term: Term, equality: Equality) -> Result<TermId, ModelError> {
        self.validate(&term)?;
        term.forget_names();
        if let Some(body) = self.with_equality(&term, equality) {
            term.set_body(body);
            self.validate(&term)?;
        }
        if self.terms.len() >= MOST_ITEMS {
            return Err(ModelError::TooLarge);
        }
        self.terms.push(term);
        Ok(TermId::from_index(self.terms.len() - 1))
    }

    /// Requires `test` to hold on the integers of `scope`.
    pub fn require<const N: usize>(
        &mut self,
        scope: [VarId; N],
        test: impl Fn([i64; N]) -> bool + Send + Sync + 'static,
    ) -> Result<TermId, ModelError> {
        self.prefer(scope, Cost::FORBIDDEN.get(), test)
    }

    /// Charges `penalty` when `test` fails on the integers of `scope`.
    pub fn prefer<const N: usize>(
        &mut self,
        scope: [VarId; N],
        penalty: u64,
        test: impl Fn([i64; N]) -> bool + Send + Sync + 'static,
    ) -> Result<TermId, ModelError> {
        let relation = Relation::predicate(move |arguments| test(std::array::from_fn(|at| arguments[at])));
        self.add_term(Term::soft(scope, relation, Cost::new(penalty)))
    }

    /// Charges what `cost` gives for the integers of `scope`.
    pub fn charge<const N: usize>(
        &mut self,
        scope: [VarId; N],
        cost: impl Fn([i64; N]) -> u64 + Send + Sync + 'static,
    ) -> Result<TermId, ModelError> {
        let function = CostFunction::closure(move |arguments| Cost::new(cost(std::array::from_fn(|at| arguments[at]))));
        self.add_term(Term::function(scope, function))
    }

    /// Requires `scope` to take one of these rows of integers. An integer outside its domain is an error.
    pub fn require_one_of<const N: usize>(
        &mut self,
        scope: [VarId; N],
        rows: impl IntoIterator<Item = [i64; N]>,
    ) -> Result<TermId, ModelError> {
        self.validate_scope(&scope)?;
        let (mut cells, mut rows) = (Vec::new(), rows.into_iter().peekable());
        if N == 0 {
            // A flat list of cells cannot tell the empty row from no row.
            let has_row = rows.peek().is_some();
            return self.add_term(Term::hard(scope, Relation::expression(Expr::Constant(has_row.into()))));
        }
        for (integer, variable) in rows.flat_map(|row| row.into_iter().zip(scope)) {
            let index = self.domain(variable).index_of(integer).ok_or_else(|| self.unknown_value(variable, integer))?;
            cells.push(index as u32);
        }
        if !cells.contains(&Tuples::ANY) {
            return self.add_term(Term::hard(scope, Relation::Supports(Tuples::new(N, cells)?)));
        }
        // The last index of the widest domain would read as the wildcard.
        let test = |(column, &index): (usize, &u32)| {
            let integer = self.domain(scope[column]).integer(index as usize);
            (column, Target::between(integer, integer))
        };
        let rows = cells.chunks(N).map(|row| row.iter().enumerate().map(test).collect());
        let table = HybridTable::new((0..N).map(Expr::Argument), rows);
        self.add_term(Term::hard(scope, Relation::Hybrid(table)))
    }

    /// Requires the values of `variables` to differ from each other. Symbols are compared by name.
    pub fn require_all_different(&mut self, variables: impl IntoIterator<Item = VarId>) -> Result<TermId, ModelError> {
        let mut scope = ScopeBuilder::new();
        let relation = AllDifferent::new(variables.into_iter().map(|variable| scope.argument(variable)));
        self.add_term(Term::hard(scope.finish(), Relation::AllDifferent(relation)))
    }

    /// Requires the sum of each coefficient times its variable to compare in this way to `limit`.
    pub fn require_sum(
        &mut self,
        addends: impl IntoIterator<Item = (i64, VarId)>,
        comparison: Comparison,
        limit: i64,
    ) -> Result<TermId, ModelError> {
        let mut scope = ScopeBuilder::new();
        let addends = addends.into_iter().map(|(coefficient, variable)| (coefficient, scope.argument(variable)));
        let relation = Sum::new(addends, Condition::new(comparison, limit));
        self.add_term(Term::hard(scope.finish(), Relation::Sum(relation)))
    }
}
