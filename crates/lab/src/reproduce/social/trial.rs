//! A short run on open ground, kept frame by frame to be measured and drawn.

use glam::Vec2;
use passerby_core::{Agent, EventKind, World};
use passerby_trajectory::Point;
use passerby_trajectory::figure::{Colour, Map};

use crate::Error;
use crate::reproduce::failure;

pub(crate) const DT: f32 = 0.1;

/// One person in one frame.
#[derive(Clone, Debug)]
pub(crate) struct Pose {
    pub(crate) position: Vec2,
    pub(crate) velocity: Vec2,
    /// How many others it sees for itself.
    pub(crate) sees: usize,
    /// The outline of its view, as offsets.
    pub(crate) view: Vec<Vec2>,
}

impl Pose {
    pub(crate) fn draw_view(&self, map: Map, colour: Colour) -> Map {
        map.outline(self.view.iter().map(|&offset| point(self.position + offset)), colour)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Trial {
    /// Each person's poses from frame 0 until they arrive, in the order in which people were given.
    pub(crate) tracks: Vec<Vec<Pose>>,
    /// The frame and the place of each bump.
    pub(crate) bumps: Vec<(usize, Vec2)>,
    pub(crate) arrived: usize,
    /// Whether anyone agreed sides with another.
    pub(crate) coordinated: bool,
    radii: Vec<f32>,
}

impl Trial {
    /// Runs an empty `world` with these people until everybody has arrived, or for `seconds`. Looking at a frame
    /// perceives it a second time.
    pub(crate) fn run(world: &mut World, people: Vec<Agent>, seconds: f64) -> Result<Self, Error> {
        Self::run_with(world, people, seconds, |_| Ok(()))
    }

    /// As [`Self::run`], with `after_step` done to the world after each step.
    pub(crate) fn run_with(
        world: &mut World,
        people: Vec<Agent>,
        seconds: f64,
        after_step: fn(&mut World) -> Result<(), passerby_core::Error>,
    ) -> Result<Self, Error> {
        let radii = people.iter().map(Agent::radius).collect();
        let mut trial = Self { tracks: vec![Vec::new(); people.len()], radii, ..Self::default() };
        let ids: Vec<_> =
            people.into_iter().map(|agent| world.spawn(agent)).collect::<Result<_, _>>().map_err(failure)?;
        world.admit();
        for frame in 0..(seconds / f64::from(DT)).round() as usize {
            let looked = world.inspect(&ids, |scene, agent, sightings, view| {
                let sees = sightings.iter().filter(|seen| seen.body(scene).is_some() && !seen.secondhand).count();
                trial.tracks[agent.number() as usize - 1].push(Pose {
                    position: agent.position(),
                    velocity: agent.velocity(),
                    sees,
                    view,
                });
            });
            looked.and_then(|()| world.step(DT)).map_err(failure)?;
            trial.note_events(world, frame);
            after_step(world).map_err(failure)?;
            if world.is_at_rest() {
                break;
            }
        }
        trial.arrived = world.tally().arrived as usize;
        Ok(trial)
    }

    fn note_events(&mut self, world: &World, frame: usize) {
        for event in world.events() {
            self.coordinated |= matches!(event.kind, EventKind::Coordination(_));
            // Both get the event.
            if let EventKind::Bump(other) = event.kind
                && event.agent < other
                && let Some(pose) = self.tracks[event.number as usize - 1].last()
            {
                let there = world.agent(other).map_or(pose.position, Agent::position);
                self.bumps.push((frame, pose.position.midpoint(there)));
            }
        }
    }

    /// The frame in which two people are nearest, and the offset from the first to the second then.
    pub(crate) fn closest(&self, first: usize, second: usize) -> (usize, Vec2) {
        let offsets = self.tracks[first].iter().zip(&self.tracks[second]).map(|(a, b)| b.position - a.position);
        offsets.enumerate().min_by(|a, b| a.1.length().total_cmp(&b.1.length())).unwrap_or_default()
    }

    /// Draws the tracks and bumps up to `frame`, and everyone's body then.
    pub(crate) fn draw(&self, mut map: Map, frame: usize, colour: impl Fn(usize) -> Colour) -> Map {
        for (person, track) in self.tracks.iter().enumerate() {
            map = map.track(track.iter().take(frame + 1).map(|pose| point(pose.position)), colour(person));
            if let Some(pose) = track.get(frame) {
                map = map.disc(point(pose.position), self.radii[person].into(), colour(person));
            }
        }
        let bumps = self.bumps.iter().filter(|bump| bump.0 <= frame);
        bumps.fold(map, |map, bump| map.mark(point(bump.1), "", Colour::RED))
    }

    /// Draws everyone's field of view in `frame`.
    pub(crate) fn draw_views(&self, map: Map, frame: usize, colour: impl Fn(usize) -> Colour) -> Map {
        let poses = self.tracks.iter().enumerate().filter_map(|(person, track)| Some((person, track.get(frame)?)));
        poses.fold(map, |map, (person, pose)| pose.draw_view(map, colour(person)))
    }

    /// Draws where everyone in `frame` would get to in `seconds`.
    pub(crate) fn draw_rays(&self, map: Map, frame: usize, seconds: f32) -> Map {
        self.tracks.iter().filter_map(|track| track.get(frame)).fold(map, |map, pose| {
            map.track([pose.position, pose.position + pose.velocity * seconds].map(point), Colour::GREY)
        })
    }
}

fn point(position: Vec2) -> Point {
    position.as_dvec2().into()
}
