use glam::Vec2;
use passerby_core::{Agent, Building, Floor, Leg, MAX_COORDINATE, Place, Surface};
use serde::{Deserialize, Serialize};

/// A waypoint or the destination.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stop {
    pub(crate) distance: f32,
    pub(crate) place: Place,
}

/// A line through the building, measured from its start, and the stops on it.
///
/// Its distances are metres of plain floor that take the same time, so that a steady speed holds on stairs too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Itinerary {
    start: End,
    /// One for each straight piece.
    ends: Vec<End>,
    stops: Vec<Stop>,
    /// Whether the last stop is the destination.
    arrives: bool,
    ends_at_link: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct End {
    point: Vec2,
    distance: f32,
    /// Of the piece that leads to it.
    surface: Surface,
    pace: f32,
}

/// A straight piece of an itinerary, on one surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) from: Vec2,
    pub(crate) to: Vec2,
    /// The distances along the itinerary at which it begins and ends.
    pub(crate) begins: f32,
    pub(crate) ends: f32,
    pub(crate) surface: Surface,
    /// The metres in plan for each of distance.
    pub(crate) pace: f32,
}

impl Itinerary {
    /// Takes whole legs until they are longer than `reach`.
    pub(crate) fn new(building: &Building, agent: &Agent, mut legs: impl Iterator<Item = Leg>, reach: f32) -> Self {
        let mut itinerary = Self::along(building, agent, []);
        while let Some(leg) = (itinerary.length() < reach).then(|| legs.next()).flatten() {
            itinerary.walk(building, agent, leg.points);
            let place = if leg.ends_at_link { Place::default() } else { leg.place };
            itinerary.stops.push(Stop { distance: itinerary.length(), place });
            (itinerary.arrives, itinerary.ends_at_link) = (leg.is_last, leg.ends_at_link);
        }
        itinerary
    }

    /// The way of an agent through `points`, with no stops.
    pub(crate) fn along(building: &Building, agent: &Agent, points: impl IntoIterator<Item = Vec2>) -> Self {
        let mut itinerary = Self::flat(agent.position(), []);
        itinerary.start.surface = agent.surface();
        itinerary.walk(building, agent, points);
        itinerary
    }

    /// A way across the first level's plain floor.
    pub(crate) fn flat(start: Vec2, points: impl IntoIterator<Item = Vec2>) -> Self {
        let start = End { point: start, distance: 0.0, surface: Surface::default(), pace: 1.0 };
        let mut itinerary = Self { start, ends: Vec::new(), stops: Vec::new(), arrives: false, ends_at_link: false };
        itinerary.extend(points);
        itinerary
    }

    pub(crate) fn stopping(self, stops: Vec<Stop>, arrives: bool) -> Self {
        Self { stops, arrives, ..self }
    }

    fn walk(&mut self, building: &Building, agent: &Agent, points: impl IntoIterator<Item = Vec2>) {
        if !building.varies_speed() {
            return self.extend(points);
        }
        let (mut from, mut surface) = (self.last().point, self.last().surface);
        for point in points {
            for stretch in building.stretches(surface, std::mem::replace(&mut from, point), point) {
                surface = stretch.surface;
                self.push(stretch.to, surface, building.pace_on(stretch, agent));
            }
        }
    }

    fn extend(&mut self, points: impl IntoIterator<Item = Vec2>) {
        points.into_iter().for_each(|point| self.push(point, self.start.surface, 1.0));
    }

    fn push(&mut self, point: Vec2, surface: Surface, pace: f32) {
        let last = self.last();
        let distance = last.distance + last.point.distance(point) / pace;
        if distance > last.distance {
            self.ends.push(End { point, distance, surface, pace });
        }
    }

    fn last(&self) -> End {
        self.ends.last().copied().unwrap_or(self.start)
    }

    /// The same stops on one floor, joined as the crow flies.
    pub(crate) fn straightened(&self) -> Self {
        let mut straight = Self { arrives: self.arrives, ..Self::flat(self.start.point, []) };
        for stop in &self.stops {
            straight.extend([self.at(stop.distance).0]);
            straight.stops.push(Stop { distance: straight.length(), place: stop.place.clone() });
        }
        straight
    }

