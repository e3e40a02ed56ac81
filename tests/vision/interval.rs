//! An image every so often, and sightings carried forward in between.

use std::sync::{Arc, Mutex};

use glam::Vec2;
use passerby_core::{
    Agent, AgentId, Behaviour, Floor, Intent, Memory, Perception, PerceptionError, Polygon, Scene, Sighting, Situation,
    SteeringModel, Subject, World,
};
use passerby_steering::{Gbm, Osv, Walker};
use passerby_suite::Case;
use passerby_vision_cpu::{CpuVision, Eye};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{MODELS, frames, scenario, two_storeys};

type Log<T> = Arc<Mutex<Vec<T>>>;

/// The eye, noting the time, the viewer and the floor of each image. It fails if a viewer was not announced.
struct Watched {
    vision: CpuVision,
    announced: Vec<AgentId>,
    images: Log<(f64, AgentId, u64)>,
}

impl Perception for Watched {
    fn prepare(&mut self, _: &Scene, viewers: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        self.announced = viewers.map(Agent::id).collect();
        Ok(())
    }

    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        assert!(self.announced.contains(&viewer.id()));
        self.images.lock().unwrap().push((scene.time(), viewer.id(), scene.floor().revision()));
        self.vision.perceive(scene, viewer, sightings);
    }

    fn interval(&self) -> Option<f32> {
        self.vision.interval()
    }
}

fn watched(interval: f32) -> (Watched, Log<(f64, AgentId, u64)>) {
    let (mut eye, images) = (Eye::default(), Log::default());
    eye.interval = interval;
    (Watched { vision: CpuVision::new(eye).unwrap(), announced: Vec::new(), images: images.clone() }, images)
}

/// What a model was last told: each sighting, with whom it shows, and how many things are felt.
#[derive(Clone, Default)]
struct Told {
    sightings: Vec<(Sighting, Option<AgentId>)>,
    felt: usize,
}

/// Walks straight on, and notes what the first agent is told.
struct Witness(Log<Told>);

impl SteeringModel for Witness {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        if situation.agent.number() == 1 {
            let sightings = situation.sightings.iter().map(|seen| (*seen, situation.body(seen).map(|body| body.id)));
            self.0.lock().unwrap().push(Told { sightings: sightings.collect(), felt: situation.touching.len() });
        }
        Intent::new(situation.preferred_velocity())
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn images_come_at_the_interval_and_are_spread_over_the_steps(
        interval in prop_oneof![Just(0.2), 0.0..1f32], dt in prop_oneof![Just(0.1), 0.02..0.1], by_host in any::<bool>(),
    ) {
        let (vision, images) = watched(if by_host { 0.0 } else { interval });
        let mut world = World::builder(Behaviour::new(vision, Witness(Log::default())).unwrap()).build();
        let ids: Vec<_> = (0..200).map(|number| world.spawn(Agent::new([30.0 * number as f32, 0.0])).unwrap()).collect();
        let share = (dt / f64::from(interval)).min(1.0);
        for step in 0..60 {
            for &id in ids.iter().filter(|_| by_host) {
                world.set_perception_interval(id, Some(interval)).unwrap();
            }
            let before = images.lock().unwrap().len();
            world.step(dt).unwrap();
            let count = (images.lock().unwrap().len() - before) as f64;
            prop_assert!((count - if step == 0 { 200.0 } else { 200.0 * share }).abs() < 5.0, "{count} in step {step}");
        }
        for id in ids {
            let times: Vec<_> = images.lock().unwrap().iter().filter(|image| image.1 == id).map(|image| image.0).collect();
            prop_assert!(times.windows(2).all(|pair| pair[1] - pair[0] < f64::from(interval) + dt + 1e-6));
        }
    }
}

#[test]
fn between_images_people_are_followed_but_not_behind_walls_and_contacts_are_felt() {
    let ((vision, images), told) = (watched(10.0), Log::default());
    let mut floor = Floor::new([Polygon::rectangle([-5.0, -5.0], [8.0, 5.0]).unwrap()]);
    floor.add_obstacle(Polygon::rectangle([3.0, 2.0], [3.2, 4.0]).unwrap());
    let mut world = World::builder(Behaviour::new(vision, Witness(told.clone())).unwrap()).floor(floor).build();
    let viewer = world.spawn(Agent::new([0.0, 0.0]).with_goal([7.0, 0.0])).unwrap();
    let [hider, turner, leaver] =
        [2.0, 1.0, -2.0].map(|y| world.spawn(Agent::new([5.0, y]).with_velocity([-1.0, 0.0]).driven()).unwrap());
    world.step(0.1).unwrap();
    world.remove(leaver).unwrap();
    // The newcomer takes the leaver's slot, and must not be taken for them.
    let newcomer = world.spawn(Agent::new([3.0, -1.0]).driven()).unwrap();
    world.place(hider, [4.0, 3.5], [0.0, 1.0]).unwrap();
    world.place(turner, [5.0, 0.5], [0.0, -1.0]).unwrap();
    world.step(0.5).unwrap();
    let position = world.agent(viewer).unwrap().position();
    world.place(newcomer, position - Vec2::Y * 0.35, Vec2::ZERO).unwrap();
    world.step(0.1).unwrap();

    let told = told.lock().unwrap();
    let (first, last) = (&told[0], told.last().unwrap());
    assert_eq!((images.lock().unwrap().len(), first.felt, last.felt), (1, 0, 1));
    assert_eq!(last.sightings.iter().filter(|seen| seen.1.is_some()).count(), 2);
    let stayed = first.sightings.iter().filter(|seen| seen.1 != Some(leaver));
    assert!(last.sightings.len() == first.sightings.len() - 1 && last.sightings.len() > 5);
    for ((then, who), (now, still_who)) in stayed.zip(&last.sightings) {
        let unseen = (then.offset + then.velocity * 0.6, then.velocity);
        let (place, velocity) = if *who == Some(turner) { (Vec2::new(5.0, 0.5), -Vec2::Y) } else { unseen };
        assert!((now.offset + position).distance(place) < 1e-4 && who == still_who);
        assert_eq!((now.velocity, now.extent, now.share), (velocity, then.extent, then.share));
        assert_eq!(now.subject == Subject::Agent, [Some(hider), Some(turner)].contains(who));
    }
}

