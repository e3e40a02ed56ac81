//! What is shut, and the ways that people would take who do not know it.

use std::collections::BTreeMap;

use passerby_core::{
    Agent, Behaviour, Building, Error, Intent, LevelId, Memory, Passage, Perception, Place, Polygon, Scene, Sighting,
    Situation, SteeringModel, Surface, Trip, Vec2, World,
};
use passerby_routes::AStar;

use crate::Closure;

/// Someone who is bound through a closure is sent to this far before it, in metres.
const SHORT_OF: f32 = 0.6;
/// Half the thickness of a door, in metres.
const LEAF: f32 = 0.01;
/// No more beliefs than this are kept at once.
const MOST_BELIEFS: usize = 64;

#[derive(Debug)]
pub(crate) struct Shut {
    pub(crate) closure: Closure,
    pub(crate) level: LevelId,
    area: Polygon,
}

impl Shut {
    /// All that is shut in `world` and was not part of the building `at_first`.
    pub(crate) fn all(world: &World, at_first: &Building) -> Vec<Self> {
        let (building, mut all) = (world.building(), Vec::new());
        for (id, door) in building.door_ids().zip(building.doors()) {
            let [from, to] = door.line();
            let aside = (to - from).perp().normalize_or_zero() * LEAF;
            if !door.is_open(world.time())
                && let Ok(area) = Polygon::new([from - aside, to - aside, to + aside, from + aside])
            {
                all.push(Self { closure: Closure::Door(id), level: door.level(), area });
            }
        }
        for level in building.levels().filter(|&it| building.floor(it).revision() != at_first.floor(it).revision()) {
            let last_fixed = at_first.floor(level).obstacles().last().map(|last| last.0);
            let new = building.floor(level).obstacles().filter(|obstacle| Some(obstacle.0) > last_fixed);
            all.extend(new.map(|(id, area)| Self { closure: Closure::Obstacle(level, id), level, area: area.clone() }));
        }
        all
    }

    /// Points of its edge, by any of which it can be seen from `viewer`.
    pub(crate) fn points(&self, viewer: Vec2) -> impl Iterator<Item = Vec2> {
        let outline = self.area.rings().next().unwrap_or_default();
        let middles = outline.iter().zip(outline.iter().cycle().skip(1)).map(|(from, to)| from.midpoint(*to));
        std::iter::once(self.area.nearest(viewer)).chain(middles)
    }

    /// The share of the way between two points after which a body touches it.
    fn met_after(&self, from: Vec2, to: Vec2, radius: f32) -> Option<f32> {
        let aside = (to - from).perp().normalize_or_zero() * 0.9 * radius;
        let lines = [Vec2::ZERO, aside, -aside].into_iter();
        lines.flat_map(|aside| self.area.crossings(from + aside, to + aside)).reduce(f32::min)
    }
}

/// Empty worlds to plan in, each without the closures of its key.
#[derive(Debug, Default)]
pub(crate) struct Beliefs(BTreeMap<Vec<Closure>, World>);

impl Beliefs {
    pub(crate) fn forget(&mut self) {
        self.0.clear();
    }

    /// Where someone would come up against one of the `unknown` closures, on the way to the best of `places`.
    pub(crate) fn dead_end(
        &mut self,
        world: &World,
        body: &Agent,
        unknown: &[&Shut],
        places: &[Place],
    ) -> Result<Option<Place>, Error> {
        let key: Vec<Closure> = unknown.iter().map(|it| it.closure).collect();
        if !self.0.contains_key(&key) {
            if self.0.len() >= MOST_BELIEFS {
                self.forget();
            }
            self.0.insert(key.clone(), believed(world, &key)?);
        }
        let (believed, mut from, mut surface) = (&self.0[&key], body.position(), body.surface());
        let mut last_free = None;
        for point in believed.plan_trip(&Trip::from(body), places).map(|path| path.points).unwrap_or_default() {
            for stretch in believed.building().stretches(surface, std::mem::replace(&mut from, point), point) {
                surface = stretch.surface;
                let Surface::Level(level) = surface else { continue };
                let here = unknown.iter().filter(|it| it.level == level);
                let Some(share) =
                    here.filter_map(|it| it.met_after(stretch.from, stretch.to, body.radius())).reduce(f32::min)
                else {
                    last_free = Some(Place::disc(stretch.to, SHORT_OF).on(level));
                    continue;
                };
                let spot = stretch.from.lerp(stretch.to, share).move_towards(stretch.from, SHORT_OF);
                let spot = Place::disc(spot, SHORT_OF).on(level);
                return Ok(Some(spot)
                    .into_iter()
                    .chain(last_free)
                    .find(|it| world.can_make_trip(&Trip::from(body), it)));
            }
        }
        Ok(None)
    }
}

/// Its doors are held as they are, so that what is planned in it does not depend on when it was made.
fn believed(world: &World, unknown: &[Closure]) -> Result<World, Error> {
    let building = world.building();
    let mut believed =
        World::builder(Behaviour::new(Nobody, Nobody)?).building(building.clone()).router(AStar::default()).build();
    for (id, door) in building.door_ids().zip(building.doors()) {
        let is_open = unknown.contains(&Closure::Door(id)) || door.is_open(world.time());
        // Shutting it first clears the delay of any queue.
        believed.hold_door(id, Some(false))?;
        believed.hold_door(id, Some(is_open))?;
    }
    for closure in unknown {
        if let &Closure::Obstacle(level, id) = closure {
            believed.remove_obstacle_on(level, id)?;
        }
    }
    Ok(believed)
}

/// The behaviour of a world that has no agents.
struct Nobody;

impl Perception for Nobody {
    fn perceive(&self, _: &Scene, _: &Agent, _: &mut Vec<Sighting>) {}
}

impl SteeringModel for Nobody {
    fn steer(&self, _: &Situation, _: &mut Memory) -> Intent {
        Intent::default()
    }
}
