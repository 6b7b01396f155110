//! Maximum flow by the algorithm of Boykov and Kolmogorov (2004), which suits the short paths of grids.
//!
//! One tree grows from the source and one from the sink, along arcs with room. Where they meet there is a path, which is
//! saturated. That cuts some nodes off from their trees. These *orphans* look for a new parent, so the trees are kept
//! from one path to the next.

use std::collections::VecDeque;

use csp_state::{Meter, Stopped};

const NO_ARC: usize = usize::MAX;

/// Nodes with supplies and demands, and arcs with capacities. The source and the sink are implicit.
#[derive(Clone, Debug)]
pub struct FlowNetwork {
    /// What the source can still send to each node, or if negative, what the node can still send to the sink.
    supplies: Vec<i128>,
    /// Arc `a ^ 1` is the reverse of arc `a`. The arcs that leave a node form a linked list.
    first_arcs: Vec<usize>,
    arcs: Vec<Arc>,
}

#[derive(Clone, Copy, Debug)]
struct Arc {
    head: usize,
    next: usize,
    room: i128,
}

impl FlowNetwork {
    /// So many nodes, with no arc and no supply.
    pub fn new(nodes: usize) -> Self {
        Self { supplies: vec![0; nodes], first_arcs: vec![NO_ARC; nodes], arcs: Vec::new() }
    }

    /// Adds an arc, whose capacity must not be negative.
    pub fn add_arc(&mut self, from: usize, to: usize, capacity: i128) {
        for (tail, head, room) in [(from, to, capacity), (to, from, 0)] {
            let next = std::mem::replace(&mut self.first_arcs[tail], self.arcs.len());
            self.arcs.push(Arc { head, next, room });
        }
    }

    /// Adds an arc from the source to `node`, or if `amount` is negative, from `node` to the sink.
    pub fn add_supply(&mut self, node: usize, amount: i128) {
        self.supplies[node] += amount;
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.supplies.len()
    }

    /// The number of arcs added.
    pub fn arc_count(&self) -> usize {
        self.arcs.len() / 2
    }

    /// What the flow has left of the supply or the demand of `node`.
    pub fn supply(&self, node: usize) -> i128 {
        self.supplies[node]
    }

