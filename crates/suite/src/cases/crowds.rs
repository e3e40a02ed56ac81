use std::collections::BTreeMap;
use std::f32::consts::TAU;

use glam::Vec2;
use passerby_core::{Agent, EventKind, Goal, Random};

use crate::run::Run;
use crate::scene_builder::{RADIUS, SceneBuilder, block};
use crate::{Outcome, require};

pub(super) fn round_circle(count: u32, radius: f32) -> impl Iterator<Item = Vec2> {
    (0..count).map(move |at| Vec2::from_angle(TAU * at as f32 / count as f32) * radius)
}

/// People before a gap of 0.8 m in the middle of a corridor.
pub(super) fn queue_at_a_gap(scene: &SceneBuilder, count: u32) -> Outcome<Run> {
    let mut run = scene.room([10.0, 3.0], &[([6.0, -1.0], [6.2, 1.1]), ([6.0, 1.9], [6.2, 4.0])])?;
    run.add_all(block([0.5, 0.5], count, 4, 0.66).map(|at| scene.walker(at, [9.3, 1.5])))?;
    Ok(run)
}

pub(super) fn pinned_beside_a_gap(scene: &SceneBuilder) -> Outcome {
    let mut last_departure = 0.0;
    let watch = |run: &Run| {
        if !run.world.departed().is_empty() {
            last_departure = run.world.time();
        }
        require!(run.world.time() - last_departure < 10.0, "nobody left for 10 s after {last_departure:.1} s");
        Ok(())
    };
    queue_at_a_gap(scene, 30)?.finish_watching(120.0, watch).map(drop)
}

pub(super) fn perfect_symmetry(scene: &SceneBuilder) -> Outcome {
    let swap = |y: f32| vec![scene.walker([1.0, y], [11.0, y]), scene.walker([11.0, y], [1.0, y])];
    let circle: Vec<Agent> = round_circle(8, 5.0).map(|at| scene.walker(at, -at)).collect();
    for (corridor, walkers) in [(false, swap(0.0)), (true, swap(0.6)), (false, circle)] {
        let time = || -> Outcome<f64> {
            let mut run = if corridor { scene.room([12.0, 1.2], &[])? } else { scene.open_ground()? };
            run.add_all(walkers.clone())?;
            run.finish(30.0)
        };
        require!(time()? == time()?, "the same scene took different times");
    }
    Ok(())
}

/// Five stand across the way with gaps too narrow for a body.
pub(super) fn a_standing_row(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.open_ground()?;
    let walker = run.add(scene.walker([0.0, 0.0], [10.0, 0.0]))?;
    run.add_all(block([5.0, -1.1], 5, 5, 0.55).map(|at| scene.bystander(at)))?;
    let goes_round = |run: &Run| {
        let place = run.world.agent(walker).map_or(Vec2::ZERO, |walker| run.place_of(walker));
        require!((place.x - 5.0).abs() > 0.15 || place.y.abs() > 1.2, "it pushed through the row at {place}");
        Ok(())
    };
    run.finish_watching(25.0, goes_round).map(drop)
}

pub(super) fn one_spot(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.open_ground()?;
    run.add_all((0..40).map(|_| scene.walker([0.0, 0.0], [6.0, 0.0])))?;
    run.finish(120.0)?;
    require!(run.world.tally().arrived == 40, "only {} of 40 arrived", run.world.tally().arrived);
    Ok(())
}

/// A perception that keeps only so many neighbours must keep the nearest, even one who came last.
pub(super) fn nearest_is_dropped(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.open_ground()?;
    let viewer =
        run.add(scene.walker([0.0, 0.0], [3.0, 0.0]).with_heading(scene.placement.transform_vector2(Vec2::X)))?;
    run.add_all(round_circle(40, 4.0).map(|at| scene.bystander(at)))?;
    let nearest = run.add(scene.bystander([0.8, 0.0]))?;
    run.world.admit();
    let mut perceived = false;
    run.world.inspect(&[viewer], |scene, _, sightings, _| {
        perceived = sightings.iter().filter_map(|sighting| sighting.body(scene)).any(|body| body.id == nearest);
    })?;
    require!(perceived, "the nearest of 41 people was not perceived");
    Ok(())
}

