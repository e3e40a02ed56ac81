//! One scene and seed, run continuously and with each kind of jump.

use std::collections::BTreeMap;
use std::time::Instant;

use glam::DVec2;
use passerby_scenario::{Scenario, Simulation};

use crate::Error;
use crate::reproduce::mean;

/// The methods, as scenarios name them and as the tables do.
pub(super) const METHODS: [(&str, &str); 3] = [("straight", "Bianco"), ("path", "Paper's"), ("flow", "Flow")];

/// The places in [`METHODS`] of Bianco's and of the paper's.
pub(super) const BIANCOS: usize = 0;
pub(super) const PAPERS: usize = 1;

/// Where each agent is, by number. Someone who has left is where they arrived.
pub(super) type Places = BTreeMap<u32, DVec2>;

pub(super) fn scenario(text: &str, seed: u64) -> Result<Scenario, Error> {
    Scenario::from_text(text)?.set("seed", seed)
}

/// Steps to `frame`, keeping `places` up to date.
pub(super) fn step_to(simulation: &mut Simulation, frame: u64, places: &mut Places) -> Result<(), Error> {
    while simulation.frame() < frame {
        simulation.step()?;
        let world = simulation.world();
        let present = (simulation.frame() >= frame).then(|| world.agents()).into_iter().flatten();
        let agents = present.chain(world.departed());
        places.extend(agents.map(|agent| (agent.number(), simulation.to_map(agent.position()).into())));
    }
    Ok(())
}

pub(super) struct Trial {
    /// The continuous run at the first frame of the jump, and at its last.
    pub(super) before: Places,
    pub(super) after: Places,
    /// Where each of the [`METHODS`] lands.
    pub(super) landed: [Places; 3],
    /// The computer's time to get there by the paper's method, over that of the continuous run.
    pub(super) cost: f64,
}

impl Trial {
    pub(super) fn run(scenario: &Scenario, [first, last]: [u64; 2]) -> Result<Self, Error> {
        let (mut continuous, mut before) = (scenario.build()?, Places::new());
        let began = Instant::now();
        step_to(&mut continuous, first, &mut before)?;
        let from = continuous.time();
        let mut after = before.clone();
        step_to(&mut continuous, last, &mut after)?;
        let (walking, mut costs) = (began.elapsed(), Vec::new());
        let jumping = scenario.clone().set("jump", format!("[{{ from = {from}, to = {} }}]", continuous.time()))?;
        let mut landed = [before.clone(), before.clone(), before.clone()];
        for (places, (method, _)) in landed.iter_mut().zip(METHODS) {
            let mut simulation = jumping.clone().set("params.jump.method", method)?.build()?;
            let began = Instant::now();
            step_to(&mut simulation, last, places)?;
            costs.push(began.elapsed().div_duration_f64(walking));
        }
        Ok(Self { before, after, landed, cost: costs[PAPERS] })
    }

    /// The paper's eq. 1 for each method, in metres.
    pub(super) fn errors(&self) -> [f64; 3] {
        self.landed.each_ref().map(|landed| mean_distance(landed, &self.after))
    }

    /// Its eq. 2: each agent's error over the distance that it covered.
    pub(super) fn relative_errors(&self) -> [f64; 3] {
        self.landed.each_ref().map(|landed| {
            let moved = self.after.iter().filter(|(number, place)| self.before[number] != **place);
            mean(moved.map(|(number, place)| landed[number].distance(*place) / self.before[number].distance(*place)))
        })
    }
}

pub(super) fn mean_distance(a: &Places, b: &Places) -> f64 {
    mean(a.iter().filter_map(|(number, place)| Some(place.distance(*b.get(number)?))))
}

/// The time until all have arrived, their mean speed, and the mean distance to the nearest companion.
pub(super) fn whole_run(scenario: &Scenario) -> Result<[f64; 3], Error> {
    let (mut simulation, mut speeds, mut gaps) = (scenario.build()?, Vec::new(), Vec::new());
    while !simulation.is_over() {
        simulation.step()?;
        let agents = simulation.world().agents();
        for agent in agents.clone() {
            speeds.push(f64::from(agent.velocity().length()));
            let companions = agents.clone().filter(|other| other.id() != agent.id() && other.group() == agent.group());
            gaps.extend(
                companions.map(|other| f64::from(other.position().distance(agent.position()))).reduce(f64::min),
            );
        }
    }
    Ok([simulation.time(), mean(speeds), mean(gaps)])
}
