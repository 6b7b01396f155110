//! A hard binary network as a graph of arcs.

use indexmap::IndexMap;

use super::matrix::Matrix;
use super::{FilterError, WORD};
use crate::{Cost, Domain, Network, Predicate, TermId, VarId};

/// One direction of the constraint between two variables: the values of its *source* need supports in its *target*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ArcId(u32);

impl ArcId {
    /// A number below [`ArcView::arc_count`], by which to index arrays. Adding a constraint does not change it.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The same constraint in the other direction.
    #[inline]
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    fn edge(self) -> usize {
        self.index() / 2
    }

    /// Which end of its edge is the source.
    #[inline]
    fn side(self) -> usize {
        self.index() % 2
    }
}

/// The constraint graph of a hard network whose terms have two variables at most.
///
/// All terms on one pair of variables are joined into one constraint, which has two arcs. The view takes memory for each
/// term, none for each value, and never tabulates a closure. Methods panic if a variable or an arc is out of range.
#[derive(Clone, Debug)]
pub struct ArcView<'a> {
    network: &'a Network,
    edges: Vec<Edge>,
    /// For each variable, the arcs whose source it is, by increasing target.
    outgoing: Vec<Vec<ArcId>>,
    /// The same arcs, in the order in which the network lists their constraints.
    listed: Vec<Vec<ArcId>>,
    unary: Vec<TermId>,
    contradictory: bool,
    classes: usize,
}

#[derive(Clone, Debug)]
struct Edge {
    ends: [VarId; 2],
    domains: [Domain; 2],
    first: Part,
    others: Vec<Part>,
    /// Edges of one class have the same matrix.
    class: usize,
}

#[derive(Clone, Debug)]
struct Part {
    matrix: Matrix,
    /// Which end of the edge gives the rows.
    side: usize,
    term: Option<TermId>,
}

impl<'a> ArcView<'a> {
    /// The view of `network`.
    ///
    /// # Errors
    /// If a term has more than two variables or is not [hard](Network::is_hard_term). The error names it.
    pub fn new(network: &'a Network) -> Result<Self, FilterError> {
        let outgoing = vec![Vec::new(); network.variable_count()];
        let contradictory = network.top() == Cost::ZERO;
        let (edges, listed, unary) = (Vec::new(), outgoing.clone(), Vec::new());
        let mut view = Self { network, edges, outgoing, listed, unary, contradictory, classes: 0 };
        let mut binary = Vec::new();
        for (term, content) in network.terms() {
            match *content.scope() {
                [_, _, _, ..] => {
                    return Err(FilterError::NotBinary {
                        term,
                        label: network.term_label(term),
                        arity: content.arity(),
                    });
                }
                _ if !network.is_hard_term(term) => {
                    return Err(FilterError::NotHard { term, label: network.term_label(term) });
                }
                [] => view.contradictory |= network.term_cost(term, &[]).is_forbidden(),
                [_] => view.unary.push(term),
                [x, y] => binary.push((term, [x, y])),
            }
        }
        // In this order each arc goes to the end of its list.
        binary.sort_by_key(|&(_, [x, y])| (x.min(y), x.max(y)));
        let mut shared = IndexMap::new();
        for (term, scope) in binary {
            let (matrix, class) =
                shared.entry(network.table_key(term)).or_insert_with(|| (Matrix::new(network, term), view.new_class()));
            view.insert(scope, matrix.clone(), *class, Some(term));
        }
        for arcs in &mut view.listed {
            arcs.sort_by_key(|arc| view.edges[arc.edge()].first.term);
        }
        Ok(view)
    }

    /// The network.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// Twice the number of constrained pairs of variables.
    pub fn arc_count(&self) -> usize {
        2 * self.edges.len()
    }

    /// Every arc, by increasing source and then increasing target.
    pub fn arcs(&self) -> impl Iterator<Item = ArcId> + Clone {
        self.outgoing.iter().flatten().copied()
    }

    /// The arcs whose source is `variable`, by increasing target.
    #[inline]
    pub fn arcs_from(&self, variable: VarId) -> impl ExactSizeIterator<Item = ArcId> + DoubleEndedIterator + Clone {
        self.outgoing[variable.index()].iter().copied()
    }

    /// The arcs whose target is `variable`, by increasing source: those to revise when it loses a value.
    #[inline]
    pub fn arcs_to(&self, variable: VarId) -> impl ExactSizeIterator<Item = ArcId> + DoubleEndedIterator + Clone {
        self.arcs_from(variable).map(ArcId::reversed)
    }

    /// Every arc, in the order in which the network lists the constraints: first the way that a constraint is written,
    /// and then the other. Constraints that were added to a session come last.
    pub fn listed_arcs(&self) -> impl Iterator<Item = ArcId> + Clone + use<> {
        let mut arcs: Vec<ArcId> = (0..self.arc_count() as u32).map(ArcId).collect();
        arcs.sort_by_key(|arc| self.edges[arc.edge()].first.term.map_or(usize::MAX, TermId::index));
        arcs.into_iter()
    }

    /// The arcs whose source is `variable`, in the order of [`listed_arcs`](Self::listed_arcs).
    #[inline]
    pub fn listed_arcs_from(&self, variable: VarId) -> impl ExactSizeIterator<Item = ArcId> + Clone {
        self.listed[variable.index()].iter().copied()
    }

    /// The arc from `source` to `target`, if there is a constraint between them.
    pub fn find_arc(&self, source: VarId, target: VarId) -> Option<ArcId> {
        self.position(source, target).ok().map(|at| self.outgoing[source.index()][at])
    }

