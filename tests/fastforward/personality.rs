use crate::support::{METHODS, build, jumped, places, refusal, step_to, walked};

fn member(row: u32, traits: &str) -> String {
    let y = 0.8 * f64::from(row);
    format!("[[agent]]\nposition = [0, {y}]\ngoal = [200, 1]\ngroup = 'friends'\npersonality = {{ {traits} }}\n")
}

fn trio(first: &str, others: &str) -> String {
    member(0, first) + &member(1, others) + &member(2, others)
}

#[test]
fn a_leader_sets_the_pace_of_the_group_under_every_model() {
    for model in ["biocrowds", "gbm", "osv", "social", "flocking", "orca", "social-force"] {
        // The same extravert leads only when calm.
        for (neuroticism, pace) in [(0.0, 1.2), (0.9, 1.2 * 1.6 / 3.0)] {
            let text = trio(&format!("extraversion = 1, neuroticism = {neuroticism}"), "extraversion = 0.3");
            let mut simulation = build(&text, &[("model.steering", model)]);
            step_to(&mut simulation, 15.0);
            for place in places(&simulation).values() {
                assert!((place.x / 15.0 / pace - 1.0).abs() < 0.15, "{model}: {} m/s, not {pace}", place.x / 15.0);
            }
        }
    }
}

#[test]
fn impatient_groups_spread_wider() {
    for model in ["biocrowds", "gbm", "social"] {
        let [impatient, patient] = [0.1, 0.9].map(|level| {
            let traits = format!("extraversion = 0.8, agreeableness = {level}, conscientiousness = {level}");
            let mut simulation = build(&trio(&traits, &traits), &[("model.steering", model)]);
            let width_at = |second: u32| {
                step_to(&mut simulation, second.into());
                let places = places(&simulation);
                places.values().flat_map(|a| places.values().map(|b| a.distance(*b))).fold(0.0, f64::max)
            };
            (10..20).map(width_at).sum::<f64>() / 10.0
        });
        assert!(impatient > 1.2 * patient, "{model}: {impatient} m against {patient} m");
    }
}

#[test]
fn extraverts_jump_farther_alone_and_in_groups() {
    for method in METHODS {
        let gone = |text: String| places(&jumped(&text, method, 1.0, 21.0))[&1].x;
        let alone = |level| gone(member(0, &format!("extraversion = {level}")));
        let together = |level| gone(trio(&format!("extraversion = {level}"), &format!("extraversion = {level}")));
        assert!(alone(0.9) > 1.3 * alone(0.2), "{method}");
        assert!(together(0.8) > 2.0 * together(0.3), "{method}");
    }
}

#[test]
fn drawn_traits_differ_between_groups_and_not_within_them() {
    let people = "area = [[0, 0], [20, 20]]\ngoal = [99, 0]\ncount = 40\ngroups = { share = 1 }
        personality = { extraversion = { mean = 0.6, sd = 0.2 } }";
    for text in [format!("[[crowd]]\n{people}"), format!("[[source]]\nrate = 100\n{people}")] {
        let simulation = walked(&text, 1.0);
        let mut speeds = std::collections::BTreeMap::new();
        for agent in simulation.world().agents().filter(|agent| agent.group().is_some()) {
            assert_eq!(*speeds.entry(agent.group()).or_insert(agent.preferred_speed()), agent.preferred_speed());
        }
        let (slowest, fastest) =
            speeds.values().fold((9.0, 0.0), |(low, high), &speed| (speed.min(low), speed.max(high)));
        assert!(fastest <= 1.2 && fastest - slowest > 0.2, "{speeds:?}");
    }
}

#[test]
fn a_group_of_utter_introverts_still_moves() {
    assert!(places(&walked(&trio("extraversion = 0", "extraversion = 0"), 10.0))[&1].x > 1.0);
}

#[test]
fn bad_traits_are_refused_by_key() {
    for bad in ["1.2", "-0.1", "{ min = 0.5, max = 2 }", "{ mean = 3, sd = 0.1 }"] {
        let message = refusal(&member(0, &format!("neuroticism = {bad}")));
        assert!(
            message.contains("agent.1.personality.neuroticism") && message.contains("between 0 and 1"),
            "{message}"
        );
    }
    assert!(refusal(&(member(0, "") + "speed = 1")).contains("`personality`"));
}
