//! Figs. 6 to 9: a flock with no goal, on a floor that wraps round.

use std::f32::consts::TAU;

use glam::Vec2;
use passerby_core::{Agent, Random, World};
use passerby_trajectory::figure::{Colour, Figure, Map};
use rayon::prelude::*;

use super::{CROWD, Report, SPEEDS, Variant, walker};
use crate::Error;
use crate::reproduce::social::trial::{DT, Pose, Trial};
use crate::reproduce::{mean, means};
use passerby_files::TextTable;

/// From the middle of the floor to its edges, in metres.
const HALF_WIDTH: f32 = 10.0;
const FRAMES: usize = 600;
/// The flock has formed by this frame.
const SETTLED: usize = 300;

/// People of all speeds, a little off a grid, who set out in any direction.
fn flock(seed: u64) -> Vec<Agent> {
    let (mut random, columns) = (Random::new(seed, 0, "flock"), CROWD.isqrt() + 1);
    let person = |place: usize| {
        let cell =
            Vec2::new((place % columns) as f32 + random.unit() / 2.0, (place / columns) as f32 + random.unit() / 2.0);
        let (start, way) =
            ((cell / columns as f32 * 2.0 - 1.0) * HALF_WIDTH, Vec2::from_angle(random.between(0.0, TAU)));
        // The world moves only those who have a goal. A wanderer ignores it.
        walker(start, start + way * 1e3, random.between(SPEEDS.0, SPEEDS.1))
    };
    (0..CROWD).map(person).collect()
}

/// Whoever leaves at one edge comes in at the other, as in the program that the paper builds on.
fn wrap(world: &mut World) -> Result<(), passerby_core::Error> {
    let outside = world.agents().filter(|agent| agent.position().abs().max_element() > HALF_WIDTH);
    let outside: Vec<_> = outside.map(|agent| (agent.id(), agent.position(), agent.velocity())).collect();
    outside.into_iter().try_for_each(|(id, position, velocity)| {
        world.place(id, (position + HALF_WIDTH).rem_euclid(Vec2::splat(2.0 * HALF_WIDTH)) - HALF_WIDTH, velocity)
    })
}

fn fly(variant: Variant, seed: u64) -> Result<Trial, Error> {
    Trial::run_with(&mut variant.world(seed, true)?.0, flock(seed), FRAMES as f64 * f64::from(DT), wrap)
}

/// Once the flock has formed: its unison, the degrees a second by which its members turn, and its bumps.
fn measures(trial: &Trial) -> [f64; 3] {
    let way = |pose: &Pose| pose.velocity.normalize_or_zero();
    let unison =
        |frame: usize| trial.tracks.iter().map(|track| way(&track[frame])).sum::<Vec2>().length() / CROWD as f32;
    let steps = trial.tracks.iter().flat_map(|track| track[SETTLED..].windows(2));
    let turn = |step: &[Pose]| way(&step[0]).perp_dot(way(&step[1])).atan2(way(&step[0]).dot(way(&step[1])));
    let bumps = trial.bumps.iter().filter(|bump| bump.0 >= SETTLED).count();
    [mean((SETTLED..FRAMES).map(unison)), mean(steps.map(|step| turn(step).abs().to_degrees() / DT)), bumps as f64]
}

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    let (title, seeds) = ("Figures 6 to 9: a flock with no goal", if report.quick { 2 } else { 20 });
    report.section(title);
    report.paragraph(&format!(
        "{CROWD} wanderers at {} to {} m/s set out in all directions on a floor of 20 x 20 m that wraps round. The \
         figures are for the second half of a minute, and are means of {seeds} runs. Unison is the length of the mean \
         direction: 1 if all go one way. Under a triangle, the flocking rules too act only on those it notices.",
        SPEEDS.0, SPEEDS.1
    ));
    let mut table = TextTable::new(["Perception", "Unison", "Turning, degrees a second", "Bumps"]);
    let mut figure =
        Figure::new(title).panel_size(420, 440).note("Seed 1, after 60 s, with the last 2 s of each track.");
    let (mut results, mut shown) = (Vec::new(), Trial::default());
    for variant in Variant::ALL {
        let mut trials = (1..=seeds).into_par_iter().map(|seed| fly(variant, seed)).collect::<Result<Vec<_>, _>>()?;
        let [unison, turning, bumps] = means(trials.iter().map(measures));
        table.row([variant.name().to_owned(), format!("{unison:.2}"), format!("{turning:.1}"), format!("{bumps:.1}")]);
        results.push((unison, bumps));
        shown = trials.swap_remove(0);
        figure = figure.panel(last_moment(variant.name(), &shown, 20));
    }
    report.table(&table);
    report.figure("flock", &figure)?;
    rays_and_triangles(report, &shown)?;
    let (plain, dynamic) = (results[0], results[2]);
    report.verdict("Fig. 8", &[("A plain flock moves in unison, of 0.8 or more", plain.0 >= 0.8)]);
    report.verdict(
        "Fig. 9",
        &[
            ("With the triangle it is less in unison, by 0.05 or more", dynamic.0 <= plain.0 - 0.05),
            ("It bumps less", dynamic.1 < plain.1),
            ("It is free of collisions", dynamic.1 == 0.0),
        ],
    );
    Ok(())
}

