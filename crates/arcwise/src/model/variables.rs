//! Typed variables, and how a model makes and recognises them.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use csp_core::{Domain, Network, VarId};

use super::{Error, Matrix, Model};

/// A variable of any type, as a scope that mixes types holds it.
#[derive(Clone, Copy, Debug)]
pub struct AnyVar {
    id: VarId,
    pub(super) owner: u64,
    pub(super) is_symbolic: bool,
}

impl AnyVar {
    /// Its id in the model's [network](Model::network).
    pub fn id(self) -> VarId {
        self.id
    }

    /// The same variable, unless its values are symbols. A Boolean counts as an integer.
    pub fn as_int(self) -> Option<IntVar> {
        (!self.is_symbolic).then_some(IntVar(self))
    }

    /// The same variable, if its values are symbols.
    pub fn as_symbol(self) -> Option<SymbolVar> {
        self.is_symbolic.then_some(SymbolVar(self))
    }
}

impl From<&AnyVar> for AnyVar {
    fn from(variable: &AnyVar) -> Self {
        *variable
    }
}

macro_rules! typed_variables {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        ///
        /// It has no `==`, so that a comparison cannot be mistaken for a constraint: write `x.eq(y)`.
        #[derive(Clone, Copy, Debug)]
        pub struct $name(pub(super) AnyVar);

        impl $name {
            /// Its id in the model's [network](Model::network).
            pub fn id(self) -> VarId {
                self.0.id
            }
        }

        impl From<$name> for AnyVar {
            fn from(variable: $name) -> Self {
                variable.0
            }
        }

        impl From<&$name> for AnyVar {
            fn from(variable: &$name) -> Self {
                variable.0
            }
        }
    )*};
}

typed_variables! {
    /// A variable that takes an integer.
    IntVar
    /// A variable that is true or false. In arithmetic it counts as 1 or 0.
    BoolVar
    /// A variable that takes one of some names. It is compared by name, and takes no part in arithmetic.
    SymbolVar
}

/// Tells a model's variables from those of other models.
///
/// Each run of variables, given by its first index, has a random owner. A clone of a model starts a new run, so it
/// shares the variables made before, and none of those made after.
#[derive(Clone, Debug)]
pub(super) struct Owners(Arc<[(usize, u64)]>);

impl Owners {
    pub(super) fn new() -> Self {
        Self(Arc::new([])).fork(0)
    }

    pub(super) fn fork(&self, variable_count: usize) -> Self {
        let shared = self.0.iter().copied().filter(|&(first, _)| first < variable_count);
        Self(shared.chain([(variable_count, RandomState::new().hash_one(variable_count))]).collect())
    }

    fn owner(&self, id: VarId) -> u64 {
        self.0[self.0.partition_point(|&(first, _)| first <= id.index()) - 1].1
    }

    pub(super) fn handle(&self, network: &Network, id: VarId) -> AnyVar {
        AnyVar { id, owner: self.owner(id), is_symbolic: network.domain(id).is_symbolic() }
    }

    pub(super) fn id(&self, network: &Network, variable: AnyVar) -> Result<VarId, Error> {
        let is_ours = variable.id.index() < network.variable_count() && self.owner(variable.id) == variable.owner;
        if is_ours { Ok(variable.id) } else { Err(Error::ForeignVariable) }
    }
}

/// Variables. Each call fails if a name is taken, or if the domain is empty or has more than 2<sup>32</sup> values.
/// The members of an array `x` are named `x[0]`, `x[1]` and so on, and those of a matrix `x[0][0]` and so on.
impl Model {
    /// Adds an integer variable. A range, an array or a vector of `i64` converts into a domain.
    pub fn int_var(&mut self, name: impl Into<String>, domain: impl Into<Domain>) -> Result<IntVar, Error> {
        Ok(IntVar(self.declare([(name.into(), integers(domain)?)])?[0]))
    }

    /// Adds `len` integer variables.
    pub fn int_vars(&mut self, name: &str, len: usize, domain: impl Into<Domain>) -> Result<Vec<IntVar>, Error> {
        self.array(name, len, integers(domain)?, IntVar)
    }

    /// Adds a matrix of integer variables, of so many rows and columns.
    pub fn int_matrix(
        &mut self,
        name: &str,
        shape: [usize; 2],
        domain: impl Into<Domain>,
    ) -> Result<Matrix<IntVar>, Error> {
        self.matrix(name, shape, integers(domain)?, IntVar)
    }

    /// Adds a Boolean variable.
    pub fn bool_var(&mut self, name: impl Into<String>) -> Result<BoolVar, Error> {
        Ok(BoolVar(self.int_var(name, 0..=1)?.0))
    }

