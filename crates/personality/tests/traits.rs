//! The traits' ranges, and the choice of a leader.

use passerby_core::Random;
use passerby_personality::{Ocean, Population, Temper};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn people() -> impl Strategy<Value = Ocean> {
    prop::array::uniform5(prop_oneof![Just(0.0), Just(1.0), 0.0..=1.0_f32])
        .prop_map(|traits| Ocean::new(traits).unwrap())
}

fn temper(members: &[Ocean], seed: u64) -> Temper {
    Temper::of_group(members, &mut Random::new(seed, 0, "leader"))
}

#[test]
fn the_papers_traits_give_the_values_worked_by_hand() {
    let person = Ocean::new([0.5, 0.2, 0.8, 0.2, 0.5]).unwrap();
    let group = temper(&[person; 3], 1);
    let values = [person.walking_speed(), person.leadership(), person.impatience(), group.cohesion, group.speed];
    for (value, expected) in values.into_iter().zip([1.8, 0.65, 0.78, 0.66, 0.96]) {
        assert!((value - expected).abs() < 1e-5, "{value} is not {expected}");
    }
}

#[test]
fn each_of_several_who_could_lead_sometimes_does() {
    let [bold, plain] = [Ocean::new([0.5, 0.5, 1.0, 0.5, 0.0]).unwrap(), Ocean::default()];
    let leaders: std::collections::BTreeSet<_> =
        (0..30).map(|seed| temper(&[bold, plain, bold], seed).leader).collect();
    assert_eq!(leaders, [Some(0), Some(2)].into());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn everything_derived_stays_in_its_range(members in prop::collection::vec(people(), 2..12), seed: u64) {
        for member in &members {
            prop_assert!((1.0..=2.0).contains(&member.walking_speed()));
            prop_assert!((0.0..=1.0).contains(&member.leadership()) && (0.0..=1.0).contains(&member.impatience()));
        }
        let group = temper(&members, seed);
        prop_assert!((Temper::SLOWEST..=1.2).contains(&group.speed) && (0.0..=3.0).contains(&group.cohesion));
    }

    #[test]
    fn a_group_has_a_leader_if_anyone_is_able_and_then_follows(members in prop::collection::vec(people(), 2..12), seed: u64) {
        let group = temper(&members, seed);
        prop_assert_eq!(group.leader.is_some(), members.iter().any(|member| member.leadership() > 0.9));
        if let Some(leader) = group.leader {
            let clones = temper(&[members[leader]; 2], seed);
            prop_assert!(members[leader].leadership() > 0.9);
            prop_assert_eq!((group.speed, group.cohesion), (clones.speed, clones.cohesion));
        }
    }

    #[test]
    fn drawn_traits_are_valid(mean in people(), deviations in prop::array::uniform5(0.0..=1.0_f32), seed: u64) {
        let person = Population::new(mean, deviations).unwrap().draw(&mut Random::new(seed, 0, "traits"));
        prop_assert!(Ocean::new(person.into()).is_ok());
    }

    #[test]
    fn a_trait_out_of_range_is_refused_by_name(at in 0..5_usize, bad in prop_oneof![Just(f32::NAN), -9.0..0.0_f32, 1.001..9.0_f32]) {
        let mut traits = [0.5; 5];
        traits[at] = bad;
        let name = ["openness", "conscientiousness", "extraversion", "agreeableness", "neuroticism"][at];
        let message = Ocean::new(traits).unwrap_err().to_string();
        prop_assert!(message.contains(name) && message.contains("between 0 and 1"), "{message}");
    }
}
