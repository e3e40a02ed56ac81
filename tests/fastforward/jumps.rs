use glam::DVec2;
use passerby_core::{Agent, EventKind, Floor, Status};
use passerby_fastforward::Jumper;

use crate::support::{
    METHODS, assert_has_room, assert_ignores_threads, assert_resumes, build, error, jumped, places, refusal, step_to,
    walked, world,
};

const LONE: &str = "[[agent]]\nposition = [0, 0]\ngoal = [100, 0]\nspeed = 1\n";
/// A wall with a near gap at y = 2 and a far one at y = 17.
const TWO_GAPS: &str = "world.walkable = 'POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0))'
    [[obstacle]]\narea = [[15, 0], [15.2, 1]]\n[[obstacle]]\narea = [[15, 3], [15.2, 16]]
    [[obstacle]]\narea = [[15, 18], [15.2, 20]]\n[[crowd]]\ncount = 6\narea = [[1, 1], [4, 4]]\ngoal = [29, 2]\n";

/// The errors of the default method and of the paper's, for two parties of ten with these goals.
fn errors_of_two_parties([first, second]: [&str; 2], obstacles: &str) -> [f64; 2] {
    let text = format!(
        "world.walkable = 'POLYGON ((0 0, 30 0, 30 30, 0 30, 0 0))'\nobstacle = [{obstacles}]
        [[crowd]]\ncount = 10\narea = [[0.5, 3.5], [3.5, 6.5]]\ngoal = {first}\nspeed = 1.5
        [[crowd]]\ncount = 10\narea = [[3.5, 0.5], [6.5, 3.5]]\ngoal = {second}\nspeed = 1.5"
    );
    let real = walked(&text, 20.0);
    ["flow", "path"].map(|method| error(&jumped(&text, method, 12.0, 20.0), &real))
}

#[test]
fn two_parties_land_near_where_they_would_have_walked() {
    for obstacles in ["", "{ area = [[9, 9.5], [13, 13.5]] }, { area = [[19, 14.5], [25, 17.5]] }"] {
        let [ours, papers] = errors_of_two_parties(["[22, 29]", "[29, 22]"], obstacles);
        assert!(ours < 1.0 && papers < 2.0, "{ours} m and {papers} m");
        let [ours, papers] = errors_of_two_parties(["[29, 26]", "[26, 29]"], obstacles);
        assert!(ours < papers, "where their ways cross: {ours} m and {papers} m");
    }
}

#[test]
fn only_the_straight_line_ignores_the_route() {
    let text = "[[obstacle]]\narea = [[10, -20], [11, 10]]\n".to_owned() + LONE;
    let [ours, papers, biancos] = METHODS.map(|method| places(&jumped(&text, method, 0.0, 10.0))[&1]);
    assert!(ours.y > 6.0 && papers.y > 6.0 && papers.length() <= 10.0, "{ours} and {papers}");
    assert!(biancos.y.abs() < 0.1 && biancos.x > 8.0, "{biancos}");
}

#[test]
fn frames_inside_a_jump_are_absent_and_later_ones_keep_their_numbers() {
    let mut simulation =
        build(LONE, &[("jump", "[{ from = 0.25, to = 0.61 }, { from = 0.8, to = 9 }]"), ("duration", "1.5")]);
    let mut frames = vec![0];
    while !simulation.is_over() {
        simulation.step().unwrap();
        frames.push(simulation.frame());
    }
    assert_eq!(frames, [0, 1, 2, 7, 8, 15]);
    assert!((simulation.world().time() - 1.5).abs() < 1e-9);
}

#[test]
fn waypoints_and_arrivals_happen_at_their_times() {
    let text = "[[agent]]\nposition = [0, 0]\nvia = [[10, 0], [10, 10]]\ngoal = [0, 10]\nspeed = 1\n";
    for method in METHODS {
        let midway = jumped(text, method, 0.0, 15.0);
        assert!(places(&midway)[&1].distance(DVec2::new(9.8, 5.3)) < 1.5, "{method}");
        assert_eq!(midway.world().agents().next().unwrap().goal().waypoints().len(), 1);
        let done = jumped(text, method, 0.0, 60.0);
        let kinds: Vec<_> = done.world().events().iter().map(|event| event.kind).collect();
        assert_eq!(kinds, [EventKind::Waypoint, EventKind::Waypoint, EventKind::Arrived]);
        assert!(
            (done.summary().longest_travel_time.unwrap() - 29.0).abs() < 2.0 && done.samples().is_empty(),
            "{method}"
        );
    }
}

#[test]
fn those_who_stay_gather_round_their_goal_and_rest() {
    let text = "[[crowd]]\ncount = 60\narea = [[0, -5], [5, 5]]\ngoal = [20, 0]\nstay = true";
    for method in METHODS {
        let simulation = jumped(text, method, 0.0, 90.0);
        assert!(simulation.world().agents().all(|agent| agent.status() == Status::Arrived) && simulation.is_over());
        simulation.world().agents().for_each(|agent| assert_has_room(simulation.world(), agent));
        assert!(places(&simulation).values().all(|place| place.distance(DVec2::new(20.0, 0.0)) < 7.0), "{method}");
    }
}

