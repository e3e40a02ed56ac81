//! How much floor there is in a square.

use std::collections::HashMap;

use passerby_trajectory::{Plan, Point};

/// A ring, and whether it is a hole.
type Ring = (Vec<Point>, bool);

/// Cuts a floor into strips as they are asked for, so that a square need not look at every wall.
pub(crate) struct FloorArea<'a> {
    floor: &'a Plan,
    side: f64,
    strips: HashMap<u64, Vec<Ring>>,
}

impl<'a> FloorArea<'a> {
    /// The polygons of `floor` must not overlap. With none, it is open ground.
    pub(crate) fn new(floor: &'a Plan, side: f64) -> Self {
        Self { floor, side, strips: HashMap::new() }
    }

    /// In square metres, within the square round `centre`.
    pub(crate) fn around(&mut self, centre: Point) -> f64 {
        if self.floor.walkable.is_empty() {
            return self.side * self.side;
        }
        let cut = |ring: &[Point], axis: usize| {
            let above = clip(ring, |point| point[axis] - (centre[axis] - self.side / 2.0));
            clip(&above, |point| centre[axis] + self.side / 2.0 - point[axis])
        };
        let strip = self.strips.entry(centre[1].to_bits()).or_insert_with(|| {
            let rings = self.floor.walkable.iter().flat_map(|polygon| polygon.rings().enumerate());
            rings.map(|(at, ring)| (cut(ring, 1), at > 0)).filter(|ring| !ring.0.is_empty()).collect()
        });
        strip.iter().map(|(ring, is_hole)| area(&cut(ring, 0), centre) * if *is_hole { -1.0 } else { 1.0 }).sum()
    }
}

/// The part of a ring where `depth` is not negative, by Sutherland and Hodgman. Its edges may double back along the
/// cut, which adds no area.
fn clip(ring: &[Point], depth: impl Fn(Point) -> f64) -> Vec<Point> {
    let mut kept = Vec::new();
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (before, after) = (depth(from), depth(to));
        kept.extend((before >= 0.0).then_some(from));
        if (before >= 0.0) != (after >= 0.0) {
            kept.push([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * before / (before - after)));
        }
    }
    kept
}

/// Summed about a point nearby, since map coordinates would swamp the area.
fn area(ring: &[Point], [x, y]: Point) -> f64 {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    edges.map(|(a, b)| (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x)).sum::<f64>().abs() / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_squares_that_tile_a_floor_add_up_to_it() {
        let text = "POLYGON ((0.3 0, 9 1, 8 7.7, 5 2, 4 8, 0 6, 0.3 0), (1 1, 3.5 1.5, 2 4.2, 1 1))";
        let floor = Plan::from_wkt(text).unwrap();
        for side in [0.7, 2.0, 30.0] {
            let mut area = FloorArea::new(&floor, side);
            let centres = (0..15).flat_map(|x| (0..15).map(move |y| [x, y].map(|at| f64::from(at) * side)));
            let sum: f64 = centres.map(|centre| area.around(centre)).sum();
            assert!((sum - floor.walkable[0].area()).abs() < 1e-9, "{side}: {sum}");
        }
    }
}
