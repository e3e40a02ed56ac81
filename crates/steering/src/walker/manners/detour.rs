//! Walking round people who are standing. Taken one at a time they form pockets that trap every local model.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec2;
use passerby_core::{Sighting, Situation, Subject, math};

use super::Manners;
use crate::encounter;

/// Bystanders farther off than this, in metres, are not yet in the way.
const REACH: f32 = 4.0;
/// The room that they are given, in metres. Someone who is nearer to one than the second is among them.
const BERTH: f32 = 0.2;
const AMONG: f32 = 0.12;
/// A wall this near behind bystanders, in metres, leaves no way round them.
const BEYOND: f32 = 1.5;
/// Without headway, asking for the way and trying the other way round alternate at this interval, in seconds.
const SECOND_THOUGHTS: f32 = 6.0;

/// One end of a line of bystanders: the turn to the left that clears it, and how far off it is.
#[derive(Clone, Copy, Default, PartialEq)]
struct End {
    turn: f32,
    distance: f32,
}

impl Manners {
    /// Turns the course to the nearer end of any unbroken line of bystanders across it. If there is no way round, the
    /// agent goes on, and they make way.
    #[inline]
    pub(super) fn go_round_bystanders(&self, situation: &mut Situation) {
        let is_still = |other: &Sighting| (other.subject == Subject::Agent) & (other.velocity.length_squared() < 0.01);
        // At the very start nobody has shown yet whether they want to get on.
        if situation.time() == 0.0 || (!situation.sightings.iter().any(is_still) && situation.touching.is_empty()) {
            return;
        }
        let is_bystander = |other: &&Sighting| {
            is_still(other)
                && other.offset.length() < REACH.min(situation.distance - other.radius)
                && situation.body(other).is_some_and(encounter::is_bystander)
        };
        let bystanders = situation.sightings.iter().chain(situation.touching).filter(is_bystander);
        let ([right, left], count) = line_across(situation, bystanders.clone());
        // One person alone is the model's business, and there is no way round a ring.
        if count == 0 || (count == 1 && situation.stalled < self.patience / 2.0) || left.turn - right.turn > 1.7 * PI {
            return;
        }
        let is_near = |other: &Sighting| other.offset.length() < situation.agent.radius() + other.radius + AMONG;
        let asks_for_way = self.give_way && situation.stalled % (2.0 * SECOND_THOUGHTS) < SECOND_THOUGHTS;
        if asks_for_way && (situation.stalled > self.patience || bystanders.clone().any(is_near)) {
            return;
        }
        // Counting the turn already made keeps someone going the way that they began.
        let turned = situation.course.angle_to(situation.agent.heading());
        let gives_up = situation.stalled > SECOND_THOUGHTS && situation.stalled % SECOND_THOUGHTS < 0.5;
        let [first, second] =
            if (left.turn + right.turn < 2.0 * turned) != gives_up { [left, right] } else { [right, left] };
        let ends = std::iter::once(first).chain((second.turn.abs() < FRAC_PI_2 / 2.0).then_some(second));
        let mut ways = ends.map(|end| (situation.course.rotate(math::direction(end.turn)), end.distance));
        if let Some((way, _)) = ways.find(|&(way, distance)| is_open(situation, way, distance)) {
            situation.course = way;
        }
    }
}

/// The right and the left end of the line of bystanders across the course, and how many are in it.
fn line_across<'a>(situation: &Situation, bystanders: impl Iterator<Item = &'a Sighting> + Clone) -> ([End; 2], usize) {
    let [mut right, mut left] = [End::default(); 2];
    loop {
        let (before, mut count) = ([right, left], 0);
        for other in bystanders.clone() {
            let (bearing, distance) = (situation.course.angle_to(other.offset), other.offset.length());
            let half = math::asin(((situation.agent.radius() + other.radius + BERTH) / distance).min(1.0));
            if bearing - half < left.turn && bearing + half > right.turn {
                count += 1;
                right = if bearing - half < right.turn { End { turn: bearing - half, distance } } else { right };
                left = if bearing + half > left.turn { End { turn: bearing + half, distance } } else { left };
            }
        }
        if [right, left] == before {
            return (before, count);
        }
    }
}

/// Whether no wall in view lies across the first `distance` metres along `way`, or [`BEYOND`] them.
fn is_open(situation: &Situation, way: Vec2, distance: f32) -> bool {
    let mut walls = situation.sightings.iter().chain(situation.touching).filter(|other| other.subject == Subject::Wall);
    !walls.any(|wall| {
        let across = way.perp_dot(wall.extent);
        let (along_wall, ahead) = (wall.offset.perp_dot(way) / across, wall.offset.perp_dot(wall.extent) / across);
        along_wall.abs() <= 1.0 && (0.0..distance + BEYOND).contains(&ahead)
    })
}
