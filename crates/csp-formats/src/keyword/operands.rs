//! Keywords compute on the positions of values, and expressions on their integers. This module translates.

use csp_core::{Domain, Expr, Network, Operator, VarId};
use rustc_hash::FxHashMap;

use super::Parameters;
use crate::ReadError;
use crate::builder::Builder;
use crate::error::quoted;

/// One step of a relabelling takes as much memory as this many costs.
const ENTRIES_PER_STEP: usize = 24;

/// The position in its domain of the value of the variable at `argument`.
pub(super) fn position(argument: usize, variable: VarId, builder: &mut Builder) -> Result<Expr, ReadError> {
    let domain = builder.network.domain(variable).clone();
    let starts = domain.runs().map(|run| (*run.start(), domain.count_below(*run.start()) as i64));
    relabel(argument, starts, builder)
}

/// The position of each variable of `scope`.
pub(super) fn positions(scope: &[VarId], builder: &mut Builder) -> Result<Vec<Expr>, ReadError> {
    scope.iter().enumerate().map(|(at, &variable)| position(at, variable, builder)).collect()
}

/// Gives each integer of `labels`, which increase, its label. Any other integer counts on from the one below it.
fn relabel(
    argument: usize,
    labels: impl Iterator<Item = (i64, i64)>,
    builder: &mut Builder,
) -> Result<Expr, ReadError> {
    let (mut addends, mut shift) = (vec![Expr::Argument(argument)], 0);
    for (at, (integer, label)) in labels.enumerate() {
        let step = i128::from(label) - i128::from(integer) - shift;
        if step != 0 {
            builder.store(ENTRIES_PER_STEP)?;
            shift += step;
            let too_large = |_| ReadError::unsupported("the value names of this scope are too far apart");
            let step = Expr::Constant(step.try_into().map_err(too_large)?);
            let is_reached = Expr::apply(Operator::Ge, [Expr::Argument(argument), Expr::Constant(integer)]);
            addends.push(if at == 0 { step } else { Expr::apply(Operator::Mul, [step, is_reached]) });
        }
    }
    Ok(if addends.len() == 1 { Expr::Argument(argument) } else { Expr::Apply(Operator::Add, addends) })
}

/// The test that the variable at `argument` is at one of `positions`. Those outside its domain are left out.
pub(super) fn is_at(argument: usize, domain: &Domain, positions: impl IntoIterator<Item = i64>) -> Expr {
    let inside = positions.into_iter().filter_map(|at| usize::try_from(at).ok().filter(|&at| at < domain.len()));
    let constants = inside.map(|at| Expr::Constant(domain.integer(at)));
    let operands: Vec<Expr> = [Expr::Argument(argument)].into_iter().chain(constants).collect();
    Expr::Apply(if operands.len() == 2 { Operator::Eq } else { Operator::In }, operands)
}

/// Finds where the variables that parameters name stand in the scope.
pub(super) struct Places(FxHashMap<VarId, usize>);

impl Places {
    pub(super) fn new(scope: &[VarId]) -> Self {
        Self(scope.iter().copied().zip(0..).collect())
    }

    /// Reads a variable of the scope, and gives its place.
    pub(super) fn read(&self, from: &mut impl Parameters) -> Result<usize, ReadError> {
        let variable = from.variable()?;
        self.0.get(&variable).copied().ok_or_else(|| {
            let name = quoted(from.builder().network.variable_name(variable).as_bytes());
            ReadError::malformed(format!("the parameters name the variable {name}, which is not in the scope"))
        })
    }
}

/// Operands for a function that only asks which of them are equal, to each other or to listed values.
///
/// If all domains are the same, they are the variables themselves, which engines filter best.
pub(super) struct Comparable {
    pub(super) operands: Vec<Expr>,
    /// The one domain, if the operands take its integers and not positions.
    domain: Option<Domain>,
}

