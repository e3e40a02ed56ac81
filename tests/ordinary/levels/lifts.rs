use passerby_crowd::prelude::*;
use passerby_trajectory::Status as Shown;

use super::{level, tower};
use crate::invariants::watched;
use crate::{WAYS_TO_RUN, cleared, scenario, warnings};

const LIFT: &str = "[[lift]]\nline = [[10, 3], [10, 4.2]]\ncapacity = 5\n";

fn storeys() -> String {
    (0..3).map(|storey| level(&storey.to_string(), 3.0 * f64::from(storey), [0.0, 0.0, 10.0, 8.0])).collect()
}

#[test]
fn a_lift_takes_everyone_to_their_level_and_never_more_than_it_holds() {
    let crowd = |from: u32, to: u32, count: u32| {
        format!("[[crowd]]\nlevel = '{from}'\ncount = {count}\ngoal = [1, 1]\ngoal_level = '{to}'\n")
    };
    let text = storeys() + LIFT + &crowd(0, 2, 12) + &crowd(2, 0, 4) + &crowd(1, 0, 3) + &crowd(1, 2, 2);
    for (name, recording, _) in cleared(&scenario(&text, &[("duration", "400")]), 1) {
        let loads =
            recording.frames().map(|frame| frame.samples.iter().filter(|it| it.status == Shown::Riding).count());
        assert_eq!(loads.max(), Some(5), "{name}");
        assert!(
            recording.tracks().all(|track| track.last().1.level == [2, 0, 0, 2][track.last().1.crowd as usize]),
            "{name}"
        );
    }
    let time = |settings: &[_]| {
        let summary = watched(scenario(&text, settings).set("model.steering", "orca").unwrap().build().unwrap());
        assert_eq!(summary.arrived, 21, "{settings:?}");
        summary.last_arrival.unwrap()
    };
    let stepped = time(&[]);
    for settings in [&[("jump", "[{ from = 3, to = 400 }]")], &[("fog.cell", "2")]] {
        assert!((time(settings) / stepped - 1.0).abs() < 0.25, "{settings:?}");
    }
}

#[test]
fn a_ride_takes_the_times_that_are_set() {
    let text = storeys()
        + LIFT
        + "speed = 1\ndoor_time = 3\n[[agent]]\nposition = [9, 3.6]\ngoal = [9, 3.6]\ngoal_level = '2'";
    let recording = scenario(&text, &[]).build().unwrap().record().unwrap();
    let samples = || recording.frames().flat_map(|frame| frame.samples);
    // Six metres at a metre a second, and a second for getting up to speed and stopping.
    assert!((68..=71).contains(&samples().filter(|it| it.z > 0.0 && it.z < 6.0).count()));
    assert!((140..=170).contains(&samples().filter(|it| it.status == Shown::Riding).count()));
}

#[test]
fn a_wheelchair_takes_no_stairs_and_others_leave_a_long_queue_for_them() {
    let exit = "[[exit]]\nline = [[10, 6], [10, 8]]\n";
    let user = "[[agent]]\nlevel = '3'\nposition = [1, 4]\nwheelchair = true\n";
    assert_eq!(warnings(&scenario(&(tower(4) + exit + user), &[])), ["unreachable"]);
    let text = tower(4) + LIFT + exit + user + "[[crowd]]\nlevel = '3'\ncount = 30\narea = [[5, 0], [10, 8]]";
    let recording =
        scenario(&text, &[("model.steering", "orca"), ("lift.door_time", "1")]).build().unwrap().record().unwrap();
    let rides = |track: &passerby_trajectory::Track| track.samples().any(|(_, it)| it.status == Shown::Riding);
    let riders: Vec<u64> = recording.tracks().filter(rides).map(|track| track.id()).collect();
    assert!(riders.contains(&1) && (5..=20).contains(&riders.len()), "{riders:?}");
    assert!(recording.tracks().all(|track| track.last().1.z == 0.0));
}

#[test]
fn the_host_is_told_of_its_links_and_takes_people_along_them() -> Result<(), Error> {
    let (mut building, roof) = (Building::builder(), Floor::new([Polygon::rectangle([0.0, 0.0], [10.0, 4.0])?]));
    let (below, above) = (building.level(Floor::open(), 0.0)?, building.level(roof, 4.0)?);
    let ladder = building.link(Link::new(below, [9.0, 2.0], above, [9.0, 2.0], 5.0).one_way())?;
    let mut crowd = Crowd::new(building.build()?);
    let climber = crowd.spawn(Agent::new([1.0, 2.0]).with_goal(Place::from([1.0, 2.0]).on(above)))?;
    let stranded = crowd.spawn(Agent::new([5.0, 1.0]).with_level(above).with_goal([5.0, 1.0]))?;
    let kinds =
        |events: Vec<Event>| Vec::from_iter(events.into_iter().filter(|it| it.agent == climber).map(|it| it.kind));
    assert_eq!(kinds(crowd.update(20.0)?), [EventKind::Entered, EventKind::EntersLink(ladder)]);
    assert_eq!(
        [climber, stranded].map(|id| crowd.agent(id).map(Agent::status)),
        [Some(Status::Riding), Some(Status::NoRoute)]
    );
    assert!(crowd.finish_link(stranded).is_err());
    crowd.finish_link(climber)?;
    assert_eq!(crowd.agent(climber).map(|agent| crowd.elevation(agent)), Some(4.0));
    assert_eq!(kinds(crowd.update(10.0)?), [EventKind::LeavesLink(ladder), EventKind::Arrived]);
    Ok(())
}