    /// The ends of the arcs that have room left, and of the reverses of those that carry flow.
    pub fn residual_arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        let with_room = (0..self.arcs.len()).filter(|&arc| self.arcs[arc].room > 0);
        with_room.map(|arc| (self.arcs[arc ^ 1].head, self.arcs[arc].head))
    }

    /// Sends flow until no path is left, and says whether it got there within `budget` work.
    pub fn maximise(&mut self, budget: u64, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let end = meter.work().saturating_add(budget);
        let mut search = Search::new(self);
        while let Some(&node) = search.active.front() {
            meter.spend(std::mem::take(&mut search.work))?;
            if meter.work() > end {
                return Ok(false);
            }
            if let Some(bridge) = search.grow(node) {
                search.augment(bridge);
                while let Some(orphan) = search.orphans.pop_front() {
                    search.adopt(orphan);
                }
            } else {
                search.active.pop_front();
                search.nodes[node].is_active = false;
            }
        }
        Ok(true)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tree {
    Source,
    Sink,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Parent {
    Terminal,
    /// The arc from the node to its parent.
    Along(usize),
    None,
}

#[derive(Clone, Copy)]
struct Node {
    tree: Option<Tree>,
    parent: Parent,
    is_active: bool,
    /// Its distance from its terminal, and the number of the path after which that was last seen to be true.
    depth: u32,
    checked: u64,
}

struct Search<'n> {
    network: &'n mut FlowNetwork,
    nodes: Vec<Node>,
    /// The nodes whose neighbours may not all be in their tree.
    active: VecDeque<usize>,
    orphans: VecDeque<usize>,
    paths: u64,
    work: u64,
}

impl<'n> Search<'n> {
    fn new(network: &'n mut FlowNetwork) -> Self {
        let root = |&supply: &i128| {
            let tree = (supply != 0).then_some(if supply > 0 { Tree::Source } else { Tree::Sink });
            let parent = tree.map_or(Parent::None, |_| Parent::Terminal);
            Node { tree, parent, is_active: tree.is_some(), depth: 1, checked: 0 }
        };
        let nodes: Vec<Node> = network.supplies.iter().map(root).collect();
        let active = (0..nodes.len()).filter(|&node| nodes[node].is_active).collect();
        Self { network, nodes, active, orphans: VecDeque::new(), paths: 0, work: 0 }
    }

    /// The arc that carries flow when `arc` leads from a parent to its child in `tree`.
    fn carrier(tree: Tree, arc: usize) -> usize {
        arc ^ usize::from(tree == Tree::Sink)
    }

    fn has_room(&self, tree: Tree, parent_to_child: usize) -> bool {
        self.network.arcs[Self::carrier(tree, parent_to_child)].room > 0
    }

    /// Steps along the list of the arcs that leave one node, and gives each with its head.
    fn next_arc(&mut self, cursor: &mut usize) -> Option<(usize, usize)> {
        let Arc { head, next, .. } = *self.network.arcs.get(*cursor)?;
        self.work += 6;
        Some((std::mem::replace(cursor, next), head))
    }

    fn activate(&mut self, node: usize) {
        if !std::mem::replace(&mut self.nodes[node].is_active, true) {
            self.active.push_back(node);
        }
    }

    /// Takes the free neighbours of `node` into its tree, until it finds an arc from the source's tree to the sink's.
    fn grow(&mut self, node: usize) -> Option<usize> {
        let Node { tree, depth, checked, .. } = self.nodes[node];
        let (tree, mut cursor) = (tree?, self.network.first_arcs[node]);
        while let Some((arc, head)) = self.next_arc(&mut cursor) {
            if !self.has_room(tree, arc) || self.nodes[head].tree == Some(tree) {
                continue;
            }
            if self.nodes[head].tree.is_some() {
                return Some(Self::carrier(tree, arc));
            }
            let parent = Parent::Along(arc ^ 1);
            self.nodes[head] = Node { tree: Some(tree), parent, depth: depth + 1, checked, ..self.nodes[head] };
            self.activate(head);
        }
        None
    }

    /// Saturates the path through `bridge`. The nodes below the arcs that fill up become orphans.
    fn augment(&mut self, bridge: usize) {
        self.paths += 1;
        let ends = [(Tree::Source, self.network.arcs[bridge ^ 1].head), (Tree::Sink, self.network.arcs[bridge].head)];
        let mut amount = self.network.arcs[bridge].room;
        for (tree, mut node) in ends {
            while let Parent::Along(up) = self.nodes[node].parent {
                amount = amount.min(self.network.arcs[Self::carrier(tree, up ^ 1)].room);
                node = self.network.arcs[up].head;
                self.work += 15;
            }
            amount = amount.min(self.network.supplies[node].abs());
        }
        self.push(bridge, amount);
        for (tree, mut node) in ends {
            while let Parent::Along(up) = self.nodes[node].parent {
                if self.push(Self::carrier(tree, up ^ 1), amount) == 0 {
                    self.make_orphan(node);
                }
                node = self.network.arcs[up].head;
            }
            self.network.supplies[node] -= if tree == Tree::Source { amount } else { -amount };
            if self.network.supplies[node] == 0 {
                self.make_orphan(node);
            }
        }
    }

    /// Sends `amount` along `arc`, and returns the room that is left.
    fn push(&mut self, arc: usize, amount: i128) -> i128 {
        self.network.arcs[arc ^ 1].room += amount;
        self.network.arcs[arc].room -= amount;
        self.network.arcs[arc].room
    }

    fn make_orphan(&mut self, node: usize) {
        self.nodes[node].parent = Parent::None;
        self.orphans.push_back(node);
    }

    /// Gives `orphan` the shallowest parent that still hangs from the terminal. Without one it leaves the tree.
    fn adopt(&mut self, orphan: usize) {
        let Some(tree) = self.nodes[orphan].tree else { return };
        let (mut best, mut cursor) = (None, self.network.first_arcs[orphan]);
        while let Some((arc, head)) = self.next_arc(&mut cursor) {
            if self.nodes[head].tree == Some(tree)
                && self.has_room(tree, arc ^ 1)
                && let Some(depth) = self.rooted_depth(head)
                && best.is_none_or(|(least, _)| depth < least)
            {
                best = Some((depth, arc));
            }
        }
        if let Some((depth, arc)) = best {
            let node = &mut self.nodes[orphan];
            (node.parent, node.depth, node.checked) = (Parent::Along(arc), depth + 1, self.paths);
            return;
        }
        self.nodes[orphan].tree = None;
        cursor = self.network.first_arcs[orphan];
        while let Some((arc, head)) = self.next_arc(&mut cursor) {
            if self.nodes[head].tree != Some(tree) {
                continue;
            }
            if self.has_room(tree, arc ^ 1) {
                self.activate(head);
            }
            if self.nodes[head].parent == Parent::Along(arc ^ 1) {
                self.make_orphan(head);
            }
        }
    }

    /// The depth of `start`, unless an orphan is above it. The depths on the way are noted for the next walks.
    fn rooted_depth(&mut self, start: usize) -> Option<u32> {
        let (mut node, mut steps) = (start, 0);
        let depth = loop {
            self.work += 5;
            match self.nodes[node].parent {
                Parent::None => return None,
                Parent::Terminal => break steps + 1,
                Parent::Along(_) if self.nodes[node].checked == self.paths => break steps + self.nodes[node].depth,
                Parent::Along(up) => (node, steps) = (self.network.arcs[up].head, steps + 1),
            }
        };
        node = start;
        for step in 0..steps {
            (self.nodes[node].depth, self.nodes[node].checked) = (depth - step, self.paths);
            if let Parent::Along(up) = self.nodes[node].parent {
                node = self.network.arcs[up].head;
            }
        }
        Some(depth)
    }
}
