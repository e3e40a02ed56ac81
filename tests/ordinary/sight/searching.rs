use passerby_core::{Agent, Random};
use passerby_scenario::{Fact, HiddenBy, Source, Target};

use super::{HALL, lessons};
use crate::{ALL_MODELS, WAYS_TO_RUN, scenario, warnings};

/// One to three storeys, each a maze of rooms with doors of 0.9 to 1.4 m, one exit, and sometimes smoke.
fn random_building(seed: u64) -> String {
    let mut random = Random::new(seed, 0, "building");
    let (size, columns, rows) = (random.between(3.5, 8.0).round(), 2 + seed as usize % 4, 2 + seed as usize / 4 % 3);
    let (storeys, [width, depth]) =
        ([1, 1, 2, 1, 3][seed as usize % 5], [columns, rows].map(|rooms| rooms as f32 * size));
    let mut text = format!("seed = {seed}\n");
    for storey in 0..storeys {
        let hall = format!("POLYGON ((0 0, {width} 0, {width} {depth}, 0 {depth}, 0 0))");
        text += &format!("[[level]]\nname = '{storey}'\nelevation = {}\nwalkable = '{hall}'\n", 3 * storey);
        let mut wall = |[x, y]: [f32; 2], [to_x, to_y]: [f32; 2]| {
            text += &format!(
                "[[obstacle]]\nlevel = '{storey}'\narea = [[{}, {}], [{}, {}]]\n",
                x - 0.1,
                y - 0.1,
                to_x + 0.1,
                to_y + 0.1
            );
        };
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
            // Each room opens to the west or to the south, so all are joined.
            let (x, y, opens_west) =
                (column as f32 * size, row as f32 * size, row == 0 || (column > 0 && random.chance(0.5)));
            let (door, gap) = (random.between(0.4, size - 2.0), random.between(1.1, 1.6));
            let parts = |has_door| if has_door { vec![(0.0, door), (door + gap, size)] } else { vec![(0.0, size)] };
            parts(opens_west)
                .into_iter()
                .filter(|_| column > 0)
                .for_each(|(from, to)| wall([x, y + from], [x, y + to]));
            parts(!opens_west).into_iter().filter(|_| row > 0).for_each(|(from, to)| wall([x + from, y], [x + to, y]));
        }
        text += &format!("[[crowd]]\nlevel = '{storey}'\ncount = 3\nknows = []\ngroups = {{ share = 0.3 }}\n");
    }
    for storey in 1..storeys {
        let (y, below) = (size * (random.unit() * rows as f32).floor() + 0.3, storey - 1);
        let (near, far, back) = if storey % 2 == 1 { (0.0, -2.6, -4.0) } else { (width, width + 2.6, width + 4.0) };
        let top = y + 2.6;
        text += &format!("[[level]]\nname = 'below {storey}'\nelevation = {}\n", 3.0 * storey as f32 - 1.5);
        text += &format!("walkable = 'POLYGON (({far} {y}, {back} {y}, {back} {top}, {far} {top}, {far} {y}))'\n");
        for (level, y) in [(below, y), (storey, y + 1.4)] {
            let end =
                |level: String, x: f32| format!("{{ level = '{level}', line = [[{x}, {y}], [{x}, {}]] }}", y + 1.2);
            text += &format!(
                "[[stair]]\nfoot = {}\nhead = {}\n",
                end(level.to_string(), near),
                end(format!("below {storey}"), far)
            );
        }
    }
    let (x, y) = (size * (random.unit() * columns as f32).floor() + 1.0, if random.chance(0.5) { 0.0 } else { depth });
    text += &format!("[[exit]]\nline = [[{x}, {y}], [{}, {y}]]\n", x + 1.0);
    if seed.is_multiple_of(7) {
        text += &format!("[[smoke]]\narea = [[0, 0], [{width}, {depth}]]\nvisibility = {}\n", random.between(1.0, 4.0));
    }
    text
}

