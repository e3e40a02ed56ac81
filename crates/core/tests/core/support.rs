use passerby_core::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) struct Blind;

impl Perception for Blind {
    fn perceive(&self, _: &Scene, _: &Agent, _: &mut Vec<Sighting>) {}
}

pub(crate) struct Model(pub(crate) fn(&Situation, &mut Memory) -> Vec2);

impl SteeringModel for Model {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        Intent::new(self.0(situation, memory))
    }
}

pub(crate) const STRAIGHT: Model = Model(|situation, _| situation.preferred_velocity());

pub(crate) fn world(model: Model, floor: Floor) -> World {
    World::builder(Behaviour::new(Blind, model).unwrap()).floor(floor).build()
}

/// People who stand at these places, overlapping or not, numbered from 1.
pub(crate) fn crowd(floor: Floor, places: impl IntoIterator<Item = Vec2>) -> World {
    let mut world = world(STRAIGHT, floor);
    for place in places {
        world.spawn(Agent::new(place).driven()).unwrap();
    }
    world.admit();
    world
}

pub(crate) fn point(reach: f32) -> impl Strategy<Value = Vec2> {
    (-reach..reach, -reach..reach).prop_map(Vec2::from)
}

/// A room with thin, sharp and overlapping triangles in it.
pub(crate) fn floor() -> impl Strategy<Value = Floor> {
    prop::collection::vec((point(5.0), point(2.5), point(2.5)), 0..8).prop_map(|triangles| {
        let mut floor = Floor::new([Polygon::rectangle([-6.0, -6.0], [6.0, 6.0]).unwrap()]);
        floor.add_obstacles(triangles.into_iter().filter_map(|(a, b, c)| Polygon::new([a, a + b, a + c]).ok()));
        floor
    })
}