#[test]
fn a_turn_a_jump_or_a_shorter_interval_brings_a_new_image_at_once() {
    let changes: [fn(&mut World, AgentId); 4] = [
        |_, _| {},
        |world, id| world.set_goal(id, [0.0, 50.0]).unwrap(),
        |world, id| world.place(id, [20.0, 0.0], [1.0, 0.0]).unwrap(),
        |world, id| world.set_perception_interval(id, Some(0.15)).unwrap(),
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let (vision, images) = watched(10.0);
        let mut world = World::builder(Behaviour::new(vision, Witness(Log::default())).unwrap()).build();
        let id = world.spawn(Agent::new([0.0, 0.0]).with_goal([50.0, 0.0])).unwrap();
        world.step(0.3).unwrap();
        change(&mut world, id);
        world.step(0.2).unwrap();
        assert_eq!(images.lock().unwrap().len() > 1, number > 0, "change {number}");
        for bad in [-0.1, f32::NAN, 11.0] {
            assert!(world.set_perception_interval(id, Some(bad)).unwrap_err().to_string().contains("interval"));
        }
    }
}

#[test]
fn nobody_steers_by_an_image_of_another_part_of_a_building() {
    let (vision, images) = watched(1.0);
    let (mut world, mut crossings) = (two_storeys(vision, 16), 0);
    while !world.is_at_rest() && world.time() < 120.0 {
        let floor_of = |agent: &Agent| world.building().floor_at(agent.surface(), agent.position()).revision();
        let floors: Vec<_> = world.agents().map(|agent| (agent.id(), floor_of(agent))).collect();
        world.step(0.1).unwrap();
        let images = images.lock().unwrap();
        for (id, floor) in floors {
            let mut own = images.iter().rev().filter(|image| image.1 == id).map(|image| image.2);
            assert_eq!(own.next(), Some(floor));
            crossings += usize::from(own.next().is_some_and(|before| before != floor));
        }
    }
    assert!(world.tally().arrived == 16 && crossings >= 16);
}

#[test]
fn runs_are_the_same_on_any_number_of_threads_and_after_a_checkpoint() {
    let text = "duration = 6\n[[crowd]]\ncount = 60\narea = [[0, 0], [6, 6]]\ngoal = [14, 3]\n\
                [[crowd]]\ncount = 60\narea = [[8, 0], [14, 6]]\ngoal = [0, 3]";
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    for model in MODELS {
        let with = |interval| scenario(text, &[("model.steering", model), ("params.vision.interval", interval)]);
        let end = |threads, is_resumed: bool| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut simulation = with("0.35").build().unwrap();
                (0..23).for_each(|_| simulation.step().unwrap());
                if is_resumed {
                    simulation.save(&path).unwrap();
                    simulation = with("0.35").build().unwrap();
                    simulation.resume(&path).unwrap();
                }
                simulation.finish().unwrap();
                simulation.world().agents().cloned().collect::<Vec<_>>()
            })
        };
        assert!(end(1, false) == end(3, true), "{model}");
        assert!(frames(&with("0.1")) == frames(&with("0")) && frames(&with("0.2")) != frames(&with("0")));
    }
}

#[test]
fn the_hard_cases_hold_with_five_images_a_second() {
    fn failures<M: SteeringModel + Default + 'static>() -> impl Iterator<Item = String> {
        let behaviour = || {
            let mut eye = Eye::default();
            eye.interval = 0.2;
            Behaviour::new(CpuVision::new(eye)?, Walker::new(M::default()))
        };
        let failures = Case::all().iter().filter_map(move |case| case.check(behaviour).err());
        failures.map(|failure| format!("{}: {failure}", std::any::type_name::<M>()))
    }
    let failures: Vec<_> = failures::<Gbm>().chain(failures::<Osv>()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
