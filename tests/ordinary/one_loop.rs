//! A game and a scenario are run by the same loop. `python/tests/test_running.py` holds Python to it too.

use passerby_crowd::Crowd;
use passerby_crowd::passerby_run::Run;
use passerby_crowd::prelude::{EventKind, Viewer};
use passerby_scenario::{Scenario, Simulation};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn both(seed: u64) -> (Simulation, Crowd) {
    let scenario = Scenario::from_text(include_str!("everything.toml")).unwrap().set("seed", seed).unwrap();
    (scenario.build().unwrap(), Crowd::from_scenario(&scenario).unwrap())
}

fn bits(run: &Run) -> Vec<u8> {
    postcard::to_stdvec(&run.save()).unwrap()
}

#[test]
fn every_feature_together_gives_the_same_bits_in_a_game() {
    let ((mut simulation, mut crowd), mut events) = (both(1), Vec::new());
    let (mut frames, mut visits, mut lessons, mut most_hidden) = (0, 0, 0, 0);
    while !simulation.is_over() {
        simulation.step().unwrap();
        events.extend(crowd.update(0.1).unwrap());
        assert!(bits(simulation.run()) == bits(crowd.run()), "frame {}", simulation.frame());
        (frames, visits, lessons) =
            (frames + 1, visits + simulation.visits().len(), lessons + simulation.lessons().len());
        most_hidden = most_hidden.max(crowd.fog().unwrap().hidden());
    }
    assert!(frames < simulation.frame() - 100 && visits > 0 && lessons > 0 && most_hidden > 0);
    assert!(events.iter().any(|event| matches!(event.kind, EventKind::LeavesLink(_))));
    let arrivals = events.iter().filter(|event| event.kind == EventKind::Arrived).count();
    assert!(arrivals > 0 && arrivals as u64 == simulation.summary().arrived);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(12) })]

    #[test]
    fn so_does_whatever_the_host_does(seed in 1..100_u64, actions in prop::collection::vec((0..5_u8, 1..90_u32), 1..8)) {
        let (mut simulation, mut crowd) = both(seed);
        let door = simulation.door("door 1").unwrap();
        for (action, amount) in actions {
            let (seconds, viewer) = (f64::from(amount) / 10.0, Viewer::round([10.0, 4.0], 1.0 + amount as f32 / 20.0));
            match action {
                0 => {
                    simulation.jump_to(simulation.time() + seconds).unwrap();
                    crowd.fast_forward(seconds).unwrap();
                }
                1 => {
                    let open = [None, Some(true), Some(false)][amount as usize % 3];
                    simulation.hold_door("door 1", open).unwrap();
                    crowd.hold_door(door, open).unwrap();
                }
                2 => prop_assert_eq!(simulation.run_mut().add_viewer(viewer).unwrap(), crowd.add_viewer(viewer).unwrap()),
                3 => {
                    simulation.resume_from(&simulation.checkpoint().unwrap()[..]).unwrap();
                    crowd.load(crowd.save()).unwrap();
                }
                _ => {}
            }
            (0..amount % 9).for_each(|_| simulation.step().unwrap());
            crowd.update(f64::from(amount % 9) / 10.0).unwrap();
            prop_assert!(bits(simulation.run()) == bits(crowd.run()));
        }
    }
}
