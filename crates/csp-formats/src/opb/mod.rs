//! The `.opb` and `.wbo` formats of the pseudo-Boolean competitions: sums of products of literals, as an objective and
//! as hard or soft constraints.

mod parse;

use csp_core::{Comparison, Condition, Cost, Domain, Expr, Operator, Relation, ScopeBuilder, Sum, Term, Units, VarId};

use crate::builder::Builder;
use crate::clause::{Clauses, Literal};
use crate::input::{ExactCosts, Input, Number};
use crate::{Limit, ReadError};
use parse::{Constraint, Model, Product};

pub(crate) fn read(input: &mut Input<'_>, builder: &mut Builder) -> Result<(), ReadError> {
    let model = Model::read(input, builder)?;
    let variables = add_variables(&model, builder)?;
    let coefficients =
        model.objective.iter().flat_map(|objective| &objective.products).map(|product| product.coefficient);
    let weights = model.constraints.iter().filter_map(|constraint| constraint.weight);
    let costs = ExactCosts::of(coefficients.chain(weights.clone()), builder)?;
    let is_maximising = model.objective.as_ref().is_some_and(|objective| objective.is_maximising);
    let mut terms = Terms { model: &model, variables, clauses: Clauses::new(builder) };
    for constraint in &model.constraints {
        let penalty = constraint.weight.map_or(Cost::FORBIDDEN, |weight| Cost::new(costs.scaled(weight) as u64));
        terms.add(constraint, penalty).map_err(|error| error.at(constraint.place))?;
    }
    for product in model.objective.iter().flat_map(|objective| &objective.products) {
        let (literals, weight) = (terms.literals(product), costs.scaled(product.coefficient));
        terms.clauses.charge(literals.into_iter(), if is_maximising { -weight } else { weight })?;
    }
    if model.objective.is_none() && !model.is_soft && weights.count() == 0 {
        return Ok(());
    }
    let units = costs.units()?;
    terms.clauses.set_objective(if is_maximising { units.maximising() } else { units })?;
    if let Some(top) = model.top {
        lower_top(top, builder);
    }
    Ok(())
}

/// Admits only the solutions whose objective is below `top`.
fn lower_top(top: Number, builder: &mut Builder) {
    let units: Units = builder.network.units();
    let Some(scaled) = top.at(units.decimals()) else { return };
    let bound = (scaled.scaled + i128::from(scaled.is_cut) - units.offset()).max(0);
    builder.network.set_top(u64::try_from(bound).map_or(Cost::FORBIDDEN, Cost::new).min(builder.network.top()));
}

/// Adds the variables, and gives the one that each name of the model stands for. If all are named `x1`, `x2` and so on,
/// they come in that order, with those that the header counts and the text does not use.
fn add_variables(model: &Model, builder: &mut Builder) -> Result<Vec<VarId>, ReadError> {
    let number = |name: &String| {
        name.strip_prefix('x').filter(|digits| digits.starts_with(|first| ('1'..='9').contains(&first)))?.parse().ok()
    };
    let Some(numbers) = model.names.iter().map(number).collect::<Option<Vec<u64>>>() else {
        return model.names.iter().map(|name| builder.add_variable(name, Domain::indexes(2))).collect();
    };
    // Some writers count the variables that they use, and number them with gaps.
    let declared = model.declared_variables.filter(|&count| numbers.iter().all(|&number| number <= count));
    let mut all = match declared {
        Some(count) => (1..=builder.limits.check(Limit::Variables, count)? as u64).collect(),
        None => numbers.clone(),
    };
    all.sort_unstable();
    for number in &all {
        builder.add_variable(format!("x{number}"), Domain::indexes(2))?;
    }
    Ok(numbers.iter().map(|number| VarId::from_index(all.partition_point(|other| other < number))).collect())
}

struct Terms<'m, 'b> {
    model: &'m Model,
    variables: Vec<VarId>,
    clauses: Clauses<'b>,
}

