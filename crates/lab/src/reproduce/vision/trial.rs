//! Runs of a scene of two or three people, and what is measured in them.

use glam::DVec2;
use passerby_core::{Random, Vec2};
use passerby_scenario::{Scenario, Simulation};
use passerby_trajectory::Sample;
use passerby_trajectory::figure::{Colour, Map};
use rayon::prelude::*;

use crate::Error;
use crate::reproduce::verdict::share;
use crate::reproduce::{failure, mean};

pub(super) const OVERTAKING: &str = include_str!("overtaking.toml");
pub(super) const MEETING: &str = include_str!("meeting.toml");
pub(super) const MERGING: &str = include_str!("merging.toml");

pub(super) const NOTE: &str = "Rings are the starts. Discs are the bodies when the gap is least.";
/// The paper's red, blue and green.
const COLOURS: [Colour; 3] = [Colour::RED, Colour::nth(0), Colour::GREEN];
/// How far a start is moved along each axis, in metres.
const JITTER: f32 = 0.1;

/// A scene under the `paper` preset, with these keys of the eye.
pub(super) fn scenario(scene: Scenario, model: &str, eye: &[(&str, impl ToString)]) -> Result<Scenario, Error> {
    let scene = scene.set("model.steering", model)?.set("model.preset", "paper")?;
    eye.iter().try_fold(scene, |scene, (key, value)| scene.set(&format!("params.vision.{key}"), value.to_string()))
}

/// One scene and one eye, from several starts. The first is the scene as written.
pub(super) struct Trials {
    scenario: Scenario,
    runs: Vec<Run>,
}

/// The frames for which everyone is on the floor, each in order of number.
struct Run {
    frames: Vec<Vec<Sample>>,
    /// Each person's whole way.
    tracks: Vec<Vec<[f64; 2]>>,
}

impl Trials {
    pub(super) fn run(scene: &str, model: &str, eye: &[(&str, i32)], starts: u64) -> Result<Self, Error> {
        let scenario = scenario(Scenario::from_text(scene)?, model, eye)?;
        let runs = (0..starts).into_par_iter().map(|start| Run::record(moved(&scenario, start)?));
        Ok(Self { runs: runs.collect::<Result<_, _>>()?, scenario })
    }

    /// For each start, the mean distance between a person's places in these trials and in `others`.
    pub(super) fn shifts_from(&self, others: &Self) -> Vec<f64> {
        let shift = |(ours, theirs): (&Run, &Run)| {
            let pairs = ours.frames.iter().flatten().zip(theirs.frames.iter().flatten());
            mean(pairs.map(|(ours, theirs)| distance(ours, theirs)))
        };
        self.runs.iter().zip(&others.runs).map(shift).collect()
    }

    /// The last person's least gap to anyone, as the mean of the runs. An overlap counts as 0.
    pub(super) fn gap(&self) -> f64 {
        mean(self.runs.iter().map(|run| least_gap(run.closest_frame()).max(0.0)))
    }

    /// The share of the runs in which the last person touches someone.
    pub(super) fn collisions(&self) -> f64 {
        share(&self.runs, |run| least_gap(run.closest_frame()) <= 0.0)
    }

    /// The cells under the headings "Gap (m)" and "Collisions".
    pub(super) fn cells(&self) -> [String; 2] {
        let runs = self.runs.len();
        [format!("{:.2}", self.gap()), format!("{:.0} of {runs}", self.collisions() * runs as f64)]
    }

    /// How far the last person displaces the others before it comes within half a metre of drawing level.
    pub(super) fn reaction_to_the_last(&self) -> Result<f64, Error> {
        self.against_runs_without_the_last(|run, undisturbed| {
            let mut reaction = 0.0_f64;
            for (frame, undisturbed) in run.frames.iter().zip(&undisturbed.frames) {
                let last = frame[frame.len() - 1];
                if undisturbed.iter().any(|other| last.position[0] > other.position[0] - 0.5) {
                    break;
                }
                reaction = frame.iter().zip(undisturbed).map(|(is, was)| distance(is, was)).fold(reaction, f64::max);
            }
            reaction
        })
    }

