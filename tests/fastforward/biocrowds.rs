use passerby_core::{Agent, Behaviour, Floor, Perception, Polygon, Random, Scene, Sighting, Subject, Vec2, World};
use passerby_fastforward::{BioCrowds, BodyCell, MarkerEdits, Markers};
use passerby_scenario::Scenario;
use proptest::prelude::*;

use crate::support::{
    assert_ignores_threads, assert_resumes, build, cases, cluttered_rooms, free_point, places, refusal, step_to,
    walked, world,
};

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

const PAPER: &str = "model.preset = 'paper'\n";

/// At its own rate the corridor jams, as the model's page says.
#[test]
fn under_paper_everybody_gets_through_the_circle_and_a_corridor_at_half_its_rate() {
    for (scene, seed) in ["circle", "corridor"].into_iter().flat_map(|scene| [(scene, "1"), (scene, "2")]) {
        let settings = [("model.steering", "biocrowds"), ("model.preset", "paper"), ("seed", seed)];
        let settings = [&settings[..], if scene == "corridor" { &[("source.rate", "0.9")] } else { &[] }].concat();
        let scenario = settings.iter().try_fold(Scenario::open(scene).unwrap(), |it, (key, value)| it.set(key, value));
        let summary = scenario.unwrap().build().unwrap().finish().unwrap();
        assert_eq!(summary.arrived, summary.agents, "{scene}, seed {seed}");
    }
}

#[test]
fn under_paper_bodies_have_the_papers_size_unless_given_one() {
    let text = format!(
        "{PAPER}[[agent]]\nposition = [0, 0]\n[[agent]]\nposition = [2, 0]\nradius = 0.1
        [[agent]]\nposition = [4, 0]\nmodel.steering = 'social'\n[[agent]]\nposition = [6, 0]\nmodel.preset = 'default'"
    );
    let radii = |settings| {
        let mut agents: Vec<Agent> = build(&text, settings).world().agents().cloned().collect();
        agents.sort_by_key(Agent::number);
        agents.iter().map(Agent::radius).collect::<Vec<_>>()
    };
    assert_eq!(radii(&[]), [0.228, 0.1, 0.3, Agent::DEFAULT_RADIUS]);
    assert_eq!(radii(&[("params.bodies.radius", "0.01")]), [0.01, 0.1, 0.01, 0.01]);
}

#[test]
fn under_paper_every_model_jumps_by_the_papers_method() {
    let text = format!("{PAPER}[[crowd]]\ncount = 12\narea = [[0, 0], [4, 4]]\ngoal = [40, 2]");
    for model in ["gbm", "osv", "social", "flocking", "biocrowds", "orca", "social-force"] {
        let landed = |method: &[(&str, &str)]| {
            let mut simulation = build(&text, &[&[("model.steering", model)], method].concat());
            simulation.jump_to(10.0).unwrap();
            places(&simulation)
        };
        assert_eq!(landed(&[]), landed(&[("params.jump.method", "path")]), "{model}");
        assert_ne!(landed(&[]), landed(&[("params.jump.method", "flow")]), "{model}");
    }
}

/// What the model asks for in a knot of people, and how near that would bring the nearest two after one step.
fn speed_and_least_gap(seed: u64, cell: BodyCell) -> (f32, f32) {
    let (mut random, mut model) = (Random::new(seed, 0, "knot"), BioCrowds::paper());
    model.cell = cell;
    let mut world = World::builder(Behaviour::new(Markers::paper(), model).unwrap()).seed(seed).build();
    for _ in 0..200 {
        let position = Vec2::new(random.between(-3.0, 3.0), random.between(-3.0, 3.0));
        world.spawn(Agent::new(position).with_radius(0.228).with_goal(-20.0 * position)).unwrap();
    }
    world.steer(0.1).unwrap();
    let ends: Vec<Vec2> = world.agents().map(|agent| agent.position() + 0.1 * agent.wanted_velocity()).collect();
    let distances = ends.iter().enumerate().flat_map(|(at, one)| ends[..at].iter().map(|other| one.distance(*other)));
    let speeds = world.agents().map(|agent| agent.wanted_velocity().length());
    (speeds.sum::<f32>() / ends.len() as f32, distances.fold(f32::MAX, f32::min) - 2.0 * 0.228)
}

