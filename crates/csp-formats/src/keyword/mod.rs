//! The cost functions that `.wcsp` and `.cfn` give by a keyword and parameters.
//!
//! toulbar2 has a keyword for each way of propagating a function, so many keywords mean the same. Each is read into a
//! relation, or into one of the three kinds of [`Violation`](csp_core::Violation). Both formats list the same
//! [`Parameters`] in their own syntax, so one function gives a keyword's syntax and meaning for both.

mod arithmetic;
mod cardinality;
mod harden;
mod operands;
mod parameters;
mod regular;
mod sums;

use csp_core::{Comparison, Term, VarId};

pub(crate) use parameters::{INFINITE, Parameters};

use crate::ReadError;
use crate::builder::Builder;
use crate::error::quoted;
use cardinality::Measures;

/// One keyword with its parameters, as terms.
#[derive(Default)]
pub(crate) struct Global {
    terms: Vec<Term>,
    /// What was taken out of the costs so that none is negative.
    pub(crate) offset: i128,
    /// Whether a soft all-different becomes a term for each pair.
    is_decomposed: bool,
}

/// A keyword that is read.
#[derive(Clone, Copy)]
pub(crate) enum Keyword {
    Compare(Comparison),
    Disjunction,
    SpecialDisjunction,
    AllDifferent,
    Cardinality,
    SoftAllDifferent(Measures),
    SoftCardinality(Measures),
    Same,
    WeightedSame,
    WeightedSameCardinality,
    Clique,
    Knapsack,
    KnapsackWithCliques,
    KnapsackOfValues,
    KnapsackOfTriples,
    Among,
    WeightedAmong,
    VariableAmong,
    Sum,
    VariableSum,
    Overlap,
    Maximum,
    Regular,
    WeightedRegular,
}

impl Keyword {
    pub(crate) fn from_name(name: &[u8]) -> Option<Self> {
        Some(match name {
            b">=" => Self::Compare(Comparison::Ge),
            b">" => Self::Compare(Comparison::Gt),
            b"<=" => Self::Compare(Comparison::Le),
            b"<" => Self::Compare(Comparison::Lt),
            b"=" => Self::Compare(Comparison::Eq),
            b"disj" => Self::Disjunction,
            b"sdisj" => Self::SpecialDisjunction,
            b"alldiff" => Self::AllDifferent,
            b"gcc" => Self::Cardinality,
            b"salldiff" => Self::SoftAllDifferent(Measures::Flow),
            b"salldiffdp" | b"salldiffkp" => Self::SoftAllDifferent(Measures::Linear),
            b"walldiff" | b"walldifferent" => Self::SoftAllDifferent(Measures::Growing),
            b"sgcc" => Self::SoftCardinality(Measures::Flow),
            b"sgccdp" | b"sgcckp" => Self::SoftCardinality(Measures::Linear),
            b"wgcc" => Self::SoftCardinality(Measures::Growing),
            b"ssame" => Self::Same,
            b"wsame" => Self::WeightedSame,
            b"wsamegcc" => Self::WeightedSameCardinality,
            b"clique" => Self::Clique,
            b"knapsack" => Self::Knapsack,
            b"knapsackc" => Self::KnapsackWithCliques,
            b"knapsackp" => Self::KnapsackOfValues,
            b"knapsackv" => Self::KnapsackOfTriples,
            b"samong" | b"samongdp" => Self::Among,
            b"wamong" => Self::WeightedAmong,
            b"wvaramong" => Self::VariableAmong,
            b"wsum" => Self::Sum,
            b"wvarsum" => Self::VariableSum,
            b"woverlap" => Self::Overlap,
            b"max" | b"smaxdp" => Self::Maximum,
            b"sregular" | b"sregulardp" => Self::Regular,
            b"wregular" => Self::WeightedRegular,
            _ => return None,
        })
    }

    /// Whether it charges a distance between two positions, which no precision or sign scales.
    pub(crate) fn is_arithmetic(self) -> bool {
        matches!(self, Self::Compare(_) | Self::Disjunction | Self::SpecialDisjunction)
    }

    /// Reads the parameters of this keyword on `scope`.
    pub(crate) fn read(self, scope: &[VarId], from: &mut impl Parameters) -> Result<Global, ReadError> {
        /// A term's expressions take as much memory as this many costs, and this many more for each variable.
        const ENTRIES: (usize, usize) = (48, 8);
        let terms = match self {
            Self::Compare(comparison) => arithmetic::compare(scope, comparison, from)?,
            Self::Disjunction => arithmetic::disjunction(scope, from)?,
            Self::SpecialDisjunction => arithmetic::special_disjunction(scope, from)?,
            Self::AllDifferent => cardinality::all_different(scope, from)?,
            Self::Cardinality => cardinality::cardinality(scope, from)?,
            Self::SoftAllDifferent(measures) => return cardinality::soft_all_different(scope, measures, from),
            Self::SoftCardinality(measures) => cardinality::soft_cardinality(scope, measures, from)?,
            Self::Same => cardinality::same(scope, from)?,
            Self::WeightedSame => cardinality::weighted_same(scope, false, from)?,
            Self::WeightedSameCardinality => cardinality::weighted_same(scope, true, from)?,
            Self::Clique => sums::clique(scope, from)?,
            Self::Knapsack => sums::knapsack(scope, from)?,
            Self::KnapsackWithCliques => sums::knapsack_with_cliques(scope, from)?,
            Self::KnapsackOfValues => sums::knapsack_of_values(scope, from)?,
            Self::KnapsackOfTriples => sums::knapsack_of_triples(scope, from)?,
            Self::Among => sums::among(scope, from)?,
            Self::WeightedAmong => sums::weighted_among(scope, from)?,
            Self::VariableAmong => sums::variable_among(scope, from)?,
            Self::Sum => sums::sum(scope, from)?,
            Self::VariableSum => sums::variable_sum(scope, from)?,
            Self::Overlap => sums::overlap(scope, from)?,
            Self::Maximum => sums::maximum(scope, from)?,
            Self::Regular => regular::regular(scope, from)?,
            Self::WeightedRegular => return regular::weighted_regular(scope, from),
        };
        from.builder().store(terms.iter().map(|term| ENTRIES.0 + ENTRIES.1 * term.arity()).sum())?;
        Ok(Global { terms, ..Global::default() })
    }
}

impl Global {
    /// Adds its terms. The network's top must be set.
    pub(crate) fn add(&self, builder: &mut Builder) -> Result<(), ReadError> {
        for term in &self.terms {
            match harden::as_relation(term, builder.network.top()) {
                None if self.is_decomposed => cardinality::add_pairs(term, builder)?,
                relation => drop(builder.add_term(relation.unwrap_or_else(|| term.clone()))?),
            }
        }
        Ok(())
    }
}

/// Refuses the keywords in `names`.
pub(crate) fn unsupported<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> ReadError {
    let names: Vec<String> = names.into_iter().map(quoted).collect();
    ReadError::unsupported(format!("cost functions of type {} are not supported", names.join(", ")))
}
