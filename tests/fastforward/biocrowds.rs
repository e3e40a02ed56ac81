use passerby_core::{Agent, Behaviour, Floor, Perception, Random, Sighting, Subject, Vec2, World};
use passerby_fastforward::{BioCrowds, Markers};
use proptest::prelude::*;

use crate::support::{build, cases, cluttered_rooms, free_point, places, refusal, walked, world};

/// Each agent, and the markers that it claims.
fn claims(world: &mut World, markers: &Markers) -> Vec<(Agent, Vec<Vec2>)> {
    world.admit();
    let (scene, agents) = world.scene();
    let claim = |agent: &Agent| {
        let mut sightings: Vec<Sighting> = Vec::new();
        markers.perceive(&scene, agent, &mut sightings);
        let own = sightings.iter().filter(|sighting| sighting.subject == Subject::Marker);
        (agent.clone(), own.map(|marker| agent.position() + marker.offset).collect())
    };
    agents.iter().map(claim).collect()
}

fn markers_round(position: Vec2, markers: &Markers) -> Vec<Vec2> {
    let mut world = world(Floor::open());
    world.spawn(Agent::new(position)).unwrap();
    claims(&mut world, markers).remove(0).1
}

proptest! {
    #![proptest_config(cases(32))]

    #[test]
    fn markers_keep_their_places_density_and_spacing(x in -900.0..900.0_f32, y in -900.0..900.0_f32, density in 5.0..60.0_f32) {
        let (here, mut markers) = (Vec2::new(x, y), Markers::default());
        (markers.density, markers.range) = (density, 3.0);
        let (first, second) = (markers_round(here, &markers), markers_round(here + 0.77, &markers));
        prop_assert!((first.len() as f32 / (9.0 * std::f32::consts::PI * density) - 1.0).abs() < 0.1);
        for marker in second.iter().filter(|marker| marker.distance(here) < 2.99) {
            prop_assert_eq!(first.iter().filter(|other| other.distance(*marker) < 0.099).count(), 1);
            prop_assert!(first.iter().any(|other| other.distance(*marker) < 1e-3));
        }
    }

    #[test]
    fn a_marker_goes_to_the_nearest_and_never_through_a_wall(seed: u64) {
        let mut random = Random::new(seed, 0, "claims");
        let floor = cluttered_rooms(1.0, &mut random);
        let mut world = world(floor.clone());
        for _ in 0..150 {
            world.spawn(Agent::new(free_point(&floor, &mut random))).unwrap();
        }
        let claims = claims(&mut world, &Markers::default());
        prop_assert!(claims.iter().map(|claim| claim.1.len()).sum::<usize>() > 1000);
        for (agent, markers) in &claims {
            let here = agent.position();
            let rivals = claims.iter().map(|claim| claim.0.position()).filter(|&other| other.distance(here) < 2.0);
            let rivals: Vec<Vec2> = rivals.filter(|&other| floor.is_clear(here, other, 1e-3)).collect();
            for &marker in markers {
                prop_assert!(floor.contains(marker) && floor.is_clear(here, marker, 0.0));
                prop_assert!(rivals.iter().all(|other| other.distance(marker) > here.distance(marker) - 1e-3));
            }
        }
    }
}

#[test]
fn a_larger_body_claims_up_to_the_middle_of_the_gap() {
    let mut world = world(Floor::open());
    world.spawn(Agent::new([0.0, 0.0]).with_radius(0.7)).unwrap();
    world.spawn(Agent::new([1.2, 0.0]).with_radius(0.1)).unwrap();
    let mut reach = |markers| claims(&mut world, &markers)[0].1.iter().map(|marker| marker.x).fold(0.0, f32::max);
    assert!((0.7..0.9).contains(&reach(Markers::default())));
    assert!(reach(Markers::paper()) < 0.6);
}

#[test]
fn the_published_rule_walks_at_about_full_speed_near_and_far_from_the_origin() {
    for start in [Vec2::ZERO, Vec2::splat(-100_000.0)] {
        let mut world = World::builder(Behaviour::new(Markers::paper(), BioCrowds::paper()).unwrap()).build();
        let id = world.spawn(Agent::new(start).with_goal(start + Vec2::X * 50.0).with_speed(1.5)).unwrap();
        world.step(10.0).unwrap();
        let gone = world.agent(id).unwrap().position() - start;
        assert!((13.0..15.0).contains(&gone.x) && gone.y.abs() < 1.0, "{gone}");
    }
}

#[test]
fn someone_behind_a_thin_wall_changes_nothing() {
    let alone = "world.walkable = 'POLYGON ((0 0, 20 0, 20 6, 0 6, 0 0), (1 2.95, 19 2.95, 19 3.05, 1 3.05, 1 2.95))'
        [[agent]]\nposition = [4, 2.55]\ngoal = [16, 2.55]\n";
    let with_other = format!("{alone}[[agent]]\nposition = [12, 3.45]\ngoal = [3, 3.45]");
    assert_eq!(places(&walked(alone, 6.0))[&1], places(&walked(&with_other, 6.0))[&1]);
}

#[test]
fn a_goal_in_a_corner_is_reached_with_or_without_manners() {
    let text = "duration = 15\nworld.walkable = 'POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))'
        [[agent]]\nposition = [1, 1]\ngoal = [9.8, 5.8]\ngoal_radius = 0.1";
    for manners in ["{}", "{ lanes = false, give_way = false }"] {
        assert_eq!(build(text, &[("params.manners", manners)]).finish().unwrap().arrived, 1);
    }
}

#[test]
fn markers_that_cannot_be_so_far_apart_are_refused() {
    assert!(refusal("params.markers.spacing = 0.5").contains("params.markers.spacing"));
}