fn rays_and_triangles(report: &mut Report, trial: &Trial) -> Result<(), Error> {
    let (frame, look_ahead) = (FRAMES - 1, passerby_steering::Triangle::default().look_ahead);
    let rays = trial.draw_rays(last_moment("Figure 6: rays", trial, 0), frame, look_ahead);
    let poses: Vec<&Pose> = trial.tracks.iter().map(|track| &track[frame]).collect();
    let triangles = poses.iter().step_by(6).fold(last_moment("Figure 7: triangles", trial, 0), |map, pose| {
        pose.draw_view(map, if pose.sees > 0 { Colour::RED } else { Colour::GREEN })
    });
    let figure = Figure::new("").panel(rays).panel(triangles).panel_size(480, 500);
    report.figure("triangles", &figure.note("One triangle in six is drawn. Red: a ray meets it."))?;

    let by_speed = |a: &&&Pose, b: &&&Pose| a.velocity.length().total_cmp(&b.velocity.length());
    let shape = |pose: &&Pose| ((pose.view[0] + pose.view[1]).length(), pose.view[0].distance(pose.view[1]));
    let [slow, fast] = [poses.iter().min_by(by_speed), poses.iter().max_by(by_speed)].map(|pose| pose.map(shape));
    let (slow, fast) = slow.zip(fast).unwrap_or_default();
    let claims = [
        ("The fastest looks farther than the slowest", fast.0 > slow.0),
        ("Its triangle is narrower", fast.1 < slow.1),
        ("Rays that meet a triangle are noticed", poses.iter().any(|pose| pose.sees > 0)),
    ];
    report.verdict("Figs. 6, 7", &claims);
    Ok(())
}

/// Everybody in the last frame, with this many frames of track behind them, less any that crosses an edge.
fn last_moment(title: &str, trial: &Trial, tail: usize) -> Map {
    let corner = f64::from(HALF_WIDTH) + 0.5;
    trial.tracks.iter().fold(Map::new(title).view([-corner; 2], [corner; 2]), |map, track| {
        let here = track[FRAMES - 1].position;
        let behind = track.iter().rev().take(tail + 1).take_while(|pose| pose.position.distance(here) < HALF_WIDTH);
        let map = map.track(behind.map(|pose| pose.position.as_dvec2().into()), Colour::nth(0));
        map.disc(here.as_dvec2().into(), Agent::DEFAULT_RADIUS.into(), Colour::nth(0))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wanderers_fall_into_step_and_keep_walking_whatever_their_goals() {
        for seed in 1..=3 {
            let trial = fly(Variant::SeparationAlone, seed).unwrap();
            let speed = mean(trial.tracks.iter().map(|track| track[FRAMES - 1].velocity.length()));
            let [unison, ..] = measures(&trial);
            assert!(unison > 0.7 && (1.1..1.6).contains(&speed), "seed {seed}: {unison} at {speed} m/s");
        }
    }
}