/// Thirty share one goal and stay there.
pub(super) fn never_settles(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.open_ground()?;
    let goal = Goal::new(scene.at([10.0, 2.0])).and_stay();
    run.add_all(block([0.0, 0.0], 30, 6, 0.8).map(|at| scene.bystander(at).with_goal(goal.clone())))?;
    run.step_for(50.0)?;
    let mut moved = BTreeMap::new();
    for _ in 0..100 {
        run.step()?;
        for agent in run.world.agents() {
            *moved.entry(agent.number()).or_insert(0.0) += agent.position().distance(agent.position_between(0.0));
        }
    }
    let most = moved.into_values().fold(0.0, f32::max);
    require!(most < 0.1, "someone moved {most:.2} m in the last 10 s");
    require!(run.world.is_at_rest(), "some have not arrived");
    Ok(())
}

/// Two sources on one square metre, each sending ten people a second.
pub(super) fn crowded_sources(scene: &SceneBuilder) -> Outcome {
    let (mut run, mut random) = (scene.open_ground()?, Random::new(1, 0, "crowded sources"));
    for turn in 0..60 {
        let (from, to) = ([random.unit(), random.unit()], [if turn % 2 == 0 { 8.0 } else { -7.0 }, 0.5]);
        run.add(scene.walker(from, to).with_start(f64::from(turn / 2) / 10.0))?;
    }
    let born_apart = |run: &Run| {
        for event in run.world.events().iter().filter(|event| event.kind == EventKind::Entered) {
            let birthplace = run.agent(event.agent)?.position_between(0.0);
            let others = run.world.agents().filter(|other| other.id() != event.agent);
            let nearest = others.map(|other| other.position_between(0.0).distance(birthplace)).fold(9.0, f32::min);
            require!(nearest > 2.0 * RADIUS - 1e-3, "someone entered {nearest:.2} m from another");
        }
        Ok(())
    };
    run.finish_watching(120.0, born_apart)?;
    require!(run.world.tally().arrived == 60, "only {} of 60 arrived", run.world.tally().arrived);
    Ok(())
}

/// Someone stands in a doorway. They must let a walker through, and then go back.
pub(super) fn standing_in_a_doorway(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.room([12.0, 6.0], &[([6.0, -1.0], [6.2, 2.6]), ([6.0, 3.4], [6.2, 7.0])])?;
    let bystander = run.add(scene.bystander([6.1, 3.0]))?;
    run.add(scene.walker([2.0, 2.0], [11.0, 3.0]))?;
    run.finish(25.0)?;
    run.step_for(12.0)?;
    let place = run.place_of(run.agent(bystander)?);
    require!(place.distance(Vec2::new(6.1, 3.0)) < 0.3, "the bystander ended at {place}");
    Ok(())
}

/// One walker comes against a steady stream in a passage for one. The stream lasts twice as long as they may take.
pub(super) fn starved_by_a_stream(scene: &SceneBuilder) -> Outcome {
    let mut run = scene.room([16.0, 6.0], &[([6.0, -1.0], [9.0, 2.6]), ([6.0, 3.4], [9.0, 7.0])])?;
    run.add_all((0..40).map(|turn| scene.walker([1.0, 2.0], [15.0, 4.0]).with_start(2.5 * f64::from(turn))))?;
    let walker = run.add(scene.walker([15.0, 1.0], [1.0, 5.0]).with_start(8.0))?;
    run.step_for(58.0)?;
    require!(run.world.agent(walker).is_none(), "the walker is still at {}", run.place_of(run.agent(walker)?));
    Ok(())
}