    /// How far apart a pair is when the first of them begins to walk differently for the other's being there.
    pub(super) fn distance_when_avoidance_begins(&self) -> Result<f64, Error> {
        self.against_runs_without_the_last(|run, alone| {
            let differs = |(frame, alone): &(&Vec<Sample>, &Vec<Sample>)| {
                DVec2::from(frame[0].velocity).distance(alone[0].velocity.into()) > 0.05
            };
            run.frames.iter().zip(&alone.frames).find(differs).map_or(0.0, |(frame, _)| distance(&frame[0], &frame[1]))
        })
    }

    /// The mean of `measure` over each run and its twin from which the last person is missing.
    fn against_runs_without_the_last(&self, measure: fn(&Run, &Run) -> f64) -> Result<f64, Error> {
        let one = |(start, run): (usize, &Run)| {
            let mut simulation = moved(&self.scenario, start as u64)?;
            let last = simulation.world().agents().max_by_key(|agent| agent.number()).map(|agent| agent.id());
            last.map(|last| simulation.world_mut().remove(last)).transpose().map_err(failure)?;
            Ok(measure(run, &Run::record(simulation)?))
        };
        Ok(mean(self.runs.par_iter().enumerate().map(one).collect::<Result<Vec<_>, Error>>()?))
    }

    /// The first run.
    pub(super) fn map(&self, title: String) -> Map {
        let (run, mut map) = (&self.runs[0], Map::new(title));
        for ((track, closest), colour) in run.tracks.iter().zip(run.closest_frame()).zip(COLOURS) {
            map = map.track(track.clone(), colour).mark(track[0], "", colour);
            map = map.disc(closest.position, closest.radius, colour);
        }
        let along = || run.tracks.iter().flatten().map(|point| point[0]);
        map.view([along().fold(0.0, f64::min).floor() - 1.0, -2.6], [along().fold(0.0, f64::max).ceil() + 1.0, 2.6])
    }
}

impl Run {
    fn record(mut simulation: Simulation) -> Result<Self, Error> {
        let recording = simulation.record()?;
        let everyone = recording.frames().next().map_or(0, |first| first.samples.len());
        let tracks =
            recording.tracks().map(|track| track.samples().map(|(_, sample)| sample.position).collect()).collect();
        let frames = recording.frames().map(|frame| frame.samples.to_vec()).take_while(|frame| frame.len() == everyone);
        Ok(Self { frames: frames.collect(), tracks })
    }

    fn closest_frame(&self) -> &[Sample] {
        self.frames.iter().min_by(|a, b| least_gap(a).total_cmp(&least_gap(b))).map_or(&[], Vec::as_slice)
    }
}

/// The scenario at frame 0 with everyone moved a little, unless `start` is 0.
fn moved(scenario: &Scenario, start: u64) -> Result<Simulation, Error> {
    let mut simulation = scenario.clone().set("seed", start)?.build()?;
    let people: Vec<_> = simulation.world().agents().filter(|_| start > 0).cloned().collect();
    for person in people {
        let mut random = Random::new(start, person.number().into(), "moved start");
        let position = person.position() + Vec2::new(random.between(-JITTER, JITTER), random.between(-JITTER, JITTER));
        simulation.world_mut().place(person.id(), position, Vec2::ZERO).map_err(failure)?;
    }
    Ok(simulation)
}

/// Between the last person's body and the nearest other.
fn least_gap(frame: &[Sample]) -> f64 {
    let Some((last, others)) = frame.split_last() else { return f64::INFINITY };
    others.iter().map(|other| distance(last, other) - last.radius - other.radius).fold(f64::INFINITY, f64::min)
}

fn distance(one: &Sample, other: &Sample) -> f64 {
    DVec2::from(one.position).distance(other.position.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gap_is_the_last_persons_however_close_the_others_are() {
        let walker = |y| format!("[[agent]]\nposition = [0, {y}]\ngoal = [5, {y}]\n");
        let trials = Trials::run(&[0.0, 0.5, 9.0].map(walker).concat(), "osv", &[], 1).unwrap();
        assert!(trials.gap() > 7.0 && trials.collisions() == 0.0, "{}", trials.gap());
    }
}