#[test]
fn in_a_hundred_random_buildings_people_who_know_no_exit_see_one_and_get_out() {
    let mut times = Vec::new();
    for (seed, model) in (0..100).zip(ALL_MODELS.into_iter().chain(["gbm"]).cycle()) {
        let mut simulation = scenario(&random_building(seed), &[("model.steering", model)]).build().unwrap();
        let exit = simulation
            .world()
            .agents()
            .find_map(|it| simulation.wayfinding().own_goal(it))
            .map(|it| it.destinations()[0].clone());
        let mut informed = Vec::new();
        while !simulation.is_over() {
            let world = simulation.world();
            for lesson in simulation.lessons() {
                let agent = world.agents().find(|agent| agent.number() == lesson.agent).unwrap();
                let is_near = |agent: &Agent| {
                    exit.iter().all(|exit| exit.nearest(agent.position()).distance(agent.position()) < 2.6)
                };
                // Any of the doorway, and not only its middle, may have shown.
                let corners = exit.iter().flat_map(|exit| exit.polygon().unwrap().rings().next().unwrap().windows(2));
                let mut edge =
                    corners.flat_map(|ends| (0..=50).map(|share| ends[0].lerp(ends[1], share as f32 / 50.0)));
                let shows =
                    simulation.wayfinding().can_be_seen(world, Target::Exit(0), agent, HiddenBy::BuildingAndSmoke)
                        || edge.any(|point| {
                            world
                                .scene_of(agent)
                                .is_in_sight(agent.position(), point.move_towards(agent.position(), 0.05))
                        });
                assert!(lesson.source == Source::Group || shows || is_near(agent), "building {seed}: {lesson:?}");
                informed.push(lesson.agent);
            }
            let is_bound_out = |agent: &&Agent| !agent.goal().waits();
            assert!(
                world.agents().filter(is_bound_out).all(|agent| informed.contains(&agent.number())),
                "building {seed}"
            );
            simulation.step().unwrap();
        }
        let summary = simulation.summary();
        assert_eq!(summary.arrived, summary.agents, "building {seed} under {model}: {summary:?}");
        times.push(summary.time);
    }
    times.sort_by(f64::total_cmp);
    println!("the last is out after {:.0} s in the median building, and {:.0} s in the worst", times[50], times[99]);
}

#[test]
fn strangers_get_out_sooner_by_following_those_who_know_the_way() {
    let text = "[world]\nwalkable = 'POLYGON ((0 0, 60 0, 60 12, 58 12, 58 2, 32 2, 32 30, 30 30, 30 2, 2 2, 2 30, 0 30, 0 0))'
        [[exit]]\nline = [[58, 12], [60, 12]]\n[[crowd]]\ncount = 8\narea = [[14, 0], [24, 2]]\nknows = []
        [[crowd]]\ncount = 6\narea = [[10, 0], [24, 2]]\n";
    let time = |follow| {
        let settings = [("params.wayfinding.follow", follow), ("model.steering", "social")];
        scenario(text, &settings).build().unwrap().finish().unwrap().time
    };
    assert!(time("1") < 60.0 && time("0") > 80.0, "{} s and {} s", time("1"), time("0"));
}

#[test]
fn someone_who_is_shut_in_searches_gives_up_and_starts_again_when_the_way_opens() {
    let text = format!("{HALL}[[agent]]\nposition = [18, 2]\nknows = []\n[[obstacle]]\narea = [[14, 0], [14.2, 9]]\n");
    let walled = format!("{text}[[obstacle]]\narea = [[15, 9], [17, 9.2]]\n");
    let (learnt, summary) = lessons(&scenario(&walled, &[("model.steering", "orca")]));
    assert!(learnt.is_empty() && summary.stuck == 1 && summary.time < 200.0, "{summary:?}");
    let (learnt, summary) = lessons(&scenario(&format!("{walled}until = 250"), &[("model.steering", "orca")]));
    assert!(summary.arrived == 1 && learnt.iter().any(|it| matches!(it.fact, Fact::Shut(_))), "{summary:?}");
}

