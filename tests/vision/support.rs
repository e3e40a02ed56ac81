use std::io::Write;

use glam::Vec2;
use passerby_core::{Agent, Behaviour, Building, Flight, Floor, Perception, Place, Polygon, World};
use passerby_fastforward::AStar;
use passerby_scenario::Scenario;
use passerby_steering::{Gbm, Walker};
use passerby_vision_gpu::{Gpu, GpuError};

pub(crate) const MODELS: [&str; 2] = ["osv", "gbm"];

/// Each frame's positions in order of number, for as long as everyone is on the floor.
pub(crate) type Frames = Vec<Vec<Vec2>>;

/// Whether there is an adapter. If not, it says that the test is skipped.
pub(crate) fn has_adapter() -> bool {
    let required = std::env::var("PASSERBY_REQUIRE_GPU").is_ok_and(|value| value == "1");
    match Gpu::find() {
        Ok(_) => true,
        Err(GpuError::NoAdapter) if !required => {
            let line = format!("SKIPPED, no GPU adapter: {}\n", std::thread::current().name().unwrap_or("a test"));
            // The harness would swallow `eprintln!`.
            std::io::stderr().write_all(line.as_bytes()).unwrap();
            false
        }
        Err(error) => panic!("{error}"),
    }
}

pub(crate) fn scenario(text: &str, settings: &[(&str, &str)]) -> Scenario {
    let set = |scenario: Scenario, &(key, value): &(&str, &str)| scenario.set(key, value).unwrap();
    settings.iter().fold(Scenario::from_text(text).unwrap(), set)
}

pub(crate) fn frames(scenario: &Scenario) -> Frames {
    let recording = scenario.build().unwrap().record().unwrap();
    let everyone = recording.frames().next().unwrap().samples.len();
    let whole = recording.frames().take_while(|frame| frame.samples.len() == everyone);
    whole.map(|frame| frame.samples.iter().map(|it| glam::DVec2::from(it.position).as_vec2()).collect()).collect()
}

/// The mean distance between a person's places in two runs.
pub(crate) fn mean_shift(one: &Frames, other: &Frames) -> f32 {
    let shifts: Vec<f32> = one.iter().flatten().zip(other.iter().flatten()).map(|(a, b)| a.distance(*b)).collect();
    assert!(shifts.len() > 100, "the runs are too short to compare");
    shifts.iter().sum::<f32>() / shifts.len() as f32
}

/// Two halls with a stair between them, and people who go up it and down it.
pub(crate) fn two_storeys(vision: impl Perception + 'static, people: usize) -> World {
    let (mut building, hall) =
        (Building::builder(), Floor::new([Polygon::rectangle([0.0, 0.0], [20.0, 8.0]).unwrap()]));
    let levels = [0.0, 3.0].map(|elevation| building.level(hall.clone(), elevation).unwrap());
    building.flight(Flight::stair(levels[0], [[8.0, 2.0], [8.0, 5.0]], levels[1], [[13.0, 2.0], [13.0, 5.0]])).unwrap();
    let behaviour = Behaviour::new(vision, Walker::new(Gbm::default())).unwrap();
    let mut world = World::builder(behaviour).building(building.build().unwrap()).router(AStar::default()).build();
    for number in 0..people {
        let (from, y) = (number % 2, 1.0 + 0.83 * (number / 2 % 8) as f32);
        let ends = [4.0 - (number / 16) as f32, 17.0 + (number / 16) as f32].map(|x| Vec2::new(x, y));
        let goal = Place::from(ends[1 - from]).on(levels[1 - from]);
        world.spawn(Agent::new(ends[from]).with_level(levels[from]).with_goal(goal)).unwrap();
    }
    world
}
