use glam::Vec2;
use passerby_core::{Agent, Error};

use super::crowds::round_circle;
use crate::run::Run;
use crate::scene_builder::{SceneBuilder, block};
use crate::{Outcome, require};

/// A circle of people who must get past each other and a pillar.
fn busy_square(scene: &SceneBuilder, count: u32) -> Outcome<Run> {
    let mut run = scene.open_ground()?;
    run.world.add_obstacle(scene.rectangle([1.0, 1.0], [2.0, 2.0])?);
    run.add_all(round_circle(count, 6.0).map(|at| scene.walker(at, -at * 10.0)))?;
    Ok(run)
}

pub(super) fn threads_change_results(scene: &SceneBuilder) -> Outcome {
    const COUNT: u32 = 60;
    let result = |threads: usize, stranger: Option<Agent>| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(|| -> Outcome<_> {
            let mut run = busy_square(scene, COUNT)?;
            run.add_all(stranger)?;
            run.step_for(8.0)?;
            Ok(run.bits()[..COUNT as usize].to_vec())
        })
    };
    let alone = result(1, None)?;
    require!(result(2, None)? == alone && result(8, None)? == alone, "the number of threads changed the run");
    let stranger = scene.walker([-300.0, -200.0], [-300.0, -250.0]);
    require!(result(1, Some(stranger))? == alone, "someone out of everyone's range changed the run");
    Ok(())
}

pub(super) fn no_resume(scene: &SceneBuilder) -> Outcome {
    let mut unbroken = busy_square(scene, 16)?;
    // Latecomers make sure that the saved moment has people in mid-encounter, and people still to come.
    for start in [16.0, 30.0] {
        unbroken.add_all(round_circle(12, 4.0).map(|at| scene.walker(at, -at * 10.0).with_start(start)))?;
    }
    unbroken.step_for(20.0)?;
    let mut resumed = scene.open_ground()?;
    resumed.world.restore(unbroken.world.snapshot())?;
    unbroken.step_for(20.0)?;
    resumed.step_for(20.0)?;
    require!(resumed.bits() == unbroken.bits(), "a run that was saved and resumed differs from an unbroken one");
    Ok(())
}

pub(super) fn stale_ids(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.open_ground()?;
    let ids = run.add_all(block([0.0, 0.0], 3, 3, 1.0).map(|at| scene.walker(at, at + Vec2::X * 9.0)))?;
    run.step_for(1.0)?;
    run.world.remove(ids[0])?;
    let newcomer = run.add(scene.walker([0.0, 5.0], [9.0, 5.0]))?;
    run.step()?;
    let refused = matches!(run.world.set_speed(ids[0], 0.0), Err(Error::NoSuchAgent(_)));
    require!(refused && run.world.agent(ids[0]).is_none(), "the id of a removed agent reached another");
    for id in [ids[1], ids[2], newcomer] {
        run.world.remove(id)?;
    }
    run.step_for(1.0)
}

/// The host drives a player through a crowd, and then drops it into the middle of it.
pub(super) fn a_body_that_will_not_yield(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.open_ground()?;
    let crowd = run.add_all(block([0.0, -2.0], 36, 6, 0.8).map(|at| scene.walker(at, at + Vec2::X * 14.0)))?;
    let (mut place, velocity) = (scene.at([8.0, 0.0]), scene.placement.transform_vector2(Vec2::new(-1.5, 0.0)));
    let player = run.add(scene.bystander([8.0, 0.0]).driven())?;
    for step in 0..70 {
        place = if step == 50 { run.agent(crowd[20])?.position() } else { place + velocity * 0.1 };
        run.world.place(player, place, velocity)?;
        run.step()?;
        require!(run.agent(player)?.position() == place, "the player was displaced");
        let speed = |agent: &Agent| agent.position().distance(agent.position_between(0.0)) / 0.1;
        let fastest = run.world.agents().filter(|agent| agent.id() != player).map(speed).fold(0.0, f32::max);
        require!(fastest < 1.5 * Agent::DEFAULT_SPEED, "someone was thrown at {fastest:.1} m/s");
    }
    run.finish(60.0).map(drop)
}
