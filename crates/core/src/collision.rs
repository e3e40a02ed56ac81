//! Collision response: whatever a model asks for, no body passes through another or through a wall.

use fearless_simd::{Level, Simd, dispatch, prelude::*};
use glam::Vec2;

use crate::geometry::floor::WallBatch;
use crate::geometry::lanes::set_lanes;
use crate::locomotion::HURRY;
use crate::spatial::strips::Query;
use crate::{Agent, AgentId, Nearby, REACTION_TIME, Scene, Sighting, Status, Subject};

/// Centres come no closer than this share of the sum of the radii: shoulders turn and clothes give.
pub(crate) const HARD_CORE: f32 = 0.77;
/// In metres a second squared, for a walker; runners get more in proportion.
const ACCELERATION: f32 = 4.0;
const BRAKING: f32 = 8.0;
/// The speed at which an overlap is undone, per metre of it.
const SPRING: f32 = 4.0;
const FASTEST_SHOVE: f32 = 1.2;
/// Touches gentler than this, in metres a second, are not bumps.
const BUMP_SPEED: f32 = 0.4;
const HANDS_BREADTH: f32 = 0.1;
/// Walls farther off than this are not looked for again until the walker could have reached them.
const LARGEST_CLEARANCE: f32 = 40.0;

/// The velocity may be at most `limit` along the unit vector `normal`. Standing still always obeys it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub(crate) normal: Vec2,
    pub(crate) limit: f32,
}

/// What one agent's body is up against in this step.
#[derive(Debug, Default)]
pub(crate) struct Contacts {
    pub(crate) touching: Vec<Sighting>,
    pub(crate) bumps: Vec<AgentId>,
    pub(crate) bounds: Vec<Bound>,
    shove: Vec2,
    nearby: Nearby,
    walls: Vec<usize>,
    batches: Vec<WallBatch>,
}

fn top_speed(agent: &Agent) -> f32 {
    (HURRY * agent.preferred_speed * agent.footing.pace.max(1.0)).max(FASTEST_SHOVE)
}

impl Contacts {
    /// `last_dt` is the length of the step that produced the present positions.
    #[inline]
    pub(crate) fn feel(&mut self, scene: &Scene, agent: &Agent, last_dt: f32) {
        self.touching.clear();
        self.bumps.clear();
        self.bounds.clear();
        self.walls.clear();
        self.shove = Vec2::ZERO;
        let (stride, both) = (top_speed(agent) * REACTION_TIME, agent.radius + scene.largest_radius());
        let reach = (HARD_CORE * both + 2.0 * stride).max(both + HANDS_BREADTH);
        if agent.clearance < reach {
            self.feel_walls(scene, agent, reach);
        }
        scene.index.query(Query::round(agent.position, reach), &mut self.nearby);
        for (index, offset) in self.nearby.iter() {
            let other = &scene.bodies()[index];
            let walls = scene.floor.walls();
            if self.walls.iter().any(|&wall| walls[wall].obstructs(agent.position, other.position, 0.0)) {
                continue;
            }
            let (normal, distance) = offset.normalize_and_length();
            let contact = agent.radius + other.radius;
            // Each of the two may use half of the room between them, so neither needs to know the other's choice.
            self.bounds
                .push(Bound { normal, limit: (distance - HARD_CORE * contact).max(0.0) / (2.0 * REACTION_TIME) });
            if distance < contact + HANDS_BREADTH {
                self.touching.push(Sighting::of_body(scene, index, offset));
            }
            if distance < contact {
                let unyielding = if other.status == Status::Driven { 3.0 } else { 1.0 };
                self.shove -= normal * (contact - distance) * SPRING * unyielding;
                let approach = agent.velocity - other.velocity;
                let before = offset + approach * last_dt;
                if before.length() >= contact && approach.dot(before.normalize()) > BUMP_SPEED {
                    self.bumps.push(other.id);
                }
            }
        }
    }

