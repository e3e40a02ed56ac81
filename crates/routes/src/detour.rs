//! The roadmap with a start and an end joined on, as a graph that petgraph can search without copying it.

use std::collections::HashSet;

use petgraph::csr::Csr;
use petgraph::visit::{Data, EdgeRef, GraphBase, GraphRef, IntoEdgeReferences, IntoEdges, IntoNeighbors, Visitable};

use crate::cost::Cost;

pub(crate) type Edge<'a> = (u32, u32, &'a Cost);

#[derive(Clone, Copy)]
pub(crate) struct Detour<'a> {
    pub(crate) graph: &'a Csr<(), Cost>,
    pub(crate) first: &'a [(u32, Cost)],
    pub(crate) last: &'a [(u32, Cost)],
    pub(crate) direct: Option<&'a Cost>,
}

impl Detour<'_> {
    pub(crate) const START: u32 = u32::MAX - 1;
    pub(crate) const END: u32 = u32::MAX;
}

/// The edges that leave one node.
pub(crate) struct Edges<'a> {
    node: u32,
    links: std::slice::Iter<'a, (u32, Cost)>,
    onward: std::iter::Zip<std::slice::Iter<'a, u32>, std::slice::Iter<'a, Cost>>,
    to_end: Option<&'a Cost>,
}

impl<'a> Iterator for Edges<'a> {
    type Item = Edge<'a>;

    #[inline]
    fn next(&mut self) -> Option<Edge<'a>> {
        let link = || self.links.next().map(|(corner, cost)| (corner, cost));
        let (&to, cost) = self.onward.next().or_else(link).or_else(|| Some((&Detour::END, self.to_end.take()?)))?;
        Some((self.node, to, cost))
    }
}

impl<'a> IntoEdges for Detour<'a> {
    type Edges = Edges<'a>;

    #[inline]
    fn edges(self, node: u32) -> Edges<'a> {
        let none = Edges { node, links: [].iter(), onward: [].iter().zip(&[]), to_end: None };
        match node {
            Self::START => Edges { links: self.first.iter(), to_end: self.direct, ..none },
            Self::END => none,
            _ => {
                let (graph, link) = (self.graph, self.last.binary_search_by_key(&node, |link| link.0).ok());
                let onward = graph.neighbors_slice(node).iter().zip(graph.edges_slice(node));
                Edges { onward, to_end: link.map(|at| &self.last[at].1), ..none }
            }
        }
    }
}

impl<'a> IntoEdgeReferences for Detour<'a> {
    type EdgeRef = Edge<'a>;
    type EdgeReferences = Box<dyn Iterator<Item = Edge<'a>> + 'a>;

    fn edge_references(self) -> Self::EdgeReferences {
        Box::new((0..self.graph.node_count() as u32).chain([Self::START]).flat_map(move |node| self.edges(node)))
    }
}

impl<'a> IntoNeighbors for Detour<'a> {
    type Neighbors = Box<dyn Iterator<Item = u32> + 'a>;

    fn neighbors(self, node: u32) -> Self::Neighbors {
        Box::new(self.edges(node).map(|edge| edge.target()))
    }
}

impl Visitable for Detour<'_> {
    type Map = HashSet<u32>;

    fn visit_map(&self) -> Self::Map {
        HashSet::new()
    }

    fn reset_map(&self, map: &mut Self::Map) {
        map.clear();
    }
}

impl GraphBase for Detour<'_> {
    type NodeId = u32;
    type EdgeId = (u32, u32);
}

impl GraphRef for Detour<'_> {}

impl Data for Detour<'_> {
    type NodeWeight = ();
    type EdgeWeight = Cost;
}
