use passerby_core::{Goal, Place};

use crate::run::Run;
use crate::scene_builder::{SceneBuilder, block};
use crate::{Outcome, require};

/// Two rooms, with a door of 1.4 m at x = 6.
fn two_rooms(scene: &SceneBuilder) -> Outcome<Run> {
    scene.room([13.0, 7.0], &[([6.0, -1.0], [6.2, 2.8]), ([6.0, 4.2], [6.2, 8.0])])
}

/// Twenty are to stay in a circle that begins just behind the door.
pub(super) fn arrived_behind_a_door(scene: &SceneBuilder) -> Outcome {
    let (mut run, goal) = (two_rooms(scene)?, Goal::new(Place::disc(scene.at([9.5, 3.5]), 2.8)).and_stay());
    run.add_all(block([1.0, 1.5], 20, 5, 0.9).map(|at| scene.bystander(at).with_goal(goal.clone())))?;
    run.finish(90.0)?;
    let left_behind = run.world.agents().filter(|agent| run.place_of(agent).x < 6.2).count();
    require!(left_behind == 0, "{left_behind} arrived before the door");
    Ok(())
}

/// The finish line is thinner than a step.
pub(super) fn stepped_over(scene: &SceneBuilder) -> Outcome {
    let (mut run, line) = (scene.room([12.0, 4.0], &[])?, Place::area(scene.rectangle([6.0, 0.0], [6.02, 4.0])?));
    run.add_all(block([0.5, 0.7], 8, 4, 0.87).map(|at| scene.bystander(at).with_goal(line.clone())))?;
    let none_beyond = |run: &Run| {
        require!(run.world.agents().all(|agent| run.place_of(agent).x < 6.03), "someone crossed the line and walks on");
        Ok(())
    };
    run.finish_watching(20.0, none_beyond).map(drop)
}

/// An obstacle comes down on the queue at a door, and goes again. Each step checks that bodies are apart.
pub(super) fn stacked_by_an_obstacle(scene: &SceneBuilder) -> Outcome {
    let mut run = two_rooms(scene)?;
    run.add_all(block([2.5, 1.5], 20, 5, 0.7).map(|at| scene.walker(at, [12.0, 3.5])))?;
    run.step_for(1.0)?;
    let obstacle = run.world.add_obstacle(scene.rectangle([3.5, 1.0], [6.2, 6.0])?);
    run.step_for(1.0)?;
    run.world.remove_obstacle(obstacle)?;
    run.finish(90.0).map(drop)
}
