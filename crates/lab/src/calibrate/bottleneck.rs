//! Published flows through gaps.

use std::path::Path;

use passerby_scenario::Scenario;
use passerby_trajectory::{Polygon, measure};

use super::target::{Evidence, Reading, Subject, Target, read_table};
use crate::Error;

const WIDTH: &str = "width_m";
const LENGTH: &str = "length_m";
const FLOW: &str = "flow_persons_per_s";
/// People a square metre at the start, as in the Jülich experiments, and the most that any of their recordings shows.
const FIRST_DENSITY: f64 = 2.6;
const MOST_DENSITY: f64 = 7.4;
/// The density is that of the square metre before the gap, averaged over this many seconds.
const WINDOW: f64 = 10.0;

/// A gap in a wall, and the flow that was measured through it from the first person to the last.
///
/// It is simulated with 40 people, and 60 more for each metre of its width, who start in a square before it.
#[derive(Clone, Debug)]
pub struct Bottleneck {
    name: String,
    length: f64,
    flow: f64,
    scenario: Scenario,
}

impl Bottleneck {
    /// A gap of this `width` and `length`, in metres, that passes `flow` people a second.
    pub fn new(width: f64, length: f64, flow: f64) -> Result<Self, Error> {
        for (name, value, low, high) in
            [(WIDTH, width, 0.35, 10.0), (LENGTH, length, 0.01, 20.0), (FLOW, flow, 0.01, 100.0)]
        {
            if !(low..=high).contains(&value) {
                return Err(Error::about(name, &format!("must be between {low} and {high}, not {value}")));
            }
        }
        let count = (40.0 + 60.0 * width).round();
        let (half, side, end) = (width / 2.0, (count / FIRST_DENSITY).sqrt() / 2.0, length + 5.0);
        let scenario = Scenario::from_text(format!(
            "duration = 300
             world.walkable = 'POLYGON ((-20 -10, {end} -10, {end} 10, -20 10, -20 -10))'
             obstacle = [{{ area = [[0, {half}], [{length}, 11]] }}, {{ area = [[0, -{half}], [{length}, -11]] }}]
             exit = [{{ area = [[{}, -10], [{end}, 10]] }}]
             crowd = [{{ count = {count}, area = [[-1, {side}], [{}, -{side}]], speed = {{ mean = 1.34, sd = 0.2 }} }}]",
            end - 2.0,
            -1.0 - 2.0 * side
        ))?;
        Ok(Self { name: format!("gap-{width}"), length, flow, scenario })
    }

    /// Reads a table with the columns `width_m`, `flow_persons_per_s` and, if any is not 1 m, `length_m`.
    pub fn open_table(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        read_table(path.as_ref(), &[WIDTH, FLOW], &[WIDTH, LENGTH, FLOW, "series"], |row| {
            Self::new(row.number(WIDTH)?, row.optional_number(LENGTH)?.unwrap_or(1.0), row.number(FLOW)?)
        })
    }
}

impl Target for Bottleneck {
    fn subject(&self) -> Subject<'_> {
        Subject { name: &self.name, evidence: Evidence::Bottleneck, scenario: &self.scenario }
    }

    fn read(&self, scenario: &Scenario) -> Result<Vec<Reading>, Error> {
        let mut simulation = scenario.build()?;
        let (recording, summary) = (simulation.record()?, simulation.summary());
        let crossings = measure::crossings(&recording, [[self.length / 2.0, -10.0], [self.length / 2.0, 10.0]]);
        let frames = || crossings.iter().map(|crossing| crossing.frame);
        let span = frames().max().zip(frames().min()).filter(|_| summary.arrived == summary.agents);
        let flow = span.map(|(last, first)| (crossings.len() - 1) as f64 / recording.header().time_of(last - first));
        let before = measure::occupancy(&recording, &Polygon::rectangle([-1.2, -0.5], [-0.2, 0.5]));
        let frames = ((WINDOW * recording.header().frame_rate) as usize).clamp(1, before.len().max(1));
        let means =
            before.windows(frames).map(|frames| frames.iter().map(|it| it.density).sum::<f64>() / frames.len() as f64);
        let density = Reading { is_limit: true, ..Reading::new("density", MOST_DENSITY, means.reduce(f64::max)) };
        Ok(vec![Reading::new("flow", self.flow, flow), density])
    }
}
