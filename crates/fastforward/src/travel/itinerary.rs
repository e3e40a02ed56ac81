use glam::Vec2;
use passerby_core::{Agent, Leg, MAX_COORDINATE, Place};
use serde::{Deserialize, Serialize};

/// A waypoint or the destination.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stop {
    pub(crate) distance: f32,
    pub(crate) place: Place,
}

/// A line across the floor, measured from its start, and the stops on it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Itinerary {
    start: Vec2,
    /// The end of each straight piece, and the distance to it.
    ends: Vec<(Vec2, f32)>,
    stops: Vec<Stop>,
    /// Whether the last stop is the destination.
    arrives: bool,
}

/// A straight piece of an itinerary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) from: Vec2,
    pub(crate) to: Vec2,
    /// The distances along the itinerary at which it begins and ends.
    pub(crate) begins: f32,
    pub(crate) ends: f32,
}

impl Itinerary {
    /// Takes whole legs until they are longer than `reach`.
    pub(crate) fn new(agent: &Agent, mut legs: impl Iterator<Item = Leg>, reach: f32) -> Self {
        let mut itinerary = Self::through(agent.position(), []);
        while let Some(leg) = (itinerary.length() < reach).then(|| legs.next()).flatten() {
            itinerary.extend(leg.points);
            itinerary.stops.push(Stop { distance: itinerary.length(), place: leg.place });
        }
        itinerary.arrives = itinerary.stops.len() > agent.goal().waypoints().len();
        itinerary
    }

    pub(crate) fn through(start: Vec2, points: impl IntoIterator<Item = Vec2>) -> Self {
        let mut itinerary = Self { start, ends: Vec::new(), stops: Vec::new(), arrives: false };
        itinerary.extend(points);
        itinerary
    }

    fn extend(&mut self, points: impl IntoIterator<Item = Vec2>) {
        for point in points {
            let (last, length) = self.ends.last().copied().unwrap_or((self.start, 0.0));
            let longer = length + last.distance(point);
            if longer > length {
                self.ends.push((point, longer));
            }
        }
    }

    /// The same stops, joined as the crow flies.
    pub(crate) fn straightened(&self) -> Self {
        let mut straight = Self { arrives: self.arrives, ..Self::through(self.start, []) };
        for stop in &self.stops {
            straight.extend([self.at(stop.distance).0]);
            straight.stops.push(Stop { distance: straight.length(), place: stop.place.clone() });
        }
        straight
    }

    /// The first `kept` stops, and from the last of them on through `points`.
    pub(crate) fn diverted(&self, kept: usize, points: Vec<Vec2>) -> Self {
        let stops = self.stops[..kept].to_vec();
        let fork = stops.last().map_or(0.0, |stop| stop.distance);
        let ends = self.ends.iter().copied().take_while(|end| end.1 <= fork).collect();
        let mut diverted = Self { start: self.start, ends, stops, arrives: false };
        diverted.extend(points);
        diverted
    }

    /// Whether its points and distances agree, as they may not in one that was stored.
    pub(crate) fn is_sound(&self) -> bool {
        let in_range = |point: Vec2| point.abs().cmple(Vec2::splat(2.0 * MAX_COORDINATE)).all();
        in_range(self.start)
            && self
                .pieces()
                .all(|piece| in_range(piece.to) && piece.ends == piece.begins + piece.from.distance(piece.to))
    }

    #[inline]
    pub(crate) fn length(&self) -> f32 {
        self.ends.last().map_or(0.0, |end| end.1)
    }

    #[inline]
    pub(crate) fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// Whether someone who has passed this many stops is at the destination.
    pub(crate) fn is_complete_after(&self, stops: usize) -> bool {
        self.arrives && stops == self.stops.len()
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = Piece> {
        (0..self.ends.len()).map(|at| self.piece(at))
    }

    /// The piece at `distance`, and those after it.
    pub(crate) fn pieces_from(&self, distance: f32) -> impl Iterator<Item = Piece> {
        (self.ends.partition_point(|end| end.1 <= distance)..self.ends.len()).map(|at| self.piece(at))
    }

    #[inline]
    fn piece(&self, at: usize) -> Piece {
        let (from, begins) = at.checked_sub(1).map_or((self.start, 0.0), |before| self.ends[before]);
        Piece { from, to: self.ends[at].0, begins, ends: self.ends[at].1 }
    }

    /// How far it is from `distance` to the end of the straight piece there.
    #[inline]
    pub(crate) fn to_next_corner(&self, distance: f32) -> f32 {
        self.ends.get(self.ends.partition_point(|end| end.1 <= distance)).map_or(0.0, |end| end.1 - distance)
    }

    /// The point at `distance`, and the direction there.
    #[inline]
    pub(crate) fn at(&self, distance: f32) -> (Vec2, Vec2) {
        let Some(last) = self.ends.len().checked_sub(1) else { return (self.start, Vec2::X) };
        let piece = self.piece(self.ends.partition_point(|end| end.1 <= distance).min(last));
        let direction = (piece.to - piece.from).normalize_or(Vec2::X);
        (if distance < piece.ends { piece.from + direction * (distance - piece.begins) } else { piece.to }, direction)
    }
}
