//! Cliques of the conflict graph, whose edges join literals that cannot both be true.
//!
//! The pairs alone allow every literal to be a half, so packing problems need whole cliques as rows. A greedy cover of
//! the edges gives the first ones, and a short branch and bound finds those that a solution violates.

use csp_state::{Meter, Stopped};

use crate::tuning::{CLIQUE_NODES, INTEGRALITY, LARGEST_CLIQUE, SEPARATION_WORK};
use crate::{Column, Lp, Row};

/// A column of zero or one, or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    /// The column.
    pub column: Column,
    /// Whether the literal is true when the column is 1.
    pub positive: bool,
}

impl Literal {
    pub(super) fn value(self, lp: &Lp) -> f64 {
        if self.positive { lp.value(self.column) } else { 1.0 - lp.value(self.column) }
    }

    /// `lower ≤ the number of true literals ≤ upper`.
    pub fn count(literals: impl Iterator<Item = Self>, lower: Option<i128>, upper: Option<i128>) -> Option<Row> {
        let terms: Vec<_> = literals.map(|literal| (literal.column, if literal.positive { 1 } else { -1 })).collect();
        let negative = terms.iter().filter(|term| term.1 < 0).count() as i128;
        Row::new(terms, lower.map(|side| side - negative), upper.map(|side| side - negative))
    }
}

/// A set of vertices, as the nonzero words of a bit set in order. It is small for sparse and for dense graphs.
#[derive(Clone, Debug, Default)]
struct Set(Vec<(u32, u64)>);

impl Set {
    fn insert_word(&mut self, word: u32, bits: u64) {
        match self.0.binary_search_by_key(&word, |entry| entry.0) {
            Ok(place) => self.0[place].1 |= bits,
            Err(place) => self.0.insert(place, (word, bits)),
        }
    }

    fn of(vertices: &[u32]) -> Self {
        let mut set = Self::default();
        vertices.iter().for_each(|vertex| set.insert_word(vertex / 64, 1 << (vertex % 64)));
        set
    }

    fn word(&self, word: u32) -> u64 {
        self.0.binary_search_by_key(&word, |entry| entry.0).map_or(0, |place| self.0[place].1)
    }

    fn contains(&self, vertex: u32) -> bool {
        self.word(vertex / 64) >> (vertex % 64) & 1 == 1
    }

    /// Keeps the vertices that are in `other` if `inside`, and those that are not otherwise.
    fn keep(&mut self, other: &Self, inside: bool) {
        self.0.retain_mut(|(word, bits)| {
            *bits &= if inside { other.word(*word) } else { !other.word(*word) };
            *bits != 0
        });
    }

    fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(word, bits)| {
            let rest = std::iter::successors(Some(bits), |bits| Some(bits & (bits - 1)).filter(|&rest| rest != 0));
            rest.map(move |bits| word * 64 + bits.trailing_zeros())
        })
    }

    fn work(&self) -> u64 {
        20 + 10 * self.0.len() as u64
    }
}

/// Which literals exclude each other.
#[derive(Debug)]
pub struct ConflictGraph {
    columns: u32,
    /// The neighbours of each vertex. The positive literals come first, so that sets of one sign are dense.
    neighbours: Vec<Set>,
}

impl ConflictGraph {
    /// A graph without edges.
    pub fn new(columns: usize) -> Self {
        Self { columns: columns as u32, neighbours: vec![Set::default(); 2 * columns] }
    }

    fn vertex(&self, literal: Literal) -> u32 {
        literal.column.index() as u32 + if literal.positive { 0 } else { self.columns }
    }

    fn literal(&self, vertex: u32) -> Literal {
        Literal { column: Column::new((vertex % self.columns) as usize), positive: vertex < self.columns }
    }

    /// Records that at most one of `literals` is true.
    pub fn add_at_most_one(&mut self, literals: &[Literal]) {
        if let [a, b] = *literals {
            let (a, b) = (self.vertex(a), self.vertex(b));
            if a != b {
                self.neighbours[a as usize].insert_word(b / 64, 1 << (b % 64));
                self.neighbours[b as usize].insert_word(a / 64, 1 << (a % 64));
            }
        } else if literals.len() <= LARGEST_CLIQUE {
            let all = Set::of(&literals.iter().map(|&literal| self.vertex(literal)).collect::<Vec<_>>());
            for vertex in all.iter() {
                for &(word, bits) in &all.0 {
                    let others = if word == vertex / 64 { bits & !(1 << (vertex % 64)) } else { bits };
                    if others != 0 {
                        self.neighbours[vertex as usize].insert_word(word, others);
                    }
                }
            }
        }
    }