/// The markers of someone who stands at `position`, at this time.
fn edited_markers(edits: &MarkerEdits, position: Vec2, time: f64) -> Vec<Vec2> {
    let behaviour = Behaviour::new(Markers::paper().edited_by(edits), BioCrowds::paper()).unwrap();
    let (mut world, mut markers) = (World::builder(behaviour).build(), Vec::new());
    let id = world.spawn(Agent::new(position)).unwrap();
    world.step(time).unwrap();
    let note =
        |_: &Scene, _: &Agent, seen: &[Sighting], _| markers.extend(seen.iter().map(|marker| position + marker.offset));
    world.inspect(&[id], note).unwrap();
    markers
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn the_rule_for_bodies_lets_no_step_end_in_an_overlap(seed: u64) {
        prop_assert!(speed_and_least_gap(seed, BodyCell::None).1 < -0.01);
        let [voronoi, hull] = [BodyCell::Voronoi, BodyCell::Hull].map(|cell| speed_and_least_gap(seed, cell));
        prop_assert!(voronoi.1 > -1e-3 && voronoi.0 > 0.2, "{voronoi:?}");
        // The hull lies inside the cell, so it lets people move less.
        prop_assert!(0.0 < hull.0 && hull.0 < voronoi.0, "{hull:?}");
    }

    #[test]
    fn edits_act_in_their_area_for_their_time_and_in_order(x in -900.0..900.0_f32, density in 40.0..400.0_f32) {
        let (here, edits) = (Vec2::new(x, 5.0), MarkerEdits::default());
        let area = Polygon::rectangle(here - Vec2::Y * 2.0, here + 2.0).unwrap();
        edits.spray(area.clone(), density, 3.0..4.0).unwrap();
        edits.erase(area.clone(), 2.0..5.0).unwrap();
        edits.spray(area.clone(), density, 1.0..2.5).unwrap();
        let [before, sprayed, erased, again, after] = [0.5, 1.0, 2.0, 3.0, 5.0].map(|time| {
            edited_markers(&edits, here, time).into_iter().partition::<Vec<_>, _>(|&marker| area.contains(marker))
        });
        let is_about = |count: usize, density: f32| (count as f32 / (2.454 * density) - 1.0).abs() < 0.15;
        prop_assert!(is_about(sprayed.0.len(), 15.0 + density) && erased.0.is_empty() && is_about(again.0.len(), density));
        prop_assert!([&sprayed, &erased, &again].iter().all(|edited| edited.1 == before.1));
        prop_assert_eq!(before, after);
    }
}

/// A walker in map coordinates, and a strip to its left that is sprayed after a second.
const WALKER: &str = "model.preset = 'paper'\n[[agent]]\nposition = [500000, 4000000]\ngoal = [500060, 4000000]\n";
const STRIP: &str = "[[spray]]\narea = [[500000, 4000000.5], [500030, 4000001.5]]\ndensity = 60\nfrom = 1\n";

#[test]
fn people_follow_a_spray_whether_the_scenario_or_the_host_makes_it() {
    let (plain, sprayed) = (walked(WALKER, 10.0), walked(&format!("{WALKER}{STRIP}"), 10.0));
    let aside = |simulation| places(simulation)[&1].y - 4e6;
    assert!(aside(&plain).abs() < 0.4 && aside(&sprayed) > 0.6, "{} and {}", aside(&plain), aside(&sprayed));

    let mut hosted = walked(WALKER, 1.0);
    let [corner, opposite] = [[5e5, 4e6 + 0.5], [5e5 + 30.0, 4e6 + 1.5]].map(|point| hosted.to_world(point));
    hosted.marker_edits().spray(Polygon::rectangle(corner, opposite).unwrap(), 60.0, 1.0..f64::INFINITY).unwrap();
    step_to(&mut hosted, 10.0);
    assert_eq!(places(&hosted), places(&sprayed));
}

#[test]
fn an_erased_band_holds_people_until_its_markers_return() {
    let text = format!(
        "{PAPER}[[crowd]]\ncount = 30\narea = [[0, 0], [6, 6]]\ngoal = {{ shift = [60, 0] }}
        [[erase]]\narea = [[8, -50], [11, 50]]\nfrom = 0.5\nuntil = 12
        [[spray]]\narea = [[11, 0], [20, 2]]\ndensity = 30\nfrom = 13"
    );
    let beyond = |time| places(&walked(&text, time)).values().filter(|place| place.x > 8.5).count();
    assert_eq!((beyond(12.0), beyond(30.0)), (0, 30));
    assert_resumes(&text, 6.0, 18.0);
    assert_ignores_threads(&text, 18.0);
}

#[test]
fn a_senseless_spray_is_refused_and_a_useless_one_warned_of() {
    let area = "area = [[0, 0], [1, 1]]";
    for (text, key) in [
        (format!("[[spray]]\n{area}\ndensity = -3"), "spray.1.density"),
        (format!("[[spray]]\n{area}"), "density"),
        (format!("[[spray]]\n{area}\ndensity = 9\nfrom = -1"), "spray.1.from"),
        (format!("[[erase]]\n{area}\nfrom = 5\nuntil = 4"), "erase.1.until"),
        ("[[erase]]\narea = [[0, 0], [0, 1]]".to_owned(), "erase.1.area"),
        (format!("[erase]\n{area}"), "[[erase]]"),
    ] {
        assert!(refusal(&text).contains(key), "{}", refusal(&text));
    }
    let warns = |model| build(&format!("{WALKER}{STRIP}"), &[("model.steering", model)]).warnings().count();
    assert_eq!([warns("biocrowds"), warns("orca")], [0, 1]);
}
