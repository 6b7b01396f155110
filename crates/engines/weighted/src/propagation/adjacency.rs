//! The constraint graph as search changes it: edges leave with assigned variables and come with eliminations.

use csp_state::Trail;

/// One direction of an edge. Arcs `2k` and `2k + 1` are the two directions of one edge.
#[derive(Clone, Copy)]
pub(super) struct DirectedArc {
    pub(super) from: u32,
    pub(super) to: u32,
    /// The first block of a table with one row for each value of `from` and one lane for each value of `to`.
    pub(super) rows: u32,
    /// The first block of the costs that have moved from the edge to each value of `from`.
    pub(super) from_offsets: u32,
    pub(super) to_offsets: u32,
    /// Where the edge's conflict weight is kept.
    pub(super) weight: u32,
}

impl DirectedArc {
    /// This arc and its opposite, whose table starts `table_len` blocks after this one's.
    pub(super) fn edge(self, table_len: usize) -> [Self; 2] {
        let Self { from, to, rows, from_offsets, to_offsets, weight } = self;
        let rows = rows + table_len as u32;
        [self, Self { from: to, to: from, rows, from_offsets: to_offsets, to_offsets: from_offsets, weight }]
    }
}

#[derive(Clone, Copy)]
enum Change {
    Detached(u32),
    /// An arc took a slot that a detached one had been left in.
    Attached {
        arc: u32,
        displaced: u32,
    },
}

#[derive(Clone, Copy)]
struct Slots {
    first: u32,
    degree: u32,
}

/// For each variable, the arcs that leave it. The attached ones fill the front of its slots.
#[derive(Clone)]
pub(super) struct Adjacency {
    arcs: Vec<DirectedArc>,
    slots: Vec<u32>,
    positions: Vec<u32>,
    variables: Vec<Slots>,
    changes: Trail<Change>,
}

impl Adjacency {
    pub(super) fn new(variable_count: usize, arcs: Vec<DirectedArc>) -> Self {
        let mut variables = vec![Slots { first: 0, degree: 0 }; variable_count];
        for arc in &arcs {
            variables[arc.from as usize].degree += 1;
        }
        let mut first = 0;
        for variable in &mut variables {
            variable.first = first;
            first += std::mem::take(&mut variable.degree);
        }
        let (mut slots, mut positions) = (vec![0; arcs.len()], Vec::with_capacity(arcs.len()));
        for (id, arc) in arcs.iter().enumerate() {
            let variable = &mut variables[arc.from as usize];
            positions.push(variable.first + variable.degree);
            slots[(variable.first + variable.degree) as usize] = id as u32;
            variable.degree += 1;
        }
        Self { arcs, slots, positions, variables, changes: Trail::default() }
    }

    #[inline(always)]
    pub(super) fn degree(&self, variable: usize) -> usize {
        self.variables[variable].degree as usize
    }

    /// The slots of the arcs that leave `variable`. A variable that leaves the graph keeps the arcs it had then.
    #[inline(always)]
    pub(super) fn slots(&self, variable: usize) -> std::ops::Range<usize> {
        let Slots { first, degree } = self.variables[variable];
        first as usize..(first + degree) as usize
    }

    #[inline(always)]
    pub(super) fn id(&self, slot: usize) -> usize {
        self.slots[slot] as usize
    }

    #[inline(always)]
    pub(super) fn arc(&self, id: usize) -> DirectedArc {
        self.arcs[id]
    }

    #[inline(always)]
    pub(super) fn leaving(&self, variable: usize) -> impl Iterator<Item = (usize, &DirectedArc)> {
        self.slots[self.slots(variable)].iter().map(|&id| (id as usize, &self.arcs[id as usize]))
    }

    /// The attached arc from one variable to another.
    pub(super) fn between(&self, from: usize, to: usize) -> Option<usize> {
        let flip = self.degree(to) < self.degree(from);
        let (from, to) = if flip { (to, from) } else { (from, to) };
        self.leaving(from).find(|(_, arc)| arc.to as usize == to).map(|(id, _)| id ^ usize::from(flip))
    }

    /// Takes an arc from the variable that it leaves.
    #[inline(always)]
    pub(super) fn detach(&mut self, id: usize) {
        self.move_behind(id);
        self.changes.push(Change::Detached(id as u32));
    }

    /// Adds an edge, each of whose ends has lost an arc before, and returns the id of the first direction.
    pub(super) fn attach(&mut self, edge: [DirectedArc; 2]) -> usize {
        for arc in edge {
            let id = self.arcs.len() as u32;
            let variable = &mut self.variables[arc.from as usize];
            let slot = variable.first + variable.degree;
            variable.degree += 1;
            self.arcs.push(arc);
            self.positions.push(slot);
            let displaced = std::mem::replace(&mut self.slots[slot as usize], id);
            self.changes.push(Change::Attached { arc: id, displaced });
        }
        self.arcs.len() - 2
    }

    #[inline(always)]
    fn move_behind(&mut self, id: usize) -> usize {
        let variable = &mut self.variables[self.arcs[id].from as usize];
        variable.degree -= 1;
        let last = variable.first + variable.degree;
        debug_assert!((variable.first..=last).contains(&self.positions[id]), "the arc is attached");
        let (slot, other) = (self.positions[id], self.slots[last as usize]);
        self.slots[slot as usize] = other;
        self.positions[other as usize] = slot;
        self.slots[last as usize] = id as u32;
        self.positions[id] = last;
        last as usize
    }

    pub(super) fn save(&self) -> usize {
        self.changes.height()
    }

    pub(super) fn restore(&mut self, mark: usize) {
        let mut changes = std::mem::take(&mut self.changes);
        changes.unwind(mark, |change| match change {
            Change::Detached(id) => self.variables[self.arcs[id as usize].from as usize].degree += 1,
            Change::Attached { arc, displaced } => {
                let slot = self.move_behind(arc as usize);
                self.slots[slot] = displaced;
                self.arcs.pop();
                self.positions.pop();
            }
        });
        self.changes = changes;
    }
}