impl Terms<'_, '_> {
    fn literals(&self, product: &Product) -> Vec<Literal> {
        self.model.factors(product).iter().map(|&(name, is_true)| (self.variables[name as usize], is_true)).collect()
    }

    fn add(&mut self, constraint: &Constraint, penalty: Cost) -> Result<(), ReadError> {
        // Both sides are scaled until every number is an integer.
        let numbers = constraint.products.iter().map(|product| product.coefficient).chain([constraint.limit]);
        let decimals = numbers.map(Number::decimals).max().unwrap_or(0);
        let too_large = || ReadError::unsupported("the coefficients of this constraint need more than 64 bits");
        let integer = |number: Number| {
            number.at(decimals).filter(|exact| !exact.is_cut).and_then(|exact| i64::try_from(exact.scaled).ok())
        };
        let mut limit = integer(constraint.limit).ok_or_else(too_large)?;
        let (mut scope, mut addends) = (ScopeBuilder::new(), Vec::new());
        for product in &constraint.products {
            let coefficient = integer(product.coefficient).ok_or_else(too_large)?;
            addends.push(match self.literals(product)[..] {
                [(variable, true)] => (coefficient, scope.argument(variable)),
                // The negation of x is 1 - x.
                [(variable, false)] => {
                    limit = limit.checked_sub(coefficient).ok_or_else(too_large)?;
                    (coefficient.checked_neg().ok_or_else(too_large)?, scope.argument(variable))
                }
                ref factors => (coefficient, conjunction(factors, &mut scope)),
            });
        }
        let scope = scope.finish();
        if let Some(falsified) = as_clause(&scope, &addends, constraint.comparison, limit) {
            return self.clauses.forbid(falsified.into_iter(), penalty);
        }
        if !penalty.is_forbidden() {
            self.clauses.total += penalty;
        }
        let sum = Sum::new(addends, Condition::new(constraint.comparison, limit));
        let added = self.clauses.builder.add_term(Term::soft(scope, Relation::Sum(sum), penalty));
        // The text is well formed, so only its size can be refused.
        added.map(drop).map_err(|error| if error.limit().is_some() { error } else { too_large() })
    }
}

fn conjunction(factors: &[Literal], scope: &mut ScopeBuilder) -> Expr {
    let holds = |&(variable, is_true): &Literal| {
        Expr::apply(Operator::Eq, [scope.argument(variable), Expr::Constant(is_true.into())])
    };
    if factors.is_empty() { Expr::Constant(1) } else { Expr::apply(Operator::And, factors.iter().map(holds)) }
}

/// The one assignment that violates a linear inequality, if there is just one. Engines learn from clauses best.
fn as_clause(scope: &[VarId], addends: &[(i64, Expr)], comparison: Comparison, limit: i64) -> Option<Vec<Literal>> {
    let (sign, is_strict) = match comparison {
        Comparison::Ge | Comparison::Gt => (1, comparison == Comparison::Gt),
        Comparison::Le | Comparison::Lt => (-1, comparison == Comparison::Lt),
        Comparison::Eq | Comparison::Ne => return None,
    };
    let is_linear = addends.iter().enumerate().all(|(at, addend)| addend.1 == Expr::Argument(at));
    let coefficients = addends.iter().map(|addend| sign * i128::from(addend.0));
    // How far the worst assignment falls short. Each single change must make up for it.
    let worst: i128 = coefficients.clone().map(|coefficient| coefficient.min(0)).sum();
    let shortfall = sign * i128::from(limit) + i128::from(is_strict) - worst;
    let is_clause =
        is_linear && shortfall > 0 && coefficients.clone().all(|coefficient| coefficient.abs() >= shortfall);
    is_clause
        .then(|| scope.iter().zip(coefficients).map(|(&variable, coefficient)| (variable, coefficient < 0)).collect())
}
