//! Orders, decompositions, cliques, flows and components against their definitions.

use std::collections::BTreeSet;

use csp_core::{Control, Monitor, Network};
use csp_graph::{
    EliminationOrder, FlowNetwork, Graph, Growth, TreeDecomposition, cover_edges, grow_clique, strong_components,
};
use csp_state::Meter;
use csp_testkit::check;

const VERTICES: usize = 12;

type Edges = Vec<(u8, u8)>;

fn with_graph(edges: &Edges, test: impl FnOnce(Graph, &mut Meter<'_>)) {
    let network = Network::new();
    let monitor = Monitor::new(&network, &Control::new());
    let meter = &mut Meter::new(&monitor);
    let scopes = edges.iter().map(|&(a, b)| [usize::from(a) % VERTICES, usize::from(b) % VERTICES]);
    let sizes = (0..VERTICES).map(|vertex| 2 + vertex % 3).collect();
    test(Graph::from_scopes((0..VERTICES).collect(), sizes, scopes, meter).unwrap(), meter);
}

/// The neighbours of each vertex when its turn comes, by joining them pair by pair.
fn slow_separators(graph: &Graph, order: &[usize]) -> Vec<BTreeSet<usize>> {
    let mut neighbours: Vec<BTreeSet<usize>> =
        (0..VERTICES).map(|vertex| graph.neighbours(vertex).iter().copied().collect()).collect();
    for &vertex in order {
        let separator = neighbours[vertex].clone();
        for &other in &separator {
            neighbours[other].extend(&separator);
            neighbours[other].retain(|&next| next != other && next != vertex);
        }
    }
    neighbours
}

#[test]
fn an_order_has_the_clusters_that_it_claims_and_ends_with_the_postponed() {
    fn property(edges: Edges, postponed: u16) {
        with_graph(&edges, |mut graph, meter| {
            let is_postponed = |vertex: &usize| postponed >> vertex & 1 == 1;
            graph.postpone((0..VERTICES).filter(is_postponed));
            let mut found = EliminationOrder::find(&graph, f64::INFINITY, meter).unwrap().unwrap();
            let first_tuples = found.tuples;
            found.improve(&graph, 1, 2000, meter).unwrap();
            assert!(found.tuples <= first_tuples && found.order.is_sorted_by_key(is_postponed));
            assert!(found.order.len() == VERTICES && (0..VERTICES).all(|vertex| found.order.contains(&vertex)));

            let (tree, slow) = (TreeDecomposition::new(&graph, &found.order), slow_separators(&graph, &found.order));
            let mut tuples = 0.0;
            for (vertex, separator) in slow.iter().enumerate() {
                assert_eq!(&tree.separator(vertex).iter().copied().collect::<BTreeSet<usize>>(), separator);
                let ancestors: BTreeSet<usize> =
                    std::iter::successors(tree.parent(vertex), |&above| tree.parent(above)).collect();
                assert!(separator.is_subset(&ancestors) && ancestors.len() < tree.height());
                assert!(tree.parent(vertex).map_or(tree.roots(), |parent| tree.children(parent)).contains(&vertex));
                tuples += graph.tuples(tree.separator(vertex)) * graph.sizes()[vertex] as f64;
            }
            assert_eq!((found.tuples, Some(found.width)), (tuples, slow.iter().map(BTreeSet::len).max()));
            assert!(EliminationOrder::find(&graph, first_tuples, meter).unwrap().is_none());
        });
    }
    check(300, property as fn(Edges, u16));
}

#[test]
fn a_maximum_flow_equals_the_least_cut() {
    fn property(arcs: Vec<(u8, u8, u8)>, supplies: Vec<i8>) {
        const NODES: usize = 8;
        let arcs = arcs.iter().map(|&(from, to, room)| (usize::from(from) % NODES, usize::from(to) % NODES, room % 9));
        let supplies: Vec<i128> = (0..NODES).map(|node| supplies.get(node).map_or(0, |&it| (it % 20).into())).collect();
        let mut flow = FlowNetwork::new(NODES);
        arcs.clone().for_each(|(from, to, room)| flow.add_arc(from, to, room.into()));
        supplies.iter().enumerate().for_each(|(node, &amount)| flow.add_supply(node, amount));
        with_graph(&Vec::new(), |_, meter| assert!(flow.maximise(u64::MAX, meter).unwrap()));
        let cut = |side: usize| -> i128 {
            let inside = |node: usize| side >> node & 1 == 1;
            let terminals = (0..NODES).map(|node| if inside(node) { -supplies[node] } else { supplies[node] }.max(0));
            terminals.chain(arcs.clone().filter(|arc| inside(arc.0) && !inside(arc.1)).map(|arc| arc.2.into())).sum()
        };
        let sent: i128 = (0..NODES).map(|node| supplies[node].max(0) - flow.supply(node).max(0)).sum();
        assert_eq!(Some(sent), (0..1 << NODES).map(cut).min());
    }
    check(2000, property as fn(Vec<(u8, u8, u8)>, Vec<i8>));
}

#[test]
fn strong_components_are_the_classes_of_mutual_reach_from_the_sinks_up() {
    fn property(arcs: Edges) {
        let mut successors = vec![Vec::new(); VERTICES];
        arcs.iter().for_each(|&(from, to)| successors[usize::from(from) % VERTICES].push(usize::from(to) % VERTICES));
        let mut reach: Vec<u32> = (0..VERTICES).map(|vertex| 1 << vertex).collect();
        for vertex in (0..VERTICES).cycle().take(VERTICES * VERTICES) {
            reach[vertex] = successors[vertex].iter().fold(reach[vertex], |all, &next| all | reach[next]);
        }
        with_graph(&Vec::new(), |_, meter| {
            let components = strong_components(&successors, meter).unwrap();
            for (a, b) in (0..VERTICES).flat_map(|a| (0..VERTICES).map(move |b| (a, b))) {
                assert_eq!(components[a] == components[b], reach[a] == reach[b]);
                assert!(reach[a] >> b & 1 == 0 || components[b] <= components[a]);
            }
        });
    }
    check(500, property as fn(Edges));
}

#[test]
fn a_forest_has_width_one() {
    fn property(parents: Vec<u8>) {
        let edges = (1..VERTICES as u8).zip(parents).map(|(child, parent)| (child, parent % child)).collect();
        with_graph(&edges, |graph, meter| {
            assert!(EliminationOrder::find(&graph, f64::INFINITY, meter).unwrap().unwrap().width <= 1);
        });
    }
    check(200, property as fn(Vec<u8>));
}

#[test]
fn cliques_are_maximal_and_cover_every_edge() {
    fn property(edges: Edges) {
        with_graph(&edges, |graph, meter| {
            let lists: Vec<Vec<usize>> = (0..VERTICES).map(|vertex| graph.neighbours(vertex).to_vec()).collect();
            let mut cliques = cover_edges(&lists, u64::MAX, meter).unwrap();
            for (a, b) in (0..VERTICES).flat_map(|a| lists[a].iter().map(move |&b| (a, b))) {
                assert!(cliques.iter().any(|clique| clique.contains(&a) && clique.contains(&b)));
            }
            let all = (0..VERTICES).collect();
            cliques.push(grow_clique(&lists, vec![0], all, Growth::MostCandidates, usize::MAX, meter).unwrap());
            for clique in cliques {
                let fits = |vertex| clique.iter().all(|member| *member == vertex || lists[vertex].contains(member));
                assert!((0..VERTICES).all(|vertex| fits(vertex) == clique.contains(&vertex)));
            }
        });
    }
    check(300, property as fn(Edges));
}
