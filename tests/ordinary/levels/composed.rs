//! Buildings composed at random, with journeys, jumps and fog. `PROPTEST_CASES` sets how many.

use passerby_scenario::Scenario;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{flight, level};
use crate::ALL_MODELS;
use crate::invariants::Watch;

/// The way from one storey of 14 x 9 m to the next.
fn connection(storey: usize) -> impl Strategy<Value = String> {
    let (below, above, landing) = (storey.to_string(), (storey + 1).to_string(), format!("above {storey}"));
    (0..4, 10..20_u8).prop_map(move |(form, width)| {
        let width = f64::from(width) / 10.0;
        let straight = |kind, south: f64| flight(kind, (&below, 4.0), (&above, 9.0), [south, south + width]);
        match form {
            0 => straight("stair", 3.5),
            1 => straight("stair", 0.0),
            2 => straight("escalator", 0.0) + &straight("escalator", 9.0 - width) + "direction = 'down'\n",
            _ => {
                level(&landing, 3.0 * storey as f64 + 1.5, [-2.5 - width, 2.0, -2.5, 2.0 + 2.0 * width])
                    + &flight("stair", (&below, 0.0), (&landing, -2.5), [2.0, 2.0 + width])
                    + &flight("stair", (&landing, -2.5), (&above, 0.0), [2.0 + width, 2.0 + 2.0 * width])
            }
        }
    })
}

fn crowd(storeys: usize) -> impl Strategy<Value = String> {
    let steps = prop::sample::subsequence(
        vec![
            "{ at = [2, 7], level = '1', wait = 3 }",
            "{ service = 'desk' }",
            "{ wait_in = 'lobby', until = 'bell' }",
            "{ choose = [[], [{ at = [12, 2], level = '0' }]], by = 'turn' }",
            "{ repeat = [{ at = [11, 7], level = '0' }, { wait = 1 }], times = 2 }",
        ],
        0..3,
    );
    let extras = prop::sample::subsequence(
        vec!["delay = { min = 0, max = 9 }", "groups = { share = 0.6 }", "avoid = ['lift']", "start = 4"],
        0..3,
    );
    (0..storeys, 1..8, weighted(0.4, 0..storeys), steps, extras).prop_map(|(level, count, goal, steps, extras)| {
        let goal = goal.map_or(String::new(), |level| format!("goal = [12, 7]\ngoal_level = '{level}'\n"));
        format!(
            "[[crowd]]\nlevel = '{level}'\ncount = {count}\n{goal}via = [{}]\n{}\n",
            steps.join(", "),
            extras.join("\n")
        )
    })
}

fn building() -> impl Strategy<Value = String> {
    let optional = [
        "[[lift]]\nline = [[14, 3], [14, 4.2]]\ncapacity = 4\n",
        "[[door]]\nline = [[13.5, 0], [13.5, 2]]\nrate = 0.5\nopen = [[0, 10], [25, 1000]]\n",
        "[[zone]]\narea = [[10, 3], [12, 6]]\nspeed = 0.5\n",
        "[[obstacle]]\nlevel = '1'\narea = [[10.5, 4], [11.5, 5]]\nfrom = 7\nuntil = 30\n",
        "[[jump]]\nfrom = 6\nto = 31\n",
        "[[fog.viewer]]\nposition = [3, 4]\nrange = 4\nlevel = '1'\n",
    ];
    (2..4_usize).prop_flat_map(move |storeys| {
        let connections: Vec<_> = (0..storeys - 1).map(connection).collect();
        let parts = (
            connections,
            prop::collection::vec(crowd(storeys), 1..4),
            prop::sample::subsequence(optional.to_vec(), 0..=6),
        );
        (prop::sample::select(ALL_MODELS.to_vec()), parts).prop_map(move |(model, (connections, crowds, optional))| {
            let levels: String = (0..storeys)
                .map(|storey| level(&storey.to_string(), 3.0 * storey as f64, [0.0, 0.0, 14.0, 9.0]))
                .collect();
            format!(
                "duration = 400\nmodel.steering = '{model}'\n{levels}{}{FIXTURES}{}{}",
                connections.concat(),
                crowds.concat(),
                optional.concat()
            )
        })
    })
}

const FIXTURES: &str = "[[exit]]\nline = [[14, 0.3], [14, 1.7]]
[[service]]\nname = 'desk'\nlevel = '1'\ndesks = [[13.3, 8.3]]\ntime = 2
[[waiting_area]]\nname = 'lobby'\narea = [[10, 6], [14, 9]]
[[signal]]\nname = 'bell'\nevery = 20\n";

proptest! {
    #![proptest_config(Config { cases: std::env::var("PROPTEST_CASES").map_or(24, |cases| cases.parse().unwrap()), max_shrink_iters: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn everybody_arrives_soundly_and_a_checkpoint_changes_nothing(text in building(), saved_at in 1..500_u64) {
        let scenario = Scenario::from_text(text.clone()).unwrap();
        let (mut simulation, mut watch, mut resumed) = (scenario.build().unwrap(), Watch::default(), None);
        let folder = tempfile::tempdir().unwrap();
        while !simulation.is_over() {
            prop_assert_eq!(watch.look(&simulation), Ok(()), "\n{}", text);
            if simulation.frame() >= saved_at && resumed.is_none() {
                simulation.save(folder.path().join("state")).unwrap();
                resumed.insert(scenario.build().unwrap()).resume(folder.path().join("state")).unwrap();
            }
            simulation.step().unwrap();
            if let Some(resumed) = resumed.as_mut().filter(|_| simulation.frame() < saved_at + 400) {
                resumed.step().unwrap();
                prop_assert!(resumed.samples() == simulation.samples(), "frame {} differs\n{}", simulation.frame(), text);
            }
        }
        let summary = simulation.summary();
        prop_assert!(summary.arrived == summary.agents, "{:?}\n{}", summary, text);
    }
}
