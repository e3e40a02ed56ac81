use glam::Vec2;
use passerby_core::{
    Agent, Behaviour, Goal, Intent, Memory, Perception, Place, Random, Scene, Sighting, Situation, Status,
    SteeringModel,
};

use super::crowds::queue_at_a_gap;
use super::walls::l_corridor;
use crate::scene_builder::SceneBuilder;
use crate::{Outcome, require};

/// Sees nothing, and answers with something that is not a number.
struct Broken;

impl Perception for Broken {
    fn perceive(&self, _: &Scene, _: &Agent, _: &mut Vec<Sighting>) {}
}

impl SteeringModel for Broken {
    fn steer(&self, _: &Situation, _: &mut Memory) -> Intent {
        Intent::new(Vec2::NAN)
    }
}

/// Two wander for 10,000 s round someone whose model is broken.
pub(super) fn silent_nan(scene: &SceneBuilder) -> Outcome {
    let (mut run, mut random) = (scene.room([8.0, 8.0], &[])?, Random::new(1, 0, "wandering"));
    let broken = run.world.add_behaviour(Behaviour::new(Broken, Broken)?);
    // Over hours the wanderers may jostle it anywhere in the room, so its goal is too small to reach by chance.
    let goal = Place::disc(scene.at([7.0, 7.0]), 0.0);
    let faulty = run.add(scene.bystander([4.0, 4.0]).with_goal(goal).with_behaviour(broken))?;
    let wanderers = run.add_all([scene.bystander([1.0, 1.0]), scene.bystander([7.0, 1.0])])?;
    for _ in 0..2000 {
        for &wanderer in &wanderers {
            let goal = scene.at([random.between(0.5, 7.5), random.between(0.5, 7.5)]);
            run.world.set_goal(wanderer, Goal::new(goal).and_stay())?;
        }
        run.step_for(5.0)?;
    }
    require!(run.agent(faulty)?.status() == Status::Faulted, "the broken model was not reported");
    require!(run.world.tally().faults == 1, "there were {} faults, not the one", run.world.tally().faults);
    Ok(())
}

/// One with no speed, and one who starts on its goal.
pub(super) fn no_heading(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.open_ground()?;
    run.add(scene.walker([0.0, 0.0], [5.0, 3.0]).with_speed(0.0))?;
    run.add(scene.bystander([0.0, 2.0]).with_goal(Goal::new(scene.at([0.0, 2.0])).and_stay()))?;
    run.step_for(0.5)?;
    let headings: Vec<_> = run.world.agents().map(|agent| (agent.id(), agent.heading())).collect();
    for _ in 0..100 {
        run.step()?;
        for &(id, heading) in &headings {
            require!(run.agent(id)?.heading().distance(heading) < 1e-3, "someone who is standing still turned");
        }
    }
    Ok(())
}

/// A world's coordinates are about a local origin; scenario files move map coordinates there.
pub(super) fn far_from_the_origin(scene: &SceneBuilder) -> Outcome {
    let time = |scene: &SceneBuilder| -> Outcome<f64> {
        let mut run = l_corridor(scene)?;
        run.add(scene.walker([1.0, 1.0], [11.0, 11.0]))?;
        run.finish(25.0)
    };
    let (near, far) = (time(scene)?, time(&scene.moved(Vec2::new(500.0, 570.0)))?);
    require!((far / near - 1.0).abs() <= 0.01, "it took {near:.1} s at the origin, and {far:.1} s away from it");
    let mut run = scene.open_ground()?;
    run.add_all([scene.walker([0.0, 0.0], [5.0, 0.0]), scene.walker([1e5, 0.0], [1e5, 5.0])])?;
    run.finish(10.0).map(drop)
}

pub(super) fn step_size(scene: &SceneBuilder) -> Outcome {
    // Who gets through a gap first is chance, so each figure is the mean of several queues.
    let clearing_time = |dt: f64| -> Outcome<f64> {
        let time = |count: u32| -> Outcome<f64> {
            let mut run = queue_at_a_gap(scene, count)?;
            run.dt = dt;
            run.finish(120.0)
        };
        Ok((8..18).map(time).sum::<Outcome<f64>>()? / 10.0)
    };
    let usual = clearing_time(0.1)?;
    for dt in [1.0 / 30.0, 1.0 / 120.0] {
        let time = clearing_time(dt)?;
        require!((time / usual - 1.0).abs() <= 0.1, "clearing took {usual:.1} s at dt 0.1, {time:.1} s at {dt:.3}");
    }

    let (mut split, mut whole) = (queue_at_a_gap(scene, 8)?, queue_at_a_gap(scene, 8)?);
    split.step_for(5.0)?;
    whole.world.step(5.0)?;
    require!(whole.bits() == split.bits(), "a step of 5 s is not fifty of 0.1 s");
    whole.world.step(0.0)?;
    require!(whole.world.step(-1.0).is_err() && whole.world.step(f64::NAN).is_err(), "a bad step was accepted");
    require!(whole.bits() == split.bits(), "a step of 0, or a refused one, moved someone");
    Ok(())
}
