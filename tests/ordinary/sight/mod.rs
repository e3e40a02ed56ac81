//! Signs, smoke, and exits that must be found.

mod learning;
mod searching;
mod smoke;

use passerby_scenario::{Fact, Lesson, Scenario, Summary};

/// A hall with the exit "main" in plain view, and "side" round a corner.
const HALL: &str = "[world]
walkable = 'POLYGON ((0 0, 20 0, 20 9, 17 9, 17 12, 22 12, 22 14, 15 14, 15 9, 0 9, 0 0))'
[[exit]]\nname = 'main'\nline = [[0, 4], [0, 5.2]]
[[exit]]\nname = 'side'\nline = [[22, 12.4], [22, 13.6]]\n";

/// Runs to the end, and holds everybody to leaving by an exit that they had learnt of.
fn lessons(scenario: &Scenario) -> (Vec<Lesson>, Summary) {
    let mut simulation = scenario.build().unwrap();
    let mut lessons = simulation.lessons().to_vec();
    while !simulation.is_over() {
        simulation.step().unwrap();
        lessons.extend(simulation.lessons());
        for left in simulation.departures() {
            let taught =
                |it: &Lesson| it.agent == left.id && Some(it.fact) == left.exit.map(Fact::Exit) && it.time <= left.time;
            assert!(lessons.iter().any(taught), "{left:?}");
        }
    }
    (lessons, simulation.summary())
}