    /// Adds `len` Boolean variables.
    pub fn bool_vars(&mut self, name: &str, len: usize) -> Result<Vec<BoolVar>, Error> {
        self.array(name, len, Domain::indexes(2), BoolVar)
    }

    /// Adds a matrix of Boolean variables, of so many rows and columns.
    pub fn bool_matrix(&mut self, name: &str, shape: [usize; 2]) -> Result<Matrix<BoolVar>, Error> {
        self.matrix(name, shape, Domain::indexes(2), BoolVar)
    }

    /// Adds a variable that takes one of `symbols`. Tables of costs follow their order.
    pub fn symbol_var(
        &mut self,
        name: impl Into<String>,
        symbols: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<SymbolVar, Error> {
        Ok(SymbolVar(self.declare([(name.into(), Domain::from_symbols(symbols)?)])?[0]))
    }

    /// Adds `len` symbolic variables.
    pub fn symbol_vars(
        &mut self,
        name: &str,
        len: usize,
        symbols: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Vec<SymbolVar>, Error> {
        self.array(name, len, Domain::from_symbols(symbols)?, SymbolVar)
    }

    /// Adds a matrix of symbolic variables, of so many rows and columns.
    pub fn symbol_matrix(
        &mut self,
        name: &str,
        shape: [usize; 2],
        symbols: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Matrix<SymbolVar>, Error> {
        self.matrix(name, shape, Domain::from_symbols(symbols)?, SymbolVar)
    }

    /// Adds a variable for each name with its domain, for a program that learns their types at run time.
    pub fn declare(&mut self, variables: impl IntoIterator<Item = (String, Domain)>) -> Result<Vec<AnyVar>, Error> {
        let ids = self.network_mut().all_or_nothing(|network| {
            variables
                .into_iter()
                .map(|(name, domain)| network.add_variable(name, domain))
                .collect::<Result<Vec<_>, _>>()
        })?;
        self.symbols.learn(&self.network, ids.iter().copied());
        Ok(ids.into_iter().map(|id| self.owners.handle(&self.network, id)).collect())
    }

    /// The variables in the order they were added, without those that the model made to stand for expressions.
    pub fn variables(&self) -> impl Iterator<Item = AnyVar> {
        let declared = self.network.variables().filter(|&id| self.definitions.of_variable(id).is_none());
        declared.map(|id| self.owners.handle(&self.network, id))
    }

    /// The variable with this name.
    pub fn variable(&self, name: &str) -> Option<AnyVar> {
        self.network.find_variable(name).map(|id| self.owners.handle(&self.network, id))
    }

    /// The same variable as a Boolean, if it is one of this model and takes just 0 and 1.
    pub fn as_bool(&self, variable: impl Into<AnyVar>) -> Option<BoolVar> {
        let variable = variable.into();
        (*self.domain(variable).ok()? == Domain::indexes(2)).then_some(BoolVar(variable))
    }

    /// The name of `variable`, which must be one of this model.
    pub fn name(&self, variable: impl Into<AnyVar>) -> Result<&str, Error> {
        Ok(self.network.variable_name(self.owners.id(&self.network, variable.into())?))
    }

    /// The values of `variable`, which must be one of this model.
    pub fn domain(&self, variable: impl Into<AnyVar>) -> Result<&Domain, Error> {
        Ok(self.network.domain(self.owners.id(&self.network, variable.into())?))
    }

    fn array<T>(&mut self, name: &str, len: usize, domain: Domain, typed: fn(AnyVar) -> T) -> Result<Vec<T>, Error> {
        expect_room(Some(len))?;
        let members = (0..len).map(|at| (format!("{name}[{at}]"), domain.clone()));
        Ok(self.declare(members)?.into_iter().map(typed).collect())
    }

    fn matrix<T>(
        &mut self,
        name: &str,
        [rows, columns]: [usize; 2],
        domain: Domain,
        typed: fn(AnyVar) -> T,
    ) -> Result<Matrix<T>, Error> {
        expect_room(rows.checked_mul(columns))?;
        let members =
            (0..rows * columns).map(|at| (format!("{name}[{}][{}]", at / columns, at % columns), domain.clone()));
        Ok(Matrix::from_cells([rows, columns], self.declare(members)?.into_iter().map(typed).collect()))
    }
}

fn integers(domain: impl Into<Domain>) -> Result<Domain, Error> {
    let domain = domain.into();
    if domain.is_symbolic() { Err(Error::invalid("an integer variable cannot take symbols")) } else { Ok(domain) }
}

/// Refuses at once a size that no network can hold, such as a subtraction that wrapped.
fn expect_room(len: Option<usize>) -> Result<(), Error> {
    len.and_then(|len| u32::try_from(len).ok()).map(drop).ok_or(csp_core::ModelError::TooLarge.into())
}
