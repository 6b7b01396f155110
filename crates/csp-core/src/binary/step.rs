//! Every step of a counted algorithm, in enough detail to replay it.

use super::Cause;
use crate::{Cost, VarId};

/// A variable, and the index of one of its values.
pub type Label = (VarId, usize);

/// One step of a counted algorithm, as given to [`Control::on_step`](crate::Control::on_step).
///
/// The steps of a run are enough to replay it: there is one [`Check`](Self::Check) for each check that is counted, and
/// one [`Assignment`](Self::Assignment) for each node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Something starts to wait for its turn.
    Queued(Pending),
    /// Its turn has come.
    Dequeued(Pending),
    /// Values of the first variable are about to seek supports in the second.
    Revision(VarId, VarId),
    /// A pair of values was tested, and has this cost. A hard constraint gives zero or [`Cost::FORBIDDEN`].
    Check(Label, Label, Cost),
    /// The second value is now the support of the first.
    Support(Label, Label),
    /// The second value is now the full support of the first: the pair costs nothing, and neither does the support.
    FullSupport(Label, Label),
    /// A lazy algorithm took a value into its sub-domain.
    Activation(Label),
    /// A value was removed.
    Removal(Label, Cause),
    /// No solution is left: this variable lost its last value, or else the lower bound reached the upper one.
    Wipeout(Option<VarId>),
    /// This cost moved to the value, from its constraint with the other variable.
    Projection(Label, VarId, Cost),
    /// This cost moved from the value, into its constraint with the other variable.
    Extension(Label, VarId, Cost),
    /// This cost moved from every value of the variable to the lower bound.
    UnaryProjection(VarId, Cost),
    /// The value's inconsistency count rose by one, for as long as the other variable keeps its value.
    Conflict(Label, VarId),
    /// The value's directed count rose by one, as it has no support in the other variable.
    DirectedCount(Label, VarId),
    /// The value's directed count fell by one, as its constraint with the other variable now counts at that end.
    DirectedDiscount(Label, VarId),
    /// A Max-CSP search found this lower bound for its node.
    Bound(Cost),
    /// A search gave a variable a value, which takes its other values away.
    Assignment(Label),
    /// A search took back its last assignment, with all that followed from it.
    Backtrack,
    /// A search found a solution of this cost.
    Solution(Cost),
}

/// What waits in an algorithm's queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pending {
    /// The first variable must be revised against the second.
    Arc(VarId, VarId),
    /// The variable lost values, so its neighbours must be revised against it.
    Variable(VarId),
    /// The value was removed, so those that it supported must hear of it.
    Removed(Label),
    /// The value needs a support in the other variable.
    Demand(Label, VarId),
    /// A unary cost of the variable rose from zero, so its earlier neighbours may have lost full supports.
    Raised(VarId),
}