#[test]
fn sources_go_on_sending_people() {
    let text = "[[source]]\narea = [[0, 0], [2, 8]]\nrate = 1.5\ngoal = [20, 4]\ngoal_radius = 2";
    let real = walked(text, 30.0);
    for method in METHODS {
        let simulation = jumped(text, method, 3.0, 30.0);
        assert_eq!(simulation.world().tally().spawned, real.world().tally().spawned);
        assert!(simulation.summary().arrived.abs_diff(real.summary().arrived) <= 2, "{method}");
        assert!(error(&simulation, &real) < 1.0, "{method}");
    }
}

#[test]
fn people_on_one_spot_enter_in_turn() {
    let simulation = jumped(&LONE.repeat(40), "flow", 0.0, 10.0);
    assert!((10..30).contains(&simulation.world().agents().len()));
    simulation.world().agents().for_each(|agent| assert_has_room(simulation.world(), agent));
}

#[test]
fn a_door_that_closes_in_mid_jump_sends_everyone_the_other_way() {
    let text = format!("{TWO_GAPS}[[obstacle]]\narea = [[15, 1], [15.2, 3]]\nfrom = 4");
    for method in ["flow", "path"] {
        let simulation = jumped(&text, method, 1.0, 18.0);
        assert!(places(&simulation).values().all(|place| place.y > 10.0), "{method}");
        assert!(error(&simulation, &walked(&text, 18.0)) < 2.0, "{method}");
    }
}

#[test]
fn a_sealed_room_is_left_only_once_it_opens() {
    let text = format!("{TWO_GAPS}[[obstacle]]\narea = [[15, 0], [15.2, 20]]\nuntil = 30");
    for method in METHODS {
        let mut simulation = jumped(&text, method, 1.0, 29.0);
        assert!(places(&simulation).values().all(|place| place.x < 5.0), "{method}");
        simulation.jump_to(90.0).unwrap();
        assert_eq!(simulation.summary().arrived, 6, "{method}");
    }
}

#[test]
fn a_new_goal_and_speed_take_effect_in_mid_jump() {
    let text = format!("{LONE}[[event]]\nat = 10\ngoal = [10, 100]\nspeed = 2");
    for method in METHODS {
        assert!(places(&jumped(&text, method, 0.0, 20.0))[&1].distance(DVec2::new(10.0, 20.0)) < 1.5, "{method}");
    }
}

#[test]
fn a_group_keeps_its_formation_through_a_turn() {
    let member = |(x, y, speed)| {
        let way = "via = [{ at = [20, 0], radius = 2 }]\ngoal = [20, 90]\ngroup = 'squad'";
        format!("[[agent]]\nposition = [{x}, {y}]\nspeed = {speed}\n{way}\n")
    };
    let text: String = [(1, 0, 1.5), (0, 1, 1.2), (0, -1, 1.4), (-1, 2, 1.3), (-1, -2, 1.6)].map(member).concat();
    let before = places(&build(&text, &[]));
    for method in METHODS {
        let after = places(&jumped(&text, method, 0.0, 30.0));
        assert!(after[&1].y > 12.0);
        for number in 2..=5 {
            let (was, is) = (before[&number] - before[&1], after[&number] - after[&1]);
            assert!(is.distance(was.perp()) < 0.2, "{method}: {was} became {is}");
        }
    }
}

#[test]
fn a_driven_agent_stays_where_the_host_put_it() {
    let mut world = world(Floor::open());
    let player = world.spawn(Agent::new([13.0, 0.0]).with_goal([50.0, 0.0]).driven()).unwrap();
    let walker = world.spawn(Agent::new([0.0, 0.0]).with_goal([50.0, 0.0])).unwrap();
    Jumper::default().jump(&mut world, 10.0).unwrap();
    assert_eq!(world.agent(player).unwrap().position().x, 13.0);
    assert_has_room(&world, world.agent(walker).unwrap());
}

#[test]
fn jumps_repeat_exactly() {
    let text = TWO_GAPS.replace("count = 6\narea = [[1, 1], [4, 4]]", "count = 120\narea = [[3, 1], [13, 9]]")
        + "groups = { share = 0.3 }\n[[jump]]\nfrom = 2\nto = 8\n[[jump]]\nfrom = 10\nto = 16";
    assert_resumes(&text, 9.0, 17.0);
    assert_ignores_threads(&text, 17.0);
}

#[test]
fn a_jump_that_runs_backwards_is_refused_and_changes_nothing() {
    assert!(refusal("[[jump]]\nfrom = 5\nto = 2").contains("backwards"));
    assert!(refusal("params.jump.method = 'teleport'").contains("params.jump.method"));
    let mut simulation = build(LONE, &[]);
    step_to(&mut simulation, 2.0);
    let before = places(&simulation);
    for time in [1.0, f64::NAN, f64::INFINITY] {
        assert!(simulation.jump_to(time).unwrap_err().to_string().contains("forwards"));
        assert!(Jumper::default().jump(simulation.world_mut(), time).unwrap_err().to_string().contains("forwards"));
    }
    assert_eq!((places(&simulation), simulation.frame()), (before, 20));
}

#[test]
fn a_preset_sets_how_jumps_are_made() {
    let text = format!("model = {{ steering = 'biocrowds', preset = 'paper' }}\n{TWO_GAPS}");
    let landed = |keys: &str| {
        let mut simulation = build(&format!("{keys}\n{text}"), &[]);
        simulation.jump_to(8.0).unwrap();
        places(&simulation)
    };
    assert_eq!(landed(""), landed("params.jump.method = 'path'"));
    assert_ne!(landed(""), landed("params.jump.method = 'flow'"));
}
