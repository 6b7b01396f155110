//! The two procedures that AC-5 leaves open, and the cases that its paper fills in.

use std::sync::Arc;

use csp_core::binary::{ArcId, ArcView, Context, Halt};
use csp_core::{Body, Expr, Operator, Relation, VarId};

/// How [`Ac5`](crate::Ac5) finds the unsupported values of one arc's source.
///
/// A rule pushes their indexes onto `unsupported` and leaves the removing to the scheme. It must name no value that has a
/// support left.
///
/// ```
/// use ac_classic::csp_core::Network;
/// use ac_classic::csp_core::binary::{ArcId, Context, Halt};
/// use ac_classic::{Ac5, ArcRule, Session};
///
/// /// For `x = y / 10` on domains that start at 0, a value has ten possible supports.
/// struct Tens;
///
/// impl ArcRule for Tens {
///     fn find_unsupported(&mut self, context: &mut Context<'_>, arc: ArcId, unsupported: &mut Vec<usize>) -> Result<(), Halt> {
///         let (x, y, domains) = (context.view().source(arc), context.view().target(arc), context.domains());
///         unsupported.extend(domains.indexes(x).filter(|&a| domains.next(y, 10 * a).is_none_or(|b| b / 10 > a)));
///         Ok(())
///     }
/// }
///
/// let mut network = Network::new();
/// let x = network.add_variable("x", 0..9)?;
/// let y = network.add_variable("y", 0..25)?;
/// network.require([x, y], |[x, y]| x == y / 10)?;
/// assert!(Session::new(&network, Ac5::new().rule([x, y], Tens))?.finish().integers(x).eq([0, 1, 2]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait ArcRule {
    /// The paper's ArcCons: names every value with no support. It is called first, and again if the session gains a
    /// constraint.
    ///
    /// # Errors
    /// Whatever halt the context gave.
    fn find_unsupported(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt>;

    /// The paper's LocalArcCons: the target lost the value at index `lost`. Names at least the values that it supported
    /// and that have no support left. By default it calls [`find_unsupported`](Self::find_unsupported).
    ///
    /// `lost` may have gone before `find_unsupported` was called. A value that this constraint itself removed is not
    /// reported, as it supported nothing.
    ///
    /// # Errors
    /// Whatever halt the context gave.
    fn after_removal(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        lost: usize,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        let _ = lost;
        self.find_unsupported(context, arc, unsupported)
    }

    /// Remembers the rule's own state. Saves nest.
    fn save(&mut self) {}

    /// Goes back to the last saved state and forgets it.
    fn restore(&mut self) {}
}

pub(super) type Mapping = Arc<dyn Fn(i64) -> Option<i64> + Send + Sync>;

/// The rule for an expression that compares its two variables.
pub(super) fn recognise(view: &ArcView<'_>, arc: ArcId) -> Option<Box<dyn ArcRule + Send>> {
    let term = view.network().term(view.sole_term(arc)?);
    let Body::Relation(Relation::Expression(expr), penalty) = term.body() else { return None };
    let Expr::Apply(operator, operands) = &**expr else { return None };
    let [Expr::Argument(left), Expr::Argument(right)] = operands[..] else { return None };
    let source_is_left = term.scope()[left] == view.source(arc);
    Some(match operator {
        _ if left == right || *penalty < view.network().top() => return None,
        Operator::Eq => Box::new(Functional { image: Arc::new(Some), inverse: Arc::new(Some) }),
        Operator::Ne => Box::new(AntiFunctional { inverse: Arc::new(Some) }),
        Operator::Lt | Operator::Le => Box::new(Monotonic { is_lower: source_is_left }),
        Operator::Gt | Operator::Ge => Box::new(Monotonic { is_lower: !source_is_left }),
        _ => return None,
    })
}

/// Knows nothing of the constraint, and searches as AC-3 does.
pub(super) struct General;

impl ArcRule for General {
    fn find_unsupported(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        collect(context, arc, unsupported, |context, a| Ok(context.find_support(arc, a, 0)?.is_none()))
    }

    fn after_removal(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        lost: usize,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        collect(context, arc, unsupported, |context, a| {
            Ok(context.check(arc, a, lost)? && context.find_support(arc, a, 0)?.is_none())
        })
    }
}

/// Each value has one possible support.
pub(super) struct Functional {
    pub(super) image: Mapping,
    pub(super) inverse: Mapping,
}

impl Functional {
    fn lacks_support(&self, context: &mut Context<'_>, arc: ArcId, a: usize) -> Result<bool, Halt> {
        partner(context, arc, a, &self.image).map_or(Ok(true), |b| Ok(!context.check(arc, a, b)?))
    }
}

impl ArcRule for Functional {
    fn find_unsupported(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        collect(context, arc, unsupported, |context, a| self.lacks_support(context, arc, a))
    }

    fn after_removal(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        lost: usize,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        // An inverse that rounds can name a value whose own image is still there.
        let candidate = partner(context, arc.reversed(), lost, &self.inverse);
        unsupported.extend(candidate.filter(|&a| partner(context, arc, a, &self.image).is_none()));
        Ok(())
    }
}

/// Each value conflicts with one other at most, so any two values of the target support everything.
pub(super) struct AntiFunctional {
    pub(super) inverse: Mapping,
}

impl ArcRule for AntiFunctional {
    fn find_unsupported(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        let target = context.view().target(arc);
        if context.domains().size(target) == 1
            && let Some(b) = context.domains().next(target, 0)
            && let Some(a) = partner(context, arc.reversed(), b, &self.inverse)
            && !context.check(arc, a, b)?
        {
            unsupported.push(a);
        }
        Ok(())
    }
}

/// One extreme of the target supports all that has a support, and the source loses values from one end.
pub(super) struct Monotonic {
    /// Whether the source is the side that is better off with low values.
    pub(super) is_lower: bool,
}

impl ArcRule for Monotonic {
    fn find_unsupported(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        unsupported: &mut Vec<usize>,
    ) -> Result<(), Halt> {
        let inward = |context: &Context<'_>, variable: VarId, from: Option<usize>| {
            if self.is_lower {
                context.domains().previous(variable, from.unwrap_or(usize::MAX))
            } else {
                context.domains().next(variable, from.map_or(0, |index| index + 1))
            }
        };
        let Some(best) = inward(context, context.view().target(arc), None) else { return Ok(()) };
        while let Some(a) = inward(context, context.view().source(arc), unsupported.last().copied())
            && !context.check(arc, a, best)?
        {
            unsupported.push(a);
        }
        Ok(())
    }
}

/// The index in the arc's target that `mapping` gives for value `a` of its source, if that is left.
fn partner(context: &Context<'_>, arc: ArcId, a: usize, mapping: &Mapping) -> Option<usize> {
    let (view, target) = (context.view(), context.view().target(arc));
    let integer = mapping(view.network().domain(view.source(arc)).integer(a))?;
    view.network().domain(target).index_of(integer).filter(|&b| context.domains().contains(target, b))
}

/// Names each value left to the arc's source that `lacks_support`.
pub(super) fn collect(
    context: &mut Context<'_>,
    arc: ArcId,
    unsupported: &mut Vec<usize>,
    mut lacks_support: impl FnMut(&mut Context<'_>, usize) -> Result<bool, Halt>,
) -> Result<(), Halt> {
    let (source, mut from) = (context.view().source(arc), 0);
    while let Some(a) = context.domains().next(source, from) {
        if lacks_support(context, a)? {
            unsupported.push(a);
        }
        from = a + 1;
    }
    Ok(())
}
