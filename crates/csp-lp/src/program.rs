//! A linear program in integers, and its floating-point solution.

use csp_state::{Meter, Stopped};

use crate::pool::Pool;
use crate::row::{Bounds, Column, Row};
use crate::simplex::{Simplex, Status};

/// The relaxation of: minimise `Σ cost · column` over integer columns, subject to rows.
#[derive(Debug)]
pub struct Lp {
    pub(crate) costs: Vec<i64>,
    /// The bounds that hold in the whole search, on which cuts may rest.
    pub(crate) root: Vec<Bounds>,
    bounds: Vec<Bounds>,
    pub(crate) values: Vec<f64>,
    pub(crate) pool: Pool,
    pub(crate) simplex: Simplex,
    pub(crate) status: Status,
    /// No cost or partial sum of the objective is larger than this.
    pub(crate) magnitude: f64,
}

impl Lp {
    /// A program without rows, from the bounds and the cost of each column.
    pub fn new(columns: &[(Bounds, i64)]) -> Self {
        assert!(columns.iter().all(|(bounds, _)| bounds.lower <= bounds.upper), "a column has a value");
        let real = |&(bounds, cost): &(Bounds, i64)| (bounds.lower as f64, bounds.upper as f64, cost as f64);
        let (root, costs): (Vec<Bounds>, Vec<i64>) = columns.iter().copied().unzip();
        Self {
            costs,
            bounds: root.clone(),
            root,
            values: vec![0.0; columns.len()],
            pool: Pool::default(),
            simplex: Simplex::new(&columns.iter().map(real).collect::<Vec<_>>()),
            status: Status::Unfinished,
            magnitude: columns.iter().map(|(bounds, cost)| bounds.magnitude() * (*cost as f64).abs()).sum(),
        }
    }

    /// Adds a row of the model. It costs the simplex nothing until a solution violates it.
    pub fn add_row(&mut self, row: Row) {
        self.pool.add(row, false, &self.root, &mut self.simplex);
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.costs.len()
    }

    /// The number of rows and cuts.
    pub fn rows(&self) -> usize {
        self.pool.len()
    }

    /// How many of them the simplex holds.
    pub fn active_rows(&self) -> usize {
        self.pool.active.len()
    }

    /// The pivots so far.
    pub fn iterations(&self) -> u64 {
        self.simplex.iterations()
    }

    /// The present bounds of `column`.
    #[inline]
    pub fn bounds(&self, column: Column) -> Bounds {
        self.bounds[column.index()]
    }

    /// The bounds of `column` that hold in the whole search.
    #[inline]
    pub fn root_bounds(&self, column: Column) -> Bounds {
        self.root[column.index()]
    }

    /// Sets the bounds of `column`, anywhere within its root bounds.
    #[inline]
    pub fn set_bounds(&mut self, column: Column, bounds: Bounds) {
        if bounds != self.bounds[column.index()] {
            let root = self.root[column.index()];
            assert!(root.lower <= bounds.lower && bounds.lower <= bounds.upper && bounds.upper <= root.upper);
            self.bounds[column.index()] = bounds;
            self.simplex.set_bounds(column.index(), bounds.lower as f64, bounds.upper as f64);
        }
    }

    /// Declares that the present bounds will never be widened, so that cuts may rest on them.
    pub fn keep_bounds(&mut self) {
        self.root.copy_from_slice(&self.bounds);
    }

    /// Solves from the last basis, for about `budget` units of work at most. It stops early when the objective passes
    /// `cutoff`.
    pub fn solve(&mut self, cutoff: f64, budget: u64, meter: &mut Meter) -> Result<Status, Stopped> {
        let deadline = meter.work().saturating_add(budget);
        self.status = Status::Unfinished;
        self.pool.retire(&mut self.simplex);
        loop {
            let status = self.simplex.solve(cutoff, deadline, meter)?;
            meter.charge(2 * self.columns() as u64 + 4 * self.active_rows() as u64);
            for (column, value) in self.values.iter_mut().enumerate() {
                *value = self.simplex.value(column);
            }
            if status == Status::Optimal {
                let (any, work) = self.pool.activate_violated(&self.values, &mut self.simplex);
                meter.spend(work)?;
                if any {
                    continue;
                }
            }
            self.pool.age(&self.simplex);
            self.status = status;
            return Ok(status);
        }
    }

    /// The objective at the end of the last solve. It is approximate, and must not prune.
    pub fn objective(&self) -> f64 {
        self.simplex.objective()
    }

    /// The value of `column` at the end of the last solve.
    #[inline]
    pub fn value(&self, column: Column) -> f64 {
        self.values[column.index()]
    }

    /// The approximate reduced cost of `column`.
    #[inline]
    pub fn reduced_cost(&self, column: Column) -> f64 {
        self.simplex.reduced_cost(column.index())
    }
}