    /// The number of neighbours of `variable`.
    #[inline]
    pub fn degree(&self, variable: VarId) -> usize {
        self.outgoing[variable.index()].len()
    }

    /// The variable whose values need supports.
    #[inline]
    pub fn source(&self, arc: ArcId) -> VarId {
        self.edges[arc.edge()].ends[arc.side()]
    }

    /// The variable whose values give supports.
    #[inline]
    pub fn target(&self, arc: ArcId) -> VarId {
        self.source(arc.reversed())
    }

    /// The network's term behind `arc`, unless the constraint joins several or was added later.
    pub fn sole_term(&self, arc: ArcId) -> Option<TermId> {
        let edge = &self.edges[arc.edge()];
        edge.first.term.filter(|_| edge.others.is_empty())
    }

    /// A number that two arcs share only if they allow the same pairs of indexes, under which to cache their rows.
    pub fn matrix_key(&self, arc: ArcId) -> usize {
        2 * self.edges[arc.edge()].class + arc.side()
    }

    pub(super) fn unary_terms(&self) -> &[TermId] {
        &self.unary
    }

    /// Whether the network has no solution for a reason that involves no variable.
    pub(super) fn is_contradictory(&self) -> bool {
        self.contradictory
    }

    /// Adds a constraint on two distinct variables, and returns its arc from the first.
    pub(super) fn require(&mut self, scope: [VarId; 2], predicate: Predicate) -> ArcId {
        let class = self.new_class();
        self.insert(scope, Matrix::Closure(predicate), class, None)
    }

    /// Whether value `a` of the source goes with value `b` of the target.
    #[inline]
    pub(super) fn allows(&self, arc: ArcId, a: usize, b: usize) -> bool {
        let edge = &self.edges[arc.edge()];
        let pair = if arc.side() == 0 { [a, b] } else { [b, a] };
        self.test(edge, &edge.first, pair) && (edge.others.is_empty() || self.test_others(edge, pair))
    }

    /// [`Self::allows`] on one word of the target's values, and how many values that word has.
    pub(super) fn allowed_word(&self, arc: ArcId, a: usize, word: usize) -> (u64, usize) {
        let edge = &self.edges[arc.edge()];
        let width = edge.domains[1 - arc.side()].len().saturating_sub(word * WORD).min(WORD);
        let bits = match &edge.first.matrix {
            Matrix::Bits(bits) if edge.others.is_empty() && width > 0 => bits[arc.side()].word(a, word),
            Matrix::Distance(least, greatest) if edge.others.is_empty() => {
                let (x, target) = (edge.domains[arc.side()].integer(a), &edge.domains[1 - arc.side()]);
                pack(word, width, |b| (*least..=*greatest).contains(&(x - target.integer(b)).abs()))
            }
            _ => pack(word, width, |b| self.allows(arc, a, b)),
        };
        (bits, width)
    }

    #[inline(never)]
    fn test_others(&self, edge: &Edge, pair: [usize; 2]) -> bool {
        edge.others.iter().all(|part| self.test(edge, part, if part.side == 0 { pair } else { [pair[1], pair[0]] }))
    }

    #[inline(always)]
    fn test(&self, edge: &Edge, part: &Part, [row, column]: [usize; 2]) -> bool {
        let integers = || [edge.domains[part.side & 1].integer(row), edge.domains[!part.side & 1].integer(column)];
        match &part.matrix {
            Matrix::Bits(bits) => bits[0].word(row, column / WORD) >> (column % WORD) & 1 == 1,
            Matrix::Distance(least, greatest) => {
                let [x, y] = integers();
                (*least..=*greatest).contains(&(x - y).abs())
            }
            Matrix::Closure(predicate) => predicate.holds(&integers()),
            Matrix::Term(term) => !self.network.term_cost(*term, &[row, column]).is_forbidden(),
        }
    }

    fn new_class(&mut self) -> usize {
        self.classes += 1;
        self.classes - 1
    }

    fn position(&self, source: VarId, target: VarId) -> Result<usize, usize> {
        self.outgoing[source.index()].binary_search_by_key(&target, |&arc| self.target(arc))
    }

    /// A new edge lies as its first term does, so that this term's rows are always those of end 0.
    fn insert(&mut self, ends @ [x, y]: [VarId; 2], matrix: Matrix, class: usize, term: Option<TermId>) -> ArcId {
        if let Some(arc) = self.find_arc(x, y) {
            let class = self.new_class();
            let edge = &mut self.edges[arc.edge()];
            edge.others.push(Part { matrix, side: arc.side(), term });
            edge.class = class;
            return arc;
        }
        let arc = ArcId(u32::try_from(self.arc_count()).expect("2^31 edges do not fit in memory"));
        let domains = ends.map(|end| self.network.domain(end).clone());
        self.edges.push(Edge { ends, domains, first: Part { matrix, side: 0, term }, others: Vec::new(), class });
        for (source, target, arc) in [(x, y, arc), (y, x, arc.reversed())] {
            let (Ok(at) | Err(at)) = self.position(source, target);
            self.outgoing[source.index()].insert(at, arc);
            self.listed[source.index()].push(arc);
        }
        arc
    }
}

/// The answers of `test` on the first `width` indexes of a word, as bits.
#[inline]
fn pack(word: usize, width: usize, test: impl Fn(usize) -> bool) -> u64 {
    (0..width).fold(0, |bits, bit| bits | u64::from(test(word * WORD + bit)) << bit)
}
