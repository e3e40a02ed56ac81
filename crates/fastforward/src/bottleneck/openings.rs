//! Every place of a building at which people may have to queue.

use std::f32::consts::PI;

use glam::Vec2;
use parry2d::bounding_volume::Aabb;
use parry2d::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use passerby_core::{Building, Connector, Floor, LevelId, Passage, PassageId, Surface, math};
use serde::{Deserialize, Serialize};

use crate::travel::Itinerary;

/// The people that a metre of stair lets down and up in a second, as in IMO MSC.1/Circ.1238.
const STAIR_FLOWS: [f32; 2] = [1.1, 0.88];
/// How near to the end of a way an opening still counts, in metres.
const THRESHOLD: f32 = 0.03;
/// The people on a square metre of a full escalator.
const ESCALATOR_DENSITY: f32 = 2.2;
/// An opening's depth is told by whether it has walls on both sides this far in, in metres.
const DEPTHS: [f32; 3] = [0.35, 0.75, 1.5];
/// The floor before an opening is sounded along this many rays, this far, in metres.
const RAYS: usize = 32;
const SOUNDING: f32 = 32.0;

/// The shortest line from a jutting corner to a wall across from it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename = "Door")]
pub(crate) struct Opening {
    from: Vec2,
    to: Vec2,
}

/// Where an itinerary passes an opening.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub(crate) distance: f32,
    pub(crate) opening: u32,
    /// 0 for someone who comes from the opening's left, 1 from its right.
    pub(crate) side: u8,
}

/// What an opening stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A narrow place of the floor.
    Neck,
    /// The threshold of one of the building's passages.
    Passage(PassageId),
    /// The way on to a flight that lets this many through each metre in a second, if fewer than a neck would.
    Flight(Option<f32>),
}

#[derive(Clone, Debug)]
pub(crate) struct Openings {
    /// The necks and the thresholds, which are in the tree, and then both ends of each flight.
    openings: Vec<Opening>,
    sites: Vec<(LevelId, Kind)>,
    first_flight: usize,
    tree: Bvh,
    revision: u64,
}