#[test]
fn waypoints_and_journeys_come_before_the_search() {
    for via in ["[[3, 8], [10, 8]]", "[{ at = [3, 8], wait = 3 }, [10, 8]]"] {
        let text = format!(
            "{HALL}[[source]]\narea = [[17, 1], [19, 3]]\nrate = 1\ncount = 3\nknows = []\nexit = 'side'\nvia = {via}"
        );
        assert_eq!(lessons(&scenario(&text, &[])).1.exits[1].count, 3, "{via}");
        let recording = scenario(&text, &[]).build().unwrap().record().unwrap();
        assert!(recording.tracks().all(|track| track.samples().any(|(_, it)| it.position[0] < 4.5)), "{via}");
    }
}

#[test]
fn they_get_out_in_jumps_and_under_fog_too() {
    let viewer = "[{ position = [2, 2], range = 4 }]";
    let settings = [("jump", "[{ from = 1, to = 3000 }]"), ("fog.cell", "2"), ("fog.viewer", viewer)];
    for (seed, setting) in (100..160).zip(settings.into_iter().cycle().skip(1).step_by(2)) {
        let summary = lessons(&scenario(&random_building(seed), &[setting, ("model.steering", "social")])).1;
        assert_eq!(summary.arrived, summary.agents, "building {seed}, {setting:?}: {summary:?}");
    }
}

#[test]
fn strangers_do_not_gather_round_people_who_are_not_leaving() {
    for errand in ["via = [{ at = [4, 7], wait = 200 }]", "goal = [4, 7]\nstay = true"] {
        let people = format!(
            "[[agent]]\nposition = [9, 7]\nspeed = 0.1\n{errand}\n[[crowd]]\ncount = 20\narea = [[8, 0], [14, 5]]\nknows = []\nexit = 'side'"
        );
        let settings = [("model.steering", "social"), ("duration", "60"), ("params.wayfinding.follow", "1")];
        assert!(
            scenario(&format!("{HALL}{people}"), &settings).build().unwrap().finish().unwrap().exits[1].count >= 18,
            "{errand}"
        );
    }
}

const TWO_WAYS_OUT: &str = "duration = 120\nmodel.steering = 'orca'\n\
    world.walkable = 'POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0), (17 2, 17.2 2, 17.2 8, 17 8, 17 2))'\n\
    exit = [{ name = 'west', line = [[0, 4], [0, 5]] }, { name = 'east', line = [[20, 4], [20, 5]] }]\n";

#[test]
fn whenever_the_only_door_that_they_know_shuts_people_look_for_another() {
    for (shuts, settings) in [2.8, 2.9, 3.0, 3.05].into_iter().flat_map(|time| WAYS_TO_RUN.map(|way| (time, way))) {
        let text = format!(
            "{TWO_WAYS_OUT}door = [{{ line = [[0, 4], [0, 5]], open = [[0, {shuts}]] }}]\n\
             crowd = [{{ count = 8, area = [[6, 0], [12, 10]], knows = ['west'] }}]\nparams.wayfinding.interval = 0.1"
        );
        let scenario = scenario(&text, settings);
        assert_eq!(scenario.build().unwrap().finish().unwrap().exits[1].count, 8, "{shuts} {settings:?}");
        assert!(warnings(&scenario).is_empty());
    }
}

#[test]
fn companions_who_are_bound_for_different_exits_part() {
    let person = |y, exit| {
        format!("[[agent]]\nposition = [9, {y}]\ngroup = 'pair'\nknows = ['west', 'east']\nexit = '{exit}'\n")
    };
    for settings in WAYS_TO_RUN {
        let text = TWO_WAYS_OUT.to_owned() + &person(4, "west") + &person(5, "east");
        let summary = scenario(&text, settings).build().unwrap().finish().unwrap();
        assert!(summary.arrived == 2 && summary.last_arrival < Some(40.0), "{settings:?}: {summary:?}");
    }
}