impl Comparable {
    /// Operands that are equal when their values stand at the same position.
    pub(super) fn by_position(scope: &[VarId], builder: &mut Builder) -> Result<Self, ReadError> {
        // Positions outside the domain need room on both sides.
        let has_room = |domain: &&Domain| *domain.bounds().start() > -(1 << 62) && *domain.bounds().end() < 1 << 62;
        match one_domain(scope, &builder.network).filter(has_room) {
            Some(domain) => Ok(Self { operands: arguments(scope), domain: Some(domain.clone()) }),
            None => Ok(Self { operands: positions(scope, builder)?, domain: None }),
        }
    }

    /// Operands that are equal when their values have the same name. Listed values are then positions among the
    /// [`all_names`].
    pub(super) fn by_name(scope: &[VarId], builder: &mut Builder) -> Result<Self, ReadError> {
        if are_aligned(scope, builder)? {
            return Self::by_position(scope, builder);
        }
        let numbers: FxHashMap<String, i64> = all_names(scope, builder)?.into_iter().zip(0..).collect();
        let operand = |(at, &variable): (usize, &VarId)| {
            let domain = builder.network.domain(variable).clone();
            relabel(at, domain.integers().zip(names(&domain).map(|name| numbers[&name])), builder)
        };
        Ok(Self { operands: scope.iter().enumerate().map(operand).collect::<Result<_, _>>()?, domain: None })
    }

    /// What an operand equals when it takes the listed value `position`.
    pub(super) fn integer(&self, position: i64) -> i64 {
        let Some(domain) = &self.domain else { return position };
        let nearest = position.clamp(0, domain.len() as i64 - 1);
        domain.integer(nearest as usize) + (position - nearest)
    }
}

fn arguments(scope: &[VarId]) -> Vec<Expr> {
    (0..scope.len()).map(Expr::Argument).collect()
}

fn one_domain<'a>(scope: &[VarId], network: &'a Network) -> Option<&'a Domain> {
    let first = network.domain(*scope.first()?);
    scope.iter().all(|&variable| network.domain(variable) == first).then_some(first)
}

pub(super) fn is_unnamed(domain: &Domain) -> bool {
    *domain == Domain::indexes(domain.len())
}

/// toulbar2 calls the values of a plain size v0, v1 and so on.
fn names(domain: &Domain) -> impl Iterator<Item = String> {
    let prefix = if is_unnamed(domain) { "v" } else { "" };
    (0..domain.len()).map(move |at| format!("{prefix}{}", domain.value(at)))
}

/// Whether it is plain from the domains that each name has one position.
fn are_aligned(scope: &[VarId], builder: &mut Builder) -> Result<bool, ReadError> {
    let network = &builder.network;
    if one_domain(scope, network).is_some() || scope.iter().all(|&variable| is_unnamed(network.domain(variable))) {
        return Ok(true);
    }
    // The caller goes on to look at every name.
    builder.store(builder.sizes(scope).iter().sum()).map(|()| false)
}

/// The value names of `scope` without repeats, in order of first appearance.
pub(super) fn all_names(scope: &[VarId], builder: &mut Builder) -> Result<Vec<String>, ReadError> {
    builder.store(builder.sizes(scope).iter().sum())?;
    let mut seen = rustc_hash::FxHashSet::default();
    let all = scope.iter().flat_map(|&variable| names(builder.network.domain(variable)));
    Ok(all.filter(|name| seen.insert(name.clone())).collect())
}

/// A name that stands at different positions in two domains of `scope`.
pub(super) fn misaligned_name(scope: &[VarId], builder: &mut Builder) -> Result<Option<String>, ReadError> {
    if are_aligned(scope, builder)? {
        return Ok(None);
    }
    let mut first_position: FxHashMap<String, usize> = FxHashMap::default();
    let mut all = scope.iter().flat_map(|&variable| names(builder.network.domain(variable)).enumerate());
    Ok(all.find(|(at, name)| first_position.entry(name.clone()).or_insert(*at) != at).map(|(_, name)| name))
}
