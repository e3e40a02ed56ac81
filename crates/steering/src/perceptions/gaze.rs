use std::cell::RefCell;

use glam::Vec2;
use passerby_core::{
    Activity, Agent, Body, Error, Parameters, Perception, Scene, Sighting, math, parameters, sector_outline,
};

use super::{SCRATCH, report_walls};

parameters! {
    /// A sector round the gaze that narrows and shortens with what the agent is doing.
    pub struct GazeSector {
        /// The field of view when walking.
        walk_angle: f32 = 120.0, "degrees", 0.0 => 360.0;
        /// When talking.
        talk_angle: f32 = 60.0, "degrees", 0.0 => 360.0;
        /// When on the phone.
        phone_angle: f32 = 30.0, "degrees", 0.0 => 360.0;
        /// The reach of view when walking.
        walk_range: f32 = 3.6, "m", 0.0 => 200.0;
        /// When talking.
        talk_range: f32 = 2.8, "m", 0.0 => 200.0;
        /// When on the phone.
        phone_range: f32 = 2.0, "m", 0.0 => 200.0;
        /// Whether the sector follows the gaze and the activity, or is always the walker's, round the heading.
        attentive: bool = true;
        /// Whether an agent also learns of those whom its companions see.
        shared: bool = true;
    }
}

/// Companions farther off than this, in metres, are out of earshot.
pub(crate) const EARSHOT: f32 = 3.0;

thread_local! {
    /// The sectors of the viewer's companions.
    static SHARED: RefCell<Vec<Sector>> = RefCell::default();
}

#[derive(Clone, Copy)]
struct Sector {
    apex: Vec2,
    facing: Vec2,
    angle: f32,
    /// The cosine and sine of half the angle.
    edge: Vec2,
    range: f32,
}

impl Sector {
    /// Whether any part of a body at `offset` is within the angle, and its centre within range.
    #[inline]
    fn shows(&self, offset: Vec2, radius: f32) -> bool {
        let folded = Vec2::new(offset.dot(self.facing), self.facing.perp_dot(offset).abs());
        let outside_by = self.edge.perp_dot(folded);
        offset.length_squared() <= self.range * self.range
            && (outside_by <= 0.0 || (outside_by <= radius && self.edge.dot(folded) > 0.0))
    }
}

impl GazeSector {
    #[inline]
    fn sector(&self, body: &Body) -> Sector {
        let (angle, range) = match body.activity {
            Activity::Talk if self.attentive => (self.talk_angle, self.talk_range),
            Activity::Phone if self.attentive => (self.phone_angle, self.phone_range),
            _ => (self.walk_angle, self.walk_range),
        };
        Sector {
            apex: body.position,
            facing: if self.attentive { body.gaze } else { body.heading },
            angle,
            edge: math::direction(angle.to_radians() / 2.0),
            range,
        }
    }

    /// Adds those whom a companion sees and the viewer does not. A warning is no use if a wall hides them.
    fn hear_from_companions(&self, scene: &Scene, viewer: &Agent, own: &Sector, sightings: &mut Vec<Sighting>) {
        let in_sight = |from: Vec2, to: Vec2| scene.floor().is_clear(from, to, 0.0);
        let in_earshot =
            |body: &&Body| body.position.distance(own.apex) <= EARSHOT && in_sight(own.apex, body.position);
        SHARED.with_borrow_mut(|sectors| {
            sectors.clear();
            sectors.extend(scene.companions(viewer).filter(in_earshot).map(|body| self.sector(body)));
            let reaches = sectors.iter().map(|sector| sector.apex.distance(own.apex) + sector.range);
            let Some(range) = reaches.reduce(f32::max) else { return };
            SCRATCH.with_borrow_mut(|(horizon, nearby)| {
                scene.survey(viewer, range, horizon);
                scene.bodies_round(viewer, range, nearby);
                for (index, offset) in nearby.iter() {
                    let other = &scene.bodies()[index];
                    let sees = |sector: &Sector| {
                        sector.shows(other.position - sector.apex, other.radius)
                            && (horizon.is_open() || in_sight(sector.apex, other.position))
                    };
                    let is_news = other.group != viewer.group() && !own.shows(offset, other.radius);
                    if is_news && sectors.iter().any(sees) && !horizon.hides(offset) {
                        let mut sighting = Sighting::of_body(scene, index, offset);
                        sighting.secondhand = true;
                        sightings.push(sighting);
                    }
                }
            });
        });
    }
}

impl Perception for GazeSector {
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        let own = self.sector(&Body::from(viewer));
        SCRATCH.with_borrow_mut(|(horizon, nearby)| {
            report_walls(scene, viewer, own.range, horizon, sightings);
            if own.angle <= 180.0 {
                scene.bodies_before(viewer, own.facing, own.range, nearby);
            } else {
                scene.bodies_round(viewer, own.range, nearby);
            }
            horizon.drop_hidden(nearby);
            for (index, offset) in nearby.iter() {
                if own.shows(offset, scene.bodies()[index].radius) {
                    sightings.push(Sighting::of_body(scene, index, offset));
                }
            }
        });
        if self.shared && viewer.group().is_some() {
            self.hear_from_companions(scene, viewer, &own, sightings);
        }
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }

    fn prepares_each_scene(&self) -> bool {
        false
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        let sector = self.sector(&Body::from(viewer));
        sector_outline(sector.facing, sector.angle, sector.range)
    }
}