    /// Maximal cliques that between them hold every edge. Past `budget` units of work, it no longer makes them maximal.
    pub fn cover(&self, budget: u64, meter: &mut Meter) -> Result<Vec<Row>, Stopped> {
        let deadline = meter.work().saturating_add(budget);
        let mut uncovered = self.neighbours.clone();
        let mut rows = Vec::new();
        for first in 0..self.neighbours.len() {
            while !uncovered[first].0.is_empty() {
                // Grow along edges that no clique has yet, and then along any.
                let mut clique = vec![first as u32];
                self.grow(&mut clique, uncovered[first].clone(), meter);
                if meter.work() < deadline {
                    self.make_maximal(&mut clique, meter);
                }
                let members = Set::of(&clique);
                for &vertex in &clique {
                    meter.charge(uncovered[vertex as usize].work());
                    uncovered[vertex as usize].keep(&members, false);
                }
                rows.extend(self.row(&clique));
                meter.spend(300)?;
            }
        }
        Ok(rows)
    }

    /// Adds `candidates`, which are neighbours of the whole clique, for as long as they are neighbours of each other.
    fn grow(&self, clique: &mut Vec<u32>, mut candidates: Set, meter: &mut Meter) {
        while let Some(&(word, bits)) = candidates.0.first() {
            let vertex = word * 64 + bits.trailing_zeros();
            clique.push(vertex);
            meter.charge(candidates.work());
            candidates.keep(&self.neighbours[vertex as usize], true);
        }
    }

    fn make_maximal(&self, clique: &mut Vec<u32>, meter: &mut Meter) {
        let mut candidates = self.neighbours[clique[0] as usize].clone();
        for &vertex in &clique[1..] {
            meter.charge(candidates.work());
            candidates.keep(&self.neighbours[vertex as usize], true);
        }
        self.grow(clique, candidates, meter);
    }

    fn row(&self, clique: &[u32]) -> Option<Row> {
        Literal::count(clique.iter().map(|&vertex| self.literal(vertex)), None, Some(1))
    }

    /// Finds cliques whose values add up to more than 1.
    pub fn separate(&self, lp: &Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
        let deadline = meter.work() + SEPARATION_WORK;
        let values: Vec<f64> = (0..2 * self.columns).map(|vertex| self.literal(vertex).value(lp)).collect();
        // A column without edges need not be binary, and a clique of it alone would say that it is.
        let is_fractional = |&vertex: &u32| {
            !self.neighbours[vertex as usize].0.is_empty() && super::is_fractional(values[vertex as usize])
        };
        let mut seeds: Vec<u32> = (0..2 * self.columns).filter(is_fractional).collect();
        let support = Set::of(&seeds);
        let heaviest_first = |a: &u32, b: &u32| values[*b as usize].total_cmp(&values[*a as usize]);
        seeds.sort_by(heaviest_first);
        let mut used = vec![false; values.len()];
        meter.charge(8 * values.len() as u64);
        for seed in seeds {
            if used[seed as usize] || meter.work() > deadline {
                continue;
            }
            let mut near = self.neighbours[seed as usize].clone();
            meter.spend(near.work())?;
            near.keep(&support, true);
            let mut candidates: Vec<u32> = near.iter().collect();
            candidates.sort_by(heaviest_first);
            let mut search = Search {
                graph: self,
                values: &values,
                clique: vec![seed],
                best: Vec::new(),
                best_weight: 1.0 + 100.0 * INTEGRALITY,
                nodes: 0,
                work: 30 * candidates.len() as u64,
            };
            search.extend(values[seed as usize], &candidates);
            meter.charge(search.work);
            if !search.best.is_empty() {
                search.best.iter().for_each(|&vertex| used[vertex as usize] = true);
                self.make_maximal(&mut search.best, meter);
                cuts.extend(self.row(&search.best));
            }
        }
        Ok(())
    }
}

/// A search for the heaviest clique around one vertex.
struct Search<'a> {
    graph: &'a ConflictGraph,
    values: &'a [f64],
    clique: Vec<u32>,
    best: Vec<u32>,
    best_weight: f64,
    nodes: u32,
    work: u64,
}

impl Search<'_> {
    fn extend(&mut self, weight: f64, candidates: &[u32]) {
        if weight > self.best_weight {
            self.best_weight = weight;
            self.best.clone_from(&self.clique);
        }
        let mut within_reach: f64 = candidates.iter().map(|&vertex| self.values[vertex as usize]).sum();
        for (place, &vertex) in candidates.iter().enumerate() {
            if weight + within_reach <= self.best_weight || (place > 0 && self.nodes >= CLIQUE_NODES) {
                return;
            }
            self.nodes += 1;
            self.work += 40 + 8 * (candidates.len() - place) as u64;
            let neighbours = &self.graph.neighbours[vertex as usize];
            let rest: Vec<u32> = candidates[place + 1..].iter().copied().filter(|&v| neighbours.contains(v)).collect();
            self.clique.push(vertex);
            self.extend(weight + self.values[vertex as usize], &rest);
            self.clique.pop();
            within_reach -= self.values[vertex as usize];
        }
    }
}
