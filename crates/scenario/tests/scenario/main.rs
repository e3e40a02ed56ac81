//! Scenario files, from outside.

mod checkpoints;
mod control;
mod errors;
mod obstacles;
mod people;
mod released;

use passerby_scenario::{Scenario, Simulation};

const HALL: &str = "[world]\nwalkable = \"POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))\"\n";

fn build(text: &str) -> Simulation {
    Scenario::from_text(text).and_then(|scenario| scenario.build()).unwrap_or_else(|error| panic!("{error}"))
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
