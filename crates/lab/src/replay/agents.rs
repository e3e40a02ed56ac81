//! The people of a recording, as a scenario.

use std::fmt::Write;

use passerby_scenario::{Scenario, Summary};
use passerby_trajectory::{Point, Recording, Sample, Track};

use crate::Error;

/// Tracks are of heads, which lean nearer to a wall than a body can stand. In metres.
const WALL_CLEARANCE: f32 = 0.24;
/// A track that starts or ends further than this from the floor is on another plan. In metres.
const FURTHEST_OFF: f64 = 2.0;
const GOAL_RADIUS: f64 = 0.5;
/// The simulated people may take this many times as long as the real ones.
const PATIENCE: f64 = 2.5;

/// Everybody enters when and where they were first seen, and heads for where they were last seen.
#[derive(Debug)]
pub(super) struct RecordedAgents {
    pub(super) scenario: Scenario,
    /// The recording, with its clock set to start at zero as the simulation's does.
    pub(super) real: Recording,
    /// Each agent's id in the recording and its goal, in order of both number and id.
    identities: Vec<(u64, Point)>,
}

impl RecordedAgents {
    pub(super) fn new(recording: &Recording, free_speed: f64) -> Result<Self, Error> {
        // Each person's own speeds are what is to be predicted, so preferred speeds are drawn.
        let (least, most) = ((free_speed - 0.55).clamp(0.1, 0.9), (free_speed + 0.45).max(2.0));
        let speed = format!("{{ mean = {free_speed:?}, sd = 0.2, min = {least:.2}, max = {most:.2} }}");
        let real = from_time_zero(recording)?;
        let (header, duration) = (real.header(), (PATIENCE * real.duration()).max(10.0).round());
        let mut text = format!("duration = {duration}\n");
        if !header.plan.walkable.is_empty() {
            text += &format!("[world]\nwalkable = \"{}\"\n", header.plan.to_wkt());
        }
        let prepared = Scenario::from_text(text.clone())?.build()?;
        let floor = prepared.world().floor();
        let on_floor = |sample: &Sample| {
            if floor.is_open() {
                return Ok(sample.position);
            }
            let free =
                floor.nearest_free(prepared.to_world(sample.position), WALL_CLEARANCE).map(|at| prepared.to_map(at));
            free.filter(|&free| distance(free, sample.position) < FURTHEST_OFF).ok_or_else(|| off_the_plan(sample))
        };
        let mut identities = Vec::new();
        for track in real.tracks() {
            let (position, goal) = (on_floor(track.first().1)?, on_floor(track.last().1)?);
            let start = header.time_of(track.first().0);
            let _ = writeln!(text, "[[agent]]\nposition = {position:?}\ngoal = {goal:?}\nstart = {start:?}");
            let _ = writeln!(text, "goal_radius = {GOAL_RADIUS}\nspeed = {speed}");
            identities.push((track.id(), goal));
        }
        Ok(Self { scenario: Scenario::from_text(text)?, real, identities })
    }

    /// Runs a variant of [`Self::scenario`]. Returns its tracks under the real people's ids, and how it went.
    pub(super) fn simulate(&self, scenario: &Scenario) -> Result<(Recording, Summary), Error> {
        let mut simulation = scenario.build()?;
        let header = simulation.header().title(format!("simulated: {}", simulation.summary().steering));
        let mut recording = Recording::new(header.plan(self.real.header().plan.clone()))?;
        let real_id = |number: u64| Some(self.identities.get(number as usize - 1)?.0);
        loop {
            let mut samples = simulation.samples();
            for sample in &mut samples {
                sample.id = real_id(sample.id).ok_or_else(|| Error::new("a replay cannot have people added to it"))?;
                sample.gaze_target_id = sample.gaze_target_id.and_then(real_id);
            }
            recording.push_frame(simulation.frame(), &samples)?;
            if simulation.is_over() {
                return Ok((recording, simulation.summary()));
            }
            simulation.step()?;
        }
    }

    /// How long each took to come within reach of their goal, or else how long they were seen for.
    pub(super) fn travel_times<'a>(&'a self, recording: &'a Recording) -> impl Iterator<Item = f64> {
        recording.tracks().filter_map(|track| {
            let goal =
                self.identities[self.identities.binary_search_by_key(&track.id(), |identity| identity.0).ok()?].1;
            let arrival = track.samples().find(|(_, sample)| distance(sample.position, goal) <= GOAL_RADIUS);
            Some(recording.header().time_of(arrival.unwrap_or(track.last()).0 - track.first().0))
        })
    }

    /// The distance between each real person and the simulated one, for every real sample. One who has not entered
    /// yet, or has left, counts as standing at that end of its track.
    pub(super) fn displacements<'a>(&'a self, simulated: &'a Recording) -> impl Iterator<Item = f64> {
        let tracks: Vec<Track> = simulated.tracks().collect();
        let frames_per_real_frame = simulated.header().frame_rate / self.real.header().frame_rate;
        let apart = move |real: Track| {
            let track = tracks[tracks.binary_search_by_key(&real.id(), |track| track.id()).ok()?];
            let path: Vec<(u64, &Sample)> = track.samples().collect();
            let distances = real.samples().map(|(frame, sample)| {
                let frame = (frame as f64 * frames_per_real_frame).round() as u64;
                let at = path.partition_point(|step| step.0 < frame).min(path.len() - 1);
                distance(path[at].1.position, sample.position)
            });
            Some(distances.collect::<Vec<_>>())
        };
        self.real.tracks().filter_map(apart).flatten()
    }
}

fn from_time_zero(recording: &Recording) -> Result<Recording, Error> {
    let mut frames = recording.frames().skip_while(|frame| frame.samples.is_empty()).peekable();
    let first = frames.peek().ok_or_else(|| Error::new("the recording has nobody in it"))?.number;
    let mut shifted = Recording::new(recording.header().clone().title("real"))?;
    frames.try_for_each(|frame| shifted.push_frame(frame.number - first, frame.samples))?;
    Ok(shifted)
}

fn off_the_plan(sample: &Sample) -> Error {
    let (id, [x, y]) = (sample.id, sample.position);
    Error::new(format!(
        "person {id} at ({x:.2}, {y:.2}) is far off the floor: do the plan and the recording share units and axes?"
    ))
}

fn distance(a: Point, b: Point) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}
