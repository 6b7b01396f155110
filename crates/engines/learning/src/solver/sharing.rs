//! Short learnt clauses, passed between workers that have encoded the same network.
//!
//! Encoding is repeatable, so the variables that it made have the same numbers in every worker. A literal that a worker
//! made later travels as the bound that it stands for, and a clause with any other stays at home.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::clauses::Quality;
use super::{Atom, Lit, Solver};
use crate::tuning;

/// A learnt clause with its LBD.
type Letter = (u32, Box<[Atom]>);

/// The clauses that each worker has yet to read.
#[derive(Debug)]
pub(crate) struct ClausePool {
    inboxes: Vec<Mutex<Vec<Letter>>>,
    /// Whether a clause may rest on the breaking of a symmetry. Every worker would break it the same way.
    has_broken_symmetry: AtomicBool,
}

impl ClausePool {
    pub(crate) fn new(workers: usize) -> Self {
        Self { inboxes: (0..workers).map(|_| Mutex::default()).collect(), has_broken_symmetry: false.into() }
    }
}

/// One worker's place in a pool.
#[derive(Clone, Copy, Debug)]
pub(super) struct Membership<'a> {
    pool: &'a ClausePool,
    worker: usize,
    /// How many variables the workers have in common.
    booleans: usize,
    integers: usize,
}

impl<'a> Solver<'a> {
    /// Shares clauses from now on, on the first `booleans` and `integers`.
    pub(crate) fn join(&mut self, pool: &'a ClausePool, worker: usize, booleans: usize, integers: usize) {
        self.membership = Some(Membership { pool, worker, booleans, integers });
        self.restarts.start_in_mode(worker % 2 == 1);
    }

    /// Must be told before a constraint is added that forbids a solution because another is as good.
    pub(crate) fn note_broken_symmetry(&mut self) {
        self.has_broken_symmetry = true;
        self.membership.iter().for_each(|own| own.pool.has_broken_symmetry.store(true, Ordering::SeqCst));
    }

    /// Whether what it has learnt may hold of only one solution of each symmetric family.
    pub(crate) fn has_broken_symmetry(&self) -> bool {
        self.has_broken_symmetry
            || self.membership.is_some_and(|own| own.pool.has_broken_symmetry.load(Ordering::SeqCst))
    }

    pub(super) fn export_clause(&self, clause: &[Lit], lbd: u32) {
        let Some(own) = self.membership else { return };
        if lbd > tuning::HIGHEST_LBD_SHARED || clause.len() > tuning::LONGEST_CLAUSE_SHARED {
            return;
        }
        let common = |&lit: &Lit| match self.trail.meaning(lit) {
            Some((var, bound)) => (var.variable() < own.integers).then_some(Atom::AtLeast(var, bound)),
            None => (lit.variable() < own.booleans).then_some(Atom::Lit(lit)),
        };
        let Some(atoms) = clause.iter().map(common).collect::<Option<Box<[Atom]>>>() else { return };
        for (_, inbox) in own.pool.inboxes.iter().enumerate().filter(|(worker, _)| *worker != own.worker) {
            let mut inbox = inbox.lock().unwrap_or_else(PoisonError::into_inner);
            // A worker that has stopped never empties its inbox.
            if inbox.len() < tuning::MOST_UNREAD_CLAUSES {
                inbox.push((lbd, atoms.clone()));
            }
        }
    }

    /// At the root, adds the clauses that the other workers have sent.
    pub(super) fn import_clauses(&mut self) {
        let Some(own) = self.membership else { return };
        let letters = std::mem::take(&mut *own.pool.inboxes[own.worker].lock().unwrap_or_else(PoisonError::into_inner));
        let mut clause = Vec::new();
        for (lbd, atoms) in letters {
            clause.clear();
            clause.extend(atoms.iter().map(|&atom| self.transient_literal(atom)));
            self.add_clause_of_quality(&mut clause, Quality::learnt(lbd));
        }
    }
}