    /// The first `kept` stops, and from the last of them on through `points`, on one floor.
    pub(crate) fn diverted(&self, kept: usize, points: Vec<Vec2>) -> Self {
        let stops = self.stops[..kept].to_vec();
        let fork = stops.last().map_or(0.0, |stop| stop.distance);
        let ends = self.ends.iter().take_while(|end| end.distance <= fork).map(|end| end.point);
        Self::flat(self.start.point, ends.chain(points)).stopping(stops, false)
    }

    /// Whether its points and distances agree, as they may not in one that was stored.
    pub(crate) fn is_sound(&self) -> bool {
        let in_range = |point: Vec2| point.abs().cmple(Vec2::splat(2.0 * MAX_COORDINATE)).all();
        let agrees = |piece: &Piece| {
            piece.pace >= 1e-6 && piece.ends == piece.begins + piece.from.distance(piece.to) / piece.pace
        };
        in_range(self.start.point) && self.pieces().all(|piece| in_range(piece.to) && agrees(&piece))
    }

    /// Whether all its surfaces are this building's.
    pub(crate) fn lies_in(&self, building: &Building) -> bool {
        self.ends.iter().chain([&self.start]).all(|end| match end.surface {
            Surface::Level(level) => level.index() < building.levels().len(),
            Surface::Flight(flight) => (flight as usize) < building.flights().len(),
        })
    }

    #[inline]
    pub(crate) fn length(&self) -> f32 {
        self.ends.last().map_or(0.0, |end| end.distance)
    }

    #[inline]
    pub(crate) fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// Whether its last stop is where a ride begins, and none of the agent's places.
    pub(crate) fn ends_at_link(&self) -> bool {
        self.ends_at_link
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
        (self.piece_at(distance)..self.ends.len()).map(|at| self.piece(at))
    }

    #[inline]
    fn piece_at(&self, distance: f32) -> usize {
        self.ends.partition_point(|end| end.distance <= distance)
    }

    #[inline]
    fn piece(&self, at: usize) -> Piece {
        let (before, End { point, distance, surface, pace }) =
            (at.checked_sub(1).map_or(self.start, |before| self.ends[before]), self.ends[at]);
        Piece { from: before.point, to: point, begins: before.distance, ends: distance, surface, pace }
    }

    /// How far it is from `distance` to the end of the straight piece there.
    #[inline]
    pub(crate) fn to_next_corner(&self, distance: f32) -> f32 {
        self.ends.get(self.piece_at(distance)).map_or(0.0, |end| end.distance - distance)
    }

    /// The point at `distance`, and the direction there.
    #[inline]
    pub(crate) fn at(&self, distance: f32) -> (Vec2, Vec2) {
        let Some(last) = self.ends.len().checked_sub(1) else { return (self.start.point, Vec2::X) };
        let piece = self.piece(self.piece_at(distance).min(last));
        let direction = (piece.to - piece.from).normalize_or(Vec2::X);
        let on_the_piece = piece.from + direction * ((distance - piece.begins) * piece.pace);
        (if distance < piece.ends { on_the_piece } else { piece.to }, direction)
    }

    /// What is underfoot at `distance`, and the metres in plan for each of distance there.
    #[inline]
    pub(crate) fn footing_at(&self, distance: f32) -> (Surface, f32) {
        let end = self.ends.get(self.piece_at(distance)).copied().unwrap_or(self.last());
        (end.surface, end.pace)
    }

    /// What lies round the point at `distance`.
    #[inline]
    pub(crate) fn floor_at<'a>(&self, building: &'a Building, distance: f32) -> &'a Floor {
        building.floor_at(self.footing_at(distance).0, self.at(distance).0)
    }

    #[inline]
    pub(crate) fn elevation_at(&self, building: &Building, distance: f32) -> f32 {
        if building.levels().len() == 1 {
            0.0
        } else {
            building.elevation_at(self.footing_at(distance).0, self.at(distance).0)
        }
    }
}
