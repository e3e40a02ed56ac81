//! Pairings, presets and output, as scenario files reach them.

use passerby_scenario::Scenario;
use passerby_trajectory::{Activity, GazeTarget, Recording, Sample};

use crate::support::{SEEDS, dice};

/// Three people whose paths cross at one point, at the same moment for seed 0 and at nearly the same otherwise.
fn crossing(seed: u64) -> Scenario {
    let mut dice = dice(seed);
    let agent = |degrees: f32| {
        let start = glam::Vec2::from_angle(degrees.to_radians()) * (5.0 + dice.between(-0.3, 0.3) * seed.min(1) as f32);
        format!("[[agent]]\nposition = {start}\ngoal = {}\n", -start)
    };
    Scenario::from_text(format!("seed = {seed}\nduration = 20\n{}", [0.0, 120.0, 240.0].map(agent).concat())).unwrap()
}

#[test]
fn everyone_arrives_under_all_sixteen_pairings() {
    for steering in ["gbm", "osv", "social", "flocking"] {
        for perception in ["vision", "gaze", "triangle", "nearest"] {
            for seed in 0..SEEDS {
                let scenario = crossing(seed).set("model.steering", steering).unwrap();
                let mut simulation = scenario.set("model.perception", perception).unwrap().build().unwrap();
                assert_eq!(simulation.finish().unwrap().arrived, 3, "{steering} with {perception}, seed {seed}");
            }
        }
    }
}

#[test]
fn a_pairing_that_makes_no_sense_is_refused_with_the_reason() {
    let refusal = |steering: &str, perception: &str| {
        let scenario = crossing(0).set("model.steering", steering).unwrap();
        scenario.set("model.perception", perception).unwrap().build().unwrap_err().to_string()
    };
    for steering in ["gbm", "osv", "social", "flocking", "orca", "social-force"] {
        let message = refusal(steering, "markers");
        assert!(message.contains("model.perception") && message.contains("must see people coming"), "{message}");
    }
    for perception in ["vision", "gaze", "triangle", "nearest"] {
        let message = refusal("biocrowds", perception);
        assert!(message.contains(perception) && message.contains("steers by markers"), "{message}");
    }
}

fn street(preset: &str) -> Recording {
    let scenario = Scenario::open("street").unwrap().set("model.preset", preset).unwrap();
    scenario.set("duration", 60).unwrap().build().unwrap().record().unwrap()
}

fn samples(recording: &Recording) -> impl Iterator<Item = &Sample> {
    recording.frames().flat_map(|frame| frame.samples)
}

#[test]
fn the_control_conditions_walk_alike_and_differ_only_in_show() {
    let (basic, random) = (street("basic"), street("random"));
    assert!(samples(&basic).map(|sample| sample.position).eq(samples(&random).map(|sample| sample.position)));
    assert!(samples(&basic).all(|sample| sample.activity == Activity::Walk && sample.gaze == sample.heading));
    assert!(samples(&basic).all(|sample| !sample.events.coordination));
    assert!(samples(&random).any(|sample| sample.activity == Activity::Talk && sample.group.is_none()));
    assert!(samples(&random).any(|sample| (sample.gaze - sample.heading).sin().abs() > 0.3));
}

#[test]
fn the_output_has_all_that_an_animation_needs() {
    let recording = street("paper");
    let any = |holds: &dyn Fn(&Sample) -> bool| samples(&recording).any(holds);
    for target in [GazeTarget::Avoided, GazeTarget::Partner, GazeTarget::Bumped] {
        assert!(any(&|sample| sample.gaze_target == target && sample.gaze_target_id.is_some()), "{target:?}");
    }
    assert!(any(&|sample| sample.activity == Activity::Talk && sample.gaze_target == GazeTarget::Group));
    assert!(any(&|sample| sample.activity == Activity::Phone && sample.gaze_target == GazeTarget::Phone));
    assert!(any(&|sample| sample.events.bump) && any(&|sample| sample.events.coordination));
    assert!(any(&|sample| sample.events.talk_begins && sample.activity == Activity::Talk));
}
