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
        for (neuroticism, pace) in [(0.0, 0.9 * 2.0), (0.9, 0.9 * 4.6 / 3.0)] {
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
        assert!(together(0.9) > 1.3 * together(0.2), "{method}");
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
        assert!(fastest <= 1.8 && fastest - slowest > 0.2, "{speeds:?}");
    }
}

#[test]
fn a_pair_is_a_little_slower_than_its_members_alone() {
    for model in ["gbm", "osv", "social", "biocrowds", "orca"] {
        for (seed, traits) in [("1", ""), ("2", "extraversion = 0"), ("3", "extraversion = 0.9")] {
            let [alone, pair] = [member(0, traits), member(0, traits) + &member(1, traits)].map(|text| {
                let mut simulation = build(&text, &[("model.steering", model), ("seed", seed)]);
                step_to(&mut simulation, 20.0);
                places(&simulation)[&1].x
            });
            assert!((0.8..0.95).contains(&(pair / alone)), "{model}: {pair} m against {alone} m with {traits}");
        }
    }
}

#[test]
fn the_paper_preset_has_the_published_speeds_but_nobody_stands() {
    for (extraversion, speed) in [(0.5, 0.6), (1.0, 1.2), (0.0, 0.2)] {
        let traits = format!("extraversion = {extraversion}");
        let drawn = format!(
            "[[crowd]]\ncount = 2\narea = [[0, 9], [5, 14]]\ngoal = [99, 9]\ngroups = {{ share = 1, sizes = [1] }}
            personality = {{ {traits} }}"
        );
        let simulation = build(&(trio(&traits, &traits) + &drawn), &[("model.preset", "paper")]);
        assert_eq!(simulation.world().agents().filter(|it| (it.preferred_speed() - speed).abs() < 1e-5).count(), 5);
    }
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
