//! What the solver asks of a constraint that is neither a clause nor an inequality.

use super::literal::{Atom, Lit, Operand, View};
use super::reason::{Propagation, PropagatorId};
use super::trail::{Position, Trail};

/// When a propagator runs. One runs only when all those of earlier priorities are at their fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    Cheap,
    Costly,
    /// Other constraints imply it, so the solver may skip it, and does while it finds little for its work.
    Redundant,
}

impl Priority {
    pub(super) const COUNT: usize = 3;
}

/// An operand of a constraint, with the constant that is added to it.
pub(crate) type Role = (Operand, i64);

pub(crate) fn role_of_view(view: View) -> Role {
    (Operand::Int(view.var), view.offset)
}

pub(crate) fn role_of_lit(lit: Lit) -> Role {
    (Operand::Lit(lit), 0)
}

/// All that a constraint's meaning depends on, for finding symmetries.
#[derive(Debug)]
pub(crate) struct Shape {
    /// Two constraints of one kind, with the same head and parts, are the same. With no kind, no other is like it.
    pub kind: Option<&'static str>,
    pub head: Vec<Role>,
    /// These may come in any order.
    pub parts: Vec<Vec<Role>>,
}

/// Filters one constraint, and gives a reason for all that it infers.
///
/// A reason is a set of atoms that were true before the inference and that imply it, given the constraint. A propagator
/// either stores it at once with [`Trail::infer`], or passes [`Reason::Lazy`](super::Reason::Lazy) and implements
/// [`explain`](Self::explain). Unless it is redundant, it must fail when its variables are fixed and violate it.
pub(crate) trait Propagator {
    /// What wakes it: a literal that becomes true, or a variable whose lower bound rises.
    fn triggers(&self) -> Vec<Operand>;

    fn priority(&self) -> Priority;

    /// Its constraint in full. If one that is not redundant has no shape, no symmetry is broken.
    fn shape(&self) -> Option<Shape> {
        None
    }

    /// Hears that the trigger at this place of [`triggers`](Self::triggers) fired, and says whether it wants to run.
    fn notify(&mut self, _trigger: usize, _trail: &Trail) -> bool {
        true
    }

    /// Filters. It is woken by its own inferences too, so it need not reach its fixpoint. It charges the trail its work.
    fn propagate(&mut self, trail: &mut Trail, id: PropagatorId) -> Propagation;

    /// Adds to `reason` why `atom` held, using only what was true before `position`. A bound may be weaker than the one
    /// that was inferred. `note` is the number that came with the lazy reason.
    fn explain(&mut self, _note: u32, _atom: Atom, _position: Position, _trail: &Trail, _reason: &mut Vec<Atom>) {
        unreachable!("this propagator stores its reasons");
    }
}
