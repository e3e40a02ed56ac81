//! What is asked of a whole graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::csr::Csr;
use petgraph::unionfind::UnionFind;

use crate::cost::Cost;

pub(crate) type Graph = Csr<(), Cost>;

pub(crate) const UNREACHED: Cost = Cost::MAX / 4;

pub(crate) fn of(mut edges: Vec<(u32, u32, Cost)>, nodes: usize) -> Graph {
    // This sort is quick on a list that is mostly in order.
    edges.sort();
    edges.dedup_by_key(|edge| (edge.0, edge.1));
    let mut graph = Csr::from_sorted_edges(&edges).unwrap_or_default();
    while graph.node_count() < nodes {
        graph.add_node(());
    }
    graph
}

pub(crate) fn edges(graph: &Graph) -> impl Iterator<Item = (u32, u32, Cost)> {
    (0..graph.node_count() as u32).flat_map(|from| onward(graph, from).map(move |(to, cost)| (from, to, cost)))
}

#[inline]
fn onward(graph: &Graph, node: u32) -> impl Iterator<Item = (u32, Cost)> {
    graph.neighbors_slice(node).iter().copied().zip(graph.edges_slice(node).iter().copied())
}

/// Dijkstra's distances from nodes that start with a cost each. petgraph's keeps them in a hash map, at thrice the time.
pub(crate) fn distances(graph: &Graph, sources: &[(u32, Cost)]) -> Vec<Cost> {
    let (mut distances, mut open) = (vec![UNREACHED; graph.node_count()], BinaryHeap::new());
    for &(node, cost) in sources {
        distances[node as usize] = cost;
        open.push(Reverse((cost, node)));
    }
    while let Some(Reverse((distance, node))) = open.pop() {
        if distance == distances[node as usize] {
            for (next, cost) in onward(graph, node) {
                if distance + cost < distances[next as usize] {
                    distances[next as usize] = distance + cost;
                    open.push(Reverse((distance + cost, next)));
                }
            }
        }
    }
    distances
}

/// For each node, a number that it shares with just those that edges join it to, whichever way they point.
pub(crate) fn components(graph: &Graph) -> Vec<u32> {
    let mut sets = UnionFind::new(graph.node_count());
    edges(graph).for_each(|(from, to, _)| _ = sets.union(from, to));
    sets.into_labeling()
}
