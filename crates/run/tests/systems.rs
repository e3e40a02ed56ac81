//! What the loop promises to a system.

use passerby_core::{Agent, Behaviour, Error, World};
use passerby_run::{Run, System};
use passerby_steering::{Nearest, Orca};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn run(time_step: f64) -> Run {
    let mut world = World::builder(Behaviour::new(Nearest::default(), Orca::default()).unwrap()).build();
    world.spawn(Agent::new([0.0, 0.0]).with_goal([900.0, 0.0])).unwrap();
    Run::new(world, time_step).unwrap()
}

/// Notes how late it is updated for each of its times. It has no use for a negative one.
struct Alarm {
    times: Vec<f64>,
    delays: Vec<f64>,
}

impl System for Alarm {
    const NAME: &'static str = "alarm";
    type Saved = Vec<f64>;

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        assert!(run.step().is_err() && run.jump_to(1e3).is_err() && run.restore(run.save()).is_err());
        self.delays.extend(self.times.extract_if(.., |time| run.has_reached(*time)).map(|time| run.time() - time));
        Ok(())
    }

    fn next_change(&self, _: &Run) -> Option<f64> {
        self.times.iter().copied().reduce(f64::min)
    }

    fn save(&self) -> Vec<f64> {
        self.times.clone()
    }

    fn restore(&mut self, times: Vec<f64>) -> Result<(), Error> {
        self.times = times;
        if self.times.iter().any(|&time| time < 0.0) { Err(Error::invalid("times", "are negative")) } else { Ok(()) }
    }
}

fn with_alarms(time_step: f64, alarms: &[&[f64]]) -> Run {
    let mut run = run(time_step);
    alarms.iter().for_each(|times| run.add_system(Alarm { times: times.to_vec(), delays: Vec::new() }));
    run
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(64) })]

    #[test]
    fn a_change_is_met_within_a_frame_by_any_mix_of_steps_and_jumps(
        time_step in 0.02..0.5,
        times in prop::collection::vec(0.0..40.0, 1..6),
        jumps in prop::collection::vec(0.0..9.0, 0..6),
    ) {
        let mut run = with_alarms(time_step, &[&times]);
        for seconds in jumps.into_iter().chain([40.0]) {
            let until = run.time() + seconds;
            run.jump_to(until).unwrap();
            prop_assert!((run.world().time() - until).abs() < 1e-5);
            run.step().unwrap();
        }
        let delays = &run.system::<Alarm>().unwrap().delays;
        prop_assert!(delays.len() == times.len() && delays.iter().all(|delay| (-1e-5..time_step + 1e-5).contains(delay)));
    }
}

#[test]
fn a_time_that_makes_no_sense_does_not_hang_a_jump() {
    let mut run = with_alarms(0.1, &[&[f64::NAN], &[f64::INFINITY], &[-5.0]]);
    run.jump_to(20.0).unwrap();
    assert_eq!(run.frame(), 200);
    assert!([f64::NAN, f64::INFINITY, 19.0].into_iter().all(|time| run.jump_to(time).is_err()));
}

#[test]
fn systems_of_one_kind_get_their_own_states_and_a_refused_save_changes_nothing() {
    let (mut run, bits) = (with_alarms(0.1, &[&[1.0], &[2.0]]), |run: &Run| postcard::to_stdvec(&run.save()).unwrap());
    let before = bits(&run);
    for alarms in [&[&[3.0][..], &[-1.0]][..], &[&[3.0], &[4.0], &[5.0]]] {
        assert!(run.restore(with_alarms(0.1, alarms).save()).is_err() && bits(&run) == before);
    }
    let other = with_alarms(0.1, &[&[3.0], &[4.0]]);
    run.restore(other.save()).unwrap();
    assert_eq!(bits(&run), bits(&other));
}
