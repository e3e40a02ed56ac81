//! Distances from a few far-flung corners, which bound the length of a route much better than the crow does.

use crate::cost::Cost;
use crate::graph::{self, Graph, UNREACHED};

const COUNT: usize = 32;
/// A graph with no more corners than this is searched quickly without landmarks.
const SMALL: usize = 400;
/// Distances are kept in units that make the longest less than this, so that vector code can take differences.
const LONGEST: i32 = 1 << 29;

#[derive(Debug, Default)]
pub(crate) struct Landmarks {
    /// For each corner, its distance from each landmark, rounded down; 0 where there is no way.
    distances: Vec<[i32; COUNT]>,
    /// The unit is a cost of two to this power.
    shift: u32,
}

/// For each landmark, bounds on its distance from a goal that hold whichever corner the goal is reached from.
#[derive(Debug)]
pub(crate) struct Bounds {
    near: [i32; COUNT],
    far: [i32; COUNT],
}

impl Landmarks {
    /// Puts up to `count` landmarks, each as far as can be from those before it.
    pub(crate) fn place(graph: &Graph, count: usize) -> Self {
        let corners = 0..graph.node_count() as u32;
        if corners.len() <= SMALL {
            return Self::default();
        }
        let (mut exact, mut nearest) = (Vec::new(), vec![Cost::MAX; corners.len()]);
        let mut next = corners.clone().max_by_key(|&corner| graph.out_degree(corner)).unwrap_or(0);
        while exact.len() < count.min(COUNT) {
            let mut distances = graph::distances(graph, &[(next, 0)]);
            for (distance, nearest) in distances.iter_mut().zip(&mut nearest) {
                *distance = if *distance < UNREACHED { *distance } else { 0 };
                *nearest = (*distance).min(*nearest);
            }
            exact.push(distances);
            next = corners.clone().max_by_key(|&corner| nearest[corner as usize]).unwrap_or(0);
        }
        let longest = exact.iter().flatten().copied().fold(1, Cost::max);
        let shift = (longest.ilog2() + 1).saturating_sub(LONGEST.ilog2());
        let row = |corner: u32| {
            std::array::from_fn(|landmark| (exact[landmark % exact.len()][corner as usize] >> shift) as i32)
        };
        Self { distances: corners.map(row).collect(), shift }
    }

    /// The bounds for a goal that can be walked to from these corners, at these costs.
    pub(crate) fn bounds(&self, links: &[(u32, Cost)]) -> Option<Bounds> {
        let mut bounds = Bounds { near: [i32::MAX; COUNT], far: [i32::MIN; COUNT] };
        for &(corner, cost) in links {
            let cost = (cost >> self.shift).min(LONGEST.into()) as i32;
            for (landmark, distance) in self.distances.get(corner as usize)?.iter().enumerate() {
                bounds.near[landmark] = bounds.near[landmark].min(distance + cost);
                bounds.far[landmark] = bounds.far[landmark].max(distance - cost);
            }
        }
        (!links.is_empty()).then_some(bounds)
    }

    /// A cost that the way from `corner` to the goal is sure to reach.
    #[inline]
    pub(crate) fn estimate(&self, corner: u32, Bounds { near, far }: &Bounds) -> Cost {
        let gaps = self.distances[corner as usize].iter().zip(near).zip(far);
        let widest = gaps.map(|((distance, near), far)| (near - distance).max(distance - far)).fold(0, i32::max);
        // Rounding down can have added a unit.
        Cost::from(widest - 1) << self.shift
    }
}
