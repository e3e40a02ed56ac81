use glam::Vec2;
use passerby_core::{Error, Floor, Status};

use crate::run::Run;
use crate::scene_builder::{SceneBuilder, block};
use crate::{Outcome, require};

pub(super) fn l_corridor(scene: &SceneBuilder) -> Outcome<Run> {
    let corners = [[0.0, 0.0], [12.0, 0.0], [12.0, 12.0], [10.0, 12.0], [10.0, 2.0], [0.0, 2.0]];
    scene.run_on(Floor::new([scene.polygon(&corners)?]))
}

pub(super) fn stuck_at_a_corner(scene: &SceneBuilder) -> Outcome {
    let mut run = l_corridor(scene)?;
    run.add(scene.walker([1.0, 1.0], [11.0, 11.0]))?;
    run.finish(25.0).map(drop)
}

/// A hundred people and a door 0.8 m wide in a wall 0.1 m thick, walking and then sprinting.
pub(super) fn pushed_into_a_wall(scene: &SceneBuilder) -> Outcome {
    for speed in [1.3, 5.0] {
        let mut run = scene.room([12.0, 8.0], &[([8.0, -1.0], [8.1, 3.6]), ([8.0, 4.4], [8.1, 9.0])])?;
        run.add_all(block([0.8, 0.8], 100, 10, 0.7).map(|at| scene.walker(at, [11.0, 4.0]).with_speed(speed)))?;
        run.finish(300.0)?;
    }
    Ok(())
}

pub(super) fn winding_matters(scene: &SceneBuilder) -> Outcome {
    let walk = |square: &[[f32; 2]]| -> Outcome<_> {
        let mut floor = Floor::open();
        floor.add_obstacle(scene.polygon(square)?);
        let (mut run, mut track) = (scene.run_on(floor)?, Vec::new());
        run.add(scene.walker([0.0, 0.1], [10.0, 0.0]))?;
        run.finish_watching(20.0, |run| {
            track.push(run.bits());
            Ok(())
        })?;
        Ok(track)
    };
    let mut square = [[4.0, -1.0], [6.0, -1.0], [6.0, 1.0], [4.0, 1.0]];
    let anticlockwise = walk(&square)?;
    square.reverse();
    require!(walk(&square)? == anticlockwise, "the track depends on the order of an obstacle's corners");
    Ok(())
}

pub(super) fn sensing_through_walls(scene: &SceneBuilder) -> Outcome {
    let track = |with_another: bool| -> Outcome<Vec<Vec2>> {
        let mut run = scene.room([14.0, 6.0], &[([-1.0, 2.95], [15.0, 3.05])])?;
        let (walker, mut track) = (run.add(scene.walker([1.0, 2.6], [13.0, 2.6]))?, Vec::new());
        run.add_all(with_another.then(|| scene.walker([13.0, 3.4], [1.0, 3.4])))?;
        run.finish_watching(30.0, |run| {
            track.extend(run.world.agent(walker).map(|walker| walker.position()));
            Ok(())
        })?;
        Ok(track)
    };
    require!(track(true)? == track(false)?, "someone behind a wall changed the track");
    Ok(())
}

/// A start or a goal on a wall or a vertex, or a micrometre to either side, gives a walk or a named refusal.
pub(super) fn on_an_edge(scene: &SceneBuilder) -> Outcome {
    let spots = [[5.0, 0.0], [5.0, 2.0], [10.0, 2.0], [12.0, 0.0]].map(Vec2::from);
    for spot in spots.into_iter().flat_map(|spot| [-1e-6, 0.0, 1e-6].map(|nudge| spot + nudge)) {
        for walker in [scene.walker(spot, [8.0, 1.0]), scene.walker([8.0, 1.0], spot)] {
            let mut run = l_corridor(scene)?;
            let id = match run.world.spawn(walker) {
                Err(Error::OffFloor { .. }) => continue,
                spawned => spawned?,
            };
            run.step()?;
            if run.agent(id)?.status() != Status::NoRoute {
                run.finish(20.0).map_err(|cause| format!("to or from {spot}: {cause}"))?;
            }
        }
    }
    Ok(())
}
