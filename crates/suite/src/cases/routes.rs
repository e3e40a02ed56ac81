use glam::Vec2;
use passerby_core::Status;

use crate::run::Run;
use crate::scene_builder::{SceneBuilder, block};
use crate::{Outcome, require};

/// The wall at x = 6 has a gap of 0.8 m round y = 2, and one of 2 m round y = 8.
fn two_gaps(scene: &SceneBuilder) -> Outcome<Run> {
    scene.room([12.0, 10.0], &[([6.0, -1.0], [6.2, 1.6]), ([6.0, 2.4], [6.2, 7.0]), ([6.0, 9.0], [6.2, 11.0])])
}

pub(super) fn swept_off_the_route(scene: &SceneBuilder) -> Outcome {
    let pocket = [([6.0, 5.0], [10.0, 5.2]), ([9.8, 5.0], [10.0, 8.0]), ([6.0, 7.8], [10.0, 8.0])];
    let mut run = scene.room([20.0, 10.0], &pocket)?;
    let walker = run.add(scene.walker([1.0, 2.0], [19.0, 4.0]))?;
    run.step_for(3.0)?;
    run.world.place(walker, scene.at([9.0, 6.5]), Vec2::ZERO)?;
    run.finish(35.0).map(drop)
}

pub(super) fn body_size_ignored(scene: &SceneBuilder) -> Outcome {
    for (radius, wanted) in [(0.25, 2.0), (0.6, 8.0)] {
        let (mut run, mut crossed_at) = (two_gaps(scene)?, f32::NAN);
        run.add(scene.walker([2.0, 2.0], [10.0, 2.0]).with_radius(radius))?;
        run.finish_watching(40.0, |run| {
            let places = run.world.agents().map(|agent| run.place_of(agent));
            crossed_at = places.filter(|place| place.x < 6.1).fold(crossed_at, |_, place| place.y);
            Ok(())
        })?;
        require!((crossed_at - wanted).abs() < 1.0, "a body of radius {radius} passed the wall at y = {crossed_at}");
    }
    Ok(())
}

/// A sealed room whose door opens at 10 s, stepped and then jumped.
pub(super) fn unreachable_goal(scene: &SceneBuilder) -> Outcome {
    for jumps in [false, true] {
        let mut run = scene.room([12.0, 6.0], &[([6.0, -1.0], [6.2, 2.5]), ([6.0, 3.5], [6.2, 7.0])])?;
        let door = run.world.add_obstacle(scene.rectangle([6.0, 2.0], [6.2, 4.0])?);
        let walker = run.add(scene.walker([2.0, 3.0], [10.0, 3.0]))?;
        run.advance_to(9.9, jumps)?;
        run.step()?;
        let (status, place) = (run.agent(walker)?.status(), run.place_of(run.agent(walker)?));
        require!(status == Status::NoRoute && place.x < 6.0, "behind the closed door, it is {status:?} at {place}");
        run.world.remove_obstacle(door)?;
        run.finish(25.0)?;
    }
    Ok(())
}

/// The near gap is blocked at 2 s, in a run and then inside a jump.
pub(super) fn a_door_closes(scene: &SceneBuilder) -> Outcome {
    for jumps in [false, true] {
        let mut run = two_gaps(scene)?;
        let walkers = run.add_all(block([0.6, 0.8], 10, 5, 0.7).map(|at| scene.walker(at, [11.0, 2.0])))?;
        run.advance_to(2.0, jumps)?;
        run.world.add_obstacle(scene.rectangle([6.0, 1.0], [6.2, 3.0])?);
        run.advance_to(6.0, jumps)?;
        for walker in walkers {
            let place = run.place_of(run.agent(walker)?);
            require!(place.x < 6.0 || place.y > 5.0, "someone is at {place}, beyond the closed door");
        }
        run.finish(60.0)?;
    }
    Ok(())
}