#[test]
fn a_crowd_shares_itself_among_lifts_side_by_side() {
    let lifts: String =
        [1, 3, 5].map(|y| format!("[[lift]]\nline = [[10, {y}], [10, {y}.9]]\ncapacity = 5\n")).concat();
    let text = storeys() + &lifts + "[[crowd]]\ncount = 45\ngoal = [1, 1]\ngoal_level = '2'\n";
    let mut simulation = scenario(&text, &[("model.steering", "orca"), ("duration", "400")]).build().unwrap();
    let mut rides = [0; 3];
    while !simulation.is_over() {
        simulation.step().unwrap();
        for event in simulation.world().events() {
            if let EventKind::EntersLink(link) = event.kind {
                rides[link.index()] += 1;
            }
        }
    }
    assert!(rides.iter().sum::<u32>() == 45 && rides.iter().all(|rides| (10..=20).contains(rides)), "{rides:?}");
}

#[test]
fn a_landing_that_an_obstacle_covers_is_not_served_and_strands_nobody() {
    let people = "[[crowd]]\ncount = 8\narea = [[5, 2], [8, 5]]\ngoal = [1, 1]\ngoal_level = '2'\n";
    let other = "[[lift]]\nline = [[0, 6], [0, 7.2]]\n";
    for (level, from) in [("0", 5), ("0", 12), ("2", 5), ("2", 12)] {
        let obstacle = format!("[[obstacle]]\nlevel = '{level}'\narea = [[9.3, 2.8], [10, 4.4]]\nfrom = {from}\n");
        let run = |more: &str| {
            let text = [&storeys(), LIFT, people, &obstacle, more].concat();
            scenario(&text, &[("duration", "200")]).build().unwrap().finish().unwrap()
        };
        let (by_the_other, later) = (run(other), run("until = 90"));
        assert!(by_the_other.arrived == 8 && by_the_other.time < 110.0, "{level} {from}: {by_the_other:?}");
        assert!(later.arrived == 8 && later.time > 90.0, "{level} {from}: {later:?}");
    }
}

#[test]
fn a_companion_takes_the_lift_with_a_wheelchair() {
    let person = |y, wheelchair| {
        format!(
            "[[agent]]\nposition = [1, {y}]\ngoal = [1, 7]\ngoal_level = '1'\ngroup = 'pair'\nwheelchair = {wheelchair}\n"
        )
    };
    let text = tower(2) + LIFT + &person(2, true) + &person(3, false);
    let recording = scenario(&text, &[]).build().unwrap().record().unwrap();
    assert!(recording.tracks().all(|track| track.samples().any(|(_, it)| it.status == Shown::Riding)));
}

#[test]
fn nobody_is_stranded_by_a_companions_limits() {
    let pair = |one: &str, other: &str| {
        [(2, one), (3, other)]
            .map(|(y, keys)| format!("[[agent]]\nposition = [1, {y}]\ngoal = [5, 7]\ngroup = 'pair'\n{keys}\n"))
            .concat()
    };
    let on_other_levels = pair("wheelchair = true", "level = '1'\ngoal_level = '0'");
    let with_other_limits = pair("wheelchair = true\ngoal_level = '1'", "avoid = ['lift']\ngoal_level = '1'") + LIFT;
    for people in [on_other_levels, with_other_limits] {
        assert_eq!(scenario(&(tower(2) + &people), &[]).build().unwrap().finish().unwrap().arrived, 2, "{people}");
    }
}

#[test]
fn nobody_steps_out_into_an_obstacle_whenever_it_comes() {
    let people = "[[crowd]]\ncount = 4\narea = [[7, 2], [9, 5]]\ngoal = [1, 1]\ngoal_level = '1'\n";
    for (from, settings) in (10..20).flat_map(|from| WAYS_TO_RUN.map(|settings| (from, settings))) {
        // The gap to the wall is nearer than any floor that a body fits on.
        let obstacle =
            format!("[[obstacle]]\nlevel = '1'\narea = [[9, 2.8], [9.99999, 4.4]]\nfrom = {from}\nuntil = 40\n");
        let text = ["duration = 200\nmodel.steering = 'orca'\n", &storeys(), LIFT, people, &obstacle].concat();
        let mut simulation = scenario(&text, settings).build().unwrap();
        while !simulation.is_over() {
            simulation.step().unwrap();
            let world = simulation.world();
            let mut on_foot = world.agents().filter(|agent| agent.status() != Status::Riding);
            assert!(on_foot.all(|it| world.building().floor(it.level()).contains(it.position())), "{from}");
        }
        assert_eq!(simulation.summary().arrived, 4, "{from} {settings:?}");
    }
}
