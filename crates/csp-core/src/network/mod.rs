//! The network, and how to read it.

mod build;
mod derive;
mod evaluate;
mod goals;
mod symbols;
mod tabulate;
mod validate;

use indexmap::{IndexMap, IndexSet};

pub use tabulate::TableKey;

use crate::{Body, Cost, CostFunction, Domain, Goal, ModelError, Term, TermId, Units, VarId};

/// Variables, and terms whose costs add up.
///
/// A solution gives each variable a value and costs less than [`top`](Network::top). In a hard network every term costs
/// nothing or forbids. Methods that read a variable or a term panic if its id is out of range.
#[derive(Clone, Debug)]
pub struct Network {
    name: String,
    /// Each variable's name, and the position of its domain in `domains`.
    variables: IndexMap<Box<str>, usize>,
    domains: IndexSet<Domain>,
    terms: Vec<Term>,
    top: Cost,
    units: Option<Units>,
    ranked_goals: Vec<Goal>,
}

impl Default for Network {
    fn default() -> Self {
        Self::new()
    }
}

impl Network {
    /// A network with no variable and no term.
    pub fn new() -> Self {
        Self {
            name: String::new(),
            variables: IndexMap::new(),
            domains: IndexSet::new(),
            terms: Vec::new(),
            top: Cost::FORBIDDEN,
            units: None,
            ranked_goals: Vec::new(),
        }
    }

    /// The name of the problem, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The lowest total cost that is no solution.
    #[inline]
    pub fn top(&self) -> Cost {
        self.top
    }

    /// How costs read in the user's terms.
    pub fn units(&self) -> Units {
        self.units.unwrap_or_default()
    }

    /// The number of variables.
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// The variables, in the order they were added.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = VarId> + DoubleEndedIterator + Clone + use<> {
        (0..self.variables.len()).map(VarId::from_index)
    }

    /// The variable with this name.
    pub fn find_variable(&self, name: &str) -> Option<VarId> {
        self.variables.get_index_of(name).map(|index| VarId::named(index, name))
    }

    /// Fails unless `variable` is one of this network, as far as its [handle](VarId) can tell.
    ///
    /// # Errors
    /// If it is out of range, or was made for a variable of another name.
    pub fn check_variable(&self, variable: VarId) -> Result<(), ModelError> {
        let index = variable.index();
        if index >= self.variable_count() {
            return Err(ModelError::UnknownVariable { index });
        }
        if !variable.fits(|| self.variable_name(variable)) {
            return Err(ModelError::ForeignVariable { index, name: self.variable_name(variable).to_owned() });
        }
        Ok(())
    }

    /// The name of `variable`.
    pub fn variable_name(&self, variable: VarId) -> &str {
        self.variables.get_index(variable.index()).expect("a variable of this network").0
    }

    /// The values of `variable`.
    #[inline]
    pub fn domain(&self, variable: VarId) -> &Domain {
        &self.domains[self.variables[variable.index()]]
    }

    /// The number of terms.
    #[inline]
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The terms, in the order they were added.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (TermId, &Term)> + DoubleEndedIterator + Clone {
        self.terms.iter().enumerate().map(|(index, term)| (TermId::from_index(index), term))
    }

    /// The term with this id.
    #[inline]
    pub fn term(&self, term: TermId) -> &Term {
        &self.terms[term.index()]
    }

    /// The term's name, or else its position and scope, as in `#3(A, B)`.
    pub fn term_label(&self, term: TermId) -> String {
        if let Some(name) = self.term(term).name() {
            return name.to_owned();
        }
        let names: Vec<&str> = self.term(term).scope().iter().map(|&variable| self.variable_name(variable)).collect();
        format!("#{}({})", term.index(), names.join(", "))
    }

    /// Whether `term` is known to cost nothing or forbid on every tuple. Closures are not called to find out.
    pub fn is_hard_term(&self, term: TermId) -> bool {
        let is_hard = |cost: Cost| cost == Cost::ZERO || cost >= self.top;
        self.top <= Cost::ONE
            || match self.term(term).body() {
                Body::Relation(_, penalty) => is_hard(*penalty),
                Body::Function(CostFunction::Dense(table)) => table.costs().all(is_hard),
                Body::Function(CostFunction::Sparse(table)) => {
                    is_hard(table.default_cost()) && table.rows().all(|(_, cost)| is_hard(cost))
                }
                Body::Function(_) => false,
            }
    }

    /// Whether every term is [hard](Network::is_hard_term), and a cost of zero is below the top.
    pub fn is_hard(&self) -> bool {
        self.top > Cost::ZERO && self.terms().all(|(term, _)| self.is_hard_term(term))
    }

    /// Whether there is something to optimise: some term is not hard, or [units](Network::set_units) were set.
    pub fn has_objective(&self) -> bool {
        self.units.is_some() || !self.is_hard()
    }
}
