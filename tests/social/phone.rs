//! The gaze aims the rendered eye.

use passerby_core::{Activity, Agent, Floor, World};

use crate::support::{Run, SEEDS, behaviour, dice};

#[test]
fn on_the_phone_the_eye_looks_down_and_sees_only_what_is_near() {
    for model in ["gbm", "osv"] {
        let seen = |activity: Activity| {
            let mut world = World::builder(behaviour(model)).build();
            let viewer = world.spawn(Agent::new([0.0, 0.0]).with_heading([1.0, 0.0]).with_activity(activity)).unwrap();
            for spot in [[1.5, 0.6], [4.5, 0.0], [8.0, -2.0]] {
                world.spawn(Agent::new(spot)).unwrap();
            }
            world.step(1.0).unwrap();
            let mut count = 0;
            world.inspect(&[viewer], |_, _, sightings, _| count = sightings.len()).unwrap();
            (world.agent(viewer).unwrap().gaze().pitch.round(), count)
        };
        assert_eq!((seen(Activity::Walk), seen(Activity::Phone)), ((0.0, 3), (-30.0, 1)), "{model}");
    }
}

#[test]
fn those_who_steer_by_the_eye_swerve_later_on_the_phone() {
    for (model, seed) in ["gbm", "osv"].into_iter().flat_map(|model| (0..SEEDS).map(move |seed| (model, seed))) {
        let [attentive, on_phone] = [Activity::Walk, Activity::Phone].map(|activity| {
            let walker = Agent::new([0.0, 0.0]).with_goal([20.0, 0.0]).with_activity(activity);
            let oncoming = Agent::new([18.0, dice(seed).between(-0.1, 0.1)]).with_goal([-2.0, 0.0]);
            let run = Run::new(behaviour(model), Floor::open(), seed, [walker, oncoming.with_activity(activity)]);
            let [a, b] = run.together([1, 2]).find(|[walker, _]| walker.velocity().y.abs() > 0.01).unwrap();
            a.position().distance(b.position())
        });
        assert!(on_phone < 3.5 && attentive > 1.25 * on_phone, "{model}, seed {seed}: {attentive} m, {on_phone} m");
    }
}
