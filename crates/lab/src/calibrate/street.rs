//! Recordings of streets, in which what counts is how people meet.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;

use glam::DVec2;
use passerby_files::read_text;
use passerby_scenario::Scenario;
use passerby_trajectory::{ReadOptions, Recording};

use super::encounters::{self, FIGURES, SAMPLE, Walk};
use super::target::{Evidence, Reading, Subject, Target};
use crate::Error;

const GOAL_RADIUS: f64 = 0.3;
/// The seconds that the simulated people get beyond the end of the recording.
const GRACE: f64 = 30.0;

/// A recording of people in the open, and who of them walk together.
///
/// Each is simulated from where and when they were first seen to where they were last seen, at their own mean speed.
/// The figures are how near strangers pass, how early they settle it, and how far apart companions walk.
#[derive(Clone, Debug)]
pub struct Street {
    name: String,
    scenario: Scenario,
    /// The group of each agent, in order of number.
    groups: Vec<Option<usize>>,
    real: [Option<f64>; 4],
}

impl Street {
    /// A recording, and the ids of the members of each group in it.
    pub fn new(recording: &Recording, groups: &[Vec<u64>]) -> Result<Self, Error> {
        let members = groups.iter().enumerate().flat_map(|(group, ids)| ids.iter().map(move |&id| (id, group)));
        let group_of: HashMap<u64, usize> = members.collect();
        let walks = encounters::walks(recording, |id| group_of.get(&id).copied())?;
        let real = encounters::figures(&walks);
        if real.iter().all(Option::is_none) {
            return Err(Error::new("nobody in this street passes a stranger or walks with a companion"));
        }
        let walks: Vec<&Walk> = walks.iter().filter(|walk| walk.points.len() >= 3).collect();
        let first = walks.iter().map(|walk| walk.first).min().unwrap_or(0);
        let time = |sample: usize| (sample + 1 - first) as f64 * SAMPLE;
        let end = walks.iter().map(|walk| time(walk.first + walk.points.len())).fold(0.0, f64::max);
        let mut text = format!("duration = {:.0}\n", end + GRACE);
        for walk in &walks {
            // Every second point, so that the tracker's jitter does not add to the speed.
            let strides = walk.points.windows(3).step_by(2).map(|points| points[0].distance(points[2]));
            let speed = (strides.clone().sum::<f64>() / strides.count() as f64 / (2.0 * SAMPLE)).max(0.05);
            let [position, goal] = [walk.points[0], walk.points[walk.points.len() - 1]].map(|at: DVec2| at.to_array());
            let _ = writeln!(text, "[[agent]]\nposition = {position:?}\ngoal = {goal:?}\ngoal_radius = {GOAL_RADIUS}");
            let _ = writeln!(text, "start = {:.1}\nspeed = {speed:.3}", time(walk.first));
            text.extend(walk.group.map(|group| format!("group = '{group}'\n")));
        }
        let (name, groups) = (recording.header().title.clone(), walks.iter().map(|walk| walk.group).collect());
        Ok(Self { name, scenario: Scenario::from_text(text)?, groups, real })
    }

    /// Reads a recording `NAME.txt` and, beside it, `NAME.groups.txt`, which has the ids of one group on each line.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let (path, list) = (path.as_ref(), path.as_ref().with_extension("groups.txt"));
        let recording = Recording::open(path, options)?;
        let group = |(line, number): (&str, usize)| {
            let id = |word: &str| {
                word.parse().map_err(|_| Error::about(word, "is not a person's id").on_line(number).in_file(&list))
            };
            line.split([' ', '\t', ',', ';']).map(str::trim).filter(|word| !word.is_empty()).map(id).collect()
        };
        let groups: Vec<Vec<u64>> = read_text(&list)?.lines().zip(1..).map(group).collect::<Result<_, _>>()?;
        Self::new(&recording, &groups).map_err(|error| error.in_file(path))
    }
}

impl Target for Street {
    fn subject(&self) -> Subject<'_> {
        Subject { name: &self.name, evidence: Evidence::Street, scenario: &self.scenario }
    }

    fn read(&self, scenario: &Scenario) -> Result<Vec<Reading>, Error> {
        let group_of = |number: u64| *self.groups.get(number as usize - 1)?;
        let simulated = encounters::figures(&encounters::walks(&scenario.build()?.record()?, group_of)?);
        Ok((0..FIGURES.len()).filter_map(|at| Some(Reading::new(FIGURES[at], self.real[at]?, simulated[at]))).collect())
    }
}
