//! A conflict-driven solver on Booleans and integers. It knows nothing of networks.
//!
//! This is lazy clause generation (Ohrimenko, Stuckey and Codish, 2009): every inference has a reason, a conflict is
//! resolved into a clause, and the clause steers the rest of the search. Read it in this order:
//!
//! | File | Job |
//! | --- | --- |
//! | `literal`, `reason`, `trail` | What can be true, why, and since when |
//! | `clauses`, `domains`, `differences`, `rows` | The constraints that are built in, beside the at-most-ones in `propagate` |
//! | `propagator`, `agenda` | All other constraints |
//! | `build` | Adding variables and constraints |
//! | `propagate`, `cycles` | The loop to the fixpoint |
//! | `analysis`, `shrink` | From a conflict to a clause, or to a core of assumptions |
//! | `search`, `adviser`, `branching`, `activity`, `restarts` | The search loop and its choices |
//! | `reduce`, `probing` | Work at the root: deleting, shortening and finding clauses |
//! | `sharing` | Clauses from other workers |
//! | `audit` | In tests, the check of each reason and learnt clause |

mod activity;
mod adviser;
mod agenda;
mod analysis;
#[cfg(test)]
pub(crate) mod audit;
mod branching;
mod build;
mod clauses;
mod cycles;
mod differences;
mod domains;
mod literal;
mod probing;
mod propagate;
mod propagator;
mod reason;
mod reduce;
mod restarts;
mod rows;
mod search;
mod sharing;
mod shrink;
mod trail;

use csp_state::Meter;

pub(crate) use adviser::{Advice, Adviser};
pub(crate) use build::gcd;
pub(crate) use literal::{Atom, IntVar, Lit, Operand, View};
pub(crate) use propagator::{Priority, Propagator, Role, Shape, role_of_lit, role_of_view};
pub(crate) use reason::{Propagation, PropagatorId, Reason};
pub(crate) use rows::RowId;
pub(crate) use search::Answer;
pub(crate) use sharing::ClausePool;
pub(crate) use trail::{Position, Trail};

use crate::Config;

/// Who must hear that a literal became true or a lower bound rose, apart from clauses and the edges of a variable.
#[derive(Clone, Copy, Debug)]
enum Subscriber {
    AtMostOne(u32),
    ValueTaken(IntVar, i64),
    ValueRemoved(IntVar, i64),
    Domain,
    EdgeCondition(differences::EdgeRef),
    RowCondition(rows::RowId),
    RowTerm(rows::RowId, i64),
    Propagator(PropagatorId, u32),
}

pub(crate) struct Solver<'a> {
    pub trail: Trail,
    pub meter: Meter<'a>,
    pub clauses: clauses::Clauses,
    pub domains: domains::Domains,
    pub differences: differences::Differences,
    pub rows: rows::Rows,
    pub at_most_ones: Vec<Box<[Lit]>>,
    pub branching: branching::Branching,
    pub conflicts: u64,
    agenda: agenda::Agenda<'a>,
    literal_subscribers: Vec<Vec<Subscriber>>,
    bound_subscribers: Vec<Vec<Subscriber>>,
    /// For each Boolean variable, whether only learnt clauses know it, so that it can go when they do.
    is_transient: Vec<bool>,
    /// Transient variables that have gone, and can be used again.
    spare: Vec<Lit>,
    /// How many of the trail's pending literals, and of its bound changes, have been propagated.
    literals_propagated: usize,
    changes_propagated: usize,
    analysis: analysis::Analysis,
    restarts: restarts::Restarts,
    upkeep: reduce::Upkeep,
    membership: Option<sharing::Membership<'a>>,
    has_broken_symmetry: bool,
    /// Whether the constraints are proved to have no solution.
    is_refuted: bool,
    /// The memory of the constraints that never go, and the most that everything may take.
    constraint_bytes: usize,
    memory_budget: usize,
    #[cfg(test)]
    pub audit: Option<audit::Audit>,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(meter: Meter<'a>, config: &Config) -> Self {
        let mut solver = Self {
            trail: Trail::new(),
            meter,
            clauses: clauses::Clauses::default(),
            domains: domains::Domains::default(),
            differences: differences::Differences::default(),
            rows: rows::Rows::default(),
            at_most_ones: Vec::new(),
            branching: branching::Branching::new(config.seed),
            conflicts: 0,
            agenda: agenda::Agenda::default(),
            literal_subscribers: Vec::new(),
            bound_subscribers: Vec::new(),
            is_transient: Vec::new(),
            spare: Vec::new(),
            literals_propagated: 0,
            changes_propagated: 1,
            analysis: analysis::Analysis::default(),
            restarts: restarts::Restarts::default(),
            upkeep: reduce::Upkeep::new(config.stress),
            membership: None,
            has_broken_symmetry: false,
            is_refuted: false,
            constraint_bytes: 0,
            memory_budget: config.memory_budget,
            #[cfg(test)]
            audit: None,
        };
        // The trail starts with the two constants.
        solver.make_room_for_boolean();
        solver.make_room_for_integer();
        solver
    }

    /// Whether the constraints are proved to have no solution.
    pub(crate) fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// The shape of each propagator that is not redundant.
    pub(crate) fn shapes(&self) -> impl Iterator<Item = Option<Shape>> {
        self.agenda.shapes()
    }

    /// Its size and its effort so far, for people.
    pub(crate) fn summary(&self) -> String {
        format!(
            "{} Booleans, {} integers, {} MiB, {} conflicts, {} restarts, {} million units of work",
            self.trail.boolean_count() - 1,
            self.trail.integer_count() - 1,
            self.bytes() >> 20,
            self.conflicts,
            self.restarts.count,
            self.work() / 1_000_000
        )
    }

    /// Whether so many times its present memory would still be within the budget.
    pub(crate) fn has_room_for_copies(&self, copies: usize) -> bool {
        self.bytes().saturating_mul(1 + copies) <= self.memory_budget
    }

    /// About how much memory the solver takes.
    pub(crate) fn bytes(&self) -> usize {
        self.constraint_bytes + self.clauses.bytes() + self.trail.bytes()
    }
}
