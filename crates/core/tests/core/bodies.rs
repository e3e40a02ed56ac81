//! What holds of bodies whatever a model asks for.

use passerby_core::*;
use proptest::prelude::*;

use crate::support::*;

const STEPS_TAKEN: MemoryKey<u32> = MemoryKey::new("test steps");

/// Charges at the goal and lurches about, in a way that depends on its memory.
const RECKLESS: Model = Model(|situation, memory| {
    let steps = memory.get(STEPS_TAKEN).unwrap_or(0) + 1;
    memory.set(STEPS_TAKEN, steps);
    let lurch = Vec2::from_angle(situation.random("lurch").between(0.0, 6.3) + steps as f32);
    (situation.course + lurch) * 100.0
});

fn crowd(floor: Floor, people: &[(Vec2, f32)], speed: f32) -> World {
    let mut world = world(RECKLESS, floor);
    for &(place, radius) in people {
        if world.floor().contains(place) {
            let goal = Goal::new(Place::disc([0.0, 0.0], 0.0)).and_stay();
            world.spawn(Agent::new(place).with_radius(radius).with_speed(speed).with_goal(goal)).unwrap();
        }
    }
    world
}

fn people() -> impl Strategy<Value = Vec<(Vec2, f32)>> {
    prop::collection::vec((point(4.0), 0.1..0.4f32), 2..60)
}

fn state(world: &World) -> Vec<Agent> {
    let mut agents: Vec<Agent> = world.agents().cloned().collect();
    agents.sort_by_key(Agent::number);
    agents
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn nobody_passes_through_a_wall_or_a_body(floor in floor(), people in people(), speed in 0.5..6f32, dt in 0.01..0.1f64) {
        let mut world = crowd(floor, &people, speed);
        for _ in 0..60 {
            world.step(dt).unwrap();
            for (count, agent) in world.agents().enumerate() {
                prop_assert!(world.floor().is_clear(agent.position_between(0.0), agent.position(), 0.0));
                prop_assert!(agent.velocity().length() <= (1.3 * speed).max(1.2) + 1e-3);
                for other in world.agents().take(count) {
                    let apart = agent.position().distance(other.position()) >= 0.75 * (agent.radius() + other.radius());
                    prop_assert!(apart || !world.floor().is_clear(agent.position(), other.position(), 0.0));
                }
            }
        }
    }

    #[test]
    fn a_stored_snapshot_goes_on_bit_for_bit(floor in floor(), people in people(), steps in 0..80u32) {
        let mut unbroken = crowd(floor, &people, 1.3);
        unbroken.step(f64::from(steps) / 10.0).unwrap();
        let bytes = postcard::to_stdvec(&unbroken.snapshot()).unwrap();
        let mut resumed = world(RECKLESS, Floor::open());
        resumed.restore(postcard::from_bytes(&bytes).unwrap()).unwrap();
        unbroken.step(3.0).unwrap();
        resumed.step(3.0).unwrap();
        prop_assert_eq!(state(&resumed), state(&unbroken));
        prop_assert_eq!(resumed.tally(), unbroken.tally());
    }
}

#[test]
fn a_large_crowd_moves_alike_on_one_thread_and_on_eight() {
    let run = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let people: Vec<_> =
                (0..6000).map(|at| (Vec2::new((at % 80) as f32, (at / 80) as f32) * 0.5, 0.2)).collect();
            let mut world = crowd(Floor::open(), &people, 1.3);
            world.step(1.0).unwrap();
            (state(&world), world.events().to_vec())
        })
    };
    assert!(run(1) == run(8));
}