impl Openings {
    pub(crate) fn of(building: &Building) -> Self {
        let line = |[from, to]: [Vec2; 2]| Opening { from, to };
        let mut all = Vec::new();
        for level in building.levels() {
            all.extend(building.floor(level).narrows().into_iter().map(|at| (line(at), (level, Kind::Neck))));
        }
        for (id, (level, ends)) in building.passages().filter_map(|(id, passage)| Some((id, passage.threshold()?))) {
            all.push((line(ends), (level, Kind::Passage(id))));
        }
        let boxes = Vec::from_iter(all.iter().map(|&(Opening { from, to }, _)| Aabb::new(from.min(to), from.max(to))));
        for (flight, end) in building.flights().iter().flat_map(|flight| [(flight, 0), (flight, 1)]) {
            let [here, there] = [end, 1 - end].map(|end| building.elevation(flight.levels()[end]));
            let flow = match flight.kind() {
                Connector::Ramp => None,
                Connector::Escalator if flight.speed_from(1 - end, 1.0).is_none() => {
                    flight.speed_from(end, 1.0).map(|belt| belt * ESCALATOR_DENSITY)
                }
                _ => Some(STAIR_FLOWS[usize::from(there > here)]),
            };
            all.push((line(flight.lines()[end]), (flight.levels()[end], Kind::Flight(flow))));
        }
        let ((openings, sites), tree) = (all.into_iter().unzip(), Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes));
        Self { openings, sites, first_flight: boxes.len(), tree, revision: building.revision() }
    }

    pub(crate) fn belong_to(&self, building: &Building) -> bool {
        self.revision == building.revision()
    }

    pub(crate) fn kind(&self, opening: u32) -> Kind {
        self.sites[opening as usize].1
    }

    /// What lies round an opening.
    pub(crate) fn floor<'a>(&self, building: &'a Building, opening: u32) -> &'a Floor {
        building.floor_at(self.sites.get(opening as usize).map(|site| site.0).unwrap_or_default().into(), Vec2::ZERO)
    }

    /// The passage whose threshold it is. Such a one may hold someone up without a queue.
    pub(crate) fn passage(&self, opening: u32) -> Option<PassageId> {
        if let Kind::Passage(id) = self.kind(opening) { Some(id) } else { None }
    }

    /// Whether it is the threshold of a passage for which `test` holds.
    pub(crate) fn is(&self, building: &Building, opening: u32, test: impl Fn(&dyn Passage) -> bool) -> bool {
        self.passage(opening).is_some_and(|id| test(building.passage(id)))
    }

    pub(crate) fn is_shut(&self, building: &Building, opening: u32, time: f64) -> bool {
        self.is(building, opening, |passage| !passage.is_open(time))
    }

    /// See [`Passage::turns`].
    pub(crate) fn turns(&self, building: &Building, (opening, side): (u32, u8)) -> Option<(f32, f64)> {
        building.passage(self.passage(opening)?).turns(side.into())
    }

    pub(crate) fn all(&self) -> &[Opening] {
        &self.openings
    }

    /// A threshold may lie on the end of a flight, or across the half of it next to its level.
    fn bears_on(&self, opening: u32, surface: Surface) -> bool {
        let (level, kind) = self.sites[opening as usize];
        let Surface::Flight(flight) = surface else { return surface == level.into() };
        let middle = |at: usize| self.openings[at].from.midpoint(self.openings[at].to);
        let [foot, head] = [0, 1].map(|end| self.first_flight + 2 * flight as usize + end);
        let is_nearer_foot =
            middle(opening as usize).distance(middle(foot)) < middle(opening as usize).distance(middle(head));
        kind != Kind::Neck && self.sites[if is_nearer_foot { foot } else { head }].0 == level
    }

    /// The openings on the first `reach` metres of an itinerary, the last first.
    pub(crate) fn along(&self, itinerary: &Itinerary, reach: f32) -> Vec<Crossing> {
        let (mut crossings, mut before) = (Vec::new(), None);
        for piece in itinerary.pieces().take_while(|piece| piece.begins < reach) {
            if let (Some(Surface::Level(level)), Surface::Flight(flight)) =
                (before.replace(piece.surface), piece.surface)
            {
                let foot = self.first_flight + 2 * flight as usize;
                let opening = (foot + usize::from(self.sites[foot].0 != level)) as u32;
                crossings.push(Crossing { distance: piece.begins, opening, side: 1 });
            }
            let (middle, way) = (piece.from.midpoint(piece.to), piece.to - piece.from);
            let touches = |node: &BvhNode| {
                let (extent, apart) =
                    ((node.maxs() - node.mins()) / 2.0 + THRESHOLD, node.mins().midpoint(node.maxs()) - middle);
                apart.abs().cmple(extent + way.abs() / 2.0).all()
                    && way.perp_dot(apart).abs() <= extent.dot(way.perp().abs())
            };
            for opening in self.tree.leaves(touches).filter(|&opening| self.bears_on(opening, piece.surface)) {
                let Opening { from, to } = self.openings[opening as usize];
                let [before, after] = [piece.from, piece.to].map(|end| (to - from).perp_dot(end - from));
                let between_posts = way.perp_dot(from - piece.from) * way.perp_dot(to - piece.from) < 0.0;
                // An opening on an exit's line may lie a hair beyond the end of the way, or beside it.
                let share = ((piece.to - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
                let ends_at_it =
                    piece.ends >= itinerary.length() && from.lerp(to, share).distance(piece.to) < THRESHOLD;
                if ends_at_it && self.passage(opening).is_some() {
                    let distance = (piece.ends - THRESHOLD).max(piece.begins);
                    crossings.push(Crossing { distance, opening, side: u8::from(before <= 0.0) });
                } else if between_posts && (before > 0.0) != (after > 0.0) {
                    let distance = piece.begins + (piece.ends - piece.begins) * before / (before - after);
                    crossings.push(Crossing { distance, opening, side: u8::from(after > 0.0) });
                }
            }
        }
        crossings.sort_by(|a, b| b.distance.total_cmp(&a.distance).then(a.opening.cmp(&b.opening)));
        crossings
    }
}

impl Opening {
    pub(crate) fn width(&self) -> f32 {
        self.from.distance(self.to)
    }

    /// Whether someone who came from `side` and is now at `point` is just through it.
    pub(crate) fn is_passed(&self, side: u8, point: Vec2) -> bool {
        let (along, offset) = ((self.to - self.from).normalize_or_zero(), point - self.from);
        let beyond = along.perp_dot(offset) * if side == 0 { -1.0 } else { 1.0 };
        // A way can wind round to the opening's far side, as in a stairwell.
        beyond > 1e-3 && (0.0..=self.width()).contains(&along.dot(offset))
    }

    /// From 0 for a mere opening in a wall to 3 for the mouth of a corridor, through which fewer get.
    pub(crate) fn depth(&self, floor: &Floor) -> usize {
        let (middle, across) = (self.from.midpoint(self.to), self.to - self.from);
        let is_walled = |depth: f32| {
            let inside = middle + across.perp().normalize() * depth;
            [0.6, -0.6].into_iter().all(|part| !floor.is_clear(inside, inside + across * part, 0.0))
        };
        let depth_on = |side: f32| DEPTHS.iter().take_while(|&&depth| is_walled(side * depth)).count();
        depth_on(1.0).max(depth_on(-1.0))
    }

    /// The floor on one side of the opening.
    pub(crate) fn waiting_area(&self, floor: &Floor, side: u8) -> WaitingArea {
        let middle = self.from.midpoint(self.to);
        let along = (self.to - self.from).normalize() * if side == 0 { 1.0 } else { -1.0 };
        // From a little way out, the rays get past the jambs of a thick wall.
        let eye = middle + along.perp() * 0.3;
        let eye = if floor.is_clear(middle, eye, 0.0) { eye } else { middle };
        let sound = |ray: usize| {
            let direction = along.rotate(math::direction(PI * (ray as f32 + 0.5) / RAYS as f32));
            let steps = (1..=8).map(|halvings| SOUNDING / (1 << halvings) as f32);
            let is_clear = |length: f32| floor.is_clear(eye, eye + direction * length, 0.0);
            steps.fold(0.0, |free, step| if is_clear(free + step) { free + step } else { free })
        };
        let rays: [f32; RAYS] = std::array::from_fn(sound);
        let (mut area, mut breadth, mut areas) = (0.0, self.width(), Vec::new());
        for ring in 0..(SOUNDING / WaitingArea::RING) as u32 {
            let radius = (ring as f32 + 0.5) * WaitingArea::RING;
            let open = rays.iter().filter(|&&free| free > radius).count() as f32;
            // A queue goes on round corners, where the rays cannot follow, and too few rays run down a corridor.
            breadth = if open >= 4.0 { (open * radius * PI / RAYS as f32).max(self.width()) } else { breadth };
            area += breadth * WaitingArea::RING;
            areas.push(area);
        }
        WaitingArea { areas }
    }
}

/// How much floor lies within each distance of an opening.
#[derive(Clone, Debug)]
pub(crate) struct WaitingArea {
    areas: Vec<f32>,
}

impl WaitingArea {
    const RING: f32 = 0.25;

    /// How far back from the opening a queue reaches that covers `area`.
    pub(crate) fn depth(&self, area: f32) -> f32 {
        let ring = self.areas.partition_point(|&within| within < area).min(self.areas.len() - 1);
        let inner = ring.checked_sub(1).map_or(0.0, |inner| self.areas[inner]);
        (ring as f32 + (area - inner) / (self.areas[ring] - inner)) * Self::RING
    }
}