    fn feel_walls(&mut self, scene: &Scene, agent: &Agent, reach: f32) {
        let batches = scene.floor.batches_before(agent.position, Vec2::ZERO, reach, &mut self.batches);
        dispatch!(Level::new(), simd => within(simd, batches, agent.position, reach, &mut self.walls));
        self.walls.sort_unstable();
        let mut deepest = Vec2::ZERO;
        for wall in self.walls.iter().map(|&wall| scene.floor.walls()[wall]) {
            let sighting = Sighting::of_wall(wall.from - agent.position, wall.to - agent.position);
            let (normal, distance) = sighting.nearest().normalize_and_length();
            let normal = if distance > 1e-5 { normal } else { -wall.normal() };
            let gap = distance - agent.radius;
            self.bounds.push(Bound { normal, limit: gap.max(0.0) / REACTION_TIME });
            if gap < HANDS_BREADTH && normal.dot(wall.normal()) <= 0.0 {
                self.touching.push(sighting);
                if -gap > deepest.length() {
                    deepest = normal * gap;
                }
            }
        }
        self.shove += deepest * 2.0 * SPRING;
    }

    /// The move phase for one agent.
    #[inline]
    pub(crate) fn walk(&self, agent: &mut Agent, dt: f32) {
        let own = if agent.footing.belt == Vec2::ZERO { agent.wanted_velocity } else { self.on_the_belt(agent) };
        let wanted = own + self.shove.clamp_length_max(FASTEST_SHOVE);
        let change = (wanted - agent.velocity) * (dt / REACTION_TIME).min(1.0);
        let vigour = (agent.preferred_speed / 1.5).max(1.0);
        let braking = (-change.normalize_or_zero().dot(agent.velocity.normalize_or_zero())).max(0.0);
        let limit = ACCELERATION + (BRAKING - ACCELERATION) * braking;
        let velocity = agent.velocity + change.clamp_length_max(limit * vigour * dt);
        agent.velocity = nearest_allowed(velocity.clamp_length_max(top_speed(agent)), &self.bounds);

        let step = agent.velocity * dt + agent.carry;
        let position = agent.position + step;
        agent.carry = step - (position - agent.position);
        agent.clearance -= position.distance(agent.position);
        agent.position = position;
    }

    /// An escalator carries nobody into whoever is held up ahead of them, as it would have been stopped.
    #[cold]
    fn on_the_belt(&self, agent: &Agent) -> Vec2 {
        let (along, speed) = agent.wanted_velocity.normalize_and_length();
        let ahead = self
            .touching
            .iter()
            .filter(|it| it.subject == Subject::Agent && it.nearest().normalize_or_zero().dot(along) > 0.4);
        along * ahead.map(|it| it.velocity.dot(along)).fold(speed, f32::min).max(0.0)
    }
}

/// Appends the indices of the walls within `reach` of `point`.
#[inline(always)]
fn within<S: Simd>(simd: S, batches: &[WallBatch], point: Vec2, reach: f32, walls: &mut Vec<usize>) {
    for batch in batches {
        let near = batch.seen_from(simd, point).squared_distances().simd_le(reach * reach);
        walls.extend(set_lanes(near).map(|lane| batch.indices[lane] as usize));
    }
}

/// Measures the distance to the walls again once the old figure has been half used up.
#[inline]
pub(crate) fn renew_clearance(agent: &mut Agent, scene: &Scene, now_and_then: bool) {
    if now_and_then && agent.clearance < LARGEST_CLEARANCE / 2.0 {
        agent.clearance = scene.floor.clearance(agent.position, LARGEST_CLEARANCE) - 1e-2;
    }
}

/// The velocity nearest to `wanted` that obeys every bound, adding them one at a time.
#[inline]
fn nearest_allowed(wanted: Vec2, bounds: &[Bound]) -> Vec2 {
    const TOLERANCE: f32 = 1e-4;
    let mut velocity = wanted;
    for (count, bound) in bounds.iter().enumerate() {
        if velocity.dot(bound.normal) <= bound.limit + TOLERANCE {
            continue;
        }
        let (foot, along) = (bound.normal * bound.limit, bound.normal.perp());
        let (mut low, mut high) = (f32::MIN, f32::MAX);
        for earlier in &bounds[..count] {
            let (slope, room) = (along.dot(earlier.normal), earlier.limit + TOLERANCE / 2.0 - foot.dot(earlier.normal));
            if slope > 1e-6 {
                high = high.min(room / slope);
            } else if slope < -1e-6 {
                low = low.max(room / slope);
            }
        }
        velocity = foot + along * wanted.dot(along).min(high).max(low);
        let obeyed =
            bounds[..count].iter().all(|earlier| velocity.dot(earlier.normal) <= earlier.limit + 2.0 * TOLERANCE);
        if !obeyed {
            return Vec2::ZERO;
        }
    }
    velocity
}
